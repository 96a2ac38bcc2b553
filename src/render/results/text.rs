//! The results as an engineer would paste them into a design review.

use super::cases::{self, Comparison};
use super::choices::Selection;
use super::conclusion::Conclusion;
use super::listing::{Listing, Printed, printed};
use super::overview::{self, Overview, Statement};
use super::{fits, lists, runs, studies};
use crate::analysis::Analysis;
use crate::diagnostic::clipped;
use crate::render::layout::{Cell, Palette, Tone};
use crate::solve::Verdict;
use crate::study::Progress;
use crate::system::Var;

/// `summarises` leaves a sweep's rows out.
pub(crate) fn text(analysis: &Analysis, summarises: bool, palette: Palette, progress: Progress) -> String {
    printed(&parts(analysis, summarises, progress), palette)
}

pub(crate) fn parts(analysis: &Analysis, summarises: bool, progress: Progress) -> Vec<Printed> {
    let comparison = Comparison::new(analysis);
    let shown = comparison.as_ref().map_or(analysis, |comparison| comparison.governing);
    let Some(solution) = &shown.solution else { return Vec::new() };
    let mut listing = Listing::new(shown, solution);
    fits::listed(&mut listing);
    match (Selection::new(analysis), &analysis.optimum) {
        (Some(selection), _) => selection.list(&mut listing),
        (None, Some(optimum)) => studies::optimum(&mut listing, optimum),
        (None, None) => {}
    }
    let sweeps = cases::sweeps(analysis, progress);
    for (case, table, summary) in &sweeps {
        if comparison.is_some() {
            listing.heading(&format!("case {}", case.case_name()), Tone::Strong);
        }
        studies::sweep(&mut listing, table, summary, summarises);
    }
    if let Some(comparison) = &comparison {
        comparison.list(&mut listing);
    }
    for overview in overview::overviews(shown, solution) {
        listing.overview(&overview);
    }
    studies::tolerances(&mut listing);
    listing.conclusion(cases::conclusion(analysis, &sweeps));
    listing.parts
}

impl Listing<'_> {
    fn overview(&mut self, overview: &Overview) {
        let system = &self.analysis.system;
        let before = self.parts.len();
        self.enter(overview.design);
        let headed = self.parts.len();
        let is_swept = !system.study.sweeps.is_empty();
        let answers = overview.answers.iter().filter(|var| !is_swept || !self.solution.values[var.index()].is_nan());
        let answers: Vec<_> = answers.map(|&var| self.result(var, Tone::Strong)).collect();
        let results: Vec<_> = overview.results.iter().map(|&var| self.result(var, Tone::Plain)).collect();
        let checks =
            overview.checks.iter().filter(|&&index| !is_swept || self.analysis.verdicts()[index] != Verdict::Skipped);
        let checks: Vec<_> = checks.map(|&index| self.check(index)).collect();
        let checks_title = if self.analysis.worst_case.is_some() { "checks, at their worst" } else { "checks" };
        if answers.is_empty() {
            self.section("results", results);
            self.section(checks_title, checks);
        } else {
            self.section("answers", answers);
            self.section(checks_title, checks);
            self.section("other results", results);
        }
        runs::Run::all_in(self.analysis, overview.design).for_each(|run| runs::listed(self, run));
        self.section("given", overview.givens.iter().map(|given| self.statement(given)).collect());
        self.section("assumed", overview.assumptions.iter().map(|assumed| self.statement(assumed)).collect());
        // A swept simulation has nothing to show outside the table.
        if is_swept && overview.design.is_some() && self.parts.len() == headed {
            self.parts.truncate(before);
        }
    }

    fn result(&self, var: Var, tone: Tone) -> Vec<Cell> {
        let (system, notation) = (&self.analysis.system, self.analysis.notation);
        let value = self.solution.values[var.index()];
        let unit = system[var].unit(value, notation);
        let (number, label) = match value {
            _ if value.is_finite() => (unit.number(value, notation.digits), unit.label()),
            _ if value.is_infinite() => ("unbounded".to_owned(), String::new()),
            _ => {
                (if self.solution.plan.determines(var) { "no value" } else { "undetermined" }.to_owned(), String::new())
            }
        };
        let range = match self.analysis.range(var) {
            Some((low, high)) => {
                format!("{} to {}", unit.number(low, notation.digits), unit.show(high, notation.digits))
            }
            None if self.analysis.worst_case.as_ref().is_some_and(|worst| worst.without_range.contains(&var)) => {
                "no finite range".to_owned()
            }
            None => String::new(),
        };
        vec![
            Cell::new(system.name_in(var, system[var].design)).tone(tone),
            Cell::new(number).right().tone(tone),
            Cell::new(label).close().tone(tone),
            Cell::new(fits::with_error(self.analysis, var, range)),
            Cell::new(overview::meaning(self.analysis, var)).tone(Tone::Faint),
        ]
    }

    fn check(&self, index: usize) -> Vec<Cell> {
        let (check, verdict) = (&self.analysis.system.checks[index], self.analysis.verdicts()[index]);
        let status = overview::status(check, verdict);
        let (status, tone) = match status {
            "pass" => (status, Tone::Good),
            "fail" => ("FAIL", Tone::Bad),
            _ => (status, Tone::Doubtful),
        };
        let part = if check.part.is_empty() { String::new() } else { format!("{}: ", check.part) };
        let (figures, margin) = overview::figures(self.analysis, check, verdict);
        let condition = part + &clipped(&self.analysis.sources().one_line(check.condition));
        vec![Cell::new(status).tone(tone), Cell::new(condition), Cell::new(figures), Cell::new(margin)]
    }

    fn statement(&self, statement: &Statement) -> Vec<Cell> {
        let computed =
            statement.var.filter(|_| statement.is_computed).and_then(|var| Some((var, self.solution.value(var)?)));
        let value = match computed {
            Some((var, value)) => {
                let error = fits::error(self.analysis, var).map_or(String::new(), |error| format!(" {error}"));
                format!("= {}{error}", self.analysis.system.show(var, value, self.analysis.notation))
            }
            None => lists::summary(self.analysis, statement).unwrap_or_default(),
        };
        let name = if statement.name.is_empty() { "(relation)" } else { &statement.name };
        vec![Cell::new(name), Cell::new(clipped(&statement.text)), Cell::new(value)]
    }

    fn conclusion(&mut self, conclusion: Conclusion) {
        let system = &self.analysis.system;
        // Plain arithmetic is no design, and nobody takes it for a checked one.
        if system.designs.is_empty() && system.checks.is_empty() && conclusion.tone != Tone::Bad {
            return;
        }
        let headline = format!("This design {}.", conclusion.standing);
        self.parts.push(Printed::Verdict(headline, conclusion.tone, conclusion.omissions));
    }
}
