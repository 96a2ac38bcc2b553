//! Why a simulation's run came to no proper end.

use super::Diagnoser;
use crate::diagnostic::{Diagnostic, grouped, joined};
use crate::functions::Function;
use crate::limits;
use crate::program::Undefined;
use crate::source::Span;
use crate::system::{Equation, Expr, Halt, Reason, Role, Simulation, Var};
use crate::units::{Kind, significant};

/// A state has settled if it would change by less than this share in as long again.
const SETTLED: f64 = 1e-3;

/// Each gap that a condition or a `sign` in an expression switches on, with the quantities in it.
fn switches(expr: &Expr, values: &[f64], found: &mut Vec<(f64, Vec<Var>)>) {
    let mut add = |left: &Expr, right: &Expr| {
        let (a, b) = (left.value(values), right.value(values));
        found.push(((a - b).abs() / a.abs().max(b.abs()).max(1e-6), Expr::vars_of([left, right])));
    };
    match expr {
        Expr::Applied(applied) => return switches(&applied.expanded(), values, found),
        Expr::If(choice) => choice
            .condition
            .chains()
            .iter()
            .flat_map(|chain| chain.terms.windows(2))
            .for_each(|sides| add(&sides[0], &sides[1])),
        Expr::Call(Function::Sign | Function::Abs, operands) => add(&operands[0], &Expr::Number(0.0)),
        _ => {}
    }
    expr.each_part(&mut |part| switches(part, values, found));
}

struct Telling<'a> {
    diagnoser: &'a Diagnoser<'a>,
    simulation: &'a Simulation,
    halt: &'a Halt,
}

impl Diagnoser<'_> {
    /// It is the same whichever result is asked about, so that it is told once.
    pub(super) fn halted(&self, halt: &Halt, cause: Option<&Undefined>) -> Diagnostic {
        let telling = Telling { diagnoser: self, simulation: &self.system.simulations[halt.run], halt };
        let (message, span, help) = telling.told(cause);
        let place = telling.place(span);
        let error = Diagnostic::error(halt.reason.code(), message).at(place).help(help);
        if let Reason::Clash(first, _) = halt.reason { error.at(telling.place(first)) } else { error }
    }
}

impl Telling<'_> {
    fn place(&self, span: Span) -> Span {
        let Diagnoser { system, sources, .. } = self.diagnoser;
        let head = self.simulation.design.map_or(self.simulation.head, |design| system.designs[design].head);
        if sources.is_built_in(span.file) { head } else { span }
    }

    fn name(&self, var: Var) -> String {
        format!("`{}`", self.diagnoser.system.name_within(var, self.halt.run))
    }

    fn value(&self, var: Var) -> String {
        self.diagnoser.show(var, self.halt.values[var.index()])
    }

    /// "`run`", or "the phase `pause` of `run`".
    fn subject(&self) -> String {
        match &self.simulation.phases[self.halt.phase].name {
            name if name.is_empty() => format!("`{}`", self.simulation.name),
            name => format!("the phase `{name}` of `{}`", self.simulation.name),
        }
    }

    fn equations(&self) -> impl Iterator<Item = &Equation> {
        self.simulation.phases[self.halt.phase].rules.equations.iter().chain(&self.simulation.common.equations)
    }

    /// Where each state was heading.
    fn headings(&self, has_settled: bool) -> String {
        let (values, time) = (&self.halt.values, self.halt.time);
        let states =
            self.simulation.rates.iter().filter(|(var, rate)| (values[var.index()] + values[rate.index()]).is_finite());
        joined(states.take(6).map(|&(var, rate)| {
            let (value, rate, typical) =
                (values[var.index()], values[rate.index()], self.diagnoser.system[var].typical());
            match rate {
                _ if !has_settled => format!("{} is {}", self.name(var), self.value(var)),
                _ if value.abs() < 1e-9 * typical => format!("{} settles at zero", self.name(var)),
                _ if (rate * time).abs() < SETTLED * value.abs() || value.abs() < 1e3 * typical => {
                    format!("{} settles at {}", self.name(var), self.value(var))
                }
                ..0.0 => format!("{} falls without limit", self.name(var)),
                _ => format!("{} rises without limit", self.name(var)),
            }
        }))
    }

    fn chattering(&self, at: &str) -> (String, Span, String) {
        let system = self.diagnoser.system;
        let nearest = self.equations().flat_map(|equation| {
            let mut found = Vec::new();
            [&equation.left, &equation.right]
                .into_iter()
                .for_each(|side| switches(side, &self.halt.values, &mut found));
            found.into_iter().filter_map(|(gap, vars)| {
                let is_clock = |var: &Var| [self.simulation.time, self.simulation.elapsed].contains(var);
                Some((
                    gap,
                    vars.into_iter().find(|var| system[*var].role == Role::History && !is_clock(var))?,
                    equation.span,
                ))
            })
        });
        let Some((_, var, span)) = nearest.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            let help = "look for a condition that each of its branches undoes at once";
            return (
                format!("{at}, {} switches back and forth without end", self.subject()),
                self.simulation.head,
                help.to_owned(),
            );
        };
        let help = if system[var].is(Kind::AngularSpeed) || system[var].is(Kind::Velocity) {
            format!(
                "if this is a friction, write `friction({}, SIZE)`, which sticks at rest",
                system.name_within(var, self.halt.run)
            )
        } else {
            "each branch undoes the condition at once; switch a held quantity at two different limits with `set`"
                .to_owned()
        };
        (
            format!(
                "{at}, the condition on {} in `{}` switches back and forth without end",
                self.name(var),
                self.diagnoser.text(span)
            ),
            span,
            help,
        )
    }

    fn told(&self, cause: Option<&Undefined>) -> (String, Span, String) {
        let (diagnoser, simulation, subject) = (self.diagnoser, self.simulation, self.subject());
        let (system, phase) = (diagnoser.system, &simulation.phases[self.halt.phase]);
        let at = format!("at {}", diagnoser.show(simulation.duration, self.halt.time));
        let end = phase.rules.ends.iter().chain(&simulation.common.ends).next().map_or(phase.head, |end| end.span);
        let limited =
            "check the sizes and signs in its relations, or add a limit such as `or time >= 10s` to see what it does";
        let (message, span, help): (String, Span, &str) = match self.halt.reason {
            Reason::NeverEnds { has_settled: true } => (
                format!("{subject} never ends, since `{}` never holds: {}", diagnoser.text(end), self.headings(true)),
                end,
                limited,
            ),
            Reason::NeverEnds { has_settled: false } => {
                let steps = grouped(limits::OPEN_ENDED_STEPS);
                (format!("{subject} has not ended after {steps} steps: {at}, {}", self.headings(false)), end, limited)
            }
            Reason::Creeps(span) => (
                format!("{subject} never quite ends: it only creeps up to `{}`", diagnoser.text(span)),
                span,
                "end it a little short of where it settles, such as at 1% of the first gap",
            ),
            Reason::TooLong => {
                let (steps, events) = (grouped(limits::STEPS), grouped(limits::EVENTS));
                let message =
                    format!("{subject} needs more than {steps} steps or {events} events: it has not ended {at}");
                (message, end, "end it sooner, or leave out the quickest of its motions")
            }
            Reason::Interrupted => (format!("{subject} was stopped {at}"), simulation.head, "run it again"),
            Reason::Chatters(None) => return self.chattering(&at),
            Reason::Chatters(Some(span)) => (
                format!("{at}, `{}` acts again and again with no time between", diagnoser.text(span)),
                span,
                "end the run before then with `until`, or let the motion come to rest with `friction` or `one_way`",
            ),
            Reason::RunsAway(var) => (
                format!("{at}, {} runs away: it changes ever faster, and has no value after that", self.name(var)),
                system[var].span,
                "check the signs in the relation for its rate, and look for a divisor that comes to zero",
            ),
            Reason::OutOfBounds(var) => {
                let bound = diagnoser.bound(var, self.halt.values[var.index()]).replace("above zero", "zero or more");
                let help =
                    "end the run there with `until`; if it may go on, declare the quantity `signed` or move its bound";
                (format!("{at}, {} leaves its bounds: it must be {bound}", self.name(var)), system[var].span, help)
            }
            Reason::NoValue(var, span) => {
                let name = var.map_or_else(|| format!("`{}`", diagnoser.text(span)), |var| self.name(var));
                let Some((why, help)) = cause.map(|cause| diagnoser.undefined(Some(cause.clone()))) else {
                    let help = "look for a division by zero, a root of a negative number or the end of a table";
                    return (format!("{at}, {name} has no value"), span, help.to_owned());
                };
                let vars =
                    self.equations().find(|equation| equation.span == span).map(Equation::vars).unwrap_or_default();
                let known = vars
                    .into_iter()
                    .filter(|&var| system[var].role == Role::History && self.halt.values[var.index()].is_finite());
                let known = joined(known.map(|var| format!("{} is {}", self.name(var), self.value(var))));
                let known = if known.is_empty() { known } else { format!(", where {known}") };
                return (format!("{at}, {name} has no value: {why}{known}"), span, help);
            }
            Reason::Lost(var) => (
                format!("{at}, no value of {} fits its relations any more", self.name(var)),
                system[var].span,
                "it is followed from instant to instant; where it would have to jump, give it a `rate` and a short delay",
            ),
            Reason::Several(var, ref values) => (
                format!(
                    "{at}, {} could be {}",
                    self.name(var),
                    crate::diagnostic::either(values.iter().take(4).map(|&value| diagnoser.show(var, value)))
                        .replace('`', "")
                ),
                system[var].span,
                "bound it with `from` and `to` where it is declared, so that only one fits",
            ),
            Reason::BadFriction(span) => (
                format!("{at}, `{}` has a negative sliding value, or holds less than it slides", diagnoser.text(span)),
                span,
                "give sizes without signs, since the slip gives the direction; `max(x, 0)` keeps one from going negative",
            ),
            Reason::Untied(var, before) => (
                format!(
                    "{at}, {} is {}, but its tie to the other states makes it {}",
                    self.name(var),
                    diagnoser.show(var, before),
                    self.value(var)
                ),
                system[var].span,
                "start only one of the tied states; to bring two speeds together, join them with `friction`",
            ),
            Reason::BadCount(span, count) => {
                let message = format!(
                    "the count of this `repeat` is {}, but must be whole, from 1 to {}",
                    significant(count, 6),
                    grouped(limits::PASSES)
                );
                (message, span, "give it as a whole number; to try several, use `sweep`")
            }
            Reason::Clash(_, span) => (
                format!("{at}, two jumps give one quantity different values"),
                span,
                "join them into one `set`, with an `if`",
            ),
        };
        (message, span, help.to_owned())
    }
}
