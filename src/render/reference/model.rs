//! The page of a model or a fragment.

use super::phrasing::{codes, kind, paragraphs, sentence};
use crate::library;
use crate::render::models::{Contents, ModelEntry, Models};
use crate::render::page::Page;
use crate::source::Sources;
use crate::syntax::{Declaration, Entry, EntryKind, Model, Strength};

/// How the paragraphs that get a section of their own begin.
const CAVEATS: [&str; 3] = ["Assumes", "Leaves out", "Checked"];

pub(super) fn page(model: &Model, doc: &str) -> Page {
    let (name, sources, contents) = (&model.name.text, library::sources(), Models::default().contents(model));
    let prose: Vec<String> = paragraphs(doc).collect();
    let caveat = |title: &str, paragraph: &str| Some(sentence(paragraph.strip_prefix(title)?.strip_prefix(": ")?));
    let mut page = Page::new(name);
    for paragraph in prose.iter().filter(|paragraph| CAVEATS.iter().all(|title| caveat(title, paragraph).is_none())) {
        page.paragraph(paragraph);
    }
    if model.is_fragment {
        page.paragraph(&format!("This is a fragment: a model takes in its entries with `include {name}`."));
    }
    quantities(&mut page, &contents, &sources);
    options(&mut page, &contents);
    parts(&mut page, &contents, &sources);
    relations(&mut page, &contents, &sources);
    checks(&mut page, &contents, &sources);
    for title in CAVEATS {
        if let Some(text) = prose.iter().find_map(|paragraph| caveat(title, paragraph)) {
            page.section(title);
            page.paragraph(&text);
        }
    }
    if let Some(starter) = library::starter(name) {
        page.section("Example");
        page.paragraph(&format!("`brk new {name}` prints this design."));
        page.code("brk", starter);
    }
    page
}

fn only(item: &ModelEntry) -> Option<String> {
    (!item.conditions.is_empty()).then(|| format!("Only {}.", item.variants()))
}

fn usual(declaration: &Declaration, sources: &Sources) -> Option<String> {
    match declaration.usual.each_ref().map(|end| end.as_ref().map(|node| sources.one_line(node.span))) {
        [Some(low), Some(high)] => Some(format!("Usually `{low}` to `{high}`.")),
        [Some(low), None] => Some(format!("Usually at least `{low}`.")),
        [None, Some(high)] => Some(format!("Usually at most `{high}`.")),
        [None, None] => None,
    }
}

fn quantities(page: &mut Page, contents: &Contents, sources: &Sources) {
    let mut rows = Vec::new();
    for (item, declaration) in contents.declarations() {
        let name = &declaration.names[0].text;
        let mut notes = vec![sentence(&declaration.doc)];
        notes.extend(only(item));
        notes.extend(declaration.companion.iter().map(|companion| format!("Takes `{}` after `at`.", companion.text)));
        notes.extend(declaration.default.iter().map(|value| format!("Default `{}`.", sources.one_line(value.span))));
        for other in &contents.entries {
            if let EntryKind::Default(of, value) = &other.entry.kind
                && of.text == *name
            {
                notes.push(sentence(format!("Default `{}` {}", sources.one_line(value.span), other.variants()).trim()));
            }
        }
        notes.extend(usual(declaration, sources));
        let names = codes(declaration.names.iter().map(|name| name.text.as_str()));
        rows.push(vec![
            names,
            declaration.symbol.clone().unwrap_or_default(),
            kind(declaration, sources),
            notes.join(" "),
        ]);
    }
    if !rows.is_empty() {
        page.section("Quantities");
        page.paragraph("Each is above zero, unless its kind says `signed` or `from`.");
        page.grid(&["name", "symbol", "kind", "meaning"], rows);
    }
}

fn options(page: &mut Page, contents: &Contents) {
    let options = contents.entries.iter().filter_map(|item| match &item.entry.kind {
        EntryKind::Option(option) => Some((item, option)),
        _ => None,
    });
    for (index, (item, option)) in options.enumerate() {
        if index == 0 {
            page.section("Options");
        }
        let words = option.values.iter().enumerate();
        let words = words.map(|(at, value)| format!("`{}`{}", value.text, if at == 0 { " (default)" } else { "" }));
        let rows = option
            .tables
            .iter()
            .map(|table| format!("or a row of `{}`: {}", table.text, codes(super::table::row_names(&table.text))));
        let meaning: Vec<String> = std::iter::once(sentence(&option.doc)).chain(only(item)).collect();
        let values = words.chain(rows).collect::<Vec<_>>().join(", ");
        page.point(&format!("`{}`: {values}", option.name.text), &meaning.join(" "));
    }
}

fn parts(page: &mut Page, contents: &Contents, sources: &Sources) {
    let parts = contents.entries.iter().filter_map(|item| match &item.entry.kind {
        EntryKind::Design(part) => Some((item, part)),
        _ => None,
    });
    for (index, (item, part)) in parts.enumerate() {
        if index == 0 {
            page.section("Parts");
            page.paragraph("A design reaches a part's quantities and options as `PART.NAME`.");
        }
        let entries = part.body.entries.iter().map(|entry| format!("`{}`", sources.one_line(entry.span)));
        let mut notes = vec![sentence(&item.entry.doc)];
        notes.extend(only(item));
        notes.extend(
            (!part.body.entries.is_empty()).then(|| format!("With {}.", entries.collect::<Vec<_>>().join("; "))),
        );
        page.point(&format!("`{}`, a `{}`", part.name().text, part.model.text), &notes.join(" "));
    }
}

/// The items by their variants, those of every variant first.
fn grouped<'a>(items: impl Iterator<Item = &'a ModelEntry<'a>>) -> Vec<(String, Vec<&'a ModelEntry<'a>>)> {
    let mut groups: Vec<(String, Vec<&ModelEntry>)> = Vec::new();
    for item in items {
        let variants = item.variants();
        match groups.iter_mut().find(|(known, _)| *known == variants) {
            Some((_, group)) => group.push(item),
            None => groups.push((variants, vec![item])),
        }
    }
    groups.sort_by_key(|(variants, _)| !variants.is_empty());
    groups
}

fn introduce(page: &mut Page, heading: Option<&str>, variants: &str) {
    if let Some(heading) = heading {
        page.section(heading);
    }
    if !variants.is_empty() {
        page.paragraph(&format!("{}:", sentence(variants).trim_end_matches('.')));
    }
}

fn relation(entry: &Entry, sources: &Sources) -> String {
    let comments: String = entry.doc.lines().map(|line| format!("# {line}\n")).collect();
    format!("{comments}{}\n", sources.one_line(entry.span))
}

fn relations(page: &mut Page, contents: &Contents, sources: &Sources) {
    let is_relation = |item: &&ModelEntry| {
        matches!(
            item.entry.kind,
            EntryKind::Given(_) | EntryKind::Relation(..) | EntryKind::Let(..) | EntryKind::Function(_)
        )
    };
    for (index, (variants, items)) in grouped(contents.entries.iter().filter(is_relation)).iter().enumerate() {
        introduce(page, (index == 0).then_some("Relations"), variants);
        let lines: String = items.iter().map(|item| relation(item.entry, sources)).collect();
        page.code("text", &lines);
    }
}

fn checks(page: &mut Page, contents: &Contents, sources: &Sources) {
    let is_check = |item: &&ModelEntry| matches!(item.entry.kind, EntryKind::Check(_));
    for (index, (variants, items)) in grouped(contents.entries.iter().filter(is_check)).iter().enumerate() {
        introduce(page, (index == 0).then_some("Checks"), variants);
        for item in items {
            let EntryKind::Check(check) = &item.entry.kind else { continue };
            let words = [check.message, check.help].into_iter().flatten().map(|span| sentence(sources.text(span)));
            let start = match check.strength {
                Strength::Require if check.is_geometric => "require possible".to_owned(),
                Strength::Require => "require".to_owned(),
                Strength::Warn(code) if check.is_geometric => format!("warn possible {} unless", sources.text(code)),
                Strength::Warn(code) => format!("warn {} unless", sources.text(code)),
                Strength::Note(code) => format!("note {} unless", sources.text(code)),
            };
            page.point(
                &format!("`{start} {}`", sources.one_line(check.condition)),
                &words.collect::<Vec<_>>().join(" "),
            );
        }
    }
}
