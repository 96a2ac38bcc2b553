//! The functions that are written in Rust.

pub(crate) mod cam;
mod lists;
mod maths;
mod native;

pub(crate) use lists::swing_imbalance;
pub(crate) use maths::{Function, add, power};
pub(crate) use native::{Argument, Fault, Native, Shape};
