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
                Fact(
                    AbsD(sum - w^d * Cos(0.3 + d * PI() / 2.0)) < 1e-13,
                    $"R = {count}, order {order} fails at frequency {w}."
                );
            }
        }
    }
}

@Test()
function TheNamedRulesDifferentiateTheirFrequencies() : Unit {
    let twoTerm = [(TwoTermRule(1.0), [1.0]), (TwoTermRule(2.6), [2.6])];
    let fourTerm = [(FourTermRule(0.5), [0.5, 1.0]), (FourTermRule(3.0), [3.0, 6.0])];
    for (rule, frequencies) in twoTerm + fourTerm {
        Fact(Length(rule.Shifts) == 2 * Length(frequencies), "The rule has the wrong number of terms.");
        for w in frequencies + [0.0] {
            mutable sum = 0.0;
            for (shift, coefficient) in Std.Arrays.Zipped(rule.Shifts, rule.Coefficients) {
                sum += coefficient * Sin(w * shift + 0.3);
            }
            Fact(AbsD(sum - w * Cos(0.3)) < 1e-14, $"The rule with the shifts {rule.Shifts} fails at frequency {w}.");
        }
    }
}
