// Joins the QDK's standard library while a program is traced. Instrumented sources call these in place of their own
// operators and intrinsics. Each writes a line of the log that TraceReader.cs reads.
// TracingLibrary.cs adds the namespace ShiftRules.Run, which has the settings of a run.

namespace ShiftRules.Tracing {
    import ShiftRules.Log.Record;

    /// Logs that `value` is the result of an operation on the operands, and returns it.
    function Computed<'T : Show>(name : String, operands : 'T[], value : 'T) : 'T {
        Record($"compute {name} {value} {operands}");
        value
    }

    function Sum<'T : Add + Show>(a : 'T, b : 'T) : 'T { Computed("Add", [a, b], a + b) }
    function Difference<'T : Sub + Show>(a : 'T, b : 'T) : 'T { Computed("Subtract", [a, b], a - b) }
    function Product<'T : Mul + Show>(a : 'T, b : 'T) : 'T { Computed("Multiply", [a, b], a * b) }
    function Quotient<'T : Div + Show>(a : 'T, b : 'T) : 'T { Computed("Divide", [a, b], a / b) }
    function Power(a : Double, b : Double) : Double { Computed("Power", [a, b], Nudged(a^b)) }
    function Remainder<'T : Mod + Show>(a : 'T, b : 'T) : 'T { Inspected(a) % Inspected(b) }

    function SumOfComplex(a : Complex, b : Complex) : Complex {
        Complex(Sum(a.Real, b.Real), Sum(a.Imag, b.Imag))
    }

    function DifferenceOfComplex(a : Complex, b : Complex) : Complex { SumOfComplex(a, -b) }

    function ProductOfComplex(a : Complex, b : Complex) : Complex {
        Complex(
            Difference(Product(a.Real, b.Real), Product(a.Imag, b.Imag)),
            Sum(Product(a.Real, b.Imag), Product(a.Imag, b.Real))
        )
    }

    /// a / b = a b* / |b|^2
    function QuotientOfComplex(a : Complex, b : Complex) : Complex {
        let numerator = ProductOfComplex(a, Complex(b.Real, -b.Imag));
        let denominator = Sum(Product(b.Real, b.Real), Product(b.Imag, b.Imag));
        Complex(Quotient(numerator.Real, denominator), Quotient(numerator.Imag, denominator))
    }

    /// Logs that the program compares or rounds this value, so that its course may depend on it.
    function Inspected<'T : Show>(value : 'T) : 'T {
        Record($"inspect {value}");
        value
    }

    function InspectedComplex(value : Complex) : Complex {
        let _ = Inspected([value.Real, value.Imag]);
        value
    }

    /// The value of a function, moved by a few last bits if the run asks for that.
    function Nudged(value : Double) : Double { value * ShiftRules.Run.Nudge() }

    /// `EndCheck(BeginCheck(), x)` is x, and marks it as something that can only make the program fail.
    function BeginCheck() : Unit {
        Record("begin-check");
    }

    function EndCheck<'T>(begun : Unit, value : 'T) : 'T {
        Record("end-check");
        value
    }

    /// `EndMeasurement(BeginMeasurement(bases, qubits), x)` is x, and marks its gates as parts of one measurement.
    function BeginMeasurement(bases : Pauli[], qubits : Qubit[]) : Unit {
        Record($"begin-measurement {bases} {qubits}");
    }

    function EndMeasurement(begun : Unit, result : Result) : Result {
        Record("end-measurement");
        result
    }

    /// No state is simulated, so the result is made up.
    operation Measured(qubit : Qubit) : Result {
        operation DrawRandomBool(chance : Double) : Bool { body intrinsic; }
        let result = DrawRandomBool(ShiftRules.Run.ChanceOfOne()) ? One | Zero;
        Record($"measure {qubit} {result}");
        result
    }

    export Computed, Nudged, Sum, Difference, Product, Quotient, Power, Remainder,
        SumOfComplex, DifferenceOfComplex, ProductOfComplex, QuotientOfComplex,
        Inspected, InspectedComplex, BeginCheck, EndCheck, BeginMeasurement, EndMeasurement, Measured;
}
