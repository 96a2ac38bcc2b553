//! Gives each result that is read from a simulation the routine that works it out.

use std::sync::Arc;

use super::dynamics::{Dynamics, constants_in, constants_of};
use super::engine::Engine;
use super::task::Task;
use crate::diagnostic::{Diagnostic, Diagnostics, code};
use crate::program::{Remembered, Routine};
use crate::system::{Basis, Expr, Link, Passes, Probe, System, Var};

/// What one step may add to a state's error. Whole runs then keep six digits with room to spare.
pub(super) const TOLERANCE: f64 = 1e-8;

/// A planned simulation, and the runs that give its results.
#[derive(Debug)]
pub(crate) struct Linked {
    pub(super) dynamics: Arc<Dynamics>,
    pub(super) engines: Vec<Arc<Engine>>,
}

/// By simulation; none for one that cannot run.
pub(crate) fn link(system: &mut System, diagnostics: &mut Diagnostics) -> Vec<Option<Linked>> {
    if system.simulations.is_empty() {
        return Vec::new();
    }
    system
        .simulations
        .iter_mut()
        .for_each(|simulation| simulation.probes.retain(|probe| probe.promise.strong_count() > 0));
    let linked = (0..system.simulations.len())
        .map(|run| linked(system, run).map_err(|error| diagnostics.push(error)).ok().flatten());
    let linked = linked.collect();
    let mut checks = std::mem::take(&mut system.checks);
    let is_unread = |term: &Expr| matches!(term, Expr::Deferred(call) if call.promise.link.get().is_none() && system.probe_of(call).is_some());
    checks.retain(|check| !check.claim.terms().any(|term| term.any(&is_unread)));
    system.checks = checks;
    linked
}

fn linked(system: &System, run: usize) -> Result<Option<Linked>, Diagnostic> {
    let simulation = &system.simulations[run];
    if !simulation.missing.is_empty() {
        // Its results then rest on lists that have no value, and are undetermined as anything else that does.
        let inputs: Vec<Expr> = constants_of(system, simulation)
            .into_iter()
            .chain(simulation.missing.iter().copied())
            .map(Expr::Var)
            .collect();
        for promise in simulation.probes.iter().filter_map(|probe| probe.promise.upgrade()) {
            promise.link.get_or_init(|| Link { routine: Box::new(()), inputs: inputs.clone(), outputs: 0..0 });
        }
        return Ok(None);
    }
    if let Some(probe) = simulation.probes.iter().find(|probe| matches!(probe.passes, Passes::Each(None))) {
        let error = Diagnostic::error(
            code::UNDETERMINED,
            "this list has an item for each pass, but their count is not known before solving",
        );
        return Err(error.at(probe.span).help("give the count as a plain number, or put this straight into `first`, `last`, `item`, `min`, `max`, `mean` or `sum`"));
    }
    let dynamics = Arc::new(Dynamics::new(system, run)?);
    let is_readable = |probe: &&Probe| {
        let mut phases = (0..dynamics.stages.len()).filter(|&phase| probe.phase.is_none_or(|own| own == phase));
        phases.any(|phase| probe.exprs().into_iter().all(|expr| dynamics.can_read(phase, expr)))
    };
    // One run serves every probe that brings in no unknown of its own. Any other could close a false circle.
    let plain = plain_givens(system);
    let mut groups: Vec<(Vec<Var>, Vec<Probe>)> = Vec::new();
    for probe in simulation.probes.iter().filter(is_readable) {
        let mut own = constants_in(system, probe.exprs());
        own.retain(|var| !dynamics.constants.contains(var) && !plain.contains(var));
        let shares = |group: &&mut (Vec<Var>, Vec<Probe>)| {
            group.0 == own && probe.parameters.is_empty() && group.1[0].parameters.is_empty()
        };
        match groups.iter_mut().find(shares) {
            Some(group) => group.1.push(probe.clone()),
            None => groups.push((own, vec![probe.clone()])),
        }
    }
    let engines = groups.into_iter().map(|(_, probes)| {
        let mut inputs =
            [dynamics.constants.clone(), constants_in(system, probes.iter().flat_map(Probe::exprs))].concat();
        inputs.sort_unstable();
        inputs.dedup();
        let engine = Arc::new(Engine::new(Task {
            dynamics: dynamics.clone(),
            probes,
            traced: Vec::new(),
            inputs,
            tolerance: TOLERANCE,
        }));
        let (routine, mut first): (Arc<dyn Routine>, _) = (Remembered::around(engine.clone()), 0);
        for probe in &engine.task.probes {
            let (inputs, outputs) =
                (engine.task.inputs.iter().copied().map(Expr::Var).collect(), first..first + probe.outputs());
            first = outputs.end;
            if let Some(promise) = probe.promise.upgrade() {
                promise.link.get_or_init(|| Link { routine: Box::new(routine.clone()), inputs, outputs });
            }
        }
        engine
    });
    Ok(Some(Linked { engines: engines.collect(), dynamics }))
}

/// The quantities that are given as plain values.
fn plain_givens(system: &System) -> Vec<Var> {
    let is_plain = |expr: &Expr| !expr.any(&|term| matches!(term, Expr::Var(_) | Expr::Deferred(_)));
    let givens = system
        .equations
        .iter()
        .filter(|equation| matches!(equation.basis, Basis::Given(_) | Basis::Default { gives_way: false }));
    givens.filter(|equation| is_plain(&equation.right)).filter_map(|equation| equation.subject()).collect()
}
