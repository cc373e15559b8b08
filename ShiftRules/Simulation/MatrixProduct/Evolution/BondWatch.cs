namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Follows one run's bonds, and refuses a state that outgrows its limits. To reach them would take hours, since the
/// work grows as the cube of the bonds. So after about a second it also refuses a state that is on course for them.
/// </summary>
internal sealed class BondWatch(BondLimits limits, ChainStretch start, IReadOnlyList<ChainOperation> operations)
{
    /// <summary>The work, in units of χ³, before which no forecast is made.</summary>
    private const double Patience = 3e8;

    /// <summary>Smaller bonds say too little about their growth.</summary>
    private const int LeastForecastBond = 48;

    private readonly double _compressions = operations.Sum(operation => operation.Compressions);

    /// <summary>Entry k is the number of compressions after which a bond first had the size k + 1 or more.</summary>
    private readonly List<double> _reachedAt = [.. Enumerable.Repeat(0.0, start.Tensors.Max(tensor => tensor.Right))];
    private double _entries = Entries(start.Tensors);
    private double _compressionsDone;
    private double _work;
    private double[]? _bounds;

    public CancellationToken Cancellation => limits.Cancellation;

    /// <summary>Multiplies a stretch by an operator, if the product fits. <see cref="Record"/> must follow.</summary>
    public void Multiply(OperatorTensor[] factors, Span<SiteTensor> tensors)
    {
        _entries -= Entries(tensors);
        var productEntries = 0.0;
        for (var k = 0; k < tensors.Length; k++)
        {
            var left = (double)factors[k].Left * tensors[k].Left;
            var right = (double)factors[k].Right * tensors[k].Right;
            productEntries += 2 * left * right;
            if (productEntries > Math.Min(4 * BondLimits.MostEntries, Array.MaxLength / 2))
            {
                throw Refusal(Invariant($"a gate needs bonds of {Math.Max(left, right):N0}"));
            }

            _work += left * right * Math.Max(left, right);
        }

        CheckCourse();
        for (var k = 0; k < tensors.Length; k++)
        {
            tensors[k] = factors[k].ApplyTo(tensors[k]);
        }
    }

    /// <summary>Takes note of a stretch that has been multiplied and compressed.</summary>
    public void Record(ReadOnlySpan<SiteTensor> tensors)
    {
        _entries += Entries(tensors);
        _compressionsDone += tensors.Length - 1;
        foreach (var tensor in tensors)
        {
            while (_reachedAt.Count < tensor.Right)
            {
                _reachedAt.Add(_compressionsDone);
            }
        }

        var bond = _reachedAt.Count;
        if (bond > limits.MostBond || _entries > BondLimits.MostEntries)
        {
            throw Refusal(Invariant($"it needs bonds of {bond:N0} or more"));
        }
    }

    private void CheckCourse()
    {
        var bond = _reachedAt.Count;
        if (_work > Patience && bond >= LeastForecastBond && IsOnCourseForLimits(bond))
        {
            var percent = Math.Ceiling(100 * _compressionsDone / _compressions);
            throw Refusal(
                Invariant($"its bonds have reached {bond:N0} after {percent} % of the gates and keep doubling")
            );
        }
    }

    private static double Entries(ReadOnlySpan<SiteTensor> tensors)
    {
        var entries = 0.0;
        foreach (var tensor in tensors)
        {
            entries += tensor.Entries.Length;
        }

        return entries;
    }

    /// <summary>
    /// Supposes that the largest bond goes on doubling as fast as it last did, as far as its bound allows.
    /// </summary>
    private bool IsOnCourseForLimits(int bond)
    {
        var lastDoubling = _reachedAt[bond - 1] - _reachedAt[(bond / 2) - 1];
        var doublingTime = Math.Max(1, Math.Max(lastDoubling, _compressionsDone - _reachedAt[bond - 1]));
        var forecast = bond * Math.Pow(2, Math.Floor((_compressions - _compressionsDone) / doublingTime));
        _bounds ??= BondBounds.Compressed(start, operations);
        var entries = 0.0;
        for (var k = 1; k < _bounds.Length; k++)
        {
            entries += 2 * Math.Min(forecast, _bounds[k - 1]) * Math.Min(forecast, _bounds[k]);
        }

        return Math.Min(forecast, _bounds.Max()) > limits.MostBond || entries > BondLimits.MostEntries;
    }

    private InputException Refusal(string cause)
    {
        var room = Math.Min(limits.MostBond, Math.Sqrt(BondLimits.MostEntries / 2 / start.Tensors.Length));
        return new(
            $"too much entanglement for a matrix product state: {cause}, "
                + Invariant($"and there is room for about {room:N0}. ")
                + "A larger PlanOptions.Tolerance allows smaller bonds, at a bounded bias, and so do fewer layers. "
                + "A dry run plans a circuit of any size, and another back end may run it"
        )
        {
            IsOutOfRoom = true,
        };
    }
}
