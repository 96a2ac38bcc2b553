//! The one JSON document of a run, written a line to an item so that a sweep of any length streams.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::cases::{self, Comparison};
use super::choices::{self, Selection};
use super::{fits, lists, overview, studies};
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::interrupt;
use crate::solve::Verdict;
use crate::study::{Optimum, Progress, Rows, Summary, SweepTable};
use crate::syntax::Sense;
use crate::system::{Operand, Var};

/// Finding a row's worst case takes a search, so only the first so many failing rows have theirs.
const FAILING_ROWS: usize = 100;

#[derive(Serialize)]
struct ValueRecord {
    value: f64,
    unit: String,
    origin: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<(f64, f64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    standard_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interval: Option<[f64; 2]>,
}

pub(crate) fn write(out: &mut dyn Write, analysis: &Analysis, summarises: bool, progress: Progress) -> io::Result<()> {
    let (system, solution) = (&analysis.system, analysis.solution.as_ref());
    let name = |var: Var| system[var].name.as_str();
    let shown = || {
        solution
            .into_iter()
            .flat_map(|solution| system.vars().filter(|&var| system[var].is_shown()).map(move |var| (solution, var)))
    };
    write!(out, "{{\n  \"format\": 1")?;
    field(out, "values", "{}", values(analysis), |out, (name, quantity)| {
        serde_json::to_writer(&mut *out, name)?;
        out.write_all(b": ")?;
        Ok(serde_json::to_writer(out, &quantity)?)
    })?;
    list(out, "undetermined", solution.into_iter().flat_map(|solution| solution.plan.undetermined(system)).map(name))?;
    list(out, "unbounded", shown().filter(|(solution, var)| solution.is_unbounded(*var)).map(|(_, var)| name(var)))?;
    let searches = solution.into_iter().flat_map(|solution| {
        solution.searches.iter().map(|search| {
            let unknowns: Vec<&str> = search.vars.iter().copied().map(name).collect();
            json!({ "unknowns": unknowns, "solutions": search.solutions, "complete": search.is_complete() })
        })
    });
    list(out, "searches", searches)?;
    list(out, "checks", checks(analysis))?;
    list(out, "diagnostics", analysis.diagnostics.iter().map(|found| diagnostic(found, analysis)))?;
    let lifts = measured_lifts(analysis);
    if !lifts.is_empty() {
        list(out, "measured", lifts.into_iter())?;
    }
    if !analysis.fits.settled.is_empty() {
        list(out, "fits", analysis.fits.settled.iter().map(|settled| fits::record(analysis, settled)))?;
    }
    if !analysis.accounts.is_empty() {
        list(out, "simulations", super::runs::Run::all(analysis).map(super::histories::record))?;
    }
    if let Some(worst) = &analysis.worst_case {
        let without_range: Vec<&str> = worst.without_range.iter().copied().map(name).collect();
        let proved: Vec<&str> = worst.proved.iter().copied().map(name).collect();
        let record = json!({ "method": worst.method, "without_range": without_range, "proved": proved, "checks_proved": worst.are_checks_proved });
        write!(out, ",\n  \"worst_case\": {record}")?;
    }
    if let Some(samples) = &analysis.monte_carlo {
        write!(out, ",\n  \"monte_carlo\": {}", super::samples::record(analysis, samples))?;
    }
    if let Some(found) = analysis.optimum.as_ref().and_then(|found| optimum(analysis, found)) {
        write!(out, ",\n  \"optimum\": {found}")?;
    }
    if let Some(table) = analysis.table() {
        if let Some(record) = super::samples::record_of_sweep(analysis, &table) {
            write!(out, ",\n  \"monte_carlo\": {record}")?;
        }
        sweep(out, analysis, &table, summarises, progress)?;
    }
    if let Some(selection) = Selection::new(analysis).filter(|_| !system.study.catalogues.is_empty()) {
        write!(out, ",\n  \"choices\": {}", selection.chosen_record())?;
        list(out, "candidates", selection.records())?;
    }
    if let Some(comparison) = Comparison::new(analysis) {
        write_cases(out, &comparison, summarises, progress)?;
    }
    writeln!(out, "{}\n}}", if interrupt::is_raised() { ",\n  \"interrupted\": true" } else { "" })
}

fn values(analysis: &Analysis) -> impl Iterator<Item = (&str, ValueRecord)> {
    let system = &analysis.system;
    system.vars().filter(|&var| system[var].is_shown()).filter_map(|var| {
        let solution = analysis.solution.as_ref()?;
        let (unit, origin) = (system[var].measure.coherent_unit(), solution.origin(system, var).name());
        let (value, uncertainty) = (solution.value(var)?, analysis.fits.uncertainty(var));
        let origin = if fits::is_fitted(analysis, var) { "fitted" } else { origin };
        let standard_error = uncertainty.map(|own| own.error);
        let interval = uncertainty.map(|own| [value - own.reach, value + own.reach]);
        let record = ValueRecord { value, unit, origin, range: analysis.range(var), standard_error, interval };
        Some((system[var].name.as_str(), record))
    })
}

fn checks(analysis: &Analysis) -> impl Iterator<Item = Value> {
    let verdicts = analysis.verdicts().iter().enumerate();
    let listed = verdicts.filter(|&(index, verdict)| overview::is_listed(&analysis.system.checks[index], *verdict));
    listed.map(|(index, _)| check(analysis, index))
}

fn write_cases(out: &mut dyn Write, comparison: &Comparison, summarises: bool, progress: Progress) -> io::Result<()> {
    write!(out, ",\n  \"governing_case\": {}", json!(comparison.governing.case_name()))?;
    let governing = comparison.checks.iter().filter_map(|row| {
        Some(
            json!({ "design": row.owner, "text": row.condition, "case": comparison.cases[row.governing?].case_name() }),
        )
    });
    list(out, "governing", governing)?;
    for (place, case) in comparison.cases.iter().enumerate() {
        let values: Map<_, _> = values(case).map(|(name, record)| (name.to_owned(), json!(record))).collect();
        write!(
            out,
            "{}\n    {}: {{\"holds\": {}, \"values\": {}, \"checks\": {}",
            if place == 0 { ",\n  \"cases\": {" } else { "," },
            json!(case.case_name()),
            cases::holds(case),
            Value::Object(values),
            Value::Array(checks(case).collect())
        )?;
        if !case.accounts.is_empty() {
            write!(
                out,
                ", \"simulations\": {}",
                Value::Array(super::runs::Run::all(case).map(super::histories::record).collect())
            )?;
        }
        if let Some(samples) = &case.monte_carlo {
            write!(out, ", \"monte_carlo\": {}", super::samples::record(case, samples))?;
        }
        if let Some(table) = case.table() {
            sweep(out, case, &table, summarises, progress)?;
        }
        write!(out, "}}")?;
    }
    write!(out, "\n  }}")
}

fn field<T>(
    out: &mut dyn Write,
    name: &str,
    brackets: &str,
    items: impl Iterator<Item = T>,
    mut item: impl FnMut(&mut Vec<u8>, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": {}", &brackets[..1])?;
    let mut line = Vec::new();
    for (index, value) in items.enumerate() {
        line.clear();
        line.extend_from_slice(if index == 0 { b"\n    " } else { b",\n    " });
        item(&mut line, value)?;
        out.write_all(&line)?;
    }
    write!(out, "{}{}", if line.is_empty() { "" } else { "\n  " }, &brackets[1..])
}

fn list(out: &mut dyn Write, name: &str, items: impl Iterator<Item = impl Serialize>) -> io::Result<()> {
    field(out, name, "[]", items, |out, item| Ok(serde_json::to_writer(out, &item)?))
}

/// How far each measured segment's curve strays from its readings.
fn measured_lifts(analysis: &Analysis) -> Vec<Value> {
    let mut motions: Vec<_> = analysis.system.lists.iter().collect();
    motions.sort_by_key(|(var, _)| **var);
    let mut records = Vec::new();
    for (&var, (operand, _)) in motions {
        let Operand::Motion(motion) = operand else { continue };
        records.extend(lists::measured_lifts(motion).map(|lift| {
            let (name, unit, (stray, angle)) = (&analysis.system[var].name, motion.lift.coherent_unit(), lift.stray);
            json!({ "motion": name, "readings": lift.readings, "stray": stray, "unit": unit, "angle": angle })
        }));
    }
    records
}

fn check(analysis: &Analysis, index: usize) -> Value {
    let (check, verdict) = (&analysis.system.checks[index], analysis.verdicts()[index]);
    let text = analysis.sources().one_line(check.condition);
    let mut object =
        json!({ "design": analysis.system.owner(check), "text": text, "status": overview::status(check, verdict) });
    if let Verdict::Judged { value, limit, .. } = verdict {
        let figures = [("value", Some(value)), ("limit", Some(limit)), ("margin", verdict.margin())];
        let rate = ("failure_rate", analysis.monte_carlo.as_ref().map(|samples| samples.failure_rates[index]));
        let time = ("time", overview::instant(analysis, check));
        for (name, number) in
            figures.into_iter().chain([rate, time]).filter(|(_, number)| number.is_some_and(f64::is_finite))
        {
            object[name] = json!(number);
        }
        object["unit"] = json!(verdict.chain(check).measure.coherent_unit());
    }
    object
}

pub(crate) fn diagnostic(diagnostic: &Diagnostic, analysis: &Analysis) -> Value {
    let (sources, main) = (analysis.sources(), &analysis.sources().file(analysis.files.main().0).name);
    let place = |span: crate::source::Span| {
        (&sources.file(span.file).name, sources.file(span.file).position(span.start as usize))
    };
    let labels = diagnostic.labels.iter().map(|label| {
        let (file, (line, column)) = place(label.span);
        json!({ "file": file, "line": line, "column": column, "length": sources.text(label.span).chars().count(), "text": label.text })
    });
    let first = diagnostic.span().map(place);
    json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.code,
        "message": diagnostic.message,
        "help": diagnostic.help,
        "file": first.map_or(main, |(file, _)| file),
        "line": first.map(|(_, (line, _))| line),
        "column": first.map(|(_, (_, column))| column),
        "labels": labels.collect::<Vec<_>>(),
    })
}

fn optimum(analysis: &Analysis, optimum: &Optimum) -> Option<Value> {
    let objective = analysis.system.study.objective.as_ref()?;
    Some(json!({
        "sense": if objective.sense == Sense::Minimize { "minimize" } else { "maximize" },
        "objective": analysis.sources().one_line(objective.span),
        "value": choices::worst_objective(analysis)?.1,
        "unit": objective.measure.coherent_unit(),
        "feasible": optimum.is_feasible,
        "proven": optimum.is_proven,
        "binding": choices::binding(analysis),
        "options": optimum.options.iter().map(|(path, value)| (path.clone(), json!(value))).collect::<Map<_, _>>(),
        "method": optimum.method(),
    }))
}

fn sweep(
    out: &mut dyn Write,
    analysis: &Analysis,
    table: &SweepTable,
    summarises: bool,
    progress: Progress,
) -> io::Result<()> {
    let columns =
        table.columns.iter().map(|column| json!({ "name": column.name, "unit": column.measure.coherent_unit() }));
    let columns: Vec<Value> = columns.chain([json!({ "name": "status", "unit": "" })]).collect();
    write!(out, ",\n  \"sweep\": {{\n    \"columns\": {},\n    \"points\": {},\n    ", json!(columns), table.len)?;
    if summarises {
        let summary = Summary::of_table(table, progress);
        let numeric = table.columns.iter().zip(&summary.columns).filter(|(column, _)| column.words.is_empty());
        let figures = numeric.map(|(column, of)| {
            (column.name.clone(), json!({ "min": of.min, "max": of.max, "mean": of.mean(), "count": of.count }))
        });
        let statuses: Map<_, _> =
            summary.statuses.iter().map(|(&status, count)| (table.status(status), json!(count))).collect();
        return write!(
            out,
            "\"summary\": {},\n    \"statuses\": {},\n    \"unproved\": {}\n  }}",
            Value::Object(figures.collect()),
            Value::Object(statuses),
            summary.unproved
        );
    }
    let (mut failures, has_enough) = (Vec::new(), AtomicBool::new(false));
    let lines = |rows: &Rows| {
        let mut text = Vec::with_capacity(rows.status.len() * 20 * (rows.columns.len() + 1));
        let cell = |text: &mut Vec<u8>, column: usize, value: f64| match table.columns[column].words.get(value as usize)
        {
            Some(word) => text.extend_from_slice(json!(word).to_string().as_bytes()),
            None if value.is_finite() => {
                text.extend_from_slice(zmij::Buffer::new().format_finite(value + 0.0).as_bytes())
            }
            None => text.extend_from_slice(b"null"),
        };
        super::csv::push_rows(&mut text, rows, b",\n      [", cell, |status| {
            format!("{}]", json!(table.status(status)))
        });
        let may_fail = table.has_tolerances() && !has_enough.load(Ordering::Relaxed);
        (text, rows.unproved.clone(), rows.status.len(), may_fail.then(|| rows.clone()))
    };
    write!(out, "\"rows\": [")?;
    // The first and the last row of each run of unproved ones.
    let (mut unproved, mut done): (Vec<[usize; 2]>, _) = (Vec::new(), 0);
    let deliver = |(text, places, count, rows): (Vec<u8>, Vec<usize>, usize, Option<Rows>)| {
        let failing = rows.iter().flat_map(|rows| studies::failure_records(analysis, table, rows, done));
        failures.extend(failing.take(FAILING_ROWS - failures.len()));
        has_enough.store(failures.len() == FAILING_ROWS, Ordering::Relaxed);
        for row in places.into_iter().map(|place| done + place) {
            match unproved.last_mut().filter(|run| run[1] + 1 == row) {
                Some(run) => run[1] = row,
                None => unproved.push([row; 2]),
            }
        }
        done += count;
        out.write_all(&text[usize::from(done == count)..])
    };
    table.stream(lines, deliver, progress)?;
    let count: usize = unproved.iter().map(|run| run[1] - run[0] + 1).sum();
    write!(out, "\n    ],")?;
    if table.has_tolerances() {
        write!(out, "\n    \"failures\": {},", json!(failures))?;
    }
    write!(out, "\n    \"unproved\": {count},\n    \"unproved_rows\": {}\n  }}", json!(unproved))
}
