//! A flat pad on a hinged lever.
//!
//! The surface runs along x, under the hinge, and the pad lies to the right of it.

use super::super::canvas::{GREY, Pen};
use super::super::point::{DOWN, LEFT, ORIGIN, Point, UP, at};
use super::super::text::Text;
use super::sketch::Sketch;

const LINING: f64 = 7.0;

fn slab(from: f64, to: f64, low: f64, high: f64) -> [Point; 4] {
    [at(from, low), at(to, low), at(to, high), at(from, high)]
}

pub(super) fn hinged(sketch: &mut Sketch) {
    let element = sketch.element;
    sketch.depends_on(&["motion"]);
    sketch.scale_by(&[("end", 340.0), ("lever", 340.0), ("offset", 110.0)]);
    let end = sketch.length("end", 340.0, 60.0..=520.0);
    let is_at_the_hinge = element.value("start") == Some(0.0);
    let start = if is_at_the_hinge { 0.0 } else { sketch.length("start", 0.6 * end, 1.0..=end - 10.0) };
    let hinge = UP * sketch.length("offset", 110.0, 24.0..=320.0);
    let handle = at(sketch.length("lever", 0.5 * end, 20.0..=520.0), hinge.y);
    let (middle, last) = ((start + end) / 2.0, end.max(handle.x));

    sketch.shape("", &slab(-30.0, last + 30.0, -12.0, 0.0), Pen::METAL);
    sketch.line("", &[hinge, at(middle.max(handle.x), hinge.y)], Pen::BAR);
    sketch.line("", &[at(middle, hinge.y), at(middle, 2.0 * LINING)], Pen::BAR);
    sketch.shape("", &slab(start, end, LINING, 2.0 * LINING), Pen::METAL);
    sketch.shape("pad", &slab(start, end, 0.0, LINING), Pen::LINING);
    sketch.fixed_pin("hinge", hinge, LEFT);
    sketch.label(hinge + at(-6.0, 10.0), at(-1.0, 1.0), Text::new("hinge", GREY));
    sketch.push("effort", handle, DOWN, element.named("effort"));

    sketch.dimension("lever", [hinge, handle], UP, hinge.y + 90.0, element.label("lever"));
    sketch.dimension("offset", [hinge, ORIGIN], LEFT, 70.0, element.label("offset"));
    if !is_at_the_hinge {
        sketch.dimension("start", [ORIGIN, at(start, 0.0)], DOWN, 44.0, element.label("start"));
    }
    sketch.dimension("end", [ORIGIN, at(end, 0.0)], DOWN, 80.0, element.label("end"));
    let way = if element.is("motion", "forward") { "left, toward" } else { "right, away from" };
    sketch.note(format!("The surface slides to the {way} the hinge. The pressure is greatest at the pad's far end."));
    sketch.list(&["width", "mu"]);
    sketch.may_self_lock();
}
