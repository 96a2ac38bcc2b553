//! Sobol's indices: the share of a result's variance that a factor accounts for alone, and with its interactions.
//!
//! Take two points, and the two that come of swapping one factor between them. The swap changes the result at each
//! point. The two changes agree as far as the factor acts alone, so their product gives the first-order index, and their
//! squares give the total. The first can never exceed the second, and a factor with no effect gets exactly zero.

use rand::RngExt;

use super::draws::{Draws, Scatter};
use crate::solve::{Settings, Solution};
use crate::study::batch::{Batch, BatchRunner, Input};
use crate::study::in_order::collected;
use crate::system::Var;

/// The points are an even scatter, repeated with so many random shifts, whose disagreement gives the error.
const SHIFTS: usize = 8;
const MOST_PAIRS: usize = 512;
const FEWEST_PAIRS: usize = 8;
/// Past this share of samples without a value, a result's variance is not that of independent inputs.
const MOST_MISSING: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct Index {
    /// One toleranced quantity, or those that are drawn together.
    pub vars: Vec<Var>,
    pub first_order: f64,
    pub total: f64,
    /// The greater of the two indices' standard errors.
    pub standard_error: f64,
}

/// For one result and one factor: the two numerators, the denominator, and the count of pairs without a value.
type Sums = [f64; 4];

/// By each of a batch's `results`, the greatest total first. Empty for one that does not vary or often has no value.
pub(super) fn indices(
    batch: &Batch,
    judge: &(impl Fn(&Solution, &Settings, bool) -> u64 + Sync),
    (draws, scatter): (&Draws, &Scatter),
    results: usize,
) -> Vec<Vec<Index>> {
    // Slow points get about as many runs again as there are samples.
    let runs_a_pair = if batch.is_slow() { 2 + 2 * scatter.factors.len() } else { 1 };
    let pairs = (draws.sampling.samples / SHIFTS / runs_a_pair).clamp(FEWEST_PAIRS, MOST_PAIRS);
    let shifts: Vec<Vec<Vec<Sums>>> = collected(if results == 0 { 0 } else { SHIFTS }, || {
        let mut runner = BatchRunner::new(batch);
        move |shift| {
            let mut run = |shares: &[Vec<f64>]| {
                let (values, mut columns) = (scatter.values(shares), vec![vec![0.0; pairs]; results]);
                let inputs: Vec<Input> = values.iter().map(|values| Input::Each(values)).collect();
                runner.run(&inputs, judge, &mut columns, 0, &mut vec![0; pairs]);
                columns
            };
            let mut points = even_scatter(draws, shift, scatter.streams, pairs);
            let plain = points.each_ref().map(|shares| run(shares));
            let of_factor = |(streams, _): &(Vec<usize>, _)| {
                let swap = |[a, b]: &mut [Vec<Vec<f64>>; 2]| {
                    streams.iter().for_each(|&stream| std::mem::swap(&mut a[stream], &mut b[stream]))
                };
                swap(&mut points);
                let swapped = points.each_ref().map(|shares| run(shares));
                swap(&mut points);
                let four = |result: usize| [&plain[0], &plain[1], &swapped[0], &swapped[1]].map(|all| &all[result][..]);
                (0..results).map(four).map(sums).collect()
            };
            scatter.factors.iter().map(of_factor).collect()
        }
    });
    let of_result = |result: usize| {
        let index = |(factor, (_, vars)): (usize, &(_, Vec<Var>))| {
            Index::of(vars, &shifts.iter().map(|shift| shift[factor][result]).collect::<Vec<_>>(), pairs)
        };
        let mut all: Vec<Index> =
            scatter.factors.iter().enumerate().map(index).collect::<Option<_>>().unwrap_or_default();
        all.sort_by(|a, b| b.total.total_cmp(&a.total));
        all
    };
    (0..results).map(of_result).collect()
}

/// Two sets of points, by stream. Each axis steps by the root of a prime, and is folded so that its ends meet.
fn even_scatter(draws: &Draws, shift: u64, streams: usize, count: usize) -> [Vec<Vec<f64>>; 2] {
    let (mut random, mut primes) = (draws.generator(!shift), (2u32..).filter(|&n| (2..n).all(|by| n % by != 0)));
    let mut axis = |prime: u32| -> Vec<f64> {
        let (start, step) = (random.random::<f64>(), f64::from(prime).sqrt().fract());
        let first = shift as usize * count;
        (first..first + count).map(|number| (2.0 * (start + step * number as f64).fract() - 1.0).abs()).collect()
    };
    [(); 2].map(|()| primes.by_ref().take(streams).map(&mut axis).collect())
}

fn sums([a, b, a_swapped, b_swapped]: [&[f64]; 4]) -> Sums {
    let mut sums = [0.0; 4];
    for pair in 0..a.len() {
        let (at_a, at_b) = (a[pair] - a_swapped[pair], b_swapped[pair] - b[pair]);
        let spread = (a[pair] - b[pair]).powi(2) + (a_swapped[pair] - b_swapped[pair]).powi(2);
        let terms = if spread.is_finite() {
            [2.0 * at_a * at_b, at_a * at_a + at_b * at_b, spread, 0.0]
        } else {
            [0.0, 0.0, 0.0, 1.0]
        };
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
    sums
}

impl Index {
    fn of(vars: &[Var], shifts: &[Sums], pairs: usize) -> Option<Self> {
        let whole: Sums = std::array::from_fn(|place| shifts.iter().map(|sums| sums[place]).sum());
        // A pair is four samples.
        if !whole[2].is_normal() || whole[3] > 4.0 * MOST_MISSING * (pairs * SHIFTS) as f64 {
            return None;
        }
        let [first_order, total] = [0, 1].map(|place| whole[place] / whole[2]);
        let error = |place: usize, index: f64| {
            let squares: f64 = shifts.iter().map(|sums| ((sums[place] - index * sums[2]) / whole[2]).powi(2)).sum();
            (squares * SHIFTS as f64 / (SHIFTS - 1) as f64).sqrt()
        };
        let standard_error = error(0, first_order).max(error(1, total));
        let [first_order, total] = [first_order, total].map(|index| index.clamp(0.0, 1.0));
        Some(Self { vars: vars.to_vec(), first_order, total, standard_error })
    }
}
