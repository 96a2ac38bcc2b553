//! The built-in functions of whole lists and of motions.

use std::sync::Arc;

use super::items::Items;
use super::types::{Scalar, Type};
use super::value::{Context, Value};
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, code};
use crate::functions::{Form, Native, Operation, Shape, swing_imbalance};
use crate::source::Span;
use crate::syntax::Node;
use crate::system::{Expr, List, NativeCall, Operand, Sampled, Series};
use crate::units::Kind;

impl<'a> Checker<'a> {
    pub(super) fn native(
        &mut self,
        native: &'static Native,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let values = self.values(nodes, context)?;
        if let Some(value) = self.of_a_run(native.name, &values, span) {
            return value;
        }
        let (mut open, mut lift) = ([None::<Type>; 3], Type::default());
        // A list says what goes with it more surely than one number does.
        for ((_, shape), (value, _)) in native.parameters.iter().zip(&values) {
            if let (&Shape::ListOfAny(index), Value::List(_, ty) | Value::MissingList(_, ty)) = (shape, value) {
                open[index] = Some(*ty).filter(|ty| !ty.is_zero && ty.pounds == 0 && !ty.is_reading());
            }
        }
        let (mut items, mut operands) = (Items::default(), Vec::new());
        for (&(parameter, shape), (mut value, span)) in native.parameters.iter().zip(values) {
            let subject = format!("`{parameter}` of `{}`", native.name);
            let found = value.ty_mut().copied().unwrap_or_default();
            let wanted = match shape {
                Shape::Kind(kind) | Shape::ListOf(kind) => Kind::named(kind).map(Type::from).unwrap_or_default(),
                Shape::Any(index) | Shape::ListOfAny(index) if !found.is_zero => *open[index].get_or_insert(found),
                _ => found,
            };
            let operand = match (shape, &value) {
                (Shape::Motion, Value::Motion(_, ty) | Value::MissingMotion(_, ty)) => {
                    lift = *ty;
                    value.operand()
                }
                (Shape::Motion, other) => return Err(self.not_a_motion(other, span)),
                (Shape::ListOf(_) | Shape::ListOfAny(_), _) => {
                    self.written_out(value, span, wanted, &subject)?.operand()
                }
                _ => {
                    let scalar = self.item(&mut items, value, span)?;
                    Some(Operand::Scalar(self.conform(scalar, span, wanted, &subject)?))
                }
            };
            operands.extend(operand.map(|operand| (operand, span)));
        }
        let mut lists: Vec<(&mut List, Span)> = operands
            .iter_mut()
            .filter_map(|(operand, span)| if let Operand::List(list) = operand { Some((list, *span)) } else { None })
            .collect();
        // Plain lists of different lengths are a fault only where the call is reached.
        if self.sources.is_built_in(span.file) || lists.iter().any(|(list, _)| list.rows().is_some()) {
            self.align(&mut lists)?;
        }
        let any = |index: usize| open[index].unwrap_or_default();
        let order = native.parameters.iter().position(|(name, _)| *name == "order").map(|place| &operands[place]);
        let ty = match (native.result, order) {
            (Shape::Kind(kind) | Shape::ListOf(kind), _) => Kind::named(kind).map(Type::from).unwrap_or_default(),
            (Shape::Any(index) | Shape::ListOfAny(index), _) => Type { factors: 0, ..any(index) },
            (Shape::Product, _) => any(1).integrated(any(0)),
            // In a derivative of an angle, radians per radian cancel.
            (_, Some((Operand::Scalar(order), _))) if lift.is_angle() && self.known(order) != 0.0 => Type::default(),
            (Shape::Lift | Shape::Motion, _) => lift,
        };
        if matches!(native.operation, Operation::Sum | Operation::Swing) {
            self.refuse_temperatures(ty, span)?;
        }
        if let (Operation::Swing, [(Operand::List(list), _)]) = (native.operation, &operands[..]) {
            self.warn_of_imbalance(&list.numbers(&self.constants), span);
        }
        Ok(items.gathered(Scalar { expr: Expr::Native(Box::new(NativeCall { function: native, operands })), ty }))
    }

    pub(super) fn refuse_temperatures(&mut self, summed: Type, span: Span) -> Checked<()> {
        if !summed.has_a_zero() {
            return Ok(());
        }
        Err(self.wrong_shape(span, "a sum of temperatures", "a sum of differences", "write differences in `K`"))
    }

    /// A list of the wanted type, with a range turned into its numbers.
    pub(super) fn written_out(&mut self, value: Value, span: Span, wanted: Type, subject: &str) -> Checked<Value> {
        match self.conform_list(value, span, wanted, subject)? {
            Value::List(List::Fixed(series @ Series::Even { .. }), ty) => {
                self.spend_items(series.len(), span)?;
                Ok(Value::List(List::Fixed(series.listed()), ty))
            }
            other => Ok(other),
        }
    }

    /// Any list, as it is to be handed to the solver.
    pub(super) fn whole_list(&mut self, node: &Node, context: Context<'_, 'a>) -> Checked<Value> {
        let mut value = self.value(node, context)?;
        let ty = value.ty_mut().copied().unwrap_or_default();
        self.written_out(value, node.span, ty, "each item")
    }

    fn warn_of_imbalance(&mut self, areas: &[f64], span: Span) {
        if let Some(share) = swing_imbalance(areas).filter(|share| share.is_finite()) {
            let message =
                format!("these areas do not sum to zero: {:.0}% of the swing is left over", 100.0 * share.abs());
            let help = "a full cycle ends at the speed it began with; look for a missing area or a wrong sign";
            self.diagnostics.push(Diagnostic::warning(code::UNBALANCED, message).at(span).help(help));
        }
    }

    /// A call that makes a list.
    pub(super) fn list_form(
        &mut self,
        form: Form,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        match form {
            Form::Cumulative => self.sampled(Sampled::Cumulative, nodes, span, context),
            Form::Gradient => self.sampled(Sampled::Gradient, nodes, span, context),
            Form::Sort | Form::Reverse | Form::Where | Form::MovingMean => self.of_log(form, nodes, span, context),
            _ => self.csv(nodes, span),
        }
    }

    /// `cumulative(xs, ys)` or `gradient(xs, ys)`.
    pub(super) fn sampled(
        &mut self,
        sampled: Sampled,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let (xs, ys) = (self.whole_list(&nodes[0], context), self.whole_list(&nodes[1], context));
        let (mut xs, mut ys) = (xs?, ys?);
        let [x, y] = [&mut xs, &mut ys].map(|list| list.ty_mut().copied().unwrap_or_default());
        let ty = if sampled == Sampled::Cumulative { y.integrated(x) } else { y.differentiated(x) };
        match (xs, ys) {
            (Value::List(mut xs, _), Value::List(mut ys, _)) => {
                self.align(&mut [(&mut xs, nodes[0].span), (&mut ys, nodes[1].span)])?;
                if xs.len() < 2 {
                    return Err(self.wrong_shape(nodes[0].span, "one point", "a curve", "give at least two points"));
                }
                self.settled(Value::List(List::Sampled(sampled, Arc::new([xs, ys])), ty), span)
            }
            (Value::MissingList(var, _), _) | (_, Value::MissingList(var, _)) => Ok(Value::MissingList(var, ty)),
            (other, _) => Err(self.not_a_list(&other, nodes[0].span)),
        }
    }
}
