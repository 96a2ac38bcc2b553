//! What a file asks to have swept, toleranced or optimised.
//!
//! Each of these turns the value of one constant given, which is named by its equation.

use super::{Expr, Measure, Series, Var};
use crate::source::Span;
use crate::syntax::Sense;
use crate::units::ShownUnit;

#[derive(Debug, Default)]
pub(crate) struct Study {
    pub sweeps: Vec<Sweep>,
    pub tolerances: Vec<Tolerance>,
    pub varied: Vec<Varied>,
    /// `vary` over an option's words. Each is a [`Swept::Option`], picked by its span as a sweep's is.
    pub varied_options: Vec<Sweep>,
    pub objective: Option<Objective>,
}

#[derive(Debug)]
pub(crate) struct Sweep {
    pub path: String,
    pub swept: Swept,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Swept {
    Quantity { var: Var, equation: usize, values: Series, unit: Option<ShownUnit> },
    Option(Vec<String>),
}

impl Sweep {
    pub(crate) fn len(&self) -> usize {
        match &self.swept {
            Swept::Quantity { values, .. } => values.len(),
            Swept::Option(values) => values.len(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tolerance {
    /// The quantity that the user toleranced.
    pub var: Var,
    pub equation: usize,
    pub low: f64,
    pub high: f64,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Varied {
    pub var: Var,
    pub equation: usize,
    pub low: f64,
    pub high: f64,
    /// The values allowed, unless it is continuous.
    pub steps: Option<Series>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Objective {
    pub sense: Sense,
    pub expr: Expr,
    pub measure: Measure,
    /// The expression's text.
    pub span: Span,
}
