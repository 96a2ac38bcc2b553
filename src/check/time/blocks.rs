//! The blocks `simulate`, `phase` and `repeat`, and the entries that only they hold.

use crate::check::items::Items;
use crate::check::layout::{CLOCK, Sort};
use crate::check::scope::{Instance, Scope};
use crate::check::value::Value;
use crate::check::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::syntax::{Body, Entry, EntryKind, Name, Node};
use crate::system::{
    Basis, Equation, Expr, Jump, Passes, Phase, Place, Reading, Role, Rules, Simulation, Start, Stretch, Trigger, Var,
};
use crate::units::Kind;

fn holds(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

impl<'a> Checker<'a> {
    /// Enters a simulation or a phase whose quantities are about to be declared.
    pub(in crate::check) fn open_timed(
        &mut self,
        instance: &Instance<'a>,
        path: &str,
        head: Span,
        design: Option<usize>,
    ) {
        match (instance.layout.sort, self.place) {
            (Sort::Simulation, around) => {
                if let Some(around) = around {
                    let error = Diagnostic::error(code::SYNTAX, "a simulation cannot hold another");
                    let error =
                        error.label(self.system.simulations[around.run].head, "this one").label(head, "holds this");
                    self.report(error.help("put them side by side, or use `phase` for what happens in turn"));
                }
                self.place = Some(Place { run: self.system.simulations.len(), phase: None });
                self.system.simulations.push(Simulation {
                    name: path.to_owned(),
                    head,
                    design,
                    duration: instance.var(0),
                    time: instance.var(1),
                    elapsed: instance.var(2),
                    members: Vec::new(),
                    common: Rules::default(),
                    phases: Vec::new(),
                    schedule: Vec::new(),
                    rates: Vec::new(),
                    frictions: Vec::new(),
                    probes: Vec::new(),
                    plots: Vec::new(),
                    missing: Vec::new(),
                });
            }
            (Sort::Phase, Some(Place { run, .. })) => {
                let phases = &mut self.system.simulations[run].phases;
                self.place = Some(Place { run, phase: Some(phases.len()) });
                let name = path.rsplit('.').next().unwrap_or(path).to_owned();
                phases.push(Phase { name, head, rules: Rules::default() });
            }
            _ => {}
        }
    }

    /// Marks what varies among the quantities just declared, and puts a simulation's phases in order.
    pub(in crate::check) fn close_timed(&mut self, instance: &Instance<'a>, head: Span, design: Option<usize>) {
        let Some(Place { run, .. }) = self.place else { return };
        let layout = &instance.layout;
        let clock = match layout.sort {
            Sort::Model => 0,
            Sort::Phase => 1,
            Sort::Simulation => CLOCK.len(),
        };
        for (index, var) in (0..layout.members.len()).map(|index| (index, instance.var(index))) {
            let is_number = self.system[var].role == Role::Member;
            self.facts[var.index()].is_history = is_number && (index > 0 || clock == 0);
            if index < clock {
                self.system.quantities[var.index()].span = head;
            } else if clock > 0 && is_number {
                self.system.simulations[run].members.push(var);
            }
        }
        if layout.sort == Sort::Simulation {
            self.system.simulations[run].members.sort_unstable();
            self.schedule(instance, run, design);
        }
    }

    fn phases_of(instance: &Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
        (0..instance.layout.parts.len())
            .map(|index| instance.part(index))
            .filter(|part| part.layout.sort == Sort::Phase)
    }

    fn schedule(&mut self, instance: &Instance<'a>, run: usize, design: Option<usize>) {
        let mut schedule: Vec<Stretch> = Vec::new();
        for (index, phase) in Self::phases_of(instance).enumerate() {
            let head = self.system.simulations[run].phases[index].head;
            let count = instance.layout.entries.iter().find_map(|active| match &active.entry.kind {
                EntryKind::Repeat(count, body) if holds(body.span, head) => Some(count),
                _ => None,
            });
            if let Some(count) = count {
                self.facts[phase.base as usize].is_history = true;
                self.counts.insert(phase.var(0), (count, instance.scope(design)));
            }
            let span = count.map(|count| count.span);
            match schedule.last_mut().filter(|last| last.count.as_ref().map(|count| count.1) == span) {
                Some(last) => last.phases.end += 1,
                // The count is checked with the other entries.
                None => schedule
                    .push(Stretch { phases: index..index + 1, count: span.map(|span| (Expr::Number(f64::NAN), span)) }),
            }
        }
        let simulation = &mut self.system.simulations[run];
        if schedule.is_empty() {
            simulation.phases.push(Phase { head: simulation.head, ..Phase::default() });
            schedule.push(Stretch { phases: 0..1, count: None });
        }
        simulation.schedule = schedule;
    }

    /// The relations that give the durations of a simulation and of its phases that run once.
    pub(in crate::check) fn add_durations(&mut self, instance: &Instance<'a>) {
        for block in std::iter::once(instance.clone()).chain(Self::phases_of(instance)) {
            let (var, facts) = (block.var(0), self.facts[block.base as usize]);
            let Some(place) = facts.place.filter(|_| !facts.is_history) else { continue };
            let (span, design) = (self.system[var].span, self.system[var].design);
            let reading = self.duration_of(place);
            let right = self.probe(place, reading, Passes::Together, Kind::Time.into(), span).output(0);
            self.outside_time(|this| {
                this.add_equation(Equation { left: Expr::Var(var), right, basis: Basis::Model, span, design })
            });
        }
    }

    pub(super) fn duration_of(&self, place: Place) -> Reading {
        let simulation = &self.system.simulations[place.run];
        Reading::Last(Expr::Var(if place.phase.is_some() { simulation.elapsed } else { simulation.time }))
    }

    pub(in crate::check) fn timed_entry(
        &mut self,
        entry: &'a Entry,
        block: &Instance<'a>,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        let (Some(Place { run, phase }), span) = (self.place, entry.span) else { return Err(Stop::Reported) };
        match &entry.kind {
            EntryKind::Repeat(count, body) if block.layout.sort == Sort::Simulation => {
                self.only_phases(entry, body)?;
                let expr = self.typed(count, scope.for_value(), Kind::Count.into(), "the count")?;
                if self.varies(&expr) {
                    return Err(self.wrong_shape(
                        count.span,
                        "a history",
                        "one number",
                        "end the run early with `until`",
                    ));
                }
                let counts =
                    self.system.simulations[run].schedule.iter_mut().filter_map(|stretch| stretch.count.as_mut());
                counts.filter(|own| own.1 == count.span).for_each(|own| own.0 = expr.clone());
            }
            EntryKind::Start(path, value) => {
                let (var, value) = self.new_value(path, value, scope)?;
                let starts = &mut self.system.simulations[run].rules_mut(phase).starts;
                if let Some(first) = starts.iter().find(|start| start.var == var).map(|start| start.span) {
                    let error = Diagnostic::error(code::DUPLICATE, format!("`{}` is started twice", path.text));
                    return Err(self
                        .report(error.label(span, "again here").label(first, "first here").help("keep one of them")));
                }
                starts.push(Start { var, value, span });
            }
            EntryKind::Until(condition) => {
                let trigger = self.trigger(condition, scope)?;
                self.system.simulations[run].rules_mut(phase).ends.push(trigger);
            }
            EntryKind::Jump { path, value, condition } => {
                let (new, trigger) = (self.new_value(path, value, scope), self.trigger(condition, scope));
                let ((var, value), trigger) = (new?, trigger?);
                self.system.simulations[run].rules_mut(phase).jumps.push(Jump { var, value, trigger, span });
            }
            EntryKind::Repeat(..) => return Err(self.misplaced(entry, "a phase", "put the `repeat` around the phase")),
            _ => {
                let name = &self.system.simulations[run].name;
                let help = format!(
                    "put it after the block, where the results are `{name}.duration`, `last({name}.NAME)` and the like"
                );
                return Err(self.misplaced(entry, "a simulation", &help));
            }
        }
        Ok(())
    }

    fn only_phases(&mut self, repeat: &Entry, body: &Body) -> Checked<()> {
        let help = "a `repeat` holds only phases: `repeat 5 < phase NAME < ... > >`";
        if body.entries.is_empty() {
            return Err(self.misplaced(repeat, "a simulation with nothing in it", help));
        }
        body.entries.iter().try_for_each(|entry| match &entry.kind {
            EntryKind::When(when) => self.only_phases(repeat, &when.body),
            EntryKind::Design(design) if self.sort_of(design) == Sort::Phase => Ok(()),
            _ => Err(self.misplaced(entry, "a `repeat`", help)),
        })
    }

    /// The quantity that a `start` or a `set` is for, and its value.
    fn new_value(&mut self, path: &Name, node: &Node, scope: &Scope<'a>) -> Checked<(Var, Expr)> {
        let var = self.quantity(path, scope)?;
        self.state_named(var, path.span)?;
        let Value::Scalar(target) = self.var_value(var)? else { return Err(Stop::Reported) };
        let value = self.typed(node, scope.for_value(), target.ty, &format!("`{}`", path.text))?;
        self.own_histories(&[&value], node.span)?;
        Ok((var, value))
    }

    /// A quantity that the present simulation declares, and which can therefore be a state.
    pub(super) fn state_named(&mut self, var: Var, span: Span) -> Checked<Var> {
        let (facts, run) = (self.facts[var.index()], self.place.map(|place| place.run));
        let simulation =
            facts.place.filter(|place| Some(place.run) == run).map(|place| &self.system.simulations[place.run]);
        let is_clock = simulation.is_some_and(|simulation| [simulation.time, simulation.elapsed].contains(&var));
        if simulation.is_some() && !is_clock && facts.is_history && self.system[var].role == Role::Member {
            return Ok(var);
        }
        let message = format!("{} is not a quantity that this simulation declares", self.quote(span));
        let help =
            "declare it inside the block, as in `speed: signed AngularSpeed`; what is named from outside is constant";
        Err(self.report(Diagnostic::error(code::UNKNOWN_NAME, message).at(span).help(help)))
    }

    fn trigger(&mut self, node: &Node, scope: &Scope<'a>) -> Checked<Trigger> {
        let condition = self.single_condition(node, scope.for_relation())?;
        self.own_histories(&condition.terms().collect::<Vec<_>>(), node.span)?;
        Ok(Trigger { condition, span: node.span })
    }

    pub(super) fn single_condition(
        &mut self,
        node: &Node,
        context: crate::check::value::Context<'_, 'a>,
    ) -> Checked<crate::system::Condition> {
        let mut items = Items::default();
        let condition = self.claim(std::slice::from_ref(node), &[], &mut items, context)?;
        if items.sources.is_empty() {
            return Ok(condition);
        }
        Err(self.wrong_shape(node.span, "a list", "one condition", "compare its `max(...)` or its `min(...)`"))
    }
}
