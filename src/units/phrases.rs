//! Units that books print in several words or run together: `deg C`, `sq. in`, `per cent`, `kgm²`, `strokes/min`.

use super::{Dimension, Kind, Unit, UnitSystem, catalogue};

/// What is counted in a rate.
const EVENTS: [&str; 12] = [
    "cycles",
    "cycle",
    "strokes",
    "stroke",
    "stops",
    "starts",
    "holes",
    "operations",
    "engagements",
    "applications",
    "punches",
    "times",
];

/// A mass and a length that are run together before a square, which belongs to the length alone.
const INERTIAS: [(&str, &str); 9] = [
    ("kg", "m"),
    ("kg", "cm"),
    ("kg", "mm"),
    ("g", "cm"),
    ("g", "mm"),
    ("lb", "ft"),
    ("lb", "in"),
    ("oz", "in"),
    ("slug", "ft"),
];

pub(super) fn is_word_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || "_°˚℃℉".contains(c)
}

/// The text after the spaces that it starts with, if there are any.
pub(super) fn after_spaces(text: &str) -> Option<&str> {
    Some(text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n')).filter(|rest| rest.len() < text.len())
}

pub(super) fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_word_character(c)).unwrap_or(text.len()))
}

/// The text after a leading `per` and its spaces.
pub(super) fn after_per(text: &str) -> Option<&str> {
    after_spaces(text.strip_prefix("per")?)
}

/// The `/min` of `strokes/min`, or the ` per hour` of `stops per hour`.
pub(super) fn after_event(text: &str) -> Option<&str> {
    let (word, rest) = split_word(text);
    (EVENTS.contains(&word) && (rest.starts_with('/') || after_spaces(rest).and_then(after_per).is_some()))
        .then_some(rest)
}

/// A simple unit in two words, and the text after it.
pub(super) fn in_two_words(text: &str) -> Option<(Unit, &str)> {
    let (first, rest) = split_word(text);
    let undotted = rest.strip_prefix('.');
    let (second, rest) = split_word(after_spaces(undotted.unwrap_or(rest)).or(undotted)?);
    let length = || catalogue::exactly(second).filter(|unit| unit.kind == Some(Kind::Length));
    let unit = match (first, second) {
        ("per", "cent") => catalogue::exactly("%")?,
        ("sq" | "square", _) => length()?.power(2)?,
        ("cu" | "cubic", _) => length()?.power(3)?,
        ("deg" | "Deg" | "degree" | "degrees" | "°" | "º", _) => catalogue::exactly(match second {
            "C" | "Celsius" | "celsius" | "centigrade" => "degC",
            "F" | "Fahrenheit" | "fahrenheit" => "degF",
            "K" | "Kelvin" | "kelvin" => "K",
            _ => return None,
        })?,
        _ => return None,
    };
    Some((unit, rest))
}

/// The `F` of `Btu/lb-F`, and the text after it.
pub(super) fn lone_degree(text: &str) -> Option<(Unit, &str)> {
    let (letter, rest) = split_word(text);
    let is_a_degree = ["C", "F", "R"].contains(&letter) && !rest.starts_with('(');
    Some((catalogue::exactly(&format!("deg{}", is_a_degree.then_some(letter)?))?, rest))
}

/// `kgm2`, `kgm²` or `lbft^2`, and the text after it.
pub(super) fn inertia(text: &str) -> Option<(Unit, &str)> {
    INERTIAS.into_iter().find_map(|(mass, length)| {
        let rest = text.strip_prefix(mass)?.strip_prefix(length)?;
        let rest = ["2", "²", "^2"].into_iter().find_map(|square| rest.strip_prefix(square))?;
        let unit = catalogue::exactly(mass)?.times(catalogue::exactly(length)?.power(2)?);
        (!rest.starts_with(is_word_character)).then_some((unit, rest))
    })
}

/// Whether a space between these two multiplies them, as in `N m`, `kg m²`, `ft lb`, `J/kg K` and `m s⁻¹`.
/// Other pairs are more likely a unit and a name: the `g` of `2 kg g` is no gram.
pub(super) fn joins_across_a_space(last: Unit, next: Unit, is_below: bool) -> bool {
    let is = |unit: Unit, kinds: &[Kind]| kinds.iter().any(|kind| kind.dimension() == unit.dimension);
    let is_inverse = next.dimension.exponents::<4>().iter().sum::<f64>() < 0.0 && next.kind.is_none();
    let is_seconds = next.factor == 1.0 && next.dimension.is_time_only() && next.dimension != Dimension::NONE;
    is_inverse
        || (is_below && next.dimension == Dimension::TEMPERATURE)
        || (is(last, &[Kind::Force, Kind::Mass]) && is(next, &[Kind::Length, Kind::Area]))
        || (is(last, &[Kind::Length]) && is(next, &[Kind::Force, Kind::Mass]) && next.system == Some(UnitSystem::Us))
        || (is(last, &[Kind::Force, Kind::Pressure, Kind::Torque, Kind::Length]) && is_seconds)
}
