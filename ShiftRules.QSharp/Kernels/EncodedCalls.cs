using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.QSharp;

/// <summary>Writes calls as the flat arrays that <c>Decoded</c> in Calls.qs describes and reads.</summary>
internal sealed class EncodedCalls
{
    private const int CommutingSumCode = -1;
    private const int ProductCode = -2;
    private const int QuietNativeCode = -3;

    private static readonly ImmutableArray<(string Name, int Arity)> Natives = NativeGate.Kinds.Add(
        (NativeGate.Idle, 1)
    );

    private static readonly Dictionary<string, int> NativeCodes = Natives
        .Index()
        .ToDictionary(kind => kind.Item.Name, kind => kind.Index);

    private readonly List<int> _codes = [];
    private readonly List<Pauli> _paulis = [];
    private readonly List<double> _numbers = [];

    /// <summary>The table that the expressions expect in the variable <c>natives</c>.</summary>
    public static string NativeKinds { get; } = KernelSource.Array(Natives, kind =>
        {
            var isRotation = new NativeGate(kind.Name, []).IsRotation ? "true" : "false";
            return Invariant($"(\"{kind.Name}\", {kind.Arity}, {isRotation})");
        });

    /// <summary>A Q# expression of type <c>Call[]</c>.</summary>
    public static string Write(IEnumerable<GateCall> calls)
    {
        var encoded = new EncodedCalls();
        foreach (var call in calls)
        {
            if (call.Kind == GateCallKind.Native)
            {
                encoded.AddNative(call.Gates[0]);
            }
            else
            {
                encoded.AddExponential(call);
            }
        }

        var codes = KernelSource.Array(encoded._codes, KernelSource.Integer);
        var paulis = KernelSource.Array(encoded._paulis, pauli => $"Pauli{pauli}");
        var numbers = KernelSource.Array(encoded._numbers, KernelSource.Number);
        return encoded._codes.Count == 0 ? "[]" : $"Decoded(natives, {codes}, {paulis}, {numbers})";
    }

    private void AddNative(NativeGate gate)
    {
        if (gate.IsQuiet)
        {
            _codes.Add(QuietNativeCode);
        }

        _codes.Add(NativeCodes[gate.Name]);
        _codes.AddRange(gate.Qubits);
        if (gate.IsRotation)
        {
            _numbers.Add(gate.Angle);
        }
    }

    private void AddExponential(GateCall call)
    {
        var slopeCount = call.Terms.Max(term => term.Slopes.Length);
        _codes.Add(call.Kind == GateCallKind.CommutingSum ? CommutingSumCode : ProductCode);
        _codes.AddRange(call.IsQuiet ? 1 : 0, call.Terms.Length, slopeCount);
        foreach (var term in call.Terms)
        {
            var factors = term.Word.Factors();
            _codes.Add(factors.Length);
            _codes.AddRange(factors.Select(factor => factor.Qubit));
            _paulis.AddRange(factors.Select(factor => factor.Pauli));
            _numbers.Add(term.Constant);
            _numbers.AddRange(term.Slopes.IsEmpty ? Enumerable.Repeat(0.0, slopeCount) : term.Slopes);
        }
    }
}
