//! Checks and expectations that do not hold.

use super::comparisons::telling_apart;
use super::{Diagnoser, said};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, code};
use crate::program::Undefined;
use crate::solve::{Finding, Solution, Verdict};
use crate::system::{Allowance, Author, Expectation, Measure};
use crate::units::{Kind, significant};

impl Diagnoser<'_> {
    pub(crate) fn failed_check(&self, solution: &Solution, index: usize, verdict: Verdict) -> Diagnostic {
        let check = &self.system.checks[index];
        let (severity, code) = solution.classify(Finding::Check(index), self.system, self.sources);
        let (design, condition) = (check.design, self.text(check.condition));
        let within =
            if check.part.is_empty() { self.within(design) } else { format!(" in `{}`", self.system.owner(check)) };
        let is_at_limit = matches!(verdict, Verdict::Judged { room: 0.0, .. }) && !check.vars().is_empty();
        let limit = if is_at_limit { "the design is exactly at the limit where " } else { "" };
        let message = match check.message.map(|message| self.sources.text(message)) {
            Some(message) if within.is_empty() => format!("{limit}{message}"),
            Some(message) => format!("{}, {limit}{message}", within.trim_start()),
            None if is_at_limit => format!("`{condition}` is exactly at its limit{within}, which it does not allow"),
            None => format!("the requirement `{condition}` does not hold{within}"),
        };
        let facts = match check.author {
            Author::Model if check.instant.is_none() => self.values(&check.vars(), &solution.values, design),
            _ => self.comparisons(check, verdict, &solution.values),
        };
        let instant = check.instant.as_ref().map(|instant| instant.value(&solution.values));
        let facts = facts
            + &instant
                .map_or(String::new(), |time| format!(", at {}", Measure::from(Kind::Time).show(time, self.notation)));
        let facts = facts + &self.place_of_extreme(solution, verdict.chain(check)).unwrap_or_default();
        let mut diagnostic = Diagnostic::new(severity, code.to_owned(), message);
        diagnostic = match (check.author, design) {
            (Author::User, _) | (_, None) => diagnostic.label(check.condition, facts),
            (Author::Limit(switch), _) => diagnostic.label(switch, format!("this needs `{condition}`: {facts}")),
            (Author::Model, Some(design)) if facts.is_empty() => diagnostic.at(self.system.designs[design].head),
            (Author::Model, Some(design)) => {
                diagnostic.label(self.system.designs[design].head, format!("wants `{condition}`, but {facts}"))
            }
        };
        let behind = || solution.plan.inputs_behind(self.system, check.vars());
        match check.help {
            Some(help) => diagnostic.help(self.sources.text(help)),
            None if check.vars().is_empty() => diagnostic,
            None if is_at_limit && check.author == Author::User => {
                diagnostic.help("write `<=` or `>=` if the limit itself is acceptable")
            }
            None => diagnostic.help(format!("it rests on {}", self.inputs(&behind(), design))),
        }
    }

    pub(super) fn at_limit(&self, blank: Diagnostic, index: usize) -> Diagnostic {
        let check = &self.system.checks[index];
        let beyond = check.message.map(|message| format!(", beyond which {}", self.sources.text(message)));
        let (condition, within) = (self.text(check.condition), self.within(check.design));
        said(blank, format!("this{within} is the limit of `{condition}`{}", beyond.unwrap_or_default()))
            .at(self.place_of(check.vars()[0]))
            .help("a working design needs some margin from it")
    }

    pub(super) fn undefined_check(&self, blank: Diagnostic, solution: &Solution, index: usize) -> Diagnostic {
        let check = &self.system.checks[index];
        let cause = check.claim.terms().find_map(|term| term.why_undefined(&solution.values));
        if let Some(Undefined::Native(fault, Some(segment))) = cause {
            return said(blank, fault.message.to_owned()).at(segment).help(fault.help);
        }
        if let Some(Undefined::Halted(halt, cause)) = &cause {
            return self.halted(halt, cause.as_deref());
        }
        let call = self.failed_call(cause.as_ref());
        let (why, help) = self.undefined(cause);
        let place = check
            .design
            .filter(|_| check.author != Author::User)
            .map_or(check.condition, |design| self.system.designs[design].head);
        let values = self.values(&check.vars(), &solution.values, check.design);
        let message = format!("`{}` cannot be judged: {why}", self.text(check.condition));
        said(blank, message).label(call.unwrap_or(place), values).help(help)
    }

    /// Reports each `expect` that is not met, at this severity.
    pub(crate) fn expectations(&self, solution: &Solution, severity: Severity, diagnostics: &mut Diagnostics) {
        for expectation in &self.system.expectations {
            if let Some((message, label)) = self.unmet(expectation, solution) {
                let help = "if the design was changed on purpose, update the expected value";
                diagnostics.push(
                    Diagnostic::new(severity, code::EXPECTATION, message).label(expectation.span, label).help(help),
                );
            }
        }
    }

    fn unmet(&self, expectation: &Expectation, solution: &Solution) -> Option<(String, String)> {
        let (var, name) = (expectation.var, &self.system[expectation.var].name);
        let (found, wanted) = (solution.values[var.index()], expectation.value.value(&solution.values));
        if found.is_nan() || !wanted.is_finite() {
            let is_reported = !solution.plan.determines(var) || !solution.is_complete();
            return (!is_reported).then(|| {
                (format!("`{name}` cannot be compared with its expected value"), "no single value here".to_owned())
            });
        }
        let unit = expectation.unit.clone().unwrap_or_else(|| self.system[var].unit(wanted, self.notation));
        // A percentage of a temperature is of the reading as typed, not of the kelvin.
        let size = (wanted - unit.zero).abs();
        let (allowed, limit) = match expectation.within {
            Allowance::Relative(share) => (share * size, format!("{}%", significant(100.0 * share, 2))),
            Allowance::Absolute(allowed) => {
                (allowed, format!("{} {}", significant(allowed / unit.factor, 2), unit.label()))
            }
        };
        if (found - wanted).abs() <= allowed + 1e-9 * wanted.abs() {
            return None;
        }
        let (found_text, wanted_text) = telling_apart(self.notation, |notation| {
            (unit.show(found, notation.digits), unit.show(wanted, notation.digits))
        });
        let off = Some(100.0 * (found - wanted).abs() / size).filter(|off| off.is_finite());
        let label = off.map_or(String::new(), |off| format!("off by {}%; ", significant(off, 2)))
            + "allowed "
            + limit.trim_end();
        Some((format!("`{name}` is {found_text}, but {wanted_text} is expected"), label))
    }
}
