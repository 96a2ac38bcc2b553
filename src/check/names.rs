//! What a name means where it is written, and what was meant when it means nothing.

use super::instances::Instance;
use super::layout::Slot;
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, clipped, code, either, nearest};
use crate::source::Span;
use crate::syntax::{Name, OptionDeclaration};
use crate::system::Var;
use crate::units::{Unit, suggest_unit};

/// Where an entry stands.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    /// The design, model or part whose entry it is.
    pub own: Option<Instance<'a>>,
    /// In a part's block, the enclosing model.
    pub outer: Option<Instance<'a>>,
    pub in_model: bool,
    pub design: Option<usize>,
}

/// Decides a name that is both a quantity of the block and something outside it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// A given's value means the outer one.
    Value,
    /// A relation or a requirement must say which.
    Relation,
    /// What is given, found or expected is the block's own.
    Target,
}

pub(super) enum Meaning<'a> {
    Var(Var),
    Option(Instance<'a>, &'a OptionDeclaration, &'a str),
    /// A column of the row that an option has chosen.
    Chosen(Instance<'a>, &'a OptionDeclaration, &'a str, String),
    Part,
}

impl<'a> Instance<'a> {
    /// Follows a path through the parts. A failure gives the last instance reached and the rest of the path.
    pub(super) fn find<'p>(&self, path: &'p str) -> Result<Meaning<'a>, (Instance<'a>, &'p str)> {
        let (first, rest) = path.split_once('.').map_or((path, None), |(first, rest)| (first, Some(rest)));
        match (self.layout.names.get(first), rest) {
            (Some(&Slot::Member(index)), None) => Ok(Meaning::Var(self.var(index))),
            (Some(&Slot::Option(index)), _) => {
                let (option, value) = self.layout.options[index];
                Ok(match rest {
                    Some(column) => Meaning::Chosen(self.clone(), option, value, column.to_owned()),
                    None => Meaning::Option(self.clone(), option, value),
                })
            }
            (Some(Slot::Part(_)), None) => Ok(Meaning::Part),
            (Some(&Slot::Part(index)), Some(rest)) => self.part(index).find(rest),
            _ => Err((self.clone(), path)),
        }
    }
}

impl<'a> Checker<'a> {
    /// What a path means, if anything. Reports nothing.
    pub(super) fn meanings(
        &self,
        path: &str,
        span: Span,
        scope: &Scope<'a>,
    ) -> (Option<Meaning<'a>>, Option<Meaning<'a>>) {
        let inside = |instance: &Option<Instance<'a>>| {
            let meaning = instance.as_ref()?.find(path).ok()?;
            // `shoe.normal` reaches a design named `shoe`, though a block brake has an option of that name.
            (!matches!(&meaning, Meaning::Chosen(_, option, ..) if option.tables.is_empty())).then_some(meaning)
        };
        let in_file = || match path.split_once('.') {
            _ if self.sources.is_built_in(span.file) => None,
            Some((design, rest)) if !scope.in_model => self.designs.get(design)?.as_ref()?.find(rest).ok(),
            Some(_) => None,
            None => self.lets.get(path).copied().map(Meaning::Var),
        };
        match (inside(&scope.own), inside(&scope.outer)) {
            (own @ Some(_), outer) if scope.in_model => (own, outer),
            (own, outer) => (own, outer.or_else(in_file)),
        }
    }

    pub(super) fn meaning(
        &mut self,
        path: &str,
        span: Span,
        scope: &Scope<'a>,
        reading: Reading,
    ) -> Checked<Option<Meaning<'a>>> {
        Ok(match self.meanings(path, span, scope) {
            (Some(Meaning::Var(own)), Some(Meaning::Var(outer))) if !path.contains('.') => match reading {
                Reading::Value => Some(Meaning::Var(outer)),
                Reading::Target => Some(Meaning::Var(own)),
                Reading::Relation => return Err(self.ambiguous(path, span, own, scope)),
            },
            (Some(Meaning::Option(..) | Meaning::Part), outer @ Some(_)) if reading != Reading::Target => outer,
            (None, Some(_)) if reading == Reading::Target && scope.own.is_some() && !path.contains('.') => None,
            (own, outer) => own.or(outer),
        })
    }

    /// The quantity that an entry is about.
    pub(super) fn quantity(&mut self, path: &Name, scope: &Scope<'a>) -> Checked<Var> {
        let (own, outer) = self.meanings(&path.text, path.span, scope);
        match own.or(outer) {
            Some(Meaning::Var(var)) => Ok(var),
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

    pub(super) fn not_a_quantity(
        &mut self,
        meaning: Option<&Meaning<'a>>,
        path: &str,
        span: Span,
        scope: &Scope<'a>,
    ) -> Stop {
        let error =
            |what: &str| Diagnostic::error(code::UNKNOWN_NAME, format!("`{path}` is {what}, not a quantity")).at(span);
        let error = match meaning {
            Some(Meaning::Option(_, option, value) | Meaning::Chosen(_, option, value, _)) => {
                error("an option").help(format!("an option is set with a word, as in `{} {value}`", option.name.text))
            }
            Some(_) => error("a part").help(format!("name one of its quantities: `{path}.NAME`")),
            None if self.designs.contains_key(path) && scope.own.is_none() => {
                error("a design").help(format!("name one of its quantities: `{path}.NAME`"))
            }
            None if self.definitions.excuses(path) || self.diagnostics.is_full(crate::diagnostic::Severity::Error) => {
                return Stop::Reported;
            }
            None => return self.unknown(path, span, scope).map_or(Stop::Reported, |error| self.report(error)),
        };
        self.report(error)
    }

    /// `None` when an earlier error explains it.
    fn unknown(&self, path: &str, span: Span, scope: &Scope<'a>) -> Option<Diagnostic> {
        let first = path.split('.').next().unwrap_or(path);
        let has_part = |instance: &&Instance| matches!(instance.layout.names.get(first), Some(Slot::Part(_)));
        let missed = match path.split_once('.') {
            None => scope.own.as_ref().and_then(|own| own.find(path).err()),
            Some((_, rest)) => match (scope.own.iter().chain(&scope.outer).find(has_part), self.designs.get(first)) {
                (Some(instance), _) => instance.find(path).err(),
                (None, Some(design)) if !scope.in_model => design.as_ref()?.find(rest).err(),
                _ => return Some(self.unknown_start(first, span, scope)),
            },
        };
        let Some((instance, name)) = missed else { return Some(self.unknown_outside_designs(path, span)) };
        let layout = &instance.layout;
        let skipped = (path.len() - name.len()) as u32;
        let span =
            Span { start: if span.range().len() == path.len() { span.start + skipped } else { span.start }, ..span };
        let model = &layout.variant.model;
        let guards: Vec<_> =
            layout.dormant.iter().filter(|(dormant, _)| *dormant == name).map(|(_, when)| when).collect();
        if let Some(when) = guards.first() {
            let option = &when.option.text;
            let values = guards.iter().filter(|other| other.option.text == *option).flat_map(|other| &other.values);
            let (is, values) = (if when.negated { "is not" } else { "is" }, either(values.map(|value| &value.text)));
            let error = Diagnostic::error(
                code::UNKNOWN_NAME,
                format!("`{model}` has `{name}` only when `{option}` {is} {values}"),
            );
            let help = format!(
                "set `{option}`{}, or leave `{name}` out",
                if when.negated { String::new() } else { format!(" to {values}") }
            );
            return (!self.misconfigured.contains(&scope.design)).then(|| error.at(span).help(help));
        }
        let error =
            Diagnostic::error(code::UNKNOWN_NAME, format!("`{model}` has no quantity `{}`", clipped(name))).at(span);
        let members = layout.members.iter().map(|member| (member.name, &member.declaration.aliases));
        let aliased = members.chain(layout.options.iter().map(|(option, _)| (&option.name, &option.aliases)));
        let aliases: Vec<(&str, &str)> =
            aliased.flat_map(|(real, all)| all.iter().map(|alias| (&*alias.text, &*real.text))).collect();
        let known_as = |typed: &str| -> Vec<String> {
            let exact = aliases.iter().any(|(alias, _)| *alias == typed);
            let matching = aliases
                .iter()
                .filter(|(alias, _)| if exact { *alias == typed } else { alias.eq_ignore_ascii_case(typed) });
            matching.map(|(_, real)| (*real).to_owned()).collect()
        };
        let in_parts = layout.parts.iter().filter(|part| part.layout.names.contains_key(name));
        let mut meant: Vec<String> = known_as(name)
            .into_iter()
            .chain(in_parts.map(|part| format!("{}.{name}", part.design.name().text)))
            .collect();
        let option_with =
            layout.options.iter().find(|(option, _)| option.values.iter().any(|value| value.text == name));
        if meant.is_empty() && !name.contains('.') && (Unit::parse(name).is_none() || name.len() > 3) {
            let lets = self.lets.keys().copied().filter(|own| !scope.in_model && *own != name);
            let real = layout.names.keys().copied().chain(layout.dormant.iter().map(|(name, _)| *name)).chain(lets);
            let by_alias = || nearest(name, aliases.iter().map(|(alias, _)| *alias)).map(known_as).unwrap_or_default();
            meant = nearest(name, real).map_or_else(by_alias, |near| vec![near.to_owned()]);
        }
        Some(match (&meant[..], option_with) {
            (_, Some((option, _))) => {
                error.help(format!("it is a value of an option: write `{} {name}`", option.name.text))
            }
            ([one], _) => error.did_you_mean(span, one),
            ([], _) if self.lets.contains_key(name) => {
                error.help(format!("`{name}` is a `let`, which gets its value where it is declared"))
            }
            ([], _) => self.last_resort(error, name, &format!("`brk doc {model}` lists its quantities")),
            _ => error.help(format!("did you mean {}?", either(&meant))),
        })
    }

    fn unknown_start(&self, first: &str, span: Span, scope: &Scope<'a>) -> Diagnostic {
        let span = Span { end: span.end.min(span.start + first.len() as u32), ..span };
        let span = if self.sources.file(span.file).text.is_char_boundary(span.end as usize) {
            span
        } else {
            Span { end: span.start, ..span }
        };
        let error = Diagnostic::error(
            code::UNKNOWN_NAME,
            format!("there is no design, part or table row `{}`", clipped(first)),
        )
        .at(span);
        let parts = scope
            .own
            .iter()
            .chain(&scope.outer)
            .flat_map(|own| &own.layout.parts)
            .map(|part| &*part.design.name().text);
        let of_that_model =
            self.system.designs.iter().find(|design| design.variant.model == first).map(|design| &*design.name);
        match of_that_model
            .or_else(|| nearest(first, parts.chain(self.designs.keys().copied()).chain(self.definitions.row_names())))
        {
            Some(near) if near == first => {
                error.help("a model cannot reach into a design; declare a quantity and give it there")
            }
            Some(near) => error.did_you_mean(span, near),
            None => error.help("a dotted name starts with the name of a design, a part or a table row"),
        }
    }

    fn unknown_outside_designs(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(code::UNKNOWN_NAME, format!("`{}` is not defined", clipped(name))).at(span);
        let has_it = |design: &&crate::system::Design| {
            self.designs
                .get(&*design.name)
                .is_some_and(|own| own.as_ref().is_some_and(|own| own.layout.names.contains_key(name)))
        };
        let in_a_design = self.system.designs.iter().find(has_it).map(|design| format!("{}.{name}", design.name));
        let near = || nearest(name, self.lets.keys().copied().chain(["pi", "gravity"])).map(str::to_owned);
        match in_a_design.or_else(|| near().filter(|_| Unit::parse(name).is_none())) {
            Some(meant) => error.did_you_mean(span, &meant),
            None => self.last_resort(error, name, &format!("declare it with `let {} = ...`", clipped(name))),
        }
    }

    fn last_resort(&self, error: Diagnostic, name: &str, otherwise: &str) -> Diagnostic {
        error.help(match suggest_unit(name).filter(|unit| unit.eq_ignore_ascii_case(name)) {
            _ if name == "g" => "the acceleration of gravity is `gravity`".to_owned(),
            _ if name == "e" => "write `exp(x)` for a power of e".to_owned(),
            Some(unit) if unit == name => {
                format!("a unit follows a number and has no spaces inside, as in `1{name}` or `2N/mm^2`")
            }
            Some(unit) => format!("if it is a unit, write `{unit}`"),
            None => otherwise.to_owned(),
        })
    }
}
