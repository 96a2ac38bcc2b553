//! A step that has no solution.

use super::slips::slips;
use super::{Diagnoser, said};
use crate::diagnostic::{Diagnostic, grouped};
use crate::limits;
use crate::lower::facts::{ROUGH, UNNOTICED};
use crate::plan::{Method, Step};
use crate::program::Undefined;
use crate::roots::Family;
use crate::solve::findings::is_unusual;
use crate::solve::searches::imbalance;
use crate::solve::{Cause, Failure, Solution};
use crate::system::{Basis, Expr, Operand, Var};
use crate::units::significant;

impl Diagnoser<'_> {
    pub(super) fn failure(
        &self,
        blank: Diagnostic,
        solution: &Solution,
        failure: &Failure,
        warning: Option<usize>,
        thorough: bool,
    ) -> Diagnostic {
        let step = &solution.plan.steps[failure.step];
        let (var, first) = (self.headline(&step.unknowns), step.equations[0]);
        let design = self.system[var].design;
        let (name, within) = (self.name(self.visible(solution, var), design), self.within(design));
        let is_stated = step.unknowns.len() == 1 && self.system.equations[first].subject() == Some(var);
        let behind = solution.plan.inputs_behind(self.system, step.unknowns.iter().copied());
        let givens = if behind.is_empty() { "the relations".to_owned() } else { self.inputs(&behind, design) };
        // A step that rests on a search in doubt may have a solution at a root that was not found.
        let is_in_doubt = |step: usize| solution.search_at(step).is_some_and(|search| !search.is_complete());
        let is_unproved = solution.plan.leading_to(step.inputs.iter().copied()).into_iter().any(is_in_doubt)
            || (matches!(step.method, Method::Torn(_)) && is_in_doubt(failure.step));
        let (message, help) = match failure.cause {
            Cause::OutOfRange(_, value) if is_stated => {
                let message = format!("{name} must be {}, but it is {}", self.bound(var, value), self.show(var, value));
                return self.with_likely_value(said(blank, message).at(self.place(first)), first, var, value);
            }
            Cause::OutOfRange(var, 0.0) if self.holds_just_above_zero(first, var, &solution.values) => {
                return self.imprecise(blank, solution, var);
            }
            Cause::NotWhole(value) => {
                let message =
                    format!("{name} is a count, so it must be given whole, but it is {}", significant(value, 6));
                return said(blank, message)
                    .at(self.place(first))
                    .help("round it, or leave it out to see what the other givens need");
            }
            Cause::TooLarge => {
                let message = format!(
                    "more than {} unknowns would have to be searched for together",
                    grouped(limits::SEARCHED_UNKNOWNS)
                );
                return said(blank, message)
                    .at(self.place(first))
                    .help("give more of them, or rearrange the relations so that each follows from the last");
            }
            Cause::Family(Family::Plateau(var, low, high)) => {
                let typical = self.system[var].typical();
                let stretch = match (low.abs() < 1e-20 * typical || low < -1e20 * typical, high > 1e20 * typical) {
                    (true, false) => format!("up to {}", self.show(var, high)),
                    (false, true) => format!("from {} up", self.show(var, low)),
                    _ => format!("from {} to {}", self.show(var, low), self.show(var, high)),
                };
                let message =
                    format!("{} is not determined{within}: any value {stretch} fits {givens}", self.name(var, design));
                (message, "give it directly, in place of the rounded or limited value".to_owned())
            }
            Cause::Family(Family::Free(var)) => (
                format!(
                    "{} is not determined{within}: a factor is zero, so any value of it fits",
                    self.name(var, design)
                ),
                "give it directly".to_owned(),
            ),
            Cause::Family(Family::Dependent { .. }) => (
                format!("{name} is not determined{within}: its relations repeat each other"),
                "give it directly".to_owned(),
            ),
            Cause::OutOfRange(_, value) => {
                let need = format!("it would be {}, and it must be {}", self.show(var, value), self.bound(var, value));
                let fits = if is_unproved { "was found that fits" } else { "fits" };
                (format!("no {name} {fits} {givens}{within}: {need}"), "check these givens and their units".to_owned())
            }
            Cause::NoRoot if is_unproved => {
                let typed = self.system.name_in(self.visible(solution, var), design);
                let help = format!(
                    "the search could not rule one out; check these givens, or sweep `{typed}` to see what it can reach"
                );
                (format!("no {name} was found that fits {givens}{within}"), help)
            }
            Cause::NoRoot => {
                (format!("no {name} fits {givens}{within}"), "check these givens and their units".to_owned())
            }
            Cause::Undefined | Cause::BeyondTable | Cause::Halted(_) => {
                let cause = self.why_undefined(step, &solution.values);
                if let Some(Undefined::Native(fault, Some(segment))) = cause {
                    return said(blank, fault.message.to_owned()).at(segment).help(fault.help);
                }
                if let Some(Undefined::Halted(halt, cause)) = &cause {
                    return self.halted(halt, cause.as_deref());
                }
                let call = self.failed_call(cause.as_ref());
                let (why, help) = self.undefined(cause);
                let why = why + &self.uneven_lists(first).unwrap_or_default();
                let values = self.values(&step.inputs, &solution.values, design);
                if let Some(call) = call {
                    return said(blank, format!("{name} has no value{within}: {why}")).label(call, values).help(help);
                }
                let values = if values.is_empty() { values } else { format!(", where {values}") };
                (format!("{name} has no value{within}: {why} in `{}`{values}", self.relation(first)), help)
            }
        };
        let mut diagnostic = self.underline(said(blank, message), &behind).help(help);
        if diagnostic.labels.is_empty() {
            diagnostic = diagnostic.at(self.place(first));
        }
        if let Some(check) = warning.map(|index| &self.system.checks[index]) {
            let cause = check.message.map_or_else(
                || format!("`{}` does not hold", self.text(check.condition)),
                |message| self.text(message),
            );
            let help = check.help.map_or("mend that first".to_owned(), |help| self.text(help));
            let fits = if is_unproved { "was found that fits" } else { "fits" };
            return said(diagnostic, format!("no {name} {fits} these givens{within}, because {cause}")).help(help);
        }
        let is_worth_probing = thorough && !matches!(failure.cause, Cause::Family(_) | Cause::BeyondTable);
        match is_worth_probing.then(|| self.within_reach(solution, failure.step, &behind, design)).flatten() {
            Some(reach) => diagnostic.help(reach),
            None => diagnostic,
        }
    }

    /// The unknown to name for a step: one that was asked for, or else the most natural.
    pub(super) fn headline(&self, unknowns: &[Var]) -> Var {
        let asked = self.system.finds.iter().map(|find| find.var).find(|var| unknowns.contains(var));
        let natural = || {
            unknowns.iter().copied().min_by_key(|&var| {
                (
                    self.system[var].measure.kind != Some(crate::units::Kind::Length),
                    crate::plan::naturalness(self.system, var, false),
                )
            })
        };
        asked.or_else(natural).unwrap_or(unknowns[0])
    }

    /// For a model's `let` that was searched for, the quantity that is then got out of it.
    pub(super) fn visible(&self, solution: &Solution, var: Var) -> Var {
        let unpacks = |step: &&Step| self.system.equations[step.equations[0]].left.as_var() == Some(var);
        let mut later = solution.plan.steps.iter().filter(|step| step.inputs.contains(&var));
        later.find(unpacks).filter(|_| !self.system[var].is_shown()).map_or(var, |step| step.unknowns[0])
    }

    fn relation(&self, index: usize) -> String {
        let equation = &self.system.equations[index];
        if let Some(derivation) = self.system.derivation(index) {
            return derivation.sources.iter().map(|&source| self.relation(source)).collect::<Vec<_>>().join("; ");
        }
        match equation.subject().filter(|_| matches!(equation.basis, crate::system::Basis::Default { .. })) {
            Some(var) => format!("{} = {}", self.system.name_in(var, equation.design), self.text(equation.span)),
            None => self.text(equation.span),
        }
    }

    /// For a given beyond its bounds: the same number in the unit that was probably meant, and what the quantity is.
    fn with_likely_value(&self, error: Diagnostic, given: usize, var: Var, value: f64) -> Diagnostic {
        let (quantity, meaning) = (&self.system[var], self.meaning(var));
        let typed = if let Basis::Given(typed) = self.system.equations[given].basis { Some(typed) } else { None };
        let readings = typed.into_iter().flat_map(|typed| slips(self.sources.text(typed), value));
        let likely = readings.filter(|slip| quantity.bounds.holds(slip.value) && !is_unusual(quantity, slip.value));
        match typed.zip(likely.min_by_key(|slip| slip.rank)) {
            Some((typed, slip)) => {
                let help = format!("did you mean `{}`? {}", slip.text, meaning.unwrap_or_default());
                error.help(help.trim_end()).fix(typed, slip.text)
            }
            None => error.help(meaning.unwrap_or_else(|| "check its sign and its unit".to_owned())),
        }
    }

    /// Whether a result of zero may be only the rounding of far larger terms.
    fn holds_just_above_zero(&self, index: usize, var: Var, values: &[f64]) -> bool {
        let (equation, mut values) = (&self.system.equations[index], values.to_vec());
        let mut share_at = |size: f64| {
            values[var.index()] = size * self.system[var].typical();
            imbalance(equation, &values)
        };
        share_at(ROUGH) <= UNNOTICED && share_at(1e15) > ROUGH
    }

    /// " (3 items and 2)", if a function in the equation is given two lists that should be of one length.
    fn uneven_lists(&self, index: usize) -> Option<String> {
        let (equation, mut found) = (&self.system.equations[index], None);
        for side in [&equation.left, &equation.right] {
            side.walk(&mut |expr| {
                if let Expr::Native(call) = expr
                    && let [.., (Operand::List(xs), _), (Operand::List(ys), _)] = &call.operands[..]
                    && xs.len() != ys.len()
                {
                    found = Some(format!(" ({} items and {})", grouped(xs.len()), grouped(ys.len())));
                }
            });
        }
        found
    }

    fn meaning(&self, var: Var) -> Option<String> {
        let quantity = &self.system[var];
        let doc = quantity.declaration.as_ref()?.doc.lines().next()?;
        Some(format!("{} means: {doc}", self.name(var, quantity.design)))
    }

    /// The bound that a value breaks.
    pub(super) fn bound(&self, var: Var, value: f64) -> String {
        match self.system[var].bounds {
            bounds if value > bounds.high => format!("at most {}", self.show(var, bounds.high)),
            bounds if bounds.excludes_low && self.system[var].is(crate::units::Kind::Temperature) => {
                "above absolute zero".to_owned()
            }
            bounds if bounds.excludes_low => "above zero".to_owned(),
            bounds => format!("at least {}", self.show(var, bounds.low)),
        }
    }

    fn why_undefined(&self, step: &Step, values: &[f64]) -> Option<Undefined> {
        match &step.method {
            Method::Direct(formula) => formula.branches.iter().find_map(|branch| branch.why_undefined(values)),
            _ => self.system.equations[step.equations[0]].right.why_undefined(values),
        }
    }
}
