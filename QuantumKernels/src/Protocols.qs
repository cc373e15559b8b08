// The circuits that shift rules are made of, built from the caller's own operations.
import Std.Diagnostics.Fact;

/// # Summary
/// Applies the ansatz at x + shift · e_index.
operation ApplyShifted(ansatz : (Double[], Qubit[]) => Unit, x : Double[], index : Int, shift : Double, qubits : Qubit[]) : Unit {
    Fact(0 <= index and index < Length(x), "The index must be that of a parameter.");
    mutable shifted = x;
    shifted[index] += shift;
    ansatz(shifted, qubits);
}

/// # Summary
/// Opens the gate exp(iH) and puts another inside: exp(i time H), then `inserted`, then exp(i (1 - time) H).
///
/// # Description
/// For H = xG + F, insert exp(isG) with the shifts s and weights of G's own rule, and average over a time uniform on
/// [0, 1]. That is the stochastic rule for the derivative by x.
///
/// # Input
/// ## evolve
/// Applies exp(itH) for a given t.
operation ApplySplit(evolve : (Double, Qubit[]) => Unit, time : Double, inserted : Qubit[] => Unit, qubits : Qubit[]) : Unit {
    Fact(0.0 <= time and time <= 1.0, "The time must be from 0 to 1.");
    if time > 0.0 {
        evolve(time, qubits);
    }
    inserted(qubits);
    if time < 1.0 {
        evolve(1.0 - time, qubits);
    }
}

/// # Summary
/// Prepares U†V|0⟩, in which all zeros are read with probability |⟨0|U†V|0⟩|².
operation PrepareOverlap(u : Qubit[] => Unit is Adj, v : Qubit[] => Unit, qubits : Qubit[]) : Unit {
    v(qubits);
    Adjoint u(qubits);
}

/// # Summary
/// Prepares (U|ψ⟩|0⟩ + V|ψ⟩|1⟩) / √2 from |ψ⟩|0⟩. The means of X and Y on `control` are then the real and imaginary
/// part of ⟨ψ|U†V|ψ⟩.
///
/// # Remarks
/// Apply the gates that U and V begin with beforehand: they need no control.
operation PrepareHadamardTest(u : Qubit[] => Unit is Ctl, v : Qubit[] => Unit is Ctl, control : Qubit, qubits : Qubit[]) : Unit {
    H(control);
    Controlled u([control], qubits);
    X(control);
    Controlled v([control], qubits);
}
