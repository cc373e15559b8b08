namespace ShiftRules.Spectra;

/// <summary>
/// For the weight matrix A, a cut with signs s weighs Σw/2 - sᵀAs/4. So any y for which A + diag(y) is positive
/// semidefinite bounds every cut by Σw/2 + Σy/4. Any y at all becomes such a point once the smallest eigenvalue is
/// subtracted from it.
/// </summary>
internal sealed class DualPoint
{
    private readonly Adjacency _graph;
    private readonly double[] _diagonal;
    private readonly double _lowestEigenvalue;

    public DualPoint(Adjacency graph, double[] diagonal)
    {
        _graph = graph;
        _diagonal = diagonal;
        _lowestEigenvalue = Lanczos();
    }

    /// <summary>What <see cref="Certify"/> should give; not itself a bound.</summary>
    public double Estimate => Bound(-_lowestEigenvalue);

    /// <summary>The bound, proved by a dense Cholesky factorisation.</summary>
    public double Certify(CancellationToken cancellationToken)
    {
        var margin = 1e-13 * (1 + (_graph.Mass * 2));
        return Bound(Certificate.Shift(_graph.Vertices, FillRow, -_lowestEigenvalue, margin, cancellationToken));
    }

    /// <summary>Σw/2 + Σy/4 in the graph's own units. It bounds the cuts only if y is a dual point.</summary>
    public static double Objective(Adjacency graph, double[] diagonal) =>
        graph.Scale * ((graph.Total / 2) + (diagonal.Sum() / 4));

    /// <summary>
    /// The smallest eigenvalue of a tridiagonal matrix, by bisection. A number is below it if the matrix less that
    /// number has only positive pivots.
    /// </summary>
    private static double LowestEigenvalue(List<double> diagonal, List<double> offDiagonal)
    {
        var high = diagonal.Min();
        var low = high - (2 * offDiagonal.Max());
        for (var halving = 0; halving < 56; halving++)
        {
            var middle = (low + high) / 2;
            var pivot = 1.0;
            for (var i = 0; i < diagonal.Count && pivot > 0; i++)
            {
                pivot = diagonal[i] - middle - (offDiagonal[i] * offDiagonal[i] / pivot);
            }

            if (pivot > 0)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>The bound of the point y + shift, with the rounding of its sums added.</summary>
    private double Bound(double shift)
    {
        var size = _diagonal.Sum(y => Math.Abs(y) + Math.Abs(shift));
        var rounding = _graph.Rounding + (_graph.Vertices * Adjacency.Epsilon * size);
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

    /// <summary>An estimate, from above, of the smallest eigenvalue of A + diag(y).</summary>
    private double Lanczos()
    {
        var random = new Random(1);
        var current = _diagonal.Select(_ => random.NextDouble() - 0.5).ToArray();
        var previous = new double[_diagonal.Length];
        PortableVectors.Normalize(current);

        // In the basis of the Lanczos vectors, the matrix M is tridiagonal with these entries.
        List<double> alphas = [];
        List<double> betas = [0];
        var tolerance = 1e-13 * (1 + _diagonal.Max(Math.Abs));
        var lastEstimate = double.PositiveInfinity;
        var nextCheck = 32;
        while (alphas.Count < 64 + (4 * current.Length))
        {
            // β' × next = M current - α current - β previous. It overwrites the previous vector.
            var next = previous;
            for (var v = 0; v < current.Length; v++)
            {
                next[v] = _graph.Times(v, current) + (_diagonal[v] * current[v]) - (betas[^1] * previous[v]);
            }

            alphas.Add(PortableVectors.Dot(next, current));
            PortableVectors.Mix(1, next, -alphas[^1], current);
            betas.Add(Math.Sqrt(PortableVectors.Dot(next, next)));
            if (betas[^1] < tolerance)
            {
                break;
            }

            PortableVectors.Normalize(next);
            previous = current;
            current = next;
            if (alphas.Count == nextCheck)
            {
                var estimate = LowestEigenvalue(alphas, betas);
                if (lastEstimate - estimate < tolerance)
                {
                    break;
                }

                lastEstimate = estimate;
                nextCheck *= 2;
            }
        }

        return LowestEigenvalue(alphas, betas);
    }
}
