// Runs a batch of QuantumKernels' experiments in one call, since each call to the QDK compiles everything again.
import Std.Diagnostics.ConfigurePauliNoise, Std.Diagnostics.DumpMachine;
import Experiments.*;
import Measurements.TurnToZ;

/// Steps from flat arrays, which compile faster than structs: for each step its kind, then its qubits; for each rotation its angle.
function Steps(kinds : (String, Int, Bool)[], codes : Int[], angles : Double[]) : Step[] {
    mutable (steps, at, rotations) = ([], 0, 0);
    while at < Length(codes) {
        let (name, arity, turns) = kinds[codes[at]];
        steps += [Step(name, codes[at + 1..at + arity], turns ? angles[rotations] | 0.0)];
        at += 1 + arity;
        rotations += turns ? 1 | 0;
    }
    steps
}

/// Prepares the state once, and shows it as each readout sees it just before it measures.
operation Dump(circuit : Step[], experiment : Experiment, width : Int, readouts : Readout[]) : Unit {
    use qubits = Qubit[width];
    Prepare(circuit, experiment, qubits);
    for readout in readouts {
        within {
            ApplySteps(readout.Cliffords, qubits);
            TurnToZ(readout.Basis.Paulis, Std.Arrays.Subarray(readout.Basis.Targets, qubits));
        } apply {
            DumpMachine();
        }
    }
    ResetAll(qubits);
}

/// Runs the shots one by one, each with noise of its own, and prints their results.
operation Shoot(circuit : Step[], experiment : Experiment, width : Int, readout : Readout, noise : (Double, Double, Double), shots : Int) : Unit {
    use qubits = Qubit[width];
    for _ in 1..shots {
        ConfigurePauliNoise(noise);
        Message($"{Sample(circuit, experiment, readout, qubits)}");
        ConfigurePauliNoise(0.0, 0.0, 0.0);
        ResetAll(qubits);
    }
}
