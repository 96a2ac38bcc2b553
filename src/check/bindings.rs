//! Lets and lists, whose types come from their values and so must be checked in the order they need each other.

use super::scope::Scope;
use super::types::Scalar;
use super::value::Value;
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, code};
use crate::syntax::{Node, NodeKind};
use crate::system::{Expr, List, Operand, Role, Var};

pub(super) enum Binding<'a> {
    Waiting(&'a Node, Scope<'a>),
    /// A part's list that is its model's.
    Shared(Var),
    /// Its value is being checked, so meeting it again is a cycle.
    Open,
    Done(Value),
    Failed,
}

impl<'a> Checker<'a> {
    /// What the name of a let or a list stands for.
    pub(super) fn bound_value(&mut self, var: Var) -> Checked<Value> {
        match self.bindings.get(&var) {
            None => {
                let ty = self.facts[var.index()].declared.unwrap_or_default();
                Ok(if self.is_motion(var) { Value::MissingMotion(var, ty) } else { Value::MissingList(var, ty) })
            }
            Some(&Binding::Shared(other)) => self.bound_value(other),
            Some(Binding::Waiting(..)) => Err(Stop::Needs(var)),
            Some(Binding::Done(Value::Scalar(scalar))) if !self.stands_for_its_formula(var) => {
                Ok(Value::Scalar(Scalar { expr: Expr::Var(var), ty: scalar.ty }))
            }
            Some(Binding::Done(value)) => Ok(value.clone()),
            Some(Binding::Failed) => Err(Stop::Reported),
            Some(Binding::Open) => {
                let quantity = &self.system[var];
                let error =
                    Diagnostic::error(code::UNDETERMINED, format!("`{}` is defined in terms of itself", quantity.name));
                let help = "a `let` names a value; to solve for an unknown, declare it, as in `x: Length`, and write a relation";
                Err(self.report(error.at(quantity.span).help(help)))
            }
        }
    }

    /// Checks the bindings of the quantities from `first` on. A stack of our own keeps long chains off the real one.
    pub(super) fn resolve_bindings(&mut self, first: u32) {
        let mut waiting: Vec<Var> = match first {
            0 => self.bindings.keys().copied().collect(),
            _ => self.system.vars().skip(first as usize).filter(|var| self.bindings.contains_key(var)).collect(),
        };
        waiting.sort_unstable();
        for var in waiting {
            let mut open: Vec<_> = self.open_binding(var).into_iter().collect();
            while let Some((var, node, scope)) = open.last() {
                let binding = match self.bind(*var, node, scope) {
                    Err(Stop::Needs(other)) => {
                        open.extend(self.open_binding(other));
                        continue;
                    }
                    Err(Stop::Reported) => Binding::Failed,
                    Ok(value) => Binding::Done(value),
                };
                self.bindings.insert(*var, binding);
                open.pop();
            }
        }
    }

    fn open_binding(&mut self, var: Var) -> Option<(Var, &'a Node, Scope<'a>)> {
        let binding = self.bindings.get_mut(&var).filter(|binding| matches!(binding, Binding::Waiting(..)))?;
        let Binding::Waiting(node, scope) = std::mem::replace(binding, Binding::Open) else { return None };
        Some((var, node, scope))
    }

    fn is_motion(&self, var: Var) -> bool {
        self.system[var].declaration.as_ref().is_some_and(|declaration| declaration.is_motion())
    }

    fn bind(&mut self, var: Var, node: &Node, scope: &Scope<'a>) -> Checked<Value> {
        let around = std::mem::replace(&mut self.place, self.facts[var.index()].place);
        let value = self.value(node, scope.for_value());
        self.place = around;
        let value = value?;
        if let Value::List(List::Mapped(mapped), _) = &value {
            self.system.list_formulas.insert(var, mapped.clone());
        }
        let mut value = match self.facts[var.index()].declared {
            Some(lift) if self.is_motion(var) => self.conform_motion(value, node.span, lift)?,
            Some(ty) => {
                self.conform_list(value, node.span, ty, &format!("each item of `{}`", self.system[var].name))?
            }
            None => self.settled(value, node.span)?,
        };
        let facts = self.facts[var.index()];
        if let Some(&mut ty) = value.ty_mut().filter(|_| facts.declared.is_none()) {
            let converted = matches!(node.kind, NodeKind::Convert(..)).then(|| self.typed_unit(node, ty)).flatten();
            self.facts[var.index()].has_asked_unit = converted.is_some();
            let quantity = &mut self.system.quantities[var.index()];
            (quantity.measure, quantity.shown_in) = (ty.measure(), converted.map(Box::new));
        }
        if let Value::Scalar(Scalar { expr, ty }) = &mut value {
            self.facts[var.index()].is_history = self.varies(expr);
            let is_constant = !facts.is_studied && !facts.is_toleranced;
            if is_constant {
                self.constants[var.index()] = self.known(expr);
            }
            // A let of 0 that a study moves is a plain number like any other.
            ty.is_zero &= is_constant;
            return Ok(value);
        }
        if let Some(operand @ (Operand::List(_) | Operand::Motion(_))) = value.operand() {
            self.system.lists.insert(var, (operand, node.span));
        }
        self.system.quantities[var.index()].role = Role::List;
        Ok(value)
    }
}
