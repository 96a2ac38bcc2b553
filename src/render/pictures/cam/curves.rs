//! Lift, velocity, acceleration, jerk and pressure angle against the cam's angle.

use std::f64::consts::TAU;

use super::super::axis::{Axis, titled};
use super::super::canvas::{BLUE, Canvas, Pen, RED};
use super::super::chart::{Chart, thinned};
use super::super::point::at;
use super::super::{Element, Picture};
use crate::functions::cam::{Follower, Motion, Profile};
use crate::units::{Kind, ShownUnit};

const HEIGHT: f64 = 96.0;
const SPACING: f64 = HEIGHT + 36.0;
const DERIVATIVES: [(&str, Kind, &str); 4] = [
    ("displacement", Kind::Length, ""),
    ("velocity", Kind::Velocity, "/rad"),
    ("acceleration", Kind::Acceleration, "/rad^2"),
    ("jerk", Kind::Jerk, "/rad^3"),
];

pub(super) fn picture(element: &Element, motion: &Motion, profile: Result<Profile, &str>) -> Picture {
    let (notation, speed, angles) = (element.analysis.notation, element.value("speed"), angles(motion));
    let degrees = notation.unit(1.0, Kind::Angle);
    let x = Axis::across("cam angle", &degrees, [0.0, 360.0]);
    let mut canvas = Canvas::default();
    let mut charts: Vec<Chart> = Vec::new();
    let mut add = |canvas: &mut Canvas, name: &str, unit: &ShownUnit, values: &[f64]| {
        let all = angles.iter().zip(values).map(|(angle, &value)| at(angle.to_degrees(), unit.convert(value)));
        let points = thinned(&x, all);
        let y = Axis::around(titled(name, unit), points.iter().map(|point| point.y).chain([0.0]), 4.0);
        let chart = Chart { x: x.clone(), y, foot: -SPACING * charts.len() as f64, height: HEIGHT };
        chart.frame(canvas);
        chart.curve(canvas, &points, Pen::line(BLUE, 1.8));
        charts.push(chart);
    };

    let lift_unit = notation.unit(angles.iter().map(|&angle| motion.at(angle, 0)).fold(0.0, f64::max), Kind::Length);
    for (order, (name, kind, per_radian)) in DERIVATIVES.into_iter().enumerate() {
        let factor = speed.unwrap_or(1.0).powi(order as i32);
        let values: Vec<f64> = angles.iter().map(|&angle| factor * motion.at(angle, order)).collect();
        let unit = match speed {
            Some(_) if order > 0 => notation.unit(values.iter().fold(0.0, |peak, value| value.abs().max(peak)), kind),
            _ => ShownUnit { typed: format!("{}{per_radian}", lift_unit.typed), ..lift_unit },
        };
        add(&mut canvas, name, &unit, &values);
    }
    if let Some(profile) = profile.ok().filter(|profile| profile.follower != Follower::Flat) {
        let values: Vec<f64> = angles.iter().map(|&angle| profile.pressure_angle(angle)).collect();
        add(&mut canvas, "pressure angle", &degrees, &values);
    }
    charts.last().into_iter().for_each(|chart| chart.x_axis(&mut canvas));

    canvas.note(match element.shown("speed") {
        Some(speed) => format!("At a speed of {speed}."),
        None => "The speed is not fixed, so the rates are per radian of the cam's turn.".to_owned(),
    });
    mark_unbounded(&mut canvas, motion, &charts);
    if let Err(lacking) = profile {
        canvas.note(format!("The profile and the pressure angle are not drawn: {lacking} has no usable value."));
    }
    canvas.finish("motion".to_owned(), format!("Follower motion of {}", element.title()))
}

/// Close enough for a smooth curve, and on both sides of every place where one can step.
fn angles(motion: &Motion) -> Vec<f64> {
    const JUST: f64 = 1e-9;
    let boundaries: Vec<f64> = motion.boundaries().collect();
    let in_segment = |segment: &[f64]| {
        let (start, span) = (segment[0], segment[1] - segment[0]);
        let steps = if span > TAU / 8.0 { 32 } else { 16 };
        let in_half = move |step| f64::from(step).min(f64::from(steps) - JUST) / f64::from(steps);
        [0.0, 1.0]
            .into_iter()
            .flat_map(move |half| (0..=steps).map(move |step| start + span * (half + in_half(step)) / 2.0))
    };
    boundaries.windows(2).flat_map(in_segment).collect()
}

fn mark_unbounded(canvas: &mut Canvas, motion: &Motion, charts: &[Chart]) {
    let mut is_marked = false;
    for order in [2, 3] {
        let mut steps: Vec<f64> = (1..order).flat_map(|lower| motion.steps(lower)).map(f64::to_degrees).collect();
        steps.sort_by(f64::total_cmp);
        steps.dedup_by(|next, kept| *next - *kept < 0.5);
        for angle in steps {
            charts[order].upright(canvas, "unbounded", angle, RED);
            is_marked = true;
        }
    }
    if is_marked {
        canvas.note("A dashed red line marks a value that is unbounded, because a curve above it steps there.");
    }
}
