//! Plans one phase: which quantities are its states, which are tied to others, and how the rest follow.
//!
//! A state that the others determine is no state of its own, and the tie is differentiated to give its rate. This is
//! the method of dummy derivatives (Mattsson and Söderlind, SIAM J. Sci. Comput. 14, 1993).

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lowering::{Lowered, Mapping, lower};
use crate::plan::{Plan, Step};
use crate::program::Wire;
use crate::source::Span;
use crate::system::{Basis, Bounds, Equation, Expr, Friction, Quantity, Rules, Simulation, System, Var};

/// A phase, ready to be compiled for any way that its frictions may stand.
#[derive(Debug)]
pub(super) struct Stage {
    /// Its outputs are all that the phase determines, each after those that it needs.
    pub core: Mapping,
    /// By output: the relation that gives it.
    pub spans: Vec<Span>,
    /// Each with its rate.
    pub states: Vec<(Var, Var)>,
    pub held: Vec<Var>,
    /// Each quantity whose rate is used though others determine it, and those others.
    pub tied: Vec<(Var, Vec<Var>)>,
    pub followed: Vec<Followed>,
    pub frictions: Vec<Friction>,
    /// The simulation's jumps and ends, and then the phase's own. The starts are only the phase's.
    pub rules: Rules,
    /// What the run cannot go on without.
    pub needed: FxHashSet<Var>,
}

/// Unknowns that are searched for when the phase begins, and followed from then on.
#[derive(Debug)]
pub(super) struct Followed {
    pub unknowns: Vec<Var>,
    pub inputs: Vec<Var>,
    /// Its first equations stand for the inputs. There is none if a tie is among the relations.
    pub search: Option<(System, Arc<Plan>)>,
}

/// Why a phase cannot be planned.
pub(super) enum Flaw {
    /// The relation, and what it holds.
    Surplus(Span, Vec<Var>),
    /// What is needed, and then what else is open beside it.
    Undetermined(Vec<Var>),
    /// A state is tied to a friction's force.
    TiedToAForce(Var),
    /// A `set` is for a quantity that relations determine.
    SetInVain(Var, Span),
    SlipRestsOnAForce(Span),
}

/// What planning a phase starts from.
pub(super) struct Draft<'a> {
    pub simulation: &'a Simulation,
    pub phase: usize,
    pub quantities: &'a [Quantity],
    pub constants: &'a [Var],
    /// What is read from the phase, and whether the run may go without it.
    pub read: Vec<(&'a Expr, bool)>,
}

struct Planning {
    system: System,
    relations: Vec<Equation>,
    givens: Vec<Var>,
    /// Each tied quantity, the program for its rate, and an equation that holds the same quantities as that.
    ties: Vec<(Var, Mapping, Equation)>,
}

impl Planning {
    fn plan(&mut self) -> Plan {
        let ties = self.ties.iter().map(|(.., equation)| equation);
        self.system.equations = self
            .givens
            .iter()
            .copied()
            .map(|var| Equation::placeholder(var, Basis::Model))
            .chain(self.relations.iter().chain(ties).cloned())
            .collect();
        Plan::new(&self.system)
    }

    fn tie_programs(&self) -> FxHashMap<usize, Mapping> {
        let first = self.givens.len() + self.relations.len();
        (first..).zip(self.ties.iter().map(|(_, mapping, _)| mapping.clone())).collect()
    }

    fn lowered(&self, plan: &Plan) -> Lowered {
        lower(&self.system, plan, &self.givens, &self.tie_programs())
    }

    fn span_of(&self, plan: &Plan, var: Var) -> Span {
        plan.step_of(var).map_or(Span::default(), |step| self.system.equations[plan.steps[step].equations[0]].span)
    }

    /// Gives as many of the candidates as leave each other open, in their order.
    fn choose(&mut self, fixed: &[Var], candidates: &[Var]) -> Plan {
        self.givens = [fixed, candidates].concat();
        let plan = self.plan();
        if plan.surplus.is_empty() {
            return plan;
        }
        self.givens.truncate(fixed.len());
        let mut plan = self.plan();
        for &var in candidates {
            if !plan.determines(var) {
                self.givens.push(var);
                plan = self.plan();
            }
        }
        plan
    }

    fn tie(&mut self, plan: &Plan, (var, rate): (Var, Var), simulation: &Simulation) -> Result<(), Flaw> {
        let Lowered { mut compiler, mut inputs, .. } = self.lowered(plan);
        let (value, mut rates) = (compiler.var(var), Vec::new());
        for (own, wire) in inputs.clone() {
            if [simulation.time, simulation.elapsed].contains(&own) {
                rates.push((wire, Wire::ONE));
            } else if let Some(&(_, rate)) =
                simulation.rates.iter().find(|pair| pair.0 == own && self.givens.contains(&own))
            {
                inputs.push((rate, compiler.builder.input()));
                rates.push((wire, inputs[inputs.len() - 1].1));
            } else if simulation.frictions.iter().any(|friction| friction.force == own)
                && compiler.builder.moves_with(wire, value)
            {
                return Err(Flaw::TiedToAForce(var));
            }
        }
        let slope = compiler.builder.tangents(&rates, &[value])[0];
        let mapping = Mapping::new(&mut compiler, &inputs, &[(rate, slope)]);
        let right = mapping.inputs.iter().fold(Expr::Number(0.0), |sum, &input| sum + Expr::Var(input));
        self.ties.push((
            var,
            mapping,
            Equation { right, span: self.span_of(plan, var), ..Equation::placeholder(rate, Basis::Model) },
        ));
        Ok(())
    }

    fn followed(&self, step: &Step) -> Followed {
        let is_written = step.equations.iter().all(|&index| index < self.givens.len() + self.relations.len());
        let search = is_written.then(|| {
            let mut quantities = self.system.quantities.clone();
            step.inputs.iter().for_each(|var| quantities[var.index()].bounds = Bounds::ANY);
            let own = step
                .equations
                .iter()
                .map(|&index| Equation { basis: Basis::Model, ..self.system.equations[index].clone() });
            let inputs = step.inputs.iter().map(|&var| Equation::placeholder(var, Basis::Given(Span::default())));
            let system = System { quantities, equations: inputs.chain(own).collect(), ..System::default() };
            let plan = Arc::new(Plan::new(&system));
            (system, plan)
        });
        Followed { unknowns: step.unknowns.clone(), inputs: step.inputs.clone(), search }
    }

    /// The open quantities that share a relation with these, and so on.
    fn open_beside(&self, plan: &Plan, mut open: Vec<Var>) -> Vec<Var> {
        let groups: Vec<Vec<Var>> = self.relations.iter().map(Equation::vars).collect();
        let mut next = 0;
        while let Some(&var) = open.get(next) {
            for &other in groups.iter().filter(|group| group.contains(&var)).flatten() {
                if !plan.determines(other) && !open.contains(&other) {
                    open.push(other);
                }
            }
            next += 1;
        }
        open
    }
}

impl Draft<'_> {
    fn rules(&self) -> Rules {
        let (common, own) = (self.simulation.common.clone(), self.simulation.phases[self.phase].rules.clone());
        Rules {
            equations: [common.equations, own.equations].concat(),
            starts: own.starts,
            jumps: [common.jumps, own.jumps].concat(),
            ends: [common.ends, own.ends].concat(),
        }
    }

    /// The frictions that the phase calls, and every quantity that it names.
    fn uses(&self, rules: &Rules) -> (Vec<Friction>, Vec<Var>) {
        let (mut vars, mut frictions) =
            (Expr::vars_of(rules.exprs().chain(self.read.iter().map(|read| read.0))), Vec::new());
        // A friction may be in the arguments only of those after it.
        for friction in self.simulation.frictions.iter().rev() {
            if vars.contains(&friction.force) {
                vars.extend(Expr::vars_of(friction.exprs()));
                frictions.insert(0, friction.clone());
            }
        }
        (frictions, vars)
    }

    /// What may be a state or be held, those first whose values the user gives.
    fn candidates(&self, rules: &Rules, moving: &[(Var, Var)], may_hold: bool) -> Vec<Var> {
        let simulation = self.simulation;
        let started = || simulation.all_rules().flat_map(|rules| &rules.starts).map(|start| start.var);
        let stated = started().chain(simulation.all_rules().flat_map(|rules| &rules.jumps).map(|jump| jump.var));
        let held = stated.filter(|var| !simulation.rates.iter().any(|pair| pair.0 == *var));
        let mut candidates: Vec<Var> = moving.iter().map(|pair| pair.0).chain(held).collect();
        candidates.sort_by_cached_key(|&var| {
            let is_set = rules.jumps.iter().any(|jump| jump.var == var);
            let is_started_here = rules.starts.iter().any(|start| start.var == var);
            let is_moving = moving.iter().any(|pair| pair.0 == var);
            (!is_set, !(is_moving || may_hold), !is_started_here, !started().any(|own| own == var), !is_moving, var)
        });
        candidates.dedup();
        candidates
    }

    /// A started quantity that has no rate is held, unless it must move with a state.
    pub(super) fn planned(&self) -> Result<Stage, Flaw> {
        self.attempt(true).or_else(|flaw| self.attempt(false).map_err(|_| flaw))
    }

    fn attempt(&self, may_hold: bool) -> Result<Stage, Flaw> {
        let (simulation, rules) = (self.simulation, self.rules());
        let (frictions, used) = self.uses(&rules);
        let mut moving: Vec<(Var, Var)> =
            simulation.rates.iter().copied().filter(|pair| used.contains(&pair.1)).collect();
        let forces: Vec<Var> = frictions.iter().map(|friction| friction.force).collect();
        let fixed = [&[simulation.time, simulation.elapsed], self.constants, &forces].concat();
        let system = System { quantities: self.quantities.to_vec(), ..System::default() };
        let mut planning =
            Planning { system, relations: rules.equations.clone(), givens: Vec::new(), ties: Vec::new() };
        let candidates = self.candidates(&rules, &moving, may_hold);
        let plan = loop {
            let plan = planning.choose(&fixed, &candidates);
            let Some(place) = moving.iter().position(|pair| {
                !planning.givens.contains(&pair.0) && !planning.ties.iter().any(|tie| tie.0 == pair.0)
            }) else {
                break plan;
            };
            planning.tie(&plan, moving[place], simulation)?;
        };
        moving.retain(|pair| planning.givens.contains(&pair.0));
        if let Some(equation) = plan.surplus.last().map(|&index| &planning.system.equations[index]) {
            return Err(Flaw::Surplus(equation.span, equation.vars()));
        } else if let Some(jump) = rules.jumps.iter().find(|jump| !planning.givens.contains(&jump.var)) {
            return Err(if plan.determines(jump.var) {
                Flaw::SetInVain(jump.var, jump.span)
            } else {
                Flaw::Undetermined(vec![jump.var])
            });
        }
        let triggers = Rules { equations: Vec::new(), ..rules };
        let read = self.read.iter().filter(|(_, is_optional)| !is_optional).map(|read| read.0);
        let mut needed: Vec<Var> = moving.iter().map(|pair| pair.1).collect();
        needed.extend(Expr::vars_of(triggers.exprs().chain(frictions.iter().flat_map(Friction::exprs)).chain(read)));
        let mut open: Vec<Var> = needed.iter().copied().filter(|&var| !plan.determines(var)).collect();
        open.dedup();
        if !open.is_empty() {
            return Err(Flaw::Undetermined(planning.open_beside(&plan, open)));
        }
        let Lowered { mut compiler, inputs, followed } = planning.lowered(&plan);
        for friction in &frictions {
            let slip = compiler.expr(&friction.slip);
            if forces.iter().any(|&force| compiler.builder.moves_with(compiler.var(force), slip)) {
                return Err(Flaw::SlipRestsOnAForce(friction.span));
            }
        }
        let solved =
            plan.steps.iter().filter(|step| step.equations[0] >= planning.givens.len()).flat_map(|step| &step.unknowns);
        let outputs: Vec<(Var, Wire)> = solved.map(|&var| (var, compiler.var(var))).collect();
        let behind =
            |vars: Vec<Var>| plan.leading_to(vars).into_iter().flat_map(|step| &plan.steps[step].unknowns).copied();
        Ok(Stage {
            core: Mapping::new(&mut compiler, &inputs, &outputs),
            spans: outputs.iter().map(|&(var, _)| planning.span_of(&plan, var)).collect(),
            held: planning.givens[fixed.len()..]
                .iter()
                .copied()
                .filter(|var| !moving.iter().any(|pair| pair.0 == *var))
                .collect(),
            states: moving,
            tied: planning.ties.iter().map(|&(var, ..)| (var, behind(vec![var]).collect())).collect(),
            followed: followed.into_iter().map(|step| planning.followed(&plan.steps[step])).collect(),
            needed: behind(needed).collect(),
            frictions,
            rules: triggers,
        })
    }
}

impl Stage {
    /// Whether a quantity of the simulation has a value in this phase.
    pub(super) fn has(&self, var: Var) -> bool {
        self.core.outputs.contains(&var)
            || self.takes(var)
            || self.frictions.iter().any(|friction| friction.force == var)
    }

    /// Whether a quantity must come into this phase with a value.
    pub(super) fn takes(&self, var: Var) -> bool {
        self.states.iter().any(|pair| pair.0 == var) || self.held.contains(&var)
    }
}
