namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Applies operations to a canonical state, and compresses the bonds after each. Unitaries keep distances, so the
/// errors of the compressions at most add up.
/// </summary>
internal sealed class ChainEvolver
{
    private readonly SiteTensor[] _tensors;
    private readonly int _first;
    private readonly BondLimits _limits;

    /// <summary>The position of the centre in the stretch.</summary>
    private int _centre;
    private double _error;

    /// <param name="start">A stretch that has the state's centre, and all the sites of the operations.</param>
    /// <param name="centre">The centre's site.</param>
    /// <param name="limits">How large the state may become.</param>
    public ChainEvolver(ChainStretch start, int centre, BondLimits limits)
    {
        _tensors = [.. start.Tensors];
        _first = start.First;
        _centre = centre - start.First;
        _error = start.Error;
        _limits = limits;
    }

    /// <summary>
    /// Runs the operations. The error that is left to spend is spread evenly over the compressions to come.
    /// </summary>
    /// <param name="operations">In time order.</param>
    /// <param name="allowedError">The most that the state's error may be in the end.</param>
    public ChainEvolver Run(IReadOnlyList<ChainOperation> operations, double allowedError)
    {
        operations = FanOuts.Join(operations);
        var compressionsLeft = operations.Sum(operation => operation.Compressions);
        var watch = new BondWatch(_limits, Snapshot(), operations);
        foreach (var operation in operations)
        {
            var first = operation.First - _first;
            var last = operation.Last - _first;
            if (first == last)
            {
                // A unitary on one qubit keeps a tensor canonical.
                _tensors[first] = operation.Tensors[0].ApplyTo(_tensors[first]);
                continue;
            }

            var allowed = Math.Max(0, allowedError - _error) / compressionsLeft;
            compressionsLeft -= operation.Compressions;

            // The centre goes on in the direction that it came from, where the next operation is likely to be.
            var endsAtLast = _centre <= first && operation.Series is null;
            MoveCentre(Math.Clamp(_centre, first, last));
            var stretch = _tensors.AsSpan(first..(last + 1));
            if (operation.Series is null)
            {
                watch.Multiply(operation.Tensors, stretch);
                _error += Compression.Compress(stretch, allowed, endsAtLast, _limits.Cancellation);
                watch.Record(stretch);
            }
            else
            {
                _error += operation.Series.Apply(operation.Tensors, stretch, allowed, watch);
            }

            _centre = endsAtLast ? last : first;
        }

        return this;
    }

    /// <summary>The stretch as it is now.</summary>
    public ChainStretch Snapshot() => new(_first, [.. _tensors], _error);

    /// <summary>The stretch with its centre at this site.</summary>
    public ChainStretch CentredAt(int site)
    {
        MoveCentre(site - _first);
        return Snapshot();
    }

    private void MoveCentre(int target)
    {
        for (; _centre < target; _centre++)
        {
            Compression.MoveRight(_tensors, _centre);
        }

        for (; _centre > target; _centre--)
        {
            Compression.MoveLeft(_tensors, _centre);
        }
    }
}
