// Parametrized gates. Exponentials have the sign of `Exp`, exp(+ixG); rotations have that of `R`, exp(-iθP/2).
import Std.Arrays.Mapped, Std.Arrays.Subarray;
import Std.Convert.IntAsDouble;
import Std.Diagnostics.Fact;

/// # Summary
/// A real multiple of a Pauli word: `Paulis[j]` acts on the qubit at position `Targets[j]` of a register.
/// With both empty it is a multiple of the identity.
struct PauliTerm {
    Coefficient : Double,
    Paulis : Pauli[],
    Targets : Int[],
}

/// # Summary
/// Applies exp(i x c P) for the term c P.
operation ApplyPauliExponential(term : PauliTerm, x : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Exp(term.Paulis, x * term.Coefficient, Subarray(term.Targets, qubits));
}

/// # Summary
/// Applies exp(i x G) exactly, for a generator G whose terms commute. Fails if they do not.
operation ApplyCommutingSum(generator : PauliTerm[], x : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Fact(AllCommute(generator), "The generator's terms must commute. For other generators use ApplyProductFormula.");
    for term in generator {
        ApplyPauliExponential(term, x, qubits);
    }
}

/// # Summary
/// Approximates exp(i x G) for any generator G by Suzuki's product formula.
///
/// # Input
/// ## order
/// 1, or an even number. The error falls as `steps` to the power of minus `order`.
/// ## steps
/// The number of equal slices of x.
operation ApplyProductFormula(generator : PauliTerm[], order : Int, steps : Int, x : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Fact(order == 1 or order > 0 and order % 2 == 0, "The order must be 1, or positive and even.");
    Fact(steps > 0, "There must be at least one step.");
    for _ in 1..steps {
        for fraction in SuzukiFractions(order) {
            for term in order == 1 ? generator | generator + generator[...-1...] {
                ApplyPauliExponential(term, x * fraction / IntAsDouble(steps), qubits);
            }
        }
    }
}

/// # Summary
/// Applies |0⟩⟨0| ⊗ 1 + |1⟩⟨1| ⊗ exp(-iθP/2) with one two-qubit gate, where `Controlled R` takes two.
/// Its frequencies in θ are 1/2 and 1.
operation ApplyControlledRotation(axis : Pauli, theta : Double, control : Qubit, target : Qubit) : Unit is Adj + Ctl {
    Exp([axis], -theta / 4.0, [target]);
    Exp([PauliZ, axis], theta / 4.0, [control, target]);
}

/// # Summary
/// Turns |01⟩ into cos(θ/2)|01⟩ + sin(θ/2)|10⟩, and leaves |00⟩ and |11⟩ alone. Its frequencies in θ are 1/2 and 1.
operation ApplySingleExcitation(theta : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(qubits) == 2, "A single excitation acts on two qubits.");
    Exp([PauliX, PauliY], theta / 4.0, qubits);
    Exp([PauliY, PauliX], -theta / 4.0, qubits);
}

/// # Summary
/// Turns |0011⟩ into cos(θ/2)|0011⟩ + sin(θ/2)|1100⟩, and leaves the states orthogonal to both alone.
/// Its frequencies in θ are 1/2 and 1.
operation ApplyDoubleExcitation(theta : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(qubits) == 4, "A double excitation acts on four qubits.");
    within {
        // The pair becomes |0011⟩ and |1011⟩.
        for qubit in qubits[1...] {
            CNOT(qubits[0], qubit);
        }
    } apply {
        // Ry(θ) on the first qubit where the others read 011, as a walk through their parities in Gray-code order.
        for (sign, next) in [(1.0, 1), (1.0, 2), (-1.0, 1), (-1.0, 3), (1.0, 1), (1.0, 2), (-1.0, 1), (-1.0, 3)] {
            Ry(sign * theta / 8.0, qubits[0]);
            CNOT(qubits[next], qubits[0]);
        }
    }
}

/// # Summary
/// The weight of a cut, C = Σ w (1 - Z_u Z_v) / 2, for the edges (u, v, w).
function CutObservable(edges : (Int, Int, Double)[]) : PauliTerm[] {
    mutable total = 0.0;
    for (_, _, weight) in edges {
        total += weight;
    }
    [PauliTerm(total / 2.0, [], [])] + Mapped((u, v, weight) -> PauliTerm(-weight / 2.0, [PauliZ, PauliZ], [u, v]), edges)
}

/// # Summary
/// Applies exp(-iγC) for a cost C of commuting terms, and then exp(-iβ ΣX).
operation ApplyQaoaLayer(cost : PauliTerm[], gamma : Double, beta : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    ApplyCommutingSum(cost, -gamma, qubits);
    for qubit in qubits {
        Rx(2.0 * beta, qubit);
    }
}

/// # Summary
/// Prepares the QAOA state from |0...0⟩: H on each qubit, then a layer for each pair of the angles γ₁, β₁, γ₂, ...
operation ApplyQaoa(cost : PauliTerm[], angles : Double[], qubits : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(angles) % 2 == 0, "QAOA takes two angles for each layer.");
    ApplyToEachCA(H, qubits);
    for k in 0..2..Length(angles) - 1 {
        ApplyQaoaLayer(cost, angles[k], angles[k + 1], qubits);
    }
}

/// The share of a step that each sweep over the terms takes. From order 2 on, a sweep goes there and back.
internal function SuzukiFractions(order : Int) : Double[] {
    if order <= 2 {
        return [1.0 / IntAsDouble(order)];
    }
    let p = 1.0 / (4.0 - 4.0^(1.0 / IntAsDouble(order - 1)));
    mutable fractions = [];
    for outer in [p, p, 1.0 - 4.0 * p, p, p] {
        fractions += Mapped(inner -> outer * inner, SuzukiFractions(order - 2));
    }
    fractions
}

internal function AllCommute(terms : PauliTerm[]) : Bool {
    mutable diagonal = true;
    for term in terms {
        for pauli in term.Paulis {
            diagonal and= pauli == PauliZ or pauli == PauliI;
        }
    }
    mutable commute = true;
    if not diagonal {
        for j in 1..Length(terms) - 1 {
            for k in 0..j - 1 {
                commute and= Commute(terms[j], terms[k]);
            }
        }
    }
    commute
}

/// Two words commute if they clash on an even number of qubits.
internal function Commute(left : PauliTerm, right : PauliTerm) : Bool {
    mutable even = true;
    for j in 0..Length(left.Targets) - 1 {
        for k in 0..Length(right.Targets) - 1 {
            let (a, b) = (left.Paulis[j], right.Paulis[k]);
            if left.Targets[j] == right.Targets[k] and a != b and a != PauliI and b != PauliI {
                even = not even;
            }
        }
    }
    even
}
