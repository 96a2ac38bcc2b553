//! Tells where a program may change too quickly, along its first input, for a few samples to show it.

use super::machine::Machine;
use super::op::{Op, Program, Register};
use crate::functions::{Detail, Interval};
use crate::syntax::Operator;

/// An operation whose argument's range shows how quickly it changes.
#[derive(Clone, Copy)]
pub(super) struct Detailed {
    detail: Detail,
    argument: Register,
    pub result: Register,
}

impl Detailed {
    pub(super) fn all(program: &Program) -> impl Iterator<Item = Self> {
        program.ops.iter().enumerate().filter_map(|(result, op)| {
            let (detail, argument) = match *op {
                Op::Call(function, [argument, _]) => (function.properties().detail, argument),
                Op::Arithmetic(Operator::Divide, [_, divisor]) => (Detail::AtZero, divisor),
                Op::Arithmetic(Operator::Power, [base, exponent]) => match program.constant(exponent) {
                    Some(power @ 0.0..=8.0) if power.fract() == 0.0 => return None,
                    Some(-4.0..=4.0) => (Detail::AtZero, base),
                    _ => (Detail::AtZero, result),
                },
                Op::Run(..) => (Detail::AtZero, result),
                _ => return None,
            };
            (detail != Detail::None && program.rests_on(argument, 0)).then_some(Self { detail, argument, result })
        })
    }

    pub(super) fn is_quick(self, bounds: &Machine<Interval>, lane: usize) -> bool {
        let (argument, result) = (bounds.lanes(self.argument)[lane], bounds.lanes(self.result)[lane]);
        let is_level = result.is_bounded() && result.width() <= 1e-13 * result.most() + 1e-300;
        let is_wide = match self.detail {
            Detail::None => false,
            Detail::Everywhere => argument.width() > 4.0 || !result.is_bounded(),
            Detail::NearZero => argument.width() > 4.0 * argument.least().max(1.0),
            Detail::AtZero => argument.most() > 16.0 * argument.least(),
        };
        is_wide && !is_level
    }
}

impl Machine<Interval> {
    /// After a run of one lane: whether nothing that the first output rests on jumps or changes quickly.
    /// A range's enclosure is too loose to tell, and a measured curve may have any shape.
    pub(crate) fn is_gentle(&self) -> bool {
        let (program, mut taken) = (self.program(), Vec::new());
        self.mark_taken(0, &mut taken);
        let is_a_range = |register: Register| matches!(program.ops[register], Op::Run(..));
        let is_measured = |register: Register| matches!(program.ops[register], Op::Curve(..));
        self.output(0)[0].is_continuous()
            && !Detailed::all(program).any(|op| taken[op.result] && !is_a_range(op.result) && op.is_quick(self, 0))
            && !(0..program.len())
                .any(|register| taken[register] && is_measured(register) && program.rests_on(register, 0))
    }
}
