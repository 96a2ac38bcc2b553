//! Steps through a smooth stretch: the methods, the choice of each step, and the search within one.

mod control;
mod dormand_prince;
mod hermite;
mod locate;
mod narrow;
mod rosenbrock;
mod stepper;

pub(super) use control::{Standing, Stepped, Stepping};
pub(super) use locate::Cut;
pub(super) use stepper::Stepper;
