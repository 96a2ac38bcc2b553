//! A simulation's run in words and figures, for every output that tells of one.

use super::listing::Listing;
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, grouped};
use crate::render::layout::{Cell, Tone};
use crate::simulate::{Account, Event, Happening};
use crate::system::{Expr, Simulation, Var};
use crate::units::{ShownUnit, significant};

/// A longer timeline keeps so many of its first events, and so many of its last.
const TOLD: (usize, usize) = (8, 4);
pub(crate) const EXTENTS: [&str; 4] = ["first", "last", "least", "greatest"];

#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub analysis: &'a Analysis,
    pub account: &'a Account,
    pub simulation: &'a Simulation,
}

/// The quantity that stands for a friction, if an expression is nothing but its call.
fn friction_in(expr: &Expr) -> Option<Var> {
    match expr {
        Expr::Applied(applied) => friction_in(&applied.definition.body),
        Expr::Negate(operand) => friction_in(operand),
        other => other.as_var(),
    }
}

impl<'a> Run<'a> {
    pub(crate) fn all(analysis: &'a Analysis) -> impl Iterator<Item = Self> {
        analysis.accounts.iter().map(move |account| Self {
            analysis,
            account,
            simulation: &analysis.system.simulations[account.run],
        })
    }

    pub(crate) fn all_in(analysis: &'a Analysis, design: Option<usize>) -> impl Iterator<Item = Self> {
        Self::all(analysis).filter(move |run| run.simulation.design == design)
    }

    pub(crate) fn name(self, var: Var) -> &'a str {
        self.analysis.system.name_within(var, self.account.run)
    }

    /// A friction goes by the quantity that it is equated with, if there is one.
    fn friction_name(self, force: Var) -> &'a str {
        let mut equations = self.simulation.all_rules().flat_map(|rules| &rules.equations);
        let named = equations
            .find_map(|equation| equation.left.as_var().filter(|_| friction_in(&equation.right) == Some(force)));
        self.name(named.unwrap_or(force))
    }

    pub(crate) fn time_unit(self) -> ShownUnit {
        self.analysis.system[self.simulation.duration].unit(self.account.duration, self.analysis.notation)
    }

    pub(crate) fn time(self, time: f64) -> String {
        self.time_unit().show(time, self.analysis.notation.digits)
    }

    /// One unit for all of a history.
    pub(crate) fn unit(self, var: Var) -> ShownUnit {
        let extent = self.account.extents.iter().find(|extent| extent.var == var);
        self.analysis.system[var]
            .unit(extent.map_or(0.0, |extent| extent.least.abs().max(extent.greatest.abs())), self.analysis.notation)
    }

    /// What happened, as a word for programs, and what it happened to.
    pub(crate) fn parts_of(self, event: Event) -> (&'static str, &'a str) {
        match event.what {
            Happening::Begins(phase, _) => ("begins", &self.simulation.phases[phase].name),
            Happening::Locks(force) => ("locks", self.friction_name(force)),
            Happening::LetsGo(force) => ("lets_go", self.friction_name(force)),
            Happening::Reverses(force) => ("reverses", self.friction_name(force)),
            Happening::Jumps(var, _) => ("jumps", self.name(var)),
        }
    }

    /// "`clutch` locks"
    pub(crate) fn told(self, event: Event) -> String {
        let (what, name) = self.parts_of(event);
        let pass = if let Happening::Begins(_, Some(pass)) = event.what {
            format!(", pass {}", grouped(pass))
        } else {
            String::new()
        };
        format!("`{}` {}{pass}", clipped(name), what.replace('_', " "))
    }

    /// Without the start of a run that has no phases, which is no news.
    pub(crate) fn events(self) -> &'a [Event] {
        &self.account.trace.events[usize::from(self.simulation.phases[0].name.is_empty())..]
    }

    pub(crate) fn end(self) -> String {
        self.account.trace.end.map_or(String::new(), |span| self.analysis.sources().one_line(span))
    }

    /// Times and what happened at them, ending with the end. A gap has no time.
    pub(crate) fn timeline(self) -> Vec<(String, String)> {
        let (events, trace) = (self.events(), &self.account.trace);
        let (unlisted, row) =
            (trace.event_count - trace.events.len(), |&event: &Event| (self.time(event.time), self.told(event)));
        let mut rows: Vec<(String, String)> = Vec::new();
        if events.len() <= TOLD.0 + TOLD.1 + 1 {
            rows.extend(events.iter().map(row));
        } else {
            let last = if unlisted == 0 { &events[events.len() - TOLD.1..] } else { &[] };
            rows.extend(events[..TOLD.0].iter().map(row));
            rows.push((
                String::new(),
                format!("... {} more events", grouped(events.len() + unlisted - TOLD.0 - last.len())),
            ));
            rows.extend(last.iter().map(row));
        }
        rows.push((self.time(self.account.duration), format!("the run ends, since `{}`", clipped(&self.end()))));
        rows
    }

    /// Each quantity's name, the numbers of [`EXTENTS`], and their unit.
    pub(crate) fn extents(self) -> impl Iterator<Item = (&'a str, [String; 4], String)> {
        self.account.extents.iter().map(move |extent| {
            let (unit, digits) = (self.unit(extent.var), self.analysis.notation.digits);
            let number = |value: f64| if value.is_finite() { unit.number(value, digits) } else { "none".to_owned() };
            (
                self.name(extent.var),
                [extent.first, extent.last, extent.least, extent.greatest].map(number),
                unit.label(),
            )
        })
    }

    pub(crate) fn method(self) -> &'static str {
        if self.account.trace.is_stiff {
            "Dormand-Prince 5(4), and RODAS where it is stiff"
        } else {
            "Dormand-Prince 5(4)"
        }
    }

    /// The method, and the accuracy that it reached.
    pub(crate) fn accuracy(self) -> String {
        let moved = match self.account.error {
            error if error.is_nan() => {
                "It was too long to repeat with shorter steps, so its accuracy is not measured".to_owned()
            }
            f64::INFINITY => "Repeated with shorter steps, it ends differently".to_owned(),
            ..1e-12 => "Repeated with shorter steps, no result moves in its first twelve digits".to_owned(),
            error => format!(
                "Repeated with shorter steps, no result moves by more than {} of its size",
                significant(error * 1.05, 2)
            ),
        };
        format!("Integrated by {} in {} steps. {moved}.", self.method(), grouped(self.account.trace.steps))
    }
}

pub(super) fn listed(listing: &mut Listing, run: Run) {
    let is_whole_design =
        run.simulation.design.is_some_and(|design| run.analysis.system.designs[design].name == run.simulation.name);
    let title =
        |what: &str| if is_whole_design { what.to_owned() } else { format!("{what} of {}", run.simulation.name) };
    let heads = [Cell::new("")]
        .into_iter()
        .chain(EXTENTS.map(|head| Cell::new(head).right().tone(Tone::Faint)))
        .chain([Cell::new("")]);
    let rows = run.extents().map(|(name, numbers, unit)| {
        [Cell::new(name)]
            .into_iter()
            .chain(numbers.map(|number| Cell::new(number).right()))
            .chain([Cell::new(unit).close()])
            .collect()
    });
    if !run.account.extents.is_empty() {
        listing.section(&title("histories"), std::iter::once(heads.collect()).chain(rows).collect());
    }
    let rows = run.timeline().into_iter().map(|(time, what)| vec![Cell::new(time).right(), Cell::new(what)]);
    listing.section(&title("timeline"), rows.collect());
}
