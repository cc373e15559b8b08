using ShiftRules.Formats.Operators;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>Reads observables: Pauli text, what OpenFermion, PennyLane and Qiskit print, tables, and JSON. The content decides the form.</summary>
public static class Observables
{
    /// <summary>The observable in a file.</summary>
    /// <exception cref="InputException">The file is faulty or ambiguous, or the operator is not Hermitian.</exception>
    public static PauliSum Read(string path, ReadOptions? options = null) => Parse(TextFile.Read(path), path, options);

    /// <summary>The observable in a text such as <c>0.5 + Z0 - 1.2 X1 Y2</c>, which messages call <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The text is faulty or ambiguous, or the operator is not Hermitian.</exception>
    public static PauliSum Parse(string text, string name = "observable", ReadOptions? options = null)
    {
        options ??= ReadOptions.Default;
        var source = new Source(text, name);
        var start = PauliLines.Start(source);
        return IsData(source.Text.AsSpan(start)) ? PauliData.Read(Choose(LiteralParser.Parse(source, start), options), options)
            : options.ObservableKey is { } key ? throw new InputException(name, $"--observable-key asks for {Source.Quote(key)}, but the text names no operators")
            : OperatorReading.Run(source, start, options, null, reading => PauliLines.Read(source, reading));
    }

    /// <summary>The value of <c>--observable</c>: a file, or the text itself.</summary>
    internal static PauliSum Load(string fileOrText, ReadOptions? options = null)
    {
        var (text, name) = TextFile.Load(fileOrText, "--observable");
        return Parse(text, name, options);
    }

    private static bool IsData(ReadOnlySpan<char> text) =>
        text is ['{', ..] || text.StartsWith("SparsePauliOp") || text.StartsWith("PauliSumOp")
        || (text is ['[', .. var rest] && rest.TrimStart() is ['[' or '(' or '{' or '"' or '\'', ..])
        || (text.TrimEnd() is ['"', .. var inner, '"'] && !inner.Contains('"'));

    /// <summary>The operator among a file's other data: the one asked for, else the only one, else the only one called a Hamiltonian.</summary>
    private static Literal Choose(Literal root, ReadOptions options)
    {
        var found = new List<(string Path, string Key, Literal Data)>();
        if (root.Kind == LiteralKind.Object || root.Items.Take(1).Any(item => item.Kind == LiteralKind.Object && !PauliData.IsOperator(root)))
        {
            Search(root, "", found);
        }

        if (options.ObservableKey is { } key)
        {
            var named = found.FindAll(entry => entry.Path == key) is { Count: > 0 } exact ? exact
                : found.FindAll(entry => $".{entry.Path}.".Contains($".{key}.", StringComparison.OrdinalIgnoreCase));
            return named is [var only] ? only.Data
                : throw root.Error(Invariant($"--observable-key {Source.Quote(key)} names {named.Count} operators, expected one of: {Source.Some(found.Select(entry => entry.Path))}"));
        }

        if (found.Count == 0)
        {
            return root;
        }

        foreach (var (constant, _) in root.Members.Where(member => member.Key.Text is "constant" or "offset" or "shift").Take(1))
        {
            options.Warn?.Invoke($"{root.Source.Place(constant.Position)}: {Source.Quote(constant.Text)} stands beside the operator, and is not added to it");
        }

        var hamiltonians = found.FindAll(entry => Spelling.NamesHamiltonian(entry.Key));
        var choices = hamiltonians.Count > 0 ? hamiltonians : found;
        return choices is [var one] ? one.Data
            : throw choices[1].Data.Error(Invariant($"the file holds {choices.Count} operators ({Source.Some(choices.Select(entry => entry.Path))}): choose one with --observable-key NAME"));
    }

    private static void Search(Literal data, string path, List<(string, string, Literal)> found)
    {
        var children = data.Kind == LiteralKind.Object ? data.Members.Select(member => (Key: member.Key.Text, member.Value))
            : data.Items.Select((item, i) => (Key: Invariant($"{i}"), Value: item)).Where(child => child.Value.Kind == LiteralKind.Object);
        foreach (var (key, value) in children.Where(child => child.Value.Kind != LiteralKind.Number))
        {
            var name = path.Length == 0 ? key : $"{path}.{key}";
            data.Source.Check(name.Length, 10 * Limits.Nesting, "characters in the path of one field", value.Position);
            var texts = value.Kind == LiteralKind.Text ? [value] : value.Items.Take(1).Where(item => item.Kind == LiteralKind.Text);
            if (PauliData.IsOperator(value) || (Spelling.NamesHamiltonian(key) && texts.Any(text => text.Text.Split([' ', '*', '+', '-', '[', ']', '\n'], 20).Any(Spelling.IsWord))))
            {
                found.Add((name, Spelling.NamesHamiltonian(key) ? key : path, value));
                data.Source.Check(found.Count, Limits.Parameters, "operators in one file", value.Position);
            }
            else
            {
                Search(value, name, found);
            }
        }
    }
}
