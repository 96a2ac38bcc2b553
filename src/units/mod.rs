//! Dimensions, the kinds of quantity, the units people write, and how values are shown.

mod catalogue;
mod dimension;
mod display;
mod kind;
mod phrases;
mod spelling;
mod suggestion;
mod unit;

pub(crate) use catalogue::CATALOGUE;
pub(crate) use dimension::Dimension;
pub(crate) use display::{Notation, ShownUnit, rounded, significant};
pub(crate) use kind::Kind;
pub(crate) use spelling::superscript_value;
pub(crate) use suggestion::{Suggestion, readings_of, suggest_unit};
pub(crate) use unit::Unit;

/// Standard gravity, m/s^2.
pub(crate) const GRAVITY: f64 = 9.80665;

/// The permeability of free space, H/m. The measured value differs from this by less than a billionth.
pub(crate) const MU0: f64 = 4e-7 * std::f64::consts::PI;

/// The family of units that results are shown in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitSystem {
    /// mm, kN, N·m, MPa, kW.
    #[default]
    Si,
    /// in, lbf, lbf·in, psi, hp.
    Us,
}
