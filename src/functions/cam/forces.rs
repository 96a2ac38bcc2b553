//! Extremes of the force, torque and contact load between a cam and a rigid follower.

use super::Motion;
use super::geometry::{PitchCurve, flat_excess, least_flat_excess};
use super::piece::State;

/// What presses the follower against the cam.
#[derive(Clone, Copy)]
pub(super) struct Loading<'a> {
    pub motion: &'a Motion,
    /// The force with the follower on the base circle.
    pub steady: f64,
    pub spring_rate: f64,
    /// Mass times the square of the cam's speed.
    pub inertia: f64,
}

impl Loading<'_> {
    fn axial(&self, state: &State) -> f64 {
        self.steady + self.spring_rate * state.lift + self.inertia * state.acceleration
    }

    fn has_impacts(&self) -> bool {
        self.motion.velocity_steps && self.inertia > 0.0
    }

    /// The peak of a measure that grows with the axial force, which an impact makes unbounded.
    fn highest(&self, measure: impl Fn(&State) -> f64) -> f64 {
        if self.has_impacts() { f64::INFINITY } else { self.motion.highest(measure) }
    }

    pub(super) fn peak_force(&self) -> f64 {
        self.highest(|state| self.axial(state))
    }

    pub(super) fn peak_torque(&self) -> f64 {
        self.highest(|state| (self.axial(state) * state.velocity).abs())
    }

    /// The peak of force times relative curvature, on which Hertz pressure depends.
    pub(super) fn flat_contact(&self, base_radius: f64) -> f64 {
        if base_radius + least_flat_excess(self.motion) <= 0.0 {
            return f64::INFINITY;
        }
        let contact = |state: &State| over_positive(self.axial(state), base_radius + flat_excess(state));
        self.highest(contact).clamp(0.0, f64::INFINITY)
    }
}

/// A roller or knife follower, whose side thrust rubs in its guide.
pub(super) struct Guided<'a> {
    pub loading: Loading<'a>,
    pub pitch: PitchCurve<'a>,
    /// The guide's friction force per unit of side thrust.
    pub friction: f64,
}

impl Guided<'_> {
    /// The axial part of the contact force, which also overcomes the guide's friction.
    fn thrust(&self, state: &State) -> f64 {
        let drag = state.stroke.direction() * self.friction * self.pitch.steepness(state);
        over_positive(self.loading.axial(state), 1.0 - drag)
    }

    fn normal(&self, state: &State) -> f64 {
        self.thrust(state) * (1.0 + self.pitch.steepness(state).powi(2)).sqrt()
    }

    fn highest(&self, measure: impl Fn(&State) -> f64) -> f64 {
        let jams = self.friction > 0.0 && self.friction * self.pitch.peak_steepness(true) >= 1.0;
        if jams || self.loading.has_impacts() {
            return f64::INFINITY;
        }
        // Friction has a corner where the side thrust changes sides.
        let corner = (self.friction > 0.0).then_some(self.pitch.offset);
        self.pitch.motion.highest_with_corner(corner, measure)
    }

    pub(super) fn peak_normal(&self) -> f64 {
        self.highest(|state| self.normal(state))
    }

    pub(super) fn peak_torque(&self) -> f64 {
        self.highest(|state| (self.thrust(state) * state.velocity).abs())
    }

    /// The peak of force times relative curvature, on which Hertz pressure depends.
    pub(super) fn roller_contact(&self, roller_radius: f64) -> f64 {
        if self.pitch.smallest_radius() <= roller_radius {
            return f64::INFINITY;
        }
        // 1/r + 1/(R - r) = 1/(r (1 - r/R)), where the pitch curve is hollow too.
        let radius = |state: &State| roller_radius * (1.0 - roller_radius * self.pitch.curvature(state));
        self.highest(|state| over_positive(self.normal(state), radius(state))).clamp(0.0, f64::INFINITY)
    }
}

/// Rounding at the very limit of jamming or undercut must not flip the sign.
fn over_positive(numerator: f64, denominator: f64) -> f64 {
    if denominator <= 0.0 { f64::INFINITY } else { numerator / denominator }
}

/// The cam speed at which the contact force first falls to zero.
pub(super) fn jump_speed(motion: &Motion, mass: f64, spring_rate: f64, steady: f64) -> f64 {
    if steady < 0.0 || motion.velocity_steps {
        return 0.0;
    }
    let pull_per_force = motion.highest(|state| {
        if state.acceleration < 0.0 {
            over_positive(-state.acceleration, steady + spring_rate * state.lift)
        } else {
            0.0
        }
    });
    (mass * pull_per_force).sqrt().recip()
}
