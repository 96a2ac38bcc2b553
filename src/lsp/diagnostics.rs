//! Diagnostics and their quick fixes.

use std::path::Path;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Range};
use serde_json::{Value, json};

use super::workspace::View;
use super::{files, positions};
use crate::diagnostic::{Diagnostic, Severity, clipped, code};
use crate::source::{FileId, Span};
use crate::syntax::{EntryKind, Name};

pub(super) fn all(view: &View) -> Vec<lsp_types::Diagnostic> {
    if view.buffer.identity.as_deref().is_some_and(files::is_library_copy) {
        return Vec::new();
    }
    // An imported file's notes are its own affair.
    let concerns_it = |diagnostic: &&Diagnostic| {
        diagnostic.severity != Severity::Note || diagnostic.span().is_none_or(|span| view.is_in_buffer(span))
    };
    view.analysis.diagnostics.iter().filter(concerns_it).map(|diagnostic| converted(view, diagnostic)).collect()
}

/// The buffer's imports, each with the file that it reads if that could be read.
pub(super) fn imports<'a>(view: &View<'a>) -> impl Iterator<Item = (&'a Name, FileId)> {
    let program = &view.analysis.program;
    let folder = Path::new(&*view.buffer.source.name).parent().unwrap_or(Path::new(""));
    program.main().1.entries.iter().filter_map(move |entry| {
        let EntryKind::Import(written) = &entry.kind else { return None };
        let identity = files::identity(&folder.join(written.text.replace('\\', "/")));
        let is_it = |file: &FileId| files::identity(Path::new(&*program.sources.file(*file).name)) == identity;
        Some((written, program.documents.iter().map(|(file, _)| *file).find(is_it)?))
    })
}

fn converted(view: &View, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let own = diagnostic.labels.iter().map(|label| label.span).find(|&span| view.is_in_buffer(span));
    let elsewhere = diagnostic.span().filter(|_| own.is_none());
    // Files are numbered as they are met, so the import that leads to one is the last that starts at or before it.
    let import =
        elsewhere.and_then(|span| imports(view).filter(|(_, file)| *file <= span.file).max_by_key(|(_, file)| *file));
    let place = own.or(import.map(|(written, _)| written.span));
    let origin = elsewhere.map_or(String::new(), |span| {
        let source = view.analysis.sources().file(span.file);
        let name = Path::new(&*source.name).file_name().unwrap_or_default().to_string_lossy();
        format!("{name}:{}: ", source.position(span.start as usize).0)
    });
    let help = diagnostic.help.as_ref().map_or(String::new(), |help| format!("\nhelp: {help}"));
    let related = diagnostic.labels.iter().filter(|label| Some(label.span) != place).filter_map(|label| {
        let message =
            if label.text.is_empty() { view.analysis.sources().one_line(label.span) } else { label.text.clone() };
        Some(DiagnosticRelatedInformation { location: view.location(label.span)?, message: clipped(&message) })
    });
    lsp_types::Diagnostic {
        range: place.map_or_else(Range::default, |span| positions::range_of(&view.buffer.source, span)),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note if diagnostic.code == code::INCOMPLETE => DiagnosticSeverity::HINT,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.to_string())),
        source: Some("brk".to_owned()),
        message: format!("{origin}{}{help}", diagnostic.message),
        related_information: Some(related.collect()).filter(|related: &Vec<_>| !related.is_empty()),
        ..Default::default()
    }
}

/// The fixes for the diagnostics on these lines.
pub(super) fn quick_fixes(view: &View, range: Range) -> Vec<Value> {
    let source = &view.buffer.source;
    let is_near = |span: Span| {
        let own = positions::range_of(source, span);
        own.start.line <= range.end.line && range.start.line <= own.end.line
    };
    let action = |diagnostic: &Diagnostic| {
        let fix = diagnostic.fix.as_ref().filter(|fix| view.is_in_buffer(fix.span))?;
        let places = diagnostic.labels.iter().map(|label| label.span).chain([fix.span]);
        places.filter(|&span| view.is_in_buffer(span)).find(|&span| is_near(span))?;
        let (old, new) = (clipped(source.text[fix.span.range()].trim()), clipped(fix.text.trim()));
        let title = match (old.is_empty(), new.is_empty()) {
            (true, _) => format!("Insert `{new}`"),
            (_, true) => format!("Remove `{old}`"),
            _ => format!("Change `{old}` to `{new}`"),
        };
        let edit = json!({ "range": positions::range_of(source, fix.span), "newText": fix.text });
        Some(json!({
            "title": title,
            "kind": "quickfix",
            "isPreferred": true,
            "diagnostics": [converted(view, diagnostic)],
            "edit": { "changes": { view.buffer.uri.as_str(): [edit] } },
        }))
    };
    view.analysis.diagnostics.iter().filter_map(action).collect()
}
