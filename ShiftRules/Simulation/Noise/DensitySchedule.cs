namespace ShiftRules.Simulation.Noise;

/// <summary>What happens to a density matrix that has <paramref name="Width"/> axes before it.</summary>
internal abstract record DensityStep(int Width)
{
    /// <summary>A qubit becomes the highest axis, in the state that its opening operations give it.</summary>
    public sealed record Join(int Width, List<NoisyOperation> Opening) : DensityStep(Width);

    /// <summary>A channel acts on the axes of its first and second qubit.</summary>
    public sealed record Act(int Width, PairChannel Channel, int FirstAxis, int SecondAxis) : DensityStep(Width);

    /// <summary>An axis is measured into a bit or, with no bit, traced out. Those above it move down.</summary>
    public sealed record Leave(int Width, int Axis, int? Bit) : DensityStep(Width);
}

/// <summary>
/// Orders a circuit's channels so that the density matrix has few qubits at a time. A qubit joins just before its first
/// channel and leaves right after its last. The qubit to finish next is the one that needs the fewest others to join.
/// So a shallow circuit on a line is crossed from one end to the other, whatever its width.
/// </summary>
internal sealed class DensitySchedule
{
    /// <summary>Each channel keeps a matrix of 2 KiB.</summary>
    private const int MostChannels = 200_000;

    private readonly NoisyCircuit _circuit;
    private readonly PairChannels _channels;
    private readonly List<DensityStep> _steps = [];
    private readonly bool[] _isScheduled;

    /// <summary>The qubit on each axis.</summary>
    private readonly List<int> _axes = [];

    /// <summary>The qubits that matter and have not left yet, ascending.</summary>
    private readonly List<int> _unfinished;

    /// <summary>For each qubit, how many of its sources have not joined yet.</summary>
    private readonly int[] _missingSources;

    private DensitySchedule(NoisyCircuit circuit)
    {
        _circuit = circuit;
        _channels = new(circuit);
        _isScheduled = new bool[_channels.Count];
        _unfinished = [.. Enumerable.Range(0, circuit.Qubits)];
        _unfinished.RemoveAll(qubit => _channels.Last[qubit] is null && BitOf(qubit) is null);
        _missingSources = new int[circuit.Qubits];
        foreach (var qubit in _unfinished)
        {
            for (var source = 0; source < circuit.Qubits; source++)
            {
                _missingSources[qubit] += _channels.Sources[qubit][source] ? 1 : 0;
            }
        }
    }

    /// <summary>The steps, or null if they need more than <see cref="Limits.DensityQubits"/> axes.</summary>
    public static List<DensityStep>? Of(NoisyCircuit circuit)
    {
        var schedule = new DensitySchedule(circuit);
        var fits = schedule._channels.Count <= MostChannels;
        while (fits && schedule._unfinished.Count > 0)
        {
            fits = schedule.TryFinish(schedule._unfinished.MinBy(qubit => schedule._missingSources[qubit]));
        }

        return fits ? schedule._steps : null;
    }

    private bool TryFinish(int qubit)
    {
        if (_channels.Last[qubit] is not { } last)
        {
            AxisOf(qubit);
            Leave(qubit);
            return _axes.Count < Limits.DensityQubits;
        }

        foreach (var channel in TakeUpTo(last))
        {
            var firstAxis = AxisOf(channel.First);
            var secondAxis = AxisOf(channel.Second);
            if (_axes.Count > Limits.DensityQubits)
            {
                return false;
            }

            _steps.Add(new DensityStep.Act(_axes.Count, channel, firstAxis, secondAxis));
            LeaveIfLast(channel.First, channel);
            LeaveIfLast(channel.Second, channel);
        }

        return true;
    }

    /// <summary>
    /// A channel and those that must come before it, in time order, but for any that were taken before.
    /// </summary>
    private List<PairChannel> TakeUpTo(PairChannel last)
    {
        List<PairChannel> taken = [last];
        _isScheduled[last.Number] = true;
        for (var k = 0; k < taken.Count; k++)
        {
            foreach (var previous in taken[k].Previous)
            {
                if (previous is not null && !_isScheduled[previous.Number])
                {
                    _isScheduled[previous.Number] = true;
                    taken.Add(previous);
                }
            }
        }

        taken.Sort((a, b) => a.Number - b.Number);
        return taken;
    }

    /// <summary>A qubit's axis. It joins if it has none yet.</summary>
    private int AxisOf(int qubit)
    {
        if (!_axes.Contains(qubit))
        {
            _steps.Add(new DensityStep.Join(_axes.Count, _channels.Openings[qubit]));
            _axes.Add(qubit);
            foreach (var other in _unfinished)
            {
                _missingSources[other] -= _channels.Sources[other][qubit] ? 1 : 0;
            }
        }

        return _axes.IndexOf(qubit);
    }

    private void LeaveIfLast(int qubit, PairChannel channel)
    {
        if (_channels.Last[qubit] == channel)
        {
            Leave(qubit);
        }
    }

    private void Leave(int qubit)
    {
        _steps.Add(new DensityStep.Leave(_axes.Count, _axes.IndexOf(qubit), BitOf(qubit)));
        _axes.Remove(qubit);
        _unfinished.Remove(qubit);
    }

    private int? BitOf(int qubit)
    {
        var bit = _circuit.Read.BinarySearch(qubit);
        return bit >= 0 ? bit : null;
    }
}
