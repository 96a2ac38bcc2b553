//! Completion, hover and going to a definition.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, Documentation, Hover, HoverContents, Location,
    MarkupContent, MarkupKind, Position, TextEdit,
};

use super::workspace::View;
use super::{diagnostics, hints, positions};
use crate::assist::{self, Category, Names, Symbol};
use crate::source::Span;

fn names<'a>(view: &View<'a>) -> Names<'a> {
    Names::new(&view.analysis.program, Some(&view.analysis.system))
}

/// Users' prose may hold code spans and emphasis, but no HTML, links or images.
fn markdown(prose: &str) -> String {
    let is_balanced = prose.matches('`').count().is_multiple_of(2) && !prose.contains("``") && !prose.contains('\\');
    let escaped = |(index, run): (usize, &str)| match index % 2 == 1 && is_balanced && !run.contains('\n') {
        true => run.to_owned(),
        false => run.replace('\\', "\\\\").replace('<', "\\<").replace('[', "\\["),
    };
    prose.split('`').enumerate().map(escaped).collect::<Vec<_>>().join("`")
}

pub(super) fn completions(view: &View, position: Position) -> Vec<CompletionItem> {
    let offset = positions::offset(&view.buffer.source, position);
    let (start, symbols) = assist::completions(&names(view), offset, None);
    let range = positions::range(&view.buffer.source, start..offset);
    let item = |(rank, symbol): (usize, Symbol)| CompletionItem {
        kind: Some(match symbol.category {
            Category::Quantity => CompletionItemKind::FIELD,
            Category::Option => CompletionItemKind::ENUM,
            Category::Value => CompletionItemKind::ENUM_MEMBER,
            Category::Let => CompletionItemKind::VARIABLE,
            Category::Design => CompletionItemKind::MODULE,
            Category::Model => CompletionItemKind::CLASS,
            Category::Function => CompletionItemKind::FUNCTION,
            Category::Unit => CompletionItemKind::UNIT,
            Category::Kind => CompletionItemKind::TYPE_PARAMETER,
            Category::Keyword => CompletionItemKind::KEYWORD,
        }),
        detail: Some(symbol.detail),
        documentation: symbol
            .doc
            .split("\n\n")
            .next()
            .filter(|doc| !doc.is_empty())
            .map(|doc| Documentation::String(doc.to_owned())),
        sort_text: Some(format!("{rank:05}")),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, symbol.name.clone()))),
        label: symbol.name,
        ..CompletionItem::default()
    };
    symbols.into_iter().enumerate().map(item).collect()
}

pub(super) fn hover(view: &View, position: Position) -> Option<Hover> {
    let (bytes, symbol) = assist::symbol_at(&names(view), positions::offset(&view.buffer.source, position))?;
    let head = match symbol.category {
        Category::Function if symbol.detail.contains('(') => symbol.detail.clone(),
        Category::Model | Category::Design => format!("{} {}", symbol.detail, symbol.name),
        Category::Let => format!("let {} = {}", symbol.name, symbol.detail),
        _ => format!("{}: {}", symbol.name, symbol.detail),
    };
    let paragraphs = [Some(format!("```brk\n{head}\n```")), Some(markdown(&symbol.doc)), solved_value(view, &symbol)];
    let value = paragraphs.into_iter().flatten().filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n\n");
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: Some(positions::range(&view.buffer.source, bytes)) })
}

fn solved_value(view: &View, symbol: &Symbol) -> Option<String> {
    let (path, analysis) = (symbol.path.as_ref()?, view.solved()?);
    let (system, solution) = (&analysis.system, analysis.solution.as_ref()?);
    let var = system.var_named(path).filter(|&var| system[var].is_shown())?;
    let has_a_study = !system.study.sweeps.is_empty() || !system.study.varied.is_empty();
    let nominal = if system.study.tolerances.is_empty() { "" } else { ", nominal" };
    let text = match hints::value(analysis, var) {
        Some(value) => format!("`{path}` = **{value}** ({}{nominal})", solution.origin(system, var).name()),
        None if !solution.plan.determines(var) => format!("`{path}` is not determined."),
        None if has_a_study => format!("`{path}` has no single value here; `brk run` runs the study."),
        None => format!("`{path}` has no value, since the design fails before it."),
    };
    Some(if view.analysis.solution.is_some() { text } else { format!("{text}\n\n{}", hints::PROVISIONAL) })
}

pub(super) fn definition(view: &View, position: Position) -> Option<Location> {
    let offset = positions::offset(&view.buffer.source, position);
    let import = diagnostics::imports(view)
        .find(|(written, _)| (written.span.start as usize - 1..=written.span.end as usize).contains(&offset));
    let place =
        import.map(|(_, file)| Span::new(file, 0..0)).or_else(|| assist::symbol_at(&names(view), offset)?.1.place)?;
    view.location(place)
}
