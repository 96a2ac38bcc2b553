//! Sketches and charts, as SVG.

mod axis;
mod cam;
mod canvas;
mod chart;
mod charts;
mod declared;
mod drafting;
mod element;
mod fits;
mod graph;
mod histories;
mod labels;
mod picture;
mod plots;
mod point;
mod response;
mod sketches;
mod sweep;
#[cfg(test)]
mod tests;
mod text;
mod thinning;
mod tornado;

pub(crate) use cam::{Fineness, Follower, Guide, Lift, Profile, Soundness, Vertex, is_cam};
pub(crate) use element::Element;
pub(crate) use fits::of_fit;
pub(crate) use picture::Picture;
pub(crate) use tornado::tornado;

use std::fmt::Write;

use crate::analysis::Analysis;
use crate::render::results::runs::Run;
use crate::study::{Progress, SweepTable};
use point::{ORIGIN, at};

/// All the pictures of a file, or `only` those of one design, telling how far its sweep has come.
pub(crate) fn of_file(analysis: &Analysis, only: Option<usize>, progress: Progress) -> Vec<Picture> {
    let designs = only.map_or(0..analysis.system.designs.len(), |design| design..design + 1);
    let mut pictures: Vec<Picture> = designs.flat_map(|design| of_design(analysis, design)).collect();
    if only.is_none() {
        pictures.extend(analysis.fits.settled.iter().flat_map(|settled| of_fit(analysis, settled)));
        pictures.extend(of_open_file(analysis));
    }
    if let Some(table) = analysis.table() {
        pictures.extend(sweep::charts(analysis, &table, only, progress));
    }
    pictures
}

/// The pictures of a design and of its parts.
pub(crate) fn of_design(analysis: &Analysis, design: usize) -> Vec<Picture> {
    let (mut pictures, mut shown) = (Vec::<Picture>::new(), Vec::new());
    for element in Element::all_in(analysis, design) {
        if shown.contains(&element.path) || element.varies_in_time() {
            continue;
        }
        let own = match is_cam(&element) {
            true => cam::pictures(&element),
            false => sketches::picture(&element).into_iter().chain(charts::picture(&element)).collect(),
        };
        let part: String = element.path.split('.').skip(1).flat_map(|part| [part, "-"]).collect();
        if !own.is_empty() {
            shown.extend(parts_in_picture(&element).map(|part| part.path));
        }
        for picture in own {
            // Where one model includes another, the outer one comes first and is the one to draw.
            let name = format!("{part}{}", picture.name);
            if pictures.iter().all(|earlier| earlier.name != name) {
                pictures.push(Picture { name, ..picture });
            }
        }
    }
    pictures.extend(Run::all_in(analysis, Some(design)).flat_map(histories::pictures));
    pictures.extend(plots::pictures(analysis, Some(design)));
    pictures
}

/// The plots that stand outside any design.
pub(crate) fn of_open_file(analysis: &Analysis) -> Vec<Picture> {
    plots::pictures(analysis, None)
}

/// The parts that a model's own picture shows, and that need none of their own.
fn parts_in_picture<'a>(element: &Element<'a>) -> impl Iterator<Item = Element<'a>> {
    let names: &[&str] = match element.model {
        "drum_brake" => &["first", "second"],
        "servo_brake" => &["primary", "secondary"],
        "diaphragm_spring" => &["ring"],
        "brake_system" => &["axles"],
        _ => &[],
    };
    names.iter().filter_map(|name| element.part(name))
}

/// A chart for each result of a sweep.
pub(crate) fn of_sweep(analysis: &Analysis, table: &SweepTable) -> Vec<Picture> {
    sweep::charts(analysis, table, None, &|_, _| {})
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
