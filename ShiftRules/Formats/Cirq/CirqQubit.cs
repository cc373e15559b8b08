using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Cirq;

/// <summary>A qubit in Cirq's JSON: the name that Cirq prints for it, and what Cirq sorts it by.</summary>
internal readonly record struct CirqQubit(string Name, CirqQubit.Family Kind, int Row = 0, int Column = 0)
{
    /// <summary>In Cirq's order.</summary>
    internal enum Family
    {
        Grid,
        Line,
        Named,
    }

    public static CirqQubit Line(int x) => new(Invariant($"q({x})"), Family.Line, x);

    public static CirqQubit Grid(int row, int column) =>
        new(Invariant($"q({row}, {column})"), Family.Grid, row, column);

    public static CirqQubit Read(Literal data) => CirqObject.Read(data, "a qubit", Read);

    /// <summary>The order of Cirq's <c>sorted(circuit.all_qubits())</c>.</summary>
    public static IEnumerable<CirqQubit> Sorted(IEnumerable<CirqQubit> qubits) =>
        qubits
            .OrderBy(qubit => (qubit.Kind, qubit.Row, qubit.Column))
            .ThenBy(qubit => CirqText.SortKey(qubit.Name), StringComparer.Ordinal);

    private static CirqQubit Read(CirqObject qubit)
    {
        int Coordinate(string field) => CirqObject.Integer(qubit.Take(field), "a whole number");
        qubit.TakeDimensions("dimension");
        return qubit.Type switch
        {
            "LineQubit" or "LineQid" => Line(Coordinate("x")),
            "GridQubit" or "GridQid" => Grid(Coordinate("row"), Coordinate("col")),
            "NamedQubit" or "NamedQid" => new(qubit.Take("name").Text, Family.Named),
            _ => throw qubit.Unexpected("a LineQubit, a GridQubit or a NamedQubit"),
        };
    }
}
