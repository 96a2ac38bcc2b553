//! The unit in a column's heading, where loggers and suppliers write `Deg K`, `ms-2`, `J/kg K`, `kgm2` and `psig`.
//!
//! A heading holds nothing but a unit, and its name says what is measured, so more is read here than in a design.

use crate::units::{GRAVITY, Unit};

/// Spellings in lower case, the unit that they stand for, and how many of it.
#[rustfmt::skip]
const SYNONYMS: &[(&[&str], &str, f64)] = &[
    (&["msec", "msecs", "millisec", "millisecs", "millisecond", "milliseconds", "ms"], "ms", 1.0),
    (&["us", "µs", "μs", "usec", "µsec", "μsec", "microsecond", "microseconds"], "s", 1e-6),
    (&["nsec", "nanosecond", "nanoseconds"], "s", 1e-9),
    (&["day", "days"], "h", 24.0),
    (&["mm"], "mm", 1.0),
    (&["mpa"], "MPa", 1.0),
    (&["hpa"], "Pa", 100.0),
    (&["mbar"], "mbar", 1.0),
    (&["mmhg"], "Pa", 133.322_387_415),
    (&["inhg"], "Pa", 3_386.388_640_341),
    (&["torr"], "Pa", 101_325.0 / 760.0),
    (&["mmh2o"], "Pa", GRAVITY),
    (&["inh2o"], "Pa", 25.4 * GRAVITY),
    (&["volt", "volts", "v", "vdc"], "V", 1.0),
    (&["amp", "amps", "ampere", "amperes"], "A", 1.0),
    (&["pct"], "%", 1.0),
    (&["fps"], "ft/s", 1.0),
    (&["kmh"], "km/h", 1.0),
    (&["upm"], "rpm", 1.0),
    (&["krpm"], "rpm", 1e3),
    (&["dps"], "deg/s", 1.0),
    (&["mrad"], "rad", 1e-3),
    (&["degs", "cad", "ca", "°ca", "degca", "°kw", "°nw"], "deg", 1.0),
    (&["kp"], "kgf", 1.0),
    (&["g's", "g’s", "gs", "g0", "gn", "g-force", "gee"], "m/s^2", GRAVITY),
];

/// The symbols that are written with nothing between them, as in `kgm2` and `Wm-2K-1`. Each comes before its own start.
const SYMBOLS: [&str; 26] = [
    "rad", "min", "daN", "kgf", "lbf", "ozf", "kg", "km", "kN", "kJ", "kW", "cm", "mm", "lb", "oz", "ft", "in", "Pa",
    "N", "J", "W", "K", "g", "h", "m", "s",
];

/// Words after a unit that say how it was measured, and leave its size alone.
const QUALIFIERS: [&str; 21] = [
    "rms",
    "pk",
    "peak",
    "abs",
    "absolute",
    "gauge",
    "gage",
    "rel",
    "dc",
    "ca",
    "crank",
    "crankshaft",
    "cam",
    "camshaft",
    "angle",
    "atdc",
    "btdc",
    "abdc",
    "bbdc",
    "tdc",
    "atdcf",
];

/// Whether a heading's brackets say that the column has no unit.
pub(super) fn is_blank(unit: &str) -> bool {
    const WORDS: [&str; 10] = ["", "1", "#", "none", "n/a", "ratio", "count", "unitless", "dimensionless", "no unit"];
    // `N/A` is the constant of a linear motor.
    unit != "N/A" && WORDS.contains(&unit.trim().trim_matches(['-', '–', '—']).to_lowercase().as_str())
}

/// What `g` stands for under a name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gee {
    Gram,
    Gravity,
    Gauss,
}

/// In lower case, with `LongAccX` as three.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (c, before) in name.chars().zip(std::iter::once(' ').chain(name.chars())) {
        spaced.extend((c.is_uppercase() && before.is_lowercase()).then_some(' '));
        spaced.extend(if c.is_alphabetic() { c } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn mentions(name: &str, whole: &[&str], parts: &[&str]) -> bool {
    words(name).iter().any(|word| whole.contains(&word.as_str()) || parts.iter().any(|part| word.contains(part)))
}

/// `None` if the name does not tell.
pub(super) fn gee(name: &str) -> Option<Gee> {
    const MOVES: [&str; 22] = [
        "a", "ax", "ay", "az", "g", "gx", "gy", "gz", "acc", "accx", "accy", "accz", "dec", "lat", "long", "lon",
        "vert", "inline", "mfdd", "imu", "vib", "latg",
    ];
    const MOVING: [&str; 12] = [
        "accel", "decel", "beschl", "verzög", "retard", "lateral", "longitud", "vertical", "vibrat", "shock", "gforce",
        "longacc",
    ];
    if mentions(name, &["m"], &["mass", "weigh", "wear", "gewicht", "loss"]) {
        Some(Gee::Gram)
    } else if mentions(name, &MOVES, &MOVING) || name.to_lowercase().ends_with("acc") {
        Some(Gee::Gravity)
    } else {
        mentions(name, &["b"], &["flux", "field", "magnet", "induction"]).then_some(Gee::Gauss)
    }
}

/// A unit as a design would spell it, and how many of that it is.
type Spelt = (String, f64);

/// The unit that `text` spells in the heading of a column called `name`.
pub(super) fn unit(text: &str, name: &str) -> Option<Unit> {
    let read = |(spelt, size): Spelt| Unit::parse(&spelt).map(|unit| Unit { factor: unit.factor * size, ..unit });
    respelt(text, name).and_then(read).or_else(|| Unit::parse(text.trim()))
}

fn respelt(text: &str, name: &str) -> Option<Spelt> {
    let text = with_whole_degrees(text.trim());
    let lower = text.to_lowercase().replace(' ', "");
    let is_a_torque = mentions(name, &[], &["torque", "moment", "trq"]) && !mentions(name, &[], &["inertia"]);
    let whole = match lower.as_str() {
        "c" | "oc" | "celsius" => "degC",
        "f" | "of" | "fahrenheit" => "degF",
        "u/min" | "tr/min" | "giri/min" => "rpm",
        "nm" if is_a_torque => "N*m",
        "kgm" | "kg-m" | "kg.m" if is_a_torque => "kgf*m",
        "kg/cm2" | "kg/cm²" | "kg/cm^2" if mentions(name, &["p"], &["press"]) => "kgf/cm^2",
        // An angle times a time measures nothing: the `-1` has been lost.
        "rad.s" | "deg.s" | "rad.s2" if !text.contains(' ') => return Some((lower.replace('.', "/"), 1.0)),
        _ => return product(&text, name),
    };
    Some((whole.to_owned(), 1.0))
}

/// `Deg K`, `° C` and `degrees Celsius` as one word.
fn with_whole_degrees(text: &str) -> String {
    const SCALES: [(&[&str], &str); 4] = [
        (&["celsius", "centigrade", "c"], "degC"),
        (&["fahrenheit", "f"], "degF"),
        (&["kelvin", "k"], "K"),
        (&["rankine", "r"], "degR"),
    ];
    let lower = text.to_ascii_lowercase();
    for degree in ["degrees", "degree", "degs", "deg", "grad", "°", "º", "˚"] {
        let Some(start) = lower.find(degree) else { continue };
        let after = lower[start + degree.len()..].trim_start_matches([' ', '.', '_', '-']);
        let scale = after.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        if let Some((_, spelt)) = SCALES.iter().find(|(names, _)| names.contains(&scale)) {
            return format!("{}{spelt}{}", &text[..start], &text[text.len() - after.len() + scale.len()..]);
        }
    }
    text.to_owned()
}

/// Without the `(g)` of `bar (g)`, or the `ATDC` of `deg ATDC`.
fn unqualified(text: &str) -> &str {
    let Some(at) = text.rfind([' ', '(', '_']).filter(|&at| at > 0) else { return text };
    let (unit, word) = (text[..at].trim_end(), text[at + 1..].trim_end_matches([')', '.']).to_lowercase());
    let is_gauge = ["g", "a"].contains(&word.as_str()) && is_a_pressure(unit);
    let is_crank = word == "kw" && ["°", "grad", "deg"].iter().any(|degree| unit.to_lowercase().ends_with(degree));
    if QUALIFIERS.contains(&word.as_str()) || is_gauge || is_crank { unqualified(unit) } else { text }
}

fn is_a_pressure(word: &str) -> bool {
    ["psi", "bar", "mbar", "kpa", "mpa"].contains(&word.to_lowercase().as_str())
}

/// Word by word. What follows a slash stays below it, as in `J/kg K`.
fn product(text: &str, name: &str) -> Option<Spelt> {
    let text =
        unqualified(text).replace(['−', '–'], "-").replace("**", "^").replace(" per ", "/").replace(" Per ", "/");
    let text = text.replace("^(", "^").replace("^{", "^").replace('}', "");
    let text = if text.matches(')').count() > text.matches('(').count() { text.replace(')', "") } else { text };
    // Such as `r.p.m.` and `r/min`, whose letters are not units by themselves.
    let first = text.split(['.', '/']).next().unwrap_or_default().to_lowercase();
    if (["r", "p", "h"].contains(&first.as_str()) || text.to_lowercase().starts_with("m.p.h"))
        && Unit::parse(&text).is_some()
    {
        return Some((text, 1.0));
    }
    let (mut spelt, mut size, mut is_below, mut rest) = (String::new(), 1.0, false, text.as_str());
    loop {
        let start = rest.find(|c| !" */.·⋅∙×-()".contains(c)).unwrap_or(rest.len());
        let (between, from) = rest.split_at(start);
        let mut joiner = between.replace(' ', "").replace(['.', '-'], if from.is_empty() { "" } else { "·" });
        if from.is_empty() {
            return (!spelt.is_empty()).then(|| (spelt + &joiner, size));
        }
        let (word, power, after) = factor(from);
        // A `*` returns to the numerator, but nobody measures in J*K/kg.
        let is_a_degree = ["K", "degC", "degF", "degR"].contains(&word);
        if !spelt.is_empty() && (joiner.is_empty() || (joiner == "*" && is_below && is_a_degree)) {
            joiner = if is_below { "·" } else { "*" }.to_owned();
        }
        is_below = joiner.contains('/') || (is_below && !joiner.contains('*'));
        let (own, own_size) = match word {
            "1" if spelt.is_empty() && after.trim_start().starts_with('/') => (String::new(), 1.0),
            "C" | "F" if is_below || after.starts_with('/') => (raised(&format!("deg{word}"), power), 1.0),
            _ => symbol(word, power, name)?,
        };
        size *= own_size.powi(power * if is_below { -1 } else { 1 });
        (spelt, rest) = (spelt + &joiner + &own, after);
    }
}

fn raised(word: &str, power: i32) -> String {
    match power {
        1 => word.to_owned(),
        _ if word.contains(['/', '*']) => format!("({word})^{power}"),
        _ => format!("{word}^{power}"),
    }
}

/// The word that a text starts with, its power, and the rest.
fn factor(text: &str) -> (&str, i32, &str) {
    let is_superscript = |c: char| "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c);
    let named = ["mmH2O", "inH2O", "g-force", "g0", "1"]
        .iter()
        .find(|word| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)));
    let ends = |c: char| " */.·⋅∙×-()^".contains(c) || c.is_ascii_digit() || is_superscript(c);
    let (word, rest) = text.split_at(named.map_or_else(|| text.find(ends).unwrap_or(text.len()), |word| word.len()));
    let length = rest.find(|c| !is_superscript(c)).unwrap_or(rest.len());
    if let Some(power) = crate::units::superscript_value(&rest[..length]) {
        return (word, power, &rest[length..]);
    }
    let signed = rest.strip_prefix('^').unwrap_or(rest);
    let length = usize::from(signed.starts_with('-')) + 1;
    match signed.get(..length).and_then(|power| power.parse().ok()).filter(|power: &i32| (1..=6).contains(&power.abs()))
    {
        Some(power) if power != 1 => (word, power, &signed[length..]),
        _ => (word, 1, rest),
    }
}

fn symbol(word: &str, power: i32, name: &str) -> Option<Spelt> {
    let lower = word.to_lowercase();
    let gravity = |size: f64| Some((raised("m/s^2", power), size * GRAVITY));
    match (word, gee(name)) {
        ("G", Some(Gee::Gauss)) | ("gauss" | "Gauss", _) => return Some((raised("T", power), 1e-4)),
        ("G", Some(Gee::Gram)) => return Some((raised("g", power), 1.0)),
        ("G", _) | ("g", Some(Gee::Gravity)) => return gravity(1.0),
        ("mg" | "mG", Some(Gee::Gravity)) => return gravity(1e-3),
        ("mg", _) => return Some((raised("g", power), 1e-3)),
        ("mNm", _) => return Some((raised("N*m", power), 1e-3)),
        ("mN", _) => return Some((raised("N", power), 1e-3)),
        ("mPa", _) => return Some((raised("Pa", power), 1e-3)),
        ("ns", _) => return Some((raised("s", power), 1e-9)),
        _ => {}
    }
    // In `ms-2` and `Nmm-2` the power is that of the last symbol alone.
    let is_run_together = power != 1 && ["ms", "nm", "nmm", "knm", "kmh", "rads", "kgs"].contains(&lower.as_str());
    let gauge = word.strip_suffix(['g', 'a', 'd', 'G', 'A', 'D']).filter(|unit| is_a_pressure(unit));
    let synonym = SYNONYMS.iter().find(|(spellings, ..)| spellings.contains(&lower.as_str()));
    match (gauge, synonym) {
        _ if word.is_empty() => None,
        _ if is_run_together => run_together(word, power),
        (Some(unit), _) => symbol(unit, power, name),
        (_, Some((_, unit, size))) => Some((raised(unit, power), *size)),
        _ if Unit::parse(word).is_some() => Some((raised(word, power), 1.0)),
        _ => run_together(word, power),
    }
}

fn run_together(word: &str, power: i32) -> Option<Spelt> {
    // A name in one case, such as `KGM2` or `LbFt`, says nothing by it.
    let is_caseless = word.len() > 2 || word == "MS";
    let (mut symbols, mut rest) = (Vec::new(), word);
    while !rest.is_empty() {
        // `lbft` is not `lbf` and a tonne.
        let symbol =
            SYMBOLS.into_iter().filter(|symbol| !rest.eq_ignore_ascii_case(&format!("{symbol}t"))).find(|symbol| {
                rest.get(..symbol.len())
                    .is_some_and(|start| start == *symbol || (is_caseless && start.eq_ignore_ascii_case(symbol)))
            })?;
        rest = &rest[symbol.len()..];
        symbols.push(symbol);
    }
    // Other pairs could be any word, such as `Grad`, or a plural, such as `ins`. A first `m` could be milli or mega.
    let is_a_length = |symbol: &str| ["m", "cm", "mm", "ft", "in"].contains(&symbol);
    let is_a_load = |symbol: &str| ["N", "kN", "daN", "kgf", "lbf", "ozf", "kg", "g", "lb", "oz"].contains(&symbol);
    let is_plain = match symbols[..] {
        ["m" | "mm", "s"] => power < 0,
        ["m", "K"] => word == "mK" && power == 1,
        ["m", ..] => false,
        ["N" | "kN" | "Pa", "s"] | ["kg", "K"] => true,
        [first, second] if power < 0 => first != second,
        ["ft" | "in", load] => is_a_load(load) && load.starts_with(['l', 'o']),
        [load, length] | [load, length, "s"] => is_a_load(load) && is_a_length(length),
        _ => false,
    };
    let last = raised(symbols.pop()?, power);
    // The dot keeps them all on one side of a slash, and reads `lb·ft` as a moment.
    is_plain.then(|| (format!("{}·{last}", symbols.join("·")), 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_are_read_as_loggers_write_them() {
        for (spellings, name, plain) in [
            ("Deg C|deg. C|degrees Celsius|°C|° C|oC|C|DEGC|deg_C|Grad C", "disc", "degC"),
            ("deg. F|Deg F|F|°F", "disc", "degF"),
            ("Deg K|°K|degK|deg. K|degrees Kelvin|K|Kelvin", "disc", "K"),
            ("Deg C/s|°C/s|deg K/s|C/s|K s-1", "rise", "K/s"),
            ("N m|N-m|N.m|Nm|NM|nm|N·m|N * m", "torque", "N*m"),
            ("ms-2|ms^-2|ms⁻²|m s-2|m.s-2|m/s2|m/s/s|m/s^2|m / s²|m/sec2|m*s^(-2)|MS-2|m/s**2", "x", "m/s^2"),
            ("ms-1|m s^-1|M/S|meters per second", "x", "m/s"),
            ("mms-1|MM/S|mm/s rms", "x", "mm/s"),
            ("kmh-1|km/hr|KPH|Km/h|kmh", "x", "km/h"),
            (
                "J/kg K|J/kg.K|J/kgK|J/(kg K)|J/kg*K|J/kg/K|Jkg-1K-1|J kg-1 K-1|J/kg deg C|J/kg °C|J/kg-K",
                "c",
                "J/(kg*K)",
            ),
            ("W/m K|W/mK|Wm-1K-1|W/m-K", "k", "W/(m*K)"),
            ("W/m2 K|W/m²K|Wm-2K-1|W/(m^2 K)|W/m2.K", "h", "W/(m^2*K)"),
            ("msec|MS|ms|mSec|milliseconds", "time", "ms"),
            ("s|Sec.|S|seconds", "time", "s"),
            ("deg CA|°CA|CAD|°KW|deg ATDC|deg crank angle|Deg|degrees|° KW|deg (cam)", "angle", "deg"),
            ("bar/deg CA|bar/°CA", "rate", "bar/deg"),
            ("MM|mm|Mm", "lift", "mm"),
            ("kgm2|kgm²|kgm^2|kg m2|kg.m2|KGM2|kg-m2", "J", "kg*m^2"),
            ("kgcm2", "J", "kg*cm^2"),
            ("(m/s)^2", "x", "m^2/s^2"),
            ("psig|PSIG|psia|psi (g)|psi g|PSI|p.s.i.", "p", "psi"),
            ("barg|bar(a)|bar abs|BAR", "p", "bar"),
            ("N / mm^2|Nmm-2|N/MM2|MPA|MPag", "p", "MPa"),
            ("Nm-1|N/m", "rate", "N/m"),
            ("Nm/rad|N m/rad|N m / rad", "rate", "N*m/rad"),
            ("Nms/rad", "damping", "N*m*s/rad"),
            ("lbft|ftlb|ft-lb|lb.ft|lbf ft|ft-lbs|LbFt", "torque", "lbf*ft"),
            ("rad.s|rads-1|rad/sec|Rad/S", "x", "rad/s"),
            ("min-1|1/min|/min|min^-1|1 / min", "n", "/min"),
            ("U/min|RPM|r/min|r.p.m.|rev/min", "n", "rpm"),
            ("g|G|grams", "pad mass", "g"),
            ("g", "sample", "g"),
            ("g/s", "fuel", "g/s"),
        ] {
            for spelling in spellings.split('|') {
                let (read, plain) = (unit(spelling, name).expect(spelling), Unit::parse(plain).unwrap());
                assert_eq!(
                    (read.dimension, read.angle, read.zero),
                    (plain.dimension, plain.angle, plain.zero),
                    "{spelling}"
                );
                assert!((read.factor / plain.factor - 1.0).abs() < 1e-12, "{spelling}");
            }
        }
    }

    #[test]
    fn units_that_a_design_lacks_have_their_nist_sizes() {
        for (spelling, name, size, like) in [
            ("G", "Channel 1", 9.806_65, "m/s^2"),
            ("g", "LongAcc", 9.806_65, "m/s^2"),
            ("g", "Deceleration", 9.806_65, "m/s^2"),
            ("g's", "x", 9.806_65, "m/s^2"),
            ("mg", "acc_x", 9.806_65e-3, "m/s^2"),
            ("mg", "accumulated wear", 1e-6, "kg"),
            ("G", "flux density", 1e-4, "T"),
            ("µs", "t", 1e-6, "s"),
            ("mm/us", "v", 1e3, "m/s"),
            ("inHg", "p", 3_386.389, "Pa"),
            ("inH2O", "p", 249.0889, "Pa"),
            ("kg/cm2", "line pressure", 98_066.5, "Pa"),
            ("mNm", "torque", 1e-3, "N*m"),
            ("kgm", "torque", 9.806_65, "N*m"),
        ] {
            let read = unit(spelling, name).expect(spelling);
            assert_eq!(read.dimension, Unit::parse(like).unwrap().dimension, "{spelling}");
            assert!((read.factor / size - 1.0).abs() < 1e-6, "{spelling}");
        }
    }

    #[test]
    fn other_words_are_no_units() {
        for word in [
            "rear",
            "front",
            "",
            "-",
            "x1000 rpm",
            "10^3 N",
            "mm x 10",
            "High",
            "Grad",
            "ins",
            "main",
            "Mean",
            "sim",
            "mA/",
            "2",
            "kg 2",
        ] {
            assert_eq!(unit(word, "torque"), None, "{word}");
        }
    }
}
