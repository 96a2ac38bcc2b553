//! The programs of one phase while the same frictions are stuck. Within a regime everything is smooth, and whatever
//! would end that is a guard: a number that falls below zero.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::batch::Kernel;
use super::forces::{Contact, Hold, NO_GRIP, motion, resolve};
use super::stage::Stage;
use super::task::{Compiling, Task};
use crate::functions::{Detail, Function};
use crate::program::{Builder, Program, Wire};
use crate::source::Span;
use crate::system::{Probe, Reading, Reason, Var};

/// A stuck friction lets go only this share past its limit, so that the slip which follows has a definite sign.
const OVERLOAD: f64 = 1e-10;
/// A quantity may pass a bound by this share of an everyday value of its kind, which covers a run's own error.
const PAST_A_BOUND: f64 = 1e-7;

/// The outputs of [`Regime::facts`] for each friction, in order.
pub(super) enum Fact {
    Slip,
    SlipRate,
    Force,
    Least,
    Most,
}

/// A value that steps move.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moving {
    pub row: usize,
    pub size_row: usize,
    /// An integral has none.
    pub var: Option<Var>,
    /// An everyday value of its kind.
    pub typical: f64,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Regime {
    pub phase: usize,
    pub holds: Vec<Hold>,
    /// The states, the unknowns that are followed, and the integrals.
    pub moving: Vec<Moving>,
    /// How many of those the kernels take, after the time.
    pub fed: usize,
    pub rates: Kernel,
    /// The rates; the guards and the peaks' scores; and the rates of those.
    pub watch: Kernel,
    pub guards: usize,
    /// The probes whose scores follow the guards.
    pub peaks: Vec<usize>,
    /// What is true at an instant, whatever the latches say.
    pub facts: Kernel,
    pub latches: usize,
    pub carried: Range<usize>,
    pub contacts: Range<usize>,
    pub gradients: Range<usize>,
    /// Outputs that must not be below zero.
    pub limits: Vec<(usize, Reason)>,
    /// What is read once the latches are right.
    pub reads: Kernel,
    /// By probe, the first of its outputs if it reads this phase.
    pub probed: Vec<Option<usize>>,
    pub traced: Range<usize>,
    /// Each jump's condition and value.
    pub jumps: Range<usize>,
    pub ends: Range<usize>,
    /// For comparisons in the ends: the first of three outputs, which are the gap, the sides' size and the gap's rate.
    pub approaches: Vec<(usize, Span)>,
    /// An end that rests on the time is taken to be sure to come.
    pub is_timed: bool,
    /// Every quantity of the phase, for messages and for first guesses.
    pub quantities: (Vec<Var>, Kernel),
    pub steep: (Vec<Detail>, Arc<Program>, Vec<usize>),
    jacobian: OnceLock<Kernel>,
}

/// Outputs that are gathered in groups.
#[derive(Default)]
struct Outputs(Vec<Wire>);

impl Outputs {
    fn add(&mut self, wires: impl IntoIterator<Item = Wire>) -> Range<usize> {
        let start = self.0.len();
        self.0.extend(wires);
        start..self.0.len()
    }
}

struct Making<'t> {
    task: &'t Task,
    stage: &'t Stage,
    phase: usize,
    compiling: Compiling,
}

impl Making<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.compiling.compiler.builder
    }

    fn var(&self, var: Var) -> Wire {
        self.compiling.compiler.var(var)
    }

    fn covers(&self, probe: &Probe) -> bool {
        probe.phase.is_none_or(|own| own == self.phase)
    }

    fn moving(&self, row: usize, var: Option<Var>, typical: f64, span: Span) -> Moving {
        Moving { row, size_row: self.task.size_row(row), var, typical, span }
    }

    /// What steps move, and the rate of each.
    fn rates(&mut self, fed: &[Var]) -> (Vec<Moving>, Vec<Wire>) {
        let (task, motion) = (self.task, motion(&self.compiling, self.stage));
        let followed: Vec<Wire> = fed[self.stage.states.len()..].iter().map(|&var| self.var(var)).collect();
        let mut rates: Vec<Wire> = motion[1..].iter().map(|pair| pair.1).collect();
        rates.extend(self.builder().tangents(&motion, &followed));
        let own = |&var: &Var| {
            let quantity = &task.dynamics.quantities[var.index()];
            self.moving(task.value_row(var), Some(var), quantity.typical(), quantity.span)
        };
        let mut moving: Vec<Moving> = fed.iter().map(own).collect();
        for (index, probe) in task.probes.iter().enumerate() {
            if let (Reading::Integral(expr) | Reading::Mean(expr) | Reading::Rms(expr), true) =
                (&probe.reading, self.covers(probe))
            {
                let typical =
                    probe.promise.upgrade().and_then(|promise| promise.measure.kind).map_or(1.0, |kind| kind.typical());
                let power = if matches!(probe.reading, Reading::Rms(_)) { 2 } else { 1 };
                moving.push(self.moving(task.probe_row(index), None, typical.powi(power), probe.span));
                rates.push(self.compiling.expr(expr));
            }
        }
        (moving, rates)
    }

    /// The least and the most force that a friction can hold.
    fn grip(&mut self, contact: Contact, is_one_way: bool) -> [Wire; 2] {
        let builder = self.builder();
        let (overloaded, slack) = (builder.multiply(contact.holding, 1.0 + OVERLOAD), 2.0 * NO_GRIP);
        let most = builder.add(overloaded, slack);
        [if is_one_way { builder.multiply(most, -OVERLOAD) } else { builder.negated(most) }, most]
    }

    /// How far each bound is from being broken, and what it means if it is.
    fn limits(&mut self, contacts: &[Contact]) -> Vec<(Wire, Reason)> {
        let (stage, quantities, mut limits) = (self.stage, &self.task.dynamics.quantities, Vec::new());
        let vars = stage.states.iter().map(|pair| &pair.0).chain(&stage.held).chain(&stage.core.outputs);
        for &var in vars.filter(|var| !quantities[var.index()].is_spare) {
            let (quantity, value) = (&quantities[var.index()], self.var(var));
            let ((low, high), slack) = (quantity.bounds.limits(), PAST_A_BOUND * quantity.typical());
            let above = quantity.bounds.low.is_finite().then(|| self.builder().subtract(value, low - slack));
            let below = quantity.bounds.high.is_finite().then(|| self.builder().subtract(high + slack, value));
            limits.extend(above.into_iter().chain(below).map(|room| (room, Reason::OutOfBounds(var))));
        }
        for (contact, friction) in contacts.iter().zip(&stage.frictions) {
            let (builder, slack) = (self.builder(), PAST_A_BOUND * quantities[friction.force.index()].typical());
            let spare =
                (contact.holding != contact.sliding).then(|| builder.subtract(contact.holding, contact.sliding));
            let rooms = spare.into_iter().chain([contact.sliding]).map(|room| builder.add(room, slack));
            limits.extend(rooms.map(|room| (room, Reason::BadFriction(friction.span))));
        }
        let mut seen = Vec::new();
        limits.retain(|&(room, _)| {
            let is_new = !seen.contains(&room) && room.known().is_none_or(|room| room < 0.0);
            seen.push(room);
            is_new
        });
        limits
    }

    fn probed(&mut self, reads: &mut Outputs) -> Vec<Option<usize>> {
        let probed = self.task.probes.iter().map(|probe| {
            let wires = match &probe.reading {
                _ if !self.covers(probe) => return None,
                Reading::Integral(_) | Reading::Mean(_) | Reading::Rms(_) => Vec::new(),
                Reading::When(condition) => vec![self.compiling.condition(condition)],
                Reading::At(history, _) => vec![self.compiling.expr(history)],
                reading => reading.exprs().into_iter().map(|expr| self.compiling.expr(expr)).collect(),
            };
            Some(reads.add(wires).start)
        });
        probed.collect()
    }

    /// The comparisons in the ends that rest on more than the time, and whether there is any other.
    fn approaches(&mut self, reads: &mut Outputs) -> (Vec<(usize, Span)>, bool) {
        let (dynamics, mut approaches, mut is_timed) = (&self.task.dynamics, Vec::new(), false);
        for end in &self.stage.rules.ends {
            for sides in end.condition.chains().into_iter().flat_map(|chain| chain.terms.windows(2)) {
                if sides.iter().any(|side| side.has(dynamics.time) || side.has(dynamics.elapsed)) {
                    is_timed = true;
                    continue;
                }
                let [left, right] = [0, 1].map(|side| self.compiling.expr(&sides[side]));
                let (gap, size) =
                    (self.builder().subtract(left, right), self.builder().call(Function::Hypot, left, right));
                approaches.push((reads.add([gap, size, Wire::ZERO]).start, end.span));
            }
        }
        (approaches, is_timed)
    }
}

impl Regime {
    pub(super) fn new(task: &Task, phase: usize, holds: &[Hold]) -> Self {
        let (dynamics, stage) = (&task.dynamics, &task.dynamics.stages[phase]);
        let followed = stage.followed.iter().flat_map(|own| &own.unknowns).copied();
        let fed: Vec<Var> = stage.states.iter().map(|pair| pair.0).chain(followed).collect();
        let mut compiling = task.compiling(&fed);
        let (contacts, gradients) = resolve(task, stage, holds, &mut compiling);
        let mut making = Making { task, stage, phase, compiling };
        let (moving, rates) = making.rates(&fed);

        let (mut facts, mut guards) = (Outputs::default(), Vec::new());
        let value = |&var: &Var| if stage.has(var) { making.var(var) } else { Wire::Known(f64::NAN) };
        let carried = facts.add(dynamics.carried.iter().map(value));
        let (motion, first_contact) = (motion(&making.compiling, stage), facts.0.len());
        for ((&contact, friction), hold) in contacts.iter().zip(&stage.frictions).zip(holds) {
            let ([least, most], builder) = (making.grip(contact, friction.is_one_way), making.builder());
            facts.add([contact.slip, builder.tangents(&motion, &[contact.slip])[0], contact.force, least, most]);
            match hold {
                Hold::Slides => guards.push(builder.multiply(contact.slip, contact.sign)),
                _ => guards.extend([builder.subtract(contact.force, least), builder.subtract(most, contact.force)]),
            }
        }
        let (contact_facts, gradients) = (first_contact..facts.0.len(), facts.add(gradients.concat()));
        let limits = making.limits(&contacts);
        guards.extend(limits.iter().map(|limit| limit.0));
        let limits = limits.into_iter().map(|(room, reason)| (facts.add([room]).start, reason)).collect();

        let mut reads = Outputs::default();
        let probed = making.probed(&mut reads);
        let traced = reads.add(task.traced.iter().map(|(expr, only)| {
            let has_value = only.is_none_or(|own| own == phase) && dynamics.can_read(phase, expr);
            if has_value { making.compiling.expr(expr) } else { Wire::Known(f64::NAN) }
        }));
        let compiling = &mut making.compiling;
        let jumps = stage.rules.jumps.iter();
        let jumps = reads
            .add(jumps.flat_map(|jump| [compiling.condition(&jump.trigger.condition), compiling.expr(&jump.value)]));
        let ends = reads.add(stage.rules.ends.iter().map(|end| compiling.condition(&end.condition)));
        let (approaches, is_timed) = making.approaches(&mut reads);

        let forces = stage.frictions.iter().map(|friction| friction.force);
        let given = stage.states.iter().map(|pair| pair.0).chain(stage.held.iter().copied());
        let named: Vec<Var> = [dynamics.time, dynamics.elapsed]
            .into_iter()
            .chain(given)
            .chain(stage.core.outputs.iter().copied())
            .chain(forces)
            .collect();
        let (named_wires, kept): (Vec<Wire>, _) = (named.iter().map(|&var| making.var(var)).collect(), 1 + fed.len());
        let mut compiling = making.compiling;
        let quantities = (named, compiling.kernel(0, &named_wires));

        let (inputs, builder): (Vec<Wire>, _) =
            (compiling.inputs.iter().map(|input| input.1).collect(), &mut compiling.compiler.builder);
        let whole = builder.program(&inputs, &[&rates[..], &guards, &reads.0].concat());
        let (mut rates, latches) = builder.latched(&whole, &inputs, kept);
        let mut guards = rates.split_off(moving.len());
        let mut reads = guards.split_off(guards.len() - reads.0.len());
        let (bound_guards, first_latch) = (guards.len(), task.first_latch_row());
        guards.extend(latches.iter().flat_map(|latch| &latch.guards));
        let shaping = [&rates[..], &guards[bound_guards..], &reads].concat();
        let motion: Vec<(Wire, Wire)> =
            inputs[..kept].iter().copied().zip(std::iter::once(Wire::ONE).chain(rates.iter().copied())).collect();
        for &(first, _) in &approaches {
            reads[first + 2] = builder.tangents(&motion, &[reads[first]])[0];
        }
        // What has no rate can change only at an event, and is looked at then.
        let slopes = builder.tangents(&motion, &guards);
        let mut watched: Vec<(Wire, Wire)> = Vec::new();
        for guard in guards.into_iter().zip(slopes) {
            watched.extend(Some(guard).filter(|guard| guard.1 != Wire::ZERO && !watched.contains(guard)));
        }
        let (guards, mut peaks) = (watched.len(), Vec::new());
        for (index, first) in
            probed.iter().enumerate().filter(|(index, _)| matches!(task.probes[*index].reading, Reading::Peak { .. }))
        {
            let score = first.map(|first| (reads[first], builder.tangents(&motion, &[reads[first]])[0]));
            if let Some(score) = score.filter(|score| score.1 != Wire::ZERO) {
                watched.push(score);
                peaks.push(index);
            }
        }
        let (values, slopes): (Vec<Wire>, Vec<Wire>) = watched.into_iter().unzip();
        compiling.inputs.extend(latches.iter().enumerate().map(|(place, latch)| (first_latch + place, latch.input)));
        facts.add(latches.iter().map(|latch| latch.fresh));
        let Kernel { program, rows } = compiling.kernel(kept, &shaping);
        let (details, steep) = program.steep_parts(kept);
        Self {
            phase,
            holds: holds.to_vec(),
            moving,
            fed: fed.len(),
            watch: compiling.kernel(kept, &[&rates[..], &values, &slopes].concat()),
            rates: compiling.kernel(kept, &rates),
            guards,
            peaks,
            facts: compiling.kernel(0, &facts.0),
            latches: latches.len(),
            carried,
            contacts: contact_facts,
            gradients,
            limits,
            reads: compiling.kernel(kept, &reads),
            probed,
            traced,
            jumps,
            ends,
            approaches,
            is_timed,
            quantities,
            steep: (details, steep, rows),
            jacobian: OnceLock::new(),
        }
    }

    /// How many guards and scores there are.
    pub(super) fn watched(&self) -> usize {
        self.guards + self.peaks.len()
    }

    pub(super) fn fact(&self, friction: usize, fact: Fact) -> usize {
        self.contacts.start + friction * (Fact::Most as usize + 1) + fact as usize
    }

    /// The latches' fresh values are the last facts.
    pub(super) fn fresh(&self) -> Range<usize> {
        let first = self.limits.last().map_or(self.gradients.end, |limit| limit.0 + 1);
        first..first + self.latches
    }

    /// For each rate, its derivatives by the time and by each state.
    pub(super) fn jacobian(&self) -> &Kernel {
        self.jacobian.get_or_init(|| {
            let (mut builder, inputs, rates) = Builder::from_program(&self.rates.program);
            let slopes = builder.jacobian(&inputs[..=self.fed], &rates).concat();
            Kernel { program: builder.program(&inputs, &slopes), rows: self.rates.rows.clone() }
        })
    }
}
