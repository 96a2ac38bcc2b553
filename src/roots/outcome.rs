//! What a search found, and what it may claim.

use crate::functions::Interval;
use crate::plan::Formula;
use crate::system::{System, Var};

#[derive(Clone, Debug)]
pub(crate) struct Roots {
    /// Each holds all the block's unknowns.
    pub points: Vec<Vec<f64>>,
    /// Those of them at which a residual only comes near zero.
    pub touches: Vec<Vec<f64>>,
    pub family: Option<Family>,
    pub coverage: Coverage,
}

/// Relations that leave an unknown free.
#[derive(Clone, Debug)]
pub(crate) enum Family {
    /// They hold, or fail by this share, whatever the unknowns are. These values show it.
    Dependent { mismatch: f64, point: Vec<f64> },
    /// Every value in a stretch satisfies them.
    Plateau(Var, f64, f64),
    /// Where a factor is zero, they hold all along this unknown.
    Free(Var),
}

impl Family {
    /// The unknown that is free, if it is known which.
    pub(crate) fn var(&self) -> Option<Var> {
        if let Self::Plateau(var, ..) | Self::Free(var) = self { Some(*var) } else { None }
    }

    /// Relations that fail by the same share everywhere leave nothing free.
    pub(crate) fn is_contradiction(&self) -> bool {
        matches!(self, Self::Dependent { mismatch, .. } if *mismatch != 0.0)
    }
}

/// Whether a step can have solutions besides those that were found. "Proved", "complete" and "no solution" all rest
/// on this, and it can be made only from what a cover leaves open, or from a rearrangement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coverage(Option<Doubt>);

/// Where a search could not rule out further roots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Doubt {
    pub var: Var,
    /// All the values of `var` that are in doubt lie in here.
    pub range: Interval,
}

impl Coverage {
    /// Of boxes of all the unknowns. It names one for which the doubt lies clear of the roots, if there is one, since
    /// a bound on that would settle it; and otherwise the `lead`.
    pub(super) fn but_for(open: &[Vec<Interval>], vars: &[Var], lead: usize, roots: &[Vec<f64>]) -> Self {
        let range = |place: usize| open.iter().map(|ranges| ranges[place]).reduce(Interval::hull);
        let is_clear =
            |&place: &usize| range(place).is_some_and(|range| roots.iter().all(|at| !range.holds(at[place])));
        let place = std::iter::once(lead).chain(0..vars.len()).find(is_clear).unwrap_or(lead);
        Self(range(place).map(|range| Doubt { var: vars[place], range }))
    }

    /// A formula has a branch for every solution, unless it solves for an angle in its first turn only.
    pub(crate) fn of_formula(formula: &Formula, system: &System) -> Self {
        Self(formula.is_first_turn.then(|| Doubt { var: formula.var, range: super::reach(&system[formula.var]) }))
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }

    pub(crate) fn doubt(self) -> Option<Doubt> {
        self.0
    }
}
