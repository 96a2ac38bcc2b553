//! Results as CSV, with each column's unit in its header.
//!
//! Only the names of cases and of chosen rows need quoting, or could be taken for formulas.

use std::io::{self, Write};

use super::choices;
use crate::analysis::Analysis;
use crate::render::layout::printable;
use crate::study::{Column, Progress, Rows, Summary, SweepTable};

/// Enough for any use, and few enough that converting to a unit leaves no trail of nines.
pub(crate) const DIGITS: usize = 12;

pub(crate) fn write(
    out: &mut dyn Write,
    analysis: &Analysis,
    summarises: bool,
    digits: usize,
    progress: Progress,
) -> io::Result<()> {
    let tables: Vec<_> = analysis.cases().filter_map(|case| Some((case, case.table()?))).collect();
    let head = if analysis.case.is_some() { "case," } else { "" };
    match &tables[..] {
        [] if analysis.solution.is_none() => Ok(()),
        [] => {
            let has_ranges = analysis.cases().any(|case| case.worst_case.is_some());
            writeln!(out, "{head}name,value,{}unit,origin", if has_ranges { "min,max," } else { "" })?;
            analysis.cases().try_for_each(|case| values(out, case, has_ranges, digits))
        }
        _ if summarises => {
            writeln!(out, "{head}name,min,mean,max,unit,rows")?;
            tables.iter().try_for_each(|(case, table)| summary(out, &case_cell(case), table, digits, progress))
        }
        [(_, table)] if analysis.case.is_none() => sweep(out, table, digits, progress),
        _ => sweeps_of_cases(out, &tables, digits, progress),
    }
}

/// A name from a file of data. A spreadsheet would run one that starts like a formula, unless a `'` comes first.
fn text_cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let text = format!("{guard}{}", printable(text));
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// What a case's lines start with.
fn case_cell(case: &Analysis) -> String {
    case.case.as_ref().map_or(String::new(), |(name, _)| text_cell(name) + ",")
}

fn write_heads<'c>(out: &mut dyn Write, columns: impl IntoIterator<Item = &'c Column>) -> io::Result<()> {
    for column in columns {
        match column.unit.typed.as_str() {
            "" => write!(out, "{},", column.name)?,
            unit => write!(out, "{} [{unit}],", column.name)?,
        }
    }
    writeln!(out, "status")
}

/// One table, with every column that any case has.
fn sweeps_of_cases(
    out: &mut dyn Write,
    tables: &[(&Analysis, SweepTable)],
    digits: usize,
    progress: Progress,
) -> io::Result<()> {
    let mut heads: Vec<&Column> = Vec::new();
    for column in tables.iter().flat_map(|(_, table)| &table.columns) {
        heads.extend(heads.iter().all(|head| head.name != column.name).then_some(column));
    }
    write!(out, "case,")?;
    write_heads(out, heads.iter().copied())?;
    for (case, table) in tables {
        let place = |head: &&Column| table.columns.iter().position(|column| column.name == head.name);
        let (start, places): (_, Vec<_>) = (case_cell(case), heads.iter().map(place).collect());
        let lines = |rows: &Rows| {
            let column = |place: &Option<usize>| {
                place.map_or(vec![f64::NAN; rows.status.len()], |own| rows.columns[own].clone())
            };
            let rows =
                Rows { columns: places.iter().map(column).collect(), status: rows.status.clone(), ..Rows::default() };
            let cell = |text: &mut Vec<u8>, column: usize, value: f64| match places[column]
                .map(|own| &table.columns[own].words)
            {
                Some(words) if !words.is_empty() => text.extend_from_slice(words[value as usize].as_bytes()),
                _ => push_number(text, heads[column].unit.convert(value), digits),
            };
            let mut text = Vec::new();
            push_rows(&mut text, &rows, start.as_bytes(), cell, |status| table.status(status) + "\n");
            text
        };
        table.stream(lines, |text| out.write_all(&text), progress)?;
    }
    Ok(())
}

/// Appends a number rounded to so many significant digits, or nothing if it is not finite.
#[inline]
pub(super) fn push_number(line: &mut Vec<u8>, number: f64, digits: usize) {
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];
    if !number.is_finite() {
        return;
    } else if number == 0.0 {
        return line.push(b'0');
    }
    // The binary exponent times log10(2) is the decimal exponent, or one below it.
    let decade = (((number.to_bits() >> 52 & 0x7ff) as i32 - 1023) * 1233) >> 12;
    let decimals = digits as i32 - 1 - decade;
    if decade < -4 || !(1..POWERS.len() as i32).contains(&decimals) || digits > 15 {
        let rounded = format!("{number:.*e}", digits - 1).parse().ok().filter(|rounded: &f64| rounded.is_finite());
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(rounded.unwrap_or(number) + 0.0);
        return line.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
    }
    // Everyday sizes are scaled to a whole number, which is several times quicker to write.
    let decimals = decimals as usize - usize::from(number.abs() * POWERS[decimals as usize] >= POWERS[digits]);
    let mut buffer = itoa::Buffer::new();
    let figures = buffer.format((number.abs() * POWERS[decimals] + 0.5) as u64).as_bytes();
    if number < 0.0 {
        line.push(b'-');
    }
    let (whole, fraction) = figures.split_at(figures.len().saturating_sub(decimals));
    line.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    if let Some(last) = fraction.iter().rposition(|&figure| figure != b'0') {
        line.push(b'.');
        line.resize(line.len() + decimals - fraction.len(), b'0');
        line.extend_from_slice(&fraction[..=last]);
    }
}

/// Appends each row through `cell`, which is given the column and the value, and ends it with `end` of its status.
/// A value that repeats the one above is copied rather than formatted again.
pub(super) fn push_rows(
    text: &mut Vec<u8>,
    rows: &Rows,
    start: &[u8],
    cell: impl Fn(&mut Vec<u8>, usize, f64),
    end: impl Fn(u64) -> String,
) {
    let mut above = vec![0..0; rows.columns.len()];
    let mut ending = (0, end(0));
    for (row, &status) in rows.status.iter().enumerate() {
        text.extend_from_slice(start);
        for (column, values) in rows.columns.iter().enumerate() {
            if row > 0 && values[row] == values[row - 1] {
                text.extend_from_within(above[column].clone());
            } else {
                let from = text.len();
                cell(text, column, values[row]);
                text.push(b',');
                above[column] = from..text.len();
            }
        }
        if status != ending.0 {
            ending = (status, end(status));
        }
        text.extend_from_slice(ending.1.as_bytes());
    }
}

fn sweep(out: &mut dyn Write, table: &SweepTable, digits: usize, progress: Progress) -> io::Result<()> {
    write_heads(out, &table.columns)?;
    let lines = |rows: &Rows| {
        let mut text = Vec::with_capacity(rows.status.len() * (digits + 3) * (rows.columns.len() + 1));
        let cell = |text: &mut Vec<u8>, column: usize, value: f64| match &table.columns[column] {
            column if column.words.is_empty() => push_number(text, column.unit.convert(value), digits),
            column => text.extend_from_slice(column.words[value as usize].as_bytes()),
        };
        push_rows(&mut text, rows, b"", cell, |status| table.status(status) + "\n");
        text
    };
    table.stream(lines, |text| out.write_all(&text), progress)
}

fn record(out: &mut dyn Write, name: &str, numbers: &[f64], digits: usize, rest: &str) -> io::Result<()> {
    let mut line = name.as_bytes().to_vec();
    for &number in numbers {
        line.push(b',');
        push_number(&mut line, number, digits);
    }
    out.write_all(&line)?;
    writeln!(out, ",{rest}")
}

fn summary(out: &mut dyn Write, start: &str, table: &SweepTable, digits: usize, progress: Progress) -> io::Result<()> {
    let summary = Summary::of_table(table, progress);
    for (column, statistics) in table.columns.iter().zip(&summary.columns).filter(|(column, _)| column.words.is_empty())
    {
        let numbers = [statistics.min, statistics.mean(), statistics.max].map(|value| column.unit.convert(value));
        record(
            out,
            &format!("{start}{}", column.name),
            &numbers,
            digits,
            &format!("{},{}", column.unit.typed, statistics.count),
        )?;
    }
    Ok(())
}

fn values(out: &mut dyn Write, analysis: &Analysis, has_ranges: bool, digits: usize) -> io::Result<()> {
    let (system, Some(solution)) = (&analysis.system, &analysis.solution) else { return Ok(()) };
    let start = case_cell(analysis);
    for (name, row) in choices::chosen(analysis) {
        writeln!(out, "{start}{name},{},{},chosen", text_cell(row), if has_ranges { ",," } else { "" })?;
    }
    for (var, value) in
        system.vars().filter(|&var| system[var].is_shown()).filter_map(|var| Some((var, solution.value(var)?)))
    {
        let unit = system[var].unit(value, analysis.notation);
        let (low, high) = analysis.range(var).unwrap_or((f64::NAN, f64::NAN));
        let numbers = [value, low, high].map(|value| unit.convert(value));
        let rest = format!("{},{}", unit.typed, solution.origin(system, var).name());
        record(
            out,
            &format!("{start}{}", system[var].name),
            &numbers[..if has_ranges { 3 } else { 1 }],
            digits,
            &rest,
        )?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), cases: 5000, failure_persistence: None, ..Config::default() })]

        #[test]
        fn numbers_round_as_the_standard_library_does(mantissa in -10.0..10.0f64, exponent in -30..30, digits in 1..13usize) {
            let (number, mut line) = (mantissa * 10f64.powi(exponent), Vec::new());
            push_number(&mut line, number, digits);
            let written: f64 = String::from_utf8(line).unwrap().parse().unwrap();
            prop_assert_eq!(written, format!("{number:.*e}", digits - 1).parse::<f64>().unwrap());
        }
    }
}
