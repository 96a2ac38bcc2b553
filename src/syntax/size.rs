//! Refuses oversized input in one cheap pass, before the parser can recurse or allocate on it.

use crate::diagnostic::{Diagnostic, code, grouped};
use crate::limits;
use crate::source::{FileId, Span};

pub(super) fn check(text: &str, file: FileId) -> Result<(), Diagnostic> {
    // Operators on the way down to the present item, for each open bracket.
    let mut outer_operators = Vec::new();
    let (mut operators, mut items, mut entries) = (0, 0, 0);
    let mut last = ';';
    let mut characters = text.char_indices();
    while let Some((at, mut c)) = characters.next() {
        let refuse = |what: &str, limit: usize, help: &str| {
            let message = format!("{what} more than {}", grouped(limit));
            Err(Diagnostic::error(code::TOO_LARGE, message)
                .at(Span::new(file, at..text.ceil_char_boundary(at + 1)))
                .help(help))
        };
        if c == '#' || c == '"' {
            let closer = if c == '"' { '"' } else { '\n' };
            c = characters.find(|&(_, c)| c == closer || c == '\n').map_or('\n', |(_, c)| c);
        }
        let goes_on = is_operator(last) || last == ',' || !outer_operators.is_empty();
        match c {
            '(' | '[' => outer_operators.push((operators, operators)),
            ')' | ']' => operators = outer_operators.pop().map_or(operators, |(_, most)| operators.max(most)),
            ',' => {
                if let Some((before, most)) = outer_operators.last_mut() {
                    *most = operators.max(*most);
                    operators = *before;
                }
            }
            ';' | '<' | '>' | '\n' if (c != '\n' || !goes_on) && (c, last) != ('>', '-') => {
                entries += usize::from(last != ';');
                (operators, items, c) = (0, 0, ';');
                outer_operators.clear();
            }
            _ if is_operator(c) => operators += 1,
            _ => {}
        }
        items += usize::from(matches!(c, ',' | '|' | '(' | '[') || is_operator(c));
        if !c.is_whitespace() {
            last = c;
        }
        if outer_operators.len() > limits::NESTING {
            return refuse("brackets are nested to a depth of", limits::NESTING, "name the inner parts with `let`");
        } else if operators > limits::OPERATORS {
            return refuse("this expression's operators number", limits::OPERATORS, "name parts of it with `let`");
        } else if items > limits::LIST_ITEMS {
            return refuse("this list's items number", limits::LIST_ITEMS, "keep long lists in a file and use `csv`");
        } else if entries > limits::ENTRIES {
            return refuse("this file's entries number", limits::ENTRIES, "split it into several files");
        }
    }
    Ok(())
}

fn is_operator(c: char) -> bool {
    matches!(c, '+' | '-' | '*' | '/' | '^' | '−' | '–' | '×' | '·' | '⋅' | '∙' | '÷')
}
