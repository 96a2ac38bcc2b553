//! The user's functions, models, simulations, tables and bounds. They serve other files too, so a change in one is news even where it
//! moves no result of this file.

use super::facts::{Content, Fact, Section};
use super::likeness::Likeness;
use crate::analysis::Analysis;
use crate::source::{Sources, Span};
use crate::syntax::{Entry, EntryKind, Name, Node, NodeKind, WrittenUnit};
use crate::system::Simulation;

pub(super) fn add(analysis: &Analysis, facts: &mut Vec<Fact>) {
    let mut walk = Walk { sources: analysis.sources(), simulations: &analysis.system.simulations, facts };
    for entry in analysis.files.entries().filter(|entry| !analysis.sources().is_built_in(entry.span.file)) {
        walk.in_the_open(entry, "");
    }
}

struct Walk<'a> {
    sources: &'a Sources,
    simulations: &'a [Simulation],
    facts: &'a mut Vec<Fact>,
}

/// What an entry is about, if it names something.
fn subject(entry: &Entry) -> Option<&Name> {
    match &entry.kind {
        EntryKind::Let(name, _) | EntryKind::Default(name, _) | EntryKind::Start(name, _) => Some(name),
        EntryKind::Function(function) => Some(&function.name),
        EntryKind::Model(model) => Some(&model.name),
        EntryKind::Table(table) => Some(&table.name),
        EntryKind::Row(row) => row.name.as_ref(),
        EntryKind::Design(part) => Some(part.name()),
        EntryKind::Option(option) => Some(&option.name),
        EntryKind::Declaration(declaration) => declaration.names.first(),
        EntryKind::Lookup { function, .. } => Some(function),
        EntryKind::Given(given) => Some(&given.path),
        _ => None,
    }
}

fn joined(owner: &str, name: &str) -> String {
    if owner.is_empty() || name.is_empty() { format!("{owner}{name}") } else { format!("{owner}.{name}") }
}

impl Walk<'_> {
    /// In a file or a design, where givens and checks are facts already.
    fn in_the_open(&mut self, entry: &Entry, owner: &str) {
        match &entry.kind {
            EntryKind::Design(design) if self.simulations.iter().any(|own| own.name == design.name().text) => {
                self.definition(entry, owner, None);
            }
            EntryKind::Design(design) => {
                design.body.entries.iter().for_each(|inner| self.in_the_open(inner, &design.name().text));
            }
            EntryKind::Row(row) => self.definition(entry, row.table.as_ref().map_or("", |table| &table.text), None),
            EntryKind::Function(_) | EntryKind::Model(_) | EntryKind::Table(_) | EntryKind::Declaration(_) => {
                self.definition(entry, owner, None);
            }
            _ => {}
        }
    }

    fn definition(&mut self, entry: &Entry, owner: &str, within: Option<&str>) {
        let head = Span { end: entry.kind.body().map_or(entry.span.end, |body| body.span.start), ..entry.span };
        let (likeness, text) = (self.likeness(entry, head), self.sources.one_line(head));
        let own_name = match (&entry.kind, subject(entry)) {
            (_, Some(name)) => name.text.clone(),
            // A row with no name is known by its first cell, which is mostly its key.
            (EntryKind::Row(row), None) => {
                row.body.entries.first().map_or(String::new(), |cell| format!("({})", self.sources.one_line(cell.span)))
            }
            _ => String::new(),
        };
        let name = joined(owner, &own_name);
        let place = match &entry.kind {
            EntryKind::Row(row) if row.name.is_none() => {
                let first = row.body.entries.first().map(|cell| self.likeness(cell, cell.span).numbers);
                format!("{:.9?}", first.unwrap_or_default())
            }
            EntryKind::When(_) => likeness.words.clone(),
            _ => own_name,
        };
        let key = format!("{} {:?} {place}", within.unwrap_or(owner), std::mem::discriminant(&entry.kind));
        let fact = Fact::new(Section::Definitions, "", &name, likeness, Content::Text(text));
        self.facts.push(Fact { key: key.clone(), within: within.map(str::to_owned), ..fact });
        for inner in entry.kind.body().into_iter().flat_map(|body| &body.entries) {
            self.definition(inner, &name, Some(&key));
        }
    }

    /// The entry's text without its spacing, with its numbers in SI and its parameters known by their places.
    fn likeness(&self, entry: &Entry, head: Span) -> Likeness {
        let mut pieces = Pieces::default();
        if let EntryKind::Function(function) = &entry.kind {
            function.parameters.iter().for_each(|parameter| pieces.bind(&parameter.name));
        }
        entry.kind.nodes().into_iter().for_each(|node| pieces.add(node, None));
        pieces.replaced.sort_by_key(|(span, ..)| span.start);
        let (mut likeness, mut rest) = (Likeness::default(), head);
        let ink = |span: Span| self.sources.one_line(span).replace(' ', "");
        for (span, words, number) in pieces.replaced {
            likeness.words += &ink(Span { end: span.start.max(rest.start), ..rest });
            likeness.words += &words;
            likeness.numbers.extend(number);
            rest.start = span.end.clamp(rest.start, rest.end);
        }
        likeness.words += &ink(rest);
        if matches!(entry.kind, EntryKind::Given(_)) {
            likeness.words = likeness.words.replacen('=', "", 1);
        }
        likeness
    }
}

/// The stretches of an entry's text that could be written otherwise, each with the words and the number that it means.
#[derive(Default)]
struct Pieces {
    variables: Vec<String>,
    replaced: Vec<(Span, String, Option<f64>)>,
}

impl Pieces {
    fn bind(&mut self, name: &Name) {
        self.replaced.push((name.span, format!("${}", self.variables.len()), None));
        self.variables.push(name.text.clone());
    }

    /// `shared` is the unit after the list that this is an item of.
    fn add(&mut self, node: &Node, shared: Option<&WrittenUnit>) {
        match &node.kind {
            NodeKind::Number(number, own) => {
                let unit = own.as_deref().or(shared).map(|written| written.unit);
                let words = unit.map_or("#".to_owned(), |unit| format!("#{}{}", unit.dimension, unit.angle));
                self.replaced.push((node.span, words, Some(unit.map_or(*number, |unit| unit.to_si(*number)))));
            }
            NodeKind::Path(path) => {
                let place = self.variables.iter().rposition(|variable| variable == path);
                self.replaced.extend(place.map(|place| (node.span, format!("${place}"), None)));
            }
            NodeKind::List(items, Some(unit))
                if items.iter().all(|item| matches!(item.kind, NodeKind::Number(_, None))) =>
            {
                items.iter().for_each(|item| self.add(item, Some(unit)));
                self.replaced.push((unit.span, String::new(), None));
            }
            _ => {
                if let NodeKind::For(form) = &node.kind
                    && !form.variable.text.contains('.')
                {
                    self.bind(&form.variable);
                }
                node.children().for_each(|child| self.add(child, None));
            }
        }
    }
}
