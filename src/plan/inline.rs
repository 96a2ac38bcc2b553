//! Writes out the functions that users define, so that algebra can reach what is inside them.

use std::borrow::Cow;

use crate::system::Expr;

/// Writing out a call repeats its arguments, so calls within calls can grow without bound.
const LARGEST: usize = 2000;
const DEEPEST: usize = 8;

/// The expression with the chosen calls written out, and those inside them, for as long as it stays small.
pub(super) fn inlined<'a>(expr: &'a Expr, is_chosen: &dyn Fn(&Expr) -> bool) -> Cow<'a, Expr> {
    let mut expr = Cow::Borrowed(expr);
    for _ in 0..DEEPEST {
        if !expr.any(&|inner| matches!(inner, Expr::Applied(_)) && is_chosen(inner)) || size(&expr) > LARGEST {
            break;
        }
        let opened = expr.replaced(&|inner| {
            if let Expr::Applied(applied) = inner { is_chosen(inner).then(|| applied.expanded()) } else { None }
        });
        if size(&opened) > LARGEST {
            break;
        }
        expr = Cow::Owned(opened);
    }
    expr
}

fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}

/// Whether it holds no list, integral or extreme, so that it takes no longer to evaluate than to read.
pub(super) fn is_quick(expr: &Expr) -> bool {
    !expr.any(&|inner| matches!(inner, Expr::Native(_) | Expr::Over(_) | Expr::Deferred(_)))
}
