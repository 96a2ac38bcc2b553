//! A cam's surface as a closed polygon, for a drawing or a machine.

mod dxf;

use std::f64::consts::TAU;
use std::fmt::Write;

use super::pictures::Element;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, clipped, code, either, grouped, nearest};
use crate::functions::cam::{Follower, Profile, Vertex};
use crate::source::Span;
use crate::units::UnitSystem;

/// How far the polygon may lie from the true surface, in metres.
const TOLERANCE: f64 = 1e-6;
const MOST_VERTICES: usize = 200_000;

pub(crate) struct Surface {
    name: String,
    follower: Follower,
    offset: f64,
    vertices: Vec<Vertex>,
    units: UnitSystem,
}

impl Surface {
    /// The surface of the cam at `path`: a design, or a part of one.
    pub(crate) fn of(analysis: &Analysis, path: &str) -> Result<Self, Diagnostic> {
        let (cam, place) = cam_named(analysis, path)?;
        let name = clipped(path);
        let lacks = |quantity: &str| {
            let help = match analysis.system.study.sweeps.is_empty() {
                true => "give it, or enough to determine it",
                false => "give it one value: a cam that changes along a sweep has no one surface",
            };
            let message = format!("cannot export `{name}`: its `{quantity}` is not determined");
            Diagnostic::error(code::UNDETERMINED, message).at(place).help(help)
        };
        let motion = cam.motion().ok_or_else(|| lacks("motion"))?;
        let profile = cam.profile(&motion).map_err(lacks)?;
        let undercut = |how: String| {
            Diagnostic::error(code::CHECK_FAILED, format!("cannot export `{name}`: the cam is undercut{how}"))
                .at(place)
                .help("enlarge `base_radius`, spread the lift over a larger angle, or use a smaller roller")
        };
        if cam.is_undercut(&profile) {
            return Err(undercut(String::new()));
        }
        // Without it, nothing has shown that the cam is not undercut.
        cam.value("min_curvature").ok_or_else(|| lacks("min_curvature"))?;
        let vertices = profile.polygon(Profile::surface, TOLERANCE, MOST_VERTICES).ok_or_else(|| {
            let message = format!("cannot export `{name}`: it needs more than {} points", grouped(MOST_VERTICES));
            Diagnostic::error(code::TOO_LARGE, message).at(place).help("check the units of its radius and its lifts")
        })?;
        if let Some(angle) = profile.gouge(&vertices, TOLERANCE) {
            return Err(undercut(format!(": at {:.0} deg the roller cuts into another flank", angle.to_degrees())));
        }
        let (follower, offset, units) = (profile.follower, profile.offset, analysis.notation.system);
        Ok(Self { name, follower, offset, vertices, units })
    }

    fn unit(&self) -> &'static str {
        if self.units == UnitSystem::Us { "in" } else { "mm" }
    }

    /// A length in the file's unit, rounded to about a thousandth of the tolerance.
    fn length(&self, metres: f64) -> String {
        let (size, decimals) = if self.units == UnitSystem::Us { (0.0254, 8) } else { (0.001, 6) };
        let text = format!("{:.decimals$}", metres / size);
        let text = text.trim_end_matches('0').trim_end_matches('.');
        if text == "-0" { "0" } else { text }.to_owned()
    }

    /// What someone needs to know to make and fit the cam, a line for each fact.
    pub(crate) fn statement(&self) -> Vec<String> {
        let (unit, offset) = (self.unit(), self.length(self.offset));
        let follower = match self.follower {
            Follower::Roller(radius) => format!("a roller of radius {} {unit}", self.length(radius)),
            Follower::Knife => "a knife edge".to_owned(),
            Follower::Flat => "a flat face".to_owned(),
        };
        vec![
            format!("cam:       {}, for {follower}", self.name),
            format!("surface:   closed, {} points, within 0.001 mm of the true curve", grouped(self.vertices.len())),
            format!("units:     {unit}"),
            "rotation:  anticlockwise, seen with x to the right and y up".to_owned(),
            format!(
                "datum:     the cam's axis is the origin; at angle 0 the follower moves along +y, at x = {offset} {unit}"
            ),
        ]
    }

    /// The last row repeats the first point, to close the curve.
    pub(crate) fn csv(&self) -> String {
        let mut text = format!("angle [deg],x [{0}],y [{0}]\n", self.unit());
        let closing = self.vertices.first().map(|first| Vertex { angle: TAU, ..*first });
        for Vertex { angle, point: [x, y] } in self.vertices.iter().copied().chain(closing) {
            let _ = writeln!(text, "{:.6},{},{}", angle.to_degrees(), self.length(x), self.length(y));
        }
        text
    }
}

/// The cam with this path, and where its design stands.
fn cam_named<'a>(analysis: &'a Analysis, path: &str) -> Result<(Element<'a>, Span), Diagnostic> {
    let designs = analysis.system.designs.iter().enumerate();
    let elements = designs
        .flat_map(|(index, design)| Element::all_in(analysis, index).into_iter().map(|element| (element, design.head)));
    let cams: Vec<_> = elements.filter(|(element, _)| element.model() == "cam").collect();
    if let Some(found) = cams.iter().find(|(cam, _)| cam.path == path) {
        return Ok(found.clone());
    }
    let names = || cams.iter().map(|(cam, _)| cam.path.as_str());
    let help = match nearest(path, names()) {
        Some(name) => format!("did you mean `{name}`?"),
        None if cams.is_empty() => {
            "only the library's `cam` model has a surface to export, and this file has none".to_owned()
        }
        None => format!("name {}", either(names())),
    };
    Err(Diagnostic::error(code::UNKNOWN_NAME, format!("there is no cam named `{}`", clipped(path))).help(help))
}
