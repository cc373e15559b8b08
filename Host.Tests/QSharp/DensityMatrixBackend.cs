using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

/// <summary>
/// The noise model of docs/noise.md on dense density matrices. Its counts are the exact chances, rounded.
/// </summary>
internal sealed class DensityMatrixBackend(PauliNoise noise) : IBackend
{
    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => Task.FromResult<IReadOnlyList<Counts>>([.. batch.Select(RoundedCounts)]);

    /// <summary>The chance of each bit string.</summary>
    public Dictionary<string, double> Chances(ShotRequest request)
    {
        var shot = request.UnrollForNoise(default);
        var start = Matrix(1 << request.Qubits, (row, column) => row == 0 && column == 0 ? 1 : 0);
        var prepared = shot.Before.Aggregate(start, ApplyNoisily);
        (string Bit, Complex[][] State)[] branches = shot.Probed is { } probed
            ? [("0", Probe(prepared, probed, 0)), ("1", Probe(prepared, probed, 1))]
            : [("", prepared)];

        var chances = new Dictionary<string, double>();
        foreach (var (probedBit, state) in branches)
        {
            var final = shot.Read.Aggregate(shot.After.Aggregate(state, ApplyNoisily), Strike);
            for (var k = 0; k < final.Length; k++)
            {
                var bits = string.Concat(shot.Read.Select(qubit => (k >> qubit) & 1)) + probedBit;
                chances[bits] = chances.GetValueOrDefault(bits) + Math.Max(0, final[k][k].Real);
            }
        }

        return chances;
    }

    private static Complex[][] Matrix(int size, Func<int, int, Complex> entry) =>
        [
            .. Enumerable
                .Range(0, size)
                .Select(row => Enumerable.Range(0, size).Select(column => entry(row, column)).ToArray()),
        ];

    /// <summary>UρU† = U(Uρ)†, where U acts on each inner array.</summary>
    private static Complex[][] Apply(Complex[][] state, NativeGate native)
    {
        var gate = Gate.Named(native.Name, native.Qubits, native.IsRotation ? native.Angle : (Angle?)null).Bind([]);
        var half = Array.ConvertAll(state, vector => Oracle.Apply(vector, gate));
        var adjoint = Matrix(state.Length, (row, column) => Complex.Conjugate(half[column][row]));
        return Array.ConvertAll(adjoint, vector => Oracle.Apply(vector, gate));
    }

    private Counts RoundedCounts(ShotRequest request) =>
        new(Chances(request).ToDictionary(entry => entry.Key, entry => (long)Math.Round(entry.Value * request.Shots)));

    private Complex[][] ApplyNoisily(Complex[][] state, NativeGate gate)
    {
        var applied = gate.Name == NativeGate.Idle ? state : Apply(state, gate);
        return gate.IsQuiet ? applied : gate.Qubits.Aggregate(applied, Strike);
    }

    /// <summary>(1 - px - py - pz) ρ + px XρX + py YρY + pz ZρZ.</summary>
    private Complex[][] Strike(Complex[][] state, int qubit)
    {
        var bit = 1 << qubit;
        var none = 1 - noise.X - noise.Y - noise.Z;
        return Matrix(state.Length, (row, column) =>
        {
            var sign = ((row ^ column) & bit) == 0 ? 1 : -1;
            var kept = (none + (sign * noise.Z)) * state[row][column];
            return kept + ((noise.X + (sign * noise.Y)) * state[row ^ bit][column ^ bit]);
        });
    }

    /// <summary>The state after a probe gave this result, with the result's chance as its trace.</summary>
    private Complex[][] Probe(Complex[][] state, int qubit, int result)
    {
        var struck = Strike(state, qubit);
        var read = result << qubit;
        var reset = Matrix(state.Length, (row, column) =>
            ((row | column) & (1 << qubit)) == 0 ? struck[row | read][column | read] : 0
        );
        return result == 1 ? ApplyNoisily(reset, new("x", [qubit])) : reset;
    }
}
