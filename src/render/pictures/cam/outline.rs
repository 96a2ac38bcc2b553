//! The cam's true surface, with its pitch curve and its follower at cam angle zero.

use super::super::canvas::{BLUE, Canvas, GREY, INK, Pen, RED};
use super::super::drafting::Sense;
use super::super::point::{DOWN, LEFT, ORIGIN, Point, RIGHT, UP, at, deg, rectangle};
use super::super::text::{Text, trimmed};
use super::super::{Element, Picture};
use crate::functions::cam::{Follower, Profile, Vertex};

/// The furthest reach of the pitch curve, in pixels.
const REACH: f64 = 170.0;
const MOST_VERTICES: usize = 20_000;
/// With more segments than this, their angles are left off.
const MOST_MARKS: usize = 16;

pub(super) fn picture(element: &Element, profile: &Profile) -> Option<Picture> {
    let corners = |curve| profile.polygon(curve, f64::MAX, MOST_VERTICES);
    let rough = [corners(Profile::pitch)?, corners(Profile::surface)?].concat();
    let roller = if let Follower::Roller(radius) = profile.follower { radius } else { 0.0 };
    let reach = rough.iter().map(|vertex| vertex.point[0].hypot(vertex.point[1])).fold(0.0, f64::max);
    let scale = Some(REACH / reach).filter(|scale| scale.is_normal())?;
    let place = |[x, y]: [f64; 2]| at(x * scale, y * scale);
    let traced = |curve| profile.polygon(curve, 0.15 / scale, MOST_VERTICES);
    let placed = |polygon: &[Vertex]| polygon.iter().map(|vertex| place(vertex.point)).collect::<Vec<_>>();

    let surface = traced(Profile::surface)?;
    let is_undercut = element.is_undercut(profile) || profile.gouge(&surface, 1e-3 / scale).is_some();
    let (mut canvas, base) = (Canvas::default(), profile.base_radius * scale);
    canvas.shape("surface", &placed(&surface), Pen::line(if is_undercut { RED } else { INK }, 1.8).filled("#f1f3f6"));
    canvas.circle("base", ORIGIN, base, Pen::THIN.dashed("4 3"));
    canvas.centre_mark();
    if roller > 0.0 {
        canvas.shape("pitch", &placed(&traced(Profile::pitch)?), Pen::line(BLUE, 1.0).dashed("12 3 2 3"));
        let pointed = place(profile.pitch(deg(305.0)));
        canvas.callout(pointed, pointed, Text::new("pitch curve", BLUE));
    }
    let boundaries: Vec<f64> = profile.motion.boundaries().collect();
    for &angle in boundaries[1..boundaries.len() - 1].iter().filter(|_| boundaries.len() <= MOST_MARKS) {
        let (on_surface, words) = (place(profile.surface(angle)), trimmed(&format!("{:.1}", angle.to_degrees())));
        canvas.circle("", on_surface, 2.0, Pen::THIN.filled(GREY));
        canvas.label(on_surface, on_surface, Text::new(format!("{words} deg"), GREY));
    }
    let touches = surface.iter().map(|vertex| profile.motion.at(vertex.angle, 1) * scale);
    let face = touches.fold([0.0, 0.0], |[left, right]: [f64; 2], x| [left.min(x), right.max(x)]);
    follower(&mut canvas, element, profile, place(profile.pitch(0.0)), roller * scale, face);
    let (way, to_surface) = (place(profile.surface(deg(270.0))), place(profile.surface(deg(270.0))).length());
    canvas.radius("base_radius", base, way.angle(), to_surface + roller * scale + 14.0, element.label("base_radius"));
    let below =
        rough.iter().filter(|vertex| place(vertex.point).unit().y < -0.9).map(|vertex| place(vertex.point).length());
    canvas.rotation(below.fold(base, f64::max) + 30.0, deg(-90.0), Sense::Anticlockwise, DOWN, "rotation");

    canvas.note("Drawn at cam angle 0, with the angle at which each segment begins.");
    if is_undercut {
        canvas.note("The cam is undercut: this surface cannot be made, and would not give the motion.");
    }
    let caption = format!("Profile of {}, follower {}", element.title(), element.option("follower"));
    Some(canvas.finish("profile".to_owned(), caption))
}

/// `tip` is the follower's point on the pitch curve, and `face` the x of each end of the contact on a flat face.
fn follower(canvas: &mut Canvas, element: &Element, profile: &Profile, tip: Point, roller: f64, face: [f64; 2]) {
    let tip = at(tip.x.clamp(-2.0 * REACH, 2.0 * REACH), tip.y);
    let top = tip + UP * (roller + 64.0);
    let stem_from = tip.y + if profile.follower == Follower::Knife { 16.0 } else { 0.0 };
    canvas.shape("", &rectangle(at(tip.x - 4.0, stem_from), top + RIGHT * 4.0), Pen::METAL);
    match profile.follower {
        Follower::Roller(_) => {
            canvas.circle("roller", tip, roller, Pen::METAL);
            canvas.circle("", tip, 2.0, Pen::OUTLINE.filled("#fff"));
            canvas.callout(tip + at(1.0, 1.0).unit() * roller, at(1.0, 1.0), element.label("roller_radius"));
        }
        Follower::Knife => canvas.shape("", &[tip, tip + at(4.0, 16.0), tip + at(-4.0, 16.0)], Pen::METAL),
        Follower::Flat => {
            let corners = [at(face[0].min(tip.x) - 6.0, tip.y), at(face[1].max(tip.x) + 6.0, tip.y + 7.0)];
            canvas.shape("", &rectangle(corners[0], corners[1]), Pen::METAL);
            let ends = face.map(|x| at(x, tip.y + 7.0));
            canvas.dimension("face_width", ends, UP, top.y + 16.0, element.label("face_width"));
        }
    }
    if profile.offset != 0.0 {
        let level = top.y + if profile.follower == Follower::Flat { 52.0 } else { 16.0 };
        canvas.dimension("offset", [ORIGIN, top], UP, level, element.label("offset"));
    } else {
        canvas.label(top + at(-4.0, -14.0), LEFT, Text::new("follower", GREY));
    }
}
