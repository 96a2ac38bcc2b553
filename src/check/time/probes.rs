//! What is read from a run: `last`, `max`, `integral`, `value_at` and their like.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use crate::check::items::Items;
use crate::check::types::{Scalar, Type};
use crate::check::value::{Context, Value};
use crate::check::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, clipped, code, grouped};
use crate::functions::Fault;
use crate::limits;
use crate::source::Span;
use crate::syntax::Node;
use crate::system::{
    Basis, Conditional, Deferred, Equation, Expr, List, Local, Measure, Passes, Place, Probe, Promise, Quantity,
    Reading, Role, Series, Times,
};
use crate::units::Kind;

const NEVER: Fault = Fault {
    message: "the condition never holds",
    help: "check the limit and its sign, or let the run go on for longer",
};
const OUTSIDE: Fault = Fault {
    message: "that time is not in the run",
    help: "times count from the start of the run; use one up to its `duration`, and within the phase if one is named",
};
const NO_VALUE: Fault = Fault {
    message: "the history has no value for some of the run, or its phase or pass never ran",
    help: "look for a division by zero or a root of a negative number, and check when the run ends",
};

/// A probe that has been added to its simulation.
pub(super) struct Promised(pub Arc<Promise>, pub Vec<Expr>);

impl Promised {
    pub(super) fn output(&self, place: usize) -> Expr {
        Deferred::expr(&self.0, &self.1, Expr::Number(place as f64))
    }

    /// The outputs at these places.
    pub(super) fn list(&self, places: Series, ty: Type) -> Value {
        let place = Local::new("place", Kind::Count.into());
        let expr = Deferred::expr(&self.0, &self.1, Expr::Local(place.clone()));
        Items::along(place, List::Fixed(places)).gathered(Scalar { expr, ty })
    }
}

impl<'a> Checker<'a> {
    /// `reading` must be resolved.
    pub(super) fn probe(
        &mut self,
        place: Place,
        reading: Reading,
        passes: Passes,
        measure: Measure,
        span: Span,
    ) -> Promised {
        let absence = match (&reading, &passes) {
            (Reading::When(_), _) => Some(NEVER),
            (Reading::At(..), _) => Some(OUTSIDE),
            (Reading::Last(Expr::Var(var)), Passes::Together) if *var == self.system.simulations[place.run].time => {
                None
            }
            _ => Some(NO_VALUE),
        };
        let probe = Probe { phase: place.phase, passes, is_optional: false, ..Probe::of_run(reading, span) };
        self.promise(place.run, probe, Vec::new(), (measure, absence))
    }

    /// Adds a probe, with parameters for whatever in it has a value only where it is written.
    pub(super) fn promise(
        &mut self,
        run: usize,
        mut probe: Probe,
        arguments: Vec<Expr>,
        (measure, absence): (Measure, Option<Fault>),
    ) -> Promised {
        let passed = RefCell::new((probe.parameters.clone(), arguments));
        let pass = |term: &Expr| {
            let is_open =
                matches!(term, Expr::Local(local) if self.expansion.locals.iter().any(|(own, _)| own == local));
            if !is_open && !matches!(term, Expr::Deferred(_)) {
                return self.unaliased(term);
            }
            let (parameter, mut passed) = (Local::new("argument", Measure::default()), passed.borrow_mut());
            passed.0.push(parameter.clone());
            passed.1.push(term.clone());
            Some(Expr::Local(parameter))
        };
        probe.reading = probe.reading.replaced(&pass);
        if let Passes::Nth(number) = &mut probe.passes {
            *number = number.replaced(&pass);
        }
        let (parameters, arguments) = passed.into_inner();
        let promise = Arc::new(Promise { span: probe.span, measure, absence, link: OnceLock::new() });
        self.system.simulations[run].probes.push(Probe { parameters, promise: Arc::downgrade(&promise), ..probe });
        Promised(promise, arguments)
    }

    /// One number, or in a `repeat` a list with one for each pass.
    pub(super) fn read(&mut self, place: Place, reading: Reading, ty: Type, span: Span) -> Checked<Value> {
        self.refuse_own_result(place, span)?;
        let ty = Type { is_zero: false, ..ty };
        if place.phase.is_some_and(|phase| self.system.simulations[place.run].count_of(phase).is_some()) {
            return self.for_each_pass(place, reading, ty, span);
        }
        let expr = self.probe(place, reading, Passes::Together, ty.measure(), span).output(0);
        Ok(self.result(Scalar { expr, ty }, span))
    }

    fn refuse_own_result(&mut self, place: Place, span: Span) -> Checked<()> {
        if self.place.is_none_or(|here| here.run != place.run) {
            return Ok(());
        }
        let message = format!("{} is known only after the run, so the run cannot use it", self.quote(span));
        let help =
            "use it outside the block; to keep a value during the run, declare a quantity and `start` or `set` it";
        Err(self.report(Diagnostic::error(code::SYNTAX, message).at(span).help(help)))
    }

    /// Inside another simulation a result gets a quantity of its own, since that simulation takes only quantities in.
    pub(super) fn result(&mut self, scalar: Scalar, span: Span) -> Value {
        if self.place.is_none() || scalar.expr.any(&|term| matches!(term, Expr::Local(_))) {
            return Value::Scalar(scalar);
        }
        self.outside_time(|this| {
            let name = clipped(&this.sources.one_line(span));
            let var = this.declare(Quantity { measure: scalar.ty.measure(), ..Quantity::new(name, Role::Local, span) });
            this.add_equation(Equation {
                left: Expr::Var(var),
                right: scalar.expr,
                basis: Basis::Model,
                span,
                design: None,
            });
            Value::Scalar(Scalar { expr: Expr::Var(var), ty: scalar.ty })
        })
    }

    /// A function of a whole list, if it is called on a history or on the passes of a `repeat`.
    pub(in crate::check) fn of_a_run(
        &mut self,
        name: &str,
        values: &[(Value, Span)],
        span: Span,
    ) -> Option<Checked<Value>> {
        match values {
            [(Value::Scalar(history), _)] if self.varies(&history.expr) => Some(self.reduced(name, history, span)),
            [(Value::List(list, ty), _), rest @ ..] => self.across_passes(name, (list, *ty), rest, span),
            _ => None,
        }
    }

    fn reduced(&mut self, name: &str, history: &Scalar, span: Span) -> Checked<Value> {
        let (expr, ty) = (self.resolved(&history.expr), history.ty);
        let place = self.place_of(&[&expr], span)?.ok_or(Stop::Reported)?;
        let time = Expr::Var(self.system.simulations[place.run].time);
        let (reading, ty) = match name {
            "first" => (Reading::First(expr), ty),
            "last" => (Reading::Last(expr), ty),
            "max" => (Reading::Peak { score: expr.clone(), reads: vec![expr] }, ty),
            "min" => (Reading::Peak { score: -expr.clone(), reads: vec![expr] }, ty),
            "argmax" => (Reading::Peak { score: expr, reads: vec![time] }, Kind::Time.into()),
            "argmin" => (Reading::Peak { score: -expr, reads: vec![time] }, Kind::Time.into()),
            "mean" => (Reading::Mean(expr), ty),
            "rms" => (Reading::Rms(expr.pow(Expr::Number(2.0))), ty),
            "integral" => (Reading::Integral(expr), ty.integrated(Kind::Time.into())),
            _ => {
                let error =
                    Diagnostic::error(code::UNIT, format!("`{name}` takes a list, but this is a history")).at(span);
                let help = "use `first`, `last`, `min`, `max`, `mean`, `rms`, `integral` or `value_at`";
                return Err(self.report(error.help(help)));
            }
        };
        self.read(place, reading, ty, span)
    }

    pub(super) fn not_a_history(&mut self, span: Span) -> Stop {
        let help = "name a quantity of a simulation, such as `run.speed`, or a formula of them";
        self.wrong_shape(span, "no part of a simulation", "a history", help)
    }

    /// `value_at(H, t)`
    pub(super) fn value_at(&mut self, nodes: &[Node], span: Span, context: Context<'_, 'a>) -> Checked<Value> {
        let (history, times) = (self.scalar(&nodes[0], context), self.value(&nodes[1], context));
        let (Scalar { expr, ty }, times, at) = (history?, times?, nodes[1].span);
        let (expr, ty) = (self.resolved(&expr), Type { is_zero: false, ..ty });
        let Some(place) = self.place_of(&[&expr], nodes[0].span)? else {
            return Err(self.not_a_history(nodes[0].span));
        };
        self.refuse_own_result(place, span)?;
        let times = match times {
            Value::List(..) => self.conform_list(times, at, Kind::Time.into(), "each time")?,
            other => other,
        };
        if let Value::List(list @ List::Fixed(series), _) = &times {
            if series.len() > limits::READINGS_OF_A_RUN {
                let message = format!("this reads a run at more than {} times", grouped(limits::READINGS_OF_A_RUN));
                return Err(self.report(Diagnostic::error(code::TOO_LARGE, message).at(at).help("use fewer times")));
            }
            let mut sorted: Vec<f64> = series.iter().collect();
            sorted.sort_by(f64::total_cmp);
            sorted.dedup();
            let places = series.iter().map(|time| sorted.partition_point(|&own| own < time) as f64).collect();
            let places = Series::in_rows(places, list.rows().cloned());
            let reading = Reading::At(expr, Times::Listed(sorted.into()));
            return Ok(self.probe(place, reading, Passes::Together, ty.measure(), span).list(places, ty));
        }
        let is_list = matches!(times, Value::List(..) | Value::MissingList(..));
        let value = self.each_item(times, at, |this, time| {
            let time = this.conform(time, at, Kind::Time.into(), "the time")?;
            if this.varies(&time) {
                return Err(this.wrong_shape(at, "a history", "one time", "find an instant with `time_when`"));
            }
            // An item's formula has a value only along its list, so it is passed whole.
            let parameter = is_list.then(|| Local::new("time", Kind::Time.into()));
            let (own, arguments) =
                parameter.clone().map_or((time.clone(), Vec::new()), |own| (Expr::Local(own), vec![time]));
            let probe = Probe {
                phase: place.phase,
                parameters: parameter.into_iter().collect(),
                is_optional: false,
                ..Probe::of_run(Reading::At(expr, Times::One(own)), span)
            };
            Ok(Scalar { expr: this.promise(place.run, probe, arguments, (ty.measure(), Some(OUTSIDE))).output(0), ty })
        })?;
        Ok(if let Value::Scalar(scalar) = value { self.result(scalar, span) } else { value })
    }

    /// `time_when(CONDITION)`, or `time_while(CONDITION)` if it `is_total`.
    pub(super) fn time_of(
        &mut self,
        node: &Node,
        is_total: bool,
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let condition = self.single_condition(node, context)?.replaced(&|term| Some(self.resolved(term)));
        let place = self.place_of(&condition.terms().collect::<Vec<_>>(), node.span)?;
        let Some(place) = place else { return Err(self.not_a_history(node.span)) };
        let reading = if is_total {
            Reading::Integral(Expr::If(Conditional { condition, branches: [1.0, 0.0].map(Expr::Number) }.into()))
        } else {
            Reading::When(condition)
        };
        self.read(place, reading, Kind::Time.into(), span)
    }
}
