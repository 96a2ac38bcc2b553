//! How far each given would have to move for a failed step to have a solution.

use super::Diagnoser;
use crate::plan::{Method, readiness_to_yield};
use crate::roots::Block;
use crate::solve::Verdict;
use crate::solve::{Solution, choose};
use crate::system::Author;

const FACTORS: [f64; 11] = [1.001, 1.03, 1.1, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0, 100.0, 1e4];
/// An offer is closed in on to more digits than are shown.
const CLOSE: f64 = 1e-6;
const TRIED: usize = 5;
const OFFERED: usize = 3;
/// Each offer takes dozens of searches, which are too slow over extremes that cost more than this, as a cam's do.
const MOST_COST: usize = 500;

impl Diagnoser<'_> {
    /// "with the other givens as they are, the most `torque` can be is 362.8 N·m"
    pub(super) fn within_reach(
        &self,
        solution: &Solution,
        step: usize,
        behind: &[usize],
        design: Option<usize>,
    ) -> Option<String> {
        let (system, plan) = (self.system, &solution.plan);
        let steps = plan.leading_to(plan.steps[step].unknowns.iter().copied());
        let cost = |&step: &usize| match &plan.steps[step].method {
            Method::Torn(torn) if !torn.is_too_large() => {
                Block::new(system, &plan.steps[step], torn).cost_of_routines(&solution.values)
            }
            _ => 0,
        };
        if steps.iter().map(cost).any(|cost| cost > MOST_COST) {
            return None;
        }
        let mut givens: Vec<usize> =
            behind.iter().copied().filter(|&index| self.movable(solution, index).is_some()).collect();
        givens.sort_by_cached_key(|&index| std::cmp::Reverse(readiness_to_yield(system, index)));
        let physical: Vec<_> = system
            .checks
            .iter()
            .filter(|check| check.design == design && check.author == Author::Model && check.is_requirement())
            .collect();
        let is_slow = steps.len() > 500 || steps.iter().any(|&step| matches!(&plan.steps[step].method, Method::Torn(torn) if torn.tears.len() > 1 || torn.has_flats));
        let offers = givens.into_iter().take(if is_slow { 2 } else { TRIED }).filter_map(|index| {
            let var = system.equations[index].subject()?;
            let solves = |value: f64| {
                let settings = [&[(index, value)], self.settings].concat();
                let attempt = choose::probe(system, plan, &settings, &steps);
                let is_possible = !physical.iter().any(|check| Verdict::of(check, &attempt.values).fails());
                attempt.failures.is_empty() && is_possible
            };
            let stated = solution.value(var)?;
            let typical = system[var].typical();
            let nearest = nearest(stated, typical, solves)?;
            let (name, shown) = (self.name(var, design), self.show(var, nearest));
            // A value in a gap, as between two rows of a table, is not past any extreme.
            if around(stated, typical).filter(|&other| (other < stated) != (nearest < stated)).any(solves) {
                return Some(format!("{name} lies in a gap, and a value near it that fits is {shown}"));
            }
            Some(format!("the {} {name} can be is {shown}", if nearest < stated { "most" } else { "least" }))
        });
        let offers: Vec<String> = offers.take(OFFERED).collect();
        (!offers.is_empty()).then(|| format!("with the other givens as they are, {}", offers.join(";\nor ")))
    }
}

/// Values on both sides of `start`, the nearer first.
fn around(start: f64, typical: f64) -> impl Iterator<Item = f64> {
    FACTORS.into_iter().flat_map(move |factor| match start {
        0.0 => [typical * (factor - 1.0), typical * (1.0 - factor)],
        _ => [start / factor, start * factor],
    })
}

/// The value nearest to `start` that solves, unless `start` is only a lone bad point such as a zero divisor.
fn nearest(start: f64, typical: f64, solves: impl Fn(f64) -> bool) -> Option<f64> {
    let (mut good, mut bad) = around(start, typical).find(|&value| solves(value)).map(|good| (good, start))?;
    for _ in 0..48 {
        if (good - bad).abs() <= CLOSE * good.abs() {
            break;
        }
        let middle = (good + bad) / 2.0;
        if solves(middle) { good = middle } else { bad = middle }
    }
    (bad != start).then_some(good)
}
