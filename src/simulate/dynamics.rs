//! A whole simulation, planned, with an error for whatever would keep it from running.

use rustc_hash::FxHashSet;

use super::stage::{Draft, Flaw, Stage};
use super::starts::Beginning;
use crate::diagnostic::{Diagnostic, code, grouped, quoted};
use crate::limits;
use crate::source::Span;
use crate::system::{Expr, Friction, Probe, Quantity, Role, Rules, Simulation, Start, Stretch, System, Var};

#[derive(Debug)]
pub(crate) struct Dynamics {
    pub(super) run: usize,
    pub(super) time: Var,
    pub(super) elapsed: Var,
    /// The outer quantities that a run rests on.
    pub(super) constants: Vec<Var>,
    /// The quantities whose values are kept from one instant to the next.
    pub(super) carried: Vec<Var>,
    /// Those before the first phase, which are worked out in order.
    pub(super) starts: Vec<Start>,
    /// The started quantities that are no states, and must agree with them at the first instant.
    pub(super) restated: Vec<Var>,
    pub(super) stages: Vec<Stage>,
    pub(super) schedule: Vec<Stretch>,
    /// How many of each phase's jumps and ends are the whole simulation's.
    pub(super) common_jumps: usize,
    pub(super) common_ends: usize,
    /// With zero within the bounds of whatever is above zero.
    pub(super) quantities: Vec<Quantity>,
}

fn all_exprs(simulation: &Simulation) -> impl Iterator<Item = &Expr> {
    let starts = simulation.all_rules().flat_map(|rules| &rules.starts).map(|start| &start.value);
    let counts = simulation.schedule.iter().filter_map(|stretch| Some(&stretch.count.as_ref()?.0));
    simulation
        .all_rules()
        .flat_map(Rules::exprs)
        .chain(starts)
        .chain(counts)
        .chain(simulation.frictions.iter().flat_map(Friction::exprs))
}

/// The outer quantities in some expressions.
pub(super) fn constants_in<'a>(system: &System, exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<Var> {
    Expr::vars_of(exprs).into_iter().filter(|&var| system[var].role != Role::History).collect()
}

pub(super) fn constants_of(system: &System, simulation: &Simulation) -> Vec<Var> {
    constants_in(system, all_exprs(simulation))
}

struct Planner<'a> {
    system: &'a System,
    simulation: &'a Simulation,
    run: usize,
}

impl Dynamics {
    pub(super) fn new(system: &System, run: usize) -> Result<Self, Diagnostic> {
        let simulation = &system.simulations[run];
        let planner = Planner { system, simulation, run };
        planner.refuse_endless_phases()?;
        if all_exprs(simulation).any(|expr| expr.any(&|term| matches!(term, Expr::Deferred(_)))) {
            let error =
                Diagnostic::error(code::SYNTAX, "this simulation uses what needs a run or a solution of its own")
                    .at(simulation.head);
            return Err(error.help("work out each number that it needs in a `let` outside the block"));
        }
        let mut quantities = system.quantities.clone();
        for quantity in quantities.iter_mut().filter(|quantity| quantity.role == Role::History) {
            quantity.bounds.excludes_low = false;
        }
        let constants = constants_of(system, simulation);
        let stages = (0..simulation.phases.len()).map(|phase| {
            let covers = |probe: &&Probe| probe.phase.is_none_or(|own| own == phase);
            let probed = simulation
                .probes
                .iter()
                .filter(covers)
                .flat_map(|probe| probe.exprs().into_iter().map(|expr| (expr, probe.is_optional)));
            let plots = simulation.plots.iter().filter(|plot| plot.phase.is_none_or(|own| own == phase));
            let plotted =
                plots.flat_map(|plot| plot.curves.iter().chain([&plot.against])).map(|curve| (&curve.expr, true));
            let read: Vec<(&Expr, bool)> = probed.chain(plotted).collect();
            let mut constants = [constants.clone(), constants_in(system, read.iter().map(|read| read.0))].concat();
            constants.sort_unstable();
            constants.dedup();
            let draft = Draft { simulation, phase, quantities: &quantities, constants: &constants, read };
            draft.planned().map_err(|flaw| planner.explain(flaw, phase))
        });
        let stages = stages.collect::<Result<Vec<Stage>, _>>()?;
        let carried = planner.carried(&stages)?;
        let Beginning { starts, restated } = Beginning::new(simulation, &stages[0], &quantities, &constants);
        planner.refuse_missing_starts(&starts, &stages, &carried)?;
        planner.refuse_idle_names(&stages, &restated)?;
        Ok(Self {
            run,
            time: simulation.time,
            elapsed: simulation.elapsed,
            constants,
            carried,
            starts,
            restated,
            stages,
            schedule: simulation.schedule.clone(),
            common_jumps: simulation.common.jumps.len(),
            common_ends: simulation.common.ends.len(),
            quantities,
        })
    }

    /// Whether an expression has a value in a phase.
    pub(super) fn can_read(&self, phase: usize, expr: &Expr) -> bool {
        let is_known = |var: Var| {
            self.quantities[var.index()].role != Role::History
                || [self.time, self.elapsed].contains(&var)
                || self.stages[phase].has(var)
        };
        expr.vars().into_iter().all(is_known)
    }
}

impl Planner<'_> {
    fn name(&self, var: Var) -> &str {
        self.system.name_within(var, self.run)
    }

    /// " in the phase `pause`", if it has a name.
    fn within(&self, phase: usize) -> String {
        match &self.simulation.phases[phase].name {
            name if name.is_empty() => format!(" in `{}`", self.simulation.name),
            name => format!(" in the phase `{name}`"),
        }
    }

    fn refuse_endless_phases(&self) -> Result<(), Diagnostic> {
        let simulation = self.simulation;
        let last = simulation.phases.len() - 1;
        let may_be_open = |phase: usize| phase == last && !simulation.common.ends.is_empty();
        let Some(phase) =
            (0..=last).find(|&phase| simulation.phases[phase].rules.ends.is_empty() && !may_be_open(phase))
        else {
            return Ok(());
        };
        let error = Diagnostic::error(code::UNDETERMINED, format!("nothing says when to stop{}", self.within(phase)));
        Err(error
            .at(simulation.phases[phase].head)
            .help("add a line such as `until speed <= 0` or `until elapsed >= 10s`"))
    }

    fn explain(&self, flaw: Flaw, phase: usize) -> Diagnostic {
        let (within, head) = (self.within(phase), self.simulation.phases[phase].head);
        let error = |message: String| Diagnostic::error(code::UNDETERMINED, message);
        match flaw {
            Flaw::Surplus(span, vars) => {
                let own = vars.into_iter().filter(|&var| self.system[var].role == Role::History);
                let names: Vec<&str> = own.map(|var| self.name(var)).collect();
                let label = if names.is_empty() {
                    "nothing in this varies".to_owned()
                } else {
                    format!("the others already determine {}", quoted(names))
                };
                error(format!("there is one relation too many{within}"))
                    .label(span, label)
                    .label(head, "")
                    .help("leave one out; a relation that holds for only some of the time belongs in a `phase`")
            }
            Flaw::Undetermined(mut vars) => {
                let first = vars[0];
                // The user's own quantities are the likeliest to lack a relation, and a design's to lack a given.
                vars.sort_by_key(|var| {
                    (*var != first, !self.simulation.members.contains(var), self.system[*var].declaration.is_none())
                });
                let is_state = self.simulation.rates.iter().any(|pair| pair.0 == first);
                let help = match vars.len() {
                    1 if is_state => format!(
                        "add a relation for it there; to keep it as it is, write `rate({}) = 0`",
                        self.name(first)
                    ),
                    1 => "add a relation for it there".to_owned(),
                    _ => "add a relation for one of them there, or give a design inside what it lacks".to_owned(),
                };
                let names = quoted(vars.iter().take(6).map(|&var| self.name(var)));
                error(format!("too few relations{within} to determine {names}")).at(head).help(help)
            }
            Flaw::TiedToAForce(var) => {
                error(format!("`{}` rests on a friction's force, which has no rate", self.name(var)))
                    .at(self.system[var].span)
                    .help("a friction's force can jump; take the rate of a speed or a position instead")
            }
            Flaw::SetInVain(var, span) => {
                error(format!("`{}` cannot be set, since relations determine it{within}", self.name(var)))
                    .at(span)
                    .help("set what it follows from, or leave its relation out so that it is held between jumps")
            }
            Flaw::SlipRestsOnAForce(span) => error("this friction's slip rests on a friction's force".to_owned())
                .at(span)
                .help("give each side an inertia or a mass, so that its speed is a state with a `rate` and a `start`"),
        }
    }

    fn carried(&self, stages: &[Stage]) -> Result<Vec<Var>, Diagnostic> {
        let simulation = self.simulation;
        let starts = || simulation.all_rules().flat_map(|rules| &rules.starts);
        let recalled = Expr::vars_of(starts().map(|start| &start.value)).into_iter();
        let mut carried: Vec<Var> = (simulation.rates.iter().map(|pair| pair.0))
            .chain(starts().map(|start| start.var))
            .chain(
                stages
                    .iter()
                    .flat_map(|stage| stage.held.iter().chain(stage.followed.iter().flat_map(|own| &own.unknowns)))
                    .copied(),
            )
            .chain(recalled.filter(|&var| {
                self.system[var].role == Role::History && ![simulation.time, simulation.elapsed].contains(&var)
            }))
            .collect();
        carried.sort_unstable();
        carried.dedup();
        let frictions = stages.iter().map(|stage| stage.frictions.len()).max().unwrap_or(0);
        let (what, limit) = match () {
            () if carried.len() > limits::STATES => ("states", limits::STATES),
            () if frictions > limits::FRICTIONS => ("frictions", limits::FRICTIONS),
            () => return Ok(carried),
        };
        let error =
            Diagnostic::error(code::TOO_LARGE, format!("this simulation has more than {} {what}", grouped(limit)));
        Err(error.at(simulation.head).help("lump some of its parts together"))
    }

    /// Goes through the phases as a run would, noting only which quantities have values.
    fn refuse_missing_starts(&self, starts: &[Start], stages: &[Stage], carried: &[Var]) -> Result<(), Diagnostic> {
        let simulation = self.simulation;
        let mut known: FxHashSet<Var> = FxHashSet::default();
        for start in starts {
            self.refuse_early_use(start, &known, carried)?;
            known.insert(start.var);
        }
        let passes = simulation.schedule.iter().flat_map(|stretch| {
            std::iter::repeat_n(stretch.phases.clone(), if stretch.count.is_some() { 2 } else { 1 }).flatten()
        });
        let mut dropped: Vec<(Var, usize)> = Vec::new();
        for phase in passes {
            let stage = &stages[phase];
            stage.rules.starts.iter().try_for_each(|start| self.refuse_early_use(start, &known, carried))?;
            known.extend(stage.rules.starts.iter().map(|start| start.var));
            let is_used = |var: Var| {
                !stage.held.contains(&var)
                    || stage.needed.contains(&var)
                    || stage.rules.jumps.iter().any(|jump| jump.var == var)
            };
            if let Some(&var) = carried.iter().find(|&&var| stage.takes(var) && !known.contains(&var) && is_used(var)) {
                return Err(match dropped.iter().rfind(|own| own.0 == var) {
                    Some(&(_, earlier)) => self.explain(Flaw::Undetermined(vec![var]), earlier),
                    None => self.no_start(var, phase),
                });
            }
            dropped.extend(known.iter().filter(|&&var| !stage.has(var)).map(|&var| (var, phase)));
            known = carried
                .iter()
                .copied()
                .filter(|var| stage.has(*var) && (known.contains(var) || !stage.takes(*var)))
                .collect();
        }
        Ok(())
    }

    fn no_start(&self, var: Var, phase: usize) -> Diagnostic {
        let (name, quantity) = (self.name(var), &self.system[var]);
        let notation = crate::units::Notation { system: crate::units::UnitSystem::Si, digits: 4 };
        let unit = quantity.unit(quantity.typical(), notation).typed;
        let error =
            Diagnostic::error(code::UNDETERMINED, format!("`{name}` has no value to start from{}", self.within(phase)));
        let short = name.rsplit('.').next().filter(|_| self.simulation.members.contains(&var)).unwrap_or(name);
        error.at(quantity.span).help(format!("add `start {short} = ...{unit}` with its first value"))
    }

    fn refuse_early_use(&self, start: &Start, known: &FxHashSet<Var>, carried: &[Var]) -> Result<(), Diagnostic> {
        let Some(var) = start.value.vars().into_iter().find(|var| carried.contains(var) && !known.contains(var)) else {
            return Ok(());
        };
        let error =
            Diagnostic::error(code::UNDETERMINED, format!("`{}` has no value yet when this starts", self.name(var)));
        let help = "start from constants, or from states that are started above; a name declared in the block hides an outer one";
        Err(error.at(start.span).help(help))
    }

    /// A quantity that no phase determines, and a `start` that nothing heeds, are slips.
    fn refuse_idle_names(&self, stages: &[Stage], restated: &[Var]) -> Result<(), Diagnostic> {
        let simulation = self.simulation;
        if let Some(&var) = simulation.members.iter().find(|&&var| !stages.iter().any(|stage| stage.has(var))) {
            let error =
                Diagnostic::error(code::UNDETERMINED, format!("too few relations to determine `{}`", self.name(var)));
            return Err(error.at(self.system[var].span).help("add a relation for it, or leave it out"));
        }
        let first = simulation
            .common
            .starts
            .iter()
            .filter(|start| !restated.contains(&start.var))
            .map(|start| (start, &stages[0]));
        let own = stages.iter().flat_map(|stage| stage.rules.starts.iter().map(move |start| (start, stage)));
        let is_idle = |(start, stage): &(&Start, &Stage)| {
            stage.has(start.var) && !stage.takes(start.var) && !stage.tied.iter().any(|tie| tie.0 == start.var)
        };
        let Some((start, _)) = first.chain(own).find(is_idle) else { return Ok(()) };
        Err(self.idle_start(start.var, start.span))
    }

    fn idle_start(&self, var: Var, span: Span) -> Diagnostic {
        let message =
            format!("`{}` cannot be started, since relations determine it from the first instant", self.name(var));
        Diagnostic::error(code::UNDETERMINED, message)
            .at(span)
            .help("leave this out, and start the quantities whose `rate` is used")
    }
}
