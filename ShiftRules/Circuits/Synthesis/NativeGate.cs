namespace ShiftRules.Circuits;

/// <summary>A gate that hardware takes, by its OpenQASM name. A rotation is exp(-i Angle P / 2).</summary>
internal readonly record struct NativeGate(string Name, ImmutableArray<int> Qubits, double Angle = 0)
{
    /// <summary>Every name, with its number of qubits.</summary>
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

    public bool IsRotation => Name[0] == 'r';

    /// <summary>The steps that undo these.</summary>
    public static IEnumerable<NativeGate> Inverse(IEnumerable<NativeGate> steps) =>
        steps
            .Reverse()
            .Select(step =>
                step.Name switch
                {
                    "s" or "t" => step with { Name = step.Name + "dg" },
                    "sdg" or "tdg" => step with { Name = step.Name[..1] },
                    _ => step.IsRotation ? step with { Angle = -step.Angle } : step,
                }
            );
}
