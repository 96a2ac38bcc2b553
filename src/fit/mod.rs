//! Least-squares fits to readings, settled before anything else is solved.
//!
//! Statements that share an unknown are one [`group`]. Each is compiled to a [`model`], the [`search`] finds the minima
//! of their [`residuals`], and the [`judge`] decides what the best may be said to show. The values then stand in the
//! system as givens.

mod group;
mod identify;
mod judge;
mod misfit;
mod model;
mod outcome;
mod part;
mod residuals;
mod search;
mod statistics;

pub(crate) use outcome::{Comparison, Fits, Settled, Uncertainty, difference, unit_of_differences};

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Diagnostics, code};
use crate::plan::Plan;
use crate::source::Sources;
use crate::system::{System, Var};
use crate::units::Notation;
use group::Group;
use judge::{Judge, Judged};
use part::Planned;

/// Makes every fit, and fills its values into the system.
pub(crate) fn settle(
    system: &mut System,
    plan: &Arc<Plan>,
    sources: &Sources,
    notation: Notation,
    diagnostics: &mut Diagnostics,
) -> Fits {
    let mut settling = Settling { system, sources, notation, diagnostics, fits: Fits::default() };
    if let Err(error) = settling.all(plan) {
        settling.diagnostics.push(error);
        return Fits::default();
    }
    settling.fits
}

/// Makes the fits in the system for another value of a swept or varied option, where they must come out the same.
pub(crate) fn settle_variant(
    fits: &mut Fits,
    system: &mut System,
    plan: &Arc<Plan>,
    (sources, notation): (&Sources, Notation),
    diagnostics: &mut Diagnostics,
) {
    let Some(span) = system.fits.first().map(|fit| fit.span).filter(|_| !fits.settled.is_empty()) else { return };
    let own = settle(system, plan, sources, notation, &mut Diagnostics::default());
    let is_same = |(a, b): ((f64, f64), (f64, f64))| (a.0 - b.0).abs() <= 1e-3 * a.1 + 1e-9 * a.0.abs();
    if own.settled.is_empty() || !own.values().zip(fits.values()).all(is_same) {
        let error = Diagnostic::error(code::UNDETERMINED, "a fit rests on an option that is swept or varied").at(span);
        diagnostics.push(error.help("describe the rig apart from the design, with the options that it had"));
        *fits = Fits::default();
    }
}

struct Settling<'a> {
    system: &'a mut System,
    sources: &'a Sources,
    notation: Notation,
    diagnostics: &'a mut Diagnostics,
    fits: Fits,
}

impl Settling<'_> {
    fn all(&mut self, plan: &Arc<Plan>) -> Result<(), Diagnostic> {
        self.fits.found = self.system.fitted.iter().map(|fitted| (String::new(), fitted.clone(), 0.0)).collect();
        let mut waiting: Vec<Vec<Planned>> = Vec::new();
        for statement in 0..self.system.fits.len() {
            if self.system.fits[statement].unknowns.is_empty() {
                continue;
            }
            let planned = Planned::new(self.system, plan, statement, self.sources, self.diagnostics)?;
            let own = &self.system.fits[statement].unknowns;
            let shares = |group: &mut Vec<Planned>| self.unknowns_of(group).iter().any(|var| own.contains(var));
            let joined = waiting.extract_if(.., shares).flatten().chain([planned]).collect();
            waiting.push(joined);
        }
        while !waiting.is_empty() {
            let is_ready = |group: &Vec<Planned>| {
                let own = self.unknowns_of(group);
                let is_settled = |var: &Var| self.fits.settled.iter().any(|settled| settled.unknowns.contains(var));
                group.iter().flat_map(|planned| &planned.fitted).all(|var| own.contains(var) || is_settled(var))
            };
            // Fits that each rest on the other's unknowns are one fit too.
            let group = match waiting.iter().position(is_ready) {
                Some(place) => waiting.remove(place),
                None => waiting.drain(..).flatten().collect(),
            };
            self.group(&group)?;
        }
        self.fits = self.fits.applied_to(self.system);
        Ok(())
    }

    /// In the order in which they are first named.
    fn unknowns_of(&self, group: &[Planned]) -> Vec<Var> {
        let is_own = |var: &Var| group.iter().any(|planned| self.system.fits[planned.statement].unknowns.contains(var));
        self.system.fitted.iter().map(|fitted| fitted.var).filter(is_own).collect()
    }

    fn group(&mut self, planned: &[Planned]) -> Result<(), Diagnostic> {
        let statements = || planned.iter().map(|own| &self.system.fits[own.statement]);
        if let Some(bare) = statements().find(|fit| fit.within.is_none() && planned.len() > 1) {
            let error =
                Diagnostic::error(code::UNDETERMINED, "fits that share an unknown are one fit, so each needs `within`");
            return Err(error
                .at(bare.span)
                .help("say how good its readings are, as in `within 2%`, so that they can be weighed"));
        }
        let (span, mut vars) = (self.system.fits[planned[0].statement].span, self.unknowns_of(planned));
        let own = vars.len();
        for &var in planned.iter().flat_map(|planned| &planned.fitted) {
            vars.extend((!vars.contains(&var)).then_some(var));
        }
        let parts = planned.iter().map(|planned| planned.compiled(self.system, &vars, self.sources));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let mut group = Group::new(self.system, parts, vars.clone(), own);
        let mut judge = Judge { system: self.system, notation: self.notation, diagnostics: self.diagnostics, span };
        let Judged { settled, values, spread, slopes } = judge.judged(&mut group)?;
        if crate::interrupt::is_raised() {
            return Err(Diagnostic::error(code::NO_SOLUTION, "this fit was interrupted").at(span).help("run it again"));
        }
        let fitted = &mut self.system.fitted;
        let places: Vec<usize> = vars.iter().filter_map(|&var| fitted.iter().position(|own| own.var == var)).collect();
        for unknown in 0..own {
            let mut row = vec![0.0; fitted.len()];
            places.iter().zip(&spread[unknown]).for_each(|(&place, &size)| row[place] = size);
            for (&held, &slope) in places[own..].iter().zip(&slopes[unknown]) {
                search::add_times(&mut row, slope, &fitted[held].spread);
            }
            (fitted[places[unknown]].value, fitted[places[unknown]].spread) = (values[unknown], row);
        }
        self.fits.add(self.system, settled);
        Ok(())
    }
}
