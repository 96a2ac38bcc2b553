//! Arithmetic and comparison, with the allowances for rounding that the language makes.

use super::elementary;
use crate::syntax::{Comparator, Operator};

/// A sum below this share of its terms is nothing but their rounding error.
pub(crate) const CANCELLED: f64 = 2e-15;
/// Values within this share of each other compare as equal.
pub(crate) const EQUAL: f64 = 1e-9;

/// `a + b`, except that a sum which is nothing but rounding error is zero, so that `3in - 76.2mm` is.
#[inline(always)]
pub(crate) fn add(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < CANCELLED * a.abs() { 0.0 } else { sum }
}

/// Dividing by zero makes an infinity, and dividing by an overflow hides one behind a plausible zero.
#[inline(always)]
pub(crate) fn divide(a: f64, b: f64) -> f64 {
    if (b == 0.0) | (b.abs() == f64::INFINITY) { f64::NAN } else { a / b }
}

/// A power that is not whole, or NaN where only [`power`] knows it.
#[inline(always)]
pub(crate) fn usual_power(base: f64, exponent: f64) -> f64 {
    if exponent == exponent.trunc() { f64::NAN } else { elementary::pow(base, exponent) }
}

#[inline(always)]
pub(crate) fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        2.0 => base * base,
        3.0 => base * base * base,
        4.0 => (base * base) * (base * base),
        0.5 => base.sqrt(),
        _ => other_power(base, exponent),
    }
}

fn other_power(base: f64, exponent: f64) -> f64 {
    match usual_power(base, exponent) {
        usual if !usual.is_nan() => usual,
        // `pow` makes 1 of these, which would hide that a value is missing.
        _ if base.is_nan() || exponent.is_nan() => f64::NAN,
        // This divides by zero, and an infinity could vanish again further on.
        _ if base == 0.0 && exponent < 0.0 => f64::NAN,
        _ => libm::pow(base, exponent),
    }
}

#[inline(always)]
pub(crate) fn arithmetic(operator: Operator, a: f64, b: f64) -> f64 {
    match operator {
        Operator::Add => add(a, b),
        Operator::Subtract => add(a, -b),
        Operator::Multiply => a * b,
        Operator::Divide => divide(a, b),
        Operator::Power => power(a, b),
    }
}

/// Values within a billionth of each other are equal, so a design sized exactly at an inclusive limit passes.
#[inline(always)]
pub(crate) fn holds(comparator: Comparator, left: f64, right: f64) -> bool {
    let slack = (EQUAL * left.abs().min(right.abs())).min(f64::MAX);
    match comparator {
        Comparator::Less => left < right - slack,
        Comparator::AtMost => left <= right + slack,
        Comparator::Greater => left > right + slack,
        Comparator::AtLeast => left >= right - slack,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_lengths_in_different_units_cancel() {
        assert_eq!(add(3.0 * 0.0254, -0.0762), 0.0);
        assert_eq!(add(f64::INFINITY, 1.0), f64::INFINITY);
    }
}
