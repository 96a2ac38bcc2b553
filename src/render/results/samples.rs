//! What Monte Carlo found, in words and as JSON.

use serde_json::{Map, Value, json};

use crate::analysis::Analysis;
use crate::diagnostic::{grouped, joined};
use crate::study::{Index, MonteCarlo, PERCENTILES, Sampling, Spread, SweepTable};
use crate::system::{System, Var};

/// An input is named among a result's causes if it accounts for this share of the variance, up to so many.
const LEAST_SHARE: f64 = 0.01;
const MOST_CAUSES: usize = 3;

/// How the inputs are drawn, with their names in backticks.
pub(crate) fn laws(system: &System) -> String {
    let bands = &system.study.tolerances;
    let normal: Vec<String> =
        bands.iter().filter(|band| band.is_normal).map(|band| format!("`{}`", system[band.var].name)).collect();
    let laws = match normal.len() {
        0 if bands.is_empty() => None,
        count => Some(match count {
            0 => "each input uniform over its tolerance and independent".to_owned(),
            all if all == bands.len() => "each input normal and independent, its tolerance 3σ each way".to_owned(),
            _ => format!("inputs independent; {} normal with a tolerance of 3σ, the rest uniform", joined(normal)),
        }),
    };
    let fitted = (!system.fitted.is_empty()).then(|| "the fitted values drawn from their covariance".to_owned());
    laws.into_iter()
        .chain(fitted)
        .reduce(|first, second| format!("{first}; {second}"))
        .unwrap_or("nothing drawn in this case".to_owned())
}

/// Enough of them to show one sample in so many, so that a yield with a failure never reads as 100%.
pub(crate) fn decimals(samples: usize) -> usize {
    (samples - 1).ilog10().saturating_sub(1) as usize
}

pub(crate) fn yield_text(analysis: &Analysis, samples: &MonteCarlo) -> String {
    let percent = |share: f64| format!("{:.*}%", decimals(samples.sampling.samples), 100.0 * share);
    let (share, [low, high]) = (percent(samples.overall_yield.share()), samples.overall_yield.interval().map(percent));
    let (cases, own) = match &analysis.case {
        Some((name, _)) => (" in every case", format!("; {} do in `{name}`", percent(samples.own_yield.share()))),
        None => ("", String::new()),
    };
    format!("{share} of the samples meet every requirement{cases} (95% interval {low} to {high}){own}")
}

fn factor_name(system: &System, index: &Index) -> String {
    index.vars.iter().map(|&var| system[var].name.as_str()).collect::<Vec<_>>().join("+")
}

/// The inputs that account for most of a result's variance, with their names in backticks.
pub(crate) fn causes(system: &System, spread: &Spread) -> String {
    let cause = |index: &Index| {
        let [total, alone] = [index.total, index.first_order].map(|share| format!("{:.0}%", 100.0 * share));
        let interacts = index.total - index.first_order >= LEAST_SHARE.max(2.0 * index.standard_error);
        let share = if interacts { format!("{alone} to {total}") } else { total };
        format!("`{}` {share}", factor_name(system, index))
    };
    let causes = spread.sobol.iter().take(MOST_CAUSES).filter(|index| index.total >= LEAST_SHARE);
    causes.map(cause).collect::<Vec<_>>().join(", ")
}

/// What the shares of the variance are, and how far to trust them.
pub(crate) fn causes_note(samples: &MonteCarlo) -> Option<String> {
    let indices = samples.results.values().flat_map(|spread| &spread.sobol);
    let error = 100.0 * indices.map(|index| index.standard_error).reduce(f64::max)?;
    let doubt =
        if error < 0.5 { String::new() } else { format!(" Their standard errors are up to {error:.1} points.") };
    Some(format!(
        "Shares are Sobol indices; a range runs from the input alone to the input with its interactions.{doubt}"
    ))
}

fn drawn(system: &System, sampling: Sampling) -> Value {
    let bands = &system.study.tolerances;
    let distribution = match bands.iter().filter(|band| band.is_normal).count() {
        all if all == bands.len() => "normal",
        0 if system.fitted.is_empty() => "uniform",
        _ => "mixed",
    };
    json!({ "samples": sampling.samples, "seed": sampling.seed, "distribution": distribution })
}

/// For a sweep, whose yields are among its columns.
pub(super) fn record_of_sweep(analysis: &Analysis, table: &SweepTable) -> Option<Value> {
    Some(drawn(&analysis.system, table.sampling()?))
}

pub(super) fn record(analysis: &Analysis, samples: &MonteCarlo) -> Value {
    let system = &analysis.system;
    let name = |var: Var| system[var].name.clone();
    let results = samples.results.iter().map(|(&var, spread)| {
        let percentiles = PERCENTILES.iter().zip(spread.percentiles);
        let percentiles: Map<_, _> = percentiles.map(|(percent, value)| (percent.to_string(), json!(value))).collect();
        let shares: Map<_, _> = spread.drivers.iter().map(|&(input, share)| (name(input), json!(share))).collect();
        let index = |own: &Index| {
            let Index { first_order, total, standard_error, .. } = own;
            let record = json!({ "first_order": first_order, "total": total, "standard_error": standard_error });
            (factor_name(system, own), record)
        };
        let sobol: Map<_, _> = spread.sobol.iter().map(index).collect();
        (
            name(var),
            json!({ "mean": spread.mean, "percentiles": percentiles, "variance_shares": shares, "sobol": sobol }),
        )
    });
    let (mut record, passing) = (drawn(system, samples.sampling), samples.overall_yield);
    record["unsolved"] = json!(samples.unsolved);
    record["yield"] = json!(passing.share());
    record["yield_interval"] = json!(passing.interval());
    record["results"] = Value::Object(results.collect());
    record
}

/// How the yields of a sweep's rows were found.
pub(crate) fn sweep_note(analysis: &Analysis, table: &SweepTable) -> Option<String> {
    let Sampling { samples, seed } = table.sampling()?;
    let (samples, laws) = (grouped(samples), laws(&analysis.system));
    let alone = if analysis.case.is_some() { " this case alone, and of" } else { "" };
    Some(format!("Each yield, with its 95% interval, is of{alone} the same {samples} samples: seed {seed}, {laws}."))
}
