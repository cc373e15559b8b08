using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Derivatives;

/// <summary>A parameter's generator within a layer.</summary>
internal readonly record struct ParameterGenerator(int Parameter, PauliSum Generator);

/// <summary>
/// Generators, one for each of some parameters, that all act after the first <paramref name="Position"/> gates.
/// </summary>
internal sealed record GeneratorLayer(int Position, ImmutableArray<ParameterGenerator> Generators);

/// <summary>
/// Gathers generators into few layers. A generator can move through a gate that it commutes with, and through a
/// Clifford gate, which only changes its words. So layers are found however the gates were interleaved.
/// </summary>
internal sealed class LayerJoiner
{
    private const int Forwards = 1;
    private const int Backwards = -1;

    private readonly BoundCircuit _circuit;

    // For each gate, the exponents H of its factors exp(iH), in time order.
    private readonly PauliTerm[][][] _exponents;

    private LayerJoiner(BoundCircuit circuit)
    {
        _circuit = circuit;
        _exponents = [.. circuit.Gates.Select(ExponentsOf)];
    }

    /// <summary>
    /// Joins layers whose words commute once they are moved to one position. The result is in time order.
    /// </summary>
    public static List<GeneratorLayer> Join(BoundCircuit circuit, List<GeneratorLayer> layers)
    {
        var joiner = new LayerJoiner(circuit);
        var waiting = layers
            .Select(layer => new MovableLayer(
                layer,
                joiner.Farthest(layer, Backwards),
                joiner.Farthest(layer, Forwards)
            ))
            .OrderBy(movable => movable.Last)
            .ToList();
        var joined = new List<GeneratorLayer>();
        while (waiting.Count > 0)
        {
            // The one that is stopped soonest takes along all that can meet it there.
            var (members, rest) = joiner.Gather(waiting, meeting: waiting[0].Last);
            joined.Add(joiner.Merge(members));
            waiting = rest;
        }

        return [.. joined.OrderBy(layer => layer.Position)];
    }

    private static PauliTerm[][] ExponentsOf(BoundGate gate) =>
        gate.Kind == GateKind.Exp ? [gate.Exponent.Terms.ToArray()] : FixedGates.Exponents(gate.Kind, gate.Qubits);

    /// <summary>
    /// Takes, in order, each layer that can reach a position and commutes there with those taken before.
    /// </summary>
    private (List<MovableLayer> Members, List<MovableLayer> Others) Gather(List<MovableLayer> layers, int meeting)
    {
        var span = new WordSpan();
        var members = new List<MovableLayer>();
        var others = new List<MovableLayer>();
        foreach (var movable in layers)
        {
            var words = movable.First <= meeting ? WordsAt(movable.Layer, meeting) : null;
            if (words is not null && words.TrueForAll(word => span.Basis.All(word.Commutes)))
            {
                members.Add(movable);
                words.ForEach(word => span.Add(word));
            }
            else
            {
                others.Add(movable);
            }
        }

        return (members, others);
    }

    /// <summary>One layer with the generators of all the members, added up by parameter.</summary>
    private GeneratorLayer Merge(List<MovableLayer> members)
    {
        // Near their own gates the words have passed the fewest Clifford gates, and stay short.
        var median = members.Select(member => member.Layer.Position).Order().ElementAt(members.Count / 2);
        var position = Math.Clamp(median, members.Max(member => member.First), members.Min(member => member.Last));
        var generators = members
            .SelectMany(member => Moved(member.Layer, position))
            .GroupBy(own => own.Parameter, own => (1.0, own.Generator))
            .Select(parameter => new ParameterGenerator(parameter.Key, PauliSum.Combine([.. parameter])))
            .Where(sum => !sum.Generator.Terms.IsEmpty);
        return new(position, [.. generators]);
    }

    /// <summary>The last position that a layer can reach, going one way.</summary>
    private int Farthest(GeneratorLayer layer, int way)
    {
        PauliTerm[] terms = [.. layer.Generators.SelectMany(own => own.Generator.Terms)];
        var end = way == Forwards ? _exponents.Length : 0;
        var position = layer.Position;
        while (position != end && TryPassGate(terms, position, way))
        {
            position += way;
        }

        return position;
    }

    private List<PauliWord> WordsAt(GeneratorLayer layer, int target) =>
        [.. Moved(layer, target).SelectMany(own => own.Generator.Terms).Select(term => term.Word)];

    /// <summary>A layer's generators at a position that it can reach.</summary>
    private IEnumerable<ParameterGenerator> Moved(GeneratorLayer layer, int target)
    {
        var way = target > layer.Position ? Forwards : Backwards;
        foreach (var (parameter, generator) in layer.Generators)
        {
            PauliTerm[] terms = [.. generator.Terms];
            for (var position = layer.Position; position != target; position += way)
            {
                TryPassGate(terms, position, way);
            }

            yield return new(parameter, PauliSum.Of(terms));
        }
    }

    /// <summary>
    /// Takes each term Q from a position through the next gate U: to UQU† forwards, and to U†QU backwards. It fails,
    /// and leaves the terms spoilt, if one would become a sum of words.
    /// </summary>
    private bool TryPassGate(PauliTerm[] terms, int position, int way)
    {
        var gate = way == Forwards ? position : position - 1;
        var exponents = _exponents[gate];
        for (var i = 0; i < exponents.Length; i++)
        {
            var exponent = way == Forwards ? exponents[i] : exponents[^(i + 1)];
            foreach (var (angle, turned) in exponent)
            {
                foreach (ref var term in terms.AsSpan())
                {
                    if (term.Word.Commutes(turned))
                    {
                        continue;
                    }

                    // exp(iθP) Q exp(-iθP) = cos 2θ Q + i sin 2θ PQ, which is one word only at a Clifford angle.
                    var (sin, cos) = Math.SinCos(2 * way * angle);
                    if (Math.Abs(sin * cos) > 1e-15 || !_circuit.Gates[gate].Exponent.IsCommuting)
                    {
                        return false;
                    }

                    // PQ = i^power × product with a power of 1 or 3, so iPQ = (power - 2) × product.
                    var (product, power) = turned.Times(term.Word);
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
    private sealed record MovableLayer(GeneratorLayer Layer, int First, int Last);
}
