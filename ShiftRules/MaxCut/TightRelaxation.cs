using System.Runtime.CompilerServices;
using ShiftRules.Optimizers;
using ShiftRules.Spectra;

namespace ShiftRules.MaxCut;

/// <summary>
/// The tighter semidefinite relaxation: Z is positive semidefinite with unit diagonal, indexed by 0 and the pairs of
/// vertices, and Z[ik, kj] = Z[0, ij]. Its dual shares each weight w_ij among those N - 1 equal entries. Whatever the
/// shares, they form a lifted graph that has every cut of the original, so its Goemans-Williamson certificate is a
/// bound. The shares are the multipliers of an augmented Lagrangian in a low-rank factor of Z.
/// </summary>
internal sealed class TightRelaxation
{
    /// <summary>The most vertices in a connected component.</summary>
    public const int MaxVertices = 30;

    private const int Rank = 48;

    /// <summary>The evaluations of the Lagrangian that a bound may take. A dual point counts as 20.</summary>
    private const int MostEvaluations = 10_000;

    private readonly Adjacency _graph;

    /// <summary>The weight of each edge, by the row of Z for its pair of vertices.</summary>
    private readonly Dictionary<int, double> _weights;

    /// <summary>The entries of Z that must be equal, in runs of N - 1, each with its share of the weight.</summary>
    private readonly (int From, int To, double Weight)[] _entries;

    /// <summary>How far each entry is from the mean of its run.</summary>
    private readonly double[] _residuals;

    /// <summary>The factor of Z, row by row.</summary>
    private readonly double[] _factor;

    /// <summary>The factor with its rows normalised. Z holds their products.</summary>
    private readonly double[] _unitRows;
    private double _penalty;

    private TightRelaxation(Adjacency graph)
    {
        _graph = graph;
        _weights = graph.Edges.ToDictionary(edge => Pair(edge.From, edge.To), edge => edge.Weight);

        // At first Z[0, ij], where k = i, has the whole weight.
        var n = graph.Vertices;
        _entries =
        [
            .. from i in Enumerable.Range(0, n)
            from j in Enumerable.Range(0, i)
            from k in Enumerable.Range(0, n)
            where k != j
            select (Pair(i, k), Pair(k, j), k == i ? _weights.GetValueOrDefault(Pair(i, j)) : 0),
        ];
        var random = new Random(1);
        _factor =
        [
            .. Enumerable.Range(0, Size * Rank).Select(_ => (random.NextDouble() - 0.5) * Math.Sqrt(12.0 / Rank)),
        ];
        _residuals = new double[_entries.Length];
        _unitRows = new double[_factor.Length];
        _penalty = 40 * graph.Mass / _entries.Length;
    }

    /// <summary>The order of Z.</summary>
    private int Size => Pair(_graph.Vertices, 0);

    private int RunLength => _graph.Vertices - 1;

    /// <summary>A certified bound on the maximum cut of a graph with edges.</summary>
    /// <param name="graph">At most <see cref="MaxVertices"/> vertices.</param>
    /// <param name="enough">Stops at a bound as low as this.</param>
    /// <param name="gap">Or once primal and dual are this close, as a fraction of Σ |w|.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static double Bound(Adjacency graph, double enough, double gap, CancellationToken cancellationToken) =>
        new TightRelaxation(graph).Solve(enough / graph.Scale, gap * graph.Mass, cancellationToken) * graph.Scale;

    /// <summary>The row of Z for a pair of vertices; row 0 for a vertex with itself.</summary>
    private static int Pair(int i, int j)
    {
        var high = Math.Max(i, j);
        return i == j ? 0 : 1 + (high * (high - 1) / 2) + Math.Min(i, j);
    }

    private static Span<double> Row(double[] matrix, int row) => matrix.AsSpan(row * Rank, Rank);

    private double Solve(double enough, double gap, CancellationToken cancellationToken)
    {
        DualPoint? best = null;
        var evaluations = 0;
        while (evaluations < MostEvaluations)
        {
            evaluations += 20 + ImproveFactorAndShares(cancellationToken);
            var lifted = new Adjacency(Size, _entries);
            var diagonal = DualDiagonal(lifted);
            var primal = DualPoint.Objective(lifted, diagonal);
            var dual = new DualPoint(lifted, diagonal);
            best = best is null || dual.Estimate < best.Estimate ? dual : best;

            // The penalty keeps the duality gap and the violation of the constraints in balance.
            var violation = Math.Sqrt(PortableVectors.Dot(_residuals, _residuals) / _residuals.Length) * _graph.Mass;
            _penalty *= dual.Estimate - primal > 2 * violation ? 0.9 : 1.1;
            if (best.Estimate <= enough || (best.Estimate - primal < gap && violation < gap))
            {
                break;
            }
        }

        return best!.Certify(cancellationToken) + ShareDrift() + (1e-12 * _graph.Mass);
    }

    /// <summary>
    /// One step of the method of multipliers: it lowers the Lagrangian, and adds penalty × residual to each share.
    /// Returns the evaluations that it took.
    /// </summary>
    private int ImproveFactorAndShares(CancellationToken cancellationToken)
    {
        var (_, used) = Lbfgs.Minimize(Lagrangian, _factor, evaluations: 100, reduction: 0.03, cancellationToken);

        // The last evaluation may have been a failed trial, so the rows and residuals are brought up to date.
        Lagrangian(_factor, new double[_factor.Length]);
        _unitRows.CopyTo(_factor, 0);
        for (var e = 0; e < _entries.Length; e++)
        {
            _entries[e].Weight += _penalty * _residuals[e];
        }

        return used;
    }

    /// <summary>y_a = -Σ w Z[a, b] over the neighbours b in the lifted graph.</summary>
    private double[] DualDiagonal(Adjacency lifted)
    {
        var diagonal = new double[Size];
        foreach (var (from, to, weight) in lifted.Edges)
        {
            var product = weight * PortableVectors.Dot(Row(_unitRows, from), Row(_unitRows, to));
            diagonal[from] -= product;
            diagonal[to] -= product;
        }

        return diagonal;
    }

    /// <summary>By how much, in all, rounding has moved the sum of each weight's shares from that weight.</summary>
    private double ShareDrift() =>
        _entries
            .Chunk(RunLength)
            .Select((shares, run) => Math.Abs(shares.Sum(share => share.Weight) - _weights.GetValueOrDefault(run + 1)))
            .Sum();

    /// <summary>Σ (share × Z + penalty × residual² / 2) over the entries. It also writes its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Lagrangian(double[] factor, double[] gradient)
    {
        factor.CopyTo(_unitRows, 0);
        for (var row = 0; row < Size; row++)
        {
            PortableVectors.Normalize(Row(_unitRows, row));
        }

        Array.Clear(gradient);
        var value = 0.0;
        Span<double> run = stackalloc double[RunLength];
        for (var first = 0; first < _entries.Length; first += run.Length)
        {
            var mean = 0.0;
            for (var i = 0; i < run.Length; i++)
            {
                var (from, to, _) = _entries[first + i];
                run[i] = PortableVectors.Dot(Row(_unitRows, from), Row(_unitRows, to));
                mean += run[i] / run.Length;
            }

            for (var i = 0; i < run.Length; i++)
            {
                var (from, to, share) = _entries[first + i];
                var residual = run[i] - mean;
                _residuals[first + i] = residual;
                value += share * run[i];
                value += _penalty * residual * residual / 2;
                var slope = share + (_penalty * residual);
                PortableVectors.Mix(1, Row(gradient, from), slope, Row(_unitRows, to));
                PortableVectors.Mix(1, Row(gradient, to), slope, Row(_unitRows, from));
            }
        }

        UndoNormalization(factor, gradient);
        return value;
    }

    /// <summary>
    /// Turns the gradient g in each unit row u = f / |f| into that in f, which is (g - (g·u) u) / |f|.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UndoNormalization(double[] factor, double[] gradient)
    {
        for (var row = 0; row < Size; row++)
        {
            var unit = Row(_unitRows, row);
            var slopes = Row(gradient, row);
            var inverseLength = 1 / PortableVectors.Dot(Row(factor, row), unit);
            PortableVectors.Mix(inverseLength, slopes, -inverseLength * PortableVectors.Dot(slopes, unit), unit);
        }
    }
}
