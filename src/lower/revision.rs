//! Gives each `for` over a quantity the program that solves the design again.

use std::sync::Arc;

use super::function::{Lowered, lower};
use crate::diagnostic::{Diagnostic, Diagnostics, code, quoted};
use crate::functions::Fault;
use crate::plan::Plan;
use crate::program::{Compiler, Undefined, Wire};
use crate::source::Span;
use crate::system::{Author, Basis, Check, Equation, Expr, Link, Revision, System, Var};

const NO_DESIGN: Fault = Fault {
    message: "the design has no solution at some value of this `for`",
    help: "narrow its range; a `sweep` over the same values shows where it fails, and why",
};

/// Formulas go first that rest on no other that is waiting.
pub(crate) fn link_revisions(system: &System, diagnostics: &mut Diagnostics) {
    let is_live = |revision: &&Revision| revision.promise.as_ref().is_some_and(|own| own.strong_count() > 0);
    let mut waiting: Vec<&Revision> = system.revisions.iter().filter(is_live).collect();
    let mut hiding: Vec<&Revision> = system.revisions.iter().filter(|revision| revision.promise.is_none()).collect();
    while !waiting.is_empty() {
        let ready = waiting.iter().enumerate().filter(|(_, revision)| is_linked(&revision.formula));
        let mut whole =
            ready.filter_map(|(place, revision)| Some((place, Revised::new(system, revision, false).ok()?)));
        let (place, revised) = match whole.next() {
            Some((place, revised)) => (place, Ok(revised)),
            None => (0, Revised::new(system, waiting[0], true)),
        };
        let revision = waiting.remove(place);
        let link = match revised {
            Ok(revised) if revised.is_meant() => {
                if let Some(note) = revised.note() {
                    diagnostics.push(note);
                }
                revised.link()
            }
            Err(error) if revision.limits.is_none() => {
                diagnostics.push(error);
                unchanged(revision)
            }
            _ => {
                hiding.push(revision);
                unchanged(revision)
            }
        };
        if let Some(promise) = revision.promise.as_ref().and_then(std::sync::Weak::upgrade) {
            promise.link.get_or_init(|| link);
        }
    }
    warn_of_hidden_names(system, hiding, diagnostics);
}

fn is_linked(expr: &Expr) -> bool {
    !expr.any(&|term| matches!(term, Expr::Deferred(call) if call.promise.link.get().is_none()))
}

fn warn_of_hidden_names(system: &System, mut hiding: Vec<&Revision>, diagnostics: &mut Diagnostics) {
    if hiding.is_empty() {
        return;
    }
    let plan = Plan::new(system);
    hiding.retain(|revision| {
        let behind = plan.leading_to(revision.formula.vars());
        plan.step_of(revision.var).is_some_and(|step| behind.contains(&step))
    });
    hiding.dedup_by_key(|revision| revision.name);
    for revision in hiding {
        let quantity = &system[revision.var];
        let message = format!("this `for` makes a new variable, and `{}` keeps its one value", quantity.name);
        diagnostics.push(
            Diagnostic::warning(code::HIDDEN_NAME, message)
                .at(revision.name)
                .label(quantity.span, "the formula rests on this")
                .help("give the variable a name of its own, or make what should vary a function of it"),
        );
    }
}

/// The formula with every quantity at its own value.
fn unchanged(revision: &Revision) -> Link {
    let mut compiler = Compiler::new(&[]);
    let inputs = revision.formula.vars().into_iter().map(|var| (var, compiler.input(var))).collect();
    let value = compiler.builder.input();
    linked(revision, compiler, inputs, value, Wire::ONE)
}

/// `value` is the input for the quantity, and the formula has a value only where `holds` is 1.
fn linked(revision: &Revision, mut compiler: Compiler, inputs: Vec<(Var, Wire)>, value: Wire, holds: Wire) -> Link {
    let parameters: Vec<Wire> = revision.parameters.iter().map(|_| compiler.builder.input()).collect();
    let result = compiler.with_locals(revision.parameters.iter().zip(parameters.iter().copied()), &revision.formula);
    let builder = &mut compiler.builder;
    let result = builder.require(holds, result, Undefined::Native(NO_DESIGN, Some(revision.name)));
    let are_read = builder.are_read(&inputs.iter().map(|input| input.1).collect::<Vec<_>>(), &[result]);
    let (inputs, mut wires): (Vec<Expr>, Vec<Wire>) =
        inputs.iter().zip(are_read).filter(|own| own.1).map(|(&(var, wire), _)| (Expr::Var(var), wire)).unzip();
    wires.extend(std::iter::once(value).chain(parameters));
    let program: Arc<crate::program::Program> = builder.program(&wires, &[result]);
    Link { routine: Box::new(program), inputs, outputs: 0..1 }
}

/// A design planned with the quantity of a `for` as a given.
struct Revised<'a> {
    revision: &'a Revision,
    system: System,
    plan: Plan,
    /// By quantity: it rests on the one that moves.
    changed: Vec<bool>,
    /// Unknowns that the formula needs, which keep the values that the file solves them to.
    held: Vec<Var>,
}

/// The plan with one more given, unless that is one too many.
fn with_given(system: &mut System, plan: &Plan, var: Var) -> Option<Plan> {
    system.equations.push(Equation::placeholder(var, Basis::Given(Span::default())));
    let wider = Some(Plan::new(system)).filter(|wider| wider.surplus.len() <= plan.surplus.len());
    system.equations.truncate(system.equations.len() - usize::from(wider.is_none()));
    wider
}

impl<'a> Revised<'a> {
    fn new(whole: &System, revision: &'a Revision, may_hold: bool) -> Result<Self, Diagnostic> {
        let (var, wanted) = (revision.var, revision.formula.vars());
        let name = |var: Var| whole[var].name.as_str();
        let error = |message: String| Diagnostic::error(code::UNDETERMINED, message).at(revision.name);
        let subject = |equation: &Equation| equation.left.as_var().filter(|_| equation.is_input());
        let is_kept = |own: &&Equation| subject(own) != Some(var) && is_linked(&own.left) && is_linked(&own.right);
        let mut system = System {
            quantities: whole.quantities.clone(),
            equations: whole.equations.iter().filter(is_kept).cloned().collect(),
            checks: whole.checks.iter().filter(|check| check.claim.terms().all(is_linked)).cloned().collect(),
            ..System::default()
        };
        let open = Plan::new(&system);
        let mut plan = with_given(&mut system, &open, var);
        if plan.is_none() {
            // The quantity was solved backwards. If that was from what the formula asks for, it is a result again.
            let mut answers = open.inputs_behind(&system, [var]);
            answers.retain(|&index| subject(&system.equations[index]).is_some_and(|own| wanted.contains(&own)));
            if let [answer] = answers[..] {
                system.equations.remove(answer);
                let open = Plan::new(&system);
                plan = with_given(&mut system, &open, var);
            }
        }
        let mut plan = plan.ok_or_else(|| {
            error(format!("`{}` cannot take other values, since the givens determine it", name(var)))
                .help("name one of those givens in the `for`, or give this quantity in place of one of them")
        })?;
        let mut held = Vec::new();
        if may_hold && !wanted.iter().all(|&own| plan.determines(own)) {
            let declared = whole.vars().filter(|&own| whole[own].design.is_none() && whole[own].is_shown());
            held = whole.finds.iter().map(|find| find.var).chain(declared).collect();
            held.retain(|own| !plan.determines(*own) && !wanted.contains(own));
            held.retain(|own| system.equations.iter().any(|equation| equation.vars().contains(own)));
            held.retain(|&own| !whole.equations.iter().any(|equation| equation.subject() == Some(own)));
            held.sort_unstable();
            held.dedup();
            let choices = quoted(held.iter().map(|&own| name(own)));
            for &own in &held {
                plan = with_given(&mut system, &plan, own).ok_or_else(|| {
                    error(format!("it is not clear which unknown stays as it is while `{}` moves", name(var)))
                        .help(format!("ask for only one of {choices}"))
                })?;
            }
            let behind = plan.leading_to(wanted.clone());
            held.retain(|&own| plan.step_of(own).is_some_and(|step| behind.contains(&step)));
        }
        if let Some(&open) = wanted.iter().find(|&&own| !plan.determines(own)) {
            return Err(error(format!("`{}` is not determined, even with a value for `{}`", name(open), name(var)))
                .help("give what else it needs, or name the unknown that is to be solved for with `find`"));
        }
        let mut changed = vec![false; system.quantities.len()];
        changed[var.index()] = true;
        plan.spread(&mut changed);
        let mut surplus = plan.surplus.iter().map(|&index| &system.equations[index]);
        if let Some(extra) = surplus.find(|own| own.is_input() && own.vars().iter().any(|own| changed[own.index()])) {
            return Err(error(format!("`{}` cannot take other values while every given holds", name(var)))
                .label(extra.span, "this fixes it too")
                .help("leave out the given that says the same thing twice"));
        }
        Ok(Self { revision, system, plan, changed, held })
    }

    /// A plain name means the quantity only where a new variable would have made no sense.
    fn is_meant(&self) -> bool {
        let (revision, moves) = (self.revision, |vars: &[Var]| vars.iter().any(|var| self.changed[var.index()]));
        let is_alike = revision.parameters[0].measure().dimension == self.system[revision.var].measure.dimension;
        revision.limits.as_ref().is_none_or(|limits| is_alike && moves(&revision.formula.vars()) && !moves(limits))
    }

    fn note(&self) -> Option<Diagnostic> {
        let (names, moved) = (self.held.iter().map(|&var| &self.system[var].name), &self.system[self.revision.var]);
        let message = format!("one value of {} serves for every `{}`", quoted(names), moved.name);
        (!self.held.is_empty()).then(|| Diagnostic::note(code::HELD, message).at(self.revision.name))
    }

    fn link(&self) -> Link {
        let (system, plan, mut compiler) = (&self.system, &self.plan, Compiler::new(&[]));
        let steady = system.vars().filter(|&var| plan.determines(var) && !self.changed[var.index()]);
        let inputs = steady.map(|var| (var, compiler.input(var))).collect();
        let is_at_stake = |check: &&Check| {
            let vars = check.vars();
            (check.is_geometric && check.is_requirement() && check.author == Author::Model)
                && vars.iter().all(|&var| plan.determines(var))
                && vars.iter().any(|var| self.changed[var.index()])
        };
        let geometry: Vec<&Check> = system.checks.iter().filter(is_at_stake).collect();
        let wanted = Expr::vars_of(geometry.iter().flat_map(|own| own.claim.terms()).chain([&self.revision.formula]));
        let value = compiler.builder.input();
        let Lowered { values, solutions } = lower(system, plan, &mut compiler, &[(self.revision.var, value)], &wanted);
        compiler.wires.extend(wanted.into_iter().zip(values));
        let mut holds = compiler.builder.at_most(1.0, solutions);
        let bounds = system[self.revision.var].bounds;
        for is_within in [
            compiler.builder.at_most(bounds.low.max(f64::MIN), value),
            compiler.builder.at_most(value, bounds.high.min(f64::MAX)),
        ] {
            holds = compiler.builder.multiply(holds, is_within);
        }
        for check in geometry {
            let is_possible = compiler.condition(&check.claim);
            holds = compiler.builder.multiply(holds, is_possible);
        }
        linked(self.revision, compiler, inputs, value, holds)
    }
}
