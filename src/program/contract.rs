//! Narrows a program's inputs to those that could give outputs within wanted ranges, by running it backwards.

use super::machine::Machine;
use super::op::Op;
use crate::functions::{Function, Interval};
use crate::syntax::Operator;

/// The values that a factor can have, given the product and the other factor.
fn factor(product: Interval, other: Interval, own: Interval) -> Interval {
    if !other.holds(0.0) {
        return own.meet(product / other);
    } else if product.holds(0.0) {
        return own;
    }
    let sides = [Interval::NOT_NEGATIVE, -Interval::NOT_NEGATIVE].map(|side| own.meet(product / other.meet(side)));
    sides[0].hull(sides[1])
}

/// The values whose size is `size`.
fn either_sign(size: Interval, own: Interval) -> Interval {
    own.meet(size).hull(own.meet(-size))
}

impl Machine<Interval> {
    /// After a run of one lane. `wanted` is for the first outputs. `None` if no input will do.
    pub(crate) fn contract(&self, wanted: &[Interval]) -> Option<Vec<Interval>> {
        let program = self.program();
        let forward = |register| self.lanes(register)[0];
        // Only what every wanted output needs a value of is narrowed; a branch that may not be taken is not.
        let mut ranges: Vec<Option<Interval>> = vec![None; program.ops.len()];
        let narrow = |ranges: &mut [Option<Interval>], register: usize, to: Interval| {
            let narrowed = ranges[register].unwrap_or(forward(register)).meet(to);
            ranges[register] = Some(Interval::new(narrowed.low, narrowed.high));
            (!narrowed.is_empty()).then_some(())
        };
        for (&output, &range) in program.outputs.iter().zip(wanted) {
            narrow(&mut ranges, output, range)?;
        }
        for (register, op) in program.ops.iter().enumerate().skip(program.inputs).rev() {
            let Some(result) = ranges[register] else { continue };
            let range = |register: usize| ranges[register].unwrap_or(forward(register));
            let own = forward(register);
            // What the wanted ranges have not narrowed can narrow nothing behind it.
            if !own.has_gaps() && own.is_within(result) {
                op.operands().iter().filter(|_| !matches!(op, Op::Select(_))).for_each(|&operand| {
                    ranges[operand].get_or_insert(forward(operand));
                });
                continue;
            }
            let (operands, allowed) = match *op {
                Op::Arithmetic(operator, operands @ [a, b]) => (operands, undo(operator, result, range(a), range(b))),
                Op::Call(function, operands @ [a, b]) => (operands, undo_call(function, result, range(a), range(b))),
                Op::Select([condition, holds, fails]) => {
                    let may_take =
                        |outcome, branch| range(condition).holds(outcome) && !range(branch).meet(result).is_empty();
                    match (may_take(1.0, holds), may_take(0.0, fails)) {
                        (true, true) => continue,
                        (true, false) => ([condition, holds], [Interval::point(1.0), result]),
                        (false, _) => ([condition, fails], [Interval::point(0.0), result]),
                    }
                }
                Op::Test(_, gap) if !result.holds(0.0) => ([gap; 2], [Interval::NOT_NEGATIVE; 2]),
                Op::Test(_, gap) if !result.holds(1.0) => ([gap; 2], [-Interval::NOT_NEGATIVE; 2]),
                Op::Test(_, operand) | Op::Curve(_, operand) => ([operand; 2], [Interval::ALL; 2]),
                Op::Input | Op::Constant(_) | Op::Refuse(_) | Op::Run(..) | Op::Output(..) => continue,
            };
            narrow(&mut ranges, operands[0], allowed[0])?;
            narrow(&mut ranges, operands[1], allowed[1])?;
        }
        // Beside a pole the first run says nothing, but a divisor's own bounds may keep it to one side.
        if !self.output(0)[0].is_bounded() && !self.is_consistent(&ranges) {
            return None;
        }
        Some((0..program.inputs).map(|input| ranges[input].unwrap_or(forward(input))).collect())
    }

    /// Runs the arithmetic forwards again, with each register kept to what it was narrowed to.
    fn is_consistent(&self, ranges: &[Option<Interval>]) -> bool {
        let mut values: Vec<Interval> = Vec::with_capacity(ranges.len());
        for (register, (op, narrowed)) in self.program().ops.iter().zip(ranges).enumerate() {
            let known = narrowed.unwrap_or(self.lanes(register)[0]);
            let again = match *op {
                Op::Arithmetic(operator, [a, b]) if narrowed.is_some() => {
                    Some(Interval::arithmetic(operator, values[a], values[b]))
                }
                _ => None,
            };
            match again.filter(|again| !again.is_empty() && !again.may_be_zero_over_zero()) {
                Some(again) if known.meet(again).is_empty() => return false,
                again => values.push(again.map_or(known, |again| known.meet(again))),
            }
        }
        true
    }
}

fn undo(operator: Operator, result: Interval, a: Interval, b: Interval) -> [Interval; 2] {
    match operator {
        Operator::Add => [result - b, result - a],
        Operator::Subtract => [result + b, a - result],
        Operator::Multiply => [factor(result, b, a), factor(result, a, b)],
        Operator::Divide => [result * b, factor(a, result, b)],
        Operator::Power if b.is_point() && b.low > 0.0 => {
            let root = |sizes: Interval| sizes.meet(Interval::NOT_NEGATIVE).pow(Interval::point(1.0) / b);
            let below = if b.low % 2.0 == 1.0 { root(-result) } else { root(result) };
            [a.meet(root(result)).hull(a.meet(-below)), b]
        }
        Operator::Power => [a, b],
    }
}

fn undo_call(function: Function, result: Interval, a: Interval, b: Interval) -> [Interval; 2] {
    let at_least = Interval::new(result.low, f64::INFINITY);
    let argument = match function {
        Function::Sqrt => result.squared(),
        Function::Ln => result.exp(),
        // Where the exponential underflows, its logarithm says nothing.
        Function::Exp => (result + Interval::new(0.0, f64::MIN_POSITIVE)).ln(),
        Function::Abs => either_sign(result, a),
        Function::Min => at_least,
        Function::Max => Interval::new(f64::NEG_INFINITY, result.high),
        _ => return [a, b],
    };
    [argument; 2]
}
