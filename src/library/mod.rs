//! The built-in models, tables and functions, which are brk source.
//!
//! `build.rs` finds where each item stands and matches its statements. A run builds trees only of the items that it uses.

use std::ops::Range;
use std::sync::OnceLock;

use crate::source::{FileId, Source, Sources};
use crate::syntax::{self, Entry, Match, Matched, Rule};

// `TOPICS`, each with its text in the order of the reference; `STARTERS`, likewise by model; `ITEMS`; and `NAMES`, each
// with the index of its item. Rows and lookups lead to their table's item. `MATCHED` is by topic, and
// `ALPHABETICAL` holds the places in `NAMES` in the order of their spellings.
include!(concat!(env!("OUT_DIR"), "/library_index.rs"));

/// What a library name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Model,
    Fragment,
    Table,
    Row,
    Lookup,
    /// A top-level `let`.
    Function,
}

/// A model, fragment, table or function.
struct Item {
    file: FileId,
    range: Range<usize>,
    /// Boxed, so that the items that a run leaves alone cost it next to no memory.
    parsed: OnceLock<Option<Box<Entry>>>,
}

impl Item {
    const fn at(file: u32, range: Range<usize>) -> Self {
        Self { file: FileId(file), range, parsed: OnceLock::new() }
    }

    fn entry(&self) -> Option<&Entry> {
        // The tests parse the whole library, so there is nothing to report here.
        let (text, matched) = (TOPICS[self.file.0 as usize].1, MATCHED[self.file.0 as usize]);
        let parse = || syntax::parse_range(text, self.range.clone(), self.file, matched).entries.pop();
        self.parsed.get_or_init(|| parse().map(Box::new)).as_deref()
    }
}

/// A set of sources that holds the library's.
pub(crate) fn sources() -> Sources {
    Sources::new(TOPICS.iter().map(|(topic, text)| Source::new(format!("library/{topic}.brk"), *text)).collect())
}

/// The entry with this name. For a row or a lookup, that is its table.
pub(crate) fn find(sort: Sort, name: &str) -> Option<&'static Entry> {
    let listed = |place: &u16| NAMES[usize::from(*place)];
    let first = ALPHABETICAL.partition_point(|place| listed(place).1 < name);
    let (.., item) =
        ALPHABETICAL[first..].iter().map(listed).take_while(|own| own.1 == name).find(|own| own.0 == sort)?;
    ITEMS[item].entry()
}

pub(crate) fn names(sort: Sort) -> impl Iterator<Item = &'static str> {
    NAMES.iter().filter(move |listed| listed.0 == sort).map(|listed| listed.1)
}

/// A commented design of the model, which runs.
pub(crate) fn starter(model: &str) -> Option<&'static str> {
    STARTERS.iter().find(|(name, _)| *name == model).map(|&(_, text)| text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_matched_ahead_gives_the_same_trees() {
        for (file, (&(topic, text), &matched)) in (0..).zip(TOPICS.iter().zip(MATCHED)) {
            let [ahead, afresh] = [matched, Matched::default()]
                .map(|matched| format!("{:?}", syntax::parse_range(text, 0..text.len(), FileId(file), matched)));
            assert!(ahead == afresh && !matched.statements.is_empty(), "{topic}");
        }
    }
}
