//! Finds a column by its number, in a file that need have no header.

use super::IsUnit;
use super::asides::is_comment;
use super::fault::{CsvFault, quoted};
use super::header::{Delimiters, Header, MOST_ROWS_ABOVE_DATA, split_unit};
use super::number::{is_blank, is_failure, is_gap, is_number, looks_like_a_reading};
use super::rows::{RowCursor, line_at};

/// The first column of a file whose rows, such as `12,5`, may be two whole numbers or one with a decimal comma.
pub(super) fn sole(text: &str, delimiters: &Delimiters, is_unit: IsUnit) -> Result<Header, CsvFault> {
    let split = find(text, delimiters, 0, 0)?;
    let lines = || text[split.end..].lines().map(str::trim).filter(|line| looks_like_a_reading(line));
    let Some(first) = lines().next().filter(|_| split.is_absent() && split.has_data && split.delimiter == b',') else {
        return Ok(split);
    };
    let is_one_number = |line: &str| is_number(line) && line.matches(',').count() <= 1 && !line.contains(' ');
    if delimiters.candidates.len() == 1 || !lines().take(MOST_ROWS_ABOVE_DATA).all(is_one_number) {
        return Ok(split);
    }
    let whole = find(text, &Delimiters::of(text, Some(b'\t')), 0, 0)?;
    // No whole number is written `05`, and no row of two lacks its comma.
    let shows_a_fraction =
        |line: &str| line.split_once(',').is_none_or(|(_, end)| end.len() > 1 && end.starts_with('0'));
    let mut above = text[whole.offset..split.end].lines().map(str::trim);
    let has_unit = above.any(|line| is_unit(split_unit(line).1.unwrap_or(line)));
    let has_points = lines().take(MOST_ROWS_ABOVE_DATA).any(|line| line.contains('.'));
    // A title mostly has several words, or a number.
    let is_titled =
        whole.heading().split_whitespace().count() > 3 || whole.heading().contains(|c: char| c.is_ascii_digit());
    let doubt = |reading: &str, help: &str| {
        let message = format!("{} is read as {reading}", quoted(first));
        Some(CsvFault { message, help: help.into(), line: Some(line_at(text, split.end)) })
    };
    Ok(if has_points {
        split
    } else if has_unit || lines().take(MOST_ROWS_ABOVE_DATA).any(shows_a_fraction) {
        whole
    } else if whole.is_absent() || is_titled || is_comment(whole.heading()) {
        let help = "if it is one number with a decimal comma, put `sep=;` on the file's first line; if not, `sep=,`";
        Header { doubt: doubt("two columns", help), ..split }
    } else {
        let help = "name the column by its heading; or if these are two columns, put `sep=,` on the file's first line";
        Header { doubt: doubt("one number with a decimal comma", help), ..whole }
    })
}

/// `torque, N*m` over `12,5` is one column, though it splits evenly into two.
pub(super) fn rejoined(text: &str, header: Header, is_unit: IsUnit) -> Header {
    let lines = || text[header.end..].lines().filter(|line| !line.trim().is_empty()).take(MOST_ROWS_ABOVE_DATA);
    let [name, unit] = &header.headings[..] else { return header };
    let is_one = (header.delimiter, header.index) == (b',', 0)
        && text[header.offset..header.end].contains(", ")
        && name.len() > 2
        && is_unit(unit)
        && lines().all(|line| is_number(line) && !line.contains([' ', '.']));
    let Some(first) = lines().next().filter(|_| is_one) else { return header };
    let doubt = (unit.len() == 1).then(|| CsvFault {
        message: format!("{} is read as one number with a decimal comma, in {}", quoted(first), quoted(unit)),
        help: "put the unit in brackets; or if these are two columns, put `sep=,` on the file's first line".into(),
        line: Some(line_at(text, header.end)),
    });
    Header { delimiter: b'\t', headings: vec![format!("{name} [{unit}]")], doubt, ..header }
}

/// The text starts with column `first` of its sheet.
pub(super) fn find(text: &str, delimiters: &Delimiters, index: usize, first: usize) -> Result<Header, CsvFault> {
    let found = delimiters.splits(text).filter_map(|(rows, delimiter)| above_readings(rows, delimiter));
    // Later delimiters are the surer ones, since a comma may be a decimal mark. But one that is only in a remark would
    // make titles of the readings above it.
    let likeliest =
        found.max_by_key(|(header, _)| (header.headings.len() > 1, !skips_readings(text, header), header.has_data));
    let (header, unlabelled) = likeliest.ok_or_else(|| CsvFault {
        message: "there are no rows of numbers".into(),
        help: "set the columns apart with commas, semicolons, tabs or spaces".into(),
        line: None,
    })?;
    if let Some(offset) = unlabelled.filter(|_| header.is_absent()) {
        let (line, first) = (line_at(text, header.offset), line_at(text, offset));
        return Err(CsvFault {
            message: format!("row {line} starts with a word, unlike row {first}, so it may be a setting or a reading"),
            help: "put a row of headings just above the first reading".into(),
            line: Some(line),
        });
    }
    if index < first {
        let help = format!("columns count from 1, which is A; the readings start in column {}", first + 1);
        return Err(CsvFault { message: format!("column {} has no values", index + 1), help, line: None });
    } else if index - first >= header.headings.len() {
        let message = format!("there is no column {}: the rows have {}", index + 1, first + header.headings.len());
        return Err(CsvFault { message, help: "columns count from 1".into(), line: None });
    }
    Ok(Header { index: index - first, ..header })
}

/// Whether commas split both the first reading's first cell and the line above it into numbers and words.
fn skips_readings(text: &str, header: &Header) -> bool {
    let has_a_number = |line: &str| line.split(',').any(|cell| is_number(cell.trim()));
    let above = text[..header.end].lines().rfind(|line| !line.trim().is_empty());
    let mut rows = RowCursor::new(text, header.end, header.delimiter);
    header.delimiter != b','
        && above.is_some_and(|line| has_a_number(line) && !is_comment(line))
        && rows.advance()
        && !is_number(rows.cell(0))
        && has_a_number(rows.cell(0))
}

/// The readings start at the first row that has a number and starts with a digit, as a time does; failing one, at the
/// first that has a number. The header is the first of the rows of text just above that are as wide.
/// If rows that start with a word run on into rows that start with a digit, the place of that change comes with it.
fn above_readings(mut rows: RowCursor, delimiter: u8) -> Option<(Header, Option<usize>)> {
    let mut titles: Vec<Title> = Vec::new();
    let (mut labelled, mut commented) = (None, None);
    for _ in 0..MOST_ROWS_ABOVE_DATA {
        if !rows.advance() {
            break;
        }
        if is_comment(rows.cell(0)) && rows.cells().any(is_number) {
            // `#1` may name a row, but only if no other row is a reading.
            let width = rows.filled_width();
            commented
                .get_or_insert_with(|| Header { has_data: false, ..headed(&titles, width, delimiter, rows.offset()) });
            continue;
        }
        if !rows.cells().any(|cell| is_number(cell) || is_failure(cell) || (is_gap(cell) && !is_blank(cell))) {
            titles.push((rows.cells().map(String::from).collect(), rows.offset(), rows.end()));
            continue;
        }
        let header = headed(&titles, rows.filled_width(), delimiter, rows.offset());
        // With no headings, the first row's last cells may be gaps.
        let header = if header.is_absent() { widened(header, &rows) } else { header };
        let has_titles = !titles.is_empty() || !header.is_absent();
        titles.clear();
        if rows.cell(0).trim_start_matches(['-', '+', '.', '\u{2212}']).starts_with(|c: char| c.is_ascii_digit()) {
            let labelled = labelled.filter(|_| !has_titles);
            return Some(labelled.map_or((header, None), |labelled| (labelled, Some(rows.offset()))));
        }
        labelled.get_or_insert(Header { has_data: false, ..header });
    }
    labelled.or(commented).map(|header| (header, None))
}

/// A row with no number: its cells, its offset and its end.
type Title = (Vec<String>, usize, usize);

fn headed(titles: &[Title], width: usize, delimiter: u8, offset: usize) -> Header {
    let filled = |cells: &[String]| cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    // A row such as `10:00:00,-` or `<0.1` has no number, but it is a reading all the same.
    let is_readings = |cells: &[String]| {
        cells.len() >= width
            && cells
                .iter()
                .all(|cell| is_gap(cell) || (looks_like_a_reading(cell) && !cell.contains(char::is_alphabetic)))
            && (width > 1 || !cells[0].contains([':', '/']) && cells[0].matches(['-', '.']).count() < 2)
    };
    let above = titles.iter().rposition(|(cells, ..)| !is_readings(cells)).map_or(0, |last| last + 1);
    match titles[..above].iter().find(|(cells, ..)| filled(cells) >= width) {
        Some((headings, offset, end)) => {
            Header { headings: headings.clone(), offset: *offset, ..Header::absent(delimiter, 0, *end) }
        }
        None => Header::absent(delimiter, width, titles.get(above).map_or(offset, |(_, offset, _)| *offset)),
    }
}

/// With as many columns as the rows fill, among those that have as many cells as the first.
fn widened(header: Header, first: &RowCursor) -> Header {
    let (mut rows, mut width) = (first.again(header.delimiter), header.headings.len());
    for _ in 0..MOST_ROWS_ABOVE_DATA {
        if width == first.width() || !rows.advance() {
            break;
        }
        if rows.width() == first.width() {
            width = width.max(rows.filled_width());
        }
    }
    Header::absent(header.delimiter, width, header.end)
}
