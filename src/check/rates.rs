//! A lost or gained 2 pi. Cycles and radians have one dimension, so only a formula's factors tell which a rate counts.

use std::f64::consts::{PI, TAU};

use super::Checker;
use super::handbook::{Extent, Factor};
use super::provenance::Counts;
use super::types::{self, Type};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::source::Span;
use crate::units::{Dimension, Kind};

fn is(ty: Type, kind: Kind) -> bool {
    ty.dimension == kind.dimension()
}

fn measured(factors: &[Factor]) -> Vec<&Factor> {
    factors.iter().filter(|factor| factor.ty.dimension != Dimension::NONE).collect()
}

/// The factor of this kind, with this power.
fn among(factors: &[Factor], kind: Kind, power: i32) -> Option<&Factor> {
    factors.iter().find(|factor| factor.power == power && is(factor.ty, kind))
}

/// What the fixed plain numbers come to.
fn constant(factors: &[Factor]) -> f64 {
    factors.iter().filter_map(|factor| Some(factor.constant?.powi(factor.power))).product()
}

/// How many more times pi stands above the line than below it, by name or by value. That of an area does not count.
fn pis(factors: &[Factor]) -> i32 {
    let power = |factor: &Factor| {
        let is_near = |number: f64| factor.constant.is_some_and(|own| (own / number - 1.0).abs() < 3e-3);
        let is_named = factor.ty.factors & types::PI != 0
            && (factor.ty.dimension == Dimension::NONE || is(factor.ty, Kind::Length));
        factor.power
            * (i32::from(is_named || [PI, TAU, TAU * TAU].into_iter().any(is_near)) - i32::from(is_near(1.0 / TAU)))
    };
    factors.iter().map(power).sum()
}

/// What a product that is a rate counts, before any pi or angle among its factors is looked at.
fn counted(ty: Type, factors: &[Factor]) -> Counts {
    let quotient = |above: Kind, below: Kind| among(factors, above, 1).and(among(factors, below, -1));
    match measured(factors)[..] {
        [rate] if rate.power > 0 => rate.ty.counts(),
        [_] if factors.iter().all(|factor| factor.power < 0 || factor.constant.is_some() && factor.ty.is_bare) => {
            Counts::Cycles
        }
        _ => match (quotient(Kind::Velocity, Kind::Length), quotient(Kind::Power, Kind::Energy)) {
            _ if ty.is_cyclic || ty.counts != Counts::Unknown => ty.counts,
            (Some(length), _) if length.extent == Extent::Travel => Counts::Cycles,
            (Some(length), _) if length.extent.may_be_a_radius() => Counts::Radians,
            (_, Some(work)) if work.ty.is_moment => Counts::Radians,
            (_, Some(work)) if work.ty.kind == Some(Kind::Energy) => Counts::Cycles,
            _ if quotient(Kind::VolumeFlow, Kind::Volume).is_some() => Counts::Cycles,
            _ => Counts::Unknown,
        },
    }
}

/// Notes in a product's type what it counts.
pub(super) fn note_what_is_counted(ty: &mut Type, factors: &[Factor]) {
    let pis = pis(factors);
    let turns_to_radians = pis > 0 && ty.angle == 0;
    if is(*ty, Kind::Frequency) && ty.angle != 1 {
        let angle_below = factors.iter().find(|factor| factor.power < 0 && factor.ty.is_angle());
        ty.counts = match (counted(*ty, factors), angle_below) {
            (_, Some(angle)) if angle.size != Some(1.0) => Counts::Cycles,
            _ if pis < 0 && !ty.is_cyclic && measured(factors).len() == 1 => Counts::Cycles,
            (Counts::Radians, _) if pis < 0 => Counts::Cycles,
            (Counts::Cycles, _) if turns_to_radians => Counts::Radians,
            _ if turns_to_radians && ty.is_cyclic => Counts::Radians,
            // A spring's surge is a half or a quarter of `sqrt(k / m)`, in cycles.
            (Counts::Radians, _) if ty.is_geometric && [0.5, 0.25].contains(&constant(factors)) => Counts::Unknown,
            (counts, _) => counts,
        };
        let suits = |kind: &Kind| Type::from(*kind).counts == ty.counts || (ty.is_cyclic && !turns_to_radians);
        ty.kind = ty.kind.filter(|kind| *kind == Kind::AngularSpeed || suits(kind));
    }
    if turns_to_radians && ty.is_cyclic {
        (ty.is_cyclic, ty.is_geometric) = (false, true);
    }
}

fn counted_twice(message: &str, help: &str) -> Diagnostic {
    Diagnostic::warning(code::DOUBLE_TWO_PI, format!("2 pi is counted twice: {message}")).help(help)
}

fn cycles_as_turns(message: &str) -> Diagnostic {
    Diagnostic::warning(code::CYCLES_AS_TURNS, message)
        .help("write a shaft's speed in `rpm`, or multiply the frequency by `1rev`")
}

/// The warning for a product that treats a rate in radians as one in cycles.
pub(super) fn gained_two_pi(ty: Type, factors: &[Factor]) -> Option<Diagnostic> {
    let (measured, pis) = (measured(factors), pis(factors));
    let has_a_turn = |power: i32| {
        factors.iter().any(|factor| factor.power == power && factor.ty.is_angle() && factor.size == Some(TAU))
    };
    if pis > 0 && ty.is_cyclic && ty.angle == 1 && has_a_turn(1) {
        return Some(counted_twice("`1rev` is 2 pi radians", "keep one of the two"));
    }
    let rate =
        measured.iter().find(|factor| is(factor.ty, Kind::Frequency) && factor.ty.counts() == Counts::Radians)?;
    let is_two_pi = |power: i32| pis == power && (constant(factors).powi(power) / TAU - 1.0).abs() < 3e-3;
    let for_turns = "for turns per second write `speed / 1rev`";
    if measured.len() == 1 {
        return match (rate.power, rate.ty.angle) {
            (1, 0) if has_a_turn(1) && pis == 0 || is_two_pi(1) => Some(counted_twice(
                "this rate is in radians already",
                "leave it out; `-> rpm` shows the rate as a speed, and dividing by `2 * pi` gives its frequency",
            )),
            (1, 1) if is_two_pi(-1) && (ty.angle == 1 || has_a_turn(-1)) => {
                Some(counted_twice("a rotational speed over 2 pi is still a rotational speed", for_turns))
            }
            (-1, _) if matches!(factors, [Factor { constant: Some(1.0 | 60.0), .. }, _]) => {
                let message = "one over a rate in radians is the time for a radian, not for a turn or a cycle";
                let help =
                    "for the period, write `1rev / speed` or `2 * pi / rate`; for the time of a radian, `1rad / speed`";
                Some(Diagnostic::warning(code::RADIANS_AS_CYCLES, message).help(help))
            }
            _ => None,
        };
    }
    let per_turn = measured.iter().find(|factor| {
        let is_a_crank = constant(factors) < 1.0;
        let is_travel = is(factor.ty, Kind::Length) && factor.extent == Extent::Travel && !is_a_crank;
        factor.power > 0 && (is_travel || factor.ty.kind == Some(Kind::Energy) || is(factor.ty, Kind::Volume))
    })?;
    let is_slip = measured.len() == 2 && rate.power > 0 && ty.angle == 1 && per_turn.ty.angle == 0 && pis == 0;
    is_slip.then(|| {
        let message = "what happens once in a turn is multiplied by radians, which makes 2 pi too much";
        Diagnostic::warning(code::RADIANS_AS_CYCLES, message).help(for_turns)
    })
}

/// The warning for a product that holds a frequency where a rotational speed belongs.
pub(super) fn lost_two_pi(ty: Type, factors: &[Factor]) -> Option<Diagnostic> {
    let rate = Kind::Frequency.dimension();
    let rates = || factors.iter().filter_map(|factor| Some((factor, factor.power_of(rate)?)));
    let is_frequency = |factor: &Factor| factor.ty.is_cyclic || factor.ty.counts() == Counts::Cycles;
    // A speed over a frequency is the angle turned in a cycle, and is shown as one.
    if let [a, b] = measured(factors)[..]
        && [a, b].iter().all(|factor| factor.ty.dimension == rate && factor.ty.counts() != Counts::Unknown)
        && (a.ty.counts() != b.ty.counts() && a.power != b.power)
        && (ty.angle == a.power * a.ty.angle + b.power * b.ty.angle && ty.angle <= 0 && pis(factors) == 0)
    {
        return Some(cycles_as_turns("this is a ratio of cycles and radians, so it is out by 2 pi"));
    }
    if ty.angle != 0 || pis(factors) != 0 || !rates().all(|(factor, _)| is_frequency(factor)) {
        return None;
    }
    let power: i32 = rates().map(|(factor, power)| factor.power * power).sum();
    // `1/s` is also how a rate of decay is written, which only an inertia beside it rules out.
    let is_sure = rates().all(|(factor, _)| factor.ty.counts() == Counts::Cycles);
    // A force times a length times a rate may well be work in each cycle.
    let has_radius = among(factors, Kind::Length, 1).is_some_and(|length| match length.extent {
        Extent::Unsaid => power == 2 || is(ty, Kind::Velocity),
        extent => extent == Extent::Radius && (power == 2 || is(ty, Kind::Velocity) || is(ty, Kind::Power)),
    });
    let speeds_up = is(ty, Kind::AngularAcceleration) && among(factors, Kind::Time, -1).is_some();
    let is_a_stiffness = is(ty, Kind::Stiffness) && among(factors, Kind::Mass, 1).is_some();
    let message = match power {
        1.. if among(factors, Kind::Inertia, 1).is_some() => "an inertia is multiplied by cycles, not by radians",
        ..=-1 if is(ty, Kind::Inertia) => "an inertia is worked out from cycles, not from radians",
        1 | 2 if is_sure && has_radius => "a radius is multiplied by cycles, not by radians",
        1 if is_sure && speeds_up => "an angular acceleration is worked out from cycles, not from radians",
        2 if is_sure && is_a_stiffness => "a mass is multiplied by cycles squared, not by radians squared",
        -2 if is_sure && is(ty, Kind::Mass) => "a mass is worked out from cycles, not from radians",
        _ => return None,
    };
    let warning = cycles_as_turns(&format!("{message}, so 2 pi is lost"));
    let is_a_velocity = is(ty, Kind::Velocity);
    let help = warning.help.clone().unwrap_or_default();
    Some(if is_a_velocity {
        warning.help(format!("{help}; name a length that is no radius `stroke` or `pitch`"))
    } else {
        warning
    })
}

impl Checker<'_> {
    /// For a rate that is about to be taken as, added to or compared with another.
    pub(super) fn doubt_rate(&mut self, (own, span): (Type, Span), other: Type) {
        if !is(own, Kind::Frequency) {
            return;
        }
        let text = clipped(&self.sources.one_line(span));
        let warning = match (own.counts(), other.counts()) {
            (Counts::Radians, Counts::Cycles) => {
                let message = format!("`{text}` counts radians, but it is taken as cycles here: 2 pi too many");
                Diagnostic::warning(code::RADIANS_AS_CYCLES, message)
                    .help("divide it by `2 * pi` for a frequency, or keep it in `rad/s`")
            }
            (Counts::Cycles, Counts::Radians) => {
                let message = format!("`{text}` counts cycles, but it is taken as radians here: 2 pi too few");
                cycles_as_turns(&message).help("multiply it by `1rev`")
            }
            _ => return,
        };
        self.diagnostics.push(warning.at(span));
    }
}
