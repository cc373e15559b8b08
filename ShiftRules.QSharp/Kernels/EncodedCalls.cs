using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.QSharp;

/// <summary>Writes calls as the flat arrays that <c>Decoded</c> in Calls.qs describes and reads.</summary>
internal sealed class EncodedCalls
{
    private const string Sum = "sum";
    private const string Product = "product";

    /// <summary>Each name, with the number of qubits if it is a native gate's, or else 0.</summary>
    private static readonly ImmutableArray<(string Name, int Arity)> Kinds =
    [
        (Product, 0),
        (Sum, 0),
        .. NativeGate.Kinds,
        (NativeGate.Idle, 1),
        .. NamedCall.Kinds.Select(kind => (kind.Name, 0)),
    ];

    private static readonly Dictionary<string, int> Places = Kinds
        .Index()
        .ToDictionary(kind => kind.Item.Name, kind => kind.Index);

    private readonly List<int> _codes = [];
    private readonly List<Pauli> _paulis = [];
    private readonly List<double> _numbers = [];

    /// <summary>The table that the expressions expect in the variable <c>kinds</c>.</summary>
    public static string KindsLiteral { get; } = KernelSource.Array(Kinds, kind =>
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
            encoded.Add(call);
        }

        var codes = KernelSource.Array(encoded._codes, KernelSource.Integer);
        var paulis = KernelSource.Array(encoded._paulis, pauli => $"Pauli{pauli}");
        var numbers = KernelSource.Array(encoded._numbers, KernelSource.Number);
        return encoded._codes.Count == 0 ? "[]" : $"Decoded(kinds, {codes}, {paulis}, {numbers})";
    }

    private void Add(GateCall call)
    {
        void AddName(string name) => _codes.Add(Places[name] + (call.IsQuiet ? Kinds.Length : 0));

        if (call.Kind == GateCallKind.Native)
        {
            AddName(call.Gates[0].Name);
            AddOperands(call.Gates[0]);
        }
        else if (NamedCall.Of(call) is { } named)
        {
            AddName(named.Name);
            AddTerms([named.Angle]);
        }
        else
        {
            AddName(call.Kind == GateCallKind.CommutingSum ? Sum : Product);
            AddTerms(call.Terms);
        }
    }

    private void AddOperands(NativeGate gate)
    {
        _codes.AddRange(gate.Qubits);
        if (gate.IsRotation)
        {
            _numbers.Add(gate.Angle);
        }
    }

    private void AddTerms(ImmutableArray<ShiftableTerm> terms)
    {
        var slopeCount = terms.Max(term => term.Slopes.Length);
        _codes.AddRange(terms.Length, slopeCount);
        foreach (var term in terms)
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
