//! The value of an expression, and why it has none. A quantity without a value is NaN.

use std::borrow::Cow;

use super::{Expr, Lookup, NativeCall, Operand};
use crate::functions::cam::Motion;
use crate::functions::{Argument, Fault, Function, add, power};
use crate::source::Span;
use crate::syntax::Operator;

#[inline(always)]
pub(crate) fn arithmetic(operator: Operator, a: f64, b: f64) -> f64 {
    match operator {
        Operator::Add => add(a, b),
        Operator::Subtract => add(a, -b),
        Operator::Multiply => a * b,
        // Dividing by zero makes an infinity, and dividing by an overflow hides one behind a plausible zero.
        Operator::Divide => {
            if (b == 0.0) | (b.abs() == f64::INFINITY) {
                f64::NAN
            } else {
                a / b
            }
        }
        Operator::Power => power(a, b),
    }
}

/// Why an expression has no finite value, though its quantities have.
#[derive(Clone, Debug)]
pub(crate) enum Undefined<'a> {
    ZeroOverZero,
    DivisionByZero,
    Overflow,
    Power(f64, f64),
    Domain(Function, f64),
    BeyondTable(&'a Lookup, f64),
    /// With the motion's segment, if that is at fault.
    Native(Fault, Option<Span>),
    /// Not a failure: the quantity truly has no bound.
    Unbounded,
}

impl Expr {
    pub(crate) fn value(&self, values: &[f64]) -> f64 {
        match self {
            Expr::Number(value) | Expr::Literal(value, _) => *value,
            Expr::Var(var) => values[var.index()],
            Expr::Negate(operand) => -operand.value(values),
            Expr::Binary(operator, operands) => {
                arithmetic(*operator, operands[0].value(values), operands[1].value(values))
            }
            Expr::Call(function, operands) => {
                function.apply(operands[0].value(values), operands.get(1).map_or(0.0, |second| second.value(values)))
            }
            Expr::Native(call) => call.call(values).unwrap_or(f64::NAN),
            Expr::Lookup(table, key) => table.value(key.value(values)),
        }
    }

    /// The value, and the size of the terms that made it, which is what its rounding error scales with.
    /// `scales` holds that size for quantities that were themselves made of larger terms, and may be empty.
    pub(crate) fn value_and_scale(&self, values: &[f64], scales: &[f64]) -> (f64, f64) {
        // Beside an infinite scale any imbalance would pass for rounding error. Two of these still add up.
        const LARGEST: f64 = f64::MAX / 4.0;
        let (value, scale) = match self {
            Expr::Var(var) => {
                (values[var.index()], values[var.index()].abs().max(scales.get(var.index()).copied().unwrap_or(0.0)))
            }
            Expr::Negate(operand) => {
                let (value, scale) = operand.value_and_scale(values, scales);
                (-value, scale)
            }
            Expr::Binary(operator, operands) if *operator != Operator::Power => {
                let [(a, a_scale), (b, b_scale)] =
                    operands.each_ref().map(|operand| operand.value_and_scale(values, scales));
                let scale = match operator {
                    Operator::Multiply => a_scale * b_scale,
                    // A divisor that is only rounding error would make a plausible number of nothing.
                    Operator::Divide if b.abs() <= 1e-13 * b_scale => return (f64::NAN, f64::NAN),
                    Operator::Divide => a_scale / b.abs(),
                    _ => a_scale + b_scale,
                };
                (arithmetic(*operator, a, b), scale)
            }
            _ => {
                let value = self.value(values);
                (value, value.abs())
            }
        };
        (value, if scale > LARGEST && value.is_finite() { LARGEST } else { scale })
    }

    /// The innermost cause of a value that is not finite.
    pub(crate) fn why_undefined(&self, values: &[f64]) -> Option<Undefined<'_>> {
        let value = self.value(values);
        if value.is_finite() {
            return None;
        }
        let mut inner = self.operands().iter().filter_map(|operand| operand.why_undefined(values));
        if let Some(cause) = inner.next() {
            return Some(if matches!(cause, Undefined::Unbounded) { inner.next().unwrap_or(cause) } else { cause });
        }
        let operand = |index: usize| self.operands()[index].value(values);
        Some(match self {
            Expr::Var(_) => Undefined::Unbounded,
            Expr::Native(call) => call.call(values).err().unwrap_or(Undefined::Unbounded),
            Expr::Lookup(table, _) => Undefined::BeyondTable(table, operand(0)),
            Expr::Binary(Operator::Divide, _) if operand(1) == 0.0 && operand(0) == 0.0 => Undefined::ZeroOverZero,
            Expr::Binary(Operator::Divide, _) if operand(1) == 0.0 => Undefined::DivisionByZero,
            Expr::Binary(Operator::Power, _) if operand(0) == 0.0 => Undefined::DivisionByZero,
            Expr::Binary(Operator::Power, _) if value.is_nan() => Undefined::Power(operand(0), operand(1)),
            Expr::Call(function, operands) if value.is_nan() || operand(0) == 0.0 => {
                Undefined::Domain(*function, operand(operands.len() - 1))
            }
            _ => Undefined::Overflow,
        })
    }
}

enum Evaluated<'a> {
    Number(f64),
    List(Cow<'a, [f64]>),
    Motion(Cow<'a, Motion>),
}

impl NativeCall {
    fn call(&self, values: &[f64]) -> Result<f64, Undefined<'_>> {
        let mut evaluated = Vec::with_capacity(self.operands.len());
        for (operand, _) in &self.operands {
            let mut cause = None;
            operand.each_expr(&mut |expr| cause = cause.take().or_else(|| expr.why_undefined(values)));
            if let Some(cause) = cause {
                return Err(cause);
            }
            evaluated.push(match operand {
                Operand::Scalar(expr) => Evaluated::Number(expr.value(values)),
                Operand::List(list) => Evaluated::List(list.numbers(values)),
                Operand::Motion(motion) => Evaluated::Motion(
                    motion
                        .motion(values)
                        .map_err(|fault| Undefined::Native(fault.fault, Some(motion.place_of(&fault))))?,
                ),
            });
        }
        let arguments = evaluated.iter().map(|operand| match operand {
            Evaluated::Number(number) => Argument::Number(*number),
            Evaluated::List(list) => Argument::List(list),
            Evaluated::Motion(motion) => Argument::Motion(motion),
        });
        (self.function.call)(&arguments.collect::<Vec<_>>()).map_err(|fault| Undefined::Native(fault, None))
    }
}
