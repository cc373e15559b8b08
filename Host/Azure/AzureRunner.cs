using ShiftRules.Circuits;

namespace ShiftRules.Host.Azure;

/// <summary>Prices plans for a target, and runs them there.</summary>
internal static class AzureRunner
{
    public static Runner Create(Invocation call, Problem problem) =>
        throw new InputException(Invariant($"{call.Command.Name} cannot yet send {problem.Circuit.Qubits} qubits to Azure Quantum"));
}
