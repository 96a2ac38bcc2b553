//! The effect of every given on each answer.

mod response;
mod slope;

pub(crate) use slope::Slope;

use std::collections::BTreeSet;
use std::iter::repeat;
use std::ops::ControlFlow;

use super::Progress;
use super::in_order::in_order;
use crate::interrupt;
use crate::plan::Method;
use crate::solve::{Origin, Settings, Solution};
use crate::system::{Role, System, Var};
use crate::units::Kind;
use response::Response;

pub(crate) struct Sensitivity {
    pub answers: Vec<Answer>,
    /// Givens that follow from the others, and so are taken to move with them.
    pub following: Vec<Var>,
}

pub(crate) struct Answer {
    pub var: Var,
    pub value: f64,
    /// Of the givens that it rests on, the greatest first, and then those that have no share to compare.
    pub effects: Vec<Effect>,
}

pub(crate) struct Effect {
    pub given: Var,
    pub value: f64,
    pub slope: Slope,
    /// Otherwise it is found by differences.
    pub is_exact: bool,
}

/// Whether a per cent of this value means anything. That of a temperature reading would depend on its scale.
fn has_shares(system: &System, var: Var, value: f64) -> bool {
    value != 0.0 && !system[var].is(Kind::Temperature)
}

impl Effect {
    /// The change in the answer, along its slope, for a fall and for a rise of 1% in the size of the given.
    pub(crate) fn for_one_per_cent(&self, system: &System) -> [Option<f64>; 2] {
        let [below, above] = self.slope.sides().map(|side| side.filter(|_| has_shares(system, self.given, self.value)));
        let [inwards, outwards] = if self.value < 0.0 { [above, below] } else { [below, above] };
        [inwards.map(|slope| -0.01 * slope * self.value), outwards.map(|slope| 0.01 * slope * self.value)]
    }

    fn weight(&self, system: &System) -> f64 {
        self.for_one_per_cent(system).into_iter().flatten().map(f64::abs).fold(-1.0, f64::max)
    }
}

impl Answer {
    /// A change as a share of the answer, if that means anything.
    pub(crate) fn share(&self, system: &System, change: f64) -> Option<f64> {
        has_shares(system, self.var, self.value).then_some(change / self.value + 0.0)
    }
}

impl Sensitivity {
    /// The givens and defaults that are plain values, and that these quantities rest on, each with its equation.
    pub(crate) fn givens(system: &System, solution: &Solution, answers: &[Var]) -> Vec<(Var, usize)> {
        let (plan, behind) = (&solution.plan, BTreeSet::from_iter(solution.plan.leading_to(answers.iter().copied())));
        let steps = plan.steps.iter().enumerate().filter(|(_, step)| matches!(step.method, Method::Set));
        let steps = steps.filter(|(place, step)| behind.contains(place) || plan.is_premise(step.unknowns[0]));
        let givens = steps.map(|(_, step)| (step.unknowns[0], step.equations[0]));
        givens.filter(|&(var, _)| system[var].is_shown() && solution.value(var).is_some()).collect()
    }

    /// For quantities that have values in the solution, which was made with these settings.
    pub(crate) fn new(
        system: &System,
        (solution, settings): (&Solution, &Settings),
        vars: &[Var],
        progress: Progress,
    ) -> Self {
        let (plan, givens) = (&solution.plan, Self::givens(system, solution, vars));
        let answer = |&var: &Var| Answer { var, value: solution.values[var.index()], effects: Vec::new() };
        let mut answers: Vec<Answer> = vars.iter().map(answer).collect();
        let by_algebra = plan.resting_on(system, |index| system.derivation(index).is_some());
        let effects = |job: u64| -> Vec<(usize, Effect)> {
            let (given, equation) = givens[job as usize];
            let (value, moves) = (solution.values[given.index()], plan.resting_on(system, |index| index == equation));
            let (premised, mut moved): (Vec<usize>, Vec<usize>) =
                (0..vars.len()).partition(|&place| plan.is_premise(given) && by_algebra[vars[place].index()]);
            moved.retain(|&place| moves[vars[place].index()]);
            let wanted: Vec<Var> = moved.iter().map(|&place| vars[place]).collect();
            let slopes = Response::new(system, (solution, settings), (given, equation), &wanted).slopes();
            let all = moved.into_iter().zip(slopes).chain(premised.into_iter().zip(repeat((Slope::Premise, false))));
            all.map(|(place, (slope, is_exact))| (place, Effect { given, value, slope, is_exact })).collect()
        };
        let deliver = |job: u64, effects: Vec<(usize, Effect)>| {
            effects.into_iter().for_each(|(place, effect)| answers[place].effects.push(effect));
            progress(job + 1, givens.len() as u64);
            if interrupt::is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let _ = in_order(givens.len() as u64, || effects, deliver);
        for answer in &mut answers {
            // Effects that differ only by rounding keep the order of their names.
            let rank = |effect: &Effect| effect.weight(system) as f32;
            answer.effects.sort_by(|a, b| {
                rank(b).total_cmp(&rank(a)).then_with(|| system[a.given].name.cmp(&system[b.given].name))
            });
        }
        let surplus = plan.surplus.iter().filter(|&&index| !plan.is_replaced(index));
        let following = surplus.filter_map(|&index| system.equations[index].subject());
        Self { answers, following: following.filter(|&var| system[var].is_shown()).collect() }
    }
}

/// What `find` names, or else all that is worked out, whether in a design or by a `let`. Each has a value.
pub(crate) fn answers(system: &System, solution: &Solution) -> Vec<Var> {
    let is_formula = |var: Var| {
        let step = solution.plan.step_of(var).map(|step| &solution.plan.steps[step]);
        step.is_some_and(|step| step.inputs.iter().any(|&input| system[input].role != Role::Deviation))
    };
    let is_result = |&var: &Var| match system[var].role {
        Role::Member => solution.origin(system, var) == Origin::Solved && !system[var].is_shared,
        Role::Let => is_formula(var),
        _ => false,
    };
    let (mut found, mut seen): (Vec<Var>, _) = (system.finds.iter().map(|find| find.var).collect(), BTreeSet::new());
    if found.is_empty() {
        found = system.vars().filter(is_result).collect();
    }
    found.retain(|&var| solution.value(var).is_some() && seen.insert(var));
    found
}
