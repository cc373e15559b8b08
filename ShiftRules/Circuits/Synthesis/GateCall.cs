namespace ShiftRules.Circuits;

/// <summary>Which Q# operation a <see cref="GateCall"/> calls.</summary>
internal enum GateCallKind
{
    /// <summary>One native gate.</summary>
    Native,

    /// <summary><c>ApplyCommutingSum</c> on all the terms.</summary>
    CommutingSum,

    /// <summary><c>ApplyPauliExponential</c> on each term in turn.</summary>
    Product,
}

/// <summary>A call of a Q# gate operation, with the native gates that it compiles to.</summary>
/// <param name="Kind">Which operation.</param>
/// <param name="Terms">Its argument. Empty for a native gate.</param>
/// <param name="Gates">What it compiles to, at the shifts of its experiment.</param>
internal sealed record GateCall(
    GateCallKind Kind,
    ImmutableArray<ShiftableTerm> Terms,
    ImmutableArray<NativeGate> Gates
)
{
    /// <summary>Whether simulated noise spares its gates.</summary>
    public bool IsQuiet { get; private init; }

    public static GateCall Of(NativeGate gate) => new(GateCallKind.Native, [], [gate]);

    public static GateCall CommutingSum(ImmutableArray<ShiftableTerm> terms, ImmutableArray<double> shifts) =>
        new(
            terms.Length == 1 ? GateCallKind.Product : GateCallKind.CommutingSum,
            terms,
            [.. PauliRotations.CommutingSum(terms.Select(term => term.At(shifts)))]
        );

    /// <summary>The same call, spared by simulated noise.</summary>
    public GateCall Quiet() =>
        new(Kind, Terms, [.. Gates.Select(gate => gate with { IsQuiet = true })]) { IsQuiet = true };
}
