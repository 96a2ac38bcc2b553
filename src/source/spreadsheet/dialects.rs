//! Rewrites the layouts of particular programs as a plain table. Every line keeps its number, for the messages.

use std::fmt::Write;

use super::number::{self, Mark};

/// A table as text, with what its source says about how to read it.
pub(crate) struct Sheet {
    pub(super) text: String,
    pub(super) delimiter: Option<u8>,
    pub(super) mark: Option<Mark>,
    /// For a sheet of a workbook, whose cells cannot be out of line: the column that its text starts with.
    pub(super) first_column: Option<usize>,
}

impl Sheet {
    /// From decoded text, whose lines end in `\n`.
    pub(crate) fn of_text(text: String) -> Self {
        if text.trim_start().starts_with("LabVIEW Measurement") {
            return labview(&text);
        }
        let text = with_barred_units(&text).unwrap_or(text);
        Self { text: with_tight_quotes(text), delimiter: None, mark: None, first_column: None }
    }
}

/// A quote opens a cell only straight after the delimiter, but people and programs put a space there.
fn with_tight_quotes(text: String) -> String {
    const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
    let (mut tight, mut copied) = (String::new(), 0);
    for (space, _) in text.match_indices(" \"") {
        let before = text[..space].trim_end_matches(' ');
        let Some(delimiter) = before.chars().next_back().filter(|c| DELIMITERS.contains(c) || *c == '\n') else {
            continue;
        };
        // The quote of `5, " inch` closes no cell.
        let mut pieces = text[space + 2..].split_inclusive(['"', '\n']);
        let closes = loop {
            match (pieces.next(), pieces.clone().next()) {
                (Some(piece), _) if !piece.ends_with('"') => break false,
                (Some(_), Some("\"")) => _ = pieces.next(),
                (Some(_), after) => {
                    let next = after.and_then(|after| after.trim_start_matches(' ').chars().next());
                    break next.is_none_or(|c| c == delimiter || c == '\n' || (delimiter == '\n' && c != '"'));
                }
                (None, _) => break false,
            }
        };
        if closes {
            tight.push_str(&text[copied..before.len()]);
            copied = space + 1;
        }
    }
    if copied == 0 { text } else { tight + &text[copied..] }
}

/// RaceCapture and its like head each column `"Brake"|"PSI"|0|2000|25`: a name, a unit, a range and a rate.
fn with_barred_units(text: &str) -> Option<String> {
    let start = text.len() - text.trim_start().len();
    let (headings, rest) = text[start..].split_once('\n')?;
    let is_barred = headings.split(',').all(|heading| heading.contains('|') || heading.trim().is_empty())
        && (headings.contains(',') || headings.contains("\"|\""))
        && !rest.lines().find(|line| !line.trim().is_empty())?.contains('|');
    let plain = |heading: &str| {
        let mut parts = heading.split('|').map(|part| part.trim().trim_matches('"'));
        let name = parts.next().unwrap_or_default();
        parts.next().map_or(name.to_owned(), |unit| format!("{name} [{unit}]"))
    };
    is_barred
        .then(|| format!("{}{}\n{rest}", &text[..start], headings.split(',').map(plain).collect::<Vec<_>>().join(",")))
}

/// The settings of one segment of a LabVIEW file, each with a cell for every column.
#[derive(Default)]
struct Segment<'a> {
    units: Vec<&'a str>,
    x_units: Vec<&'a str>,
    x_dimensions: Vec<&'a str>,
    /// The first time and the interval, unless the channels differ in them.
    clock: [Option<f64>; 2],
    /// The cells before the closing `Comment`, for which rows have no cell unless they have a comment.
    width: usize,
    rows: usize,
}

impl Segment<'_> {
    fn heading(&self, column: usize, name: &str) -> String {
        // The settings of an `X_Value` column stand in that of the channel after it.
        let of_x = |cells: &[&str]| cells.get(column + 1).map(|cell| cell.to_string()).filter(|cell| !cell.is_empty());
        let unit = match name {
            "X_Value" => of_x(&self.x_units).or(match of_x(&self.x_dimensions).as_deref() {
                None | Some("Time") => Some("s".to_owned()),
                Some("Frequency") => Some("Hz".to_owned()),
                Some(_) => None,
            }),
            // A channel that was named with its unit has been scaled to it, whatever the hardware's label says.
            _ if name.ends_with([']', ')']) && !name.ends_with("ed)") => None,
            _ => self.units.get(column).map(|unit| unit.to_string()).filter(|unit| !unit.is_empty()),
        };
        unit.map_or(name.to_owned(), |unit| format!("{name} [{unit}]"))
    }
}

/// A LabVIEW measurement file (`.lvm`): blocks of settings, and after each the readings of one segment.
fn labview(text: &str) -> Sheet {
    let is_comma = text.lines().take(20).any(|line| line.starts_with("Separator,"));
    let delimiter = if is_comma { ',' } else { '\t' };
    let (mut plain, mut mark) = (String::with_capacity(text.len()), None);
    let (mut segment, mut headings, mut is_in_settings) = (Segment::default(), String::new(), true);
    for line in text.lines() {
        let cells: Vec<&str> = line.split(delimiter).map(str::trim).collect();
        let shared = || {
            let mut numbers = cells[1..].iter().filter_map(|cell| number::read(cell)).map(|read| read.value(mark));
            numbers.next().filter(|first| numbers.all(|other| other == *first))
        };
        match cells[0] {
            "Decimal_Separator" => mark = Some(if cells.get(1) == Some(&",") { Mark::Comma } else { Mark::Point }),
            "Channels" | "***Start_Special***" => is_in_settings = true,
            "***End_of_Header***" | "***End_Special***" => is_in_settings = false,
            "Y_Unit_Label" => segment.units = cells,
            "X_Unit_Label" => segment.x_units = cells,
            "X_Dimension" => segment.x_dimensions = cells,
            "X0" => segment.clock[0] = shared(),
            "Delta_X" => segment.clock[1] = shared(),
            "X_Value" => {
                let named = cells.iter().rposition(|cell| !matches!(*cell, "" | "Comment")).map_or(0, |last| last + 1);
                let own = cells[..named].iter().enumerate().map(|(column, name)| segment.heading(column, name));
                let own = own.collect::<Vec<_>>().join("\t");
                // Segments of the same channels are one table. Other headings stay, to be reported.
                if own != headings {
                    plain += &own;
                }
                (headings, segment.width, segment.rows, is_in_settings) = (own, named, 0, false);
            }
            _ if is_in_settings || headings.is_empty() || cells.iter().all(|cell| cell.is_empty()) => {}
            time => {
                if let ("", [Some(start), Some(interval)]) = (time, segment.clock) {
                    _ = write!(plain, "{}", number::unmarked(start + interval * segment.rows as f64));
                }
                plain += &cells[..segment.width.min(cells.len())].join("\t");
                segment.rows += 1;
            }
        }
        plain.push('\n');
    }
    Sheet { text: plain, delimiter: Some(b'\t'), mark: mark.or(Some(Mark::Point)), first_column: None }
}
