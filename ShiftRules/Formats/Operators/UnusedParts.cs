using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>Collects the fields and columns that the reader of an operator passes over, and names them.</summary>
internal sealed class UnusedParts
{
    private static readonly string[] HarmlessNames =
    [
        "",
        "#",
        "$schema",
        "columns",
        "comment",
        "description",
        "id",
        "index",
        "name",
        "note",
        "notes",
        "title",
        "unit",
        "units",
        "unnamed: 0",
        "version",
    ];

    private static readonly string[] PartsOfNumbersThatMatter =
    [
        "const",
        "offset",
        "shift",
        "identity",
        "scale",
        "factor",
        "coef",
        "phase",
        "sign",
    ];

    private static readonly string[] PartsOfCoreEnergies = ["nuc", "core"];

    private static readonly string[] PartsOfAddedOperators =
    [
        "penalt",
        "constraint",
        "perturb",
        "correction",
        "interaction",
        "regulari",
        "extra",
        "additional",
    ];

    private readonly NameList _suspect = new();
    private readonly NameList _other = new();

    /// <summary>Whether a number of this name is probably meant to be added to the operator, or to scale it.</summary>
    public static bool NamesConstantOrFactor(string name) => HasAny(name, PartsOfNumbersThatMatter);

    /// <summary>Whether this names an energy of nuclei or frozen electrons, which the terms may hold or lack.</summary>
    public static bool NamesCoreEnergy(string name) => HasAny(name, PartsOfCoreEnergies);

    /// <summary>Whether an operator of this name is probably meant to be added to the Hamiltonian.</summary>
    public static bool NamesAddedOperator(string name) =>
        HasAny(name, PartsOfAddedOperators) || NamesConstantOrFactor(name);

    /// <summary>Records a part. It <paramref name="isSuspect"/> if it probably belongs to the operator.</summary>
    public void Add(string name, Source source, int position, bool isSuspect)
    {
        if (!HarmlessNames.Contains(name.Trim(), StringComparer.OrdinalIgnoreCase))
        {
            (isSuspect ? _suspect : _other).Add(name, source, position);
        }
    }

    public void Add(Literal key, bool isSuspect) => Add(key.Text, key.Source, key.Position, isSuspect);

    public void Report(ReadOptions options)
    {
        if (_suspect.Place is { } suspectPlace)
        {
            options.Warn?.Invoke($"{suspectPlace}: did not use {_suspect}, which may be meant as part of the operator");
        }

        if (_other.Place is { } otherPlace)
        {
            options.Note?.Invoke($"{otherPlace}: did not use {_other}");
        }
    }

    private static bool HasAny(string name, string[] parts) =>
        parts.Any(part => name.Contains(part, StringComparison.OrdinalIgnoreCase));

    /// <summary>As many distinct names as a message can show, with the place of the first.</summary>
    private sealed class NameList
    {
        private const int Longest = 10;

        private readonly List<string> _names = [];

        public string? Place { get; private set; }

        public void Add(string name, Source source, int position)
        {
            Place ??= source.Place(position);
            if (_names.Count < Longest && !_names.Contains(name))
            {
                _names.Add(name);
            }
        }

        public override string ToString() => Source.Some(_names);
    }
}
