//! One solved file as a list of facts, each with a key that finds it in another file.

use super::likeness::{Likeness, is_same};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostics, Severity, code};
use crate::render::results::overview;
use crate::solve::{Diagnoser, Solution, Verdict};
use crate::system::{Allowance, Author, Basis, Measure, Operand, Swept, Variant};
use crate::units::ShownUnit;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Definitions,
    Designs,
    Givens,
    Results,
    Checks,
    Studies,
}

impl Section {
    pub(super) const TITLED: [(Section, &str); 6] = [
        (Self::Definitions, "definitions"),
        (Self::Designs, "designs"),
        (Self::Givens, "givens"),
        (Self::Results, "results"),
        (Self::Checks, "checks"),
        (Self::Studies, "studies"),
    ];
}

pub(super) struct Fact {
    pub section: Section,
    pub key: String,
    pub name: String,
    pub likeness: Likeness,
    pub content: Content,
    /// Its coming or going is no news, as with an option left at its default.
    pub is_routine: bool,
    /// The key of the model, table or row that it is an entry of.
    pub within: Option<String>,
}

pub(super) enum Content {
    Amount(Amount),
    Text(String),
    Check { text: String, status: &'static str, figures: String },
}

pub(super) struct Amount {
    pub value: f64,
    pub measure: Measure,
    pub unit: ShownUnit,
    pub origin: &'static str,
    pub range: Option<(f64, f64)>,
}

impl Fact {
    /// `sort` keeps apart the facts of different sorts that share a name.
    pub(super) fn new(section: Section, sort: &str, name: &str, likeness: Likeness, content: Content) -> Self {
        Self {
            section,
            key: format!("{sort} {name}"),
            name: name.to_owned(),
            likeness,
            content,
            is_routine: false,
            within: None,
        }
    }

    pub(super) fn words(section: Section, sort: &str, name: &str, words: &str) -> Self {
        Self::new(section, sort, name, Likeness::new(words, []), Content::Text(words.to_owned()))
    }

    pub(super) fn value(section: Section, name: &str, value: Amount) -> Self {
        let numbers = std::iter::once(value.value).chain(value.range.into_iter().flat_map(<[f64; 2]>::from));
        let likeness = Likeness::new(format!("{} {}", value.origin, value.measure.dimension), numbers);
        Self::new(section, "value", name, likeness, Content::Amount(value))
    }
}

pub(super) fn of(analysis: &Analysis, solution: &Solution) -> Vec<Fact> {
    let mut facts = Vec::new();
    for design in &analysis.system.designs {
        facts.push(Fact::words(Section::Designs, "design", &design.name, &design.variant.model));
        options(analysis, &design.name, &design.variant, &mut facts);
    }
    values_and_givens(analysis, solution, &mut facts);
    lists(analysis, &mut facts);
    checks(analysis, &mut facts);
    expectations(analysis, solution, &mut facts);
    faults(analysis, &mut facts);
    facts
}

fn options(analysis: &Analysis, path: &str, variant: &Variant, facts: &mut Vec<Fact>) {
    for choice in &variant.choices {
        let name = format!("{path}.{}", choice.option);
        if analysis.system.study.sweeps.iter().all(|sweep| sweep.path != name) {
            let fact = Fact::words(Section::Givens, "option", &name, &choice.value);
            facts.push(Fact { is_routine: choice.is_default, ..fact });
        }
    }
    for (part, inner) in &variant.parts {
        options(analysis, &format!("{path}.{part}"), inner, facts);
    }
}

/// A given that is simply a quantity's value is one fact. Any other is a formula, and the value is a result.
fn values_and_givens(analysis: &Analysis, solution: &Solution, facts: &mut Vec<Fact>) {
    let (system, study) = (&analysis.system, &analysis.system.study);
    let swept = study.sweeps.iter().filter_map(|sweep| match sweep.swept {
        Swept::Quantity { equation, .. } => Some(equation),
        Swept::Option(_) => None,
    });
    // A study's equation holds only a stand-in.
    let chosen = study.chosen_columns().map(|(_, column)| column.equation);
    let mut is_told = vec![false; system.equations.len()];
    for index in swept.chain(study.varied.iter().map(|varied| varied.equation)).chain(chosen) {
        is_told[index] = true;
    }
    for var in system.vars().filter(|&var| system[var].is_shown()) {
        let (quantity, value) = (&system[var], solution.values[var.index()]);
        let stating = solution.stating(system, var).filter(|&index| {
            let stated = &system.equations[index].right;
            !is_told[index] && stated.vars().is_empty() && is_same(stated.value(&[]), value)
        });
        if value.is_nan() || (quantity.is_shared && stating.is_none()) {
            continue;
        }
        if let Some(index) = stating {
            is_told[index] = true;
        }
        let (unit, origin) = (quantity.unit(value, analysis.notation), solution.origin(system, var).name());
        let value = Amount { value, measure: quantity.measure, unit, origin, range: analysis.range(var) };
        let section = if stating.is_some() { Section::Givens } else { Section::Results };
        let mut fact = Fact::value(section, &quantity.name, value);
        fact.likeness.is_rough = analysis.optimum.is_some() && stating.is_none();
        facts.push(fact);
    }
    for (equation, _) in system.equations.iter().zip(is_told).filter(|(_, is_told)| !is_told) {
        let (name, span) = match (equation.basis, equation.subject()) {
            (Basis::Given(typed), Some(var)) => (system[var].name.clone(), typed),
            (Basis::Stated, _) => {
                let design = equation.design.map_or("", |design| &system.designs[design].name);
                (format!("{design} (relation)"), equation.span)
            }
            _ => continue,
        };
        let likeness = Likeness::of([&equation.left, &equation.right], system);
        let content = Content::Text(analysis.sources().one_line(span));
        facts.push(Fact::new(Section::Givens, "formula", name.trim(), likeness, content));
    }
}

fn lists(analysis: &Analysis, facts: &mut Vec<Fact>) {
    let mut lists: Vec<_> = analysis.system.lists.iter().collect();
    lists.sort_by_key(|(var, _)| **var);
    for (&var, (operand, span)) in lists.into_iter().filter(|(_, (operand, _))| !matches!(operand, Operand::Scalar(_)))
    {
        let mut likeness = Likeness::default();
        likeness.add_operand(operand, &analysis.system);
        let content = Content::Text(analysis.sources().one_line(*span));
        facts.push(Fact::new(Section::Givens, "list", &analysis.system[var].name, likeness, content));
    }
}

/// A check is found by its form, so that one whose limit was edited is still the same check.
fn checks(analysis: &Analysis, facts: &mut Vec<Fact>) {
    let system = &analysis.system;
    for (check, &verdict) in system.checks.iter().zip(analysis.verdicts()) {
        let form = Likeness::of_condition(&check.claim, system);
        let is_own = !analysis.sources().is_built_in(check.condition.file);
        let status = match (check.class(analysis.sources()).0, verdict.fails()) {
            (Severity::Note, true) => "note",
            _ => overview::status(check, verdict),
        };
        let text = analysis.sources().one_line(check.condition);
        let sort = format!("check {}", if is_own { &form.words } else { &text });
        let likeness = Likeness::new(status, form.numbers.into_iter().filter(|_| is_own));
        let content = Content::Check { text, status, figures: overview::figures(analysis, check, verdict).0 };
        let is_routine = check.author == Author::Model && !verdict.fails();
        if verdict != Verdict::Skipped || check.author != Author::Model {
            facts.push(Fact {
                is_routine,
                ..Fact::new(Section::Checks, &sort, &system.owner(check), likeness, content)
            });
        }
    }
}

fn expectations(analysis: &Analysis, solution: &Solution, facts: &mut Vec<Fact>) {
    let (system, mut unmet) = (&analysis.system, Diagnostics::default());
    let diagnoser = Diagnoser { system, sources: analysis.sources(), notation: analysis.notation, settings: &[] };
    diagnoser.expectations(solution, Severity::Warning, &mut unmet);
    for expectation in &system.expectations {
        let quantity = &system[expectation.var];
        let value = solution.value(expectation.var);
        let status = match value {
            _ if unmet.iter().any(|found| found.span() == Some(expectation.span)) => "unmet",
            Some(_) if !unmet.is_full(Severity::Warning) => "pass",
            _ => "skipped",
        };
        let mut likeness = Likeness::of([&expectation.value], system);
        let (Allowance::Relative(allowance) | Allowance::Absolute(allowance)) = expectation.within;
        likeness.words += &format!("{status} {}", matches!(expectation.within, Allowance::Relative(_)));
        likeness.numbers.push(allowance);
        let figures = value.map_or(String::new(), |value| system.show(expectation.var, value, analysis.notation));
        let content = Content::Check { text: analysis.sources().one_line(expectation.span), status, figures };
        let design = quantity.design.map_or("", |design| &system.designs[design].name);
        // A formula is named by its text, whose spacing is no change.
        let sort = format!("expect {}", quantity.name.replace(' ', ""));
        facts.push(Fact::new(Section::Checks, &sort, design, likeness, content));
    }
}

/// What the solver itself warns of or refuses. Its messages hold numbers and units, so only the codes are compared.
fn faults(analysis: &Analysis, facts: &mut Vec<Fact>) {
    let is_a_check = |found: &str| {
        [code::CHECK_FAILED, code::EXPECTATION].contains(&found)
            || analysis.system.checks.iter().any(|check| check.class(analysis.sources()).1 == found)
    };
    for found in
        analysis.diagnostics.iter().filter(|found| found.severity != Severity::Note && !is_a_check(&found.code))
    {
        let status = if found.severity == Severity::Error { "fail" } else { "warn" };
        let content = Content::Check { text: found.message.clone(), status, figures: String::new() };
        facts.push(Fact::new(Section::Checks, "fault", &found.code, Likeness::new(status, []), content));
    }
}
