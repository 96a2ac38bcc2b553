//! Remembers each step's last search, so that a run of similar solves does not repeat those that it leaves alone.

use rustc_hash::FxHashMap;

use super::setting;
use super::step::{Outcome, Stepper};
use crate::plan::{Method, Plan};

/// For one plan only, since it goes by the steps' numbers.
#[derive(Default)]
pub(crate) struct Memo(FxHashMap<usize, Searched>);

struct Searched {
    inputs: Vec<u64>,
    outcome: Outcome,
    unknowns: Vec<f64>,
}

impl Memo {
    pub(super) fn solve(&mut self, stepper: &mut Stepper, plan: &Plan, index: usize) -> Outcome {
        let step = &plan.steps[index];
        let is_set = |&equation: &usize| setting(stepper.settings, equation).is_some();
        if !matches!(step.method, Method::Torn(_)) || step.equations.iter().any(is_set) {
            return stepper.solve(step);
        }
        let inputs: Vec<u64> = step.inputs.iter().map(|var| stepper.values[var.index()].to_bits()).collect();
        if let Some(last) = self.0.get(&index).filter(|last| last.inputs == inputs) {
            stepper.assign(&step.unknowns, last.unknowns.iter().copied());
            return last.outcome.clone();
        }
        let outcome = stepper.solve(step);
        let unknowns = step.unknowns.iter().map(|var| stepper.values[var.index()]).collect();
        self.0.insert(index, Searched { inputs, outcome: outcome.clone(), unknowns });
        outcome
    }
}
