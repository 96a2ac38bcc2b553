//! Arithmetic, functions and conditions on lists, item by item.

use std::sync::Arc;

use super::types::{Scalar, Type};
use super::value::Value;
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, clipped, code, grouped};
use crate::limits;
use crate::source::Span;
use crate::syntax::Operator;
use crate::system::{Expr, List, Local, Mapped, Operand, Series, Var};

/// The lists that one operation runs along.
#[derive(Default)]
pub(super) struct Items {
    pub sources: Vec<(Local, List)>,
    /// The text of the first.
    first: Option<Span>,
    missing: Option<Var>,
}

impl Items {
    pub(super) fn along(local: Local, list: List) -> Self {
        Self { sources: vec![(local, list)], ..Self::default() }
    }

    /// The operation's result: a list, if any operand was one.
    pub(super) fn gathered(self, Scalar { expr: item, ty }: Scalar) -> Value {
        match (self.missing, &self.sources[..], &item) {
            (Some(var), ..) => Value::MissingList(var, ty),
            (_, [], _) => Value::Scalar(Scalar { expr: item, ty }),
            (_, [(own, list)], Expr::Local(local)) if own == local => Value::List(list.clone(), ty),
            _ => Value::List(List::Mapped(Arc::new(Mapped { sources: self.sources, item })), ty),
        }
    }
}

/// Whether evenly spaced values of `local` stay evenly spaced.
fn is_affine(item: &Expr, local: &Local) -> bool {
    let varies = |expr: &Expr| expr.any(&|term| matches!(term, Expr::Local(own) if own == local));
    let Expr::Binary(operator, sides) = item else {
        return !varies(item)
            || (matches!(item, Expr::Local(_) | Expr::Negate(_))
                && item.operands().iter().all(|inner| is_affine(inner, local)));
    };
    let is_linear = match operator {
        Operator::Add | Operator::Subtract => true,
        Operator::Multiply => !varies(&sides[0]) || !varies(&sides[1]),
        Operator::Divide => !varies(&sides[1]),
        Operator::Power => !varies(item),
    };
    is_linear && sides.iter().all(|side| is_affine(side, local))
}

impl Checker<'_> {
    /// A number as it is, or what stands for each item of a list.
    pub(super) fn item(&mut self, items: &mut Items, value: Value, span: Span) -> Checked<Scalar> {
        let (mut list, ty) = match value {
            Value::List(list, ty) => (list, ty),
            Value::MissingList(var, ty) => {
                items.missing = Some(var);
                return Ok(Scalar { expr: Expr::Var(var), ty });
            }
            other => return self.as_scalar(other, span),
        };
        let first = *items.first.get_or_insert(span);
        if let [(_, earlier), others @ ..] = &mut items.sources[..] {
            let before = earlier.len();
            self.align(&mut [(&mut *earlier, first), (&mut list, span)])?;
            if earlier.len() < before {
                all(others.iter_mut().map(|(_, other)| self.align(&mut [(&mut *earlier, first), (other, first)])))?;
            }
        }
        // A list that nothing else holds becomes part of this one, so that a whole formula is one pass.
        let list = match list {
            List::Mapped(mapped) => match Arc::try_unwrap(mapped) {
                Ok(Mapped { sources, item }) => {
                    items.sources.extend(sources);
                    return Ok(Scalar { expr: item, ty });
                }
                Err(shared) => List::Mapped(shared),
            },
            list => list,
        };
        let local = Local::new(clipped(&self.sources.one_line(span)), ty.measure());
        items.sources.push((local.clone(), list));
        Ok(Scalar { expr: Expr::Local(local), ty })
    }

    /// An operation on numbers, for operands of which any may be a list.
    pub(super) fn itemwise(
        &mut self,
        operands: impl IntoIterator<Item = (Value, Span)>,
        operation: impl FnOnce(&mut Self, Vec<(Scalar, Span)>) -> Checked<Scalar>,
    ) -> Checked<Value> {
        let mut items = Items::default();
        let scalars = all(operands.into_iter().map(|(value, span)| Ok((self.item(&mut items, value, span)?, span))))?;
        Ok(items.gathered(operation(self, scalars)?))
    }

    /// The same for one operand.
    pub(super) fn each_item(
        &mut self,
        value: Value,
        span: Span,
        operation: impl FnOnce(&mut Self, Scalar) -> Checked<Scalar>,
    ) -> Checked<Value> {
        let mut items = Items::default();
        let scalar = self.item(&mut items, value, span)?;
        Ok(items.gathered(operation(self, scalar)?))
    }

    /// Where the user gave the list of this length that the library names at `span`.
    pub(super) fn where_given(&self, (length, span): (usize, Span)) -> Span {
        let lists = self.system.lists.iter().filter(|(var, (operand, _))| {
            self.system[**var].name.rsplit('.').next() == Some(self.sources.text(span))
                && matches!(operand, Operand::List(list) if list.len() == length)
        });
        lists.max_by_key(|(var, _)| **var).map_or(span, |(_, (_, given))| *given)
    }

    pub(super) fn same_length(&mut self, first: (usize, Span), second: (usize, Span)) -> Checked<()> {
        if first.0 == second.0 {
            return Ok(());
        }
        let count = |length: usize| format!("{} item{}", grouped(length), if length == 1 { "" } else { "s" });
        let (one, other) = (self.quote(first.1), self.quote(second.1));
        let message = format!(
            "these lists differ in length: {one} has {}, and {other} has {}",
            count(first.0),
            grouped(second.0)
        );
        if self.sources.is_built_in(first.1.file) {
            self.system.lacks_relations = true;
            let error = Diagnostic::error(code::RANGE, message).help("give one item of each for every point");
            let label = |error: Diagnostic, list: (usize, Span)| error.label(self.where_given(list), count(list.0));
            return Err(self.report([second, first].into_iter().fold(error, label)));
        }
        let error =
            Diagnostic::error(code::UNIT, message).label(second.1, count(second.0)).label(first.1, count(first.0));
        Err(self.report(error.help("they are taken item by item; to put one on the other's points, use `interpolate`")))
    }

    /// A list, or one that nobody gave, with items of the wanted type and worked out if it can be.
    pub(super) fn conform_list(&mut self, value: Value, span: Span, wanted: Type, subject: &str) -> Checked<Value> {
        if !matches!(value, Value::List(..) | Value::MissingList(..)) {
            return Err(self.not_a_list(&value, span));
        }
        let conformed = self.each_item(value, span, |this, item| {
            Ok(Scalar { expr: this.conform(item, span, wanted, subject)?, ty: wanted })
        })?;
        self.settled(conformed, span)
    }

    /// A list that must be known before solving.
    pub(super) fn fixed_list(&mut self, value: Value, span: Span, wanted: Type, subject: &str) -> Checked<Series> {
        match self.conform_list(value, span, wanted, subject)? {
            Value::List(List::Fixed(series), _) => Ok(series),
            _ => Err(self.wrong_shape(
                span,
                "not known before solving",
                "a list of fixed numbers",
                "write numbers or lets",
            )),
        }
    }

    pub(super) fn not_a_list(&mut self, found: &Value, span: Span) -> Stop {
        self.wrong_shape(span, &found.described(), "a list", "write a list such as `[0, 90, 180] deg`, or use `csv`")
    }

    /// Works a list out, if all that it rests on is known. Until then `if` may still leave some items unused.
    pub(super) fn settled(&mut self, value: Value, span: Span) -> Checked<Value> {
        let Value::List(list @ (List::Mapped(_) | List::Sampled(..)), ty) = &value else { return Ok(value) };
        let Some(Operand::List(list)) = self.fixed(Operand::List(list.clone())) else {
            return self.within_length(list.len(), span).map(|()| value);
        };
        if let Some(series) = self.evenly_spaced(&list) {
            return Ok(Value::List(List::Fixed(series), *ty));
        }
        self.spend_items(list.len(), span)?;
        let numbers = list.numbers(&self.constants).into_owned();
        if let Some(place) = numbers.iter().position(|number| !number.is_finite()) {
            let message = format!(
                "item {} of {} has no finite value",
                grouped(list.row_of(place) as usize + 1),
                self.quote(span)
            );
            let help = match list.why_undefined(place, &self.constants) {
                Some(crate::program::Undefined::Native(fault, _)) => format!("{}: {}", fault.message, fault.help),
                _ => "look for a division by zero, a root of a negative number or an overflow; `if` can step round it"
                    .to_owned(),
            };
            return Err(self.report(Diagnostic::error(code::SYNTAX, message).at(span).help(help)));
        }
        Ok(Value::List(List::Fixed(Series::in_rows(numbers, list.rows().cloned())), *ty))
    }

    /// A scaled range stays a rule, so that a long sweep takes no memory.
    fn evenly_spaced(&self, list: &List) -> Option<Series> {
        let List::Mapped(mapped) = list else { return None };
        let [(local, List::Fixed(Series::Even { first, last, step, count }))] = &mapped.sources[..] else {
            return None;
        };
        if !is_affine(&mapped.item, local) {
            return None;
        }
        let at = |value: f64| {
            let replace = |term: &Expr| matches!(term, Expr::Local(own) if own == local).then_some(Expr::Number(value));
            mapped.item.replaced(&replace).value(&self.constants)
        };
        let (from, to) = (at(*first), at(*last));
        let step = if *count > 1 { (to - from) / (count - 1) as f64 } else { at(first + step) - from };
        (from + to + step).is_finite().then_some(Series::Even { first: from, last: to, step, count: *count })
    }

    fn within_length(&mut self, count: usize, span: Span) -> Checked<()> {
        if count > limits::RANGE_ITEMS { self.too_many_items(limits::RANGE_ITEMS, span) } else { Ok(()) }
    }

    pub(super) fn spend_items(&mut self, count: usize, span: Span) -> Checked<()> {
        self.within_length(count, span)?;
        self.computed_items += count;
        if self.computed_items > limits::COMPUTED_ITEMS {
            self.too_many_items(limits::COMPUTED_ITEMS, span)
        } else {
            Ok(())
        }
    }

    fn too_many_items(&mut self, limit: usize, span: Span) -> Checked<()> {
        let error = Diagnostic::error(code::TOO_LARGE, format!("this makes more than {} list items", grouped(limit)));
        Err(self.report(error.at(span).help("use shorter lists")))
    }
}
