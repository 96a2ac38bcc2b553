//! The signs that an expression may have, judged from the declared bounds alone.
//!
//! An interval cannot say this by itself: a product of things above zero has an enclosure that reaches zero.

use crate::functions::{Function, Interval};
use crate::syntax::Operator;
use crate::system::{Bounds, Expr, System};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

impl Signs {
    pub(super) const ANY: Self = Self { negative: true, zero: true, positive: true };
    pub(crate) const POSITIVE: Self = Self { negative: false, zero: false, positive: true };

    fn between(low: f64, high: f64) -> Self {
        Self { negative: low < 0.0, zero: low <= 0.0 && high >= 0.0, positive: high > 0.0 }
    }

    pub(super) fn of(value: f64) -> Self {
        Self::between(value, value)
    }

    pub(super) fn within(bounds: Bounds) -> Self {
        if bounds.excludes_low { Self::POSITIVE } else { Self::between(bounds.low, bounds.high) }
    }

    pub(crate) fn of_expr(expr: &Expr, system: &System) -> Self {
        judged(expr, system).1
    }

    fn meet(self, other: Self) -> Self {
        Self {
            negative: self.negative && other.negative,
            zero: self.zero && other.zero,
            positive: self.positive && other.positive,
        }
    }

    pub(super) fn times(self, other: Self) -> Self {
        Self {
            negative: (self.negative && other.positive) || (self.positive && other.negative),
            zero: self.zero || other.zero,
            positive: (self.positive && other.positive) || (self.negative && other.negative),
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        let are_opposed = (self.negative && other.positive) || (self.positive && other.negative);
        Self {
            negative: self.negative || other.negative,
            zero: are_opposed || (self.zero && other.zero),
            positive: self.positive || other.positive,
        }
    }

    /// Wherever the power has a value.
    pub(super) fn raised(self, exponent: f64) -> Self {
        let is_odd = exponent.abs() % 2.0 == 1.0;
        Self {
            negative: self.negative && is_odd,
            zero: self.zero && exponent > 0.0,
            positive: self.positive || !is_odd,
        }
    }
}

/// Every finite value that the expression takes lies in here.
pub(super) fn enclosure(expr: &Expr, system: &System) -> Interval {
    judged(expr, system).0
}

fn judged(expr: &Expr, system: &System) -> (Interval, Signs) {
    let minus = Signs::of(-1.0);
    let (range, signs) = match expr {
        Expr::Number(value) | Expr::Literal(value, _) => (Interval::point(*value), Signs::of(*value)),
        Expr::Var(var) => {
            let bounds = system[*var].bounds;
            (Interval::new(bounds.low, bounds.high), Signs::within(bounds))
        }
        Expr::Negate(operand) => {
            let (range, signs) = judged(operand, system);
            (-range, signs.times(minus))
        }
        Expr::Binary(operator, operands) => {
            let [(left, a), (right, b)] = operands.each_ref().map(|operand| judged(operand, system));
            let signs = match operator {
                Operator::Add => a.plus(b),
                Operator::Subtract => a.plus(b.times(minus)),
                Operator::Multiply => a.times(b),
                Operator::Divide => a.times(b.raised(-1.0)),
                Operator::Power => match operands[1].as_number() {
                    Some(exponent) => a.raised(exponent),
                    None => Signs { positive: true, ..a },
                },
            };
            (Interval::arithmetic(*operator, left, right), signs)
        }
        Expr::Call(function, operands) => {
            let (first, signs) = judged(&operands[0], system);
            let second = operands.get(1).map_or(first, |second| enclosure(second, system));
            let signs = match function {
                Function::Exp => Signs::POSITIVE,
                Function::Sqrt | Function::Abs | Function::Hypot => signs.raised(2.0),
                Function::Cbrt | Function::Atan | Function::Asin | Function::Sinh | Function::Tanh => signs,
                _ => Signs::ANY,
            };
            ((function.properties().enclosure)(first, second), signs)
        }
        Expr::Local(_)
        | Expr::Native(_)
        | Expr::Lookup(..)
        | Expr::If(_)
        | Expr::Applied(_)
        | Expr::Over(_)
        | Expr::Deferred(_) => (Interval::ALL, Signs::ANY),
    };
    let range = if range.is_empty() { Interval::ALL } else { range };
    let low = if signs.negative { range.low } else { range.low.max(0.0) };
    let high = if signs.positive { range.high } else { range.high.min(0.0) };
    (Interval::new(low, high), signs.meet(Signs::between(low, high)))
}
