//! The way down to the nearest minimum, by Levenberg and Marquardt's method.
//!
//! Unknowns that enter linearly are solved for at every point, as in Golub and Pereyra's variable projection, so they
//! need no start and the valleys that they would make are gone.

use super::linear::{Triangle, add_times, dot, norm};

/// Which slopes are worked out with the residuals.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Slopes {
    None,
    Linear,
    All,
}

pub(crate) trait Residuals {
    fn count(&self) -> usize;

    /// Writes a column for each slope, and then one of the residuals.
    fn fill(&mut self, at: &[f64], slopes: Slopes, columns: &mut [f64]);
}

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub at: Vec<f64>,
    /// The sum of squares, which is infinite where some residual has no value.
    pub cost: f64,
}

/// How a descent measures its steps, and when it is content.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gait {
    /// By the share of each unknown, and by factors where its sign is fixed, which crosses decades quickly.
    Relative,
    /// By their effects on the residuals.
    Scaled,
    /// The same, to the last digits.
    Polishing,
}

pub(crate) struct Problem<'a> {
    pub residuals: &'a mut dyn Residuals,
    /// By unknown. One whose bounds are equal is held.
    pub bounds: Vec<[f64; 2]>,
    /// The unknowns in all of which together the residuals are linear.
    pub linear: Vec<usize>,
    /// A sum of squares that the model's own errors could make.
    pub noise: f64,
    pub columns: Vec<f64>,
}

impl Problem<'_> {
    pub(crate) fn fill(&mut self, at: &[f64], slopes: Slopes) -> &mut [f64] {
        let count = match slopes {
            Slopes::None => 1,
            Slopes::Linear => self.linear.len() + 1,
            Slopes::All => at.len() + 1,
        };
        let length = count * self.residuals.count();
        self.columns.resize(length.max(self.columns.len()), 0.0);
        self.residuals.fill(at, slopes, &mut self.columns[..length]);
        &mut self.columns[..length]
    }

    pub(crate) fn triangle(&mut self, at: &[f64], slopes: Slopes) -> Triangle {
        let rows = self.residuals.count();
        Triangle::of(self.fill(at, slopes), rows)
    }

    /// The unknowns that have to be searched for.
    pub(crate) fn searched(&self) -> Vec<usize> {
        let is_searched =
            |place: &usize| !self.linear.contains(place) && self.bounds[*place][0] < self.bounds[*place][1];
        (0..self.bounds.len()).filter(is_searched).collect()
    }

    pub(crate) fn point(&mut self, at: Vec<f64>) -> Point {
        let residuals = self.fill(&at, Slopes::None);
        Point { cost: dot(residuals, residuals).min(f64::INFINITY), at }
    }

    /// With the best values of the linear unknowns.
    pub(crate) fn projected(&mut self, mut at: Vec<f64>) -> Point {
        if self.linear.is_empty() {
            return self.point(at);
        }
        self.linear.iter().for_each(|&place| at[place] = 0.0);
        let triangle = self.triangle(&at, Slopes::Linear);
        if !triangle.is_finite() {
            return Point { at, cost: f64::INFINITY };
        }
        let values = triangle.best_step(&self.linear.iter().map(|&place| self.bounds[place]).collect::<Vec<_>>());
        self.linear.iter().zip(&values).for_each(|(&place, &value)| at[place] = value);
        let cost = triangle.cost_after(&values).min(f64::INFINITY);
        // Huge terms that cancel would promise a fit that the arithmetic cannot give.
        let largest = values.iter().enumerate().map(|(place, value)| value.abs() * norm(triangle.column(place)));
        if largest.fold(0.0, f64::max) > 1e6 * norm(triangle.column(values.len())) {
            return self.point(at);
        }
        Point { at, cost }
    }

    /// How far each unknown may move from a place.
    pub(crate) fn room(&self, at: &[f64]) -> Vec<[f64; 2]> {
        self.bounds.iter().zip(at).map(|(ends, value)| ends.map(|end| end - value)).collect()
    }

    pub(crate) fn descend(&mut self, mut point: Point, gait: Gait) -> Point {
        let (steps, tolerance, mut damping) = match gait {
            Gait::Relative => (40, 1e-6, 0.1),
            Gait::Scaled => (40, 1e-6, 1e-3),
            Gait::Polishing => (400, 1e-15, 1e-8_f64),
        };
        let (searched, mut sizes, mut slow_steps) = (self.searched(), vec![0f64; point.at.len()], 0);
        for _ in 0..steps {
            if !point.cost.is_finite() || searched.is_empty() || crate::interrupt::is_raised() {
                break;
            }
            let (triangle, mut room) = (self.triangle(&point.at, Slopes::All), self.room(&point.at));
            let now = triangle.cost_after(&[]);
            if !triangle.is_finite() || now - triangle.cost_after(&triangle.best_step(&room)) <= tolerance * now {
                break;
            }
            let is_relative = |place: usize| gait == Gait::Relative && point.at[place] != 0.0;
            let by_factor = |place: usize| is_relative(place) && self.bounds[place].contains(&0.0);
            let by_factor: Vec<usize> = searched.iter().copied().filter(|&place| by_factor(place)).collect();
            for &place in &searched {
                sizes[place] = match is_relative(place) {
                    true => now.sqrt() / point.at[place].abs(),
                    false => sizes[place].max(norm(triangle.column(place))),
                };
            }
            for &place in &by_factor {
                let reach = 3.0 * point.at[place].abs();
                let ends = self.bounds[place].map(|end| point.at[place] * libm::log((end / point.at[place]).abs()));
                room[place] = [ends[0].max(-reach), ends[1].min(reach)];
            }
            let mut better = None;
            for tries in 0..12 {
                let weights: Vec<f64> = sizes.iter().map(|size| size * damping.sqrt()).collect();
                let step = triangle.damped(&weights).best_step(&room);
                let moved = |place: usize| {
                    let (value, [low, high]) = (point.at[place], self.bounds[place]);
                    match by_factor.contains(&place) {
                        true => (value * libm::exp(step[place] / value)).max(low).min(high),
                        false => (value + step[place]).max(low).min(high),
                    }
                };
                let trial = self.projected((0..step.len()).map(moved).collect());
                let promised = now - triangle.cost_after(&step);
                if trial.cost < point.cost {
                    let gain = (point.cost - trial.cost) / promised;
                    damping *= (1.0 - (2.0 * gain - 1.0).powi(3)).clamp(0.2, 2.0);
                    better = Some(trial);
                    break;
                } else if promised <= (tolerance * now).max(1e-3 * self.noise) {
                    break;
                }
                damping *= f64::from(3 + 2 * tries);
            }
            let Some(better) = better else { break };
            slow_steps = if point.cost - better.cost < 100.0 * tolerance * point.cost { slow_steps + 1 } else { 0 };
            point = better;
            if slow_steps > 3 {
                break;
            }
        }
        point
    }

    /// Whether the residuals follow their slopes for a tiny step. Where a valley runs off for ever, a descent ends
    /// where they do not, having fitted the errors of rounding.
    pub(crate) fn is_sound(&mut self, at: &[f64]) -> bool {
        let (count, columns) = (self.residuals.count(), self.fill(at, Slopes::All).to_vec());
        let here = &columns[at.len() * count..];
        self.searched().into_iter().all(|place| {
            let slopes = &columns[place * count..][..count];
            // One side will do, since a minimum may lie on a corner.
            [1e-7, -1e-7].into_iter().any(|share| {
                let mut moved = at.to_vec();
                moved[place] *= 1.0 + share;
                let (step, mut miss) = (moved[place] - at[place], self.fill(&moved, Slopes::None).to_vec());
                add_times(&mut miss, -1.0, here);
                add_times(&mut miss, -step, slopes);
                norm(&miss) <= 0.3 * step.abs() * norm(slopes) + 100.0 * self.noise.sqrt() + 1e-10 * norm(here)
            })
        })
    }

    /// The minimum beside a point, with its cost worked out directly.
    pub(crate) fn polished(&mut self, at: Vec<f64>) -> Point {
        let start = self.projected(at);
        let end = self.descend(start, Gait::Polishing);
        if end.cost.is_finite() { self.point(end.at) } else { end }
    }
}
