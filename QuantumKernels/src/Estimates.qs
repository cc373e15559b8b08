// Estimates from shots, all in Q#. They compute with measurement results, so they are for simulators.
import Std.Arrays.Subarray;
import Std.Convert.IntAsDouble;
import Std.Diagnostics.Fact;
import Std.Math.AbsD, Std.Math.Floor, Std.Math.Sqrt;
import Gates.PauliTerm;
import Measurements.MeasureInBasis, Measurements.Support;
import Protocols.ApplyShifted;
import Rules.ShiftRule;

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
operation EstimateExpectation(prepare : Qubit[] => Unit, width : Int, observable : PauliTerm[], shots : Int) : Estimate {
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
    Fact(Length(rule.Shifts) == Length(rule.Coefficients), "A rule needs one coefficient for each shift.");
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

/// Σ weights[μ] ⟨B⟩ over the states that the circuits prepare.
internal operation EstimateSum(circuits : (Qubit[] => Unit)[], weights : Double[], width : Int, observable : PauliTerm[], shots : Int) : Estimate {
    mutable (value, variance, norm) = (0.0, 0.0, 0.0);
    mutable measured = [];
    for mu in 0..Length(circuits) - 1 {
        for term in observable {
            let weight = weights[mu] * term.Coefficient;
            if Std.Arrays.All(pauli -> pauli == PauliI, term.Paulis) {
                value += weight;
            } elif AbsD(weight) > 0.0 {
                measured += [(mu, term, weight)];
                norm += AbsD(weight);
            }
        }
    }
    let spare = shots - 2 * Length(measured);
    Fact(spare >= 0, $"Found {shots} shots for one number, expected at least {2 * Length(measured)}.");
    for (mu, term, weight) in measured {
        let count = 2 + Floor(IntAsDouble(spare) * AbsD(weight) / norm);
        let mean = MeanOfWord(circuits[mu], width, term, count);
        value += weight * mean;
        variance += weight * weight * (1.0 - mean * mean) / IntAsDouble(count - 1);
    }
    Estimate(value, Sqrt(variance))
}

internal operation MeanOfWord(prepare : Qubit[] => Unit, width : Int, term : PauliTerm, shots : Int) : Double {
    use qubits = Qubit[width];
    let (basis, read) = Support(term.Paulis, Subarray(term.Targets, qubits));
    mutable sum = 0;
    for _ in 1..shots {
        prepare(qubits);
        mutable sign = 1;
        for result in MeasureInBasis(basis, read) {
            sign *= result == One ? -1 | 1;
        }
        sum += sign;
        ResetAll(qubits);
    }
    IntAsDouble(sum) / IntAsDouble(shots)
}
