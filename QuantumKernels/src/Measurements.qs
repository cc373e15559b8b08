// Measurements. `One` stands for the eigenvalue -1 throughout.
import Std.Arrays.Most, Std.Arrays.Tail;
import Std.Diagnostics.Fact;

/// # Summary
/// Measures each qubit in its own Pauli basis, and leaves it in |0⟩ or |1⟩ as read. Fit for the base profile.
operation MeasureInBasis(basis : Pauli[], qubits : Qubit[]) : Result[] {
    Fact(Length(basis) == Length(qubits), "There must be one basis for each qubit.");
    mutable results = [];
    for j in 0..Length(qubits) - 1 {
        // One qubit at a time, so that a sparse state stays sparse.
        TurnToZ([basis[j]], [qubits[j]]);
        results += [M(qubits[j])];
    }
    results
}

/// # Summary
/// Measures commuting Pauli words together: applies the Clifford gates that make them agree qubit by qubit, and then
/// measures the qubits at `targets` in `basis`. Fit for the base profile.
operation MeasureAfter(diagonalize : Qubit[] => Unit, basis : Pauli[], targets : Int[], qubits : Qubit[]) : Result[] {
    diagonalize(qubits);
    MeasureInBasis(basis, Std.Arrays.Subarray(targets, qubits))
}

/// # Summary
/// Measures a Pauli word in mid-circuit, leaving the state in its eigenspace. Unlike `Measure`, it takes no extra qubit.
/// It needs an adaptive profile.
operation MeasureWord(paulis : Pauli[], qubits : Qubit[]) : Result {
    within {
        GatherParity(paulis, qubits);
    } apply {
        M(Tail(qubits))
    }
}

/// # Summary
/// Measures a word P, applies U, and measures a word Q. The product of the two eigenvalues has the mean Re⟨U†QU P⟩,
/// which is otherwise a Hadamard test's. Both words have a Pauli for each qubit. It needs an adaptive profile.
operation MeasureProjective(p : Pauli[], u : Qubit[] => Unit, q : Pauli[], qubits : Qubit[]) : (Result, Result) {
    let (firstPaulis, firstQubits) = Support(p, qubits);
    let (secondPaulis, secondQubits) = Support(q, qubits);
    let first = MeasureWord(firstPaulis, firstQubits);
    u(qubits);
    (first, MeasureWord(secondPaulis, secondQubits))
}

/// Maps each qubit's Pauli to Z, with at most one gate.
internal operation TurnToZ(basis : Pauli[], qubits : Qubit[]) : Unit is Adj {
    for j in 0..Length(qubits) - 1 {
        Fact(basis[j] != PauliI, "A measured qubit needs the basis X, Y or Z.");
        if basis[j] == PauliX {
            H(qubits[j]);
        } elif basis[j] == PauliY {
            Rx(Std.Math.PI() / 2.0, qubits[j]);
        }
    }
}

/// Maps a Pauli word to Z on its last qubit.
internal operation GatherParity(paulis : Pauli[], qubits : Qubit[]) : Unit is Adj {
    Fact(Length(paulis) == Length(qubits) and Length(qubits) > 0, "A word needs at least one qubit, and a Pauli for each.");
    TurnToZ(paulis, qubits);
    for qubit in Most(qubits) {
        CNOT(qubit, Tail(qubits));
    }
}

/// A word without its identity factors.
internal function Support(paulis : Pauli[], qubits : Qubit[]) : (Pauli[], Qubit[]) {
    Fact(Length(paulis) == Length(qubits), "A word needs a Pauli for each qubit.");
    let positions = Std.Arrays.Where(pauli -> pauli != PauliI, paulis);
    (Std.Arrays.Subarray(positions, paulis), Std.Arrays.Subarray(positions, qubits))
}
