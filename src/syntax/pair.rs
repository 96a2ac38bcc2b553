//! A statement's matches, read as a tree.

use super::matching::{Match, Rule};

/// A match, with those inside it and the text of its statement.
#[derive(Clone, Copy)]
pub(super) struct Pair<'i> {
    text: &'i str,
    own: &'i Match,
    inside: &'i [Match],
}

/// The outermost of some matches, without comments.
pub(super) fn pairs<'i>(text: &'i str, mut matches: &'i [Match]) -> impl Iterator<Item = Pair<'i>> {
    let all = std::iter::from_fn(move || {
        let own = matches.split_off_first()?;
        Some(Pair { text, own, inside: matches.split_off(..own.inside as usize)? })
    });
    all.filter(|pair| pair.rule() != Rule::comment)
}

impl<'i> Pair<'i> {
    pub(super) fn rule(self) -> Rule {
        self.own.rule
    }

    /// From the start of the statement.
    pub(super) fn start(self) -> usize {
        self.own.start as usize
    }

    pub(super) fn text(self) -> &'i str {
        &self.text[self.start()..self.own.end as usize]
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        pairs(self.text, self.inside)
    }
}
