//! `rate`, `friction` and `one_way`, each of which stands for a quantity that the simulation works out.

use crate::check::types::{Scalar, Type};
use crate::check::value::{Context, Value};
use crate::check::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::functions::Timed;
use crate::source::Span;
use crate::syntax::{Name, Node};
use crate::system::{Expr, Friction, Place, Quantity, Role, Var};
use crate::units::Kind;

/// Whether it has a list's item or the variable of a `for` in it, outside any call of its own.
fn runs_along_something(expr: &Expr) -> bool {
    matches!(expr, Expr::Local(_)) || expr.operands().iter().any(runs_along_something)
}

impl<'a> Checker<'a> {
    pub(in crate::check) fn timed_call(
        &mut self,
        timed: Timed,
        name: &Name,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        match (timed, self.place) {
            (Timed::ValueAt, _) => self.value_at(nodes, span, context),
            (Timed::TimeWhen | Timed::TimeWhile, _) => {
                self.time_of(&nodes[0], timed == Timed::TimeWhile, span, context)
            }
            (Timed::Reduction(_), _) => {
                let values = self.values(nodes, context)?;
                self.of_a_run(&name.text, &values, span)
                    .unwrap_or_else(|| Err(self.not_a_call(name, nodes, span, context)))
            }
            // Only a call can tell whether a function is used in a simulation.
            _ if self.expansion.is_trial => Err(Stop::Reported),
            (_, None) => {
                let error =
                    Diagnostic::error(code::SYNTAX, format!("`{}` has a meaning only inside a simulation", name.text));
                let help =
                    "put the relation in `simulate NAME < ... >`; to read it afterwards, name it in a `let` there";
                Err(self.report(error.at(span).help(help)))
            }
            (Timed::Rate, Some(place)) => self.rate(place, &nodes[0], context),
            (Timed::Friction(_) | Timed::OneWay, Some(place)) => {
                self.friction(place, timed == Timed::OneWay, nodes, span, context)
            }
        }
    }

    fn hidden_history(&mut self, name: String, ty: Type, place: Option<Place>, span: Span) -> Var {
        let var = self.declare(Quantity { measure: ty.measure(), ..Quantity::new(name, Role::Local, span) });
        let facts = &mut self.facts[var.index()];
        (facts.place, facts.is_history) = (place, true);
        var
    }

    fn rate(&mut self, Place { run, .. }: Place, node: &Node, context: Context<'_, 'a>) -> Checked<Value> {
        let Scalar { expr, ty } = self.scalar(node, context)?;
        let Some(var) = self.resolved(&expr).as_var() else {
            let help = "declare a quantity, equate it with this, and take the `rate` of that";
            return Err(self.wrong_shape(node.span, "a formula", "a declared quantity", help));
        };
        let (var, ty) = (self.state_named(var, node.span)?, ty.differentiated(Kind::Time.into()));
        let known = self.system.simulations[run].rates.iter().find(|(own, _)| *own == var).map(|&(_, rate)| rate);
        let rate = known.unwrap_or_else(|| {
            let name = format!("rate({})", self.system.name_within(var, run));
            let rate = self.hidden_history(name, ty, self.facts[var.index()].place, node.span);
            self.system.simulations[run].rates.push((var, rate));
            rate
        });
        Ok(Value::Scalar(Scalar { expr: Expr::Var(rate), ty }))
    }

    fn friction(
        &mut self,
        place: Place,
        is_one_way: bool,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let mut arguments = all(nodes.iter().map(|node| Ok((self.scalar(node, context)?, node.span))))?;
        let (slip, _) = arguments.remove(0);
        let (limits, ty) = self.alike("compare", arguments)?;
        let [slip, sliding, holding] =
            [&slip.expr, &limits[0], &limits[limits.len() - 1]].map(|expr| self.resolved(expr));
        let is_open = |term: &Expr| {
            matches!(term, Expr::Local(_))
                && self.expansion.locals.iter().any(|(own, _)| matches!(term, Expr::Local(local) if local == own))
        };
        if [&slip, &sliding, &holding].iter().any(|expr| runs_along_something(expr) || expr.any(&is_open)) {
            return Err(self.wrong_shape(
                span,
                "many frictions",
                "one",
                "write a call for each, with no `for` or list around it",
            ));
        } else if !self.varies(&slip) {
            let help = "the first argument is the speed at which the faces slide, such as `engine - shaft`";
            return Err(self.wrong_shape(nodes[0].span, "constant", "a slip that the simulation works out", help));
        }
        self.own_histories(&[&slip, &sliding, &holding], span)?;
        let span = self.expansion.calls.first().map_or(span, |&(_, call)| call);
        let ty = Type { is_zero: false, ..ty };
        let force = self.hidden_history(clipped(&self.sources.one_line(span)), ty, Some(place), span);
        self.system.simulations[place.run].frictions.push(Friction { force, slip, sliding, holding, is_one_way, span });
        Ok(Value::Scalar(Scalar { expr: Expr::Var(force), ty }))
    }
}
