//! Finds where a body is not smooth: its corners, its jumps and the points of its curves.
//!
//! Those of an affine switch are worked out. Others are sought by intervals within a budget, so the list is a head start
//! and no more: whoever relies on a stretch being smooth must check it.

use std::sync::Arc;

use super::kronrod::MOST_INSET;
use super::method::{Trouble, go_on};
use crate::functions::{Fault, Interval, Join};
use crate::program::bracket::root_between;
use crate::program::builder::{Builder, Wire};
use crate::program::machine::Machine;
use crate::program::op::{Op, Program};

const MOST_JOINS: usize = 5_000_000;
/// How many stretches are looked at, for each between the joins known, where a switch is not affine.
const LOOKS: usize = 400;
/// Each join found earns the looks that its neighbours may need.
const LOOKS_BY_JOIN: usize = 8;
/// A stretch is not halved below this share of the one that it came from, since a touch would never end.
const FINEST_LOOK: f64 = 1e-9;
/// A join's place may be out by this share of itself or of the stretch that it was found in, and those within
/// four times that of each other are one.
const PLACE_ERROR: f64 = 1e-12;
/// A law whose coefficients were rounded does not end quite at rest, so a step below this share of its values is none.
const LEAST_STEP: f64 = 1e-6;
/// Above this, whole numbers are too near the floats' own spacing to count.
const MOST_WHOLE: f64 = 1e15;
const TOO_MANY: Fault = Fault {
    message: "the expression has too many joins in this range",
    help: "use a shorter range, or a smoother formula",
};

/// The values of a switch at which there is a join.
#[derive(PartialEq)]
pub(super) enum Knots {
    Listed(Vec<f64>),
    Whole,
}

impl Knots {
    pub(super) fn zero() -> Self {
        Self::Listed(vec![0.0])
    }

    /// An operation's switch, its knots, and whether the joins are only corners. `wires` is by register.
    pub(super) fn of(op: &Op, builder: &mut Builder, wires: &[Wire]) -> Option<(Wire, Self, bool)> {
        match *op {
            Op::Test(_, gap) => Some((wires[gap], Self::zero(), false)),
            Op::Curve(ref curve, x) => Some((wires[x], Self::Listed(curve.knots()), false)),
            Op::Call(function, operands) => {
                let (join, switch) = function.properties().join?;
                let knots = if join == Join::Steps { Self::Whole } else { Self::zero() };
                Some((builder.rule(&switch(), &operands.map(|operand| wires[operand])), knots, join == Join::Corner))
            }
            _ => None,
        }
    }

    /// The number of the first that is above a value.
    pub(super) fn first_above(&self, value: f64) -> i64 {
        match self {
            Self::Listed(knots) => knots.partition_point(|&knot| knot <= value) as i64,
            Self::Whole => value.clamp(-MOST_WHOLE, MOST_WHOLE).floor() as i64 + 1,
        }
    }

    /// The numbers of those inside the range, and not at its ends.
    pub(super) fn strictly_within(&self, range: Interval) -> std::ops::Range<i64> {
        if range.is_empty() { 0..0 } else { self.first_above(range.low)..self.first_above(range.high.next_down()) }
    }

    /// The numbers of those within the range.
    fn within(&self, range: Interval) -> std::ops::Range<i64> {
        if range.is_point() {
            return 0..0;
        }
        self.strictly_within(Interval::new(range.low.next_down(), range.high.next_up()).resting_on(range))
    }

    pub(super) fn get(&self, number: i64) -> f64 {
        if let Self::Listed(knots) = self { knots[number as usize] } else { number as f64 }
    }
}

/// What decides where one operation has its joins.
struct Switch {
    /// Its value and its slope.
    machine: Machine,
    /// For one that is not affine between the joins before it.
    bounds: Option<Machine<Interval>>,
    knots: Knots,
}

pub(crate) struct Joins {
    switches: Vec<Switch>,
    /// Whether a switch rests on each of the body's other inputs.
    reads: Vec<bool>,
    /// The last answer, and the bits of all that it was found from.
    found: Vec<f64>,
    key: Vec<u64>,
    /// No search behind that answer ran out of looks.
    pub(super) is_complete: bool,
}

/// A little way inside a stretch, so that the value there is that side's of a join.
fn inside(from: f64, to: f64) -> (f64, f64) {
    let nudge = |end: f64| (PLACE_ERROR * end.abs().max(to - from)).min(MOST_INSET * (to - from));
    (from + nudge(from), to - nudge(to))
}

/// The inner joins at which a function jumps, and by how much.
pub(crate) fn steps_among(joins: &[f64], function: &mut dyn FnMut(f64) -> f64) -> Vec<(f64, f64)> {
    let stretches: Vec<[f64; 5]> = joins
        .windows(2)
        .map(|ends| {
            let (from, to) = inside(ends[0], ends[1]);
            [0.0, 0.27, 0.5, 0.73, 1.0].map(|share| function(from + share * (to - from)))
        })
        .collect();
    let rounding = LEAST_STEP * Interval::around(stretches.iter().flatten().copied()).most();
    let steps =
        joins[1..].iter().zip(stretches.windows(2)).map(|(&join, sides)| (join, (sides[1][0] - sides[0][4]).abs()));
    steps.filter(|&(_, step)| step > rounding).collect()
}

impl Program {
    /// Whether it may jump at a place that moves with one of its other inputs.
    pub(super) fn has_moving_jumps(&self, input: usize) -> bool {
        self.ops.iter().enumerate().any(|(register, op)| {
            let jumps = match op {
                Op::Test(..) => true,
                Op::Call(function, _) => function.properties().join.is_some_and(|(join, _)| join != Join::Corner),
                Op::Curve(curve, _) => curve.jumps(),
                _ => false,
            };
            jumps && self.rests_on(register, 0) && self.rests_on(register, input)
        })
    }
}

impl Joins {
    /// A corner whose place must be searched for is left out unless `with_all_corners`.
    pub(crate) fn new(body: &Arc<Program>, with_all_corners: bool) -> Self {
        let mut builder = Builder::default();
        let inputs: Vec<Wire> = (0..body.inputs).map(|_| builder.input()).collect();
        let wires = builder.replay(body, &inputs);
        let (mut switches, mut seen, mut reads) = (Vec::new(), Vec::new(), vec![false; body.inputs - 1]);
        for (_, op) in body.ops.iter().enumerate().filter(|&(register, _)| body.rests_on(register, 0)) {
            let Some((value, knots, is_corner)) = Knots::of(op, &mut builder, &wires) else { continue };
            // Working out that a corner is not affine is expensive, and it is then left out anyway.
            if is_corner && !with_all_corners && builder.has_curves(inputs[0], value) {
                continue;
            }
            let key =
                (value, knots.within(Interval::ALL), (!knots.within(Interval::ALL).is_empty()).then(|| knots.get(0)));
            let slope = builder.slopes(inputs[0], &[value])[0];
            if slope == Wire::ZERO || key.1.is_empty() || (key.1.end - key.1.start == 1 && seen.contains(&key)) {
                continue;
            }
            let is_affine = builder.slopes(inputs[0], &[slope])[0] == Wire::ZERO;
            if is_affine || with_all_corners || !is_corner {
                seen.push(key);
                let program = builder.program(&inputs, &[value, slope]);
                for (input, reads) in reads.iter_mut().enumerate() {
                    *reads |= program.rests_on(program.outputs[0], input + 1);
                }
                let bounds = (!is_affine).then(|| Machine::new(program.clone(), 1));
                switches.push(Switch { machine: Machine::new(program, 1), bounds, knots });
            }
        }
        Self { switches, reads, found: Vec::new(), key: Vec::new(), is_complete: true }
    }

    /// The ends, which ascend, and the joins between them, in order.
    pub(crate) fn find(&mut self, from: f64, to: f64, others: &[f64]) -> Result<&[f64], Trouble> {
        let read = others.iter().zip(&self.reads).filter(|(_, reads)| **reads).map(|(value, _)| value);
        let key = [from, to].into_iter().chain(read.copied()).map(f64::to_bits);
        if key.clone().eq(self.key.iter().copied()) {
            return Ok(&self.found);
        }
        let (key, mut joins) = (key.collect(), vec![from, to]);
        self.is_complete = true;
        for switch in &mut self.switches {
            go_on()?;
            switch.machine.set_from(1, others);
            if let Some(bounds) = &mut switch.bounds {
                bounds.set_from(1, &others.iter().copied().map(Interval::point).collect::<Vec<_>>());
            }
            let mut more = Vec::new();
            for ends in joins.windows(2) {
                let (low, high) = inside(ends[0], ends[1]);
                let known = more.len();
                self.is_complete &= switch.cross(low, high, &mut more)?;
                more[known..].sort_by(f64::total_cmp);
                let mut last = ends[0];
                for join in more.split_off(known) {
                    if (join - last).min(ends[1] - join) > 4.0 * PLACE_ERROR * join.abs().max(ends[1] - ends[0]) {
                        more.push(join);
                        last = join;
                    }
                }
            }
            joins.append(&mut more);
            joins.sort_by(f64::total_cmp);
        }
        (self.found, self.key) = (joins, key);
        Ok(&self.found)
    }
}

impl Switch {
    /// Adds its joins between two places, and says whether the looks sufficed.
    fn cross(&mut self, from: f64, to: f64, joins: &mut Vec<f64>) -> Result<bool, Trouble> {
        let Some(bounds) = &mut self.bounds else {
            let middle = from.midpoint(to);
            let (value, slope) = (self.machine.at(&[middle]), self.machine.output(1)[0]);
            let passed = self.knots.within(Interval::around([from, to].map(|end| value + slope * (end - middle))));
            room_for(&passed, joins)?;
            joins.extend(passed.map(|knot| middle + (self.knots.get(knot) - value) / slope));
            return Ok(true);
        };
        let (mut waiting, mut looks) = (std::collections::VecDeque::from([(from, to)]), LOOKS);
        let mut is_complete = true;
        while let Some((low, high)) = waiting.pop_front() {
            let (range, slope) = (bounds.at(&[Interval::new(low, high)]), bounds.output(1)[0]);
            if self.knots.within(range).is_empty() {
                continue;
            }
            let is_monotonic = range.is_continuous() && (slope.low >= 0.0 || slope.high <= 0.0);
            is_complete &= is_monotonic || looks > 0;
            if !is_monotonic && looks > 0 && high - low > FINEST_LOOK * (to - from) {
                looks -= 1;
                waiting.extend([(low, low.midpoint(high)), (low.midpoint(high), high)]);
                continue;
            }
            let ends = [low, high].map(|x| (x, self.machine.at(&[x])));
            let passed = self.knots.within(Interval::around(ends.map(|end| end.1)));
            room_for(&passed, joins)?;
            for knot in passed.map(|knot| self.knots.get(knot)) {
                looks += LOOKS_BY_JOIN;
                let [a, b] = ends.map(|(x, value)| (x, value - knot));
                let on_an_end = [a, b].into_iter().find(|end| end.1 == 0.0).map(|end| end.0);
                joins.push(on_an_end.unwrap_or_else(|| root_between(&mut |x| self.machine.at(&[x]) - knot, a, b)));
            }
            go_on()?;
        }
        Ok(is_complete)
    }
}

fn room_for(knots: &std::ops::Range<i64>, joins: &[f64]) -> Result<(), Trouble> {
    if knots.end - knots.start + joins.len() as i64 > MOST_JOINS as i64 { Err(TOO_MANY.into()) } else { Ok(()) }
}
