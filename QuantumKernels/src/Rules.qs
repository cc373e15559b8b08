// Shift rules in closed form.
import Std.Convert.IntAsDouble;
import Std.Diagnostics.Fact;
import Std.Math.Cos, Std.Math.PI;

/// # Summary
/// A derivative as a weighted sum of shifted values, Σ Coefficients[μ] E(x + Shifts[μ]).
struct ShiftRule {
    Shifts : Double[],
    Coefficients : Double[],
}

/// # Summary
/// The exact rule, with 2R shifts, for a function whose frequencies are among W, 2W, ..., RW.
///
/// # Description
/// The sizes of the coefficients add up to (RW)^order, which no exact rule can undercut. For `Rx`, `Ry` and `Rz`,
/// R = W = 1 gives the two-term rule. For controlled rotations and excitations, R = 2 and W = 1/2 give the four-term rule.
///
/// # Input
/// ## count
/// R, the number of frequencies.
/// ## baseFrequency
/// W.
/// ## order
/// The order of the derivative, at least 1.
function EquidistantRule(count : Int, baseFrequency : Double, order : Int) : ShiftRule {
    Fact(count > 0 and baseFrequency > 0.0 and order > 0, "The count, the base frequency and the order must be positive.");
    let (r, d) = (IntAsDouble(count), IntAsDouble(order));
    mutable (shifts, coefficients) = ([], []);
    for mu in 1 - count..count {
        let x = (IntAsDouble(mu) - (order % 2 == 1 ? 0.5 | 0.0)) * PI() / r;

        // y = (1/R) Σ (lW)^d cos(lx - dπ/2), in which l = R counts half.
        mutable y = 0.0;
        for index in 1..count {
            let l = IntAsDouble(index);
            y += (index == count ? 0.5 | 1.0) * (l * baseFrequency)^d * Cos(l * x - d * PI() / 2.0) / r;
        }
        shifts += [x / baseFrequency];
        coefficients += [y];
    }
    ShiftRule(shifts, coefficients)
}
