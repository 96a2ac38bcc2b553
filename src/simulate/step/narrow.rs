//! Sees, by intervals, where a step is so long that a narrow peak could hide between its stages.

use super::stepper::Stepper;
use crate::functions::{Detail, Interval};
use crate::simulate::batch::{Batch, STEP, TIME};

/// A sine or an exponential is followed in steps over which its argument changes by at most this.
const WIDEST: f64 = 2.0;
/// Unless its value hardly changes, outright or as a share of itself.
const NO_CHANGE: (f64, f64) = (1e-30, 1e-13);
/// A divisor hides a peak if it comes this many times nearer to zero inside a step than at either end.
const NEARER: f64 = 4.0;

/// What part of a step is looked at.
#[derive(Clone, Copy)]
enum Part {
    Whole,
    Start,
    End,
}

impl Stepper {
    /// Encloses the steep operations over that part of all these lanes' steps.
    fn enclose(&mut self, batch: &Batch, lanes: std::ops::Range<usize>, part: Part) {
        let (rows, steps) = (&self.regime.steep.2, &batch.rows[STEP][lanes.clone()]);
        for (input, &row) in rows.iter().enumerate() {
            let starts = &batch.rows[row][lanes.clone()];
            let ends = || starts.iter().zip(steps).map(|(time, step)| time + step);
            let range = match (input.checked_sub(1), part) {
                (_, Part::Start) => hull(starts.iter().copied()),
                (Some(state), _) if state >= self.regime.fed => hull(starts.iter().copied()),
                (None, Part::End) => hull(ends()),
                (None, Part::Whole) => hull(batch.rows[TIME][lanes.clone()].iter().copied()).hull(hull(ends())),
                (Some(state), Part::End) => hull(self.ends[state][lanes.clone()].iter().copied()),
                (Some(state), Part::Whole) => {
                    // A state that turns within the step passes both of its ends.
                    let (ends, rates) = (&self.ends[state][lanes.clone()], &self.stages[0][state][lanes.clone()]);
                    let turns =
                        starts.iter().zip(steps).zip(rates).map(|((start, step), rate)| start + 0.5 * step * rate);
                    hull(starts.iter().copied()).hull(hull(ends.iter().copied())).hull(hull(turns))
                }
            };
            self.bounds.set(input, range);
        }
        self.bounds.run();
    }

    fn argument(&self, part: usize) -> Interval {
        self.bounds.output(2 * part)[0]
    }

    /// Whether an operation's argument is wide enough to hide something. It is so for many lanes if it is for one.
    fn is_wide(&self, part: usize) -> bool {
        let (argument, result) = (self.argument(part), self.bounds.output(2 * part + 1)[0]);
        let is_level = result.is_bounded() && result.width() <= NO_CHANGE.0 + NO_CHANGE.1 * result.least();
        let is_wide = match self.regime.steep.0[part] {
            Detail::None => false,
            Detail::Everywhere => argument.width() > WIDEST,
            Detail::NearZero => argument.width() > WIDEST * argument.least().max(1.0),
            Detail::AtZero => argument.most() > NEARER * argument.least(),
        };
        is_wide && !is_level && !argument.is_empty() && !result.is_empty()
    }

    /// Marks the lanes whose steps may hide a peak, among those that are `wanted`.
    #[inline(always)]
    pub(super) fn mark_narrow(&mut self, batch: &Batch, wanted: &dyn Fn(usize) -> bool, marks: &mut [bool]) {
        marks.fill(false);
        let mut waiting = Vec::from_iter((!self.regime.steep.0.is_empty()).then(|| 0..batch.width()));
        while let Some(lanes) = waiting.pop() {
            if !lanes.clone().any(wanted) {
                continue;
            }
            self.enclose(batch, lanes.clone(), Part::Whole);
            let middle = lanes.start + lanes.len() / 2;
            match (0..self.regime.steep.0.len()).any(|part| self.is_wide(part)) {
                true if lanes.len() > 1 => waiting.extend([lanes.start..middle, middle..lanes.end]),
                true => marks[lanes.start] = self.hides(batch, lanes.start),
                false => {}
            }
        }
    }

    /// For a lane that has just been enclosed. What only nears zero at an end of the step is sampled there.
    #[inline(never)]
    fn hides(&mut self, batch: &Batch, lane: usize) -> bool {
        let wide = (0..self.regime.steep.0.len()).filter(|&part| self.is_wide(part));
        let mut nearest: Vec<(usize, f64)> = wide.map(|part| (part, self.argument(part).least())).collect();
        if nearest.iter().any(|&(part, _)| self.regime.steep.0[part] != Detail::AtZero) {
            return true;
        }
        for end in [Part::Start, Part::End] {
            self.enclose(batch, lane..lane + 1, end);
            nearest.retain(|&(part, least)| NEARER * least < self.argument(part).least());
        }
        !nearest.is_empty()
    }
}

/// Of the numbers, leaving out NaN.
#[inline(always)]
fn hull(values: impl Iterator<Item = f64>) -> Interval {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for value in values {
        (low, high) = (if value < low { value } else { low }, if value > high { value } else { high });
    }
    if low <= high { Interval::new(low, high) } else { Interval::NONE }
}
