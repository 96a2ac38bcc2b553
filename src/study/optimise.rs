//! The best design that meets every requirement, over continuous and stepped variables together.

use std::sync::Arc;

use super::Progress;
use super::batch::{Batch, BatchRunner, Input};
use super::claims::Claims;
use super::corners::{Shares, first_points};
use super::evolution::{Score, minimise};
use super::in_order::collected;
use crate::diagnostic::{Diagnostic, code, grouped, joined};
use crate::functions::{EQUAL, Interval};
use crate::plan::Plan;
use crate::program::LANES;
use crate::solve::{Diagnoser, Verdict};
use crate::syntax::Sense;
use crate::system::{Objective, System, Tolerance, Var, Varied};

/// Every combination of the stepped variables is tried if there are no more than this, alone or beside continuous ones.
const ALL_STEPS: usize = 500_000;
const ALL_STEPS_MIXED: usize = 64;
/// A requirement with a margin below this binds, since the search gets no closer to a limit.
const BINDING: f64 = 1e-6;
/// A continuous variable's neighbours are this share of its range away, which is well clear of that.
const NEIGHBOUR: f64 = 1e-5;

#[derive(Debug)]
pub(crate) struct Optimum {
    pub settings: Vec<(usize, f64)>,
    /// If not, the settings are the nearest miss.
    pub is_feasible: bool,
    /// Every possibility was tried, so this is the best there is.
    pub is_proven: bool,
    pub binding: Vec<Limit>,
    /// The values that were chosen for the varied options, by their paths.
    pub options: Vec<(String, String)>,
    score: Score,
    tried: u64,
}

/// Something that keeps the optimum from being better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    Check(usize),
    Lowest(Var),
    Highest(Var),
}

struct Problem<'a> {
    /// Its inputs are the varied quantities and then the tolerances; it wants the objective and the requirements' terms.
    batch: Batch<'a>,
    claims: Claims,
    columns: usize,
    sense: Sense,
    /// In order of name, so that the order of the file cannot break a tie. A point has a share from 0 to 1 for each.
    varied: Vec<&'a Varied>,
    /// The tolerances' nominal values, and then their corners, at which the requirements must hold too.
    corners: Vec<Vec<f64>>,
}

/// One thread's work on a problem.
struct Trying<'p, 'a> {
    problem: &'p Problem<'a>,
    runner: BatchRunner<'p, 'a>,
    /// For each point last tried, at each corner.
    columns: Vec<Vec<f64>>,
    tried: u64,
}

type Candidate = (Score, Vec<f64>);

fn better(a: Candidate, b: Candidate) -> Candidate {
    if b.0 < a.0 { b } else { a }
}

fn steps(varied: &Varied) -> Option<usize> {
    varied.steps.as_ref().map(|steps| steps.len())
}

impl Optimum {
    pub(crate) fn new(system: &System, plan: &Arc<Plan>, objective: &Objective, progress: Progress) -> Self {
        let mut varied: Vec<&Varied> = system.study.varied.iter().collect();
        varied.sort_by_key(|varied| &system[varied.var].name);
        let problem = Problem::new(system, plan, objective, varied);
        let combinations = problem.varied.iter().filter_map(|varied| steps(varied)).fold(1, usize::saturating_mul);
        let is_all_stepped = problem.varied.iter().all(|varied| varied.steps.is_some());
        let tries_all_steps = combinations <= if is_all_stepped { ALL_STEPS } else { ALL_STEPS_MIXED };
        let mut trying = problem.trying();
        let (score, point) =
            if tries_all_steps { trying.try_all_steps(combinations, progress) } else { trying.search_steps(progress) };
        let (is_feasible, is_proven, tried) = (score.violation == 0.0, tries_all_steps && is_all_stepped, trying.tried);
        let binding = if is_feasible { trying.binding(&point, score) } else { Vec::new() };
        let settings =
            problem.varied.iter().zip(&point).map(|(varied, &share)| (varied.equation, varied.at(share))).collect();
        Self { settings, is_feasible, is_proven, binding, options: Vec::new(), score, tried }
    }

    /// The best of the optima for each combination of varied options, and its place among them.
    pub(crate) fn best_of(optima: Vec<Self>) -> Option<(usize, Self)> {
        let (tried, is_proven) =
            (optima.iter().map(|optimum| optimum.tried).sum(), optima.iter().all(|optimum| optimum.is_proven));
        let (place, best) = optima.into_iter().enumerate().reduce(|a, b| if b.1.score < a.1.score { b } else { a })?;
        Some((place, Self { tried, is_proven, ..best }))
    }

    /// How it was found, in a sentence.
    pub(crate) fn method(&self) -> String {
        let tried = grouped(self.tried);
        if self.is_proven {
            format!("all {tried} combinations were tried")
        } else {
            format!("the best of {tried} designs tried across the ranges; not proven to be the best there is")
        }
    }

    /// The error for an optimum that is only the nearest miss.
    pub(crate) fn infeasibility(&self, diagnoser: Diagnoser) -> Option<Diagnostic> {
        let (system, varied) = (diagnoser.system, &diagnoser.system.study.varied);
        let at = |varied: &Varied| {
            let value = self.settings.iter().find(|(equation, _)| *equation == varied.equation)?.1;
            Some(format!("`{}` {}", system[varied.var].name, system.show(varied.var, value, diagnoser.notation)))
        };
        let none = if self.is_proven {
            "no design in these ranges is feasible"
        } else {
            "no feasible design was found in these ranges"
        };
        let error = Diagnostic::error(
            code::NO_SOLUTION,
            format!(
                "{none}; the nearest miss is shown, at {}",
                joined(
                    varied
                        .iter()
                        .filter_map(at)
                        .chain(self.options.iter().map(|(path, word)| format!("`{path}` {word}")))
                )
            ),
        );
        (!self.is_feasible).then(|| {
            varied
                .iter()
                .fold(error, |error, varied| error.at(varied.span))
                .help("widen the ranges, or ease the requirements that fail")
        })
    }
}

impl Varied {
    fn at(&self, share: f64) -> f64 {
        match &self.steps {
            Some(steps) => steps.get(((share * steps.len() as f64) as usize).min(steps.len() - 1)),
            // A range over decades is searched as evenly at its small end as at its large one.
            None if self.low > 0.0 && self.high > 100.0 * self.low && share < 1.0 => {
                self.low * libm::pow(self.high / self.low, share)
            }
            None => self.low * (1.0 - share) + self.high * share,
        }
    }
}

impl<'a> Problem<'a> {
    fn new(system: &'a System, plan: &Arc<Plan>, objective: &Objective, varied: Vec<&'a Varied>) -> Self {
        let tolerances = &system.study.tolerances;
        let shares: Vec<Shares> = if tolerances.is_empty() { Vec::new() } else { first_points(tolerances.len()).0 };
        let corners =
            shares.iter().map(|shares| tolerances.iter().zip(shares).map(|(band, &share)| band.at(share)).collect());
        let corners =
            std::iter::once(tolerances.iter().map(|band| band.nominal(system)).collect()).chain(corners).collect();
        let ranges = varied
            .iter()
            .map(|varied| (varied.equation, Interval::between(varied.low, varied.high).through(|value| value)));
        let inputs: Vec<(usize, Interval)> = ranges.chain(tolerances.iter().map(Tolerance::input)).collect();
        let mut wanted = vec![objective.expr.clone()];
        let claims = Claims::new(
            system,
            (0..system.checks.len()).filter(|&index| system.checks[index].is_requirement()),
            &mut wanted,
        );
        Self {
            columns: wanted.len(),
            batch: Batch::new(system, plan, &[], &inputs, wanted, &[]),
            claims,
            sense: objective.sense,
            varied,
            corners,
        }
    }

    fn trying(&self) -> Trying<'_, 'a> {
        Trying {
            problem: self,
            runner: BatchRunner::new(&self.batch),
            columns: vec![Vec::new(); self.columns],
            tried: 0,
        }
    }
}

impl Trying<'_, '_> {
    fn verdicts(&self, run: usize) -> impl Iterator<Item = (usize, Verdict)> {
        self.problem.claims.verdicts(self.problem.batch.system, &self.columns, run)
    }

    fn scores(&mut self, points: &[Vec<f64>]) -> Vec<Score> {
        const UNSOLVED: f64 = 1e6;
        let Problem { varied, corners, sense, .. } = self.problem;
        let own = varied.iter().enumerate().map(|(axis, varied)| {
            points.iter().flat_map(|point| std::iter::repeat_n(varied.at(point[axis]), corners.len())).collect()
        });
        let moved = (0..corners[0].len())
            .map(|axis| points.iter().flat_map(|_| corners.iter().map(move |corner| corner[axis])).collect());
        let (values, mut solved): (Vec<Vec<f64>>, _) =
            (own.chain(moved).collect(), vec![0; points.len() * corners.len()]);
        self.columns.iter_mut().for_each(|column| column.resize(solved.len(), f64::NAN));
        let inputs: Vec<Input> = values.iter().map(|values| Input::Each(values)).collect();
        self.runner.run(&inputs, &|solution, _, _| solution.is_complete().into(), &mut self.columns, 0, &mut solved);
        self.tried += points.len() as u64;
        let score = |first: usize| {
            let value = self.columns[0][first];
            let violation = |run: usize| {
                let shortfalls = self
                    .verdicts(run)
                    .filter(|(_, verdict)| verdict.fails())
                    .filter_map(|(_, verdict)| verdict.shortfall());
                shortfalls.fold(if solved[run] == 1 && value.is_finite() { 0.0 } else { UNSOLVED }, |sum, short| {
                    sum + EQUAL + short.min(1e3)
                })
            };
            let objective = if *sense == Sense::Minimize { value } else { -value };
            Score {
                violation: (first..first + corners.len()).map(violation).fold(0.0, f64::max),
                objective: if value.is_finite() { objective } else { f64::MAX },
            }
        };
        (0..solved.len()).step_by(corners.len()).map(score).collect()
    }

    /// The best point with the stepped variables held as they are in `point`.
    fn best_continuous(&mut self, point: &[f64]) -> Candidate {
        let varied = &self.problem.varied;
        let with = |shares: &[f64]| -> Vec<f64> {
            let mut shares = shares.iter();
            varied
                .iter()
                .zip(point)
                .map(|(varied, held)| *varied.steps.is_none().then(|| shares.next()).flatten().unwrap_or(held))
                .collect()
        };
        let (score, shares) = minimise(varied.iter().filter(|varied| varied.steps.is_none()).count(), &mut |points| {
            self.scores(&points.iter().map(|shares| with(shares)).collect::<Vec<_>>())
        });
        (score, with(&shares))
    }

    fn try_all_steps(&mut self, combinations: usize, progress: Progress) -> Candidate {
        let problem = self.problem;
        let is_all_stepped = problem.varied.iter().all(|varied| varied.steps.is_some());
        let size = if is_all_stepped && !problem.batch.is_slow() { LANES.div_ceil(problem.corners.len()) } else { 1 };
        let point = |mut number: usize| -> Vec<f64> {
            let shares = problem.varied.iter().map(|varied| steps(varied).unwrap_or(1)).map(|count| {
                let index = number % count;
                number /= count;
                (index as f64 + 0.5) / count as f64
            });
            shares.collect()
        };
        let done = std::sync::atomic::AtomicU64::new(0);
        let new_worker = || {
            let (mut trying, point, done) = (problem.trying(), &point, &done);
            move |job: u64| {
                let points: Vec<Vec<f64>> = (job as usize * size..combinations).take(size).map(point).collect();
                progress(
                    done.fetch_add(points.len() as u64, std::sync::atomic::Ordering::Relaxed),
                    combinations as u64,
                );
                let best = if is_all_stepped {
                    trying.scores(&points).into_iter().zip(points).reduce(better)
                } else {
                    Some(trying.best_continuous(&points[0]))
                };
                (best, std::mem::take(&mut trying.tried))
            }
        };
        let found = collected(combinations.div_ceil(size), new_worker);
        self.tried += found.iter().map(|(_, tried)| tried).sum::<u64>();
        found.into_iter().filter_map(|(best, _)| best).reduce(better).expect("every range has at least one step")
    }

    /// Searches everything at once, then tries the neighbouring steps for as long as one is better.
    fn search_steps(&mut self, progress: Progress) -> Candidate {
        const ROUNDS: u64 = 20;
        let found = minimise(self.problem.varied.len(), &mut |points| self.scores(points));
        let mut best = better(self.best_continuous(&found.1), found);
        for round in 0..ROUNDS {
            progress(round, ROUNDS);
            let problem = self.problem;
            let stepped = problem.neighbours(&best.1).filter(|(axis, _)| problem.varied[*axis].steps.is_some());
            let inside = stepped
                .filter(|(axis, point)| (0.0..=1.0).contains(&point[*axis]))
                .map(|(_, point)| self.best_continuous(&point));
            match inside.reduce(better) {
                Some(next) if next.0 < best.0 => best = next,
                _ => break,
            }
        }
        best
    }

    /// The requirements that have no room left or that a better neighbour breaks, and the ends of ranges that are reached.
    fn binding(&mut self, point: &[f64], best: Score) -> Vec<Limit> {
        let (problem, system) = (self.problem, self.problem.batch.system);
        let matching = |this: &Self, test: &dyn Fn(Verdict) -> bool| -> Vec<Limit> {
            let verdicts = (0..problem.corners.len()).flat_map(|run| this.verdicts(run));
            verdicts.filter(|(_, verdict)| test(*verdict)).map(|(index, _)| Limit::Check(index)).collect()
        };
        self.scores(&[point.to_vec()]);
        let is_moved = |limit: &Limit| matches!(limit, Limit::Check(index) if !system.checks[*index].vars().iter().all(|&var| system[var].is(crate::units::Kind::Count)));
        let mut limits = matching(self, &|verdict| verdict.margin().is_some_and(|margin| margin < BINDING));
        limits.retain(is_moved);
        for (axis, moved) in problem.neighbours(point) {
            let varied = problem.varied[axis];
            if !(0.0..=1.0).contains(&moved[axis]) {
                let descends = varied.steps.as_ref().is_some_and(|steps| steps.get(0) > steps.get(steps.len() - 1));
                limits.push(if (moved[axis] < 0.0) != descends {
                    Limit::Lowest(varied.var)
                } else {
                    Limit::Highest(varied.var)
                });
            } else if self.scores(&[moved])[0].objective < best.objective {
                limits.extend(matching(self, &Verdict::fails));
            }
        }
        let mut distinct = Vec::new();
        for limit in limits {
            distinct.extend((!distinct.contains(&limit)).then_some(limit));
        }
        distinct.sort_by_key(|limit| !matches!(limit, Limit::Check(_)));
        distinct
    }
}

impl Problem<'_> {
    /// One step either way along each axis, which may leave the box.
    fn neighbours(&self, point: &[f64]) -> impl Iterator<Item = (usize, Vec<f64>)> {
        (0..point.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).map(move |(axis, way)| {
            let mut moved = point.to_vec();
            moved[axis] = match steps(self.varied[axis]).map(|count| count as f64) {
                Some(count) => ((point[axis] * count).floor().min(count - 1.0) + 0.5 + way) / count,
                None => point[axis] + NEIGHBOUR * way,
            };
            (axis, moved)
        })
    }
}
