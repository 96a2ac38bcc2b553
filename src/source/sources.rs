use std::borrow::Cow;
use std::sync::OnceLock;

use super::{FileId, Span};

/// One file's text, decoded, with `\n` line ends.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// The path as the user would write it.
    pub name: Cow<'static, str>,
    pub text: Cow<'static, str>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub(crate) fn new(name: impl Into<Cow<'static, str>>, text: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), text: text.into(), line_starts: OnceLock::new() }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts
            .get_or_init(|| std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    /// The line that holds a byte, counted from 0.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// A line's bytes, without its line end.
    pub(crate) fn line_range(&self, line: usize) -> std::ops::Range<usize> {
        let starts = self.line_starts();
        starts[line]..starts.get(line + 1).map_or(self.text.len(), |next| next - 1)
    }

    /// Line and column, counted from 1 in characters.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        (line + 1, self.text[self.line_range(line).start..offset].chars().count() + 1)
    }
}

/// Every file of a run.
#[derive(Clone, Debug)]
pub(crate) struct Sources {
    files: Vec<Source>,
    built_in: usize,
}

impl Sources {
    pub(crate) fn new(built_in: Vec<Source>) -> Self {
        Self { built_in: built_in.len(), files: built_in }
    }

    pub(crate) fn add(&mut self, source: Source) -> FileId {
        self.files.push(source);
        FileId(self.files.len() as u32 - 1)
    }

    pub(crate) fn file(&self, id: FileId) -> &Source {
        &self.files[id.0 as usize]
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }

    /// The text on one line, without comments.
    pub(crate) fn one_line(&self, span: Span) -> String {
        let lines = self.text(span).lines().map(|line| line.split('#').next().unwrap_or_default());
        lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn is_built_in(&self, id: FileId) -> bool {
        (id.0 as usize) < self.built_in
    }
}
