//! A stretch of the unknown that intervals cannot settle even for one point. It is sampled, as a single run does.

use std::cell::LazyCell;

use super::cover::joined;
use super::newton::{self, Task};
use super::points::Points;
use super::sight::{Place, Sight, lively_runs};
use crate::functions::Interval;
use crate::program::Machine;
use crate::solve::Enclosed;

/// Every so many points are sampled all along, and show where the others need be.
const STRIDE: usize = 64;
/// Of the pieces that intervals cut a stretch into, so many give samples.
const MOST_ENDS: usize = 16;
/// A dip is cut into so many parts, so many times over, before the full solver is asked. A corner needs them all.
const PARTS: usize = 8;
const DEPTH: usize = 10;
/// Stretches within this share of each other are sampled as one.
pub(super) const NEAR: f64 = 0.05;

/// The places ascend.
#[derive(Debug)]
pub(super) struct SampledStretch(Vec<Place>);

/// A few of the points, with those at which each argument is least and greatest.
fn scouts(arguments: &[&[f64]], points: &[usize]) -> Vec<usize> {
    let mut scouts: Vec<usize> = points.iter().copied().step_by(STRIDE).collect();
    for values in arguments {
        let (mut least, mut most) = ((points[0], values[points[0]]), (points[0], values[points[0]]));
        for &point in points {
            least = if values[point] < least.1 { (point, values[point]) } else { least };
            most = if values[point] > most.1 { (point, values[point]) } else { most };
        }
        scouts.extend([least.0, most.0]);
    }
    scouts.sort_unstable();
    scouts.dedup();
    scouts
}

impl SampledStretch {
    /// Those parts of the stretches in which some point of the region may have a root. `examples` are such points.
    pub(super) fn all(
        stretches: &[Interval],
        grid: &[f64],
        enclosed: &mut Enclosed,
        (region, examples): (&[Interval], &[Vec<f64>]),
    ) -> Vec<Self> {
        let mut all = Vec::new();
        for range in joined(stretches.to_vec(), NEAR) {
            let places = clear_of_rounding(first_samples(range, stretches, grid), enclosed, examples);
            enclosed.set_moving(region);
            let envelope = |place: &Place| match enclosed.residuals(&[Interval::point(place.x)])[0] {
                residual if residual.is_empty() => [f64::NAN; 2],
                residual if residual.has_gaps() => [f64::NAN, residual.low],
                residual => [residual.low, residual.high],
            };
            let runs = lively_runs(&places, &places.iter().map(envelope).collect::<Vec<_>>());
            all.extend(runs.into_iter().filter(|run| run.len() > 1).map(|run| Self(places[run].to_vec())));
        }
        all
    }

    /// Solves in each of the stretches.
    pub(super) fn solve_all(stretches: &[Self], found: &mut Points, arguments: &[&[f64]], points: &[usize]) {
        let (mut tasks, scouts) = (Vec::new(), LazyCell::new(|| scouts(arguments, points)));
        for stretch in stretches {
            for run in stretch.lively_runs(found, arguments, &scouts) {
                sample(found, &stretch.0[run], arguments, points, (0, &mut tasks));
            }
        }
        newton::solve(&mut found.machine, arguments, &mut tasks);
        // Between samples a change of sign may be a pole or a jump, where the residual does not shrink.
        let places: Vec<(usize, f64)> = tasks.iter().map(|task| (task.point, task.root)).collect();
        for (task, left) in tasks.iter().zip(found.residuals_at(arguments, &places)) {
            let [below, above] = task.ends.map(|end| end.1.abs());
            if left.abs() <= 1e-7 * below.max(above) && left.abs() <= 1e-2 * below.min(above) {
                found.roots.push((task.point, task.root));
            } else if left.is_nan() || left.abs() <= 0.1 * below.min(above) {
                found.failed.push(task.point);
            }
        }
    }

    fn lively_runs(&self, found: &mut Points, arguments: &[&[f64]], scouts: &[usize]) -> Vec<std::ops::Range<usize>> {
        let tries: Vec<(usize, f64)> =
            self.0.iter().flat_map(|place| scouts.iter().map(|&scout| (scout, place.x))).collect();
        lively_runs(&self.0, &found.residuals_at(arguments, &tries).chunks(scouts.len()).collect::<Vec<_>>())
    }
}

/// The grid's points in a range, and some ends of the stretches that it was joined from.
fn first_samples(range: Interval, stretches: &[Interval], grid: &[f64]) -> Vec<f64> {
    let is_narrow = range.most() < 4.0 * range.least();
    let even = (1..8).map(|part| range.low + range.width() * f64::from(part) / 8.0).filter(|_| is_narrow);
    let mut starts: Vec<f64> = stretches.iter().map(|stretch| stretch.low).filter(|&x| range.holds(x)).collect();
    starts.sort_by(f64::total_cmp);
    let ends = starts.iter().copied().step_by(starts.len().div_ceil(MOST_ENDS)).chain([range.high]);
    let mut xs: Vec<f64> = grid.iter().copied().filter(|&x| range.holds(x)).chain(even).chain(ends).collect();
    // Narrowing may have left a root on the very end.
    xs.extend([range.low - 1e-5 * range.low.abs(), range.high + 1e-5 * range.high.abs()]);
    xs.sort_by(f64::total_cmp);
    // Any closer, and rounding would hide the bend at the bottom of a dip.
    xs.dedup_by(|a, b| (*a - *b).abs() <= 2e-6 * a.abs());
    xs
}

/// Leaves out the samples at which rounding swamps each example's residual.
fn clear_of_rounding(xs: Vec<f64>, enclosed: &mut Enclosed, examples: &[Vec<f64>]) -> Vec<Place> {
    let mut numbers = Machine::new(enclosed.values.clone(), 1);
    let place = |x: f64| {
        let noise = |example: &Vec<f64>| {
            enclosed.set_moving(&example.iter().copied().map(Interval::point).collect::<Vec<_>>());
            let mut rounded = |x: f64| {
                let residual = enclosed.residuals(&[Interval::point(x)])[0];
                let number = Interval::point(numbers.at(&[&[x], &example[..]].concat()));
                (residual.is_bounded() && !residual.is_empty()).then(|| residual.hull(number))
            };
            let Some(here) = rounded(x) else { return Some(0.0) };
            // One rounding error may be small by luck.
            let others = [0.9993, 0.9998, 1.0004].into_iter().filter(|_| here.width() > 1e-10 * here.least());
            let noise = others.filter_map(|share| rounded(share * x)).map(Interval::width).fold(here.width(), f64::max);
            (noise < 1e-3 * here.least()).then_some(noise)
        };
        examples.iter().find_map(noise).or(examples.is_empty().then_some(0.0)).map(|noise| Place { x, noise })
    };
    xs.into_iter().filter_map(place).collect()
}

/// Adds a task for each change of sign, looking closer at each dip and each edge of where there is a value.
fn sample(
    found: &mut Points,
    places: &[Place],
    arguments: &[&[f64]],
    points: &[usize],
    (depth, tasks): (usize, &mut Vec<Task>),
) {
    found.load(arguments, points);
    let rows: Vec<Vec<f64>> = places.iter().map(|place| found.residuals(place.x)).collect();
    for place in 1..places.len() {
        let (mut dips, mut edges, mut hollows) = (Vec::new(), Vec::new(), Vec::new());
        for (lane, &point) in points.iter().enumerate() {
            let ends = [place - 1, place].map(|place| (places[place].x, rows[place][lane]));
            match Sight::at(places, &rows, place, lane) {
                Sight::Nothing => {}
                Sight::Crossing => tasks.push(Task { point, ends, root: f64::NAN }),
                Sight::Dip if ends[1].1 == 0.0 || depth == DEPTH => found.failed.push(point),
                Sight::Dip => dips.push(point),
                Sight::Hollow => hollows.extend((depth > 0).then_some(point)),
                Sight::Floor => hollows.push(point),
                Sight::Edge => {
                    // Only a residual that heads for zero can reach it before the edge.
                    let (last, inner) =
                        if ends[0].1.is_nan() { (place, place + 1) } else { (place - 1, place.wrapping_sub(2)) };
                    let (last, inner) = (rows[last][lane], rows.get(inner).map_or(f64::NAN, |row| row[lane]));
                    let is_clear =
                        last.abs() > 16.0 * (last - inner).abs() || (last * inner > 0.0 && last.abs() > inner.abs());
                    match (is_clear, depth) {
                        (true, _) => {}
                        (false, DEPTH) => found.failed.push(point),
                        (false, _) => edges.push(point),
                    }
                }
            }
        }
        found.note_near_zero(places[place].x, arguments, &hollows);
        for (points, end) in [(dips, place + 1), (edges, place)].into_iter().filter(|(points, _)| !points.is_empty()) {
            let (from, to) = (places[place - 1].x, places[end].x);
            let between = (0..PARTS).map(|part| from + (to - from) * part as f64 / PARTS as f64);
            let mut closer: Vec<f64> = between.chain([places[place].x, to]).collect();
            closer.sort_by(f64::total_cmp);
            closer.dedup_by(|a, b| (*a - *b).abs() <= 1e-3 * (to - from));
            let closer: Vec<Place> = closer.into_iter().map(|x| Place { x, ..places[place] }).collect();
            sample(found, &closer, arguments, &points, (depth + 1, tasks));
        }
    }
}
