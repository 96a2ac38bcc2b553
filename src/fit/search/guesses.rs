//! Values to try for an unknown, from its bounds, its kind and the sizes of the data.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// An unknown is mostly a multiple of what the readings are taken along, or the coefficient of one of its powers.
const POWERS: [f64; 10] = [1.0, 1.0, 1.0, -1.0, -1.0, -1.0, -1.0, -2.0, -3.0, 2.0];

/// The extent of one list of data.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub low: f64,
    pub high: f64,
    pub count: usize,
}

pub(crate) struct Guesses {
    random: Pcg64Mcg,
    /// By unknown: an everyday magnitude.
    typical: Vec<f64>,
    /// What the readings are taken along, and the readings themselves.
    along: Vec<Extent>,
    readings: Vec<Extent>,
    /// Something in the model swings to and fro, so that its minima are many and narrow.
    pub has_waves: bool,
    /// Far from everyday values the model may be slow, as a simulation is.
    pub is_wary: bool,
}

impl Extent {
    pub(crate) fn of(values: &[f64]) -> Self {
        let ends = |(low, high): (f64, f64), &value: &f64| (low.min(value), high.max(value));
        let (low, high) = values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), ends);
        Self { low, high, count: values.len() }
    }

    pub(crate) fn size(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }
}

impl Guesses {
    pub(crate) fn new(typical: Vec<f64>, along: Vec<Extent>, readings: Vec<Extent>) -> Self {
        Self { random: Pcg64Mcg::seed_from_u64(1), typical, along, readings, has_waves: false, is_wary: false }
    }

    /// From zero to one.
    pub(crate) fn share(&mut self) -> f64 {
        self.random.random()
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.share() * count as f64) as usize
    }

    /// A factor within so many decades of one, and more often near it.
    fn decades(&mut self, count: f64) -> f64 {
        libm::pow(10.0, count * (self.share() - self.share()))
    }

    fn extent(&mut self) -> Option<Extent> {
        let of_readings = self.along.is_empty() || self.share() < 0.15;
        let place = self.below(if of_readings { self.readings.len() } else { self.along.len() });
        (if of_readings { &self.readings } else { &self.along }).get(place).copied()
    }

    /// A value within the bounds.
    pub(crate) fn value(&mut self, unknown: usize, [low, high]: [f64; 2]) -> f64 {
        let is_enclosed = (high - low).is_finite();
        if is_enclosed && self.share() < 0.4 {
            return low + self.share() * (high - low);
        }
        let (sort, extent) = (self.share(), self.extent().filter(|extent| extent.size() > 0.0));
        let sign = if high <= 0.0 || (low < 0.0 && self.share() < 0.5) { -1.0 } else { 1.0 };
        let value = match extent {
            Some(extent) if self.has_waves && extent.width() > 0.0 && self.share() < 0.6 => {
                // As a frequency, an angular one, a period or its radian, up to what the readings could show.
                let most = extent.count as f64 / 2.0;
                let cycles = if self.share() < 0.5 { most * self.share() } else { libm::pow(most, self.share()) };
                let rate = cycles / extent.width() * if self.share() < 0.5 { std::f64::consts::TAU } else { 1.0 };
                sign * if self.share() < 0.6 { rate } else { 1.0 / rate }
            }
            _ if sort < if self.is_wary { 0.6 } else { 0.25 } => sign * self.typical[unknown] * self.decades(2.5),
            Some(extent) if sort > 0.85 => extent.low + self.share() * extent.width(),
            Some(extent) if sort > 0.4 => {
                let size = if extent.width() > 0.0 && self.share() < 0.5 { extent.width() } else { extent.size() };
                let power = POWERS[self.below(if self.is_wary { 6 } else { POWERS.len() })];
                // A width is a part of the range, and a rate is the inverse of such a part.
                sign * libm::pow(0.4 * size, power) * self.decades(2.2)
            }
            _ => sign * self.typical[unknown] * self.decades(if self.is_wary { 5.0 } else { 16.0 }),
        };
        match value {
            _ if (low..=high).contains(&value) => value,
            _ if is_enclosed => low + self.share() * (high - low),
            _ if low.is_finite() => low + value.abs(),
            _ => high - value.abs(),
        }
    }
}
