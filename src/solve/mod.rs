//! Runs a plan, and says honestly how that went.

mod block;
mod choose;
mod dependence;
mod diagnose;
mod echoes;
mod findings;
mod grid;
mod line;
mod memo;
mod newton;
mod proof;
mod residual;
mod roots;
mod scan;
mod searches;
mod step;
mod verdict;

pub(crate) use diagnose::Diagnoser;
pub(crate) use findings::{AGREEMENT, Finding};
pub(crate) use grid::grid;
pub(crate) use memo::Memo;
pub(crate) use proof::{Enclosed, Equations, Examined, SearchedForm, halves, is_tiny, reach, required};
pub(crate) use residual::TOUCHING;
pub(crate) use roots::RETEARS;
pub(crate) use searches::{ROUGH, Search, UNNOTICED};
pub(crate) use step::{SPURIOUS, StepOutcome, Stepper};
pub(crate) use verdict::Verdict;

use std::sync::Arc;

use crate::plan::{Method, Plan};
use crate::system::{Basis, System, Var};

/// Values that replace those of constant givens, by equation. NaN withholds whatever rests on the equation.
pub(crate) type Settings = [(usize, f64)];

/// Dependent equations are set aside and the rest planned again at most this often.
const REPLANS: usize = 8;

/// One run of a system.
#[derive(Debug)]
pub(crate) struct Solution {
    /// The plan that was really run.
    pub plan: Arc<Plan>,
    /// By quantity: NaN for none, and an infinity for one that is truly unbounded.
    pub values: Vec<f64>,
    /// By check.
    pub verdicts: Vec<Verdict>,
    /// What there is to tell, causes before their effects.
    pub findings: Vec<Finding>,
    /// The steps that had several solutions before any choice was made, even if the requirements left only one.
    pub choices: Vec<usize>,
    /// In the order of the plan.
    pub searches: Vec<Search>,
    failures: Vec<Failure>,
    forks: Vec<Fork>,
    dependences: Vec<dependence::Dependence>,
}

#[derive(Clone, Debug)]
struct Failure {
    step: usize,
    cause: Cause,
}

#[derive(Clone, Debug)]
pub(crate) enum Cause {
    OutOfRange(Var, f64),
    NotWhole(f64),
    /// A formula has no finite value.
    Undefined,
    BeyondTable,
    NoRoot,
    /// The equations hold, or fail by this share, whatever the unknowns are. These values show it.
    Dependent {
        mismatch: f64,
        point: Vec<f64>,
    },
    /// Every value in a stretch satisfies the equations.
    Plateau(Var, f64, f64),
    TooLarge,
}

/// Several solutions that satisfy the requirements equally well. The first is the one in use.
#[derive(Debug)]
struct Fork {
    vars: Vec<Var>,
    solutions: Vec<Vec<f64>>,
    /// There may be more than these.
    is_partial: bool,
}

/// Where a value came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The design states it.
    Given,
    /// It is the model's default.
    Assumed,
    /// It follows from the relations.
    Solved,
}

impl Origin {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Given => "given",
            Self::Assumed => "assumed",
            Self::Solved => "solved",
        }
    }
}

pub(crate) fn solve(system: &System, plan: &Arc<Plan>, settings: &Settings) -> Solution {
    solve_with(system, plan, settings, None)
}

pub(crate) fn solve_with(system: &System, plan: &Arc<Plan>, settings: &Settings, memo: Option<&mut Memo>) -> Solution {
    let (mut plan, mut dependences) = (plan.clone(), Vec::new());
    let mut attempt = choose::run_with(system, &plan, settings, 0..plan.steps.len(), memo);
    for _ in 0..REPLANS {
        let known = dependences.len();
        dependences.extend(
            attempt.failures.iter().filter_map(|failure| dependence::find(system, &plan, &attempt.values, failure)),
        );
        if dependences.len() == known {
            break;
        }
        plan = Arc::new(Plan::without(system, &dependences.iter().map(|found| found.set_aside).collect::<Vec<_>>()));
        attempt = choose::run(system, &plan, settings, 0..plan.steps.len());
    }
    let choose::Attempt { values, failures, forks, choices, searches } = attempt;
    let mut solution = Solution {
        plan,
        values,
        verdicts: Vec::new(),
        findings: Vec::new(),
        choices,
        searches,
        failures,
        forks,
        dependences,
    };
    solution.judge(system, settings);
    solution
}

impl Solution {
    /// A quantity's value, if it has a finite one.
    pub(crate) fn value(&self, var: Var) -> Option<f64> {
        Some(self.values[var.index()]).filter(|value| value.is_finite())
    }

    pub(crate) fn search_at(&self, step: usize) -> Option<&Search> {
        self.searches.binary_search_by_key(&step, |search| search.step).ok().map(|place| &self.searches[place])
    }

    pub(crate) fn is_unbounded(&self, var: Var) -> bool {
        self.values[var.index()].is_infinite()
    }

    /// The given or the default that a quantity's value comes straight from.
    pub(crate) fn stating(&self, system: &System, var: Var) -> Option<usize> {
        let step = &self.plan.steps[self.plan.step_of(var)?];
        let own = Some(step.equations[0])
            .filter(|&index| !matches!(step.method, Method::Torn(_)) && system.equations[index].subject() == Some(var));
        let conflicts = self.findings.iter().take_while(|_| !self.plan.surplus.is_empty()).take(200);
        own.or_else(|| {
            let mut conflicting = conflicts
                .filter_map(|finding| if let Finding::Conflict(index) = finding { Some(*index) } else { None });
            conflicting.find(|&index| system.equations[index].subject() == Some(var))
        })
    }

    pub(crate) fn origin(&self, system: &System, var: Var) -> Origin {
        match self.stating(system, var).map(|index| system.equations[index].basis) {
            Some(Basis::Given(_)) => Origin::Given,
            Some(_) => Origin::Assumed,
            None if self.plan.assumes(var) => Origin::Assumed,
            None => Origin::Solved,
        }
    }
}

pub(crate) fn setting(settings: &Settings, equation: usize) -> Option<f64> {
    settings.iter().find(|(index, _)| *index == equation).map(|&(_, value)| value)
}
