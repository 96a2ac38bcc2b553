//! Simulations for programs: their summaries in JSON, and their histories in JSON and CSV.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::csv::push_number;
use super::runs::Run;
use crate::analysis::Analysis;
use crate::simulate::{Happening, History, Trace};
use crate::system::Var;

/// With no interval chosen, a run is cut into at least so many, each 1, 2 or 5 times a power of ten.
const ROWS: f64 = 100.0;

/// A difference of this share is within the error of a run.
const NOISE: f64 = 1e-6;
/// Locating an event leaves less than this share of a value that is zero there.
const RESIDUE: f64 = 1e-9;

/// The histories, and which of them is each quantity's.
fn sampled(run: Run, interval: Option<f64>) -> (Trace, Vec<(usize, Var)>) {
    let most = run.account.duration / ROWS;
    let round = || {
        [5.0, 2.0, 1.0].map(|step| step * libm::exp10(libm::log10(most).floor())).into_iter().find(|&step| step <= most)
    };
    let interval = interval.or_else(round).unwrap_or(0.0);
    let named = run.account.histories.iter().enumerate();
    let quantities = named
        .filter_map(|(place, history)| if let History::Quantity(var) = history { Some((place, *var)) } else { None });
    (tidied(run.account.sampled(interval)), quantities.collect())
}

/// With zero for what locating an event leaves of it, and one row for an instant at which nothing jumps.
fn tidied(mut trace: Trace) -> Trace {
    let mut is_new: Vec<bool> =
        (0..trace.times.len()).map(|row| row == 0 || trace.times[row] > trace.times[row - 1]).collect();
    let is_event = |row: usize| row + 1 == trace.times.len() || !is_new[row] || !is_new[row + 1];
    let events: Vec<usize> = (1..trace.times.len()).filter(|&row| is_event(row)).collect();
    for history in &mut trace.histories {
        for &row in &events {
            // Only its neighbours give a scale, since a history may rightly fall through many decades.
            let before = trace.times.partition_point(|&time| time < trace.times[row]).saturating_sub(1);
            let after = trace.times.partition_point(|&time| time <= trace.times[row]).min(history.len() - 1);
            if history[row].abs() < RESIDUE * history[before].abs().max(history[after].abs()) {
                history[row] = 0.0;
            }
            let (now, last) = (history[row], history[row - 1]);
            is_new[row] |= (now - last).abs() > NOISE * now.abs() || now.is_nan() != last.is_nan();
        }
    }
    for column in trace.histories.iter_mut().chain([&mut trace.times]) {
        let mut is_new = is_new.iter();
        column.retain(|_| is_new.next() == Some(&true));
    }
    trace
}

pub(super) fn record(run: Run) -> Value {
    let (system, account) = (&run.analysis.system, run.account);
    let events = run.events().iter().map(|&event| {
        let (what, name) = run.parts_of(event);
        let mut record = json!({ "time": event.time, "event": what, "name": name });
        if let Happening::Begins(_, Some(pass)) = event.what {
            record["pass"] = json!(pass);
        }
        record
    });
    let extents = account.extents.iter().map(|own| {
        let unit = system[own.var].measure.coherent_unit();
        let record =
            json!({ "first": own.first, "last": own.last, "least": own.least, "greatest": own.greatest, "unit": unit });
        (run.name(own.var).to_owned(), record)
    });
    let mut record = json!({
        "name": run.simulation.name,
        "duration": account.duration,
        "end": run.end(),
        "method": run.method(),
        "steps": account.trace.steps,
        "error": account.error,
        "quantities": extents.collect::<Map<_, _>>(),
        "events": events.collect::<Value>(),
    });
    if let Some((trace, quantities)) = run.analysis.histories.map(|interval| sampled(run, interval)) {
        record["times"] = json!(trace.times);
        record["histories"] = quantities
            .into_iter()
            .map(|(place, var)| (run.name(var).to_owned(), json!(trace.histories[place])))
            .collect::<Map<_, _>>()
            .into();
    }
    record
}

/// One table for all the runs. Each has its own rows, and leaves the others' columns empty.
pub(crate) fn write_csv(
    out: &mut dyn Write,
    analysis: &Analysis,
    interval: Option<f64>,
    digits: usize,
) -> io::Result<()> {
    let traces: Vec<_> = Run::all(analysis)
        .map(|run| (run, sampled(run, interval)))
        .map(|(run, (trace, own))| (run, trace, own))
        .collect();
    write!(out, "time [s]")?;
    for (run, &(_, var)) in traces.iter().flat_map(|(run, _, own)| own.iter().map(move |quantity| (run, quantity))) {
        match run.unit(var).typed.as_str() {
            "" => write!(out, ",{}", analysis.system[var].name)?,
            unit => write!(out, ",{} [{unit}]", analysis.system[var].name)?,
        }
    }
    writeln!(out)?;
    let (width, mut before, mut line): (usize, _, _) = (traces.iter().map(|own| own.2.len()).sum(), 0, Vec::new());
    for (run, trace, own) in &traces {
        let units: Vec<_> = own.iter().map(|&(_, var)| run.unit(var)).collect();
        for (row, &time) in trace.times.iter().enumerate() {
            line.clear();
            push_number(&mut line, time, digits);
            line.resize(line.len() + before, b',');
            for (&(place, _), unit) in own.iter().zip(&units) {
                line.push(b',');
                push_number(&mut line, unit.convert(trace.histories[place][row]), digits);
            }
            line.resize(line.len() + width - before - own.len(), b',');
            line.push(b'\n');
            out.write_all(&line)?;
        }
        before += own.len();
    }
    Ok(())
}
