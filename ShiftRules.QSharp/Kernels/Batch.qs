// What the simulator does with each experiment of a batch.
// A batch is one call, since each call to the QDK compiles everything again.
import Std.Arrays.Most, Std.Arrays.Tail;
import Std.Diagnostics.DumpMachine;
import Calls.ApplyCalls, Calls.PauseNoise, Calls.ResumeNoise;
import Experiments.*;
import Measurements.GatherParity, Measurements.MeasureProjective, Measurements.Support, Measurements.TurnToZ;

/// Prepares the state once, and shows it as each readout sees it just before it measures.
/// A projective experiment has one more qubit, the last, which holds the probe's result.
operation Dump(experiment : Experiment, width : Int, readouts : Readout[]) : Unit {
    let isProbed = experiment.Protocol == "projective";
    use qubits = Qubit[isProbed ? width + 1 | width];
    if isProbed {
        PrepareBothResults(experiment, Most(qubits), Tail(qubits));
    } else {
        Prepare(experiment, qubits);
    }
    for readout in readouts {
        within {
            ApplyCalls(readout.Cliffords, experiment.Noise, [], qubits);
            for j in 0..Length(readout.Targets) - 1 {
                TurnToZ(readout.Basis[j], qubits[readout.Targets[j]]);
            }
        } apply {
            DumpMachine();
        }
    }
    ResetAll(qubits);
}

/// Runs the shots one by one, each with noise of its own, and prints their results.
operation Shoot(experiment : Experiment, width : Int, readout : Readout, shots : Int) : Unit {
    use qubits = Qubit[width];
    for _ in 1..shots {
        ResumeNoise(experiment.Noise);
        if experiment.Protocol == "projective" {
            Message($"{SampleProbed(experiment, readout, qubits)}");
        } else {
            Message($"{Sample(experiment, readout, qubits)}");
        }
        PauseNoise(experiment.Noise);
        ResetAll(qubits);
    }
}

/// Runs a projective experiment without losing either result of its probe P. The eigenvalue of P is copied to `record`,
/// and both branches are turned into the eigenspace -1 while P is measured, so that the measurement collapses nothing.
operation PrepareBothResults(experiment : Experiment, qubits : Qubit[], record : Qubit) : Unit {
    ApplyPart(experiment, "before probe", qubits);
    let (paulis, support) = Support(experiment.Probe, qubits);
    within {
        GatherParity(paulis, support);
    } apply {
        CNOT(Tail(support), record);
    }
    FlipUnlessRecorded(paulis, support, record);
    let rest = register => {
        FlipUnlessRecorded(paulis, support, record);
        ApplyPart(experiment, "after probe", register);
    };
    let (measured, _) = MeasureProjective(experiment.Probe, rest, [PauliI, size = Length(qubits)], qubits);

    // The branch that was not flipped has the measured result, and the other one the opposite.
    if measured == Zero {
        X(record);
    }
}

/// Changes the word's eigenvalue where `record` is |0⟩. It is its own inverse.
operation FlipUnlessRecorded(paulis : Pauli[], support : Qubit[], record : Qubit) : Unit {
    within {
        GatherParity(paulis, support);
        X(record);
    } apply {
        CNOT(record, Tail(support));
    }
}
