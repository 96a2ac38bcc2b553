//! Reads a column of numbers from a table, as spreadsheets and test rigs save it.
//!
//! Whether a row is a reading does not rest on which column is read, so a file's columns line up.

mod asides;
mod body;
mod dialects;
mod fault;
mod header;
mod number;
mod numbered;
mod open_document;
mod records;
mod rows;
mod spaced;
#[cfg(test)]
mod tests;
mod unit_rows;
mod workbook;

pub(crate) use body::CsvColumn;
pub(crate) use dialects::Sheet;
pub(crate) use fault::{CsvFault, Remark};
use header::Header;
pub(crate) use records::{Field, Records};
pub(crate) use workbook::{NamedSheet, WorkbookFault, sheets};

/// Which column to read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Selector<'a> {
    Named(&'a str),
    /// Counted from zero.
    Numbered(usize),
    /// The first, of a file that is not known to have a second. Its `12,5` may be one number.
    Sole,
}

/// Tells a unit from other words in a heading.
pub(crate) type IsUnit<'a> = &'a dyn Fn(&str) -> bool;

impl Sheet {
    pub(crate) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Whether it has such a column, with numbers under it.
    pub(crate) fn has(&self, wanted: Selector, is_unit: IsUnit) -> bool {
        self.header(&self.text, wanted, is_unit)
            .is_ok_and(|header| header.has_data || !matches!(wanted, Selector::Named(_)))
    }

    fn header(&self, text: &str, wanted: Selector, is_unit: IsUnit) -> Result<Header, CsvFault> {
        let (delimiters, first) = (header::Delimiters::of(text, self.delimiter), self.first_column.unwrap_or(0));
        let header = match wanted {
            Selector::Named(name) => header::find(text, &delimiters, name, is_unit),
            Selector::Numbered(index) => numbered::find(text, &delimiters, index, first),
            Selector::Sole if first > 0 => numbered::find(text, &delimiters, 0, first),
            Selector::Sole => numbered::sole(text, &delimiters, is_unit),
        };
        let header = Header { mark: self.mark, is_a_grid: self.first_column.is_some(), ..header? };
        Ok(if delimiters.candidates.len() > 1 { numbered::rejoined(text, header, is_unit) } else { header })
    }

    pub(crate) fn column(&self, wanted: Selector, is_unit: IsUnit) -> Result<CsvColumn, CsvFault> {
        let find = |text: &str| self.header(text, wanted, is_unit);
        let delimited = find(&self.text);
        // `0,5 1,5` splits at its commas too, but into the wrong numbers.
        let may_be_spaced = self.delimiter.is_none()
            && !(matches!(wanted, Selector::Named(_)) && delimited.as_ref().is_ok_and(|header| header.has_data));
        match may_be_spaced.then(|| spaced::with_tabs(&self.text)).flatten() {
            Some(tabbed) => body::read(&tabbed, &Header { is_spaced: true, ..find(&tabbed)? }, is_unit),
            None => body::read(&self.text, &delimited?, is_unit),
        }
    }
}
