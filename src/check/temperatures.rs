//! Keeps temperatures and their differences apart through arithmetic, and warns where the text does not say which is meant.

use super::provenance::{Blend, Origin};
use super::types::{Scalar, Scale, Type};
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::source::Span;
use crate::syntax::Operator;
use crate::system::Expr;
use crate::units::{Dimension, Kind};

/// About -43 °C. Fewer kelvin than this are far more often a rise than a temperature.
const COLDEST: f64 = 230.0;

fn blend_of(ty: Type) -> Blend {
    let one = Blend { weight: 1.0, temperatures: 1, ..Blend::default() };
    ty.blend.unwrap_or(match ty.settled().scale {
        Scale::Reading(zero) => Blend { zero: Some(zero), ..one },
        _ if ty.is_temperature() => one,
        _ if ty.is_difference() => Blend::default(),
        _ => Blend { weight: f64::NAN, ..Blend::default() },
    })
}

/// The same for a value that the operation takes as a difference, if it is a reading.
fn blend_as_difference(ty: Type) -> Blend {
    let blend = blend_of(ty);
    let Scale::Reading(zero) = ty.settled().scale else { return blend };
    Blend { offset: blend.offset + zero, ..blend }
}

impl Checker<'_> {
    /// Does `operate`, and follows the weights of the temperatures in it.
    pub(super) fn blending(
        &mut self,
        operator: Operator,
        (mut a, a_span): (Scalar, Span),
        (mut b, b_span): (Scalar, Span),
        operate: impl FnOnce(&mut Self, Scalar, Scalar) -> Checked<Scalar>,
    ) -> Checked<Scalar> {
        let in_kelvin = [a.ty, b.ty].map(|ty| ty.dimension == Dimension::TEMPERATURE);
        if in_kelvin == [false; 2] || self.sources.is_built_in(a_span.file) {
            return operate(self, a, b);
        }
        let span = a_span.to(b_span);
        let blend = match (operator, in_kelvin) {
            (Operator::Add | Operator::Subtract, [true, true]) => self.blend_of_sum(operator, &mut a, &mut b, span),
            (Operator::Multiply, [false, true]) => blend_as_difference(b.ty).scaled(self.plain_constant(&a)),
            (Operator::Multiply, [true, false]) => blend_as_difference(a.ty).scaled(self.plain_constant(&b)),
            (Operator::Divide, [true, false]) => blend_as_difference(a.ty).scaled(1.0 / self.plain_constant(&b)),
            _ => blend_of(a.ty).plus(blend_of(b.ty)).scaled(f64::NAN),
        };
        if blend.weight.is_nan() {
            self.close_blend(&mut a.ty, a_span)?;
            self.close_blend(&mut b.ty, b_span)?;
        }
        let is_plain_sum = matches!(operator, Operator::Add | Operator::Subtract)
            && !blend.adds_readings
            && a.ty.blend.or(b.ty.blend).is_none();
        let mut result = operate(self, a, b)?;
        let is_whole = blend.weighs(0.0) || blend.weighs(1.0);
        let is_open = blend.temperatures > 0 && !blend.weight.is_nan() && !is_whole;
        result.ty.blend = Some(blend).filter(|_| is_open && !(is_plain_sum && blend.temperatures == 1));
        Ok(if is_whole && !is_plain_sum { self.blended(result, blend, span) } else { result })
    }

    fn plain_constant(&self, factor: &Scalar) -> f64 {
        if factor.ty.dimension == Dimension::NONE { self.known(&factor.expr) } else { f64::NAN }
    }

    fn blend_of_sum(&mut self, operator: Operator, a: &mut Scalar, b: &mut Scalar, span: Span) -> Blend {
        if b.ty.is_unknown_kelvin() && !a.ty.is_unknown_kelvin() && self.known(&b.expr).abs() < COLDEST {
            b.ty.origin = Origin::Differences;
        }
        if operator == Operator::Subtract {
            if a.ty.is_unknown_kelvin() && b.ty.is_reading() && self.known(&a.expr) < COLDEST {
                self.warn_of_unknown_kelvin(span, "what the reading is taken from".to_owned());
            }
            let taken = if a.ty.is_difference() { blend_as_difference(b.ty) } else { blend_of(b.ty) };
            return blend_of(a.ty).plus(taken.scaled(-1.0));
        }
        let blend = blend_of(a.ty).plus(blend_of(b.ty));
        let is_firm = |ty: Type| matches!(ty.scale, Scale::Absolute | Scale::Reading(_));
        let is_refused = is_firm(a.ty) && is_firm(b.ty) && (a.ty.is_reading() || b.ty.is_reading());
        if !is_refused || (a.ty.is_converted && b.ty.is_converted) || blend.weight.is_nan() {
            return blend;
        }
        (a.ty.scale, b.ty.scale) = (Scale::Absolute, Scale::Absolute);
        Blend { adds_readings: true, ..blend }
    }

    /// A blend whose weights have come to 1 is a temperature, and one whose weights have come to 0 a difference.
    fn blended(&mut self, Scalar { expr, ty }: Scalar, blend: Blend, span: Span) -> Scalar {
        let is_inside = |own: Span| own.file == span.file && span.start <= own.start && own.end <= span.end;
        self.diagnostics.retain(|told| told.code != code::CELSIUS_DIFFERENCE || !told.span().is_some_and(is_inside));
        let expr = match blend.zero.filter(|zero| (blend.offset - zero).abs() < 1e-9) {
            Some(zero) => expr + Expr::Number(zero),
            None if blend.offset.abs() < 1e-9 => expr,
            None => expr + Expr::Number(blend.offset),
        };
        let ty = Type { scale: Scale::Neutral, is_converted: false, ..ty };
        let ty = match blend.weighs(1.0) {
            true => Type {
                scale: blend.zero.map_or(Scale::Neutral, Scale::Reading),
                origin: Origin::Absolute,
                kind: Some(Kind::Temperature),
                ..ty
            },
            false => Type { origin: Origin::Differences, kind: None, ..ty },
        };
        Scalar { expr, ty }
    }

    /// Where a formula ends, or goes on in a way that no weights can follow.
    pub(super) fn close_blend(&mut self, ty: &mut Type, span: Span) -> Checked<()> {
        if !ty.blend.take().is_some_and(|blend| blend.adds_readings) {
            return Ok(());
        }
        let help = "degC and degF read as temperatures here; write a rise or a drop in `K`, `deltaC` or `deltaF`, \
                    and a mean as `((a + b) / 2)`";
        Err(self
            .report(Diagnostic::error(code::UNIT, "cannot add a temperature and a temperature").at(span).help(help)))
    }

    /// For two values that have been brought to one scale, to be compared or equated.
    pub(super) fn doubt_scales(&mut self, (own, span): (&Scalar, Span), other: Type) {
        let is_cold = |this: &Self| (f64::MIN_POSITIVE..COLDEST).contains(&this.known(&own.expr));
        if own.ty.is_unknown_kelvin() {
            let is_plainly_a_temperature = own.expr.as_number().is_some() && !is_cold(self);
            if (other.is_reading() && !is_plainly_a_temperature) || (other.is_temperature() && is_cold(self)) {
                self.warn_of_unknown_kelvin(span, self.quote(span));
            }
        } else {
            self.doubt_rise((own.ty, span), other);
        }
    }

    /// For a value that has been made one of the wanted type.
    pub(super) fn doubt_given_scale(&mut self, (own, span): (Type, Span), wanted: Type) {
        if own.is_reading() && wanted.is_unknown_kelvin() {
            self.warn_of_unknown_kelvin(span, format!("what {} stands for", self.quote(span)));
        }
        self.doubt_rise((own, span), wanted);
    }

    fn doubt_rise(&mut self, (own, span): (Type, Span), other: Type) {
        if own.is_difference() && other.is_temperature() {
            let text = clipped(&self.sources.one_line(span));
            let message = format!("`{text}` is a rise in temperature, but it is taken as an absolute temperature here");
            let help = format!("add the temperature that it rises from, as in `20degC + {text}`");
            self.diagnostics.push(Diagnostic::warning(code::RISE_OR_READING, message).at(span).help(help));
        }
    }

    /// For a value that is to be shown on a scale with a zero of its own.
    pub(super) fn doubt_shown_scale(&mut self, own: &Scalar, span: Span) {
        if own.ty.is_unknown_kelvin() && own.expr.as_number().is_none() && self.known(&own.expr) < COLDEST {
            self.warn_of_unknown_kelvin(span, self.quote(span));
        }
    }

    fn warn_of_unknown_kelvin(&mut self, span: Span, subject: String) {
        let message = format!("{subject} is in kelvin and could be a rise, but it is taken as an absolute temperature");
        let help = "where it is given, write a rise in `deltaC` or `deltaF`, and a temperature in `degC` or as `(400K -> degC)`";
        self.diagnostics.push(Diagnostic::warning(code::RISE_OR_READING, message).at(span).help(help));
    }
}
