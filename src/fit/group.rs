//! Finds the best values for the statements that are fitted together.

use super::residuals::{Part, Sample};
use super::search::{self, Extent, Guesses, Point, Problem, Residuals, Slopes, norm};
use crate::program::LANES;
use crate::system::{System, Var};

/// The search looks at so many readings of each statement; and at so many if the others do not bear it out.
const SAMPLED: [usize; 2] = [LANES, 8 * LANES];
/// A search does less once all the residuals take more plain operations than this.
const QUICK: f64 = 30_000.0;
const MOST_POLISHED: usize = 8;

pub(super) struct Group {
    pub parts: Vec<Part>,
    /// Its own unknowns, and then those of earlier fits that it rests on, which are held.
    pub vars: Vec<Var>,
    pub own: usize,
    /// Its readings have stated uncertainties.
    pub is_weighed: bool,
    bounds: Vec<[f64; 2]>,
    typical: Vec<f64>,
    linear: Vec<usize>,
}

/// The needed rows, and one from each of so many stretches: at random, since even steps could fall in time with a wave.
fn sampled(part: &Part, most: usize, needed: &[usize], guesses: &mut Guesses) -> Vec<usize> {
    let (count, mut rows) = (part.readings.len(), needed.to_vec());
    let edge = |stretch: usize| (stretch as u64 * count as u64 / most.min(count) as u64) as usize;
    rows.extend((0..most.min(count)).map(|own| edge(own) + guesses.below(edge(own + 1) - edge(own))));
    rows.sort_unstable();
    rows.dedup();
    rows
}

impl Group {
    pub(super) fn new(system: &System, parts: Vec<Part>, vars: Vec<Var>, own: usize) -> Self {
        let ends = |(place, &var): (usize, &Var)| match system.fitted.iter().find(|fitted| fitted.var == var) {
            Some(earlier) if place >= own => [earlier.value; 2],
            _ => [system[var].bounds.low, system[var].bounds.high],
        };
        let typical = |&var: &Var| match system[var].usual {
            Some((low, high)) if low > 0.0 && high.is_finite() => (low * high).sqrt(),
            _ => system[var].typical(),
        };
        // Of `a * (b + c * x)`, starting from `a` would leave more to search.
        let starting_at = |first: usize| {
            let mut linear = Vec::new();
            for unknown in (first..own).chain(0..first) {
                linear.push(unknown);
                if !parts.iter().all(|part| part.model.is_linear_in(&linear)) {
                    linear.pop();
                }
            }
            linear
        };
        let linear = (0..own).rev().map(starting_at).max_by_key(Vec::len).unwrap_or_default();
        let is_weighed = parts.iter().all(|part| system.fits[part.statement].within.is_some());
        let (bounds, typical) = (vars.iter().enumerate().map(ends).collect(), vars.iter().map(typical).collect());
        Self { parts, vars, own, is_weighed, bounds, typical, linear }
    }

    pub(super) fn count(&self) -> usize {
        self.parts.iter().map(|part| part.readings.len()).sum()
    }

    pub(super) fn is_estimated(&self) -> bool {
        self.parts.iter().any(|part| part.model.estimated.is_some())
    }

    fn sample(&mut self, rows: &[Vec<usize>]) -> Sample {
        // A held unknown still needs its slope.
        let free = |(place, &ends): (usize, &[f64; 2])| if place < self.own { ends } else { [f64::MIN, f64::MAX] };
        let bounds = self.bounds.iter().enumerate().map(free).collect();
        Sample::new(&mut self.parts, rows, &self.linear, (bounds, self.typical.clone()))
    }

    pub(super) fn whole(&mut self) -> Sample {
        self.sample(&self.parts.iter().map(|part| (0..part.readings.len()).collect()).collect::<Vec<_>>())
    }

    pub(super) fn problem<'a>(&self, sample: &'a mut Sample) -> Problem<'a> {
        let (bounds, linear, noise) = (self.bounds.clone(), self.linear.clone(), sample.noise());
        Problem { residuals: sample, bounds, linear, noise, columns: Vec::new() }
    }

    /// The variance of one residual, as far as a difference between two sums of squares can mean anything.
    pub(super) fn variance(&self, cost: f64, count: usize, noise: f64) -> f64 {
        let scatter = cost / count.saturating_sub(self.own).max(1) as f64;
        (if self.is_weighed { scatter.max(1.0) } else { scatter }).max(noise)
    }

    fn guesses(&self) -> Guesses {
        let along = self.parts.iter().flat_map(|part| &part.model.along).map(|column| Extent::of(&column.values));
        let readings = self.parts.iter().map(|part| Extent::of(&part.readings)).collect();
        let mut guesses = Guesses::new(self.typical.clone(), along.collect(), readings);
        (guesses.has_waves, guesses.is_wary) =
            (self.parts.iter().any(|part| part.model.has_waves), self.is_estimated());
        guesses
    }

    /// The minima that are worth telling apart, the one to use first. There is none if the model never had a value.
    pub(super) fn minima(&mut self, whole: &mut Sample) -> Vec<Point> {
        let (mut guesses, mut minima) = (self.guesses(), Vec::<Point>::new());
        let mut needed: Vec<Vec<usize>> = vec![Vec::new(); self.parts.len()];
        let mut keenness = 1.0;
        for most in SAMPLED {
            let rows = self.parts.iter().zip(&needed).map(|(part, needed)| sampled(part, most, needed, &mut guesses));
            let rows: Vec<Vec<usize>> = rows.collect();
            let mut sample = self.sample(&rows);
            let (count, effort) = (sample.count(), (keenness * (QUICK / sample.work() as f64).max(0.1)).min(1.0));
            let mut problem = self.problem(&mut sample);
            let found = self.contenders(search::minima(&mut problem, &mut guesses, effort), &mut problem);
            let Some(first) = found.first().cloned() else { break };
            let (is_whole, mut problem) = (count == whole.count(), self.problem(whole));
            match is_whole {
                true => minima.extend(found),
                false => minima.extend(found.into_iter().take(4).map(|point| problem.polished(point.at))),
            }
            minima.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let (cost, is_final) = (minima[0].cost, minima[0].cost <= problem.noise || problem.searched().is_empty());
            let mut residuals = &*problem.fill(if cost.is_finite() { &minima[0].at } else { &first.at }, Slopes::None);
            let likeness = search::dot(residuals, &residuals[1..]) / cost;
            let is_borne_out = cost / residuals.len() as f64 <= 1.5 * first.cost / count as f64 && likeness < 0.1;
            // Much of the readings' shape is left over, as when the model swings and the right rate was missed.
            let is_poor = likeness > 0.3 && cost > 0.02 * self.variation();
            if is_final || (!is_poor && (is_whole || is_borne_out)) {
                break;
            } else if is_poor {
                (keenness, guesses.has_waves) = (4.0, true);
            }
            for (part, needed) in self.parts.iter().zip(&mut needed) {
                let own = residuals.split_off(..part.readings.len()).unwrap_or_default();
                *needed = (0..own.len()).collect();
                needed.sort_by(|&a, &b| own[b].abs().total_cmp(&own[a].abs()));
                needed.truncate(LANES / 4);
            }
        }
        minima.retain(|point| point.cost.is_finite());
        self.ranked(minima, &mut self.problem(whole))
    }

    /// The sum of squares that would be left with each statement's mean as its model.
    fn variation(&self) -> f64 {
        let of_part = |part: &Part| {
            let mean = part.readings.iter().sum::<f64>() / part.readings.len() as f64;
            part.readings.iter().zip(&part.weights).map(|(own, weight)| ((own - mean) * weight).powi(2)).sum::<f64>()
        };
        self.parts.iter().map(of_part).sum()
    }

    /// Polishes the minima that might be the best, or nearly as good.
    fn contenders(&self, minima: Vec<Point>, problem: &mut Problem) -> Vec<Point> {
        let Some(best) = minima.first().map(|best| best.cost) else { return minima };
        let most = best + 25.0 * self.variance(best, problem.residuals.count(), problem.noise);
        let mut near: Vec<Point> = minima.into_iter().filter(|point| point.cost <= most).collect();
        if near.len() > MOST_POLISHED {
            near.truncate(8 * MOST_POLISHED);
            near = self.plainest_first(near, 1e-3, problem);
            near.truncate(MOST_POLISHED);
        }
        let mut polished: Vec<Point> = near.into_iter().map(|point| problem.polished(point.at)).collect();
        polished.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        polished
    }

    fn ranked(&self, mut minima: Vec<Point>, problem: &mut Problem) -> Vec<Point> {
        minima.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        self.plainest_first(minima, 1e-8, problem)
    }

    /// Of those that tie with the first, puts ahead the one that is least touchy, as a wave is beside its aliases. Of
    /// terms that could change places, the one named first then gets the smaller values, and positive ones.
    fn plainest_first(&self, mut minima: Vec<Point>, tie: f64, problem: &mut Problem) -> Vec<Point> {
        let Some(best) = minima.first().map(|best| best.cost) else { return minima };
        let most = best * (1.0 + tie) + problem.noise + (best * problem.noise).sqrt();
        let rest = minima.split_off(minima.partition_point(|point| point.cost <= most));
        if minima.len() > 1 {
            let (searched, count) = (problem.searched(), problem.residuals.count());
            let touchiness = |point: &Point| {
                let columns = problem.fill(&point.at, Slopes::All);
                searched
                    .iter()
                    .map(|&place| point.at[place].abs() * norm(&columns[place * count..][..count]))
                    .sum::<f64>()
            };
            let touchiness: Vec<f64> = minima.iter().map(touchiness).collect();
            let least = touchiness.iter().copied().fold(f64::INFINITY, f64::min);
            let mut keyed: Vec<_> =
                touchiness.into_iter().map(|own| if own < 1.001 * least { least } else { own }).zip(minima).collect();
            if self.parts.iter().any(|part| part.model.has_waves) {
                // A wave's aliases are always there, and no news.
                keyed.retain(|(own, _)| *own == least || !least.is_finite());
            }
            let values = |point: &Point| {
                let values = searched.iter().map(|&place| crate::units::rounded(point.at[place], 4));
                values.map(|value| (value < 0.0, value.abs())).collect::<Vec<_>>()
            };
            keyed.sort_by(|a, b| {
                a.0.total_cmp(&b.0)
                    .then_with(|| values(&a.1).partial_cmp(&values(&b.1)).unwrap_or(std::cmp::Ordering::Equal))
            });
            minima = keyed.into_iter().map(|(_, point)| point).collect();
        }
        minima.extend(rest);
        minima
    }

    /// The readings that have no value, at the values tried that leave the fewest so.
    pub(super) fn undefined(&self, whole: &mut Sample) -> Vec<usize> {
        let (mut guesses, mut problem) = (self.guesses(), self.problem(whole));
        let lacking = |_| {
            let value = |(place, &ends): (usize, &[f64; 2])| {
                if ends[0] < ends[1] { guesses.value(place, ends) } else { ends[0] }
            };
            let at: Vec<f64> = self.bounds.iter().enumerate().map(value).collect();
            let residuals = problem.fill(&at, Slopes::None).iter().enumerate();
            residuals.filter(|(_, own)| !own.is_finite()).map(|(row, _)| row).collect::<Vec<usize>>()
        };
        (0..32).map(lacking).min_by_key(Vec::len).unwrap_or_default()
    }
}
