// Shift rules in closed form.
import Std.Convert.IntAsDouble;
import Std.Diagnostics.Fact;
import Std.Math.Cos, Std.Math.PI, Std.Math.Sqrt;

/// # Summary
/// A derivative as a weighted sum of shifted values, Σ Coefficients[μ] E(x + Shifts[μ]).
struct ShiftRule {
    Shifts : Double[],
    Coefficients : Double[],
}

/// # Summary
/// The first derivative of a function with the one frequency W: E'(x) = W (E(x + π/2W) - E(x - π/2W)) / 2.
///
/// # Input
/// ## frequency
/// W. It is 1 for `Rx`, `Ry` and `Rz`, and 2 for `Exp`.
function TwoTermRule(frequency : Double) : ShiftRule {
    Fact(frequency > 0.0, "The frequency must be positive.");
    let shift = PI() / (2.0 * frequency);
    ShiftRule([shift, -shift], [frequency / 2.0, -frequency / 2.0])
}

/// # Summary
/// The first derivative of a function with the frequencies W and 2W. The shifts ±π/4W have the coefficients
/// ±W (2 + √2) / 4, and the shifts ±3π/4W have ∓W (2 - √2) / 4.
///
/// # Input
/// ## baseFrequency
/// W. It is 1/2 for controlled rotations and excitations.
function FourTermRule(baseFrequency : Double) : ShiftRule {
    Fact(baseFrequency > 0.0, "The base frequency must be positive.");
    let shift = PI() / (4.0 * baseFrequency);
    let near = baseFrequency * (2.0 + Sqrt(2.0)) / 4.0;
    let far = baseFrequency * (2.0 - Sqrt(2.0)) / 4.0;
    ShiftRule([shift, -shift, 3.0 * shift, -3.0 * shift], [near, -near, -far, far])
}

/// # Summary
/// The exact rule, with 2R shifts, for a function whose frequencies are among W, 2W, ..., RW.
///
/// # Description
/// The sizes of the coefficients add up to (RW)^order, which no exact rule can undercut. For the first
/// derivative, R = 1 gives `TwoTermRule` and R = 2 gives `FourTermRule`.
///
/// # Input
/// ## count
/// R, the number of frequencies.
/// ## baseFrequency
/// W.
/// ## order
/// The order of the derivative, at least 1.
function EquidistantRule(count : Int, baseFrequency : Double, order : Int) : ShiftRule {
    Fact(count > 0 and baseFrequency > 0.0 and order > 0, "The count, base frequency and order must be positive.");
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

internal function CheckRule(rule : ShiftRule) : Unit {
    Fact(Length(rule.Shifts) == Length(rule.Coefficients), "A rule needs one coefficient for each shift.");
}
