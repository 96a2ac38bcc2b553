//! Puts a run's findings into words.

mod checks;
mod comparisons;
mod conflict;
mod doubts;
mod failure;
mod halts;
mod missing;
mod reach;
mod repair;
mod several;
mod slips;
mod undefined;
mod unusual;

use rustc_hash::FxHashSet;

use super::{Finding, Settings, Solution, setting};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, clipped, joined, quoted};
use crate::plan::Method;
use crate::source::{Sources, Span};
use crate::system::{Basis, System, Var};
use crate::units::{Kind, Notation};

/// Explanations that solve again are given for only so many findings of a run.
const THOROUGH: usize = 10;
/// Each of them solves no more equations than this in all.
const RESOLVED_EQUATIONS: usize = 200_000;

#[derive(Clone, Copy)]
pub(crate) struct Diagnoser<'a> {
    pub system: &'a System,
    pub sources: &'a Sources,
    pub notation: Notation,
    pub settings: &'a Settings,
}

impl Diagnoser<'_> {
    pub(crate) fn findings(&self, solution: &Solution, diagnostics: &mut Diagnostics) {
        let (mut advised, mut errors) = (FxHashSet::default(), 0);
        for &finding in &solution.findings {
            let (severity, code) = solution.classify(finding, self.system, self.sources);
            let is_new = match finding {
                Finding::Check(index) if severity != Severity::Error => {
                    advised.insert((self.system.checks[index].design, code))
                }
                _ => true,
            };
            errors += usize::from(severity == Severity::Error);
            if is_new && !diagnostics.is_full(severity) {
                diagnostics.push(self.finding(solution, finding, errors <= THOROUGH));
            }
        }
    }

    pub(crate) fn finding(&self, solution: &Solution, finding: Finding, thorough: bool) -> Diagnostic {
        let (severity, code) = solution.classify(finding, self.system, self.sources);
        let blank = Diagnostic::new(severity, code.to_owned(), "");
        match finding {
            Finding::Check(index) => self.failed_check(solution, index, solution.verdicts[index]),
            Finding::UndefinedCheck(index) => self.undefined_check(blank, solution, index),
            Finding::Failure(index, warning) => {
                self.failure(blank, solution, &solution.failures[index], warning, thorough)
            }
            Finding::Conflict(index) => self.conflict(blank, solution, index, thorough),
            Finding::Redundant(index) => self.redundant(blank, solution, index),
            Finding::Dependent(index) => self.dependent(blank, solution, &solution.dependences[index]),
            Finding::Unproved(index) => self.unproved(blank, solution, &solution.searches[index]),
            Finding::Touching(index) => self.touching(blank, solution, &solution.searches[index]),
            Finding::Imprecise(var) => self.imprecise(blank, solution, var),
            Finding::Several(index) => self.several(blank, &solution.forks[index]),
            Finding::Free(var) => self.free(blank, var),
            Finding::Impossible(var) => self.impossible(blank, solution, var),
            Finding::AtLimit(index) => self.at_limit(blank, index),
            Finding::Unusual => self.unusual(blank, solution, thorough),
            Finding::Unbounded(first) => {
                let design = self.system[first].design;
                let vars: Vec<Var> = self.vars_beside(first).filter(|&var| solution.is_unbounded(var)).collect();
                let verb = if vars.len() == 1 { "is" } else { "are" };
                said(blank, format!("{} {verb} unbounded{}", self.names(&vars, design), self.within(design)))
                    .at(self.place_of(first))
                    .help("a jump in velocity or acceleration has no finite peak; a smoother law such as `cycloidal` has one")
            }
        }
    }

    /// How many of `wanted` further runs one explanation may make.
    fn affordable_runs(&self, wanted: usize) -> usize {
        wanted.min(RESOLVED_EQUATIONS / self.system.equations.len().max(1))
    }

    /// The quantity of a given whose value can be changed by a setting, with the plan left as it is.
    fn movable(&self, solution: &Solution, input: usize) -> Option<Var> {
        let (equation, plan) = (&self.system.equations[input], &solution.plan);
        let var = equation.subject().filter(|_| matches!(equation.basis, Basis::Given(_)))?;
        let is_set = matches!(plan.steps[plan.step_of(var)?].method, Method::Set);
        (is_set && !self.system[var].is(Kind::Count) && !plan.is_premise(var)).then_some(var)
    }

    /// The quantities of the same design, or the lets.
    fn vars_beside(&self, var: Var) -> impl Iterator<Item = Var> {
        let design = self.system[var].design;
        let range =
            design.map_or(0..self.system.quantities.len() as u32, |design| self.system.designs[design].vars.clone());
        range.map(Var).filter(move |&other| self.system[other].design == design && self.system[other].is_shown())
    }

    fn name(&self, var: Var, design: Option<usize>) -> String {
        format!("`{}`", clipped(self.system.name_in(var, design)))
    }

    fn names(&self, vars: &[Var], design: Option<usize>) -> String {
        quoted(vars.iter().map(|&var| self.system.name_in(var, design)))
    }

    fn show(&self, var: Var, value: f64) -> String {
        self.system.show(var, value, self.notation)
    }

    fn text(&self, span: Span) -> String {
        clipped(&self.sources.one_line(span))
    }

    /// " in `brake`", where there is more than one design to tell apart.
    fn within(&self, design: Option<usize>) -> String {
        design
            .filter(|_| self.system.designs.len() > 1)
            .map_or(String::new(), |design| format!(" in `{}`", self.system.designs[design].name))
    }

    fn place_of(&self, var: Var) -> Span {
        let quantity = &self.system[var];
        quantity.design.map_or(quantity.span, |design| self.system.designs[design].head)
    }

    /// Where to point for an equation: at the user's own text, or else at its design.
    fn place(&self, index: usize) -> Span {
        let equation = &self.system.equations[index];
        let head = equation.design.map(|design| self.system.designs[design].head);
        head.filter(|_| self.sources.is_built_in(equation.span.file)).unwrap_or(equation.span)
    }

    /// How an input is referred to: a given by its name, a relation by its text.
    fn input(&self, index: usize, design: Option<usize>) -> String {
        let equation = &self.system.equations[index];
        match (equation.subject(), equation.basis) {
            (Some(var), Basis::Default { .. }) => format!("the default {}", self.name(var, design)),
            (Some(var), _) => self.name(var, design),
            _ => format!("`{}`", self.text(equation.span)),
        }
    }

    fn inputs(&self, indices: &[usize], design: Option<usize>) -> String {
        let mut seen = FxHashSet::default();
        joined(indices.iter().map(|&index| self.input(index, design)).filter(|name| seen.insert(name.clone())))
    }

    /// Underlines those of the inputs that the user wrote.
    fn underline(&self, mut diagnostic: Diagnostic, inputs: &[usize]) -> Diagnostic {
        let written = inputs
            .iter()
            .map(|&index| &self.system.equations[index])
            .filter(|equation| !matches!(equation.basis, Basis::Default { .. }));
        for span in written.map(|equation| equation.span).filter(|span| !self.sources.is_built_in(span.file)).take(12) {
            if !diagnostic.labels.iter().any(|label| label.span == span) {
                diagnostic = diagnostic.at(span);
            }
        }
        diagnostic
    }

    /// "`a` is 2 mm and `b` is 3 mm"
    fn values(&self, vars: &[Var], values: &[f64], design: Option<usize>) -> String {
        let known = vars.iter().filter(|var| !values[var.index()].is_nan() && self.system[**var].is_shown());
        joined(known.map(|&var| format!("{} is {}", self.name(var, design), self.show(var, values[var.index()]))))
    }

    /// What a given states.
    fn stated(&self, index: usize, values: &[f64]) -> f64 {
        setting(self.settings, index).unwrap_or_else(|| self.system.equations[index].right.value(values))
    }
}

fn said(mut diagnostic: Diagnostic, message: String) -> Diagnostic {
    diagnostic.message = message;
    diagnostic
}
