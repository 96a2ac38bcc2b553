//! The lexical rules, for all that must work without a parse: the size limits, resuming after a mistake, and editors.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LexemeKind {
    Comment,
    /// In quotes. One that is never closed ends with its line.
    Text,
    Number,
    /// A name, or several joined by dots.
    Word,
    LineEnd,
    /// An operator, a comparison, a bracket or anything else.
    Sign,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme<'a> {
    pub kind: LexemeKind,
    pub text: &'a str,
    pub start: usize,
}

/// The words that may follow a number, and so are never units.
pub(crate) const JOINING_WORDS: [&str; 22] = [
    "at", "to", "from", "step", "count", "within", "else", "help", "default", "symbol", "aka", "usual", "added", "and",
    "or", "for", "against", "when", "if", "plus", "minus", "normal",
];
const LONG_SIGNS: [&str; 6] = ["+/-", "+-", "->", "<=", ">=", "**"];
const OPERATORS: [&str; 13] = ["+", "-", "*", "/", "^", "**", "−", "–", "×", "·", "⋅", "∙", "÷"];

pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

pub(crate) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || matches!(c, '_' | '°' | '˚' | '℃' | '℉')
}

/// A name as it is read, with both mu characters spelt `mu`.
pub(crate) fn spelt(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.replace(['μ', 'µ'], "mu") }
}

/// Whether something must follow this sign, so that a line end after it finishes nothing.
pub(crate) fn is_dangling(sign: &str) -> bool {
    !sign.starts_with(|c| ")]%\"'′’⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c))
}

impl Lexeme<'_> {
    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub(crate) fn is_operator(&self) -> bool {
        self.kind == LexemeKind::Sign && OPERATORS.contains(&self.text)
    }

    /// 1 for a bracket that opens, -1 for one that closes.
    pub(crate) fn nesting(&self) -> isize {
        match self.text {
            "(" | "[" => 1,
            ")" | "]" => -1,
            _ => 0,
        }
    }
}

fn length_while(text: &str, holds: impl Fn(char) -> bool) -> usize {
    text.find(|c| !holds(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let length = length_while(text, |c| c.is_ascii_digit() || c == '.');
    let exponent =
        text[length..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-', '−']).unwrap_or(rest));
    match exponent.map(|digits| (digits.len(), length_while(digits, |c| c.is_ascii_digit()))) {
        Some((left, digits)) if digits > 0 => text.len() - left + digits,
        _ => length,
    }
}

fn text_length(text: &str, opener: char, closer: char) -> usize {
    let inside = opener.len_utf8() + length_while(&text[opener.len_utf8()..], |c| c != closer && c != '\n');
    inside + if text[inside..].starts_with(closer) { closer.len_utf8() } else { 0 }
}

/// Every lexeme of `text`, in order.
pub(crate) fn lexemes(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    let (mut end, mut after_number) = (0, false);
    std::iter::from_fn(move || {
        let start = end + length_while(&text[end..], |c| c != '\n' && is_space(c));
        let rest = &text[start..];
        let (kind, length) = match rest.chars().next()? {
            '\n' => (LexemeKind::LineEnd, 1),
            '#' => (LexemeKind::Comment, length_while(rest, |c| c != '\n')),
            // This is meant for inches, and opens nothing.
            '"' if after_number && start == end => (LexemeKind::Sign, 1),
            '"' => (LexemeKind::Text, text_length(rest, '"', '"')),
            '“' => (LexemeKind::Text, text_length(rest, '“', '”')),
            _ if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) => {
                (LexemeKind::Number, number_length(rest))
            }
            c if is_name_character(c) => (LexemeKind::Word, length_while(rest, |c| is_name_character(c) || c == '.')),
            c => (
                LexemeKind::Sign,
                LONG_SIGNS.iter().find(|sign| rest.starts_with(**sign)).map_or(c.len_utf8(), |sign| sign.len()),
            ),
        };
        (end, after_number) = (start + length, kind == LexemeKind::Number);
        Some(Lexeme { kind, text: &rest[..length], start })
    })
}
