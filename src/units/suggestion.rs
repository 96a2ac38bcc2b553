//! What a word that is no unit was probably meant to be.

use super::{CATALOGUE, Dimension, Kind, Unit, catalogue};

const SLIPS: [(&str, &str); 12] = [
    ("C", "degC"),
    ("oC", "degC"),
    ("Celsius", "degC"),
    ("F", "degF"),
    ("oF", "degF"),
    ("Fahrenheit", "degF"),
    ("R", "degR"),
    ("kp", "kgf"),
    ("kgm", "kgf*m"),
    ("kgcm", "kgf*cm"),
    ("o", "deg"),
    ("O", "deg"),
];

/// Units that are not in the catalogue, and are no slips for those that are.
const OTHER_UNITS: [&str; 14] =
    ["cal", "gal", "ksf", "tsi", "tsf", "ksc", "ata", "ton", "tons", "kn", "kt", "kts", "knot", "knots"];

const KEYBOARD: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];

const PREFIXES: [(&str, i32); 11] = [
    ("da", 1),
    ("G", 9),
    ("M", 6),
    ("k", 3),
    ("h", 2),
    ("d", -1),
    ("c", -2),
    ("m", -3),
    ("u", -6),
    ("µ", -6),
    ("n", -9),
];
const PREFIXED: [&str; 22] = [
    "sec", "rpm", "bar", "Nm", "lbf", "psi", "m", "g", "s", "N", "J", "W", "Pa", "L", "Hz", "A", "V", "ohm", "Ω", "H",
    "T", "rad",
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Suggestion {
    /// Another spelling, for the same number.
    Spelling(String),
    /// A unit that differs only in letter case, which here changes its size.
    LetterCase(&'static str),
    /// The word is a prefix on this unit, worth this power of ten.
    Prefixed(&'static str, i32),
}

impl Suggestion {
    pub(crate) fn unit(&self) -> &str {
        match self {
            Self::Spelling(unit) => unit,
            Self::LetterCase(unit) | Self::Prefixed(unit, _) => unit,
        }
    }
}

fn spellings() -> impl Iterator<Item = &'static str> {
    CATALOGUE.iter().flat_map(|(spellings, ..)| spellings.iter().copied())
}

fn are_neighbours(a: char, b: char) -> bool {
    let place =
        |c: char| KEYBOARD.iter().enumerate().find_map(|(row, keys)| Some((row, keys.find(c.to_ascii_lowercase())?)));
    place(a).zip(place(b)).is_some_and(|(a, b)| a.0.abs_diff(b.0) <= 1 && a.1.abs_diff(b.1) <= 1)
}

/// Whether fingers could make `word` of `spelling`. Among short words, most that differ by a letter are other units.
fn is_a_slip_for(word: &str, spelling: &str) -> bool {
    let mut differing = word.chars().zip(spelling.chars()).filter(|(a, b)| a != b);
    let is_substituted = word.len() == spelling.len() && differing.clone().count() == 1;
    let is_prefixed =
        word.ends_with(spelling) && word.starts_with(['k', 'M', 'm', 'G', 'u']) && !word.starts_with(spelling);
    match strsim::osa_distance(word, spelling) {
        1 if is_substituted && word.len() < 5 => differing.all(|(a, b)| are_neighbours(a, b)),
        // A letter in front may be a prefix.
        1 => word.len() > 1 && !spelling.ends_with(word) && !is_prefixed,
        2 => word.len() > 5 && word.get(..2) == spelling.get(..2),
        _ => false,
    }
}

/// The first of a word's readings, for where nothing can rank them.
pub(crate) fn suggest_unit(word: &str, wanted: Option<Dimension>) -> Option<Suggestion> {
    readings_of(word, wanted).into_iter().next()
}

/// The units of different sizes that a word may stand for. With no `wanted` dimension to check a guess against, only
/// safe guesses are made: `cc` is one letter from `cm`.
pub(crate) fn readings_of(word: &str, wanted: Option<Dimension>) -> Vec<Suggestion> {
    let fits = |text: &str| Unit::parse(text).is_some_and(|unit| wanted.is_none_or(|own| unit.fitted(own).is_some()));
    let slip = SLIPS.iter().find(|(slip, _)| *slip == word).map(|(_, meant)| Suggestion::Spelling((*meant).into()));
    let letter_case = spellings().find(|spelling| spelling.eq_ignore_ascii_case(word)).map(Suggestion::LetterCase);
    let prefixed = PREFIXES.iter().find_map(|&(prefix, power)| {
        let rest = word.strip_prefix(prefix)?;
        Some(Suggestion::Prefixed(PREFIXED.into_iter().find(|unit| *unit == rest)?, power))
    });
    // No lining is pressed by millipascals.
    let prefixed = prefixed.filter(|_| word != "mPa");
    let is_length_or_time = |text: &str| {
        Unit::parse(text).is_some_and(|unit| {
            [Kind::Length, Kind::Time]
                .map(Kind::dimension)
                .iter()
                .any(|base| [1.0, 2.0].iter().any(|&power| base.power(power) == Some(unit.dimension)))
        })
    };
    let product = word.char_indices().rev().find_map(|(at, _)| {
        let (first, second) = word.split_at(at);
        let is_a_product = catalogue::exactly(first)?.dimension.exponents::<1>() == [1.0] && is_length_or_time(second);
        is_a_product.then(|| Suggestion::Spelling(format!("{first}*{second}")))
    });
    let is_safe = |spelling: &&str| {
        let is_rearranged = spelling.len() == word.len()
            && word.chars().all(|c| spelling.contains(c))
            && spelling.chars().all(|c| word.contains(c));
        (wanted.is_some() || word.len() > 4 || is_rearranged && word.len() > 2)
            && word.len() < 32
            && !OTHER_UNITS.contains(&word)
            && is_a_slip_for(word, spelling)
            && fits(spelling)
    };
    let near: Vec<Suggestion> = spellings().filter(is_safe).map(|unit| Suggestion::Spelling(unit.into())).collect();
    let product = product.filter(|_| wanted.is_some() || near.is_empty());
    let keeping = |meant: Vec<Option<Suggestion>>| -> Vec<Suggestion> {
        meant.into_iter().flatten().filter(|meant| fits(meant.unit())).collect()
    };
    let tiers = [keeping(vec![slip]), keeping(vec![letter_case, prefixed]), keeping(vec![product]), near];
    let mut readings = tiers.into_iter().find(|tier| !tier.is_empty()).unwrap_or_default();
    readings.dedup_by_key(|meant| (Unit::parse(meant.unit()), matches!(meant, Suggestion::Prefixed(..))));
    readings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suggestion_keeps_the_size() {
        let spelling = |unit: &str| Some(Suggestion::Spelling(unit.into()));
        for (word, wanted, meant) in [
            ("rmp", None, spelling("rpm")),
            ("ksf", Some(Kind::Pressure), None),
            ("mn", Some(Kind::Length), spelling("mm")),
            ("krpm", None, Some(Suggestion::Prefixed("rpm", 3))),
            ("kWs", Some(Kind::Energy), spelling("kW*s")),
            ("mmm", Some(Kind::Length), spelling("mm")),
            ("dm", Some(Kind::Length), Some(Suggestion::Prefixed("m", -1))),
            ("hPa", None, Some(Suggestion::Prefixed("Pa", 2))),
            ("cal", Some(Kind::Energy), None),
            ("gal", Some(Kind::Volume), None),
            ("gal", None, None),
        ] {
            assert_eq!(suggest_unit(word, wanted.map(Kind::dimension)), meant, "{word}");
        }
    }
}
