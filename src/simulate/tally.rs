//! What one probe has gathered from one run so far.

use crate::system::{Passes, Probe, Reading, Times};

/// It stands for a result that does not exist, since NaN stands for a run that failed.
pub(super) const ABSENT: f64 = f64::INFINITY;
/// A later crest takes an earlier one's place only if it is this share higher, which a run's own error is not.
const HIGHER: f64 = 1e-7;
/// A time this share past the end of a run is still its end, which is known no better.
const PAST_THE_END: f64 = 1e-7;

/// What sort of instant is observed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Instant {
    /// A formula may lack a value at just this one, as zero over zero does at rest.
    Event,
    Between,
    /// Of this probe's score.
    Crest(usize),
}

#[derive(Default)]
pub(super) struct Tally {
    found: Vec<f64>,
    pub outputs: Vec<f64>,
    /// A peak's greatest score; infinite once it cannot be trusted.
    pub best: f64,
    is_crest: bool,
    /// When its score last lacked a value, unless it has had one since.
    gap: Option<f64>,
    /// The time that it has covered.
    span: f64,
    passes: usize,
    /// Which of its times is next.
    cursor: usize,
    /// The one time and the one pass that it asks for.
    pub time: f64,
    pub pass: f64,
}

impl Tally {
    pub(super) fn reset(&mut self, probe: &Probe) {
        self.outputs.clear();
        self.outputs.resize(probe.outputs(), ABSENT);
        (self.passes, self.cursor) = (0, 0);
        self.begin_pass(probe);
    }

    fn begin_pass(&mut self, probe: &Probe) {
        self.found.clear();
        self.found.resize(probe.reading.width(), ABSENT);
        (self.best, self.is_crest, self.gap, self.span) = (f64::NEG_INFINITY, false, None, 0.0);
    }

    /// At the start of a phase that it covers. Gives whether it starts afresh.
    pub(super) fn open(&mut self, probe: &Probe, time: f64) -> bool {
        let is_afresh = self.passes == 0 || !matches!(probe.passes, Passes::Together);
        if is_afresh {
            self.begin_pass(probe);
        }
        while self.next_time(probe) < time * (1.0 - PAST_THE_END) {
            self.cursor += 1;
        }
        is_afresh
    }

    pub(super) fn next_time(&self, probe: &Probe) -> f64 {
        match &probe.reading {
            Reading::At(_, Times::Listed(times)) => times.get(self.cursor).copied().unwrap_or(f64::INFINITY),
            Reading::At(_, Times::One(_)) if self.cursor == 0 && !self.time.is_nan() => self.time,
            _ => f64::INFINITY,
        }
    }

    /// Takes a value for every time that is still wanted, up to this one.
    pub(super) fn read_until(&mut self, probe: &Probe, time: f64, value: impl Fn() -> f64) {
        while self.next_time(probe) <= time {
            self.found[self.cursor] = value();
            self.cursor += 1;
        }
    }

    /// `read` gives each of the probe's expressions. `number` is the probe's own.
    pub(super) fn observe(
        &mut self,
        (number, probe): (usize, &Probe),
        time: f64,
        instant: Instant,
        read: impl Fn(usize) -> f64,
    ) {
        match probe.reading {
            Reading::First(_) if self.found[0] == ABSENT => self.found[0] = read(0),
            Reading::Last(_) => self.found[0] = read(0),
            Reading::When(_) if self.found[0] == ABSENT && read(0) != 0.0 => self.found[0] = time * read(0),
            Reading::Peak { .. } if read(0).is_nan() => {
                let has_lasted =
                    instant != Instant::Event || self.gap.is_some_and(|since| time > since * (1.0 + PAST_THE_END));
                self.gap = self.gap.or(Some(time));
                if has_lasted && !probe.is_optional {
                    self.best = f64::INFINITY;
                    self.found.fill(ABSENT);
                }
            }
            Reading::Peak { .. } => {
                self.gap = None;
                let margin = if self.is_crest { HIGHER * self.best.abs() } else { 0.0 };
                if read(0) > self.best + margin {
                    (self.best, self.is_crest) = (read(0), instant == Instant::Crest(number));
                    self.found.iter_mut().zip(1..).for_each(|(found, place)| *found = read(place));
                }
            }
            _ => {}
        }
    }

    /// At the end of a phase that it covers. `last` is the value of a history that is read at times.
    pub(super) fn close(&mut self, probe: &Probe, (start, end): (f64, f64), integral: f64, last: Option<f64>) {
        if let Some(last) = last {
            self.read_until(probe, end * (1.0 + PAST_THE_END), || last);
        }
        self.span += end - start;
        self.passes += 1;
        match probe.reading {
            Reading::Integral(_) => self.found[0] = integral,
            Reading::Mean(_) => self.found[0] = integral / self.span,
            Reading::Rms(_) => self.found[0] = (integral / self.span).sqrt(),
            _ => {}
        }
        let Some(&value) = self.found.first() else { return };
        let (is_first, so_far) = (self.passes == 1, self.outputs[0]);
        // What is absent from one pass is absent from their extremes and their total.
        let with = |joined: f64| if !value.is_finite() || (!is_first && !so_far.is_finite()) { ABSENT } else { joined };
        let total = |term: f64| with(if is_first { term } else { so_far + term });
        match probe.passes {
            Passes::Together => {}
            Passes::Each(_) => self.outputs.get_mut(self.passes - 1).into_iter().for_each(|output| *output = value),
            Passes::Nth(_) if (self.pass - self.passes as f64).abs() > 1e-9 => {}
            Passes::Nth(_) | Passes::Last => self.outputs[0] = value,
            Passes::Least => self.outputs[0] = with(so_far.min(value)),
            Passes::Greatest => self.outputs[0] = with(if is_first { value } else { so_far.max(value) }),
            Passes::Sum | Passes::Mean => self.outputs[0] = total(value),
            Passes::Rms => self.outputs[0] = total(value * value),
        }
    }

    /// At the end of the run.
    pub(super) fn finish(&mut self, probe: &Probe) {
        match probe.passes {
            Passes::Together => self.outputs.copy_from_slice(&self.found),
            Passes::Mean => self.outputs[0] /= self.passes as f64,
            Passes::Rms => self.outputs[0] = (self.outputs[0] / self.passes as f64).sqrt(),
            // A list that is shorter than the run would hide the later passes.
            Passes::Each(Some(count)) if self.passes > count => self.outputs.fill(ABSENT),
            _ => {}
        }
        self.outputs.iter_mut().filter(|output| !output.is_finite()).for_each(|output| *output = ABSENT);
    }
}
