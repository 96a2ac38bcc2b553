//! Interval arithmetic that keeps track of the leading power of one variable.
//!
//! Over many decades of `x`, plain intervals cannot tell that `x * (1 - exp(-1 / x))` is nearly one, since they take
//! each `x` for a different number. Here each value is a power of `|x|` times an interval, so the powers cancel.

use super::curve::Curve;
use super::lanes::Lane;
use super::op::{Op, Program, Register};
use super::routine::Runner;
use crate::functions::{Function, Interval};
use crate::syntax::Operator;

/// An odd function with unit slope at zero is within `x^2` of `x`, as a share, for `x` up to this.
const SMALL: f64 = 0.5;

/// For every `x` whose size is in `size`, the value lies in `factor * |x|^power`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Asymptotic {
    pub factor: Interval,
    power: f64,
    /// It means nothing while the power is zero.
    size: Interval,
}

impl From<Interval> for Asymptotic {
    fn from(factor: Interval) -> Self {
        Self { factor, power: 0.0, size: Interval::NONE }
    }
}

impl Asymptotic {
    /// The variable itself, over a range that does not hold zero.
    pub(crate) fn variable(range: Interval) -> Self {
        Self { factor: Interval::point(range.low.signum()), power: 1.0, size: range.abs() }
    }

    pub(crate) fn enclosure(self) -> Interval {
        self.factor_of(Interval::ALL.into())
    }

    /// Every value of the quotient.
    pub(crate) fn over(self, other: Self) -> Interval {
        Self::arithmetic(Operator::Divide, self, other).enclosure()
    }

    /// Its factor, when it is written with the power of `other`.
    fn factor_of(self, other: Self) -> Interval {
        let size = if self.power == 0.0 { other.size } else { self.size };
        if self.power == other.power {
            self.factor
        } else {
            self.factor * size.pow(Interval::point(self.power - other.power))
        }
    }

    /// For an operation that commutes with scaling both operands. The larger sets the power.
    fn aligned(self, other: Self, operation: impl Fn(Interval, Interval) -> Interval) -> Self {
        let middle =
            |of: Self| if of.power == 0.0 { 0.0 } else { (libm::log(of.size.low) + libm::log(of.size.high)) / 2.0 };
        let size = |of: Self| libm::log(of.factor.most()) + of.power * middle(of);
        let lead = if self.power == other.power || size(self) >= size(other) { self } else { other };
        Self { factor: operation(self.factor_of(lead), other.factor_of(lead)), ..lead }
    }

    fn times(self, factor: Interval) -> Self {
        Self { factor: self.factor * factor, ..self }
    }
}

impl Lane for Asymptotic {
    fn number(value: f64) -> Self {
        Interval::point(value).into()
    }

    fn refusal(is_unknown: bool) -> Self {
        Interval::refusal(is_unknown).into()
    }

    fn is_same(self, other: Self) -> bool {
        self == other
    }

    fn arithmetic(operator: Operator, a: Self, b: Self) -> Self {
        let operation = |a, b| Interval::arithmetic(operator, a, b);
        let power = match operator {
            Operator::Add | Operator::Subtract => return a.aligned(b, operation),
            Operator::Multiply => a.power + b.power,
            Operator::Divide => a.power - b.power,
            Operator::Power if b.power == 0.0 && b.factor.is_point() && b.factor.most() <= 16.0 => {
                a.power * b.factor.low
            }
            Operator::Power => return operation(a.enclosure(), b.enclosure()).into(),
        };
        Self { factor: operation(a.factor, b.factor), power, size: if a.power == 0.0 { b.size } else { a.size } }
    }

    /// By the mean value theorem, `exp(u) - 1` is `u * exp(v)` for some `v` between zero and `u`.
    fn difference(program: &Program, [a, b]: [Register; 2], cell: impl Fn(Register) -> Self) -> Self {
        let less_one = |register: Register| {
            let Op::Call(function @ (Function::Exp | Function::Cos), [u, _]) = program.ops[register] else {
                return None;
            };
            let (u, range) = Some((cell(u), cell(u).enclosure())).filter(|(_, range)| range.most() <= SMALL)?;
            Some(match function {
                Function::Exp => u.times(range.hull(Interval::point(0.0)).exp()),
                _ => Self::arithmetic(Operator::Power, u, Self::number(2.0))
                    .times(Interval::new(-0.5, range.squared().high / 23.0 - 0.5)),
            })
        };
        let near_one = match (program.constant(a), program.constant(b)) {
            (Some(1.0), _) => less_one(b).map(|less| less.times(Interval::point(-1.0))),
            (_, Some(1.0)) => less_one(a),
            _ => None,
        };
        near_one.unwrap_or_else(|| Self::arithmetic(Operator::Subtract, cell(a), cell(b)))
    }

    fn call(function: Function, a: Self, b: Self) -> Self {
        use Function::*;
        let operation = |a, b| Interval::call(function, a, b);
        let raised = |exponent: f64| Self { factor: operation(a.factor, a.factor), power: a.power * exponent, ..a };
        match (function, a.enclosure()) {
            (Sqrt, _) => raised(0.5),
            (Abs, _) => raised(1.0),
            (Min | Max | Hypot, _) => a.aligned(b, operation),
            (Sin | Tan | Asin | Atan | Sinh | Tanh, range) if range.most() <= SMALL && a.power != 0.0 => {
                let error = range.squared().high;
                a.times(Interval::point(1.0) + Interval::new(-error, error))
            }
            (_, range) => operation(range, b.enclosure()).into(),
        }
    }

    fn test(or_equal: bool, gap: Self) -> Self {
        Interval::test(or_equal, gap.factor).into()
    }

    fn select(condition: Self, holds: Self, fails: Self) -> Self {
        let condition = condition.enclosure();
        let taken = if condition.holds(1.0) { holds } else { fails };
        let other = if condition.holds(0.0) { fails } else { holds };
        taken.aligned(other, |taken, other| Interval::select(condition, taken, other))
    }

    fn curve(curve: &Curve, x: Self) -> Self {
        Interval::curve(curve, x.enclosure()).into()
    }

    fn routine(_: &mut dyn Runner, _: &[&[Self]], outputs: &mut [Self], _: usize) {
        outputs.fill(Interval::UNKNOWN.into());
    }
}
