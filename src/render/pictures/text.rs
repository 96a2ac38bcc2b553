//! The words in a picture: their size, their escaping, and short forms of numbers.

use unicode_width::UnicodeWidthChar;

use super::point::{Point, at};
use crate::render::layout::printable;
use crate::units::ShownUnit;

pub(super) const FONT: &str = r#"font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="13""#;
pub(super) const LINE_HEIGHT: f64 = 17.0;

#[derive(Clone)]
pub(super) struct Text {
    pub words: String,
    pub colour: &'static str,
    pub is_italic: bool,
}

impl Text {
    pub(super) fn new(words: impl Into<String>, colour: &'static str) -> Self {
        Self { words: words.into(), colour, is_italic: false }
    }

    pub(super) fn coloured(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }

    pub(super) fn half_size(&self) -> Point {
        at(width(&self.words) / 2.0, 7.5)
    }
}

/// A slight overestimate, in pixels.
pub(super) fn width(words: &str) -> f64 {
    let of_char = |c: char| match c {
        'i' | 'j' | 'l' | '\'' => 3.1,
        ' ' | '.' | ',' | ':' | ';' | 'f' | 't' | '/' | '[' | ']' => 3.8,
        'r' | '(' | ')' | '-' | '·' | '²' | '³' => 4.5,
        'm' | 'M' | 'W' | '%' => 11.4,
        'w' | 'A'..='Z' | 'Ø' => 9.6,
        _ => 7.4 * c.width().unwrap_or(1) as f64,
    };
    words.chars().map(of_char).sum()
}

pub(super) fn wrapped(sentence: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split_whitespace() {
        match lines.last_mut().filter(|line| width(line) + width(" ") + width(word) <= room) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

pub(super) fn escaped(words: &str) -> String {
    // XML allows neither of these two, even as references.
    maud::html! { (printable(words).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")) }.into_string()
}

/// A number without the zeros that end its decimals.
pub(super) fn trimmed(number: &str) -> String {
    let (digits, exponent) = number.split_at(number.find('e').unwrap_or(number.len()));
    let digits = if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits };
    format!("{digits}{exponent}")
}

/// A value as it is written on a drawing: `80 mm` rather than `80.00 mm`.
pub(super) fn measured(value: f64, unit: &ShownUnit, digits: usize) -> String {
    format!("{} {}", trimmed(&unit.number(value, digits)), unit.label()).trim_end().to_owned()
}
