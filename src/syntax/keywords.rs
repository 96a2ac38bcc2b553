//! The keyword that a statement's first word was meant to be.

use super::lexemes::is_name_character;
use super::matching::{self, Rule};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

const KEYWORDS: [&str; 21] = [
    "find", "let", "require", "expect", "sweep", "vary", "minimize", "maximize", "plot", "import", "model", "table",
    "include", "option", "when", "warn", "share", "lookup", "fragment", "cases", "choose",
];

/// What other languages and textbooks say for the same thing.
const SYNONYMS: [(&str, &[&str]); 6] = [
    ("find", &["solve", "calculate", "compute", "determine", "print", "show", "get"]),
    ("let", &["var", "const", "set", "def", "define"]),
    ("require", &["assert", "check", "ensure", "verify"]),
    ("choose", &["select", "pick"]),
    ("minimize", &["minimise"]),
    ("maximize", &["maximise"]),
];

/// A statement that reads well once its first word is a keyword.
pub(crate) struct Misspelt<'a> {
    pub word: &'a str,
    pub keyword: &'static str,
    /// The length of the statement as typed, and whether it ends by opening a block.
    pub length: usize,
    pub opens: bool,
}

/// Looks at the first line of `text` only.
pub(crate) fn misspelt_keyword(text: &str) -> Option<Misspelt<'_>> {
    let (word, rest) = text.split_at(text.find(|c| !is_name_character(c))?);
    if !(2..16).contains(&word.len()) || !rest.starts_with(' ') || KEYWORDS.contains(&word) {
        return None;
    }
    let lower = word.to_lowercase();
    let is_near = |spelling: &str| strsim::osa_distance(&lower, spelling) <= 1 + usize::from(spelling.len() > 6);
    let says_the_same = |keyword: &str| {
        let is_meant = |other: &&str| **other == lower || (other.ends_with("ise") && is_near(other));
        SYNONYMS.iter().any(|(own, others)| *own == keyword && others.iter().any(is_meant))
    };
    let mut near: Vec<&str> =
        KEYWORDS.into_iter().filter(|keyword| is_near(keyword) || says_the_same(keyword)).collect();
    near.sort_by_key(|keyword| strsim::osa_distance(&lower, keyword));
    near.into_iter().find_map(|keyword| {
        let line = &rest[..rest.floor_char_boundary(4096)];
        let matches = matching::statement(&format!("{keyword}{}", line.lines().next()?), false).ok()?;
        let is_plain = matches!(matches.first()?.rule, Rule::given | Rule::design | Rule::relation | Rule::declaration);
        let length = matches.iter().map(|found| found.end as usize).max()? + word.len() - keyword.len();
        (!is_plain).then_some(Misspelt { word, keyword, length, opens: matches.last()?.rule == Rule::open })
    })
}

impl Misspelt<'_> {
    /// The error, for a statement that starts where `start` does.
    pub(crate) fn error(&self, start: Span, code: &'static str) -> Diagnostic {
        let span = Span { end: start.start + self.word.len() as u32, ..start };
        let error = Diagnostic::error(code, format!("`{}` is not a keyword", self.word));
        error.at(span).did_you_mean(span, self.keyword)
    }
}
