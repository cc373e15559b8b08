// Parametrized gates. Exponentials have the sign of `Exp`, exp(+ixG); rotations have that of `R`, exp(-iθP/2).
import Std.Arrays.Mapped;
import Std.Convert.IntAsDouble;
import Std.Diagnostics.Fact;
import Words.*;

/// # Summary
/// Applies exp(i x c P) for the term c P, with 2w - 3 two-qubit gates for a word on w qubits.
/// The gates depend on the word alone, never on the angle.
operation ApplyPauliExponential(term : PauliTerm, x : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    let (paulis, targets) = Factors(term.Paulis, term.Targets);
    ApplyWord(paulis, targets, x * term.Coefficient, qubits);
}

/// # Summary
/// Applies exp(i x G) exactly, for a generator G whose terms commute. Fails if they do not.
///
/// # Remarks
/// Neighbouring terms that flip the same qubits, as those of an excitation do, share gates where that is cheaper.
operation ApplyCommutingSum(generator : PauliTerm[], x : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    let terms = Mapped(Simplified, generator);
    let commute = AllCommute(terms, Length(qubits));
    Fact(commute, "The generator's terms must commute. For other generators use ApplyProductFormula.");
    for run in Runs(terms) {
        if run.SharesGates {
            ApplyWalk(run.Walk, x, qubits);
        } else {
            for term in run.Terms {
                ApplyWord(term.Paulis, term.Targets, x * term.Coefficient, qubits);
            }
        }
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
operation ApplyProductFormula(
    generator : PauliTerm[],
    order : Int,
    steps : Int,
    x : Double,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    Fact(order == 1 or order > 0 and order % 2 == 0, "The order must be 1, or positive and even.");
    Fact(steps > 0, "There must be at least one step.");
    let pass = order == 1 ? generator | generator + generator[...-1...];
    for _ in 1..steps {
        for fraction in SuzukiFractions(order) {
            for term in pass {
                ApplyPauliExponential(term, x * fraction / IntAsDouble(steps), qubits);
            }
        }
    }
}

/// # Summary
/// Applies |0⟩⟨0| ⊗ 1 + |1⟩⟨1| ⊗ exp(-iθP/2) with one two-qubit gate, where `Controlled R` takes two.
/// Its frequencies in θ are 1/2 and 1.
operation ApplyControlledRotation(axis : Pauli, theta : Double, control : Qubit, target : Qubit) : Unit is Adj + Ctl {
    R(axis, theta / 2.0, target);
    ApplyPauliExponential(PauliTerm(0.25, [PauliZ, axis], [0, 1]), theta, [control, target]);
}

/// # Summary
/// Turns |01⟩ into cos(θ/2)|01⟩ + sin(θ/2)|10⟩, and leaves |00⟩ and |11⟩ alone. Its frequencies in θ are 1/2 and 1.
operation ApplySingleExcitation(theta : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(qubits) == 2, "A single excitation acts on two qubits.");
    ApplyPauliExponential(PauliTerm(-0.25, [PauliY, PauliX], [0, 1]), theta, qubits);
    ApplyPauliExponential(PauliTerm(0.25, [PauliX, PauliY], [0, 1]), theta, qubits);
}

/// # Summary
/// Turns |0011⟩ into cos(θ/2)|0011⟩ + sin(θ/2)|1100⟩, and leaves the states orthogonal to both alone.
/// Its frequencies in θ are 1/2 and 1.
operation ApplyDoubleExcitation(theta : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(qubits) == 4, "A double excitation acts on four qubits.");

    // The fan makes the pair |0011⟩ and |1011⟩. Then comes Ry(θ) on the first qubit where the others read 011, as a
    // walk through their parities in Gray-code order.
    let moves = [[], [3], [2], [3], [1], [3], [2], [3], [1]];
    let angles = [0.125, -0.125, 0.125, -0.125, -0.125, 0.125, -0.125, 0.125];
    ApplyWalk(SharedWalk([0, 1, 2, 3], moves, [PauliY, size = 8], angles), theta, qubits);
}

/// # Summary
/// The weight of a cut, C = Σ w (1 - Z_u Z_v) / 2, for the edges (u, v, w).
function CutObservable(edges : (Int, Int, Double)[]) : PauliTerm[] {
    mutable total = 0.0;
    for (_, _, weight) in edges {
        total += weight;
    }
    let couplings = Mapped((u, v, weight) -> PauliTerm(-weight / 2.0, [PauliZ, PauliZ], [u, v]), edges);
    [PauliTerm(total / 2.0, [], [])] + couplings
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

/// exp(i c P) for a word without identity factors. Controlled Paulis gather it onto two qubits, which saves gates over
/// a change of basis on every qubit, and keeps a sparse state sparse.
internal operation ApplyWord(paulis : Pauli[], targets : Int[], c : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    let angle = -2.0 * c;
    if Length(targets) == 1 {
        R(paulis[0], angle, qubits[targets[0]]);
    } elif Length(targets) == 0 {
        Exp([], c, []);
    } else {
        let (p, q) = PivotAndPartner(paulis);
        let (axis, pivot, partner) = (paulis[p], qubits[targets[p]], qubits[targets[q]]);
        within {
            for j in 0..Length(targets) - 1 {
                if j != p and j != q {
                    Absorb(paulis[j], qubits[targets[j]], axis, pivot);
                }
            }
            Turn(paulis[q], axis, partner);
        } apply {
            if axis == PauliZ {
                Rzz(angle, pivot, partner);
            } elif axis == PauliX {
                Rxx(angle, pivot, partner);
            } else {
                Ryy(angle, pivot, partner);
            }
        }
    }
}

/// Maps `pauli` on the qubit times `axis` on the pivot to `axis` on the pivot alone. If `axis` is Z, so is `pauli`.
internal operation Absorb(pauli : Pauli, qubit : Qubit, axis : Pauli, pivot : Qubit) : Unit is Adj {
    if axis == PauliZ {
        CNOT(qubit, pivot);
    } elif pauli == PauliZ {
        CZ(pivot, qubit);
    } elif pauli == PauliX {
        CNOT(pivot, qubit);
    } else {
        CY(pivot, qubit);
    }
}

/// Maps `pauli` to `axis`, which is X or Y if the two differ.
internal operation Turn(pauli : Pauli, axis : Pauli, qubit : Qubit) : Unit is Adj {
    if pauli != axis {
        if pauli == PauliX {
            S(qubit);
        } elif pauli == PauliY {
            Adjoint S(qubit);
        } elif axis == PauliX {
            H(qubit);
        } else {
            Rx(-Std.Math.PI() / 2.0, qubit);
        }
    }
}

/// exp(i x G) for terms that share their gates. Only the rotations need a control.
internal operation ApplyWalk(walk : SharedWalk, x : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    body ... {
        Controlled ApplyWalk([], (walk, x, qubits));
    }
    controlled (controls, ...) {
        let pivot = qubits[walk.Flipped[0]];
        within {
            for target in walk.Flipped[1...] {
                CNOT(pivot, qubits[target]);
            }
        } apply {
            for j in 0..Length(walk.Axes) {
                for target in walk.Moves[j] {
                    CZ(pivot, qubits[target]);
                }
                if j < Length(walk.Axes) {
                    Controlled R(controls, (walk.Axes[j], x * walk.Angles[j], pivot));
                }
            }
        }
    }
}

/// The share of a step that each pass over the terms takes. From order 2 on, a pass goes there and back.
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
