//! The best design that meets every requirement in every load case, over rows of catalogues and over continuous and
//! stepped variables together.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Progress;
use super::evolution::{Score, minimise};
use super::in_order::collected;
use super::trial::{Rejection, Trial, Trials, TrialsRunner};
use crate::diagnostic::{Diagnostic, clipped, code, grouped, joined};
use crate::interrupt;
use crate::plan::Plan;
use crate::program::LANES;
use crate::solve::{Diagnoser, Verdict};
use crate::system::{System, Var, Varied};
use crate::units::Kind;

/// Every combination of the stepped variables is tried if there are no more than this, alone or beside continuous ones.
const ALL_STEPS: usize = 500_000;
const ALL_STEPS_MIXED: usize = 64;
const ALL_STEPS_OF_ALL_ROWS: usize = 20_000_000;
/// A requirement with a margin below this binds, since the search gets no closer to a limit.
const BINDING: f64 = 1e-6;
/// A continuous variable's neighbours are this share of its range away, which is well clear of that.
const NEIGHBOUR: f64 = 1e-5;

/// As one load case sees it.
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
    /// The combination of rows that was chosen.
    pub combination: usize,
    /// How each combination fared. Only the first case has them, and only if there is something to choose.
    pub trials: Vec<Trial>,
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

/// A point has a share from 0 to 1 for each varied quantity, and then the number of its combination of rows.
struct Problem<'a> {
    cases: Vec<Trials<'a>>,
    /// In order of name, so that the order of the file cannot break a tie.
    varied: Vec<&'a Varied>,
    /// How many combinations the stepped variables have.
    steps: usize,
    is_all_stepped: bool,
    tries_all_steps: bool,
}

/// One thread's work on a problem.
struct Trying<'p, 'a> {
    problem: &'p Problem<'a>,
    cases: Vec<TrialsRunner<'p, 'a>>,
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
    /// One for each load case. They all vary and choose the same things.
    pub(crate) fn in_cases(cases: &[(&System, &Arc<Plan>)], progress: Progress) -> Vec<Self> {
        let problem = Problem::new(cases);
        let mut trying = problem.trying();
        let ((score, point), mut trials) = match cases[0].0.study.open_choices().next() {
            Some(_) => trying.try_all_rows(cases[0].0.study.combinations(), progress),
            None if problem.tries_all_steps => (trying.try_all_steps(progress), Vec::new()),
            None => (trying.search_steps(0, progress), Vec::new()),
        };
        let is_proven = problem.tries_all_steps && problem.is_all_stepped;
        let (is_feasible, tried) = (score.violation == 0.0, trying.tried);
        let mut limits = if is_feasible { trying.binding(&point, score) } else { vec![Vec::new(); cases.len()] };
        let better = trials.iter().filter(|trial| is_feasible && trial.score.objective < score.objective);
        let failures = better.filter_map(|trial| match trial.rejection? {
            Rejection::Fails { case, check, .. } => Some((trial.score.objective, case, Limit::Check(check))),
            _ => None,
        });
        if let Some((_, case, limit)) = failures.max_by(|a, b| a.0.total_cmp(&b.0))
            && !limits[case].contains(&limit)
        {
            limits[case].insert(0, limit);
        }
        let optimum = |(case, binding): (&Trials, Vec<Limit>)| Self {
            settings: case.settings(&point),
            is_feasible,
            is_proven,
            binding,
            options: Vec::new(),
            combination: point[problem.varied.len()] as usize,
            trials: std::mem::take(&mut trials),
            score,
            tried,
        };
        problem.cases.iter().zip(limits).map(optimum).collect()
    }

    /// The best of the optima for each combination of varied options, and its place among them. A combination of rows
    /// is judged with the options that suit it best, and the best variant is then taken to have changed places with the first.
    pub(crate) fn best_of(mut optima: Vec<Vec<Self>>) -> Option<(usize, Vec<Self>)> {
        let tried = optima.iter().map(|cases| cases[0].tried).sum();
        let is_proven = optima.iter().all(|cases| cases[0].is_proven);
        let place = (0..optima.len()).reduce(|a, b| if optima[b][0].score < optima[a][0].score { b } else { a })?;
        optima.swap(0, place);
        let mut others = optima.into_iter();
        let mut best = others.next()?;
        for (variant, other) in (1..).zip(others) {
            for (kept, trial) in best[0].trials.iter_mut().zip(&other[0].trials).filter(|(a, b)| b.score < a.score) {
                *kept = Trial { variant, ..*trial };
            }
        }
        Some((place, best.into_iter().map(|optimum| Self { tried, is_proven, ..optimum }).collect()))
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
        let study = &system.study;
        let has_ranges = !varied.is_empty() || !self.options.is_empty();
        let none = match (has_ranges, self.is_proven) {
            (false, _) if self.trials.is_empty() => return None,
            (false, _) => "nothing that can be chosen passes",
            (true, true) => "no design in these ranges is feasible",
            (true, false) => "no feasible design was found in these ranges",
        };
        let rows = study.catalogues.iter().enumerate().map(|(place, catalogue)| {
            format!("`{}` {}", catalogue.name, clipped(&catalogue.rows[study.row(place, self.combination)]))
        });
        let error = Diagnostic::error(
            code::NO_SOLUTION,
            format!(
                "{none}; the nearest miss is shown, at {}",
                joined(
                    varied
                        .iter()
                        .filter_map(at)
                        .chain(self.options.iter().map(|(path, word)| format!("`{path}` {word}")))
                        .chain(rows)
                )
            ),
        );
        let places = varied.iter().map(|varied| varied.span).chain(study.open_choices().map(|own| own.span));
        let help = if has_ranges { "widen the ranges" } else { "add rows to the table" };
        (!self.is_feasible)
            .then(|| places.fold(error, Diagnostic::at).help(format!("{help}, or ease the requirements that fail")))
    }
}

impl<'a> Problem<'a> {
    fn new(cases: &[(&'a System, &Arc<Plan>)]) -> Self {
        let choices = cases[0].0.study.combinations();
        let cases: Vec<Trials> = cases.iter().map(|(system, plan)| Trials::new(system, plan)).collect();
        let varied = cases[0].varied.clone();
        let steps = varied.iter().filter_map(|varied| steps(varied)).fold(1, usize::saturating_mul);
        let is_all_stepped = varied.iter().all(|varied| varied.steps.is_some());
        let tries_all_steps = steps <= if is_all_stepped { ALL_STEPS } else { ALL_STEPS_MIXED }
            && steps.saturating_mul(choices) <= ALL_STEPS_OF_ALL_ROWS;
        Self { cases, varied, steps, is_all_stepped, tries_all_steps }
    }

    fn trying(&self) -> Trying<'_, 'a> {
        Trying { problem: self, cases: self.cases.iter().map(TrialsRunner::new).collect(), tried: 0 }
    }

    /// How many points to try together.
    fn batch_size(&self) -> usize {
        let is_quick = self.is_all_stepped && !self.cases.iter().any(Trials::is_slow);
        if is_quick { LANES.div_ceil(self.cases[0].corners()) } else { 1 }
    }

    /// A numbered combination of the stepped variables.
    fn point(&self, mut number: usize, combination: usize) -> Vec<f64> {
        let shares = self.varied.iter().map(|varied| steps(varied).unwrap_or(1)).map(|count| {
            let index = number % count;
            number /= count;
            (index as f64 + 0.5) / count as f64
        });
        shares.chain([combination as f64]).collect()
    }
}

impl Trying<'_, '_> {
    /// Each is the worst of all the cases.
    fn scores(&mut self, points: &[Vec<f64>]) -> Vec<Score> {
        self.tried += points.len() as u64;
        let worse = |(a, b): (Score, Score)| Score {
            violation: a.violation.max(b.violation),
            objective: a.objective.max(b.objective),
        };
        let by_case = self.cases.iter_mut().map(|case| case.scores(points));
        by_case.reduce(|a, b| a.into_iter().zip(b).map(worse).collect()).unwrap_or_default()
    }

    /// How one of the points that were last scored fared.
    fn trial(&self, points: &[Vec<f64>], place: usize, score: Score) -> Trial {
        let cases = self.cases.iter().enumerate().filter(|_| score.violation > 0.0);
        let rejections = cases.filter_map(|(number, case)| case.rejection(number, &points[place], place));
        let rejection = rejections.reduce(|a, b| if b.weight() > a.weight() { b } else { a });
        Trial { score, rejection, variant: 0 }
    }

    /// The best point for each combination of rows, and the best of those.
    fn try_all_rows(&mut self, combinations: usize, progress: Progress) -> (Candidate, Vec<Trial>) {
        let problem = self.problem;
        let size = if problem.varied.is_empty() { problem.batch_size() } else { 1 };
        let done = AtomicU64::new(0);
        let new_worker = || {
            let (mut trying, done) = (problem.trying(), &done);
            move |job: u64| {
                let own = (job as usize * size..combinations).take(size);
                let points: Vec<Vec<f64>> = own.map(|combination| trying.best_with(combination)).collect();
                let searched = std::mem::take(&mut trying.tried);
                progress(done.fetch_add(points.len() as u64, Ordering::Relaxed), combinations as u64);
                let scores = trying.scores(&points);
                let trials: Vec<Trial> =
                    scores.iter().enumerate().map(|(place, &score)| trying.trial(&points, place, score)).collect();
                let tried = searched.max(std::mem::take(&mut trying.tried));
                (scores.into_iter().zip(points).reduce(better), trials, tried)
            }
        };
        let (mut best, mut all) = (None, Vec::with_capacity(combinations));
        for (found, trials, tried) in collected(combinations.div_ceil(size), new_worker) {
            best = best.into_iter().chain(found).reduce(better);
            all.extend(trials);
            self.tried += tried;
        }
        (best.expect("every table has at least one row"), all)
    }

    /// The best point with this combination of rows, on this thread.
    fn best_with(&mut self, combination: usize) -> Vec<f64> {
        let problem = self.problem;
        if problem.varied.is_empty() || interrupt::is_raised() {
            return problem.point(0, combination);
        } else if !problem.tries_all_steps {
            return self.search_steps(combination, &|_, _| {}).1;
        }
        let starts = (0..problem.steps).step_by(problem.batch_size());
        let best = starts.map(|first| self.best_of_steps(first, combination)).reduce(better);
        best.expect("every range has at least one step").1
    }

    /// The best of one batch of the stepped variables' combinations.
    fn best_of_steps(&mut self, first: usize, combination: usize) -> Candidate {
        let problem = self.problem;
        if !problem.is_all_stepped {
            return self.best_continuous(&problem.point(first, combination));
        }
        let numbers = (first..problem.steps).take(problem.batch_size());
        let points: Vec<Vec<f64>> = numbers.map(|number| problem.point(number, combination)).collect();
        self.scores(&points).into_iter().zip(points).reduce(better).expect("a batch is not empty")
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
                .chain([point[varied.len()]])
                .collect()
        };
        let (score, shares) = minimise(varied.iter().filter(|varied| varied.steps.is_none()).count(), &mut |points| {
            self.scores(&points.iter().map(|shares| with(shares)).collect::<Vec<_>>())
        });
        (score, with(&shares))
    }

    fn try_all_steps(&mut self, progress: Progress) -> Candidate {
        let (problem, size, done) = (self.problem, self.problem.batch_size(), AtomicU64::new(0));
        let new_worker = || {
            let (mut trying, done) = (problem.trying(), &done);
            move |job: u64| {
                progress(done.fetch_add(size as u64, Ordering::Relaxed), problem.steps as u64);
                (trying.best_of_steps(job as usize * size, 0), std::mem::take(&mut trying.tried))
            }
        };
        let found = collected(problem.steps.div_ceil(size), new_worker);
        self.tried += found.iter().map(|(_, tried)| tried).sum::<u64>();
        found.into_iter().map(|(best, _)| best).reduce(better).expect("every range has at least one step")
    }

    /// Searches everything at once, then tries the neighbouring steps for as long as one is better.
    fn search_steps(&mut self, combination: usize, progress: Progress) -> Candidate {
        const ROUNDS: u64 = 20;
        let with = |shares: &Vec<f64>| [&shares[..], &[combination as f64]].concat();
        let (score, shares) = minimise(self.problem.varied.len(), &mut |points| {
            self.scores(&points.iter().map(with).collect::<Vec<_>>())
        });
        let found = (score, with(&shares));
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

    /// By case: the requirements that have no room left or that a better neighbour breaks, and the ends of ranges that are reached.
    fn binding(&mut self, point: &[f64], best: Score) -> Vec<Vec<Limit>> {
        let problem = self.problem;
        let matching = |case: &TrialsRunner, test: &dyn Fn(Verdict) -> bool| -> Vec<Limit> {
            case.verdicts(0).filter(|(_, verdict)| test(*verdict)).map(|(index, _)| Limit::Check(index)).collect()
        };
        self.scores(&[point.to_vec()]);
        let tight = |(case, own): (&TrialsRunner, &Trials)| {
            let system = own.system();
            let is_fixed = |index: usize| system.checks[index].vars().iter().all(|&var| system[var].is(Kind::Count));
            let mut limits = matching(case, &|verdict| verdict.margin().is_some_and(|margin| margin < BINDING));
            limits.retain(|limit| matches!(limit, Limit::Check(index) if !is_fixed(*index)));
            limits
        };
        let mut limits: Vec<Vec<Limit>> = self.cases.iter().zip(&problem.cases).map(tight).collect();
        for (axis, moved) in problem.neighbours(point) {
            let varied = problem.varied[axis];
            if !(0.0..=1.0).contains(&moved[axis]) {
                let descends = varied.steps.as_ref().is_some_and(|steps| steps.get(0) > steps.get(steps.len() - 1));
                limits[0].push(if (moved[axis] < 0.0) != descends {
                    Limit::Lowest(varied.var)
                } else {
                    Limit::Highest(varied.var)
                });
            } else if self.scores(&[moved])[0].objective < best.objective {
                limits.iter_mut().zip(&self.cases).for_each(|(own, case)| own.extend(matching(case, &Verdict::fails)));
            }
        }
        let distinct = |limits: Vec<Limit>| {
            let mut distinct = Vec::new();
            for limit in limits {
                distinct.extend((!distinct.contains(&limit)).then_some(limit));
            }
            distinct.sort_by_key(|limit| !matches!(limit, Limit::Check(_)));
            distinct
        };
        limits.into_iter().map(distinct).collect()
    }
}

impl Problem<'_> {
    /// One step either way along each axis, which may leave the box.
    fn neighbours(&self, point: &[f64]) -> impl Iterator<Item = (usize, Vec<f64>)> {
        (0..self.varied.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).map(move |(axis, way)| {
            let mut moved = point.to_vec();
            moved[axis] = match steps(self.varied[axis]).map(|count| count as f64) {
                Some(count) => ((point[axis] * count).floor().min(count - 1.0) + 0.5 + way) / count,
                None => point[axis] + NEIGHBOUR * way,
            };
            (axis, moved)
        })
    }
}
