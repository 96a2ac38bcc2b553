//! Reads a whole table whose rows have names, as a supplier's catalogue or a list of load cases does.

use std::collections::BTreeSet;

use super::IsUnit;
use super::dialects::Sheet;
use super::fault::{CsvFault, quoted};
use super::header::{Delimiters, MOST_ROWS_ABOVE_DATA, split_unit, with_bracketed_unit};
use super::number::{self, Mark, Numeral, is_blank, is_gap, is_number};
use super::rows::RowCursor;
use super::workbook::UNCALCULATED;

/// A row with no numbers that starts with so many words is a footnote.
const WORDS_OF_A_NOTE: usize = 5;

pub(crate) struct Records {
    pub fields: Vec<Field>,
    /// Where each row is in the file, counted from one.
    pub lines: Vec<usize>,
}

/// One column.
pub(crate) struct Field {
    /// Without its unit.
    pub heading: String,
    pub unit: Option<String>,
    /// A dash or the like is empty here.
    pub cells: Vec<String>,
    /// NaN for an empty cell.
    pub numbers: Result<Vec<f64>, CsvFault>,
    /// It has more words than numbers.
    pub is_text: bool,
}

struct Line {
    number: usize,
    cells: Vec<String>,
}

impl Line {
    fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// A merged cell counts once.
    fn distinct(&self) -> usize {
        self.filled().collect::<BTreeSet<_>>().len()
    }

    fn has_numbers(&self) -> bool {
        self.filled().any(is_number)
    }

    /// A comment, a footnote, or a title that is merged across the columns.
    fn is_aside(&self) -> bool {
        let first = self.filled().next().unwrap_or_default();
        let is_marked = first.starts_with(['#', '*', '†', '‡', '¹', '²', '³'])
            || first.trim_start_matches('(').trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(") ")
            || ["note:", "notes:"].iter().any(|word| first.to_lowercase().starts_with(word));
        let is_merged = self.distinct() == 1 && self.filled().count() > 1;
        !self.has_numbers() && (is_marked || is_merged || first.split_whitespace().count() >= WORDS_OF_A_NOTE)
    }
}

fn lines(text: &str, mut rows: RowCursor, most: usize) -> Vec<Line> {
    let (mut lines, mut counted, mut number) = (Vec::new(), 0, 1);
    while lines.len() < most && rows.advance() {
        let start = text.len() - text[rows.offset()..].trim_start_matches('\n').len();
        number += text[counted..start].matches('\n').count();
        counted = start;
        lines.push(Line { number, cells: rows.cells().map(String::from).collect() });
    }
    lines
}

/// The first of the widest rows of words.
fn header(lines: &[Line]) -> Option<usize> {
    let above_the_last = lines.iter().enumerate().take(lines.len().saturating_sub(1).min(MOST_ROWS_ABOVE_DATA));
    let last_numbers = lines.iter().rposition(Line::has_numbers).unwrap_or(lines.len());
    let candidates = above_the_last.filter(|(at, line)| *at < last_numbers && !line.has_numbers() && !line.is_aside());
    candidates.rev().max_by_key(|(_, line)| line.distinct()).map(|(at, _)| at)
}

fn fault(line: Option<usize>, message: String, help: &str) -> CsvFault {
    CsvFault { message, help: help.into(), line }
}

fn unbracketed(cell: &str) -> &str {
    if let ("", Some(unit)) = split_unit(cell) { unit } else { cell }
}

/// Each column's heading and unit, and the first row that is no part of them.
fn headings(lines: &[Line], at: usize, is_unit: IsUnit) -> (Vec<(String, Option<String>)>, usize) {
    let mut names = lines[at].cells.clone();
    let join = |upper: &str, lower: &str| if upper == lower { upper.to_owned() } else { format!("{upper} {lower}") };
    // A heading may stand over several columns, which the next row tells apart.
    let is_grouping = |line: &&Line| {
        line.distinct() > 1
            && !line.has_numbers()
            && line.number + 1 == lines[at].number
            && (line.cells.windows(2).any(|pair| !pair[0].is_empty() && pair[0] == pair[1])
                || (0..line.cells.len()).any(|index| !line.cell(index).is_empty() && lines[at].cell(index).is_empty()))
    };
    let mut next = at + 1;
    if let Some(above) = at.checked_sub(1).map(|above| &lines[above]).filter(is_grouping) {
        names = above.cells.clone();
        next = at;
    }
    let mut units: Vec<Option<String>> = Vec::new();
    while let Some(line) = lines.get(next).filter(|_| next + 1 < lines.len()) {
        names.resize(names.len().max(line.cells.len()), String::new());
        let first = names.iter().position(|name| !name.is_empty()).unwrap_or(0);
        let is_new = |index: &usize| !is_blank(line.cell(*index)) && line.cell(*index) != names[*index];
        let new: Vec<usize> = (0..names.len()).filter(is_new).collect();
        let is_stated = |index: &usize| is_unit(unbracketed(line.cell(*index))) || line.cell(*index).starts_with('[');
        // A lone word under the first heading is a row's name, even if it is `A` or `N`.
        let is_nameless = !new.contains(&first);
        let are_words = !new.iter().any(|&index| is_number(line.cell(index)) && line.cell(index) != "1");
        // The `min` of `min` and `max` is no minute.
        let are_units = 2 * new.iter().filter(|index| is_stated(index)).count() > new.len();
        if are_words && are_units && (is_nameless || (new.len() > 1 && new.iter().all(is_stated))) {
            units.resize(names.len(), None);
            new.iter().for_each(|&index| units[index] = Some(unbracketed(line.cell(index)).to_owned()));
        } else if next == at || (is_nameless && !line.has_numbers() && !line.is_aside()) {
            new.iter().for_each(|&index| names[index] = join(&names[index], line.cell(index)).trim().to_owned());
        } else {
            break;
        }
        next += 1;
    }
    let split = |(index, name): (usize, &String)| {
        let name = with_bracketed_unit(name.trim_start_matches('#').trim(), is_unit);
        let below = units.get(index).cloned().flatten();
        match split_unit(&name) {
            (bare, Some(unit)) if name.ends_with(']') || is_unit(unit) || is_blank(unit) => {
                (bare.trim().to_owned(), Some(unit.to_owned()))
            }
            _ => (name.clone(), below),
        }
    };
    (names.iter().enumerate().map(split).collect(), next)
}

/// The one decimal mark that these cells show, if they agree.
fn shown_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Mark> {
    let mut marks = cells
        .filter_map(number::read)
        .filter_map(|read| if let Numeral::Marked(_, mark) = read { Some(mark) } else { None });
    marks.next().filter(|first| marks.all(|other| other == *first))
}

fn numbers(heading: &str, cells: &[String], lines: &[usize], elsewhere: Option<Mark>) -> Result<Vec<f64>, CsvFault> {
    let is_marked = |cell: &String| matches!(number::read(cell), Some(Numeral::Marked(..)));
    let own = cells.iter().find(|cell| is_marked(cell)).and_then(|cell| shown_mark(std::iter::once(cell.as_str())));
    let read = |(cell, &line): (&String, &usize)| {
        let (problem, help) = match (number::read(cell), own.or(elsewhere)) {
            _ if cell.is_empty() => return Ok(f64::NAN),
            (Some(Numeral::Marked(_, mark)), Some(first)) if mark != first => (
                format!("{} has a different decimal mark from the rows above", quoted(cell)),
                "use points or commas throughout the column",
            ),
            (Some(Numeral::Ambiguous { point, comma }), None) => (
                format!("{} could be {point} or {comma}", quoted(cell)),
                "save the file without thousands separators; if the mark is a decimal one, add a `0` here to show it",
            ),
            (Some(numeral), mark) => return Ok(numeral.value(mark)),
            (None, _) if cell == UNCALCULATED => (
                "the cell's formula has no saved value".to_owned(),
                "open the workbook in a spreadsheet program, and save it",
            ),
            (None, _) => (
                format!("{} is not a number", quoted(cell)),
                "write a plain number, with any unit in the heading; leave the cell empty if there is no value",
            ),
        };
        Err(fault(Some(line), format!("row {line}, column {}: {problem}", quoted(heading)), help))
    };
    cells.iter().zip(lines).map(read).collect()
}

impl Sheet {
    /// A comma is tried last, since it may also be in a heading or in a number.
    fn delimited_lines(&self) -> (Vec<Line>, u8) {
        let delimiters = Delimiters::of(&self.text, self.delimiter);
        let splits_it = |delimiter: &u8| {
            let rows = delimiters.splits(&self.text).filter(|(_, own)| own == delimiter);
            let top: Vec<Line> = rows.flat_map(|(rows, _)| lines(&self.text, rows, MOST_ROWS_ABOVE_DATA)).collect();
            header(&top).is_some_and(|at| top[at].distinct() > 1 && top[at + 1..].iter().any(|row| row.cells.len() > 1))
        };
        let delimiter = delimiters.candidates.iter().rev().copied().find(splits_it).unwrap_or(delimiters.candidates[0]);
        let rows = delimiters.splits(&self.text).filter(|(_, own)| *own == delimiter);
        (rows.flat_map(|(rows, _)| lines(&self.text, rows, usize::MAX)).collect(), delimiter)
    }

    pub(crate) fn records(&self, is_unit: IsUnit) -> Result<Records, CsvFault> {
        let (all, delimiter) = self.delimited_lines();
        let no_rows = || {
            fault(
                None,
                "there is no row of headings with rows under it".into(),
                "head each column with its name and unit",
            )
        };
        let at = header(&all).ok_or_else(no_rows)?;
        let (headings, first) = headings(&all, at, is_unit);
        let named = headings.iter().rposition(|(heading, _)| !heading.is_empty()).map_or(0, |last| last + 1);
        let is_a_grid = self.first_column.is_some();
        let is_a_row = |line: &&Line| {
            let is_a_title = !is_a_grid && named > 1 && line.cells.len() == 1 && !line.has_numbers();
            let is_header = all[at..first].iter().any(|header| header.cells == line.cells);
            !(line.is_aside() || is_a_title || is_header || line.cell(0).starts_with("# "))
        };
        let rows: Vec<&Line> = all[first..].iter().filter(is_a_row).collect();
        if rows.is_empty() {
            return Err(no_rows());
        }
        // A row that has lost or gained a cell would put its numbers under the wrong headings.
        let needed =
            (0..named).rfind(|&index| rows.iter().any(|row| is_number(row.cell(index)))).map_or(0, |last| last + 1);
        let is_misshapen =
            |row: &&&Line| row.cells.len() < needed || row.cells.iter().skip(named).any(|cell| !cell.is_empty());
        if let Some(row) = rows.iter().find(is_misshapen).filter(|_| !is_a_grid) {
            let message =
                format!("row {}: the row has {} cells but the header has {named}", row.number, row.cells.len());
            let help = "give every row one cell for each heading; a number or a name with a comma in it needs quotes";
            return Err(fault(Some(row.number), message, help));
        }
        let lines: Vec<usize> = rows.iter().map(|row| row.number).collect();
        let column = |(index, (heading, unit)): (usize, (String, Option<String>))| {
            let cells: Vec<String> = rows
                .iter()
                .map(|row| row.cell(index))
                .map(|cell| if is_gap(cell) { "" } else { cell }.to_owned())
                .collect();
            let count = cells.iter().filter(|cell| is_number(cell)).count();
            let is_text = cells.iter().filter(|cell| !cell.is_empty()).count() > 2 * count;
            Field { heading, unit, cells, numbers: Ok(Vec::new()), is_text }
        };
        let mut fields: Vec<Field> =
            headings.into_iter().enumerate().filter(|(_, (heading, _))| !heading.is_empty()).map(column).collect();
        let numeric =
            || fields.iter().filter(|field| !field.is_text).flat_map(|field| &field.cells).map(String::as_str);
        // Programs that separate cells with commas write decimal points.
        let by_delimiter = (delimiter == b',' && !numeric().any(|cell| cell.contains(','))).then_some(Mark::Point);
        let mark = self.mark.or_else(|| shown_mark(numeric())).or(by_delimiter);
        for field in &mut fields {
            field.numbers = numbers(&field.heading, &field.cells, &lines, mark);
            // As a name, a workbook's number is written as its cell shows it.
            for cell in field.cells.iter_mut().filter(|cell| is_a_grid && cell.contains("e-")) {
                if let Ok(value) = cell.parse::<f64>() {
                    *cell = value.to_string();
                }
            }
        }
        Ok(Records { fields, lines })
    }
}
