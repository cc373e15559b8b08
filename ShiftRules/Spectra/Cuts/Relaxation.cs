using System.Runtime.CompilerServices;

namespace ShiftRules.Spectra;

/// <summary>
/// The Goemans-Williamson relaxation: a unit vector for each vertex, maximising Σ w (1 - u·v) / 2. Each vector in turn
/// moves against the weighted sum of its neighbours, and the lengths of those sums converge to the optimal dual point.
/// </summary>
internal sealed class Relaxation
{
    /// <summary>
    /// Over-relaxation: how far past its best position a vector moves. It saves most of the iterations.
    /// </summary>
    private const double Momentum = 0.8;

    private const int MostIterationsAtOnce = 20_000;

    private readonly Adjacency _graph;
    private readonly double[][] _vectors;

    public Relaxation(Adjacency graph)
    {
        // Some optimum has rank below √(2n); in practice a far lower rank reaches it.
        var rank = Math.Min(4 * (((int)Math.Sqrt(2.0 * graph.Vertices) / 4) + 1), 48);
        var random = new Random(1);
        _graph = graph;
        _vectors =
        [
            .. Enumerable
                .Range(0, graph.Vertices)
                .Select(_ => Enumerable.Range(0, rank).Select(_ => random.NextDouble() - 0.5).ToArray()),
        ];
        Array.ForEach(_vectors, vector => PortableVectors.Normalize(vector));
    }

    public IReadOnlyList<double[]> Vectors => _vectors;

    /// <summary>Improves the vectors and returns the best dual point seen.</summary>
    /// <param name="gap">Stops once primal and dual are this close, as a fraction of Σ |w|.</param>
    /// <param name="work">Or after about this many multiplications; never a time, so that the result repeats.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public DualPoint Solve(double gap, double work, CancellationToken cancellationToken)
    {
        DualPoint? best = null;
        var iterations = 24;
        while (true)
        {
            work = Improve(iterations, work, cancellationToken);

            // With y = -(the sum of its neighbours)·(its vector) for each vertex, the objective is the primal one.
            var sum = new double[_vectors[0].Length];
            var diagonal = _vectors.Select((vector, v) => -PortableVectors.Dot(NeighbourSum(v, sum), vector)).ToArray();
            var primal = DualPoint.Objective(_graph, diagonal);
            var dual = new DualPoint(_graph, diagonal);
            best = best is null || dual.Estimate < best.Estimate ? dual : best;
            var isCloseEnough = best.Estimate - primal <= gap * _graph.Scale * _graph.Mass;
            if (isCloseEnough || work <= 0 || iterations > MostIterationsAtOnce)
            {
                return best;
            }

            iterations += iterations / 2;
        }
    }

    /// <summary>
    /// Moves every vector <paramref name="iterations"/> times, or until <paramref name="work"/> runs out, and returns
    /// the work left.
    /// </summary>
    public double Improve(int iterations, double work, CancellationToken cancellationToken)
    {
        var workOfOne = 2.0 * (_graph.Edges.Length + (4 * _graph.Vertices)) * (_vectors[0].Length + 8);
        for (var i = 0; i < iterations && work > 0; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            MoveEachVector();
            work -= workOfOne;
        }

        return work;
    }

    private void MoveEachVector()
    {
        var sum = new double[_vectors[0].Length];
        for (var v = 0; v < _vectors.Length; v++)
        {
            var length = Math.Sqrt(PortableVectors.Dot(NeighbourSum(v, sum), sum));
            if (length > 1e-150)
            {
                // The best vector is b = -sum / |sum|, and the new one is b + momentum × (b - old).
                PortableVectors.Mix(-Momentum, _vectors[v], -(1 + Momentum) / length, sum);
                PortableVectors.Normalize(_vectors[v]);
            }
        }
    }

    /// <summary>Writes Σ w u over a vertex's neighbours into <paramref name="sum"/>, and returns that array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] NeighbourSum(int vertex, double[] sum)
    {
        Array.Clear(sum);
        foreach (var (other, weight) in _graph[vertex])
        {
            PortableVectors.Mix(1, sum, weight, _vectors[other]);
        }

        return sum;
    }
}
