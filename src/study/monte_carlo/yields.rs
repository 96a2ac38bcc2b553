//! The share of the samples that meet every requirement, in one run or in each row of a sweep.

use std::sync::{Arc, OnceLock};

use super::draws::{Draws, Sampling, Scatter};
use crate::functions::Interval;
use crate::interrupt;
use crate::plan::Plan;
use crate::solve::{Settings, Solution};
use crate::study::batch::{Batch, BatchRunner, Input};
use crate::system::{Expr, System};

/// The standard deviations that hold 95% of a normal distribution.
const DEVIATIONS: f64 = 1.959_963_984_540_054;
/// Samples are run so many at a time.
const RUN: usize = 4096;
/// A table is often read more than once, so the yields of so many rows are kept.
const KEPT_ROWS: u64 = 1 << 16;

/// Wanted of a batch so that it has a program, even in a load case where nothing is drawn.
pub(super) const ANYTHING: Expr = Expr::Number(0.0);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Yield {
    pub passes: usize,
    pub samples: usize,
}

/// Whether a run would have an error. A warning is none.
pub(super) fn fails(system: &System, solution: &Solution) -> bool {
    !solution.is_complete() || solution.troubles(system).next().is_some()
}

impl Yield {
    /// From a bit for each sample that fails.
    pub(super) fn of(failing: &[u64], samples: usize) -> Self {
        Self { passes: samples - failing.iter().map(|bits| bits.count_ones() as usize).sum::<usize>(), samples }
    }

    pub(crate) fn share(self) -> f64 {
        self.passes as f64 / self.samples as f64
    }

    /// Wilson's 95% interval, which stays wide enough when no sample fails.
    pub(crate) fn interval(self) -> [f64; 2] {
        let (count, share, square) = (self.samples as f64, self.share(), DEVIATIONS * DEVIATIONS);
        let reach = DEVIATIONS * (count * share * (1.0 - share) + square / 4.0).sqrt();
        let [low, high] = [-reach, reach].map(|reach| (self.passes as f64 + square / 2.0 + reach) / (count + square));
        [if self.passes == 0 { 0.0 } else { low }, if self.passes == self.samples { 1.0 } else { high }]
    }
}

/// Tries the same samples in every row of a sweep, so that rows differ only by their settings.
pub(crate) struct RowYields<'a> {
    draws: Draws,
    /// One for each combination of swept options.
    variants: Vec<Variant<'a>>,
    kept: Vec<OnceLock<Yield>>,
}

struct Variant<'a> {
    batch: Batch<'a>,
    scatter: Scatter,
    /// By input.
    values: OnceLock<Vec<Vec<f64>>>,
}

/// A system, its plan, and the equations that are swept with the range of each.
pub(crate) type SweptSystem<'a, 'p> = (&'a System, &'p Arc<Plan>, Vec<(usize, Interval)>);

impl<'a> RowYields<'a> {
    pub(crate) fn new(variants: Vec<SweptSystem<'a, '_>>, rows: u64, sampling: Sampling) -> Self {
        let draws = Draws::new(sampling, variants.iter().map(|variant| variant.0));
        let variant = |(system, plan, swept): SweptSystem<'a, '_>| {
            let scatter = draws.scatter(system, &swept.iter().map(|own| (own.0, f64::NAN)).collect::<Vec<_>>());
            let batch = Batch::new(system, plan, &[], &[swept, scatter.ranges()].concat(), vec![ANYTHING], &[]);
            Variant { batch, scatter, values: OnceLock::new() }
        };
        let variants = variants.into_iter().map(variant).collect();
        Self { draws, variants, kept: vec![OnceLock::new(); rows.min(KEPT_ROWS) as usize] }
    }

    pub(crate) fn sampling(&self) -> Sampling {
        self.draws.sampling
    }

    /// For a row of this variant, with these swept values.
    pub(crate) fn at(&self, row: u64, variant: usize, swept: &[f64]) -> Yield {
        let sampled = || self.sampled(&self.variants[variant], swept);
        self.kept.get(row as usize).map_or_else(sampled, |kept| *kept.get_or_init(sampled))
    }

    fn sampled(&self, Variant { batch, scatter, values }: &Variant, swept: &[f64]) -> Yield {
        let (samples, mut runner) = (self.draws.sampling.samples, BatchRunner::new(batch));
        let values = values.get_or_init(|| scatter.values(&self.draws.shares(0, samples)));
        let judge = |solution: &Solution, _: &Settings, _| u64::from(fails(batch.system, solution));
        let passes = |first: usize| {
            let mut judged = vec![0; RUN.min(samples - first)];
            let drawn = values.iter().map(|values| Input::Each(&values[first..][..judged.len()]));
            let inputs: Vec<Input> = swept.iter().copied().map(Input::Same).chain(drawn).collect();
            runner.run(&inputs, &judge, &mut [], 0, &mut judged);
            judged.iter().filter(|&&fails| fails == 0).count()
        };
        Yield { passes: (0..samples).step_by(RUN).take_while(|_| !interrupt::is_raised()).map(passes).sum(), samples }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At each end, the count that was seen is 1.96 standard deviations from the one to be expected.
    #[test]
    fn the_interval_is_the_shares_that_the_count_does_not_reject() {
        for (passes, samples) in [(81, 263), (0, 20), (999, 1000), (50, 50)] {
            let [low, high] = Yield { passes, samples }.interval();
            for (end, side) in [(low, 1.0), (high, -1.0)] {
                let deviation = (samples as f64 * end * (1.0 - end)).sqrt();
                assert!((passes as f64 - samples as f64 * end - side * 1.96 * deviation).abs() < 1e-3);
            }
            assert!(low < high);
        }
    }
}
