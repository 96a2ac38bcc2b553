//! What is made of a body over a range or over whole numbers: integrals, extremes and sums.
//!
//! The arguments of each are the two ends, and then whatever else the body reads.
//!
//! [`joins`] cuts a range at the corners and jumps that are easy to find, and [`survey`] covers it with sampled
//! [panels](panel). [`scrutiny`] puts a panel in doubt unless every [`hazard`] of the body is clear there. [`integral`] and
//! [`peak`] split panels until those in doubt cannot matter, take the [`limit`] at singular points, and otherwise fail.
//! Their results are estimates, and no proof reads them: [`enclose`] and [`verified`] bound a range by intervals alone.

mod ascent;
mod enclose;
mod fold;
mod hazard;
mod integral;
mod interpolant;
mod joins;
mod kronrod;
mod limit;
mod method;
mod nest;
mod panel;
mod peak;
mod reduce;
mod rounding;
mod scrutiny;
mod survey;
mod verified;

pub(super) use joins::{Joins, steps_among};
pub(super) use method::{Aggregate, Caption};
pub(super) use reduce::Reduce;
