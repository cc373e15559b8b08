using System.Text.Json;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Formats;

/// <summary>Cirq's JSON, and the names of its qubits. The cases in Host.Tests/Cases have whole files.</summary>
public class CirqTests
{
    /// <summary>
    /// Gates as Cirq 1.7.0 writes them, each with the value that Cirq gives <see cref="AroundGate"/>.
    /// </summary>
    private static readonly JsonElement[] RecordedGates =
    [
        .. File.ReadLines(Paths.InRepository("Host.Tests/Formats/cirq-gates.jsonl"))
            .Select(line => JsonElement.Parse(line)),
    ];

    public static TheoryData<int, string> RecordedGateNames
    {
        get
        {
            var names = new TheoryData<int, string>();
            foreach (var (index, record) in RecordedGates.Index())
            {
                names.Add(index, record.Field("gate.cirq_type").GetString()!);
            }

            return names;
        }
    }

    /// <summary>Turns q(0) by b, and q(5) by -2 × 3b in a second use of the same sub-circuit.</summary>
    internal static string NestedCircuit =>
        CircuitOf(
            SubCircuit(
                Object("VAL", $"'key': 0, 'val': {CircuitOf(On(Ry(Symbol("a")), Line(0)))}"),
                repetitions: 1,
                qubitMap: "",
                resolver: "['a', 'b']"
            ),
            SubCircuit(
                Object("REF", "'key': 0"),
                repetitions: -2,
                qubitMap: $"[{Line(0)}, {Line(5)}]",
                resolver: $"[{Symbol("a")}, {Object("sympy.Mul", $"'args': [3, {Symbol("b")}]")}]"
            )
        );

    public static TheoryData<string, string> Faulty =>
        new()
        {
            { CircuitOf(), "no qubit" },
            { Line(0), "'LineQubit'|expected a Circuit" },
            { CircuitOf(On(Object("DepolarizingChannel", "'p': 0.1"), Line(0))), "channel|not a unitary" },
            { CircuitOf(On(Measurement, Line(0)), On(Ry("1"), Line(0))), "q(0) after its measurement" },
            { CircuitOf(On(Ry("1"), Line(0)), On(Object("ResetChannel", "'dimension': 2"), Line(0))), "reset after" },
            { CircuitOf(Object("ClassicallyControlledOperation", "'conditions': []")), "condition on a measurement" },
            { CircuitOf(On(Object("Ry", "'rads': 1, 'twist': 2"), Line(0))), "unknown field 'twist'" },
            { CircuitOf(On(Object("MyGate", "'rads': 1"), Line(0))), "'MyGate'|cirq.decompose" },
            { CircuitOf(On(Ry("1"), Object("LineQid", "'x': 0, 'dimension': 3"))), "only qubits" },
            { CircuitOf(On(Object("CZPowGate", "'exponent': 1"), Line(0))), "1 qubit(s), expected 2" },
            { CircuitOf(On(Object("CZPowGate", "'exponent': 1"), Line(0), Line(0))), "twice" },
            { CircuitOf(On(Object("MatrixGate", "'matrix': [[1, 0], [0, 2]]"), Line(0))), "a unitary matrix" },
            { CircuitOf(SubCircuit(Object("REF", "'key': 7"), 1, "", "")), "key of a circuit" },
            { Object("VAL", $"'key': 0, 'val': {Object("REF", "'key': 0")}"), "nesting" },
            { CircuitOf(SubCircuit(CircuitOf(On(Ry("1"), Line(0))), 2_000_000_000, "", "")), "too many gates" },
            {
                CircuitOf(SubCircuit(CircuitOf(On(Ry("1"), Line(0)), On(Measurement, Line(0))), 2, "", "")),
                "after its measurement"
            },
        };

    private static string Measurement => Object("MeasurementGate", "'num_qubits': 1, 'key': 'm'");

    [Theory]
    [MemberData(nameof(RecordedGateNames))]
    public void EachGateActsAsInCirqAloneAndUnderControl(int index, string type)
    {
        var record = RecordedGates[index];
        var problem = AroundGate(record.Field("gate").GetRawText(), record.Field("qubits").GetInt32());
        Close.Equal([record.Number("value")], [Oracle.Value(problem, [0.37, -0.81])], 1e-12, type);
    }

    [Fact]
    public void ASubCircuitHasItsOwnQubitsSymbolsAndRepetitions()
    {
        var circuit = CirqJson.Parse(NestedCircuit);
        var observable = Observables.Parse("X(q(0)) + 2 X(q(5))", options: new() { Circuit = circuit });
        Assert.Equal(2, circuit.Qubits);
        Assert.Equal(["b"], circuit.Parameters.ToArray());
        Assert.Equal(Math.Sin(0.1) + (2 * Math.Sin(-0.6)), Oracle.Value(new(circuit, observable), [0.1]), 1e-14);
    }

    [Theory]
    [InlineData("0.1,0.2", 1)]
    [InlineData("t10=0.2,t2=0.1", 0)]
    public async Task SymbolsAreSortedByTheirNumbersAndUnnamedValuesGetAWarning(string at, int warnings)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("c.json", CircuitOf(On(Ry(Symbol("t10")), Line(0)), On(Ry(Symbol("t2")), Line(1))));
        var result = await Cli.JsonAsync("value", path, "--observable", "X0 + 2 X1", "--at", at);
        Assert.Equal("t2 t10", string.Join(' ', result.Texts("parameters")));
        Assert.Equal(Math.Sin(0.2) + (2 * Math.Sin(0.1)), result.Number("value"), 1e-14);
        Assert.Equal(warnings, result.Texts("warnings").Length);
    }

    [Theory]
    [InlineData("q(1), q(2), q(3)", "Z(q(3))", 2, false)]
    [InlineData("q(1), q(2), q(3)", "Z1", 1, true)]
    [InlineData("q(0), q(1), q(2)", "Z1", 1, false)]
    [InlineData("q(2), q(1), q(0)", "cirq.Z(cirq.LineQubit(0))", 2, false)]
    [InlineData("q(-1, 0), q(0, 1), q(1, 1)", "Z(q(0,1))", 1, false)]
    [InlineData("(0, 0), (0, 1), (1, 1)", "Z((1, 1))", 2, false)]
    [InlineData("left, my qubit, q0", "Z(my qubit)", 1, false)]
    [InlineData("left, my qubit, q0", "cirq.Z(cirq.NamedQubit('q0'))", 2, false)]
    public void AnObservableFindsItsQubitInTheCommentOfAProgram(string names, string text, int qubit, bool warns)
    {
        var warnings = new List<string>();
        var circuit = OpenQasm.Parse($"// Qubits: [{names}]\r\nqubit[3] q;", PauliSum.Zero).Circuit;
        var observable = Observables.Parse(text, options: new() { Circuit = circuit, Warn = warnings.Add });
        Assert.Equal(PauliSum.Z(qubit).ToString(), observable.ToString());
        Assert.Equal(warns, warnings.Count > 0);
    }

    [Fact]
    public void InJsonANumberIsALineQubit()
    {
        var options = new ReadOptions { Circuit = CirqJson.Parse(NestedCircuit) };
        Assert.Equal("Z1", Observables.Parse("Z5", options: options).ToString());
        Refusal.Says("'q(1)'|'q(0)', 'q(5)'", () => Observables.Parse("Z1", options: options));
    }

    [Fact]
    public void AnObservableThatWasReadWithoutItsRenumberedCircuitGetsAWarning()
    {
        var warnings = new List<string>();
        OpenQasm.Parse("// Qubits: [q(1), q(2)]\nqubit[2] q;", PauliSum.Z(1), options: new() { Warn = warnings.Add });
        Assert.Contains("ReadOptions.Circuit", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Faulty))]
    public void WhatIsFaultyOrNotUnitaryIsRefused(string text, string message) =>
        Refusal.Says($"c:1:|{message}", () => CirqJson.Parse(text, "c"));

    /// <summary>
    /// Turns every qubit, applies the gate, and applies it again under the control of one more qubit.
    /// </summary>
    private static Problem AroundGate(string gate, int width)
    {
        var all = Enumerable.Range(0, width + 1).ToArray();
        var turns = all.SelectMany(q =>
            new[]
            {
                On(Ry(Symbol("a")), Line(q)),
                On(Object("Rz", $"'rads': {Symbol("b")}"), Line(q)),
                On(Ry(Invariant($"{q + 1}")), Line(q)),
            }
        );
        var operation = On(gate, [.. all[..width].Reverse().Select(Line)]);
        var controlled = Object(
            "ControlledOperation",
            $"'controls': [{Line(width)}], 'control_values': [[1]], 'sub_operation': {operation}"
        );
        var terms = all.Select(q => (q + 1) * (PauliSum.X(q) + (0.5 * PauliSum.Y(q)) + (0.25 * PauliSum.Z(q))));
        return new(CirqJson.Parse(CircuitOf([.. turns, operation, controlled])), terms.Aggregate((a, b) => a + b));
    }

    private static string Object(string type, string fields) =>
        $"{{'cirq_type': '{type}', {fields}}}".Replace('\'', '"');

    private static string Line(int x) => Object("LineQubit", Invariant($"'x': {x}"));

    private static string Symbol(string name) => Object("sympy.Symbol", $"'name': '{name}'");

    private static string Ry(string angle) => Object("Ry", $"'rads': {angle}");

    private static string On(string gate, params string[] qubits) =>
        Object("GateOperation", $"'gate': {gate}, 'qubits': [{string.Join(", ", qubits)}]");

    private static string CircuitOf(params string[] operations)
    {
        var moments = operations.Select(operation => Object("Moment", $"'operations': [{operation}]"));
        return Object("Circuit", $"'moments': [{string.Join(", ", moments)}]");
    }

    private static string SubCircuit(string circuit, int repetitions, string qubitMap, string resolver) =>
        Object(
            "CircuitOperation",
            Invariant($"'circuit': {circuit}, 'repetitions': {repetitions}, 'qubit_map': [{qubitMap}], ")
                + $"'param_resolver': {Object("ParamResolver", $"'param_dict': [{resolver}]")}"
        );
}
