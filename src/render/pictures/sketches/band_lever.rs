//! Where a band brake's fulcrum must be for both ends of the band to have their arms about it.
//!
//! The drum's centre is the origin. The end at `pin` leaves the drum at angle zero and runs straight down to a level
//! lever, whose handle is on the right. The band wraps anticlockwise from there to its other end.

use std::f64::consts::TAU;

use super::super::point::{Point, at, deg, polar};

/// In pixels and radians.
#[derive(Clone, Copy)]
pub(super) struct Band {
    /// Where the end at `pin` leaves.
    pub radius: f64,
    pub wrap: f64,
    pub pin: f64,
    /// The other end's arm: positive if it resists the effort, as the end at `pin` does, and negative if it helps.
    pub other_arm: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Linkage {
    pub wrap: f64,
    /// Where the other end leaves: further out if the band is coiled.
    pub other_radius: f64,
    pub fulcrum: Point,
    pub pin: Point,
    pub other_pin: Point,
    /// 1 if the effort pushes the handle down, and -1 if up.
    pub effort_down: f64,
}

/// How far apart the turns of a coiled band are drawn.
const COIL_PITCH: f64 = 6.0;
const MOST_TURNS: f64 = 4.0;

impl Band {
    /// Not every wrap can be had with given arms: the ends of a half turn are parallel, which fixes the sum of their
    /// arms. The arms are what the sketch is for, so the wrap gives way, as little as it can.
    pub(super) fn linkage(self) -> Linkage {
        let wanted = if self.wrap > MOST_TURNS * TAU { (MOST_TURNS - 1.0) * TAU + self.wrap % TAU } else { self.wrap };
        // Ends that cross are harder to read, above all when one then lies along the lever.
        let crossing_cost = if self.other_arm == 0.0 { deg(31.0) } else { deg(2.0) };
        let changes = (-120..=120).map(|step| deg(2.5) * f64::from(step)).filter(|change| wanted + change > deg(20.0));
        let tried = changes.flat_map(|change| [(change, 1.0), (change, -1.0)]).map(|(change, effort_down)| {
            let linkage = self.with(wanted + change, effort_down);

            let crossing = if effort_down < 0.0 { crossing_cost } else { 0.0 };
            (change.abs() + crossing + self.awkwardness(&linkage), linkage)
        });
        tried.min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(|| self.with(deg(270.0), -1.0), |(_, linkage)| linkage)
    }

    fn with(self, wrap: f64, effort_down: f64) -> Linkage {
        let other_radius = self.radius + if wrap > deg(345.0) { COIL_PITCH * wrap / TAU } else { 0.0 };
        // The end at `pin` pulls up, so it resists a downward effort if the fulcrum is on its left.
        let x = self.radius - effort_down * self.pin;
        // The other end's anticlockwise moment for each unit of tension is how far beyond its line the fulcrum lies.
        let (outward, beyond) = (polar(1.0, wrap), effort_down * self.other_arm);
        let height = other_radius + beyond - x * outward.x;
        let is_free = outward.y.abs() < 1e-6 && height.abs() < 0.5;
        let fulcrum = at(x, if is_free { -1.6 * self.radius } else { (height / outward.y).clamp(-1e6, 1e6) });
        let (pin, other_pin) = (at(self.radius, fulcrum.y), fulcrum - outward * beyond);
        Linkage { wrap, other_radius, fulcrum, pin, other_pin, effort_down }
    }

    /// Zero if the lever clears the drum, is near it, and has both ends of the band in tension.
    fn awkwardness(self, linkage: &Linkage) -> f64 {
        let Linkage { fulcrum, wrap, other_radius, .. } = *linkage;
        let nearest_on_lever = at(fulcrum.x.clamp(0.0, self.radius), fulcrum.y);
        let free_lengths = [-fulcrum.y, fulcrum.dot(polar(1.0, wrap).square())];
        let excesses = [
            other_radius + 5.0 - nearest_on_lever.length(),
            0.3 * self.radius - free_lengths[0].min(free_lengths[1]),
            free_lengths[0].max(free_lengths[1]) - 3.4 * self.radius,
        ];
        excesses.iter().filter(|excess| **excess > 0.0).map(|excess| TAU + excess).sum()
    }
}
