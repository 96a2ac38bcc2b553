use std::sync::Arc;

use crate::source::Span;
use crate::syntax::Declaration;
use crate::units::{Dimension, Kind, Notation, ShownUnit};

#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    /// The full path: `brake.first.torque`.
    pub name: String,
    pub role: Role,
    pub measure: Measure,
    pub bounds: Bounds,
    /// The range that real designs keep to, in SI. An end that is not declared is infinite.
    pub usual: Option<(f64, f64)>,
    /// The unit that the user asked to see it in, or that `Quantity in UNIT` names.
    pub shown_in: Option<Box<ShownUnit>>,
    /// Its model has a default for it, whether or not a given overrules that.
    pub has_default: bool,
    /// It was `added` to its model and the user does not name it, so it must not fail a design.
    pub is_spare: bool,
    /// It is only a part's name for a quantity that it shares with its model.
    pub is_shared: bool,
    pub design: Option<usize>,
    pub declaration: Option<Arc<Declaration>>,
    /// Its name where it is declared.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A number that a model or the open file declares.
    Member,
    Let,
    /// A model's `let`, or the formula of an `expect`. It shows in the working, but is no result and cannot be given.
    Local,
    /// A list, motion or law: it is given or missing, never solved for.
    List,
    /// How far a toleranced expression is from its nominal value. It is never shown.
    Deviation,
    /// It varies in a simulation, so it has no one value.
    History,
}

impl Quantity {
    pub(crate) fn new(name: String, role: Role, span: Span) -> Self {
        Self {
            name,
            role,
            measure: Measure::default(),
            bounds: Bounds::ANY,
            usual: None,
            shown_in: None,
            has_default: false,
            is_spare: false,
            is_shared: false,
            design: None,
            declaration: None,
            span,
        }
    }

    /// An everyday magnitude in SI, for a search to start from.
    pub(crate) fn typical(&self) -> f64 {
        let own_unit = || self.shown_in.as_ref().map_or(1.0, |unit| unit.factor);
        self.measure.kind.map_or_else(own_unit, Kind::typical)
    }

    pub(crate) fn is_shown(&self) -> bool {
        matches!(self.role, Role::Member | Role::Let)
    }

    pub(crate) fn unit(&self, value: f64, notation: Notation) -> ShownUnit {
        self.shown_in.as_deref().cloned().unwrap_or_else(|| self.measure.unit(value, notation))
    }

    pub(crate) fn is(&self, kind: Kind) -> bool {
        self.measure.kind == Some(kind)
    }
}

/// What a value measures. An expression may have a dimension that no kind has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Measure {
    pub kind: Option<Kind>,
    pub dimension: Dimension,
}

impl From<Kind> for Measure {
    fn from(kind: Kind) -> Self {
        Self { kind: Some(kind), dimension: kind.dimension() }
    }
}

impl Measure {
    pub(crate) fn coherent_unit(self) -> String {
        self.kind.map_or_else(|| self.dimension.to_string(), |kind| kind.coherent_unit().to_owned())
    }

    pub(crate) fn unit(self, value: f64, notation: Notation) -> ShownUnit {
        self.kind.map_or_else(|| notation.base_units(self.dimension), |kind| notation.unit(value, kind))
    }

    pub(crate) fn show(self, value: f64, notation: Notation) -> String {
        self.unit(value, notation).show(value, notation.digits)
    }
}

/// The values that a quantity can physically take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: f64,
    pub high: f64,
    /// The usual "above zero" leaves zero out; stated bounds are inclusive.
    pub excludes_low: bool,
}

impl Bounds {
    pub(crate) const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY, excludes_low: false };
    pub(crate) const POSITIVE: Self = Self { low: 0.0, high: f64::INFINITY, excludes_low: true };

    /// The least and the greatest value that pass, allowing for rounding. Both are finite.
    pub(crate) fn limits(self) -> (f64, f64) {
        let low = if self.excludes_low { f64::MIN_POSITIVE } else { self.low - 1e-9 * self.low.abs() };
        (low.max(f64::MIN), (self.high + 1e-9 * self.high.abs()).min(f64::MAX))
    }

    pub(crate) fn holds(self, value: f64) -> bool {
        let (low, high) = self.limits();
        low <= value && value <= high
    }
}
