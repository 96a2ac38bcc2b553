//! Exact derivatives, as further operations beside those that they are of.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::{Builder, Wire};
use super::differences::Differences;
use super::op::Op;
use super::routine::{Accuracy, Partial, Routine};
use crate::functions::{Fault, Function};
use crate::syntax::Operator;

pub(super) const NO_SLOPE: Fault = Fault {
    message: "there is no exact derivative here",
    help: "take the derivative inside the `max`, `min`, `swing` or integral, where nothing jumps or changes place",
};
const TOO_LARGE: Fault = Fault {
    message: "the derivative is too large to work out",
    help: "take fewer derivatives, or of a simpler formula",
};
/// Each derivative of a derivative can be a few times as large again.
const MOST_OPS: usize = 2_000_000;

impl Builder {
    /// The derivative of each wire by `source`, as if that alone were changed.
    pub(crate) fn slopes(&mut self, source: Wire, wires: &[Wire]) -> Vec<Wire> {
        let moving = self.resting_on(source, wires);
        self.carry_slopes(&[(source, Wire::ONE)], moving, wires)
    }

    /// The rate of change of each wire, when each of some inputs changes at the rate beside it.
    pub(crate) fn tangents(&mut self, rates: &[(Wire, Wire)], wires: &[Wire]) -> Vec<Wire> {
        let moving = self.behind(wires, |_| false);
        self.carry_slopes(rates, moving, wires)
    }

    fn carry_slopes(&mut self, sources: &[(Wire, Wire)], moving: Vec<usize>, wires: &[Wire]) -> Vec<Wire> {
        let mut slopes = FxHashMap::default();
        for &(source, slope) in sources {
            if let Wire::Register(source) = source {
                slopes.insert(source, slope);
            }
        }
        slopes.reserve(moving.len());
        for register in moving {
            if self.ops.len() > MOST_OPS {
                return vec![self.refuse(TOO_LARGE); wires.len()];
            }
            let (output, run) =
                if let Op::Output(output, run) = self.ops[register] { (output, run) } else { (0, register) };
            let op = self.ops[run].clone();
            let values: Vec<Wire> = op.operands().iter().map(|&operand| self.wire(operand)).collect();
            let moves: Vec<Wire> =
                op.operands().iter().map(|operand| slopes.get(operand).copied().unwrap_or(Wire::ZERO)).collect();
            if moves.iter().all(|&slope| slope == Wire::ZERO) {
                continue;
            }
            let slope = match &op {
                Op::Run(routine, _) => self.chained(&moves, |this, argument| {
                    let known = this.partials(&routine.0, (run, argument), &values).get(output).copied();
                    known.unwrap_or_else(|| this.unknown_slope(Wire::Register(register)))
                }),
                _ => self.slope(&op, Wire::Register(register), &values, &moves),
            };
            slopes.insert(register, slope);
        }
        let slope =
            |wire: &Wire| if let Wire::Register(register) = wire { slopes.get(register).copied() } else { None };
        wires.iter().map(|wire| slope(wire).unwrap_or(Wire::ZERO)).collect()
    }

    /// Whether a wire is a multiple of `source` plus something, by its arithmetic alone.
    pub(crate) fn is_plainly_affine(&mut self, source: Wire, wire: Wire) -> bool {
        let is_plain = |&register: &usize| matches!(self.ops[register], Op::Arithmetic(..));
        self.resting_on(source, &[wire]).iter().all(is_plain) && {
            let slope = self.slopes(source, &[wire])[0];
            !self.moves_with(source, slope)
        }
    }

    /// Whether a smooth function such as a sine lies between `source` and a wire.
    pub(super) fn has_curves(&self, source: Wire, wire: Wire) -> bool {
        let is_curved = |&register: &usize| match self.ops[register] {
            Op::Call(function, _) => function.properties().join.is_none(),
            _ => false,
        };
        self.resting_on(source, &[wire]).iter().any(is_curved)
    }

    /// Unlike a value, a slope of zero stays zero whatever it is multiplied by.
    fn scaled(&mut self, slope: Wire, by: Wire) -> Wire {
        if slope == Wire::ZERO || by == Wire::ZERO { Wire::ZERO } else { self.multiply(slope, by) }
    }

    /// The sum of each operand's slope times the partial derivative by it.
    fn chained(&mut self, slopes: &[Wire], mut partial: impl FnMut(&mut Self, usize) -> Wire) -> Wire {
        let mut sum = Wire::ZERO;
        for (operand, &slope) in slopes.iter().enumerate().filter(|(_, slope)| **slope != Wire::ZERO) {
            let partial = partial(self, operand);
            let term = self.scaled(slope, partial);
            sum = self.add(sum, term);
        }
        sum
    }

    fn slope(&mut self, op: &Op, result: Wire, values: &[Wire], slopes: &[Wire]) -> Wire {
        match op {
            Op::Input | Op::Constant(_) | Op::Refuse(_) | Op::Test(..) => Wire::ZERO,
            Op::Arithmetic(operator @ (Operator::Add | Operator::Subtract), _) => {
                self.arithmetic(*operator, slopes[0], slopes[1])
            }
            Op::Arithmetic(Operator::Multiply, _) => self.chained(slopes, |_, operand| values[1 - operand]),
            Op::Arithmetic(Operator::Divide, _) => {
                let loss = self.scaled(slopes[1], result);
                let gain = self.subtract(slopes[0], loss);
                self.divide(gain, values[1])
            }
            Op::Arithmetic(Operator::Power, _) => self.chained(slopes, |this, operand| {
                if operand == 1 {
                    let log = this.of(Function::Ln, values[0]);
                    return this.multiply(result, log);
                }
                let lower = this.subtract(values[1], 1.0);
                let power = this.power(values[0], lower);
                this.scaled(values[1], power)
            }),
            Op::Call(function, _) => {
                let rules = (function.properties().slopes)();
                self.chained(&slopes[..rules.len()], |this, operand| this.rule(&rules[operand], values))
            }
            Op::Select(_) if slopes[1] == slopes[2] => slopes[1],
            Op::Select(_) => self.select(values[0], slopes[1], slopes[2]),
            Op::Curve(curve, _) => {
                self.chained(slopes, |this, _| curve.slope().map_or(Wire::ZERO, |slope| this.curve(slope, values[0])))
            }
            Op::Run(..) | Op::Output(..) => self.unknown_slope(result),
        }
    }

    /// The derivatives of as many of a routine's outputs as have one. `key` is its register and the argument.
    fn partials(&mut self, routine: &Arc<dyn Routine>, key: (usize, usize), arguments: &[Wire]) -> &[Wire] {
        if !self.partials.contains_key(&key) {
            let wires = match (routine.clone().partial(key.1), routine.accuracy()) {
                (Partial::Zero, _) => vec![Wire::ZERO; routine.outputs()],
                (Partial::Routine(partial), _) => self.run(partial, arguments),
                (Partial::Unknown, Accuracy::Estimated(accuracy)) => {
                    self.run(Arc::new(Differences { of: routine.clone(), argument: key.1, accuracy }), arguments)
                }
                (Partial::Unknown, Accuracy::Enclosed) => Vec::new(),
            };
            self.partials.insert(key, wires);
        }
        &self.partials[&key]
    }

    /// It rests on `value`, so that its own slope is not taken for zero.
    fn unknown_slope(&mut self, value: Wire) -> Wire {
        let refusal = self.refuse(NO_SLOPE);
        self.multiply(refusal, value)
    }

    /// A derivative of `function`, of any order, at a place.
    pub(crate) fn derivative(&mut self, x: Wire, function: Wire, order: usize, at: Wire) -> Wire {
        let slope = (0..order).fold(function, |lower, _| self.slopes(x, &[lower])[0]);
        let (program, captured) = self.extract(&[x], &[slope]);
        self.inline(&program, &[&[at], &captured[..]].concat())[0]
    }
}
