//! What the grammar makes of one statement, as plain data. `build.rs` shares this file, to match the library ahead.

use pest::Parser as _;

#[derive(pest_derive::Parser)]
#[grammar = "grammar/brk.pest"]
pub(super) struct Grammar;

/// A rule and the bytes of its statement that it matched. The matches inside it follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Match {
    pub rule: Rule,
    pub start: u32,
    pub end: u32,
    pub inside: u32,
}

/// The matches of the statement that `text` starts with. One that `is_timed` stands in a simulation.
pub(super) fn statement(text: &str, is_timed: bool) -> Result<Vec<Match>, pest::error::Error<Rule>> {
    fn flatten(pairs: pest::iterators::Pairs<Rule>, matches: &mut Vec<Match>) {
        for pair in pairs {
            let (place, span) = (matches.len(), pair.as_span());
            matches.push(Match { rule: pair.as_rule(), start: span.start() as u32, end: span.end() as u32, inside: 0 });
            flatten(pair.into_inner(), matches);
            matches[place].inside = (matches.len() - place - 1) as u32;
        }
    }
    let mut matches = Vec::new();
    flatten(Grammar::parse(if is_timed { Rule::timed_statement } else { Rule::statement }, text)?, &mut matches);
    Ok(matches)
}
