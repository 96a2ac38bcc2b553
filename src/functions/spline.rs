//! A quintic spline, and the least-squares fit that smooths a table of lifts.

use super::lift_gaps::{Gap, bridged, gaps};
use super::signature::Fault;

const DEGREE: usize = 5;
const ORDER: usize = DEGREE + 1;
const FEWEST_READINGS: usize = 10;
const MOST_SPANS: usize = 400;
/// A span takes three readings, but a coarse table may have one for every two, up to the number that a lobe needs.
const COARSE_SPANS: usize = 10;

/// Polynomials between knots. Each is in the distance from its first knot, constant term first.
#[derive(Debug)]
pub(crate) struct Spline {
    pub knots: Vec<f64>,
    pub spans: Vec<[f64; ORDER]>,
}

/// A smooth curve through readings of a follower's lift. Its angles and lifts count from the first reading.
#[derive(Debug)]
pub(crate) struct MeasuredLift {
    pub spline: std::sync::Arc<Spline>,
    pub first_angle: f64,
    /// The angle that it takes, and how much higher it ends than it began.
    pub angle: f64,
    pub travel: f64,
    /// How far the curve is at most from a reading, or from the level of a dwell between two; and the angle.
    pub stray: (f64, f64),
    pub readings: usize,
    /// The ends of the widest gap in which the follower moves, so that the curve there is a guess.
    pub guessed: Option<[f64; 2]>,
}

const UNEQUAL: Fault =
    Fault { message: "the angles and the lifts differ in number", help: "give one lift for every angle" };
const TOO_FEW: Fault = Fault {
    message: "a measured lift needs at least 10 readings",
    help: "take readings every degree or two, or use `rise` and `fall` with a law",
};
const NOT_ASCENDING: Fault = Fault {
    message: "the angles of the readings do not ascend",
    help: "put them in rising order, with no angle twice",
};

impl Spline {
    pub(crate) fn span_at(&self, x: f64) -> usize {
        self.knots.partition_point(|&knot| knot <= x).clamp(1, self.spans.len()) - 1
    }

    /// A span's coefficients after differentiating it.
    pub(crate) fn coefficients(&self, span: usize, order: usize) -> impl DoubleEndedIterator<Item = f64> {
        (order..ORDER).map(move |power| self.spans[span][power] * (power + 1 - order..=power).product::<usize>() as f64)
    }

    pub(crate) fn at(&self, x: f64, order: usize) -> f64 {
        let span = self.span_at(x);
        self.coefficients(span, order).rev().fold(0.0 * x, |sum, term| sum * (x - self.knots[span]) + term)
    }

    /// A bound on the rounding in [`Self::at`], whose terms cancel where the follower comes to rest.
    pub(crate) fn rounding_at(&self, x: f64, order: usize) -> f64 {
        let span = self.span_at(x);
        let along = (x - self.knots[span]).abs();
        ORDER as f64
            * f64::EPSILON
            * self.coefficients(span, order).rev().fold(0.0, |sum, term| sum * along + term.abs())
    }
}

impl MeasuredLift {
    /// A gap in the table is bridged first, unless the follower moves in it and the curve crosses it well by itself.
    pub(crate) fn fit(angles: &[f64], lifts: &[f64]) -> Result<Self, Fault> {
        let count = angles.len();
        if count != lifts.len() {
            return Err(UNEQUAL);
        } else if count < FEWEST_READINGS {
            return Err(TOO_FEW);
        } else if !angles.is_sorted_by(|a, b| a < b) {
            return Err(NOT_ASCENDING);
        }
        let gaps = gaps(angles, lifts);
        let fit = |is_bridged: &dyn Fn(&&Gap) -> bool| {
            let [angles, lifts] = bridged(angles, lifts, gaps.iter().filter(is_bridged));
            Self::smoothed(&angles, &lifts)
        };
        let swings = |curve: &Self| {
            gaps.iter()
                .any(|gap| gap.is_moving() && gap.lets_swing(|angle| lifts[0] + curve.spline.at(angle - angles[0], 0)))
        };
        let curve =
            fit(&|gap| !gap.is_moving()).ok().filter(|curve| !swings(curve)).map_or_else(|| fit(&|_| true), Ok)?;
        let guesses = gaps.iter().filter(|gap| gap.is_a_guess()).map(|gap| gap.angles);
        Ok(Self { readings: count, guessed: guesses.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))), ..curve })
    }

    /// The number of spans, and whether each end is at rest, are those that the readings bear out by Schwarz's
    /// criterion: a further coefficient must explain more than noise would.
    fn smoothed(angles: &[f64], lifts: &[f64]) -> Result<Self, Fault> {
        let count = angles.len();
        let xs: Vec<f64> = angles.iter().map(|angle| angle - angles[0]).collect();
        let ys: Vec<f64> = lifts.iter().map(|lift| lift - lifts[0]).collect();
        let readings = Readings { xs: &xs, ys: &ys };
        let sizes = std::iter::successors(Some(2), |spans| Some(spans + 1 + spans / 8));
        let most = (count / 3).max((count / 2).min(count - FEWEST_READINGS + 1).min(COARSE_SPANS)).min(MOST_SPANS);
        let sizes = sizes.take_while(|&spans| spans <= most);
        let best =
            |fits: &mut dyn Iterator<Item = Option<Fitted>>| fits.flatten().min_by(|a, b| a.cost.total_cmp(&b.cost));
        let free = best(&mut sizes.map(|spans| readings.fit(spans, [0, 0], [0.0; 2]))).ok_or(NOT_ASCENDING)?;
        // Ends that differ by no more than the readings scatter are at one level.
        let is_closed = ys[count - 1].abs() <= 2.0 * free.stray.0;
        let travel = if is_closed { 0.0 } else { ys[count - 1] };
        // A first reading that is out by its rounding must not bend the curve.
        let start = free.spline.at(0.0, 0);
        let end = free.spline.at(xs[count - 1], 0);
        let zero = if is_closed { start.midpoint(end) } else { start.midpoint(end - travel) };
        let (spans, ends) = (free.spline.spans.len(), [zero, zero + travel]);
        // In a coarse table the curve's own misfit would pass for a velocity or an acceleration at the ends.
        let least = [[0, 1, 2, 3], [1, 2, 3, 4].map(|back| count - back)].map(|end| readings.least_held(end));
        let held = (least[0]..=3).flat_map(|first| (least[1]..=3).map(move |last| [first, last]));
        let Fitted { mut spline, stray, .. } =
            best(&mut held.map(|held| readings.fit(spans, held, ends))).ok_or(NOT_ASCENDING)?;
        for span in &mut spline.spans {
            span[0] -= zero;
        }
        let stray = (stray.0, stray.1 + angles[0]);
        Ok(Self {
            spline: spline.into(),
            first_angle: angles[0],
            angle: xs[count - 1],
            travel,
            stray,
            readings: count,
            guessed: None,
        })
    }
}

struct Readings<'a> {
    xs: &'a [f64],
    ys: &'a [f64],
}

struct Fitted {
    spline: Spline,
    stray: (f64, f64),
    cost: f64,
}

impl Readings<'_> {
    /// From four readings, an end's and those next to it: 3 if the lift grows as a cube or faster, 2 if the parabola
    /// through the first three has next to no slope at the end, and otherwise 1.
    fn least_held(&self, [end, inner @ ..]: [usize; 4]) -> usize {
        let [xs, ys] = [self.xs, self.ys].map(|all| inner.map(|place| all[place] - all[end]));
        let grows_as_a_cube =
            |to: usize| ys[to - 1] != 0.0 && ys[to] / ys[to - 1] >= libm::pow(xs[to] / xs[to - 1], 2.5);
        let [near, far] = [0, 1].map(|to| ys[to] / xs[to]);
        let at_the_end = near - (far - near) * xs[0] / (xs[1] - xs[0]);
        if grows_as_a_cube(1) && grows_as_a_cube(2) {
            3
        } else {
            1 + usize::from(at_the_end * near <= 0.25 * near * near)
        }
    }

    /// `held` coefficients at each end equal that end's level: two make its velocity zero, three its acceleration.
    fn fit(&self, spans: usize, held: [usize; 2], ends: [f64; 2]) -> Option<Fitted> {
        let (count, size) = (self.xs.len(), spans + DEGREE);
        let knot = |index: usize| {
            let place = (index * (count - 1)) as f64 / spans as f64;
            let below = (place as usize).min(count - 2);
            self.xs[below] + (self.xs[below + 1] - self.xs[below]) * (place - below as f64)
        };
        let mut spline = Spline { knots: (0..=spans).map(knot).collect(), spans: vec![[0.0; ORDER]; spans] };
        let bases: Vec<_> = (0..spans).map(|span| basis(&spline.knots, span)).collect();
        let (mut normal, mut weights) = (vec![[0.0; ORDER]; size], vec![0.0; size]);
        let fixed =
            |index: usize| (index < held[0]).then_some(ends[0]).or((index + held[1] >= size).then_some(ends[1]));
        for (&x, &y) in self.xs.iter().zip(self.ys) {
            let span = spline.span_at(x);
            let mut row = bases[span]
                .map(|terms| terms.iter().rev().fold(0.0, |sum, term| sum * (x - spline.knots[span]) + term));
            let mut rest = y;
            for (index, value) in row.iter_mut().enumerate() {
                rest -= fixed(span + index).map_or(0.0, |level| level * std::mem::take(value));
            }
            for index in 0..ORDER {
                weights[span + index] += row[index] * rest;
                (index..ORDER).for_each(|other| normal[span + index][other - index] += row[index] * row[other]);
            }
        }
        for index in 0..size {
            if let Some(level) = fixed(index) {
                (normal[index][0], weights[index]) = (1.0, level);
            }
        }
        solve_banded(&mut normal, &mut weights)?;
        for (span, terms) in spline.spans.iter_mut().enumerate() {
            // The basis sums to one. Taking a level out first leaves a held end's derivatives exactly zero.
            let level = weights[span];
            *terms = std::array::from_fn(|power| {
                (0..ORDER).map(|i| (weights[span + i] - level) * bases[span][i][power]).sum()
            });
            terms[0] += level;
        }
        let errors = || self.xs.iter().zip(self.ys).map(|(&x, y)| ((spline.at(x, 0) - y).abs(), x));
        let stray = errors().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let floor = self.ys.iter().map(|y| (1e-9 * y).powi(2)).sum::<f64>() + f64::MIN_POSITIVE;
        let squares = errors().map(|(error, _)| error * error).sum::<f64>() + floor;
        // Readings on the base circle scatter less than the rest, so the criterion is doubled.
        let cost =
            count as f64 * libm::log(squares) + 2.0 * (size - held[0] - held[1]) as f64 * libm::log(count as f64);
        Some(Fitted { spline, stray, cost })
    }
}

/// The B-splines that are not zero on a span, as polynomials, by the recurrence of Cox and de Boor.
fn basis(knots: &[f64], span: usize) -> [[f64; ORDER]; ORDER] {
    let knot =
        |ahead: usize, back: usize| knots[(span + ahead).saturating_sub(back).min(knots.len() - 1)] - knots[span];
    let mut basis = [[0.0; ORDER]; ORDER];
    basis[0][0] = 1.0;
    for degree in 1..=DEGREE {
        let lower = std::mem::replace(&mut basis, [[0.0; ORDER]; ORDER]);
        for (index, terms) in lower.iter().enumerate().take(degree) {
            let (from, to) = (knot(index + 1, degree), knot(index + 1, 0));
            for (power, term) in terms.iter().take(degree).map(|term| term / (to - from)).enumerate() {
                basis[index][power] += to * term;
                basis[index][power + 1] -= term;
                basis[index + 1][power] -= from * term;
                basis[index + 1][power + 1] += term;
            }
        }
    }
    basis
}

/// Solves a symmetric system whose rows each start at the diagonal. `None` unless it is positive definite.
fn solve_banded(rows: &mut [[f64; ORDER]], sides: &mut [f64]) -> Option<()> {
    let size = rows.len();
    for index in 0..size {
        let row = Some(rows[index]).filter(|row| row[0] > 0.0)?;
        for below in 1..ORDER.min(size - index) {
            let factor = row[below] / row[0];
            (below..ORDER).for_each(|column| rows[index + below][column - below] -= factor * row[column]);
            sides[index + below] -= factor * sides[index];
        }
    }
    for index in (0..size).rev() {
        let known: f64 = (1..ORDER.min(size - index)).map(|ahead| rows[index][ahead] * sides[index + ahead]).sum();
        sides[index] = (sides[index] - known) / rows[index][0];
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;

    /// The lift and its first two derivatives at a share of a lobe that is 1 high and 1 long.
    type Lobe = fn(f64) -> [f64; 3];

    fn fourth_power(u: f64) -> [f64; 3] {
        let (s, c) = (PI * u).sin_cos();
        [s.powi(4), 4.0 * PI * s.powi(3) * c, PI * PI * (12.0 * s * s * c * c - 4.0 * s.powi(4))]
    }

    fn harmonic(u: f64) -> [f64; 3] {
        [(1.0 - (TAU * u).cos()) / 2.0, PI * (TAU * u).sin(), 2.0 * PI * PI * (TAU * u).cos()]
    }

    fn cycloidal(u: f64) -> [f64; 3] {
        let (v, way) = if u < 0.5 { (2.0 * u, 2.0) } else { (2.0 - 2.0 * u, -2.0) };
        [v - (TAU * v).sin() / TAU, way * (1.0 - (TAU * v).cos()), 4.0 * TAU * (TAU * v).sin()]
    }

    /// A lobe of 8 mm from 100 to 260 deg, read to a micron at those of these angles that are `kept`. Gives the fit, and
    /// its worst errors in lift, peak velocity and peak acceleration as shares.
    fn read(lobe: Lobe, step: usize, kept: impl Fn(usize) -> bool) -> (MeasuredLift, [f64; 3]) {
        let exact = |angle: f64, order: usize| {
            let (u, length) = ((angle.to_degrees() - 100.0) / 160.0, 160f64.to_radians());
            if (0.0..=1.0).contains(&u) { 8e-3 * lobe(u)[order] / length.powi(order as i32) } else { 0.0 }
        };
        let angles: Vec<f64> =
            (0..=360).step_by(step).filter(|&at| kept(at)).map(|at| (at as f64).to_radians()).collect();
        let lifts: Vec<f64> = angles.iter().map(|&angle| (exact(angle, 0) * 1e6).round() / 1e6).collect();
        let fit = MeasuredLift::fit(&angles, &lifts).unwrap();
        let peak = |of: &dyn Fn(f64) -> f64| {
            (0..=3600).map(|at| of(fit.angle * f64::from(at) / 3600.0).abs()).fold(0.0, f64::max)
        };
        let ratio = |order| peak(&|x| fit.spline.at(x, order)) / peak(&|x| exact(x + angles[0], order));
        let errors = [peak(&|x| fit.spline.at(x, 0) - exact(x + angles[0], 0)) / 8e-3, ratio(1) - 1.0, ratio(2) - 1.0];
        (fit, errors.map(f64::abs))
    }

    #[test]
    fn the_follower_rests_where_the_base_circle_has_no_readings() {
        for (lobe, allowed) in [(fourth_power as Lobe, 0.01), (cycloidal, 0.04), (harmonic, 0.12)] {
            for (step, every) in [(1, 360), (2, 360), (4, 360), (5, 360), (2, 90), (2, 30), (5, 20)] {
                let (fit, errors) = read(lobe, step, |at| (100..=260).contains(&at) || at % every == 0);
                assert!(errors[1] < 0.01 && errors[2] < allowed, "{step}, {every}: {errors:?}");
                // The claim holds between the readings too, but for their rounding.
                assert!(errors[0] * 8e-3 < 1.5 * fit.stray.0 + 1e-6 && fit.guessed.is_none(), "{step}, {every}");
            }
        }
    }

    #[test]
    fn a_gap_in_which_the_follower_moves_is_bridged_and_told() {
        for [from, to] in [[0, 124], [120, 150], [160, 200], [150, 240], [236, 360]] {
            let (fit, errors) = read(fourth_power, 2, |at| at <= from || at >= to);
            assert!(errors[0] < 0.06 && errors[1] < 0.03, "{from} to {to}: {errors:?}");
            assert_eq!(fit.guessed.map(|ends| ends.map(|end| end.to_degrees().round() as usize)), Some([from, to]));
        }
    }

    #[test]
    fn a_coarse_table_starts_and_ends_at_rest() {
        for lobe in [fourth_power as Lobe, cycloidal, harmonic] {
            for step in [5, 10] {
                let (fit, errors) = read(lobe, step, |at| (100..=260).contains(&at));
                assert!([0.0, fit.angle].iter().all(|&end| fit.spline.at(end, 1).abs() < 1e-12), "{step}");
                assert!(errors[1] < 0.01 && errors[2] < 0.05, "{step}: {errors:?}");
            }
        }
    }
}
