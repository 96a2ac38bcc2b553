//! An angle with no bound is solved in its first turn. Where that does not meet the design, later turns are searched.

use super::step::allowed;
use super::{Finding, Solution};
use crate::plan::{Method, Step};
use crate::system::System;

impl Step {
    pub(super) fn stops_at_first_turn(&self) -> bool {
        self.method.formulas().iter().any(|formula| formula.is_first_turn)
    }

    /// Whether the requirements keep its angle below the last of its branches, and so within the turn that was solved.
    fn is_kept_to_first_turn(&self, system: &System, solution: &Solution) -> bool {
        let Method::Direct(formula) = &self.method else { return false };
        let last = formula.branches.iter().map(|branch| branch.value(&solution.values)).fold(f64::NAN, f64::max);
        let (allowed, bounds) =
            (allowed(system, &solution.plan, self, &solution.values)[0], system[formula.var].bounds);
        last.is_nan() || (allowed.high <= last && (bounds.low == 0.0 || allowed.low >= -last))
    }
}

impl Solution {
    /// How many errors a later turn of some angle could mend.
    pub(super) fn troubles_of_turns(&self, system: &System) -> usize {
        let mut turned = vec![false; system.quantities.len()];
        let steps = self.plan.steps.iter().filter(|step| step.stops_at_first_turn());
        for step in steps.filter(|step| !step.is_kept_to_first_turn(system, self)) {
            step.unknowns.iter().for_each(|var| turned[var.index()] = true);
        }
        if !turned.contains(&true) {
            return 0;
        }
        self.plan.spread(&mut turned);
        self.troubles(system).filter(|&own| self.concerns(own, system).iter().any(|var| turned[var.index()])).count()
    }

    /// The findings that count against a solution when it is chosen.
    pub(crate) fn troubles(&self, system: &System) -> impl Iterator<Item = Finding> {
        self.findings.iter().copied().filter(|finding| match *finding {
            Finding::Check(index) => system.checks[index].is_requirement(),
            Finding::Failure(..) | Finding::Conflict(_) | Finding::UndefinedCheck(_) => true,
            _ => false,
        })
    }
}
