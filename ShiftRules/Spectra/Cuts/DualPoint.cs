namespace ShiftRules.Spectra;

/// <summary>
/// A cut with signs s weighs Σw/2 - sᵀWs/4, so any y for which W + diag(y) is positive semidefinite bounds every cut by
/// Σw/2 + Σy/4. Any y at all becomes such a point once the smallest eigenvalue is subtracted from it.
/// </summary>
internal sealed class DualPoint
{
    private readonly Adjacency _graph;
    private readonly double[] _diagonal;
    private readonly double _lowest;

    public DualPoint(Adjacency graph, double[] diagonal)
    {
        (_graph, _diagonal) = (graph, diagonal);
        _lowest = Lanczos();
    }

    /// <summary>What <see cref="Certify"/> should give; not itself a bound.</summary>
    public double Estimate => Bound(-_lowest);

    /// <summary>The bound, proved by a dense Cholesky factorisation.</summary>
    public double Certify(CancellationToken cancellationToken) =>
        Bound(
            Certificate.Shift(_graph.Vertices, FillRow, -_lowest, 1e-13 * (1 + (_graph.Mass * 2)), cancellationToken)
        );

    /// <summary>The smallest eigenvalue of a tridiagonal matrix, by bisection on the signs of its pivots.</summary>
    private static double Lowest(List<double> diagonal, List<double> beside)
    {
        var high = diagonal.Min();
        var low = high - (2 * beside.Max());
        for (var round = 0; round < 56; round++)
        {
            var (middle, pivot) = ((low + high) / 2, 1.0);
            for (var i = 0; i < diagonal.Count && pivot > 0; i++)
            {
                pivot = diagonal[i] - middle - (beside[i] * beside[i] / pivot);
            }

            (low, high) = pivot > 0 ? (middle, high) : (low, middle);
        }

        return low;
    }

    private double Bound(double shift)
    {
        var rounding =
            _graph.Rounding + (_graph.Vertices * Adjacency.Epsilon * _diagonal.Sum(y => Math.Abs(y) + Math.Abs(shift)));
        return _graph.Scale * ((_graph.Total / 2) + ((_diagonal.Sum() + (_graph.Vertices * shift)) / 4) + rounding);
    }

    private void FillRow(int vertex, double[] row)
    {
        row[vertex] = _diagonal[vertex];
        foreach (var (other, weight) in _graph[vertex])
        {
            if (other < vertex)
            {
                row[other] = weight;
            }
        }
    }

    /// <summary>An estimate, from above, of the smallest eigenvalue of W + diag(y).</summary>
    private double Lanczos()
    {
        var random = new Random(1);
        var (current, previous) = (
            _diagonal.Select(_ => random.NextDouble() - 0.5).ToArray(),
            new double[_diagonal.Length]
        );
        PortableVectors.Normalize(current);
        List<double> diagonal = [],
            beside = [0];
        var (lowest, scale) = (double.PositiveInfinity, 1 + _diagonal.Max(Math.Abs));
        for (var check = 32; diagonal.Count < 64 + (4 * current.Length); )
        {
            for (var v = 0; v < current.Length; v++)
            {
                previous[v] = _graph.Times(v, current) + (_diagonal[v] * current[v]) - (beside[^1] * previous[v]);
            }

            diagonal.Add(PortableVectors.Dot(previous, current));
            PortableVectors.Mix(1, previous, -diagonal[^1], current);
            beside.Add(Math.Sqrt(PortableVectors.Dot(previous, previous)));
            if (beside[^1] < 1e-13 * scale)
            {
                break;
            }

            PortableVectors.Normalize(previous);
            (current, previous) = (previous, current);
            if (diagonal.Count == check)
            {
                (var before, lowest, check) = (lowest, Lowest(diagonal, beside), 2 * check);
                if (before - lowest < 1e-13 * scale)
                {
                    break;
                }
            }
        }

        return Lowest(diagonal, beside);
    }
}
