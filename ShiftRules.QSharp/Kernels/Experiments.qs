// Experiments as data, run through QuantumKernels' protocols. Each struct mirrors one in LoweredExperiment.cs.
import Std.Arrays.Most, Std.Arrays.Tail;
import Std.Diagnostics.Fact;
import Std.Math.AbsD;
import Calls.ApplyCalls, Calls.Call, Calls.Noise, Calls.PauseNoise, Calls.ResumeNoise;
import Measurements.MeasureAfter, Measurements.MeasureProjective;
import Protocols.*;

/// The circuit's own calls from `Start` up to but not including `Stop`, and then some others.
struct Piece {
    Start : Int,
    Stop : Int,
    Calls : Call[],
}

/// An opened gate: its part up to the time, what is put inside, and its rest.
struct Split {
    Time : Double,
    Before : Call[],
    Inserted : Call[],
    After : Call[],
}

/// A protocol on the circuit V, cut to its first `Length` calls, and on its variant V': the head, the split if there is
/// one, and the tail, all at the shifts.
///
/// - "expectation" prepares V'|0⟩.
/// - "overlap" prepares V†V'|0⟩.
/// - "hadamard" prepares (V|0⟩|0⟩ + V'|0⟩|1⟩) / √2. The changes have the last qubit as their control.
/// - "projective" measures the probe, which has a Pauli for each qubit, inside the split.
struct Experiment {
    Protocol : String,
    Circuit : Call[],
    Length : Int,
    Shifts : Double[],
    Head : Piece[],
    Splits : Split[],
    Tail : Piece[],
    Probe : Pauli[],
    Noise : Noise,
}

/// The Clifford gates, and then the basis in which the qubits at the targets are read.
struct Readout {
    Cliffords : Call[],
    Basis : Pauli[],
    Targets : Int[],
}

/// One shot of an experiment without a probe: a bit for each target.
operation Sample(experiment : Experiment, readout : Readout, qubits : Qubit[]) : Result[] {
    Prepare(experiment, qubits);
    Read(readout, experiment.Noise, qubits)
}

/// One shot of a projective experiment: a bit for each target, and then the probe's. It needs an adaptive profile.
operation SampleProbed(experiment : Experiment, readout : Readout, qubits : Qubit[]) : Result[] {
    ApplyPart(experiment, "before probe", qubits);
    let identity = [PauliI, size = Length(qubits)];
    let (probed, _) = MeasureProjective(experiment.Probe, ApplyPart(experiment, "after probe", _), identity, qubits);
    Read(readout, experiment.Noise, qubits) + [probed]
}

/// The state of an experiment without a probe.
operation Prepare(experiment : Experiment, qubits : Qubit[]) : Unit {
    if experiment.Protocol == "overlap" {
        let plain = experiment.Circuit[...experiment.Length - 1];
        PrepareOverlap(ApplyCalls(plain, experiment.Noise, [], _), ApplyPart(experiment, "all", _), qubits);
    } elif experiment.Protocol == "hadamard" {
        // Hardware does not get the X that comes between the test's two operations, so noise pauses for it.
        let noise = experiment.Noise;
        PrepareHadamardTest(_ => PauseNoise(noise), ApplyBothBranches(experiment, _), Tail(qubits), Most(qubits));
    } else {
        ApplyPart(experiment, "all", qubits);
    }
}

/// Applies "all" of the variant, or the part "before probe" or "after probe".
operation ApplyPart(experiment : Experiment, part : String, qubits : Qubit[]) : Unit {
    let last = Length(experiment.Shifts) - 1;
    if last < 0 {
        ApplyPartAt(experiment, part, [], qubits);
    } else {
        // Any earlier shifts are part of the point from which the last one is made.
        let point = Most(experiment.Shifts) + [0.0];
        ApplyShifted(ApplyPartAt(experiment, part, _, _), point, last, experiment.Shifts[last], qubits);
    }
}

operation ApplyPartAt(experiment : Experiment, part : String, x : Double[], qubits : Qubit[]) : Unit {
    let noise = experiment.Noise;
    if part != "after probe" {
        ApplyPieces(experiment, experiment.Head, x, qubits);
    }
    for split in experiment.Splits {
        if part == "all" {
            ApplySplit(Evolve(split, noise, x, _, _), split.Time, ApplyCalls(split.Inserted, noise, x, _), qubits);
        } else {
            ApplyCalls(part == "before probe" ? split.Before | split.After, noise, x, qubits);
        }
    }
    if part != "before probe" {
        ApplyPieces(experiment, experiment.Tail, x, qubits);
    }
}

operation ApplyPieces(experiment : Experiment, pieces : Piece[], x : Double[], qubits : Qubit[]) : Unit {
    for piece in pieces {
        ApplyCalls(experiment.Circuit[piece.Start..piece.Stop - 1] + piece.Calls, experiment.Noise, x, qubits);
    }
}

/// exp(itH) for an opened gate exp(iH). Its angles were fitted for the two times that the split needs.
operation Evolve(split : Split, noise : Noise, x : Double[], t : Double, qubits : Qubit[]) : Unit {
    let isBefore = AbsD(t - split.Time) <= 0.0;
    Fact(isBefore or AbsD(t - (1.0 - split.Time)) <= 0.0, "The opened gate was not fitted for this time.");
    ApplyCalls(isBefore ? split.Before | split.After, noise, x, qubits);
}

operation Read(readout : Readout, noise : Noise, qubits : Qubit[]) : Result[] {
    MeasureAfter(ApplyCalls(readout.Cliffords, noise, [], _), readout.Basis, readout.Targets, qubits)
}

/// V' as a Hadamard test takes it. Only the changes are controlled.
/// The other gates are V's too, and act on both branches.
operation ApplyBothBranches(experiment : Experiment, qubits : Qubit[]) : Unit is Ctl {
    body ... {
        fail "The variant of a Hadamard test needs its control.";
    }
    controlled (control, ...) {
        ResumeNoise(experiment.Noise);
        ApplyPart(experiment, "all", qubits + control);
    }
}
