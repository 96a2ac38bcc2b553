//! Samples the tolerances at random: each input uniform over its band, and independent of the others.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Progress;
use super::batch::{Batch, BatchRunner, Input};
use super::in_order::{collected, in_order};
use super::percentiles::at_ranks;
use crate::interrupt;
use crate::plan::Plan;
use crate::solve::{Settings, Solution, Verdict};
use crate::system::{Expr, System, Tolerance, Var};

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

/// Sums over the samples that give a result a value. Inputs count from the middles of their bands, and the result
/// from its first value, which keeps the sums of products from cancelling.
#[derive(Clone)]
struct Moments {
    count: f64,
    origin: f64,
    range: (f64, f64),
    /// Of the result, and of its square.
    own: [f64; 2],
    /// By input: of it, of its square, and of its product with the result.
    inputs: Vec<[f64; 3]>,
}

/// What a run of chunks gave: each result's values and moments, and how many samples had each outcome.
struct Drawn {
    results: Vec<(Vec<f64>, Moments)>,
    outcomes: Vec<usize>,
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
        let inputs: Vec<_> = tolerances.iter().map(Tolerance::input).collect();
        let batch = Batch::new(system, plan, settings, &inputs, results.iter().copied().map(Expr::Var).collect(), &[]);
        // An outcome says which checks do not hold, and last whether there is no solution.
        let outcomes: Mutex<Vec<Vec<bool>>> = Mutex::default();
        let judge = |solution: &Solution, _: &Settings, _| {
            let failing =
                solution.verdicts.iter().map(|verdict| !matches!(verdict, Verdict::Judged { holds: true, .. }));
            let outcome: Vec<bool> = failing.chain([!solution.is_complete()]).collect();
            let mut known = outcomes.lock().unwrap_or_else(PoisonError::into_inner);
            let place = known.iter().position(|known| *known == outcome).unwrap_or(known.len());
            if place == known.len() {
                known.push(outcome);
            }
            place as u64
        };
        let size = if batch.is_slow() { CHUNK } else { 16 * CHUNK };
        let new_worker = || {
            let (mut runner, judge) = (BatchRunner::new(&batch), &judge);
            move |job: u64| {
                let first = job as usize * size;
                let shares = draw(sampling.seed, first / CHUNK, size.min(sampling.samples - first), tolerances.len());
                let values = tolerances
                    .iter()
                    .zip(&shares)
                    .map(|(band, shares)| shares.iter().map(|&share| band.at(share)).collect());
                let (values, count): (Vec<Vec<f64>>, _) = (values.collect(), shares[0].len());
                let (mut columns, mut judged) = (vec![vec![0.0; count]; results.len()], vec![0; count]);
                runner.run(
                    &values.iter().map(|values| Input::Each(values)).collect::<Vec<_>>(),
                    judge,
                    &mut columns,
                    0,
                    &mut judged,
                );
                let mut outcomes = vec![0; judged.iter().max().map_or(0, |&most| most as usize + 1)];
                judged.iter().for_each(|&outcome| outcomes[outcome as usize] += 1);
                Drawn { results: columns.into_iter().map(|column| Moments::of(&shares, column)).collect(), outcomes }
            }
        };
        let mut all: Vec<(Vec<f64>, Option<Moments>)> =
            results.iter().map(|_| (Vec::with_capacity(sampling.samples), None)).collect();
        let mut counts: Vec<usize> = Vec::new();
        let _ = in_order(sampling.samples.div_ceil(size) as u64, new_worker, |job, drawn: Drawn| {
            for ((values, moments), (more, own)) in
                all.iter_mut().zip(drawn.results).filter(|(_, (more, _))| !more.is_empty())
            {
                values.extend(more);
                *moments = Some(moments.take().map_or(own.clone(), |so_far| so_far.merged(&own)));
            }
            counts.resize(counts.len().max(drawn.outcomes.len()), 0);
            counts.iter_mut().zip(drawn.outcomes).for_each(|(count, more)| *count += more);
            progress(((job + 1) * size as u64).min(sampling.samples as u64), sampling.samples as u64);
            if interrupt::is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let spreads = collected(all.len(), || {
            |result| Some(Spread::of(tolerances, &all[result as usize].0, all[result as usize].1.as_ref()?))
        });
        let outcomes = outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
        let share = |fact: usize| {
            outcomes.iter().zip(&counts).filter(|(outcome, _)| outcome[fact]).map(|(_, count)| count).sum::<usize>()
                as f64
                / sampling.samples as f64
        };
        Self {
            sampling,
            results: results.iter().zip(spreads).filter_map(|(&var, spread)| Some((var, spread?))).collect(),
            failure_rates: (0..system.checks.len()).map(share).collect(),
            unsolved: share(system.checks.len()),
        }
    }
}

/// So many shares for each input, from a chunk on.
fn draw(seed: u64, first_chunk: usize, count: usize, inputs: usize) -> Vec<Vec<f64>> {
    let mut shares = vec![vec![0.0; count]; inputs];
    for (chunk, first) in (first_chunk..).zip((0..count).step_by(CHUNK)) {
        let mut random = Pcg64Mcg::seed_from_u64(Pcg64Mcg::seed_from_u64(seed).random::<u64>() ^ chunk as u64);
        for sample in first..count.min(first + CHUNK) {
            shares.iter_mut().for_each(|shares| shares[sample] = random.random());
        }
    }
    shares
}

/// The sums of what `terms` makes of each pair, in several running totals so that they need not wait for each other.
fn sums<const N: usize>(xs: &[f64], ys: &[f64], terms: impl Fn(f64, f64) -> [f64; N]) -> [f64; N] {
    let mut totals = [[0.0; 4]; N];
    let ((x_fours, x_rest), (y_fours, y_rest)) = (xs.as_chunks::<4>(), ys.as_chunks::<4>());
    let mut add = |lane: usize, x, y| totals.iter_mut().zip(terms(x, y)).for_each(|(total, term)| total[lane] += term);
    for (xs, ys) in x_fours.iter().zip(y_fours) {
        (0..4).for_each(|lane| add(lane, xs[lane], ys[lane]));
    }
    x_rest.iter().zip(y_rest).for_each(|(&x, &y)| add(0, x, y));
    totals.map(|total| total.iter().sum())
}

impl Moments {
    /// Also gives back the values, less those that are missing.
    fn of(shares: &[Vec<f64>], mut values: Vec<f64>) -> (Vec<f64>, Self) {
        let kept: Vec<Vec<f64>>;
        let shares = if values.iter().fold(true, |all, value| all & value.is_finite()) {
            shares
        } else {
            let keep = |shares: &Vec<f64>| {
                shares.iter().zip(&values).filter(|(_, value)| value.is_finite()).map(|(&share, _)| share).collect()
            };
            kept = shares.iter().map(keep).collect();
            values.retain(|value| value.is_finite());
            &kept
        };
        let origin = values.first().copied().unwrap_or(0.0);
        let widen = |(low, high): (f64, f64), &value: &f64| {
            (if value < low { value } else { low }, if value > high { value } else { high })
        };
        let own = sums(&values, &values, |y, _| [y - origin, (y - origin) * (y - origin)]);
        let inputs = shares
            .iter()
            .map(|shares| sums(shares, &values, |x, y| [x - 0.5, (x - 0.5) * (x - 0.5), (x - 0.5) * (y - origin)]));
        let moments = Self {
            count: values.len() as f64,
            origin,
            range: values.iter().fold((origin, origin), widen),
            own,
            inputs: inputs.collect(),
        };
        (values, moments)
    }

    fn merged(mut self, other: &Self) -> Self {
        let shift = other.origin - self.origin;
        self.own[1] += other.own[1] + shift * (2.0 * other.own[0] + shift * other.count);
        self.own[0] += other.own[0] + shift * other.count;
        for (own, [x, xx, xy]) in self.inputs.iter_mut().zip(&other.inputs) {
            *own = [own[0] + x, own[1] + xx, own[2] + xy + shift * x];
        }
        Self {
            count: self.count + other.count,
            range: (self.range.0.min(other.range.0), self.range.1.max(other.range.1)),
            ..self
        }
    }
}

impl Spread {
    /// Over the samples that have a value, of which there is at least one.
    fn of(tolerances: &[Tolerance], values: &[f64], moments: &Moments) -> Self {
        let (&Moments { count, origin, range, own: [y, yy], .. }, last) = (moments, values.len() - 1);
        let places = PERCENTILES.map(|percent| percent / 100.0 * last as f64);
        let ranked =
            at_ranks(values, range, places.map(|place| [place as usize, last.min(place as usize + 1)]).as_flattened());
        let percentiles = std::array::from_fn(|index| {
            ranked[2 * index] * (1.0 - places[index].fract()) + ranked[2 * index + 1] * places[index].fract()
        });
        let explained = |&[x, xx, xy]: &[f64; 3]| {
            let together = xy - x * y / count;
            Some(together / (xx - x * x / count) * (together / (yy - y * y / count)))
                .filter(|share| share.is_finite())
                .unwrap_or(0.0)
        };
        let mut drivers: Vec<(Var, f64)> =
            tolerances.iter().map(|band| band.var).zip(moments.inputs.iter().map(explained)).collect();
        drivers.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { mean: (origin + y / count).max(range.0).min(range.1), percentiles, drivers }
    }
}
