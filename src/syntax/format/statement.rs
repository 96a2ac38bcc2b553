//! The spaces within one statement. Its line breaks stay where they were typed.

use unicode_width::UnicodeWidthStr;

use super::tokens::{self, Class, Token};
use crate::syntax::Entry;

const INDENT: &str = "  ";

/// Comments after code start here. Lining them up with their neighbours would let one edit move them all.
const COMMENT_COLUMN: usize = 30;

pub(super) fn start_line(out: &mut String, depth: usize) {
    if !out.is_empty() {
        out.push('\n');
    }
    out.extend(std::iter::repeat_n(INDENT, depth));
}

pub(super) fn trailing_comment(out: &mut String, comment: &str) {
    let width = out.rsplit('\n').next().unwrap_or_default().width();
    out.extend(std::iter::repeat_n(' ', COMMENT_COLUMN.saturating_sub(width).max(2)));
    out.push_str(comment);
}

/// Writes an entry, or a block's head, on a line that is already indented to `depth`.
pub(super) fn write(out: &mut String, text: &str, entry: &Entry, depth: usize) {
    let tokens = tokens::of(text, entry);
    // The depth of the present line, and that of the line where each open bracket stands.
    let (mut line, mut brackets) = (depth, Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let opened = if token.class == Class::Close { brackets.pop() } else { None };
        if let Some(before) = index.checked_sub(1).map(|before| &tokens[before]) {
            let joins = token.class == Class::BlockOpener && before.class != Class::Comment;
            if token.starts_line && !joins {
                line = opened.unwrap_or(brackets.last().unwrap_or(&depth) + 1);
                start_line(out, line);
            } else if token.class == Class::Comment {
                trailing_comment(out, token.text);
                continue;
            } else if is_spaced(before, token) {
                out.push(' ');
            }
        }
        out.push_str(token.text);
        if matches!(token.class, Class::Open | Class::Arguments) {
            brackets.push(line);
        }
    }
}

fn is_spaced(before: &Token, token: &Token) -> bool {
    token.typed_space.unwrap_or(match (before.class, token.class) {
        // Run together, these two signs would be a tolerance.
        (Class::Sign, Class::Sign) => before.text == "+" && token.text == "-",
        (Class::Sign | Class::Power | Class::Open | Class::Arguments, _) => false,
        (_, Class::Power | Class::Superscript | Class::Arguments | Class::Close | Class::Separator) => false,
        _ => true,
    })
}
