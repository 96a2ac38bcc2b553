//! Seeded properties of the whole pipeline, over every model of the library in every variant.
//!
//! `BRK_THOROUGH=1` tries every pair of a given and a result rather than a sample of them.

mod advice;
mod calculus;
mod cams;
mod claims;
mod designs;
mod determined;
mod enclosures;
mod fits;
mod invariance;
mod lowered;
mod roots;
mod round_trip;
mod rows;
mod sweeps;
