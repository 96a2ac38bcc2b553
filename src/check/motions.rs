//! A cam's motion: its segments, and the laws that they follow.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::types::{Scalar, Type, described};
use super::value::{Context, Value};
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, code, either, nearest};
use crate::functions::{Form, StandardLaw};
use crate::program::{NO_RETURN, Undefined};
use crate::source::Span;
use crate::syntax::{Name, Node, NodeKind};
use crate::system::{Expr, Law, MotionExpr, Operand, SegmentExpr, Stroke};
use crate::units::{Dimension, Kind, Notation, rounded};

/// The law that a book's name or a misspelling stands for. Sharing a word is not enough: uniform acceleration is not
/// the uniform law.
fn law_meant(word: &str) -> Option<&'static str> {
    const BOOK_NAMES: [(&str, &[&str]); 7] = [
        ("uniform", &["uniform_velocity", "constant_velocity", "linear"]),
        ("parabolic", &["uniform_acceleration", "constant_acceleration", "uarm", "gravity"]),
        ("harmonic", &["shm", "simple_harmonic", "cosine_acceleration"]),
        ("cycloidal", &["sine_acceleration"]),
        ("modified_trapezoid", &["modified_trapezoidal", "mod_trap"]),
        ("poly345", &["polynomial345", "polynomial_345"]),
        ("poly4567", &["polynomial4567", "polynomial_4567"]),
    ];
    let digits = |name: &str| name.replace(|c: char| !c.is_ascii_digit(), "");
    let own = StandardLaw::all().map(|law| (law.name(), law.name()));
    let names = own.chain(BOOK_NAMES.iter().flat_map(|&(law, names)| names.iter().map(move |&name| (name, law))));
    let is_close = |name: &&str| digits(name) == digits(word) && strsim::osa_distance(name, &word.to_lowercase()) <= 2;
    let near = nearest(word, names.clone().map(|(name, _)| name).filter(is_close))?;
    names.into_iter().find(|(name, _)| *name == near).map(|(_, law)| law)
}

const LIFTS: &str = "a sliding follower lifts by a length, and a rocker by an angle";

fn lift_type(found: Type) -> Type {
    if found.dimension == Dimension::NONE && found.angle == 1 { Kind::Angle } else { Kind::Length }.into()
}

impl<'a> Checker<'a> {
    pub(super) fn not_a_motion(&mut self, found: &Value, span: Span) -> Stop {
        let help = "write a list such as `[rise(20mm, 90deg, cycloidal), dwell(90deg), fall(20mm, 90deg, cycloidal)]`";
        self.wrong_shape(span, &found.described(), "a motion", help)
    }

    /// A motion whose lifts are of the wanted type.
    pub(super) fn conform_motion(&mut self, value: Value, span: Span, wanted: Type) -> Checked<Value> {
        match value {
            Value::Motion(_, lift) | Value::MissingMotion(_, lift) if lift.dimension != wanted.dimension => {
                let message = format!(
                    "each lift of this motion is {}, but {} is wanted here",
                    described(lift),
                    described(wanted)
                );
                Err(self.report(Diagnostic::error(code::UNIT, message).at(span).help(LIFTS)))
            }
            Value::Motion(..) | Value::MissingMotion(..) => Ok(value),
            other => Err(self.not_a_motion(&other, span)),
        }
    }

    pub(super) fn segment(
        &mut self,
        form: Form,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        if form == Form::Dwell {
            let angle = self.typed(&nodes[0], context, Kind::Angle.into(), "a dwell's size")?;
            let (stroke, law) = (Stroke::Dwell, Law::Standard(StandardLaw::Uniform));
            return Ok(Value::Segment(SegmentExpr { stroke, lift: Expr::Number(0.0), angle, law, span }.into(), None));
        }
        let lift = self.scalar(&nodes[0], context).and_then(|lift| {
            let ty = lift_type(lift.ty);
            Ok(Scalar { expr: self.conform(lift, nodes[0].span, ty, "the lift")?, ty })
        });
        let angle = self.typed(&nodes[1], context, Kind::Angle.into(), "the second argument");
        let law = self.law(&nodes[2], context);
        let (stroke, lift) = (if form == Form::Rise { Stroke::Rise } else { Stroke::Fall }, lift?);
        Ok(Value::Segment(
            SegmentExpr { stroke, lift: lift.expr, angle: angle?, law: law?, span }.into(),
            Some(lift.ty),
        ))
    }

    pub(super) fn measured(&mut self, nodes: &[Node], span: Span, context: Context<'_, 'a>) -> Checked<Value> {
        let (angles, lifts) = (self.value(&nodes[0], context), self.value(&nodes[1], context));
        let (angles, mut lifts) = (angles?, lifts?);
        let ty = lift_type(lifts.ty_mut().copied().unwrap_or_default());
        let angles = self.fixed_list(angles, nodes[0].span, Kind::Angle.into(), "each angle")?;
        let lifts = self.fixed_list(lifts, nodes[1].span, ty, "each lift")?;
        let readings = self.lift_curve([(angles, nodes[0].span), (lifts, nodes[1].span)], span)?;
        Ok(Value::Segment(SegmentExpr::measured(readings, span).into(), Some(ty)))
    }

    fn law(&mut self, node: &Node, context: Context<'_, 'a>) -> Checked<Law> {
        let name = Name { text: node.word().unwrap_or_default().to_owned(), span: node.span };
        let is_variable = context.variable(&name.text).is_some();
        let value = match StandardLaw::named(&name.text) {
            _ if !is_variable && self.function_named(&name, context.scope).is_some() => Value::Function(name.clone()),
            Some(law) if !is_variable => Value::Law(law),
            _ if is_variable || self.subject(&name, context.scope).is_some() => self.value(node, context)?,
            _ => return Err(self.not_a_law(&name)),
        };
        match value {
            Value::Law(law) => Ok(Law::Standard(law)),
            Value::Function(name) => self.own_law(&name, context.scope).map(Law::Own),
            _ => Err(self.not_a_law(&name)),
        }
    }

    fn not_a_law(&mut self, name: &Name) -> Stop {
        if self.definitions.may_be_unparsed(&name.text) {
            return Stop::Reported;
        }
        let error = Diagnostic::error(code::UNKNOWN_NAME, format!("{} is not a motion law", self.quote(name.span)));
        self.report(match law_meant(&name.text) {
            Some(near) => error.at(name.span).did_you_mean(name.span, near),
            None => error.at(name.span).help(format!(
                "write {}; or the name of a function of your own that runs from 0 to 1",
                either(StandardLaw::all().map(StandardLaw::name))
            )),
        })
    }

    pub(super) fn motion(&mut self, values: Vec<Value>, nodes: &[Node], span: Span) -> Checked<Value> {
        let lift = |value: &Value| if let Value::Segment(_, ty) = value { *ty } else { None };
        let ty = values.iter().find_map(lift).unwrap_or(Kind::Length.into());
        let segments = all(values.into_iter().zip(nodes).map(|(value, node)| match value {
            Value::Segment(_, Some(own)) if own.dimension != ty.dimension => {
                let message = format!("this lift is {}, but the first is {}", described(own), described(ty));
                Err(self.report(Diagnostic::error(code::UNIT, message).at(node.span).help(LIFTS)))
            }
            Value::Segment(segment, _) => Ok(*segment),
            other => {
                let help = "write `rise(..)`, `dwell(..)`, `fall(..)` or `measured(..)`";
                Err(self.wrong_shape(node.span, &other.described(), "a segment", help))
            }
        }))?;
        let motion = Arc::new(MotionExpr { segments, lift: ty.measure(), span });
        if let Some(Operand::Motion(fixed)) = self.fixed(Operand::Motion(motion.clone()))
            && let Some(Undefined::Native(fault, segment)) = fixed.fault(&self.constants)
        {
            let error = Diagnostic::error(code::RANGE, fault.message).at(segment.unwrap_or(span)).help(fault.help);
            self.report(if fault == NO_RETURN { self.with_fall(error, &fixed, nodes) } else { error });
        }
        Ok(Value::Motion(motion, ty))
    }

    /// Offers the fall that would bring the follower back, if the turn has room for one.
    fn with_fall(&self, error: Diagnostic, motion: &MotionExpr, nodes: &[Node]) -> Diagnostic {
        let value = |expr: &Expr| expr.value(&self.constants);
        let travel = |own: &SegmentExpr| value(&own.lift) * if own.stroke == Stroke::Fall { -1.0 } else { 1.0 };
        let level: f64 = motion.segments.iter().map(travel).sum();
        let room = TAU - motion.segments.iter().map(|segment| value(&segment.angle)).sum::<f64>();
        let mut rises = motion.segments.iter().zip(nodes).filter(|(segment, _)| segment.stroke == Stroke::Rise);
        let Some((rise, node)) = rises.next_back() else { return error };
        let typed = if let NodeKind::Call(_, arguments) = &node.kind { arguments.first() } else { None };
        let unit = typed.zip(motion.lift.kind).and_then(|(lift, kind)| self.typed_unit(lift, kind.into()));
        let unit = unit.unwrap_or_else(|| motion.lift.unit(level, Notation { system: Default::default(), digits: 0 }));
        let lift = format!("{}{}", rounded(unit.convert(level), 12), unit.typed);
        if room < 1e-6 {
            return error.help(format!("the follower ends {lift} up with the turn used up: make a dwell into a fall"));
        }
        let law = if let Law::Measured(_) = rise.law { "cycloidal" } else { rise.law.name() };
        let fall = format!("fall({lift}, {}deg, {law})", rounded(value(&rise.angle).min(room).to_degrees(), 12));
        let end = nodes[nodes.len() - 1].span;
        error
            .help(format!("add `{fall}`; the rest of the turn is a dwell"))
            .fix(Span { start: end.end, ..end }, format!(", {fall}"))
    }
}
