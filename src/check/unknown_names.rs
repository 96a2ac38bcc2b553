//! The error for a name that is no quantity.

use super::layout::Slot;
use super::near_names::{GivenEntry, known_as, meaning_of, member};
use super::scope::{Instance, Meaning, Scope};
use super::{Checker, Stop};
use crate::diagnostic::{Diagnostic, clipped, code, either, nearest};
use crate::source::Span;
use crate::syntax::{Given, NodeKind, misspelt_keyword};
use crate::units::{Suggestion, Unit, suggest_unit};

impl<'a> Checker<'a> {
    pub(super) fn not_a_quantity(
        &mut self,
        meaning: Option<&Meaning<'a>>,
        path: &str,
        span: Span,
        scope: &Scope<'a>,
    ) -> Stop {
        self.explain_name(meaning, (path, span), scope, None)
    }

    pub(super) fn not_givable(&mut self, meaning: Option<&Meaning<'a>>, given: &Given, scope: &Scope<'a>) -> Stop {
        let entry = given.path.span.to(given.stated.span);
        let has_a_number = matches!(given.stated.value.kind, NodeKind::Number(..));
        if let Some(slip) = misspelt_keyword(self.sources.text(entry)).filter(|_| meaning.is_none() && !has_a_number) {
            return self.report(slip.error(entry, code::UNKNOWN_NAME));
        }
        // The value may hold a mistake of its own.
        let value = given.word().is_none().then(|| self.value(&given.stated.value, scope.for_value()).ok()).flatten();
        let ty = value.and_then(|mut value| value.ty_mut().copied());
        self.explain_name(meaning, (&given.path.text, given.path.span), scope, Some((given, ty)))
    }

    fn explain_name(
        &mut self,
        meaning: Option<&Meaning<'a>>,
        (path, span): (&str, Span),
        scope: &Scope<'a>,
        attempt: GivenEntry,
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
            None if self.definitions.may_be_unparsed(path)
                || self.diagnostics.is_full(crate::diagnostic::Severity::Error) =>
            {
                return Stop::Reported;
            }
            None => return self.unknown(path, span, scope, attempt).map_or(Stop::Reported, |error| self.report(error)),
        };
        self.report(error)
    }

    /// `None` when an earlier error explains it.
    fn unknown(&self, path: &str, span: Span, scope: &Scope<'a>, attempt: GivenEntry) -> Option<Diagnostic> {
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
            let help = match known_as(layout, name)[..] {
                [here] => format!("did you mean `{here}`?{}", meaning_of(layout, here)),
                _ => help,
            };
            return (!self.misconfigured.contains(&scope.design)).then(|| error.at(span).help(help));
        }
        let error =
            Diagnostic::error(code::UNKNOWN_NAME, format!("`{model}` has no quantity `{}`", clipped(name))).at(span);
        let option_with =
            layout.options.iter().find(|(option, _)| option.values.iter().any(|value| value.text == name));
        let meant = self.meant(layout, name, scope, attempt.and_then(|(_, ty)| ty));
        Some(match (&meant[..], option_with) {
            (_, Some((option, _))) => {
                error.help(format!("it is a value of an option: write `{} {name}`", option.name.text))
            }
            ([one], _) => self.offer(error, (name, span), one, layout, attempt),
            ([], _) if self.lets.contains_key(name) => {
                error.help(format!("`{name}` is a `let`, which gets its value where it is declared"))
            }
            ([], _) => self.last_resort(error, name, &format!("`brk doc {model}` lists its quantities")),
            _ => {
                let helps = meant.iter().filter_map(|one| self.converted(name, member(layout, one)?, attempt));
                let notes: String = helps.map(|(help, _)| format!(" {help}.")).collect();
                error.help(format!("did you mean {}?{notes}", either(&meant)))
            }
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
        let near = || nearest(name, self.lets.keys().copied().chain(["pi", "gravity", "mu0"])).map(str::to_owned);
        match in_a_design.or_else(|| near().filter(|_| Unit::parse(name).is_none())) {
            Some(meant) => error.did_you_mean(span, &meant),
            None => self.last_resort(error, name, &format!("declare it with `let {} = ...`", clipped(name))),
        }
    }

    fn last_resort(&self, error: Diagnostic, name: &str, otherwise: &str) -> Diagnostic {
        error.help(match suggest_unit(name, None) {
            _ if name == "g" => "the acceleration of gravity is `gravity`".to_owned(),
            _ if name == "find" => "`find` takes names: name the formula in a `let`, and find that".to_owned(),
            _ if name == "e" => "write `exp(x)` for a power of e".to_owned(),
            Some(Suggestion::LetterCase(unit)) if unit == name => {
                format!("a unit follows a number and has no spaces inside, as in `1{name}` or `2N/mm^2`")
            }
            Some(Suggestion::LetterCase(unit)) => format!("if it is a unit, write `{unit}`"),
            _ => otherwise.to_owned(),
        })
    }
}
