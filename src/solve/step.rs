//! Solves one step, for every solution that its unknowns' bounds allow.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::memo::Memo;
use super::searches::{Search, imbalance};
use super::{Cause, Settings, setting};
use crate::functions::Interval;
use crate::lower::{Fact, facts, order};
use crate::plan::{Formula, Method, Plan, Step, Torn};
use crate::program::{Compiler, Undefined, Wire};
use crate::roots::tolerances::{APART, BALANCED};
use crate::roots::{Block, Coverage, Family, Roots, find};
use crate::system::{Equation, Expr, System, Var};

/// The multiples of its everyday size at which an unknown that is zero over zero is tried.
const ANYWHERE: [f64; 5] = [0.7, 13.0, 0.011, 1.7e4, -0.7];

#[derive(Clone)]
pub(super) enum StepOutcome {
    /// Written into the values.
    One,
    /// Each holds the step's unknowns, in its order.
    Several(Vec<Vec<f64>>),
    Failed(Cause),
    /// An input has no value.
    Skipped,
}

pub(super) struct Stepper<'a> {
    pub system: &'a System,
    pub plan: &'a Plan,
    pub settings: &'a Settings,
    pub values: Vec<f64>,
    /// What the searches so far have covered, by the step's first equation.
    pub searches: FxHashMap<usize, Search>,
    pub memo: Option<&'a mut Memo>,
    /// Unknowns that are free at solutions other than the isolated ones of their step.
    pub free: Vec<Var>,
}

/// What the requirements allow each of a step's unknowns.
pub(super) fn allowed(system: &System, plan: &Plan, step: &Step, values: &[f64]) -> Vec<Interval> {
    let ends = facts::allowed(&mut Compiler::new(values), system, plan, step);
    let end = |wire: Wire, none: f64| wire.known().unwrap_or(none);
    ends.into_iter().map(|[low, high]| Interval::new(end(low, f64::NEG_INFINITY), end(high, f64::INFINITY))).collect()
}

impl<'a> Stepper<'a> {
    pub(super) fn new(system: &'a System, plan: &'a Plan, settings: &'a Settings, memo: Option<&'a mut Memo>) -> Self {
        let (values, searches, free) = (vec![f64::NAN; system.quantities.len()], FxHashMap::default(), Vec::new());
        Self { system, plan, settings, values, searches, memo, free }
    }

    pub(super) fn assign(&mut self, vars: &[Var], values: impl IntoIterator<Item = f64>) {
        vars.iter().zip(values).for_each(|(var, value)| self.values[var.index()] = value);
    }

    /// Unless the outcome is `One`, the step's unknowns are left without values.
    pub(super) fn solve(&mut self, step: &Step) -> StepOutcome {
        let is_withheld = step.equations.iter().any(|&index| setting(self.settings, index).is_some_and(f64::is_nan));
        let outcome = match &step.method {
            _ if is_withheld
                || crate::interrupt::is_raised()
                || step.inputs.iter().any(|var| self.values[var.index()].is_nan()) =>
            {
                StepOutcome::Skipped
            }
            Method::Set => {
                let (index, var) = (step.equations[0], step.unknowns[0]);
                let right = &self.system.equations[index].right;
                let value = setting(self.settings, index).unwrap_or_else(|| right.value(&self.values));
                self.accept(step, var, value, right).map_or_else(StepOutcome::Failed, |()| StepOutcome::One)
            }
            Method::Direct(formula) => {
                let outcome = self.direct(step, formula);
                let is_a_search = formula.branches.len() > 1 || formula.may_be_spurious || formula.is_first_turn;
                if is_a_search && !matches!(outcome, StepOutcome::Failed(Cause::Family(_))) {
                    self.searched(step, Coverage::of_formula(formula, self.system));
                }
                outcome
            }
            Method::Torn(torn) if torn.is_too_large() => StepOutcome::Failed(Cause::TooLarge),
            Method::Torn(torn) => match self.roots(step, torn) {
                Roots { family: Some(family), points, .. }
                    if points.is_empty() || matches!(family, Family::Plateau(..)) =>
                {
                    StepOutcome::Failed(Cause::Family(family))
                }
                Roots { points, touches, family, coverage } => {
                    self.searched(step, coverage).touches.extend(touches);
                    self.free.extend(family.map(|family| family.var().unwrap_or(torn.tears[0])));
                    self.gather(step, points)
                }
            },
        };
        if !matches!(outcome, StepOutcome::One) {
            self.assign(&step.unknowns, std::iter::repeat(f64::NAN));
        }
        outcome
    }

    /// A step that rests on a choice is solved once for each, and is covered only if it is every time.
    fn searched(&mut self, step: &Step, coverage: Coverage) -> &mut Search {
        let search = self.searches.entry(step.equations[0]).or_insert_with(|| Search::new(coverage));
        search.coverage = search.coverage.and(coverage);
        search
    }

    fn roots(&mut self, step: &Step, torn: &Arc<Torn>) -> Roots {
        let inputs: Vec<f64> = step.inputs.iter().map(|var| self.values[var.index()]).collect();
        let (key, bits): (_, Vec<u64>) = (step.equations[0], inputs.iter().map(|input| input.to_bits()).collect());
        if let Some(memo) = &self.memo {
            let latest = memo.latest.get(&key).filter(|latest| latest.0 == bits).map(|latest| &latest.1);
            if let Some(roots) = memo.certified.get(&key).or(latest) {
                return roots.clone();
            }
        }
        let (effort, rests_on_more) = (self.memo.as_ref().map(|memo| memo.effort), Cell::new(false));
        let allowed = || {
            let allowed = allowed(self.system, self.plan, step, &self.values);
            rests_on_more.set(allowed.iter().any(|range| *range != Interval::ALL));
            allowed
        };
        let roots = find(&Block::new(self.system, step, torn), &inputs, &allowed, effort.unwrap_or_default());
        if let Some(memo) = self.memo.as_mut().filter(|_| !rests_on_more.get()) {
            memo.latest.insert(key, (bits, roots.clone()));
        }
        roots
    }

    fn direct(&mut self, step: &Step, formula: &Formula) -> StepOutcome {
        let (mut roots, mut first_cause) = (Vec::new(), None);
        for branch in &formula.branches {
            let value = branch.value(&self.values);
            match self.accept(step, formula.var, value, branch) {
                Ok(()) if !Fact::is_met(&self.values, |compiler| facts::satisfied(compiler, self.system, formula)) => {
                    first_cause = first_cause.or(Some(Cause::NoRoot))
                }
                Ok(()) if formula.branches.len() == 1 => return StepOutcome::One,
                Ok(()) => roots.push(vec![self.values[formula.var.index()]]),
                Err(cause) => first_cause = first_cause.or(Some(cause)),
            }
        }
        match first_cause {
            Some(cause) if roots.is_empty() => StepOutcome::Failed(cause),
            _ => self.gather(step, roots),
        }
    }

    /// Stores the value of `expr`, if the quantity can take it.
    fn accept(&mut self, step: &Step, var: Var, value: f64, expr: &Expr) -> Result<(), Cause> {
        let (system, equation) = (self.system, &self.system.equations[step.equations[0]]);
        let quantity = &system[var];
        if !value.is_finite() {
            let is_forward = equation.left.as_var() == Some(var) && !equation.right.has(var);
            match expr.why_undefined(&self.values) {
                Some(Undefined::Unbounded)
                    if value.is_infinite() && is_forward && (value > 0.0 || quantity.bounds.low == value) => {}
                Some(Undefined::ZeroOverZero) if !is_forward && self.holds_anyhow(equation, var) => {
                    let point = vec![self.values[var.index()]];
                    return Err(Cause::Family(Family::Dependent { mismatch: 0.0, point }));
                }
                Some(Undefined::BeyondTable(..) | Undefined::Native(..)) => return Err(Cause::BeyondTable),
                Some(Undefined::Halted(halt, _)) => return Err(Cause::Halted(halt.reason.code())),
                _ => return Err(Cause::Undefined),
            }
        } else if !quantity.bounds.holds(value) {
            return Err(Cause::OutOfRange(var, value));
        } else if !Fact::is_met(&[], |compiler| facts::whole(compiler, system, step, Wire::Known(value))) {
            return Err(Cause::NotWhole(value));
        }
        // Adding zero turns a negative zero into a plain one.
        self.values[var.index()] = value + 0.0;
        Ok(())
    }

    fn holds_anyhow(&mut self, equation: &Equation, var: Var) -> bool {
        ANYWHERE.iter().any(|multiple| {
            self.values[var.index()] = multiple * self.system[var].typical();
            imbalance(equation, &self.values) <= BALANCED
        })
    }

    fn gather(&mut self, step: &Step, mut roots: Vec<Vec<f64>>) -> StepOutcome {
        roots.sort_by(|a, b| order(a.iter().copied(), b.iter().copied()));
        let mut distinct: Vec<Vec<f64>> = Vec::new();
        for root in roots {
            if !distinct.iter().any(|kept| kept.iter().zip(&root).all(|(&a, &b)| same(a, b))) {
                distinct.push(root);
            }
        }
        match &distinct[..] {
            [] => StepOutcome::Failed(Cause::NoRoot),
            [only] => {
                self.assign(&step.unknowns, only.iter().copied());
                StepOutcome::One
            }
            _ => StepOutcome::Several(distinct),
        }
    }
}

pub(super) fn same(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= APART * a.abs().max(b.abs()) || (a.is_nan() && b.is_nan())
}
