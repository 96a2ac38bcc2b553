//! The unit that a number was probably meant in, where its own is missing or misspelt.
//!
//! A wrong guess gives a plausible wrong answer, so one is offered as a fix only when it is well ahead of the next.

use super::types::Type;
use super::{Checker, Stop};
use crate::diagnostic::{Diagnostic, code, either};
use crate::source::{FileId, Span};
use crate::syntax::lexemes::{LexemeKind, lexemes};
use crate::syntax::{Declaration, Node, NodeKind, unknown_unit};
use crate::units::{Kind, Suggestion, Unit, UnitSystem, readings_of};

/// Units that results are not shown in, and the numbers that people type in them.
const ALSO_TYPED: [(Kind, &str, f64, f64); 9] = [
    (Kind::Area, "cm^2", 1.0, 2000.0),
    (Kind::Angle, "rad", 0.0, 6.3),
    (Kind::AngularSpeed, "rad/s", 0.0, 100.0),
    (Kind::Velocity, "km/h", 10.0, 400.0),
    (Kind::Velocity, "mph", 10.0, 250.0),
    (Kind::Temperature, "K", 230.0, 3000.0),
    (Kind::Pressure, "bar", 1.0, 300.0),
    (Kind::Mass, "t", 0.5, 100.0),
    (Kind::Inertia, "lb*ft^2", 0.0, 1e6),
];

/// Costs are in natural logarithms of the odds: a fix is some seven times as likely as the next guess.
const CLEAR_LEAD: f64 = 2.0;
const OUT_OF_RANGE: f64 = 6.0;

/// What a value is for.
#[derive(Clone, Copy)]
pub(super) struct Target<'d> {
    pub ty: Type,
    pub declaration: Option<&'d Declaration>,
}

/// What to type, and how unlikely it is.
struct Guess {
    text: String,
    cost: f64,
    system: Option<UnitSystem>,
}

fn stated(node: &Option<Node>) -> Option<f64> {
    let NodeKind::Number(number, unit) = &node.as_ref()?.kind else { return None };
    Some(unit.as_ref().map_or(*number, |written| written.unit.to_si(*number)))
}

/// How unlikely it is that `number` is meant in `unit`, in a file that has the units `used`.
fn cost(number: f64, unit: Unit, (kind, target): (Kind, Target), used: &[(&str, Unit)]) -> f64 {
    let value = unit.to_si(number).abs();
    let end = |usual: usize| {
        let declaration = target.declaration?;
        stated(&declaration.usual[usual]).or(stated([&declaration.from, &declaration.to][usual]))
    };
    let (low, high) = (end(0).unwrap_or(0.0), end(1).unwrap_or(f64::INFINITY));
    // Usual ranges are wide, and real designs keep well inside them.
    let inner = (low * 30.0, high / 30.0);
    let middle = if inner.0 < inner.1 { kind.typical().clamp(inner.0, inner.1) } else { kind.typical() };
    // A stop takes metres, where the parts of a brake measure a tenth of one.
    let is_a_distance = target.declaration.is_some_and(|own| own.names.iter().any(|name| name.text == "distance"));
    let middle = if is_a_distance { 10.0 } else { middle };
    let decades = if value > 0.0 { (value / middle).log10() } else { 0.0 };
    let uses = |system: UnitSystem| used.iter().any(|(_, own)| own.system == Some(system));
    let foreign = match (unit.system, uses(UnitSystem::Si), uses(UnitSystem::Us)) {
        (Some(UnitSystem::Us), true, false) | (Some(UnitSystem::Si), false, true) => 5.0,
        (Some(UnitSystem::Us), false, false) => 3.0,
        _ => 0.0,
    };
    let is_used = used.iter().any(|(_, own)| (own.factor, own.dimension) == (unit.factor, unit.dimension));
    // Results are shown in grams and milliseconds far more often than givens are typed in them.
    let is_rare = unit.factor == 1e-3 && matches!(kind, Kind::Mass | Kind::Time) && !is_used;
    decades * decades / 2.0
        + foreign
        + if is_rare { 4.0 } else { 0.0 }
        + if (low..=high).contains(&value) { 0.0 } else { OUT_OF_RANGE }
        - f64::from(u8::from(is_used))
}

/// The guesses that are worth naming, the likeliest first; and whether that one is well ahead.
fn ranked(mut guesses: Vec<Guess>) -> (Vec<String>, bool) {
    guesses.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let Some(&Guess { cost: best, system, .. }) = guesses.first() else { return (Vec::new(), false) };
    let close = guesses.iter().take_while(|guess| guess.cost < best + CLEAR_LEAD).count();
    let is_foreign = |guess: &&Guess| guess.system != system && guess.cost < best + OUT_OF_RANGE;
    let listed = guesses[..close].iter().chain(guesses[close..].iter().find(is_foreign)).take(3);
    (listed.map(|guess| guess.text.clone()).collect(), close == 1 && best < OUT_OF_RANGE)
}

impl Checker<'_> {
    /// The units that follow numbers in a file, each once.
    fn units_used(&self, file: FileId) -> Vec<(&str, Unit)> {
        let text = &self.sources.file(file).text;
        let mut used: Vec<(&str, Unit)> = Vec::new();
        for number in lexemes(text).take(20_000).filter(|lexeme| lexeme.kind == LexemeKind::Number) {
            let rest = text[number.end()..].trim_start_matches(' ');
            let read =
                Unit::leading(rest).filter(|(unit, _)| used.len() < 64 && used.iter().all(|(_, own)| own != unit));
            used.extend(read.map(|(unit, length)| (&rest[..length], unit)));
        }
        used
    }

    /// The error for a plain number where a value with a unit is wanted, with the likely units as its help.
    pub(super) fn with_likely_unit(&self, error: Diagnostic, span: Span, target: Target) -> Option<Diagnostic> {
        let (typed, kind) = (self.sources.text(span), target.ty.measure().kind?);
        let (above, below) = typed.split_once('/').unwrap_or((typed, "1"));
        let number = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
        let used = self.units_used(span.file);
        let fits = |unit: Unit| unit.fitted(kind.dimension()).filter(|unit| unit.angle == kind.angle());
        let is_of_its_kind =
            |unit: Unit| unit.kind.is_none_or(|own| own == kind || own.dimension() != kind.dimension());
        let rarer =
            ALSO_TYPED.iter().filter(|(own, _, low, high)| *own == kind && (*low..=*high).contains(&number.abs()));
        let of_the_file = used.iter().filter(|(_, unit)| is_of_its_kind(*unit)).map(|(text, _)| *text);
        let (mut guesses, mut sizes) = (Vec::new(), Vec::new());
        for text in of_the_file.chain(kind.shown_units().map(|text| text as &str)).chain(rarer.map(|rare| rare.1)) {
            let Some(unit) = Unit::parse(text).and_then(fits) else { continue };
            if sizes.iter().all(|size: &f64| (size / unit.to_si(1.0) - 1.0).abs() > 1e-9) {
                sizes.push(unit.to_si(1.0));
                let space = if typed.contains('/') || text.starts_with("per ") { " " } else { "" };
                guesses.push(Guess {
                    text: format!("{typed}{space}{text}"),
                    cost: cost(number, unit, (kind, target), &used),
                    system: unit.system,
                });
            }
        }
        let (texts, is_clear) = ranked(guesses);
        let (first, noun) =
            (texts.first()?, if kind == Kind::Angle { "name the angle unit:" } else { "add a unit, such as" });
        let error = error.help(format!("{noun} {}", either(&texts)));
        Some(if is_clear { error.fix(span, first) } else { error })
    }

    /// Now that it is known what the value at `node` must measure, gives a better hint for a unit that is not one.
    pub(super) fn refit_unknown_unit(&mut self, node: &Node, target: Target) -> Option<Stop> {
        let (NodeKind::Invalid, Some(kind)) = (&node.kind, target.ty.measure().kind) else { return None };
        let is_its_unit = |earlier: &Diagnostic| {
            let is_inside =
                |word: Span| word.file == node.span.file && word.end == node.span.end && word.start > node.span.start;
            earlier.message.ends_with("is not a unit") && earlier.span().is_some_and(is_inside)
        };
        let word = self.diagnostics.iter().find(|earlier| is_its_unit(earlier)).and_then(Diagnostic::span)?;
        let digits = self.sources.text(Span { end: word.start, ..node.span }).trim_end();
        let (number, place) =
            (digits.parse::<f64>().ok()?, Span { end: node.span.start + digits.len() as u32, ..node.span });
        let used = self.units_used(word.file);
        let guess = |meant: &Suggestion| {
            let unit = Unit::parse(meant.unit())?.fitted(kind.dimension())?;
            Some(Guess {
                text: format!("{digits}{}", meant.unit()),
                cost: cost(number, unit, (kind, target), &used),
                system: unit.system,
            })
        };
        let readings = readings_of(self.sources.text(word), Some(kind.dimension()));
        let mut error = unknown_unit(&self.sources.file(word.file).text, word, Some(place), Some(kind));
        if readings.len() > 1 && readings.iter().all(|meant| matches!(meant, Suggestion::Spelling(_))) {
            let (texts, is_clear) = ranked(readings.iter().filter_map(guess).collect());
            error = Diagnostic::error(code::UNIT, error.message.clone()).at(word);
            error = match is_clear {
                true => error.did_you_mean(node.span, &texts[0]),
                false => error.help(format!("did you mean {}?", either(&texts))),
            };
        }
        self.diagnostics.retain(|earlier| !is_its_unit(earlier));
        self.diagnostics.push(error);
        Some(Stop::Reported)
    }
}
