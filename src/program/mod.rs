//! Expressions compiled to flat programs, which run over lanes of numbers or of intervals.
//!
//! Whatever is known while compiling is worked out there and then, so compiling an expression whose quantities all
//! have values is how it is evaluated. A derivative is compiled in beside its value, which makes a dual of the two.

mod asymptotic;
mod bracket;
mod builder;
mod compiler;
mod contract;
mod curve;
mod detail;
mod differences;
mod evaluate;
mod factors;
mod lanes;
mod latches;
mod linear;
mod lists;
mod machine;
mod meter;
mod motion;
mod op;
mod range;
mod remembered;
mod routine;
mod slopes;
mod sums;
mod undefined;

pub(crate) use asymptotic::Asymptotic;
pub(crate) use bracket::{minimum_between, root_between};
pub(crate) use builder::{Builder, Wire};
pub(crate) use compiler::Compiler;
pub(crate) use evaluate::Motion;
pub(crate) use lanes::Lane;
pub(crate) use machine::{LANES, Machine};
pub(crate) use meter::Allowance;
pub(crate) use motion::NO_RETURN;
pub(crate) use op::Program;
pub(crate) use remembered::Remembered;
pub(crate) use routine::{Accuracy, Partial, Routine, Runner};
pub(crate) use undefined::Undefined;
