// The circuits that shift rules are made of, built from the caller's own operations.
import Std.Diagnostics.Fact;

/// # Summary
/// Applies the ansatz at x + shift · e_index.
operation ApplyShifted(
    ansatz : (Double[], Qubit[]) => Unit,
    x : Double[],
    index : Int,
    shift : Double,
    qubits : Qubit[]
) : Unit {
    ansatz(Shifted(x, index, shift), qubits);
}

/// # Summary
/// `ApplyShifted` for an ansatz that is adjointable, as this then is.
operation ApplyShiftedA(
    ansatz : (Double[], Qubit[]) => Unit is Adj,
    x : Double[],
    index : Int,
    shift : Double,
    qubits : Qubit[]
) : Unit is Adj {
    ansatz(Shifted(x, index, shift), qubits);
}

/// # Summary
/// `ApplyShifted` for an ansatz that is controllable, as this then is.
operation ApplyShiftedC(
    ansatz : (Double[], Qubit[]) => Unit is Ctl,
    x : Double[],
    index : Int,
    shift : Double,
    qubits : Qubit[]
) : Unit is Ctl {
    ansatz(Shifted(x, index, shift), qubits);
}

/// # Summary
/// `ApplyShifted` for an ansatz that is adjointable and controllable, as this then is.
operation ApplyShiftedCA(
    ansatz : (Double[], Qubit[]) => Unit is Adj + Ctl,
    x : Double[],
    index : Int,
    shift : Double,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    ansatz(Shifted(x, index, shift), qubits);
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
operation ApplySplit(
    evolve : (Double, Qubit[]) => Unit,
    time : Double,
    inserted : Qubit[] => Unit,
    qubits : Qubit[]
) : Unit {
    CheckTime(time);
    if time > 0.0 {
        evolve(time, qubits);
    }
    inserted(qubits);
    if time < 1.0 {
        evolve(1.0 - time, qubits);
    }
}

/// # Summary
/// `ApplySplit` for operations that are adjointable, as this then is.
operation ApplySplitA(
    evolve : (Double, Qubit[]) => Unit is Adj,
    time : Double,
    inserted : Qubit[] => Unit is Adj,
    qubits : Qubit[]
) : Unit is Adj {
    CheckTime(time);
    if time > 0.0 {
        evolve(time, qubits);
    }
    inserted(qubits);
    if time < 1.0 {
        evolve(1.0 - time, qubits);
    }
}

/// # Summary
/// `ApplySplit` for operations that are controllable, as this then is.
operation ApplySplitC(
    evolve : (Double, Qubit[]) => Unit is Ctl,
    time : Double,
    inserted : Qubit[] => Unit is Ctl,
    qubits : Qubit[]
) : Unit is Ctl {
    CheckTime(time);
    if time > 0.0 {
        evolve(time, qubits);
    }
    inserted(qubits);
    if time < 1.0 {
        evolve(1.0 - time, qubits);
    }
}

/// # Summary
/// `ApplySplit` for operations that are adjointable and controllable, as this then is.
operation ApplySplitCA(
    evolve : (Double, Qubit[]) => Unit is Adj + Ctl,
    time : Double,
    inserted : Qubit[] => Unit is Adj + Ctl,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    CheckTime(time);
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
/// The gates that U and V share need no control. Apply those that they begin with beforehand, and those that they end
/// with afterwards.
operation PrepareHadamardTest(
    u : Qubit[] => Unit is Ctl,
    v : Qubit[] => Unit is Ctl,
    control : Qubit,
    qubits : Qubit[]
) : Unit {
    H(control);
    Controlled u([control], qubits);
    X(control);
    Controlled v([control], qubits);
}

/// x + shift · e_index.
internal function Shifted(x : Double[], index : Int, shift : Double) : Double[] {
    Fact(0 <= index and index < Length(x), "The index must be that of a parameter.");
    mutable shifted = x;
    shifted[index] += shift;
    shifted
}

internal function CheckTime(time : Double) : Unit {
    Fact(0.0 <= time and time <= 1.0, "The time must be from 0 to 1.");
}
