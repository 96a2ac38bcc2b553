//! `E for x ...`: integrals, sums, extremes, derivatives, and lists made from lists.

use super::items::Items;
use super::revisions::Bound;
use super::types::{Scalar, Type};
use super::value::{Context, Value, Variable};
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, code};
use crate::functions::{Callable, Form, Reduction};
use crate::limits;
use crate::source::Span;
use crate::syntax::{For, Node, Reach};
use crate::system::{Domain, Expr, List, Local, Over, Role, Var};
use crate::units::Kind;

/// How many continuous ranges stand within each other in an expression, and how many `for` forms of any sort.
fn nesting(expr: &Expr) -> (usize, usize) {
    let mut deepest = (0, 0);
    expr.each_part(&mut |part| {
        let (ranges, forms) = nesting(part);
        deepest = (ranges.max(deepest.0), forms.max(deepest.1));
    });
    let Expr::Over(over) = expr else { return deepest };
    let is_continuous = matches!(over.domain, Domain::Range(_)) && over.reduction != Reduction::Sum;
    (deepest.0 + usize::from(is_continuous), deepest.1 + 1)
}

impl<'a> Checker<'a> {
    pub(super) fn reduction(
        &mut self,
        reduction: Reduction,
        form: &For,
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let fits = match form.reach {
            Reach::Between(_) => reduction != Reduction::Derivative,
            Reach::At(_) => reduction == Reduction::Derivative,
            Reach::In(_) => !matches!(reduction, Reduction::Derivative | Reduction::Integral),
        };
        if !fits {
            let message = format!("`{}` does not take this sort of `for`", reduction.name());
            let help = format!("write `{}`", Callable::Form(Form::Over(reduction)).signature());
            return Err(self.report(Diagnostic::error(code::SYNTAX, message).at(span).help(help)));
        }
        let mut items = Items::default();
        let (domain, variable) = self.domain(&form.reach, reduction == Reduction::Sum, &mut items, context)?;
        let domain = match (domain, &form.filter) {
            (Ok(Domain::Items(list, place)), Some(filter)) => {
                Ok(Domain::Items(self.filtered((list, variable, place), &form.variable, filter, context)?, place))
            }
            (Ok(_), Some(filter)) => {
                let error = Diagnostic::error(code::SYNTAX, "`if` picks among the items of a list").at(filter.span);
                return Err(self.report(error.help("over a range, write `if(CONDITION, E, 0)` before the `for`")));
            }
            (domain, _) => domain,
        };
        let (local, body) = self.bound_body(form, variable, context)?;
        let (is_listed, mut limits) = (!matches!(body, Value::Scalar(_)), Vec::new());
        match &domain {
            Ok(Domain::Range(ends)) => limits = Expr::vars_of(ends),
            Ok(Domain::Items(list, _)) => list.each_expr(&mut |item| limits.extend(item.vars())),
            Ok(Domain::At(_)) | Err(_) => {}
        }
        let body = self.item(&mut items, body, form.body.span)?;
        let body = self.revised(Bound { form, local: &local, ty: variable, limits, is_listed }, body, context)?;
        let mut varies = false;
        for (_, list) in &items.sources {
            list.each_expr(&mut |expr| varies |= expr.any(&|term| matches!(term, Expr::Local(own) if *own == local)));
        }
        if varies {
            return Err(self.wrong_shape(
                form.body.span,
                "a list",
                "one number",
                "reduce it first, with `sum`, `max` or `item`",
            ));
        }
        let is_over_items = matches!(form.reach, Reach::In(_));
        let ty = match reduction {
            Reduction::Swing if !is_over_items => body.ty.integrated(variable),
            Reduction::Integral => body.ty.integrated(variable),
            Reduction::Derivative => body.ty.differentiated(variable),
            Reduction::ArgMin | Reduction::ArgMax => variable,
            Reduction::Sum | Reduction::Swing => self.refuse_temperatures(body.ty, span).map(|()| body.ty)?,
            Reduction::Mean | Reduction::Rms | Reduction::Min | Reduction::Max => body.ty,
        };
        let ty = Type { factors: 0, ..ty };
        let expr = match domain {
            Ok(domain) => {
                Expr::Over(Box::new(Over { reduction, local, body: body.expr, domain, measure: ty.measure(), span }))
            }
            Err(missing) => Expr::Var(missing),
        };
        self.limit_nesting(&expr, span)?;
        Ok(items.gathered(Scalar { expr, ty }))
    }

    fn limit_nesting(&mut self, expr: &Expr, span: Span) -> Checked<()> {
        let message = match nesting(expr) {
            (ranges, _) if ranges > limits::NESTED_RANGES => {
                format!("integrals and extremes are nested more than {} deep", limits::NESTED_RANGES)
            }
            (_, forms) if forms > limits::NESTED_FORMS => {
                format!("`for` is nested more than {} deep", limits::NESTED_FORMS)
            }
            _ => return Ok(()),
        };
        let help =
            "work an inner one out by hand, or name it with a `let` if it does not depend on the outer variables";
        Err(self.report(Diagnostic::error(code::TOO_LARGE, message).at(span).help(help)))
    }

    /// What the variable runs over, or the list that nobody gave; and the variable's type.
    fn domain(
        &mut self,
        reach: &Reach,
        is_whole: bool,
        items: &mut Items,
        context: Context<'_, 'a>,
    ) -> Checked<(Result<Domain, Var>, Type)> {
        Ok(match reach {
            Reach::Between(ends) => {
                let (exprs, ty) = self.alike_items("range between", ends, items, context)?;
                if is_whole {
                    self.whole_numbers(ty, ends)?;
                }
                (Ok(Domain::Range(exprs.try_into().expect("a range has two ends"))), ty)
            }
            Reach::At(node) => {
                let value = self.value(node, context)?;
                let place = self.item(items, value, node.span)?;
                (Ok(Domain::At(place.expr)), place.ty)
            }
            Reach::In(node) => match self.whole_list(node, context)? {
                Value::List(list, ty) => (Ok(Domain::Items(list, node.span)), ty),
                Value::MissingList(var, ty) => (Err(var), ty),
                other => return Err(self.not_a_list(&other, node.span)),
            },
        })
    }

    fn whole_numbers(&mut self, ty: Type, [from, to]: &[Node; 2]) -> Checked<()> {
        if Scalar::any(ty).conform(Kind::Count.into()).is_ok() {
            return Ok(());
        }
        let error = Diagnostic::error(code::UNIT, "without a step, this runs over whole numbers, which have no unit");
        Err(self.report(error.at(from.span.to(to.span)).help("add `step S` or `count N`")))
    }

    /// The expression before a `for`, with its variable standing for any value of a type.
    fn bound_body(&mut self, form: &For, ty: Type, context: Context<'_, 'a>) -> Checked<(Local, Value)> {
        let ty = Type { is_zero: false, factors: ty.factors & super::types::SPEED, ..ty };
        let local = Local::new(&form.variable.text, ty.measure());
        let value = Some(Value::Scalar(Scalar { expr: Expr::Local(local.clone()), ty }));
        let variable = Variable { name: &form.variable.text, value };
        let variables = &[context.variables, &[&variable]].concat();
        self.expansion.locals.push((local.clone(), f64::NAN));
        let body = self.value(&form.body, Context { variables, ..context });
        self.expansion.locals.pop();
        Ok((local, body?))
    }

    /// `[E for x in LIST]`, or `[E for k from 1 to n]`.
    pub(super) fn listed_for(&mut self, form: &For, context: Context<'_, 'a>) -> Checked<Value> {
        let (source, span) = match &form.reach {
            Reach::In(node) => (self.value(node, context)?, node.span),
            Reach::Between(ends @ [from, to]) => {
                let (first, last) = (self.scalar(from, context)?, self.scalar(to, context)?);
                self.whole_numbers(first.ty.merged(last.ty), ends)?;
                let is_missing = |var: &Var| self.system[*var].role == Role::List;
                if let Some(list) = Expr::vars_of([&first.expr, &last.expr]).into_iter().find(is_missing) {
                    let (_, body) = self.bound_body(form, Type::bare(1.0), context)?;
                    return Ok(Value::MissingList(list, self.as_scalar(body, form.body.span)?.ty));
                }
                let (first, last) =
                    (self.constant(&first.expr, from.span)?.ceil(), self.constant(&last.expr, to.span)?.floor());
                if last < first {
                    return Err(self.wrong_shape(
                        from.span.to(to.span),
                        "empty",
                        "a list",
                        "put the smaller end first",
                    ));
                }
                (Value::List(List::Fixed(self.steps_of((first, last), 1.0, to.span)?), Type::bare(1.0)), to.span)
            }
            Reach::At(_) => return Err(self.misplaced_for(form.variable.span)),
        };
        let source = match (self.settled(source, span)?, &form.filter) {
            (Value::List(list, ty), Some(filter)) => {
                Value::List(self.filtered((list, ty, span), &form.variable, filter, context)?, ty)
            }
            (source, _) => source,
        };
        let (Value::List(_, ty) | Value::MissingList(_, ty)) = source else {
            return Err(self.not_a_list(&source, span));
        };
        let (local, body) = self.bound_body(form, ty, context)?;
        let item = self.as_scalar(body, form.body.span)?;
        let mut limits = Vec::new();
        if let Value::List(list, _) = &source {
            list.each_expr(&mut |item| limits.extend(item.vars()));
        }
        let item = self.revised(Bound { form, local: &local, ty, limits, is_listed: false }, item, context)?;
        Ok(match source {
            Value::List(list, _) => Items::along(local, list).gathered(item),
            Value::MissingList(var, _) => Value::MissingList(var, item.ty),
            other => other,
        })
    }

    pub(super) fn misplaced_for(&mut self, span: Span) -> Stop {
        let help =
            "write `[E for x in LIST]`, or put it alone in `integral`, `sum`, `mean`, `max`, `derivative` or the like";
        self.report(Diagnostic::error(code::SYNTAX, "this `for` cannot stand here").at(span).help(help))
    }
}
