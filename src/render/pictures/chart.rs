//! Axes, grid and curves.

use super::axis::{Axis, is_plottable};
use super::canvas::{Canvas, GREY, INK, Pen};
use super::point::{DOWN, LEFT, Point, RIGHT, at, rectangle};
use super::text::{Text, width};

pub(super) const WIDTH: f64 = 520.0;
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

    /// A line that breaks wherever a point has no value. A point that stands alone is a dot.
    pub(super) fn curve(&self, canvas: &mut Canvas, points: &[Point], pen: Pen) {
        for run in points.split(|point| !is_plottable(point.x) || !is_plottable(point.y)) {
            match run {
                [] => {}
                [alone] => canvas.circle("curve", self.place(*alone), 2.2, pen.dashed("").filled(pen.colour)),
                _ => canvas.line("curve", &run.iter().map(|&point| self.place(point)).collect::<Vec<_>>(), pen),
            }
        }
    }

    /// A labelled dashed line at a value of y.
    pub(super) fn level(&self, canvas: &mut Canvas, part: &str, value: f64, text: Text) {
        let y = self.foot + self.height * self.y.share(value);
        canvas.line(part, &[at(0.0, y), at(WIDTH, y)], Pen::line(text.colour, 1.2).dashed("7 4"));
        let inward = if self.y.share(value) > 0.85 { -1.0 } else { 1.0 };
        canvas.label(at(0.6 * WIDTH, y), at(0.0, inward), text);
    }

    /// A dashed line at a value of x. Gives its top.
    pub(super) fn upright(&self, canvas: &mut Canvas, part: &str, value: f64, colour: &'static str) -> Point {
        let top = at(WIDTH * self.x.share(value), self.foot + self.height);
        canvas.line(part, &[at(top.x, self.foot), top], Pen::line(colour, 1.2).dashed("7 4"));
        top
    }
}

/// Thins a curve of any length to its lowest and highest point, and a gap if it has one, in each narrow strip of the
/// chart. No peak is lost, and the points may come in any order.
#[derive(Clone)]
pub(super) struct Envelope {
    strips: Vec<Strip>,
}

#[derive(Clone, Copy, Default)]
struct Strip {
    extremes: Option<[Point; 2]>,
    gap: Option<f64>,
}

impl Envelope {
    pub(super) fn new(strips: usize) -> Self {
        Self { strips: vec![Strip::default(); strips] }
    }

    pub(super) fn add(&mut self, x: &Axis, point: Point) {
        let count = self.strips.len();
        let strip = &mut self.strips[((x.share(point.x) * count as f64) as usize).min(count - 1)];
        if !is_plottable(point.y) {
            strip.gap = Some(point.x);
            return;
        }
        let [low, high] = strip.extremes.get_or_insert([point; 2]);
        if point.y < low.y {
            *low = point;
        } else if point.y >= high.y {
            *high = point;
        }
    }

    /// From left to right. A gap is a point whose y is NaN.
    pub(super) fn points(&self) -> Vec<Point> {
        let of_strip = |strip: &Strip| strip.extremes.into_iter().flatten().chain(strip.gap.map(|x| at(x, f64::NAN)));
        let mut points: Vec<Point> = self.strips.iter().flat_map(of_strip).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points.dedup();
        points
    }
}

/// A curve's points, or its envelope if it has more than can be seen.
pub(super) fn thinned(x: &Axis, points: impl ExactSizeIterator<Item = Point>) -> Vec<Point> {
    if points.len() <= 2 * WIDTH as usize {
        return points.collect();
    }
    let mut envelope = Envelope::new(WIDTH as usize);
    points.for_each(|point| envelope.add(x, point));
    envelope.points()
}
