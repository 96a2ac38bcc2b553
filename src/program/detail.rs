//! Tells where a program may change too quickly, along its first input, for a few samples to show it.

use super::op::{Op, Program, Register};
use crate::functions::{Detail, Interval};
use crate::syntax::Operator;

/// A function with detail everywhere takes so many units of its argument to turn round.
pub(super) const TURN: f64 = 4.0;
/// An argument that changes by no more than this factor keeps well clear of a singular point at zero.
const RATIO: f64 = 16.0;
/// An enclosure no wider than this share of its values, or than underflow, is rounding alone.
const LEVEL: f64 = 1e-13;
const UNDERFLOW: f64 = 1e-300;

/// An operation whose argument's range shows how quickly it changes.
#[derive(Clone, Copy)]
pub(super) struct Detailed {
    pub detail: Detail,
    pub argument: Register,
}

pub(super) fn is_wide(detail: Detail, argument: Interval) -> bool {
    match detail {
        Detail::None => false,
        Detail::Everywhere => argument.width() > TURN,
        Detail::NearZero => argument.width() > TURN * argument.least().max(1.0),
        Detail::AtZero => argument.most() > RATIO * argument.least(),
    }
}

pub(super) fn is_level(result: Interval) -> bool {
    result.is_bounded() && result.width() <= LEVEL * result.most() + UNDERFLOW
}

impl Detailed {
    pub(super) fn of(program: &Program, result: Register) -> Option<Self> {
        let (detail, argument) = match program.ops[result] {
            Op::Call(function, [argument, _]) => (function.properties().detail, argument),
            Op::Arithmetic(Operator::Divide, [_, divisor]) => (Detail::AtZero, divisor),
            // A low power is no quicker than its base, and any other is judged by how far it moves itself.
            Op::Arithmetic(Operator::Power, [base, exponent]) => match program.constant(exponent) {
                Some(power @ 0.0..=8.0) if power.fract() == 0.0 => return None,
                Some(-4.0..=4.0) => (Detail::AtZero, base),
                _ => (Detail::AtZero, result),
            },
            _ => return None,
        };
        (detail != Detail::None && program.rests_on(argument, 0)).then_some(Self { detail, argument })
    }
}
