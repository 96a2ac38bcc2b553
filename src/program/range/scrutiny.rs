//! Decides whether a panel's samples can be trusted, from what each [hazard](super::hazard) does over it.
//!
//! Intervals are asked first. They overestimate, so a hazard that they cannot clear is judged again from the polynomial
//! through its argument's samples. That is sound if the hazards behind the argument are clear, and if they are not, the
//! panel is in doubt anyway.

use std::sync::Arc;

use super::hazard::{Copied, Hazard, Nature, is_a_wave};
use super::interpolant::Interpolant;
use super::joins::Knots;
use super::kronrod::{MIDDLE, SAMPLES, Samples, nodes};
use super::panel::{Cut, Doubt, RESOLVED};
use crate::functions::{Detail, Function, Interval};
use crate::program::bracket::{minimum_between, root_between};
use crate::program::builder::Wire;
use crate::program::detail::{is_level, is_wide};
use crate::program::machine::Machine;
use crate::program::op::{Op, Program, Register};
use crate::syntax::Operator;

/// An interpolant's error and a sample's noise are estimates, and so many times each is allowed for.
pub(super) const SAFETY: f64 = 4.0;
/// Joins that should coincide lie some 10^4 roundings apart, and the sliver between them is no part of the body.
const SLIVER: f64 = 16_384.0;
/// A term that changes by less than this share of its sum leaves no trace in it.
const NEGLIGIBLE: f64 = 1e-15;
/// An argument that falls to this share of its greatest size beside a panel's end is taken to vanish there.
const VANISHING: f64 = 1e-40;
/// How many times a long sum's samples its enclosure may be, for the looseness of so many terms.
const LOOSE_TERMS: f64 = 16.0;

/// A program that gives a body's value and its hazards' arguments.
pub(super) struct Scrutiny {
    pub program: Arc<Program>,
    hazards: Vec<Hazard<Register>>,
    /// Without a value, every hazard that is not level counts.
    has_value: bool,
    is_felt: Vec<bool>,
}

/// The machines that have run a batch of panels, and which of them is meant.
#[derive(Clone, Copy)]
pub(super) struct Sampled<'m> {
    pub numbers: &'m Machine,
    pub bounds: &'m Machine<Interval>,
    pub panel: usize,
}

impl Sampled<'_> {
    pub(super) fn values(self, register: Register) -> Samples {
        self.numbers.lanes(register).as_chunks().0[self.panel]
    }

    pub(super) fn enclosure(self, register: Register) -> Interval {
        self.bounds.lanes(register)[self.panel]
    }

    pub(super) fn noise(self, register: Register, sample: usize) -> f64 {
        self.numbers.noise(register, self.panel * SAMPLES + sample)
    }
}

impl Scrutiny {
    pub(super) fn new(mut body: Copied, value: Option<Wire>, hazards: Vec<Hazard>) -> Self {
        let watched = hazards.iter().flat_map(|hazard| [hazard.argument, hazard.result]);
        let outputs: Vec<Wire> = std::iter::once(value.unwrap_or(Wire::ZERO)).chain(watched).collect();
        let program = body.builder.program(&body.inputs, &outputs);
        let placed =
            |(hazard, at): (Hazard, &[Register])| Hazard { nature: hazard.nature, argument: at[0], result: at[1] };
        let hazards = hazards.into_iter().zip(program.outputs[1..].chunks(2)).map(placed).collect();
        Self { program, hazards, has_value: value.is_some(), is_felt: Vec::new() }
    }

    /// The hazards that intervals cannot clear, and that the value can feel.
    pub(super) fn suspects(&mut self, bounds: &Machine<Interval>, panel: usize) -> Vec<usize> {
        let enclosure = |register: Register| bounds.lanes(register)[panel];
        let is_suspect = |hazard: &Hazard<Register>| {
            let argument = enclosure(hazard.argument);
            let is_active = match &hazard.nature {
                Nature::Quick(detail) => is_wide(*detail, argument),
                Nature::Switch { knots, .. } => !knots.strictly_within(argument).is_empty(),
                Nature::Terms => argument.is_bounded(),
            };
            is_active && !argument.is_empty() && !is_level(enclosure(hazard.result))
        };
        let mut suspects: Vec<usize> = (0..self.hazards.len()).filter(|&at| is_suspect(&self.hazards[at])).collect();
        if self.has_value && !suspects.is_empty() {
            self.mark_felt(enclosure);
            suspects.retain(|&at| self.is_felt[self.hazards[at].result]);
        }
        suspects
    }

    /// Marks the registers whose changes can reach the value. A branch that is not taken, the loser of a `min` or a
    /// `max`, a negligible term and whatever lies behind a level result cannot.
    fn mark_felt(&mut self, enclosure: impl Fn(Register) -> Interval) {
        let is_felt = &mut self.is_felt;
        is_felt.clear();
        is_felt.resize(self.program.len(), false);
        is_felt[self.program.outputs[0]] = true;
        for (register, op) in self.program.ops.iter().enumerate().rev() {
            if !is_felt[register] || is_level(enclosure(register)) {
                continue;
            }
            let (operands, counts) = match *op {
                Op::Select([condition, holds, fails]) => {
                    is_felt[condition] = true;
                    ([holds, fails], [1.0, 0.0].map(|outcome| enclosure(condition).holds(outcome)))
                }
                Op::Call(function @ (Function::Min | Function::Max), operands) => {
                    let [a, b] =
                        operands.map(|at| if function == Function::Min { -enclosure(at) } else { enclosure(at) });
                    (operands, [a.high >= b.low, b.high >= a.low])
                }
                Op::Arithmetic(Operator::Add | Operator::Subtract, operands) => {
                    (operands, operands.map(|at| enclosure(at).width() >= NEGLIGIBLE * enclosure(register).least()))
                }
                _ => {
                    op.operands().iter().for_each(|&operand| is_felt[operand] = true);
                    continue;
                }
            };
            operands.into_iter().zip(counts).for_each(|(operand, counts)| is_felt[operand] |= counts);
        }
    }

    /// The most telling doubt that the samples leave of these hazards.
    pub(super) fn doubt(&self, suspects: &[usize], sampled: Sampled) -> Option<Doubt> {
        let (mut worst, mut is_behind_a_singularity) = (None, Vec::new());
        for &index in suspects {
            let hazard = &self.hazards[index];
            // Beside a singular point, nothing worked out from it can be judged.
            if is_behind_a_singularity.get(hazard.argument) == Some(&true) {
                continue;
            }
            let doubt = match &hazard.nature {
                Nature::Quick(detail) => quickness(*detail, hazard, sampled),
                Nature::Switch { knots, is_corner } => switching(knots, *is_corner, hazard, sampled),
                Nature::Terms => {
                    let seen = Interval::around(sampled.values(hazard.result));
                    (sampled.enclosure(hazard.result).most() > LOOSE_TERMS * seen.most()).then_some(Doubt::Quick)
                }
            };
            // An inner range may well have no value for an argument that only some branch of it uses.
            let is_missing = || nodes(&sampled.values(hazard.argument)).iter().any(|value| value.is_nan());
            // Nor can it where rounding alone decides a switch.
            if doubt.is_none() && flickers(hazard, sampled) {
                self.mark_resting_on(hazard.result, &mut is_behind_a_singularity);
            }
            worst = match (worst, doubt) {
                (_, None) => worst,
                _ if !self.has_value && is_missing() => worst,
                (_, Some(Doubt::Crossing(cut))) => {
                    return Some(Doubt::Crossing(Cut { hazard: index, is_projected: !self.has_value, ..cut }));
                }
                (_, Some(Doubt::Quick)) | (Some(Doubt::Quick), _) => Some(Doubt::Quick),
                (_, Some(Doubt::Singular { vanishes })) => {
                    self.mark_resting_on(hazard.result, &mut is_behind_a_singularity);
                    Some(Doubt::Singular { vanishes: vanishes && worst != Some(Doubt::Singular { vanishes: false }) })
                }
            };
        }
        worst
    }

    /// The widest range that the samples show of the argument of a wave among these hazards.
    pub(super) fn phase(&self, suspects: &[usize], sampled: Sampled) -> f64 {
        let waves =
            suspects.iter().map(|&at| &self.hazards[at]).filter(|hazard| is_a_wave(&self.program.ops[hazard.result]));
        waves.map(|hazard| Interval::around(sampled.values(hazard.argument)).width()).fold(0.0, f64::max)
    }

    fn mark_resting_on(&self, source: Register, marks: &mut Vec<bool>) {
        marks.resize(self.program.len(), false);
        marks[source] = true;
        for (register, op) in self.program.ops.iter().enumerate().skip(source) {
            marks[register] |= op.operands().iter().any(|&operand| marks[operand]);
        }
    }

    /// Where a cut falls, given the places of its panel's samples. `point` runs this program.
    pub(super) fn locate(&self, cut: Cut, xs: &Samples, point: &mut Machine) -> f64 {
        let mut argument = |x: f64| {
            point.at(&[x]);
            point.lanes(self.hazards[cut.hazard].argument)[0]
        };
        let at = usize::from(cut.sample);
        let Some(knot) = cut.knot else {
            return minimum_between(&mut |x| argument(x).abs(), [xs[at - 1], xs[at], xs[at + 1]], 0.0).0;
        };
        let [a, b] = [xs[at], xs[at + 1]].map(|x| (x, argument(x) - knot));
        let on_a_sample = [a, b].into_iter().find(|end| end.1 == 0.0).map(|end| end.0);
        on_a_sample.unwrap_or_else(|| root_between(&mut |x| argument(x) - knot, a, b))
    }

    /// Whether every divisor stops short of zero at a place, coming from `near` it. `point` runs this program.
    pub(super) fn stops_short(&self, place: f64, near: f64, point: &mut Machine) -> bool {
        let divisors = || self.hazards.iter().filter(|hazard| matches!(hazard.nature, Nature::Quick(Detail::AtZero)));
        let [coming, there, beyond] = [near, place, place + (place - near)].map(|x| {
            point.at(&[x]);
            divisors().map(|hazard| point.lanes(hazard.argument)[0]).collect::<Vec<_>>()
        });
        // One that is larger there has jumped, and may have reached zero first.
        let is_short =
            |at: usize| (f64::MIN_POSITIVE..2.0).contains(&(there[at] / coming[at])) && beyond[at] / coming[at] > 0.0;
        !coming.is_empty() && (0..coming.len()).all(is_short)
    }

    /// After a run at one point: which side of its knots each switch is on.
    pub(super) fn branches(&self, point: &Machine) -> Vec<i64> {
        let side = |hazard: &Hazard<Register>| match &hazard.nature {
            Nature::Switch { knots, .. } => Some(knots.first_above(point.lanes(hazard.argument)[0])),
            _ => None,
        };
        self.hazards.iter().filter_map(side).collect()
    }
}

/// Whether a sign or a test comes out both ways well inside a panel.
fn flickers(hazard: &Hazard<Register>, sampled: Sampled) -> bool {
    let Nature::Switch { knots: Knots::Listed(knots), is_corner: false } = &hazard.nature else { return false };
    let results = sampled.values(hazard.result);
    let is_discrete = knots[..] == [0.0] && nodes(&results).iter().all(|result| [-1.0, 0.0, 1.0].contains(result));
    is_discrete && nodes(&results).iter().any(|&result| result != results[MIDDLE])
}

fn quickness(detail: Detail, hazard: &Hazard<Register>, sampled: Sampled) -> Option<Doubt> {
    let values = sampled.values(hazard.argument);
    // A power that is its own argument may hide its peak from its own samples.
    let is_own = hazard.argument == hazard.result;
    if !is_own && !is_wide(detail, Interpolant::through(&values).range(SAFETY)) {
        return None;
    } else if detail != Detail::AtZero {
        return Some(Doubt::Quick);
    } else if let Some(cut) = crossing(&Knots::zero(), hazard.argument, sampled) {
        return Some(Doubt::Crossing(cut));
    }
    let sizes = values.map(f64::abs);
    let range = Interval::around(sizes);
    let ends = [sizes[0], sizes[SAMPLES - 1]];
    let is_lost = !(ends[0] + ends[1]).is_finite();
    let least = sizes.iter().position(|&size| size == range.low).unwrap_or(0);
    Some(match () {
        _ if !is_lost && !is_wide(detail, range) => Doubt::Quick,
        _ if is_lost || ends.contains(&range.low) => {
            Doubt::Singular { vanishes: is_lost || range.low <= VANISHING * range.high }
        }
        _ if is_own => Doubt::Quick,
        _ => Doubt::Crossing(Cut::at(least, None)),
    })
}

/// The two samples nearest the middle that lie on either side of a knot, if the argument passes it by more than noise.
fn crossing(knots: &Knots, argument: Register, sampled: Sampled) -> Option<Cut> {
    let values = sampled.values(argument);
    let seen = Interval::around(values);
    let passed = Some(knots.strictly_within(seen)).filter(|passed| !passed.is_empty())?;
    let knot = knots.get(passed.start.midpoint(passed.end - 1));
    let is_beyond_noise = |extreme: f64| {
        let sample = values.iter().position(|&value| value == extreme).unwrap_or(MIDDLE);
        let allowed = if sample % (SAMPLES - 1) == 0 { SLIVER } else { SAFETY };
        (extreme - knot).abs() > allowed * sampled.noise(argument, sample)
    };
    let straddles =
        |&at: &usize| (values[at] < knot) != (values[at + 1] < knot) && (values[at] + values[at + 1]).is_finite();
    let sample = (0..SAMPLES - 1).filter(straddles).min_by_key(|at| at.abs_diff(MIDDLE))?;
    (is_beyond_noise(seen.low) && is_beyond_noise(seen.high)).then(|| Cut::at(sample, Some(knot)))
}

fn switching(knots: &Knots, is_corner: bool, hazard: &Hazard<Register>, sampled: Sampled) -> Option<Doubt> {
    if let Some(cut) = crossing(knots, hazard.argument, sampled) {
        return Some(Doubt::Crossing(cut));
    }
    let values = sampled.values(hazard.argument);
    let interpolant = Interpolant::through(&values);
    let (range, error) = (interpolant.range(0.0), SAFETY * interpolant.error);
    let passes_within =
        |margin: f64| !knots.strictly_within(Interval::new(range.low - margin, range.high + margin)).is_empty();
    if !error.is_finite() {
        return Some(Doubt::Quick);
    } else if !passes_within(error) {
        return None;
    }
    // What is left is a switch that touches a knot. So slight a crossing cannot matter at a corner, and at a jump it is
    // the join that the panel ends at.
    let is_on_a_knot = |end: f64| !knots.strictly_within(Interval::new(end - error, end + error)).is_empty();
    let size = match is_corner {
        true => Interval::around(sampled.values(hazard.result)).most(),
        false if is_on_a_knot(values[0]) || is_on_a_knot(values[SAMPLES - 1]) => range.width(),
        false => 0.0,
    };
    if interpolant.error <= RESOLVED * size && !passes_within(-error) {
        return None;
    }
    let noise = SAFETY * sampled.noise(hazard.argument, MIDDLE);
    let is_all_noise = interpolant.error <= noise && Interval::around(values).width() <= SLIVER * noise;
    (!is_all_noise).then_some(Doubt::Quick)
}
