using static ShiftRules.Tests.QSharp.QSharpText;

namespace ShiftRules.Tests.QSharp;

/// <summary>Operations of any type, and the options and flags that say how they are called.</summary>
public class ImportArgumentTests
{
    private const string Program = """
        namespace My.Space {
            import Std.Math.*;
            struct Angles { Gamma : Double, Beta : Double }
            newtype Step = (Axis : Pauli, (Count : Int, Size : Double));
            function Axes() : Pauli[] { [PauliX, PauliY] }
            operation Layers(q : Qubit[], layers : Angles[]) : Unit {
                for layer in layers { Ry(layer.Gamma, q[0]); Ry(2.0 * layer.Beta, q[1]); }
            }
            operation Rows(rows : Double[][], q : Qubit[]) : Unit {
                for k in 0..1 { for x in rows[k] { Ry(x, q[k]); } }
            }
            operation Two(a : Double[], b : Double[], left : Qubit[], right : Qubit[]) : Unit {
                for x in a { Ry(x, left[0]); }
                for x in b { Ry(x, right[0]); }
            }
            operation Mixed(
                (z : ComplexPolar, pair : (Double, Qubit)), step : Step, axes : Pauli[], scale : Double,
                start : Qubit => Unit, other : Qubit
            ) : Int {
                let (x, target) = pair;
                start(other);
                R(axes[1], z.Magnitude * Cos(z.Argument), other);
                for _ in 1..step::Count { R(step::Axis, scale * step::Size + x, target); }
                7
            }
            operation Single(x : Double,) : Result { use q = Qubit(); Ry(x, q); MResetZ(q) }
            operation Main() : Unit { }
        }
        """;

    [Fact]
    public void EveryDoubleThatNoExpressionGivesIsAParameter()
    {
        var arguments = new Dictionary<string, string>
        {
            ["step.Axis"] = "PauliX",
            ["step.Count"] = "1 + 1",
            ["axes"] = "Axes()",
            ["scale"] = "3",
            ["start"] = "q => Rx(PI() / 5.0, q)",
        };

        var imported = Read(Program, new() { Operation = "Mixed", Arguments = arguments });

        Assert.Equal(["z.Magnitude", "z.Argument", "pair[0]", "step.Size"], imported.Circuit.Parameters.ToArray());
        Assert.Null(imported.Values);
        const string Call = """
            My.Space.Mixed((Std.Math.ComplexPolar(0.3, 0.5), (0.7, q[0])), My.Space.Step(PauliX, (2, 1.1)),
                [PauliX, PauliY], 3.0, Rx(Std.Math.PI() / 5.0, _), q[1]);
            """;
        AssertSameState(imported.Circuit, [0.3, 0.5, 0.7, 1.1], Program, 2, Call);
    }

    /// <summary>In each case qubit 0 turns about Y by 0.4 in all, and qubit 1 by 1.2.</summary>
    [Theory]
    [InlineData(
        "Layers --qubits 2 --at 0.1,0.2,0.3,0.4",
        "layers[0].Gamma layers[0].Beta layers[1].Gamma layers[1].Beta"
    )]
    [InlineData("Layers --qubits 2 --at layers[0].Beta=0.6,layers[0].Gamma=0.4", "layers[0].Gamma layers[0].Beta")]
    [InlineData(
        "Layers --qubits 2 --arg layers[0].Beta=0.5 --at 0.1,0.3,0.1",
        "layers[0].Gamma layers[1].Gamma layers[1].Beta"
    )]
    [InlineData("Rows --qubits 2 --at [[0.1,0.3],[1.2]]", "rows[0][0] rows[0][1] rows[1][0]")]
    [InlineData("Two --arg left=Qubit[1] --qubits 3 --at [[0.4],[0.5,0.7]]", "a[0] b[0] b[1]")]
    [InlineData("Two --arg left=Qubit[1] --arg right=Qubit[1] --arg a=[0.4] --at 0.5,0.7", "b[0] b[1]")]
    public async Task TheValuesGiveTheLengthsAndTheProgramGivesTheNames(string flags, string names)
    {
        using var scratch = new Scratch();

        var result = await Cli.JsonAsync(Command(scratch, "value", $"--operation {flags}"));

        Assert.Equal(names.Split(' '), result.Texts("parameters"));
        Close.Equal([Math.Cos(0.4) + (2 * Math.Sin(1.2))], [result.Number("value")], 1e-12);
    }

    [Theory]
    [InlineData("", @"expected --operation .*\n  My.Space.Layers : \(Qubit\[\], Angles\[\]\) => Unit\n(?!.*Main)")]
    [InlineData("--operation Mixed --at 1", "--arg for 'step.Axis : Pauli', 'step.Count : Int', 'axes : Pauli")]
    [InlineData("--operation Layers --qubits 2 --at 1,2,3", "found 3 parameter value")]
    [InlineData("--operation Layers --qubits 2 --at layers[1].Beta=1", @"no value is given for 'layers\[0\].Gamma'")]
    [InlineData("--operation Single --at y=1", "unknown parameter 'y', expected one of My.Space.Single's: 'x'")]
    [InlineData("--operation Rows --qubits 2 --at 1,2", @"plain list does not tell .* rows\[0\]\[0\]=0.5")]
    [InlineData("--operation Two --qubits 2 --at a[0]=1,b[0]=2", @"in --arg, as in left=Qubit\[2\]")]
    [InlineData("--operation Single --arg y=1", @"found 'y' in --arg, expected an argument of .*Single\(x : Double\)")]
    [InlineData("--operation Single --arg x=true", "in the expression for x: type error")]
    [InlineData("--operation Single --arg x", "--arg: found 'x', expected NAME=EXPRESSION")]
    [InlineData("--operation Single --arg x=1 --arg x=2", "'x' is given twice")]
    [InlineData("--operation Single --at 1 --qubits 2", "--qubits is 2, but My.Space.Single has a register of 1")]
    [InlineData("--operation Single --at 1", "the observable acts on qubit 1, but the operation's register")]
    public async Task WhatDoesNotFitTheOperationIsRefusedInTermsOfFlags(string flags, string message)
    {
        using var scratch = new Scratch();
        Assert.Matches(message, await Cli.RefusedAsync(Command(scratch, "grad", flags)));
    }

    [Fact]
    public void TheOnlyOperationOfThePlainTypeIsTakenWithANote()
    {
        var text = Ansatz("Rx(t[0], q[0]);", "operation Other(x : Double, q : Qubit) : Unit { }");

        var imported = Read(text, new() { Qubits = 1, Values = [0.3] });

        Assert.Equal(["theta_0"], imported.Circuit.Parameters.ToArray());
        Assert.Matches("Took user.Ansatz", Assert.Single(imported.Notes));
    }

    [Fact]
    public async Task ARunWithTheProgramsOwnNamesIsStoredAndItsResultReadsBack()
    {
        using var scratch = new Scratch();
        var checkpoint = scratch.PathOf("run.json");
        const string Flags = "--operation Layers --qubits 2";
        string[] optimize = Command(scratch, "optimize", $"{Flags} --at 0.1,0.2 --optimizer rotosolve");

        var best = await Cli.JsonAsync([.. optimize, "--checkpoint", checkpoint]);
        var resumed = await Cli.JsonAsync("resume", checkpoint);
        var values = scratch.Write("best.json", best.ToString());
        var again = await Cli.JsonAsync([.. Command(scratch, "value", Flags), "--at", values]);

        Close.Equal([-3, -3, -3], [best.Number("value"), resumed.Number("value"), again.Number("value")], 1e-9);
    }

    private static string[] Command(Scratch scratch, string name, string flags) =>
        [
            name,
            scratch.Write("user.qs", Program),
            "--observable",
            "Z0 + 2 X1",
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ];
}
