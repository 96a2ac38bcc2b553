//! A simulation in the working: its differential equations, how it starts and ends, and how well it was integrated.

use super::lines::LineWriter;
use super::terms::Terms;
use crate::render::maths::{Term, WorkedLine};
use crate::render::results::runs::Run;
use crate::system::{Basis, Equation, Expr, Rules, Simulation};

impl LineWriter<'_> {
    pub(super) fn simulation(self, run: usize) -> Vec<WorkedLine> {
        let (simulation, terms) = (&self.analysis.system.simulations[run], self.terms(None, &[]));
        let mut lines = self.rules(simulation, &simulation.common, &terms);
        for stretch in simulation.schedule.iter().filter(|_| !simulation.phases[0].name.is_empty()) {
            lines.extend(stretch.count.iter().map(|(count, _)| {
                let phases = crate::diagnostic::quoted(
                    simulation.phases[stretch.phases.clone()].iter().map(|phase| &phase.name),
                );
                WorkedLine {
                    remark: format!("Each pass is {phases}."),
                    ..WorkedLine::new("repeat", terms.side(count, None).0, Vec::new())
                }
            }));
            for phase in &simulation.phases[stretch.phases.clone()] {
                lines.push(WorkedLine::new("phase", Term::Verbatim(phase.name.clone()), Vec::new()));
                lines.extend(self.rules(simulation, &phase.rules, &terms));
            }
        }
        if let Some((last, own)) = lines.last_mut().zip(Run::all(self.analysis).find(|own| own.account.run == run)) {
            last.remark = format!("{} {}", last.remark, own.accuracy()).trim_start().to_owned();
        }
        lines.extend(self.asides(terms.asides.into_inner()));
        lines
    }

    fn rules(self, simulation: &Simulation, rules: &Rules, terms: &Terms) -> Vec<WorkedLine> {
        let (system, sources) = (&self.analysis.system, self.analysis.sources());
        // The relations of a library design inside are those of its reference page.
        let is_shown = |equation: &&Equation| {
            equation.basis == Basis::Model
                && (equation.span.file == simulation.head.file || !sources.is_built_in(equation.span.file))
        };
        let leads = std::iter::once("with").chain(std::iter::repeat("and"));
        let mut lines: Vec<WorkedLine> = rules
            .equations
            .iter()
            .filter(is_shown)
            .zip(leads)
            .map(|(equation, lead)| self.relation(lead, equation, terms))
            .collect();
        let assignment = |lead, var, value: &Expr| {
            WorkedLine::new(
                lead,
                terms.side(&Expr::Var(var), None).0,
                vec![terms.side(value, system[var].measure.kind).0],
            )
        };
        lines.extend(rules.starts.iter().map(|start| assignment("start", start.var, &start.value)));
        for jump in &rules.jumps {
            lines.push(assignment("set", jump.var, &jump.value));
            lines.push(WorkedLine::new("when", terms.condition(&jump.trigger.condition), Vec::new()));
        }
        lines
            .extend(rules.ends.iter().map(|end| WorkedLine::new("until", terms.condition(&end.condition), Vec::new())));
        lines
    }
}

impl Terms<'_> {
    /// A history by the name that it has inside its simulation, or the call that it stands for.
    pub(super) fn history(&self, var: crate::system::Var) -> Term {
        let system = &self.analysis.system;
        for (run, simulation) in system.simulations.iter().enumerate() {
            if let Some(&(state, _)) = simulation.rates.iter().find(|pair| pair.1 == var) {
                return Term::Rate(self.history(state).into());
            } else if let Some(own) = simulation.frictions.iter().find(|friction| friction.force == var) {
                let count = if self.side(&own.holding, None).0 == self.side(&own.sliding, None).0 { 2 } else { 3 };
                let arguments = own.exprs().into_iter().take(count).map(|expr| self.side(expr, self.kind_of(expr)).0);
                return Term::Named(
                    if own.is_one_way { "one_way" } else { "friction" }.to_owned(),
                    arguments.collect(),
                );
            } else if [simulation.time, simulation.elapsed].contains(&var) {
                return self.names.local(system.name_within(var, run));
            }
        }
        self.names.term(var, self.design)
    }

    /// A result of a run: its value where values are put in, and otherwise what it reads.
    pub(super) fn deferred(
        &self,
        expr: &Expr,
        call: &crate::system::Deferred,
        place: super::terms::UnitPlace,
    ) -> super::figures::Valued {
        use crate::system::Reading;
        let (system, span) = (&self.analysis.system, call.promise.span);
        let probe = system.probe_of(call).map(|(run, probe)| (&system.simulations[run], probe));
        let read = probe.and_then(|(_, probe)| match &probe.reading {
            Reading::Peak { reads, .. } if reads.len() > 1 => reads.get(call.place.as_number()? as usize),
            _ => None,
        });
        let measure = read.map_or(call.promise.measure, |read| {
            self.measure_of(read).unwrap_or(place.map_or(call.promise.measure, Into::into))
        });
        let value = self.exact(expr);
        if value.is_finite() && self.digits.is_some() {
            return self.measured(value, measure, place);
        }
        let term = match (read, probe) {
            (Some(read), _) => self.placed(read, place).0,
            (_, Some((simulation, _))) if span == simulation.head => {
                Term::Verbatim(format!("last({}.time)", simulation.name))
            }
            (_, Some((simulation, _)))
                if let Some(phase) = simulation.phases.iter().find(|phase| phase.head == span) =>
            {
                Term::Verbatim(format!("last({}.{}.elapsed)", simulation.name, phase.name))
            }
            _ => Term::Verbatim(self.analysis.sources().one_line(span)),
        };
        (as_call(term), value)
    }
}

/// Text that is one call needs no brackets round it.
fn as_call(term: Term) -> Term {
    let Term::Verbatim(text) = &term else { return term };
    let Some((name, inner)) = text.strip_suffix(')').and_then(|open| open.split_once('(')) else { return term };
    let mut depths = inner.chars().scan(0, |depth, letter| {
        *depth += i32::from(letter == '(') - i32::from(letter == ')');
        Some(*depth)
    });
    match !name.is_empty() && name.chars().all(|own| own.is_alphabetic() || own == '_') && depths.all(|own| own >= 0) {
        true => Term::Named(name.to_owned(), vec![Term::Verbatim(inner.to_owned())]),
        false => term,
    }
}
