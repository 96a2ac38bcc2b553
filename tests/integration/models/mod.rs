//! The library's relations, each against a route that does not share its algebra.

mod cams;
mod clutches;
mod drivetrains;
mod engines;
mod guards;
mod heat;
mod late;
mod magnets;
mod scale;
mod shoes;
mod springs;
mod vehicles;

use std::ops::{Add, Mul, Sub};

/// Simpson's rule.
pub(crate) fn integral(from: f64, to: f64, function: impl Fn(f64) -> f64) -> f64 {
    const STEPS: u32 = 400;
    let step = (to - from) / f64::from(STEPS);
    let weight = |index: u32| if index == 0 || index == STEPS { 1.0 } else { f64::from(2 + 2 * (index % 2)) };
    (0..=STEPS).map(|index| weight(index) * function(from + step * f64::from(index))).sum::<f64>() * step / 3.0
}

/// The values of the design `d`, by name.
pub(crate) fn solved(text: &str) -> impl Fn(&str) -> f64 + use<> {
    let outcome = brk::run(text);
    assert_eq!(outcome.exit_code(), 0, "{text}\n{:?}", outcome.diagnostics().collect::<Vec<_>>());
    move |name| outcome.value(&format!("d.{name}")).unwrap().value
}

/// Where a function changes sign between two points, by bisection.
fn root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let is_rising = function(low) < 0.0;
    assert_ne!(is_rising, function(high) < 0.0, "no change of sign from {low} to {high}");
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *if (function(middle) < 0.0) == is_rising { &mut low } else { &mut high } = middle;
    }
    low
}

/// The three unknowns that bring three linear residuals to zero, by Cramer's rule.
fn balance(residuals: impl Fn([f64; 3]) -> [f64; 3]) -> [f64; 3] {
    let rest = residuals([0.0; 3]);
    let column = |unknown: usize| {
        let moved = residuals([0, 1, 2].map(|index| f64::from(u8::from(index == unknown))));
        [0, 1, 2].map(|row| moved[row] - rest[row])
    };
    let determinant = |[a, b, c]: [[f64; 3]; 3]| {
        a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])
    };
    let columns = [0, 1, 2].map(column);
    [0, 1, 2].map(|unknown| {
        let mut replaced = columns;
        replaced[unknown] = rest;
        -determinant(replaced) / determinant(columns)
    })
}

/// A point or a force in the plane.
#[derive(Clone, Copy, Debug)]
struct Vector(f64, f64);

impl Vector {
    fn toward(angle: f64) -> Self {
        Self(angle.cos(), angle.sin())
    }

    /// Turned a quarter turn anticlockwise.
    fn left(self) -> Self {
        Self(-self.1, self.0)
    }

    fn dot(self, other: Self) -> f64 {
        self.0 * other.0 + self.1 * other.1
    }

    /// The anticlockwise moment of a force at this point.
    fn cross(self, force: Self) -> f64 {
        self.left().dot(force)
    }

    fn length(self) -> f64 {
        self.0.hypot(self.1)
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, scale: f64) -> Self {
        Self(self.0 * scale, self.1 * scale)
    }
}
