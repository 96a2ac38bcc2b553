//! Calls as terms: functions of the language and of lists, conditions, and whatever runs over a range.
//!
//! Nobody can work one of these out at a glance. So inside a formula its value stands for it, and an aside says more.

use super::figures::{Valued, after_a_number, is_same};
use super::guards::{is_provision, outcome};
use super::terms::{Aside, Terms, UnitPlace};
use crate::diagnostic::clipped;
use crate::functions::{Reduction, Shape};
use crate::render::maths::{Bounding, Conjunction, Term};
use crate::source::Span;
use crate::system::{
    Applied, Condition, Conditional, Definition, Domain, Expr, Law, Local, Measure, NativeCall, Operand, Over, Var,
};
use crate::units::Kind;

impl Terms<'_> {
    /// A whole side of a relation. With values, a function gives way to its body, and an extreme to its expression at
    /// the place where it falls.
    pub(super) fn side(&self, expr: &Expr, place: UnitPlace) -> Valued {
        match expr {
            Expr::Native(call) => (self.native(call), self.exact(expr)),
            _ => self.opened(expr, place),
        }
    }

    fn opened(&self, expr: &Expr, place: UnitPlace) -> Valued {
        if !self.is_known(expr) {
            return self.placed(expr, place);
        }
        let within = |bindings: Vec<(Local, f64)>, body: &Expr| {
            let outer = self.bindings.borrow().len();
            self.bindings.borrow_mut().extend(bindings);
            let valued = self.opened(body, place);
            self.bindings.borrow_mut().truncate(outer);
            valued
        };
        if let Expr::Applied(applied) = expr {
            let arguments = applied.definition.parameters.iter().zip(&applied.arguments);
            let mut bindings = Vec::new();
            for (parameter, (argument, _)) in arguments {
                let Operand::Scalar(argument) = argument else { continue };
                // Calls among the arguments have asides of their own.
                self.placed(argument, parameter.measure().kind);
                bindings.push((parameter.clone(), self.exact(argument)));
            }
            within(bindings, &applied.definition.body)
        } else if let Expr::Over(over) = expr {
            match self.extreme(expr, over) {
                Some(at) => within(vec![(over.local.clone(), at)], &over.body),
                None => (self.over(over), self.exact(expr)),
            }
        } else if let Expr::If(choice) = expr {
            self.taken(choice).map_or_else(|| self.placed(expr, place), |branch| self.opened(branch, place))
        } else if let (Expr::Native(_), Some(figure)) = (expr, self.as_figure(expr, place)) {
            figure
        } else {
            self.placed(expr, place)
        }
    }

    /// Values are wanted, and it has one.
    fn is_known(&self, expr: &Expr) -> bool {
        let is_open = |part: &Expr| {
            matches!(part, Expr::Local(local) if self.running.borrow().contains(local))
                || part.as_var().is_some_and(|var| self.unknowns.contains(&var))
        };
        self.digits.is_some() && !expr.any(&is_open)
    }

    fn bound(&self, local: &Local) -> Option<f64> {
        self.bindings.borrow().iter().rfind(|(bound, _)| bound == local).map(|(_, value)| *value)
    }

    /// Its value, with nothing rounded.
    pub(super) fn exact(&self, expr: &Expr) -> f64 {
        if !self.is_known(expr) {
            return f64::NAN;
        }
        let value_of =
            |part: &Expr| if let Expr::Local(local) = part { self.bound(local).map(Expr::Number) } else { None };
        expr.replaced(&value_of).value(&self.solution.values)
    }

    pub(super) fn measured(&self, value: f64, measure: Measure, place: UnitPlace) -> Valued {
        self.figure(value, measure.kind, after_a_number(measure.unit(value, self.analysis.notation)), place, 0)
    }

    fn as_figure(&self, expr: &Expr, place: UnitPlace) -> Option<Valued> {
        let (measure, value) = (self.measure_of(expr)?, self.exact(expr));
        value.is_finite().then(|| self.measured(value, measure, place))
    }

    /// The call's value if it is known, and otherwise the call.
    pub(super) fn standing_in(&self, expr: &Expr, call: Term, place: UnitPlace) -> Valued {
        let Some((figure, value)) = self.as_figure(expr, place) else { return (call, self.exact(expr)) };
        let bindings = self.bindings.borrow().clone();
        self.asides.borrow_mut().push(Aside::Value { call, value: figure.clone(), expr: expr.clone(), bindings });
        (figure, value)
    }

    pub(super) fn local(&self, local: &Local, place: UnitPlace) -> Valued {
        match self.bound(local).filter(|_| !self.running.borrow().contains(local)) {
            Some(value) => self.measured(value, local.measure(), place),
            None if self.running.borrow().contains(local) => (self.names.local(local.name()), f64::NAN),
            // What is left is the item of a list, which goes by the list's name.
            None => {
                let list = self.names.list(local.name(), self.design);
                (list.map_or_else(|| Term::Verbatim(local.name().to_owned()), |var| self.list_name(var)), f64::NAN)
            }
        }
    }

    /// What `write` gives while these stand for any value.
    fn with_running<T>(&self, locals: &[Local], write: impl FnOnce() -> T) -> T {
        let outer = self.running.borrow().len();
        self.running.borrow_mut().extend_from_slice(locals);
        let written = write();
        self.running.borrow_mut().truncate(outer);
        written
    }

    pub(super) fn condition(&self, condition: &Condition) -> Term {
        let joined = |conjunction, parts: &[Condition]| {
            Term::Joined(conjunction, parts.iter().map(|part| self.condition(part)).collect())
        };
        match condition {
            Condition::Chain(chain) => {
                let terms = chain.terms.iter().map(|term| self.placed(term, chain.measure.kind).0);
                Term::Comparison(terms.collect(), chain.comparators.clone())
            }
            Condition::All(parts) => joined(Conjunction::And, parts),
            Condition::Any(parts) => joined(Conjunction::Or, parts),
        }
    }

    /// The branch that the known values lead to.
    fn taken<'e>(&self, choice: &'e Conditional) -> Option<&'e Expr> {
        let holds = Some(self.exact(&outcome(choice))).filter(|outcome| !outcome.is_nan())? == 1.0;
        if !is_provision(&choice.branches[usize::from(holds)], self.analysis.sources()) {
            let (condition, bindings) = (choice.condition.clone(), self.bindings.borrow().clone());
            self.asides.borrow_mut().push(Aside::Choice { condition, holds, bindings });
        }
        Some(&choice.branches[usize::from(!holds)])
    }

    pub(super) fn conditional(&self, choice: &Conditional, place: UnitPlace) -> Valued {
        if let Some(branch) = self.taken(choice) {
            return self.placed(branch, place);
        }
        let [held, otherwise] = choice.branches.each_ref().map(|branch| self.placed(branch, place).0);
        (Term::Cases(Box::new([self.condition(&choice.condition), held, otherwise])), f64::NAN)
    }

    pub(super) fn over(&self, over: &Over) -> Term {
        let end = |end: &Expr| self.placed(end, over.local.measure().kind).0;
        let (extent, domain) = match &over.domain {
            Domain::Range(ends) => (Bounding::Between, ends.iter().map(end).collect()),
            Domain::Items(_, span) => (Bounding::Items, vec![self.list(*span)]),
            Domain::At(place) => (Bounding::At, vec![end(place)]),
        };
        let keeps_unit = matches!(over.reduction, Reduction::Min | Reduction::Max | Reduction::Mean | Reduction::Sum);
        let place = over.measure.kind.filter(|_| keeps_unit);
        let body = self.with_running(std::slice::from_ref(&over.local), || self.placed(&over.body, place).0);
        Term::Over(
            over.reduction,
            extent,
            [body, self.names.local(over.local.name())].into_iter().chain(domain).collect(),
        )
    }

    /// Says where an extreme falls. Gives the variable's value, if the expression there is the extreme.
    fn extreme(&self, expr: &Expr, over: &Over) -> Option<f64> {
        let reduction = match over.reduction {
            Reduction::Min => Reduction::ArgMin,
            Reduction::Max => Reduction::ArgMax,
            _ => return None,
        };
        let at =
            Some(self.exact(&Expr::Over(Over { reduction, ..over.clone() }.into()))).filter(|at| at.is_finite())?;
        let extreme = self.exact(expr);
        let reaches = |&at: &f64| {
            self.bindings.borrow_mut().push((over.local.clone(), at));
            let value = self.exact(&over.body);
            self.bindings.borrow_mut().pop();
            is_same(value, extreme) || (value - extreme).abs() <= 1e-6 * extreme.abs()
        };
        // At a jump, the extreme may belong to either side.
        let nudge = 1e-8 * at.abs();
        let reached = [at, at - nudge, at + nudge].into_iter().find(reaches);
        let (variable, measure) = (self.names.local(over.local.name()), over.local.measure());
        let (value, is_just_before) = (self.measured(at, measure, measure.kind).0, reached.is_some_and(|x| x < at));
        self.asides.borrow_mut().push(Aside::Extreme { variable, value, is_just_before });
        reached
    }

    pub(super) fn applied(&self, applied: &Applied) -> Term {
        let definition = &applied.definition;
        self.asides.borrow_mut().push(Aside::Definition(definition.clone()));
        let arguments = applied.arguments.iter().zip(&definition.parameters);
        let arguments = arguments.map(|(argument, parameter)| self.operand(argument, parameter.measure().kind));
        Term::Named(definition.name.clone(), arguments.collect())
    }

    /// The function with its parameters, and its body.
    pub(super) fn definition(&self, definition: &Definition) -> (Term, Term) {
        let parameters = definition.parameters.iter().map(|parameter| self.names.local(parameter.name()));
        let body =
            self.with_running(&definition.parameters, || self.placed(&definition.body, definition.measure.kind).0);
        (Term::Named(definition.name.clone(), parameters.collect()), body)
    }

    pub(super) fn native(&self, call: &NativeCall) -> Term {
        let arguments =
            call.operands.iter().zip(call.function.parameters).map(|(operand, (_, shape))| match (&operand.0, shape) {
                (_, Shape::Kind(kind)) => self.operand(operand, Kind::named(kind)),
                (Operand::Scalar(expr), _) => self.operand(operand, self.kind_of(expr)),
                _ => self.operand(operand, None),
            });
        Term::Named(call.function.name.to_owned(), arguments.collect())
    }

    fn operand(&self, (operand, span): &(Operand, Span), place: UnitPlace) -> Term {
        match operand {
            Operand::Scalar(expr) => return self.placed(expr, place).0,
            Operand::List(_) => {}
            Operand::Motion(motion) => {
                for segment in &motion.segments {
                    if let Law::Own(law) = &segment.law {
                        self.asides.borrow_mut().push(Aside::Definition(law.clone()));
                    }
                }
            }
        }
        self.list(*span)
    }

    fn named_list(&self, span: Span) -> Option<Var> {
        self.names.list(&self.analysis.sources().one_line(span), self.design)
    }

    /// A list or a motion by its name, or else as it was written.
    fn list(&self, span: Span) -> Term {
        let text = self.analysis.sources().one_line(span);
        match self.named_list(span) {
            _ if self.running.borrow().iter().any(|parameter| parameter.name() == text) => self.names.local(&text),
            Some(var) => self.list_name(var),
            None => Term::Verbatim(clipped(&text)),
        }
    }

    fn list_name(&self, var: Var) -> Term {
        self.asides.borrow_mut().push(Aside::List(var));
        self.names.term(var, self.design)
    }

    pub(super) fn measure_of_native(&self, call: &NativeCall) -> Option<Measure> {
        let mut operands = call.operands.iter().zip(call.function.parameters);
        match call.function.result {
            Shape::Kind(kind) => Kind::named(kind).map(Measure::from),
            Shape::Lift => {
                let Operand::Motion(motion) = &call.operands[0].0 else { return None };
                let ((Operand::Scalar(order), _), _) = operands.find(|(_, (name, _))| *name == "order")? else {
                    return None;
                };
                // In a derivative of an angle, radians per radian cancel.
                let cancels = motion.lift.kind == Some(Kind::Angle) && self.exact(order) != 0.0;
                Some(if cancels { Measure::from(Kind::Number) } else { motion.lift })
            }
            Shape::Any(index) => {
                let ((_, span), _) = operands.find(|(_, (_, shape))| *shape == Shape::ListOfAny(index))?;
                // Inside a function, a parameter may have the name of some other list.
                let list = self.named_list(*span).filter(|_| self.bindings.borrow().is_empty())?;
                Some(self.analysis.system[list].measure).filter(|measure| measure.kind != Some(Kind::Temperature))
            }
            _ => None,
        }
    }
}
