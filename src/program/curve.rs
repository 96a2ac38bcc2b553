//! Functions of one number that are given by data: lists, tables and measured lifts.

use std::sync::Arc;

use super::undefined::Undefined;
use crate::functions::{EQUAL, Fault, Interval, Spline};
use crate::system::{Lookup, Series};

pub(super) const OUTSIDE: Fault = Fault {
    message: "the value lies outside the points to interpolate between",
    help: "add points that cover it; `interpolate` does not extrapolate",
};
pub(super) const NO_SUCH_ITEM: Fault =
    Fault { message: "the list has no item at that place", help: "use a whole number from 1 to the list's `count`" };

#[derive(Clone, Debug)]
pub(crate) enum Curve {
    /// The item at a place, counting from zero.
    Items(Series),
    /// Straight lines between points, or their slope. The first list never descends, and a repeat in it is a step.
    Lines([Arc<Vec<f64>>; 2], usize),
    Spline(Arc<Spline>, usize),
    Lookup(Arc<Lookup>),
}

impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Items(Series::Listed(a)), Self::Items(Series::Listed(b))) => Arc::ptr_eq(&a.values, &b.values),
            (Self::Lines(a, m), Self::Lines(b, n)) => Arc::ptr_eq(&a[0], &b[0]) && Arc::ptr_eq(&a[1], &b[1]) && m == n,
            (Self::Spline(a, m), Self::Spline(b, n)) => Arc::ptr_eq(a, b) && m == n,
            (Self::Lookup(a), Self::Lookup(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// The ends of the points, with room for a value that was converted from another unit to reach them.
fn reach(xs: &[f64]) -> (f64, f64) {
    let (first, last) = (xs[0], xs[xs.len() - 1]);
    let slack = |end: f64| EQUAL * if end == 0.0 { last - first } else { end.abs() };
    (first - slack(first), last + slack(last))
}

/// The line that holds `x`, by its second point. On a point it is the line after.
fn line_at(xs: &[f64], x: f64) -> usize {
    // Readings are mostly spaced evenly, and a long search of them leaves the cache.
    let last = xs.len() - 1;
    let guess = (((x - xs[0]) / (xs[last] - xs[0]) * last as f64) as usize).min(last);
    let (from, to) = (guess.saturating_sub(2), (guess + 2).min(last));
    let (from, to) = if xs[from] <= x && x < xs[to] { (from, to) } else { (0, xs.len()) };
    (from + xs[from..to].partition_point(|&point| point <= x)).clamp(1, last)
}

fn slope_of([xs, ys]: &[Arc<Vec<f64>>; 2], line: usize) -> f64 {
    if xs[line] > xs[line - 1] { (ys[line] - ys[line - 1]) / (xs[line] - xs[line - 1]) } else { 0.0 }
}

fn has_step(xs: &[f64]) -> bool {
    xs.windows(2).any(|ends| ends[0] == ends[1])
}

impl Curve {
    #[inline]
    pub(super) fn value(&self, x: f64) -> f64 {
        match self {
            Self::Items(series) if x >= 0.0 && x < series.len() as f64 => series.get(x as usize),
            Self::Items(_) => f64::NAN,
            Self::Lines(points @ [xs, ys], order) => {
                let ((low, high), line) = (reach(xs), line_at(xs, x));
                let share = if x >= xs[line] { 1.0 } else { ((x - xs[line - 1]) / (xs[line] - xs[line - 1])).max(0.0) };
                match order {
                    _ if !(low..=high).contains(&x) => f64::NAN,
                    0 => ys[line - 1] * (1.0 - share) + ys[line] * share,
                    _ => slope_of(points, line),
                }
            }
            Self::Spline(spline, order) => spline.at(x, *order),
            Self::Lookup(table) => table.value(x),
        }
    }

    /// What rounding adds to a value beyond its last digit.
    pub(super) fn rounding(&self, x: f64) -> f64 {
        if let Self::Spline(spline, order) = self { spline.rounding_at(x, *order) } else { 0.0 }
    }

    pub(super) fn why_undefined(&self, x: f64) -> Undefined {
        match self {
            Self::Items(_) => NO_SUCH_ITEM.into(),
            Self::Lines(..) => OUTSIDE.into(),
            Self::Spline(..) => Undefined::Overflow,
            Self::Lookup(table) => Undefined::BeyondTable(table.clone(), x),
        }
    }

    /// `None` if it is level between its knots.
    pub(super) fn slope(&self) -> Option<Self> {
        match self {
            Self::Lines(points, 0) => Some(Self::Lines(points.clone(), 1)),
            Self::Spline(spline, order @ ..5) => Some(Self::Spline(spline.clone(), order + 1)),
            Self::Items(_) | Self::Lines(..) | Self::Spline(..) | Self::Lookup(_) => None,
        }
    }

    /// Where it is not smooth, in order. A list's place is whole already, so what made it so has the joins.
    pub(super) fn knots(&self) -> Vec<f64> {
        match self {
            Self::Items(_) => Vec::new(),
            Self::Lines([xs, _], _) => xs.to_vec(),
            Self::Spline(spline, _) => spline.knots.clone(),
            Self::Lookup(table) => table.rows.iter().map(|row| row.0).collect(),
        }
    }

    pub(super) fn jumps(&self) -> bool {
        self.slope().is_none() || matches!(self, Self::Lines([xs, _], _) if has_step(xs))
    }

    pub(super) fn enclose(&self, x: Interval) -> Interval {
        let (x, values) = match self {
            _ if x.is_empty() => return x,
            Self::Items(series) => {
                let x = x.limited(-0.5, series.len() as f64 - 0.5);
                let places =
                    (x.low - 1e-6).ceil().max(0.0) as usize..=(x.high + 1e-6).min(series.len() as f64 - 1.0) as usize;
                let values = match series {
                    Series::Listed(_) => Interval::around(places.map(|place| series.get(place))),
                    Series::Even { .. } => Interval::between(series.get(*places.start()), series.get(*places.end())),
                };
                (x, values)
            }
            Self::Lines(points @ [xs, ys], order) => {
                let x = x.limited(reach(xs).0, reach(xs).1);
                let (first, last) = (line_at(xs, x.low), line_at(xs, x.high));
                let values = if *order == 0 {
                    let error = 4.0
                        * f64::EPSILON
                        * Interval::around([first - 1, first, last - 1, last].map(|at| ys[at])).most();
                    let passed = ys[first..last].iter().copied().chain([self.value(x.low), self.value(x.high)]);
                    (Interval::around(passed) + Interval::new(-error, error))
                        .jumping_if(has_step(&xs[first - 1..=last]))
                } else {
                    Interval::around((first..=last).map(|line| slope_of(points, line)))
                        .through(|slope| slope)
                        .jumping_if(first != last)
                };
                (x, values)
            }
            Self::Spline(spline, order) => {
                let (first, last) = (spline.span_at(x.low), spline.span_at(x.high));
                let of_span = |span: usize| {
                    let low = if span == first { x.low } else { spline.knots[span] };
                    let high = if span == last { x.high } else { spline.knots[span + 1] };
                    let along = Interval::new(low, high) - Interval::point(spline.knots[span]);
                    spline
                        .coefficients(span, *order)
                        .rev()
                        .fold(Interval::point(0.0), |sum, term| sum * along + Interval::point(term))
                };
                let values = (first + 1..=last).map(of_span).fold(of_span(first), Interval::hull);
                (x, values.jumping_if(self.jumps() && first != last))
            }
            Self::Lookup(table) => {
                let [low, high] = [x.low, x.high].map(|key| key.clamp(f64::MIN, f64::MAX));
                let row_at = |key: f64| table.rows.partition_point(|row| row.0 < key - EQUAL * key.abs());
                let rows = table.rows.iter().take(row_at(high) + 1).skip(row_at(low));
                let values =
                    Interval::around(rows.map(|row| row.1).filter(|_| high + EQUAL * high.abs() >= table.least_key));
                let has_gaps = table.value(low).is_nan() || table.value(high).is_nan();
                (x, values.jumping_if(!values.is_point()).with_gaps_if(has_gaps))
            }
        };
        values.resting_on(x)
    }
}
