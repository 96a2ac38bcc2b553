//! The passes over the files: declare every name, note what each entry is about, then check the entries.

use std::collections::{BTreeMap, hash_map};

use rustc_hash::FxHashMap;

use super::bindings::Binding;
use super::definitions::declared_twice;
use super::layout::{Member, OptionWords, Sort, settings_in};
use super::scope::{Meaning, Scope};
use super::studies::words;
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, Severity, code, grouped};
use crate::limits;
use crate::load::Files;
use crate::source::Span;
use crate::syntax::{self, Entry, EntryKind, Given, Name, Row, Stated};
use crate::system::{Author, Design, Quantity, Role, Var};
use crate::units::Kind;

/// One of the user's entries, and where it stands.
type ScopedEntry<'a> = (&'a Entry, Scope<'a>);

/// Each let's value and place.
type Lets<'a> = BTreeMap<Var, (&'a Stated, Span)>;

impl<'a> Checker<'a> {
    pub(super) fn run(&mut self, files: &'a Files, picks: &[(Span, usize)]) {
        let (mut definitions, unknowns) = self.declare_lets(files);
        if self.mend_heads(files) {
            return;
        }
        self.declare_choices(files);
        let Ok(mut statements) = self.declare_designs(files, picks) else { return };
        let added = self.added_by_case();
        statements.extend(self.overrides.iter().copied().chain(added).map(|entry| (entry, Scope::default())));
        for (entry, scope) in &statements {
            self.note(entry, scope, &mut definitions);
        }
        self.note_row();
        self.state_choices();
        self.resolve_bindings(0);
        for (var, (stated, span)) in definitions {
            let _ = self.define(var, stated, span);
        }
        for (entry, scope) in &statements {
            let _ = self.statement(entry, scope);
            if self.has_given_up() {
                return;
            }
        }
        self.state_row();
        for (var, member) in &unknowns {
            let _ = self.complete(*var, member, member.declaration.default.as_ref(), &Scope::default());
        }
        let is_sound = !self.diagnostics.has_errors();
        if self.diagnostics.is_full(Severity::Error) {
            return;
        }
        for design in 0..self.system.designs.len() {
            if let Some(Some(instance)) = self.designs.get(self.system.designs[design].name.as_str()).cloned() {
                self.instantiate(&instance, Some(design), "");
            }
        }
        if is_sound {
            self.check_study();
            self.refuse_studies_of_the_fitted();
        }
        self.set_histories_apart();
    }

    /// Whether further errors could change neither what is shown nor the exit code.
    fn has_given_up(&self) -> bool {
        self.diagnostics.is_full(Severity::Error) && self.diagnostics.exit() == crate::exit::Exit::BadInput
    }

    /// Declares the open file's lets and unknowns, which are the system's first quantities.
    fn declare_lets(&mut self, files: &'a Files) -> (Lets<'a>, Vec<(Var, Member<'a>)>) {
        let (mut definitions, mut unknowns) = (Lets::new(), Vec::new());
        for entry in files.entries() {
            match &entry.kind {
                EntryKind::Let(name, stated) if self.is_new_in_file(name) => {
                    let var = self.declare(Quantity::new(name.text.clone(), Role::Let, name.span));
                    self.facts[var.index()].is_toleranced = stated.tolerance.is_some();
                    self.lets.insert(&name.text, var);
                    self.bindings.insert(var, Binding::Waiting(&stated.value, Scope::default()));
                    definitions.insert(var, (stated, entry.span));
                }
                EntryKind::Declaration(declaration) => {
                    let ty = self.declared_type(declaration);
                    for name in &declaration.names {
                        if !self.is_new_in_file(name) {
                            continue;
                        }
                        let member = Member { name, declaration, ty: ty.unwrap_or_default() };
                        let var = self.declare_member(name.text.clone(), &member, &Scope::default());
                        self.lets.insert(&name.text, var);
                        if ty.is_ok() {
                            unknowns.push((var, member));
                        } else {
                            // Its uses are then passed over, as those of a faulty let are.
                            self.system.quantities[var.index()].role = Role::Let;
                            self.bindings.insert(var, Binding::Failed);
                        }
                    }
                }
                _ => {}
            }
        }
        (definitions, unknowns)
    }

    fn is_new_in_file(&mut self, name: &Name) -> bool {
        let Some(&first) = self.lets.get(name.text.as_str()) else { return true };
        self.diagnostics.push(declared_twice(name, self.system[first].span));
        false
    }

    /// Lays every design out before declaring any, so that too many quantities are refused at once.
    fn declare_designs(&mut self, files: &'a Files, picks: &[(Span, usize)]) -> Checked<Vec<ScopedEntry<'a>>> {
        let mut outside = self.settings_from_outside(files, picks);
        let (mut layouts, mut first_places, mut size) = (Vec::new(), FxHashMap::default(), 0);
        for entry in files.entries() {
            let EntryKind::Design(design) = &entry.kind else { continue };
            if self.is_case(design) {
                continue;
            }
            let name = design.name();
            let mut settings: OptionWords = settings_in(&design.body.entries).collect();
            settings.extend(outside.remove(name.text.as_str()).unwrap_or_default());
            let layout = self.layout_of(design, settings, (Sort::Model, &OptionWords::new())).ok();
            size += layout.as_ref().map_or(0, |layout| layout.size);
            if size > limits::QUANTITIES {
                let message =
                    format!("the designs up to here have more than {} quantities", grouped(limits::QUANTITIES));
                return Err(
                    self.report(Diagnostic::error(code::TOO_LARGE, message).at(name.span).help("split the file"))
                );
            }
            match first_places.entry(&name.text) {
                hash_map::Entry::Occupied(first) => {
                    let help = format!("give each design its own name, as in `{} second < ... >`", design.model.text);
                    self.diagnostics.push(declared_twice(name, *first.get()).help(help));
                }
                hash_map::Entry::Vacant(place) => drop(place.insert(name.span)),
            }
            if self.has_given_up() {
                return Err(Stop::Reported);
            }
            layouts.push(layout.filter(|_| first_places[&name.text] == name.span));
        }
        let (mut statements, mut layouts) = (Vec::new(), layouts.into_iter());
        for entry in files.entries() {
            match &entry.kind {
                EntryKind::Design(design) if self.is_case(design) => {}
                EntryKind::Cases(_) | EntryKind::Catalogue(..) | EntryKind::Choose { .. } => {}
                EntryKind::Design(design) => match layouts.next().flatten() {
                    Some(layout) => {
                        let scope = self.declare_design(design, layout);
                        if self.sort_of(design) == Sort::Model {
                            statements.extend(design.body.entries.iter().map(|entry| (entry, scope.clone())));
                        }
                    }
                    None => drop(self.designs.entry(&design.name().text).or_insert(None)),
                },
                EntryKind::Let(..) | EntryKind::Declaration(_) | EntryKind::Import(_) => {}
                _ => statements.push((entry, Scope::default())),
            }
        }
        Ok(statements)
    }

    fn declare_design(
        &mut self,
        design: &'a syntax::Design,
        layout: std::rc::Rc<super::layout::Layout<'a>>,
    ) -> Scope<'a> {
        let (name, index) = (design.name(), self.system.designs.len());
        let head = design.model.span.to(name.span);
        let instance = self.allocate(layout, &name.text, head, Some(index));
        self.system.designs.push(Design {
            name: name.text.clone(),
            variant: instance.layout.variant.clone(),
            vars: instance.base..self.facts.len() as u32,
            head,
        });
        self.designs.insert(&name.text, Some(instance.clone()));
        Scope { own: Some(instance), design: Some(index), ..Scope::default() }
    }

    /// Possible option settings that do not stand plainly in their design, by design. Later ones win.
    fn settings_from_outside(&self, files: &'a Files, picks: &[(Span, usize)]) -> FxHashMap<&'a str, OptionWords<'a>> {
        let (mut set, mut swept) = (Vec::new(), Vec::new());
        for entry in files.entries() {
            let (design, entries) = match &entry.kind {
                EntryKind::Design(design) if self.is_case(design) => continue,
                EntryKind::Design(design) => (Some(design.name().text.as_str()), design.body.entries.as_slice()),
                _ => (None, std::slice::from_ref(entry)),
            };
            set.extend(
                settings_in(entries).filter(|(path, _)| path.contains('.')).map(|(path, value)| (None, path, value)),
            );
            for entry in entries {
                if let EntryKind::Sweep(path, list) | EntryKind::VaryOver(path, list) = &entry.kind
                    && let Some(values) = words(list)
                {
                    let value = values[picks.iter().find(|pick| pick.0 == entry.span).map_or(0, |pick| pick.1)];
                    swept.extend([None, design].map(|design| (design, path.text.as_str(), value)));
                }
            }
        }
        let overrides = self.words_of_case().chain(settings_in(self.overrides.iter().copied()));
        let overrides = overrides.map(|(path, value)| (None, path, value));
        let mut by_design: FxHashMap<&str, OptionWords> = FxHashMap::default();
        for (design, path, value) in set.into_iter().chain(swept).chain(overrides) {
            if let Some((design, path)) = design.map(|design| (design, path)).or_else(|| path.split_once('.')) {
                by_design.entry(design).or_default().insert(path, value);
            }
        }
        by_design
    }

    /// Notes what an entry gives, sweeps or sets. Faults in its names are left to the next pass.
    fn note(&mut self, entry: &'a Entry, scope: &Scope<'a>, definitions: &mut Lets<'a>) {
        let is_override = self.is_override(entry.span);
        let (path, given): (&Name, Option<&Given>) = match &entry.kind {
            EntryKind::Given(given) => (&given.path, Some(given)),
            EntryKind::Sweep(path, _) | EntryKind::VaryOver(path, _) | EntryKind::Vary { path, .. } => (path, None),
            EntryKind::Fit(fit) => return self.note_fit(fit, scope),
            _ => return,
        };
        let (own, outer) = self.meanings(&path.text, path.span, scope);
        match (if given.is_some() { own.or(outer) } else { self.subject(path, scope) }, given) {
            (Some(Meaning::Option(instance, option, _)), _) => {
                let key = (instance.base, option.name.text.as_str());
                match self.set_options.insert(key, entry.span) {
                    Some(first)
                        if given.is_some()
                            && !is_override
                            && !["sweep ", "vary "].iter().any(|word| self.sources.text(first).starts_with(word)) =>
                    {
                        let error =
                            Diagnostic::error(code::DUPLICATE, format!("the option `{}` is set twice", path.text));
                        self.diagnostics.push(
                            error.label(entry.span, "again here").label(first, "first here").help("keep one of them"),
                        );
                    }
                    _ => {}
                }
            }
            (Some(Meaning::Var(var)), None) => {
                (self.facts[var.index()].is_given, self.facts[var.index()].is_studied) = (true, true)
            }
            (Some(Meaning::Var(var)), Some(given)) => {
                let role = self.system[var].role;
                if self.is_local(var) {
                    return;
                }
                if role == Role::List && self.facts[var.index()].is_given && !is_override {
                    let error = Diagnostic::error(code::DUPLICATE, format!("the list `{}` is given twice", path.text));
                    self.diagnostics.push(error.at(entry.span).help("keep one of them"));
                }
                if role == Role::List || (role == Role::Let && is_override) {
                    self.bindings.insert(var, Binding::Waiting(&given.stated.value, scope.clone()));
                }
                if self.system[var].is(Kind::Count) && given.stated.tolerance.is_none() {
                    self.counts.insert(var, (&given.stated.value, scope.clone()));
                }
                if role == Role::Let && is_override {
                    definitions.insert(var, (&given.stated, entry.span));
                    self.facts[var.index()].is_toleranced = given.stated.tolerance.is_some();
                }
                for var in std::iter::once(var).chain(given.at.as_ref().and_then(|_| self.companion(var))) {
                    let facts = &mut self.facts[var.index()];
                    facts.is_given = true;
                    facts.is_overridden |= is_override;
                    facts.is_studied &= !is_override;
                }
            }
            _ => {}
        }
    }

    fn statement(&mut self, entry: &'a Entry, scope: &Scope<'a>) -> Checked<()> {
        if self.diagnostics.is_full(Severity::Error) {
            return Ok(());
        }
        let (span, in_file) = (entry.span, scope.own.is_none());
        match &entry.kind {
            EntryKind::Given(given) if in_file && self.choices.contains_key(given.path.text.as_str()) => Ok(()),
            EntryKind::Given(given) => self.given(given, span, scope),
            EntryKind::Cases(_) | EntryKind::Catalogue(..) | EntryKind::Choose { .. } => {
                Err(self.misplaced(entry, "a design", "put it on a line of its own, outside the designs"))
            }
            EntryKind::Relation(left, right) => self.relation(left, right, span, scope),
            EntryKind::Find(wanted) => self.find(wanted, scope),
            EntryKind::Check(check) => self.add_check(check, scope, Author::User, ""),
            EntryKind::Expect { path, value, within } => self.expect(path, value, within.as_ref(), span, scope),
            EntryKind::Sweep(path, list) => self.sweep(path, list, span, scope),
            EntryKind::Vary { path, from, to, step } => self.vary(path, [from, to], step.as_ref(), span, scope),
            EntryKind::VaryOver(path, list) => self.vary_over(path, list, span, scope),
            EntryKind::ExpectFormula { left, value, within } => {
                self.expect_formula(left, value, within.as_ref(), span, scope)
            }
            EntryKind::Fit(fit) => self.fit(fit, span, scope),
            EntryKind::Plot { curves, against } => self.plot(curves, against, scope, ""),
            EntryKind::Function(function) if in_file => self.check_function(function, scope),
            EntryKind::Objective(sense, node) => self.objective(*sense, node, scope),
            EntryKind::Model(model) if in_file => self.check_model(model),
            EntryKind::Table(table) if in_file => {
                self.check_table(table);
                Ok(())
            }
            EntryKind::Row(row @ Row { table: Some(name), .. }) if in_file => match self.definitions.table(name) {
                Some(table) => {
                    self.check_row(table, row);
                    Ok(())
                }
                None => Err(self.report(self.definitions.unknown_table(name))),
            },
            EntryKind::Row(_) | EntryKind::Lookup { .. } => Err(self.misplaced(
                entry,
                "this place",
                "put it in a `table`; a row on its own reads `row NAME in TABLE < ... >`",
            )),
            _ => {
                let place = if in_file { "the open file" } else { "a design" };
                Err(self.misplaced(
                    entry,
                    place,
                    "it belongs in `model NAME < ... >`; values and unknowns are named outside any design, as `let a = 1m` or `x: Length`",
                ))
            }
        }
    }
}
