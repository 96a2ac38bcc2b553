//! Steps every lane on, each with its own step, until something in a step needs a closer look.

use super::hermite::Hermite;
use super::stepper::{Stepper, greater};
use crate::limits;
use crate::simulate::batch::{Batch, NEXT_READING, STEP, STEPS, STIFFNESS, TIME};
use crate::simulate::task::Task;

/// The first step is this share of the time in which the quickest state would double, or else so many seconds.
const FIRST_STEP: (f64, f64) = (0.1, 0.01);
/// The least and the most that a step is multiplied by.
const GROWTH: (f32, f32) = (0.2, 10.0);
/// A step below this share of the time, or this many seconds, goes nowhere.
const SHORTEST: (f64, f64) = (1e-13, 1e-30);
/// A step is not cut below this share of the time to look for a peak, which might be a pole.
const NARROWEST: f64 = 1e-9;
/// In seconds, for a phase that nothing is sure to end, and for any other.
const HORIZON: (f64, f64) = (1e15, 1e25);
/// A step is stiff if it is this long beside the quickest decay. A smooth solution takes about a tenth.
const STIFF: f64 = 0.6;
/// Stiffness is tested after so many steps in a phase, and so many more stiff steps than others change the method.
const STIFF_STEPS: f64 = 30.0;
/// A score must come this share above the best for its step to be looked at.
const BETTER: f64 = 1e-13;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    Going,
    /// Its step is good, but may hold an event, a crest or a reading. The step is not taken yet.
    Alarmed,
    /// Its step has shrunk to nothing.
    Stalled {
        lacks_value: bool,
    },
    Stiff,
    OutOfTime,
    OutOfSteps,
}

pub(crate) struct Stepping<'a> {
    pub stepper: &'a mut Stepper,
    pub task: &'a Task,
    pub batch: &'a mut Batch,
    pub is_stiff: bool,
    /// Every step is to be looked at.
    pub is_recorded: bool,
}

/// By lane: how it stands, and by how much the step after its last may grow.
pub(crate) struct Stepped {
    pub standings: Vec<Standing>,
    pub growths: Vec<f32>,
}

impl pulp::WithSimd for Stepping<'_> {
    type Output = Stepped;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Stepped {
        self.run()
    }
}

#[inline(always)]
fn copy_where(to: &mut [f64], from: &[f64], is_taken: &[bool]) {
    for ((to, &from), &is_taken) in to.iter_mut().zip(from).zip(is_taken) {
        *to = if is_taken { from } else { *to };
    }
}

impl Stepping<'_> {
    /// It stops once few lanes are going, so that those can go on in a narrower batch.
    #[inline(always)]
    fn run(mut self) -> Stepped {
        let width = self.batch.width();
        self.stepper.begin(self.batch);
        let mut stepped =
            Stepped { standings: (0..width).map(|lane| self.set_out(lane)).collect(), growths: vec![1.0; width] };
        let (mut alarms, mut narrow, mut taken) = (vec![false; width], vec![false; width], vec![false; width]);
        let fewest = if width > 16 { width / 8 } else { 0 };
        while stepped.standings.iter().filter(|&&standing| standing == Standing::Going).count() > fewest
            && !crate::interrupt::is_raised()
        {
            if self.is_stiff {
                self.stepper.implicit_step(self.batch);
            } else {
                self.stepper.explicit_step(self.batch);
            }
            self.stepper.measure_error(self.batch, self.task.tolerance, !self.is_stiff);
            for (growth, &error) in stepped.growths.iter_mut().zip(&self.stepper.error) {
                // The power of -3/16 is near enough the method's -1/5, and roots run in vectors.
                let fourth = (error as f32 + 1e-20).sqrt().sqrt();
                let best = 0.9 * fourth.sqrt().sqrt() / fourth;
                *growth = if best > GROWTH.1 {
                    GROWTH.1
                } else if best > GROWTH.0 {
                    best
                } else {
                    GROWTH.0
                };
            }
            let is_good: Vec<bool> = self
                .stepper
                .error
                .iter()
                .zip(&stepped.standings)
                .map(|(&error, &standing)| (error <= 1.0) & (standing == Standing::Going))
                .collect();
            self.stepper.mark_narrow(self.batch, &|lane| is_good[lane], &mut narrow);
            self.sound_alarms(&mut alarms);
            self.judge(&mut stepped, (&alarms, &narrow), &mut taken);
            self.advance(&taken);
        }
        if stepped.standings.contains(&Standing::Alarmed) {
            if self.is_stiff {
                self.stepper.implicit_dense(self.batch)
            } else {
                self.stepper.explicit_dense(self.batch)
            }
        }
        stepped
    }

    fn set_out(&mut self, lane: usize) -> Standing {
        let (stepper, rows) = (&*self.stepper, &mut self.batch.rows);
        if stepper.stages[0].iter().any(|rates| !rates[lane].is_finite()) {
            return Standing::Stalled { lacks_value: true };
        } else if rows[STEP][lane] == 0.0 {
            let states = stepper.regime.moving[..stepper.regime.fed].iter().zip(&stepper.stages[0]);
            let times = states.map(|(moving, rates)| (rows[moving.row][lane] / rates[lane]).abs());
            let quickest = times.filter(|&time| time > 0.0).fold(f64::INFINITY, f64::min);
            let step = if quickest.is_finite() { FIRST_STEP.0 * quickest } else { FIRST_STEP.1 };
            rows[STEP][lane] = step.max(NARROWEST * rows[TIME][lane]).clamp(1e-12, 1e3);
        }
        Standing::Going
    }

    #[inline(always)]
    fn sound_alarms(&self, alarms: &mut [bool]) {
        let (stepper, width, rows) = (&*self.stepper, alarms.len(), &self.batch.rows);
        let (regime, steps) = (&stepper.regime, &rows[STEP][..width]);
        for (((alarm, time), step), next) in alarms.iter_mut().zip(&rows[TIME]).zip(steps).zip(&rows[NEXT_READING]) {
            *alarm = self.is_recorded | (*next < time + step);
        }
        for index in 0..regime.watched() {
            let [values, rates] = [index, regime.watched() + index].map(|own| &stepper.before[own][..width]);
            let [ends, end_rates] =
                [index, regime.watched() + index].map(|own| &stepper.watch.output(regime.moving.len() + own)[..width]);
            let curve =
                |lane: usize| Hermite::new([(values[lane], rates[lane]), (ends[lane], end_rates[lane])], steps[lane]);
            let Some(&probe) = index.checked_sub(regime.guards).map(|peak| &regime.peaks[peak]) else {
                for (lane, alarm) in alarms.iter_mut().enumerate() {
                    let [near, far] = curve(lane).tangents();
                    // Between rates of one sign, only an end that is far from both tangents can hide a turn.
                    let (rise, run) = (ends[lane] - values[lane], steps[lane] * (rates[lane] + end_rates[lane]));
                    let may_turn =
                        (rates[lane] * end_rates[lane] <= 0.0) | (run * run > 9.0 * rise * rise) | (run * rise < 0.0);
                    *alarm |= (ends[lane] < 0.0) | (may_turn & ((near < 0.0) | (far < 0.0)));
                }
                continue;
            };
            let (bests, is_strict) = (&rows[self.task.probe_row(probe)][..width], !self.task.probes[probe].is_optional);
            for (lane, alarm) in alarms.iter_mut().enumerate() {
                let ([near, far], highest) = (curve(lane).tangents(), greater(values[lane], ends[lane]));
                let (top, slack) = (greater(greater(near, far), highest), BETTER * highest.abs());
                let falls_at_last = !((rates[lane] <= 0.0) | (end_rates[lane] > 0.0));
                *alarm |= (top - slack > bests[lane]) & (falls_at_last | (top - slack > highest));
                *alarm |= is_strict & ends[lane].is_nan() & (bests[lane] < f64::INFINITY);
            }
        }
    }

    #[inline(always)]
    fn judge(&mut self, stepped: &mut Stepped, (alarms, narrow): (&[bool], &[bool]), taken: &mut [bool]) {
        let is_timed = self.stepper.regime.is_timed;
        let (horizon, budget) =
            if is_timed { (HORIZON.1, limits::STEPS) } else { (HORIZON.0, limits::OPEN_ENDED_STEPS) };
        let (width, error) = (taken.len(), &self.stepper.error[..taken.len()]);
        if !self.is_stiff && self.batch.rows[STEPS].iter().fold(false, |any, &steps| any | (steps > STIFF_STEPS)) {
            for (lane, &error) in error.iter().enumerate() {
                if stepped.standings[lane] == Standing::Going
                    && error <= 1.0
                    && self.batch.rows[STEPS][lane] > STIFF_STEPS
                {
                    let change = if self.stepper.stiffness(self.batch, lane) > STIFF { 1.0 } else { -1.0 };
                    self.batch.rows[STIFFNESS][lane] = (self.batch.rows[STIFFNESS][lane] + change).max(0.0);
                }
            }
        }
        let Ok([times, steps, counts, stiffness]) = self.batch.rows.get_disjoint_mut([TIME, STEP, STEPS, STIFFNESS])
        else {
            return;
        };
        let [times, steps, counts, stiffness] = [times, steps, counts, stiffness].map(|row| &mut row[..width]);
        let (standings, growths, alarms, narrow) =
            (&mut stepped.standings[..width], &stepped.growths[..width], &alarms[..width], &narrow[..width]);
        for lane in 0..width {
            let (time, step, is_going) = (times[lane], steps[lane], standings[lane] == Standing::Going);
            let is_narrow = narrow[lane] & (step > NARROWEST * time + SHORTEST.1);
            let is_good = is_going & (error[lane] <= 1.0) & !is_narrow;
            let is_held = !is_going | (is_good & alarms[lane]);
            taken[lane] = is_good & !is_held;
            times[lane] = if taken[lane] { time + step } else { time };
            steps[lane] = step
                * if is_held {
                    1.0
                } else if is_narrow {
                    0.5
                } else {
                    f64::from(growths[lane])
                };
            counts[lane] += if is_held { 0.0 } else { 1.0 };
            standings[lane] = match standings[lane] {
                Standing::Going if time > horizon => Standing::OutOfTime,
                Standing::Going if counts[lane] > budget as f64 => Standing::OutOfSteps,
                Standing::Going if steps[lane] < SHORTEST.0 * time + SHORTEST.1 => {
                    Standing::Stalled { lacks_value: error[lane].is_nan() }
                }
                Standing::Going if !self.is_stiff && stiffness[lane] > STIFF_STEPS => Standing::Stiff,
                Standing::Going if is_held => Standing::Alarmed,
                other => other,
            };
        }
    }

    #[inline(always)]
    fn advance(&mut self, taken: &[bool]) {
        let (stepper, rows) = (&mut *self.stepper, &mut self.batch.rows);
        for (moving, ends) in stepper.regime.moving.iter().zip(&stepper.ends) {
            let Ok([values, sizes]) = rows.get_disjoint_mut([moving.row, moving.size_row]) else { continue };
            copy_where(values, ends, taken);
            sizes.iter_mut().zip(&*values).for_each(|(size, value)| *size = greater(value.abs(), *size));
        }
        for (output, row) in stepper.stages[0].iter_mut().chain(&mut stepper.before).enumerate() {
            copy_where(row, stepper.watch.output(output), taken);
        }
    }
}
