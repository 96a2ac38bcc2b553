//! The extremes of every result, and the worst of every check, over the box that the tolerances make.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::batch::{Batch, BatchRunner, Input};
use super::claims::Claims;
use super::corners::{ALL_CORNERS, Shares, first_points, settings_at};
use super::least::Floor;
use crate::diagnostic::{Diagnostic, Diagnostics, grouped, joined};
use crate::interrupt;
use crate::plan::Plan;
use crate::program::minimum_between;
use crate::solve::{Diagnoser, Finding, Settings, Solution, Verdict, solve};
use crate::syntax::{Comparator, Strength};
use crate::system::{Conditional, Expr, System, Tolerance, Var};

/// The budget for each extreme, in operations on intervals.
const WORK: usize = 400_000;
/// A value this near an extreme, as a share of its size, is not told from it.
const CLOSE: f64 = 1e-7;
/// A descent tries this share of a tolerance each way, and ends when it moves, or gains, less than `SETTLED`.
const NUDGE: f64 = 1e-5;
const SETTLED: f64 = 1e-11;
/// A search that runs this many times beyond every sample has found a pole.
const POLE: f64 = 1e5;

#[derive(Debug, Default)]
pub(crate) struct WorstCase {
    /// The least and greatest value of each result that the tolerances move and that has a value all over the box.
    pub ranges: BTreeMap<Var, (f64, f64)>,
    /// Those of them that intervals prove to be the true extremes. The others are the furthest that a search found.
    pub proved: BTreeSet<Var>,
    /// Results that run off to infinity, or have no value, somewhere in the box.
    pub without_range: Vec<Var>,
    /// By check.
    pub verdicts: Vec<Verdict>,
    /// Intervals prove that no check is worse anywhere in the box than its verdict says.
    pub are_checks_proved: bool,
    pub(super) breaches: Vec<Breach>,
    /// How the extremes were found, in a sentence.
    pub method: String,
}

/// Something that goes wrong in the box but not at the nominal values.
#[derive(Debug)]
pub(super) struct Breach {
    pub finding: Finding,
    pub solution: Solution,
    settings: Vec<(usize, f64)>,
}

/// Something to drive as low as it will go, with its place among the batch's wanted values or its claims.
#[derive(Clone, Copy)]
enum Target {
    Value(Var, usize, f64),
    /// The room in one comparison of a check, or in the whole of one that has `and` or `or`.
    Room(usize, usize),
}

struct Exploring<'b, 'a> {
    batch: &'b Batch<'a>,
    runner: BatchRunner<'b, 'a>,
    settings: &'a Settings,
    claims: Claims,
    /// By claim: the place among the wanted values of whether it holds, unless it is a plain chain.
    truths: Vec<Option<usize>>,
    columns: Vec<Vec<f64>>,
    targets: Vec<Target>,
    lowest: Vec<(f64, Shares)>,
    has_gaps: Vec<bool>,
    unsolved: Option<Shares>,
}

impl WorstCase {
    pub(crate) fn new(system: &System, plan: &Arc<Plan>, settings: &Settings, nominal: &Solution) -> Self {
        Self::search(system, plan, settings, nominal, true)
    }

    pub(super) fn of_checks(system: &System, plan: &Arc<Plan>, settings: &Settings, nominal: &Solution) -> Self {
        Self::search(system, plan, settings, nominal, false)
    }

    fn search(system: &System, plan: &Arc<Plan>, settings: &Settings, nominal: &Solution, with_ranges: bool) -> Self {
        let tolerances = &system.study.tolerances;
        let moved_by: Vec<Vec<bool>> =
            tolerances.iter().map(|band| nominal.plan.resting_on(system, |index| index == band.equation)).collect();
        let axes = |vars: &[Var]| -> Vec<usize> {
            (0..tolerances.len()).filter(|&axis| vars.iter().any(|var| moved_by[axis][var.index()])).collect()
        };
        let is_result = |&var: &Var| {
            with_ranges && system[var].is_shown() && nominal.value(var).is_some() && !axes(&[var]).is_empty()
        };
        let results: Vec<Var> = system.vars().filter(is_result).collect();
        let mut wanted: Vec<Expr> = results.iter().copied().map(Expr::Var).collect();
        let is_judged = |&index: &usize| {
            let check = &system.checks[index];
            !matches!(check.strength, Strength::Note(_))
                && nominal.verdicts[index] != Verdict::Skipped
                && !axes(&check.vars()).is_empty()
        };
        let claims = Claims::new(system, (0..system.checks.len()).filter(is_judged), &mut wanted);
        // A check with `and` or `or` has no one value to bound, so it is proved only to hold.
        let whether_it_holds = |&(index, _): &(usize, usize)| {
            let condition = system.checks[index].claim.clone();
            condition.as_chain().is_none().then(|| {
                wanted.push(Expr::If(Conditional { condition, branches: [1.0, 0.0].map(Expr::Number) }.into()));
                wanted.len() - 1
            })
        };
        let truths = claims.0.iter().map(whether_it_holds).collect();
        let values = results
            .iter()
            .enumerate()
            .flat_map(|(place, &var)| [1.0, -1.0].map(|sign| (Target::Value(var, place, sign), axes(&[var]))));
        let rooms = claims.0.iter().enumerate().flat_map(|(claim, &(index, _))| {
            let (check, axes) = (&system.checks[index], &axes);
            (0..check.claim.as_chain().map_or(1, |chain| chain.comparators.len()))
                .map(move |link| (Target::Room(claim, link), axes(&check.vars())))
        });
        let (targets, axes): (Vec<Target>, Vec<Vec<usize>>) = values.chain(rooms).unzip();
        let (lowest, has_gaps) =
            (vec![(f64::INFINITY, vec![0.5; tolerances.len()]); targets.len()], vec![false; targets.len()]);
        let columns = vec![Vec::new(); wanted.len()];
        let batch = Batch::new(
            system,
            plan,
            settings,
            &tolerances.iter().map(Tolerance::input).collect::<Vec<_>>(),
            wanted,
            &[],
        );
        let runner = BatchRunner::new(&batch);
        let mut search = Exploring {
            batch: &batch,
            runner,
            settings,
            claims,
            truths,
            columns,
            targets,
            lowest,
            has_gaps,
            unsolved: None,
        };
        let (corners, inside) = first_points(tolerances.len());
        search.try_all(&[&corners[..], &inside].concat());
        let sampled: Vec<f64> = search.lowest.iter().map(|(height, _)| *height).collect();
        // Intervals may find a lower point that the samples missed, so a search follows wherever they prove nothing.
        let mut is_proved = Vec::new();
        for (target, axes) in axes.iter().enumerate() {
            search.refine(target, axes);
            let before = search.lowest[target].0;
            is_proved.push(search.prove(target));
            if search.lowest[target].0 < before {
                search.refine(target, axes);
            }
        }
        let which = if tolerances.len() <= ALL_CORNERS { "all" } else { "a spread of" };
        let searched = format!(
            "{which} {} corners and {} points inside, then a local search from each extreme",
            grouped(corners.len()),
            inside.len()
        );
        let mut worst = search.conclude(nominal, &sampled, &is_proved);
        let unproved =
            worst.ranges.keys().filter(|var| !worst.proved.contains(var)).map(|&var| format!("`{}`", system[var].name));
        worst.method = match is_proved.iter().filter(|is_proved| **is_proved).count() {
            proved if proved == is_proved.len() => "proved by intervals over the whole of the tolerances".to_owned(),
            _ if worst.proved.len() == worst.ranges.len() && !worst.proved.is_empty() => {
                format!("ranges proved by intervals; checks only searched, over {searched}")
            }
            _ if worst.proved.is_empty() => format!("only searched, not proved: {searched}"),
            _ => format!(
                "{searched}; ranges proved by intervals, but for {}, and checks only searched",
                joined(unproved)
            ),
        };
        worst
    }

    pub(crate) fn explain(&self, diagnoser: Diagnoser, diagnostics: &mut Diagnostics) {
        let system = diagnoser.system;
        for breach in &self.breaches {
            let values = &breach.solution.values;
            let vars = match breach.finding {
                Finding::Check(index) => system.checks[index].vars(),
                _ => system.vars().filter(|var| values[var.index()].is_nan()).collect(),
            };
            let behind = breach.solution.plan.leading_to(vars);
            let matters = |band: &&Tolerance| {
                behind.iter().any(|&step| breach.solution.plan.steps[step].equations.contains(&band.equation))
            };
            let involved: Vec<&Tolerance> = system.study.tolerances.iter().filter(matters).collect();
            let at = |band: &&Tolerance| {
                let set =
                    breach.settings.iter().find(|(equation, _)| *equation == band.equation).map(|&(_, value)| value);
                let value = breach.solution.value(band.var).or(set).unwrap_or(band.low);
                format!("`{}` {}", system[band.var].name, system.show(band.var, value, diagnoser.notation))
            };
            let mut diagnostic =
                Diagnoser { settings: &breach.settings, ..diagnoser }.finding(&breach.solution, breach.finding, false);
            diagnostic.message =
                format!("within the tolerances, at {}: {}", joined(involved.iter().map(at)), diagnostic.message);
            let unmarked: Vec<&&Tolerance> =
                involved.iter().filter(|band| diagnostic.labels.iter().all(|label| label.span != band.span)).collect();
            diagnostics
                .push(unmarked.into_iter().fold(diagnostic, |diagnostic, band| Diagnostic::at(diagnostic, band.span)));
        }
    }
}

impl Exploring<'_, '_> {
    fn solve(&self, point: &[f64]) -> (Solution, Vec<(usize, f64)>) {
        let settings = settings_at(&self.batch.system.study.tolerances, point, self.settings);
        (solve(self.batch.system, &self.batch.plan, &settings), settings)
    }

    /// A target's height at one of the points last tried.
    fn height(&self, target: usize, point: usize) -> f64 {
        match self.targets[target] {
            Target::Value(_, place, sign) => {
                Some(sign * self.columns[place][point]).filter(|value| value.is_finite()).unwrap_or(f64::NAN)
            }
            Target::Room(claim, link) => {
                let (index, first) = self.claims.0[claim];
                let Some(chain) = self.batch.system.checks[index].claim.as_chain() else {
                    let verdict = self.claims.verdicts(self.batch.system, &self.columns, point).nth(claim);
                    return verdict.and_then(|(_, verdict)| verdict.shortfall()).map_or(f64::NAN, |short| -short);
                };
                match Verdict::of_link(chain, 0, link, [0, 1].map(|side| self.columns[first + link + side][point])) {
                    Verdict::Judged { room, .. } => room,
                    Verdict::Skipped => f64::NAN,
                }
            }
        }
    }

    /// Each point tried counts towards every extreme.
    fn try_all(&mut self, points: &[Shares]) {
        let bands = self.batch.system.study.tolerances.iter().enumerate();
        let values: Vec<Vec<f64>> =
            bands.map(|(axis, band)| points.iter().map(|point| band.at(point[axis])).collect()).collect();
        let (inputs, mut solved): (Vec<Input>, _) =
            (values.iter().map(|values| Input::Each(values)).collect(), vec![0; points.len()]);
        self.columns.iter_mut().for_each(|column| column.resize(points.len(), f64::NAN));
        self.runner.run(&inputs, &|solution, _, _| solution.is_complete().into(), &mut self.columns, 0, &mut solved);
        for (place, point) in points.iter().enumerate() {
            for target in 0..self.targets.len() {
                let height = self.height(target, place);
                self.has_gaps[target] |= height.is_nan();
                if height < self.lowest[target].0 {
                    self.lowest[target] = (height, point.clone());
                }
            }
            if solved[place] == 0 && self.unsolved.is_none() {
                self.unsolved = Some(point.clone());
            }
        }
    }

    fn holds_all_over(&self, place: usize) -> bool {
        let region = self.batch.system.study.tolerances.iter().map(|band| band.input().1).collect();
        let formulas = self.batch.formulas().filter(|formulas| formulas.2);
        formulas.is_some_and(|(program, paths, _)| {
            Floor::new(program, &[(paths[0][place], 1.0)], WORK).stays_above(region, 0.5)
        })
    }

    fn prove(&mut self, target: usize) -> bool {
        let (batch, tolerances) = (self.batch, &self.batch.system.study.tolerances);
        let terms = match self.targets[target] {
            Target::Value(_, place, sign) => vec![(place, sign)],
            Target::Room(claim, link) => {
                let (index, first) = self.claims.0[claim];
                let Some(chain) = batch.system.checks[index].claim.as_chain() else {
                    return self.lowest[target].0 < 0.0
                        || self.truths[claim].is_some_and(|place| self.holds_all_over(place));
                };
                let sign =
                    if matches!(chain.comparators[link], Comparator::Less | Comparator::AtMost) { 1.0 } else { -1.0 };
                vec![(first + link + 1, sign), (first + link, -sign)]
            }
        };
        let Some((program, paths, is_sure)) = batch.formulas() else { return false };
        let is_provable = is_sure && !self.has_gaps[target];
        self.try_all(&[self.lowest[target].1.clone()]);
        let size = terms
            .iter()
            .map(|&(place, _)| self.columns[place][0].abs())
            .fold(if terms.len() == 1 { self.lowest[target ^ 1].0.abs() } else { 0.0 }, f64::max);
        let region: Vec<_> = tolerances.iter().map(|band| band.input().1).collect();
        let (mut is_proved, work) = (is_provable, if is_provable { WORK } else { WORK / 4 / paths.len() });
        // Where nothing can be proved, intervals still lead to a pole or a narrow peak that the samples stepped over.
        for outputs in paths {
            let terms: Vec<(usize, f64)> = terms.iter().map(|&(place, weight)| (outputs[place], weight)).collect();
            let mut floor = Floor::new(program, &terms, work);
            let is_idle = !is_provable && terms.len() == 1 && (self.has_gaps[target] || floor.is_bounded(&region));
            if is_idle || program.is_estimated() && !is_provable {
                continue;
            }
            is_proved &= floor.is_proved(region.clone(), self.lowest[target].0, CLOSE * size, &mut |values| {
                let share = |(band, value): (&Tolerance, &f64)| {
                    ((value - band.low) / (band.high - band.low).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
                };
                self.try_all(&[tolerances.iter().zip(values).map(share).collect()]);
                self.lowest[target].0
            });
        }
        is_proved
    }

    /// Descends along one axis after another, and then along the way that those steps went, which follows a ridge.
    fn refine(&mut self, target: usize, axes: &[usize]) {
        for _ in 0..40 {
            let (before, start) = self.lowest[target].clone();
            for &axis in axes {
                let direction: Shares = (0..start.len()).map(|other| f64::from(other == axis)).collect();
                self.descend(target, &direction);
            }
            if self.lowest[target].0 >= before - SETTLED * before.abs() || interrupt::is_raised() {
                return;
            }
            let way: Shares = self.lowest[target].1.iter().zip(&start).map(|(end, start)| end - start).collect();
            let length = way.iter().fold(0.0, |most: f64, part| most.max(part.abs()));
            self.descend(target, &way.iter().map(|part| part / length).collect::<Shares>());
        }
    }

    fn descend(&mut self, target: usize, direction: &[f64]) {
        let (here, start) = self.lowest[target].clone();
        let mut height = |step: f64| {
            let point: Shares =
                start.iter().zip(direction).map(|(from, way)| (from + step * way).clamp(0.0, 1.0)).collect();
            self.try_all(&[point]);
            Some(self.height(target, 0)).filter(|height| !height.is_nan()).unwrap_or(f64::INFINITY)
        };
        let tried = [-1.0, 1.0, -NUDGE, NUDGE].map(|step| (height(step), step));
        let (least, step) = tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(tried[0]);
        if least < here - 64.0 * f64::EPSILON * here.abs() && step.abs() < 1.0 {
            minimum_between(&mut height, [step.signum().min(0.0), step, step.signum().max(0.0)], 10.0 * SETTLED);
        }
    }

    fn conclude(self, nominal: &Solution, sampled: &[f64], is_proved: &[bool]) -> WorstCase {
        let are_checks_proved =
            self.targets.iter().zip(is_proved).all(|(own, &is_proved)| is_proved || matches!(own, Target::Value(..)));
        let mut worst = WorstCase { verdicts: nominal.verdicts.clone(), are_checks_proved, ..WorstCase::default() };
        for (index, target) in self.targets.iter().enumerate() {
            match *target {
                Target::Value(var, _, 1.0) => {
                    let (low, high) = (self.lowest[index].0, -self.lowest[index + 1].0);
                    let has_pole = !(is_proved[index] && is_proved[index + 1])
                        && low.abs().max(high.abs()) > POLE * sampled[index].abs().max(sampled[index + 1].abs());
                    if self.has_gaps[index] || has_pole {
                        worst.without_range.push(var);
                    } else {
                        worst.ranges.insert(var, (low, high));
                        worst.proved.extend((is_proved[index] && is_proved[index + 1]).then_some(var));
                    }
                }
                Target::Value(..) => {}
                Target::Room(claim, _) => {
                    let check = self.claims.0[claim].0;
                    let (solution, settings) = self.solve(&self.lowest[index].1);
                    let (verdict, so_far) = (solution.verdicts[check], worst.verdicts[check]);
                    if verdict.fails() && !so_far.fails() {
                        worst.breaches.push(Breach { finding: Finding::Check(check), solution, settings });
                    }
                    worst.verdicts[check] = so_far.tighter(verdict);
                }
            }
        }
        if let Some((solution, settings)) =
            self.unsolved.as_ref().filter(|_| nominal.is_complete()).map(|point| self.solve(point))
        {
            let finding = solution.findings.iter().copied().find(|finding| {
                matches!(
                    finding,
                    Finding::Failure(..) | Finding::Conflict(_) | Finding::Dependent(_) | Finding::UndefinedCheck(_)
                )
            });
            worst.breaches.extend(finding.map(|finding| Breach { finding, solution, settings }));
        }
        worst
    }
}
