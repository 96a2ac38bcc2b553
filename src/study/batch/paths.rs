//! Lowers the steps that the points change, with every fact about them on which a run's findings can turn.

use super::Batch;
use crate::functions::Interval;
use crate::lower::facts::{self, Eliminated};
use crate::lower::{Fact, Lowering, Path, Region, Searched};
use crate::program::{Builder, Compiler, Wire};
use crate::solve::setting;
use crate::system::{Check, Expr, Var};

const MOST_PATHS: usize = 32;

pub(super) struct Paths {
    pub builder: Builder,
    pub inputs: Vec<Wire>,
    pub facts: Vec<Fact>,
    /// Each with the wanted values along it.
    pub paths: Vec<(Path, Vec<Wire>)>,
    pub searches: Vec<Searched>,
    /// The enclosures of every search hold all its roots.
    pub is_enclosed: bool,
}

impl Batch<'_> {
    /// `inputs` are the equations that are set, with their ranges. `None` if there are too many ways to choose.
    pub(super) fn paths(&self, inputs: &[(usize, Interval)], spare_roots: usize) -> Option<Paths> {
        let (system, plan, mut compiler) = (self.system, &*self.fixed.plan, Compiler::new(&self.fixed.values));
        let (equations, ranges): (Vec<usize>, Vec<Interval>) = inputs.iter().copied().unzip();
        let inputs: Vec<Wire> = inputs.iter().map(|_| compiler.builder.input()).collect();
        let set = |index: usize| {
            let own = equations.iter().position(|&set| set == index).map(|input| inputs[input]);
            own.or(setting(&self.shared, index).map(Wire::Known))
        };
        let mut lowering = Lowering::new(system, plan, &mut compiler, Region::new(&inputs, &ranges));
        lowering.spare_roots = spare_roots;
        let (live, eliminated) = (self.live(&equations), Eliminated::all(system, plan));
        let is_live = |vars: &[Var]| vars.iter().any(|var| live[var.index()]);
        // What can neither fail a design nor be unusual need not be worked out, unless something else needs it.
        let can_matter = |var: Var| !system[var].is_spare || system[var].usual.is_some();
        let firm = system.vars().filter(|&var| live[var.index()] && can_matter(var));
        let judged = self.judged().chain(eliminated.iter().map(|group| group.vars(system))).flatten();
        let needed = plan.leading_to(firm.chain(judged).chain(Expr::vars_of(&self.wanted)));
        for step in needed.into_iter().map(|index| &plan.steps[index]).filter(|step| is_live(&step.unknowns)) {
            lowering.advance(step, set(step.equations[0]));
            if lowering.paths.len() > MOST_PATHS {
                return None;
            }
        }
        let is_judged = |vars: &[Var]| is_live(vars) && vars.iter().all(|&var| plan.determines(var));
        let checks: Vec<&Check> = system.checks.iter().filter(|check| is_judged(&check.vars())).collect();
        let is_moved = |&&index: &&usize| equations.contains(&index) || is_live(&system.vars_behind(index));
        let surplus: Vec<usize> = plan.surplus.iter().filter(is_moved).copied().collect();
        let wanted = lowering.on_each_path(|this| {
            checks.iter().for_each(|check| note_check(this, check));
            surplus.iter().for_each(|&index| note_surplus(this, index, set(index)));
            for group in eliminated.iter().filter(|group| is_live(&group.vars(system))) {
                let fact = group.possible(this.compiler, system);
                this.note(fact.map(|fact| Fact { solvable: None, ..fact }));
            }
            let wanted: Vec<Wire> = self.wanted.iter().map(|expr| this.compiler.expr(expr)).collect();
            this.note(wanted.iter().map(|&wire| Fact::new(wire, [])));
            wanted
        });
        lowering.note_order();
        let estimates =
            lowering.compiler.builder.estimates(&lowering.facts.iter().map(|fact| fact.wire).collect::<Vec<_>>());
        lowering.note(estimates.into_iter().map(|wire| Fact {
            needs_value: true,
            is_nominal: true,
            ..Fact::new(wire, [])
        }));
        let Lowering { facts, paths, searches, is_enclosed, .. } = lowering;
        let paths = paths.into_iter().zip(wanted).collect();
        Some(Paths { builder: compiler.builder, inputs, facts, paths, searches, is_enclosed })
    }

    /// The quantities of each check and each surplus equation.
    fn judged(&self) -> impl Iterator<Item = Vec<Var>> {
        let surplus = self.fixed.plan.surplus.iter().map(|&index| self.system.vars_behind(index));
        self.system.checks.iter().map(Check::vars).chain(surplus)
    }

    /// What moves, and any choice that something moving could sway, with all that rests on it.
    fn live(&self, equations: &[usize]) -> Vec<bool> {
        let (plan, mut live) = (&self.fixed.plan, self.moves.clone());
        while !self.fixed.choices.is_empty() {
            let set_surplus = plan.surplus.iter().filter(|index| equations.contains(index));
            let judged = self.judged().filter(|vars| vars.iter().any(|var| live[var.index()]));
            let judged = judged.chain(set_surplus.map(|&index| self.system.vars_behind(index))).flatten();
            let behind = plan.leading_to(judged.chain(self.system.vars().filter(|var| live[var.index()])));
            let swayed = self.fixed.choices.iter().filter(|step| behind.binary_search(step).is_ok());
            let new: Vec<Var> =
                swayed.map(|&step| plan.steps[step].unknowns[0]).filter(|var| !live[var.index()]).collect();
            if new.is_empty() {
                break;
            }
            new.iter().for_each(|var| live[var.index()] = true);
            plan.spread(&mut live);
        }
        live
    }
}

fn note_check(lowering: &mut Lowering, check: &Check) {
    let is_sought = facts::is_limit_sought(lowering.system, lowering.plan, check);
    let facts = facts::comparisons(lowering.compiler, check, is_sought);
    lowering.note(facts);
}

fn note_surplus(lowering: &mut Lowering, index: usize, set: Option<Wire>) {
    let (system, equation) = (lowering.system, &lowering.system.equations[index]);
    let agreement = facts::agreement(lowering.compiler, equation, set);
    lowering.note([agreement]);
    // In a conflict the given keeps the value that was stated, and is judged by that.
    if let Some(var) = equation.subject() {
        let (solved, stated) =
            (lowering.compiler.var(var), set.unwrap_or_else(|| lowering.compiler.expr(&equation.right)));
        lowering.compiler.wires.insert(var, stated);
        lowering.note([Fact { solvable: None, ..facts::within_bounds(stated, &system[var]) }]);
        lowering.note(facts::usual(stated, &system[var]));
        system.checks.iter().filter(|check| check.vars().contains(&var)).for_each(|check| note_check(lowering, check));
        lowering.compiler.wires.insert(var, solved);
    }
}
