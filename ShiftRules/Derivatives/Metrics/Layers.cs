using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Derivatives;

/// <summary>A parameter's generator within a layer.</summary>
internal readonly record struct Motion(int Parameter, PauliSum Generator);

/// <summary>Generators, one for each of some parameters, that all act after the first <paramref name="Position"/> gates.</summary>
internal sealed record Layer(int Position, ImmutableArray<Motion> Motions);

/// <summary>
/// Gathers generators into few layers. A generator can move through a gate that it commutes with, and through a
/// Clifford gate, which only changes its words. So layers are found however the gates were interleaved.
/// </summary>
internal sealed class Layers
{
    // Each gate as groups of commuting rotations exp(iθP), in time order.
    private readonly PauliTerm[][][] _rotations;
    private readonly BoundCircuit _circuit;

    private Layers(BoundCircuit circuit) =>
        (_circuit, _rotations) = (
            circuit,
            [
                .. circuit.Gates.Select(gate =>
                    gate.Kind == GateKind.Exp
                        ?
                        [
                            [.. gate.Exponent.Terms],
                        ]
                        : FixedGates.Exponents(gate.Kind, gate.Qubits)
                ),
            ]
        );

    /// <summary>Joins layers whose words commute once they are moved to one position. The result is in time order.</summary>
    public static List<Layer> Join(BoundCircuit circuit, List<Layer> layers)
    {
        var mover = new Layers(circuit);
        var open = layers
            .Select(layer => new Range(layer, mover.Farthest(layer, -1), mover.Farthest(layer, 1)))
            .OrderBy(range => range.Last)
            .ToList();
        var joined = new List<Layer>();
        while (open.Count > 0)
        {
            // The one that is stopped soonest takes along all that can reach it there.
            var (meeting, span, members, rest) = (open[0].Last, new WordSpan(), new List<Range>(), new List<Range>());
            foreach (var range in open)
            {
                var words =
                    range.First > meeting
                        ? null
                        : mover
                            .Move(range.Layer, meeting)
                            .SelectMany(motion => motion.Generator.Terms)
                            .Select(term => term.Word)
                            .ToList();
                if (words is not null && words.TrueForAll(word => span.Basis.All(word.Commutes)))
                {
                    members.Add(range);
                    words.ForEach(word => span.Add(word));
                }
                else
                {
                    rest.Add(range);
                }
            }

            // Near their own gates the words have passed the fewest Clifford gates, and stay short.
            var median = members.Select(range => range.Layer.Position).Order().ElementAt(members.Count / 2);
            var position = Math.Clamp(median, members.Max(range => range.First), meeting);
            joined.Add(
                new(
                    position,
                    [
                        .. from motion in members.SelectMany(range => mover.Move(range.Layer, position))
                        group (1.0, motion.Generator) by motion.Parameter into same
                        select new Motion(same.Key, PauliSum.Combine([.. same])) into sum
                        where !sum.Generator.Terms.IsEmpty
                        select sum,
                    ]
                )
            );
            open = rest;
        }

        return [.. joined.OrderBy(layer => layer.Position)];
    }

    /// <summary>The last position that a layer can reach, going forwards (1) or backwards (-1).</summary>
    private int Farthest(Layer layer, int way)
    {
        PauliTerm[] terms = [.. layer.Motions.SelectMany(motion => motion.Generator.Terms)];
        var position = layer.Position;
        while (position != (way > 0 ? _rotations.Length : 0) && TryPass(terms, position, way))
        {
            position += way;
        }

        return position;
    }

    private IEnumerable<Motion> Move(Layer layer, int target) =>
        layer.Motions.Select(motion =>
        {
            PauliTerm[] terms = [.. motion.Generator.Terms];
            for (
                var (position, way) = (layer.Position, Math.Sign(target - layer.Position));
                position != target;
                position += way
            )
            {
                TryPass(terms, position, way);
            }

            return motion with
            {
                Generator = PauliSum.Of(terms),
            };
        });

    /// <summary>Takes the terms from a position through the next gate U: to UQU† forwards, and to U†QU backwards.</summary>
    private bool TryPass(PauliTerm[] terms, int position, int way)
    {
        var gate = way > 0 ? position : position - 1;
        var groups = _rotations[gate];
        for (var i = 0; i < groups.Length; i++)
        {
            foreach (var (angle, axis) in groups[way > 0 ? i : groups.Length - 1 - i])
            {
                foreach (ref var term in terms.AsSpan())
                {
                    if (term.Word.Commutes(axis))
                    {
                        continue;
                    }

                    // exp(iθP) Q exp(-iθP) = cos 2θ Q + i sin 2θ PQ, which is one word only at a Clifford angle.
                    var (sin, cos) = Math.SinCos(2 * way * angle);
                    if (Math.Abs(sin * cos) > 1e-15 || !_circuit.Gates[gate].Exponent.IsCommuting)
                    {
                        return false;
                    }

                    var (product, power) = axis.Times(term.Word);
                    term =
                        Math.Abs(cos) > 0.5
                            ? new(Math.Sign(cos) * term.Coefficient, term.Word)
                            : new(Math.Sign(sin) * (power - 2) * term.Coefficient, product);
                }
            }
        }

        return true;
    }

    /// <summary>A layer, and the first and last position that it can take.</summary>
    private sealed record Range(Layer Layer, int First, int Last);
}
