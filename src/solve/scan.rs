//! Finds every root in one unknown, over the whole of its bounds, with no starting guess.
//!
//! The residual is sampled on a grid. Samples are then added wherever a root could hide: beside a pole or the edge of
//! the valid values, in a dip towards zero, and around each root found. The roots are the samples at zero.

use super::block::Block;
use super::line::Line;
use super::residual::TOUCHING;
use super::{Cause, grid, proof};
use crate::program::{minimum_between, root_between};
use crate::system::{Expr, Operand, Var};

/// A residual below this share of its terms is rounding error.
const NOISE: f64 = 1e-13;
/// A periodic relation has no end of roots; those nearest zero are kept.
const MOST_ROOTS: usize = 16;
const MOST_SAMPLES: usize = 6000;

#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    residual: f64,
    /// The residual as a share of its terms; exactly zero at a root.
    share: f64,
    /// Bits for the unknowns that are out of bounds here, and for an undefined residual.
    faults: u64,
    /// Bits for the denominators that are negative here.
    signs: u32,
}

impl Sample {
    fn is_valid(&self) -> bool {
        self.faults == 0
    }

    fn is_zero(&self) -> bool {
        self.is_valid() && self.share == 0.0
    }
}

struct Scan<'a, 'b> {
    line: Line<'a, 'b>,
    samples: Vec<Sample>,
}

/// `None` if the block has several tears and no line of values along which to scan them.
pub(super) fn roots(block: &mut Block) -> Option<Result<Vec<Vec<f64>>, Cause>> {
    let (mut roots, mut constant, has_one_tear) = (Vec::new(), None, block.torn.tears.len() == 1);
    for combination in 0..block.torn.combinations() {
        block.combination = combination;
        let line = Line::new(block)?;
        let mut points = first_points(line.block, line.tear);
        if line.block.is_dear() && has_one_tear {
            points = proof::worth_sampling(line.block, &points);
        }
        let mut scan = Scan { line, samples: Vec::with_capacity(2 * points.len()) };
        scan.cover(&points);
        if !scan.samples.iter().any(Sample::is_valid) {
            // The valid values may all lie between two points.
            let finer: Vec<f64> = points
                .windows(2)
                .flat_map(|cell| (1..8).map(|part| cell[0] + (cell[1] - cell[0]) * f64::from(part) / 8.0))
                .collect();
            scan.cover(&finer);
        }
        if !has_one_tear && !scan.samples.iter().any(Sample::is_valid) {
            return None;
        }
        match scan.constant_mismatch().map_or_else(|| scan.roots(), Err) {
            Ok(own) => roots.extend(own),
            Err(cause @ Cause::Dependent { mismatch, .. }) if mismatch != 0.0 => constant = Some(cause),
            Err(cause) => return Some(Err(cause)),
        }
    }
    Some(constant.filter(|_| roots.is_empty()).map_or(Ok(roots), Err))
}

/// The grid, and the values in the block near which something may happen.
fn first_points(block: &Block, tear: Var) -> Vec<f64> {
    let mut points = grid(block.bounds(tear), block.typical(tear));
    points.extend(block.peers(tear).flat_map(|peer| [0.95 * peer, 1.05 * peer]));
    for &index in block.step.equations.iter().filter(|_| block.torn.has_flats) {
        let equation = &block.system.equations[index];
        for side in [&equation.left, &equation.right] {
            side.walk(&mut |expr| {
                if let Expr::Lookup(table, _) = expr {
                    points.extend(table.rows.iter().map(|row| row.0).take(2000));
                } else if let Expr::Native(call) = expr {
                    let lists = call
                        .operands
                        .iter()
                        .filter_map(|(operand, _)| if let Operand::List(list) = operand { Some(list) } else { None });
                    for list in lists.take(1) {
                        let numbers = list.numbers(block.values);
                        points.extend(numbers.iter().step_by(numbers.len() / 2000 + 1));
                    }
                }
            });
        }
    }
    points.retain(|&point| block.bounds(tear).holds(point));
    points.sort_by(f64::total_cmp);
    points
}

fn between(a: f64, b: f64) -> f64 {
    if a * b > 0.0 && (a / b).max(b / a) > 4.0 {
        (a.abs().sqrt() * b.abs().sqrt()).copysign(a)
    } else {
        a / 2.0 + b / 2.0
    }
}

impl Scan<'_, '_> {
    fn sample(&mut self, x: f64) -> Sample {
        let faults = self.line.set(x);
        let sides = self.line.sides();
        let residual = sides.left - sides.right;
        let share =
            if residual.is_finite() && residual.abs() <= NOISE * sides.scale { 0.0 } else { residual / sides.scale };
        let signs = self.line.signs();
        Sample { x, residual, share, faults: faults | u64::from(!share.is_finite()) << 63, signs }
    }

    fn add(&mut self, x: f64) -> Sample {
        let sample = self.sample(x);
        self.samples.push(sample);
        sample
    }

    fn sort(&mut self) {
        self.samples.sort_by(|a, b| a.x.total_cmp(&b.x).then(b.is_zero().cmp(&a.is_zero())));
        self.samples.dedup_by(|later, kept| (later.x - kept.x).abs() <= 1e-15 * kept.x.abs() && !later.is_zero());
    }

    fn cells(&self, wanted: impl Fn(&Sample, &Sample) -> bool) -> Vec<(Sample, Sample)> {
        self.samples.windows(2).map(|cell| (cell[0], cell[1])).filter(|(a, b)| wanted(a, b)).collect()
    }

    /// Samples the points, then closes in on every pole and every edge of the valid values between them.
    fn cover(&mut self, points: &[f64]) {
        for &x in points {
            self.add(x);
        }
        self.sort();
        let has_edge = |a: &Sample, b: &Sample| {
            let apart = b.x - a.x > 1e-13 * b.x.abs() && a.x != 0.0 && b.x != 0.0;
            apart && a.faults & b.faults == 0 && (a.faults != b.faults || a.signs != b.signs)
        };
        let mut cells = self.cells(has_edge);
        cells.reverse();
        while let Some((a, b)) = cells.pop().filter(|_| self.samples.len() < MOST_SAMPLES) {
            let middle = self.add(between(a.x, b.x));
            cells.extend([(middle, b), (a, middle)].into_iter().filter(|(a, b)| has_edge(a, b)));
        }
        self.sort();
    }

    /// Whether the residual does not depend on the unknown at all.
    fn constant_mismatch(&mut self) -> Option<Cause> {
        let typical = self.line.block.typical(self.line.tear);
        let valid: Vec<Sample> = self.samples.iter().copied().filter(Sample::is_valid).collect();
        let worst = *valid.iter().max_by(|a, b| a.share.abs().total_cmp(&b.share.abs()))?;
        let clear = || valid.iter().filter(|sample| sample.share.abs() >= 1e-6 * worst.share.abs());
        let near = |a: f64, b: f64| (a - b).abs() <= 1e-7 * b.abs();
        let is_constant = match worst.share.abs() {
            ..=1e-11 => true,
            _ if self.line.block.torn.has_flats || self.line.block.step.unknowns.len() == 1 => false,
            1.0.. => false,
            _ => {
                valid.iter().all(|sample| near(sample.share, worst.share))
                    || (clear().count() > 8 && clear().all(|sample| near(sample.residual, worst.residual)))
            }
        };
        let everyday =
            valid.iter().min_by(|a, b| (a.x / typical - 0.7).abs().total_cmp(&(b.x / typical - 0.7).abs()))?;
        (is_constant && valid.len() > 4).then(|| {
            self.line.set(everyday.x);
            Cause::Dependent {
                mismatch: if worst.share.abs() <= 1e-11 { 0.0 } else { 2.0 * worst.share.abs() },
                point: self.line.block.unknowns(),
            }
        })
    }

    /// Roots are kept in this order: outwards from zero, but with the minute as remote as the vast, since rounding can
    /// make any number of either.
    fn remoteness(&self, x: f64) -> f64 {
        let typical = self.line.block.typical(self.line.tear);
        if x != 0.0 && x.abs() < 1e-6 * typical { typical * typical / x.abs() } else { x.abs() }
    }

    fn crossings(&self) -> Vec<(Sample, Sample)> {
        let mut cells = self.cells(|a, b| a.share * b.share < 0.0 && (a.is_valid() || b.is_valid()));
        cells.sort_by(|a, b| self.remoteness(a.0.x).total_cmp(&self.remoteness(b.0.x)));
        cells.truncate(2 * MOST_ROOTS);
        cells
    }

    fn roots(mut self) -> Result<Vec<Vec<f64>>, Cause> {
        // One change of sign may stand for three roots, and a pair may lie next door.
        for (a, b) in self.crossings() {
            let beyond = [-0.5, -0.25, 1.25, 1.5].into_iter().filter(|_| (b.x - a.x).abs() < a.x.abs());
            (1..8)
                .map(|part| f64::from(part) / 8.0)
                .chain(beyond)
                .for_each(|part| self.add_within_bounds(a.x + (b.x - a.x) * part));
        }
        self.sort();
        let mut surrounded: Vec<f64> = Vec::new();
        for _ in 0..4 {
            self.descend_into_dips(&surrounded);
            self.close_in_on_crossings();
            let runs = self.samples.chunk_by(|a, b| a.is_zero() && b.is_zero());
            let lone: Vec<f64> = runs
                .filter(|run| run[0].is_zero() && run.len() <= 2)
                .map(|run| run[0].x)
                .filter(|x| !surrounded.contains(x))
                .take(2 * MOST_ROOTS)
                .collect();
            if lone.is_empty() {
                break;
            }
            for x in lone {
                [1e-2, 1e-3, 1e-4, -1e-4, -1e-3, -1e-2]
                    .into_iter()
                    .for_each(|share| self.add_within_bounds(x + x * share));
                surrounded.push(x);
            }
            self.sort();
        }
        let mut xs = self.zeros()?;
        xs.sort_by(|&a, &b| self.remoteness(a).total_cmp(&self.remoteness(b)));
        Ok(xs.into_iter().filter_map(|x| self.line.solution(x)).take(MOST_ROOTS).collect())
    }

    fn add_within_bounds(&mut self, x: f64) {
        if self.line.block.bounds(self.line.tear).holds(x) {
            self.add(x);
        }
    }

    /// Where the residual turns back towards zero and away again, finds how close it gets.
    /// Dividing out the roots already `known` bares a dip that lies on the slope of one of them.
    fn descend_into_dips(&mut self, known: &[f64]) {
        let deflated = |sample: &Sample, is_raw: bool| {
            let divisor: f64 = known.iter().map(|root| (sample.x - root) / (sample.x.abs() + root.abs())).product();
            (if is_raw { sample.residual } else { sample.share }) / divisor
        };
        let clear: Vec<Sample> =
            self.samples.iter().copied().filter(|sample| known.is_empty() || sample.share != 0.0).collect();
        let mut touches = Vec::new();
        for three in clear.windows(3) {
            // With zero on one side of the equation, the share is always one and says nothing.
            let is_raw = three.iter().all(|sample| sample.share.abs() > 1.0 - 1e-9);
            let sign = deflated(&three[1], is_raw).signum();
            let heights = [0, 1, 2].map(|index| sign * deflated(&three[index], is_raw));
            if !is_dip(three, heights, is_raw) || self.samples.len() > MOST_SAMPLES || touches.len() > MOST_ROOTS {
                continue;
            }
            let mut height = |x: f64| {
                Some(sign * deflated(&self.sample(x), is_raw)).filter(|h| !h.is_nan()).unwrap_or(f64::INFINITY)
            };
            let tolerance = 3e-11 * three[1].x.abs().max(1e-3 * (three[2].x - three[0].x));
            let (x, _) = minimum_between(&mut height, [0, 1, 2].map(|index| three[index].x), tolerance);
            let lowest = self.add(x);
            let (depth, rim) = (sign * deflated(&lowest, is_raw), heights[0].max(heights[2]));
            let is_near_zero = match is_raw {
                true => depth.abs() <= 1e-12 * rim,
                false => lowest.share.abs() <= if depth < 0.0 { 1e-10 } else { TOUCHING },
            };
            // It must be a real dip, not a residual that is small all along.
            if is_near_zero && rim > 100.0 * depth && known.iter().all(|root| (x - root).abs() > 1e-3 * root.abs()) {
                touches.push(Sample { share: 0.0, ..lowest });
            }
        }
        self.samples.retain(|sample| touches.iter().all(|touch| (sample.x - touch.x).abs() > 5e-5 * touch.x.abs()));
        self.samples.extend(touches);
        self.sort();
    }

    fn close_in_on_crossings(&mut self) {
        for (a, b) in self.crossings() {
            let x = root_between(&mut |x| self.sample(x).residual, (a.x, a.residual), (b.x, b.residual));
            let mut root = self.sample(x);
            // At a pole or a jump the residual changes sign too, but it does not shrink.
            let has_shrunk = root.residual.abs() <= 1e-7 * a.residual.abs().min(b.residual.abs());
            if a.signs != b.signs && !has_shrunk {
                continue;
            }
            if has_shrunk || root.share.abs() <= 1e-9 {
                root.share = 0.0;
                self.samples.push(root);
            }
        }
        self.sort();
    }

    /// One root for each run of samples at zero, unless the run is a level stretch or only a limit that is approached.
    fn zeros(&mut self) -> Result<Vec<f64>, Cause> {
        let runs: Vec<Vec<Sample>> =
            self.samples.chunk_by(|a, b| a.is_zero() == b.is_zero()).map(<[Sample]>::to_vec).collect();
        let mut xs = Vec::new();
        for (index, run) in runs.iter().enumerate().filter(|(_, run)| run[0].is_zero()) {
            let (first, last) = (run[0].x, run[run.len() - 1].x);
            let width = (last - first) / first.abs().max(last.abs());
            let before = index.checked_sub(1).and_then(|index| runs[index].last().copied());
            let after = runs.get(index + 1).map(|run| run[0]);
            let ends_abruptly = [before, after].iter().flatten().any(|next| next.share.abs() > 1e-7);
            if self.line.block.torn.has_flats && width > 5e-6 && ends_abruptly {
                let (low, high) = (self.edge(first, before), self.edge(last, after));
                return Err(Cause::Plateau(self.line.tear, low, high));
            } else if first <= 0.0 && last >= 0.0 {
                xs.push(0.0);
            } else if width <= 0.05 {
                let closest = run.iter().min_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()));
                xs.extend(closest.map(|sample| sample.x));
            }
        }
        Ok(xs)
    }

    /// Where a level stretch at zero ends, between a point on it and the next sample, if there is one.
    fn edge(&mut self, mut inside: f64, outside: Option<Sample>) -> f64 {
        let Some(Sample { x: mut outside, .. }) = outside else { return inside };
        for _ in 0..50 {
            let middle = between(inside, outside);
            if self.sample(middle).is_zero() { inside = middle } else { outside = middle }
        }
        inside
    }
}

fn is_dip(three: &[Sample], [a, middle, b]: [f64; 3], is_raw: bool) -> bool {
    let is_lowest = middle > 0.0 && middle < a && middle <= b && three.iter().any(Sample::is_valid);
    // Between uneven samples a curve falls only so far below the lowest, so a shallow dip far from zero can be left.
    let unevenness = ((three[2].x - three[1].x) / (three[1].x - three[0].x)).clamp(1e-3, 1e3);
    let fall = a.max(b) - middle;
    is_lowest
        && fall > 1e-11 * if is_raw { middle } else { 1.0 }
        && middle < 16.0 * unevenness.max(1.0 / unevenness) * fall
}
