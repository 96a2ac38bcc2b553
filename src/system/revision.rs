//! A formula that is worked out with one of the design's quantities at another value.

use std::sync::Weak;

use super::{Expr, Local, Promise, Var};
use crate::source::Span;

/// What a `for` asks for when its variable names a quantity.
#[derive(Clone, Debug)]
pub(crate) struct Revision {
    pub var: Var,
    /// The variable, where it is written.
    pub name: Span,
    pub formula: Expr,
    /// The variables in the formula. A call's arguments are the quantity's value, and then these.
    pub parameters: Vec<Local>,
    /// For a plain name, which may be a new variable after all: the quantities in the limits.
    pub limits: Option<Vec<Var>>,
    /// None where the name is a new variable for certain.
    pub promise: Option<Weak<Promise>>,
}
