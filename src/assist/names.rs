//! The names that the files declare, read from its syntax so that a mistake elsewhere hides none of them.

use rustc_hash::FxHashSet;

use super::symbol::{Category, Symbol};
use crate::check::{CLOCK, Definitions};
use crate::diagnostic::{Diagnostics, clipped};
use crate::library::{self, Sort};
use crate::limits;
use crate::load::Files;
use crate::source::Span;
use crate::syntax::{Body, Design, Entry, EntryKind, FunctionDeclaration, Name, OptionDeclaration, Table, WrittenUnit};
use crate::system::{System, Variant};
use crate::units::Kind;

pub(crate) struct Names<'a> {
    files: &'a Files,
    definitions: Definitions<'a>,
    /// Tells which options each design has chosen. Without it, the names of every variant count.
    system: Option<&'a System>,
}

/// The inside of a design, a part, a model or a table.
#[derive(Clone)]
pub(crate) struct Interior<'a> {
    body: &'a Body,
    variant: Option<&'a Variant>,
    /// The design's or the part's full path; a model has none.
    pub path: Option<String>,
    is_timed: bool,
}

fn declared_names(kind: &EntryKind) -> &[Name] {
    match kind {
        EntryKind::Declaration(declaration) => &declaration.names,
        EntryKind::Option(option) => std::slice::from_ref(&option.name),
        EntryKind::Design(part) => std::slice::from_ref(part.name()),
        EntryKind::Let(name, _) | EntryKind::Function(FunctionDeclaration { name, .. }) => std::slice::from_ref(name),
        _ => &[],
    }
}

impl<'a> Interior<'a> {
    pub(super) fn of(body: &'a Body) -> Self {
        Self { body, variant: None, path: None, is_timed: false }
    }
}

impl<'a> Names<'a> {
    pub(crate) fn new(files: &'a Files, system: Option<&'a System>) -> Self {
        Self { files, definitions: Definitions::of(files, &mut Diagnostics::default()), system }
    }

    pub(super) fn files(&self) -> &'a Files {
        self.files
    }

    /// A name as the main file would write it.
    fn written(&self, text: &str) -> Name {
        Name { text: text.to_owned(), span: Span::new(self.files.main().0, 0..0) }
    }

    fn designs(&self) -> impl Iterator<Item = (&'a Entry, &'a Design)> + use<'a> {
        let entries = self.files.entries();
        entries
            .filter_map(|entry| if let EntryKind::Design(design) = &entry.kind { Some((entry, design)) } else { None })
    }

    pub(crate) fn design(&self, name: &str) -> Option<Interior<'a>> {
        self.designs().find(|(_, design)| design.name().text == name).and_then(|(_, design)| self.inside(design, None))
    }

    /// The inside of a design, or of a part of `outer`.
    pub(crate) fn inside(&self, design: &'a Design, outer: Option<&Interior<'a>>) -> Option<Interior<'a>> {
        let name = &design.name().text;
        let (variant, path) = match outer {
            Some(outer) => (
                outer.variant.and_then(|outer| outer.parts.iter().find(|part| part.0 == *name)).map(|part| &*part.1),
                outer.path.as_ref().map(|outer| format!("{outer}.{name}")),
            ),
            None => {
                let mut designs = self.system.into_iter().flat_map(|system| &system.designs);
                (
                    designs.find(|checked| checked.head.end == design.name().span.end).map(|own| &*own.variant),
                    Some(name.clone()),
                )
            }
        };
        let variant = variant.filter(|variant| variant.model == design.model.text);
        if self.is_timed(design) {
            return Some(Interior { body: &design.body, variant: None, path, is_timed: true });
        }
        Some(Interior { body: &self.definitions.model(&design.model)?.body, variant, path, is_timed: false })
    }

    /// Whether it is a simulation or a phase.
    pub(super) fn is_timed(&self, design: &Design) -> bool {
        design.may_be_timed() && self.definitions.model(&design.model).is_none()
    }

    pub(super) fn table(&self, name: &Name) -> Option<Interior<'a>> {
        self.definitions.table(name).map(|table| Interior::of(&table.body))
    }

    /// A scope's entries, with its includes and the `when` blocks that apply spliced in.
    fn entries(&self, scope: &Interior<'a>) -> Vec<&'a Entry> {
        let (mut entries, mut included) = (Vec::new(), FxHashSet::default());
        let mut open = vec![scope.body.entries.iter()];
        while let Some(block) = open.last_mut().filter(|_| entries.len() < limits::MODEL_ENTRIES) {
            let Some(entry) = block.next() else {
                open.pop();
                continue;
            };
            match &entry.kind {
                EntryKind::Include(name) => {
                    let model = self.definitions.model(name).filter(|model| included.insert(model.name.span));
                    open.extend(model.map(|model| model.body.entries.iter()));
                }
                EntryKind::When(when) => {
                    let applies = |variant: &Variant| {
                        variant.choices.iter().any(|own| own.option == when.option.text && when.admits(&own.value))
                    };
                    open.extend(scope.variant.is_none_or(applies).then(|| when.body.entries.iter()));
                }
                EntryKind::Repeat(_, body) => open.push(body.entries.iter()),
                _ => entries.push(entry),
            }
        }
        entries
    }

    /// The entry that declares a path within a scope, and the scope that it stands in.
    fn declaring(&self, scope: &Interior<'a>, path: &str) -> Option<(&'a Entry, Interior<'a>)> {
        let find = |scope: &Interior<'a>, word: &str| {
            self.entries(scope)
                .into_iter()
                .find(|entry| declared_names(&entry.kind).iter().any(|name| name.text == word))
        };
        let (mut scope, mut words) = (scope.clone(), path.split('.'));
        let last = words.next_back()?;
        for word in words {
            let EntryKind::Design(part) = &find(&scope, word)?.kind else { return None };
            scope = self.inside(part, Some(&scope))?;
        }
        Some((find(&scope, last)?, scope))
    }

    /// Whether a path is a quantity or an option of the scope.
    pub(crate) fn has(&self, scope: &Interior<'a>, path: &str) -> bool {
        self.declaring(scope, path)
            .is_some_and(|(entry, _)| matches!(entry.kind, EntryKind::Declaration(_) | EntryKind::Option(_)))
    }

    /// Whether a `let` or an unknown of the open file has this name.
    pub(crate) fn has_let(&self, name: &str) -> bool {
        let is_quantity = |entry: &&Entry| matches!(entry.kind, EntryKind::Let(..) | EntryKind::Declaration(_));
        self.files
            .entries()
            .filter(is_quantity)
            .flat_map(|entry| declared_names(&entry.kind))
            .any(|own| own.text == name)
    }

    /// The full path of what `at` gives along with the quantity at this full path.
    pub(crate) fn companion(&self, path: &str) -> Option<String> {
        let (design, rest) = path.split_once('.')?;
        let (entry, scope) = self.declaring(&self.design(design)?, rest)?;
        let EntryKind::Declaration(declaration) = &entry.kind else { return None };
        Some(format!("{}.{}", scope.path?, declaration.companion.as_ref()?.text))
    }

    /// What one name of an entry stands for. `owner` is the path before it, with its dot, if it has a value.
    fn symbol(&self, entry: &Entry, name: &Name, owner: Option<&str>) -> Option<Symbol> {
        let text = |span| clipped(&self.files.sources.one_line(span));
        let symbol = match &entry.kind {
            EntryKind::Declaration(declaration) => {
                let kind = self.written_kind(&declaration.kind, declaration.unit, declaration.is_list);
                let default = declaration.default.as_ref().map(|node| format!(" default {}", text(node.span)));
                let detail = kind + &default.unwrap_or_default();
                Symbol {
                    kind: Kind::named(&declaration.kind.text),
                    ..Symbol::new(&name.text, Category::Quantity, detail)
                }
            }
            EntryKind::Option(option) => {
                let values = option.values.iter().map(|value| value.text.clone());
                let rows = option.tables.iter().map(|table| format!("row of {}", table.text));
                Symbol::new(&name.text, Category::Option, values.chain(rows).collect::<Vec<_>>().join(" | "))
            }
            EntryKind::Design(part) => Symbol::new(&name.text, Category::Design, &part.model.text),
            EntryKind::Let(_, stated) => Symbol::new(&name.text, Category::Let, text(stated.span)),
            EntryKind::Function(function) => {
                let detail = text(name.span.to(function.body.span));
                return Some(Symbol::new(&name.text, Category::Function, detail).declared(name.span, &entry.doc));
            }
            _ => return None,
        };
        let path = owner.map(|owner| format!("{owner}{}", name.text));
        Some(Symbol { path, ..symbol.declared(name.span, &entry.doc) })
    }

    fn written_kind(&self, kind: &Name, unit: Option<WrittenUnit>, is_list: bool) -> String {
        let unit = unit.map_or(String::new(), |unit| format!(" in {}", self.files.sources.text(unit.span)));
        format!("{}{}{unit}", if is_list { "List of " } else { "" }, kind.text)
    }

    fn symbols(&self, entry: &'a Entry, owner: Option<&str>) -> impl Iterator<Item = Symbol> {
        declared_names(&entry.kind).iter().filter_map(move |name| self.symbol(entry, name, owner))
    }

    /// A scope's quantities, options, parts, lets and functions. A design does not see its model's lets.
    pub(super) fn members(&self, scope: &Interior<'a>) -> Vec<Symbol> {
        let owner = scope.path.as_ref().map(|path| format!("{path}."));
        let is_seen = |entry: &&Entry| owner.is_none() || scope.is_timed || !matches!(entry.kind, EntryKind::Let(..));
        let clock = CLOCK.into_iter().filter(|_| scope.is_timed).map(|name| Symbol {
            kind: Some(Kind::Time),
            path: owner.as_ref().map(|owner| format!("{owner}{name}")),
            ..Symbol::new(name, Category::Quantity, "Time")
        });
        self.entries(scope)
            .into_iter()
            .filter(is_seen)
            .flat_map(|entry| self.symbols(entry, owner.as_deref()))
            .chain(clock)
            .collect()
    }

    /// The entry that declares a path, looking in `scopes` and then among the designs.
    fn resolve(&self, scopes: &[Interior<'a>], path: &str) -> Option<(&'a Entry, Interior<'a>)> {
        scopes.iter().find_map(|scope| self.declaring(scope, path)).or_else(|| {
            let (design, rest) = path.split_once('.')?;
            self.declaring(&self.design(design)?, rest)
        })
    }

    /// What can follow `path` and a dot.
    pub(super) fn after_dot(&self, scopes: &[Interior<'a>], path: &str) -> Vec<Symbol> {
        let own = self.resolve(scopes, path).and_then(|(entry, scope)| match &entry.kind {
            EntryKind::Design(part) => self.inside(part, Some(&scope)),
            EntryKind::Option(option) => self.table(option.tables.first()?),
            _ => None,
        });
        if let Some(scope) = own.or_else(|| self.design(path)) {
            return self.members(&scope);
        }
        let Some((table, row)) = self.definitions.row(path, self.written(path).span) else { return Vec::new() };
        let cell = |column: Symbol| {
            row.body.entries.iter().find_map(|entry| match &entry.kind {
                EntryKind::Given(cell) if cell.path.text == column.name => Some(Symbol {
                    detail: self.files.sources.one_line(cell.stated.span),
                    place: Some(cell.path.span),
                    ..column.clone()
                }),
                _ => None,
            })
        };
        self.members(&Interior::of(&table.body)).into_iter().filter_map(cell).collect()
    }

    /// The values of the option at `path`, if it is one.
    pub(super) fn option_values(&self, scopes: &[Interior<'a>], path: &str) -> Option<Vec<Symbol>> {
        let EntryKind::Option(option) = &self.resolve(scopes, path)?.0.kind else { return None };
        let option: &'a OptionDeclaration = option;
        let words = option.values.iter().map(|value| {
            let detail = format!("value of {}", option.name.text);
            Symbol::new(&value.text, Category::Value, detail).declared(value.span, &option.doc)
        });
        Some(words.chain(self.definitions.option_rows(option).filter_map(|(name, ..)| self.row(name))).collect())
    }

    fn row(&self, name: &str) -> Option<Symbol> {
        let (table, row) = self.definitions.row(name, self.written(name).span)?;
        let cells: Vec<String> = row.body.entries.iter().map(|cell| self.files.sources.one_line(cell.span)).collect();
        let symbol = Symbol::new(name, Category::Value, format!("row of {}", table.name.text));
        Some(symbol.declared(row.name.as_ref()?.span, &cells.join("; ")))
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Symbol> {
        self.definitions.row_names().filter_map(|name| self.row(name))
    }

    /// The models, the fragments or the tables: the user's, then the library's.
    pub(super) fn items(&self, sort: Sort) -> impl Iterator<Item = Symbol> {
        let built_in = library::names(sort).filter_map(move |name| -> Option<&'a Entry> { library::find(sort, name) });
        self.files.entries().chain(built_in).filter_map(move |entry| {
            let (name, own_sort, detail) = match &entry.kind {
                EntryKind::Model(model) if model.is_fragment => (&model.name, Sort::Fragment, "fragment"),
                EntryKind::Model(model) => (&model.name, Sort::Model, "model"),
                EntryKind::Table(table) => (&table.name, Sort::Table, "table"),
                _ => return None,
            };
            (own_sort == sort).then(|| Symbol::new(&name.text, Category::Model, detail).declared(name.span, &entry.doc))
        })
    }

    pub(super) fn lookups(&self) -> impl Iterator<Item = Symbol> {
        let declared = |table: &Table, name: &str| {
            table.body.entries.iter().find_map(|entry| match &entry.kind {
                EntryKind::Lookup { function, key, .. } if function.text == name => Some(
                    Symbol::new(name, Category::Function, format!("{name}({})", key.text))
                        .declared(function.span, &entry.doc),
                ),
                _ => None,
            })
        };
        self.definitions
            .lookup_names()
            .filter_map(move |name| declared(self.definitions.lookup(&self.written(name))?, name))
    }

    /// The open file's lets, unknowns and functions.
    pub(super) fn lets(&self) -> impl Iterator<Item = Symbol> {
        let is_let = |entry: &&Entry| {
            matches!(entry.kind, EntryKind::Let(..) | EntryKind::Declaration(_) | EntryKind::Function(_))
        };
        self.files.entries().filter(is_let).flat_map(|entry| self.symbols(entry, Some("")))
    }

    /// The functions that the library writes in the language.
    pub(super) fn library_functions(&self) -> impl Iterator<Item = Symbol> {
        let entries = library::names(Sort::Function)
            .filter_map(|name| -> Option<&'a Entry> { library::find(Sort::Function, name) });
        entries.flat_map(|entry| self.symbols(entry, None))
    }

    pub(super) fn design_names(&self) -> impl Iterator<Item = Symbol> {
        self.designs().map(|(entry, design)| {
            Symbol::new(&design.name().text, Category::Design, &design.model.text)
                .declared(design.name().span, &entry.doc)
        })
    }
}
