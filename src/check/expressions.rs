//! An expression as written, to one in SI whose names and units are checked.

use std::f64::consts::PI;

use super::items::Items;
use super::likely_units::Target;
use super::provenance::{Counts, Origin};
use super::scope::Meaning;
use super::types::{self, Scalar, Scale, Type, described};
use super::value::{Context, Value};
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::functions::StandardLaw;
use crate::source::Span;
use crate::syntax::{Name, Node, NodeKind, Operator, WrittenUnit};
use crate::system::{Expr, Role, Var};
use crate::units::{Dimension, GRAVITY, Kind, MU0, ShownUnit};

/// A name that the language gives a value, unless the user does.
fn built_in_constant(name: &str) -> Option<(f64, Type)> {
    Some(match name {
        "pi" | "π" => (PI, Type { factors: types::PI, ..Type::default() }),
        "gravity" => (GRAVITY, Kind::Acceleration.into()),
        "mu0" => (MU0, Type::plain(Kind::Inductance.dimension().over(Kind::Length.dimension()), 0)),
        // Like a plain 0, it needs no unit.
        "unbounded" => (f64::INFINITY, Type::bare(0.0)),
        _ => return None,
    })
}

fn literal(value: f64, span: Span, ty: Type) -> Value {
    Value::Scalar(Scalar { expr: Expr::Literal(value, span), ty })
}

impl<'a> Checker<'a> {
    pub(super) fn value(&mut self, node: &Node, context: Context<'_, 'a>) -> Checked<Value> {
        let mut value = self.operand(node, context)?;
        value.ty_mut().map_or(Ok(()), |ty| self.close_blend(ty, node.span)).map(|()| value)
    }

    /// A value that goes on into more arithmetic, where a sum of temperatures may yet become their mean.
    pub(super) fn operand(&mut self, node: &Node, context: Context<'_, 'a>) -> Checked<Value> {
        self.within_limits(node.span, |this| this.term(node, context))
    }

    fn term(&mut self, node: &Node, context: Context<'_, 'a>) -> Checked<Value> {
        match &node.kind {
            NodeKind::Number(number, None) => Ok(literal(*number, node.span, Type::bare(*number))),
            NodeKind::Number(number, Some(written)) => {
                self.refuse_variable_in_unit(written, context)?;
                Ok(literal(written.unit.to_si(*number), node.span, written.unit.into()))
            }
            NodeKind::Path(path) => self.path(path, node.span, context),
            NodeKind::List(items, unit) => self.list(items, unit.as_deref(), node.span, context),
            NodeKind::Range(parts, spacing) => self.range(parts, *spacing, context),
            NodeKind::Call(name, arguments) => self.call(name, arguments, node.span, context),
            NodeKind::Negate(operand) => self.negation(operand, node.span, context),
            NodeKind::Binary(Operator::Multiply | Operator::Divide, _) => self.whole_product(node, context),
            NodeKind::Binary(operator, operands) => {
                let (left, right) = (self.operand(&operands[0], context), self.operand(&operands[1], context));
                self.binary(*operator, (left?, operands[0].span), (right?, operands[1].span))
            }
            NodeKind::Convert(operand, unit) => self.conversion(operand, unit, context),
            NodeKind::Text(_) => {
                Err(self.wrong_shape(node.span, "text", "a number", "text in quotes is only for `csv` and messages"))
            }
            NodeKind::Compare(..) | NodeKind::Join(..) => Err(self.wrong_shape(
                node.span,
                "a condition",
                "a number",
                "write `if(CONDITION, 1, 0)`, or put it in a `require`",
            )),
            NodeKind::For(form) => Err(self.misplaced_for(form.variable.span.to(node.span))),
            NodeKind::Invalid => Err(Stop::Reported),
        }
    }

    /// In `9.8m/s^2*t` the `t` is a tonne, which is hardly meant where `t` is the variable. A `/s` nearly always is.
    fn refuse_variable_in_unit(&mut self, unit: &WrittenUnit, context: Context<'_, 'a>) -> Checked<()> {
        let text = self.sources.text(unit.span);
        let Some(at) = text.rfind(['*', '/']).filter(|_| !self.sources.is_built_in(unit.span.file)) else {
            return Ok(());
        };
        let word = text[at + 1..].split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        if context.variable(word).is_none() || (word == "s" && text[at..].starts_with('/')) {
            return Ok(());
        }
        let error =
            Diagnostic::error(code::UNIT, format!("`{word}` could be the variable or part of the unit")).at(unit.span);
        let help =
            format!("for the variable, put spaces round the `{}`; for the unit, rename the variable", &text[at..=at]);
        Err(self.report(error.help(help)))
    }

    pub(super) fn scalar(&mut self, node: &Node, context: Context<'_, 'a>) -> Checked<Scalar> {
        let value = self.value(node, context)?;
        self.as_scalar(value, node.span)
    }

    pub(super) fn as_scalar(&mut self, value: Value, span: Span) -> Checked<Scalar> {
        match value {
            Value::Scalar(scalar) => Ok(scalar),
            Value::Function(name) => {
                Err(self.wrong_shape(span, "a function", "one number", &format!("call it: `{}(...)`", name.text)))
            }
            other => {
                let help =
                    "take one number from a list with `max`, `mean` or `item`; to try each value in turn, use `sweep`";
                Err(self.wrong_shape(span, &other.described(), "one number", help))
            }
        }
    }

    pub(super) fn wrong_shape(&mut self, span: Span, found: &str, wanted: &str, help: &str) -> Stop {
        let message = format!("{} is {found}, but {wanted} is wanted here", self.quote(span));
        self.report(Diagnostic::error(code::UNIT, message).at(span).help(help))
    }

    /// An expression of the wanted type. `subject` names what it is for.
    pub(super) fn typed(
        &mut self,
        node: &Node,
        context: Context<'_, 'a>,
        wanted: Type,
        subject: &str,
    ) -> Checked<Expr> {
        self.typed_for(node, context, Target { ty: wanted, declaration: None }, subject)
    }

    pub(super) fn typed_for(
        &mut self,
        node: &Node,
        context: Context<'_, 'a>,
        target: Target,
        subject: &str,
    ) -> Checked<Expr> {
        self.refit_unknown_unit(node, target).map_or(Ok(()), Err)?;
        let scalar = self.scalar(node, context)?;
        self.conform_to(scalar, node.span, target, subject)
    }

    /// The value of an expression that must be known before solving.
    pub(super) fn constant(&mut self, expr: &Expr, span: Span) -> Checked<f64> {
        let value = self.known(expr);
        if value.is_finite() {
            return Ok(value);
        } else if self.awaits_a_call(expr) {
            return Err(Stop::Reported);
        }
        let error = match expr.vars().into_iter().find(|var| self.constants[var.index()].is_nan()) {
            Some(var) => Diagnostic::error(
                code::UNDETERMINED,
                format!("this must be known before solving, and `{}` is not", self.system[var].name),
            )
            .help("use numbers here, or lets made of numbers that no study changes"),
            None if expr.any(&|term| self.is_open(term)) => Diagnostic::error(
                code::UNDETERMINED,
                format!("this must be known before solving, and {} varies", self.quote(span)),
            )
            .help("use numbers here, or lets made of numbers that no study changes"),
            None => Diagnostic::error(code::SYNTAX, format!("{} has no finite value", self.quote(span)))
                .help("look for a division by zero or an overflow"),
        };
        Err(self.report(error.at(span)))
    }

    pub(super) fn typed_constant(
        &mut self,
        node: &Node,
        context: Context<'_, 'a>,
        wanted: Type,
        subject: &str,
    ) -> Checked<f64> {
        let expr = self.typed(node, context, wanted, subject)?;
        self.constant(&expr, node.span)
    }

    pub(super) fn var_value(&mut self, var: Var) -> Checked<Value> {
        match self.system[var].role {
            Role::Member => Ok(Value::Scalar(Scalar {
                expr: Expr::Var(var),
                ty: self.facts[var.index()].declared.unwrap_or_default(),
            })),
            _ => self.bound_value(var),
        }
    }

    fn path(&mut self, path: &str, span: Span, context: Context<'_, 'a>) -> Checked<Value> {
        if let Some(value) = context.variable(path) {
            return self.used(value.clone().ok_or(Stop::Reported)?, span);
        } else if let Some(value) = self.of_a_phase(path, span, context) {
            return value;
        }
        match (self.meaning(path, span, context.scope, context.position)?, built_in_constant(path)) {
            (Some(Meaning::Var(var)), _) => {
                self.facts[var.index()].is_named |= !self.sources.is_built_in(span.file);
                let value = self.var_value(var)?;
                self.used(value, span)
            }
            (Some(Meaning::Chosen(instance, option, row, column)), _) => {
                self.chosen_cell(&instance, option, row, &column, span).map(Value::Scalar)
            }
            (None, Some((value, ty))) => Ok(literal(value, span, ty)),
            (None, _) if let Some(stop) = self.not_a_column(path, span) => Err(stop),
            (other, _) => {
                let name = Name { text: path.to_owned(), span };
                let cell =
                    path.split_once('.').filter(|(row, _)| !self.designs.contains_key(row) || context.scope.in_model);
                let cell = cell.and_then(|(row, column)| Some((self.definitions.row(row, span)?, column)));
                match (cell, StandardLaw::named(path)) {
                    (Some(((table, row), column)), _) => self.cell(table, row, column, span).map(Value::Scalar),
                    _ if self.function_named(&name, context.scope).is_some() => Ok(Value::Function(name)),
                    (_, Some(law)) => Ok(Value::Law(law)),
                    _ => Err(self.not_a_quantity(other.as_ref(), path, span, context.scope)),
                }
            }
        }
    }

    fn negation(&mut self, operand: &Node, span: Span, context: Context<'_, 'a>) -> Checked<Value> {
        let value = self.value(operand, context)?;
        self.each_item(value, operand.span, |_, Scalar { expr, ty }| {
            // -20degC lies 20 degrees below the scale's zero, not below absolute zero.
            let mirror = if let Scale::Reading(zero) = ty.settled().scale { 2.0 * zero } else { 0.0 };
            let expr = if let Expr::Literal(value, _) = expr {
                Expr::Literal(mirror - value, span)
            } else {
                Expr::Number(mirror) - expr
            };
            Ok(Scalar { expr, ty })
        })
    }

    pub(super) fn binary(&mut self, operator: Operator, left: (Value, Span), right: (Value, Span)) -> Checked<Value> {
        let mut items = Items::default();
        let (a, b) = (self.item(&mut items, left.0, left.1)?, self.item(&mut items, right.0, right.1)?);
        Ok(items.gathered(self.arithmetic(operator, (a, left.1), (b, right.1))?))
    }

    pub(super) fn arithmetic(&mut self, operator: Operator, a: (Scalar, Span), b: (Scalar, Span)) -> Checked<Scalar> {
        let (a_span, b_span) = (a.1, b.1);
        self.blending(operator, a, b, |this, a, b| this.operation(operator, (a, a_span), (b, b_span)))
    }

    fn operation(
        &mut self,
        operator: Operator,
        (mut a, a_span): (Scalar, Span),
        (mut b, b_span): (Scalar, Span),
    ) -> Checked<Scalar> {
        if !matches!(operator, Operator::Add | Operator::Subtract) {
            (a.ty, b.ty) = (a.ty.settled(), b.ty.settled());
        }
        let ty = match operator {
            Operator::Add | Operator::Subtract => {
                let verb = if operator == Operator::Add { "add" } else { "subtract" };
                if operator == Operator::Add && a.ty.is_reading() {
                    self.check_added_zero(a_span, (b.ty, b_span))?;
                }
                let (first, second) = (a.ty, b.ty);
                let sum =
                    a.add(operator, b).map_err(|clash| self.clash(verb, clash, (first, a_span), (second, b_span)))?;
                if !self.sources.is_built_in(b_span.file) {
                    self.doubt_rate((second, b_span), first);
                }
                return Ok(sum);
            }
            Operator::Power if a.ty.is_reading() => {
                let error = Diagnostic::error(code::UNIT, "a power of degC or degF could mean two things").at(a_span);
                return Err(self.report(error.help(format!("write `({} -> K)`", self.sources.one_line(a_span)))));
            }
            Operator::Power => self.power_type((a.ty, a_span), (&b, b_span))?,
            _ if (a.ty.is_reading() || b.ty.is_reading())
                && a.ty.dimension == b.ty.dimension
                && ![a.ty.scale, b.ty.scale].contains(&Scale::Difference) =>
            {
                let span = if a.ty.is_reading() { a_span } else { b_span };
                let text = clipped(&self.sources.one_line(span));
                let error = Diagnostic::error(code::UNIT, "a ratio or product of degC or degF could mean two things");
                let help = format!(
                    "write `({text} -> K)` for the absolute temperature, or a rise in `K`, `deltaC` or `deltaF`"
                );
                return Err(self.report(error.at(span).help(help)));
            }
            _ => {
                for (factor, span) in [(&mut a, a_span), (&mut b, b_span)] {
                    self.warn_of_reading(factor.ty, span);
                    factor.as_difference();
                }
                a.ty.times(b.ty, if operator == Operator::Multiply { 1 } else { -1 })
            }
        };
        Ok(Scalar { expr: Expr::binary(operator, a.expr, b.expr), ty })
    }

    fn power_type(&mut self, (base, base_span): (Type, Span), (exponent, span): (&Scalar, Span)) -> Checked<Type> {
        if exponent.ty.dimension != Dimension::NONE {
            let error = Diagnostic::error(
                code::UNIT,
                format!("an exponent is a plain number, but this is {}", described(exponent.ty)),
            );
            return Err(self
                .report(error.at(span).help("a unit belongs to the number before it: write `2^3 * 1N`, not `2^3 N`")));
        }
        let value = self.known(&exponent.expr);
        if base.dimension != Dimension::NONE && self.awaits_a_call(&exponent.expr) {
            return Err(Stop::Reported);
        }
        if base.dimension == Dimension::NONE && !value.is_finite() {
            return Ok(Type::default());
        }
        Some(value).filter(|value| value.is_finite()).and_then(|value| base.power(value)).ok_or_else(|| {
            let error = Diagnostic::error(code::UNIT, format!("this power of {} has no unit", described(base)))
                .at(base_span.to(span));
            self.report(
                error.help("use a fixed, simple exponent, or divide the base by its unit first, as in `(d / 1mm)^n`"),
            )
        })
    }

    fn conversion(&mut self, operand: &Node, unit: &WrittenUnit, context: Context<'_, 'a>) -> Checked<Value> {
        let value = self.value(operand, context)?;
        self.each_item(value, operand.span, |this, mut scalar| {
            let target = this.unit_for(&mut scalar, operand.span, unit)?.1;
            let kind = target.kind.filter(|_| target.dimension != Dimension::TEMPERATURE).or(scalar.ty.kind);
            if target.is_moment {
                this.warn_of_cycles(scalar.ty, operand.span);
            }
            let (dimension, is_converted, is_moment) = (target.dimension, scalar.ty.is_reading(), target.is_moment);
            // Kelvin that could be either are what the unit that they are converted to says.
            match unit.unit.kind.filter(|_| scalar.ty.is_unknown_kelvin()) {
                Some(Kind::Temperature) => scalar.ty.origin = Origin::Absolute,
                Some(_) => scalar.ty.origin = Origin::Differences,
                None => {}
            }
            if target.dimension == Kind::Frequency.dimension() && target.counts() != Counts::Unknown {
                scalar.ty.counts = target.counts();
            }
            Ok(Scalar { ty: Type { kind, dimension, is_zero: false, is_converted, is_moment, ..scalar.ty }, ..scalar })
        })
    }

    /// Checks that a value can be shown in a unit.
    pub(super) fn unit_for(
        &mut self,
        scalar: &mut Scalar,
        span: Span,
        written: &WrittenUnit,
    ) -> Checked<(ShownUnit, Type)> {
        let unit = written.unit.fitted(scalar.ty.dimension).unwrap_or(written.unit);
        // A unit fits temperatures and their differences alike, and it is fair to ask for a plain number in degrees.
        let target = Type { scale: Scale::Neutral, is_bare: false, ..Type::from(unit) };
        scalar.ty.is_bare = false;
        if scalar.conform(target).is_err() {
            let message = format!(
                "{} is {}, which cannot be shown in {}",
                self.quote(span),
                described(scalar.ty),
                self.quote(written.span)
            );
            let help = match scalar.ty.measure().kind {
                _ if scalar.ty.dimension != target.dimension => {
                    format!("use a unit such as `{}`", scalar.ty.measure().coherent_unit())
                }
                Some(Kind::AngularSpeed) => {
                    "use `rev/s` or `rad/s`; to count turns as cycles, divide by `1rev`".to_owned()
                }
                _ if scalar.ty.is_geometric && scalar.ty.angle < 0 => {
                    "its radians have cancelled: for a frequency, divide by `2 * pi` in place of the angle".to_owned()
                }
                _ => "multiply or divide by `1rev` to pass between cycles and turns".to_owned(),
            };
            return Err(
                self.report(Diagnostic::error(code::UNIT, message).label(written.span, described(target)).help(help))
            );
        }
        if unit.kind == Some(Kind::TemperatureDifference) {
            scalar.as_difference();
        }
        if !self.sources.is_built_in(span.file) {
            self.doubt_rate((scalar.ty, span), target);
            if unit.zero.is_some() {
                self.doubt_shown_scale(scalar, span);
            }
        }
        let absolute = !scalar.ty.is_difference();
        Ok((ShownUnit::new(self.sources.text(written.span), unit, absolute), target))
    }

    /// The unit that a literal, a conversion, a list or a range was typed in.
    pub(super) fn typed_unit(&self, node: &Node, ty: Type) -> Option<ShownUnit> {
        let written = match &node.kind {
            NodeKind::Number(_, Some(unit)) | NodeKind::List(_, Some(unit)) | NodeKind::Convert(_, unit) => unit,
            NodeKind::Negate(inner) => return self.typed_unit(inner, ty),
            NodeKind::Range(parts, _) => return self.typed_unit(&parts[1], ty),
            NodeKind::List(items, None) => return self.typed_unit(items.last()?, ty),
            NodeKind::Number(_, None)
            | NodeKind::Path(_)
            | NodeKind::Text(_)
            | NodeKind::Call(..)
            | NodeKind::Binary(..)
            | NodeKind::Compare(..)
            | NodeKind::Join(..)
            | NodeKind::For(_)
            | NodeKind::Invalid => return None,
        };
        let unit = written.unit.fitted(ty.dimension)?;
        Some(ShownUnit::new(self.sources.text(written.span), unit, !ty.is_difference()))
    }
}
