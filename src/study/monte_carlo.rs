//! Samples the tolerances at random: each input uniform over its band, and independent of the others.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::Progress;
use super::worst_case::settings_at;
use crate::interrupt;
use crate::plan::Plan;
use crate::solve::{Settings, Verdict, solve};
use crate::system::{System, Var};

pub(crate) const PERCENTILES: [f64; 5] = [1.0, 5.0, 50.0, 95.0, 99.0];
/// Each chunk has a generator of its own, so the samples do not depend on which thread draws them.
const CHUNK: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampling {
    pub samples: usize,
    pub seed: u64,
}

#[derive(Debug)]
pub(crate) struct MonteCarlo {
    pub sampling: Sampling,
    pub results: BTreeMap<Var, Spread>,
    /// By check: the share of the samples in which it fails or cannot be judged.
    pub failure_rates: Vec<f64>,
    /// The share of the samples that have no solution.
    pub unsolved: f64,
}

#[derive(Debug)]
pub(crate) struct Spread {
    pub mean: f64,
    pub percentiles: [f64; PERCENTILES.len()],
    /// The share of the variance that each input accounts for (its squared correlation), the largest first.
    pub drivers: Vec<(Var, f64)>,
}

/// The samples by column: the inputs, then the results.
struct Draws {
    columns: Vec<Vec<f64>>,
    failures: Vec<usize>,
    unsolved: usize,
}

impl MonteCarlo {
    pub(crate) fn new(
        system: &System,
        plan: &Arc<Plan>,
        settings: &Settings,
        results: &[Var],
        sampling: Sampling,
        progress: Progress,
    ) -> Self {
        let tolerances = &system.study.tolerances;
        let empty = || Draws {
            columns: vec![Vec::new(); tolerances.len() + results.len()],
            failures: vec![0; system.checks.len()],
            unsolved: 0,
        };
        let draw = |chunk: usize| {
            let mut random =
                Pcg64Mcg::seed_from_u64(Pcg64Mcg::seed_from_u64(sampling.seed).random::<u64>() ^ chunk as u64);
            let mut draws = empty();
            for _ in (chunk * CHUNK..sampling.samples).take(CHUNK).take_while(|_| !interrupt::is_raised()) {
                let point: Vec<f64> = tolerances.iter().map(|_| random.random()).collect();
                let solution = solve(system, plan, &settings_at(tolerances, &point, settings));
                let values = point.into_iter().chain(results.iter().map(|var| solution.values[var.index()]));
                draws.columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
                let verdicts = draws.failures.iter_mut().zip(&solution.verdicts);
                verdicts.for_each(|(count, verdict)| {
                    *count += usize::from(!matches!(verdict, Verdict::Judged { holds: true, .. }))
                });
                draws.unsolved += usize::from(!solution.is_complete());
            }
            draws
        };
        let (mut all, chunks) = (empty(), sampling.samples.div_ceil(CHUNK));
        for wave in (0..chunks).step_by(64) {
            for draws in (wave..chunks.min(wave + 64)).into_par_iter().map(draw).collect::<Vec<_>>() {
                all.columns.iter_mut().zip(draws.columns).for_each(|(column, more)| column.extend(more));
                all.failures.iter_mut().zip(draws.failures).for_each(|(count, more)| *count += more);
                all.unsolved += draws.unsolved;
            }
            progress(all.columns[0].len() as u64, sampling.samples as u64);
        }
        let (inputs, outputs) = all.columns.split_at(tolerances.len());
        let spreads = results
            .par_iter()
            .zip(outputs)
            .filter_map(|(&var, values)| Some((var, Spread::of(system, inputs, values)?)));
        let share = |count: usize| count as f64 / sampling.samples as f64;
        Self {
            sampling,
            results: spreads.collect(),
            failure_rates: all.failures.iter().copied().map(share).collect(),
            unsolved: share(all.unsolved),
        }
    }
}

impl Spread {
    /// Over the samples that have a value; `None` if there are none.
    fn of(system: &System, inputs: &[Vec<f64>], values: &[f64]) -> Option<Self> {
        let mut sorted: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        let count = sorted.len() as f64;
        let mean = sorted.iter().map(|value| value / count).sum::<f64>();
        sorted.sort_unstable_by(f64::total_cmp);
        let last = sorted.len().checked_sub(1)?;
        let percentiles = PERCENTILES.map(|percent| {
            let place = percent / 100.0 * last as f64;
            sorted[place as usize] * (1.0 - place.fract()) + sorted[last.min(place as usize + 1)] * place.fract()
        });
        let explained = |input: &Vec<f64>| {
            let pairs = || input.iter().zip(values).filter(|(_, value)| value.is_finite());
            let input_mean = pairs().map(|(x, _)| x).sum::<f64>() / count;
            let [xy, xx, yy] = pairs()
                .map(|(x, y)| (x - input_mean, y - mean))
                .fold([0.0; 3], |[xy, xx, yy], (x, y)| [xy + x * y, xx + x * x, yy + y * y]);
            Some(xy / xx * (xy / yy)).filter(|share| share.is_finite()).unwrap_or(0.0)
        };
        let mut drivers: Vec<(Var, f64)> =
            system.study.tolerances.iter().map(|band| band.var).zip(inputs.iter().map(explained)).collect();
        drivers.sort_by(|a, b| b.1.total_cmp(&a.1));
        Some(Self { mean, percentiles, drivers })
    }
}
