//! The built-in functions: their table, and the numerics under it.

mod areas;
mod arithmetic;
mod elementary;
mod interval;
mod laws;
mod lift_gaps;
mod rule;
mod signature;
mod spline;
mod table;

pub(crate) use areas::swing_imbalance;
pub(crate) use arithmetic::{CANCELLED, EQUAL, add, arithmetic, divide, holds, power, usual_power};
pub(crate) use interval::Interval;
pub(crate) use laws::StandardLaw;
pub(crate) use signature::{Detail, Fault, Join, Shape, Units};
pub(crate) use spline::{MeasuredLift, Spline};
pub(crate) use table::{Callable, Form, Function, Native, Operation, Reduction, Rule, Timed, Topic};
