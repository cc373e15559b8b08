using ShiftRules.Circuits;

namespace ShiftRules.QSharp;

/// <summary>A circuit read from Q#.</summary>
/// <param name="Circuit">Its first qubits are the operation's register, and any others are its ancillas.</param>
/// <param name="Notes">What the user should be told, such as that final measurements were dropped.</param>
public sealed record ImportedCircuit(Circuit Circuit, ImmutableArray<string> Notes)
{
    /// <summary>The number of qubits in the register, to which an observable refers.</summary>
    public int RegisterSize { get; init; } = Circuit.Qubits;

    /// <summary>The values that were given, in the order of the circuit's parameters. Null if none were.</summary>
    public IReadOnlyList<double>? Values { get; init; }

    /// <summary>What probably makes the circuit other than the user meant.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>The qubits whose dropped measurements were all in X or Y.</summary>
    internal ImmutableArray<int> MeasuredAcrossZ { get; init; } = [];
}

/// <summary>Reads circuits from Q#.</summary>
public static class QSharpProgram
{
    /// <summary>
    /// An operation of any type as a circuit, up to a global phase and without its final measurements.
    /// </summary>
    /// <param name="path">A .qs file, or a folder with qsharp.json.</param>
    /// <param name="options">The operation and its arguments.</param>
    /// <param name="cancellationToken">Stops the program.</param>
    /// <exception cref="InputException">
    /// The program is faulty, the options do not fit it, or the operation is no fixed unitary circuit.
    /// </exception>
    public static ImportedCircuit Read(
        string path,
        QSharpOptions? options = null,
        CancellationToken cancellationToken = default
    ) => new OperationImporter(new(path), options ?? new(), cancellationToken).Import();

    /// <summary>
    /// A short form of <see cref="Read"/> for an operation of type <c>(Double[], Qubit[]) => Unit</c>. Its parameters
    /// are theta_0, theta_1, ...
    /// </summary>
    /// <param name="path">A .qs file, or a folder with qsharp.json.</param>
    /// <param name="operation">Its name, or null for the only operation of that type.</param>
    /// <param name="qubits">The length of its <c>Qubit[]</c>.</param>
    /// <param name="parameters">The length of its <c>Double[]</c>.</param>
    /// <param name="at">The values at which it will be used, if known. The import is checked there too.</param>
    /// <param name="cancellationToken">Stops the program.</param>
    /// <exception cref="InputException">
    /// The program is faulty, or the operation is no fixed unitary circuit.
    /// </exception>
    public static ImportedCircuit Import(
        string path,
        string? operation,
        int qubits,
        int parameters,
        IReadOnlyList<double>? at = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(parameters);
        var empty = new Circuit(qubits, Enumerable.Range(0, parameters).Select(OperationImporter.PlainName), []);
        var options = new QSharpOptions
        {
            Operation = operation,
            Qubits = qubits,
            Values = empty.CheckValues(at ?? new double[parameters]),
            ValuesAreStandIns = at is null,
        };
        try
        {
            var imported = Read(path, options, cancellationToken);
            return imported with { Notes = [.. imported.Notes.Select(NamingArguments)] };
        }
        catch (InputException error) when (error.Place is not null)
        {
            throw new InputException(error.Place, NamingArguments(error.Cause));
        }
    }

    /// <summary>A message in the terms of a caller of <see cref="Import"/>, who gave no options.</summary>
    private static string NamingArguments(string message) =>
        message
            .Replace("QSharpOptions.Operation", "the argument 'operation'", StringComparison.Ordinal)
            .Replace("QSharpOptions.Qubits", "qubits", StringComparison.Ordinal)
            .Replace("QSharpOptions.Values", "parameters", StringComparison.Ordinal);
}
