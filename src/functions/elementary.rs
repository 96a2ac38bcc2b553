//! Elementary functions with no branch and no call. They vectorise, which the system's do not, and they give a sweep
//! and a single run the same bits on every machine. Each is right to a few units in the last place, and gives NaN
//! for the rare arguments that it leaves to the system's.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LOG2_E, PI, SQRT_2};

/// Adding this rounds to a whole number and leaves it in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// ln 2 and a quarter turn in parts, all but the last short enough that their multiples are exact.
const LN_2: [f64; 2] = [f64::from_bits(0x3FE6_2E42_FEE0_0000), f64::from_bits(0x3DEA_39EF_3579_3C76)];
const QUARTER_TURN: [f64; 3] = [
    f64::from_bits(0x3FF9_21FB_5440_0000),
    f64::from_bits(0x3DD0_B461_1A60_0000),
    f64::from_bits(0x3BA3_198A_2E03_7073),
];

/// The reciprocals of the factorials of `first`, `first + step` and so on.
const fn over_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut terms, mut factorial, mut n) = ([0.0; N], 1.0, 1);
    while n <= first + step * (N - 1) {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(step) {
            terms[(n - first) / step] = 1.0 / factorial;
        }
        n += 1;
    }
    terms
}

/// 1/3, 1/5, 1/7 and so on.
const fn over_odds<const N: usize>() -> [f64; N] {
    let (mut terms, mut n) = ([0.0; N], 0);
    while n < N {
        terms[n] = 1.0 / (2 * n + 3) as f64;
        n += 1;
    }
    terms
}

/// A power series, in fours of terms that do not wait for each other. `N` is a multiple of four.
#[inline(always)]
fn series<const N: usize>(x: f64, terms: [f64; N]) -> f64 {
    let (square, fourth) = (x * x, (x * x) * (x * x));
    let (mut sum, mut at) = (0.0, N);
    while at > 0 {
        at -= 4;
        let four = (terms[at] + x * terms[at + 1]) + square * (terms[at + 2] + x * terms[at + 3]);
        sum = if at + 4 == N { four } else { four + fourth * sum };
    }
    sum
}

#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    exp_of_sum(x, 0.0)
}

/// The exponential of `x + rest`, where `rest` is the rounding error of `x`.
#[inline(always)]
fn exp_of_sum(x: f64, rest: f64) -> f64 {
    let x = x.clamp(-750.0, 710.0);
    let doublings = (x * LOG2_E + ROUNDER) - ROUNDER;
    let r = (x - doublings * LN_2[0]) - (doublings * LN_2[1] - rest);
    let near = 1.0 + (r + r * r * series(r, const { over_factorials::<12>(2, 1) }));
    // In two halves, since the whole power of two may be beyond a double when the result is not.
    let two_to = |power: f64| f64::from_bits((power + (ROUNDER + 1023.0)).to_bits() << 52);
    let half = (doublings * 0.5 + ROUNDER) - ROUNDER;
    near * two_to(half) * two_to(doublings - half)
}

/// The logarithm, and its rounding error.
#[inline(always)]
fn ln_in_parts(x: f64) -> (f64, f64) {
    const WHOLE: f64 = (1u64 << 52) as f64;
    let bits = x.to_bits();
    let exponent = f64::from_bits(bits >> 52 | WHOLE.to_bits()) - (WHOLE + 1023.0);
    let mantissa = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits());
    let (doublings, f) =
        if mantissa > SQRT_2 { (exponent + 1.0, 0.5 * mantissa - 1.0) } else { (exponent, mantissa - 1.0) };
    // ln(1 + f) is twice the inverse hyperbolic tangent of s.
    let s = f / (2.0 + f);
    let small = doublings * LN_2[1] - s * (f - 2.0 * (s * s) * series(s * s, const { over_odds::<12>() }));
    let large = doublings * LN_2[0] + f;
    let small = small + (f - (large - doublings * LN_2[0]));
    let sum = if (f64::MIN_POSITIVE..=f64::MAX).contains(&x) { large + small } else { f64::NAN };
    (sum, small - (sum - large))
}

#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    ln_in_parts(x).0
}

/// For a base above zero.
#[inline(always)]
pub(super) fn pow(base: f64, exponent: f64) -> f64 {
    let halves = |x: f64| {
        let high = f64::from_bits(x.to_bits() & !((1 << 27) - 1));
        (high, x - high)
    };
    let (log, rest) = ln_in_parts(base);
    let (product, (a, b), (c, d)) = (log * exponent, halves(log), halves(exponent));
    let error = ((a * c - product) + a * d + b * c) + b * d + rest * exponent;
    if product.abs() < 700.0 { exp_of_sum(product, error) } else { f64::NAN }
}

#[inline(always)]
pub(super) fn cbrt(x: f64) -> f64 {
    let near = exp(ln(x.abs()) * (1.0 / 3.0)).copysign(x);
    near - (near - x / (near * near)) * (1.0 / 3.0)
}

/// The sine of an angle that is `ahead` quarter turns further on.
#[inline(always)]
fn sine(x: f64, ahead: u64) -> f64 {
    let rounded = x * FRAC_2_PI + ROUNDER;
    let (quarters, quadrant) = (rounded - ROUNDER, rounded.to_bits().wrapping_add(ahead));
    let r = ((x - quarters * QUARTER_TURN[0]) - quarters * QUARTER_TURN[1]) - quarters * QUARTER_TURN[2];
    let square = r * r;
    let sine = r - r * square * series(-square, const { over_factorials::<8>(3, 2) });
    let cosine = 1.0 - (0.5 * square - square * square * series(-square, const { over_factorials::<8>(4, 2) }));
    let size = if quadrant & 1 == 0 { sine } else { cosine };
    let value = f64::from_bits(size.to_bits() ^ (quadrant & 2) << 62);
    if x.abs() < 1e6 { value } else { f64::NAN }
}

#[inline(always)]
pub(super) fn sin(x: f64) -> f64 {
    sine(x, 0)
}

#[inline(always)]
pub(super) fn cos(x: f64) -> f64 {
    sine(x, 1)
}

#[inline(always)]
pub(super) fn atan2(y: f64, x: f64) -> f64 {
    let (rise, run) = (y.abs(), x.abs());
    // Turned back by a multiple of 45 degrees, the angle is within 22.5 of zero.
    let (turned, over, under) = if rise > (SQRT_2 + 1.0) * run {
        (FRAC_PI_2, -run, rise)
    } else if rise > (SQRT_2 - 1.0) * run {
        (FRAC_PI_4, rise - run, rise + run)
    } else {
        (0.0, rise, run)
    };
    let t = over / under;
    let acute = turned + (t - t * (t * t) * series(-(t * t), const { over_odds::<20>() }));
    let angle = if x < 0.0 { PI - acute } else { acute };
    if rise + run < 1e300 { angle.copysign(y) } else { f64::NAN }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(name: &str, x: f64, own: f64, system: f64, places: u64) {
        assert!(own.to_bits().abs_diff(system.to_bits()) <= places, "{name} at {x}: {own} against {system}");
    }

    #[test]
    fn they_agree_with_the_systems() {
        let sizes = (0..300).map(|decade| 10f64.powi(-decade));
        for x in (-74_500..71_000).map(|step| f64::from(step) * 1.000_1e-2).chain(sizes).filter(|x| *x != 0.0) {
            assert_near("exp", x, exp(x), x.exp(), 1);
            assert_near("sin", x, sin(x), x.sin(), 2);
            assert_near("cos", x, cos(1000.0 * x), (1000.0 * x).cos(), 2);
            assert_near("atan2", x, atan2(x, 40.0), x.atan2(40.0), 3);
            assert_near("atan2", x, atan2(-3.0, x), (-3f64).atan2(x), 3);
            assert_near("cbrt", x, cbrt(x), x.cbrt(), 1);
            assert_near("ln", x, ln(x.abs()), x.abs().ln(), 1);
            assert_near("pow", x, pow(x.abs(), 0.55), x.abs().powf(0.55), 2);
            assert_near("pow", x, pow(1.0 + x.abs(), -7.3), (1.0 + x.abs()).powf(-7.3), 5);
        }
        for x in [0.0, 709.78, 709.79, -800.0, 1e300, f64::INFINITY, f64::NEG_INFINITY] {
            assert_near("exp", x, exp(x), x.exp(), 1);
        }
    }

    #[test]
    fn a_whole_cube_has_a_whole_root() {
        assert!((1..100_000).map(f64::from).all(|n| cbrt(-n * n * n) == -n));
    }

    #[test]
    fn what_they_cannot_do_is_no_number() {
        let left = [exp(f64::NAN), sin(1e7), ln(0.0), ln(-1.0), ln(1e-310), pow(-2.0, 0.5), atan2(0.0, 0.0)];
        assert!(left.iter().all(|value| value.is_nan()), "{left:?}");
    }
}
