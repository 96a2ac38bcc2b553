//! The smooth stretches of a motion: a dwell, or half of a rise or a fall.

use super::{Law, Segment, Stroke};

/// The follower at one cam angle. Derivatives are per radian.
#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub lift: f64,
    pub velocity: f64,
    pub acceleration: f64,
    pub jerk: f64,
    /// Tells the end of a stroke from a dwell, though neither has any velocity.
    pub stroke: Stroke,
}

impl State {
    /// Zero beyond the jerk, which is as far as the laws go.
    pub(super) fn derivative(&self, order: usize) -> f64 {
        [self.lift, self.velocity, self.acceleration, self.jerk].get(order).copied().unwrap_or(0.0)
    }
}

/// Half of a segment, measured by `u` from the segment's nearer end (0) to its middle (1/2).
/// Measuring so keeps the ends exact, and each side of a join has its own value.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// The cam angle at which the piece begins.
    pub start: f64,
    pub stroke: Stroke,
    law: Law,
    /// The cam angle and the lift where `u` is zero.
    origin: f64,
    level: f64,
    /// Cam angle per unit of `u`: negative in a second half.
    span: f64,
    /// Turns the law's values into the lift and its derivatives.
    scales: [f64; 4],
}

impl Piece {
    /// The halves of a segment that begins at the angle `start` and moves between two lifts.
    pub(super) fn halves(segment: &Segment, start: f64, from: f64, to: f64) -> [Piece; 2] {
        let Segment { stroke, angle, law, .. } = *segment;
        let half = |start, origin, level, travel: f64, span: f64| {
            let scales = [travel, travel / span, travel / span / span, travel / span / span / span];
            Piece { start, stroke, law, origin, level, span, scales }
        };
        let travel = stroke.direction() * segment.lift;
        [half(start, start, from, travel, angle), half(start + angle / 2.0, start + angle, to, -travel, -angle)]
    }

    pub(super) fn state(&self, u: f64) -> State {
        let shape = self.law.first_half(u);
        let scaled = |order: usize| shape[order] * self.scales[order];
        State {
            lift: self.level + scaled(0),
            velocity: scaled(1),
            acceleration: scaled(2),
            jerk: scaled(3),
            stroke: self.stroke,
        }
    }

    pub(super) fn at(&self, angle: f64) -> State {
        self.state(((angle - self.origin) / self.span).clamp(0.0, 0.5))
    }

    /// The `u` inside the piece at which it has this velocity. Its speed never falls as `u` grows.
    pub(super) fn reaches(&self, velocity: f64) -> Option<f64> {
        let is_past = |u| (self.state(u).velocity - velocity) * self.stroke.direction() >= 0.0;
        let (mut before, mut after) = (0.0, 0.5);
        if is_past(before) || !is_past(after) {
            return None;
        }
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = f64::midpoint(before, after);
            if is_past(middle) { after = middle } else { before = middle }
        }
        Some(after)
    }

    pub(super) fn is_first_half(&self) -> bool {
        self.span > 0.0
    }

    pub(super) fn is_computable(&self) -> bool {
        self.scales.iter().all(|scale| scale.abs() < 1e100)
    }

    /// How far a derivative steps up where `next` follows this piece; zero if it is continuous.
    pub(super) fn step_to(&self, next: &Piece, order: usize) -> f64 {
        let before = self.state(if self.is_first_half() { 0.5 } else { 0.0 });
        let after = next.state(if next.is_first_half() { 0.0 } else { 0.5 });
        let step = after.derivative(order) - before.derivative(order);
        let rounding = 1e-9 * self.scales[order].abs().max(next.scales[order].abs());
        if step.abs() > rounding { step } else { 0.0 }
    }
}
