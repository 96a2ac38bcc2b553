//! A chart of a few named lines, from values in SI.

use super::axis::{Axis, extremes, is_plottable, titled};
use super::canvas::{Canvas, GREY, INK, Pen, RED};
use super::chart::{Chart, DOTTED, PENS, WIDTH, key};
use super::point::{LEFT, Point, RIGHT, at};
use super::text::{LINE_HEIGHT, Text};
use crate::diagnostic::clipped;
use crate::units::ShownUnit;

const HEIGHT: f64 = 260.0;

pub(super) struct Graph {
    pub canvas: Canvas,
    /// By line: its points are not joined.
    pub scattered: Vec<bool>,
    chart: Chart,
    units: [ShownUnit; 2],
}

/// What runs along an axis, and the values that the axis must reach.
pub(super) struct Extent<'a> {
    pub name: &'a str,
    pub unit: ShownUnit,
    pub range: [f64; 2],
}

impl<'a> Extent<'a> {
    /// `unit` chooses one for values of some size. `None` if there is no value to plot.
    pub(super) fn of(
        name: &'a str,
        values: impl IntoIterator<Item = f64>,
        unit: impl FnOnce(f64) -> Option<ShownUnit>,
    ) -> Option<Self> {
        let (low, high) = extremes(values)?;
        let (unit, range) = (unit(low.abs().max(high.abs()))?, [low, high]);
        range.iter().all(|&end| is_plottable(unit.convert(end))).then_some(Self { name, unit, range })
    }

    fn shown(&self) -> [f64; 2] {
        self.range.map(|value| self.unit.convert(value))
    }
}

impl Graph {
    pub(super) fn new(x: Extent, y: Extent) -> Self {
        let chart = Chart {
            x: Axis::across(x.name, &x.unit, x.shown()),
            y: Axis::around(titled(y.name, &y.unit), y.shown(), 7.0),
            foot: 0.0,
            height: HEIGHT,
        };
        Self { canvas: Canvas::default(), scattered: Vec::new(), chart, units: [x.unit, y.unit] }
    }

    fn shown(&self, point: Point) -> Point {
        at(self.units[0].convert(point.x), self.units[1].convert(point.y))
    }

    pub(super) fn place(&self, point: Point) -> Point {
        self.chart.place(self.shown(point))
    }

    /// The grid, and over it a line for each name, with a legend if there are several.
    pub(super) fn draw(&mut self, lines: &[(&str, &[Point])]) {
        self.chart.frame(&mut self.canvas);
        self.chart.x_axis(&mut self.canvas);
        let mut row = at(WIDTH + 16.0, HEIGHT - 8.0);
        for (place, (&(name, points), pen)) in lines.iter().zip(PENS).enumerate() {
            let is_scattered = self.scattered.get(place) == Some(&true);
            let shown: Vec<Point> = points.iter().map(|&point| self.shown(point)).collect();
            if is_scattered {
                self.chart.scatter(&mut self.canvas, &shown, Pen::line(pen.colour, 1.0));
            } else if !self.chart.curve(&mut self.canvas, &shown, pen) {
                let name = clipped(name);
                self.canvas.note(format!(
                    "The line of {name} turns or breaks too often to follow, so its points are not joined."
                ));
            }
            if shown.len() <= DOTTED && !is_scattered {
                self.chart.dots(&mut self.canvas, &shown, 1.6, pen);
            }
            if lines.len() > 1 {
                key(
                    &mut self.canvas,
                    row,
                    if is_scattered { Pen::line(pen.colour, 3.0).dashed("3 7") } else { pen },
                    &clipped(name),
                );
                row.y -= LINE_HEIGHT;
            }
        }
    }

    /// Points that are not joined.
    pub(super) fn scatter(&mut self, points: &[Point]) {
        let shown: Vec<Point> = points.iter().map(|&point| self.shown(point)).collect();
        self.chart.scatter(&mut self.canvas, &shown, Pen::line(GREY, 1.0));
    }

    /// A line over what is already drawn.
    pub(super) fn line(&mut self, points: &[Point]) {
        let shown: Vec<Point> = points.iter().map(|&point| self.shown(point)).collect();
        self.chart.curve(&mut self.canvas, &shown, PENS[0]);
    }

    /// A labelled dashed line at a value of y.
    pub(super) fn level(&mut self, part: &str, value: f64, text: Text) {
        self.chart.level(&mut self.canvas, part, self.units[1].convert(value), 0.18, text.coloured(RED));
    }

    /// A dashed line at a value of x, labelled at its foot.
    pub(super) fn upright(&mut self, part: &str, value: f64, text: Text) {
        let top = self.chart.upright(&mut self.canvas, part, self.units[0].convert(value), GREY);
        self.canvas.label(at(top.x, 14.0), if top.x > WIDTH / 2.0 { LEFT } else { RIGHT }, text.coloured(GREY));
    }

    /// A point of note, such as the one at which the design was solved.
    pub(super) fn mark(&mut self, part: &str, point: Point, toward: Point, words: String) {
        let place = self.place(point);
        self.canvas.circle(part, place, 3.6, Pen::line(INK, 1.4).filled("#fff"));
        self.canvas.callout(place, toward, Text::new(words, INK));
    }
}

/// Evenly spaced values, many to each pixel of a chart.
pub(super) fn spread(first: f64, last: f64) -> impl Iterator<Item = f64> {
    const STEPS: u32 = 7200;
    (0..=STEPS).map(move |step| first + (last - first) * f64::from(step) / f64::from(STEPS))
}
