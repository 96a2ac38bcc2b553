//! How the designs that an optimiser tries fare in one load case.

use std::sync::Arc;

use super::batch::{Batch, BatchRunner, Input};
use super::claims::Claims;
use super::corners::{Shares, first_points};
use super::evolution::Score;
use crate::functions::{EQUAL, Interval};
use crate::plan::Plan;
use crate::solve::Verdict;
use crate::syntax::Sense;
use crate::system::{DataColumn, Expr, Role, System, Tolerance, Var, Varied};

/// The violation of a design that has no solution, and of one that lacks a value. Both are worse than any miss.
const UNSOLVED: f64 = 1e6;
const LACKING: f64 = 1e12;

/// How one combination of rows fared, at the best that was found for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub(super) score: Score,
    pub rejection: Option<Rejection>,
    /// The combination of varied options whose system its rejection speaks of.
    pub variant: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Rejection {
    /// A cell that is needed is empty.
    Empty {
        case: usize,
        var: Var,
    },
    Unsolved {
        case: usize,
    },
    /// The check that it misses by most.
    Fails {
        case: usize,
        check: usize,
        verdict: Verdict,
    },
}

impl Trial {
    /// The objective in the worst case, if it has one.
    pub(crate) fn objective(&self, sense: Sense) -> Option<f64> {
        let value = Some(self.score.objective).filter(|value| *value < f64::MAX)?;
        Some(if sense == Sense::Minimize { value } else { -value })
    }

    /// Lower is better, whether or not it passes.
    pub(crate) fn merit(&self) -> f64 {
        self.score.objective
    }
}

impl Rejection {
    /// The greatest is the one to tell. A failed check says more than the lack of a solution that it may cause.
    pub(super) fn weight(self) -> f64 {
        match self {
            Self::Empty { .. } => f64::INFINITY,
            Self::Unsolved { .. } => f64::NEG_INFINITY,
            Self::Fails { verdict, .. } => verdict.shortfall().unwrap_or(0.0),
        }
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

pub(super) struct Trials<'a> {
    /// Its inputs are the varied quantities, the needed columns and the tolerances. It wants the objective and the
    /// requirements' terms.
    batch: Batch<'a>,
    claims: Claims,
    wanted: usize,
    /// In order of name.
    pub varied: Vec<&'a Varied>,
    /// Each with its catalogue's place, and the range of its values.
    needed: Vec<(usize, &'a DataColumn, Interval)>,
    /// The tolerances' nominal values, and then their corners, at which the requirements must hold too.
    corners: Vec<Vec<f64>>,
}

/// Whether more than an idle `let` rests on a column.
fn is_needed(system: &System, plan: &Plan, column: &DataColumn) -> bool {
    let rests = plan.resting_on(system, |index| index == column.equation);
    let checked = system.checks.iter().filter(|check| check.is_requirement()).flat_map(|check| check.vars());
    let aimed_at = system.study.objective.iter().flat_map(|objective| objective.expr.vars());
    let tied = plan.surplus.iter().flat_map(|&index| system.equations[index].vars());
    let members = system.vars().filter(|&var| system[var].role != Role::Let);
    let mut matter = checked.chain(aimed_at).chain(tied).chain(members).chain(system.finds.iter().map(|find| find.var));
    matter.any(|var| rests[var.index()])
}

impl<'a> Trials<'a> {
    pub(super) fn new(system: &'a System, plan: &Arc<Plan>) -> Self {
        let (study, tolerances) = (&system.study, &system.study.tolerances);
        let mut varied: Vec<&Varied> = study.varied.iter().collect();
        varied.sort_by_key(|varied| &system[varied.var].name);
        let shares: Vec<Shares> = if tolerances.is_empty() { Vec::new() } else { first_points(tolerances.len()).0 };
        let corners =
            shares.iter().map(|shares| tolerances.iter().zip(shares).map(|(band, &share)| band.at(share)).collect());
        let corners =
            std::iter::once(tolerances.iter().map(|band| band.nominal(system)).collect()).chain(corners).collect();
        let (mut needed, mut withheld) = (Vec::new(), Vec::new());
        for (place, column) in study.chosen_columns() {
            if is_needed(system, plan, column) {
                needed.push((
                    place,
                    column,
                    Interval::around(column.values.iter().copied().filter(|cell| !cell.is_nan())),
                ));
            } else {
                withheld.push((column.equation, f64::NAN));
            }
        }
        let ranges = varied
            .iter()
            .map(|varied| (varied.equation, Interval::between(varied.low, varied.high).through(|value| value)));
        let columns = needed.iter().map(|(_, column, range)| (column.equation, *range));
        let inputs: Vec<(usize, Interval)> =
            ranges.chain(columns).chain(tolerances.iter().map(Tolerance::input)).collect();
        let mut wanted = vec![study.objective.as_ref().map_or(Expr::Number(0.0), |objective| objective.expr.clone())];
        let claims = Claims::new(
            system,
            (0..system.checks.len()).filter(|&index| system.checks[index].is_requirement()),
            &mut wanted,
        );
        Self {
            wanted: wanted.len(),
            batch: Batch::new(system, plan, &withheld, &inputs, wanted, &[]),
            claims,
            varied,
            needed,
            corners,
        }
    }

    pub(super) fn system(&self) -> &'a System {
        self.batch.system
    }

    pub(super) fn is_slow(&self) -> bool {
        self.batch.is_slow()
    }

    pub(super) fn corners(&self) -> usize {
        self.corners.len()
    }

    fn cell(&self, catalogue: usize, column: &DataColumn, point: &[f64]) -> f64 {
        column.values[self.system().study.row(catalogue, point[self.varied.len()] as usize)]
    }

    /// The first column that is needed and is empty in a point's rows.
    fn lack(&self, point: &[f64]) -> Option<Var> {
        self.needed.iter().find(|(place, column, _)| self.cell(*place, column, point).is_nan()).map(|own| own.1.var)
    }

    pub(super) fn settings(&self, point: &[f64]) -> Vec<(usize, f64)> {
        let varied = self.varied.iter().zip(point).map(|(varied, &share)| (varied.equation, varied.at(share)));
        let columns = self.system().study.chosen_columns();
        varied.chain(columns.map(|(place, column)| (column.equation, self.cell(place, column, point)))).collect()
    }
}

/// One thread's work on a case.
pub(super) struct TrialsRunner<'t, 'a> {
    trials: &'t Trials<'a>,
    runner: BatchRunner<'t, 'a>,
    /// These two are for each point last tried, at each corner.
    columns: Vec<Vec<f64>>,
    solved: Vec<u64>,
}

impl<'t, 'a> TrialsRunner<'t, 'a> {
    pub(super) fn new(trials: &'t Trials<'a>) -> Self {
        let (runner, columns) = (BatchRunner::new(&trials.batch), vec![Vec::new(); trials.wanted]);
        Self { trials, runner, columns, solved: Vec::new() }
    }

    fn verdicts_of_run(&self, run: usize) -> impl Iterator<Item = (usize, Verdict)> {
        self.trials.claims.verdicts(self.trials.system(), &self.columns, run)
    }

    fn runs(&self, place: usize) -> std::ops::Range<usize> {
        place * self.trials.corners()..(place + 1) * self.trials.corners()
    }

    /// The requirements at every corner of one of the points last tried.
    pub(super) fn verdicts(&self, place: usize) -> impl Iterator<Item = (usize, Verdict)> {
        self.runs(place).flat_map(|run| self.verdicts_of_run(run))
    }

    pub(super) fn scores(&mut self, points: &[Vec<f64>]) -> Vec<Score> {
        let trials @ Trials { varied, needed, corners, .. } = self.trials;
        let at_each_corner = |value: &dyn Fn(&[f64]) -> f64| -> Vec<f64> {
            points.iter().flat_map(|point| std::iter::repeat_n(value(point), corners.len())).collect()
        };
        let own = varied.iter().enumerate().map(|(axis, varied)| at_each_corner(&|point| varied.at(point[axis])));
        // An empty cell rejects its row, so any value of the column can stand in for it.
        let chosen = needed
            .iter()
            .map(|(place, column, range)| at_each_corner(&|point| trials.cell(*place, column, point).max(range.low)));
        let moved = (0..corners[0].len())
            .map(|axis| points.iter().flat_map(|_| corners.iter().map(move |corner| corner[axis])).collect());
        let values: Vec<Vec<f64>> = own.chain(chosen).chain(moved).collect();
        self.solved.resize(points.len() * corners.len(), 0);
        self.columns.iter_mut().for_each(|column| column.resize(self.solved.len(), f64::NAN));
        let inputs: Vec<Input> = values.iter().map(|values| Input::Each(values)).collect();
        self.runner.run(
            &inputs,
            &|solution, _, _| solution.is_complete().into(),
            &mut self.columns,
            0,
            &mut self.solved,
        );
        let sense = trials.system().study.objective.as_ref().map(|objective| objective.sense);
        let score = |(place, point): (usize, &Vec<f64>)| {
            if trials.lack(point).is_some() {
                return Score { violation: LACKING, objective: f64::MAX };
            }
            let value = self.columns[0][self.runs(place).start];
            let violation = |run: usize| {
                let shortfalls = self
                    .verdicts_of_run(run)
                    .filter(|(_, verdict)| verdict.fails())
                    .filter_map(|(_, verdict)| verdict.shortfall());
                shortfalls
                    .fold(if self.solved[run] == 1 && value.is_finite() { 0.0 } else { UNSOLVED }, |sum, short| {
                        sum + EQUAL + short.min(1e3)
                    })
            };
            let objective = if sense == Some(Sense::Maximize) { -value } else { value };
            Score {
                violation: self.runs(place).map(violation).fold(0.0, f64::max),
                objective: if value.is_finite() { objective } else { f64::MAX },
            }
        };
        points.iter().enumerate().map(score).collect()
    }

    /// Why one of the points last tried does not pass in this case, if it does not.
    pub(super) fn rejection(&self, case: usize, point: &[f64], place: usize) -> Option<Rejection> {
        if let Some(var) = self.trials.lack(point) {
            return Some(Rejection::Empty { case, var });
        }
        let failures = self.verdicts(place).filter(|(_, verdict)| verdict.fails());
        let failures = failures.map(|(check, verdict)| Rejection::Fails { case, check, verdict });
        let is_solved =
            self.runs(place).all(|run| self.solved[run] == 1) && self.columns[0][self.runs(place).start].is_finite();
        let unsolved = (!is_solved).then_some(Rejection::Unsolved { case });
        failures.chain(unsolved).reduce(|a, b| if b.weight() > a.weight() { b } else { a })
    }
}
