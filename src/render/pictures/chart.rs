//! Axes, grid and curves.

use super::axis::{Axis, is_plottable};
use super::canvas::{Canvas, GREY, INK, Pen};
use super::point::{DOWN, LEFT, Point, RIGHT, at, rectangle};
use super::text::{Text, width};
use super::thinning::{covered, thinned};

pub(super) const WIDTH: f64 = 520.0;
/// A line with no more points than this shows each one.
pub(super) const DOTTED: usize = 40;
pub(super) const MOST_LINES: usize = 8;
/// Red and amber are kept for faults. Dashes tell the lines apart in black and white.
pub(super) const PENS: [Pen; MOST_LINES] = [
    Pen::line("#1659a8", 1.8),
    Pen::line("#14753c", 1.8).dashed("9 3"),
    Pen::line("#7a3fa0", 1.8).dashed("2 2"),
    Pen::line("#0b8f9c", 1.8).dashed("10 3 2 3"),
    Pen::line("#6b4a22", 1.8),
    Pen::line("#c2489a", 1.8).dashed("9 3"),
    Pen::line("#1c2430", 1.8).dashed("2 2"),
    Pen::line("#7f8c10", 1.8).dashed("10 3 2 3"),
];
/// The side of a dot in a cloud of points.
const DOT: f64 = 2.0;
const GRID: Pen = Pen::line("#e2e6eb", 0.6);

pub(super) struct Chart {
    pub x: Axis,
    pub y: Axis,
    /// The level of its foot on the canvas, and its height, in pixels.
    pub foot: f64,
    pub height: f64,
}

impl Chart {
    pub(super) fn place(&self, point: Point) -> Point {
        at(WIDTH * self.x.share(point.x), self.foot + self.height * self.y.share(point.y))
    }

    /// The grid, with the y axis's numbers and title.
    pub(super) fn frame(&self, canvas: &mut Canvas) {
        let top = self.foot + self.height;
        for (value, _) in &self.x.ticks {
            let x = WIDTH * self.x.share(*value);
            canvas.grid_line("x-tick", [at(x, self.foot), at(x, top)], GRID);
        }
        for (value, number) in &self.y.ticks {
            let y = self.foot + self.height * self.y.share(*value);
            canvas.grid_line("y-tick", [at(0.0, y), at(WIDTH, y)], if *value == 0.0 { Pen::THIN } else { GRID });
            canvas.text(at(-7.0, y), LEFT, &Text::new(number, GREY));
        }
        canvas.shape("frame", &rectangle(at(0.0, self.foot), at(WIDTH, top)), Pen::THIN);
        canvas.text(at(0.0, top + 13.0), RIGHT, &Text::new(&self.y.title, INK));
    }

    /// The x axis's numbers and title. Numbers that would run together take turns on lower lines.
    pub(super) fn x_axis(&self, canvas: &mut Canvas) {
        let widest = self.x.ticks.iter().map(|(_, number)| width(number)).fold(0.0, f64::max);
        let lines = ((widest + 6.0) * (self.x.ticks.len() as f64 - 1.0) / WIDTH).ceil().max(1.0);
        for (index, (value, number)) in self.x.ticks.iter().enumerate() {
            let point = at(WIDTH * self.x.share(*value), self.foot - 8.0 - 15.0 * (index as f64 % lines));
            canvas.text(point, DOWN, &Text::new(number, GREY));
        }
        canvas.text(at(WIDTH / 2.0, self.foot - 12.0 - 15.0 * lines), DOWN, &Text::new(&self.x.title, INK));
    }

    /// A line through any number of points, in their order, that breaks wherever one has no value. A point that
    /// stands alone is a dot. Gives false if the line was too tangled to draw, and only its points are shown.
    pub(super) fn curve(&self, canvas: &mut Canvas, points: &[Point], pen: Pen) -> bool {
        let runs = points.split(|&point| !has_value(point));
        let placed = runs.map(|run| run.iter().map(|&point| self.place(point)));
        let Some(lines) = thinned(placed.clone()) else {
            canvas.strokes("cloud", &covered(placed.flatten(), DOT), Pen::line(pen.colour, DOT));
            return false;
        };
        for line in lines {
            match line[..] {
                [alone] => canvas.circle("curve", alone, 2.2, pen.solid()),
                _ => canvas.line("curve", &line, pen),
            }
        }
        true
    }

    pub(super) fn dots(&self, canvas: &mut Canvas, points: &[Point], radius: f64, pen: Pen) {
        for &point in points.iter().filter(|&&point| has_value(point)) {
            canvas.circle("point", self.place(point), radius, pen.solid());
        }
    }

    /// Dots; or, where they are many, the cloud that they cover.
    pub(super) fn scatter(&self, canvas: &mut Canvas, points: &[Point], pen: Pen) {
        if points.len() <= 10 * DOTTED {
            return self.dots(canvas, points, if points.len() <= DOTTED { 2.4 } else { 1.3 }, pen);
        }
        let placed = points.iter().filter(|&&point| has_value(point)).map(|&point| self.place(point));
        canvas.strokes("cloud", &covered(placed, DOT), Pen::line(pen.colour, DOT));
    }

    /// A labelled dashed line at a value of y. `along` is the share of the width at which the label goes.
    pub(super) fn level(&self, canvas: &mut Canvas, part: &str, value: f64, along: f64, text: Text) {
        let y = self.foot + self.height * self.y.share(value);
        canvas.line(part, &[at(0.0, y), at(WIDTH, y)], Pen::line(text.colour, 1.2).dashed("7 4"));
        let inward = if self.y.share(value) > 0.85 { -1.0 } else { 1.0 };
        canvas.label(at(along * WIDTH, y), at(0.0, inward), text);
    }

    /// A dashed line at a value of x. Gives its top.
    pub(super) fn upright(&self, canvas: &mut Canvas, part: &str, value: f64, colour: &'static str) -> Point {
        let top = at(WIDTH * self.x.share(value), self.foot + self.height);
        canvas.line(part, &[at(top.x, self.foot), top], Pen::line(colour, 1.2).dashed("7 4"));
        top
    }
}

pub(super) fn has_value(point: Point) -> bool {
    is_plottable(point.x) && is_plottable(point.y)
}

/// One row of a legend.
pub(super) fn key(canvas: &mut Canvas, start: Point, pen: Pen, name: &str) {
    canvas.line("", &[start, start + RIGHT * 24.0], pen);
    canvas.text(start + RIGHT * 30.0, RIGHT, &Text::new(name, INK));
}
