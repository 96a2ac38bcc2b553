//! Splits text into rows of trimmed cells.

use csv::{Reader, ReaderBuilder, StringRecord};

/// A cursor over the rows that are not blank.
pub(super) struct RowCursor<'a> {
    text: &'a str,
    start: usize,
    reader: Reader<&'a [u8]>,
    record: StringRecord,
}

impl<'a> RowCursor<'a> {
    /// Starts before the row at byte `start`. The delimiter is ASCII.
    pub(super) fn new(text: &'a str, start: usize, delimiter: u8) -> Self {
        let reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(&text.as_bytes()[start..]);
        Self { text, start, reader, record: StringRecord::new() }
    }

    /// Another cursor, which starts before this row.
    pub(super) fn again(&self, delimiter: u8) -> Self {
        Self::new(self.text, self.offset(), delimiter)
    }

    /// Moves to the next row, if there is one.
    pub(super) fn advance(&mut self) -> bool {
        // Valid text in memory, with rows of any length allowed, leaves the reader no way to fail.
        while matches!(self.reader.read_record(&mut self.record), Ok(true)) {
            if self.cells().any(|cell| !cell.is_empty()) {
                return true;
            }
        }
        false
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(trim)
    }

    /// Empty beyond the end of the row.
    pub(super) fn cell(&self, index: usize) -> &str {
        self.record.get(index).map_or("", trim)
    }

    pub(super) fn width(&self) -> usize {
        self.record.len()
    }

    /// How many cells there are, up to the last that holds something.
    pub(super) fn filled_width(&self) -> usize {
        (0..self.width()).rfind(|&index| !self.cell(index).is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether nothing but blank lines follows.
    pub(super) fn is_last(&self) -> bool {
        self.text[self.end()..].chars().all(|c| is_padding(c) || matches!(c, ',' | ';'))
    }

    /// The byte at which this row starts, or the empty lines before it.
    pub(super) fn offset(&self) -> usize {
        self.start + self.record.position().map_or(0, |position| position.byte() as usize)
    }

    /// The byte after this row.
    pub(super) fn end(&self) -> usize {
        self.start + self.reader.position().byte() as usize
    }

    pub(super) fn line(&self) -> usize {
        line_at(self.text, self.offset())
    }
}

/// The line of the row with this offset. It counts from the top, so it is for errors only.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    let (before, after) = text.as_bytes().split_at(offset);
    let is_newline = |byte: &&u8| **byte == b'\n';
    1 + before.iter().filter(is_newline).count() + after.iter().take_while(is_newline).count()
}

pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}

/// The reader leaves the quotes on a cell that has a space before them.
fn trim(cell: &str) -> &str {
    let cell = cell.trim_matches(is_padding);
    let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell, |inside| inside.trim_matches(is_padding))
}
