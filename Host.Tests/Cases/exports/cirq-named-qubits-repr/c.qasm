// Generated from Cirq v1.7.0

OPENQASM 2.0;
include "qelib1.inc";


// Qubits: [left, my q, q10]
qreg q[3];
creg m0[3];  // Measurement: left,q10,my q


ry(pi*-0.0720351264) q[0];
ry(pi*0.5892003143) q[2];
ry(pi*0.1728455568) q[1];
rz(pi*-0.4690007947) q[0];
rz(pi*0.1742380239) q[2];
rz(pi*0.3001561384) q[1];
cx q[0],q[2];
cz q[2],q[1];

// Gate: ISWAP**0.3
cx q[0],q[1];
h q[0];
cx q[1],q[0];
rz(pi*0.15) q[0];
cx q[1],q[0];
rz(pi*-0.15) q[0];
h q[0];
cx q[0],q[1];

// Gate: cirq.MeasurementGate(3, cirq.MeasurementKey(name='left,q10,my q'), ())
measure q[0] -> m0[0];
measure q[2] -> m0[1];
measure q[1] -> m0[2];
