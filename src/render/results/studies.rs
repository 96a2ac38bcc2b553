//! Sweeps, tolerances and optima as text.

use serde_json::{Value, json};

use super::listing::Listing;
use super::{overview, samples};
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, grouped};
use crate::render::layout::{Cell, Tone};
use crate::solve::Verdict;
use crate::study::{Column, Failure, Limit, MonteCarlo, Optimum, PERCENTILES, Rows, Summary, SweepTable};
use crate::syntax::Sense;
use crate::system::System;
use crate::units::significant;

/// A longer table shows only its first and last rows.
const ALL_ROWS: u64 = 60;
const END_ROWS: u64 = 10;

pub(super) fn sweep(listing: &mut Listing, table: &SweepTable, summary: &Summary, summarises: bool) {
    let (analysis, digits) = (listing.analysis, listing.analysis.notation.digits);
    let is_whole = table.len <= ALL_ROWS && !summarises;
    listing.heading(
        &format!("sweep of {} {}", grouped(table.len), if table.len == 1 { "point" } else { "points" }),
        Tone::Strong,
    );
    if !summarises {
        let heads = |head: &dyn Fn(&Column) -> String| {
            table.columns.iter().map(|column| Cell::new(head(column)).right().tone(Tone::Faint)).collect::<Vec<_>>()
        };
        let mut lines = vec![heads(&|column| column.name.clone()), heads(&|column| column.unit.label())];
        lines[0].push(Cell::new("status").tone(Tone::Faint));
        lines.truncate(1 + usize::from(table.columns.iter().any(|column| !column.unit.typed.is_empty())));
        lines.extend(cells(analysis, table, &table.rows(0..if is_whole { table.len } else { END_ROWS })));
        if !is_whole {
            lines.push(heads(&|_| "...".to_owned()));
            lines.extend(cells(analysis, table, &table.rows(table.len - END_ROWS..table.len)));
        }
        listing.section("", lines);
    }
    if let Some(note) = samples::sweep_note(analysis, table) {
        listing.line(&format!("  {}", note.replace('`', "")), Tone::Faint);
    }
    if is_whole {
        return unproved(listing, summary);
    }
    if !summarises {
        listing.line(
            &format!("  {} rows are left out; `--format csv` gives them all.", grouped(table.len - 2 * END_ROWS)),
            Tone::Faint,
        );
        listing.gap();
    }
    let mut lines = vec![["", "min", "mean", "max"].map(|head| Cell::new(head).right().tone(Tone::Faint)).to_vec()];
    for (column, statistics) in table.columns.iter().zip(&summary.columns).filter(|(column, _)| column.words.is_empty())
    {
        let number = |value: f64| {
            Cell::new(if statistics.count == 0 { "-".to_owned() } else { column.unit.number(value, digits) }).right()
        };
        let lacking = if statistics.count < summary.rows() {
            format!("over the {} rows with a value", grouped(statistics.count))
        } else {
            String::new()
        };
        let unit = Cell::new(column.unit.label()).close();
        lines.push(vec![
            Cell::new(&column.name),
            number(statistics.min),
            number(statistics.mean()),
            number(statistics.max),
            unit,
            Cell::new(lacking),
        ]);
    }
    listing.section("", lines);
    let counts: Vec<String> = summary
        .statuses
        .iter()
        .map(|(&status, count)| format!("{} {}", grouped(count), table.status(status)))
        .collect();
    listing.line(&format!("  rows: {}", counts.join(", ")), Tone::Plain);
    unproved(listing, summary);
}

fn unproved(listing: &mut Listing, summary: &Summary) {
    if summary.unproved > 0 {
        let rows = if summary.unproved == 1 {
            "1 row is".to_owned()
        } else {
            format!("{} rows are", grouped(summary.unproved))
        };
        listing.line(
            &format!("  {rows} not proved: a search could not rule out other solutions, or a worse case."),
            Tone::Faint,
        );
    }
}

/// A number in a sweep's table.
pub(crate) fn cell_number(table: &SweepTable, column: usize, value: f64, digits: usize) -> String {
    match table.sampling().filter(|_| table.yield_columns().contains(&column)) {
        Some(sampling) => format!("{:.*}", samples::decimals(sampling.samples), 100.0 * value),
        None => table.columns[column].unit.number(value, digits),
    }
}

/// Each requirement that a row fails within its tolerances, with its figures at their worst.
pub(crate) fn failures_text(analysis: &Analysis, table: &SweepTable, rows: &Rows, row: usize) -> String {
    let text = |Failure { system, check, verdict }: Failure| {
        let (figures, _) = overview::figures(analysis, &system.checks[check], verdict);
        format!("{}, at worst {figures}", clipped(&check_text(analysis, system, check)))
    };
    table.failures(rows, row).into_iter().map(text).collect::<Vec<_>>().join("; ")
}

/// For each of these rows that fails. The first of them is row `first` of the table.
pub(super) fn failure_records(
    analysis: &Analysis,
    table: &SweepTable,
    rows: &Rows,
    first: usize,
) -> impl Iterator<Item = Value> {
    let record = move |Failure { system, check, verdict }: Failure| {
        let (check, Verdict::Judged { value, limit, .. }) = (&system.checks[check], verdict) else { return None };
        let (text, unit) = (analysis.sources().one_line(check.condition), verdict.chain(check).measure.coherent_unit());
        Some(json!({ "design": system.owner(check), "text": text, "value": value, "limit": limit, "unit": unit }))
    };
    let failing = (0..rows.status.len()).filter(move |&row| rows.status[row] != 0 && table.fails(rows.status[row]));
    failing.map(move |row| {
        json!({ "row": first + row, "checks": table.failures(rows, row).into_iter().filter_map(record).collect::<Value>() })
    })
}

fn cells(analysis: &Analysis, table: &SweepTable, rows: &Rows) -> Vec<Vec<Cell>> {
    let line = |(row, &status): (usize, &u64)| {
        let values = table.columns.iter().enumerate().map(|(place, column)| match rows.columns[place][row] {
            value if value.is_nan() => "-".to_owned(),
            index if !column.words.is_empty() => column.words[index as usize].clone(),
            value => cell_number(table, place, value, analysis.notation.digits),
        });
        let tone = if status == 0 {
            Tone::Good
        } else if table.fails(status) {
            Tone::Bad
        } else {
            Tone::Doubtful
        };
        let last = [Cell::new(table.status(status)).tone(tone), Cell::new(failures_text(analysis, table, rows, row))];
        values.map(|text| Cell::new(text).right()).chain(last).collect()
    };
    rows.status.iter().enumerate().map(line).collect()
}

fn check_text(analysis: &Analysis, system: &System, index: usize) -> String {
    let check = &system.checks[index];
    let (owner, condition) = (system.owner(check), analysis.sources().one_line(check.condition));
    if owner.is_empty() { condition } else { format!("{owner}: {condition}") }
}

pub(crate) fn limit_text(analysis: &Analysis, limit: Limit) -> String {
    let system = &analysis.system;
    match limit {
        Limit::Check(index) => check_text(analysis, system, index),
        Limit::Lowest(var) => format!("{} is at the bottom of its range", system[var].name),
        Limit::Highest(var) => format!("{} is at the top of its range", system[var].name),
    }
}

pub(super) fn optimum(listing: &mut Listing, optimum: &Optimum) {
    let (analysis, system) = (listing.analysis, &listing.analysis.system);
    let Some(objective) = &system.study.objective else { return };
    let sense = if objective.sense == Sense::Minimize { "least" } else { "greatest" };
    let (text, value) = (analysis.sources().one_line(objective.span), objective.expr.value(&listing.solution.values));
    let shown = objective.expr.as_var().map_or_else(
        || objective.measure.show(value, analysis.notation),
        |var| system.show(var, value, analysis.notation),
    );
    match optimum.is_feasible {
        true => listing.heading(
            &format!("{sense} {text}{}: {shown}", if optimum.is_proven { "" } else { " found" }),
            Tone::Strong,
        ),
        false => listing.heading("nothing feasible; the nearest miss", Tone::Bad),
    }
    let at = system.study.varied.iter().filter_map(|varied| {
        let value = optimum.settings.iter().find(|(equation, _)| *equation == varied.equation)?.1;
        Some(vec![Cell::new(&system[varied.var].name), Cell::new(system.show(varied.var, value, analysis.notation))])
    });
    let options = optimum.options.iter().map(|(path, value)| vec![Cell::new(path), Cell::new(value)]);
    listing.section("at", at.chain(options).collect());
    let mut binding: Vec<_> =
        optimum.binding.iter().map(|&limit| vec![Cell::new(limit_text(analysis, limit))]).collect();
    binding.extend((binding.is_empty() && optimum.is_feasible).then(|| vec![Cell::new("none")]));
    listing.section("limits that bind", binding);
    listing.section("method", vec![vec![Cell::new(optimum.method())]]);
}

pub(super) fn tolerances(listing: &mut Listing) {
    if let Some(worst) = &listing.analysis.worst_case {
        listing.heading(&format!("Ranges are worst cases: {}.", worst.method), Tone::Faint);
    }
    if let Some(monte_carlo) = &listing.analysis.monte_carlo {
        sampled(listing, monte_carlo);
    }
}

/// The checks whose rates of failure are worth showing.
pub(crate) fn sampled_checks(analysis: &Analysis, monte_carlo: &MonteCarlo) -> Vec<usize> {
    let is_shown = |&index: &usize| {
        let (check, verdict) = (&analysis.system.checks[index], analysis.verdicts()[index]);
        let ever_fails = monte_carlo.failure_rates[index] > 0.0;
        verdict != Verdict::Skipped
            && overview::is_listed(check, verdict)
            && (ever_fails || overview::is_shown(check, verdict))
    };
    (0..analysis.system.checks.len()).filter(is_shown).collect()
}

fn sampled(listing: &mut Listing, monte_carlo: &MonteCarlo) {
    let (analysis, system, sampling) = (listing.analysis, &listing.analysis.system, monte_carlo.sampling);
    let laws = samples::laws(system).replace('`', "");
    let title = format!("Monte Carlo: {} samples, seed {}, {laws}", grouped(sampling.samples), sampling.seed);
    listing.heading(&title, Tone::Strong);
    let percent = |share: f64| format!("{}%", significant(100.0 * share, 3));
    let heads =
        PERCENTILES.iter().map(|percent| format!("{percent}%")).map(|head| Cell::new(head).right().tone(Tone::Faint));
    let mut lines = vec![
        [Cell::default()]
            .into_iter()
            .chain(heads)
            .chain([Cell::default(), Cell::new("share of the variance").tone(Tone::Faint)])
            .collect(),
    ];
    for (&var, spread) in &monte_carlo.results {
        let unit = system[var].unit(spread.mean, analysis.notation);
        let numbers =
            spread.percentiles.iter().map(|&value| Cell::new(unit.number(value, analysis.notation.digits)).right());
        lines.push(
            [Cell::new(&system[var].name)]
                .into_iter()
                .chain(numbers)
                .chain([Cell::new(unit.label()).close(), Cell::new(samples::causes(system, spread).replace('`', ""))])
                .collect(),
        );
    }
    if lines.len() > 1 {
        listing.section("percentiles", lines);
    }
    if let Some(note) = samples::causes_note(monte_carlo) {
        listing.line(&format!("    {note}"), Tone::Faint);
    }
    let rate = |index: usize| {
        vec![
            Cell::new(percent(monte_carlo.failure_rates[index])).right(),
            Cell::new(limit_text(analysis, Limit::Check(index))),
        ]
    };
    let mut rates: Vec<_> = sampled_checks(analysis, monte_carlo).into_iter().map(rate).collect();
    rates.extend(
        (monte_carlo.unsolved > 0.0)
            .then(|| vec![Cell::new(percent(monte_carlo.unsolved)).right(), Cell::new("no solution")]),
    );
    listing.section("failure rates", rates);
    let passing = samples::yield_text(analysis, monte_carlo);
    listing.section("yield", vec![vec![Cell::new(passing)]]);
}
