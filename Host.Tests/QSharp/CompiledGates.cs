using System.Globalization;
using System.Text.RegularExpressions;
using ShiftRules.Plans;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

/// <summary>
/// Reads the gates of QIR and of OpenQASM into one form, such as <c>rzz 0.5 0 2</c>, to compare them.
/// </summary>
internal static class CompiledGates
{
    private const string Marker = "operation NextCircuit() : Unit { body intrinsic; }";

    public static QirProfile ProfileFor(ShotRequest request) =>
        request.Experiment.Protocol == Protocol.Projective ? QirProfile.AdaptiveRI : QirProfile.Base;

    /// <summary>The Q# expression for one shot of a request that is handed over as data.</summary>
    public static string SampleCall(KernelSource source, ShotRequest request, string qubits)
    {
        var kernel = request.Experiment.Protocol == Protocol.Projective ? "SampleProbed" : "Sample";
        var experiment = source.Experiment(request.Experiment, request.GateTolerance, default);
        return $"{kernel}({experiment}, {source.Readout(request.Measurement)}, {qubits})";
    }

    /// <summary>The program with one more source, in the folder of its others.</summary>
    public static QdkProgram With(QdkProgram program, string name, string text)
    {
        var sibling = program.Root.Sources[0].Name;
        return program.With(new(sibling[..(sibling.LastIndexOf('/') + 1)] + name, text));
    }

    /// <summary>What the QDK compiles each request to, through the kernels of the back end.</summary>
    public static List<string[]> OfData(ShotRequest[] requests)
    {
        var source = new KernelSource();
        source.Add(Invariant($"use qubits = Qubit[{requests.Max(request => request.Qubits)}];"));
        foreach (var request in requests)
        {
            source.Add($"let _ = {SampleCall(source, request, Invariant($"qubits[...{request.Qubits - 1}]"))};");
            source.Add("Marker.NextCircuit();");
        }

        return Compile(KernelSource.Kernels.With(source.ToEntry()));
    }

    /// <summary>
    /// The gates between the calls of <c>Marker.NextCircuit</c>. One compilation serves many circuits. It takes an
    /// adaptive profile, which leaves qubits and measurements where they are.
    /// </summary>
    public static List<string[]> Compile(QdkProgram program)
    {
        var qir = QdkEngine.Shared.Compile(With(program, "Marker.qs", Marker), "adaptive_ri", null, default);
        return [.. qir.Split("call void @NextCircuit()").SkipLast(1).Select(OfQir)];
    }

    /// <summary>
    /// Asserts that a request's QIR and OpenQASM have the compiled gates, but for a Hadamard test's X on |+⟩.
    /// </summary>
    public static void AssertHardwareGets(string[] compiled, ShotRequest request)
    {
        var expected = compiled.ToList();
        if (request.Experiment.Protocol == Protocol.HadamardTest)
        {
            var control = request.Qubits - 1;
            Assert.Equal([Invariant($"h {control}"), Invariant($"x {control}")], expected[..2]);
            expected.RemoveAt(1);
        }

        Assert.Equal(expected, OfQir(QirCompiler.Compile(request, ProfileFor(request))));
        Assert.Equal(expected, OfOpenQasm(request.ToOpenQasm()));
    }

    private static string[] OfQir(string qir) =>
        [
            .. Regex
                .Matches(qir, @"^  call void @__quantum__qis__(\w+)__(body|adj)\((.*)\)$", RegexOptions.Multiline)
                .Select(call =>
                {
                    var name = call.Groups[1].Value + (call.Groups[2].Value == "adj" ? "dg" : "");
                    return Gate(name, Regex.Matches(call.Groups[3].Value, @"(?<=double )[-\d.]+|\d+(?= to %Qubit)"));
                }),
        ];

    private static string[] OfOpenQasm(string program)
    {
        var statements = program[program.IndexOf("qubit[", StringComparison.Ordinal)..];
        statements = Regex.Replace(statements, @"measure (q\[\d+\]);\nreset \1;\nif \(c\[\d+\]\) ", "mresetz $1;\n");
        statements = Regex.Replace(statements, @"c\[\d+\] = ", "").Replace("measure", "m", StringComparison.Ordinal);
        return
        [
            .. Regex
                .Matches(statements, @"^([a-z]+)([( ].*);$", RegexOptions.Multiline)
                .Select(call => Gate(call.Groups[1].Value, Regex.Matches(call.Groups[2].Value, @"-?\d[-+\d.E]*"))),
        ];
    }

    private static string Gate(string name, MatchCollection operands)
    {
        var numbers = operands.Select(operand => double.Parse(operand.Value, CultureInfo.InvariantCulture));
        return string.Join(' ', numbers.Select(number => Invariant($"{number:R}")).Prepend(name));
    }
}
