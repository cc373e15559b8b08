using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;

namespace ShiftRules.Paper;

/// <summary>One count of evaluations: by the paper's formula, if it prints one, and from a real plan.</summary>
internal sealed record CountRow(string Quantity, string Method, long? Printed, long Planned);

/// <summary>One of the paper's tables, for circuits of a stated size.</summary>
internal sealed record CountTable(string Title, string Setting, ImmutableArray<CountRow> Rows);

/// <summary>The paper's three tables of evaluation counts. Each planned count comes from a plan that could run.</summary>
internal static class CostTables
{
    private const int Qubits = 3;

    /// <summary>Parameter k turns k qubits, so that it has P = k rotations and the frequencies 1, ..., k.</summary>
    private static readonly PauliSum[] Equidistant =
    [
        .. Enumerable
            .Range(1, Qubits)
            .Select(k => PauliSum.Combine([.. Enumerable.Range(0, k).Select(q => (0.5, PauliSum.Z(q)))])),
    ];

    /// <summary>The eigenvalues 0, 1 and a root give three frequencies with no common base.</summary>
    private static readonly PauliSum[] Arbitrary =
    [
        .. new[] { 2.0, 3, 7 }.Select(square =>
            (PauliSum.Projector(0) * PauliSum.Projector(1, one: false))
            + (Math.Sqrt(square) * (PauliSum.Projector(0, one: false) * PauliSum.Projector(1)))
        ),
    ];

    public static CountTable Derivatives() =>
        new(
            "Derivatives",
            "Three parameters, with P = R = (1, 2, 3) for the decomposition and for equidistant frequencies, and R = (3, 3, 3) for arbitrary ones. "
                + "k is the third and m the second.",
            [
                .. DerivativeRows("decomposition", Equidistant, [1, 2, 3])
                    .Concat(DerivativeRows("equidistant", Equidistant, [1, 2, 3]))
                    .Concat(DerivativeRows("arbitrary", Arbitrary, [3, 3, 3]))
                    .GroupBy(row => row.Quantity)
                    .SelectMany(same => same),
            ]
        );

    public static CountTable Metric() =>
        new(
            "Metric tensor",
            "The same circuits. The counts are circuits, since a Hadamard test reads each evaluation twice.",
            [
                .. new (string Name, MetricMethod Method, PauliSum[] Generators, long[] Printed)[]
                {
                    // For R = P = (1, 2, 3), with Q = P (P - 1) / 2 words in a generator's square; and for R = (3, 3, 3).
                    ("overlap, equidistant", MetricMethod.Overlap, Equidistant, EquidistantMetric([1, 2, 3])),
                    ("Hadamard, equidistant", MetricMethod.Hadamard, Equidistant, EquidistantMetric([1, 2, 3])),
                    ("overlap, arbitrary", MetricMethod.Overlap, Arbitrary, ArbitraryMetric([3, 3, 3])),
                    ("Hadamard, arbitrary", MetricMethod.Hadamard, Arbitrary, ArbitraryMetric([3, 3, 3])),
                    ("LCU", MetricMethod.Lcu, Equidistant, LcuMetric([1, 2, 3])),
                    ("covariance", MetricMethod.Covariance, Equidistant, [1]),
                }
                    .SelectMany(column =>
                    {
                        long Count(Range range) =>
                            ShiftRules
                                .Derivatives.Metric.Plan(Layers(column.Generators[range]), method: column.Method)
                                .Cost.Circuits;
                        (string Quantity, long Planned)[] planned =
                        [
                            ("F_kk", Count(2..)),
                            ("F_km", Count(1..) - Count(2..) - Count(1..2)),
                            ("F", Count(..)),
                        ];
                        return planned.Zip(column.Printed, (entry, printed) =>
                            new CountRow(entry.Quantity, column.Name, printed, entry.Planned)
                        );
                    })
                    .GroupBy(row => row.Quantity)
                    .SelectMany(same => same),
            ]
        );

    /// <summary>The regular graphs are bipartite, so that every bound of the table is attained and the plan must meet its count.</summary>
    public static CountTable Qaoa() =>
        new(
            "QAOA",
            "MaxCut on 10 vertices with 6 parameters. Each graph attains its bound on the maximum cut; the general one is Petersen's.",
            [
                .. new (string Name, Graph Graph, int Frequencies)[]
                {
                    ("general", SampleGraphs.Petersen, 12),
                    ("complete", Graph.Complete(10), 10 * 10 / 4),
                    ("4-regular", SampleGraphs.Circulant(10, 1, 3), 2 * 10 / 2),
                    ("3-regular", SampleGraphs.Circulant(10, 1, 5), 3 * 10 / 2),
                }.SelectMany(row =>
                {
                    var problem = QaoaFigure.ProblemOn(row.Graph);
                    (string Name, GradientMethod First, HessianMethod Second, QaoaCounts? Printed)[] methods =
                    [
                        (
                            "decomposition",
                            GradientMethod.Decomposition,
                            HessianMethod.Decomposition,
                            QaoaCounts.Decomposition(row.Graph, QaoaFigure.Layers)
                        ),
                        (
                            "general",
                            GradientMethod.General,
                            HessianMethod.General,
                            QaoaCounts.General(row.Frequencies, row.Graph.Vertices, QaoaFigure.Layers)
                        ),
                        ("auto", GradientMethod.Auto, HessianMethod.Auto, null),
                    ];
                    var gradients = methods.Select(method => new CountRow(
                        $"{row.Name}: gradient",
                        method.Name,
                        (long?)method.Printed?.Gradient,
                        Gradient.Plan(problem, method: method.First).Cost.Evaluations
                    ));
                    var hessians = methods.Select(method => new CountRow(
                        $"{row.Name}: gradient and Hessian",
                        method.Name,
                        (long?)method.Printed?.WithHessian,
                        Hessian
                            .Plan(problem, hessian: new() { Method = method.Second, WithGradient = true })
                            .Cost.Evaluations
                    ));
                    return gradients.Concat(hessians);
                }),
            ]
        );

    private static IEnumerable<CountRow> DerivativeRows(string column, PauliSum[] generators, long[] sizes)
    {
        var isSplit = column == "decomposition";
        var (n, sum, squares, k, m) = (sizes.Length, sizes.Sum(), sizes.Sum(size => size * size), sizes[2], sizes[1]);
        var (first, second) = isSplit
            ? (GradientMethod.Decomposition, HessianMethod.Decomposition)
            : (GradientMethod.General, HessianMethod.General);
        long First(Range range) => Gradient.Plan(Layers(generators[range]), method: first).Cost.Evaluations;
        long Second(Range range, bool diagonalOnly, bool withGradient = false) =>
            Hessian
                .Plan(
                    Layers(generators[range]),
                    hessian: new()
                    {
                        Method = second,
                        DiagonalOnly = diagonalOnly,
                        WithGradient = withGradient,
                    }
                )
                .Cost.Evaluations;
        CountRow Row(string quantity, long planned, long split, long equidistant, long arbitrary) =>
            new(
                quantity,
                column,
                isSplit ? split
                    : column == "equidistant" ? equidistant
                    : arbitrary,
                planned
            );
        var wholeArbitrary = (2 * ((sum * sum) - squares + (n * sum))) - (2 * n * (n - 1)) + 1;
        return
        [
            Row("value", Expectation.Plan(Layers(generators)).Cost.Evaluations, 1, 1, 1),
            Row("g_k", First(2..), 2 * k, 2 * k, 2 * k),
            Row("gradient", First(..), 2 * sum, 2 * sum, 2 * sum),
            Row("H_kk", Second(2.., true), (2 * k * k) - k + 1, 2 * k, (2 * k) + 1),
            Row("diagonal", Second(.., true), (2 * squares) - sum + 1, (2 * sum) - n + 1, (2 * sum) + 1),
            Row(
                "H_km, given the diagonal",
                Second(1.., false) - Second(1.., true),
                4 * k * m,
                (2 * (k + m)) - 1,
                (4 * k * m) + (2 * (k + m)) - 4
            ),
            Row(
                "Hessian",
                Second(.., false),
                (2 * sum * sum) - sum + 1,
                (2 * n * sum) - (((n * n) + n - 2) / 2),
                wholeArbitrary
            ),
            Row("g_k and H_kk", Second(2.., true, true), (2 * k * k) + 1, (2 * k) + 1, (2 * k) + 1),
            Row("gradient and diagonal", Second(.., true, true), (2 * squares) + 1, (2 * sum) + 1, (2 * sum) + 1),
            Row(
                "gradient and Hessian",
                Second(.., false, true),
                (2 * sum * sum) + 1,
                (2 * n * sum) - (((n * n) - n - 2) / 2),
                wholeArbitrary
            ),
        ];
    }

    private static long[] EquidistantMetric(long[] r) =>
        [(2 * r[2]) - 1, (2 * (r[2] + r[1])) - 1, (2 * r.Length * r.Sum()) - (r.Length * (r.Length + 1) / 2)];

    private static long[] ArbitraryMetric(long[] r) =>
        [
            2 * r[2],
            2 * ((2 * r[2] * r[1]) + r[2] + r[1] - 2),
            2 * ((r.Sum() * r.Sum()) - r.Sum(size => size * size) + (r.Length * (r.Sum() - r.Length + 1))),
        ];

    private static long[] LcuMetric(long[] p) =>
        [p[2] * (p[2] - 1) / 2, p[2] * p[1], ((p.Sum() * p.Sum()) - p.Sum()) / 2];

    /// <summary>A gate for each generator, between layers that commute with none of them.</summary>
    private static Problem Layers(PauliSum[] generators)
    {
        var qubits = Enumerable.Range(0, Qubits);
        Gate[] mixer =
        [
            .. qubits.Select(q => Gate.Named("rx", [q], 0.7 + q)),
            .. qubits.Select(q => Gate.Named("cx", [q, (q + 1) % Qubits])),
            .. qubits.Select(q => Gate.Named("ry", [q], 0.4 + q)),
        ];
        var gates = mixer.Concat(
            generators.SelectMany((generator, k) => mixer.Prepend(Gate.Exp((Angle.Parameter(k), generator))))
        );
        var circuit = new Circuit(Qubits, generators.Select((_, k) => Invariant($"x{k + 1}")), gates);
        return new(circuit, PauliSum.Z(0) * PauliSum.Z(1) * PauliSum.Z(2), [.. generators.Select((_, k) => 0.3 + k)]);
    }
}
