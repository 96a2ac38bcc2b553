//! The rows between the headings and the first reading: units, further headings and ruled lines.

use super::IsUnit;
use super::asides::is_comment;
use super::header::{Header, split_unit};
use super::number::{is_blank, is_gap, looks_like_a_reading};
use super::rows::RowCursor;

const LONGEST_BARE_UNIT: usize = 12;
const MOST_ROWS: usize = 8;

fn is_stated(unit: &str) -> bool {
    !unit.trim_start_matches(['-', '=']).is_empty()
}

fn unbracketed(cell: &str) -> &str {
    if let ("", Some(unit)) = split_unit(cell) { unit } else { cell }
}

/// Moves `rows` on to the first reading. Gives whether there is one, and the column's unit.
pub(super) fn skip(rows: &mut RowCursor, header: &Header, is_unit: IsUnit) -> (bool, Option<String>) {
    let in_heading = split_unit(header.heading()).1.filter(|unit| is_stated(unit));
    // The wanted cell of the row that holds the most units, and their number.
    let mut best: Option<(String, usize)> = None;
    let mut has_row = rows.advance();
    for _ in 0..MOST_ROWS {
        if !has_row || !is_more_header(rows, is_unit) {
            break;
        }
        let own = unbracketed(rows.cell(header.index).trim_start_matches('#').trim_start());
        // A comment under the headings gives units only if it names one.
        if is_comment(rows.cell(0)) && !rows.cells().any(|cell| is_unit(unbracketed(cell))) && !is_unit(own) {
            has_row = rows.advance();
            continue;
        }
        // A unit that contradicts the heading's is left to be reported as a bad cell.
        if in_heading.is_some_and(|unit| unit != own && is_unit(own)) {
            break;
        }
        let units = rows.cells().filter(|cell| is_unit(unbracketed(cell))).count();
        // With spaces between the cells, a short row does not show which columns it is about.
        let is_aligned = rows.width() >= header.named() || (!header.is_spaced && units > 0);
        let could_be_one = units > 0 || own.chars().count() <= LONGEST_BARE_UNIT || own != rows.cell(header.index);
        if is_aligned && could_be_one && best.as_ref().is_none_or(|(_, most)| units > *most) {
            best = Some((own.to_owned(), units));
        }
        has_row = rows.advance();
    }
    (has_row, in_heading.map(String::from).or(best.map(|(unit, _)| unit).filter(|unit| is_stated(unit))))
}

/// A first row of gaps or of failed readings is not. Among units, `1` is that of a plain number.
fn is_more_header(row: &RowCursor, is_unit: IsUnit) -> bool {
    let others = || row.cells().map(unbracketed).filter(|cell| !is_blank(cell) && *cell != "1");
    // A lone letter may be a row's name: `A,1`.
    let is_units = others().all(is_unit) && others().any(|unit| unit.len() > 1 || unit == "s");
    let is_reading = |cell: &str| looks_like_a_reading(cell) || (is_gap(cell) && !is_blank(cell));
    is_units || (!row.cells().any(is_reading) && row.cells().any(|cell| !matches!(cell, "" | "-")))
}
