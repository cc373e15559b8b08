import Std.Diagnostics.Fact;
import Std.Math.AbsD, Std.Math.Cos, Std.Math.Sin, Std.Math.Sqrt;
import ProtocolTests.Ansatz;
import QuantumKernels.*;

@Test()
operation AGradientIsWithinItsErrorBars() : Unit {
    // With the control turned by a and the target by b, ⟨2 + X0⟩ = 2 + sin a cos(b/2).
    let (a, b) = (0.8, 1.9);
    let observable = [PauliTerm(2.0, [], []), PauliTerm(1.0, [PauliX, PauliI], [0, 1])];
    let gradient = EstimateGradient(Ansatz, 2, observable, [a, b], [TwoTermRule(1.0), FourTermRule(0.5)], 3000);
    let value = EstimateExpectation(Ansatz([a, b], _), 2, observable, 1000);
    Check(gradient[0], Cos(a) * Cos(b / 2.0), 0.015, 0.035);
    Check(gradient[1], -Sin(a) * Sin(b / 2.0) / 2.0, 0.015, 0.035);
    Check(value, 2.0 + Sin(a) * Cos(b / 2.0), 0.015, 0.035);
}

@Test()
operation AnOverlapIsWithinItsErrorBars() : Unit {
    // Two turns about Y have the overlap cos²(difference / 2).
    let overlap = EstimateOverlap(Ansatz([0.3, 0.0], _), Ansatz([1.5, 0.0], _), 2, 1000);
    Check(overlap, Cos(0.6)^2.0, 0.013, 0.016);
}

@Test()
operation AMetricIsWithinItsErrorBars() : Unit {
    // The parameters mix a polar angle θ = a and an azimuth φ = a + b, whose metric is (dθ² + sin²θ dφ²) / 4.
    let ansatz = (x, q) => {
        Ry(x[0], q[0]);
        Rz(x[0] + x[1], q[0]);
    };
    let azimuthal = Sin(1.1)^2.0 / 4.0;
    let metric = EstimateMetric(ansatz, 1, [1.1, 0.4], [EquidistantRule(2, 1.0, 1), TwoTermRule(1.0)], 6000);
    Check(metric[0][0], 0.25 + azimuthal, 0.002, 0.02);
    Check(metric[0][1], azimuthal, 0.002, 0.015);
    Check(metric[1][0], azimuthal, 0.002, 0.015);
    Check(metric[1][1], azimuthal, 0.001, 0.004);
}

@Test()
operation AStochasticDerivativeIsWithinItsErrorBars() : Unit {
    // After exp(i(xX + fZ)) on |0⟩, ⟨Z⟩ = 1 - 2 x² sin²r / r² with r² = x² + f².
    // The X before and after flip its sign twice.
    let (x, f) = (0.6, 1.2);
    let r = Sqrt(x * x + f * f);
    let exact = -4.0 * x * (f * f * Sin(r)^2.0 + x * x * r * Sin(r) * Cos(r)) / r^4.0;
    let evolve = (t, q) => within {
        Ry(-Std.Math.ArcTan2(x, f), q[0]);
    } apply {
        Rz(-2.0 * r * t, q[0]);
    };
    let flip = q => X(q[0]);
    let observable = [PauliTerm(1.0, [PauliZ], [0])];
    let insert = (s, q) => Exp([PauliX], s, q);
    let rule = TwoTermRule(2.0);
    let derivative = EstimateStochasticDerivative(flip, evolve, insert, flip, 1, observable, rule, 200, 3000);
    Check(derivative, exact, 0.02, 0.06);
}

/// Fails unless the standard error is in the range, and the value within four of them of the exact one.
function Check(estimate : Estimate, exact : Double, leastError : Double, mostError : Double) : Unit {
    Fact(
        leastError < estimate.StandardError and estimate.StandardError < mostError,
        $"The standard error {estimate.StandardError} is implausible."
    );
    Fact(AbsD(estimate.Value - exact) < 4.0 * estimate.StandardError, $"Found {estimate.Value}, expected {exact}.");
}
