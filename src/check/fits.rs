//! `fit UNKNOWNS so that MODEL = READINGS within SIZE for QUANTITY in LIST`

use super::items::Items;
use super::scope::{Meaning, Scope};
use super::types::Type;
use super::value::{Context, Value, Variable};
use super::{Checked, Checker, all};
use crate::diagnostic::{Diagnostic, code, grouped};
use crate::limits;
use crate::source::Span;
use crate::syntax::{self, Name, Node};
use crate::system::{Basis, Equation, Expr, Fit, Fitted, Swept, Var, Within};
use crate::units::{Dimension, Kind};

impl<'a> Checker<'a> {
    /// A fit replaces the givens of its unknowns, as a sweep does. Neither they nor what its `for` names are constants.
    pub(super) fn note_fit(&mut self, fit: &syntax::Fit, scope: &Scope<'a>) {
        for path in &fit.unknowns {
            if let Some(Meaning::Var(var)) = self.subject(path, scope) {
                (self.facts[var.index()].is_given, self.facts[var.index()].is_studied) = (true, true);
            }
        }
        for (path, _) in &fit.conditions {
            if let Some(Meaning::Var(var)) = self.subject(path, scope) {
                self.facts[var.index()].is_toleranced = true;
            }
        }
    }

    pub(super) fn fit(&mut self, fit: &'a syntax::Fit, span: Span, scope: &Scope<'a>) -> Checked<()> {
        let unknowns = all(fit.unknowns.iter().map(|path| self.unknown_of_a_fit(path, scope)))?;
        let mut unknowns: Vec<Var> = unknowns.into_iter().flatten().collect();
        let mut seen = rustc_hash::FxHashSet::default();
        unknowns.retain(|&var| seen.insert(var));
        let (mut items, mut variables) = (Items::default(), Vec::new());
        let mut conditions: Vec<(Var, Expr, Span)> = Vec::new();
        for (path, node) in &fit.conditions {
            let list = self.whole_list(node, scope.for_value())?;
            if !matches!(list, Value::List(..)) {
                return Err(self.not_a_list(&list, node.span));
            } else if !path.text.contains('.') && self.subject(path, scope).is_none() {
                variables.push(Variable { name: &path.text, value: Some(list) });
                continue;
            }
            let (var, ty) = self.number_named(path, scope)?;
            if unknowns.contains(&var) || conditions.iter().any(|(other, ..)| *other == var) {
                let error = Diagnostic::error(code::DUPLICATE, format!("this fit names `{}` twice", path.text));
                let help = "a quantity is either fitted, or has one list of values";
                return Err(self.report(error.at(path.span).help(help)));
            }
            let item = self.item(&mut items, list, node.span)?;
            conditions.push((var, self.conform(item, node.span, ty, &format!("`{}`", path.text))?, path.span));
        }
        let variables: Vec<&Variable> = variables.iter().collect();
        let context = Context { variables: &variables, ..scope.for_relation() };
        let mut sides = Vec::new();
        for (value, node) in all(fit.sides.iter().map(|node| self.value(node, context)))?.into_iter().zip(&fit.sides) {
            if let Value::MissingList(var, _) = value {
                let message = format!("this cannot be fitted, since `{}` is not given", self.system[var].name);
                let error = Diagnostic::error(code::UNDETERMINED, message).at(node.span);
                return Err(self.report(error.help("give that list")));
            }
            let side = self.item(&mut items, value, node.span)?;
            if self.varies(&side.expr) {
                let help = "read it at the times of the readings, with `value_at(HISTORY, TIMES)`";
                return Err(self.wrong_shape(node.span, "a history", "a list", help));
            }
            sides.push(side);
        }
        let ([mut left, mut right], spans) =
            ([sides.remove(0), sides.remove(0)], fit.sides.each_ref().map(|own| own.span));
        left.agree(&mut right)
            .map_err(|clash| self.clash("equate", clash, (left.ty, spans[0]), (right.ty, spans[1])))?;
        self.doubt((&left, spans[0]), (&right, spans[1]));
        let ty = if right.ty.is_zero { left.ty } else { left.ty.merged(right.ty) };
        let within = fit.within.as_ref().map(|node| self.uncertainty(node, ty, &mut items, context)).transpose()?;
        self.note_gaps(&items, span)?;
        let unit = self.typed_unit(&fit.sides[1], right.ty).or_else(|| self.typed_unit(&fit.sides[0], left.ty));
        let (sides, sources) = ([(left.expr, spans[0]), (right.expr, spans[1])], items.sources);
        let fit = Fit { unknowns, sources, sides, within, conditions, measure: ty.measure(), unit, span };
        self.system.fits.push(fit);
        Ok(())
    }

    /// There is none if `--set` fixes it.
    fn unknown_of_a_fit(&mut self, path: &Name, scope: &Scope<'a>) -> Checked<Option<Var>> {
        let (var, _) = self.number_named(path, scope)?;
        if self.facts[var.index()].is_overridden {
            return Ok(None);
        } else if self.system.fitted.iter().any(|fitted| fitted.var == var) {
            return Ok(Some(var));
        } else if self.system[var].is(Kind::Count) {
            let error = Diagnostic::error(code::SYNTAX, "a count cannot be fitted").at(path.span);
            return Err(self.report(error.help("give it, and compare the residuals for each likely count")));
        } else if self.system.fitted.len() == limits::SEARCHED_UNKNOWNS {
            let message = format!("more than {} quantities are fitted", limits::SEARCHED_UNKNOWNS);
            let error = Diagnostic::error(code::TOO_LARGE, message).at(path.span);
            return Err(self.report(error.help("give those that are best known")));
        }
        let (quantity, span) = (&self.system[var], path.span);
        let (value, design) = (quantity.typical(), quantity.design);
        let given =
            Equation { left: Expr::Var(var), right: Expr::Number(value), basis: Basis::Given(span), span, design };
        let equation = self.add_equation(given);
        self.system.fitted.push(Fitted { var, equation, value, spread: Vec::new(), span });
        Ok(Some(var))
    }

    /// What follows `within`. A percentage is always of the reading.
    fn uncertainty(&mut self, node: &Node, ty: Type, items: &mut Items, context: Context<'_, 'a>) -> Checked<Within> {
        let value = self.value(node, context)?;
        let size = self.item(items, value, node.span)?;
        let is_share = size.ty.is_bare && size.ty.kind == Some(Kind::Number);
        if is_share && ty.has_a_zero() {
            let error = Diagnostic::error(code::UNIT, "a percentage of a temperature depends on its scale");
            return Err(self.report(error.at(node.span).help("give the uncertainty in degrees, as in `within 2K`")));
        }
        let wanted = if ty.dimension == Dimension::TEMPERATURE { Kind::TemperatureDifference.into() } else { ty };
        let size = if is_share { size.expr } else { self.conform(size, node.span, wanted, "each reading")? };
        Ok(Within { size, is_share, span: node.span })
    }

    fn note_gaps(&mut self, items: &Items, span: Span) -> Checked<()> {
        let Some((_, list)) = items.sources.first() else { return Ok(()) };
        self.spend_items(list.len(), span)?;
        let rows = items.sources.iter().map(|(_, list)| list.extent()).max().unwrap_or(0);
        if rows > list.len() {
            let message =
                format!("this fit skips {} of the {} rows for gaps", grouped(rows - list.len()), grouped(rows));
            self.diagnostics.push(Diagnostic::note(code::GAPS, message).at(span));
        }
        Ok(())
    }

    /// A fitted quantity has one value, so no study may turn it too.
    pub(super) fn refuse_studies_of_the_fitted(&mut self) {
        let study = &self.system.study;
        let swept = study.sweeps.iter().filter_map(|sweep| match sweep.swept {
            Swept::Quantity { var, .. } => Some((var, sweep.span)),
            Swept::Option(_) => None,
        });
        for (var, span) in swept.chain(study.varied.iter().map(|varied| (varied.var, varied.span))) {
            let Some(fitted) = self.system.fitted.iter().find(|fitted| fitted.var == var) else { continue };
            let message = format!("`{}` is fitted, so it cannot also be swept or varied", self.system[var].name);
            let error = Diagnostic::error(code::DUPLICATE, message).at(span).label(fitted.span, "fitted here");
            self.diagnostics.push(error.help("keep one of them"));
        }
    }
}
