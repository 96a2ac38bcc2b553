//! Many runs of one plan: sweeps, tolerances and optimisation.

mod batch;
mod compile;
mod evolution;
mod in_order;
mod monte_carlo;
mod optimise;
mod summary;
mod sweep;
mod tabulated;
mod worker;
mod worst_case;

pub(crate) use monte_carlo::{MonteCarlo, PERCENTILES, Sampling};
pub(crate) use optimise::{Limit, Optimum};
pub(crate) use summary::Summary;
pub(crate) use sweep::{Column, Rows, Table, resting_on, withheld};
pub(crate) use worst_case::WorstCase;

/// Told how much of a long study is done, and how much there is.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

/// One for each core, unless `RAYON_NUM_THREADS` says otherwise, as it does for the other studies.
fn threads() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS")
        .ok()
        .and_then(|count| count.parse().ok())
        .filter(|count| (1..=1024).contains(count));
    asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}
