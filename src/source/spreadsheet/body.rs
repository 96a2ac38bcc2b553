//! Reads the rows under the header.

use super::header::{Header, split_unit};
use super::number::{self, Mark, Reading, is_number};
use super::rows::{Rows, line_at};
use super::{Column, CsvFault, quoted};

const LONGEST_BARE_UNIT: usize = 12;
const MISSING_VALUES: [&str; 9] = ["nan", "inf", "infinity", "na", "n/a", "null", "none", "err", "error"];

pub(super) fn read(text: &str, header: &Header) -> Result<Column, CsvFault> {
    let mut rows = Rows::new(text, header.end, header.delimiter);
    let mut unit = split_unit(header.heading()).1.filter(|unit| is_stated(unit)).map(String::from);
    let mut has_row = rows.advance();
    if has_row && let Some(below) = unit_row(&rows, header.index) {
        // A unit that contradicts the heading's is left to be reported as a bad cell.
        if !is_stated(below) || *unit.get_or_insert_with(|| below.into()) == below {
            has_row = rows.advance();
        }
    }
    if !has_row {
        return Err(CsvFault {
            message: format!("column {} has no values", quoted(header.heading())),
            help: "put the numbers in the rows under the heading".into(),
            line: None,
        });
    }
    let mut body = Body::new(text, header, rows.width());
    while has_row {
        body.check_shape(&rows)?;
        body.push(&rows)?;
        has_row = rows.advance();
    }
    Ok(Column { values: body.finish()?, unit })
}

fn is_stated(unit: &str) -> bool {
    !matches!(unit, "" | "-")
}

/// The column's unit, if this is a row of units and not a first row of failed readings.
fn unit_row<'a>(row: &'a Rows, index: usize) -> Option<&'a str> {
    let bracketed = |cell: &'a str| match split_unit(cell) {
        ("", unit) => unit,
        _ => None,
    };
    let is_unit = |cell: &'a str| {
        let unit = bracketed(cell).unwrap_or(cell);
        (unit.starts_with(|c: char| c.is_alphabetic() || matches!(c, '°' | '%')) || unit.starts_with("1/"))
            && (bracketed(cell).is_some() || unit.chars().count() <= LONGEST_BARE_UNIT)
            && !unit.contains('\n')
            && !MISSING_VALUES.iter().any(|word| word.eq_ignore_ascii_case(unit))
    };
    let own = row.cell(index);
    let is_units = row.cells().any(is_unit)
        && row.cells().all(|cell| is_unit(cell) || !is_stated(bracketed(cell).unwrap_or(cell)))
        && (!own.is_empty() || row.cells().any(|cell| bracketed(cell).is_some()));
    is_units.then(|| bracketed(own).unwrap_or(own))
}

struct Body<'a> {
    text: &'a str,
    header: &'a Header,
    /// Columns up to the last that has a heading.
    named: usize,
    /// Cells in a row, counting the empty ones that trailing delimiters make.
    width: usize,
    /// Ambiguous cells are held as if the decimal mark were a point.
    values: Vec<f64>,
    /// The index of each ambiguous cell, and its value with a decimal comma.
    with_comma: Vec<(usize, f64)>,
    first_ambiguous: Option<(usize, String)>,
    column_mark: Option<Mark>,
    elsewhere: OtherCells,
}

/// What the rest of the file shows about its decimal mark.
#[derive(Default)]
struct OtherCells {
    point: bool,
    comma: bool,
    ambiguous_comma: bool,
}

impl<'a> Body<'a> {
    fn new(text: &'a str, header: &'a Header, first_width: usize) -> Self {
        Self {
            text,
            header,
            named: header.headings.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1),
            width: first_width.max(header.headings.len()),
            values: Vec::new(),
            with_comma: Vec::new(),
            first_ambiguous: None,
            column_mark: None,
            elsewhere: OtherCells::default(),
        }
    }

    fn fault(&self, line: usize, problem: &str, help: &str) -> CsvFault {
        let message = format!("row {line}, column {}: {problem}", quoted(self.header.heading()));
        CsvFault { message, help: help.into(), line: Some(line) }
    }

    fn check_shape(&self, row: &Rows) -> Result<(), CsvFault> {
        if row.cells().any(|cell| self.swallows_rows(cell)) {
            let help = "close the quote on the line where it opens, or remove it";
            return Err(self.fault(row.line(), "a quote in this row runs on over the rows below", help));
        }
        let cells = row.width();
        let expected = if cells < self.named || row.cells().skip(self.named).any(|cell| !cell.is_empty()) {
            format!("the header has {}", self.named)
        } else if cells.max(self.header.headings.len()) != self.width {
            format!("the first row has {}", self.width)
        } else {
            return Ok(());
        };
        let plural = if cells == 1 { "" } else { "s" };
        let help = if self.header.delimiter == b',' && cells > self.named {
            "give every row one cell for each heading; a number with a comma in it needs quotes"
        } else {
            "give every row one cell for each heading, and move notes above the header"
        };
        Err(self.fault(row.line(), &format!("the row has {cells} cell{plural} but {expected}"), help))
    }

    /// A stray quote in a note makes one cell of the rows after it.
    fn swallows_rows(&self, cell: &str) -> bool {
        let delimiter = char::from(self.header.delimiter);
        cell.split('\n').skip(1).any(|line| {
            let cells = || line.split(delimiter).map(|cell| cell.trim().trim_matches('"'));
            cells().count() >= self.named && cells().any(is_number)
        })
    }

    fn push(&mut self, row: &Rows) -> Result<(), CsvFault> {
        let cell = row.cell(self.header.index);
        let value = match number::read(cell) {
            Some(Reading::Plain(value)) => value,
            Some(Reading::Marked(value, mark)) if *self.column_mark.get_or_insert(mark) == mark => value,
            Some(Reading::Marked(..)) => {
                let problem = format!("{} has a different decimal mark from the rows above", quoted(cell));
                return Err(self.fault(row.line(), &problem, "use points or commas throughout the column"));
            }
            Some(Reading::Ambiguous { point, comma }) => {
                self.with_comma.push((self.values.len(), comma));
                self.first_ambiguous.get_or_insert_with(|| (row.offset(), cell.into()));
                point
            }
            None if cell.is_empty() => {
                return Err(self.fault(row.line(), "the cell is empty", "fill it in, or delete the whole row"));
            }
            None => {
                let help = "write a plain number, with any unit in the heading, or delete the whole row";
                return Err(self.fault(row.line(), &format!("{} is not a number", quoted(cell)), help));
            }
        };
        self.values.push(value);
        if self.column_mark.is_none() {
            row.cells().for_each(|cell| self.elsewhere.observe(cell));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<f64>, CsvFault> {
        let Some((offset, cell)) = &self.first_ambiguous else {
            return Ok(self.values);
        };
        match self.column_mark.or(self.elsewhere.mark(self.header.delimiter)) {
            Some(Mark::Point) => {}
            Some(Mark::Comma) => self.with_comma.iter().for_each(|&(index, value)| self.values[index] = value),
            None => {
                let (index, comma) = self.with_comma[0];
                let problem = format!("{} could be {} or {comma}", quoted(cell), self.values[index]);
                let help = format!(
                    "save the file without thousands separators; if the mark is a decimal one, write `{cell}0` here to show it"
                );
                return Err(self.fault(line_at(self.text, *offset), &problem, &help));
            }
        }
        Ok(self.values)
    }
}

impl OtherCells {
    fn observe(&mut self, cell: &str) {
        match number::read(cell) {
            Some(Reading::Marked(_, Mark::Point)) => self.point = true,
            Some(Reading::Marked(_, Mark::Comma)) => self.comma = true,
            Some(Reading::Ambiguous { .. }) => self.ambiguous_comma |= cell.contains(','),
            Some(Reading::Plain(_)) | None => {}
        }
    }

    fn mark(&self, delimiter: u8) -> Option<Mark> {
        match (self.point, self.comma) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            // Programs that separate cells with commas write decimal points.
            (false, false) if delimiter == b',' && !self.ambiguous_comma => Some(Mark::Point),
            _ => None,
        }
    }
}
