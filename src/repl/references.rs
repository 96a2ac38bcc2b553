//! The names in typed text that refer to something in the session.

use std::ops::Range;

use crate::assist::{Class, Token, tokens};
use crate::diagnostic::Diagnostics;
use crate::source::FileId;
use crate::syntax::{self, Entry, EntryKind, NodeKind};

/// What makes an entry of an expression.
const LEAD: &str = "let x = ";

/// Every name in entries or in an expression, but for those of functions, their parameters and `for` variables.
pub(super) fn references(text: &str) -> Vec<Token<'_>> {
    let entries = |text: &str| syntax::parse(text, FileId::default(), &mut Diagnostics::default()).entries;
    let mut bound: Vec<_> = entries(text).iter().flat_map(variables).collect();
    let in_an_expression = entries(&format!("{LEAD}{text}"));
    let moved = |(name, reach): (String, Range<usize>)| (name, reach.start - LEAD.len()..reach.end - LEAD.len());
    bound.extend(in_an_expression.iter().take(1).filter(|entry| entry.span.start == 0).flat_map(variables).map(moved));
    let mut names = tokens(text);
    names.retain(|token| {
        token.class == Class::Name
            && !text[token.range().end..].starts_with('(')
            && !bound.iter().any(|(name, reach)| *name == token.name() && reach.contains(&token.start))
    });
    names
}

/// Each with the bytes in which it hides any other of its name.
fn variables(entry: &Entry) -> Vec<(String, Range<usize>)> {
    let mut all = Vec::new();
    if let EntryKind::Function(function) = &entry.kind {
        all.extend(function.parameters.iter().map(|parameter| (parameter.name.text.clone(), entry.span.range())));
    }
    for node in entry.kind.nodes() {
        node.walk(&mut |node| {
            if let NodeKind::For(form) = &node.kind {
                all.push((form.variable.text.clone(), form.body.span.to(form.variable.span).range()));
                all.extend(form.filter.iter().map(|filter| (form.variable.text.clone(), filter.span.range())));
            }
        });
    }
    all
}
