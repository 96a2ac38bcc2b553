//! Interval arithmetic. Every result is rounded outwards, so it holds all the values that it stands for.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops;

use super::arithmetic::{CANCELLED, power};
use crate::syntax::Operator;

/// All the values that something takes over a region, and what else is known of it there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
    flaws: u8,
}

/// It has no value anywhere.
const EMPTY: u8 = 1;
/// It may have no value somewhere.
const GAPS: u8 = 2;
const JUMPS: u8 = 4;
/// Zero may be divided by zero, where the relation that it was rearranged from allows any value.
const OPEN: u8 = 8;

/// What one operation, and what one function, may be out by.
const ROUNDING: f64 = f64::EPSILON;
const FUNCTION_ERROR: f64 = 8.0 * f64::EPSILON;
/// Sizes between these neither underflow nor overflow when they are rounded outwards.
const ORDINARY: [f64; 2] = [1e-290, 1e300];
/// A place in a wave, counted in periods, may be out by this share of 1 plus the angle.
const PHASE_ERROR: f64 = 1e-15;
/// Past this angle the floats lie too far apart to say where a wave is.
const WIDEST_ANGLE: f64 = 1e14;
/// A sine below this share of its angle is only the rounding error of pi, and is taken for zero.
const VANISHING: f64 = 4e-16;

impl Interval {
    pub(crate) const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub(crate) const NOT_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);
    pub(crate) const NONE: Self = Self { flaws: EMPTY | GAPS, ..Self::ALL };
    /// What nothing is known of.
    pub(crate) const UNKNOWN: Self = Self { flaws: GAPS | JUMPS | OPEN, ..Self::ALL };

    pub(crate) const fn new(low: f64, high: f64) -> Self {
        Self { low, high, flaws: 0 }
    }

    pub(crate) fn point(value: f64) -> Self {
        if value.is_nan() { Self::NONE } else { Self::new(value, value) }
    }

    pub(crate) fn between(a: f64, b: f64) -> Self {
        Self::new(a.min(b), a.max(b))
    }

    /// Of the numbers, leaving out NaN.
    pub(crate) fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let nothing = (f64::INFINITY, f64::NEG_INFINITY);
        let (low, high) = values.into_iter().fold(nothing, |(low, high), value| (low.min(value), high.max(value)));
        if low <= high { Self::new(low, high) } else { Self::NONE }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.flaws & EMPTY != 0
    }

    pub(crate) fn has_gaps(self) -> bool {
        self.flaws & GAPS != 0
    }

    /// Whether it has a value everywhere and never jumps.
    pub(crate) fn is_continuous(self) -> bool {
        self.flaws == 0
    }

    pub(crate) fn may_be_zero_over_zero(self) -> bool {
        self.flaws & OPEN != 0
    }

    pub(crate) fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub(crate) fn is_point(self) -> bool {
        self.low == self.high && !self.is_empty()
    }

    pub(crate) fn holds(self, value: f64) -> bool {
        self.low <= value && value <= self.high && !self.is_empty()
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    /// The greatest size of a value in it.
    pub(crate) fn most(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// The least size of a value in it.
    pub(crate) fn least(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    pub(crate) fn jumping_if(self, jumps: bool) -> Self {
        Self { flaws: self.flaws | if jumps { JUMPS } else { 0 }, ..self }
    }

    pub(crate) fn with_gaps_if(self, has_gaps: bool) -> Self {
        Self { flaws: self.flaws | if has_gaps { GAPS } else { 0 }, ..self }
    }

    /// As something that was worked out from `source`.
    pub(crate) fn resting_on(self, source: Self) -> Self {
        Self { flaws: self.flaws | source.flaws, ..self }
    }

    /// The values of either.
    pub(crate) fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other.with_gaps_if(true),
            (_, true) => self.with_gaps_if(true),
            _ => {
                Self { low: self.low.min(other.low), high: self.high.max(other.high), flaws: self.flaws | other.flaws }
            }
        }
    }

    /// Those of its values that `other` has too.
    pub(crate) fn meet(self, other: Self) -> Self {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        if low <= high && !other.is_empty() { Self { low, high, ..self } } else { Self::NONE }
    }

    /// As the argument of a function that has a value only from `low` to `high`.
    pub(crate) fn limited(self, low: f64, high: f64) -> Self {
        self.meet(Self::new(low, high)).with_gaps_if(self.low < low || self.high > high)
    }

    /// An end that overflowed stays on the right side of the truth, and one that is no number is infinite.
    fn rounded(low: f64, high: f64, share: f64, flaws: u8) -> Self {
        let low = if low.is_nan() { f64::NEG_INFINITY } else { low.min(f64::MAX) };
        let high = if high.is_nan() { f64::INFINITY } else { high.max(f64::MIN) };
        Self::widened(low, high, share, flaws)
    }

    #[inline(always)]
    fn widened(low: f64, high: f64, share: f64, flaws: u8) -> Self {
        Self { low: low - share * low.abs(), high: high + share * high.abs(), flaws }
    }

    /// Allows for underflow, except on a side of zero that the values are known not to be on.
    fn padded(self, may_be_negative: bool, may_be_positive: bool) -> Self {
        Self {
            low: if may_be_negative { self.low - f64::MIN_POSITIVE } else { (self.low - f64::MIN_POSITIVE).max(0.0) },
            high: if may_be_positive {
                self.high + f64::MIN_POSITIVE
            } else {
                (self.high + f64::MIN_POSITIVE).min(0.0)
            },
            ..self
        }
    }

    /// A product or a quotient, from those of the ends. `min` and `max` pass over zero times infinity.
    fn of_corners(self, other: Self, [a, b, c, d]: [f64; 4]) -> Self {
        let (negative, positive) = ((self.low < 0.0, other.low < 0.0), (self.high > 0.0, other.high > 0.0));
        Self::rounded(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)), ROUNDING, self.flaws | other.flaws).padded(
            (negative.0 & positive.1) | (positive.0 & negative.1),
            (negative.0 & negative.1) | (positive.0 & positive.1),
        )
    }

    /// The same as [`Self::of_corners`] in half the work, for the usual case: `other` is above zero, and the ends that
    /// this picks are of ordinary size.
    #[inline(always)]
    fn by_positive(self, other: Self, [lesser, greater]: [f64; 2], operation: fn(f64, f64) -> f64) -> Option<Self> {
        let low = operation(self.low, if self.low < 0.0 { greater } else { lesser });
        let high = operation(self.high, if self.high < 0.0 { lesser } else { greater });
        let is_ordinary = |end: f64| end.abs() > ORDINARY[0] && end.abs() < ORDINARY[1];
        (is_ordinary(low) && is_ordinary(high)).then(|| Self::widened(low, high, ROUNDING, self.flaws | other.flaws))
    }

    /// Put through a function that only rises or only falls.
    pub(crate) fn through(self, function: impl Fn(f64) -> f64) -> Self {
        let (a, b) = (function(self.low), function(self.high));
        let (low, high) = if a <= b { (a, b) } else { (b, a) };
        Self::rounded(low, high, FUNCTION_ERROR, self.flaws).padded(low.is_sign_negative(), high.is_sign_positive())
    }

    /// Put through a function that rises in steps.
    pub(crate) fn up_steps(self, function: impl Fn(f64) -> f64) -> Self {
        let (low, high) = (function(self.low), function(self.high));
        Self { low, high, flaws: self.flaws }.jumping_if(low != high)
    }

    pub(crate) fn abs(self) -> Self {
        Self { low: self.least(), high: self.most(), ..self }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.min(other.high), flaws: self.flaws | other.flaws }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }

    pub(crate) fn squared(self) -> Self {
        self.abs() * self.abs()
    }

    pub(crate) fn sqrt(self) -> Self {
        self.limited(0.0, f64::INFINITY).through(f64::sqrt)
    }

    pub(crate) fn exp(self) -> Self {
        self.through(libm::exp)
    }

    pub(crate) fn ln(self) -> Self {
        if self.high <= 0.0 {
            Self::NONE
        } else {
            self.limited(0.0, f64::MAX).with_gaps_if(self.low == 0.0).through(libm::log)
        }
    }

    /// Whether it may hold `phase` plus a whole number of periods.
    fn reaches(self, phase: f64, period: f64) -> bool {
        let slack = PHASE_ERROR * (1.0 + self.most());
        ((self.low - phase) / period - slack).ceil() <= (self.high - phase) / period + slack
    }

    /// The sine or the cosine, whose crest is at `crest`.
    pub(crate) fn wave(self, function: impl Fn(f64) -> f64, crest: f64) -> Self {
        let whole = Self { low: -1.0, high: 1.0, ..self };
        if self.width() >= TAU || self.most() > WIDEST_ANGLE {
            return whole;
        }
        let ends = self.through(function);
        let is_vanishing = |value: f64| value.abs() < VANISHING * self.most() && self.most() > 1.0;
        let low = if is_vanishing(ends.low) { ends.low.min(0.0) } else { ends.low };
        let high = if is_vanishing(ends.high) { ends.high.max(0.0) } else { ends.high };
        let low = if self.reaches(crest + PI, TAU) { -1.0 } else { low };
        whole.meet(Self::new(low, if self.reaches(crest, TAU) { 1.0 } else { high }))
    }

    pub(crate) fn tan(self) -> Self {
        if self.width() >= PI || self.most() > WIDEST_ANGLE || self.reaches(FRAC_PI_2, PI) {
            return Self { flaws: self.flaws | GAPS | JUMPS, ..Self::ALL };
        }
        self.wave(libm::sin, FRAC_PI_2) / self.wave(libm::cos, 0.0)
    }

    pub(crate) fn atan2(self, x: Self) -> Self {
        let corners = [self.low, self.high].map(|y| [x.low, x.high].map(|x| libm::atan2(y + 0.0, x)));
        let is_cut = self.holds(0.0) && x.low <= 0.0 && (self.low < 0.0 || x.high >= 0.0);
        let angles = if is_cut { Self::new(-PI, PI) } else { Self::around(corners.into_iter().flatten()) };
        angles.through(|angle| angle).jumping_if(is_cut).resting_on(self).resting_on(x)
    }

    pub(crate) fn pow(self, exponent: Self) -> Self {
        let n = exponent.low;
        let raised = match n {
            2.0 if exponent.is_point() => self.squared(),
            0.0 if exponent.is_point() => Self { low: 1.0, high: 1.0, ..self },
            ..0.0 if exponent.is_point() && !self.holds(0.0) => (Self::point(1.0) / self).pow(-exponent),
            ..0.0 if exponent.is_point() => Self::point(1.0) / self.pow(-exponent),
            _ if exponent.is_point() && n % 2.0 == 0.0 => self.abs().through(|base| power(base, n)),
            _ if exponent.is_point() && n % 2.0 == 1.0 => self.through(|base| power(base, n)),
            _ if exponent.is_point() => self.limited(0.0, f64::INFINITY).through(|base| libm::pow(base, n)),
            // A base below zero has a power at each whole exponent.
            _ if self.low < 0.0 && exponent.low.ceil() <= exponent.high => {
                let most = self.abs().pow(exponent).high;
                Self { low: -most, high: most, flaws: self.flaws | GAPS | JUMPS }
            }
            _ => {
                let base = self.limited(0.0, f64::INFINITY);
                let corners =
                    [base.low, base.high].map(|base| [exponent.low, exponent.high].map(|n| libm::pow(base.abs(), n)));
                let at_zero = base.low == 0.0 && exponent.low <= 0.0;
                let powers = Self::around(corners.into_iter().flatten()).through(|value| value);
                powers.resting_on(base).with_gaps_if(at_zero).jumping_if(at_zero)
            }
        };
        raised.resting_on(exponent)
    }

    #[inline]
    pub(crate) fn arithmetic(operator: Operator, a: Self, b: Self) -> Self {
        match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            Operator::Power => a.pow(b),
        }
    }
}

impl ops::Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }
}

impl ops::Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (low, high) = (self.low + other.low, self.high + other.high);
        let is_ordinary = low.abs() + high.abs() < ORDINARY[1];
        // A sum that is only rounding error is taken for zero.
        let low = if low < CANCELLED * self.low.abs() { low.min(0.0) } else { low };
        let high = if -high < CANCELLED * self.high.abs() { high.max(0.0) } else { high };
        let flaws = self.flaws | other.flaws;
        if is_ordinary { Self::widened(low, high, ROUNDING, flaws) } else { Self::rounded(low, high, ROUNDING, flaws) }
    }
}

impl ops::Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl ops::Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (any, positive) = match () {
            _ if other.low > 0.0 => (self, other),
            _ if other.high < 0.0 => (-self, -other),
            _ if self.high < 0.0 => (-other, -self),
            _ => (other, self),
        };
        let usual = any.by_positive(positive, [positive.low, positive.high], |a, b| a * b);
        usual.filter(|_| positive.low > 0.0).unwrap_or_else(|| self.any_product(other))
    }
}

impl Interval {
    #[inline(never)]
    fn any_product(self, other: Self) -> Self {
        if self.most() == 0.0 || other.most() == 0.0 {
            return Self::point(0.0).resting_on(self).resting_on(other);
        }
        self.of_corners(
            other,
            [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high],
        )
    }
}

impl ops::Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if other.low > 0.0
            && other.high < ORDINARY[1]
            && let Some(quotient) = self.by_positive(other, [other.high, other.low], |a, b| a / b)
        {
            return quotient;
        }
        let flaws = self.flaws | other.flaws | GAPS;
        if other.low <= 0.0 && other.high >= 0.0 {
            if self.low <= 0.0 && self.high >= 0.0 {
                return Self { flaws: flaws | JUMPS | OPEN, ..Self::ALL };
            } else if other.low < 0.0 && other.high > 0.0 {
                return Self { flaws: flaws | JUMPS, ..Self::ALL };
            }
        }
        // Dividing by an overflow has no value.
        if other.most() == 0.0 || other.least() >= 0.99 * f64::MAX {
            return Self::NONE;
        }
        // An end at zero is approached from inside.
        let (low, high) = (other.low + 0.0, -(0.0 - other.high));
        let quotient = self.of_corners(other, [self.low / low, self.low / high, self.high / low, self.high / high]);
        quotient.with_gaps_if(other.least() == 0.0 || !other.is_bounded())
    }
}
