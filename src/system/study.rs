//! What a file asks to have swept, toleranced, chosen or optimised.
//!
//! Each of these turns the value of one constant given, which is named by its equation.

use std::sync::Arc;

use super::{Expr, Measure, Series, Var};
use crate::source::Span;
use crate::syntax::Sense;
use crate::units::ShownUnit;

#[derive(Clone, Debug, Default)]
pub(crate) struct Study {
    pub sweeps: Vec<Sweep>,
    pub tolerances: Vec<Tolerance>,
    pub varied: Vec<Varied>,
    /// `vary` over an option's words. Each is a [`Swept::Option`], picked by its span as a sweep's is.
    pub varied_options: Vec<Sweep>,
    pub objective: Option<Objective>,
    pub catalogues: Vec<Catalogue>,
    /// The columns of the table that this load case is a row of.
    pub loads: Vec<DataColumn>,
}

impl Study {
    pub(crate) fn open_choices(&self) -> impl DoubleEndedIterator<Item = &Catalogue> {
        self.catalogues.iter().filter(|catalogue| catalogue.fixed.is_none())
    }

    /// How many ways there are to make all the choices.
    pub(crate) fn combinations(&self) -> usize {
        self.open_choices().fold(1, |count, catalogue| count.saturating_mul(catalogue.rows.len()))
    }

    /// The row that a numbered combination takes from one catalogue. The first catalogue changes slowest.
    pub(crate) fn row(&self, catalogue: usize, combination: usize) -> usize {
        let later = self.catalogues[catalogue + 1..].iter().filter(|later| later.fixed.is_none());
        let (own, stride) = (&self.catalogues[catalogue], later.map(|later| later.rows.len()).product::<usize>());
        own.fixed.unwrap_or(combination / stride % own.rows.len())
    }

    /// The columns that choosing sets, each with its catalogue's place.
    pub(crate) fn chosen_columns(&self) -> impl Iterator<Item = (usize, &DataColumn)> {
        let catalogues = self.catalogues.iter().enumerate();
        catalogues.flat_map(|(place, catalogue)| catalogue.columns.iter().map(move |column| (place, column)))
    }

    /// The equations that take their values from a table.
    pub(crate) fn tabled(&self) -> impl Iterator<Item = usize> {
        self.chosen_columns().map(|(_, column)| column).chain(&self.loads).map(|column| column.equation)
    }
}

/// `choose NAME from TABLE`
#[derive(Clone, Debug)]
pub(crate) struct Catalogue {
    pub name: String,
    pub rows: Arc<[String]>,
    /// The row that the user named. Its values are then plain givens, and there are no columns here.
    pub fixed: Option<usize>,
    pub columns: Vec<DataColumn>,
    pub span: Span,
}

/// The values that a table's rows give to one quantity.
#[derive(Clone, Debug)]
pub(crate) struct DataColumn {
    pub var: Var,
    pub equation: usize,
    /// NaN for an empty cell of a catalogue.
    pub values: Arc<[f64]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub path: String,
    pub swept: Swept,
    pub span: Span,
}

#[derive(Clone, Debug)]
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
    /// Its samples are normal, with the band as three standard deviations each way. Otherwise they are uniform.
    pub is_normal: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Varied {
    pub var: Var,
    pub equation: usize,
    pub low: f64,
    pub high: f64,
    /// The values allowed, unless it is continuous.
    pub steps: Option<Series>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Objective {
    pub sense: Sense,
    pub expr: Expr,
    pub measure: Measure,
    /// The expression's text.
    pub span: Span,
}
