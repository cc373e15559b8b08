using System.Text.Json;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.MaxCut;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

public class QuantumKernelsTests
{
    private static readonly byte[] Seed = [.. Enumerable.Range(1, 32).Select(i => (byte)i)];

    [Fact]
    public void ItsOwnTestsPassAndNoQSharpHasALintOrIsUnformatted()
    {
        var files = Files();
        files["/back-end/qsharp.json"] = "{}";
        foreach (var source in KernelSource.Kernels.Root.Sources)
        {
            files["/back-end/src/" + source.Name] = source.Text;
        }

        var (problems, tests) = QSharpEditor.Inspect(files, path => path.EndsWith(".qs", StringComparison.Ordinal));
        Assert.True(problems.Length == 0, string.Join('\n', problems));

        var project = new QSharpProject(Paths.InRepository("QuantumKernels/tests")).Program;
        var declared = project.Root.Sources.Sum(source => Regex.Count(source.Text, "^@Test", RegexOptions.Multiline));
        Assert.Equal(declared, tests.Length);
        var everyTest = string.Concat(tests.Select(test => $"{test}(); "));
        Assert.Equal("()", QdkEngine.Shared.Run(project, $"{{ {everyTest}}}", _ => { }, Seed, default));
    }

    [Theory]
    [InlineData("EstimateExpectation(_ => (), 2, [PauliTerm(1.0, [PauliX, PauliX], [0, 0])], 10)", "comes twice")]
    [InlineData("ApplyPauliExponential(PauliTerm(1.0, [PauliX, PauliZ, PauliX], [0, 1, 0]), 0.1, q)", "comes twice")]
    [InlineData("MeasureAfter(_ => (), [PauliX, PauliX], [1, 1], q)", "comes twice")]
    [InlineData("MeasureInBasis([PauliX, PauliX], [q[0], q[0]])", "comes twice")]
    [InlineData("MeasureWord([PauliX, PauliX], [q[0], q[0]])", "comes twice")]
    [InlineData(
        "ApplyCommutingSum([PauliTerm(1.0, [PauliY], [0]), PauliTerm(1.0, [PauliX, PauliZ], [1, 0])], 0.1, q)",
        "must commute"
    )]
    public void AMalformedCallFailsAFact(string call, string message)
    {
        var program = KernelSource.Kernels.With(
            new("Entry.qs", $"import Main.*; operation Go() : Unit {{ use q = Qubit[2]; let _ = {call}; }}")
        );
        var error = Assert.Throws<QdkException>(() =>
            QdkEngine.Shared.Run(program, "Entry.Go()", _ => { }, null, default)
        );
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ItCanBeADependencyInTheGitHubFormAndLintsAreReported()
    {
        var files = Files();
        files["/user/qsharp.json"] = """
            { "dependencies": { "Kernels": {
                "github": { "owner": "o", "repo": "r", "ref": "main", "path": "QuantumKernels" } } } }
            """;
        files["/user/src/Main.qs"] =
            "function Rule() : Kernels.ShiftRule {\n    Kernels.EquidistantRule(1 / 0, 1.0, 1)\n}\n";
        Assert.Matches(
            "^/user/src/Main.qs:2: .*divide by zero",
            Assert.Single(QSharpEditor.Inspect(files, path => path == "/user/src/Main.qs").Problems)
        );
        Assert.Equal(
            Directory
                .GetFiles(Paths.InRepository("QuantumKernels/src"))
                .Select(path => "src/" + Path.GetFileName(path))
                .Order(),
            JsonElement.Parse(files["/QuantumKernels/qsharp.json"]).Texts("files")
        );
    }

    [Fact]
    public void ItsCircuitsCompileForTheBaseProfile()
    {
        const string Entry = """
            import Gates.*, Measurements.*, Protocols.*, Words.*;
            @EntryPoint() operation Run() : Result[] {
                use q = Qubit[5];
                let cut = CutObservable([(0, 1, 1.0)]);
                let mixed = [PauliTerm(1.0, [PauliX], [0]), PauliTerm(1.0, [PauliZ], [0])];
                ApplyShifted(ApplyQaoa(cut, _, _), [0.1, 0.2], 0, 0.5, q);
                ApplySplit(ApplyProductFormula(mixed, 4, 1, _, _), 0.3, ApplyPauliExponential(mixed[0], 0.7, _), q);
                let rotate = qs => ApplyControlledRotation(PauliY, 0.2, qs[0], qs[1]);
                PrepareOverlap(ApplySingleExcitation(0.1, _), rotate, q[0..1]);
                let _ = MeasureWord([PauliX, PauliZ], q[1..2]);
                PrepareHadamardTest(ApplyDoubleExcitation(0.1, _), ApplyCommutingSum(cut, 0.3, _), q[4], q[0..3]);
                MeasureAfter(qs => CNOT(qs[0], qs[1]), [PauliX, PauliI, PauliY], [0, 3, 4], q)
            }
            """;
        var compiled = QdkEngine.Shared.Compile(
            KernelSource.Kernels.With(new("Entry.qs", Entry)),
            "base",
            null,
            default
        );
        Assert.Contains("\"required_num_results\"=\"4\"", compiled, StringComparison.Ordinal);
    }

    [Fact]
    public void TheExampleEstimatesItsGradientAndItsAnsatzCanBeImported()
    {
        var folder = Paths.InRepository("examples/qsharp-library");
        var square = Qaoa.MaxCut(new Graph(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (3, 0, 1.0)]), 1);
        var exact = Oracle.Gradient(square, [0.3, 0.2]);
        var printed = QdkEngine.Shared.Run(new QSharpProject(folder).Program, "Main.Main()", _ => { }, Seed, default);
        var estimates = JsonSerializer.Deserialize<double[][]>(printed.Replace('(', '[').Replace(')', ']'))!;
        Assert.All(exact.Index(), entry =>
            Close.Equal([entry.Item], [estimates[entry.Index][0]], 4 * Math.Min(0.4, estimates[entry.Index][1]))
        );
        Close.Equal(
            exact,
            Oracle.Gradient(new(QSharpProgram.Import(folder, null, 4, 2).Circuit, square.Observable), [0.3, 0.2]),
            1e-10
        );
    }

    /// <summary>The repository's Q# projects, by their paths from its root.</summary>
    private static Dictionary<string, string> Files() =>
        Directory
            .GetDirectories(Paths.InRepository("examples"), "qsharp-*")
            .Append(Paths.InRepository("QuantumKernels"))
            .SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
            .ToDictionary(path => "/" + Path.GetRelativePath(Paths.Root, path).Replace('\\', '/'), File.ReadAllText);
}
