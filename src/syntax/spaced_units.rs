//! The grammar takes a unit's first word and no space. A unit that books print with spaces is shown to it as one word.

use std::borrow::Cow;

use super::lexemes::{LexemeKind, lexemes};
use crate::units::Unit;

/// The statement with each such unit overwritten, byte for byte. A word for which `is_name` holds joins no unit.
pub(super) fn as_single_words<'a>(statement: &'a str, is_name: &mut dyn FnMut(&str) -> bool) -> Cow<'a, str> {
    let (mut masked, mut may_follow, mut done) = (Cow::Borrowed(statement), false, 0);
    for lexeme in lexemes(statement) {
        if lexeme.start < done {
            may_follow = false;
            continue;
        }
        let starts_a_unit = may_follow && lexeme.kind == LexemeKind::Word;
        let read = starts_a_unit.then(|| Unit::leading_unless(&statement[lexeme.start..], is_name)).flatten();
        if let Some((_, length)) = read {
            done = lexeme.start + length;
            if statement[lexeme.start..done].contains(' ') {
                masked.to_mut().replace_range(lexeme.start..done, &"_".repeat(length));
            }
        }
        let ends_a_power = lexeme.text.starts_with(|c| "¹²³⁴⁵⁶⁷⁸⁹⁰".contains(c));
        may_follow = read.is_none()
            && (lexeme.kind == LexemeKind::Number || ends_a_power || matches!(lexeme.text, "]" | "->" | "→" | "in"));
    }
    masked
}
