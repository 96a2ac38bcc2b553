//! Rows among the readings that are none: comments, notes, totals and averages.

use super::header::{Header, MOST_ROWS_ABOVE_DATA};
use super::number::{self, Mark, is_failure, is_gap, is_number, looks_like_a_reading};
use super::rows::RowCursor;

/// Holding a row against those above it reads them again, so only so many rows are.
const MOST_COMPARISONS: usize = 16;
/// A total is often shown to fewer digits than it has.
const ROUNDING: f64 = 5e-3;

#[derive(Clone, Copy, PartialEq)]
enum Statistic {
    Total,
    Mean,
    Least,
    Greatest,
    Spread,
    /// What is said of a channel, such as its range.
    Setting,
}

#[rustfmt::skip]
const WORDS: [(Statistic, &[&str]); 6] = [
    (Statistic::Total, &["total", "totals", "subtotal", "sum", "σ", "∑", "summe", "gesamt", "insgesamt", "totale", "totaal",
        "somme", "somma", "suma", "soma", "summa", "razem", "итого", "合计", "合計"]),
    (Statistic::Mean, &["mean", "average", "avg", "ave", "ø", "mittelwert", "mittel", "durchschnitt", "moyenne", "media",
        "promedio", "gemiddelde"]),
    (Statistic::Least, &["min", "minimum", "lowest"]),
    (Statistic::Greatest, &["max", "maximum", "highest", "peak"]),
    (Statistic::Spread, &["stdev", "stddev", "std", "sd", "deviation", "variance", "median", "rms", "count",
        "standardabweichung"]),
    (Statistic::Setting, &["range", "limit", "target", "offset", "gain", "scale", "tolerance", "resolution", "rate"]),
];

pub(super) enum RowKind {
    Reading,
    /// It holds no reading, or its author has struck it out.
    Remark,
    /// It sums up the readings, under this label.
    Summary(String),
    /// A reading that is so like a summary that the user should look.
    Doubtful,
}

pub(super) struct Asides<'a> {
    text: &'a str,
    header: &'a Header,
    /// The readings start with a number or a time, so that a word there stands out.
    is_keyed: bool,
    /// `#1`, `#2` and so on name the rows.
    has_hashed_names: bool,
    /// Where the first reading starts, and how many there have been.
    start: usize,
    readings: usize,
    unnamed_rows: usize,
    has_summaries: bool,
    comparisons: usize,
}

pub(super) fn is_comment(first_cell: &str) -> bool {
    first_cell.starts_with("//")
        || (first_cell.starts_with(['#', '%']) && !is_failure(first_cell) && !is_gap(first_cell))
}

/// A number, a date or a time of day.
fn is_key(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', '.', '\u{2212}']);
    digits.starts_with(|c: char| c.is_ascii_digit()) && digits.chars().filter(|c| c.is_alphabetic()).count() <= 3
}

/// The word that stands before a row's first number.
fn label<'r>(row: &'r RowCursor) -> Option<&'r str> {
    let is_word = |cell: &&str| {
        cell.trim_start_matches(['*', '=', '(', ' ']).starts_with(|c: char| c.is_alphabetic() || c == '∑')
            && !is_gap(cell)
            && !is_failure(cell)
    };
    row.cells().take_while(|cell| !is_number(cell)).find(is_word)
}

/// What a label names, and whether it says nothing else.
fn statistic(label: &str) -> Option<(Statistic, bool)> {
    let lower = label.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric() && c != '∑');
    let words: Vec<&str> = words.filter(|word| !["", "grand", "sub", "standard", "dev"].contains(word)).collect();
    let named = WORDS.iter().find(|(_, names)| words.iter().any(|word| names.contains(word)))?;
    Some((named.0, words.len() == 1))
}

fn is_footnote(cell: &str) -> bool {
    let after_number = cell.trim_start_matches('(').trim_start_matches(|c: char| c.is_ascii_digit());
    cell.starts_with(['*', '†', '¹', '²', '³'])
        || after_number.starts_with(") ")
        || ["Note", "NOTE", "Source"].iter().any(|word| cell.starts_with(word))
}

impl<'a> Asides<'a> {
    pub(super) fn new(text: &'a str, header: &'a Header, start: usize) -> Self {
        let (mut rows, mut keyed, mut named, mut hashed) = (RowCursor::new(text, start, header.delimiter), 0, 0, 0);
        for _ in 0..MOST_ROWS_ABOVE_DATA {
            if !rows.advance() {
                break;
            }
            match label(&rows) {
                _ if is_comment(rows.cell(0)) => hashed += usize::from(rows.cells().any(is_number)),
                Some(label) => named += usize::from(statistic(label).is_none() && rows.cells().any(is_number)),
                None => keyed += usize::from(is_key(rows.cell(0))),
            }
        }
        let (is_keyed, has_hashed_names) = (keyed > named, hashed > 0 && keyed + named == 0);
        Self {
            text,
            header,
            is_keyed,
            has_hashed_names,
            start,
            readings: 0,
            unnamed_rows: 0,
            has_summaries: false,
            comparisons: 0,
        }
    }

    /// To be asked of each row in turn.
    pub(super) fn kind(&mut self, row: &RowCursor) -> RowKind {
        let kind = if is_number(row.cell(0)) { self.kind_of_numbered(row) } else { self.kind_of_unnumbered(row) };
        self.readings += usize::from(matches!(kind, RowKind::Reading | RowKind::Doubtful));
        self.has_summaries |= matches!(kind, RowKind::Summary(_));
        kind
    }

    fn is_remark(&self, row: &RowCursor) -> bool {
        let first = row.cell(0);
        let is_prose = || {
            !looks_like_a_reading(first)
                && !is_gap(first)
                && row.filled_width() == 1
                && !first.contains([';', '\t', '|'])
        };
        (is_comment(first) && !(self.has_hashed_names && row.cells().any(is_number)))
            || (is_footnote(first) && !row.cells().any(is_number))
            || (self.header.named() > 1 && is_prose())
            || row.cells().all(|cell| cell.is_empty() || (cell.len() > 3 && cell.chars().all(|c| "-=_".contains(c))))
    }

    /// The names may stand to the right of the numbers.
    fn kind_of_numbered(&mut self, row: &RowCursor) -> RowKind {
        if !row.is_last() {
            return RowKind::Reading;
        }
        match row.cells().find_map(|cell| Some((cell, statistic(cell)?.0))) {
            Some((label, named @ (Statistic::Total | Statistic::Mean))) if self.is(row, &[named]) => {
                RowKind::Summary(label.to_owned())
            }
            _ => RowKind::Reading,
        }
    }

    fn kind_of_unnumbered(&mut self, row: &RowCursor) -> RowKind {
        use Statistic::{Greatest, Least, Mean, Spread, Total};
        if self.is_remark(row) {
            return RowKind::Remark;
        }
        let Some(label) = label(row) else {
            self.unnamed_rows += usize::from(row.cell(0).is_empty());
            let stands_out = row.cell(0).is_empty() && self.unnamed_rows == 1;
            return if stands_out && row.is_last() && self.is(row, &[Total]) {
                RowKind::Doubtful
            } else {
                RowKind::Reading
            };
        };
        match statistic(label) {
            // After its own time or date, `peak` or `limit` names an event.
            named if is_key(row.cell(0)) && named != Some((Total, true)) => RowKind::Reading,
            Some((_, is_bare)) if self.is_keyed && (is_bare || label == row.cell(0)) => {
                RowKind::Summary(label.to_owned())
            }
            // Among named rows, `min` and `max` may well be load cases.
            Some((Total, true)) if self.readings > 0 => RowKind::Summary(label.to_owned()),
            Some((Spread, true)) if self.has_summaries => RowKind::Summary(label.to_owned()),
            Some((named, is_bare)) if (is_bare || matches!(named, Total | Mean)) && self.is(row, &[named]) => {
                RowKind::Summary(label.to_owned())
            }
            Some((Mean | Spread, true)) if self.readings > 2 => RowKind::Doubtful,
            None if self.is_keyed && self.is(row, &[Total, Mean, Least, Greatest]) => RowKind::Doubtful,
            _ => RowKind::Reading,
        }
    }

    /// Whether every number in the row is one of these statistics of the readings above it.
    fn is(&mut self, row: &RowCursor, statistics: &[Statistic]) -> bool {
        if self.readings < 2 || self.comparisons == MOST_COMPARISONS {
            return false;
        }
        self.comparisons += 1;
        let mark = self.header.mark.or((self.header.delimiter == b';').then_some(Mark::Comma));
        let value = |cell: &str| number::read(cell).map(|read| read.value(mark));
        // By column: the count, the total, the least and the greatest.
        let mut columns = vec![(0.0, 0.0, f64::INFINITY, f64::NEG_INFINITY); row.width()];
        let mut above = RowCursor::new(self.text, self.start, self.header.delimiter);
        while above.advance() && above.offset() < row.offset() {
            if self.is_remark(&above) || label(&above).and_then(statistic).is_some_and(|(_, is_bare)| is_bare) {
                continue;
            }
            for (column, value) in columns.iter_mut().zip(above.cells().map(value)) {
                if let Some(value) = value {
                    *column = (column.0 + 1.0, column.1 + value, column.2.min(value), column.3.max(value));
                }
            }
        }
        let stated: Vec<_> =
            row.cells().zip(columns).filter_map(|(cell, column)| Some((value(cell)?, column))).collect();
        let fits = |statistic: &Statistic| {
            stated.iter().all(|&(value, (count, total, least, greatest))| {
                let is_about = |exact: f64| (value - exact).abs() <= ROUNDING * exact.abs();
                count > 1.0
                    && match statistic {
                        Statistic::Total => is_about(total),
                        Statistic::Mean => is_about(total / count),
                        Statistic::Least => value == least,
                        Statistic::Greatest => value == greatest,
                        Statistic::Spread | Statistic::Setting => false,
                    }
            })
        };
        !stated.is_empty() && statistics.iter().any(fits)
    }
}
