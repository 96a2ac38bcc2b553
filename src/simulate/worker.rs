//! Takes runs from their starts to their ends. Runs that are to do the same thing next wait in one batch.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::batch::{Batch, TIME};
use super::course::{Course, Next};
use super::engine::{Engine, Stance};
use super::regime::Regime;
use super::step::Stepper;
use super::trace::Recorder;
use crate::program::{Machine, Undefined};
use crate::system::{Halt, Reason};

/// A regime with one thread's machines for it.
pub(super) struct Loaded {
    pub regime: Arc<Regime>,
    pub facts: Machine,
    pub reads: Machine,
    pub stepper: Stepper,
}

pub(super) struct Worker {
    pub engine: Arc<Engine>,
    pub courses: Vec<Course>,
    pub loaded: Vec<Loaded>,
    numbers: FxHashMap<Stance, usize>,
    waiting: Vec<(Next, Batch)>,
    /// These two are for a single run.
    pub recorder: Option<Recorder>,
    pub cause: Option<Undefined>,
}

impl Worker {
    pub(super) fn new(engine: Arc<Engine>) -> Self {
        let (courses, loaded, numbers, waiting) = Default::default();
        Self { engine, courses, loaded, numbers, waiting, recorder: None, cause: None }
    }

    /// The outputs are by run, and NaN for one that halts. With one run, `cause` then says why.
    pub(super) fn run(&mut self, arguments: &[&[f64]], outputs: &mut [f64], count: usize) {
        let batch = self.begin(arguments, count);
        self.cause = None;
        let next = self.set_out(batch);
        self.sort(next, None);
        // Those that lag go first, so that they catch up and share a batch again.
        while let Some(place) =
            (0..self.waiting.len()).min_by_key(|&place| self.courses[self.waiting[place].1.runs[0]].events)
        {
            let (next, mut batch) = self.waiting.swap_remove(place);
            let (nexts, regime) = match next {
                _ if crate::interrupt::is_raised() => {
                    (batch.runs.iter().map(|&run| self.courses[run].halt(Reason::Interrupted)).collect(), None)
                }
                Next::Enter(phase) => (self.enter(phase, &mut batch), None),
                Next::Settle(Some(regime)) => (self.settle(regime, &mut batch), Some(regime)),
                Next::Step { regime, is_stiff } => (self.integrate(regime, is_stiff, &mut batch), Some(regime)),
                Next::Settle(None) | Next::Done => continue,
            };
            self.sort((nexts, batch), regime);
        }
        let width = self.engine.task.outputs();
        for (course, outputs) in self.courses.iter().zip(outputs.chunks_exact_mut(width.max(1))).take(count) {
            let mut found = course.tallies.iter().flat_map(|tally| &tally.outputs).filter(|_| course.halt.is_none());
            outputs.fill_with(|| found.next().copied().unwrap_or(f64::NAN));
        }
    }

    /// The number of the regime that a run's phase and holds call for. `likely` is tried first.
    pub(super) fn regime_of(&mut self, run: usize, likely: Option<usize>) -> usize {
        let course = &self.courses[run];
        let fits = |&number: &usize| {
            (self.loaded[number].regime.phase, &self.loaded[number].regime.holds) == (course.phase, &course.holds)
        };
        if let Some(number) = likely.filter(fits) {
            return number;
        }
        *self.numbers.entry((course.phase, course.holds.clone())).or_insert_with_key(|stance| {
            let regime = self.engine.regime(stance);
            let (facts, reads, stepper) =
                (regime.facts.machine(), regime.reads.machine(), Stepper::new(regime.clone()));
            self.loaded.push(Loaded { regime, facts, reads, stepper });
            self.loaded.len() - 1
        })
    }

    /// Puts each lane with the others that are to do the same. `regime` is the one that they come from.
    fn sort(&mut self, (mut nexts, batch): (Vec<Next>, Batch), regime: Option<usize>) {
        if self.courses.len() == 1 && self.courses[0].halt.is_some() {
            self.cause = Some(self.why(&batch, regime));
        }
        let mut likely = None;
        for (next, &run) in nexts.iter_mut().zip(&batch.runs).filter(|(next, _)| **next == Next::Settle(None)) {
            likely = Some(self.regime_of(run, likely));
            *next = Next::Settle(likely);
        }
        if nexts.iter().all(|&next| next == nexts[0]) {
            return self.wait(nexts[0], batch);
        }
        while let Some(next) = nexts.iter().copied().find(|&next| next != Next::Done) {
            let lanes: Vec<usize> = (0..nexts.len()).filter(|&lane| nexts[lane] == next).collect();
            lanes.iter().for_each(|&lane| nexts[lane] = Next::Done);
            self.wait(next, batch.of_lanes(&lanes));
        }
    }

    fn wait(&mut self, next: Next, batch: Batch) {
        match self.waiting.iter_mut().find(|(own, _)| *own == next) {
            _ if next == Next::Done => {}
            Some((_, others)) => others.append(batch),
            None => self.waiting.push((next, batch)),
        }
    }

    /// Why the only run halted, with every quantity's value at that instant.
    fn why(&mut self, batch: &Batch, regime: Option<usize>) -> Undefined {
        let (task, course) = (&self.engine.task, &self.courses[0]);
        let (mut reason, mut cause) = (course.halt.clone().unwrap_or(Reason::Interrupted), None);
        let mut values = vec![f64::NAN; task.dynamics.quantities.len()];
        for (place, var) in task.inputs.iter().enumerate() {
            values[var.index()] = batch.rows[task.argument_row(place)][0];
        }
        if let Some((vars, kernel)) = regime.map(|regime| &self.loaded[regime].regime.quantities) {
            let (stage, mut machine) = (&task.dynamics.stages[course.phase], kernel.machine());
            kernel.run(&mut machine, batch);
            vars.iter().enumerate().for_each(|(output, var)| values[var.index()] = machine.output(output)[0]);
            if matches!(reason, Reason::NoValue(..))
                && let Some(output) =
                    vars.iter().position(|var| stage.needed.contains(var) && !values[var.index()].is_finite())
            {
                let own = stage.core.outputs.iter().position(|&var| var == vars[output]);
                let span = own.map_or(task.dynamics.quantities[vars[output].index()].span, |own| stage.spans[own]);
                (reason, cause) = (Reason::NoValue(Some(vars[output]), span), machine.why_undefined(output));
            }
        }
        let halt = Halt { run: task.dynamics.run, phase: course.phase, time: batch.rows[TIME][0], reason, values };
        Undefined::Halted(halt.into(), cause.map(Box::new))
    }
}
