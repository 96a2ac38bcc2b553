//! The built-in models and tables, which are brk source.
//!
//! Start-up finds where each item stands by its first word, and parses only the items that a run uses.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use crate::diagnostic::Diagnostics;
use crate::source::{FileId, Source, Sources};
use crate::syntax::{self, Entry};

macro_rules! embed {
    ($folder:literal: $($name:ident)*) => {
        &[$((stringify!($name), include_str!(concat!($folder, stringify!($name), ".brk")))),*]
    };
}

/// Each topic with its text, in the order of the reference.
pub(crate) static TOPICS: &[(&str, &str)] = embed!("":
    drive friction clutches block_brakes shoe_brakes band_brakes disc_brakes duties heat hardware flywheels cams materials
);

static STARTERS: &[(&str, &str)] = embed!("starters/":
    plate_clutch plate_brake cone_clutch cone_brake centrifugal_clutch block_brake double_block_brake pivoted_shoe
    long_shoe drum_brake band_brake band_block_brake disc_brake button_brake clutch_brake stop hoist vehicle
    brake_balance engagement heating shaft key lever pin flywheel press torque_cycle cam
);

/// What a library name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Model,
    Fragment,
    Table,
    Row,
    Lookup,
}

/// A model, fragment or table.
pub(crate) struct Item {
    pub file: FileId,
    range: Range<usize>,
    parsed: OnceLock<Option<Entry>>,
}

struct Index {
    items: Vec<Item>,
    /// Rows and lookups lead to their table's item.
    names: Vec<(Sort, &'static str, usize)>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    const HEADS: [(&str, Sort); 5] = [
        ("model ", Sort::Model),
        ("fragment ", Sort::Fragment),
        ("table ", Sort::Table),
        ("  row ", Sort::Row),
        ("  lookup ", Sort::Lookup),
    ];
    let mut index = Index { items: Vec::new(), names: Vec::new() };
    for (file, (_, text)) in TOPICS.iter().enumerate() {
        let (mut start, mut end) = (0, 0);
        for line in text.split_inclusive('\n') {
            end += line.len();
            let head =
                HEADS.iter().find_map(|&(head, sort)| Some((sort, line.strip_prefix(head)?.split([' ', ':']).next()?)));
            index
                .names
                .extend(head.filter(|(_, name)| *name != "<").map(|(sort, name)| (sort, name, index.items.len())));
            if line.starts_with('>') {
                index.items.push(Item { file: FileId(file as u32), range: start..end, parsed: OnceLock::new() });
                start = end;
            }
        }
    }
    index
});

impl Item {
    pub(crate) fn entry(&self) -> Option<&Entry> {
        // The tests parse the whole library, so there is nothing to report here.
        let text = TOPICS[self.file.0 as usize].1;
        let parse =
            || syntax::parse_range(text, self.range.clone(), self.file, &mut Diagnostics::default()).entries.pop();
        self.parsed.get_or_init(parse).as_ref()
    }
}

/// A set of sources that holds the library's.
pub(crate) fn sources() -> Sources {
    Sources::new(TOPICS.iter().map(|(topic, text)| Source::new(format!("library/{topic}.brk"), *text)).collect())
}

/// The entry with this name. For a row or a lookup, that is its table.
pub(crate) fn find(sort: Sort, name: &str) -> Option<&'static Entry> {
    let &(_, _, item) = INDEX.names.iter().find(|listed| listed.0 == sort && listed.1 == name)?;
    INDEX.items[item].entry()
}

pub(crate) fn names(sort: Sort) -> impl Iterator<Item = &'static str> {
    INDEX.names.iter().filter(move |listed| listed.0 == sort).map(|listed| listed.1)
}

/// A commented design of the model, which runs.
pub(crate) fn starter(model: &str) -> Option<&'static str> {
    STARTERS.iter().find(|(name, _)| *name == model).map(|&(_, text)| text)
}
