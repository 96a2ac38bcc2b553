//! A chart for each result of a sweep.

mod envelope;
mod limits;
mod slice;

use std::mem::discriminant;

use super::axis::{Axis, extremes, is_plottable, titled};
use super::canvas::{Canvas, GREY, INK, Pen, RED};
use super::chart::{Chart, DOTTED, MOST_LINES, PENS, WIDTH, key};
use super::picture::Picture;
use super::point::{Point, RIGHT, at, rectangle};
use super::text::{LINE_HEIGHT, Text, measured};
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, grouped, joined};
use crate::study::{Column, Progress, SweepTable};
use crate::system::Swept;
use limits::limits;
use slice::{Slice, Trace};

const MOST_CHARTS: usize = 24;
const MOST_LIMITS: usize = 6;
const HEIGHT: f64 = 280.0;
const AMBER: &str = "#c77700";

#[derive(Clone, Copy, PartialEq)]
enum FaultMark {
    Fails,
    Warns,
    /// Along the foot of the chart, in the colour of its line.
    NoValue(&'static str),
}

struct Charts<'a> {
    analysis: &'a Analysis,
    table: &'a SweepTable<'a>,
    slice: Slice<'a>,
    x: Axis,
    /// The results that get no chart.
    left_out: usize,
}

pub(super) fn charts(
    analysis: &Analysis,
    table: &SweepTable,
    design: Option<usize>,
    progress: Progress,
) -> Vec<Picture> {
    let system = &analysis.system;
    let is_its_own = |&column: &usize| {
        design.is_none_or(|design| table.columns[column].name.split('.').next() == Some(&system.designs[design].name))
    };
    let mut columns: Vec<usize> = (table.sweeps..table.yield_columns().start).filter(is_its_own).collect();
    columns.splice(0..0, table.yield_columns().next());
    if columns.is_empty() {
        return Vec::new();
    }
    let left_out = columns.drain(MOST_CHARTS.min(columns.len())..).len();
    let slice = Slice::new(&system.study.sweeps);
    let along = &table.columns[slice.along];
    let x = match &slice.sweeps[slice.along].swept {
        Swept::Quantity { values, .. } => {
            Axis::across(&along.name, &along.unit, values.iter().map(|value| along.unit.convert(value)))
        }
        Swept::Option(words) => Axis::of_words(&along.name, words),
    };
    let traces = slice.traces(table, &columns, &x, progress);
    let charts = Charts { analysis, table, slice, x, left_out };
    columns.iter().zip(&traces).map(|(&column, traces)| charts.picture(&table.columns[column], traces)).collect()
}

impl Charts<'_> {
    fn picture(&self, column: &Column, traces: &[Trace]) -> Picture {
        let curves: Vec<Vec<Point>> = traces.iter().map(|trace| trace.curve.points()).collect();
        let range = extremes(curves.iter().flatten().map(|point| point.y));
        let mut canvas = Canvas::default();
        let chart = Chart { x: self.x.clone(), y: self.y_axis(column, range), foot: 0.0, height: HEIGHT };
        chart.frame(&mut canvas);
        chart.x_axis(&mut canvas);
        let along = &self.table.columns[self.slice.along];
        for (curve, pen) in curves.iter().zip(PENS) {
            if along.words.is_empty() {
                chart.curve(&mut canvas, curve, pen);
            }
            if curve.len() <= DOTTED || !along.words.is_empty() {
                chart.dots(&mut canvas, curve, if along.words.is_empty() { 1.6 } else { 3.0 }, pen);
            }
        }
        let marks = mark_faults(&mut canvas, &chart, traces, &curves);
        self.draw_limits(&mut canvas, &chart, column);
        self.legend(&mut canvas, &marks);
        match traces.iter().fold(0, |status, trace| status | trace.status) {
            0 => {}
            status => canvas.note(format!("Reported at the marks: {}.", self.table.status(status).replace('+', ", "))),
        }
        if range.is_none() {
            canvas.note("No point has a value.");
        }
        self.notes(&mut canvas, column);
        let caption = format!("{} against {}", clipped(&column.name), clipped(&along.name));
        canvas.finish(format!("sweep-{}", column.name.replace('.', "-")), caption)
    }

    /// It takes in the user's limits, unless that would flatten the curves.
    fn y_axis(&self, column: &Column, range: Option<(f64, f64)>) -> Axis {
        let title = titled(&column.name, &column.unit);
        let Some((low, high)) = range else {
            let mut axis = Axis::around(title, [], 1.0);
            axis.ticks.clear();
            return axis;
        };
        let room = (5.0 * (high - low)).max(0.5 * high.abs());
        let asked_for = limits(self.analysis, &column.name).into_iter().filter(|limit| limit.is_asked_for);
        let near = asked_for
            .map(|limit| column.unit.convert(limit.value))
            .filter(|limit| (low - room..=high + room).contains(limit));
        // A limit on the frame would be hard to see.
        let spare = 0.03 * (high - low);
        Axis::around(title, near.flat_map(|limit| [limit - spare, limit + spare]).chain([low, high]), 8.0)
    }

    fn draw_limits(&self, canvas: &mut Canvas, chart: &Chart, column: &Column) {
        for limit in limits(self.analysis, &column.name).into_iter().take(MOST_LIMITS) {
            let (value, condition) = (column.unit.convert(limit.value), clipped(&limit.condition));
            if chart.y.holds(value) && !chart.y.ticks.is_empty() {
                chart.level(canvas, "limit", value, 0.6, Text::new(condition, RED));
            } else if limit.is_asked_for {
                let value = measured(limit.value, &column.unit, self.analysis.notation.digits);
                canvas.note(format!("The limit of {value}, from {condition}, is off the scale."));
            }
        }
        let along = &self.table.columns[self.slice.along];
        for limit in limits(self.analysis, &along.name).into_iter().take(MOST_LIMITS) {
            let value = along.unit.convert(limit.value);
            if chart.x.holds(value) {
                let top = chart.upright(canvas, "limit", value, RED);
                let inward = RIGHT * if top.x > WIDTH / 2.0 { -1.0 } else { 1.0 };
                canvas.label(top - at(0.0, 14.0), inward, Text::new(clipped(&limit.condition), RED));
            }
        }
    }

    /// One of a sweep's values, in words.
    fn value(&self, sweep: usize, index: usize) -> String {
        match &self.slice.sweeps[sweep].swept {
            Swept::Quantity { values, .. } => {
                // A swept value is a given, so it is not rounded as a result is.
                measured(values.get(index), &self.table.columns[sweep].unit, self.analysis.notation.digits.max(6))
            }
            Swept::Option(words) => clipped(&words[index]),
        }
    }

    fn legend(&self, canvas: &mut Canvas, marks: &[FaultMark]) {
        let mut row = at(WIDTH + 16.0, HEIGHT - 8.0);
        if let Some(across) = self.slice.across {
            canvas.text(row, RIGHT, &Text::new(clipped(&self.slice.sweeps[across].path), INK));
            for (&index, pen) in self.slice.lines.iter().zip(PENS) {
                row.y -= LINE_HEIGHT;
                key(canvas, row, pen, &self.value(across, index));
            }
            row.y -= 1.6 * LINE_HEIGHT;
        }
        for (mark, meaning) in
            [(FaultMark::Fails, "fails"), (FaultMark::Warns, "warning"), (FaultMark::NoValue(GREY), "no value")]
        {
            if marks.iter().any(|used| discriminant(used) == discriminant(&mark)) {
                mark.draw(canvas, row + RIGHT * 12.0, false);
                canvas.text(row + RIGHT * 30.0, RIGHT, &Text::new(meaning, INK));
                row.y -= LINE_HEIGHT;
            }
        }
    }

    fn notes(&self, canvas: &mut Canvas, column: &Column) {
        let slice = &self.slice;
        if let Some(across) = slice.across.map(|across| &slice.sweeps[across]).filter(|sweep| sweep.len() > MOST_LINES)
        {
            let (drawn, all) = (slice.lines.len(), grouped(across.len()));
            canvas.note(format!("{drawn} of the {all} values of {} are drawn.", clipped(&across.path)));
        }
        let held = slice
            .held()
            .map(|(sweep, index)| format!("{} at {}", clipped(&slice.sweeps[sweep].path), self.value(sweep, index)));
        let held = joined(held);
        if !held.is_empty() {
            canvas.note(format!("Held: {held}."));
        }
        if !self.analysis.system.study.tolerances.is_empty() {
            let is_yield = self.table.yield_columns().any(|own| self.table.columns[own].name == column.name);
            let nominal = if is_yield { "" } else { "The values are nominal. " };
            canvas.note(format!("{nominal}A point is marked if it fails or warns anywhere in the tolerances."));
        }
        if self.left_out > 0 {
            canvas.note(format!("{} more results have no chart; name those you want with `find`.", self.left_out));
        }
    }
}

/// Gives the marks that were used.
fn mark_faults(canvas: &mut Canvas, chart: &Chart, traces: &[Trace], curves: &[Vec<Point>]) -> Vec<FaultMark> {
    let mut marked: Vec<(FaultMark, Point)> = Vec::new();
    let mut gap_level = 4.0;
    for ((trace, curve), pen) in traces.iter().zip(curves).zip(PENS) {
        for (mark, envelope) in [(FaultMark::Warns, &trace.warned), (FaultMark::Fails, &trace.failing)] {
            let points = envelope.points().into_iter().filter(|point| is_plottable(point.y));
            let mut points: Vec<Point> = points.map(|point| chart.place(point)).collect();
            points.dedup_by(|next, kept| (*next - *kept).length() < 7.0);
            marked.extend(points.into_iter().map(|point| (mark, point)));
        }
        let gaps = curve.iter().filter(|point| !is_plottable(point.y));
        let before = marked.len();
        marked.extend(gaps.map(|gap| (FaultMark::NoValue(pen.colour), at(WIDTH * chart.x.share(gap.x), gap_level))));
        gap_level += if marked.len() > before { 7.0 } else { 0.0 };
    }
    for &(mark, point) in &marked {
        mark.draw(canvas, point, true);
    }
    marked.into_iter().map(|(mark, _)| mark).collect()
}

impl FaultMark {
    fn draw(self, canvas: &mut Canvas, centre: Point, is_data: bool) {
        let part = |name| if is_data { name } else { "" };
        match self {
            FaultMark::Fails => {
                let cross = [at(-3.5, -3.5), at(3.5, 3.5), at(0.0, 0.0), at(-3.5, 3.5), at(3.5, -3.5)];
                canvas.line(part("fails"), &cross.map(|corner| centre + corner), Pen::line(RED, 1.5));
            }
            FaultMark::Warns => canvas.circle(part("warns"), centre, 3.6, Pen::line(AMBER, 1.5)),
            FaultMark::NoValue(colour) => {
                let block = rectangle(centre - at(2.0, 3.0), centre + at(2.0, 3.0));
                canvas.shape(part("gap"), &block, Pen::line("none", 0.0).filled(colour));
            }
        }
    }
}
