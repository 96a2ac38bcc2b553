//! Each design's part of the sheet: givens, assumptions, working, results and checks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Block, Fit, Inline, Rich, code, headed, marked, stacked, table, text, toned};
use super::prose::{self, Prose};
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, joined};
use crate::render::layout::Tone;
use crate::render::overview::{self, Overview, Statement};
use crate::render::pictures;
use crate::render::working::{Shortfall, Step, Term, Working, plain, reads_as};
use crate::solve::Solution;
use crate::system::{Expr, Var};

const SYMBOL: (&str, Fit) = ("Symbol", Fit::Narrow);
const RANGE: (&str, Fit) = ("Worst-case range", Fit::Number);
const STEP: (&str, Fit) = ("Step", Fit::Number);
/// Characters of a given's text: room for any cam's motion, but not for a list of thousands.
const LONGEST_GIVEN: usize = 2_000;
/// A given that repeats another is traced back through so many.
const REPEATS: usize = 64;

pub(super) struct Designs<'a> {
    analysis: &'a Analysis,
    solution: &'a Solution,
    working: &'a Working<'a>,
    prose: &'a Prose<'a>,
    overviews: &'a [Overview],
    /// By section, each with its number.
    steps: Vec<Vec<(String, Step)>>,
    step_of: FxHashMap<Var, String>,
    section_of: FxHashMap<Option<usize>, usize>,
}

impl<'a> Designs<'a> {
    pub(super) fn new(
        analysis: &'a Analysis,
        solution: &'a Solution,
        working: &'a Working<'a>,
        prose: &'a Prose<'a>,
        overviews: &'a [Overview],
    ) -> Self {
        let section_of: FxHashMap<_, _> =
            overviews.iter().enumerate().map(|(at, overview)| (overview.design, at)).collect();
        let mut steps: Vec<Vec<_>> = overviews.iter().map(|_| Vec::new()).collect();
        let mut step_of = FxHashMap::default();
        for step in working.steps(None) {
            let Some(&section) = section_of.get(&step.design) else { continue };
            let number = format!("{}.{}", section + 1, steps[section].len() + 1);
            step_of.extend(step.results.iter().map(|&var| (var, number.clone())));
            steps[section].push((number, step));
        }
        Self { analysis, solution, working, prose, overviews, steps, step_of, section_of }
    }

    /// What `find` names, from every design.
    pub(super) fn summary(&self) -> Vec<Block> {
        let answers = self.overviews.iter().flat_map(|overview| &overview.answers);
        let row = |&var: &Var| {
            let name = code(&self.analysis.system[var].name);
            vec![name, self.meaning(var), self.value(var, Tone::Strong), self.range(var), self.step_number(var)]
        };
        let rows = answers.filter(|&&var| !self.working.is_swept(var)).map(row).collect();
        let heads = [("Name", Fit::Narrow), ("Quantity", Fit::Wide), ("Value", Fit::Number), RANGE, STEP];
        table(heads, rows).into_iter().flat_map(|table| [Block::Section(text("Answers")), table]).collect()
    }

    pub(super) fn sections(mut self) -> Vec<Block> {
        let mut described = FxHashSet::default();
        let sections = self.overviews.iter().zip(std::mem::take(&mut self.steps)).enumerate();
        sections.flat_map(|(at, (overview, steps))| self.section(at + 1, overview, steps, &mut described)).collect()
    }

    fn section(
        &self,
        number: usize,
        overview: &Overview,
        steps: Vec<(String, Step)>,
        described: &mut FxHashSet<&'a str>,
    ) -> Vec<Block> {
        let (mut blocks, mut caveats) = (Vec::new(), Vec::new());
        if let Some(index) = overview.design {
            let design = &self.analysis.system.designs[index];
            let model = design.variant.model.as_str();
            let mut title = text(format!("{number}. {}", design.name));
            title.extend(
                (design.name != model).then(|| Inline::Text(Tone::Faint, format!(" ({})", model.replace('_', " ")))),
            );
            blocks.push(Block::Section(title));
            let mut about = prose::model_doc(self.analysis, model).split("\n\n");
            let own = self
                .prose
                .designs
                .get(design.name.as_str())
                .into_iter()
                .flatten()
                .flat_map(|doc| prose::paragraphs(doc));
            blocks.extend(own);
            let purpose = about.next().filter(|_| blocks.len() == 1);
            blocks.extend(purpose.into_iter().flat_map(prose::paragraphs));
            let limits =
                about.filter(|paragraph| ["Assumes:", "Leaves out:"].iter().any(|lead| paragraph.starts_with(lead)));
            let limits: Vec<Rich> = limits.map(|paragraph| marked(Tone::Plain, paragraph)).collect();
            if !limits.is_empty() {
                let again =
                    || vec![marked(Tone::Plain, &format!("The `{model}` model's own assumptions are given above."))];
                caveats.push(Block::List(if described.insert(model) { limits } else { again() }));
            }
            blocks.extend(
                Some(pictures::of_design(self.analysis, index)).filter(|all| !all.is_empty()).map(Block::Pictures),
            );
        } else {
            blocks.push(Block::Section(text(format!("{number}. Shared values"))));
        }
        blocks.extend(headed("Given", self.statements(&overview.givens, overview.design, "Stated as")));
        let assumed = self.statements(&overview.assumptions, overview.design, "Taken as");
        blocks.extend(headed("Assumed", assumed.into_iter().chain(caveats)));
        blocks.extend(headed("Working", steps.into_iter().map(|(number, step)| self.step(number, step))));
        blocks.extend(headed("Results", self.results(overview)));
        let checks =
            if self.analysis.worst_case.is_some() { "Checks, at their worst over the tolerances" } else { "Checks" };
        blocks.extend(headed(checks, self.checks(overview)));
        blocks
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
            value if !value.is_nan() => toned(tone, self.analysis.system.show(var, value, self.analysis.notation)),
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

    fn step_giving(&self, var: Var) -> Option<&String> {
        std::iter::successors(Some(var), |&var| self.working.original(var))
            .take(REPEATS)
            .find_map(|var| self.step_of.get(&var))
    }

    fn statements(&self, statements: &[Statement], design: Option<usize>, stated: &str) -> Option<Block> {
        let owner = design.map_or(String::new(), |design| format!("{}.", self.analysis.system.designs[design].name));
        let row = |statement: &Statement| {
            let note = self.prose.givens.get(&format!("{owner}{}", statement.name)).copied().unwrap_or_default();
            let meaning = match statement.var {
                Some(var) => self.meaning(var),
                None if statement.name.is_empty() => text("A further relation"),
                None => {
                    let model = design.map_or("", |design| &self.analysis.system.designs[design].variant.model);
                    marked(Tone::Plain, prose::option_doc(self.analysis, model, &statement.name).unwrap_or_default())
                }
            };
            let value = self.working.stated_value(statement).map(|value| plain(&value));
            let (value, typed) = match value {
                Some(value) if reads_as(&statement.text, &value) => (value, ""),
                None if statement.var.is_none() && !statement.name.is_empty() => (statement.text.clone(), ""),
                value => (value.unwrap_or_default(), statement.text.as_str()),
            };
            let tone = if meaning.is_empty() { Tone::Plain } else { Tone::Faint };
            vec![
                statement.var.map(|var| self.symbol(var)).unwrap_or_default(),
                code(&statement.name),
                stacked([meaning, marked(tone, note)]),
                code(
                    typed
                        .char_indices()
                        .nth(LONGEST_GIVEN)
                        .map_or(typed.to_owned(), |(end, _)| format!("{}...", &typed[..end])),
                ),
                text(value),
                statement.var.map(|var| self.step_number(var)).unwrap_or_default(),
            ]
        };
        let heads =
            [SYMBOL, ("Name", Fit::Narrow), ("Quantity", Fit::Wide), (stated, Fit::Wide), ("Value", Fit::Number), STEP];
        table(heads, statements.iter().map(row).collect())
    }

    fn step(&self, number: String, step: Step) -> Block {
        let system = &self.analysis.system;
        let source = |&var: &Var| match self.step_giving(var) {
            Some(step) => Some(format!("`{}` is from step {step}", system[var].name)),
            None => Some(format!(
                "`{}` is from section {}",
                system[var].name,
                self.section_of.get(&system[var].design)? + 1
            )),
        };
        let borrowed =
            step.inputs.iter().filter(|&&var| system[var].design.is_some_and(|own| Some(own) != step.design));
        let sources = Some(joined(borrowed.filter_map(source))).filter(|sources| !sources.is_empty());
        let tone = |shortfall| if shortfall == Shortfall::Failed { Tone::Bad } else { Tone::Faint };
        let notes = sources.map(|sources| marked(Tone::Faint, &format!("{sources}.")));
        let notes =
            notes.into_iter().chain(step.shortfall.map(|shortfall| toned(tone(shortfall), shortfall.sentence())));
        Block::Step { number, title: marked(Tone::Plain, &step.title), lines: step.lines, notes: notes.collect() }
    }

    fn results(&self, overview: &Overview) -> Option<Block> {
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
        table([SYMBOL, ("Name", Fit::Narrow), ("Quantity", Fit::Wide), ("Value", Fit::Number), RANGE, STEP], rows)
    }

    fn checks(&self, overview: &Overview) -> Option<Block> {
        let row = |&index: &usize| {
            let (check, verdict) = (&self.analysis.system.checks[index], self.analysis.verdicts()[index]);
            let (condition, with_values) = self.working.check(check);
            // The columns beside it say all there is to say of one quantity against another.
            let is_compound =
                check.terms.iter().any(|term| !term.operands().is_empty() || matches!(term, Expr::Native(_)));
            let lead = if self.analysis.worst_case.is_some() { " which is nominally " } else { " that is " };
            let with_values =
                with_values.into_iter().flat_map(|term| [Inline::Text(Tone::Faint, lead.into()), Inline::Math(term)]);
            let part = if check.part.is_empty() { String::new() } else { format!("{}: ", check.part) };
            let requirement = stacked([
                code(part + &clipped(&self.analysis.sources().one_line(check.condition))),
                marked(Tone::Faint, self.prose.checks.get(&check.condition).copied().unwrap_or_default()),
                std::iter::once(Inline::Math(condition)).chain(with_values).filter(|_| is_compound).collect(),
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
        table(heads, overview.checks.iter().map(row).collect())
    }
}
