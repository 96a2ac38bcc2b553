//! Diagnostics as the REPL shows them: pointing at the input as it was typed, and in full only once.

use super::draft::Draft;
use super::faults::asks_for_more;
use super::reply::{Entered, Reply};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Severity, code};
use crate::render::diagnostics;
use crate::render::layout::Tone;
use crate::source::{FileId, Source, Sources, Span};
use crate::{library, terminal};

/// A faint line among the results.
pub(super) fn aside(text: &str) -> String {
    terminal::output_palette().paint(&format!("  {text}"), Tone::Faint) + "\n"
}

/// Adds the input as a file, after as many empty lines as came before it, and gives a way to point into it.
fn add_input(sources: &mut Sources, input: Entered) -> impl Fn(std::ops::Range<usize>) -> Span + use<> {
    let padding = input.lines_before;
    let file = sources.add(Source::new("<input>", "\n".repeat(padding) + input.text));
    move |range| Span::new(file, range.start + padding..range.end + padding)
}

fn reply(faults: &[Diagnostic], sources: &Sources) -> Reply {
    Reply {
        messages: faults.iter().map(|fault| diagnostics::one(fault, sources, terminal::error_palette())).collect(),
        exit: faults.iter().map(Diagnostic::exit).max().unwrap_or_default(),
        ..Reply::default()
    }
}

/// For faults whose places are in the input itself.
pub(super) fn refusal_of(input: Entered, mut faults: Vec<Diagnostic>) -> Reply {
    let mut sources = library::sources();
    let place = add_input(&mut sources, input);
    for label in faults.iter_mut().flat_map(|fault| &mut fault.labels) {
        label.span = place(label.span.range());
    }
    reply(&faults, &sources)
}

/// For faults whose places are in a draft.
pub(super) fn refusal(analysis: &Analysis, mut faults: Vec<Diagnostic>, draft: &Draft, input: Entered) -> Reply {
    let mut sources = analysis.sources().clone();
    point_at_input(&mut faults, analysis.files.main().0, &mut sources, draft, input);
    reply(&faults, &sources)
}

/// For faults in a file that is being loaded.
pub(super) fn refusal_in(analysis: &Analysis, faults: &[Diagnostic]) -> Reply {
    reply(faults, analysis.sources())
}

fn point_at_input(shown: &mut [Diagnostic], main: FileId, sources: &mut Sources, draft: &Draft, input: Entered) {
    if shown.iter().all(|diagnostic| diagnostic.labels.is_empty()) {
        return;
    }
    let place = add_input(sources, input);
    for diagnostic in shown {
        for label in diagnostic.labels.iter_mut().filter(|label| label.span.file == main) {
            label.span = draft.as_typed(label.span.range()).map_or(label.span, &place);
        }
        diagnostic.labels.sort_by_key(|label| label.span.file != place(0..0).file);
    }
}

/// What is only missing is a note here, since the next entry may well supply it.
fn softened(diagnostic: &Diagnostic, analysis: &Analysis) -> Diagnostic {
    let mut shown = diagnostic.clone();
    if asks_for_more(diagnostic, analysis) {
        (shown.severity, shown.code) = (Severity::Note, code::INCOMPLETE.into());
    }
    if shown.code == code::INCOMPLETE {
        shown.labels.clear();
    }
    if shown.code == code::CONFLICT {
        let help = shown.help.take().map_or(String::new(), |help| help + "\n");
        shown.help = Some(help + "`:unset NAME` lets one of them be solved for; `:undo` goes back");
    }
    shown
}

/// Every diagnostic, in full.
pub(super) fn all(analysis: &Analysis) -> String {
    let shown: Vec<Diagnostic> = analysis.diagnostics.iter().map(|diagnostic| softened(diagnostic, analysis)).collect();
    reply(&shown, analysis.sources()).messages
}

/// New diagnostics in full, and a line for each error or warning that still stands.
pub(super) fn news(old: &Analysis, new: &Analysis, typed: Option<(&Draft, Entered)>) -> String {
    let mut shown = Vec::new();
    for diagnostic in new.diagnostics.iter() {
        let is_known =
            old.diagnostics.iter().any(|own| own.code == diagnostic.code && own.message == diagnostic.message);
        let mut told = softened(diagnostic, new);
        if is_known && !asks_for_more(diagnostic, new) {
            (told.labels, told.help) = Default::default();
        }
        shown.extend((!is_known || diagnostic.severity != Severity::Note).then_some(told));
    }
    let mut sources = new.sources().clone();
    if let Some((draft, input)) = typed {
        point_at_input(&mut shown, new.files.main().0, &mut sources, draft, input);
    }
    reply(&shown, &sources).messages
}
