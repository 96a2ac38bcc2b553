//! Runs a plan, and says honestly how that went.

mod choose;
mod dependence;
mod diagnose;
mod findings;
mod memo;
mod searches;
mod step;
mod turns;
mod verdict;

pub(crate) use diagnose::Diagnoser;
pub(crate) use findings::Finding;
pub(crate) use memo::Memo;
pub(crate) use searches::Search;
pub(crate) use verdict::Verdict;

use std::sync::Arc;

use crate::plan::{Method, Plan};
use crate::roots::Family;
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
    /// It tried more than the plan that it was given: later turns of an angle, or fewer equations.
    pub is_replanned: bool,
    /// Unknowns that any value fits, at solutions other than those that are listed.
    free: Vec<Var>,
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
enum Cause {
    OutOfRange(Var, f64),
    NotWhole(f64),
    /// A formula has no finite value.
    Undefined,
    BeyondTable,
    /// A simulation stopped, for a reason that has this code.
    Halted(&'static str),
    NoRoot,
    Family(Family),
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
    let mut first = run(system, plan, settings, memo);
    if first.troubles_of_turns(system) == 0 {
        return first;
    }
    let later = run(system, &Arc::new(Plan::new(system).in_all_turns(system)), settings, None);
    if later.troubles(system).count() < first.troubles(system).count() {
        return Solution { is_replanned: true, ..later };
    }
    let is_in_doubt = |&index: &usize| {
        let step = &first.plan.steps[first.searches[index].step];
        matches!(step.method, Method::Direct(_))
            && step.stops_at_first_turn()
            && first.value(step.unknowns[0]).is_some()
    };
    let doubts: Vec<Finding> = (0..first.searches.len()).filter(is_in_doubt).map(Finding::Unproved).collect();
    first.findings.extend(doubts);
    Solution { is_replanned: true, ..first }
}

fn run(system: &System, plan: &Arc<Plan>, settings: &Settings, memo: Option<&mut Memo>) -> Solution {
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
    let choose::Attempt { values, failures, forks, choices, searches, free } = attempt;
    let mut solution = Solution {
        plan,
        values,
        verdicts: Vec::new(),
        findings: Vec::new(),
        choices,
        searches,
        is_replanned: !dependences.is_empty(),
        free,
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

    /// Whether every search that was made is complete.
    pub(crate) fn is_proved(&self) -> bool {
        self.searches.iter().all(Search::is_complete)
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
