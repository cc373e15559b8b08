using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Noise;

namespace ShiftRules.Simulation;

/// <summary>The chances that a measured bit is recorded wrongly, independently of every other bit.</summary>
public sealed record ReadoutError
{
    /// <summary>No simulator derives the stream of this number from a request's seed.</summary>
    private const long RandomStream = -2;

    /// <summary>The same chance for a 0 and for a 1.</summary>
    public ReadoutError(double chance)
    {
        ZeroToOne = Checked(chance);
        OneToZero = chance;
    }

    /// <summary>One chance for a 0 and another for a 1, each from 0 to 1.</summary>
    public ReadoutError(double zeroToOne, double oneToZero)
    {
        ZeroToOne = Checked(zeroToOne);
        OneToZero = Checked(oneToZero);
    }

    /// <summary>The chance that a 0 is recorded as 1.</summary>
    public double ZeroToOne { get; }

    /// <summary>The chance that a 1 is recorded as 0.</summary>
    public double OneToZero { get; }

    /// <summary>What is recorded of a batch's true counts. Each request's errors are drawn from its seed.</summary>
    internal Counts[] Record(
        IReadOnlyList<ShotRequest> batch,
        IReadOnlyList<Counts> measured,
        CancellationToken cancellationToken
    ) => [.. batch.Zip(measured, (request, counts) => Record(counts, request.Seed, cancellationToken))];

    private static double Checked(double chance) =>
        chance is >= 0 and <= 1
            ? chance
            : throw new InputException(Invariant($"found the readout error {chance}, expected a chance from 0 to 1"));

    /// <summary>
    /// For each bit in turn, a binomial share of each row's shots moves to the row with that bit flipped. So the time
    /// grows with the distinct outcomes, not with the shots.
    /// </summary>
    private Counts Record(Counts measured, ulong seed, CancellationToken cancellationToken)
    {
        var random = new SeededRandom(SeededRandom.Derive(seed, RandomStream));
        var table = new BitStringTable(measured.Bits);
        table.Add(measured);

        var moves = new List<(int Row, long Shots)>();
        for (var bit = 0; bit < measured.Bits; bit++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            moves.Clear();
            for (var row = 0; row < table.Rows; row++)
            {
                var chance = table.IsSet(row, bit) ? OneToZero : ZeroToOne;
                var misread = Binomial.Draw(random, table.CountOf(row), chance);
                if (misread > 0)
                {
                    moves.Add((row, misread));
                }
            }

            foreach (var (row, shots) in moves)
            {
                table.MoveToFlipped(row, bit, shots);
            }
        }

        return table.ToCounts();
    }
}
