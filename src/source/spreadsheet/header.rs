//! Finds the delimiter, the header row and the wanted column in it.

use super::IsUnit;
use super::fault::{CsvFault, quoted};
use super::number::{Mark, is_number};
use super::rows::{RowCursor, is_padding, line_at};

/// The later of two that fit equally wins, so a lone column of `1,5` is not split at its commas.
const DELIMITERS: [u8; 4] = *b",|;\t";
/// Bounds the search, which would otherwise read a whole file once for each wrong delimiter.
pub(super) const MOST_ROWS_ABOVE_DATA: usize = 2000;
const MOST_HEADINGS_LISTED: usize = 30;

pub(super) struct Header {
    pub delimiter: u8,
    pub headings: Vec<String>,
    /// Of the wanted column.
    pub index: usize,
    /// The byte after the header row.
    pub end: usize,
    pub offset: usize,
    pub has_data: bool,
    /// The file has spaces between its cells, so that an empty one leaves no trace.
    pub is_spaced: bool,
    /// The cells come from a workbook, so no row can have lost or gained one.
    pub is_a_grid: bool,
    /// The decimal mark, if the file declares one.
    pub mark: Option<Mark>,
    /// Why the cells might have been meant to split otherwise.
    pub doubt: Option<CsvFault>,
}

impl Header {
    /// For readings that start at byte `end` with nothing above them. The columns are headed by their numbers.
    pub(super) fn absent(delimiter: u8, width: usize, end: usize) -> Self {
        let headings = (1..=width).map(|number| number.to_string()).collect();
        Self {
            delimiter,
            headings,
            index: 0,
            end,
            offset: end,
            has_data: true,
            is_spaced: false,
            is_a_grid: false,
            mark: None,
            doubt: None,
        }
    }

    pub(super) fn is_absent(&self) -> bool {
        self.offset == self.end
    }

    /// How many columns there are, up to the last that has a heading.
    pub(super) fn named(&self) -> usize {
        self.headings.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1)
    }

    /// How many cells a row must have. Programs leave out those of closing remarks.
    pub(super) fn needed(&self) -> usize {
        const REMARKS: [&str; 9] =
            ["", "comment", "note", "remark", "event", "marker", "annotation", "kommentar", "bemerkung"];
        let is_needed = |heading: &String| !REMARKS.contains(&fold(heading).trim_end_matches('s'));
        self.headings.iter().rposition(is_needed).map_or(0, |last| last + 1)
    }

    pub(super) fn heading(&self) -> &str {
        &self.headings[self.index]
    }
}

/// The delimiters to try, and where the rows start.
pub(super) struct Delimiters {
    start: usize,
    pub candidates: Vec<u8>,
}

impl Delimiters {
    pub(super) fn of(text: &str, known: Option<u8>) -> Self {
        match known.map(|known| (0, known)).or_else(|| declared_delimiter(text)) {
            Some((start, delimiter)) => Self { start, candidates: vec![delimiter] },
            None => Self { start: 0, candidates: DELIMITERS.to_vec() },
        }
    }

    /// The text's rows, split in each way.
    pub(super) fn splits<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (RowCursor<'a>, u8)> {
        self.candidates.iter().map(move |&delimiter| (RowCursor::new(text, self.start, delimiter), delimiter))
    }
}

pub(super) fn find(text: &str, delimiters: &Delimiters, name: &str, is_unit: IsUnit) -> Result<Header, CsvFault> {
    let wanted = fold(name);
    let found = |reading: &dyn Fn(&str) -> String| {
        let headers = delimiters.splits(text).filter_map(|(rows, delimiter)| search(rows, delimiter, &wanted, reading));
        headers.max_by_key(|header| (header.has_data, header.offset, header.headings.len()))
    };
    let header = match found(&str::to_owned) {
        Some(header) if header.has_data => header,
        as_written => found(&|heading| with_bracketed_unit(heading, is_unit))
            .or(as_written)
            .ok_or_else(|| unknown_column(text, delimiters, name))?,
    };
    // Letter case counts only where it tells two columns apart, as with `t` and `T`.
    let is_exact = |index: &usize| {
        let heading = header.headings[*index].trim_start_matches('#').trim();
        heading == name || split_unit(heading).0.trim() == name
    };
    if let [index] = (0..header.headings.len()).filter(is_exact).collect::<Vec<_>>()[..]
        && header.headings.iter().filter(|heading| is_named(heading, &wanted)).count() > 1
    {
        return Ok(Header { index, ..header });
    }
    let mut later = header.headings.iter().enumerate().skip(header.index + 1);
    let Some((twin, twin_heading)) = later.find(|(_, heading)| is_named(heading, &wanted)) else {
        return Ok(header);
    };
    let line = line_at(text, header.offset);
    Err(CsvFault {
        message: format!(
            "row {line}: columns {} ({}) and {} ({}) both match {}",
            header.index + 1,
            quoted(header.heading()),
            twin + 1,
            quoted(twin_heading),
            quoted(name)
        ),
        help: "give the column's number instead, as in `csv(FILE, 2)`".into(),
        line: Some(line),
    })
}

/// `torque, N*m`, `torque / N*m` and `torque in N*m` as `torque [N*m]`.
pub(super) fn with_bracketed_unit(heading: &str, is_unit: IsUnit) -> String {
    let mut splits = [", ", " / ", " in "].into_iter().filter_map(|between| heading.split_once(between));
    splits.find(|(_, unit)| is_unit(unit)).map_or(heading.to_owned(), |(name, unit)| format!("{name} [{unit}]"))
}

/// Excel's `sep=;` on the first line: the byte after that line, and the delimiter.
fn declared_delimiter(text: &str) -> Option<(usize, u8)> {
    let line = text.split_inclusive('\n').next()?;
    let (key, value) = line.trim_start_matches('"').split_once('=')?;
    let delimiter = *value.as_bytes().first()?;
    let is_usable = delimiter.is_ascii_punctuation() || matches!(delimiter, b'\t' | b' ');
    (key.eq_ignore_ascii_case("sep") && is_usable).then_some((line.len(), delimiter))
}

/// The last row that names the column before its numbers begin: a title may name it too.
fn search(mut rows: RowCursor, delimiter: u8, wanted: &str, reading: &dyn Fn(&str) -> String) -> Option<Header> {
    let mut found: Option<Header> = None;
    let mut above: Vec<String> = Vec::new();
    for _ in 0..MOST_ROWS_ABOVE_DATA {
        if !rows.advance() {
            break;
        }
        if let Some(header) = &mut found
            && (is_number(rows.cell(0)) || is_number(rows.cell(header.index)))
        {
            if delimiter == b',' && splits_otherwise(header, &rows) {
                return None;
            }
            header.has_data = true;
            break;
        }
        // A heading may run on from the row above.
        let cells: Vec<String> = rows.cells().map(reading).collect();
        let joined = above.iter().zip(&cells).map(|(upper, lower)| match split_unit(upper) {
            (name, Some(unit)) if split_unit(lower).1.is_none() => format!("{} {lower} [{unit}]", name.trim()),
            _ => format!("{upper} {lower}"),
        });
        let joined: Vec<String> = joined.filter(|_| found.is_none() && above.len() == cells.len()).collect();
        for headings in [joined, cells.clone()] {
            if let Some(index) = headings.iter().position(|heading| is_named(heading, wanted)) {
                let (offset, end) = (rows.offset(), rows.end());
                found = Some(Header { headings, index, offset, has_data: false, ..Header::absent(delimiter, 0, end) });
            }
        }
        above = cells;
    }
    found
}

/// `angle, deg;torque, Nm` over `0,5;1,5` splits evenly at its commas, but into the wrong numbers.
fn splits_otherwise(header: &Header, data: &RowCursor) -> bool {
    [';', '\t', '|'].into_iter().any(|other| {
        header.headings.iter().any(|heading| heading.contains(other)) && data.cells().any(|cell| cell.contains(other))
    })
}

fn is_named(heading: &str, wanted: &str) -> bool {
    !wanted.is_empty() && (fold(split_unit(heading).0) == wanted || fold(heading) == wanted)
}

/// Drops case, spacing and the `#` that some programs put before a header.
fn fold(name: &str) -> String {
    let kept = name.trim_start_matches('#').chars().filter(|&c| !is_padding(c) && c != '_');
    kept.flat_map(char::to_lowercase).collect()
}

/// Splits `heat (J/(kg*K))` into the name and what its last brackets hold.
pub(super) fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let (open, close) = match heading.chars().last() {
        Some(']') => ('[', ']'),
        Some(')') => ('(', ')'),
        _ => return (heading, None),
    };
    let mut depth = 0;
    for (at, c) in heading.char_indices().rev() {
        depth += isize::from(c == close) - isize::from(c == open);
        if depth == 0 {
            return (&heading[..at], Some(heading[at + 1..heading.len() - 1].trim()));
        }
    }
    (heading, None)
}

fn unknown_column(text: &str, delimiters: &Delimiters, name: &str) -> CsvFault {
    let likeliest = delimiters
        .splits(text)
        .filter_map(|(rows, _)| likely_headings(rows))
        .max_by_key(|(_, headings, is_even)| (*is_even && headings.len() > 1, headings.len()));
    let message = format!("there is no column {}", quoted(name));
    let Some((offset, headings, _)) = likeliest else {
        let help = "the file has no row of headings: give the column's number and unit, as in `csv(FILE, 2, \"N*m\")`";
        return CsvFault { message, help: help.into(), line: None };
    };
    let listed: Vec<_> = headings.iter().take(MOST_HEADINGS_LISTED).map(|heading| quoted(heading)).collect();
    let more = if headings.len() > listed.len() { ", …" } else { "" };
    CsvFault {
        message,
        help: format!("the columns are {}{more}", listed.join(", ")),
        line: Some(line_at(text, offset)),
    }
}

/// The first of the widest rows of text above the numbers: its offset, its headings, and whether
/// the numbers fill exactly its columns.
fn likely_headings(mut rows: RowCursor) -> Option<(usize, Vec<String>, bool)> {
    let mut best: Option<(usize, Vec<String>, bool)> = None;
    for _ in 0..MOST_ROWS_ABOVE_DATA {
        if !rows.advance() {
            break;
        }
        let cells: Vec<_> = rows.cells().filter(|cell| !cell.is_empty()).collect();
        let widest = best.as_ref().map_or(0, |(_, headings, _)| headings.len());
        if rows.cell(0).starts_with(|c: char| c.is_ascii_digit()) || cells.iter().all(|cell| is_number(cell)) {
            let is_even = widest == cells.len() && !cells.iter().any(|cell| cell.contains([';', '\t']));
            return best.map(|(offset, headings, _)| (offset, headings, is_even));
        }
        if cells.len() > widest && !cells.iter().any(|cell| is_number(cell)) {
            best = Some((rows.offset(), cells.into_iter().map(String::from).collect(), false));
        }
    }
    best
}
