//! A `for` whose variable names a quantity, so that the design is solved again at other values of it.

use std::sync::{Arc, OnceLock};

use super::scope::Meaning;
use super::types::{Scalar, Type};
use super::value::{Context, Value};
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, code};
use crate::syntax::For;
use crate::system::{Deferred, Expr, Local, Promise, Revision, Role, Var};

/// A `for` with its formula checked.
pub(super) struct Bound<'f> {
    pub form: &'f For,
    pub local: &'f Local,
    pub ty: Type,
    /// The quantities in its limits or its list.
    pub limits: Vec<Var>,
    /// Its formula is a list.
    pub is_listed: bool,
}

impl<'a> Checker<'a> {
    /// The formula as it is, unless the variable is a quantity's name.
    pub(super) fn revised(&mut self, bound: Bound, formula: Scalar, context: Context<'_, 'a>) -> Checked<Scalar> {
        let (name, local) = (&bound.form.variable, Expr::Local(bound.local.clone()));
        let is_plain = !bound.is_listed && bound.form.filter.is_none() && !self.varies(&formula.expr);
        let holds = |own: &Local| formula.expr.any(&|term| matches!(term, Expr::Local(other) if other == own));
        let (var, value, limits) = if name.text.contains('.') {
            let var = self.quantity(name, context.scope)?;
            let (Value::Scalar(Scalar { ty, .. }), true) = (self.var_value(var)?, self.is_one_number(var)) else {
                let error = Diagnostic::error(code::SYNTAX, format!("`{}` is not one number", name.text));
                return Err(self.report(error.at(name.span).help("name a quantity that is given, or that could be")));
            };
            if !is_plain {
                let message = format!("only one steady number can be solved again for `{}`", name.text);
                let help = "reduce a list or a history first, with `max`, `last` or the like, and leave out any `if`";
                return Err(self.report(Diagnostic::error(code::SYNTAX, message).at(bound.form.body.span).help(help)));
            }
            (var, Some(self.conform(Scalar { expr: local, ty: bound.ty }, name.span, ty, &name.text)?), None)
        } else {
            let (own, outer) = self.meanings(&name.text, name.span, context.scope);
            let is_users = !self.sources.is_built_in(name.span.file) && context.variable(&name.text).is_none();
            let Some(Meaning::Var(var)) = own.or(outer).filter(|_| is_users) else { return Ok(formula) };
            if !self.is_one_number(var) || !formula.expr.any(&|term| matches!(term, Expr::Var(_) | Expr::Deferred(_))) {
                return Ok(formula);
            }
            (var, (is_plain && !holds(bound.local)).then_some(local), Some(bound.limits))
        };
        let open = self.expansion.locals.iter().map(|(own, _)| own).filter(|own| holds(own));
        let parameters: Vec<Local> = std::iter::once(bound.local).chain(open).cloned().collect();
        let (span, measure) = (bound.form.body.span, formula.ty.measure());
        let promise = Arc::new(Promise { span, measure, absence: None, link: OnceLock::new() });
        let call = value.map(|value| {
            let arguments = std::iter::once(value).chain(parameters.iter().cloned().map(Expr::Local));
            Deferred::expr(&promise, &arguments.collect::<Vec<_>>(), Expr::Number(0.0))
        });
        if !self.expansion.is_trial {
            let (formula, promise) = (formula.expr.clone(), call.as_ref().map(|_| Arc::downgrade(&promise)));
            self.system.revisions.push(Revision { var, name: name.span, formula, parameters, limits, promise });
        }
        Ok(Scalar { expr: call.unwrap_or(formula.expr), ty: formula.ty })
    }

    fn is_one_number(&self, var: Var) -> bool {
        !matches!(self.system[var].role, Role::List | Role::History)
    }
}
