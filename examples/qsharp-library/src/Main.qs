// MaxCut on a square, with a gradient from shots and no C#.
// Open this folder with the QDK's VS Code extension and run Main.
import QuantumKernels.*;

function Cut() : PauliTerm[] {
    CutObservable([(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (3, 0, 1.0)])
}

operation Qaoa(angles : Double[], qubits : Qubit[]) : Unit {
    ApplyQaoa(Cut(), angles, qubits);
}

operation Main() : Estimate[] {
    // A cut of the square has 0, 2 or 4 edges, so γ has the frequencies 2 and 4. In the last mixer only 4 is left.
    let rules = [FourTermRule(2.0), TwoTermRule(4.0)];
    let gradient = EstimateGradient(Qaoa, 4, Cut(), [0.3, 0.2], rules, 1000);
    Message($"dE/dγ = {gradient[0].Value} ± {gradient[0].StandardError}");
    Message($"dE/dβ = {gradient[1].Value} ± {gradient[1].StandardError}");
    gradient
}
