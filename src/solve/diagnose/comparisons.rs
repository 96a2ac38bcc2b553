//! The figures behind a condition that does not hold.

use super::Diagnoser;
use crate::diagnostic::{clipped, joined};
use crate::functions::Reduction;
use crate::solve::{Solution, Verdict};
use crate::system::{Chain, Check, Condition, Expr, Over};
use crate::units::Notation;

/// An extreme is looked for behind so many names and calls.
const FOLLOWED: usize = 5;

/// Enough digits to show that two values differ.
pub(super) fn telling_apart(mut notation: Notation, show: impl Fn(Notation) -> (String, String)) -> (String, String) {
    loop {
        let (first, second) = show(notation);
        if first != second || notation.digits >= 10 {
            return (first, second);
        }
        notation.digits += 1;
    }
}

/// The chains that keep a condition from holding: none of an `or` that another part satisfies.
fn at_fault<'a>(condition: &'a Condition, values: &[f64]) -> Vec<(&'a Chain, Verdict)> {
    match condition {
        Condition::Chain(chain) => {
            let links = (0..chain.comparators.len()).map(|link| {
                Verdict::of_link(chain, 0, link, [0, 1].map(|side| chain.terms[link + side].value(values)))
            });
            links.filter(|link| link.fails()).take(1).map(|link| (chain, link)).collect()
        }
        Condition::All(parts) => parts.iter().flat_map(|part| at_fault(part, values)).collect(),
        Condition::Any(parts) => {
            let faults: Vec<_> = parts.iter().map(|part| at_fault(part, values)).collect();
            if faults.iter().any(Vec::is_empty) { Vec::new() } else { faults.concat() }
        }
    }
}

impl Diagnoser<'_> {
    /// "3 MPa against a limit of 2 MPa", or with `and` and `or`, that for each comparison at fault.
    pub(super) fn comparisons(&self, check: &Check, verdict: Verdict, values: &[f64]) -> String {
        let faults = if check.claim.as_chain().is_some() { Vec::new() } else { at_fault(&check.claim, values) };
        if faults.is_empty() {
            return self.against(verdict.chain(check), verdict);
        }
        let chains = check.claim.chains();
        joined(faults.into_iter().map(|(chain, verdict)| {
            let Verdict::Judged { value, .. } = verdict else { return String::new() };
            let named = chain.terms.iter().filter_map(Expr::as_var).find(|var| values[var.index()] == value);
            let number = chains.iter().position(|other| std::ptr::eq(*other, chain)).map_or(0, |index| index + 1);
            match named {
                Some(var) => format!("{} is {}", self.name(var, check.design), self.against(chain, verdict)),
                None => format!("comparison {number} has {}", self.against(chain, verdict)),
            }
        }))
    }

    fn against(&self, chain: &Chain, verdict: Verdict) -> String {
        let Verdict::Judged { value, limit, room, .. } = verdict else { return String::new() };
        let show = |notation: Notation| {
            let unit = chain.unit_for(limit, notation);
            (unit.show(value, notation.digits), unit.show(limit, notation.digits))
        };
        let (value, limit) = if room == 0.0 { show(self.notation) } else { telling_apart(self.notation, show) };
        format!("{value} against a limit of {limit}")
    }

    /// ", with the extreme at `x` = 2 s", if the chain rests on just one `max` or `min` over a range or a list.
    pub(super) fn place_of_extreme(&self, solution: &Solution, chain: &Chain) -> Option<String> {
        let mut extremes = Vec::new();
        for term in &chain.terms {
            self.gather_extremes(solution, term, FOLLOWED, &mut extremes);
        }
        let [extreme] = <[Over; 1]>::try_from(extremes).ok()?;
        let reduction = if extreme.reduction == Reduction::Max { Reduction::ArgMax } else { Reduction::ArgMin };
        let (local, measure) = (extreme.local.clone(), extreme.local.measure());
        let place = Expr::Over(Over { reduction, measure, ..extreme }.into()).value(&solution.values);
        place.is_finite().then(|| {
            format!(", with the extreme at `{}` = {}", clipped(local.name()), measure.show(place, self.notation))
        })
    }

    fn gather_extremes(&self, solution: &Solution, expr: &Expr, depth: usize, found: &mut Vec<Over>) {
        match expr {
            _ if found.len() > 1 => {}
            Expr::Over(over) if matches!(over.reduction, Reduction::Max | Reduction::Min) => {
                found.push((**over).clone())
            }
            Expr::Applied(applied) if depth > 0 => {
                self.gather_extremes(solution, &applied.expanded(), depth - 1, found)
            }
            Expr::Var(var) if depth > 0 => {
                let Some(step) = solution.plan.step_of(*var) else { return };
                let equation = &self.system.equations[solution.plan.steps[step].equations[0]];
                // A name is followed to a formula that holds an extreme itself, or that only repeats another name.
                let leads_on =
                    equation.right.as_var().is_some() || equation.right.any(&|inner| matches!(inner, Expr::Over(_)));
                if equation.left.as_var() == Some(*var) && leads_on {
                    self.gather_extremes(solution, &equation.right, depth - 1, found);
                }
            }
            Expr::Negate(_) | Expr::Binary(..) | Expr::Call(..) => {
                for operand in expr.operands() {
                    self.gather_extremes(solution, operand, depth, found);
                }
            }
            Expr::Number(_) | Expr::Literal(..) | Expr::Var(_) | Expr::Local(_) | Expr::Lookup(..) => {}
            Expr::Native(_) | Expr::If(_) | Expr::Applied(_) | Expr::Over(_) | Expr::Deferred(_) => {}
        }
    }
}
