//! The standard motion laws, for a unit lift over a unit angle.

use std::f64::consts::{PI, TAU};

/// How a rise or a fall is spread over its angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Law {
    Uniform,
    Parabolic,
    Harmonic,
    Cycloidal,
    ModifiedSine,
    ModifiedTrapezoid,
    Poly345,
    Poly4567,
}

impl Law {
    pub(crate) const ALL: [Law; 8] = [
        Law::Uniform,
        Law::Parabolic,
        Law::Harmonic,
        Law::Cycloidal,
        Law::ModifiedSine,
        Law::ModifiedTrapezoid,
        Law::Poly345,
        Law::Poly4567,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Law::Uniform => "uniform",
            Law::Parabolic => "parabolic",
            Law::Harmonic => "harmonic",
            Law::Cycloidal => "cycloidal",
            Law::ModifiedSine => "modified_sine",
            Law::ModifiedTrapezoid => "modified_trapezoid",
            Law::Poly345 => "poly345",
            Law::Poly4567 => "poly4567",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Law> {
        Self::ALL.into_iter().find(|law| law.name() == name)
    }

    /// The lift and its first three derivatives for `u` from 0 to 1/2, where all four are
    /// continuous. Every law's second half is its first turned about the midpoint.
    pub(super) fn first_half(self, u: f64) -> [f64; 4] {
        match self {
            Law::Uniform => [u, 1.0, 0.0, 0.0],
            Law::Parabolic => [2.0 * u * u, 4.0 * u, 4.0, 0.0],
            Law::Harmonic => cosine_acceleration(PI * PI / 2.0, PI, u),
            Law::Cycloidal => sine_acceleration(TAU, TAU, u),
            Law::ModifiedSine => modified_sine(u),
            Law::ModifiedTrapezoid => modified_trapezoid(u),
            Law::Poly345 => [
                u.powi(3) * (10.0 + u * (-15.0 + 6.0 * u)),
                30.0 * (u * (1.0 - u)).powi(2),
                60.0 * u * (1.0 - u) * (1.0 - 2.0 * u),
                60.0 + 360.0 * u * (u - 1.0),
            ],
            Law::Poly4567 => [
                u.powi(4) * (35.0 + u * (-84.0 + u * (70.0 - 20.0 * u))),
                140.0 * (u * (1.0 - u)).powi(3),
                420.0 * (u * (1.0 - u)).powi(2) * (1.0 - 2.0 * u),
                840.0 * u * (1.0 - u) * (1.0 + 5.0 * u * (u - 1.0)),
            ],
        }
    }
}

/// The modified laws reach their peak acceleration in a quarter sine wave of this length.
const RAMP: f64 = 0.125;
const RAMP_RATE: f64 = 4.0 * PI;

fn modified_sine(u: f64) -> [f64; 4] {
    const PEAK: f64 = 4.0 * PI * PI / (4.0 + PI);
    if u <= RAMP {
        return sine_acceleration(PEAK, RAMP_RATE, u);
    }
    let t = u - RAMP;
    continued(ramp_end(PEAK), t, cosine_acceleration(PEAK, RAMP_RATE / 3.0, t))
}

fn modified_trapezoid(u: f64) -> [f64; 4] {
    const PEAK: f64 = 8.0 * PI / (2.0 + PI);
    const PLATEAU: f64 = 0.25;
    let plateau = |t: f64| continued(ramp_end(PEAK), t, [PEAK * t * t / 2.0, PEAK * t, PEAK, 0.0]);
    if u <= RAMP {
        sine_acceleration(PEAK, RAMP_RATE, u)
    } else if u <= RAMP + PLATEAU {
        plateau(u - RAMP)
    } else {
        let ([lift, velocity, ..], t) = (plateau(PLATEAU), u - RAMP - PLATEAU);
        continued((lift, velocity), t, cosine_acceleration(PEAK, RAMP_RATE, t))
    }
}

/// The lift and velocity at the end of the ramp.
fn ramp_end(peak: f64) -> (f64, f64) {
    (peak / RAMP_RATE * (RAMP - 1.0 / RAMP_RATE), peak / RAMP_RATE)
}

/// Adds a motion from rest to the lift and velocity reached `t` earlier.
fn continued((lift, velocity): (f64, f64), t: f64, [s, v, a, j]: [f64; 4]) -> [f64; 4] {
    [lift + velocity * t + s, velocity + v, a, j]
}

/// From rest under an acceleration of `peak * sin(rate * t)`.
fn sine_acceleration(peak: f64, rate: f64, t: f64) -> [f64; 4] {
    let (sin, cos) = (rate * t).sin_cos();
    let lift = (rate * t - sin).max(0.0) * peak / (rate * rate);
    [lift, (1.0 - cos) * peak / rate, peak * sin, peak * rate * cos]
}

/// From rest under an acceleration of `peak * cos(rate * t)`.
fn cosine_acceleration(peak: f64, rate: f64, t: f64) -> [f64; 4] {
    let (sin, cos) = (rate * t).sin_cos();
    [(1.0 - cos) * peak / (rate * rate), sin * peak / rate, peak * cos, -peak * rate * sin]
}
