//! Comparisons, joined with `and` and `or`, in checks and in `if`.

use super::items::Items;
use super::types::{Scalar, Type};
use super::value::{Context, Value};
use super::{Checked, Checker, all};
use crate::functions::holds;
use crate::source::Span;
use crate::syntax::{Comparator, Connective, Node, NodeKind, Operator};
use crate::system::{Chain, Condition, Conditional, Expr};

/// The outcome of one comparison between sums of plain numbers, such as `given` and `named` leave.
fn settled(condition: &Condition) -> Option<bool> {
    fn number(expr: &Expr) -> Option<f64> {
        match expr {
            Expr::Binary(Operator::Add, terms) => Some(number(&terms[0])? + number(&terms[1])?),
            _ => expr.as_number(),
        }
    }
    let chain = condition.as_chain().filter(|chain| chain.comparators.len() == 1)?;
    Some(holds(chain.comparators[0], number(&chain.terms[0])?, number(&chain.terms[1])?))
}

impl<'a> Checker<'a> {
    /// A chain, or without comparators the one condition in `terms`.
    pub(super) fn claim(
        &mut self,
        terms: &[Node],
        comparators: &[Comparator],
        items: &mut Items,
        context: Context<'_, 'a>,
    ) -> Checked<Condition> {
        if comparators.is_empty() {
            return self.condition(&terms[0], items, context);
        }
        let (exprs, ty) = self.alike_items("compare", terms, items, context)?;
        let unit = terms.iter().filter(|_| !context.scope.in_model).find_map(|term| self.typed_unit(term, ty));
        let (comparators, unit) = (comparators.to_vec(), unit.map(Box::new));
        Ok(Condition::Chain(Chain { terms: exprs, comparators, measure: ty.measure(), unit }))
    }

    pub(super) fn condition(&mut self, node: &Node, items: &mut Items, context: Context<'_, 'a>) -> Checked<Condition> {
        if let NodeKind::Compare(terms, comparators) = &node.kind {
            return self.claim(terms, comparators, items, context);
        }
        let NodeKind::Join(connective, parts) = &node.kind else {
            let found = self.value(node, context)?.described();
            return Err(self.wrong_shape(node.span, &found, "a condition", "compare it with something, as in `x > 0`"));
        };
        let parts = all(parts.iter().map(|part| self.condition(part, items, context)))?;
        Ok(if *connective == Connective::And { Condition::All(parts) } else { Condition::Any(parts) })
    }

    /// `if(condition, a, b)`
    pub(super) fn choice(&mut self, nodes: &[Node], context: Context<'_, 'a>) -> Checked<Value> {
        let mut items = Items::default();
        let condition = self.condition(&nodes[0], &mut items, context);
        let branches = self.values(&nodes[1..], context);
        let (condition, branches) = (condition?, branches?);
        let item = |(value, span): (Value, Span)| Ok((self.item(&mut items, value, span)?, span));
        let branches = all(branches.into_iter().map(item))?;
        let is_zero = branches.iter().all(|(branch, _)| branch.ty.is_zero);
        let (branches, ty) = self.alike("choose between", branches)?;
        let branches: [Expr; 2] = branches.try_into().expect("`if` has two branches");
        // A model that asks what was given takes one branch for good, and needs none of the other's quantities.
        let expr = match settled(&condition).filter(|_| context.scope.in_model) {
            Some(holds) => branches[usize::from(!holds)].clone(),
            None => Expr::If(Box::new(Conditional { condition, branches })),
        };
        Ok(items.gathered(Scalar { expr, ty: Type { is_zero, ..ty } }))
    }
}
