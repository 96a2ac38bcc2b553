//! The optimum, the sweep and the tolerances, on the sheet.

use crate::analysis::Analysis;
use crate::diagnostic::grouped;
use crate::render::layout::Tone;
use crate::render::page::{Fit, Passage, Rich, code, grid, headed, marked, text, toned};
use crate::render::pictures;
use crate::render::results::samples;
use crate::render::results::studies::{cell_number, failures_text, limit_text, sampled_checks};
use crate::solve::Solution;
use crate::study::{Column, Limit, MonteCarlo, PERCENTILES, Summary, SweepTable};
use crate::syntax::Sense;
use crate::units::significant;

/// A sweep that is longer or wider than a page holds is only summarised.
const MOST_ROWS: u64 = 60;
const MOST_COLUMNS: usize = 9;

fn paragraph(words: &str) -> Passage {
    Passage::Paragraph(marked(Tone::Plain, words))
}

pub(super) fn optimum(analysis: &Analysis, solution: &Solution) -> Vec<Passage> {
    let system = &analysis.system;
    let (Some(optimum), Some(objective)) = (&analysis.optimum, &system.study.objective) else { return Vec::new() };
    let (aim, value) = (analysis.sources().one_line(objective.span), objective.expr.value(&solution.values));
    let shown = match objective.expr.as_var() {
        Some(var) => system.show(var, value, analysis.notation),
        None => objective.measure.show(value, analysis.notation),
    };
    let sense = if objective.sense == Sense::Minimize { "least" } else { "greatest" };
    let outcome = match optimum.is_feasible {
        true => format!("The {sense} `{aim}`{} is {shown}.", if optimum.is_proven { "" } else { " found" }),
        false => "Nothing that was tried meets every requirement. This sheet shows the nearest miss.".to_owned(),
    };
    let mut passages =
        vec![Passage::Section(text("Optimum")), paragraph(&format!("{outcome} Method: {}.", optimum.method()))];
    let rows = system.study.varied.iter().filter_map(|varied| {
        let show = |value| system.show(varied.var, value, analysis.notation);
        let value = optimum.settings.iter().find(|(equation, _)| *equation == varied.equation)?.1;
        Some(vec![
            code(&system[varied.var].name),
            text(show(varied.low)),
            text(show(varied.high)),
            toned(Tone::Strong, show(value)),
        ])
    });
    let heads = [("Varied", Fit::Wide), ("From", Fit::Number), ("To", Fit::Number), ("Chosen", Fit::Number)];
    let chosen = |(path, value): &(String, String)| vec![code(path), text(""), text(""), toned(Tone::Strong, value)];
    passages.extend(grid(heads, rows.chain(optimum.options.iter().map(chosen)).collect()));
    let mut binding: Vec<Rich> = optimum.binding.iter().map(|&limit| code(limit_text(analysis, limit))).collect();
    binding.extend((binding.is_empty() && optimum.is_feasible).then(|| text("None")));
    passages.extend(headed("Limits that bind", (!binding.is_empty()).then_some(Passage::List(binding))));
    passages
}

pub(super) fn sweep(analysis: &Analysis, sweep: &SweepTable, summary: &Summary) -> Vec<Passage> {
    let digits = analysis.notation.digits;
    let counts =
        summary.statuses.iter().map(|(&status, count)| format!("{} `{}`", grouped(count), sweep.status(status)));
    let mut passages = vec![
        Passage::Section(text(
            analysis.case.as_ref().map_or("Sweep".to_owned(), |(name, _)| format!("Sweep in case {name}")),
        )),
        paragraph(&format!(
            "Points, by status: {}. The table covers every point with a value, whether or not it holds.",
            counts.collect::<Vec<_>>().join(", ")
        )),
    ];
    passages.extend(samples::sweep_note(analysis, sweep).map(|note| paragraph(&note)));
    let rows = sweep.columns.iter().zip(&summary.columns).filter(|(column, _)| column.words.is_empty());
    let rows = rows.map(|(column, found)| {
        let show =
            |value: f64| text(if found.count == 0 { "none".to_owned() } else { column.unit.show(value, digits) });
        let count = if found.count < summary.rows() { grouped(found.count) } else { String::new() };
        vec![code(&column.name), show(found.min), show(found.mean()), show(found.max), text(count)]
    });
    let figures = ["Least", "Mean", "Greatest", "Points with a value"].map(|head| (head, Fit::Number));
    passages.extend(grid([("Name", Fit::Wide)].into_iter().chain(figures), rows.collect()));
    passages.extend(Some(pictures::of_sweep(analysis, sweep)).filter(|all| !all.is_empty()).map(Passage::Pictures));
    if sweep.len <= MOST_ROWS && sweep.columns.len() <= MOST_COLUMNS {
        passages.extend(headed("Every point", points(analysis, sweep)));
    } else {
        passages.push(paragraph("The points are not listed here; `brk run --format csv` gives them all."));
    }
    passages
}

fn points(analysis: &Analysis, sweep: &SweepTable) -> Option<Passage> {
    let rows = sweep.rows(0..sweep.len);
    let row = |(at, &status): (usize, &u64)| {
        let cells = sweep.columns.iter().enumerate().map(|(place, column)| match rows.columns[place][at] {
            value if value.is_nan() => text("none"),
            index if !column.words.is_empty() => text(&column.words[index as usize]),
            value => text(cell_number(sweep, place, value, analysis.notation.digits)),
        });
        let tone = match status {
            0 => Tone::Good,
            _ if sweep.fails(status) => Tone::Bad,
            _ => Tone::Doubtful,
        };
        cells.chain([toned(tone, sweep.status(status)), text(failures_text(analysis, sweep, &rows, at))]).collect()
    };
    let head = |column: &Column| match column.unit.label() {
        unit if unit.is_empty() => (column.name.clone(), Fit::Number),
        unit => (format!("{} ({unit})", column.name), Fit::Number),
    };
    let heads =
        sweep.columns.iter().map(head).chain([("Status".to_owned(), Fit::Narrow), ("Fails".to_owned(), Fit::Wide)]);
    grid(heads, rows.status.iter().enumerate().map(row).collect())
}

pub(super) fn tolerances(analysis: &Analysis) -> Vec<Passage> {
    let Some(worst) = &analysis.worst_case else { return Vec::new() };
    let method = format!(
        "Ranges are worst cases: {}. Each check is judged at its worst, and the working uses the nominal values.",
        worst.method
    );
    let mut passages = vec![Passage::Section(text("Tolerances")), paragraph(&method)];
    passages.extend(analysis.monte_carlo.iter().flat_map(|monte_carlo| sampled(analysis, monte_carlo)));
    passages
}

fn sampled(analysis: &Analysis, monte_carlo: &MonteCarlo) -> Vec<Passage> {
    let (system, notation, sampling) = (&analysis.system, analysis.notation, monte_carlo.sampling);
    let (count, laws) = (grouped(sampling.samples), samples::laws(system));
    let passing = samples::yield_text(analysis, monte_carlo);
    let method =
        format!("{count} samples with seed {}, {laws}. {passing}. The columns are percentiles.", sampling.seed);
    let mut passages = vec![Passage::Heading("Monte Carlo"), paragraph(&method)];
    let rows = monte_carlo.results.iter().map(|(&var, spread)| {
        let unit = system[var].unit(spread.mean, notation);
        let numbers = spread.percentiles.iter().map(|&value| text(unit.number(value, notation.digits)));
        let rest = [text(unit.label()), marked(Tone::Plain, &samples::causes(system, spread))];
        [code(&system[var].name)].into_iter().chain(numbers).chain(rest).collect()
    });
    let percentiles = PERCENTILES.iter().map(|percent| (format!("{percent}%"), Fit::Number));
    let rest = [("Unit".to_owned(), Fit::Narrow), ("Share of the variance".to_owned(), Fit::Wide)];
    passages
        .extend(grid([("Name".to_owned(), Fit::Narrow)].into_iter().chain(percentiles).chain(rest), rows.collect()));
    passages.extend(samples::causes_note(monte_carlo).map(|note| paragraph(&note)));
    let rate = |share: f64| text(format!("{}%", significant(100.0 * share, 3)));
    let row = |index| vec![code(limit_text(analysis, Limit::Check(index))), rate(monte_carlo.failure_rates[index])];
    let mut rates: Vec<_> = sampled_checks(analysis, monte_carlo).into_iter().map(row).collect();
    rates.extend((monte_carlo.unsolved > 0.0).then(|| vec![text("A solution exists"), rate(monte_carlo.unsolved)]));
    passages.extend(grid([("Requirement", Fit::Wide), ("Samples that fail", Fit::Number)], rates));
    passages
}
