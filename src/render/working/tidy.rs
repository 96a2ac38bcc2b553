//! Puts a rearranged formula as a person would write it: one fraction bar, numbers first, no doubled minus signs.

use crate::syntax::Operator;
use crate::system::Expr;

pub(super) fn tidied(expr: &Expr) -> Expr {
    match expr {
        Expr::Negate(operand) => negated(tidied(operand)),
        Expr::Call(function, operands) => Expr::Call(*function, operands.iter().map(tidied).collect()),
        Expr::Binary(operator, operands) => {
            let (left, right) = (tidied(&operands[0]), tidied(&operands[1]));
            match (operator, left) {
                (Operator::Multiply, left) => product(left, right),
                (Operator::Divide, left) => quotient(left, right),
                (Operator::Add, Expr::Negate(left)) => right - *left,
                (_, left) => Expr::binary(*operator, left, right),
            }
        }
        Expr::Number(_)
        | Expr::Literal(..)
        | Expr::Var(_)
        | Expr::Local(_)
        | Expr::Lookup(..)
        | Expr::Native(_)
        | Expr::If(_)
        | Expr::Applied(_)
        | Expr::Over(_)
        | Expr::Deferred(_) => expr.clone(),
    }
}

fn negated(expr: Expr) -> Expr {
    let Expr::Binary(Operator::Subtract, operands) = expr else { return -expr };
    let [left, right] = *operands;
    Expr::binary(Operator::Subtract, right, left)
}

/// Its numerator and its denominator, which may be 1.
fn parts(expr: Expr) -> [Expr; 2] {
    if let Expr::Binary(Operator::Divide, operands) = expr { *operands } else { [expr, Expr::Number(1.0)] }
}

fn times(left: Expr, right: Expr) -> Expr {
    if right.as_number().is_some() && left.as_number().is_none() { right * left } else { left * right }
}

fn product(left: Expr, right: Expr) -> Expr {
    let ([a, b], [c, d]) = (parts(left), parts(right));
    times(a, c) / times(b, d)
}

fn quotient(left: Expr, right: Expr) -> Expr {
    let ([a, b], [c, d]) = (parts(left), parts(right));
    // Factors are moved across last first, so this puts them back in the relation's order.
    match (times(a, d), times(c, b)) {
        (Expr::Negate(above), below @ (Expr::Negate(_) | Expr::Binary(Operator::Subtract, _))) => {
            *above / negated(below)
        }
        (above @ Expr::Binary(Operator::Subtract, _), Expr::Negate(below)) => negated(above) / *below,
        (above, below) => above / below,
    }
}
