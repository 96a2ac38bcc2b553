//! What the makers of entries, conditions and expressions share.

use super::Name;
use super::lexemes::{is_space, spelt};
use super::pair::Pair;
use crate::diagnostic::Diagnostics;
use crate::source::{FileId, Span};

/// Turns the pairs of one statement into tree nodes.
pub(super) struct TreeBuilder<'a> {
    /// The whole file, with every sort of space made plain, and as it was typed.
    pub text: &'a str,
    pub typed: &'a str,
    pub file: FileId,
    /// Where the statement starts: pairs count their positions from here.
    pub offset: usize,
    pub unit_counts: (usize, usize),
    /// The user's names that a later unit gives way to, and the words that were taken as such units.
    pub names: &'a [String],
    pub yielding_words: Vec<String>,
    pub diagnostics: &'a mut Diagnostics,
}

impl TreeBuilder<'_> {
    /// A pair that ends in an absent optional takes in the spaces before it; this leaves them out.
    pub(super) fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.start();
        Span::new(self.file, start..start + pair.text().trim_end_matches(is_space).len())
    }

    /// Whether a word that could be part of a unit is one of the user's names. It is noted, since it may prove to be.
    pub(super) fn is_name(&mut self, word: &str) -> bool {
        if !self.yielding_words.iter().any(|known| known == word) {
            self.yielding_words.push(word.to_owned());
        }
        self.names.iter().any(|name| name == word)
    }

    pub(super) fn name(&self, pair: &Pair) -> Name {
        Name { text: spelt(pair.text()), span: self.span(pair) }
    }

    /// What is between a string's quotes.
    pub(super) fn quoted(&self, pair: &Pair) -> Name {
        let quote = pair.text().ceil_char_boundary(1) as u32;
        let whole = self.span(pair);
        let span = Span { start: whole.start + quote, end: whole.end - quote, ..whole };
        Name { text: self.typed[span.range()].to_owned(), span }
    }
}
