/// # Summary
/// An ansatz for the Ising ring in a transverse field: from |+...+⟩, a layer of couplings and a layer of fields for
/// each pair of angles. Every gate of a layer shares its angle.
operation Ansatz(theta : Double[], qubits : Qubit[]) : Unit {
    ApplyToEach(H, qubits);
    for layer in 0..2..Length(theta) - 1 {
        for i in 0..Length(qubits) - 1 {
            Rzz(theta[layer], qubits[i], qubits[(i + 1) % Length(qubits)]);
        }
        for qubit in qubits {
            Rx(theta[layer + 1], qubit);
        }
    }
}
