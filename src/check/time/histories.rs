//! Tells histories from constants, and keeps each in its own simulation.

use crate::check::scope::{Meaning, Scope};
use crate::check::types::Scalar;
use crate::check::value::{Context, Value};
use crate::check::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::syntax::Node;
use crate::system::{Applied, Equation, Expr, HistoryPlot, Operand, Place, Quantity, Role, Traced, Var};

impl<'a> Checker<'a> {
    fn argument_behind(&self, expr: &Expr) -> Option<&Expr> {
        let Expr::Local(local) = expr else { return None };
        self.expansion.arguments.iter().find(|(own, _)| own == local).map(|(_, argument)| argument)
    }

    /// Whether an expression is a history.
    pub(in crate::check) fn varies(&self, expr: &Expr) -> bool {
        !self.system.simulations.is_empty()
            && expr.any(&|term| {
                term.as_var().is_some_and(|var| self.facts[var.index()].is_history)
                    || self.argument_behind(term).is_some_and(|argument| self.varies(argument))
            })
    }

    /// With the arguments of the open calls in place of their parameters, so that it means the same anywhere.
    pub(super) fn resolved(&self, expr: &Expr) -> Expr {
        expr.replaced(&|term| self.argument_behind(term).map(|argument| self.resolved(argument)))
    }

    /// A call that has read a number from a history must not hold that history as its argument.
    pub(in crate::check) fn applied(&self, applied: Applied) -> Expr {
        let varies = |(argument, _): &(Operand, Span)| matches!(argument, Operand::Scalar(expr) if self.varies(expr));
        let has_read = || applied.definition.body.any(&|term| matches!(term, Expr::Deferred(_)));
        if applied.arguments.iter().any(varies) && has_read() {
            applied.expanded()
        } else {
            Expr::Applied(applied.into())
        }
    }

    pub(in crate::check) fn stands_for_its_formula(&self, var: Var) -> bool {
        let facts = self.facts[var.index()];
        facts.is_history && facts.place.is_none()
    }

    /// The one run or phase that resolved expressions are histories of, if any.
    pub(super) fn place_of(&mut self, exprs: &[&Expr], span: Span) -> Checked<Option<Place>> {
        let facts = Expr::vars_of(exprs.iter().copied()).into_iter().map(|var| self.facts[var.index()]);
        let places: Vec<Place> = facts.filter(|facts| facts.is_history).filter_map(|facts| facts.place).collect();
        let Some(&narrowest) = places.iter().max_by_key(|place| place.phase) else { return Ok(None) };
        if places.iter().all(|place| place.run == narrowest.run && place.phase.is_none_or(|_| *place == narrowest)) {
            return Ok(Some(narrowest));
        }
        let message = format!("{} mixes the histories of different runs or phases", self.quote(span));
        let help = "each has its own time; take one number from each with `last`, `max`, `value_at` or the like";
        Err(self.report(Diagnostic::error(code::UNIT, message).at(span).help(help)))
    }

    /// Refuses any history that the present simulation or phase cannot see.
    pub(super) fn own_histories(&mut self, exprs: &[&Expr], span: Span) -> Checked<()> {
        let is_foreign = |&var: &Var| {
            let facts = self.facts[var.index()];
            let is_seen = facts
                .place
                .zip(self.place)
                .is_some_and(|(own, here)| own.run == here.run && own.phase.is_none_or(|_| own == here));
            facts.is_history && (!is_seen || facts.stands_for.is_some())
        };
        match Expr::vars_of(exprs.iter().copied()).into_iter().find(is_foreign) {
            Some(var) => Err(self.not_one_number(var, span)),
            None => Ok(()),
        }
    }

    pub(in crate::check) fn not_one_number(&mut self, var: Var, span: Span) -> Stop {
        let name = &self.system[var].name;
        let help = format!(
            "take one number from it in a formula, such as `last({name})`, `max({name})` or `value_at({name}, 1s)`; \
             to give or sweep a value that the simulation uses, name that in a `let` outside the block"
        );
        let message = format!("`{name}` has many values in its simulation, but one number is wanted here");
        self.report(Diagnostic::error(code::UNIT, message).at(span).help(help))
    }

    /// Keeps a simulation's equation for it, and gives any other back.
    pub(in crate::check) fn unless_timed(&mut self, equation: Equation) -> Option<Equation> {
        if self.system.simulations.is_empty() {
            return Some(equation);
        }
        self.own_histories(&[&equation.left, &equation.right], equation.span).ok()?;
        let Some(Place { run, phase }) = self.place else { return Some(equation) };
        let lists: Vec<Var> = equation.vars().into_iter().filter(|&var| self.system[var].role == Role::List).collect();
        if lists.is_empty() {
            self.system.simulations[run].rules_mut(phase).equations.push(equation);
        }
        // A list that a design inside lacks only leaves some of that design's results open.
        let outer = lists.into_iter().filter(|var| self.facts[var.index()].place.is_none());
        self.system.simulations[run].missing.extend(outer);
        None
    }

    pub(in crate::check) fn outside_time<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let around = self.place.take();
        let checked = check(self);
        self.place = around;
        checked
    }

    /// What `run.phase.name` means, if the phase does not declare that name or it is a repeated duration.
    pub(in crate::check) fn of_a_phase(
        &mut self,
        path: &str,
        span: Span,
        context: Context<'_, 'a>,
    ) -> Option<Checked<Value>> {
        if self.system.simulations.is_empty() {
            return None;
        }
        let var_named = |path: &str| match self.meanings(path, span, context.scope) {
            (Some(Meaning::Var(var)), _) | (None, Some(Meaning::Var(var))) => Some(var),
            _ => None,
        };
        if let Some(var) = var_named(path) {
            let place = self.facts[var.index()].place.filter(|_| self.counts.contains_key(&var))?;
            return Some(self.read(place, self.duration_of(place), crate::units::Kind::Time.into(), span));
        }
        let (place, var) = path.match_indices('.').find_map(|(at, _)| {
            let place = self.facts[var_named(&format!("{}.duration", &path[..at]))?.index()].place?;
            let (run, _) = path[..at].rsplit_once('.').filter(|_| place.phase.is_some())?;
            Some((place, var_named(&format!("{run}{}", &path[at..]))?))
        })?;
        Some(self.var_value(var).map(|value| match value {
            Value::Scalar(Scalar { ty, .. }) if self.facts[var.index()].is_history => {
                let alias = self.declare(Quantity { name: path.to_owned(), design: None, ..self.system[var].clone() });
                let facts = &mut self.facts[alias.index()];
                (facts.place, facts.is_history, facts.stands_for) = (Some(place), true, Some(var));
                Value::Scalar(Scalar { expr: Expr::Var(alias), ty })
            }
            constant => constant,
        }))
    }

    /// With each quantity under the name that its simulation knows it by.
    pub(super) fn unaliased(&self, term: &Expr) -> Option<Expr> {
        self.facts[term.as_var()?.index()].stands_for.map(Expr::Var)
    }

    /// Whether it is a plot of histories.
    pub(in crate::check) fn plot_histories(
        &mut self,
        curves: &[Node],
        against: &Node,
        scope: &Scope<'a>,
    ) -> Checked<bool> {
        if self.system.simulations.is_empty()
            || !matches!(self.value(against, scope.for_value())?, Value::Scalar(scalar) if self.varies(&scalar.expr))
        {
            return Ok(false);
        }
        let mut curves = all(curves.iter().chain([against]).map(|node| {
            let Scalar { expr, ty } = self.scalar(node, scope.for_value())?;
            Ok(Traced { expr, measure: ty.measure(), unit: self.typed_unit(node, ty), span: node.span })
        }))?;
        let exprs: Vec<&Expr> = curves.iter().map(|curve| &curve.expr).collect();
        let Some(place) = self.place_of(&exprs, curves[0].span.to(against.span))? else { return Ok(false) };
        curves.iter_mut().for_each(|curve| curve.expr = curve.expr.replaced(&|term| self.unaliased(term)));
        let phase = place.phase.or(self.place.and_then(|here| here.phase));
        let plots = &mut self.system.simulations[place.run].plots;
        plots.extend(curves.pop().map(|against| HistoryPlot { curves, against, phase }));
        Ok(true)
    }

    /// From here on nothing takes a history, or a list inside a simulation, for one of the file's quantities.
    pub(in crate::check) fn set_histories_apart(&mut self) {
        for var in self.system.vars() {
            let facts = self.facts[var.index()];
            if facts.is_history || (facts.place.is_some() && self.system[var].role == Role::List) {
                self.system.quantities[var.index()].role = Role::History;
                self.system.lists.remove(&var);
                self.system.list_formulas.remove(&var);
            }
        }
    }
}
