// Experiments as data: what ShiftRules' `qsharp` back end runs and its QIR is compiled from. Not exported.
import Std.Arrays.Subarray, Std.Arrays.Tail;
import Measurements.GatherParity, Measurements.MeasureAfter, Measurements.MeasureWord;
import Protocols.PrepareOverlap;

/// A gate that hardware takes, by its OpenQASM name, on the qubits at `Targets`. Only rotations use `Angle`.
internal struct Step {
    Name : String,
    Targets : Int[],
    Angle : Double,
}

/// Replaces the steps from `Start` up to but not including `Stop`: a shifted gate, or the parts of a split one.
internal struct Change {
    Start : Int,
    Stop : Int,
    Steps : Step[],
}

/// A Pauli word on the qubits at `Targets`.
internal struct Word {
    Paulis : Pauli[],
    Targets : Int[],
}

/// A protocol on the circuit V, cut to its first `Length` steps, and on the variant V' that has the changes.
///
/// - "expectation" prepares V'|0⟩.
/// - "overlap" prepares V†V'|0⟩.
/// - "hadamard" prepares (V|0⟩|0⟩ + V'|0⟩|1⟩) / √2. The changes have the last qubit as their control.
/// - "projective" measures `Probe` after the first `ProbeAt` steps of V'.
internal struct Experiment {
    Protocol : String,
    Length : Int,
    Changes : Change[],
    ProbeAt : Int,
    Probe : Word,
}

/// The Clifford gates and then the basis in which a state is read.
internal struct Readout {
    Cliffords : Step[],
    Basis : Word,
}

/// One shot: a bit for each qubit of the basis, and then the probe's, if there is one.
internal operation Sample(circuit : Step[], experiment : Experiment, readout : Readout, qubits : Qubit[]) : Result[] {
    let rest = PrepareUpToProbe(circuit, experiment, qubits);
    mutable probed = [];
    if experiment.Protocol == "projective" {
        probed = [MeasureWord(experiment.Probe.Paulis, Subarray(experiment.Probe.Targets, qubits))];
    }
    ApplySteps(rest, qubits);
    MeasureAfter(ApplySteps(readout.Cliffords, _), readout.Basis.Paulis, readout.Basis.Targets, qubits) + probed
}

/// The state before it is read. A probe's measurement is deferred: its result is copied to one more qubit, the last.
internal operation Prepare(circuit : Step[], experiment : Experiment, qubits : Qubit[]) : Unit {
    let rest = PrepareUpToProbe(circuit, experiment, qubits);
    if experiment.Protocol == "projective" {
        let probed = Subarray(experiment.Probe.Targets, qubits);
        within {
            GatherParity(experiment.Probe.Paulis, probed);
        } apply {
            CNOT(Tail(probed), Tail(qubits));
        }
    }
    ApplySteps(rest, qubits);
}

/// Runs the experiment as far as it is unitary, and returns the steps that are left.
internal operation PrepareUpToProbe(circuit : Step[], experiment : Experiment, qubits : Qubit[]) : Step[] {
    let plain = circuit[...experiment.Length - 1];
    let variant = Variant(plain, experiment.Changes);
    if experiment.Protocol == "projective" {
        ApplySteps(variant[...experiment.ProbeAt - 1], qubits);
        return variant[experiment.ProbeAt...];
    }
    if experiment.Protocol == "overlap" {
        PrepareOverlap(ApplySteps(plain, _), ApplySteps(variant, _), qubits);
    } else {
        if experiment.Protocol == "hadamard" {
            H(Tail(qubits));
        }
        ApplySteps(variant, qubits);
    }
    []
}

internal function Variant(circuit : Step[], changes : Change[]) : Step[] {
    mutable steps = [];
    mutable next = 0;
    for change in changes {
        steps += circuit[next..change.Start - 1] + change.Steps;
        next = change.Stop;
    }
    steps + circuit[next...]
}

internal operation ApplySteps(steps : Step[], qubits : Qubit[]) : Unit is Adj {
    for step in steps {
        let (name, at) = (step.Name, step.Targets);
        let first = qubits[at[0]];
        if name == "cx" {
            CNOT(first, qubits[at[1]]);
        } elif name == "ry" {
            Ry(step.Angle, first);
        } elif name == "rz" {
            Rz(step.Angle, first);
        } elif name == "rx" {
            Rx(step.Angle, first);
        } elif name == "cz" {
            CZ(first, qubits[at[1]]);
        } elif name == "rzz" {
            Rzz(step.Angle, first, qubits[at[1]]);
        } elif name == "h" {
            H(first);
        } elif name == "rxx" {
            Rxx(step.Angle, first, qubits[at[1]]);
        } elif name == "ryy" {
            Ryy(step.Angle, first, qubits[at[1]]);
        } elif name == "x" {
            X(first);
        } elif name == "y" {
            Y(first);
        } elif name == "z" {
            Z(first);
        } elif name == "s" {
            S(first);
        } elif name == "sdg" {
            Adjoint S(first);
        } elif name == "t" {
            T(first);
        } elif name == "tdg" {
            Adjoint T(first);
        } elif name == "cy" {
            CY(first, qubits[at[1]]);
        } elif name == "swap" {
            SWAP(first, qubits[at[1]]);
        } elif name == "ccx" {
            CCNOT(first, qubits[at[1]], qubits[at[2]]);
        } else {
            fail $"There is no gate '{name}'.";
        }
    }
}
