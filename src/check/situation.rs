//! The load cases of a file and the tables that it reads, which are found once, before any case is checked.

use rustc_hash::FxHashMap;

use super::columns::{ListedColumn, Listing, as_name};
use crate::diagnostic::{Diagnostic, Diagnostics, clipped, code, grouped};
use crate::limits;
use crate::load::Files;
use crate::source::{Loader, Span};
use crate::syntax::{Design, Entry, EntryKind};

const LABELS: [&str; 7] = ["case", "load_case", "name", "no", "nr", "number", "id"];

/// The tables that were read, by the span of their entries.
#[derive(Default)]
pub(crate) struct Listings(FxHashMap<Span, Listing>);

pub(crate) struct Case<'a> {
    pub name: String,
    pub span: Span,
    pub(super) stated: Stated<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Stated<'a> {
    Block(&'a [Entry]),
    Row(&'a Listing, usize),
}

/// What one check of a file is for.
#[derive(Clone, Copy)]
pub(crate) struct Situation<'a> {
    pub listings: &'a Listings,
    pub case: Option<&'a Case<'a>>,
    /// Which value a swept option takes, by its sweep's span; the first otherwise.
    pub picks: &'a [(Span, usize)],
}

/// A block headed `case` is one, unless the user has a model of that name.
pub(crate) fn has_cases(files: &Files) -> bool {
    !files.entries().any(|entry| matches!(&entry.kind, EntryKind::Model(model) if model.name.text == Design::CASE))
}

impl Listings {
    pub(crate) fn read(files: &Files, loader: &dyn Loader, diagnostics: &mut Diagnostics) -> Self {
        let mut listings = Self::default();
        for entry in files.entries() {
            let read = match &entry.kind {
                EntryKind::Catalogue(_, file) => Listing::read(file, &files.sources, loader, &|_, _| true),
                EntryKind::Cases(file) => {
                    let is_a_path = |heading: &str| {
                        let is_a_let = |(_, document): &(_, crate::syntax::Document)| {
                            document.entries.iter().any(|own| match &own.kind {
                                EntryKind::Let(name, _) => name.text == heading,
                                EntryKind::Declaration(declared) => {
                                    declared.names.iter().any(|name| name.text == heading)
                                }
                                _ => false,
                            })
                        };
                        is_dotted(heading) || files.documents.iter().any(is_a_let)
                    };
                    // Numbers under any other heading were meant to set something.
                    let is_a_label = |heading: &str| LABELS.contains(&as_name(heading).as_str());
                    let may_name =
                        |heading: &str, is_text: bool| !is_a_path(heading) && (is_text || is_a_label(heading));
                    Listing::read(file, &files.sources, loader, &may_name)
                }
                _ => continue,
            };
            match read {
                Ok(listing) => drop(listings.0.insert(entry.span, listing)),
                Err(error) => diagnostics.push(error),
            }
        }
        listings
    }

    pub(super) fn of(&self, entry: &Entry) -> Option<&Listing> {
        self.0.get(&entry.span)
    }

    /// In the order of the file.
    pub(crate) fn cases<'a>(&'a self, files: &'a Files, diagnostics: &mut Diagnostics) -> Vec<Case<'a>> {
        let (mut cases, has_blocks) = (Vec::new(), has_cases(files));
        for entry in files.entries() {
            match (&entry.kind, self.of(entry)) {
                (EntryKind::Design(design), _) if has_blocks && design.may_be_a_case() => {
                    if design.name.is_none() {
                        let error = Diagnostic::error(code::SYNTAX, "this case has no name").at(design.model.span);
                        diagnostics.push(error.help("write `case NAME < entries >`"));
                    }
                    let (name, stated) = (design.name(), Stated::Block(&design.body.entries));
                    cases.push(Case { name: name.text.clone(), span: name.span, stated });
                }
                (EntryKind::Cases(_), Some(listing)) => {
                    cases.extend(listing.names.iter().enumerate().map(|(row, name)| Case {
                        name: name.clone(),
                        span: entry.span,
                        stated: Stated::Row(listing, row),
                    }))
                }
                _ => {}
            }
        }
        if let Some(beyond) = cases.get(limits::CASES) {
            let message = format!("there are more than {} cases", grouped(limits::CASES));
            let help = "keep those that may govern, or read the rows as lists with `column`";
            diagnostics.push(Diagnostic::error(code::TOO_LARGE, message).at(beyond.span).help(help));
            cases.truncate(1);
        }
        let mut first_places = FxHashMap::default();
        cases.retain(|case| {
            let Some(first) = first_places.insert(case.name.clone(), case.span) else { return true };
            let error = Diagnostic::error(code::DUPLICATE, format!("there are two cases `{}`", clipped(&case.name)));
            diagnostics
                .push(error.label(case.span, "again here").label(first, "first here").help("rename one of them"));
            false
        });
        cases
    }
}

/// `h.mass`, but not `No.` or `Ref. to`.
pub(super) fn is_dotted(heading: &str) -> bool {
    heading.contains('.')
        && heading.split('.').all(|word| !word.is_empty() && as_name(word).len() + 1 >= word.len())
        && !heading.contains(' ')
}

impl<'a> Case<'a> {
    /// The cells of a row that set something, with their columns.
    pub(super) fn cells(&self) -> Vec<(&'a ListedColumn, usize)> {
        let Stated::Row(listing, row) = self.stated else { return Vec::new() };
        let filled = listing.columns.iter().filter(|column| !column.is_key && !column.cells[row].is_empty());
        filled.map(|column| (column, row)).collect()
    }

    /// Whether this text is in its block.
    pub(crate) fn holds(&self, span: Span) -> bool {
        matches!(self.stated, Stated::Block(entries) if entries.iter().any(|entry| entry.span == span))
    }

    pub(crate) fn row(&self) -> Option<usize> {
        if let Stated::Row(_, row) = self.stated { Some(row) } else { None }
    }

    /// Rows of one shape differ only in their numbers, so that one check and one plan serve them all.
    pub(crate) fn shape(&self) -> Option<(Span, Vec<(&'a str, &'a str)>)> {
        let cell = |(column, row): (&'a ListedColumn, usize)| {
            let may_be_an_option = column.is_text && is_dotted(&column.heading);
            (column.heading.as_str(), if may_be_an_option { column.cells[row].as_str() } else { "" })
        };
        self.row().map(|_| (self.span, self.cells().into_iter().map(cell).collect()))
    }
}
