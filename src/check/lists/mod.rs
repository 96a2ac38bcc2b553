//! Lists that are written out, or made by `from ... to ...`.

mod gaps;
mod logs;

use super::types::{Clash, Scalar, Type};
use super::value::{Context, Value};
use super::{Checked, Checker, all};
use crate::diagnostic::{Diagnostic, code, grouped};
use crate::limits;
use crate::source::Span;
use crate::syntax::{Node, NodeKind, Spacing, WrittenUnit};
use crate::system::{Expr, List, Series};
use crate::units::{Dimension, Kind};

impl<'a> Checker<'a> {
    pub(super) fn list(
        &mut self,
        nodes: &[Node],
        unit: Option<&WrittenUnit>,
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        if let [Node { kind: NodeKind::For(form), span }] = nodes {
            let list = self.listed_for(form, context)?;
            let Some(written) = unit else { return Ok(list) };
            return self.each_item(list, *span, |this, item| this.in_unit(item, *span, written));
        }
        let values = all(nodes.iter().map(|node| self.value(node, context)))?;
        if values.iter().any(|value| matches!(value, Value::Segment(..))) && unit.is_none() {
            return self.motion(values, nodes, span);
        }
        let mut items = all(values.into_iter().zip(nodes).map(|(value, node)| self.as_scalar(value, node.span)))?;
        if items.is_empty() {
            return Err(self.report(
                Diagnostic::error(code::SYNTAX, "this list is empty").at(span).help("give it at least one item"),
            ));
        }
        let ty;
        if let Some(written) = unit {
            ty = written.unit.into();
            for (item, node) in items.iter_mut().zip(nodes) {
                *item = self.in_unit(item.clone(), node.span, written)?;
            }
        } else {
            let spanned = items.into_iter().zip(nodes.iter().map(|node| node.span)).collect();
            let (exprs, agreed) = self.alike("list", spanned)?;
            (items, ty) = (exprs.into_iter().map(|expr| Scalar { expr, ty: agreed }).collect(), agreed);
        }
        let numbers: Vec<f64> = items.iter().map(|item| self.known(&item.expr)).collect();
        let list = match numbers.iter().all(|number| number.is_finite()) {
            true => List::Fixed(Series::Listed(numbers.into())),
            false => List::Exprs(items.into_iter().map(|item| item.expr).collect()),
        };
        Ok(Value::List(list, ty))
    }

    /// An item of a list with a unit after it.
    fn in_unit(&mut self, item: Scalar, span: Span, written: &WrittenUnit) -> Checked<Scalar> {
        let number = self.conform(item, span, Kind::Number.into(), "an item of a list with a unit after it")?;
        let expr = match number.as_number() {
            Some(number) => Expr::Number(written.unit.to_si(number)),
            None => number * Expr::Number(written.unit.factor) + Expr::Number(written.unit.zero.unwrap_or(0.0)),
        };
        Ok(Scalar { expr, ty: written.unit.into() })
    }

    pub(super) fn range(
        &mut self,
        [from, to, third]: &[Node; 3],
        spacing: Spacing,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let (first, last) = (self.scalar(from, context), self.scalar(to, context));
        let (mut first, mut last) = (first?, last?);
        first
            .agree(&mut last)
            .map_err(|clash| self.clash("range between", clash, (first.ty, from.span), (last.ty, to.span)))?;
        let ty = first.ty.merged(last.ty);
        let ends = (self.constant(&first.expr, from.span)?, self.constant(&last.expr, to.span)?);
        let series = match spacing {
            Spacing::Step => self.stepped(ends, ty, third, context)?,
            Spacing::Count => {
                let count = self.typed_constant(third, context, Kind::Count.into(), "`count`")?;
                if count.fract() != 0.0 || count < 1.0 || (count == 1.0 && ends.0 != ends.1) {
                    let error = Diagnostic::error(code::SYNTAX, "`count` must be a whole number, and at least 2")
                        .at(third.span);
                    return Err(self.report(error.help("it counts the values, both ends included")));
                }
                self.even(ends, (ends.1 - ends.0) / (count - 1.0).max(1.0), count, third.span)?
            }
        };
        Ok(Value::List(List::Fixed(series), ty))
    }

    /// The values from the first end towards the second, `step` apart.
    pub(super) fn stepped(
        &mut self,
        (first, last): (f64, f64),
        ty: Type,
        step: &Node,
        context: Context<'_, 'a>,
    ) -> Checked<Series> {
        let mut scalar = self.scalar(step, context)?;
        if ty.pounds != 0 && scalar.ty.dimension != ty.dimension {
            return Err(self.clash("step through", Clash::Dimension, (ty, step.span), (scalar.ty, step.span)));
        }
        scalar.as_difference();
        let wanted = if ty.dimension == Dimension::TEMPERATURE { Kind::TemperatureDifference.into() } else { ty };
        let size = self.conform(scalar, step.span, wanted, "the range")?;
        let size = self.constant(&size, step.span)?;
        let steps = (last - first) / size;
        if size == 0.0 || steps < 0.0 {
            let message =
                if size == 0.0 { "a step of zero never reaches the end" } else { "this step leads away from the end" };
            let help = if last > first { "use a step above zero" } else { "use a step below zero, or swap the ends" };
            return Err(self.report(Diagnostic::error(code::SYNTAX, message).at(step.span).help(help)));
        }
        self.steps_of((first, last), size, step.span)
    }

    pub(super) fn steps_of(&mut self, (first, last): (f64, f64), size: f64, span: Span) -> Checked<Series> {
        let steps = (last - first) / size;
        let whole = (steps + 1e-9 * steps.min(1e5)).floor();
        let reached = if steps - whole < 1e-9 * steps.min(1e5) { last } else { first + whole * size };
        self.even((first, reached), size, whole + 1.0, span)
    }

    fn even(&mut self, (first, last): (f64, f64), step: f64, count: f64, span: Span) -> Checked<Series> {
        if count <= limits::SWEEP_POINTS as f64 && step.is_finite() {
            return Ok(Series::Even { first, last, step, count: count as usize });
        }
        let error = Diagnostic::error(
            code::TOO_LARGE,
            format!("this makes more than {} values", grouped(limits::SWEEP_POINTS)),
        );
        Err(self.report(error.at(span).help("use a larger step or a smaller count")))
    }
}
