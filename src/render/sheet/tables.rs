//! The tables of a design's section, and the one of all the answers.

use super::design::Designs;
use crate::diagnostic::clipped;
use crate::render::layout::Tone;
use crate::render::maths::{Term, WorkedLine, plain};
use crate::render::page::{Fit, Inline, Passage, Rich, code, grid, marked, stacked, text, toned};
use crate::render::results::overview::{self, Overview, Statement};
use crate::render::results::{fits, lists};
use crate::render::working::{WorkedCheck, reads_as};
use crate::system::Var;

const SYMBOL: (&str, Fit) = ("Symbol", Fit::Narrow);
const RANGE: (&str, Fit) = ("Worst-case range", Fit::Number);
const STEP: (&str, Fit) = ("Step", Fit::Number);
/// Characters of a given's text: room for any cam's motion, but not for a list of thousands.
const LONGEST_GIVEN: usize = 2_000;

fn aside(line: WorkedLine) -> Rich {
    let rights =
        line.rights.into_iter().flat_map(|right| [Inline::Text(Tone::Plain, " = ".into()), Inline::Math(right)]);
    let sides =
        [Inline::Text(Tone::Faint, format!("{} ", line.lead)), Inline::Math(line.left)].into_iter().chain(rights);
    stacked([sides.collect(), marked(Tone::Faint, &line.remark)])
}

impl Designs<'_> {
    /// What `find` names, from every design.
    pub(super) fn summary(&self) -> Vec<Passage> {
        let answers = self.overviews.iter().flat_map(|overview| &overview.answers);
        let row = |&var: &Var| {
            let name = code(&self.analysis.system[var].name);
            vec![name, self.meaning(var), self.value(var, Tone::Strong), self.range(var), self.step_number(var)]
        };
        let rows = answers.filter(|&&var| !self.working.is_swept(var)).map(row).collect();
        let heads = [("Name", Fit::Narrow), ("Quantity", Fit::Wide), ("Value", Fit::Number), RANGE, STEP];
        grid(heads, rows).into_iter().flat_map(|table| [Passage::Section(text("Answers")), table]).collect()
    }

    fn meaning(&self, var: Var) -> Rich {
        marked(Tone::Plain, overview::meaning(self.analysis, var))
    }

    /// Nothing for a quantity that goes by its name, which has a column of its own.
    fn symbol(&self, var: Var) -> Rich {
        let name = self.working.name(var, self.analysis.system[var].design);
        let is_only_its_name = matches!(&name, Term::Name(name) if name.is_word && name.subscript.is_empty());
        if is_only_its_name { Rich::new() } else { vec![Inline::Math(name)] }
    }

    fn value(&self, var: Var, tone: Tone) -> Rich {
        match self.solution.values[var.index()] {
            value if !value.is_nan() => stacked([
                toned(tone, self.analysis.system.show(var, value, self.analysis.notation)),
                toned(Tone::Faint, fits::error(self.analysis, var).unwrap_or_default()),
            ]),
            _ => toned(Tone::Bad, if self.solution.plan.determines(var) { "no value" } else { "undetermined" }),
        }
    }

    fn range(&self, var: Var) -> Rich {
        let (notation, worst) = (self.analysis.notation, self.analysis.worst_case.as_ref());
        let unit = self.analysis.system[var].unit(self.solution.values[var.index()], notation);
        match self.analysis.range(var) {
            Some((low, high)) => {
                text(format!("{} to {}", unit.number(low, notation.digits), unit.show(high, notation.digits)))
            }
            None if worst.is_some_and(|worst| worst.without_range.contains(&var)) => text("no finite range"),
            None => Rich::new(),
        }
    }

    fn step_number(&self, var: Var) -> Rich {
        toned(Tone::Faint, self.step_giving(var).cloned().unwrap_or_default())
    }

    pub(super) fn statements(&self, statements: &[Statement], design: Option<usize>, stated: &str) -> Option<Passage> {
        let owner = design.map_or(String::new(), |design| format!("{}.", self.analysis.system.designs[design].name));
        let row = |statement: &Statement| {
            let note = self.prose.givens.get(&format!("{owner}{}", statement.name)).copied().unwrap_or_default();
            let meaning = match statement.var {
                Some(var) => self.meaning(var),
                None if statement.name.is_empty() => text("A further relation"),
                None => {
                    let variant = design.map(|design| &self.analysis.system.designs[design].variant);
                    let doc = variant.and_then(|variant| self.prose.option_doc(variant, &statement.name));
                    marked(Tone::Plain, doc.unwrap_or_default())
                }
            };
            let value = self.working.stated_value(statement).map(|value| plain(&value));
            let (value, typed) = match value {
                Some(value) if reads_as(&statement.text, &value) => (value, ""),
                None if statement.var.is_none() && !statement.name.is_empty() => (statement.text.clone(), ""),
                value => (value.unwrap_or_default(), statement.text.as_str()),
            };
            let typed = typed
                .char_indices()
                .nth(LONGEST_GIVEN)
                .map_or(typed.to_owned(), |(end, _)| format!("{}...", &typed[..end]));
            let tone = if meaning.is_empty() { Tone::Plain } else { Tone::Faint };
            vec![
                statement.var.map(|var| self.symbol(var)).unwrap_or_default(),
                code(&statement.name),
                stacked([meaning, marked(tone, note)]),
                stacked([
                    code(typed),
                    toned(Tone::Faint, lists::summary(self.analysis, statement).unwrap_or_default()),
                ]),
                stacked([
                    text(value),
                    toned(
                        Tone::Faint,
                        statement.var.and_then(|var| fits::error(self.analysis, var)).unwrap_or_default(),
                    ),
                ]),
                statement.var.map(|var| self.step_number(var)).unwrap_or_default(),
            ]
        };
        let heads =
            [SYMBOL, ("Name", Fit::Narrow), ("Quantity", Fit::Wide), (stated, Fit::Wide), ("Value", Fit::Number), STEP];
        grid(heads, statements.iter().map(row).collect())
    }

    pub(super) fn results(&self, overview: &Overview) -> Option<Passage> {
        let answers =
            overview.answers.iter().filter(|&&var| !self.working.is_swept(var)).map(|&var| (var, Tone::Strong));
        let row = |(var, tone): (Var, Tone)| {
            let name = code(self.analysis.system.name_in(var, overview.design));
            vec![
                self.symbol(var),
                name,
                self.meaning(var),
                self.value(var, tone),
                self.range(var),
                self.step_number(var),
            ]
        };
        let rows = answers.chain(overview.results.iter().map(|&var| (var, Tone::Plain))).map(row).collect();
        grid([SYMBOL, ("Name", Fit::Narrow), ("Quantity", Fit::Wide), ("Value", Fit::Number), RANGE, STEP], rows)
    }

    pub(super) fn checks(&self, overview: &Overview) -> Option<Passage> {
        let row = |&index: &usize| {
            let (check, verdict) = (&self.analysis.system.checks[index], self.analysis.verdicts()[index]);
            let WorkedCheck { condition, with_values, asides } = self.working.check(check);
            // The columns beside it say all there is to say of one quantity against another.
            let is_compound = check.claim.as_chain().is_none()
                || check.claim.terms().any(|term| term.as_var().is_none() && term.as_number().is_none());
            let lead = if self.analysis.worst_case.is_some() { " which is nominally " } else { " that is " };
            let with_values =
                with_values.into_iter().flat_map(|term| [Inline::Text(Tone::Faint, lead.into()), Inline::Math(term)]);
            let part = if check.part.is_empty() { String::new() } else { format!("{}: ", check.part) };
            let requirement = stacked([
                code(part + &clipped(&self.analysis.sources().one_line(check.condition))),
                marked(Tone::Faint, self.prose.checks.get(&check.condition).copied().unwrap_or_default()),
                std::iter::once(Inline::Math(condition)).chain(with_values).filter(|_| is_compound).collect(),
                stacked(asides.into_iter().map(aside)),
            ]);
            let (figures, margin) = overview::figures(self.analysis, check, verdict);
            let (value, limit) = figures.split_once(" against ").unwrap_or_default();
            let outcome = match overview::status(check, verdict) {
                "pass" => toned(Tone::Good, "pass"),
                "fail" => toned(Tone::Bad, "FAIL"),
                "warn" => toned(Tone::Doubtful, "warning"),
                _ if check.vars().iter().any(|&var| self.working.is_swept(var)) => toned(Tone::Faint, "see the sweep"),
                _ => toned(Tone::Doubtful, "not checked"),
            };
            vec![requirement, text(value), text(limit), text(margin.trim_start_matches("margin ")), outcome]
        };
        let figures = ["Value", "Limit", "Margin"].map(|head| (head, Fit::Number));
        let heads = [("Requirement", Fit::Wide)].into_iter().chain(figures).chain([("Result", Fit::Narrow)]);
        grid(heads, overview.checks.iter().map(row).collect())
    }
}
