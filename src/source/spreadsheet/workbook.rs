//! A workbook's sheets as tables of text, so that they are read with the same care as CSV.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, sink};

use calamine::{Data, Dimensions, Ods, Range, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};
use zip::ZipArchive;

use super::dialects::Sheet;
use super::number::{is_number, unmarked};
use super::open_document;
use crate::limits;

/// Stands for the value of a formula that was never worked out.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED!";

pub(crate) enum WorkbookFault {
    /// Past [`limits::WORKBOOK_BYTES`] or [`limits::WORKBOOK_CELLS`].
    TooLarge,
    Unreadable(String),
}

pub(crate) struct NamedSheet {
    pub name: String,
    pub is_hidden: bool,
    pub sheet: Sheet,
}

fn unreadable(error: impl ToString) -> WorkbookFault {
    WorkbookFault::Unreadable(error.to_string())
}

/// The sheets, or `None` if these bytes are no workbook. The contents tell the format, whatever the file is called.
pub(crate) fn sheets(bytes: &[u8]) -> Option<Result<Vec<NamedSheet>, WorkbookFault>> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Some(xls(bytes));
    }
    bytes.starts_with(b"PK\x03\x04").then(|| match unpacked_content(bytes)? {
        Some(content) => ods(bytes, &content),
        None => xlsx(bytes),
    })
}

/// Holds an archive to its limit. Gives the `content.xml` that an OpenDocument file has.
fn unpacked_content(bytes: &[u8]) -> Result<Option<String>, WorkbookFault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = limits::WORKBOOK_BYTES as u64;
    if archive.decompressed_size().is_some_and(|stated| stated > room.into()) {
        return Err(WorkbookFault::TooLarge);
    }
    // The stated sizes need not be true.
    for index in 0..archive.len() {
        let size = std::io::copy(&mut archive.by_index(index).map_err(unreadable)?.take(room + 1), &mut sink());
        room = room.checked_sub(size.map_err(unreadable)?).ok_or(WorkbookFault::TooLarge)?;
    }
    archive.by_name("content.xml").ok().map(|content| std::io::read_to_string(content).map_err(unreadable)).transpose()
}

/// Each worksheet, as `read` gives its cells.
fn each_sheet<'b, W: Reader<Cursor<&'b [u8]>>>(
    mut workbook: W,
    mut read: impl FnMut(&mut W, usize, &str, &mut Grid) -> Result<(), WorkbookFault>,
) -> Result<Vec<NamedSheet>, WorkbookFault> {
    let (mut sheets, mut room) = (Vec::new(), Room { cells: limits::WORKBOOK_CELLS, bytes: limits::WORKBOOK_BYTES });
    let listed = workbook.sheets_metadata().to_vec().into_iter().enumerate();
    for (index, about) in listed.filter(|(_, about)| about.typ == SheetType::WorkSheet) {
        let mut grid = Grid { rows: BTreeMap::new(), room: &mut room };
        read(&mut workbook, index, &about.name, &mut grid)?;
        let is_hidden = about.visible != SheetVisible::Visible;
        sheets.push(NamedSheet { name: about.name, is_hidden, sheet: grid.into_sheet()? });
    }
    Ok(sheets)
}

fn xlsx(bytes: &[u8]) -> Result<Vec<NamedSheet>, WorkbookFault> {
    each_sheet(Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?, |workbook, _, name, grid| {
        let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
            match Data::from(cell.value) {
                Data::Empty if cell.formula.is_some() => grid.set(cell.pos, UNCALCULATED.to_owned())?,
                value => grid.set(cell.pos, text(&value))?,
            }
        }
        drop(cells);
        grid.spread(&workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?)
    })
}

fn xls(bytes: &[u8]) -> Result<Vec<NamedSheet>, WorkbookFault> {
    let mut options = XlsOptions::default();
    options.max_cells = limits::WORKBOOK_CELLS;
    each_sheet(Xls::new_with_options(Cursor::new(bytes), options).map_err(unreadable)?, |workbook, _, name, grid| {
        grid.set_all(&workbook.worksheet_range(name).map_err(unreadable)?)?;
        grid.spread(&workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?)
    })
}

fn ods(bytes: &[u8], content: &str) -> Result<Vec<NamedSheet>, WorkbookFault> {
    let merges = open_document::merged_cells(content).ok_or(WorkbookFault::TooLarge)?;
    each_sheet(Ods::new(Cursor::new(bytes)).map_err(unreadable)?, |workbook, index, name, grid| {
        grid.set_all(&workbook.worksheet_range(name).map_err(unreadable)?)?;
        grid.spread(merges.get(index).map_or(&[], Vec::as_slice))
    })
}

/// A true number has no decimal mark here, so that those stored as text settle theirs among themselves.
fn text(value: &Data) -> String {
    match value {
        Data::Float(number) => unmarked(*number),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let time = format!("{hour:02}:{minute:02}:{second:02}");
            if moment.as_f64() < 1.0 || moment.is_duration() {
                time
            } else {
                format!("{year}-{month:02}-{day:02} {time}")
            }
        }
        other => other.to_string().replace(char::is_control, " ").replace('"', "″").trim().to_owned(),
    }
}

/// What is left of a workbook's limits.
struct Room {
    cells: usize,
    bytes: usize,
}

impl Room {
    fn spend(&mut self, cells: usize, bytes: usize) -> Result<(), WorkbookFault> {
        let left = self.cells.checked_sub(cells).zip(self.bytes.checked_sub(bytes));
        (self.cells, self.bytes) = left.ok_or(WorkbookFault::TooLarge)?;
        Ok(())
    }
}

/// The filled cells of a sheet, by row and column.
struct Grid<'a> {
    rows: BTreeMap<u32, BTreeMap<u32, String>>,
    room: &'a mut Room,
}

impl Grid<'_> {
    fn set(&mut self, (row, column): (u32, u32), text: String) -> Result<(), WorkbookFault> {
        if !text.is_empty() {
            self.room.spend(1, text.len())?;
            self.rows.entry(row).or_default().insert(column, text);
        }
        Ok(())
    }

    fn set_all(&mut self, range: &Range<Data>) -> Result<(), WorkbookFault> {
        let (top, left) = range.start().unwrap_or_default();
        range
            .used_cells()
            .try_for_each(|(row, column, value)| self.set((top + row as u32, left + column as u32), text(value)))
    }

    /// A merged cell's value holds for all that it covers. A title or a footnote stays one cell, and so does a heading
    /// that reaches down into the row of units.
    fn spread(&mut self, merges: &[Dimensions]) -> Result<(), WorkbookFault> {
        for &Dimensions { start: (top, left), end: (bottom, right) } in
            merges.iter().filter(|merge| merge.start <= merge.end)
        {
            let Some((row, value)) = self.rows.get(&top).and_then(|row| Some((row, row.get(&left)?.clone()))) else {
                continue;
            };
            let is_a_heading = !row.values().any(|cell| is_number(cell));
            if row.len() == 1 && (left == 0 || right.saturating_sub(left) > 2) {
                continue;
            }
            let rows: Vec<u32> =
                self.rows.range(top..=if is_a_heading { top } else { bottom }).map(|(row, _)| *row).collect();
            for row in rows {
                (left..=right).try_for_each(|column| self.set((row, column), value.clone()))?;
            }
        }
        Ok(())
    }

    fn into_sheet(self) -> Result<Sheet, WorkbookFault> {
        let readings = || self.rows.values().filter(|row| row.values().any(|cell| is_number(cell)));
        let left = readings().filter_map(|row| row.keys().next()).min().copied().unwrap_or(0);
        let right = self.rows.values().filter_map(|row| row.keys().next_back()).max().copied().unwrap_or(0).max(left);
        let lines = self.rows.keys().next_back().map_or(0, |last| *last as usize);
        self.room.spend(0, self.rows.len().saturating_mul((right - left) as usize + 1).saturating_add(lines))?;
        let (mut text, mut line) = (String::new(), 0);
        for (&row, cells) in &self.rows {
            text.extend((line..row).map(|_| '\n'));
            line = row;
            for column in left..=right {
                text.extend((column > left).then_some('\t'));
                text += cells.get(&column).map_or("", String::as_str);
            }
        }
        Ok(Sheet { text, delimiter: Some(b'\t'), mark: None, first_column: Some(left as usize) })
    }
}
