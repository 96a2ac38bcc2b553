//! Samples the tolerances at random, each independent of the others.

mod draws;
mod sobol;
mod spread;
mod yields;

pub(crate) use draws::{Draws, Sampling};
pub(crate) use sobol::Index;
pub(crate) use spread::{PERCENTILES, Spread};
pub(crate) use yields::{RowYields, Yield};

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use super::Progress;
use super::batch::{Batch, BatchRunner, Input};
use super::in_order::{collected, in_order};
use crate::diagnostic::{Diagnostic, code, grouped};
use crate::plan::Plan;
use crate::solve::{Origin, Settings, Solution, Verdict};
use crate::system::{Expr, Swept, System, Var};
use crate::{interrupt, limits};
use draws::{CHUNK, Scatter};
use spread::Moments;

/// A sweep keeps no sample's results, so it may run this many times as many values as can be kept.
const SWEPT_SAMPLES: u64 = 20 * limits::SAMPLED_VALUES as u64;

#[derive(Debug)]
pub(crate) struct MonteCarlo {
    pub sampling: Sampling,
    pub results: BTreeMap<Var, Spread>,
    /// By check: the share of the samples in which it fails or cannot be judged.
    pub failure_rates: Vec<f64>,
    /// The share of the samples that have no solution.
    pub unsolved: f64,
    /// Of the samples that pass here, and of those that pass in every load case.
    pub own_yield: Yield,
    pub overall_yield: Yield,
    /// A bit for each sample, set if it has an error.
    failing: Vec<u64>,
}

/// What a run of chunks gave: each result's values and moments, how many samples had each outcome, and which failed.
struct Drawn {
    results: Vec<(Vec<f64>, Moments)>,
    outcomes: Vec<usize>,
    failing: Vec<u64>,
}

impl MonteCarlo {
    /// The results to follow: those that were asked for, or else all that the samples move. None for a sweep.
    pub(crate) fn followed(system: &System, solution: &Solution, draws: &Draws) -> Result<Vec<Var>, Diagnostic> {
        let (Scatter { inputs, streams, .. }, sampling) = (draws.scatter(system, &[]), draws.sampling);
        let sweeps = &system.study.sweeps;
        if streams == 0 {
            let error = Diagnostic::error(code::UNDETERMINED, "`--samples` needs a file with tolerances or a fit");
            return Err(error.help("give a tolerance such as `mu 0.25 +- 0.05`, or leave `--samples` out"));
        }
        let moves = solution.plan.resting_on(system, |index| inputs.iter().any(|input| input.equation == index));
        let mut results = super::sensitivity::answers(system, solution);
        if system.finds.is_empty() {
            // A part's name for what it shares is no answer, but has its own entry in the JSON.
            let is_shared = |&var: &Var| system[var].is_shared && solution.origin(system, var) == Origin::Solved;
            results.extend(system.vars().filter(is_shared).filter(|&var| solution.value(var).is_some()));
            results.retain(|var| moves[var.index()]);
        }
        results.retain(|_| sweeps.is_empty());
        let rows = sweeps.iter().fold(1u64, |rows, sweep| rows.saturating_mul(sweep.len() as u64));
        let options = sweeps.iter().filter(|sweep| matches!(sweep.swept, Swept::Option(_)));
        let kept = results.len() + options.fold(inputs.len(), |count, sweep| count.saturating_mul(sweep.len()));
        let too_many = |what: &str, limit: u64, help: &str| {
            let message = format!("the samples times {what} come to more than {}", grouped(limit));
            Err(Diagnostic::error(code::TOO_LARGE, message).help(format!("take fewer samples, or {help}")))
        };
        if sampling.samples.saturating_mul(kept) > limits::SAMPLED_VALUES {
            too_many("the inputs and results", limits::SAMPLED_VALUES as u64, "name fewer results with `find`")
        } else if rows.saturating_mul(sampling.samples as u64) > SWEPT_SAMPLES {
            too_many("the rows", SWEPT_SAMPLES, "sweep fewer values")
        } else {
            Ok(results)
        }
    }

    pub(crate) fn new(
        system: &System,
        plan: &Arc<Plan>,
        settings: &Settings,
        results: &[Var],
        draws: &Draws,
        progress: Progress,
    ) -> Self {
        let (scatter, sampling) = (&draws.scatter(system, settings), draws.sampling);
        let wanted = results.iter().copied().map(Expr::Var).chain([yields::ANYTHING]).collect();
        let batch = Batch::new(system, plan, settings, &scatter.ranges(), wanted, &[]);
        // An outcome says which checks do not hold, and last whether there is no solution.
        let outcomes: Mutex<Vec<Vec<bool>>> = Mutex::default();
        // A judgement is twice the place of the outcome, and one more if the sample has an error.
        let judge = |solution: &Solution, _: &Settings, _: bool| {
            let failing =
                solution.verdicts.iter().map(|verdict| !matches!(verdict, Verdict::Judged { holds: true, .. }));
            let outcome: Vec<bool> = failing.chain([!solution.is_complete()]).collect();
            let mut known = outcomes.lock().unwrap_or_else(PoisonError::into_inner);
            let place = known.iter().position(|known| *known == outcome).unwrap_or(known.len());
            if place == known.len() {
                known.push(outcome);
            }
            2 * place as u64 + u64::from(yields::fails(system, solution))
        };
        let size = if batch.is_slow() { CHUNK } else { 16 * CHUNK };
        let new_worker = || {
            let (mut runner, judge) = (BatchRunner::new(&batch), &judge);
            move |job: u64| {
                let first = job as usize * size;
                let count = size.min(sampling.samples - first);
                let shares = draws.shares(first, count);
                let values = scatter.values(&shares);
                let (mut columns, mut judged) = (vec![vec![0.0; count]; results.len()], vec![0; count]);
                let inputs: Vec<Input> = values.iter().map(|values| Input::Each(values)).collect();
                runner.run(&inputs, judge, &mut columns, 0, &mut judged);
                let mut outcomes = vec![0; judged.iter().max().map_or(0, |&most| most as usize / 2 + 1)];
                judged.iter().for_each(|&judgement| outcomes[judgement as usize / 2] += 1);
                let bits = |word: &[u64]| word.iter().enumerate().fold(0, |bits, (bit, own)| bits | (own & 1) << bit);
                let places = scatter.places(shares, values);
                let results = columns.into_iter().map(|column| Moments::of(&places, column)).collect();
                Drawn { results, outcomes, failing: judged.chunks(64).map(bits).collect() }
            }
        };
        let mut all: Vec<(Vec<f64>, Option<Moments>)> =
            results.iter().map(|_| (Vec::with_capacity(sampling.samples), None)).collect();
        let (mut counts, mut failing): (Vec<usize>, Vec<u64>) = Default::default();
        let _ = in_order(sampling.samples.div_ceil(size) as u64, new_worker, |job, drawn: Drawn| {
            for ((values, moments), (more, own)) in
                all.iter_mut().zip(drawn.results).filter(|(_, (more, _))| !more.is_empty())
            {
                values.extend(more);
                *moments = Some(moments.take().map_or(own.clone(), |so_far| so_far.merged(&own)));
            }
            counts.resize(counts.len().max(drawn.outcomes.len()), 0);
            counts.iter_mut().zip(drawn.outcomes).for_each(|(count, more)| *count += more);
            failing.extend(drawn.failing);
            progress(((job + 1) * size as u64).min(sampling.samples as u64), sampling.samples as u64);
            if interrupt::is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let sobol = sobol::indices(&batch, &judge, (draws, scatter), results.len());
        let inputs: Vec<Var> = scatter.inputs.iter().map(|input| input.var).collect();
        let spreads = collected(all.len(), || {
            |result| {
                let (values, moments) = &all[result as usize];
                Some(Spread::of(&inputs, values, moments.as_ref()?, sobol[result as usize].clone()))
            }
        });
        let outcomes = outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
        let share = |fact: usize| {
            outcomes.iter().zip(&counts).filter(|(outcome, _)| outcome[fact]).map(|(_, count)| count).sum::<usize>()
                as f64
                / sampling.samples as f64
        };
        let own_yield = Yield::of(&failing, sampling.samples);
        Self {
            sampling,
            own_yield,
            overall_yield: own_yield,
            results: results.iter().zip(spreads).filter_map(|(&var, spread)| Some((var, spread?))).collect(),
            failure_rates: (0..system.checks.len()).map(share).collect(),
            unsolved: share(system.checks.len()),
            failing,
        }
    }

    /// Gives the studies of a file's load cases, which had the same draws, their overall yield.
    pub(crate) fn join(cases: Vec<&mut Self>) {
        let Some(mut failing) = cases.first().map(|first| first.failing.clone()) else { return };
        for case in &cases {
            failing.iter_mut().zip(&case.failing).for_each(|(any, own)| *any |= own);
        }
        cases.into_iter().for_each(|case| case.overall_yield = Yield::of(&failing, case.sampling.samples));
    }
}
