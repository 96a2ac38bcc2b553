//! Arithmetic, and functions of one or two numbers.

/// `a + b`, except that a sum which is nothing but rounding error is zero, so that `3in - 76.2mm` is.
#[inline(always)]
pub(crate) fn add(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < 2e-15 * a.abs() { 0.0 } else { sum }
}

#[inline(always)]
pub(crate) fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        2.0 => base * base,
        3.0 => base * base * base,
        4.0 => (base * base) * (base * base),
        // `powf` makes 1 of these, which would hide that a value is missing.
        _ if base.is_nan() || exponent.is_nan() => f64::NAN,
        // This divides by zero, and an infinity could vanish again further on.
        _ if base == 0.0 && exponent < 0.0 => f64::NAN,
        _ => base.powf(exponent),
    }
}

/// The exponential to within a unit in the last place. Having no branch and no call, it vectorises in a sweep,
/// which the system's does not, and it gives a sweep and a single run the same bits.
#[inline(always)]
fn exp(x: f64) -> f64 {
    // Adding this rounds to a whole number and leaves it in the low bits.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    // ln 2 in two parts, the first short enough that its multiples are exact.
    const LN_2_HIGH: f64 = f64::from_bits(0x3FE6_2E42_FEE0_0000);
    const LN_2_LOW: f64 = f64::from_bits(0x3DEA_39EF_3579_3C76);
    let x = x.clamp(-750.0, 710.0);
    let doublings = (x * std::f64::consts::LOG2_E + ROUNDER) - ROUNDER;
    let r = (x - doublings * LN_2_HIGH) - doublings * LN_2_LOW;
    let (r2, r4) = (r * r, (r * r) * (r * r));
    // Taylor's series to the 13th power, in pairs of terms that do not wait for each other.
    let pair = |factorial: f64, next: f64| 1.0 / factorial + r * (1.0 / (factorial * next));
    let low = pair(2.0, 3.0) + r2 * pair(24.0, 5.0);
    let middle = pair(720.0, 7.0) + r2 * pair(40_320.0, 9.0);
    let high = pair(3_628_800.0, 11.0) + r2 * pair(479_001_600.0, 13.0);
    let series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));
    // In two halves, since the whole power of two may be beyond a double when the result is not.
    let two_to = |power: f64| f64::from_bits((power + (ROUNDER + 1023.0)).to_bits() << 52);
    let half = (doublings * 0.5 + ROUNDER) - ROUNDER;
    series * two_to(half) * two_to(doublings - half)
}

macro_rules! functions {
    ($($function:ident $name:literal)*) => {
        /// A function that the solver can reason about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Function { $($function),* }

        impl Function {
            pub(crate) const ALL: &[Function] = &[$(Function::$function),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Function::$function => $name),* }
            }
        }
    };
}

functions! {
    Sin "sin" Cos "cos" Tan "tan" Asin "asin" Acos "acos" Atan "atan" Atan2 "atan2" Sinh "sinh" Cosh "cosh" Tanh "tanh"
    Exp "exp" Ln "ln" Log10 "log10" Sqrt "sqrt" Cbrt "cbrt" Abs "abs" Sign "sign" Ceil "ceil" Floor "floor" Round "round"
    Min "min" Max "max" Hypot "hypot" RoundUp "round_up"
}

/// The whole number that `x` differs from only by rounding, or else `x`.
fn settled(x: f64) -> f64 {
    if (x - x.round()).abs() <= 1e-9 * x.abs().min(1e6) { x.round() } else { x }
}

/// Zero for the sine of a half turn, which would otherwise be the rounding error of pi.
fn vanishing(value: f64, angle: f64) -> f64 {
    if value.abs() < 4e-16 * angle.abs() { 0.0 } else { value }
}

impl Function {
    pub(crate) fn named(name: &str) -> Option<Function> {
        Self::ALL.iter().copied().find(|function| function.name() == name)
    }

    pub(crate) fn arity(self) -> usize {
        if matches!(self, Self::Atan2 | Self::Min | Self::Max | Self::Hypot | Self::RoundUp) { 2 } else { 1 }
    }

    /// A function of one argument ignores `y`. NaN in gives NaN out.
    #[inline(always)]
    pub(crate) fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Sin => vanishing(x.sin(), x),
            Self::Cos => vanishing(x.cos(), x),
            Self::Tan => match x.tan() {
                pole if pole.abs() > 1e15 => f64::NAN,
                tangent => vanishing(tangent, x),
            },
            Self::Asin | Self::Acos => {
                let x = if x.abs() < 1.0 + 1e-12 { x.clamp(-1.0, 1.0) } else { x };
                if self == Self::Asin { x.asin() } else { x.acos() }
            }
            Self::Atan => x.atan(),
            Self::Atan2 => x.atan2(y),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Exp => exp(x),
            Self::Ln | Self::Log10 if x == 0.0 || x.is_infinite() => f64::NAN,
            Self::Ln => x.ln(),
            Self::Log10 => x.log10(),
            Self::Sqrt => x.sqrt(),
            Self::Cbrt => x.cbrt(),
            Self::Abs => x.abs(),
            Self::Sign => {
                if x == 0.0 {
                    0.0
                } else {
                    x.signum()
                }
            }
            Self::Ceil => settled(x).ceil(),
            Self::Floor => settled(x).floor(),
            Self::Round => (settled(2.0 * x) / 2.0).round(),
            Self::Min | Self::Max | Self::Hypot if x.is_nan() || y.is_nan() => f64::NAN,
            Self::Min => x.min(y),
            Self::Max => x.max(y),
            Self::Hypot => x.hypot(y),
            Self::RoundUp => {
                if y > 0.0 {
                    settled(x / y).ceil() * y
                } else {
                    f64::NAN
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_error_does_not_add_a_disc() {
        assert_eq!(Function::Ceil.apply(4.000_000_000_1, 0.0), 4.0);
        assert_eq!(Function::Ceil.apply(4.000_1, 0.0), 5.0);
        assert_eq!(Function::Floor.apply(0.3 / 0.1, 0.0), 3.0);
        assert_eq!(Function::RoundUp.apply(0.1 + 0.2, 0.1), 3.0 * 0.1);
    }

    #[test]
    fn the_exponential_agrees_with_the_systems() {
        let xs = (-745_000..710_000)
            .map(|step| f64::from(step) * 1.000_1e-3)
            .chain((0..300).map(|decade| 10f64.powi(-decade)));
        for x in xs.chain([0.0, 709.78, 709.79, -800.0, 1e300, f64::INFINITY, f64::NEG_INFINITY]) {
            assert!(exp(x).to_bits().abs_diff(x.exp().to_bits()) <= 1, "at {x}");
        }
        assert!(exp(f64::NAN).is_nan());
    }

    #[test]
    fn equal_lengths_in_different_units_cancel() {
        assert_eq!(add(3.0 * 0.0254, -0.0762), 0.0);
        assert_eq!(add(f64::INFINITY, 1.0), f64::INFINITY);
    }
}
