//! How a run begins, and how it enters and leaves a phase.

use super::batch::{Batch, NEXT_READING, PHASE_START, STEP, STEPS, STIFFNESS, TIME};
use super::course::{Course, Next, Trial};
use super::forces::Hold;
use super::regime::Regime;
use super::stage::Followed;
use super::tally::Tally;
use super::task::Task;
use super::trace::{Happening, Recorder};
use super::worker::Worker;
use crate::limits;
use crate::program::Machine;
use crate::solve::solve;
use crate::system::{Reading, Reason, Start};

fn store_start(task: &Task, start: &Start, values: &[f64], batch: &mut Batch, courses: &mut [Course]) {
    batch.rows[task.value_row(start.var)].copy_from_slice(values);
    for (&run, _) in batch.runs.iter().zip(values).filter(|(_, value)| !value.is_finite()) {
        courses[run].halt.get_or_insert(Reason::NoValue(Some(start.var), start.span));
    }
}

/// The next time at which any probe or the recorder wants to read a run.
pub(super) fn next_reading(task: &Task, course: &Course, recorder: Option<&Recorder>) -> f64 {
    let probes =
        task.probes.iter().zip(&course.tallies).filter(|(probe, _)| probe.phase.is_none_or(|own| own == course.phase));
    probes
        .map(|(probe, tally)| tally.next_time(probe))
        .fold(recorder.map_or(f64::INFINITY, Recorder::next_time), f64::min)
}

/// Frees every friction, for each to find out anew how it stands.
pub(super) fn loosen(task: &Task, course: &mut Course, batch: &mut Batch, lane: usize) {
    let count = task.dynamics.stages[course.phase].frictions.len();
    course.holds.clear();
    course.holds.resize(count, Hold::Slides);
    course.trials.clear();
    course.trials.resize(count, Trial::default());
    (0..count).for_each(|friction| batch.rows[task.sign_row(friction)][lane] = 0.0);
}

/// Ends a lane's phase, whose last instant `reads` holds, and says what follows it.
pub(super) fn leave(
    task: &Task,
    regime: &Regime,
    reads: &Machine,
    course: &mut Course,
    batch: &Batch,
    lane: usize,
) -> Next {
    let (schedule, rows) = (&task.dynamics.schedule, &batch.rows);
    course.steps += rows[STEPS][lane] as usize;
    let next = match &schedule[course.stretch].phases {
        _ if course.ending.is_some_and(|end| end < task.dynamics.common_ends) => Next::Done,
        phases if course.phase + 1 < phases.end => Next::Enter(course.phase + 1),
        phases if course.pass + 1 < course.counts[course.stretch] => {
            course.pass += 1;
            Next::Enter(phases.start)
        }
        _ if course.begin_stretch(course.stretch + 1) => Next::Enter(schedule[course.stretch].phases.start),
        _ => Next::Done,
    };
    for (number, (probe, tally)) in task.probes.iter().zip(&mut course.tallies).enumerate() {
        if let Some(first) = regime.probed[number] {
            // A time between two phases belongs to the later, if the probe reads that too.
            let is_last = matches!(probe.reading, Reading::At(..)) && (next == Next::Done || probe.phase.is_some());
            let last = is_last.then(|| reads.output(first)[lane]);
            tally.close(probe, (rows[PHASE_START][lane], rows[TIME][lane]), rows[task.probe_row(number)][lane], last);
        }
        if next == Next::Done {
            tally.finish(probe);
        }
    }
    next
}

impl Worker {
    pub(super) fn begin(&mut self, arguments: &[&[f64]], count: usize) -> Batch {
        let task = &self.engine.task;
        let mut batch = Batch { runs: (0..count).collect(), rows: vec![vec![0.0; count]; task.first_latch_row()] };
        task.dynamics.carried.iter().for_each(|&var| batch.rows[task.value_row(var)].fill(f64::NAN));
        for (place, values) in arguments.iter().enumerate() {
            batch.rows[task.argument_row(place)].copy_from_slice(values);
        }
        self.courses.resize_with(count, Course::default);
        for course in &mut self.courses {
            (course.steps, course.events, course.window, course.phase) = (0, 0, 0.0, 0);
            (course.culprit, course.halt) = (None, None);
            course.jumps.clear();
            course.tallies.resize_with(task.probes.len(), Tally::default);
            course.tallies.iter_mut().zip(&task.probes).for_each(|(tally, probe)| tally.reset(probe));
        }
        batch
    }

    /// Works out the counts and the first starts.
    pub(super) fn set_out(&mut self, mut batch: Batch) -> (Vec<Next>, Batch) {
        let (task, mut machine) = (&self.engine.task, self.engine.setup.machine());
        let (schedule, first_start) = (&task.dynamics.schedule, task.dynamics.schedule.len() + 2 * task.probes.len());
        self.engine.setup.run(&mut machine, &batch);
        for (output, start) in (first_start..).zip(&task.dynamics.starts) {
            store_start(task, start, machine.output(output), &mut batch, &mut self.courses);
        }
        let nexts = self.courses.iter_mut().enumerate().map(|(lane, course)| {
            course.counts.clear();
            for (output, stretch) in schedule.iter().enumerate() {
                let count = machine.output(output)[lane];
                let is_whole = (count - count.round()).abs() <= 1e-9 * count && count <= limits::PASSES as f64;
                if let Some((_, span)) = stretch.count.as_ref().filter(|_| !is_whole) {
                    return course.halt(Reason::BadCount(*span, count));
                }
                course.counts.push(count.round() as usize);
            }
            for (tally, output) in course.tallies.iter_mut().zip((schedule.len()..).step_by(2)) {
                (tally.time, tally.pass) = (machine.output(output)[lane], machine.output(output + 1)[lane]);
            }
            match schedule[0].count {
                _ if course.halt.is_some() => Next::Done,
                Some((_, span)) if !course.begin_stretch(0) => course.halt(Reason::BadCount(span, 0.0)),
                _ => {
                    course.begin_stretch(0);
                    Next::Enter(schedule[course.stretch].phases.start)
                }
            }
        });
        (nexts.collect(), batch)
    }

    pub(super) fn enter(&mut self, phase: usize, batch: &mut Batch) -> Vec<Next> {
        let engine = self.engine.clone();
        let (task, stage) = (&engine.task, &engine.task.dynamics.stages[phase]);
        batch.rows[PHASE_START] = batch.rows[TIME].clone();
        [STEP, STEPS, STIFFNESS].into_iter().for_each(|row| batch.rows[row].fill(0.0));
        if !stage.rules.starts.is_empty() {
            let mut machine = engine.starts[phase].machine();
            engine.starts[phase].run(&mut machine, batch);
            for (output, start) in stage.rules.starts.iter().enumerate() {
                store_start(task, start, machine.output(output), batch, &mut self.courses);
            }
        }
        for lane in 0..batch.width() {
            let (course, time) = (&mut self.courses[batch.runs[lane]], batch.rows[TIME][lane]);
            (course.phase, course.is_entering, course.is_stiff, course.looks) = (phase, true, false, 0);
            (course.ending, course.creeping, course.stalls) = (None, None, 0);
            // A `set` whose condition holds as it comes into force does not fire.
            course.jumps.truncate(task.dynamics.common_jumps);
            course.jumps.resize(stage.rules.jumps.len(), (true, f64::NEG_INFINITY));
            loosen(task, course, batch, lane);
            for (number, (probe, tally)) in task.probes.iter().zip(&mut course.tallies).enumerate() {
                if probe.phase.is_none_or(|own| own == phase) && tally.open(probe, time) {
                    batch.rows[task.probe_row(number)][lane] = 0.0;
                }
            }
            batch.rows[NEXT_READING][lane] = next_reading(task, course, self.recorder.as_ref());
            if let Some(recorder) = &mut self.recorder {
                let pass = task.dynamics.schedule[course.stretch].count.as_ref().map(|_| course.pass + 1);
                recorder.note(time, Happening::Begins(phase, pass));
            }
        }
        stage.followed.iter().for_each(|followed| self.search(followed, batch));
        batch
            .runs
            .iter()
            .map(|&run| if self.courses[run].halt.is_some() { Next::Done } else { Next::Settle(None) })
            .collect()
    }

    /// Finds the unknowns that are to be followed, with no guess and as if no friction acted yet.
    fn search(&mut self, followed: &Followed, batch: &mut Batch) {
        let regime = self.regime_of(batch.runs[0], None);
        let (task, (vars, kernel)) = (&self.engine.task, &self.loaded[regime].regime.quantities);
        let mut machine = kernel.machine();
        kernel.run(&mut machine, batch);
        for lane in 0..batch.width() {
            let value = |var| match task.inputs.iter().position(|&own| own == var) {
                Some(place) => batch.rows[task.argument_row(place)][lane],
                None => vars.iter().position(|&own| own == var).map_or(f64::NAN, |output| machine.output(output)[lane]),
            };
            let settings: Vec<(usize, f64)> = followed.inputs.iter().map(|&var| value(var)).enumerate().collect();
            let search = followed.search.as_ref().filter(|_| settings.iter().all(|setting| setting.1.is_finite()));
            let solution = search.map(|(system, plan)| solve(system, plan, &settings));
            let course = &mut self.courses[batch.runs[lane]];
            for &var in &followed.unknowns {
                let value = solution
                    .as_ref()
                    .map_or(task.dynamics.quantities[var.index()].typical(), |solution| solution.values[var.index()]);
                batch.rows[task.value_row(var)][lane] = value;
                if !value.is_finite() {
                    course.halt.get_or_insert(Reason::Lost(var));
                }
            }
            if let Some(search) =
                solution.iter().flat_map(|solution| &solution.searches).find(|search| search.solutions.len() > 1)
            {
                course.halt.get_or_insert(Reason::Several(
                    search.vars[0],
                    search.solutions.iter().map(|one| one[0]).collect(),
                ));
            }
        }
    }
}
