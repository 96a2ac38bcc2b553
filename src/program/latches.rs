//! Holds each switch of a program in one of its pieces, so that the program is smooth while its inputs move.
//!
//! This is discontinuity locking (Park and Barton, "State event location in differential-algebraic models", 1996).
//! The piece is an input, and guards fall below zero where it stops being the right one.

use std::sync::Arc;

use super::builder::{Builder, Wire};
use super::curve::Curve;
use super::op::{Op, Program};
use crate::functions::{Detail, EQUAL, Function};
use crate::syntax::Operator;
use crate::system::Series;

pub(crate) struct Latch {
    pub input: Wire,
    /// What the input should be now.
    pub fresh: Wire,
    pub guards: Vec<Wire>,
}

/// One copy of the program. The first finds each piece afresh, and the second takes it from an input.
struct Copying<'l> {
    latches: &'l mut Vec<Latch>,
    /// In the second copy, how many latches have been met.
    met: Option<usize>,
}

fn items(numbers: impl Iterator<Item = f64>) -> Curve {
    Curve::Items(Series::in_rows(numbers.collect(), None))
}

impl Copying<'_> {
    fn piece(
        &mut self,
        builder: &mut Builder,
        fresh: Wire,
        guards: impl FnOnce(&mut Builder, Wire) -> Vec<Wire>,
    ) -> Wire {
        let Some(met) = &mut self.met else {
            self.latches.push(Latch { input: builder.input(), fresh, guards: Vec::new() });
            return fresh;
        };
        let latch = &mut self.latches[*met];
        *met += 1;
        latch.guards = guards(builder, latch.input);
        latch.input
    }

    fn test(&mut self, builder: &mut Builder, or_equal: bool, gap: Wire) -> Wire {
        let fresh = builder.test(or_equal, gap);
        self.piece(builder, fresh, |builder, holds| {
            let side = builder.select(holds, 1.0, -1.0);
            vec![builder.multiply(gap, side)]
        })
    }

    fn floor(&mut self, builder: &mut Builder, x: Wire) -> Wire {
        // The language's floor makes an allowance, which would leave the piece unchanged just past its guard.
        let lenient = builder.of(Function::Floor, x);
        let excess = builder.below(x, lenient);
        let fresh = builder.subtract(lenient, excess);
        self.piece(builder, fresh, |builder, whole| {
            let next = builder.add(whole, 1.0);
            vec![builder.subtract(x, whole), builder.subtract(next, x)]
        })
    }

    fn ceil(&mut self, builder: &mut Builder, x: Wire) -> Wire {
        let mirrored = builder.negated(x);
        let floor = self.floor(builder, mirrored);
        builder.negated(floor)
    }

    /// Which of the stretches between some knots `x` is in.
    fn stretch(&mut self, builder: &mut Builder, knots: &[f64], x: Wire) -> Wire {
        let (count, last) = (knots.len() - 1, knots[knots.len() - 1]);
        let ends = knots.windows(2).flatten().copied().collect();
        let numbers = (0..count).flat_map(|stretch| [stretch as f64; 2]).collect();
        let number = builder.curve(Curve::Lines([Arc::new(ends), Arc::new(numbers)], 0), x);
        let fresh = builder.of(Function::Round, number);
        // Twice the curve's own allowance, so that it has no value once a guard at its end has fallen.
        let beyond = |end: f64| 2.0 * EQUAL * if end == 0.0 { last - knots[0] } else { end.abs() };
        self.piece(builder, fresh, |builder, stretch| {
            let lows = std::iter::once(knots[0] - beyond(knots[0])).chain(knots[1..count].iter().copied());
            let highs = knots[1..count].iter().copied().chain([last + beyond(last)]);
            let [low, high] = [items(lows), items(highs)].map(|ends| builder.curve(ends, stretch));
            vec![builder.subtract(x, low), builder.subtract(high, x)]
        })
    }

    fn of_curve(&mut self, builder: &mut Builder, curve: &Curve, x: Wire) -> Option<Wire> {
        Some(match curve {
            Curve::Lines([xs, ys], order) => {
                let line = self.stretch(builder, xs, x);
                let slope = |line: usize| {
                    if xs[line] > xs[line - 1] { (ys[line] - ys[line - 1]) / (xs[line] - xs[line - 1]) } else { 0.0 }
                };
                let slope = builder.curve(items((1..xs.len()).map(slope)), line);
                let [from, height] = [xs, ys].map(|own| builder.curve(items(own.iter().copied()), line));
                let along = builder.subtract(x, from);
                let gain = builder.multiply(along, slope);
                if *order == 0 { builder.add(height, gain) } else { slope }
            }
            Curve::Lookup(table) if !table.rows.is_empty() => {
                let keys = table.rows.iter().map(|row| row.0 + EQUAL * row.0.abs());
                let knots: Vec<f64> =
                    [table.least_key].into_iter().chain(keys).map(|key| key.clamp(-1e300, 1e300)).collect();
                let row = self.stretch(builder, &knots, x);
                builder.curve(items(table.rows.iter().map(|row| row.1)), row)
            }
            _ => return None,
        })
    }

    fn of_call(&mut self, builder: &mut Builder, function: Function, a: Wire, b: Wire) -> Option<Wire> {
        Some(match function {
            Function::Min | Function::Max => {
                // What starts on a corner mostly rises from it.
                let (a, b) = if a.known().is_some() { (b, a) } else { (a, b) };
                let gap = builder.subtract(a, b);
                let is_above = self.test(builder, true, gap);
                if function == Function::Max { builder.select(is_above, a, b) } else { builder.select(is_above, b, a) }
            }
            Function::Abs => {
                let is_above = self.test(builder, true, a);
                let side = builder.select(is_above, 1.0, -1.0);
                builder.multiply(a, side)
            }
            Function::Sign => {
                let mirrored = builder.negated(a);
                let [above, below] = [a, mirrored].map(|side| self.test(builder, false, side));
                builder.subtract(above, below)
            }
            Function::Floor => self.floor(builder, a),
            Function::Ceil => self.ceil(builder, a),
            Function::Round => {
                let raised = builder.add(a, 0.5);
                self.floor(builder, raised)
            }
            Function::RoundUp | Function::Mod => {
                let share = builder.divide(a, b);
                let count =
                    if function == Function::Mod { self.floor(builder, share) } else { self.ceil(builder, share) };
                let multiple = builder.multiply(count, b);
                if function == Function::Mod { builder.subtract(a, multiple) } else { multiple }
            }
            _ => return None,
        })
    }

    fn of(mut self, builder: &mut Builder, program: &Program, inputs: &[Wire], moves: &[bool]) -> Vec<Wire> {
        let wires = builder.replay_with(program, inputs, &mut |builder, wires| match program.ops[wires.len()] {
            _ if !moves[wires.len()] => None,
            Op::Test(or_equal, gap) => Some(self.test(builder, or_equal, wires[gap])),
            Op::Call(function, [a, b]) => self.of_call(builder, function, wires[a], wires[b]),
            Op::Curve(ref curve, x) => self.of_curve(builder, curve, wires[x]),
            _ => None,
        });
        program.outputs.iter().map(|&output| wires[output]).collect()
    }
}

impl Program {
    /// By register: whether an operand changes between switches as the first inputs move, and whether its result does.
    fn moving_with(&self, inputs: usize) -> (Vec<bool>, Vec<bool>) {
        let (mut reads, mut moves) = (Vec::new(), Vec::<bool>::new());
        for (register, op) in self.ops.iter().enumerate() {
            let is_read = register < inputs || op.operands().iter().any(|&operand| moves[operand]);
            let is_level = match op {
                Op::Call(function, _) => {
                    matches!(function, Function::Sign | Function::Floor | Function::Ceil | Function::Round)
                }
                other => matches!(other, Op::Test(..)),
            };
            reads.push(is_read);
            moves.push(is_read && !is_level);
        }
        (reads, moves)
    }

    /// Its operations that may change too quickly with its first inputs for a few samples to show it: how, and then a
    /// program that gives the argument and the result of each.
    pub(crate) fn steep_parts(&self, moving: usize) -> (Vec<Detail>, Arc<Program>) {
        let (moves, mut details, mut outputs) = (self.moving_with(moving).1, Vec::new(), Vec::new());
        for (result, op) in self.ops.iter().enumerate() {
            let (detail, argument) = match *op {
                Op::Call(function, [argument, _]) => (function.properties().detail, argument),
                Op::Arithmetic(Operator::Divide, [_, divisor]) => (Detail::AtZero, divisor),
                Op::Arithmetic(Operator::Power, [base, exponent]) => match self.constant(exponent) {
                    Some(power) if power >= 0.0 && power.fract() == 0.0 => continue,
                    _ => (Detail::AtZero, if moves[exponent] { result } else { base }),
                },
                _ => continue,
            };
            if detail != Detail::None && moves[argument] {
                details.push(detail);
                outputs.extend([argument, result]);
            }
        }
        let mut builder = Builder::default();
        let inputs: Vec<Wire> = (0..self.inputs).map(|_| builder.input()).collect();
        let wires = builder.replay(self, &inputs);
        (details, builder.program(&inputs, &outputs.into_iter().map(|output| wires[output]).collect::<Vec<_>>()))
    }
}

impl Builder {
    /// Copies a program in, holding the switches that rest on its first `moving` inputs. Gives its outputs too.
    pub(crate) fn latched(&mut self, program: &Program, inputs: &[Wire], moving: usize) -> (Vec<Wire>, Vec<Latch>) {
        let (reads, mut latches) = (program.moving_with(moving).0, Vec::new());
        Copying { latches: &mut latches, met: None }.of(self, program, inputs, &reads);
        let held = Copying { latches: &mut latches, met: Some(0) }.of(self, program, inputs, &reads);
        (held, latches)
    }
}
