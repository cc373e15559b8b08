using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Amplitudes with neighbouring indices, one in each lane of a vector: their real parts, and then their imaginary
/// parts. A state vector is an array of cells, so the lowest bits of an amplitude's index are its lane.
/// </summary>
internal struct AmplitudeCell<T>
    where T : unmanaged, ILanes<T>
{
    public T Re;
    public T Im;

    /// <summary>Reorders the lanes as <see cref="ILanes{T}.Shuffle"/> does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shuffle(T order)
    {
        Re = T.Shuffle(Re, order);
        Im = T.Shuffle(Im, order);
    }
}
