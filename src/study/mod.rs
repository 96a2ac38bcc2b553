//! Many runs of one plan: sweeps, tolerances and optimisation.

mod batch;
mod claims;
mod corners;
mod evolution;
mod failures;
mod in_order;
mod least;
mod monte_carlo;
mod optimise;
mod percentiles;
#[cfg(feature = "native")]
mod pool;
mod rows;
mod sensitivity;
mod status;
mod summary;
mod sweep;
mod trial;
mod worker;
mod worst_case;

pub(crate) use failures::Failure;
pub(crate) use monte_carlo::{Draws, Index, MonteCarlo, PERCENTILES, Sampling, Spread};
pub(crate) use optimise::{Limit, Optimum};
pub(crate) use rows::Rows;
pub(crate) use sensitivity::{Answer, Effect, Sensitivity, Slope, answers};
pub(crate) use summary::Summary;
pub(crate) use sweep::{Column, SweepTable, resting_on, withheld};
pub(crate) use trial::{Rejection, Trial};
pub(crate) use worst_case::WorstCase;

/// Told how much of a long study is done, and how much there is.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);
