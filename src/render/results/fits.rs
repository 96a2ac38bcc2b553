//! A file's fits, as text and as JSON.

use serde_json::{Value, json};

use super::listing::Listing;
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, grouped};
use crate::fit::{Comparison, Settled, Uncertainty, difference};
use crate::render::layout::{Cell, Tone};
use crate::system::Var;
use crate::units::{ShownUnit, significant};

/// A correlation is told from here on.
const STRONG: f64 = 0.9;
const MOST_CORRELATIONS: usize = 6;

pub(crate) const METHOD: &str = "These are the best values found; nothing proves that there are no better.";

pub(crate) fn is_fitted(analysis: &Analysis, var: Var) -> bool {
    analysis.system.fitted.iter().any(|fitted| fitted.var == var)
}

/// "± 0.0032", in the unit that the value is shown in, for what rests on a fit.
pub(crate) fn error(analysis: &Analysis, var: Var) -> Option<String> {
    let (value, error) = (analysis.solution.as_ref()?.value(var)?, analysis.fits.uncertainty(var)?.error);
    let unit = ShownUnit { zero: 0.0, ..analysis.system[var].unit(value, analysis.notation) };
    (error > 1e-12 * value.abs()).then(|| format!("± {}", unit.show(error, 2)))
}

/// A result's standard error, before any other note on it.
pub(super) fn with_error(analysis: &Analysis, var: Var, note: String) -> String {
    let Some(error) = error(analysis, var) else { return note };
    if note.is_empty() { error } else { format!("{error}, {note}") }
}

/// For each unknown: its name, value, standard error and 95% interval.
pub(crate) fn rows(analysis: &Analysis, settled: &Settled) -> Vec<[String; 4]> {
    let row = |&var: &Var| {
        let (quantity, digits) = (&analysis.system[var], analysis.notation.digits);
        let (value, Uncertainty { error, reach }) = analysis.fits.estimate(var)?;
        let unit = quantity.unit(value, analysis.notation);
        let interval = match settled.at_bounds.contains(&var) {
            true => "at its bound".to_owned(),
            false => format!("{} to {}", unit.number(value - reach, digits), unit.show(value + reach, digits)),
        };
        let error = format!("± {}", ShownUnit { zero: 0.0, ..unit.clone() }.show(error, 2));
        Some([quantity.name.clone(), unit.show(value, digits), error, interval])
    };
    settled.unknowns.iter().filter_map(row).collect()
}

pub(crate) fn statement(analysis: &Analysis, comparison: &Comparison) -> String {
    clipped(&analysis.sources().one_line(analysis.system.fits[comparison.statement].span))
}

/// "6 readings, with an rms residual of 4.7 N·m."
pub(crate) fn agreement(analysis: &Analysis, comparison: &Comparison) -> String {
    let (fit, count) = (&analysis.system.fits[comparison.statement], comparison.readings.len());
    let rms = difference(fit, comparison.rms(), analysis.notation);
    format!("{} reading{}, with an rms residual of {rms}.", grouped(count), if count == 1 { "" } else { "s" })
}

/// What the errors rest on, and the strong correlations.
pub(crate) fn remarks(analysis: &Analysis, settled: &Settled) -> Vec<String> {
    let count: usize = settled.comparisons.iter().map(|own| own.readings.len()).sum();
    let freedom = count - settled.unknowns.len();
    let freedom = format!("{} degree{} of freedom", grouped(freedom), if freedom == 1 { "" } else { "s" });
    let mut remarks = vec![match settled.chi_square {
        Some(sum) => format!("The errors rest on `within` alone; chi-square is {} for {freedom}.", significant(sum, 3)),
        None => format!("The errors rest on the scatter of the residuals, with {freedom}."),
    }];
    let mut strong = analysis.fits.correlations(settled);
    strong.retain(|(_, size)| size.abs() >= STRONG);
    strong.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let told = strong.iter().take(MOST_CORRELATIONS).map(|(pair, size)| {
        format!("`{}` with `{}` {size:+.3}", analysis.system[pair[0]].name, analysis.system[pair[1]].name)
    });
    let more =
        strong.len().checked_sub(MOST_CORRELATIONS).filter(|&more| more > 0).map(|more| format!("and {more} more"));
    let told: Vec<String> = told.chain(more).collect();
    remarks.extend((!told.is_empty()).then(|| format!("Strong correlations: {}.", told.join(", "))));
    remarks.push(METHOD.to_owned());
    remarks
}

pub(super) fn listed(listing: &mut Listing) {
    let analysis = listing.analysis;
    for settled in &analysis.fits.settled {
        for comparison in &settled.comparisons {
            listing.heading(&statement(analysis, comparison), Tone::Strong);
            listing.line(&format!("  {}", agreement(analysis, comparison)), Tone::Plain);
        }
        let cells = |[name, value, error, interval]: [String; 4]| {
            let interval = if interval.contains(" to ") { format!("95% interval {interval}") } else { interval };
            vec![
                Cell::new(name).tone(Tone::Strong),
                Cell::new(value).tone(Tone::Strong),
                Cell::new(error),
                Cell::new(interval),
            ]
        };
        listing.section("fitted, with standard errors", rows(analysis, settled).into_iter().map(cells).collect());
        remarks(analysis, settled).iter().for_each(|remark| listing.line(&format!("  {remark}"), Tone::Faint));
    }
}

pub(super) fn record(analysis: &Analysis, settled: &Settled) -> Value {
    let name = |var: &Var| analysis.system[*var].name.as_str();
    let statements = settled.comparisons.iter().map(|own| {
        let fit = &analysis.system.fits[own.statement];
        let (text, unit) = (analysis.sources().one_line(fit.span), fit.measure.coherent_unit());
        json!({ "text": text, "readings": own.readings.len(), "rms_residual": own.rms(), "unit": unit })
    });
    let correlations = analysis.fits.correlations(settled).into_iter();
    let correlations = correlations.map(|(pair, size)| json!({ "between": pair.each_ref().map(name), "value": size }));
    json!({
        "unknowns": settled.unknowns.iter().map(name).collect::<Vec<_>>(),
        "statements": statements.collect::<Vec<_>>(),
        "chi_square": settled.chi_square,
        "correlations": correlations.collect::<Vec<_>>(),
        "at_bounds": settled.at_bounds.iter().map(name).collect::<Vec<_>>(),
        "proved": false,
    })
}
