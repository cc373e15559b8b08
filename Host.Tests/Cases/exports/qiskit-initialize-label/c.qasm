OPENQASM 2.0;
include "qelib1.inc";
gate state_preparation(param0,param1) q0,q1 { h q0; s q0; h q1; }
gate initialize(param0,param1) q0,q1 { reset q0; reset q1; state_preparation(+,r) q0,q1; }
qreg q[2];
initialize(+,r) q[0],q[1];
rx(0.383368) q[0];
rx(1.383368) q[1];