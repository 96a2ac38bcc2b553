//! Between bytes and the protocol's positions, which count UTF-16 code units.

use lsp_types::{Position, Range};

use crate::source::{Source, Span};

/// The protocol ends lines at `\r\n`, `\n` or `\r`, so making them all `\n` moves no position.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn position(source: &Source, offset: usize) -> Position {
    let offset = source.text.floor_char_boundary(offset);
    let line = source.line_of(offset);
    let character = source.text[source.line_range(line).start..offset].encode_utf16().count();
    Position::new(line as u32, character as u32)
}

pub(super) fn range(source: &Source, bytes: std::ops::Range<usize>) -> Range {
    Range::new(position(source, bytes.start), position(source, bytes.end))
}

pub(super) fn range_of(source: &Source, span: Span) -> Range {
    range(source, span.range())
}

/// A position past the end of its line or of the text means that end.
pub(super) fn offset(source: &Source, position: Position) -> usize {
    if position.line as usize > source.line_of(source.text.len()) {
        return source.text.len();
    }
    let (line, mut units) = (source.line_range(position.line as usize), 0);
    let reached = source.text[line.clone()].char_indices().find(|(_, c)| {
        units += c.len_utf16();
        units > position.character as usize
    });
    reached.map_or(line.end, |(at, _)| line.start + at)
}
