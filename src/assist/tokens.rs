//! Tells what each lexeme is for, where the parser would give up.

use std::ops::Range;

use crate::syntax::lexemes::{JOINING_WORDS, Lexeme, LexemeKind, is_dangling, is_name_character, lexemes, spelt};
use crate::units::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Comment,
    Text,
    Number,
    Unit,
    Keyword,
    /// A name, or several joined by dots.
    Name,
    /// The `<` of a block.
    Open,
    /// The `>` of a block.
    Close,
    /// A `;`, or a line end that finishes an entry.
    End,
    /// An operator, a comparison, a bracket or anything else.
    Sign,
}

#[derive(Clone, Debug)]
pub(crate) struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub(crate) fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Its text as the parser reads a name, with both mu characters spelt `mu`.
    pub(crate) fn name(&self) -> String {
        spelt(self.text)
    }

    pub(crate) fn ends_an_entry(&self) -> bool {
        matches!(self.class, Class::Open | Class::Close | Class::End)
    }

    /// Whether something must follow it, so that a line end after it finishes nothing.
    pub(crate) fn is_dangling(&self) -> bool {
        match self.class {
            Class::Sign => is_dangling(self.text),
            Class::Keyword => ["and", "or"].contains(&self.text),
            _ => false,
        }
    }
}

/// The words that start an entry.
const LEADING: [&str; 24] = [
    "let", "import", "model", "fragment", "table", "row", "when", "include", "share", "option", "find", "require",
    "warn", "note", "expect", "default", "lookup", "sweep", "vary", "minimize", "maximize", "plot", "fit", "help",
];

/// What has been met in the entry so far.
#[derive(Default)]
struct SoFar<'a> {
    first: Option<&'a str>,
    last: Option<Token<'a>>,
    brackets: usize,
    has_compared: bool,
    /// The condition of an `until` or of a `set` has begun.
    is_trigger: bool,
    /// The token before the last is `for`.
    is_binding: bool,
    /// The latest `in` is that of `find` or of `Quantity`.
    names_a_unit: bool,
}

/// As far as the entry goes on its line.
fn statement(rest: &str) -> &str {
    rest.split(['\n', ';', '#']).next().unwrap_or(rest)
}

impl SoFar<'_> {
    fn wants_a_unit(&self) -> bool {
        self.last.as_ref().is_some_and(|last| {
            last.class == Class::Number
                || ["]", "->", "→"].contains(&last.text)
                || (last.class == Class::Keyword && last.text == "in" && self.names_a_unit)
        })
    }

    fn is_keyword(&self, word: &str, after: &str) -> bool {
        let after = after.trim_start_matches(' ');
        let follows_a_value = self.last.as_ref().is_some_and(|last| !last.is_dangling());
        match (self.first, word) {
            // Each of these is also a name that a design may give a value to.
            (None, "simulate" | "phase" | "case") => {
                statement(after).split_once('<').is_some_and(|(name, _)| name.trim().chars().all(is_name_character))
            }
            (None, "cases") => after.starts_with("from "),
            (None, "choose") => statement(after).contains(" from "),
            (Some("cases" | "table"), "sheet" | "key") => after.starts_with(['"', '“']),
            (None, "repeat") => statement(after).contains('<'),
            (None, "start" | "set") => after.starts_with(char::is_alphabetic) && statement(after).contains('='),
            (None, "until") => {
                !after.starts_with(['=', ':'])
                    && statement(after).trim_end().trim_end_matches('>').contains(['<', '>', '≤', '≥'])
            }
            (Some("set"), "when") => true,
            (None, _) => {
                (LEADING.contains(&word) || ["else", "minimise", "maximise"].contains(&word))
                    && !after.starts_with([':', '=', ',', '*', '/', '^'])
            }
            (Some("find" | "row"), "in") | (Some("warn" | "note"), "unless") | (Some("lookup"), "by") => true,
            (Some("when"), "is" | "not") | (_, "signed" | "of") => true,
            (_, "in") => self.is_binding || self.last.as_ref().is_some_and(|last| last.text == "Quantity"),
            (Some("require"), "possible") => {
                self.last.as_ref().is_some_and(|last| last.text == "require")
                    && after.starts_with(|c: char| c == '(' || c.is_alphanumeric() || c == '_')
            }
            (Some("warn"), "possible") => {
                self.last.as_ref().is_some_and(|last| last.text == "warn") && !after.starts_with("unless ")
            }
            (_, "from") => after.starts_with(|c: char| !"*/^;>\n".contains(c)),
            _ => follows_a_value && JOINING_WORDS.contains(&word),
        }
    }

    /// `<` and `>` compare in a check, where a second `>` closes the block.
    fn angle(&self, rest: &str) -> Class {
        let is_check = matches!(self.first, Some("require" | "warn" | "note")) || self.is_trigger;
        let precedes_a_number = rest[1..].trim_start_matches(' ').starts_with(|c: char| c.is_ascii_digit());
        match rest.starts_with('<') {
            _ if self.brackets > 0 && !rest[1..].trim_start_matches(' ').starts_with(['\n', '#']) => Class::Sign,
            true if is_check || precedes_a_number || self.first.is_none() => Class::Sign,
            true => Class::Open,
            false if is_check && !self.has_compared => Class::Sign,
            false => Class::Close,
        }
    }

    /// The class and the length of the token that starts with this lexeme. A unit may take in several.
    fn classify(&self, lexeme: Lexeme, rest: &str) -> (Class, usize) {
        let length = lexeme.text.len();
        let class = match (lexeme.kind, lexeme.text) {
            (LexemeKind::Comment, _) => Class::Comment,
            (LexemeKind::Text, _) => Class::Text,
            (LexemeKind::Number, _) => Class::Number,
            (LexemeKind::Word, word) if self.is_keyword(word, &rest[length..]) => Class::Keyword,
            (LexemeKind::Word, _) if self.wants_a_unit() => {
                return (Class::Unit, Unit::leading(rest).map_or(length, |unit| unit.1.max(length)));
            }
            (LexemeKind::Word, _) => Class::Name,
            (LexemeKind::LineEnd, _) | (LexemeKind::Sign, ";") => Class::End,
            (LexemeKind::Sign, "<" | ">") => self.angle(rest),
            (LexemeKind::Sign, "%") => Class::Unit,
            (LexemeKind::Sign, _) => Class::Sign,
        };
        (class, length)
    }
}

/// Every token of `text`, in order. Spaces are left out, as are line ends that finish nothing.
pub(crate) fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut all, mut entry, mut end) = (Vec::new(), SoFar::default(), 0);
    for lexeme in lexemes(text) {
        let goes_on = || entry.brackets > 0 || entry.last.as_ref().is_some_and(Token::is_dangling);
        if lexeme.start < end || (lexeme.kind == LexemeKind::LineEnd && goes_on()) {
            continue;
        }
        let (class, length) = entry.classify(lexeme, &text[lexeme.start..]);
        end = lexeme.start + length;
        let token = Token { class, text: &text[lexeme.start..end], start: lexeme.start };
        if token.ends_an_entry() {
            entry = SoFar::default();
        } else if class != Class::Comment {
            entry.brackets = entry.brackets.saturating_add_signed(lexeme.nesting());
            match token.text {
                "<" | ">" | "<=" | ">=" | "≤" | "≥" => entry.has_compared = true,
                "until" | "when" if class == Class::Keyword => {
                    entry.is_trigger = entry.first.is_some() == (token.text == "when")
                }
                "and" | "or" => entry.has_compared = false,
                "in" => entry.names_a_unit = !entry.is_binding && entry.first != Some("row"),
                _ => {}
            }
            entry.is_binding =
                entry.last.as_ref().is_some_and(|last| last.class == Class::Keyword && last.text == "for");
            entry.first.get_or_insert(token.text);
            entry.last = Some(token.clone());
        }
        all.push(token);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::Class::*;
    use super::*;

    fn classes(text: &str) -> Vec<Class> {
        tokens(text).iter().map(|token| token.class).collect()
    }

    #[test]
    fn tells_a_comparison_from_the_end_of_a_block() {
        assert_eq!(classes("key < require a > 2 >"), [Name, Open, Keyword, Name, Sign, Number, Close]);
        assert_eq!(classes("require 1 < a <= 2 >"), [Keyword, Number, Sign, Name, Sign, Number, Close]);
        assert_eq!(classes("a if(b > c, 1, 2) >")[4], Sign);
        assert_eq!(classes("require a > 1 or b > c >")[6..], [Sign, Name, Close]);
        assert_eq!(classes("a [2 for k in x]"), [Name, Sign, Number, Keyword, Name, Keyword, Name, Sign]);
        assert_eq!(classes("a -> mm # >"), [Name, Sign, Unit, Comment]);
    }

    #[test]
    fn the_words_of_time_are_keywords_only_in_their_own_forms() {
        assert_eq!(classes("phase a < until x > 2 >"), [Keyword, Name, Open, Keyword, Name, Sign, Number, Close]);
        assert_eq!(classes("set v = 0 when x < y")[4..], [Keyword, Name, Sign, Name]);
        assert_eq!(classes("start 5; until 2 >"), [Name, Number, End, Name, Number, Close]);
    }

    #[test]
    fn a_unit_ends_where_the_catalogue_does() {
        let texts: Vec<&str> = tokens("speed 1.5e3rpm/ratio at 2N*m").iter().map(|token| token.text).collect();
        assert_eq!(texts, ["speed", "1.5e3", "rpm", "/", "ratio", "at", "2", "N*m"]);
    }
}
