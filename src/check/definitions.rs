//! Finds models, tables, rows, lookups and functions by name.
//!
//! The user's come before the library's, and the library sees only its own, so that neither can break the other.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Diagnostics, code, nearest};
use crate::library::{self, Sort};
use crate::load::Files;
use crate::source::{Sources, Span};
use crate::syntax::{
    Entry, EntryKind, FunctionDeclaration, Model, Name, OptionDeclaration, Row, Table, misspelt_keyword,
};

pub(crate) struct Definitions<'a> {
    sources: &'a Sources,
    models: FxHashMap<&'a str, &'a Model>,
    tables: FxHashMap<&'a str, &'a Table>,
    rows: FxHashMap<&'a str, (&'a Table, &'a Row)>,
    lookups: FxHashMap<&'a str, &'a Table>,
    functions: FxHashMap<&'a str, &'a FunctionDeclaration>,
    /// Rows declared outside their table.
    added_rows: Vec<(&'a Table, &'a Row)>,
    unparsed: FxHashSet<&'a str>,
    /// Some file could not be read, so any name might have been declared there.
    is_incomplete: bool,
}

pub(super) fn declared_twice(name: &Name, first: Span) -> Diagnostic {
    let error = Diagnostic::error(code::DUPLICATE, format!("`{}` is declared twice", name.text));
    error.label(name.span, "again here").label(first, "first here").help("rename or remove one of them")
}

fn as_table(entry: &Entry) -> Option<&Table> {
    if let EntryKind::Table(table) = &entry.kind { Some(table) } else { None }
}

fn own_rows(table: &Table) -> impl Iterator<Item = &Row> {
    table.body.entries.iter().filter_map(|entry| if let EntryKind::Row(row) = &entry.kind { Some(row) } else { None })
}

impl<'a> Definitions<'a> {
    pub(crate) fn of(files: &'a Files, diagnostics: &mut Diagnostics) -> Self {
        let mut this = Self {
            sources: &files.sources,
            models: FxHashMap::default(),
            tables: FxHashMap::default(),
            rows: FxHashMap::default(),
            lookups: FxHashMap::default(),
            functions: FxHashMap::default(),
            added_rows: Vec::new(),
            unparsed: files.documents.iter().flat_map(|(_, file)| &file.unparsed_names).map(String::as_str).collect(),
            is_incomplete: diagnostics.iter().any(|earlier| [code::IO, code::TOO_LARGE].contains(&&*earlier.code)),
        };
        let mut first_places = FxHashMap::default();
        let mut is_new = |sort: Sort, name: &'a Name| {
            let first = *first_places.entry((sort as u8, &name.text)).or_insert(name.span);
            if first != name.span {
                diagnostics.push(declared_twice(name, first));
            }
            first == name.span
        };
        let mut rows = Vec::new();
        for entry in files.entries() {
            match &entry.kind {
                EntryKind::Model(model) if is_new(Sort::Model, &model.name) => {
                    this.models.insert(&model.name.text, model);
                }
                // Functions and lookups share their names.
                EntryKind::Function(function) if is_new(Sort::Lookup, &function.name) => {
                    this.functions.insert(&function.name.text, function);
                }
                EntryKind::Table(table) if is_new(Sort::Table, &table.name) => {
                    this.tables.insert(&table.name.text, table);
                    rows.extend(own_rows(table).map(|row| (table, row)));
                    for entry in &table.body.entries {
                        if let EntryKind::Lookup { function, .. } = &entry.kind
                            && is_new(Sort::Lookup, function)
                        {
                            this.lookups.insert(&function.text, table);
                        }
                    }
                }
                _ => {}
            }
        }
        for entry in files.entries() {
            if let EntryKind::Row(row @ Row { table: Some(name), .. }) = &entry.kind {
                this.added_rows.extend(this.table(name).map(|table| (table, row)));
            }
        }
        for (table, row) in rows.into_iter().chain(this.added_rows.iter().copied()) {
            if let Some(name) = row.name.as_ref().filter(|name| is_new(Sort::Row, name)) {
                this.rows.insert(&name.text, (table, row));
            }
        }
        this
    }

    fn users<T: Copy>(&self, declared: &FxHashMap<&'a str, T>, name: &str, from: Span) -> Option<T> {
        declared.get(name).copied().filter(|_| !self.sources.is_built_in(from.file))
    }

    /// A model or a fragment.
    pub(crate) fn model(&self, name: &Name) -> Option<&'a Model> {
        self.users(&self.models, &name.text, name.span).or_else(|| {
            let entry = library::find(Sort::Model, &name.text).or_else(|| library::find(Sort::Fragment, &name.text))?;
            if let EntryKind::Model(model) = &entry.kind { Some(model) } else { None }
        })
    }

    pub(crate) fn model_names(&self) -> impl Iterator<Item = &'a str> {
        let own = self.models.values().filter(|model| !model.is_fragment).map(|model| model.name.text.as_str());
        own.chain(library::names(Sort::Model).map(|name| name as &str))
    }

    pub(crate) fn table(&self, name: &Name) -> Option<&'a Table> {
        self.users(&self.tables, &name.text, name.span).or_else(|| as_table(library::find(Sort::Table, &name.text)?))
    }

    /// The table that declares a lookup function.
    pub(crate) fn lookup(&self, name: &Name) -> Option<&'a Table> {
        self.users(&self.lookups, &name.text, name.span).or_else(|| as_table(library::find(Sort::Lookup, &name.text)?))
    }

    pub(crate) fn lookup_names(&self) -> impl Iterator<Item = &'a str> {
        self.lookups.keys().copied().chain(library::names(Sort::Lookup).map(|name| name as &str))
    }

    /// A function that stands outside any model.
    pub(super) fn function(&self, name: &Name) -> Option<&'a FunctionDeclaration> {
        self.users(&self.functions, &name.text, name.span).or_else(|| {
            if let EntryKind::Function(function) = &library::find(Sort::Function, &name.text)?.kind {
                Some(function)
            } else {
                None
            }
        })
    }

    pub(super) fn function_names(&self) -> impl Iterator<Item = &'a str> {
        self.functions.keys().copied().chain(library::names(Sort::Function).map(|name| name as &str))
    }

    /// A row, as seen from the file that holds `from`.
    pub(crate) fn row(&self, name: &str, from: Span) -> Option<(&'a Table, &'a Row)> {
        self.users(&self.rows, name, from).or_else(|| {
            let table = as_table(library::find(Sort::Row, name)?)?;
            Some((table, own_rows(table).find(|row| row.name.as_ref().is_some_and(|own| own.text == name))?))
        })
    }

    pub(crate) fn row_names(&self) -> impl Iterator<Item = &'a str> {
        self.rows.keys().copied().chain(library::names(Sort::Row).map(|name| name as &str))
    }

    /// The user's added rows come first.
    pub(crate) fn rows_of(&self, table: &'a Table) -> impl Iterator<Item = &'a Row> {
        let added = self.added_rows.iter().filter(move |(of, _)| std::ptr::eq(*of, table));
        added.map(|&(_, row)| row).chain(own_rows(table))
    }

    /// The rows that an option offers, by name.
    pub(crate) fn option_rows(
        &self,
        option: &'a OptionDeclaration,
    ) -> impl Iterator<Item = (&'a str, &'a Table, &'a Row)> {
        let tables = option.tables.iter().filter_map(|name| self.table(name));
        tables.flat_map(|table| {
            self.rows_of(table).filter_map(move |row| Some((row.name.as_ref()?.text.as_str(), table, row)))
        })
    }

    /// An option's values, its default first. Its tables are parsed only if the iterator gets that far.
    pub(crate) fn option_values(&self, option: &'a OptionDeclaration) -> impl Iterator<Item = &'a str> {
        option.values.iter().map(|value| value.text.as_str()).chain(self.option_rows(option).map(|(name, ..)| name))
    }

    /// Whether an earlier error may be why this name is unknown.
    pub(super) fn may_be_unparsed(&self, name: &str) -> bool {
        self.is_incomplete || name.split('.').any(|word| self.unparsed.contains(word))
    }

    pub(super) fn unknown_model(&self, name: &Name) -> Option<Diagnostic> {
        let error = Diagnostic::error(code::UNKNOWN_NAME, format!("there is no model `{}`", name.text)).at(name.span);
        (!self.may_be_unparsed(&name.text)).then(|| match nearest(&name.text, self.model_names()) {
            Some(near) => error.did_you_mean(name.span, near),
            None => match misspelt_keyword(&self.sources.file(name.span.file).text[name.span.start as usize..]) {
                Some(slip) => slip.error(name.span, code::UNKNOWN_NAME),
                None => error.help("`brk doc` lists the models"),
            },
        })
    }

    pub(super) fn unknown_table(&self, name: &Name) -> Diagnostic {
        let error = Diagnostic::error(code::UNKNOWN_NAME, format!("there is no table `{}`", name.text)).at(name.span);
        match nearest(
            &name.text,
            self.tables.keys().copied().chain(library::names(Sort::Table).map(|name| name as &str)),
        ) {
            Some(near) => error.did_you_mean(name.span, near),
            None => error.help("`brk doc` lists the tables"),
        }
    }
}
