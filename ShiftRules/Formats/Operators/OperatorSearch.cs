using ShiftRules.Formats.Cirq;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>Finds the operator among a file's other data, and names what it leaves.</summary>
internal static class OperatorSearch
{
    private const string WholeFile = ".";

    /// <summary>How strongly an operator's name says that it is the observable.</summary>
    private enum NameRank
    {
        Other,
        Terms,
        Hamiltonian,
    }

    /// <summary>
    /// The operator asked for; else the only one called a Hamiltonian; else the only one called terms or the like; else
    /// the only one. If there is none, it is the whole file, which its reader may then refuse.
    /// </summary>
    public static Literal Choose(Literal root, ReadOptions options)
    {
        var found = new List<FoundOperator>();
        if (OperatorShapes.IsOperator(root))
        {
            found.Add(new(WholeFile, "", root, []));
        }

        var isMap = root.Kind == LiteralKind.Object && !OperatorShapes.IsRecord(root);
        if ((found.Count == 0 || isMap) && !CirqObject.IsOne(root))
        {
            Search(root, "", [], found);
        }

        var chosen = options.ObservableKey is { } key ? ByKey(key, found, root) : BestNamed(found);
        if (chosen is null || chosen.Path == WholeFile)
        {
            return root;
        }

        ReportWhatIsLeft(chosen, found, options);
        return chosen.Data;
    }

    private static FoundOperator ByKey(string key, List<FoundOperator> found, Literal root)
    {
        var named = found.FindAll(entry => entry.Path == key);
        if (named.Count == 0)
        {
            named = found.FindAll(entry => $".{entry.Path}.".Contains($".{key}.", StringComparison.OrdinalIgnoreCase));
        }

        return named.Count == 1
            ? named[0]
            : throw root.Error(
                Invariant($"ReadOptions.ObservableKey {Source.Quote(key)} names {named.Count} operators, ")
                    + $"expected one of: {Paths(found)}"
            );
    }

    private static FoundOperator? BestNamed(List<FoundOperator> found)
    {
        var bestRank = found.Select(entry => entry.Rank).DefaultIfEmpty().Max();
        var best = found.FindAll(entry => entry.Rank == bestRank);
        if (best.Count > 1)
        {
            var cause = Invariant($"the file holds {best.Count} operators ({Paths(best)})");
            throw best[1].Data.Error($"{cause}: choose one with ReadOptions.ObservableKey");
        }

        return best.FirstOrDefault();
    }

    private static void ReportWhatIsLeft(FoundOperator chosen, List<FoundOperator> found, ReadOptions options)
    {
        var source = chosen.Data.Source;
        var wasAskedFor = options.ObservableKey is not null;
        if (!wasAskedFor && chosen.Rank == NameRank.Other)
        {
            options.Note?.Invoke(
                $"{source.Place(chosen.Data.Position)}: took {Source.Quote(chosen.Path)} for the observable"
            );
        }

        // Beside a Hamiltonian, other operators are other observables, unless their names make them a part of it.
        // Beside "terms", they may be more terms.
        var unused = new UnusedParts();
        var mayBeMoreTerms = !wasAskedFor && chosen.Rank != NameRank.Hamiltonian;
        foreach (var other in found.Where(entry => entry != chosen && entry.Path != WholeFile))
        {
            var isNamedAsPart = !wasAskedFor && UnusedParts.NamesAddedOperator(other.Path);
            unused.Add(other.Path, source, other.Data.Position, mayBeMoreTerms || isNamedAsPart);
        }

        var operators = found.Select(entry => entry.Data.Position).ToHashSet();
        var holders = chosen.Holders.Select(holder => holder.Position).ToHashSet();
        foreach (var (name, value) in chosen.Holders.SelectMany(Children))
        {
            if (!operators.Contains(value.Position) && !holders.Contains(value.Position))
            {
                unused.Add(name, source, value.Position, MayBelongToOperator(name, value, wasAskedFor));
            }
        }

        unused.Report(options);
    }

    private static bool MayBelongToOperator(string name, Literal value, bool wasAskedFor)
    {
        if (value.Number is { } number)
        {
            var mayBeAdded = !wasAskedFor && UnusedParts.NamesCoreEnergy(name);
            return (UnusedParts.NamesConstantOrFactor(name) || mayBeAdded) && number != 0;
        }

        // An item of a list, or a column whose words were taken alone.
        return !wasAskedFor && (name.All(char.IsAsciiDigit) || UnusedParts.NamesConstantOrFactor(name));
    }

    private static IEnumerable<(string Name, Literal Value)> Children(Literal data) =>
        data.Kind == LiteralKind.Object
            ? data.Members.Select(member => (member.Key.Text, member.Value))
            : data.Items.Select((item, index) => (Invariant($"{index}"), item));

    private static void Search(Literal data, string path, ImmutableStack<Literal> holders, List<FoundOperator> found)
    {
        holders = holders.Push(data);
        foreach (var (key, value) in Children(data))
        {
            var mayHoldOperator =
                data.Kind == LiteralKind.Object
                    ? value.Kind != LiteralKind.Number
                    : value.Kind is LiteralKind.Object or LiteralKind.Call;
            if (!mayHoldOperator)
            {
                continue;
            }

            var name = path.Length == 0 ? key : $"{path}.{key}";
            data.Source.Check(name.Length, 10 * Limits.Nesting, "characters in the path of one field", value.Position);
            var isNamedText = PauliSpelling.NamesHamiltonian(key) && OperatorShapes.IsPauliText(value);
            if (isNamedText || OperatorShapes.IsOperator(value))
            {
                found.Add(new(name, key, value, holders));
                data.Source.Check(found.Count, Limits.Parameters, "operators in one file", value.Position);
            }
            else if (!CirqObject.IsOne(value))
            {
                Search(value, name, holders, found);
            }
        }
    }

    private static string Paths(List<FoundOperator> operators) => Source.Some(operators.Select(entry => entry.Path));

    /// <summary>An operator, with its dotted path, its own key, and the objects and lists that it lies in.</summary>
    private sealed class FoundOperator(string path, string key, Literal data, ImmutableStack<Literal> holders)
    {
        public string Path => path;

        public Literal Data => data;

        public IEnumerable<Literal> Holders => holders;

        public NameRank Rank
        {
            get
            {
                if (path.Split('.').Any(PauliSpelling.NamesHamiltonian))
                {
                    return NameRank.Hamiltonian;
                }

                return PauliSpelling.WordNames.Contains(key.ToLowerInvariant()) ? NameRank.Terms : NameRank.Other;
            }
        }
    }
}
