//! A sheet's contents, before they are written as HTML or Markdown. All text here is plain; the writers escape it.

use crate::render::layout::Tone;
use crate::render::pictures::Picture;
use crate::render::working::{Line, Term};

pub(super) struct Document {
    pub title: String,
    pub exit_code: u8,
    pub blocks: Vec<Block>,
}

pub(super) enum Block {
    Section(Rich),
    Heading(&'static str),
    Paragraph(Rich),
    Verdict { tone: Tone, headline: &'static str, detail: String },
    List(Vec<Rich>),
    Table(Table),
    Step { number: String, title: Rich, lines: Vec<Line>, notes: Vec<Rich> },
    Pictures(Vec<Picture>),
    Signatures,
}

pub(super) const SIGNATORIES: [&str; 2] = ["Prepared by", "Checked by"];
pub(super) const SIGNATURE_FIELDS: [&str; 3] = ["Name", "Signature", "Date"];

pub(super) type Rich = Vec<Inline>;

pub(super) enum Inline {
    Text(Tone, String),
    Code(String),
    Math(Term),
    Break,
}

pub(super) fn text(text: impl Into<String>) -> Rich {
    toned(Tone::Plain, text)
}

pub(super) fn toned(tone: Tone, text: impl Into<String>) -> Rich {
    Some(text.into()).filter(|text| !text.is_empty()).map(|text| Inline::Text(tone, text)).into_iter().collect()
}

pub(super) fn code(text: impl Into<String>) -> Rich {
    Some(text.into()).filter(|text| !text.is_empty()).map(Inline::Code).into_iter().collect()
}

/// Text in which backticks mark names, as they do in comments and messages.
pub(super) fn marked(tone: Tone, text: &str) -> Rich {
    let text = text.replace('\n', " ");
    if text.matches('`').count() % 2 == 1 {
        return toned(tone, text);
    }
    let piece = |(index, piece): (usize, &str)| if index % 2 == 0 { toned(tone, piece) } else { code(piece) };
    text.split('`').enumerate().flat_map(piece).collect()
}

/// Each that is not empty, on a line of its own.
pub(super) fn stacked(lines: impl IntoIterator<Item = Rich>) -> Rich {
    let lines = lines.into_iter().filter(|line| !line.is_empty());
    lines.flat_map(|line| std::iter::once(Inline::Break).chain(line)).skip(1).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    /// Prose, which takes the room that is left.
    Wide,
    Narrow,
    Number,
}

pub(super) struct Table {
    pub heads: Vec<(String, Fit)>,
    pub rows: Vec<Vec<Rich>>,
}

/// A table without its empty columns, if it has any rows.
pub(super) fn table<S: Into<String>>(heads: impl IntoIterator<Item = (S, Fit)>, rows: Vec<Vec<Rich>>) -> Option<Block> {
    fn kept<T>(items: impl IntoIterator<Item = T>, is_used: &[bool]) -> Vec<T> {
        items.into_iter().zip(is_used).filter(|(_, is_used)| **is_used).map(|(item, _)| item).collect()
    }
    let is_used: Vec<bool> = (0..rows.first()?.len()).map(|at| rows.iter().any(|row| !row[at].is_empty())).collect();
    let heads = kept(heads.into_iter().map(|(head, fit)| (head.into(), fit)), &is_used);
    Some(Block::Table(Table { heads, rows: rows.into_iter().map(|row| kept(row, &is_used)).collect() }))
}

/// The blocks under a heading, if there are any.
pub(super) fn headed(heading: &'static str, blocks: impl IntoIterator<Item = Block>) -> Vec<Block> {
    let mut blocks = blocks.into_iter().peekable();
    blocks.peek().is_some().then_some(Block::Heading(heading)).into_iter().chain(blocks).collect()
}
