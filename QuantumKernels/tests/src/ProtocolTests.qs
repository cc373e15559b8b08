import Std.Diagnostics.CheckAllZero, Std.Diagnostics.CheckOperationsAreEqual, Std.Diagnostics.Fact;
import Std.Math.PI;
import QuantumKernels.*;

operation Ansatz(x : Double[], q : Qubit[]) : Unit is Adj + Ctl {
    Ry(x[0], q[0]);
    Controlled Rx([q[0]], (x[1], q[1]));
}

@Test()
operation AShiftMovesOneParameter() : Unit {
    Fact(
        CheckOperationsAreEqual(2, ApplyShifted(Ansatz, [0.1, 0.2], 1, 0.5, _), Ansatz([0.1, 0.7], _)),
        "The shift went astray."
    );
}

@Test()
operation ASplitPutsAGateInside() : Unit {
    Fact(CheckOperationsAreEqual(1, ApplySplit((t, q) => Rx(2.0 * t, q[0]), 0.25, q => S(q[0]), _), q => {
        Rx(0.5, q[0]);
        S(q[0]);
        Rx(1.5, q[0]);
    }), "The parts are out of order.");
}

@Test()
operation AnOverlapUndoesTheFirstCircuit() : Unit {
    use q = Qubit[2];
    PrepareOverlap(Ansatz([0.3, 0.0], _), Ansatz([1.0, 0.0], _), q);
    Ry(-0.7, q[0]);
    Fact(CheckAllZero(q), "The overlap's state is wrong.");
}

@Test()
operation AHadamardTestReadsAPhase() : Unit {
    // ⟨1|T† · TS|1⟩ = i, so Y on the control is +1 for certain.
    use (control, q) = (Qubit(), Qubit());
    X(q);
    for _ in 1..20 {
        PrepareHadamardTest(qs => T(qs[0]), qs => R1(0.75 * PI(), qs[0]), control, [q]);
        Fact(MeasureInBasis([PauliY], [control]) == [Zero], "The imaginary part is not 1.");
    }
    X(q);
}

@Test()
operation CommutingWordsAreReadTogether() : Unit {
    // The singlet has XX = ZZ = -1, and CNOT maps those to X on the first qubit and Z on the second.
    use q = Qubit[2];
    ApplyToEach(X, q);
    H(q[0]);
    CNOT(q[0], q[1]);
    Fact(MeasureAfter(qs => CNOT(qs[0], qs[1]), [PauliZ, PauliX], [1, 0], q) == [One, One], "The singlet was misread.");
    ResetAll(q);
}

@Test()
operation AWordIsMeasuredWithoutDisturbingItsEigenstate() : Unit {
    // A Bell state has YY = -1 and XX = 1. Z on one qubit makes XX = -1.
    use q = Qubit[3];
    for _ in 1..10 {
        H(q[0]);
        CNOT(q[0], q[2]);
        Fact(MeasureWord([PauliX, PauliX], [q[0], q[2]]) == Zero, "XX was misread.");
        Fact(
            MeasureProjective([PauliY, PauliI, PauliY], qs => Z(qs[0]), [PauliX, PauliI, PauliX], q) == (One, One),
            "A word was misread."
        );
        ResetAll(q);
    }
}

@Test()
operation AShiftedAnsatzCanBeUndoneAndControlled() : Unit {
    let (x, moved) = ([0.1, 0.2], [0.1, 0.7]);
    Fact(
        CheckOperationsAreEqual(2, Adjoint ApplyShiftedA(Ansatz, x, 1, 0.5, _), Adjoint Ansatz(moved, _)),
        "The adjoint differs."
    );
    Fact(CheckOperationsAreEqual(
        3,
        q => Controlled ApplyShiftedC([q[2]], (Ansatz, x, 1, 0.5, q[0..1])),
        q => Controlled Ansatz([q[2]], (moved, q[0..1]))
    ), "The controlled form differs.");
    Fact(CheckOperationsAreEqual(
        3,
        q => Controlled Adjoint ApplyShiftedCA([q[2]], (Ansatz, x, 1, 0.5, q[0..1])),
        q => Controlled Adjoint Ansatz([q[2]], (moved, q[0..1]))
    ), "The controlled adjoint differs.");
}

@Test()
operation ASplitCanBeUndoneAndControlled() : Unit {
    Fact(
        CheckOperationsAreEqual(1, Adjoint ApplySplitA(TurnAboutX, 0.25, Phase, _), Adjoint SplitByHand),
        "The adjoint differs."
    );
    Fact(CheckOperationsAreEqual(
        2,
        q => Controlled ApplySplitC([q[1]], (TurnAboutX, 0.25, Phase, q[0..0])),
        q => Controlled SplitByHand([q[1]], q[0..0])
    ), "The controlled form differs.");
    Fact(CheckOperationsAreEqual(
        2,
        q => Controlled Adjoint ApplySplitCA([q[1]], (TurnAboutX, 0.25, Phase, q[0..0])),
        q => Controlled Adjoint SplitByHand([q[1]], q[0..0])
    ), "The controlled adjoint differs.");
}

@Test()
operation TheIdentityReadsZeroAndDisturbsNothing() : Unit {
    use q = Qubit[2];
    for _ in 1..10 {
        H(q[0]);
        X(q[1]);
        Fact(MeasureWord([PauliI, PauliI], q) == Zero, "The identity was misread.");
        Fact(MeasureWord([PauliI, PauliZ], q) == One, "Z was misread.");
        Fact(MeasureProjective([PauliI, PauliI], _ => (), [PauliX, PauliI], q) == (Zero, Zero), "A word was misread.");
        Fact(MeasureInBasis([PauliI, PauliZ], q) == [Zero, One], "The basis was misread.");
        H(q[0]);
        X(q[1]);
        Fact(CheckAllZero(q), "The state was disturbed.");
    }
}

operation TurnAboutX(t : Double, q : Qubit[]) : Unit is Adj + Ctl {
    Rx(2.0 * t, q[0]);
}

operation Phase(q : Qubit[]) : Unit is Adj + Ctl {
    S(q[0]);
}

operation SplitByHand(q : Qubit[]) : Unit is Adj + Ctl {
    Rx(0.5, q[0]);
    S(q[0]);
    Rx(1.5, q[0]);
}
