//! Whether a check holds, and by how much.

use crate::syntax::Comparator;
use crate::system::{Check, Expr};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// A quantity in it has no value.
    Skipped,
    /// For a chain, the comparison with the least room.
    Judged { holds: bool, value: f64, limit: f64, room: f64 },
}

/// Values within a billionth of each other are equal, so a design sized exactly at an inclusive limit passes.
#[inline(always)]
pub(crate) fn holds(comparator: Comparator, left: f64, right: f64) -> bool {
    let slack = (1e-9 * left.abs().min(right.abs())).min(f64::MAX);
    match comparator {
        Comparator::Less => left < right - slack,
        Comparator::AtMost => left <= right + slack,
        Comparator::Greater => left > right + slack,
        Comparator::AtLeast => left >= right - slack,
    }
}

fn is_fixed(expr: &Expr) -> bool {
    !matches!(expr, Expr::Var(_) | Expr::Native(_)) && expr.operands().iter().all(is_fixed)
}

impl Verdict {
    pub(crate) fn of(check: &Check, values: &[f64]) -> Self {
        let links = (0..check.comparators.len()).map(|link| Self::of_link(check, link, values));
        links
            .reduce(|a, b| if a == Self::Skipped || b == Self::Skipped { Self::Skipped } else { a.tighter(b) })
            .unwrap_or(Self::Skipped)
    }

    /// The one of two verdicts with less room, if `other` is judged at all.
    pub(crate) fn tighter(self, other: Self) -> Self {
        match (self, other) {
            (Self::Judged { holds: held, room: least, .. }, Self::Judged { holds, room, .. })
                if (holds, room) < (held, least) =>
            {
                other
            }
            _ => self,
        }
    }

    /// One comparison of a chain.
    pub(crate) fn of_link(check: &Check, link: usize, values: &[f64]) -> Self {
        let (comparator, terms) = (check.comparators[link], &check.terms[link..]);
        let (left, right) = (terms[0].value(values), terms[1].value(values));
        if left.is_nan() || right.is_nan() {
            return Verdict::Skipped;
        }
        let ascends = matches!(comparator, Comparator::Less | Comparator::AtMost);
        let at_limit = holds(Comparator::AtMost, left, right) && holds(Comparator::AtLeast, left, right);
        let room = if at_limit {
            0.0
        } else if ascends {
            right - left
        } else {
            left - right
        };
        let limit_is_first =
            (link == 0 && check.comparators.len() > 1) || (is_fixed(&terms[0]) && !is_fixed(&terms[1]));
        let (value, limit) = if limit_is_first { (right, left) } else { (left, right) };
        Verdict::Judged { holds: holds(comparator, left, right), value, limit, room }
    }

    pub(crate) fn fails(self) -> bool {
        matches!(self, Verdict::Judged { holds: false, .. })
    }

    /// The room as a share of the limit, if that means anything.
    pub(crate) fn margin(self) -> Option<f64> {
        let Verdict::Judged { limit, room, .. } = self else { return None };
        Some(room / limit.abs()).filter(|margin| margin.is_finite())
    }
}
