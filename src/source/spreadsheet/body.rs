//! Reads the rows under the header.

use super::asides::{Asides, RowKind};
use super::fault::{CsvFault, Remark, quoted};
use super::header::{Header, split_unit};
use super::number::{self, Mark, Numeral, is_gap, is_number};
use super::rows::{RowCursor, line_at};
use super::workbook::UNCALCULATED;
use super::{IsUnit, unit_rows};

/// Finding a row's line reads the file from the top, so only so many rows get a remark.
const MOST_REMARKS: usize = 8;

/// The numbers under one heading.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CsvColumn {
    /// The heading, without its unit.
    pub name: String,
    /// As written in the heading's brackets, or in a row of units under it.
    pub unit: Option<String>,
    pub values: Vec<f64>,
    /// The reading, counted from zero, that each value belongs to; and how many readings the table has.
    pub places: Vec<u32>,
    pub rows: usize,
    pub remarks: Vec<(Remark, CsvFault)>,
}

pub(super) fn read(text: &str, header: &Header, is_unit: IsUnit) -> Result<CsvColumn, CsvFault> {
    let mut rows = RowCursor::new(text, header.end, header.delimiter);
    let (mut has_row, unit) = unit_rows::skip(&mut rows, header, is_unit);
    let mut asides = Asides::new(text, header, if has_row { rows.offset() } else { text.len() });
    let mut body = ColumnReader::new(text, header);
    while has_row {
        let kind = asides.kind(&rows);
        body.take(&rows, kind)?;
        has_row = rows.advance();
    }
    body.settle_decimal_mark()?;
    body.remark_on_gaps();
    if body.values.is_empty() {
        return Err(CsvFault {
            message: format!("column {} has no values", quoted(header.heading())),
            help: "put the numbers in the rows under the heading".into(),
            line: None,
        });
    }
    let ColumnReader { values, places, rows, remarks, .. } = body;
    Ok(CsvColumn { name: split_unit(header.heading()).0.trim().to_owned(), unit, values, places, rows, remarks })
}

struct ColumnReader<'a> {
    text: &'a str,
    header: &'a Header,
    /// Columns up to the last that has a heading.
    named: usize,
    needed: usize,
    /// Cells in a row, counting the empty ones that trailing delimiters make.
    width: usize,
    /// Whether the first row fills its last column. If not, a number split at its comma could spill into that unseen.
    starts_full: bool,
    /// The offset and the cells of the narrowest row so far that lacks some columns.
    shortest: Option<(usize, usize)>,
    /// The offset of the first row that has no reading in this column.
    first_gap: Option<usize>,
    rows: usize,
    places: Vec<u32>,
    remarks: Vec<(Remark, CsvFault)>,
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

impl<'a> ColumnReader<'a> {
    fn new(text: &'a str, header: &'a Header) -> Self {
        Self {
            text,
            header,
            named: header.named(),
            needed: header.needed(),
            width: 0,
            starts_full: false,
            shortest: None,
            first_gap: None,
            rows: 0,
            places: Vec::new(),
            remarks: header.doubt.iter().map(|doubt| (Remark::Commas, doubt.clone())).collect(),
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

    fn remark(&mut self, remark: Remark, row: &RowCursor, message: String, help: &str) {
        if self.remarks.iter().filter(|(earlier, _)| *earlier == remark).count() < MOST_REMARKS {
            self.remarks.push((remark, CsvFault { message, help: help.into(), line: Some(row.line()) }));
        }
    }

    fn take(&mut self, row: &RowCursor, kind: RowKind) -> Result<(), CsvFault> {
        if row.cells().any(|cell| self.swallows_rows(cell)) {
            let help = "close the quote on the line where it opens, or remove it";
            return Err(self.fault(row.line(), "a quote in this row runs on over the rows below", help));
        }
        match kind {
            RowKind::Reading => {}
            RowKind::Remark => return Ok(()),
            RowKind::Summary(label) => {
                let message = format!("the row {} is no reading, and is left out", quoted(&label));
                self.remark(Remark::Summary, row, message, "if it is one, give it another name");
                return Ok(());
            }
            RowKind::Doubtful => {
                let message = "this row looks like a summary of those above, but is taken for a reading".to_owned();
                let help =
                    "to leave it out, name it `Total` or start it with `#`; to keep it, name it as the others are";
                self.remark(Remark::Doubtful, row, message, help);
            }
        }
        // A logger that is stopped leaves its last row shorter than the one before, and perhaps its last number too.
        let before = self.shortest.map_or(self.needed, |(_, cells)| cells);
        if row.width() < before && self.rows > 0 && row.is_last() {
            let message = format!("the last row has {} of {before} cells, and is left out", row.width());
            self.remark(Remark::CutOff, row, message, "complete it or delete it");
            return Ok(());
        }
        if self.rows == 0 {
            (self.width, self.starts_full) =
                (row.width().max(self.header.headings.len()), row.filled_width() >= self.named);
        }
        if !self.header.is_a_grid {
            self.check_shape(row)?;
        }
        self.push(row)?;
        self.rows += 1;
        Ok(())
    }

    /// A column that only ends early is a shorter list, which needs no remark.
    fn remark_on_gaps(&mut self) {
        let ends_early = self.places.last().is_none_or(|&last| last as usize + 1 == self.places.len());
        let Some(first) = self.first_gap.filter(|_| !ends_early) else { return };
        let (missing, heading) = (self.rows - self.values.len(), quoted(self.header.heading()));
        let message = format!(
            "column {heading} has no reading in {missing} of its {} rows, of which this is the first",
            self.rows
        );
        let help = "those rows are skipped wherever it is used".into();
        self.remarks.push((Remark::Gaps, CsvFault { message, help, line: Some(line_at(self.text, first)) }));
    }

    fn check_shape(&mut self, row: &RowCursor) -> Result<(), CsvFault> {
        let (mut offset, mut cells) = (row.offset(), row.width());
        let expected = match self.shortest {
            // Columns may end early, but a row that is short between full ones has lost a cell.
            Some(short) if cells > short.1 => {
                (offset, cells) = short;
                format!("the header has {}", self.named)
            }
            _ if cells < self.needed && self.rows > 0 && !self.header.is_spaced => {
                self.shortest = self.shortest.filter(|short| short.1 == cells).or(Some((offset, cells)));
                return Ok(());
            }
            _ if cells < self.needed || row.filled_width() > self.named => {
                format!("the {} has {}", if self.header.is_absent() { "first row" } else { "header" }, self.named)
            }
            _ if cells.max(self.header.headings.len()) != self.width && !self.starts_full => {
                format!("the first row has {}", self.width)
            }
            _ => return Ok(()),
        };
        let plural = if cells == 1 { "" } else { "s" };
        let help = if self.header.delimiter == b',' && cells > self.named {
            "give every row one cell for each heading; a number with a comma in it needs quotes"
        } else {
            "give every row one cell for each heading, and move notes above the header"
        };
        Err(self.fault(line_at(self.text, offset), &format!("the row has {cells} cell{plural} but {expected}"), help))
    }

    /// A stray quote in a note makes one cell of the rows after it.
    fn swallows_rows(&self, cell: &str) -> bool {
        let delimiter = char::from(self.header.delimiter);
        cell.split('\n').skip(1).any(|line| {
            let cells = || line.split(delimiter).map(|cell| cell.trim().trim_matches('"'));
            cells().count() >= self.named && cells().any(is_number)
        })
    }

    fn push(&mut self, row: &RowCursor) -> Result<(), CsvFault> {
        let cell = row.cell(self.header.index);
        let numeral = number::read(cell);
        if numeral.is_none() && is_gap(cell) {
            self.first_gap.get_or_insert(row.offset());
            self.observe(row);
            return Ok(());
        }
        let value = match numeral {
            Some(Numeral::Plain(value)) => value,
            Some(Numeral::Marked(value, mark)) if *self.column_mark.get_or_insert(mark) == mark => value,
            Some(Numeral::Marked(..)) => {
                let problem = format!("{} has a different decimal mark from the rows above", quoted(cell));
                return Err(self.fault(row.line(), &problem, "use points or commas throughout the column"));
            }
            Some(Numeral::Ambiguous { point, comma }) => {
                self.with_comma.push((self.values.len(), comma));
                self.first_ambiguous.get_or_insert_with(|| (row.offset(), cell.into()));
                point
            }
            None if cell == UNCALCULATED => {
                let help = "open the workbook in a spreadsheet program, and save it";
                return Err(self.fault(row.line(), "the cell's formula has no saved value", help));
            }
            None => {
                let help =
                    "write a plain number, with any unit in the heading; leave the cell empty if there is no reading";
                return Err(self.fault(row.line(), &format!("{} is not a number", quoted(cell)), help));
            }
        };
        self.values.push(value);
        self.places.push(self.rows as u32);
        self.observe(row);
        Ok(())
    }

    fn observe(&mut self, row: &RowCursor) {
        if self.column_mark.is_none() {
            row.cells().for_each(|cell| self.elsewhere.observe(cell));
        }
    }

    fn settle_decimal_mark(&mut self) -> Result<(), CsvFault> {
        let Some((offset, cell)) = &self.first_ambiguous else {
            return Ok(());
        };
        match self.column_mark.or(self.header.mark).or(self.elsewhere.mark(self.header)) {
            Some(Mark::Point) => {}
            Some(Mark::Comma) => {
                for &(index, value) in &self.with_comma {
                    self.values[index] = value;
                }
            }
            None => {
                let (index, comma) = self.with_comma[0];
                let problem = format!("{} could be {} or {comma}", quoted(cell), self.values[index]);
                let help = format!(
                    "save the file without thousands separators; if the mark is a decimal one, write `{cell}0` here to show it"
                );
                return Err(self.fault(line_at(self.text, *offset), &problem, &help));
            }
        }
        Ok(())
    }
}

impl OtherCells {
    fn observe(&mut self, cell: &str) {
        match number::read(cell) {
            Some(Numeral::Marked(_, Mark::Point)) => self.point = true,
            Some(Numeral::Marked(_, Mark::Comma)) => self.comma = true,
            Some(Numeral::Ambiguous { .. }) => self.ambiguous_comma |= cell.contains(','),
            Some(Numeral::Plain(_)) | None => {}
        }
    }

    fn mark(&self, header: &Header) -> Option<Mark> {
        match (self.point, self.comma) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            // Programs that separate cells with commas or spaces write decimal points.
            (false, false) if (header.delimiter == b',' || header.is_spaced) && !self.ambiguous_comma => {
                Some(Mark::Point)
            }
            _ => None,
        }
    }
}
