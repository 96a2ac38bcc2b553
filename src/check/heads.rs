//! Designs whose first line is amiss in a way that only the models' names can show: `band brake b <`, or no `<` at all.

use super::Checker;
use crate::diagnostic::{Diagnostic, code};
use crate::load::Files;
use crate::source::Span;
use crate::syntax::lexemes::{Lexeme, LexemeKind, lexemes};
use crate::syntax::{EntryKind, Name};

const STRAY_CLOSER: &str = "this `>` closes nothing";

impl Checker<'_> {
    /// Says what is wrong with such heads, in place of the errors that they caused. True if there were any.
    pub(super) fn mend_heads(&mut self, files: &Files) -> bool {
        let is_a_model = |name: &Name| self.definitions.model(name).is_some();
        let parsed = files.entries().filter(|entry| match &entry.kind {
            EntryKind::Design(design) => !is_a_model(&design.model) && !self.is_case(design),
            EntryKind::Given(given) => !self.lets.contains_key(given.path.text.as_str()) && is_a_model(&given.path),
            _ => false,
        });
        let faults = self.diagnostics.iter().filter(|told| told.code == code::SYNTAX).filter_map(Diagnostic::span);
        let is_inside =
            |outer: Span, span: &Span| outer.file == span.file && outer.range().contains(&span.range().start);
        let unparsed = faults.filter(|fault| !files.entries().any(|entry| is_inside(entry.span, fault)));
        let mut starts: Vec<Span> =
            parsed.map(|entry| entry.span).chain(unparsed.map(|fault| self.statement_at(fault))).collect();
        starts.sort();
        let mut mended = Vec::new();
        for start in starts {
            let Some((head, error, lacks_opener)) = self.head_error(start) else { continue };
            // Quantities such as `lever` and `shaft` have the names of models too, so only the first can be told.
            if !lacks_opener || mended.is_empty() {
                mended.push((head, error, lacks_opener));
            }
        }
        for (head, error, lacks_opener) in &mended {
            self.diagnostics.retain(|told| {
                let is_its_closer = *lacks_opener && told.message == STRAY_CLOSER;
                !is_its_closer && !told.span().is_some_and(|span| is_inside(*head, &span))
            });
            self.diagnostics.push(error.clone());
        }
        !mended.is_empty()
    }

    /// The start of the statement that holds this place.
    fn statement_at(&self, place: Span) -> Span {
        let before = &self.sources.file(place.file).text[..place.start as usize];
        let start = before.rfind(['\n', ';', '>', '<']).map_or(0, |at| at + 1);
        Span::new(place.file, start..start)
    }

    /// If the statement here starts with a model's name: all of it, its error, and whether that is a missing `<`.
    fn head_error(&self, start: Span) -> Option<(Span, Diagnostic, bool)> {
        let offset = start.start as usize;
        let is_inside =
            |lexeme: &Lexeme| !matches!(lexeme.text, "\n" | ";" | ">") && lexeme.kind != LexemeKind::Comment;
        let line: Vec<Lexeme> =
            lexemes(&self.sources.file(start.file).text[offset..]).take_while(is_inside).take(32).collect();
        let opener = line.iter().position(|lexeme| matches!(lexeme.text, "<" | "{"));
        let span = |from: usize, to: usize| Span::new(start.file, offset + from..offset + to);
        let (first, last) = (line.first()?, line[opener.unwrap_or(line.len() - 1)]);
        let words: Vec<&Lexeme> = line
            .iter()
            .filter(|lexeme| lexeme.text != "-")
            .take_while(|lexeme| lexeme.kind == LexemeKind::Word)
            .collect();
        let (count, model) = (1..=words.len().min(4)).rev().find_map(|count| {
            let text = words[..count].iter().map(|word| word.text.to_lowercase()).collect::<Vec<_>>().join("_");
            let name = Name { text, span: start };
            self.definitions.model(&name).map(|_| (count, name.text))
        })?;
        let (whole, name) = (span(first.start, last.end()), span(first.start, words[count - 1].end()));
        if count > 1 {
            let error = Diagnostic::error(code::SYNTAX, "the words of a model's name are joined by `_`").at(name);
            return Some((whole, error.did_you_mean(name, &model), false));
        }
        // A second word is the design's name, unless a value follows it.
        let is_named = words.len() > 2 || (words.len() == 2 && line.len() == 2);
        let end = words[usize::from(is_named)].end();
        let is_a_head = opener.is_none() && (words.len() > 1 || line.len() == 1);
        let error =
            Diagnostic::error(code::SYNTAX, "this design is missing its opening `<`").at(span(first.start, end));
        is_a_head
            .then(|| (whole, error.help("a design reads `MODEL NAME < entries >`").fix(span(end, end), " <"), true))
    }
}
