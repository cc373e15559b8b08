namespace ShiftRules.Circuits;

/// <summary>A gate that hardware takes, by its OpenQASM name. A rotation is exp(-i Angle P / 2).</summary>
internal readonly record struct NativeGate(string Name, ImmutableArray<int> Qubits, double Angle = 0)
{
    /// <summary>The name of the identity on one qubit. It only marks a place where simulated noise strikes.</summary>
    public const string Idle = "id";

    /// <summary>Every name that hardware gets, with its number of qubits.</summary>
    public static ImmutableArray<(string Name, int Arity)> Kinds { get; } =
    [
        ("h", 1),
        ("x", 1),
        ("y", 1),
        ("z", 1),
        ("s", 1),
        ("sdg", 1),
        ("t", 1),
        ("tdg", 1),
        ("rx", 1),
        ("ry", 1),
        ("rz", 1),
        ("cx", 2),
        ("cy", 2),
        ("cz", 2),
        ("swap", 2),
        ("rxx", 2),
        ("ryy", 2),
        ("rzz", 2),
        ("ccx", 3),
    ];

    /// <summary>Whether simulated noise spares this gate.</summary>
    public bool IsQuiet { get; init; }

    public bool IsRotation => Name[0] == 'r';

    /// <summary>The gates that undo these.</summary>
    public static IEnumerable<NativeGate> Inverse(IEnumerable<NativeGate> gates) =>
        gates.Reverse().Select(gate => gate.Inverse());

    private NativeGate Inverse()
    {
        if (IsRotation)
        {
            return this with { Angle = -Angle };
        }

        var name = Name switch
        {
            "s" => "sdg",
            "sdg" => "s",
            "t" => "tdg",
            "tdg" => "t",
            _ => Name,
        };
        return this with { Name = name };
    }
}
