OPENQASM 3.0;
include "stdgates.inc";
input float[64] a;
input float[64] b;
gate cu2(a, b) _gate_q_0, _gate_q_1 {
  cu(pi/2, a + b, b + 2*a, 0) _gate_q_0, _gate_q_1;
}
gate cu2_o0(a, b) _gate_q_0, _gate_q_1 {
  x _gate_q_0;
  cu2(a + b, b + 2*a) _gate_q_0, _gate_q_1;
  x _gate_q_0;
}
qubit[2] q;
h q[1];
ry(a) q[0];
rz(0.5*b) q[0];
u2(a + b, b + 2*a) q[0];
rx(a*b) q[0];
cu2_o0(a + b, b + 2*a) q[1], q[0];
