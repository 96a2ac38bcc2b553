//! Sketches and charts, as SVG.

mod axis;
mod cam;
mod canvas;
mod chart;
mod cycle;
mod drafting;
mod element;
mod labels;
mod point;
mod sketches;
mod sweep;
mod text;

pub(crate) use element::Element;

use std::fmt::Write;

use crate::analysis::Analysis;
use crate::study::{Progress, Table};
use point::{ORIGIN, Point, at};

pub(crate) struct Picture {
    /// A short word that is fit for a file name, such as `sketch`. No two of a design's pictures share one.
    pub name: String,
    pub caption: String,
    /// One `<svg>` element, fit for a file of its own or for inlining in HTML.
    pub svg: String,
    size: Point,
}

/// The pictures of a design and of its parts.
pub(crate) fn of_design(analysis: &Analysis, design: usize) -> Vec<Picture> {
    let mut pictures = Vec::new();
    let mut elements = Element::all_in(analysis, design).into_iter();
    while let Some(element) = elements.next() {
        let own = match element.model() {
            "cam" => cam::pictures(&element),
            "torque_cycle" => cycle::picture(&element).into_iter().collect(),
            _ => sketches::picture(&element).into_iter().collect(),
        };
        if !own.is_empty() {
            // Its parts, such as a drum brake's shoes, are in its own sketch.
            elements.by_ref().take(element.parts().len()).for_each(drop);
        }
        let part: String = element.path.split('.').skip(1).flat_map(|part| [part, "-"]).collect();
        pictures.extend(own.into_iter().map(|picture| Picture { name: format!("{part}{}", picture.name), ..picture }));
    }
    pictures
}

/// A chart for each result of a sweep.
pub(crate) fn of_sweep(analysis: &Analysis, table: &Table) -> Vec<Picture> {
    sweep::charts(analysis, table, None, &|_, _| {})
}

/// The charts of one design's results, or of all, telling how far the sweep has come.
pub(crate) fn of_results(
    analysis: &Analysis,
    table: &Table,
    design: Option<usize>,
    progress: Progress,
) -> Vec<Picture> {
    sweep::charts(analysis, table, design, progress)
}

/// One SVG file with the pictures one under another, each beneath its caption. `warning` heads it in red.
pub(crate) fn sheet(title: &str, warning: Option<&str>, pictures: &[Picture]) -> String {
    const MARGIN: f64 = 12.0;
    let width = pictures.iter().map(|picture| picture.size.x).fold(480.0, f64::max);
    let (mut body, mut top) = (String::new(), 0.0);
    let headed = pictures.iter().map(|picture| (&*picture.caption, canvas::INK, Some(picture)));
    for (heading, colour, picture) in warning.map(|warning| (warning, canvas::RED, None)).into_iter().chain(headed) {
        top += MARGIN;
        // Bold type is about a tenth wider.
        for line in text::wrapped(heading, (width - 2.0 * MARGIN) / 1.1) {
            top += text::LINE_HEIGHT;
            let line = text::escaped(&line);
            let _ = writeln!(body, r#"<text x="{MARGIN}" y="{top}" font-weight="bold" fill="{colour}">{line}</text>"#);
        }
        if let Some(picture) = picture {
            let _ = writeln!(body, "<g transform=\"translate(0 {})\">\n{}\n</g>", top + 6.0, picture.svg);
            top += 6.0 + picture.size.y;
        }
    }
    canvas::document(ORIGIN, at(width, top), title, &body) + "\n"
}
