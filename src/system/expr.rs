use std::ops;
use std::sync::Arc;

use super::{Lookup, NativeCall};
use crate::functions::Function;
use crate::source::Span;
use crate::syntax::Operator;

/// A quantity's place in the system, and in every array of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub u32);

impl Var {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An expression in SI, with its names resolved and its units checked.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    /// A plain number that nobody typed.
    Number(f64),
    /// A value with the text that states it, such as `90deg` or `pi`.
    Literal(f64, Span),
    Var(Var),
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    Call(Function, Box<[Expr]>),
    Native(Box<NativeCall>),
    Lookup(Arc<Lookup>, Box<Expr>),
}

impl Expr {
    pub(crate) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
        Expr::Binary(operator, Box::new([left, right]))
    }

    pub(crate) fn call(function: Function, argument: Expr) -> Expr {
        Expr::Call(function, Box::new([argument]))
    }

    pub(crate) fn pow(self, exponent: Expr) -> Expr {
        Expr::binary(Operator::Power, self, exponent)
    }

    pub(crate) fn as_var(&self) -> Option<Var> {
        if let Expr::Var(var) = self { Some(*var) } else { None }
    }

    pub(crate) fn as_number(&self) -> Option<f64> {
        if let Expr::Number(value) | Expr::Literal(value, _) = self { Some(*value) } else { None }
    }

    /// The operands, except those of a native function.
    pub(crate) fn operands(&self) -> &[Expr] {
        match self {
            Expr::Negate(operand) | Expr::Lookup(_, operand) => std::slice::from_ref(operand),
            Expr::Binary(_, operands) => &operands[..],
            Expr::Call(_, operands) => operands,
            Expr::Number(_) | Expr::Literal(..) | Expr::Var(_) | Expr::Native(_) => &[],
        }
    }

    /// Calls `visit` on this expression and on every one inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        match self {
            Expr::Native(call) => {
                call.operands.iter().for_each(|(operand, _)| operand.each_expr(&mut |expr| expr.walk(visit)))
            }
            _ => self.operands().iter().for_each(|operand| operand.walk(visit)),
        }
    }

    pub(crate) fn count(&self, var: Var) -> usize {
        match self {
            Expr::Var(other) => usize::from(*other == var),
            Expr::Native(_) => {
                let mut count = 0;
                self.walk(&mut |expr| count += usize::from(expr.as_var() == Some(var)));
                count
            }
            _ => self.operands().iter().map(|operand| operand.count(var)).sum(),
        }
    }

    pub(crate) fn has(&self, var: Var) -> bool {
        self.count(var) > 0
    }

    pub(crate) fn vars(&self) -> Vec<Var> {
        Self::vars_of([self])
    }

    /// Each quantity in the expressions, once, in order of declaration.
    pub(crate) fn vars_of<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<Var> {
        let mut vars = Vec::new();
        exprs.into_iter().for_each(|expr| expr.walk(&mut |inner| vars.extend(inner.as_var())));
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// `None` if the quantity is inside a native function.
    pub(crate) fn substitute(&self, var: Var, value: &Expr) -> Option<Expr> {
        let inner = |operand: &Expr| operand.substitute(var, value);
        Some(match self {
            Expr::Var(other) if *other == var => value.clone(),
            Expr::Negate(operand) => -inner(operand)?,
            Expr::Binary(operator, operands) => Expr::binary(*operator, inner(&operands[0])?, inner(&operands[1])?),
            Expr::Call(function, operands) => Expr::Call(*function, operands.iter().map(inner).collect::<Option<_>>()?),
            Expr::Lookup(table, key) => Expr::Lookup(table.clone(), inner(key)?.into()),
            Expr::Native(_) if self.has(var) => return None,
            _ => self.clone(),
        })
    }
}

// These build expressions for rearranged relations, and leave out the zeros and ones that would clutter them.

impl ops::Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        match self {
            Expr::Number(value) => Expr::Number(0.0 - value),
            Expr::Negate(operand) => *operand,
            _ => Expr::Negate(self.into()),
        }
    }
}

impl ops::Add for Expr {
    type Output = Expr;

    fn add(self, other: Expr) -> Expr {
        match (self, other) {
            (Expr::Number(0.0), expr) | (expr, Expr::Number(0.0)) => expr,
            (Expr::Number(a), Expr::Number(b)) => Expr::Number(a + b),
            (left, Expr::Negate(right)) => Expr::binary(Operator::Subtract, left, *right),
            (left, right) => Expr::binary(Operator::Add, left, right),
        }
    }
}

impl ops::Sub for Expr {
    type Output = Expr;

    fn sub(self, other: Expr) -> Expr {
        match (self, other) {
            (Expr::Number(0.0), expr) => -expr,
            (expr, Expr::Number(0.0)) => expr,
            (Expr::Number(a), Expr::Number(b)) => Expr::Number(a - b),
            (left, Expr::Negate(right)) => Expr::binary(Operator::Add, left, *right),
            (left, right) => Expr::binary(Operator::Subtract, left, right),
        }
    }
}

impl ops::Mul for Expr {
    type Output = Expr;

    fn mul(self, other: Expr) -> Expr {
        match (self, other) {
            (Expr::Number(0.0), _) | (_, Expr::Number(0.0)) => Expr::Number(0.0),
            (Expr::Number(1.0), expr) | (expr, Expr::Number(1.0)) => expr,
            (Expr::Number(-1.0), expr) | (expr, Expr::Number(-1.0)) => -expr,
            (left, right) => Expr::binary(Operator::Multiply, left, right),
        }
    }
}

impl ops::Div for Expr {
    type Output = Expr;

    fn div(self, other: Expr) -> Expr {
        match (self, other) {
            (expr, Expr::Number(1.0)) => expr,
            (expr, Expr::Number(-1.0)) => -expr,
            (left, right) => Expr::binary(Operator::Divide, left, right),
        }
    }
}
