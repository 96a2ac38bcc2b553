mod extremes;
mod motions;

use super::super::native::{Argument, Fault, Native};
use super::*;

/// In millimetres and degrees.
fn segment(stroke: Stroke, lift: f64, angle: f64, law: Law) -> Segment {
    Segment { stroke, lift: lift / 1000.0, angle: angle.to_radians(), law }
}

fn rise(lift: f64, angle: f64, law: Law) -> Segment {
    segment(Stroke::Rise, lift, angle, law)
}

fn fall(lift: f64, angle: f64, law: Law) -> Segment {
    segment(Stroke::Fall, lift, angle, law)
}

fn dwell(angle: f64) -> Segment {
    segment(Stroke::Dwell, 0.0, angle, Law::Harmonic)
}

/// A rise, a dwell and a fall through these angles.
fn lobe(lift: f64, [up, top, down]: [f64; 3], law: Law) -> Motion {
    Motion::new(&[rise(lift, up, law), dwell(top), fall(lift, down, law)]).unwrap()
}

/// A harmonic rise and fall of half a turn each.
fn eccentric(lift: f64) -> Motion {
    Motion::new(&[rise(lift, 180.0, Law::Harmonic), fall(lift, 180.0, Law::Harmonic)]).unwrap()
}

fn try_call(name: &str, motion: &Motion, numbers: &[f64]) -> Result<f64, Fault> {
    let native = Native::named(name).unwrap();
    let mut arguments = vec![Argument::Motion(motion)];
    arguments.extend(numbers.iter().copied().map(Argument::Number));
    assert_eq!(arguments.len(), native.parameters.len());
    (native.call)(&arguments)
}

fn call(name: &str, motion: &Motion, numbers: &[f64]) -> f64 {
    try_call(name, motion, numbers).unwrap()
}

#[track_caller]
fn assert_close(value: f64, expected: f64, tolerance: f64) {
    assert!(value == expected || (value / expected - 1.0).abs() <= tolerance, "{value} is not {expected}");
}
