//! The entries of the session, each with the design that it stands in and what it is about.

use super::draft::{Draft, Edit, Snippet};
use crate::assist::{Class, Names, tokens};
use crate::check::has_cases;
use crate::diagnostic::{Diagnostic, code};
use crate::load::Files;
use crate::syntax::{Design, Entry, EntryKind, Name};

pub(super) struct Outline<'a> {
    pub files: &'a Files,
    pub names: Names<'a>,
    /// Those of the imported files too, and those inside designs.
    pub items: Vec<Located<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub entry: &'a Entry,
    pub design: Option<&'a Design>,
}

/// The namespace and the name that an entry declares.
pub(super) fn declared(kind: &EntryKind) -> Option<(&'static str, &Name)> {
    match kind {
        EntryKind::Let(name, _) => Some(("let", name)),
        EntryKind::Declaration(unknown) if unknown.names.len() == 1 => Some(("let", &unknown.names[0])),
        EntryKind::Function(function) => Some(("function", &function.name)),
        EntryKind::Design(case) if case.may_be_a_case() && case.name.is_some() => Some(("case", case.name())),
        EntryKind::Choose { name, .. } => Some(("choice", name)),
        EntryKind::Catalogue(name, _) => Some(("table", name)),
        EntryKind::Design(design) => Some(("design", design.name())),
        EntryKind::Model(model) => Some(("model", &model.name)),
        EntryKind::Table(table) => Some(("table", &table.name)),
        EntryKind::Row(row) => Some(("row", row.name.as_ref()?)),
        _ => None,
    }
}

/// The path that an entry gives a value, or several values.
pub(super) fn subject(kind: &EntryKind) -> Option<&Name> {
    match kind {
        EntryKind::Given(given) => Some(&given.path),
        EntryKind::Sweep(path, _) | EntryKind::VaryOver(path, _) | EntryKind::Vary { path, .. } => Some(path),
        _ => None,
    }
}

/// An entry's words and signs, with its paths in full, so that two spellings of it compare equal.
pub(super) fn spelt_out(text: &str, in_full: &dyn Fn(&str) -> String) -> Vec<String> {
    let tokens = tokens(text).into_iter().filter(|token| token.class != Class::Comment);
    tokens
        .map(|token| if token.class == Class::Name { in_full(&token.name()) } else { token.text.to_owned() })
        .collect()
}

impl<'a> Outline<'a> {
    pub(super) fn of(files: &'a Files) -> Self {
        let (mut items, has_no_cases) = (Vec::new(), !has_cases(files));
        for entry in files.entries() {
            items.push(Located { entry, design: None });
            if let EntryKind::Design(design) = &entry.kind
                && (!design.may_be_a_case() || has_no_cases)
            {
                items.extend(design.body.entries.iter().map(|entry| Located { entry, design: Some(design) }));
            }
        }
        Self { files, names: Names::new(files, None), items }
    }

    /// Whether it is in the session's own text, rather than in an import.
    pub(super) fn is_own(&self, item: &Located) -> bool {
        item.entry.span.file == self.files.main().0
    }

    pub(super) fn own_items(&self) -> impl Iterator<Item = Located<'a>> {
        self.items.iter().copied().filter(|item| self.is_own(item))
    }

    pub(super) fn own_design(&self, name: &str) -> Option<&'a Design> {
        self.own_items().find_map(|item| match &item.entry.kind {
            EntryKind::Design(design) if design.name().text == name => Some(design),
            _ => None,
        })
    }

    /// Whether a design has this quantity or option.
    pub(super) fn has(&self, design: &str, path: &str) -> bool {
        self.names.design(design).is_some_and(|scope| self.names.has(&scope, path))
    }

    /// A path as it is written in an item, in full.
    pub(super) fn full_path(&self, item: &Located, path: &str) -> String {
        match item.design.map(|design| &design.name().text) {
            Some(design) if self.has(design, path) => format!("{design}.{path}"),
            _ => path.to_owned(),
        }
    }

    /// Whether a path that was typed outside any design means a quantity of the current one.
    pub(super) fn is_short(&self, path: &str, current: Option<&str>) -> bool {
        let is_whole = match path.split_once('.') {
            Some((design, _)) => self.names.design(design).is_some(),
            None => self.names.has_let(path),
        };
        !is_whole && current.is_some_and(|design| self.has(design, path))
    }

    /// A path that was typed outside any design, in full.
    pub(super) fn typed_path(&self, path: &str, current: Option<&str>) -> String {
        current
            .filter(|_| self.is_short(path, current))
            .map_or_else(|| path.to_owned(), |design| format!("{design}.{path}"))
    }

    /// The entries that give, sweep or vary a full path. Giving it with `at` counts.
    pub(super) fn stating(&self, path: &str) -> Vec<Located<'a>> {
        let states = |item: &Located| {
            let Some(written) = subject(&item.entry.kind) else { return false };
            // Looking into a model is the costly part, so first rule out what plainly belongs elsewhere.
            let owner = item.design.map_or("", |design| &design.name().text);
            if !path.starts_with(owner) && !written.text.contains('.') && written.text != path {
                return false;
            }
            let own = self.full_path(item, &written.text);
            let has_at = matches!(&item.entry.kind, EntryKind::Given(given) if given.at.is_some());
            own == path || (has_at && self.names.companion(&own).is_some_and(|companion| companion == path))
        };
        self.items.iter().copied().filter(states).collect()
    }

    /// The edit that takes away what an item says about `path`. Of `effort 2kN at 1m`, the other half stays.
    pub(super) fn unstating(&self, item: &Located, path: &str, draft: &Draft) -> Edit {
        let EntryKind::Given(given) = &item.entry.kind else { return draft.removing(item.entry.span.range()) };
        let own = self.full_path(item, &given.path.text);
        match (&given.at, self.names.companion(&own)) {
            (Some(at), _) if own != path => Edit(given.stated.span.end as usize..at.span.end as usize, Vec::new()),
            (Some(at), Some(companion)) => {
                let name = &companion[own.len() - given.path.text.len()..];
                Edit(given.path.span.start as usize..at.span.start as usize, vec![Snippet::Added(format!("{name} "))])
            }
            _ => draft.removing(item.entry.span.range()),
        }
    }

    /// The session cannot change what another file says.
    pub(super) fn refuse_imported(&self, items: &[Located], what: &str) -> Result<(), Diagnostic> {
        let Some(item) = items.iter().find(|item| !self.is_own(item)) else { return Ok(()) };
        let file = &self.files.sources.file(item.entry.span.file).name;
        let error = Diagnostic::error(code::DUPLICATE, format!("`{what}` is set in `{file}`, which is imported"));
        Err(error.help(format!("change it in that file, or work on a copy with `:load {file}`")))
    }
}
