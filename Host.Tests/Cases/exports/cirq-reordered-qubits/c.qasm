// Generated from Cirq v1.7.0

OPENQASM 2.0;
include "qelib1.inc";


// Qubits: [q(-1, 0), x, q(-1)]
qreg q[3];
creg m0[3];  // Measurement: q(-1),x,q(-1, 0)


ry(pi*0.4156194178) q[2];
ry(pi*-0.3778888157) q[1];
ry(pi*-0.6275410994) q[0];
rz(pi*0.2818951759) q[2];
rz(pi*0.1967840833) q[1];
rz(pi*0.2072291859) q[0];
cx q[2],q[1];
cz q[1],q[0];

// Gate: ISWAP**0.3
cx q[2],q[0];
h q[2];
cx q[0],q[2];
rz(pi*0.15) q[2];
cx q[0],q[2];
rz(pi*-0.15) q[2];
h q[2];
cx q[2],q[0];

// Gate: cirq.MeasurementGate(3, cirq.MeasurementKey(name='q(-1),x,q(-1, 0)'), ())
measure q[2] -> m0[0];
measure q[1] -> m0[1];
measure q[0] -> m0[2];
