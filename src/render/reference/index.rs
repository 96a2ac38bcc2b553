//! The list of all that the reference holds.

use super::page::{Page, paragraphs};
use crate::library::{self, Sort};

/// The heading that each topic's models stand under. Topics in a row may share one.
fn heading(topic: &str) -> &'static str {
    match topic {
        "clutches" => "Clutches",
        _ if topic.ends_with("_brakes") => "Brakes",
        "duties" | "heat" => "Loads and heat",
        "hardware" => "Hardware",
        "flywheels" => "Flywheels",
        "cams" => "Cams",
        _ => "Other models",
    }
}

/// Each name with its heading and its purpose.
fn listed(sort: Sort) -> Vec<(&'static str, (&'static str, String))> {
    let entries = library::names(sort).filter_map(|name| Some((name, library::find(sort, name)?)));
    let described = entries.map(|(name, entry)| {
        let topic = library::TOPICS[entry.span.file.0 as usize].0;
        (heading(topic), (name, paragraphs(&entry.doc).next().unwrap_or_default()))
    });
    described.collect()
}

pub(super) fn page() -> Page {
    let mut page = Page::new("Reference");
    page.paragraph("`brk doc NAME` shows any of these, and `brk new MODEL` prints a design to start from.");
    let links = |items: &[(_, (&'static str, String))]| items.iter().map(|(_, link)| link.clone()).collect();
    for models in listed(Sort::Model).chunk_by(|one, next| one.0 == next.0) {
        page.heading(models[0].0);
        page.links(links(models));
    }
    page.heading("Tables");
    page.paragraph("These hold teaching values, not a supplier's ratings.");
    page.links(links(&listed(Sort::Table)));
    page.heading("Fragments, to include in your own models");
    page.links(links(&listed(Sort::Fragment)));
    page.heading("The language");
    page.links(vec![
        ("units", "The units, and the kinds of quantity.".to_owned()),
        ("functions", "The functions and constants.".to_owned()),
    ]);
    page
}
