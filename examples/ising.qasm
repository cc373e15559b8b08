// Two layers of the Hamiltonian variational ansatz for a ring of six spins. Its observable is ising.txt.
OPENQASM 3.0;
include "stdgates.inc";

input float[64] zz_1;
input float[64] x_1;
input float[64] zz_2;
input float[64] x_2;

gate bond(angle_zz) a, b {
    cx a, b;
    rz(angle_zz) b;
    cx a, b;
}

qubit[6] q;
h q;

for int i in [0:4] { bond(zz_1) q[i], q[i + 1]; }
bond(zz_1) q[5], q[0];
rx(x_1) q;

for int i in [0:4] { bond(zz_2) q[i], q[i + 1]; }
bond(zz_2) q[5], q[0];
rx(x_2) q;
