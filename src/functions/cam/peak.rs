//! Finds the true maximum of a continuous function that has only a few humps.

const INTERVALS: usize = 32;
/// Refining stops when the function is this level, relatively, across the bracket. A test on values
/// serves corners as well as smooth tops.
const LEVEL: f64 = 1e-13;
const MOST_STEPS: usize = 80;
/// How far into the first interval to look for the slope at an end.
const END_PROBE: f64 = 1e-6;
const GOLDEN_SECTION: f64 = 0.381_966_011_250_105_1;

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

/// Like `f64::max`, but it keeps a NaN, so that a failed evaluation cannot pass for a low one.
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// The largest value of `function` from `start` to `end`, both included.
pub(super) fn highest(function: impl Fn(f64) -> f64, start: f64, end: f64) -> f64 {
    let point = |x| Point { x, y: function(x) };
    // Small or steep cams have their sharpest features at `start`: a stroke's end, or a corner.
    let grid: [Point; INTERVALS + 1] =
        std::array::from_fn(|index| point(start + (end - start) * (index as f64 / INTERVALS as f64).powi(2)));
    let mut best = f64::NEG_INFINITY;
    for (index, &here) in grid.iter().enumerate() {
        let (left, right) = (grid[index.saturating_sub(1)], grid[(index + 1).min(INTERVALS)]);
        best = larger(best, here.y);
        if here.y < left.y || here.y < right.y || !here.y.is_finite() {
            continue;
        }
        let top = match index {
            0 => point(left.x + END_PROBE * (right.x - left.x)),
            INTERVALS => point(right.x - END_PROBE * (right.x - left.x)),
            _ => here,
        };
        if top.y >= here.y - LEVEL * here.y.abs() {
            best = larger(best, refine(&point, left, top, right));
        }
    }
    best
}

/// Golden-section search of a bracket whose inner point is its highest.
fn refine(point: &impl Fn(f64) -> Point, mut left: Point, mut top: Point, mut right: Point) -> f64 {
    for _ in 0..MOST_STEPS {
        if top.y - left.y.min(right.y) <= LEVEL * top.y.abs() {
            break;
        }
        let (wide, narrow) =
            if right.x - top.x > top.x - left.x { (&mut right, &mut left) } else { (&mut left, &mut right) };
        let trial = point(top.x + GOLDEN_SECTION * (wide.x - top.x));
        if trial.y > top.y {
            (*narrow, top) = (top, trial);
        } else {
            *wide = trial;
        }
    }
    top.y
}
