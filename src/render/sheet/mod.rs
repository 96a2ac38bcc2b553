//! The calculation sheet.

mod cases;
mod design;
mod fits;
mod messages;
mod prose;
mod runs;
mod sensitivity;
mod studies;
mod tables;

use std::path::Path;

use super::layout::Tone;
use super::page::{Page, Passage, Rich, Stamp, code, html, markdown, marked, toned};
use super::pictures;
use super::results::cases::Comparison;
use super::results::choices::Selection;
use super::results::conclusion::Conclusion;
use super::results::{self, overview};
use super::working::Working;
use crate::analysis::Analysis;
use crate::exit::Exit;
use crate::study::Progress;
use crate::units::UnitSystem;
use design::Designs;
use prose::Prose;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Html,
    Markdown,
}

/// The whole sheet. The same input gives the same bytes.
pub(crate) fn report(analysis: &Analysis, format: Format, progress: Progress) -> String {
    let page = page(analysis, progress);
    let stamp = match analysis.exit() {
        Exit::Success => None,
        Exit::Failure => Some(Stamp::Fails),
        _ => Some(Stamp::Incomplete),
    };
    match format {
        Format::Html => html(&page, stamp),
        Format::Markdown => markdown(&page),
    }
}

fn page(analysis: &Analysis, progress: Progress) -> Page {
    let prose = Prose::new(analysis);
    let sweeps = results::cases::sweeps(analysis, progress);
    let conclusion = results::cases::conclusion(analysis, &sweeps);
    let mut passages = vec![Passage::Paragraph(provenance(analysis)), verdict(conclusion), Passage::Signatures];
    passages.extend(prose.introduction.iter().flat_map(|doc| prose::paragraphs(doc)));
    passages.extend(messages::messages(analysis));
    let (selection, comparison) = (Selection::new(analysis), Comparison::new(analysis));
    passages.extend(selection.iter().flat_map(cases::selection));
    passages.extend(comparison.iter().flat_map(cases::comparison));
    let shown = comparison.as_ref().map_or(analysis, |comparison| comparison.governing);
    if let Some(solution) = &shown.solution {
        let working = Working::new(shown, solution);
        let overviews = overview::overviews(shown, solution);
        let designs = Designs::new(shown, solution, &working, &prose, &overviews);
        passages.extend(designs.summary());
        passages.extend(Some(pictures::of_open_file(shown)).filter(|all| !all.is_empty()).map(Passage::Pictures));
        passages.extend(fits::passages(shown));
        if selection.is_none() {
            passages.extend(studies::optimum(shown, solution));
        }
        passages.extend(sweeps.iter().flat_map(|(case, table, summary)| studies::sweep(case, table, summary)));
        passages.extend(studies::tolerances(shown));
        passages.extend(sensitivity::passages(shown, solution, progress));
        passages.extend(designs.sections());
    }
    let title = prose.title.unwrap_or_else(|| file_name(analysis));
    Page { title, passages }
}

fn verdict(Conclusion { tone, standing, tally, omissions }: Conclusion) -> Passage {
    let detail = if tally.is_empty() { String::new() } else { tally.join("; ") + "." };
    let remarks = omissions.iter().map(|omission| marked(Tone::Plain, omission)).collect();
    Passage::Verdict { tone, headline: format!("The design {standing}"), detail, remarks }
}

/// Without its folder, which says nothing to the sheet's reader.
fn file_name(analysis: &Analysis) -> String {
    let name = &*analysis.sources().file(analysis.files.main().0).name;
    Path::new(name).file_name().map_or(name.into(), |name| name.to_string_lossy()).into_owned()
}

/// What it takes to make the sheet again.
fn provenance(analysis: &Analysis) -> Rich {
    let faint = |text: &str| toned(Tone::Faint, text);
    let mut pieces = vec![faint("Calculation sheet for "), code(file_name(analysis))];
    for (index, entry) in analysis.files.overrides.iter().enumerate() {
        pieces.extend([
            faint(if index == 0 { " with " } else { " and " }),
            code(analysis.sources().one_line(entry.span)),
        ]);
    }
    pieces.push(faint(&format!(
        ", worked by brk {}. {} units, rounded to {} digits for display only.",
        env!("CARGO_PKG_VERSION"),
        if analysis.notation.system == UnitSystem::Us { "US customary" } else { "SI" },
        analysis.notation.digits
    )));
    pieces.into_iter().flatten().collect()
}
