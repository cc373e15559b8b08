using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Derivatives;

/// <summary>Finds signs that a circuit and an observable were not meant for each other. Each is a sentence.</summary>
internal static class ProblemDoubts
{
    /// <summary>Up to this many gates and words in all, the light cones of words take no noticeable time.</summary>
    private const int SmallProblem = 2000;

    /// <summary>The same for the spectrum of a generator with this many words.</summary>
    private const int SmallGenerator = 256;

    /// <summary>Whether the observable is a number, or seems to lie on the wrong qubits.</summary>
    public static string? AboutTheObservable(Problem problem)
    {
        if (problem.Observable.Terms.IsEmpty)
        {
            return $"the observable is the constant {problem.Observable}, whatever the circuit does";
        }

        var untouched = problem.Observable.Support().ToHashSet();
        var touchesOtherQubits = false;
        var observed = untouched.ToHashSet();
        foreach (var qubit in problem.Circuit.Gates.SelectMany(QubitsOf))
        {
            touchesOtherQubits |= !observed.Contains(qubit);
            if (untouched.Remove(qubit) && untouched.Count == 0)
            {
                return null;
            }
        }

        // Alone, an idle qubit is no sign: a Hamiltonian may well have qubits that a simple ansatz leaves at |0⟩.
        if (!touchesOtherQubits)
        {
            return null;
        }

        var names = untouched.Order().Select(qubit => problem.Circuit.Labels?.Names[qubit] ?? Invariant($"{qubit}"));
        return $"the observable acts on qubits that no gate touches ({Source.Some(names)}), and not on others that "
            + "gates do touch: if the circuit was transpiled, apply its layout to the observable";
    }

    /// <summary>
    /// Whether it is certain that no parameter changes the cost function. Large problems get a coarse test.
    /// </summary>
    public static string? AboutTheParameters(Problem problem)
    {
        if (problem.Circuit.Parameters.IsEmpty)
        {
            return "the circuit has no parameters, so there is nothing to vary";
        }

        var mayChange = IsSmall(problem) ? HasAFrequency(problem) : HasAParameterInTheCone(problem);
        return mayChange
            ? null
            : "no parameter can change the observable's mean, so every derivative is zero: "
                + "check that the observable is on the right qubits and in the right basis";
    }

    private static bool IsSmall(Problem problem)
    {
        var gates = problem.Circuit.Gates;
        var size = gates.Length + problem.Observable.Terms.Length;
        return size <= SmallProblem
            && size + gates.Sum(gate => gate.Terms.Sum(term => term.Generator.Terms.Length)) <= SmallProblem;
    }

    /// <summary>Stops at the first axis with a frequency. Planning uses the same analysis afterwards.</summary>
    private static bool HasAFrequency(Problem problem)
    {
        var analysis = ProblemAnalysis.Of(problem);
        static int Words(AnalyzedDirection axis) => axis.Parts.Sum(part => part.Generator.Terms.Length);
        return analysis
            .Axes.All.Select((_, axis) => analysis.AlongAxis(axis))
            .OrderBy(Words)
            .Any(axis => Words(axis) > SmallGenerator ? HasAParameterInTheCone(problem) : !axis.Tight.Spectrum.IsEmpty);
    }

    /// <summary>Walks back from the observable through the gates that share a qubit with what it has reached.</summary>
    private static bool HasAParameterInTheCone(Problem problem)
    {
        var reached = problem.Observable.Support().ToHashSet();
        var gates = problem.Circuit.Gates;
        for (var g = gates.Length - 1; g >= 0; g--)
        {
            var qubits = QubitsOf(gates[g]);
            if (reached.Overlaps(qubits))
            {
                if (gates[g].Terms.Any(term => !term.Angle.IsConstant))
                {
                    return true;
                }

                reached.UnionWith(qubits);
            }
        }

        return false;
    }

    private static IEnumerable<int> QubitsOf(Gate gate) =>
        gate.Kind == GateKind.Exp ? gate.Terms.SelectMany(term => term.Generator.Support()) : gate.Qubits;
}
