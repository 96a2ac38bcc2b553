//! What a file asks to have fitted to readings.

use super::{Expr, List, Local, Measure, Var};
use crate::source::Span;
use crate::units::ShownUnit;

/// One `fit` statement. Its expressions are of one reading, for which the locals of its sources stand.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    /// Less those that `--set` fixes.
    pub unknowns: Vec<Var>,
    /// All of one length. With none there is a single reading.
    pub sources: Vec<(Local, List)>,
    /// The model and the reading, in either order, each with its text.
    pub sides: [(Expr, Span); 2],
    pub within: Option<Within>,
    /// The quantities that `for` gives another value at each reading.
    pub conditions: Vec<(Var, Expr, Span)>,
    pub measure: Measure,
    pub unit: Option<ShownUnit>,
    pub span: Span,
}

/// The standard uncertainty of a reading.
#[derive(Clone, Debug)]
pub(crate) struct Within {
    pub size: Expr,
    pub is_share: bool,
    pub span: Span,
}

/// An unknown of a fit. It is a constant given, whose value is filled in before anything else is solved.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub var: Var,
    pub equation: usize,
    pub value: f64,
    /// Its row of a square root of the covariance: how far it moves with each of as many independent standard normal
    /// variables as there are fitted quantities.
    pub spread: Vec<f64>,
    pub span: Span,
}

impl Fit {
    pub(crate) fn count(&self) -> usize {
        self.sources.first().map_or(1, |(_, list)| list.len())
    }

    /// The row of a reading in its table, counting both from zero.
    pub(crate) fn row_of(&self, reading: usize) -> usize {
        self.sources.first().map_or(0, |(_, list)| list.row_of(reading) as usize)
    }

    /// An expression's value at each reading.
    pub(crate) fn list_of(&self, item: &Expr) -> List {
        let is_read = |(local, _): &&(Local, List)| item.any(&|term| matches!(term, Expr::Local(own) if own == local));
        let mut sources: Vec<_> = self.sources.iter().filter(is_read).cloned().collect();
        if sources.is_empty() {
            let places = super::Series::in_rows(vec![0.0; self.count()], None);
            sources.push((Local::new("", Measure::default()), List::Fixed(places)));
        }
        List::Mapped(super::Mapped { sources, item: item.clone() }.into())
    }
}
