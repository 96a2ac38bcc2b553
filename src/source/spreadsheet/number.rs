//! Reads a number whose decimal mark may be a point or a comma.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Numeral {
    /// The same with either mark.
    Plain(f64),
    /// Valid with one mark only, which shows what the file uses.
    Marked(f64, Mark),
    /// Such as `1,500`: the value with each decimal mark.
    Ambiguous { point: f64, comma: f64 },
}

/// `None` unless the cell is a finite number.
pub(super) fn read(cell: &str) -> Option<Numeral> {
    if !cell.contains(['.', ',']) {
        return parse(cell, '.', ',').map(Numeral::Plain);
    }
    match (parse(cell, '.', ','), parse(cell, ',', '.')) {
        (Some(point), Some(comma)) => Some(Numeral::Ambiguous { point, comma }),
        (Some(value), None) => Some(Numeral::Marked(value, Mark::Point)),
        (None, Some(value)) => Some(Numeral::Marked(value, Mark::Comma)),
        (None, None) => None,
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    read(cell).is_some()
}

impl Numeral {
    /// With a point for the decimal mark, unless it is known to be a comma.
    pub(super) fn value(self, mark: Option<Mark>) -> f64 {
        match self {
            Self::Ambiguous { comma, .. } if mark == Some(Mark::Comma) => comma,
            Self::Plain(value) | Self::Marked(value, _) | Self::Ambiguous { point: value, .. } => value,
        }
    }
}

/// A number with no decimal mark, as in `125e-2`, which says nothing about the marks of the cells around it.
pub(super) fn unmarked(value: f64) -> String {
    let text = value.to_string();
    text.split_once('.').map_or(text.clone(), |(whole, fraction)| format!("{whole}{fraction}e-{}", fraction.len()))
}

/// Whether a cell says that there is no reading.
pub(super) fn is_gap(cell: &str) -> bool {
    const WORDS: [&str; 10] = ["nan", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "null", "none", "missing"];
    is_blank(cell) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Empty, or a dash.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-‐‑‒–—−".contains(c)) && cell.chars().count() <= 3
}

/// Whether a cell stands for a reading that failed. It is no gap, since it may well have been the greatest.
pub(super) fn is_failure(cell: &str) -> bool {
    const WORDS: [&str; 12] =
        ["inf", "infinity", "err", "error", "failed", "fail", "over", "ol", "ovl", "overload", "overflow", "overrange"];
    let is_a_spreadsheets = cell.starts_with("##") && cell.trim_matches('#').is_empty() && cell.len() > 2
        || cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(' ');
    is_a_spreadsheets || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell.trim_start_matches(['-', '+'])))
}

/// Whether a cell was meant for a reading, though it may be no number, as `<0.1`, `-5 Nm` and `OVER` are not.
pub(super) fn looks_like_a_reading(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(|c| "+-−–<>≤≥=~≈±.,' ".contains(c));
    let is_bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).is_some_and(is_number);
    (unsigned.starts_with(|c: char| c.is_ascii_digit()) && !cell.starts_with("1/")) || is_bracketed || is_failure(cell)
}

fn parse(cell: &str, decimal: char, thousands: char) -> Option<f64> {
    let is_minus = |c| matches!(c, '-' | '\u{2212}' | '\u{2013}');
    let is_separator = |c| c == thousands || matches!(c, ' ' | '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '’');
    let unsigned = cell.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(cell);
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    if fraction.contains(is_separator) {
        return None;
    }
    if let Some(separator) = whole.chars().find(|&c| is_separator(c)) {
        if !is_grouped(whole, separator) {
            return None;
        }
    } else if cell.is_ascii() && (decimal == '.' || !cell.contains(decimal)) {
        return finite(cell);
    }
    let standard = |c| match c {
        _ if c == decimal => '.',
        _ if is_minus(c) => '-',
        _ => c,
    };
    finite(&cell.chars().filter(|&c| !is_separator(c)).map(standard).collect::<String>())
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Whether the digits are in thousands, as in `12,345,678`.
fn is_grouped(whole: &str, separator: char) -> bool {
    !whole.starts_with('0')
        && whole.split(separator).enumerate().all(|(index, group)| {
            let shortest = if index == 0 { 1 } else { 3 };
            (shortest..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}
