//! A simulation may be started by a quantity that is no state, if the states can be worked out from it.

use super::stage::Stage;
use crate::plan::{Method, Plan};
use crate::system::{Basis, Equation, Expr, Quantity, Simulation, Start, System, Var};

pub(super) struct Beginning {
    /// Those that are written, and then those that follow from them.
    pub starts: Vec<Start>,
    /// The started quantities that the states determine. They must agree at the first instant.
    pub restated: Vec<Var>,
}

impl Beginning {
    pub(super) fn new(simulation: &Simulation, first: &Stage, quantities: &[Quantity], constants: &[Var]) -> Self {
        let (common, own) = (&simulation.common, &simulation.phases[0].rules);
        let mut beginning = Self { starts: common.starts.clone(), restated: Vec::new() };
        let started = || common.starts.iter().chain(&own.starts).map(|start| start.var);
        let is_restated = |var: Var| first.has(var) && !first.takes(var) && first.tied.iter().all(|tie| tie.0 != var);
        let mut known: Vec<Var> = [simulation.time, simulation.elapsed].iter().chain(constants).copied().collect();
        known.extend(started().filter(|&var| first.takes(var)));
        let planned = |known: &[Var]| {
            let relations = common.equations.iter().chain(&own.equations).cloned();
            let equations =
                known.iter().copied().map(|var| Equation::placeholder(var, Basis::Model)).chain(relations).collect();
            Plan::new(&System { quantities: quantities.to_vec(), equations, ..System::default() })
        };
        for start in common.starts.iter().filter(|start| is_restated(start.var)) {
            if planned(&known).determines(start.var) {
                beginning.restated.push(start.var);
                continue;
            }
            known.push(start.var);
            let plan = planned(&known);
            let unstarted: Vec<Var> =
                first.states.iter().map(|pair| pair.0).filter(|var| !known.contains(var)).collect();
            let early: Vec<Var> =
                known.iter().copied().filter(|var| own.starts.iter().all(|own| own.var != *var)).collect();
            let follow = |var: Var| Some(Start { var, value: formula(&plan, &early, var)?, span: start.span });
            let following: Vec<Start> = unstarted.into_iter().filter_map(follow).collect();
            known.pop();
            beginning.restated.extend((!following.is_empty()).then_some(start.var));
            known.extend(following.iter().map(|start| start.var));
            beginning.starts.extend(following);
        }
        beginning
    }
}

/// A quantity in terms of those that are known, if each step to it has just one formula.
fn formula(plan: &Plan, known: &[Var], var: Var) -> Option<Expr> {
    if known.contains(&var) {
        return Some(Expr::Var(var));
    }
    let step = &plan.steps[plan.step_of(var)?];
    let Method::Direct(direct) = &step.method else { return None };
    let ([only], false) = (&direct.branches[..], step.inputs.is_empty()) else { return None };
    let inputs: Vec<Expr> = step.inputs.iter().map(|&own| formula(plan, known, own)).collect::<Option<_>>()?;
    Some(only.replaced(&|term| Some(inputs[step.inputs.iter().position(|&own| term.as_var() == Some(own))?].clone())))
}
