//! Reads compound units as books print them: `N*m`, `N-m`, `kg.m²`, `J/(kg·K)`, `r.p.m.`.

use super::phrases::{self, after_per, after_spaces, is_word_character};
use super::{Dimension, Kind, Unit, UnitSystem, catalogue};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The value of `²` or `⁻¹`.
pub(crate) fn superscript_value(text: &str) -> Option<i32> {
    let plain = |c| SUPERSCRIPTS.iter().position(|&digit| digit == c).map_or('-', |digit| (b'0' + digit as u8) as char);
    text.chars().map(plain).collect::<String>().parse().ok()
}

/// A unit and the text after it.
type Read<'a> = Option<(Unit, &'a str)>;

type IsName<'a> = &'a mut dyn FnMut(&str) -> bool;

impl Unit {
    /// The unit that is the whole of `text`.
    pub(crate) fn parse(text: &str) -> Option<Unit> {
        let text = text.strip_prefix('1').filter(|rest| rest.starts_with('/')).unwrap_or(text);
        compound(text, 0, false, &mut |_| false).filter(|(_, rest)| rest.is_empty()).map(|(unit, _)| unit)
    }

    /// The longest unit that `text` starts with, and its length. In `rpm/ratio` that is `rpm`.
    pub(crate) fn leading(text: &str) -> Option<(Unit, usize)> {
        Self::leading_unless(text, &mut |_| false)
    }

    /// The same, but it stops before a unit that gives way to names if `is_name` holds for it.
    pub(crate) fn leading_unless(text: &str, is_name: IsName) -> Option<(Unit, usize)> {
        compound(text, 0, true, is_name).map(|(unit, rest)| (unit, text.len() - rest.len()))
    }
}

/// Among names, the `M` of `N*M` may be one. In a heading, or anywhere else that holds only a unit, it is a metre.
fn compound<'a>(text: &'a str, depth: usize, is_among_names: bool, is_name: IsName) -> Read<'a> {
    let is_a_rate = text.starts_with('/') || (after_per(text).is_some() && phrases::in_two_words(text).is_none());
    let counted = phrases::after_event(text).or(is_a_rate.then_some(text));
    let (mut unit, mut rest) = counted.map(|rest| (Unit::ONE, rest)).or_else(|| factor(text, depth, true))?;
    // Books write `J/kg.K` for J/(kg*K): after a slash, only `*` returns to the numerator.
    let (mut below, mut last) = (false, unit);
    while let Some((joiner, following)) = joiner(rest) {
        let could_be_a_name = is_among_names && matches!(joiner, '*' | '/' | ' ');
        let is_below = joiner == '/' || (below && joiner != '*');
        let degree = || phrases::lone_degree(following).filter(|_| below);
        let run_together = || per_degree(following).or_else(degree).filter(|_| is_below);
        let Some((next, after)) = run_together().or_else(|| factor(following, depth, !could_be_a_name)) else { break };
        let joined = &following[..following.len() - after.len()];
        let mut words = joined.split(|c| !is_word_character(c)).filter(|word| word.starts_with(char::is_alphabetic));
        // After a space, or a full stop and a sign, any word gives way.
        let is_loose = joiner == ' ' || (rest.starts_with('.') && joiner != '.');
        if words.any(|word| (is_loose || catalogue::yields(word)) && is_name(word)) {
            break;
        }
        let subtraction = "-−–".contains(joiner) && next.dimension == unit.dimension;
        let starts_a_path = after
            .strip_prefix('.')
            .is_some_and(|name| name.starts_with(is_word_character) && factor(name, depth, true).is_none());
        let is_apart = joiner == ' ' && !phrases::joins_across_a_space(last, next, is_below || depth > 0);
        if subtraction || starts_a_path || is_apart {
            break;
        }
        below = is_below;
        let foot_pound = foot_pound(unit, next).filter(|_| !below && joiner != '*');
        unit = foot_pound.unwrap_or(unit.times(if below { next.power(-1)? } else { next }));
        (rest, last) = (after, next);
    }
    if counted == Some(rest) {
        return None;
    }
    if let Some(after) = rest.strip_prefix('.').filter(|after| !after.starts_with(is_word_character)) {
        rest = after;
    }
    (rest.len() < text.len() && unit.factor.is_normal()).then_some((unit, rest))
}

/// The sign that joins another factor on, and the text after it. `per` is a slash, and a full stop may come first.
fn joiner(text: &str) -> Option<(char, &str)> {
    fn plain(text: &str) -> Option<(char, &str)> {
        let spaced = after_spaces(text);
        let sign = || text.chars().next().filter(|c| "*/.·⋅∙×-−–".contains(*c)).map(|c| (c, &text[c.len_utf8()..]));
        after_per(spaced.unwrap_or(text)).map(|rest| ('/', rest)).or(spaced.map(|rest| (' ', rest))).or_else(sign)
    }
    text.strip_prefix('.').and_then(plain).filter(|(sign, _)| *sign != '.').or_else(|| plain(text))
}

/// `ft-lb` and `lb.in` are moments, of a pound-force.
fn foot_pound(first: Unit, second: Unit) -> Option<Unit> {
    let is_length = |unit: Unit| unit.kind == Some(Kind::Length) && unit.system == Some(UnitSystem::Us);
    let is_pound = |unit: Unit| Some(unit) == catalogue::exactly("lb");
    let is_moment = (is_length(first) && is_pound(second)) || (is_length(second) && is_pound(first));
    is_moment.then(|| Some(Unit { pound_forces: 1, is_moment, ..first.times(second).with_pound_force()? }))?
}

/// The `kgK` of `J/kgK`, or the `m²°C` of `W/m²°C`.
fn per_degree(text: &str) -> Read<'_> {
    let length = text.find(|c| !is_word_character(c) && c != '^' && !SUPERSCRIPTS.contains(&c)).unwrap_or(text.len());
    let (word, rest) = text.split_at(length);
    let degree = ["K", "°C", "°F", "°R", "degC", "degF", "℃", "℉"].into_iter().find(|degree| word.ends_with(degree))?;
    let (unit, left) = factor(&word[..length - degree.len()], 0, false)?;
    let is_per_degree = left.is_empty() && unit.dimension != Dimension::NONE;
    is_per_degree.then_some((unit.times(catalogue::exactly(degree)?), rest))
}

fn factor(text: &str, depth: usize, forgive_letter: bool) -> Read<'_> {
    let (unit, rest) = match text.strip_prefix('(') {
        Some(inner) if depth == 0 => compound(inner, 1, !forgive_letter, &mut |_| false)
            .and_then(|(unit, rest)| Some((unit, rest.strip_prefix(')')?)))?,
        Some(_) => return None,
        None => {
            phrases::in_two_words(text).or_else(|| phrases::inertia(text)).or_else(|| word(text, forgive_letter))?
        }
    };
    match exponent(rest) {
        Some((power, after)) => Some((unit.power(power)?, after)),
        None => Some((unit, rest)),
    }
}

fn word(text: &str, forgive_letter: bool) -> Read<'_> {
    let known = |word: &str| {
        catalogue::exactly(word).or_else(|| catalogue::in_any_case(word).filter(|_| forgive_letter || word.len() > 1))
    };
    let abbreviation = || {
        let dotted = [7, 5, 3].into_iter().filter_map(|length| text.split_at_checked(length));
        let whole = dotted.filter(|(word, rest)| word.contains(['.', '/']) && !rest.starts_with(is_word_character));
        whole.filter_map(|(word, rest)| Some((known(word)?, rest))).next()
    };
    if matches!(text.as_bytes().get(1), Some(b'.' | b'/'))
        && let Some(read) = abbreviation()
    {
        return Some(read);
    }
    let length = if text.starts_with('%') { 1 } else { text.find(|c| !is_word_character(c)).unwrap_or(text.len()) };
    let (word, rest) = text.split_at(length);
    if rest.starts_with('(') {
        return None;
    }
    // `mm2` is what a pasted `mm²` often becomes.
    let flattened_power = || {
        let base = word.strip_suffix(['2', '3', '4'])?;
        known(base)?.power(word[base.len()..].parse().ok()?)
    };
    Some((known(word).or_else(flattened_power)?, rest))
}

fn exponent(text: &str) -> Option<(i32, &str)> {
    let Some(written) = text.strip_prefix('^') else {
        let length = text.find(|c| c != '⁻' && !SUPERSCRIPTS.contains(&c)).unwrap_or(text.len());
        return Some((superscript_value(&text[..length])?, &text[length..]));
    };
    let digits = written.trim_start_matches(['-', '−']);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let size: i32 = digits[..digits.len() - rest.len()].parse().ok()?;
    let goes_on = rest.starts_with(is_word_character) || rest.starts_with('.');
    (!goes_on).then_some((if digits.len() < written.len() { -size } else { size }, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn book_spellings_have_their_nist_sizes() {
        let sizes = [
            ("N-m N.m Nm N·m N*m NM N*M n*m J", 1.0),
            ("kN-m KN.m kNm KW kw", 1e3),
            ("N-mm Nmm", 1e-3),
            ("r/min r.p.m. R.P.M RPM rev/min", 0.104_719_8),
            ("Mpa MPA N/mm² N/mm^2 N/mm2 N*mm^-2 N·mm⁻²", 1e6),
            ("sec kgm2 kgm² kgm^2 kg.m² J/kg.K J/kgK J/kg°C W/mK W/m2K W/m²K W/m^2K J/(kg*degC) W/(m²·°C)", 1.0),
            ("in-lb lb-in in-lbs lb.in lb·in lbf.in in-lbf lbf-in. lbs.-in. in.-lb inlb", 0.112_984_8),
            ("inch IN in.", 0.0254),
            ("mph MPH", 0.44704),
            ("kmph km/h km/hr", 0.277_777_8),
            ("psi PSI lbf/in^2", 6_894.757),
            ("hp HP h.p.", 745.6999),
            ("PS", 735.4988),
            ("Btu/(lb*degF)", 4186.8),
        ];
        for (spellings, size) in sizes {
            for spelling in spellings.split(' ') {
                let factor = Unit::parse(spelling).unwrap_or_else(|| panic!("{spelling}")).factor;
                assert!((factor / size - 1.0).abs() < 1e-6, "{spelling} is {factor}");
            }
        }
    }

    #[test]
    fn case_is_not_forgiven_where_it_changes_the_size() {
        for spelling in ["mPa", "mpa", "nm", "mW", "mJ", "mn", "Mm", "MM", "Ms", "ps", "mpsi", "N/MM^2"] {
            assert_eq!(Unit::parse(spelling), None, "{spelling}");
        }
    }

    #[test]
    fn a_unit_ends_where_a_name_begins() {
        for (text, unit) in [
            ("rpm/ratio", "rpm"),
            ("N*M", "N"),
            ("mm*s.ratio", "mm"),
            ("mm-m", "mm"),
            ("N/min(a)", "N"),
            ("N*m/2", "N*m"),
        ] {
            assert_eq!(Unit::leading(text).map(|(_, length)| &text[..length]), Some(unit));
        }
    }
}
