// Estimates from shots, all in Q#. They compute with measurement results, so they are for simulators.
import Std.Arrays.All, Std.Arrays.Mapped;
import Std.Convert.IntAsDouble;
import Std.Diagnostics.Fact;
import Std.Math.AbsD, Std.Math.Floor, Std.Math.Sqrt;
import Measurements.MeasureAfter;
import Protocols.ApplyShifted, Protocols.ApplySplit, Protocols.PrepareOverlap, Protocols.Shifted;
import Rules.CheckRule, Rules.ShiftRule;
import Words.PauliTerm, Words.Simplified;

/// # Summary
/// A number estimated from shots, with its standard error.
struct Estimate {
    Value : Double,
    StandardError : Double,
}

/// # Summary
/// Estimates ⟨B⟩ in the state that `prepare` makes from |0...0⟩ on `width` qubits.
///
/// # Input
/// ## shots
/// The total, which is never exceeded. Each term of B gets two, and a share of the rest by the size of its coefficient.
operation EstimateExpectation(
    prepare : Qubit[] => Unit,
    width : Int,
    observable : PauliTerm[],
    shots : Int
) : Estimate {
    EstimateSum([prepare], [1.0], width, observable, shots)
}

/// # Summary
/// Estimates a derivative of E(x) = ⟨0|U(x)† B U(x)|0⟩ by the parameter at `index`.
///
/// # Input
/// ## rule
/// A rule that covers all the frequencies of that parameter. With any other the estimate is biased.
/// ## shots
/// The total, which is never exceeded. Each pair of a shift and a term gets two, and a share of the rest by its weight.
operation EstimateDerivative(
    ansatz : (Double[], Qubit[]) => Unit,
    width : Int,
    observable : PauliTerm[],
    x : Double[],
    index : Int,
    rule : ShiftRule,
    shots : Int
) : Estimate {
    CheckRule(rule);
    mutable circuits = [];
    for shift in rule.Shifts {
        circuits += [ApplyShifted(ansatz, x, index, shift, _)];
    }
    EstimateSum(circuits, rule.Coefficients, width, observable, shots)
}

/// # Summary
/// Estimates the gradient of E(x) = ⟨0|U(x)† B U(x)|0⟩, with a first-order rule for each parameter.
///
/// # Input
/// ## shots
/// The total, which is never exceeded. Each parameter gets an equal share.
operation EstimateGradient(
    ansatz : (Double[], Qubit[]) => Unit,
    width : Int,
    observable : PauliTerm[],
    x : Double[],
    rules : ShiftRule[],
    shots : Int
) : Estimate[] {
    Fact(Length(rules) == Length(x), "There must be one rule for each parameter.");
    mutable gradient = [];
    for index in 0..Length(x) - 1 {
        gradient += [EstimateDerivative(ansatz, width, observable, x, index, rules[index], shots / Length(x))];
    }
    gradient
}

/// # Summary
/// Estimates the derivative by x of ⟨B⟩ after a gate exp(i(xG + F)), in which G and F need not commute.
///
/// # Description
/// Each draw opens the gate at a time uniform on [0, 1], as `ApplySplit` does, and applies G's own rule to an inserted
/// exp(isG). The mean of the draws is the derivative, and their scatter gives the standard error.
/// This is equation 33 of Wierichs et al., "General parameter-shift rules for quantum gradients".
///
/// # Input
/// ## before
/// The gates before that gate.
/// ## evolve
/// Applies exp(it(xG + F)) for a given t.
/// ## insert
/// Applies exp(isG) for a given s.
/// ## after
/// The gates after that gate.
/// ## rule
/// A first-order rule that covers all the frequencies of G.
/// ## draws
/// The number of times, at least 2. With few, the standard error is rough.
/// ## shots
/// The total, which is never exceeded. Each draw gets an equal share.
operation EstimateStochasticDerivative(
    before : Qubit[] => Unit,
    evolve : (Double, Qubit[]) => Unit,
    insert : (Double, Qubit[]) => Unit,
    after : Qubit[] => Unit,
    width : Int,
    observable : PauliTerm[],
    rule : ShiftRule,
    draws : Int,
    shots : Int
) : Estimate {
    CheckRule(rule);
    Fact(draws >= 2, "There must be at least two draws.");
    mutable values = [];
    for _ in 1..draws {
        let time = DrawTime();
        mutable circuits = [];
        for shift in rule.Shifts {
            circuits += [ApplyInTurn([before, ApplySplit(evolve, time, insert(shift, _), _), after], _)];
        }
        values += [EstimateSum(circuits, rule.Coefficients, width, observable, shots / draws).Value];
    }
    MeanOf(values)
}

/// # Summary
/// Estimates |⟨0|U†V|0⟩|² on `width` qubits, from at least two shots.
operation EstimateOverlap(u : Qubit[] => Unit is Adj, v : Qubit[] => Unit, width : Int, shots : Int) : Estimate {
    EstimateWeighted([1.0], (_, count) => MeanOfAllZeros(PrepareOverlap(u, v, _), width, count), shots)
}

/// # Summary
/// Estimates the Fubini-Study metric of ψ(x) = U(x)|0⟩, which is a quarter of the quantum Fisher information.
///
/// # Description
/// Entry (k, m) is -1/2 ∂²f/∂y_k∂y_m at y = x, for the overlap f(y) = |⟨ψ(x)|ψ(y)⟩|².
///
/// # Input
/// ## rules
/// A first-order rule for each parameter, as for the gradient.
/// ## shots
/// The total, which is never exceeded. Each entry on or below the diagonal gets an equal share.
operation EstimateMetric(
    ansatz : (Double[], Qubit[]) => Unit is Adj,
    width : Int,
    x : Double[],
    rules : ShiftRule[],
    shots : Int
) : Estimate[][] {
    let n = Length(x);
    Fact(Length(rules) == n, "There must be one rule for each parameter.");
    mutable metric = [[Estimate(0.0, 0.0), size = n], size = n];
    for k in 0..n - 1 {
        CheckRule(rules[k]);
        for m in 0..k {
            let entry = EstimateMetricEntry(ansatz, width, x, rules, k, m, shots / (n * (n + 1) / 2));
            metric[k][m] = entry;
            metric[m][k] = entry;
        }
    }
    metric
}

/// Applies the rules of the parameters k and m to the overlap, one after the other.
internal operation EstimateMetricEntry(
    ansatz : (Double[], Qubit[]) => Unit is Adj,
    width : Int,
    x : Double[],
    rules : ShiftRule[],
    k : Int,
    m : Int,
    shots : Int
) : Estimate {
    mutable known = 0.0;
    mutable (circuits, weights) = ([], []);
    for mu in 0..Length(rules[k].Shifts) - 1 {
        for nu in 0..Length(rules[m].Shifts) - 1 {
            let (first, second) = (rules[k].Shifts[mu], rules[m].Shifts[nu]);
            let weight = -0.5 * rules[k].Coefficients[mu] * rules[m].Coefficients[nu];
            if k == m and AbsD(first + second) <= 1e-15 * AbsD(first) {
                // The shifts cancel, so the overlap is 1.
                known += weight;
            } else {
                circuits += [PrepareOverlap(ansatz(x, _), ApplyShifted(ansatz, Shifted(x, k, first), m, second, _), _)];
                weights += [weight];
            }
        }
    }
    let overlaps = circuits;
    let measured = EstimateWeighted(weights, (j, count) => MeanOfAllZeros(overlaps[j], width, count), shots);
    Estimate(known + measured.Value, measured.StandardError)
}

/// Σ weights[μ] ⟨B⟩ over the states that the circuits prepare.
internal operation EstimateSum(
    circuits : (Qubit[] => Unit)[],
    weights : Double[],
    width : Int,
    observable : PauliTerm[],
    shots : Int
) : Estimate {
    mutable known = 0.0;
    mutable (means, meanWeights) = ([], []);
    for mu in 0..Length(circuits) - 1 {
        for term in Mapped(Simplified, observable) {
            let weight = weights[mu] * term.Coefficient;
            if Length(term.Targets) == 0 {
                known += weight;
            } elif AbsD(weight) > 0.0 {
                means += [MeanOfWord(circuits[mu], width, term, _)];
                meanWeights += [weight];
            }
        }
    }
    let samplers = means;
    let measured = EstimateWeighted(meanWeights, (j, count) => samplers[j](count), shots);
    Estimate(known + measured.Value, measured.StandardError)
}

/// Σ weights[j] × the mean that `sample(j, count)` estimates from `count` shots.
/// Each gets two shots, and a share of the rest by the size of its weight.
internal operation EstimateWeighted(weights : Double[], sample : (Int, Int) => Estimate, shots : Int) : Estimate {
    let spare = shots - 2 * Length(weights);
    Fact(spare >= 0, $"Found {shots} shots for one number, expected at least {2 * Length(weights)}.");
    mutable norm = 0.0;
    for weight in weights {
        norm += AbsD(weight);
    }
    mutable value = 0.0;
    mutable variance = 0.0;
    for j in 0..Length(weights) - 1 {
        if AbsD(weights[j]) > 0.0 {
            let mean = sample(j, 2 + Floor(IntAsDouble(spare) * AbsD(weights[j]) / norm));
            value += weights[j] * mean.Value;
            variance += (weights[j] * mean.StandardError)^2.0;
        }
    }
    Estimate(value, Sqrt(variance))
}

/// The mean of a simplified term's word, without its coefficient.
internal operation MeanOfWord(prepare : Qubit[] => Unit, width : Int, term : PauliTerm, shots : Int) : Estimate {
    use qubits = Qubit[width];
    mutable signs = [];
    for _ in 1..shots {
        mutable sign = 1.0;
        for result in MeasureAfter(prepare, term.Paulis, term.Targets, qubits) {
            sign *= result == One ? -1.0 | 1.0;
        }
        signs += [sign];
        ResetAll(qubits);
    }
    MeanOf(signs)
}

/// The probability that every qubit reads `Zero`.
internal operation MeanOfAllZeros(prepare : Qubit[] => Unit, width : Int, shots : Int) : Estimate {
    use qubits = Qubit[width];
    mutable hits = [];
    for _ in 1..shots {
        prepare(qubits);
        hits += [All(result -> result == Zero, MResetEachZ(qubits)) ? 1.0 | 0.0];
    }
    MeanOf(hits)
}

/// The mean of n ≥ 2 independent values, with the standard error √(Σ (value - mean)² / (n (n - 1))).
internal function MeanOf(values : Double[]) : Estimate {
    let n = IntAsDouble(Length(values));
    mutable sum = 0.0;
    for value in values {
        sum += value;
    }
    mutable squares = 0.0;
    for value in values {
        squares += (value - sum / n)^2.0;
    }
    Estimate(sum / n, Sqrt(squares / (n * (n - 1.0))))
}

internal operation ApplyInTurn(parts : (Qubit[] => Unit)[], qubits : Qubit[]) : Unit {
    for part in parts {
        part(qubits);
    }
}

@Config(Unrestricted)
internal operation DrawTime() : Double {
    Std.Random.DrawRandomDouble(0.0, 1.0)
}

/// Other profiles have no random numbers, and the library must still compile under them.
@Config(not Unrestricted)
internal function DrawTime() : Double {
    fail "The stochastic rule draws its times at random, which needs the unrestricted profile.";
}
