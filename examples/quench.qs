/// # Summary
/// Evolves an open Ising chain from |0...0⟩ for a unit of time, in Trotter steps, and measures it. The operation
/// allocates its own qubits, and only two of its arguments are parameters.
operation Quench(spins : Int, coupling : Double, field : Double, steps : Int) : Result[] {
    use chain = Qubit[spins];
    let dt = 1.0 / Std.Convert.IntAsDouble(steps);
    for _ in 1..steps {
        ApplyToEach(Rx(-2.0 * field * dt, _), chain);
        for i in 0..spins - 2 {
            Rzz(-2.0 * coupling * dt, chain[i], chain[i + 1]);
        }
    }
    MResetEachZ(chain)
}
