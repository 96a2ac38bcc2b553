use std::sync::Arc;

use crate::functions::{Fault, Function};
use crate::source::Span;
use crate::system::{Halt, Lookup};

/// Why an expression has no finite value, though its quantities have.
#[derive(Clone, Debug)]
pub(crate) enum Undefined {
    ZeroOverZero,
    DivisionByZero,
    Overflow,
    Power(f64, f64),
    Domain(Function, f64),
    BeyondTable(Arc<Lookup>, f64),
    /// With the motion's segment, if that is at fault.
    Native(Fault, Option<Span>),
    /// An integral, a sum or an extreme has none.
    Over(Box<RangeFault>),
    /// A simulation stopped, perhaps because something in it had no value.
    Halted(Arc<Halt>, Option<Box<Undefined>>),
    /// Not a failure: the quantity truly has no bound.
    Unbounded,
}

#[derive(Clone, Debug)]
pub(crate) struct RangeFault {
    pub cause: Undefined,
    /// The call, its variable, and the value of that near which it goes wrong.
    pub span: Span,
    pub local: crate::system::Local,
    pub near: Option<f64>,
}

impl From<Fault> for Undefined {
    fn from(fault: Fault) -> Self {
        Self::Native(fault, None)
    }
}
