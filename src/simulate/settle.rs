//! Settles an instant: which frictions hold, which jumps fire, and whether the phase ends.

use super::batch::{Batch, PHASE_START, TIME};
use super::course::{Course, Next, Trial};
use super::forces::Hold;
use super::phases::{leave, loosen};
use super::regime::{Fact, Regime};
use super::sticking::Sticking;
use super::tally::Instant;
use super::task::Task;
use super::trace::{Happening, Recorder};
use super::worker::{Loaded, Worker};
use crate::limits;
use crate::program::Machine;
use crate::system::{Reading, Reason};

/// An instant that is still changing after so many looks never settles.
const MOST_LOOKS: usize = 500;
/// A followed unknown is settled when Newton's method moves it by less than this share.
const CONVERGED: f64 = 1e-7;
/// A tied state may differ by this share from the value that it came with.
const TIED: f64 = 1e-6;
/// A jump that fires twice within this share of the time is heading for an endless series, as a bouncing ball is.
const TOO_SOON: f64 = 1e-8;

/// One lane, and all that is needed to look at it.
pub(super) struct Lane<'a> {
    pub task: &'a Task,
    pub regime: &'a Regime,
    pub course: &'a mut Course,
    pub recorder: Option<&'a mut Recorder>,
    pub batch: &'a mut Batch,
    pub lane: usize,
}

impl Lane<'_> {
    pub(super) fn get(&self, row: usize) -> f64 {
        self.batch.rows[row][self.lane]
    }

    pub(super) fn set(&mut self, row: usize, value: f64) {
        self.batch.rows[row][self.lane] = value;
    }

    /// Shows the probes and the recorder the instant that `reads` holds.
    pub(super) fn observe(&mut self, reads: &Machine, time: f64, instant: Instant) {
        let lane = self.lane;
        for (number, (probe, tally)) in self.task.probes.iter().zip(&mut self.course.tallies).enumerate() {
            let Some(first) = self.regime.probed[number] else { continue };
            tally.observe((number, probe), time, instant, |place| reads.output(first + place)[lane]);
            if matches!(probe.reading, Reading::Peak { .. }) {
                self.batch.rows[self.task.probe_row(number)][lane] = tally.best;
            }
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.sample(
                time,
                self.regime.traced.clone().map(|output| reads.output(output)[lane]),
                instant == Instant::Event,
            );
        }
    }

    /// A state that others determine must agree with them, unless the phase has just started those anew.
    fn broken_tie(&self, facts: &Machine) -> Option<Reason> {
        let (task, stage) = (self.task, &self.task.dynamics.stages[self.regime.phase]);
        let is_started = |var| stage.rules.starts.iter().any(|start| start.var == var);
        let kept = stage
            .tied
            .iter()
            .filter(|(var, others)| is_started(*var) || !others.iter().any(|&other| is_started(other)));
        let is_first = self.regime.phase == 0 && self.course.pass == 0;
        kept.map(|tie| tie.0).chain(task.dynamics.restated.iter().copied().filter(|_| is_first)).find_map(|var| {
            let (row, place) = (task.value_row(var), task.dynamics.carried.partition_point(|&own| own < var));
            let (before, now) = (self.get(row), facts.output(self.regime.carried.start + place)[self.lane]);
            let size = before
                .abs()
                .max(self.get(task.size_row(row)))
                .max(TIED * task.dynamics.quantities[var.index()].typical());
            ((now - before).abs() > TIED * size).then_some(Reason::Untied(var, before))
        })
    }

    /// Takes in the facts. `None` if the regime is the right one, so that its reads can be trusted.
    fn take_stance(&mut self, facts: &Machine, signs: &mut Vec<f64>) -> Option<Next> {
        let (task, regime, lane) = (self.task, self.regime, self.lane);
        let (stage, output) = (&task.dynamics.stages[regime.phase], |output: usize| facts.output(output)[lane]);
        self.course.looks += 1;
        if std::mem::take(&mut self.course.is_entering)
            && let Some(reason) = self.broken_tie(facts)
        {
            return Some(self.course.halt(reason));
        }
        let followed = &regime.moving[stage.states.len()..regime.fed];
        let first_row = task.dynamics.carried.first().map_or(0, |&var| task.value_row(var));
        let unsettled = followed.iter().find(|own| {
            let (before, now) = (self.get(own.row), output(regime.carried.start + own.row - first_row));
            (now - before).abs() > CONVERGED * now.abs().max(CONVERGED * own.typical) || now.is_nan()
        });
        for (row, value) in (first_row..).zip(regime.carried.clone().map(output)) {
            self.set(row, value);
            self.set(task.size_row(row), self.get(task.size_row(row)).max(value.abs()));
        }
        match unsettled.and_then(|own| Some((own.var?, self.get(own.row)))) {
            Some((var, value)) if value.is_nan() || self.course.looks > MOST_LOOKS => {
                return Some(self.course.halt(Reason::Lost(var)));
            }
            Some(_) => return Some(Next::Settle(None)),
            None if self.course.looks > MOST_LOOKS => {
                return Some(self.course.halt(Reason::Chatters(self.course.culprit)));
            }
            None => {}
        }
        if !regime.holds.is_empty() {
            let rows = task.sign_row(0)..task.sign_row(regime.holds.len());
            signs.clear();
            signs.extend(rows.clone().map(|row| self.get(row)));
            if let Some(friction) = (Sticking { regime, course: self.course, signs, output }).adjust() {
                self.course.culprit = Some(stage.frictions[friction].span);
                rows.zip(signs).for_each(|(row, sign)| self.set(row, *sign));
                return Some(Next::Settle(None));
            }
        }
        let broken = regime.limits.iter().find(|limit| output(limit.0) < 0.0);
        let time = self.get(TIME);
        if let Some(recorder) = &mut self.recorder {
            for (index, friction) in stage.frictions.iter().enumerate() {
                let direction = if regime.holds[index] == Hold::Slides { signs[index] } else { 0.0 };
                recorder.friction(time, friction.force, direction, output(regime.fact(index, Fact::Most)) > 1e-20);
            }
        }
        broken.map(|limit| self.course.halt(limit.1.clone()))
    }

    /// Fires the jumps whose conditions have become true, all from the values before any, and says if there were some.
    fn jump(&mut self, reads: &Machine) -> Result<bool, Reason> {
        let (jumps, time) = (&self.task.dynamics.stages[self.regime.phase].rules.jumps, self.get(TIME));
        let mut fired: Vec<(usize, f64)> = Vec::new();
        for (index, jump) in jumps.iter().enumerate() {
            let [holds, value] = [0, 1].map(|part| reads.output(self.regime.jumps.start + 2 * index + part)[self.lane]);
            let (held, last) = self.course.jumps[index];
            self.course.jumps[index].0 = holds == 1.0;
            if holds.is_nan() {
                return Err(Reason::NoValue(None, jump.trigger.span));
            } else if held || holds == 0.0 {
                continue;
            } else if !value.is_finite() {
                return Err(Reason::NoValue(None, jump.span));
            } else if time - last <= TOO_SOON * time {
                return Err(Reason::Chatters(Some(jump.span)));
            } else if let Some(other) = fired.iter().find(|other| jumps[other.0].var == jump.var && other.1 != value) {
                return Err(Reason::Clash(jumps[other.0].span, jump.span));
            }
            (self.course.jumps[index].1, self.course.culprit) = (time, Some(jump.span));
            fired.push((index, value));
        }
        for &(index, value) in &fired {
            self.set(self.task.value_row(jumps[index].var), value);
            self.recorder
                .iter_mut()
                .for_each(|recorder| recorder.note(time, Happening::Jumps(jumps[index].var, jumps[index].span)));
        }
        Ok(!fired.is_empty())
    }

    fn go_on(&mut self, reads: &Machine, number: usize) -> Result<Next, Reason> {
        let (task, regime, lane, time) = (self.task, self.regime, self.lane, self.get(TIME));
        let (ends, output) =
            (&task.dynamics.stages[regime.phase].rules.ends, |output: usize| reads.output(output)[lane]);
        self.observe(reads, time, Instant::Event);
        // An end that holds before a jump at the same instant has held.
        let holding = regime.ends.clone().position(|end| output(end) == 1.0);
        self.course.ending = self.course.ending.into_iter().chain(holding).min();
        if self.jump(reads)? {
            loosen(task, self.course, self.batch, lane);
            return Ok(Next::Settle(None));
        }
        let creeping = self.course.creeping.take();
        if let Some(span) = self.course.ending.map(|end| ends[end].span) {
            let is_instant = time == self.get(PHASE_START);
            if let Some(Recorder { trace, .. }) = self.recorder.as_deref_mut() {
                trace.end = Some(span);
                trace.instant_ends.extend(Some(span).filter(|span| is_instant && !trace.instant_ends.contains(span)));
            }
            self.course.events += 1;
            return if creeping == Some(span) {
                Err(Reason::Creeps(span))
            } else {
                Ok(leave(task, regime, reads, self.course, self.batch, lane))
            };
        } else if let Some(end) = regime.ends.clone().position(|end| output(end).is_nan()) {
            return Err(Reason::NoValue(None, ends[end].span));
        } else if self.course.events > limits::EVENTS {
            return Err(Reason::TooLong);
        }
        self.course.looks = 0;
        self.course.trials.fill(Trial::default());
        self.course.approaches.clear();
        self.course.approaches.extend(regime.approaches.iter().map(|approach| (output(approach.0).abs(), time)));
        Ok(Next::Step { regime: number, is_stiff: self.course.is_stiff })
    }
}

impl Worker {
    pub(super) fn settle(&mut self, number: usize, batch: &mut Batch) -> Vec<Next> {
        let (task, Loaded { regime, facts, reads, .. }) = (&self.engine.task, &mut self.loaded[number]);
        regime.facts.run(facts, batch);
        let first_latch = task.first_latch_row();
        batch.rows.resize_with(first_latch + regime.latches, Vec::new);
        for (row, output) in batch.rows[first_latch..].iter_mut().zip(regime.fresh()) {
            facts.output(output).clone_into(row);
        }
        let (mut stances, mut signs) = (Vec::with_capacity(batch.width()), Vec::new());
        for lane in 0..batch.width() {
            let (course, recorder) = (&mut self.courses[batch.runs[lane]], self.recorder.as_mut());
            stances.push(Lane { task, regime, course, recorder, batch, lane }.take_stance(facts, &mut signs));
        }
        if stances.contains(&None) {
            regime.reads.run(reads, batch);
        }
        let nexts = stances.into_iter().enumerate().map(|(lane, stance)| {
            stance.unwrap_or_else(|| {
                let (course, recorder) = (&mut self.courses[batch.runs[lane]], self.recorder.as_mut());
                let mut lane = Lane { task, regime, course, recorder, batch, lane };
                lane.go_on(reads, number).unwrap_or_else(|reason| lane.course.halt(reason))
            })
        });
        nexts.collect()
    }
}
