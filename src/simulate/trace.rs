//! The record of one run: its histories and its events.

use crate::source::Span;
use crate::system::Var;

/// Past this many, only the instants at the chosen interval and at events are kept.
const MOST_FREE_SAMPLES: usize = 200_000;
/// Later events are only counted.
const MOST_EVENTS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Happening {
    /// A phase, and its pass if it repeats, from 1.
    Begins(usize, Option<usize>),
    /// These three are of the quantity that stands for a friction.
    Locks(Var),
    LetsGo(Var),
    Reverses(Var),
    /// With the `set`.
    Jumps(Var, Span),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub time: f64,
    pub what: Happening,
}

#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// They never fall, and an event has one on each side.
    pub times: Vec<f64>,
    /// By history, and then by time; NaN where it has no value.
    pub histories: Vec<Vec<f64>>,
    pub events: Vec<Event>,
    pub event_count: usize,
    /// The condition that ended the run.
    pub end: Option<Span>,
    /// The ends that held as soon as their phases began.
    pub instant_ends: Vec<Span>,
    pub steps: usize,
    pub is_stiff: bool,
}

#[derive(Default)]
pub(super) struct Recorder {
    pub trace: Trace,
    /// Zero for no samples at even times.
    pub interval: f64,
    /// Each step's end is kept too, and each crest.
    pub keeps_steps: bool,
    sampled: usize,
    /// Each friction's last direction, or zero if it was stuck.
    directions: Vec<(Var, f64)>,
}

impl Recorder {
    pub(super) fn new(interval: f64, keeps_steps: bool) -> Self {
        Self { interval, keeps_steps, ..Self::default() }
    }

    pub(super) fn next_time(&self) -> f64 {
        if self.interval > 0.0 { (self.sampled + 1) as f64 * self.interval } else { f64::INFINITY }
    }

    pub(super) fn sample_evenly(&mut self, values: impl Iterator<Item = f64> + Clone) {
        self.sample(self.next_time(), values, true);
        self.sampled += 1;
    }

    pub(super) fn sample(&mut self, time: f64, values: impl Iterator<Item = f64> + Clone, is_wanted: bool) {
        let trace = &mut self.trace;
        let place = trace.times.partition_point(|&own| own <= time);
        let is_same = |(history, value): (&Vec<f64>, f64)| {
            let before = history[place - 1];
            (before - value).abs() <= 1e-9 * value.abs() || (before.is_nan() && value.is_nan())
        };
        let repeats = place > 0
            && time - trace.times[place - 1] <= 1e-11 * time
            && trace.histories.iter().zip(values.clone()).all(is_same);
        if !repeats && (is_wanted || (self.keeps_steps && trace.times.len() < MOST_FREE_SAMPLES)) {
            trace.times.insert(place, time);
            trace.histories.iter_mut().zip(values).for_each(|(history, value)| history.insert(place, value));
        }
    }

    pub(super) fn note(&mut self, time: f64, what: Happening) {
        self.trace.event_count += 1;
        if self.trace.events.len() < MOST_EVENTS {
            self.trace.events.push(Event { time, what });
        }
    }

    /// Notes how a friction stands. One that grips nothing, as an open clutch does, makes no events.
    pub(super) fn friction(&mut self, time: f64, force: Var, direction: f64, grips: bool) {
        let Some(known) = self.directions.iter_mut().find(|own| own.0 == force) else {
            return self.directions.push((force, direction));
        };
        match std::mem::replace(&mut known.1, direction) {
            before if before == direction || !grips => {}
            _ if direction == 0.0 => self.note(time, Happening::Locks(force)),
            0.0 => self.note(time, Happening::LetsGo(force)),
            _ => self.note(time, Happening::Reverses(force)),
        }
    }
}
