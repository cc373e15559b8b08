// Joins the QDK's core library while a program is traced. The compiler turns each `use` into calls of QIR.Runtime,
// whose own namespace is then renamed QIR.Natives.

namespace ShiftRules.Log {
    function Message(line : String) : Unit { body intrinsic; }
    export Message as Record;
}

namespace QIR.Runtime {
    import ShiftRules.Log.Record;

    operation AllocateQubitArray(size : Int) : Qubit[] {
        let qubits = QIR.Natives.AllocateQubitArray(size);
        Record($"allocate {qubits}");
        qubits
    }

    operation ReleaseQubitArray(qubits : Qubit[]) : Unit {
        Record($"release {qubits}");
        QIR.Natives.ReleaseQubitArray(qubits);
    }

    operation BorrowQubitArray(size : Int) : Qubit[] { AllocateQubitArray(size) }
    operation __quantum__rt__qubit_allocate() : Qubit { AllocateQubitArray(1)[0] }
    operation __quantum__rt__qubit_borrow() : Qubit { AllocateQubitArray(1)[0] }
    operation __quantum__rt__qubit_release(qubit : Qubit) : Unit { ReleaseQubitArray([qubit]); }
    function __quantum__rt__read_loss(result : Result) : Bool { false }

    export AllocateQubitArray, ReleaseQubitArray, BorrowQubitArray, __quantum__rt__read_loss,
        __quantum__rt__qubit_allocate, __quantum__rt__qubit_borrow, __quantum__rt__qubit_release;
}
