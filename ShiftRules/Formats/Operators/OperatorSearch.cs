using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>Finds the operator among a file's other data.</summary>
internal static class OperatorSearch
{
    /// <summary>The one asked for; else the only one called a Hamiltonian; else the only one called terms or the like; else the only one.</summary>
    public static Literal Choose(Literal root, ReadOptions options)
    {
        var found = new List<Candidate>();
        if (PauliData.IsOperator(root))
        {
            found.Add(new(".", "", root));
        }

        if (found.Count == 0 || (root.Kind == LiteralKind.Object && !PauliData.IsRecord(root)))
        {
            Search(root, "", found);
        }

        if (options.ObservableKey is { } key)
        {
            var named = found.FindAll(entry => entry.Path == key) is { Count: > 0 } exact
                ? exact
                : found.FindAll(entry => $".{entry.Path}.".Contains($".{key}.", StringComparison.OrdinalIgnoreCase));
            return named is [var only]
                ? only.Data
                : throw root.Error(
                    Invariant(
                        $"--observable-key {Source.Quote(key)} names {named.Count} operators, expected one of: {Paths(found)}"
                    )
                );
        }

        var best = found.Select(entry => entry.Rank).DefaultIfEmpty().Max();
        var choices = found.FindAll(entry => entry.Rank == best);
        if (choices.Count > 1)
        {
            throw choices[1]
                .Data.Error(
                    Invariant(
                        $"the file holds {choices.Count} operators ({Paths(choices)}): choose one with --observable-key NAME"
                    )
                );
        }

        if (choices is not [{ Path: not "." } chosen])
        {
            return root;
        }

        var beside = root
            .Members.Select(member => member.Key.Text)
            .FirstOrDefault(name => name is "constant" or "offset" or "shift");
        if (best == 0 || beside is not null)
        {
            var omission = beside is null ? "" : $", and did not add '{beside}' to it";
            options.Note?.Invoke(
                $"{root.Source.Place(chosen.Data.Position)}: took {Source.Quote(chosen.Path)} for the observable{omission}"
            );
        }

        return chosen.Data;
    }

    private static void Search(Literal data, string path, List<Candidate> found)
    {
        var children =
            data.Kind == LiteralKind.Object
                ? data
                    .Members.Where(member => member.Value.Kind != LiteralKind.Number)
                    .Select(member => (member.Key.Text, member.Value))
                : data
                    .Items.Index()
                    .Where(entry => entry.Item.Kind == LiteralKind.Object)
                    .Select(entry => (Invariant($"{entry.Index}"), entry.Item));
        foreach (var (key, value) in children)
        {
            var name = path.Length == 0 ? key : $"{path}.{key}";
            data.Source.Check(name.Length, 10 * Limits.Nesting, "characters in the path of one field", value.Position);
            if (PauliData.IsOperator(value) || (Spelling.NamesHamiltonian(key) && IsPauliText(value)))
            {
                found.Add(new(name, key, value));
                data.Source.Check(found.Count, Limits.Parameters, "operators in one file", value.Position);
            }
            else
            {
                Search(value, name, found);
            }
        }
    }

    private static string Paths(List<Candidate> candidates) => Source.Some(candidates.Select(entry => entry.Path));

    private static bool IsPauliText(Literal value) =>
        value.Items.DefaultIfEmpty(value).First() is { Kind: LiteralKind.Text } text
        && text.Text.Split([.. " *+-[]\n"], 20).Any(Spelling.IsWord);

    /// <summary>An operator, with its dotted path and its own key. The path of the whole file is a dot.</summary>
    private sealed record Candidate(string Path, string Key, Literal Data)
    {
        public int Rank { get; } =
            Path.Split('.').Any(Spelling.NamesHamiltonian) ? 2
            : Spelling.WordNames.Contains(Key.ToLowerInvariant()) ? 1
            : 0;
    }
}
