//! What a name means where it is written.

use super::scope::{Instance, Meaning, Position, Scope};
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::syntax::Name;
use crate::system::Var;

impl<'a> Checker<'a> {
    /// What a path means, if anything. Reports nothing.
    pub(super) fn meanings(
        &self,
        path: &str,
        span: Span,
        scope: &Scope<'a>,
    ) -> (Option<Meaning<'a>>, Option<Meaning<'a>>) {
        let inside = |instance: &Option<Instance<'a>>| {
            let meaning = instance.as_ref()?.seen_from_inside(path, self.sources.is_built_in(span.file))?;
            // `shoe.normal` reaches a design named `shoe`, though a block brake has an option of that name.
            (!matches!(&meaning, Meaning::Chosen(_, option, ..) if option.tables.is_empty())).then_some(meaning)
        };
        let timed = scope.own.iter().chain(&scope.outer).find(|instance| instance.is_timed());
        let sees_designs = !scope.in_model || timed.is_some_and(Instance::is_timed_in_file);
        let in_file = || match path.split_once('.') {
            _ if self.sources.is_built_in(span.file) => None,
            Some((part, column)) if self.choices.contains_key(part) => {
                self.choices[part].column(column).map(Meaning::Var)
            }
            Some((design, rest)) if sees_designs => self.designs.get(design)?.as_ref()?.find(rest).ok(),
            Some(_) => None,
            None => self.lets.get(path).copied().map(Meaning::Var),
        };
        match (inside(&scope.own), inside(&scope.outer)) {
            (own, _) if scope.own.as_ref().is_some_and(Instance::is_timed) => (own.or_else(in_file), None),
            (Some(own), outer) if !sees_designs && !self.gives_way(&own, span) => (Some(own), outer),
            (own, outer) => (own, outer.or_else(in_file)),
        }
    }

    /// Whether this is an added quantity or a `let` of the library, named where an older name of the user's comes first.
    fn gives_way(&self, meaning: &Meaning, span: Span) -> bool {
        let is_added = |var: Var| match &self.system[var].declaration {
            Some(declared) => declared.is_added,
            None => self.sources.is_built_in(self.system[var].span.file),
        };
        matches!(meaning, &Meaning::Var(var) if is_added(var)) && !self.sources.is_built_in(span.file)
    }

    /// What `find`, `expect` or a study is about.
    pub(super) fn subject(&self, path: &Name, scope: &Scope<'a>) -> Option<Meaning<'a>> {
        match self.meanings(&path.text, path.span, scope) {
            (Some(own), Some(outer)) if self.gives_way(&own, path.span) => Some(outer),
            (own, outer) => own.or(outer),
        }
    }

    pub(super) fn meaning(
        &mut self,
        path: &str,
        span: Span,
        scope: &Scope<'a>,
        position: Position,
    ) -> Checked<Option<Meaning<'a>>> {
        Ok(match self.meanings(path, span, scope) {
            (Some(own), Some(outer)) if position != Position::Target && self.gives_way(&own, span) => Some(outer),
            (Some(Meaning::Var(own)), Some(Meaning::Var(outer))) if !path.contains('.') => match position {
                Position::Value => Some(Meaning::Var(outer)),
                Position::Target => Some(Meaning::Var(own)),
                Position::Relation => return Err(self.ambiguous(path, span, own, scope)),
            },
            (Some(Meaning::Option(..) | Meaning::Part), outer @ Some(_)) if position != Position::Target => outer,
            (None, Some(_)) if position == Position::Target && scope.own.is_some() && !path.contains('.') => None,
            (own, outer) => own.or(outer),
        })
    }

    /// The quantity that an entry is about.
    pub(super) fn quantity(&mut self, path: &Name, scope: &Scope<'a>) -> Checked<Var> {
        match self.subject(path, scope) {
            Some(Meaning::Var(var)) => {
                self.facts[var.index()].is_named |= !self.sources.is_built_in(path.span.file);
                Ok(var)
            }
            None if let Some(stop) = self.not_a_column(&path.text, path.span) => Err(stop),
            other => Err(self.not_a_quantity(other.as_ref(), &path.text, path.span, scope)),
        }
    }

    fn ambiguous(&mut self, name: &str, span: Span, own: Var, scope: &Scope) -> Stop {
        let full = self.system.name_in(own, scope.design.filter(|_| scope.in_model)).to_owned();
        let (other, mend) = if scope.in_model {
            ("of the enclosing model", "move this entry out of the part")
        } else {
            ("a `let`", "rename the `let`")
        };
        let error = Diagnostic::error(
            code::UNKNOWN_NAME,
            format!("`{name}` is ambiguous: it is a quantity here and also {other}"),
        );
        self.report(error.at(span).help(format!("write `{full}` for the quantity, or {mend}")).fix(span, full))
    }
}
