//! One run in full: its histories and events for showing, and how far its results can be trusted.

use std::sync::Arc;

use super::dynamics::constants_in;
use super::engine::Engine;
use super::link::{Linked, TOLERANCE};
use super::task::Task;
use super::trace::{Recorder, Trace};
use super::worker::Worker;
use crate::diagnostic::{Diagnostic, Diagnostics, clipped, code};
use crate::program::{Runner, Undefined};
use crate::source::{Sources, Span};
use crate::system::{Expr, Probe, Reading, Reason, Role, System, Var};
use crate::units::{Notation, significant};

/// A run is repeated with this share of the tolerance.
const TIGHTER: f64 = 0.01;
/// A result that then moves by more than this share of itself is sensitive.
const SIX_DIGITS: f64 = 1e-6;
/// One that is small beside its history is measured against this share of the history's size instead.
const SMALL: f64 = 0.1;
/// Samples at even times for a chart, beside those at steps, crests and events.
const CHART_SAMPLES: f64 = 600.0;

/// What a trace's history is of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum History {
    Quantity(Var),
    /// A plot by its number, and one of its curves; the last is what they are against.
    Plotted(usize, usize),
}

/// A quantity over a whole run, with NaN for what it does not have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub var: Var,
    pub first: f64,
    pub last: f64,
    pub least: f64,
    pub greatest: f64,
}

#[derive(Debug)]
pub(crate) struct Account {
    pub run: usize,
    pub duration: f64,
    pub extents: Vec<Extent>,
    /// In the order of the trace's.
    pub histories: Vec<History>,
    pub trace: Trace,
    /// The most that any result moved when the run was repeated more tightly, as a share of its size.
    pub error: f64,
    /// The text that asks for each result that moved too far, with its two values. One that is lost is infinite.
    moved: Vec<(Span, crate::system::Measure, [f64; 2])>,
    engine: Arc<Engine>,
    arguments: Vec<f64>,
}

fn arguments(task: &Task, values: &[f64]) -> Option<Vec<f64>> {
    let has_parameters = task.probes.iter().any(|probe| !probe.parameters.is_empty());
    task.inputs
        .iter()
        .map(|var| Some(values[var.index()]).filter(|value| !value.is_nan()))
        .collect::<Option<_>>()
        .filter(|_| !has_parameters)
}

fn outputs(worker: &mut Worker, arguments: &[f64]) -> Result<Vec<f64>, Undefined> {
    let mut outputs = vec![f64::NAN; worker.engine.task.outputs()];
    Runner::run(worker, arguments, &mut outputs).map(|()| outputs)
}

fn recorded(engine: &Arc<Engine>, arguments: &[f64], mut recorder: Recorder) -> Option<(Vec<f64>, Trace)> {
    let mut worker = Worker::new(engine.clone());
    recorder.trace.histories = vec![Vec::new(); engine.task.traced.len()];
    worker.recorder = Some(recorder);
    let outputs = outputs(&mut worker, arguments).ok()?;
    Some((outputs, Trace { steps: worker.courses[0].steps, ..worker.recorder?.trace }))
}

/// The same probes at another tolerance, each followed by the greatest size of what it reads.
fn with_sizes(task: &Task, tolerance: f64) -> Engine {
    let sizes = task.probes.iter().flat_map(|probe| {
        let read = match &probe.reading {
            Reading::Peak { reads, .. } => reads.clone(),
            Reading::When(_) => vec![Expr::Var(task.dynamics.time)],
            other => vec![other.exprs()[0].clone()],
        };
        read.into_iter().map(|expr| {
            let score = expr.pow(Expr::Number(2.0));
            Probe {
                phase: probe.phase,
                ..Probe::of_run(Reading::Peak { score: score.clone(), reads: vec![score] }, probe.span)
            }
        })
    });
    let (dynamics, inputs) = (task.dynamics.clone(), task.inputs.clone());
    Engine::new(Task {
        dynamics,
        probes: task.probes.iter().cloned().chain(sizes).collect(),
        traced: Vec::new(),
        inputs,
        tolerance,
    })
}

impl Account {
    /// `None` if the simulation has no run with these values of the system's quantities.
    pub(crate) fn new(system: &System, linked: &Linked, values: &[f64]) -> Option<Self> {
        let (dynamics, run) = (&linked.dynamics, linked.dynamics.run);
        let simulation = &system.simulations[run];
        let duration = Some(values[simulation.duration.index()]).filter(|duration| duration.is_finite())?;
        let is_named_let = |var: &Var| {
            system[*var].role == Role::History
                && system[*var].declaration.is_none()
                && system[*var].design == simulation.design
        };
        let mut shown = simulation.members.clone();
        let rules = simulation.all_rules();
        let own_lets =
            rules.flat_map(|rules| &rules.equations).filter_map(|equation| equation.left.as_var()).filter(is_named_let);
        let is_own = |var: &Var| {
            let name = system.name_within(*var, run);
            name.rsplit_once('.').is_none_or(|(block, _)| simulation.phases.iter().any(|phase| phase.name == block))
        };
        shown.extend(own_lets.filter(is_own));
        let probed = simulation.probes.iter().filter(|probe| !probe.is_optional).flat_map(Probe::exprs);
        shown.extend(
            Expr::vars_of(probed)
                .into_iter()
                .filter(|&var| system[var].role == Role::History && system[var].declaration.is_some()),
        );
        shown.retain(|&var| {
            ![simulation.time, simulation.elapsed].contains(&var) && dynamics.stages.iter().any(|stage| stage.has(var))
        });
        shown.sort_unstable();
        shown.dedup();

        let mut traced: Vec<_> = shown.iter().map(|&var| (History::Quantity(var), (Expr::Var(var), None))).collect();
        for (number, plot) in simulation.plots.iter().enumerate() {
            for (place, curve) in plot.curves.iter().chain([&plot.against]).enumerate() {
                // A result in a plotted formula is a number by now.
                let expr = curve
                    .expr
                    .replaced(&|term| matches!(term, Expr::Deferred(_)).then(|| Expr::Number(term.value(values))));
                let expr = constants_in(system, [&expr])
                    .into_iter()
                    .fold(expr, |expr, var| expr.substitute(var, &Expr::Number(values[var.index()])));
                traced.push((History::Plotted(number, place), (expr, plot.phase)));
            }
        }
        let (histories, traced) = traced.into_iter().unzip();
        let probes = shown.iter().flat_map(|&var| {
            let own = Expr::Var(var);
            [-own.clone(), own.clone()]
                .map(|score| Probe::of_run(Reading::Peak { score, reads: vec![own.clone()] }, simulation.head))
        });
        let task = Task {
            dynamics: dynamics.clone(),
            probes: probes.collect(),
            traced,
            inputs: dynamics.constants.clone(),
            tolerance: TOLERANCE,
        };
        let (arguments, engine) = (arguments(&task, values)?, Arc::new(Engine::new(task)));
        let (peaks, trace) = recorded(&engine, &arguments, Recorder::new(duration / CHART_SAMPLES, true))?;
        let extents = shown.iter().zip(peaks.chunks(2)).zip(&trace.histories).map(|((&var, peaks), history)| {
            let mut known = history.iter().copied().filter(|value| value.is_finite());
            let first = known.next().unwrap_or(f64::NAN);
            let [least, greatest] = [peaks[0], peaks[1]].map(|peak| if peak.is_finite() { peak } else { f64::NAN });
            // What an event's own overshoot leaves of zero is not worth showing.
            let clean = |value: f64| if value.abs() < 1e-10 * least.abs().max(greatest.abs()) { 0.0 } else { value };
            Extent {
                var,
                first: clean(first),
                last: clean(known.next_back().unwrap_or(first)),
                least: clean(least),
                greatest: clean(greatest),
            }
        });
        let extents = extents.collect();
        let mut account =
            Self { run, duration, extents, histories, trace, error: 0.0, moved: Vec::new(), engine, arguments };
        linked.engines.iter().for_each(|engine| account.repeat_tightly(engine, values));
        Some(account)
    }

    fn repeat_tightly(&mut self, engine: &Arc<Engine>, values: &[f64]) {
        let task = &engine.task;
        let Some(arguments) = arguments(task, values) else { return };
        let Ok(reported) = outputs(&mut Worker::new(engine.clone()), &arguments) else { return };
        let tight = match outputs(&mut Worker::new(with_sizes(task, TIGHTER * task.tolerance).into()), &arguments) {
            Ok(tight) => tight,
            // Shorter steps may not fit the budget, which tells nothing against the first run.
            Err(Undefined::Halted(halt, _))
                if matches!(
                    halt.reason,
                    Reason::TooLong | Reason::Interrupted | Reason::NeverEnds { has_settled: false }
                ) =>
            {
                return self.error = f64::NAN;
            }
            Err(_) => vec![f64::INFINITY; 2 * reported.len()],
        };
        let (mut pairs, mut sizes) =
            (reported.iter().zip(&tight), tight[reported.len()..].iter().map(|square| square.sqrt()));
        for probe in &task.probes {
            let is_peak = matches!(probe.reading, Reading::Peak { .. });
            let own: Vec<f64> =
                sizes.by_ref().take(if is_peak { probe.outputs().min(probe.reading.width()) } else { 1 }).collect();
            let pairs: Vec<(&f64, &f64)> = pairs.by_ref().take(probe.outputs()).collect();
            // A check's last output only says when it was tightest.
            let judged = if is_peak && probe.reading.width() > 1 { pairs.len() - 1 } else { pairs.len() };
            for (place, (&first, &second)) in
                pairs.into_iter().take(judged).enumerate().filter(|(_, pair)| pair.0 != pair.1)
            {
                let size = match (&probe.reading, own[place.min(own.len() - 1)]) {
                    (Reading::Integral(_), size) => size * self.duration * SMALL,
                    (Reading::Rms(_), size) => size.sqrt(),
                    (_, size) => size,
                };
                let share = (first - second).abs() / first.abs().max(if size.is_finite() { SMALL * size } else { 0.0 });
                let share = if share.is_nan() { f64::INFINITY } else { share };
                self.error = if share > self.error { share } else { self.error };
                if share > SIX_DIGITS && self.moved.iter().all(|own| own.0 != probe.span) {
                    self.moved
                        .extend(probe.promise.upgrade().map(|promise| (probe.span, promise.measure, [first, second])));
                }
            }
        }
    }

    /// The histories at every multiple of an interval, and on both sides of each event.
    pub(crate) fn sampled(&self, interval: f64) -> Trace {
        recorded(&self.engine, &self.arguments, Recorder::new(interval, false))
            .map(|(_, trace)| trace)
            .unwrap_or_default()
    }

    pub(crate) fn history(&self, wanted: History) -> Option<&[f64]> {
        self.histories.iter().position(|&own| own == wanted).map(|place| &self.trace.histories[place][..])
    }

    pub(crate) fn warn(&self, system: &System, sources: &Sources, notation: Notation, diagnostics: &mut Diagnostics) {
        let simulation = &system.simulations[self.run];
        let place = |span: Span| {
            simulation
                .design
                .filter(|_| sources.is_built_in(span.file))
                .map_or(span, |design| system.designs[design].head)
        };
        for &span in &self.trace.instant_ends {
            let message = format!("`{}` holds from the start, so no time passes", clipped(&sources.one_line(span)));
            let help = "check the starting values, and which way round the comparison is";
            diagnostics.push(Diagnostic::warning(code::ENDS_AT_ONCE, message).at(place(span)).help(help));
        }
        for &(span, measure, [first, second]) in &self.moved {
            let share = (first - second).abs() / first.abs();
            let notation =
                Notation { digits: (2.0 - share.log10()).clamp(notation.digits as f64, 17.0) as usize, ..notation };
            let show = |value: f64| match measure.kind {
                _ if !value.is_finite() => "no value".to_owned(),
                None if measure == Default::default() => significant(value, notation.digits),
                _ => measure.show(value, notation),
            };
            let name = if span == simulation.head {
                format!("{}.duration", simulation.name)
            } else {
                clipped(&sources.one_line(span))
            };
            let message = format!(
                "`{name}` is not good to six digits: with shorter steps it goes from {} to {}",
                show(first),
                show(second)
            );
            let help = "the motion may be chaotic, or only graze a limit; rely on the digits that agree, or on a mean or a peak";
            diagnostics.push(Diagnostic::warning(code::SENSITIVE, message).at(place(span)).help(help));
        }
    }
}
