using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>A circuit read from Q#.</summary>
/// <param name="Circuit">Its parameters are theta_0, theta_1, ... The operation's ancillas, if any, are its last qubits.</param>
/// <param name="Notes">What the user should be told, such as that the fallback was used.</param>
public sealed record ImportedCircuit(Circuit Circuit, ImmutableArray<string> Notes);

/// <summary>Reads circuits from Q#.</summary>
public static class QSharpProgram
{
    /// <summary>An operation of type <c>(Double[], Qubit[]) => Unit</c> as a circuit, up to a global phase.</summary>
    /// <param name="path">A .qs file, or a folder with qsharp.json.</param>
    /// <param name="operation">Its name, with as much of its namespace as makes it unique; or null for the only operation of that type.</param>
    /// <param name="qubits">The length of its <c>Qubit[]</c>.</param>
    /// <param name="parameters">The length of its <c>Double[]</c>.</param>
    /// <param name="at">The values at which it will be used, if known. Checks that are made at sample points are made there too.</param>
    /// <param name="cancellationToken">Stops the compiler.</param>
    /// <exception cref="InputException">The program is faulty, or the operation measures, branches on a parameter or does not end.</exception>
    public static ImportedCircuit Import(
        string path,
        string? operation,
        int qubits,
        int parameters,
        IReadOnlyList<double>? at = null,
        CancellationToken cancellationToken = default
    ) => Import(path, operation, qubits, parameters, at, TimeSpan.FromSeconds(Limits.QSharpSeconds), cancellationToken);

    internal static ImportedCircuit Import(
        string path,
        string? name,
        int qubits,
        int parameters,
        IReadOnlyList<double>? at,
        TimeSpan patience,
        CancellationToken cancellationToken
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(parameters);
        var empty = new Circuit(qubits, Enumerable.Range(0, parameters).Select(k => Invariant($"theta_{k}")), []);
        at = at is null ? null : empty.CheckValues(at);
        var operation = new UserOperation(new(path), name, qubits, patience, cancellationToken);
        try
        {
            var (trace, how) = Read(operation, parameters, at);
            var gates = trace
                .Instructions.Where(instruction => instruction.IsGate)
                .Select(gate => Gate.Named(gate.Name, gate.Qubits, gate.Angle));
            var circuit = new Circuit(trace.Qubits, empty.Parameters, gates);
            string?[] notes =
            [
                how,
                Ancillas.Check(trace, circuit, qubits, operation, at, cancellationToken),
                Unused(circuit, operation),
            ];
            CrossCheck.Run(trace, circuit, qubits, operation, at, cancellationToken);
            return new(circuit, [.. notes.OfType<string>()]);
        }
        catch (BranchException branch)
        {
            throw branch.OnMeasurement
                ? new InputException(
                    operation.PlaceOfMeasurement,
                    $"{operation.Name} branches on a measurement, expected a unitary operation"
                )
                : new(
                    operation.PlaceOfBranch,
                    $"{operation.Name} branches on a parameter, or rounds one (as if, AbsD, MaxD, Floor and % do), "
                        + "expected the same gates at all values, with smooth angles"
                );
        }
        catch (QdkException error)
        {
            throw operation.Explain(error);
        }
        catch (InputException error)
        {
            throw error.At(operation.Place);
        }
    }

    /// <summary>Nothing in the operation's type says how many values it takes, so too many is an easy slip.</summary>
    private static string? Unused(Circuit circuit, UserOperation operation)
    {
        var used = circuit.Gates.SelectMany(gate => gate.Terms).SelectMany(term => term.Angle.Parameters).ToHashSet();
        var unused = circuit.Parameters.Where((_, k) => !used.Contains(k)).ToList();
        return unused.Count == 0 ? null : $"No gate of {operation.Name} depends on {Source.Some(unused)}.";
    }

    private static bool IsLimitOfCompiler(Diagnostic error) =>
        error.Code.Split('.') is [.., "CapabilitiesCk" or "PartialEval", _];

    private static (Trace Trace, string? Note) Read(UserOperation operation, int parameters, IReadOnlyList<double>? at)
    {
        try
        {
            return (QirReader.Read(operation.Compile([UserOperation.Unknowns(parameters)]))[0], null);
        }
        catch (QdkException error) when (error.Fault == QdkFault.Panic || error.Errors.Any(IsLimitOfCompiler))
        {
            // If the fault is the program's own, it comes up again with known parameters, and is reported from there.
            return new Fallback(operation, parameters).Import(at);
        }
    }
}
