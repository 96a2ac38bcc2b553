//! The outline of a cam, in its own axes.
//!
//! The origin is the cam's axis. At cam angle zero the follower moves along +y, on the line x = offset. The cam turns
//! anticlockwise, which is the sense in which a positive offset eases the rise.

use super::Motion;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Follower {
    /// With its radius.
    Roller(f64),
    Knife,
    Flat,
}

#[derive(Clone, Copy)]
pub(crate) struct Profile<'a> {
    pub motion: &'a Motion,
    pub follower: Follower,
    pub base_radius: f64,
    pub offset: f64,
    /// The y of the roller's centre, the knife edge or the flat face at no lift.
    rest_height: f64,
}

/// A point of a curve, and the cam angle at which the follower is there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub angle: f64,
    pub point: [f64; 2],
}

/// Every law is smooth within a sixteenth of its segment, and bends at most once there.
const SPANS_PER_SEGMENT: u32 = 16;
/// Halving stops here, which only a jump in a curve reaches.
const LEAST_SPAN: f64 = 1e-11;

impl<'a> Profile<'a> {
    /// `None` if the offset makes the follower miss the cam.
    pub(crate) fn new(motion: &'a Motion, follower: Follower, base_radius: f64, offset: f64) -> Option<Self> {
        let height = |prime: f64| (offset.abs() < prime).then(|| (prime - offset).sqrt() * (prime + offset).sqrt());
        let rest_height = match follower {
            Follower::Roller(radius) => height(base_radius + radius)?,
            Follower::Knife => height(base_radius)?,
            Follower::Flat => base_radius,
        };
        Some(Self { motion, follower, base_radius, offset, rest_height })
    }

    fn height(&self, angle: f64) -> f64 {
        self.rest_height + self.motion.at(angle, 0)
    }

    /// Positive where the cam pushes the follower toward -x. Not for a flat face.
    pub(crate) fn pressure_angle(&self, angle: f64) -> f64 {
        (self.motion.at(angle, 1) - self.offset).atan2(self.height(angle))
    }

    /// The roller's centre, the knife edge, or the point of a flat face that is on the follower's axis.
    pub(crate) fn pitch(&self, angle: f64) -> [f64; 2] {
        on_cam([self.offset, self.height(angle)], angle)
    }

    /// Where the follower touches: the envelope of its positions.
    pub(crate) fn surface(&self, angle: f64) -> [f64; 2] {
        let height = self.height(angle);
        let contact = match self.follower {
            Follower::Roller(radius) => {
                let (sin, cos) = self.pressure_angle(angle).sin_cos();
                [self.offset + radius * sin, height - radius * cos]
            }
            Follower::Knife => [self.offset, height],
            Follower::Flat => [self.motion.at(angle, 1), height],
        };
        on_cam(contact, angle)
    }

    /// A polygon whose sides are within `tolerance` of the curve, from cam angle zero to just short of a turn.
    /// `None` if that takes more than `most` vertices.
    pub(crate) fn polygon(
        &self,
        curve: fn(&Self, f64) -> [f64; 2],
        tolerance: f64,
        most: usize,
    ) -> Option<Vec<Vertex>> {
        let vertex = |angle| Vertex { angle, point: curve(self, angle) };
        let boundaries: Vec<f64> = self.motion.boundaries().collect();
        let ends = boundaries.windows(2).flat_map(|segment| {
            let share = |span| f64::from(span) / f64::from(SPANS_PER_SEGMENT);
            (1..=SPANS_PER_SEGMENT).map(move |span| segment[0] + (segment[1] - segment[0]) * share(span))
        });
        let mut waiting: Vec<Vertex> = ends.rev().map(vertex).collect();
        let (mut polygon, mut last) = (Vec::new(), vertex(0.0));
        while let Some(&next) = waiting.last() {
            let between = |share: f64| vertex(last.angle + (next.angle - last.angle) * share);
            // The margin covers a bulge that peaks between the probes.
            let is_near = |share| distance_to_side(between(share).point, last.point, next.point) <= 0.6 * tolerance;
            if next.angle - last.angle < LEAST_SPAN || [0.5, 0.25, 0.75].into_iter().all(is_near) {
                polygon.push(std::mem::replace(&mut last, next));
                waiting.pop();
            } else {
                waiting.push(between(0.5));
            }
            if polygon.len() > most {
                return None;
            }
        }
        Some(polygon)
    }

    /// A cam angle at which the roller would cut deeper than `tolerance` into another part of this surface. A lobe
    /// whose neck is narrower than the roller does that though it is nowhere too sharply curved.
    pub(crate) fn gouge(&self, surface: &[Vertex], tolerance: f64) -> Option<f64> {
        let Follower::Roller(radius) = self.follower else { return None };
        let spread = || surface.iter().step_by(surface.len() / 3000 + 1);
        let least = (radius - tolerance).max(0.0).powi(2);
        spread().map(|vertex| vertex.angle).find(|&angle| {
            let [x, y] = self.pitch(angle);
            spread().any(|other| (other.point[0] - x).powi(2) + (other.point[1] - y).powi(2) < least)
        })
    }
}

/// A point of the frame, in the axes of a cam that has turned through `angle`.
fn on_cam([x, y]: [f64; 2], angle: f64) -> [f64; 2] {
    let (sin, cos) = angle.sin_cos();
    [x * cos + y * sin, y * cos - x * sin]
}

fn distance_to_side(point: [f64; 2], from: [f64; 2], to: [f64; 2]) -> f64 {
    let [[x, y], [run, rise]] = [point, to].map(|[x, y]| [x - from[0], y - from[1]]);
    let square = run * run + rise * rise;
    let share = if square > 0.0 { ((x * run + y * rise) / square).clamp(0.0, 1.0) } else { 0.0 };
    (x - share * run).hypot(y - share * rise)
}
