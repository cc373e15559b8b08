namespace ShiftRules.QSharp;

/// <summary>Which operation <see cref="QSharpProgram.Read"/> takes, and how it is called.</summary>
public sealed record QSharpOptions
{
    /// <summary>
    /// Its name, with as much of its namespace as makes it unique. Null where only one operation fits.
    /// </summary>
    public string? Operation { get; init; }

    /// <summary>
    /// The number of qubits that it gets in all. It is needed only for an array whose length nothing else gives.
    /// </summary>
    public int? Qubits { get; init; }

    /// <summary>
    /// Q# expressions for the arguments that are no parameters, by name: <c>["n"] = "3"</c>. A name may be that of a
    /// part, such as <c>layers[0].Axis</c>. <c>Qubit[2]</c> gives the length of an array of qubits.
    /// </summary>
    public IReadOnlyDictionary<string, string> Arguments { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>
    /// The values of the parameters, which are all other doubles in the arguments. They are needed only to set the
    /// lengths of arrays. The import is checked at these values too.
    /// </summary>
    public IReadOnlyList<double>? Values { get; init; }

    /// <summary>
    /// The name of each of the <see cref="Values"/>, such as <c>gammas[0]</c> or <c>angles.Beta</c>. Without names, the
    /// values are in the order of declaration.
    /// </summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>
    /// Where the values came as a nested list, the place of each in it, such as <c>[1][0]</c>. It is asked only if the
    /// number of values does not tell the lengths of the arrays.
    /// </summary>
    internal Func<IReadOnlyList<string>>? PlacesInNestedList { get; init; }

    /// <summary>
    /// Whether the values only give a number of parameters, and the operation may be undefined at them.
    /// </summary>
    internal bool ValuesAreStandIns { get; init; }

    /// <summary>How long each call of the QDK may take.</summary>
    internal TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(Limits.QSharpSeconds);
}
