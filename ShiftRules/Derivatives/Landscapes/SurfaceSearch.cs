namespace ShiftRules.Derivatives;

/// <summary>
/// Finds the global minimum of sign × f on a surface's window, by branch and bound on g(x) = min over y. Each value of
/// g is found exactly, from the slice of the surface at that x. Here x and y are shifts from the surface's centre.
/// </summary>
internal sealed class SurfaceSearch
{
    /// <summary>
    /// The slices allowed on top of 64 for each wave in the window. Only a level valley uses them all.
    /// </summary>
    private const int SpareSlices = 400;

    private readonly Surface _surface;
    private readonly int _sign;

    /// <summary>A bound on |∂²f/∂x²|.</summary>
    private readonly double _curvatureBound;

    /// <summary>Values that differ by less are equal up to rounding.</summary>
    private readonly double _rounding;

    private readonly List<SliceMinimum> _slices = [];

    /// <summary>The intervals between neighbouring slices, by the lowest value that each could hold.</summary>
    private readonly PriorityQueue<(SliceMinimum Left, SliceMinimum Right), double> _intervals = new();

    private double _lowest = double.PositiveInfinity;

    private SurfaceSearch(Surface surface, int sign)
    {
        _surface = surface;
        _sign = sign;
        var amplitudes = surface.Coefficients.RowAbsoluteSums();
        _curvatureBound = amplitudes.Select((amplitude, i) => amplitude * surface.First.Basis.CurvatureBound(i)).Sum();
        _rounding = 1e-13 * amplitudes.Sum();
    }

    /// <summary>The point and value of the minimum for the sign 1, or of the maximum for the sign -1.</summary>
    public static (double X, double Y, double Value) Extremum(Surface surface, int sign)
    {
        var search = new SurfaceSearch(surface, sign);
        search.BranchAndBound();
        var best = search.NearestMinimum();
        return (surface.Centre.X + best.X, surface.Centre.Y + best.Y, sign * best.Value);
    }

    private void BranchAndBound()
    {
        var centre = SliceAt(0);
        AddInterval(SliceAt(-_surface.First.Window), centre);
        AddInterval(centre, SliceAt(_surface.First.Window));
        var mostSlices = SpareSlices + (64 * _surface.First.WavesInWindow);
        for (var slices = 0; slices < mostSlices; slices++)
        {
            var mayHoldLower = _intervals.TryDequeue(out var interval, out var bound) && bound < _lowest - _rounding;
            if (!mayHoldLower)
            {
                return;
            }

            var middle = SliceAt((interval.Left.X + interval.Right.X) / 2);
            AddInterval(interval.Left, middle);
            AddInterval(middle, interval.Right);
        }
    }

    /// <summary>The search has closed in on every equal minimum. This takes the nearest, and its best slice.</summary>
    private SliceMinimum NearestMinimum()
    {
        var nearest = _slices
            .Where(slice => slice.Value <= _lowest + (4 * _rounding))
            .MinBy(slice => double.Hypot(slice.X, slice.Y));
        return _slices
            .Where(slice => double.Hypot(slice.X - nearest.X, slice.Y - nearest.Y) < 1e-5 * _surface.First.Window)
            .MinBy(slice => slice.Value);
    }

    private SliceMinimum SliceAt(double x)
    {
        var coefficients = Array.ConvertAll(_surface.Slice(x), coefficient => _sign * coefficient);
        var (y, value) = _surface.Second.Basis.Minimum(coefficients, _surface.Second.Window);
        var slice = new SliceMinimum(x, y, value);
        _slices.Add(slice);
        _lowest = Math.Min(_lowest, value);
        return slice;
    }

    /// <summary>
    /// Like f at any fixed y, g dips at most h² max|∂²f/∂x²| / 8 below the lower of two samples h apart.
    /// </summary>
    private void AddInterval(SliceMinimum left, SliceMinimum right)
    {
        var largestDip = _curvatureBound * Math.Pow(right.X - left.X, 2) / 8;
        _intervals.Enqueue((left, right), Math.Min(left.Value, right.Value) - largestDip);
    }

    /// <summary>The lowest point of the slice at X: Value is g(X), and Y is where the slice takes it.</summary>
    private readonly record struct SliceMinimum(double X, double Y, double Value);
}
