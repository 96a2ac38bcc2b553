//! Takes a batch through its regime as far as each run's next event, and reads what lies on the way.

use super::batch::{Batch, NEXT_READING, STEP, STEPS, TIME};
use super::course::Next;
use super::phases::next_reading;
use super::settle::Lane;
use super::step::{Cut, Standing, Stepped, Stepper, Stepping};
use super::tally::Instant;
use super::worker::{Loaded, Worker};
use crate::limits;
use crate::program::Machine;
use crate::system::Reason;

/// A time within this share of an event is read after it.
const SAME_TIME: f64 = 1e-11;
/// So many events within this share of the time are endless switching.
const CHATTER: (usize, f64) = (200, 2e-6);
/// An end's condition is only crept up to if the run's own error could move its instant by more than this share.
const CREEP: f64 = 1e-3;
/// The share of the gap that an end began with which is too small to tell from nothing.
const FADED: f64 = 1e-6;
/// A state beyond this has run away, whatever else fails with it.
const HUGE: f64 = 1e100;

impl Lane<'_> {
    fn event(&mut self) -> Next {
        let (time, step) = (self.get(TIME), self.get(STEP));
        self.course.events += 1;
        if self.course.events.is_multiple_of(CHATTER.0)
            && time - std::mem::replace(&mut self.course.window, time) < CHATTER.1 * time.max(step.min(1.0))
        {
            return self.course.halt(Reason::Chatters(self.course.culprit));
        }
        self.course.culprit = None;
        Next::Settle(None)
    }

    /// Notes whether an end's condition has been reached only as a curve that never meets it would be, by rounding.
    fn note_creeping(&mut self, reads: &Machine, time: f64) {
        let mut approaches = self.regime.approaches.iter().zip(&self.course.approaches);
        self.course.creeping = approaches.find_map(|(&(first, span), &(began, since))| {
            let [gap, size, rate] = [0, 1, 2].map(|place| reads.output(first + place)[self.lane].abs());
            let error = self.task.tolerance * size.max(FADED * began);
            (gap <= error && CREEP * began > error && CREEP * rate * (time - since) < error).then_some(span)
        });
    }

    fn stalled(&mut self, stepper: &Stepper, lacks_value: bool) -> Next {
        let stage = &self.task.dynamics.stages[self.regime.phase];
        let place = stepper.quickest(self.batch, self.lane);
        let quickest = self.regime.moving[place];
        let huge =
            self.regime.moving.iter().find(|moving| self.get(moving.row).abs() > HUGE).and_then(|moving| moving.var);
        let reason = match (huge, quickest.var) {
            (Some(var), _) => Reason::RunsAway(var),
            _ if lacks_value && self.course.stalls < CHATTER.0 && stepper.push_over(self.batch, self.lane) => {
                self.course.stalls += 1;
                return Next::Settle(None);
            }
            (_, Some(var)) if place >= stage.states.len() => Reason::Lost(var),
            (_, Some(var)) if !lacks_value => Reason::RunsAway(var),
            (_, var) => Reason::NoValue(var, quickest.span),
        };
        self.course.halt(reason)
    }
}

impl Worker {
    fn lane<'a>(&'a mut self, number: usize, batch: &'a mut Batch, lane: usize) -> (Lane<'a>, &'a Loaded) {
        let (loaded, course) = (&self.loaded[number], &mut self.courses[batch.runs[lane]]);
        (
            Lane {
                task: &self.engine.task,
                regime: &loaded.regime,
                course,
                recorder: self.recorder.as_mut(),
                batch,
                lane,
            },
            loaded,
        )
    }

    pub(super) fn integrate(&mut self, number: usize, is_stiff: bool, batch: &mut Batch) -> Vec<Next> {
        let (stepper, is_recorded) = (&mut self.loaded[number].stepper, self.recorder.is_some());
        let Stepped { standings, growths } =
            pulp::Arch::new().dispatch(Stepping { stepper, task: &self.engine.task, batch, is_stiff, is_recorded });
        let alarmed: Vec<usize> = (0..batch.width()).filter(|&lane| standings[lane] == Standing::Alarmed).collect();
        let mut cuts = self.look_within(number, batch, &alarmed).into_iter();
        let going = Next::Step { regime: number, is_stiff };
        let nexts = standings.into_iter().enumerate().map(|(lane, standing)| {
            let (mut lane, Loaded { stepper, .. }) = self.lane(number, batch, lane);
            match standing {
                Standing::Alarmed if let Some(cut) = cuts.next() => {
                    stepper.take(lane.batch, lane.lane, cut);
                    lane.set(STEPS, lane.get(STEPS) + 1.0);
                    if cut.overshoot.is_none() {
                        lane.set(STEP, lane.get(STEP) * f64::from(growths[lane.lane]));
                    }
                    match cut.overshoot {
                        _ if lane.course.steps > limits::STEPS => lane.course.halt(Reason::TooLong),
                        Some(_) => lane.event(),
                        None => going,
                    }
                }
                Standing::Going | Standing::Alarmed => going,
                Standing::Stalled { lacks_value } => lane.stalled(stepper, lacks_value),
                Standing::Stiff => {
                    lane.course.is_stiff = true;
                    lane.recorder.iter_mut().for_each(|recorder| recorder.trace.is_stiff = true);
                    Next::Step { regime: number, is_stiff: true }
                }
                Standing::OutOfTime => lane.course.halt(Reason::NeverEnds { has_settled: true }),
                Standing::OutOfSteps if lane.regime.is_timed => lane.course.halt(Reason::TooLong),
                Standing::OutOfSteps => lane.course.halt(Reason::NeverEnds { has_settled: false }),
            }
        });
        nexts.collect()
    }

    /// Cuts these lanes' steps at their first events, and reads all that is wanted up to there.
    fn look_within(&mut self, number: usize, batch: &mut Batch, lanes: &[usize]) -> Vec<Cut> {
        if lanes.is_empty() {
            return Vec::new();
        }
        let Loaded { regime, reads, stepper, .. } = &mut self.loaded[number];
        let (cuts, regime, mut shares) = (stepper.cut(batch, lanes), regime.clone(), vec![0.0; batch.width()]);
        let scores = stepper.scores(lanes);
        regime.reads.bind(reads, batch, 1 + regime.fed);
        let time_at = |batch: &Batch, lane: usize, share: f64| batch.rows[TIME][lane] + share * batch.rows[STEP][lane];
        for (peak, scores) in scores.into_iter().enumerate() {
            let searched = lanes.iter().zip(&cuts).zip(scores).map(|((&lane, &cut), ends)| (lane, cut, ends));
            let crests = self.loaded[number].stepper.crests(batch, peak, searched);
            self.read_at(number, batch, &crests, &mut shares);
            for (lane, share) in crests {
                let time = time_at(batch, lane, share);
                let (mut lane, loaded) = self.lane(number, batch, lane);
                lane.observe(&loaded.reads, time, Instant::Crest(regime.peaks[peak]));
            }
        }
        loop {
            let due = lanes.iter().zip(&cuts).filter_map(|(&lane, cut)| {
                let [next, time, step] = [NEXT_READING, TIME, STEP].map(|row| batch.rows[row][lane]);
                (next < time_at(batch, lane, cut.share) * (1.0 - SAME_TIME))
                    .then(|| (lane, ((next - time) / step).max(0.0)))
            });
            let due: Vec<(usize, f64)> = due.collect();
            if due.is_empty() || crate::interrupt::is_raised() {
                break;
            }
            self.read_at(number, batch, &due, &mut shares);
            due.into_iter().for_each(|(lane, _)| self.take_readings(number, batch, lane));
        }
        let ends: Vec<(usize, f64)> = lanes.iter().zip(&cuts).map(|(&lane, cut)| (lane, cut.share)).collect();
        self.read_at(number, batch, &ends, &mut shares);
        for (&lane, cut) in lanes.iter().zip(&cuts) {
            let time = time_at(batch, lane, cut.share);
            let (mut lane, loaded) = self.lane(number, batch, lane);
            lane.observe(&loaded.reads, time, if cut.overshoot.is_some() { Instant::Event } else { Instant::Between });
            if cut.overshoot.is_some() {
                lane.note_creeping(&loaded.reads, time);
            }
        }
        cuts
    }

    fn read_at(&mut self, number: usize, batch: &Batch, wanted: &[(usize, f64)], shares: &mut [f64]) {
        let Loaded { reads, stepper, .. } = &mut self.loaded[number];
        wanted.iter().for_each(|&(lane, share)| shares[lane] = share);
        if !wanted.is_empty() {
            stepper.read_within(reads, batch, shares);
        }
    }

    /// Serves whatever wanted the lane's next reading, which the reads now hold.
    fn take_readings(&mut self, number: usize, batch: &mut Batch, lane: usize) {
        let (mut own, Loaded { reads, regime, .. }) = self.lane(number, batch, lane);
        let time = own.get(NEXT_READING);
        for ((probe, tally), first) in own.task.probes.iter().zip(&mut own.course.tallies).zip(&regime.probed) {
            first.iter().for_each(|&first| tally.read_until(probe, time, || reads.output(first)[lane]));
        }
        if let Some(recorder) = own.recorder.as_mut().filter(|recorder| recorder.next_time() <= time) {
            recorder.sample_evenly(regime.traced.clone().map(|output| reads.output(output)[lane]));
        }
        own.set(NEXT_READING, next_reading(own.task, own.course, own.recorder.as_deref()));
    }
}
