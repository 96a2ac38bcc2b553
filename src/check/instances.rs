//! A model's quantities and relations, added to the system for one design.

use std::rc::Rc;

use super::bindings::Binding;
use super::layout::{Layout, Slot, Sort};
use super::scope::{Instance, Meaning, Scope};
use super::types::Scalar;
use super::value::Value;
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::syntax::{Entry, EntryKind, Name, Node, Stated};
use crate::system::{Author, Basis, Equation, Expr, Quantity, Role, Var};

impl<'a> Checker<'a> {
    /// Declares a layout's quantities, with `path` before their names.
    pub(super) fn allocate(
        &mut self,
        layout: Rc<Layout<'a>>,
        path: &str,
        head: Span,
        design: Option<usize>,
    ) -> Instance<'a> {
        let instance = Instance { layout, base: self.system.quantities.len() as u32, enclosing: None };
        self.declare_instance(&instance, path, head, design);
        instance
    }

    fn declare_instance(&mut self, instance: &Instance<'a>, path: &str, head: Span, design: Option<usize>) {
        let around = self.place;
        self.open_timed(instance, path, head, design);
        let (layout, scope) = (&instance.layout, instance.scope(design));
        let full = |name: &Name, slot: Slot| {
            let is_hidden = layout.hidden.iter().any(|&(_, hidden)| hidden == slot);
            [path, if is_hidden { ".built_in_" } else { "." }, &name.text].concat()
        };
        for (index, member) in layout.members.iter().enumerate() {
            self.declare_member(full(member.name, Slot::Member(index)), member, &scope);
        }
        for (index, (name, stated)) in layout.lets.iter().enumerate() {
            let var = self
                .declare(Quantity { design, ..Quantity::new(full(name, Slot::Let(index)), Role::Local, name.span) });
            self.bindings.insert(var, Binding::Waiting(&stated.value, scope.clone()));
        }
        for (index, part) in instance.layout.parts.iter().enumerate() {
            let (name, inner) = (part.design.name(), instance.part(index));
            self.declare_instance(
                &inner,
                &format!("{path}.{}", name.text),
                part.design.model.span.to(name.span),
                design,
            );
            if !inner.is_timed() {
                self.bind_lists(&part.design.body.entries, &instance.part_scope(index, design));
            }
        }
        if self.system.quantities[instance.base as usize..].iter().any(|quantity| quantity.role == Role::List) {
            self.bind_lists(instance.layout.entries.iter().map(|active| active.entry), &instance.scope(design));
        }
        self.close_timed(instance, head, design);
        self.place = around;
    }

    fn bind_lists(&mut self, entries: impl IntoIterator<Item = &'a Entry>, scope: &Scope<'a>) {
        for entry in entries {
            let (names, value) = match &entry.kind {
                EntryKind::Given(given) => (std::slice::from_ref(&given.path), Some(&given.stated.value)),
                EntryKind::Share(names) => (names.as_slice(), None),
                _ => continue,
            };
            let is_list = |var: Var| self.system[var].role == Role::List;
            for name in names {
                let bound = match (self.meanings(&name.text, name.span, scope), value) {
                    ((Some(Meaning::Var(var)), _), Some(value)) if is_list(var) => {
                        (var, Binding::Waiting(value, scope.clone()))
                    }
                    ((Some(Meaning::Var(var)), Some(Meaning::Var(outer))), None) if is_list(var) && is_list(outer) => {
                        (var, Binding::Shared(outer))
                    }
                    _ => continue,
                };
                self.bindings.insert(bound.0, bound.1);
            }
        }
    }

    /// Adds an instance's bounds, relations, defaults and checks. `part` is its path inside the design.
    pub(super) fn instantiate(&mut self, instance: &Instance<'a>, design: Option<usize>, part: &str) {
        let (layout, scope) = (&instance.layout, instance.scope(design));
        self.note_what_is_set(layout, &scope);
        let around = self.place;
        if instance.is_timed() {
            self.place = self.facts[instance.base as usize].place;
        }
        for index in (0..layout.parts.len()).filter(|&index| layout.parts[index].layout.sort == Sort::Model) {
            let inner = instance.part_scope(index, design);
            for entry in &layout.parts[index].design.body.entries {
                let _ = self.part_entry(entry, &inner, part);
            }
        }
        let mut lets = (layout.members.len()..).map(|index| instance.var(index));
        let mut defaults: Vec<(Var, &Node)> = Vec::new();
        for active in &layout.entries {
            let entry = active.entry;
            let _ = match &entry.kind {
                EntryKind::Declaration(_) | EntryKind::Option(_) | EntryKind::Design(_) => Ok(()),
                EntryKind::Let(_, stated) => {
                    lets.next().map_or(Ok(()), |var| self.define_local(var, stated, entry.span))
                }
                EntryKind::Function(function) if self.tables.is_trial => self.check_function(function, &scope),
                EntryKind::Function(_) => Ok(()),
                EntryKind::Plot { curves, against } => self.plot(curves, against, &scope, part),
                EntryKind::Given(given) => self.given(given, entry.span, &scope),
                EntryKind::Relation(left, right) => self.relation(left, right, entry.span, &scope),
                EntryKind::Default(name, value) => self.quantity(name, &scope).map(|var| defaults.push((var, value))),
                EntryKind::Check(check) if instance.is_timed_in_file() => {
                    self.add_check(check, &scope, Author::User, part)
                }
                EntryKind::Check(check) => {
                    let switch =
                        active.switches.iter().find_map(|option| self.set_options.get(&(instance.base, option)));
                    self.add_check(check, &scope, switch.map_or(Author::Model, |&span| Author::Limit(span)), part)
                }
                _ if instance.is_timed() => self.timed_entry(entry, instance, &scope),
                _ => Err(self.misplaced(
                    entry,
                    "a model",
                    "a model holds declarations, options, relations, lets, checks, plots and parts",
                )),
            };
        }
        for (index, member) in layout.members.iter().enumerate() {
            let var = instance.var(index);
            let chosen = defaults.iter().rfind(|(defaulted, _)| *defaulted == var).map(|(_, value)| *value);
            let _ = self.complete(var, member, chosen.or(member.declaration.default.as_ref()), &scope);
        }
        for (index, inner) in layout.parts.iter().enumerate() {
            let path = [part, &inner.design.name().text].join(".");
            self.instantiate(&instance.part(index), design, path.trim_start_matches('.'));
        }
        self.place = around;
        if layout.sort == Sort::Simulation {
            self.add_durations(instance);
        }
    }

    /// A user's model sets quantities after the `include` whose entries ask whether they are `named`.
    fn note_what_is_set(&mut self, layout: &Layout<'a>, scope: &Scope<'a>) {
        let mut names = Vec::new();
        for active in layout.entries.iter().filter(|active| !self.sources.is_built_in(active.entry.span.file)) {
            match &active.entry.kind {
                EntryKind::Given(given) => names.push(given.path.clone()),
                EntryKind::Default(name, _) => names.push(name.clone()),
                relation @ EntryKind::Relation(..) => relation.nodes().into_iter().for_each(|side| {
                    side.walk(&mut |node| {
                        names.extend(node.path().map(|path| Name { text: path.to_owned(), span: node.span }))
                    })
                }),
                _ => {}
            }
        }
        for name in &names {
            if let Some(Meaning::Var(var)) = self.subject(name, scope) {
                self.facts[var.index()].is_named = true;
            }
        }
    }

    /// The equation that a model's let stands for.
    fn define_local(&mut self, var: Var, stated: &Stated, span: Span) -> Checked<()> {
        if let Some(Binding::Done(Value::Scalar(scalar))) = self.bindings.get(&var) {
            let (right, design) = (scalar.expr.clone(), self.system[var].design);
            let (equation, facts) =
                (Equation { left: Expr::Var(var), right, basis: Basis::Model, span, design }, self.facts[var.index()]);
            if !facts.is_history {
                self.outside_time(|this| this.add_equation(equation));
            } else if facts.place.is_some() {
                self.add_equation(equation);
            }
        }
        self.refuse_tolerance(stated, "a model")
    }

    fn part_entry(&mut self, entry: &'a Entry, scope: &Scope<'a>, part: &str) -> Checked<()> {
        match &entry.kind {
            EntryKind::Share(names) => super::all(names.iter().map(|name| self.share(name, scope))).map(drop),
            EntryKind::Given(given) => self.given(given, entry.span, scope),
            EntryKind::Relation(left, right) => self.relation(left, right, entry.span, scope),
            EntryKind::Check(check) => {
                let is_users = scope.outer.as_ref().is_some_and(Instance::is_timed_in_file);
                self.add_check(check, scope, if is_users { Author::User } else { Author::Model }, part)
            }
            _ => Err(self.misplaced(
                entry,
                "a part",
                "a part's block holds givens, options, relations, checks and `share`",
            )),
        }
    }

    fn share(&mut self, name: &'a Name, scope: &Scope<'a>) -> Checked<()> {
        let outer = scope.outer.iter().flat_map(Instance::outwards).find_map(|outer| outer.find(&name.text).ok());
        match (self.meanings(&name.text, name.span, scope).0, outer) {
            (Some(Meaning::Var(own)), Some(Meaning::Var(outer)))
                if self.system[own].role == self.system[outer].role
                    && self.system[own].declaration.is_some()
                    && self.system[outer].declaration.is_some() =>
            {
                let (own_type, outer_type) = (self.facts[own.index()].declared, self.facts[outer.index()].declared);
                let value = Scalar { expr: Expr::Var(outer), ty: outer_type.unwrap_or_default() };
                let right = self.conform(value, name.span, own_type.unwrap_or_default(), "the part's quantity")?;
                self.facts[own.index()].is_given = true;
                self.system.quantities[own.index()].is_shared = true;
                self.add_equation(Equation {
                    left: Expr::Var(own),
                    right,
                    basis: Basis::Tie,
                    span: name.span,
                    design: scope.design,
                });
                Ok(())
            }
            (Some(Meaning::Option(own, option, _)), Some(Meaning::Option(outer, _, value))) => {
                if let Some(&set) = self.set_options.get(&(outer.base, name.text.as_str())) {
                    self.set_options.entry((own.base, &name.text)).or_insert(set);
                }
                self.option_value(option, value, name.span)
            }
            (None, _) => Err(self.not_a_quantity(None, &name.text, name.span, scope)),
            _ => {
                let message = format!("the enclosing model has no `{}` of the same sort to share", name.text);
                Err(self
                    .report(Diagnostic::error(code::UNKNOWN_NAME, message).at(name.span).help("declare it there too")))
            }
        }
    }
}
