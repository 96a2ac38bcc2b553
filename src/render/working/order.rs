//! An order for a plan's steps that stays with one design for as long as it can.

use std::collections::BTreeSet;

use crate::plan::Plan;
use crate::system::System;

/// Every step, after those that it needs. Within a design the plan's own order is kept where it can be.
pub(super) fn by_design(system: &System, plan: &Plan) -> Vec<usize> {
    let design_of = |step: usize| plan.steps[step].unknowns.iter().filter_map(|&var| system[var].design).min();
    let mut waiting_for = vec![0; plan.steps.len()];
    let mut users = vec![Vec::new(); plan.steps.len()];
    for (index, step) in plan.steps.iter().enumerate() {
        for needed in step.inputs.iter().filter_map(|&var| plan.step_of(var)) {
            waiting_for[index] += 1;
            users[needed].push(index);
        }
    }
    let free = (0..plan.steps.len()).filter(|&step| waiting_for[step] == 0);
    let mut ready: BTreeSet<_> = free.map(|step| (design_of(step), step)).collect();
    let (mut order, mut current) = (Vec::with_capacity(plan.steps.len()), None);
    while let Some(&(design, step)) = ready.range((current, 0)..).next().or(ready.first()) {
        ready.remove(&(design, step));
        order.push(step);
        current = design;
        for &user in &users[step] {
            waiting_for[user] -= 1;
            ready.extend((waiting_for[user] == 0).then(|| (design_of(user), user)));
        }
    }
    order
}
