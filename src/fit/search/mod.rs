//! The search for the least sum of squares, with no starting guess.
//!
//! It descends from the best of many guesses. Then it takes the best minima, guesses again at one or two of their
//! unknowns, and descends from there, until that stops helping. Nothing proves that no better minimum exists.

mod descent;
mod guesses;
mod linear;

pub(crate) use descent::{Gait, Point, Problem, Residuals, Slopes};
pub(crate) use guesses::{Extent, Guesses};
pub(crate) use linear::{Triangle, add_times, dot, norm};

const MOST_ROUNDS: usize = 12;

struct Search<'s, 'a> {
    problem: &'s mut Problem<'a>,
    guesses: &'s mut Guesses,
    searched: Vec<usize>,
    effort: f64,
    /// The best first.
    minima: Vec<Point>,
}

/// The minima that were found, the best first. `effort` is 1 for a model that is quick to work out, and less otherwise.
pub(crate) fn minima(problem: &mut Problem, guesses: &mut Guesses, effort: f64) -> Vec<Point> {
    let (searched, origin) = (problem.searched(), problem.bounds.iter().map(|[low, high]| 0f64.max(*low).min(*high)));
    let origin: Vec<f64> = origin.collect();
    if searched.is_empty() {
        return Some(problem.projected(origin)).filter(|point| point.cost.is_finite()).into_iter().collect();
    }
    let mut search = Search { problem, guesses, searched: searched.clone(), effort, minima: Vec::new() };
    let count = searched.len();
    // Where few guesses have a value at all, it takes more of them.
    for _ in 0..8 {
        search.try_again(&origin, &searched, 100 + 200 * count, 4 + 10 * count);
        if !search.minima.is_empty() {
            break;
        }
    }
    let (patience, mut idle) = (if effort < 0.5 || count == 1 { 1 } else { 3 }, 0);
    for _ in 0..MOST_ROUNDS {
        let Some(best) = search.minima.first().map(|best| best.cost).filter(|_| idle < patience) else { break };
        let base = search.minima[idle.min(search.minima.len() - 1)].at.clone();
        search.vary(&base);
        idle = if search.minima[0].cost < 0.999 * best - search.problem.noise { 0 } else { idle + 1 };
    }
    search.minima
}

impl Search<'_, '_> {
    fn share_of(&self, count: usize) -> usize {
        (count as f64 * self.effort).ceil() as usize
    }

    /// Guesses at some unknowns, and descends from the best guesses and from a spread of the others.
    fn try_again(&mut self, base: &[f64], unknowns: &[usize], guesses: usize, descents: usize) {
        let mut points = Vec::new();
        for _ in (0..self.share_of(guesses)).take_while(|_| !crate::interrupt::is_raised()) {
            let mut at = base.to_vec();
            unknowns.iter().for_each(|&place| at[place] = self.guesses.value(place, self.problem.bounds[place]));
            points.extend(Some(self.problem.projected(at)).filter(|point| point.cost.is_finite()));
        }
        points.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        // A plateau would otherwise take all the places.
        points.dedup_by(|a, b| a.cost - b.cost <= 1e-6 * b.cost);
        let descents = self.share_of(descents).min(points.len());
        for turn in 0..descents {
            let spread = (turn * turn * points.len()) / (2 * descents * descents);
            let gait = if turn % 3 == 2 { Gait::Scaled } else { Gait::Relative };
            self.descend(points[spread.max(turn)].clone(), gait);
        }
    }

    /// Looks for the minima that differ from one in few unknowns, or in which term plays which part.
    fn vary(&mut self, base: &[f64]) {
        let (searched, guesses) = (self.searched.clone(), if self.guesses.has_waves { 1500 } else { 80 });
        for (rank, &one) in searched.iter().enumerate() {
            self.try_again(base, &[one], guesses, 3);
            // With many unknowns, only those that are named near each other.
            for &other in searched[rank + 1..].iter().take(4) {
                self.try_again(base, &[one, other], guesses, 2);
                let mut swapped = base.to_vec();
                swapped.swap(one, other);
                if swapped.iter().zip(&self.problem.bounds).all(|(value, [low, high])| (low..=high).contains(&value)) {
                    let start = self.problem.projected(swapped);
                    self.descend(start, Gait::Relative);
                }
            }
        }
    }

    fn descend(&mut self, start: Point, gait: Gait) {
        let mut end = self.problem.descend(start, gait);
        if self.minima.first().is_none_or(|best| end.cost < 1.5 * best.cost) {
            end = self.problem.descend(end, if gait == Gait::Relative { Gait::Scaled } else { Gait::Relative });
        }
        let is_same = |known: &Point| {
            self.searched.iter().all(|&place| (known.at[place] - end.at[place]).abs() <= 5e-3 * end.at[place].abs())
                && (known.cost - end.cost).abs() <= 1e-2 * end.cost + self.problem.noise
        };
        match self.minima.iter_mut().find(|known| is_same(known)) {
            Some(known) if end.cost < known.cost => *known = end,
            Some(_) => {}
            None => self.minima.extend(end.cost.is_finite().then_some(end)),
        }
        self.minima.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    }
}
