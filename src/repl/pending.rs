//! Gathers lines until they make a whole entry.

use crate::assist::{Class, tokens};
use crate::limits;

#[derive(Clone, Default)]
pub(super) struct Pending {
    /// Each line with its line end.
    pub text: String,
    /// Where the last, unfinished statement starts, and how many blocks are open there.
    statement: usize,
    blocks: usize,
}

impl Pending {
    pub(super) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Takes a line, and gives the entries that it completes. A command cuts an unfinished entry short.
    pub(super) fn push(&mut self, line: &str) -> Vec<String> {
        if line.trim_start().starts_with(':') {
            return self.finish().into_iter().chain([line.to_owned()]).collect();
        }
        let was_in_brackets = self.statement < self.text.len();
        self.text.extend([line, "\n"]);
        let tokens = tokens(&self.text[self.statement..]);
        for token in &tokens {
            match token.class {
                Class::Open => self.blocks += 1,
                Class::Close => self.blocks = self.blocks.saturating_sub(1),
                _ => {}
            }
        }
        let finished = tokens.iter().rposition(|token| token.ends_an_entry());
        let unfinished =
            tokens[finished.map_or(0, |end| end + 1)..].iter().rfind(|token| token.class != Class::Comment);
        // `2 * (3` is more likely a slip than the start of something longer.
        let goes_on = unfinished.is_some_and(|last| !line.trim().is_empty() && (was_in_brackets || last.is_dangling()));
        let documents_the_next =
            self.text.trim_end().rsplit('\n').next().is_some_and(|last| last.trim_start().starts_with("##"));
        self.statement += finished.map_or(0, |end| tokens[end].range().end);
        let is_whole = self.blocks == 0 && !goes_on && !documents_the_next;
        let is_runaway = self.text.len() > limits::FILE_BYTES || self.text.len() - self.statement > LONGEST_STATEMENT;
        if is_whole || is_runaway { self.finish() } else { Vec::new() }
    }

    /// Gives what has been gathered, whole or not.
    pub(super) fn finish(&mut self) -> Vec<String> {
        std::mem::take(self).text.strip_suffix('\n').map(str::to_owned).into_iter().collect()
    }
}

/// An unfinished statement is read again with each of its lines, so one that never ends is cut off here.
const LONGEST_STATEMENT: usize = 64 << 10;
