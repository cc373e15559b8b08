using System.Text.Json;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Support;

/// <summary>A problem and its exact numbers. Matrices are row-major, and empty where they are not known.</summary>
internal sealed record Reference(Problem Problem, double Value, double[] Gradient, double[] Hessian, double[] Metric);

/// <summary>The problems of Host.Tests/Reference.</summary>
public static class References
{
    public static IReadOnlyList<string> Names { get; } =
    [
        .. Directory
            .GetFiles(Paths.Reference(""), "*.expected.json")
            .Select(path => Path.GetFileName(path)[..^".expected.json".Length])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>
    /// <see cref="Names"/>, for <c>[MemberData(nameof(References.All), MemberType = typeof(References))]</c>.
    /// </summary>
    public static TheoryData<string> All => [.. Names];

    internal static Reference Load(string name) => Load(name, null);

    /// <summary>
    /// The 92-parameter LiH ansatz. It needs the public Hamiltonian, so use it under <see cref="SharedFactAttribute"/>.
    /// </summary>
    internal static Reference LiH() =>
        Load(
            "chemistry/lih",
            Observables.Read(
                Paths.Shared("inputs/hamiltonians/LiH_STO-3G_SINGLET_JW.json"),
                new() { QubitOrder = QubitOrder.LeftToRight }
            )
        );

    private static Reference Load(string name, PauliSum? observable)
    {
        using var expected = JsonDocument.Parse(File.ReadAllText(Paths.Reference($"{name}.expected.json")));
        double[] Numbers(string field) =>
            expected.RootElement.TryGetProperty(field, out var numbers) ? [.. Flatten(numbers)] : [];
        return new(
            ProblemFile.Read(Paths.Reference($"{name}.json"), observable),
            Numbers("value")[0],
            Numbers("gradient"),
            Numbers("hessian"),
            Numbers("metric")
        );
    }

    private static IEnumerable<double> Flatten(JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray().SelectMany(Flatten) : [element.GetDouble()];
}
