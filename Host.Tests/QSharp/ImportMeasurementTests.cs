using static ShiftRules.Tests.QSharp.QSharpText;

namespace ShiftRules.Tests.QSharp;

/// <summary>Which qubits are the register, and which measurements and resets may be left out.</summary>
public class ImportMeasurementTests
{
    private const string Prepare = "Ry(x, q[0]); CNOT(q[0], q[1]); Rx(0.4 + x, q[1]);";
    private const string Helper = """
        operation Phase(x : Double, q : Qubit[]) : Unit {
            use a = Qubit();
            within { CNOT(q[0], a); CNOT(q[1], a); } apply { Rz(x, a); }
            Reset(a);
        }
        """;

    [Theory]
    [InlineData("let r = MResetEachZ(q);", "measurements")]
    [InlineData("ResetAll(q);", "resets")]
    [InlineData("let r = [MResetX(q[0]), MResetY(q[1])];", "'X', 'Y'")]
    [InlineData("let r = [Measure([PauliX, PauliY], q), Measure([PauliY], q[1..1])]; ResetAll(q);", "'XY', 'Y'")]
    [InlineData("for qubit in q { if M(qubit) == One { X(qubit); } }", "measurements")]
    [InlineData("let y = x * IntAsDouble(MeasureInteger(q));", "measurements")]
    public void AnOperationsOwnQubitsAreTheRegisterAndItsEndIsDropped(string ending, string note)
    {
        var imported = Read(Own($"use q = Qubit[2]; {Prepare} {ending}"), new() { Operation = "Own" });

        Assert.Equal(2, imported.Circuit.Qubits);
        Assert.Contains(imported.Notes, said => said.Contains(note, StringComparison.Ordinal));
        Assert.Empty(imported.Warnings);
        AssertSameState(imported.Circuit, [0.8], "", 2, $"let x = 0.8; {Prepare}");
    }

    [Theory]
    [InlineData("use q = Qubit[2]; # Phase(x, q); let r = MResetEachZ(q);", false)]
    [InlineData("use (a, b) = (Qubit(), Qubit()); let q = [a, b]; # Phase(x, q); let r = M(b); ResetAll(q);", true)]
    [InlineData("{ use s = Qubit(); H(s); H(s); } use q = Qubit[2]; # Phase(x, q); let r = MResetEachZ(q);", false)]
    [InlineData("use s = Qubit(); use q = Qubit[2]; X(s); X(s); Reset(s); # Phase(x, q); ResetAll(q);", true)]
    [InlineData("use q = Qubit[2]; # Phase(x, q); Z(q[0]); Z(q[0]);", false)]
    public void ScratchQubitsAreNoPartOfTheRegister(string body, bool isDoubtful)
    {
        var text = Own(body.Replace("#", Prepare, StringComparison.Ordinal));

        var imported = Read(text, new() { Operation = "Own" });

        Assert.Equal(2, imported.RegisterSize);
        Assert.Equal(isDoubtful ? 1 : 0, imported.Warnings.Length);
        AssertSameState(imported.Circuit, [0.8], text, 2, $"let x = 0.8; {Prepare} user.Phase(x, q);");
    }

    [Theory]
    [InlineData("X1", 0.3, 0)]
    [InlineData("Z1", 0.3 + (Math.PI / 2), 1)]
    public async Task AnObservableOfZsAfterAMeasurementOfXIsWarnedOf(string observable, double angle, int warnings)
    {
        using var scratch = new Scratch();
        var path = scratch.Write(
            "x.qs",
            "operation A(x : Double) : Result { use q = Qubit[2]; Ry(x, q[1]); MResetX(q[1]) }"
        );

        var result = await Cli.JsonAsync("value", path, "--observable", observable, "--at", "0.3");

        Close.Equal([Math.Sin(angle)], [result.Number("value")], 1e-12);
        Assert.Equal(warnings, result.Texts("warnings").Length);
    }

    [Fact]
    public void AQubitMayBeMeasuredAsSoonAsItsOwnGatesAreDone()
    {
        var text = Ansatz("Ry(t[0], q[0]); CNOT(q[0], q[1]); let r = MResetZ(q[0]); Rx(0.4 + t[0], q[1]);");
        AssertSameState(Read(text, ForAnsatz(2, 0.1)).Circuit, [0.8], "", 2, $"let x = 0.8; {Prepare}");
    }

    [Theory]
    [InlineData("H(q[0]);\nlet r = M(q[0]); H(q[0]);", @"user\.qs:4:9: .* measurement of qubit 0 after 1 gate")]
    [InlineData("H(q[0]); let r = M(q[0]); X(q[0]);", "measurement of qubit 0")]
    [InlineData("H(q[0]); CNOT(q[0], q[1]); Reset(q[1]);", "reset of qubit 1")]
    [InlineData("H(q[0]); CNOT(q[0], q[1]); Reset(q[1]); Rx(t[0], q[0]); Reset(q[0]);", "reset of qubit 1")]
    [InlineData("let r = Measure([PauliX, PauliX], q[0..1]); Rx(t[0], q[1]);", "measurement of an ancilla")]
    [InlineData("use a = Qubit(); H(a); if MResetZ(a) == One { X(q[0]); }", "branches on a measurement")]
    [InlineData("ApplyToEach(H, q); if MeasureEachZ(q[0..1]) == [One, Zero] { X(q[2]); }", "branches on a measure")]
    [InlineData("ApplyToEach(H, q); if M(q[0]) == One { Reset(q[1]); } H(q[1]);", "branches on a measurement")]
    [InlineData("H(q[0]); if MResetZ(q[0]) == One { X(q[0]); }", "branches on a measurement")]
    [InlineData("H(q[0]); Rx(M(q[0]) == One ? t[0] | 0.5, q[1]);", "branches on a measurement")]
    [InlineData("use a = Qubit(); Rx(t[0], q[0]); CNOT(q[0], a); Reset(a);", "reset of an ancilla that is not")]
    [InlineData("use a = Qubit(); Rx(t[0], a);", "releases an ancilla that is not")]
    [InlineData("H(q[0]); H(q[1]); Adjoint AND(q[0], q[1], q[2]);", "releases an ancilla that is not")]
    public void WhatIsNotUnitaryOnGivenQubitsIsRefused(string body, string message) =>
        Assert.Matches(message, Refusal(Ansatz(body), ForAnsatz(3, 0.1)));

    [Theory]
    [InlineData("for _ in 1..5 { use q = Qubit[2]; # let r = MResetEachZ(q); }", "measurement of qubit 0.*shots")]
    [InlineData("use q = Qubit[2]; for _ in 1..5 { # ResetAll(q); }", "reset of qubit 0")]
    [InlineData(
        "{ use s = Qubit(); H(s); let r = MResetZ(s); } use q = Qubit[2]; H(q[1]); ResetAll(q);",
        "measurement"
    )]
    [InlineData("use q = Qubit[2]; # use s = Qubit(); CNOT(q[0], s); let r = MResetZ(s);", "releases an ancilla")]
    [InlineData("", "takes no qubits")]
    public void WhatIsNotOneCircuitOnOwnQubitsIsRefused(string body, string message)
    {
        var text = Own(body.Replace("#", Prepare, StringComparison.Ordinal));
        Assert.Matches(message, Refusal(text, new() { Operation = "Own" }));
    }

    private static string Own(string body) => $"{Imports}operation Own(x : Double) : Unit {{ {body} }}\n{Helper}";
}
