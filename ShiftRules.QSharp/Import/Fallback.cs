using System.Globalization;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;

namespace ShiftRules.QSharp;

/// <summary>
/// Imports a valid operation that the QDK will not compile for unknown parameters. Each way of doing so only proposes
/// a trace, which must then match what the QDK makes of the user's own text at several points.
/// </summary>
internal sealed partial class Fallback(UserOperation operation, int parameters)
{
    /// <summary>A long step makes a slope exact, since the offset's rounding shrinks with it.</summary>
    private const double Step = 1 << 20;

    /// <summary>Probing parameter by parameter costs a compilation of the whole operation for each.</summary>
    private const int MostParametersToProbe = 500;

    /// <summary>The trace, and a note that says how it was found.</summary>
    /// <exception cref="QdkException">The operation does not compile for known parameters either.</exception>
    public (Trace Trace, string Note) Import(IReadOnlyList<double>? at)
    {
        var (points, known) = Samples(at);
        if (!known.TrueForAll(known[0].HasShapeOf))
        {
            throw new BranchException(onMeasurement: false);
        }

        const string Probed = "its angles were found by compiling it at fixed values";
        (Func<Trace?> Propose, string How)[] ways =
        [
            (Rewritten, "a copy with its loops, powers and facts rewritten was compiled"),
            (() => ProbedTogether(known[0]), Probed),
            (() => ProbedInTurn(known[0]), Probed),
        ];
        foreach (var (propose, how) in ways)
        {
            if (propose() is { } trace && known.Zip(points).All(pair => trace.Matches(pair.First, pair.Second)))
            {
                return (
                    trace,
                    $"The Q# compiler cannot compile {operation.Name} symbolically, so the fallback was used: "
                        + Invariant($"{how}, and the result verified at {points.Length} points.")
                );
            }
        }

        throw new InputException(
            operation.Place,
            $"the Q# compiler cannot compile {operation.Name} symbolically, "
                + "and the fallback found no angles that match it: they branch on a parameter, or are not linear. "
                + "Keep parameters out of tuples and structs (loop over indices, as in theta[i]), and write products for powers"
        );
    }

    [GeneratedRegex("unknown intrinsic `Power([0-9]+)`")]
    private static partial Regex KnownOperands();

    /// <summary>The number of the power that the compiler tried to work out, if that is what the error says.</summary>
    private static int? KnownPower(QdkException error) =>
        KnownOperands().Match(error.Message) is { Success: true } match
            ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : null;

    private (ImmutableArray<double>[] Points, List<Trace> Known) Samples(IReadOnlyList<double>? at)
    {
        var sets = CheckPoints.Sets(parameters, at);
        for (var i = 0; ; i++)
        {
            try
            {
                return (sets[i], At(sets[i]));
            }
            catch (Exception error)
                when (i + 1 < sets.Count && error is InputException or QdkException { Fault: QdkFault.Errors })
            {
                // A point is outside the operation's domain, or the operation is faulty at all of them.
            }
        }
    }

    private List<Trace> At(IEnumerable<ImmutableArray<double>> points) =>
        QirReader.Read(operation.Compile(points.Select(point => KernelSource.Array(point, KernelSource.Number))));

    private Trace? Rewritten()
    {
        var nodes = operation.Parse(operation.Program);
        var program = Rewrites.LoopsAndFacts(operation.Program, nodes);
        var powers = Rewrites.Powers(nodes).Count == 0 ? [] : Rewrites.Powers(operation.Parse(program));
        while (true)
        {
            try
            {
                return QirReader.Read(
                    operation.Compile(
                        Rewrites.CallPowers(program, powers),
                        [UserOperation.Unknowns(parameters)],
                        powers.Count
                    )
                )[0];
            }
            catch (QdkException error) when (KnownPower(error) is { } k && k < powers.Count)
            {
                // The compiler tried to work this power out, so no parameter is in it, and it stays as it was.
                powers.RemoveAt(k);
            }
            catch (QdkException error) when (error.Fault is QdkFault.Errors or QdkFault.Panic)
            {
                return null;
            }
        }
    }

    /// <summary>If each angle is linear in one parameter, then moving all by 1 gives its slope, and moving the k-th by k tells which.</summary>
    private Trace? ProbedTogether(Trace shape) =>
        Probe(shape, [_ => Step, k => k * Step], rises =>
            rises[0] != 0 && Math.Round(rises[1] / rises[0]) is >= 0 and var k && k < parameters
                ? [((int)k, rises[0] / Step)]
                : []
        );

    private Trace? ProbedInTurn(Trace shape) =>
        parameters > MostParametersToProbe
            ? null
            : Probe(
                shape,
                [.. Enumerable.Range(0, parameters).Select(Func<int, double> (moved) => k => k == moved ? Step : 0)],
                rises => rises.Select((rise, k) => (k, rise / Step))
            );

    /// <summary>Linear angles, from how much each rises between zero and the points that <paramref name="moves"/> give.</summary>
    private Trace? Probe(
        Trace shape,
        Func<int, double>[] moves,
        Func<double[], IEnumerable<(int Parameter, double Slope)>> slopes
    )
    {
        List<Trace> traces;
        try
        {
            traces = At(
                moves.Prepend(_ => 0).Select(move => Enumerable.Range(0, parameters).Select(move).ToImmutableArray())
            );
        }
        catch (Exception error) when (error is InputException or QdkException { Fault: QdkFault.Errors })
        {
            return null;
        }

        Angle Line(int i, double offset) =>
            slopes([.. traces.Skip(1).Select(trace => trace.Instructions[i].Angle!.Offset - offset)])
                .Where(entry => entry.Slope != 0)
                .Aggregate((Angle)offset, (sum, entry) => sum + (entry.Slope * Angle.Parameter(entry.Parameter)));

        Instruction Fitted(Instruction atZero, int i) =>
            atZero.Angle is { } angle ? atZero with { Angle = Line(i, angle.Offset) } : atZero;

        return traces.TrueForAll(shape.HasShapeOf)
            ? shape with
            {
                Instructions = [.. traces[0].Instructions.Select(Fitted)],
            }
            : throw new BranchException(onMeasurement: false);
    }
}
