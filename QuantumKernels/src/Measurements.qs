// Measurements. `One` stands for the eigenvalue -1 throughout, so the identity always gives `Zero`.
import Std.Arrays.Most, Std.Arrays.Subarray, Std.Arrays.Tail;
import Std.Diagnostics.Fact;
import Words.CheckDistinct;

/// # Summary
/// Measures each qubit in its own Pauli basis, and leaves it in |0⟩ or |1⟩ as read. A qubit whose basis is `PauliI` is
/// left alone, and gives `Zero`. Fit for the base profile.
operation MeasureInBasis(basis : Pauli[], qubits : Qubit[]) : Result[] {
    CheckDistinctQubits(qubits);
    MeasureEach(basis, qubits)
}

/// # Summary
/// Measures commuting Pauli words together: applies the Clifford gates that make them agree qubit by qubit, and then
/// measures the qubits at `targets` in `basis`. Fit for the base profile.
operation MeasureAfter(diagonalize : Qubit[] => Unit, basis : Pauli[], targets : Int[], qubits : Qubit[]) : Result[] {
    CheckDistinct(targets);
    diagonalize(qubits);
    MeasureEach(basis, Subarray(targets, qubits))
}

/// # Summary
/// Measures a Pauli word in mid-circuit, leaving the state in its eigenspace.
/// Unlike `Measure`, it takes no extra qubit. It needs an adaptive profile.
///
/// # Remarks
/// A measured ion may have left the computational states.
/// So the measured qubit is reset, and then set to what was read.
operation MeasureWord(paulis : Pauli[], qubits : Qubit[]) : Result {
    let (letters, support) = Support(paulis, qubits);
    if Length(support) == 0 {
        Zero
    } else {
        CheckDistinctQubits(support);
        within {
            GatherParity(letters, support);
        } apply {
            MeasureForReuse(Tail(support))
        }
    }
}

/// # Summary
/// Measures a word P, applies U, and measures a word Q. The product of the two eigenvalues has the mean Re⟨U†QU P⟩,
/// which is otherwise a Hadamard test's. Both words have a Pauli for each qubit. It needs an adaptive profile.
///
/// # Remarks
/// To read several words after U from one shot, give the identity as Q and measure them afterwards.
operation MeasureProjective(p : Pauli[], u : Qubit[] => Unit, q : Pauli[], qubits : Qubit[]) : (Result, Result) {
    let first = MeasureWord(p, qubits);
    u(qubits);
    (first, MeasureWord(q, qubits))
}

/// A simulator turns and measures one qubit at a time, so that a sparse state stays sparse.
@Config(Unrestricted)
internal operation MeasureEach(basis : Pauli[], qubits : Qubit[]) : Result[] {
    Fact(Length(basis) == Length(qubits), "There must be one basis for each qubit.");
    mutable results = [];
    for j in 0..Length(qubits) - 1 {
        TurnToZ(basis[j], qubits[j]);
        results += [basis[j] == PauliI ? Zero | M(qubits[j])];
    }
    results
}

/// Hardware gets all its gates before the first measurement.
@Config(not Unrestricted)
internal operation MeasureEach(basis : Pauli[], qubits : Qubit[]) : Result[] {
    Fact(Length(basis) == Length(qubits), "There must be one basis for each qubit.");
    for j in 0..Length(qubits) - 1 {
        TurnToZ(basis[j], qubits[j]);
    }
    mutable results = [];
    for j in 0..Length(qubits) - 1 {
        if basis[j] == PauliI {
            // QIR can only record a result that was measured.
            use spare = Qubit();
            results += [MResetZ(spare)];
        } else {
            results += [M(qubits[j])];
        }
    }
    results
}

@Config(not Base)
internal operation MeasureForReuse(qubit : Qubit) : Result {
    let result = MResetZ(qubit);
    if result == One {
        X(qubit);
    }
    result
}

/// The base profile has no branches. There the compiler itself goes on with a copy on a new qubit.
@Config(Base)
internal operation MeasureForReuse(qubit : Qubit) : Result {
    M(qubit)
}

/// Maps a Pauli to Z, with at most one gate.
internal operation TurnToZ(pauli : Pauli, qubit : Qubit) : Unit is Adj {
    if pauli == PauliX {
        H(qubit);
    } elif pauli == PauliY {
        Rx(Std.Math.PI() / 2.0, qubit);
    }
}

/// Maps a Pauli word without identity factors to Z on its last qubit.
internal operation GatherParity(paulis : Pauli[], qubits : Qubit[]) : Unit is Adj {
    for j in 0..Length(qubits) - 1 {
        TurnToZ(paulis[j], qubits[j]);
    }
    for qubit in Most(qubits) {
        CNOT(qubit, Tail(qubits));
    }
}

/// A word without its identity factors.
internal function Support(paulis : Pauli[], qubits : Qubit[]) : (Pauli[], Qubit[]) {
    Fact(Length(paulis) == Length(qubits), "A word needs a Pauli for each qubit.");
    let positions = Std.Arrays.Where(pauli -> pauli != PauliI, paulis);
    (Subarray(positions, paulis), Subarray(positions, qubits))
}

internal function CheckDistinctQubits(qubits : Qubit[]) : Unit {
    for j in 1..Length(qubits) - 1 {
        for earlier in qubits[...j - 1] {
            Fact(earlier != qubits[j], "A qubit comes twice in one measurement.");
        }
    }
}
