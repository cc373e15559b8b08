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

    private readonly Adjacency _graph;

    /// <summary>The entries of Z that must be equal, in runs of N - 1, each with its share of the weight.</summary>
    private readonly (int From, int To, double Weight)[] _entries;
    private readonly double[] _residuals;
    private readonly double[] _factor;
    private readonly double[] _units;
    private double _penalty;

    private TightRelaxation(Adjacency graph)
    {
        _graph = graph;
        var n = graph.Vertices;
        var weights = graph.Edges.ToDictionary(edge => Pair(edge.From, edge.To), edge => edge.Weight);
        _entries =
        [
            .. from i in Enumerable.Range(0, n)
            from j in Enumerable.Range(0, i)
            from k in Enumerable.Range(0, n)
            where k != j
            select (Pair(i, k), Pair(k, j), k == i ? weights.GetValueOrDefault(Pair(i, j)) : 0),
        ];
        var random = new Random(1);
        _factor =
        [
            .. Enumerable.Range(0, Size * Rank).Select(_ => (random.NextDouble() - 0.5) * Math.Sqrt(12.0 / Rank)),
        ];
        (_residuals, _units) = (new double[_entries.Length], new double[_factor.Length]);
        _penalty = 40 * graph.Mass / _entries.Length;
    }

    private int Size => Pair(_graph.Vertices, 0);

    /// <summary>A certified bound on the maximum cut of a graph with edges.</summary>
    /// <param name="graph">At most <see cref="MaxVertices"/> vertices.</param>
    /// <param name="enough">Stops at a bound as low as this.</param>
    /// <param name="gap">Or once primal and dual are this close, as a fraction of Σ |w|.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static double Bound(Adjacency graph, double enough, double gap, CancellationToken cancellationToken) =>
        new TightRelaxation(graph).Solve(enough / graph.Scale, gap * graph.Mass, cancellationToken) * graph.Scale;

    /// <summary>The row of Z for a pair of vertices; row 0 for a vertex with itself.</summary>
    private static int Pair(int i, int j) =>
        i == j ? 0
        : i < j ? Pair(j, i)
        : 1 + (i * (i - 1) / 2) + j;

    private static Span<double> Row(double[] matrix, int row) => matrix.AsSpan(row * Rank, Rank);

    private double Solve(double enough, double gap, CancellationToken cancellationToken)
    {
        DualPoint? best = null;
        var run = _graph.Vertices - 1;
        for (var budget = 10_000; budget > 0; )
        {
            budget -= 20 + Lbfgs.Minimize(Lagrangian, _factor, 100, 0.03, cancellationToken).Evaluations;
            Lagrangian(_factor, new double[_factor.Length]);
            _units.CopyTo(_factor, 0);
            for (var e = 0; e < _entries.Length; e++)
            {
                _entries[e].Weight += _penalty * _residuals[e];
            }

            var lifted = new Adjacency(Size, _entries);
            var diagonal = new double[Size];
            foreach (var (from, to, weight) in lifted.Edges)
            {
                var product = weight * PortableVectors.Dot(Row(_units, from), Row(_units, to));
                (diagonal[from], diagonal[to]) = (diagonal[from] - product, diagonal[to] - product);
            }

            var (primal, dual) = (
                lifted.Scale * ((lifted.Total / 2) + (diagonal.Sum() / 4)),
                new DualPoint(lifted, diagonal)
            );
            best = best is null || dual.Estimate < best.Estimate ? dual : best;
            var violation = Math.Sqrt(PortableVectors.Dot(_residuals, _residuals) / _residuals.Length);

            // The penalty keeps the duality gap and the violation of the constraints in balance.
            _penalty *= dual.Estimate - primal > 2 * violation * _graph.Mass ? 0.9 : 1.1;
            if (best.Estimate <= enough || (best.Estimate - primal < gap && violation * _graph.Mass < gap))
            {
                break;
            }
        }

        // The shares of a weight add up to it only within rounding.
        var weights = _graph.Edges.ToDictionary(edge => Pair(edge.From, edge.To), edge => edge.Weight);
        var drift = _entries
            .Chunk(run)
            .Select((shares, c) => Math.Abs(shares.Sum(share => share.Weight) - weights.GetValueOrDefault(c + 1)))
            .Sum();
        return best!.Certify(cancellationToken) + drift + (1e-12 * _graph.Mass);
    }

    /// <summary>Σ (share × Z + penalty × residual² / 2) over the entries, where Z holds the products of the factor's normalised rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Lagrangian(double[] factor, double[] gradient)
    {
        factor.CopyTo(_units, 0);
        for (var row = 0; row < Size; row++)
        {
            PortableVectors.Normalize(Row(_units, row));
        }

        Array.Clear(gradient);
        var (value, run) = (0.0, _graph.Vertices - 1);
        for (var first = 0; first < _entries.Length; first += run)
        {
            var mean = 0.0;
            for (var e = first; e < first + run; e++)
            {
                mean +=
                    (_residuals[e] = PortableVectors.Dot(Row(_units, _entries[e].From), Row(_units, _entries[e].To)))
                    / run;
            }

            for (var e = first; e < first + run; e++)
            {
                var (from, to, share) = _entries[e];
                value += share * _residuals[e];
                var residual = _residuals[e] -= mean;
                value += _penalty * residual * residual / 2;
                PortableVectors.Mix(1, Row(gradient, from), share + (_penalty * residual), Row(_units, to));
                PortableVectors.Mix(1, Row(gradient, to), share + (_penalty * residual), Row(_units, from));
            }
        }

        for (var row = 0; row < Size; row++)
        {
            var inverse = 1 / PortableVectors.Dot(Row(factor, row), Row(_units, row));
            PortableVectors.Mix(
                inverse,
                Row(gradient, row),
                -inverse * PortableVectors.Dot(Row(gradient, row), Row(_units, row)),
                Row(_units, row)
            );
        }

        return value;
    }
}
