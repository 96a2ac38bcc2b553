//! Some of a design's quantities as functions of others.

use std::sync::Arc;

use super::choice::{Choice, cost};
use super::facts;
use super::lowering::{Lowering, Path};
use super::region::Region;
use crate::functions::Interval;
use crate::plan::Plan;
use crate::program::{Compiler, Wire};
use crate::roots::reach;
use crate::system::{Author, Check, System, Var};

/// Past so many ways to choose, the choice is made on what is known so far.
const MOST_PATHS: usize = 32;

pub(crate) struct Lowered {
    /// Of the wanted quantities. They are what the relations give, even where that is out of bounds.
    pub values: Vec<Wire>,
    /// How many solutions within bounds meet the requirements best. The values are those that a single run would show.
    pub solutions: Wire,
}

/// Compiles the `wanted` quantities at other values of the `inputs`, with exact derivatives through any search.
///
/// The inputs' own steps are left out. A quantity that does not rest on them keeps the value or the wire that the
/// compiler has for it, and is compiled too if it has neither. The compiler's wires are left as they were.
pub(crate) fn lower(
    system: &System,
    plan: &Plan,
    compiler: &mut Compiler,
    inputs: &[(Var, Wire)],
    wanted: &[Var],
) -> Lowered {
    lower_within(system, plan, compiler, inputs, &|var| reach(&system[var]), wanted)
}

/// The same for inputs that mostly keep to a `range`. The searches of a narrow one are far quicker to prepare.
pub(crate) fn lower_within(
    system: &System,
    plan: &Plan,
    compiler: &mut Compiler,
    inputs: &[(Var, Wire)],
    range: &dyn Fn(Var) -> Interval,
    wanted: &[Var],
) -> Lowered {
    let mut moves: Vec<bool> = system.vars().map(|var| compiler.var(var).known().is_some_and(f64::is_nan)).collect();
    let mut changed = vec![false; moves.len()];
    inputs.iter().for_each(|(var, _)| (changed[var.index()], moves[var.index()]) = (true, false));
    plan.spread(&mut changed);
    let is_input = |var: Var| inputs.iter().any(|input| input.0 == var);
    system.vars().filter(|&var| changed[var.index()] && !is_input(var)).for_each(|var| moves[var.index()] = true);
    let mut held: Vec<(Var, Wire)> = compiler.wires.iter().map(|(&var, &wire)| (var, wire)).collect();
    held.sort_unstable_by_key(|own| own.0);
    let moving = inputs.iter().chain(&held).filter(|(_, wire)| wire.known().is_none());
    let example = |var: Var| compiler.fixed_values().get(var.index()).copied().filter(|value| value.is_finite());
    let example = moving.clone().map(|&(var, _)| example(var).unwrap_or(system[var].typical())).collect();
    let (wires, ranges): (Vec<Wire>, Vec<Interval>) = moving.map(|&(var, wire)| (wire, range(var))).unzip();
    compiler.wires.extend(inputs.iter().copied());
    let mut lowering = Lowering::new(system, plan, compiler, Region::new(&wires, &ranges));
    (lowering.example, lowering.spare_roots) = (Some(example), 2);
    lowering.compile(wanted.to_vec(), &mut moves);
    let is_judge = |check: &&Check| check.is_requirement() && check.vars().iter().all(|&var| plan.determines(var));
    if lowering.paths.len() > 1 {
        // Requirements choose however far downstream they are.
        let mut chosen = vec![false; moves.len()];
        lowering.paths[0].choices.iter().for_each(|(var, _)| chosen[var.index()] = true);
        plan.spread(&mut chosen);
        let judged = system.checks.iter().filter(is_judge).map(Check::vars);
        let judged = judged.chain(plan.surplus.iter().map(|&index| system.vars_behind(index)));
        lowering
            .compile(judged.filter(|vars| vars.iter().any(|var| chosen[var.index()])).flatten().collect(), &mut moves);
    }
    let solutions = lowering.choose(&moves);
    let values = lowering.on_each_path(|this| wanted.iter().map(|&var| this.compiler.var(var)).collect()).remove(0);
    compiler.wires = held.into_iter().collect();
    Lowered { values, solutions }
}

impl Lowering<'_, '_> {
    /// Compiles the steps behind some quantities, for those that are `waiting`.
    fn compile(&mut self, mut vars: Vec<Var>, waiting: &mut [bool]) {
        let (plan, mut steps) = (self.plan, std::collections::BTreeSet::new());
        while let Some(var) = vars.pop() {
            let step = plan.step_of(var).filter(|&step| waiting[var.index()] && steps.insert(step));
            vars.extend(step.iter().flat_map(|&step| &plan.steps[step].inputs));
        }
        for step in steps.into_iter().map(|step| &plan.steps[step]) {
            self.advance(step, None);
            step.unknowns.iter().for_each(|var| waiting[var.index()] = false);
            if self.paths.len() > MOST_PATHS {
                self.choose(waiting);
            }
        }
    }

    /// Makes one path of them all, and gives the number of solutions that tie.
    fn choose(&mut self, waiting: &[bool]) -> Wire {
        let system = self.system;
        let mut differing: Vec<Var> =
            self.paths.iter().flat_map(|path| self.differing([&self.paths[0], path])).collect();
        differing.sort_by_key(|&var| (&system[var].name, var));
        differing.dedup();
        let is_judged = |vars: Vec<Var>| {
            vars.iter().any(|var| differing.contains(var)) && !vars.iter().any(|var| waiting[var.index()])
        };
        let judged = self.on_each_path(|this| {
            let mut judged = Vec::new();
            for check in system.checks.iter().filter(|check| check.is_requirement() && is_judged(check.vars())) {
                let cost = if check.author == Author::Model { cost::IMPOSSIBLE } else { cost::UNWANTED };
                judged.push((this.compiler.condition(&check.claim), Interval::point(1.0), cost));
            }
            for &index in this.plan.surplus.iter().filter(|&&index| is_judged(system.vars_behind(index))) {
                let fact = facts::agreement(this.compiler, &system.equations[index], None);
                judged.extend(fact.solvable.map(|range| (fact.wire, range, cost::DISAGREES)));
            }
            judged
        });
        let (mut choice, mut arguments) = (Choice { judged: Vec::new(), ordered: differing.len() }, Vec::new());
        for (path, mut judged) in self.paths.iter().zip(judged) {
            judged.extend(path.conditions.iter().map(|&(wire, range)| (wire, range, cost::NO_VALUE)));
            arguments.extend(judged.iter().map(|own| own.0).chain(differing.iter().map(|var| path.wires[var])));
            choice.judged.push(judged.into_iter().map(|(_, range, cost)| (range, cost)).collect());
        }
        let builder = &mut self.compiler.builder;
        let outputs = builder.run(Arc::new(choice), &arguments);
        let mut paths = std::mem::take(&mut self.paths).into_iter();
        let mut wires = paths.next().map(|path| path.wires).unwrap_or_default();
        for (path, number) in paths.zip(1u32..) {
            let is_reached = builder.at_most(f64::from(number), outputs[0]);
            differing
                .iter()
                .for_each(|var| _ = wires.insert(*var, builder.select(is_reached, path.wires[var], wires[var])));
        }
        let conditions = vec![(outputs[1], Interval::new(1.0, f64::MAX))];
        self.paths = vec![Path { wires, choices: Vec::new(), conditions }];
        outputs[1]
    }
}
