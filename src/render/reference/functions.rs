//! The page of functions.

use super::phrasing::{codes, sentence};
use super::{index, table};
use crate::functions::{Callable, StandardLaw, Topic};
use crate::library::{self, Sort};
use crate::render::page::Page;
use crate::syntax::EntryKind;

const HEADS: &[&str] = &["call", "result"];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    Callable::all().map(Callable::name).chain(library::names(Sort::Function))
}

fn section(page: &mut Page, topic: Topic, title: &str, introduction: &str) {
    page.section(title);
    page.paragraph(introduction);
    let callables = Callable::all().filter(|callable| callable.topic() == topic);
    page.grid(
        HEADS,
        callables.map(|callable| vec![format!("`{}`", callable.signature()), callable.summary().to_owned()]),
    );
}

pub(super) fn page() -> Page {
    let mut page = Page::new("Functions");
    page.paragraph(
        "The constants are `pi`; `gravity`, which is 9.80665 m/s^2; and `mu0`, the permeability of free space. \
         Write a function of your own as `let drag(v: Velocity) = 0.4kg/m * v^2`.",
    );
    section(&mut page, Topic::Numbers, "Numbers", "Given lists, these work item by item, as arithmetic does.");
    let lists = "A list is written `[1, 2, 5] mm`, `from A to B step S`, `from A to B count N` or `[E for x in LIST]`.";
    section(&mut page, Topic::Lists, "Lists", lists);
    section(&mut page, Topic::Ranges, "Over a range", "`E` is any expression in the variable that `for` names.");
    let time = "A history is a quantity of a simulation, such as `run.speed`, or a formula of them. `first`, `last`, \
        `min`, `max`, `mean` and `rms` take one too.";
    section(&mut page, Topic::Time, "In time", time);
    page.section("Lookups in tables");
    let tables = index::entries(Sort::Table).into_iter().filter_map(|(_, entry)| match &entry.kind {
        EntryKind::Table(table) => Some(table),
        _ => None,
    });
    page.grid(HEADS, tables.flat_map(table::lookups));
    let motions = format!(
        "A motion is a list of segments. A law is {}, or your own function that runs from 0 to 1 as its argument does.",
        codes(StandardLaw::all().map(StandardLaw::name))
    );
    section(&mut page, Topic::Cams, "Cam motions", &motions);
    let sources = library::sources();
    for (place, (_, entry)) in index::entries(Sort::Function).into_iter().enumerate() {
        if place == 0 {
            page.section("Written in the language");
        }
        page.point(&format!("`{}`", sources.one_line(entry.span).trim_start_matches("let ")), &sentence(&entry.doc));
    }
    page
}
