//! A turning-moment diagram, with its mean.

use super::axis::{Axis, extremes, is_plottable, titled};
use super::canvas::{BLUE, Canvas, Pen, RED};
use super::chart::{Chart, thinned};
use super::point::{Point, at};
use super::{Element, Picture};
use crate::units::Kind;

pub(super) fn picture(element: &Element) -> Option<Picture> {
    let ([angles, torques], mean) = (element.cycle()?, element.value("mean_torque")?);
    let (low, high) = extremes(torques.iter().copied())?;
    let notation = element.analysis.notation;
    let angle_unit = notation.unit(*angles.last()?, Kind::Angle);
    let unit = notation.unit(low.abs().max(high.abs()), Kind::Torque);
    let x = Axis::across("angle", &angle_unit, angles.iter().map(|&angle| angle_unit.convert(angle)));
    let y = Axis::around(titled("torque", &unit), [low, high, 0.0].map(|torque| unit.convert(torque)), 7.0);
    let all = angles.iter().zip(torques.iter()).map(|(&x, &y)| at(angle_unit.convert(x), unit.convert(y)));
    let points = thinned(&x, all);
    if !points.iter().all(|point| is_plottable(point.x) && is_plottable(point.y)) {
        return None;
    }

    let (chart, mut canvas, mean) = (Chart { x, y, foot: 0.0, height: 260.0 }, Canvas::default(), unit.convert(mean));
    let back_along_mean = [at(points.last()?.x, mean), at(points[0].x, mean)];
    let loops: Vec<Point> = points.iter().chain(&back_along_mean).map(|&point| chart.place(point)).collect();
    canvas.shape("", &loops, Pen::line("none", 0.0).filled("#e4edf8"));
    chart.frame(&mut canvas);
    chart.x_axis(&mut canvas);
    chart.curve(&mut canvas, &points, Pen::line(BLUE, 1.8));
    chart.level(&mut canvas, "mean", mean, element.label("mean_torque").coloured(RED));
    if let Some(energy) = element.shown("energy") {
        canvas.note(format!("The shaded loops are energy gained and lost. Its largest swing is {energy}."));
    }
    Some(canvas.finish("cycle".to_owned(), format!("Torque of {} over its cycle", element.title())))
}
