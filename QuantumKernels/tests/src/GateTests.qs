import Std.Diagnostics.CheckAllZero, Std.Diagnostics.CheckOperationsAreEqual, Std.Diagnostics.Fact;
import QuantumKernels.*;

@Test()
operation ACommutingSumIsTheProductOfItsRotations() : Unit {
    let generator = [
        PauliTerm(0.5, [PauliX, PauliX], [0, 2]),
        PauliTerm(-1.5, [PauliZ, PauliZ], [2, 0]),
        PauliTerm(2.0, [], [])
    ];
    Fact(CheckOperationsAreEqual(3, ApplyCommutingSum(generator, 0.3, _), q => {
        Rxx(-0.3, q[0], q[2]);
        Rzz(0.9, q[0], q[2]);
    }), "The sum differs from its rotations.");
}

@Test()
operation AProductFormulaConverges() : Unit {
    // 0.6 X + 0.8 Z is Z turned about Y by arcsin 0.6.
    let generator = [PauliTerm(0.6, [PauliX], [0]), PauliTerm(0.8, [PauliZ], [0])];
    let exact = q => within {
        Ry(-Std.Math.ArcSin(0.6), q[0]);
    } apply {
        Rz(-2.0, q[0]);
    };
    Fact(CheckOperationsAreEqual(1, ApplyProductFormula(generator, 4, 8, 1.0, _), exact), "Order 4 is too far off.");
    Fact(
        not CheckOperationsAreEqual(1, ApplyProductFormula(generator, 1, 8, 1.0, _), exact),
        "Order 1 cannot be so close."
    );
}

@Test()
operation AControlledRotationIsControlledR() : Unit {
    for axis in [PauliX, PauliY, PauliZ] {
        let expected = q => Controlled R([q[0]], (axis, 7.1, q[1]));
        Fact(
            CheckOperationsAreEqual(2, q => ApplyControlledRotation(axis, 7.1, q[0], q[1]), expected),
            $"{axis} differs."
        );
    }
}

@Test()
operation AnExcitationIsRyOnItsPairOfStates() : Unit {
    Fact(
        CheckOperationsAreEqual(2, ApplySingleExcitation(0.9, _), TurnPair(0.9, [true], _)),
        "The single excitation differs."
    );
    Fact(
        CheckOperationsAreEqual(4, ApplyDoubleExcitation(0.9, _), TurnPair(0.9, [false, true, true], _)),
        "The double excitation differs."
    );
}

@Test()
operation QaoaCutsOneEdgeWithCertainty() : Unit {
    use q = Qubit[2];
    ApplyQaoa(CutObservable([(0, 1, 1.0)]), [Std.Math.PI() / 2.0, Std.Math.PI() / 8.0], q);
    CNOT(q[0], q[1]);
    X(q[1]);
    Fact(CheckAllZero([q[1]]), "The two qubits may agree.");
    Reset(q[0]);
}

/// Ry(θ) on the state |0, rest⟩ and its complement.
operation TurnPair(theta : Double, rest : Bool[], q : Qubit[]) : Unit is Adj {
    within {
        ApplyToEachA(CNOT(q[0], _), q[1...]);
    } apply {
        ApplyControlledOnBitString(rest, Ry(theta, _), q[1...], q[0]);
    }
}

@Test()
operation AnExponentialIsExpForEveryWordAndKeepsItsPhaseUnderControl() : Unit {
    // The targets are out of order, and some factors are the identity.
    let letters = [PauliI, PauliX, PauliY, PauliZ];
    for code in 0..63 {
        let paulis = [letters[code % 4], letters[code / 4 % 4], letters[code / 16]];
        let term = PauliTerm(0.5, paulis, [2, 0, 1]);
        Fact(CheckOperationsAreEqual(
            4,
            q => Controlled ApplyPauliExponential([q[3]], (term, 0.7, q[0..2])),
            q => Controlled Exp([q[3]], (paulis, 0.35, [q[2], q[0], q[1]]))
        ), $"{paulis} differs.");
    }
}

@Test()
operation TermsThatShareGatesAreStillTheirProductUnderControlAndAdjoint() : Unit {
    let generator = [
        PauliTerm(0.3, [PauliX, PauliZ, PauliY, PauliX], [3, 1, 0, 2]),
        PauliTerm(-0.8, [PauliX, PauliY, PauliX, PauliI], [0, 2, 3, 1]),
        PauliTerm(0.5, [PauliY, PauliY, PauliY], [0, 2, 3]),
        PauliTerm(0.9, [PauliZ], [1])
    ];
    Fact(CheckOperationsAreEqual(5, q => Controlled Adjoint ApplyCommutingSum([q[4]], (generator, 0.7, q[0..3])), q => {
        for term in generator {
            Controlled Exp([q[4]], (term.Paulis, -0.7 * term.Coefficient, Std.Arrays.Subarray(term.Targets, q)));
        }
    }), "The sum differs from its exponentials.");
}
