//! What the readings can tell of the unknowns: their covariance, or else the combinations that are known.

use nalgebra::DMatrix;

use super::search::{Gait, Point, Problem, Triangle, norm};
use crate::units::rounded;

/// The slopes by the first unknowns, as directions in which those can move and how strongly the readings feel each.
pub(super) struct Directions {
    /// The length of each unknown's column, or zero if it has no effect.
    pub effects: Vec<f64>,
    /// Each with a move of the unknowns, in units of their effects. The strongest is first.
    felt: Vec<(f64, Vec<f64>)>,
}

/// A product of powers of some unknowns, or a sum of multiples of them.
pub(super) struct Combination {
    pub is_product: bool,
    pub terms: Vec<(usize, f64)>,
}

impl Directions {
    pub(super) fn new(triangle: &Triangle, count: usize) -> Self {
        let effects: Vec<f64> = (0..count).map(|place| norm(triangle.column(place))).collect();
        let cell = |row: usize, place: usize| {
            if effects[place].is_normal() { triangle.column(place)[row] / effects[place] } else { 0.0 }
        };
        let parts = DMatrix::from_fn(count, count, cell).svd(false, true);
        let moves = parts.v_t.expect("it was asked for");
        let felt = parts.singular_values.iter().zip(moves.row_iter());
        Self { effects, felt: felt.map(|(&size, own)| (size, own.iter().copied().collect())).collect() }
    }

    /// A row for each unknown of a square root of their covariance, for residuals with this scatter.
    pub(super) fn spread(&self, scatter: f64) -> Vec<Vec<f64>> {
        let row = |place: usize| {
            self.felt.iter().map(|(size, own)| scatter * own[place] / size / self.effects[place]).collect()
        };
        (0..self.effects.len()).map(row).collect()
    }

    /// The unknowns that move in some direction that is felt by less than `least`.
    pub(super) fn tangled(&self, least: f64) -> Vec<usize> {
        let moves = |&place: &usize| self.felt.iter().any(|(size, own)| *size < least && own[place].abs() > 1e-3);
        (0..self.effects.len()).filter(moves).collect()
    }

    /// A strength that parts the weakest direction from the rest.
    pub(super) fn just_above_weakest(&self) -> f64 {
        self.felt.last().map_or(0.0, |weakest| 1.001 * weakest.0 + f64::MIN_POSITIVE)
    }

    /// What is known of the tangled unknowns, if that is products or sums and a long move along them bears it out.
    pub(super) fn known(&self, least: f64, problem: &mut Problem, best: &Point, allowance: f64) -> Vec<Combination> {
        let tangled = self.tangled(least);
        let of_sort = |is_product: bool| {
            let unit =
                |place: usize| if is_product { best.at[place] * self.effects[place] } else { self.effects[place] };
            let strong = self.felt.iter().filter(|(size, _)| *size >= least);
            let rows = echelon(strong.map(|(_, own)| tangled.iter().map(|&place| own[place]).collect()).collect());
            let combination = |(pivot, row): &(usize, Vec<f64>)| {
                let terms = tangled.iter().zip(row).filter(|(_, share)| share.abs() > 1e-3);
                let terms = terms.map(|(&place, share)| (place, share * unit(place) / unit(tangled[*pivot])));
                Combination { is_product, terms: terms.collect() }
            };
            let mut known: Vec<Combination> = rows.iter().map(combination).collect();
            let is_plain = |&(_, power): &(usize, f64)| {
                (power * 12.0 - (power * 12.0).round()).abs() < 0.1 && (0.08..9.0).contains(&power.abs())
            };
            if is_product && !known.iter().flat_map(|own| &own.terms).all(is_plain) {
                return None;
            }
            known
                .iter_mut()
                .flat_map(|own| &mut own.terms)
                .filter(|_| is_product)
                .for_each(|term| term.1 = (term.1 * 12.0).round() / 12.0);
            let free = *tangled.iter().rfind(|&&place| rows.iter().all(|(pivot, _)| tangled[*pivot] != place))?;
            let (mut moved, by) =
                (best.at.clone(), if best.at[free] == 0.0 { 1.0 / self.effects[free] } else { -best.at[free] / 2.0 });
            moved[free] += by;
            for ((pivot, _), own) in rows.iter().zip(&known) {
                let share = own.terms.iter().find(|term| term.0 == free).map_or(0.0, |term| term.1);
                let value = &mut moved[tangled[*pivot]];
                *value = if is_product { *value * libm::pow(2.0, share) } else { *value - share * by };
            }
            known.iter_mut().flat_map(|own| &mut own.terms).for_each(|term| term.1 = rounded(term.1, 4));
            known.retain(|own| own.terms.len() > 1);
            (problem.point(moved).cost <= best.cost + allowance).then_some(known)
        };
        [true, false].into_iter().find_map(of_sort).unwrap_or_default()
    }
}

/// The reduced echelon form of some rows, each with the place of its pivot.
fn echelon(mut rows: Vec<Vec<f64>>) -> Vec<(usize, Vec<f64>)> {
    let mut done: Vec<(usize, Vec<f64>)> = Vec::new();
    for place in 0..rows.first().map_or(0, Vec::len) {
        let largest = (0..rows.len()).max_by(|&a, &b| rows[a][place].abs().total_cmp(&rows[b][place].abs()));
        let Some(row) = largest.filter(|&row| rows[row][place].abs() > 1e-2).map(|row| rows.remove(row)) else {
            continue;
        };
        let row: Vec<f64> = row.iter().map(|cell| cell / row[place]).collect();
        for other in rows.iter_mut().chain(done.iter_mut().map(|(_, other)| other)) {
            let share = other[place];
            super::search::add_times(other, -share, &row);
        }
        done.push((place, row));
    }
    done
}

/// How little worse the fit can be with an unknown far beyond its standard error, and the value that was tried.
///
/// A standard error comes from the curvature at the minimum, and says nothing of a valley that never closes.
pub(super) fn far_off(problem: &mut Problem, best: &Point, unknown: usize, error: f64) -> Option<(f64, f64)> {
    let (value, bounds) = (best.at[unknown], problem.bounds[unknown]);
    let far = value
        + (30.0 * error.max(value.abs()).min(1e3 * value.abs().max(1e-3 * error))).copysign(if value == 0.0 {
            bounds[0] + bounds[1]
        } else {
            value
        });
    if !(bounds[0]..=bounds[1]).contains(&far) || !far.is_finite() {
        return None;
    }
    // It goes there by stages, so that the others can follow the valley.
    let mut point = best.clone();
    for share in [0.01, 0.04, 0.2, 1.0] {
        point.at[unknown] = value + share * (far - value);
        problem.bounds[unknown] = [point.at[unknown]; 2];
        let start = problem.projected(point.at);
        let nearer = problem.descend(start, Gait::Relative);
        point = problem.descend(nearer, Gait::Scaled);
    }
    problem.bounds[unknown] = bounds;
    Some((point.cost - best.cost, far))
}
