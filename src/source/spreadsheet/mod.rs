//! Reads a column of numbers from CSV as spreadsheets and test rigs save it.
//!
//! Every row under the header is blank, gives one value or is an error, so columns always line up.

mod body;
mod header;
mod number;
mod rows;
#[cfg(test)]
mod tests;

/// The numbers under one heading.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub values: Vec<f64>,
    /// As written in the heading's brackets, or in a row of units under it.
    pub unit: Option<String>,
}

/// Why a column cannot be read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CsvFault {
    pub message: String,
    pub help: String,
    /// Counted from one.
    pub line: Option<usize>,
}

/// Reads the column headed `name` from decoded text, whose lines end in `\n`.
pub(crate) fn read_column(text: &str, name: &str) -> Result<Column, CsvFault> {
    body::read(text, &header::find(text, name)?)
}

/// A cell's text for a message: short, and with nothing that a terminal would act on.
fn quoted(cell: &str) -> String {
    const LONGEST: usize = 40;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = cell.chars().take(LONGEST).map(printable).collect();
    let cut = if cell.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{shown}{cut}`")
}
