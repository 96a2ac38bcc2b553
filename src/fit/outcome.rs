//! What a file's fits come to, and how their uncertainty reaches the results.

use std::collections::BTreeMap;

use super::model::{Column, resting_on};
use super::search::{dot, norm};
use super::statistics::coverage_factor;
use crate::solve::{Settings, Solution, solve};
use crate::system::{Expr, Fit, Fitted, System, Var};
use crate::units::{Notation, ShownUnit};

/// Results are differenced over this share of a standard error, which is short beside their curvature and long beside
/// a simulation's noise.
const STEP: f64 = 0.05;

#[derive(Clone, Debug, Default)]
pub(crate) struct Fits {
    pub settled: Vec<Settled>,
    /// Each fitted quantity by its name, in the order of its place in the spreads, with its interval's coverage factor.
    pub(super) found: Vec<(String, Fitted, f64)>,
    uncertainties: BTreeMap<Var, Uncertainty>,
}

/// The statements that were fitted together.
#[derive(Clone, Debug)]
pub(crate) struct Settled {
    pub unknowns: Vec<Var>,
    pub comparisons: Vec<Comparison>,
    /// The readings less the unknowns, if the scatter was estimated from the residuals.
    pub freedom: Option<usize>,
    /// If the readings have stated uncertainties.
    pub chi_square: Option<f64>,
    pub at_bounds: Vec<Var>,
}

/// One statement's readings, beside its model.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// An index into the system's fits, and which of its sides is the readings.
    pub statement: usize,
    pub measured: usize,
    pub along: Column,
    pub readings: Vec<f64>,
    /// Each reading less the model.
    pub residuals: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Uncertainty {
    pub error: f64,
    /// Half the width of the 95% interval.
    pub reach: f64,
}

impl Comparison {
    pub(crate) fn rms(&self) -> f64 {
        norm(&self.residuals) / (self.residuals.len() as f64).sqrt()
    }
}

/// The unit for a difference between a statement's readings.
pub(crate) fn unit_of_differences(fit: &Fit, size: f64, notation: Notation) -> ShownUnit {
    let unit = fit.unit.clone().unwrap_or_else(|| fit.measure.unit(size, notation));
    ShownUnit { zero: 0.0, ..unit }
}

pub(crate) fn difference(fit: &Fit, size: f64, notation: Notation) -> String {
    unit_of_differences(fit, size, notation).show(size, notation.digits)
}

impl Fits {
    /// Until they are, the fitted quantities hold values that mean nothing, and nothing may be solved.
    pub(crate) fn are_settled(&self, system: &System) -> bool {
        system.fitted.iter().all(|fitted| self.found.iter().any(|found| found.0 == system[fitted.var].name))
    }

    /// Fills the fitted values into a system of the same file, and gives the fits in terms of its quantities.
    pub(crate) fn applied_to(&self, system: &mut System) -> Self {
        for fitted in &mut system.fitted {
            let quantity = &mut system.quantities[fitted.var.index()];
            let Some((_, found, _)) = self.found.iter().find(|(name, ..)| *name == quantity.name) else { continue };
            (fitted.value, fitted.spread) = (found.value, found.spread.clone());
            system.equations[fitted.equation].right = Expr::Number(found.value);
            quantity.bounds.excludes_low &= found.value != quantity.bounds.low;
        }
        let mut own = self.clone();
        let renumbered = |var: &mut Var| {
            let name = self.found.iter().find(|found| found.1.var == *var).map(|found| &found.0);
            *var = name.and_then(|name| system.var_named(name)).unwrap_or(*var);
        };
        let named =
            own.settled.iter_mut().flat_map(|settled| settled.unknowns.iter_mut().chain(&mut settled.at_bounds));
        named.chain(own.found.iter_mut().map(|found| &mut found.1.var)).for_each(renumbered);
        own
    }

    pub(super) fn values(&self) -> impl Iterator<Item = (f64, f64)> {
        self.found.iter().map(|(_, fitted, _)| (fitted.value, norm(&fitted.spread)))
    }

    /// Of a fitted quantity, or of a result that rests on one.
    pub(crate) fn uncertainty(&self, var: Var) -> Option<Uncertainty> {
        self.uncertainties.get(&var).copied()
    }

    /// What the readings say of a fitted quantity, even where a case gives it another value.
    pub(crate) fn estimate(&self, var: Var) -> Option<(f64, Uncertainty)> {
        let (_, own, _) = self.found.iter().find(|found| found.1.var == var)?;
        let widened: Vec<f64> = own.spread.iter().zip(&self.found).map(|(size, found)| size * found.2).collect();
        Some((own.value, Uncertainty { error: norm(&own.spread), reach: norm(&widened) }))
    }

    /// Of each pair of a fit's unknowns.
    pub(crate) fn correlations(&self, settled: &Settled) -> Vec<([Var; 2], f64)> {
        let own: Vec<&Fitted> =
            self.found.iter().map(|found| &found.1).filter(|own| settled.unknowns.contains(&own.var)).collect();
        let pairs = own.iter().enumerate().flat_map(|(place, a)| own[place + 1..].iter().map(move |b| (a, b)));
        let of = |(a, b): (&&Fitted, &&Fitted)| {
            ([a.var, b.var], dot(&a.spread, &b.spread) / norm(&a.spread) / norm(&b.spread))
        };
        pairs.map(of).filter(|own| own.1.is_finite()).collect()
    }

    /// Works out the uncertainty of all that rests on the fits, to first order and by the whole covariance.
    pub(crate) fn propagate(&mut self, system: &System, settings: &Settings, solution: &Solution) {
        if system.fitted.is_empty() {
            return;
        }
        let moves = resting_on(system, &solution.plan, system.fitted.iter().map(|fitted| fitted.var));
        let is_result = |var: &Var| moves[var.index()] && system[*var].is_shown() && solution.value(*var).is_some();
        // For each result: its variance, and the same with each fit's part widened to its interval.
        let mut sums: Vec<(Var, [f64; 2])> = system.vars().filter(is_result).map(|var| (var, [0.0; 2])).collect();
        let has_others = sums.len() > system.fitted.len();
        for (direction, (_, _, factor)) in self.found.iter().enumerate() {
            let moved = |step: f64| {
                let fitted = system.fitted.iter().map(|own| (own.equation, own.value + step * own.spread[direction]));
                solve(system, &solution.plan, &fitted.chain(settings.iter().copied()).collect::<Vec<_>>()).values
            };
            let ends = has_others.then(|| [-STEP, STEP].map(moved));
            for (var, sums) in &mut sums {
                let own = system.fitted.iter().find(|own| own.var == *var).map(|own| own.spread[direction]);
                let change = own.unwrap_or_else(|| {
                    let [before, after] =
                        ends.as_ref().map_or([f64::NAN; 2], |ends| ends.each_ref().map(|end| end[var.index()]));
                    let here = solution.values[var.index()];
                    let ways = [(after - before) / 2.0, after - here, here - before];
                    ways.into_iter().find(|way| way.is_finite()).unwrap_or(f64::NAN) / STEP
                });
                *sums = [sums[0] + change * change, sums[1] + (factor * change).powi(2)];
            }
        }
        let known = sums.into_iter().filter(|(_, sums)| sums[1].is_finite());
        self.uncertainties =
            known.map(|(var, sums)| (var, Uncertainty { error: sums[0].sqrt(), reach: sums[1].sqrt() })).collect();
    }

    pub(super) fn add(&mut self, system: &System, settled: Settled) {
        for (place, fitted) in system.fitted.iter().enumerate().filter(|(_, own)| settled.unknowns.contains(&own.var)) {
            self.found[place] = (system[fitted.var].name.clone(), fitted.clone(), coverage_factor(settled.freedom));
        }
        self.settled.push(settled);
    }
}
