//! The facts of sweeps, tolerances and optimisation: what is asked, and what came of it.

use std::collections::BTreeMap;

use super::facts::{Amount, Content, Fact, Section};
use super::likeness::Likeness;
use crate::analysis::Analysis;
use crate::diagnostic::grouped;
use crate::solve::Solution;
use crate::source::Span;
use crate::study::{Progress, Summary, SweepTable};
use crate::syntax::Sense;
use crate::system::{Measure, Swept};

pub(super) fn add(analysis: &Analysis, solution: &Solution, progress: Progress, facts: &mut Vec<Fact>) {
    let (system, study) = (&analysis.system, &analysis.system.study);
    let asked = |sort: &str, name: &str, likeness: Likeness, span: Span| {
        Fact::new(Section::Studies, sort, name, likeness, Content::Text(analysis.sources().one_line(span)))
    };
    for sweep in &study.sweeps {
        let mut likeness = Likeness::default();
        match &sweep.swept {
            Swept::Quantity { values, .. } => likeness.add_series(values),
            Swept::Option(words) => likeness.words = words.join(" "),
        }
        facts.push(asked("sweep", &sweep.path, likeness, sweep.span));
    }
    for tolerance in &study.tolerances {
        // Its nominal value is a given, so only its reach each way is news here.
        let nominal = system.equations[tolerance.equation].right.value(&[]);
        let law = if tolerance.is_normal { "normal" } else { "" };
        let likeness = Likeness::new(law, [nominal - tolerance.low, tolerance.high - nominal]);
        facts.push(asked("tolerance", &system[tolerance.var].name, likeness, tolerance.span));
    }
    for varied in &study.varied {
        let mut likeness = Likeness::new("", [varied.low, varied.high]);
        if let Some(steps) = &varied.steps {
            likeness.add_series(steps);
        }
        facts.push(asked("vary", &system[varied.var].name, likeness, varied.span));
    }
    if let Some(objective) = &study.objective {
        let sense = if objective.sense == Sense::Minimize { "minimize" } else { "maximize" };
        facts.push(asked("objective", sense, Likeness::of([&objective.expr], system), objective.span));
        facts.extend(figure(analysis, "best value", objective.expr.value(&solution.values), objective.measure));
    }
    if let Some(table) = analysis.table() {
        summary(analysis, &table, progress, facts);
    }
}

fn figure(analysis: &Analysis, name: &str, value: f64, measure: Measure) -> Option<Fact> {
    value.is_finite().then(|| {
        let unit = measure.unit(value, analysis.notation);
        Fact::value(Section::Studies, name, Amount { value, measure, unit, origin: "solved", range: None })
    })
}

fn summary(analysis: &Analysis, table: &SweepTable, progress: Progress, facts: &mut Vec<Fact>) {
    let summary = Summary::of_table(table, progress);
    for (column, of) in table.columns.iter().zip(&summary.columns).skip(table.sweeps).filter(|(_, of)| of.count > 0) {
        for (which, value) in [("min", of.min), ("max", of.max), ("mean", of.mean())] {
            let fact = figure(analysis, &format!("{which} of {}", column.name), value, column.measure);
            // Which columns there are follows `find`.
            facts.extend(fact.map(|fact| Fact { is_routine: true, ..fact }));
        }
    }
    let mut statuses: BTreeMap<String, u64> = BTreeMap::new();
    for (&status, count) in &summary.statuses {
        *statuses.entry(table.status(status)).or_default() += count;
    }
    let counts: Vec<String> = statuses.iter().map(|(status, count)| format!("{} {status}", grouped(count))).collect();
    facts.push(Fact::words(Section::Studies, "rows", "rows", &counts.join(", ")));
}
