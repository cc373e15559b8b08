OPENQASM 3.0;
include "stdgates.inc";
input float[64] a;
input float[64] b;
gate pauli(_gate_p_0) _gate_q_0, _gate_q_1, _gate_q_2 {
  z _gate_q_0;
  y _gate_q_1;
  x _gate_q_2;
}
qubit[3] q;
ry(a) q[0];
rz(0.5*b) q[0];
ry(1 + a) q[1];
rz(1.5*b) q[1];
ry(2 + a) q[2];
rz(2.5*b) q[2];
pauli(XYZ) q[0], q[1], q[2];
rx(a*b) q[0];
rx(1 + a*b) q[1];
rx(2 + a*b) q[2];
