//! The names that an unknown one may stand for. Following a hint must never give a wrong answer, so where the name is
//! another measure of the same thing, the hint is the converted entry.

use super::Checker;
use super::layout::{Layout, Member, Slot};
use super::scope::Scope;
use super::types::Type;
use crate::diagnostic::{Diagnostic, clipped, nearest};
use crate::functions::arithmetic;
use crate::source::Span;
use crate::syntax::{Given, Node, NodeKind, Operator};
use crate::units::{Dimension, Kind, Unit, rounded};

/// The entry that gave the unknown name a value, and that value's type.
pub(super) type GivenEntry<'g> = Option<(&'g Given, Option<Type>)>;

/// Whether a name or a description speaks of a radius, worth 1, or of a diameter, worth 2.
fn radii_in(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphabetic());
    let stated = words.clone().find_map(|word| match word {
        "radius" => Some(1.0),
        "diameter" | "dia" | "diam" => Some(2.0),
        _ => None,
    });
    stated.or(words.any(|word| word == "bore").then_some(2.0))
}

/// Words that fit any quantity that they are put beside.
const IDLE_WORDS: [&str; 10] =
    ["of", "the", "value", "required", "needed", "given", "design", "allowable", "allowed", "my"];

/// Whether `typed` is one of the member's names and a word that the member knows nothing of: `piston_area` is not `area`.
fn is_of_another_thing(typed: &str, spelling: &str, member: &Member, model: &str) -> bool {
    let aliases = member.declaration.aliases.iter().map(|alias| alias.text.as_str());
    let known: Vec<&str> = aliases.chain([&*member.name.text, &*member.declaration.doc, model]).collect();
    let known = known.join(" ").to_lowercase();
    let is_known = |word: &str| {
        word.len() < 3 || known.contains(&word.to_lowercase()) || IDLE_WORDS.contains(&word) || radii_in(word).is_some()
    };
    typed.split('_').any(|word| word == spelling) && !typed.split('_').all(is_known)
}

fn is_half(name: &str) -> bool {
    name.split('_').any(|word| word == "half" || word == "semi")
}

/// The name of the same thing measured the other way: by its diameter, by its radius, or whole.
fn remeasured(name: &str) -> impl Iterator<Item = String> {
    const SWAPS: [(&str, &str); 8] = [
        ("radius", "diameter"),
        ("diameter", "radius"),
        ("_dia", "_radius"),
        ("_radius", ""),
        ("_diameter", ""),
        ("half_", ""),
        ("semi_", ""),
        ("_half", ""),
    ];
    SWAPS.iter().filter(move |(word, _)| name.contains(word)).map(move |(word, other)| name.replace(word, other))
}

/// What turns the thing that `typed` names into the member, if they differ.
fn conversion(typed: &str, member: &Member) -> Option<(Operator, f64)> {
    let (declaration, name) = (member.declaration, &member.name.text);
    let names = declaration.aliases.iter().chain([member.name]).map(|own| own.text.as_str());
    let meant = nearest(typed, names);
    if let Some(&(_, operator, by)) = declaration.conversions.iter().find(|(alias, ..)| Some(&**alias) == meant) {
        return Some((operator, by));
    }
    let ratio = match member.ty.kind? {
        Kind::Length => {
            let by_alias = || declaration.aliases.iter().find_map(|alias| radii_in(&alias.text));
            radii_in(name).or_else(|| radii_in(&declaration.doc)).or_else(by_alias)? / radii_in(typed)?
        }
        Kind::Angle if is_half(typed) && !is_half(name) => 2.0,
        _ => 1.0,
    };
    (ratio != 1.0).then_some((if ratio > 1.0 { Operator::Multiply } else { Operator::Divide }, 2.0))
}

fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Power => "^",
    }
}

pub(super) fn member<'l, 'a>(layout: &'l Layout<'a>, name: &str) -> Option<&'l Member<'a>> {
    if let Slot::Member(index) = layout.names.get(name)? { layout.members.get(*index) } else { None }
}

/// The names that have this alias. Its letter case counts only where it tells two of them apart.
pub(super) fn known_as<'a>(layout: &Layout<'a>, typed: &str) -> Vec<&'a str> {
    let exact = aliases(layout).any(|(alias, _)| alias == typed);
    let matches = |alias: &str| if exact { alias == typed } else { alias.eq_ignore_ascii_case(typed) };
    aliases(layout).filter(|(alias, _)| matches(alias)).map(|(_, real)| real).collect()
}

/// Each alias, and the name that it stands for.
fn aliases<'a>(layout: &Layout<'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let members = layout.members.iter().map(|member| (member.name, &member.declaration.aliases));
    let aliased = members.chain(layout.options.iter().map(|(option, _)| (&option.name, &option.aliases)));
    aliased.flat_map(|(real, all)| all.iter().map(|alias| (&*alias.text, &*real.text)))
}

/// A sentence on what a member is, for a hint that is more than a mended spelling.
pub(super) fn meaning_of(layout: &Layout, name: &str) -> String {
    let doc = member(layout, name).and_then(|member| member.declaration.doc.lines().next());
    doc.map_or(String::new(), |doc| format!(" It is described as \"{}\"", clipped(doc)))
}

impl<'a> Checker<'a> {
    /// The names that `name` may stand for, when it is given a value of this type.
    pub(super) fn meant(&self, layout: &Layout<'a>, name: &str, scope: &Scope<'a>, value: Option<Type>) -> Vec<String> {
        let fits = |real: &&str| match (value, layout.names.get(real)) {
            (Some(_), Some(Slot::Option(_) | Slot::Part(_))) => false,
            (Some(value), _) if !value.is_bare => member(layout, real)
                .map(|member| member.ty)
                .is_none_or(|ty| value.pound_readings().contains(&ty.dimension)),
            _ => true,
        };
        let mut meant = known_as(layout, name);
        if meant.iter().any(fits) {
            meant.retain(fits);
        }
        let in_parts = layout.parts.iter().filter(|part| part.layout.names.contains_key(name));
        let in_parts: Vec<String> = in_parts.map(|part| format!("{}.{name}", part.design.name().text)).collect();
        if meant.is_empty()
            && in_parts.is_empty()
            && !name.contains('.')
            && (Unit::parse(name).is_none() || name.len() > 3)
        {
            let named = |other: &str| match layout.names.get_key_value(other) {
                Some((&real, _)) => vec![real],
                None => known_as(layout, other),
            };
            let lets = self.lets.keys().copied().filter(|own| !scope.in_model && *own != name);
            let names = layout.names.iter().filter(|(_, slot)| scope.in_model || !matches!(slot, Slot::Let(_)));
            let real = names.map(|(name, _)| *name).chain(layout.dormant.iter().map(|(name, _)| *name)).chain(lets);
            // A plain number may only lack its unit, but that and a remote spelling together are too much to guess.
            let is_likely = |spelling: &str, real: &str| {
                let lacks_a_unit =
                    |own: &Member| value.is_some_and(|value| value.is_bare) && own.ty.dimension != Dimension::NONE;
                let is_another = |own: &Member| is_of_another_thing(name, spelling, own, &layout.variant.model);
                fits(&real)
                    && !member(layout, real).is_some_and(is_another)
                    && (!member(layout, real).is_some_and(lacks_a_unit) || strsim::osa_distance(name, spelling) <= 2)
            };
            let fitting_aliases =
                aliases(layout).filter(|(alias, real)| is_likely(alias, real)).map(|(alias, _)| alias);
            meant = remeasured(name)
                .map(|other| named(&other).into_iter().filter(fits).collect::<Vec<_>>())
                .find(|found| !found.is_empty())
                .or_else(|| nearest(name, real.filter(|real| is_likely(real, real))).map(|near| vec![near]))
                .or_else(|| nearest(name, fitting_aliases).map(|alias| known_as(layout, alias)))
                .unwrap_or_default();
        }
        meant.into_iter().map(str::to_owned).chain(in_parts).collect()
    }

    pub(super) fn offer(
        &self,
        error: Diagnostic,
        (typed, span): (&str, Span),
        real: &str,
        layout: &Layout,
        attempt: GivenEntry,
    ) -> Diagnostic {
        match member(layout, real).and_then(|member| self.converted(typed, member, attempt)) {
            Some((help, Some((value, entry)))) => error.help(help).fix(span.to(value), entry),
            Some((help, None)) => error.help(help),
            None if strsim::osa_distance(typed, real) <= typed.len().min(4) / 2 => error.did_you_mean(span, real),
            None => error.help(format!("did you mean `{real}`?{}", meaning_of(layout, real))).fix(span, real),
        }
    }

    /// If the member is another measure of what `typed` names: the help, and any entry to put in, with its value's place.
    pub(super) fn converted(
        &self,
        typed: &str,
        member: &Member,
        attempt: GivenEntry,
    ) -> Option<(String, Option<(Span, String)>)> {
        let real = &member.name.text;
        let text = |node: &Node| {
            let text = self.sources.one_line(node.span);
            if matches!(node.kind, NodeKind::Binary(..) | NodeKind::Convert(..)) { format!("({text})") } else { text }
        };
        if let Some((given, Some(value))) = attempt
            && !value.pound_readings().contains(&member.ty.dimension)
            && value.dimension == member.ty.dimension.times(Dimension::ACCELERATION)
        {
            let entry = format!("{real} {} / gravity", text(&given.stated.value));
            return Some((format!("`{real}` is a mass: write `{entry}`"), Some((given.stated.value.span, entry))));
        }
        let (operator, by) = conversion(typed, member)?;
        let is_round = radii_in(real).or_else(|| radii_in(&member.declaration.doc)).is_some();
        let is_plainly_named = ["diameter", "radius"].contains(&real.as_str());
        let what = match (radii_in(typed).filter(|_| is_round && !is_plainly_named), operator) {
            (Some(_), Operator::Multiply) => "a diameter".to_owned(),
            (Some(_), Operator::Divide) => "a radius".to_owned(),
            _ => format!("`{typed} {} {by}`", sign(operator)),
        };
        let Some((given, _)) = attempt else { return Some((format!("use `{real}`, which is {what}"), None)) };
        let is_scaled = matches!(operator, Operator::Multiply | Operator::Divide);
        let convert = |node: &Node| {
            let NodeKind::Number(number, unit) = &node.kind else {
                return format!("{} {} {by}", text(node), sign(operator));
            };
            let size = unit.as_ref().filter(|_| !is_scaled).map_or(1.0, |written| written.unit.factor);
            let unit = unit.as_ref().map_or("", |unit| self.sources.text(unit.span));
            format!("{}{unit}", rounded(arithmetic(operator, *number, by / size), 12))
        };
        let tolerance = given.stated.tolerance.as_ref().map_or(String::new(), |band| {
            band.written(|node| if is_scaled && !text(node).ends_with('%') { convert(node) } else { text(node) })
        });
        let entry = clipped(&format!("{real} {}{tolerance}", convert(&given.stated.value)));
        Some((format!("`{real}` is {what}: write `{entry}`"), Some((given.stated.span, entry))))
    }
}
