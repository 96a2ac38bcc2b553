//! A statement as a row of pieces, each knowing how it stands to the one before.

use std::ops::Range;

use pest::Parser as _;

use crate::syntax::bands::Drawn;
use crate::syntax::lexemes::is_space;
use crate::syntax::matching::{Grammar, Rule};
use crate::syntax::parser::with_plain_spaces;
use crate::syntax::spaced_units::as_single_words;
use crate::syntax::{Entry, EntryKind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PieceKind {
    /// What can end a term, so that a sign after it is an operator.
    Operand,
    Sign,
    Power,
    Superscript,
    Open,
    /// The `(` of a call.
    Arguments,
    Close,
    /// `,` and `:`.
    Separator,
    BlockOpener,
    Comment,
    Other,
}

pub(super) struct Piece<'a> {
    pub text: &'a str,
    pub kind: PieceKind,
    pub starts_line: bool,
    /// For a piece of a unit, whether a space was typed before it.
    pub typed_space: Option<bool>,
}

/// The pieces of an entry; for a block, those up to its `<`.
pub(super) fn of<'a>(text: &'a str, entry: &Entry) -> Vec<Piece<'a>> {
    let start = entry.span.start as usize;
    let end = entry.kind.body().map_or(entry.span.end, |body| body.span.start + 1) as usize;
    let statement = with_plain_spaces(&text[start..end], 0);
    let statement = as_single_words(&statement, &mut |_| false);
    let mut units = Vec::new();
    // Only the tree knows how much of `rpm/ratio` or `N*m/s` is the unit.
    for node in entry.kind.nodes() {
        node.walk(&mut |inner| units.extend(inner.attached_unit().map(|unit| unit.span.range())));
    }
    // Spaced as a sum, a tolerance copied from a drawing would lose its warning.
    for drawn in entry.kind.nodes().into_iter().filter_map(|node| Drawn::within(text, node)) {
        units.retain(|unit| !drawn.span.range().contains(&unit.start));
        units.push(drawn.span.range());
    }
    units.sort_by_key(|unit| unit.start);
    let mut reader = Reader { text, units, end: start, call: None, pieces: Vec::new() };
    let (mut last, mut after_aka) = (start, false);
    let rule = match entry.kind {
        EntryKind::Repeat(..) | EntryKind::Start(..) | EntryKind::Until(_) | EntryKind::Jump { .. } => {
            Rule::timed_statement
        }
        _ => Rule::statement,
    };
    for pair in Grammar::parse(rule, &statement).into_iter().flat_map(|pairs| pairs.flatten()) {
        let range = start + pair.as_span().start()..start + pair.as_span().end();
        last = last.max(range.end);
        after_aka |= pair.as_rule() == Rule::alias;
        let kind = match pair.as_rule() {
            _ if range.start < reader.end => continue,
            Rule::arguments | Rule::parameters => {
                reader.call = Some(range.start);
                continue;
            }
            Rule::fraction | Rule::number | Rule::unit_word | Rule::reference | Rule::string => PieceKind::Operand,
            Rule::scientific | Rule::ratio | Rule::degrees | Rule::of_pi => PieceKind::Operand,
            Rule::name if after_aka => PieceKind::Operand,
            Rule::brackets => continue,
            _ if pair.clone().into_inner().next().is_some() => continue,
            Rule::plus | Rule::minus if !reader.follows_term(range.start) => PieceKind::Sign,
            Rule::power => PieceKind::Power,
            Rule::superscript => PieceKind::Superscript,
            Rule::open => PieceKind::BlockOpener,
            Rule::comment => PieceKind::Comment,
            _ => PieceKind::Other,
        };
        reader.punctuation(range.start);
        // The grammar has skipped any spaces that follow `from` or `<`, and a comment may end in some.
        let length = text[range.clone()].trim_end_matches(char::is_whitespace).len();
        reader.push(range.start..range.start + length, kind);
    }
    reader.punctuation(last);
    reader.pieces
}

struct Reader<'a> {
    text: &'a str,
    units: Vec<Range<usize>>,
    /// Where the last piece ends.
    end: usize,
    /// Where the latest call's `(` is.
    call: Option<usize>,
    pieces: Vec<Piece<'a>>,
}

impl Reader<'_> {
    fn push(&mut self, range: Range<usize>, kind: PieceKind) {
        let gap = &self.text[self.end..range.start];
        let unit = self.units.get(self.units.partition_point(|unit| unit.end <= range.start));
        let typed_space = unit.filter(|unit| unit.contains(&range.start)).map(|_| !gap.is_empty());
        self.end = range.end;
        self.pieces.push(Piece { text: &self.text[range], kind, starts_line: gap.contains('\n'), typed_space });
    }

    /// Takes in the marks before `until`, for which the grammar has no rules of their own.
    fn punctuation(&mut self, until: usize) {
        while let Some(skipped) = self.text[self.end..until].find(|c| !is_space(c)) {
            let start = self.end + skipped;
            let end = self.text.ceil_char_boundary(start + 1) + usize::from(self.text[start..].starts_with("->"));
            let kind = match &self.text[start..end] {
                "(" if self.call == Some(start) => PieceKind::Arguments,
                "(" | "[" => PieceKind::Open,
                ")" | "]" => PieceKind::Close,
                "," | ":" => PieceKind::Separator,
                _ => PieceKind::Other,
            };
            self.push(start..end, kind);
        }
    }

    fn follows_term(&mut self, at: usize) -> bool {
        self.punctuation(at);
        let last = self.pieces.iter().rfind(|piece| piece.kind != PieceKind::Comment);
        last.is_some_and(|piece| matches!(piece.kind, PieceKind::Operand | PieceKind::Close | PieceKind::Superscript))
    }
}
