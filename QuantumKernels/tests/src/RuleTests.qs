import Std.Convert.IntAsDouble;
import Std.Diagnostics.Fact;
import Std.Math.AbsD, Std.Math.Cos, Std.Math.PI, Std.Math.Sin;
import QuantumKernels.*;

@Test()
function EquidistantRulesDifferentiateEachOfTheirFrequencies() : Unit {
    for count in 1..4 {
        for order in 1..4 {
            let (rule, d) = (EquidistantRule(count, 0.5, order), IntAsDouble(order));
            for l in 0..count {
                let w = 0.5 * IntAsDouble(l);
                mutable sum = 0.0;
                for (shift, coefficient) in Std.Arrays.Zipped(rule.Shifts, rule.Coefficients) {
                    sum += coefficient * Cos(w * shift + 0.3);
                }
                Fact(AbsD(sum - w^d * Cos(0.3 + d * PI() / 2.0)) < 1e-13, $"R = {count}, order {order} fails at frequency {w}.");
            }
        }
    }
}

@Test()
operation AGradientIsWithinItsErrorBars() : Unit {
    // With the control turned by a and the target by b, ⟨2 + X0⟩ = 2 + sin a cos(b/2).
    let (a, b) = (0.8, 1.9);
    let observable = [PauliTerm(2.0, [], []), PauliTerm(1.0, [PauliX], [0])];
    let gradient = EstimateGradient(ProtocolTests.Ansatz, 2, observable, [a, b], [EquidistantRule(1, 1.0, 1), EquidistantRule(2, 0.5, 1)], 3000);
    let value = EstimateExpectation(ProtocolTests.Ansatz([a, b], _), 2, observable, 1000);
    for (estimate, exact) in [(gradient[0], Cos(a) * Cos(b / 2.0)), (gradient[1], -Sin(a) * Sin(b / 2.0) / 2.0), (value, 2.0 + Sin(a) * Cos(b / 2.0))] {
        Fact(0.015 < estimate.StandardError and estimate.StandardError < 0.035, $"The standard error {estimate.StandardError} is implausible.");
        Fact(AbsD(estimate.Value - exact) < 5.0 * estimate.StandardError, $"Found {estimate.Value}, expected {exact}.");
    }
}
