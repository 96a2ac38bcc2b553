//! Solves one step, for every solution that its unknowns' bounds allow.

use rustc_hash::FxHashMap;

use super::block::{Block, CompiledBlock};
use super::memo::{Memo, Remembered};
use super::proof::{Proof, Proved};
use super::residual::imbalance;
use super::roots::roots;
use super::searches::Search;
use super::{Cause, Settings, setting};
use crate::plan::{Formula, Method, Step, Torn};
use crate::program::Undefined;
use crate::system::{Equation, Expr, Role, System, Var};
use crate::units::Kind;

/// Roots that differ by less than this share are one.
const SAME: f64 = 1e-7;
/// A branch whose relation is further out than this is a false one that rearranging made.
pub(crate) const SPURIOUS: f64 = 1e-7;

#[derive(Clone)]
pub(crate) enum StepOutcome {
    /// Written into the values.
    One,
    /// Each holds the step's unknowns, in its order.
    Several(Vec<Vec<f64>>),
    Failed(Cause),
    /// An input has no value.
    Skipped,
}

pub(crate) struct Stepper<'a> {
    pub system: &'a System,
    pub settings: &'a Settings,
    pub values: Vec<f64>,
    /// What the searches so far have left in doubt, by the step's first equation.
    pub(super) searches: FxHashMap<usize, Search>,
    pub(super) memo: Option<&'a mut Memo>,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(system: &'a System, settings: &'a Settings) -> Self {
        Self {
            system,
            settings,
            values: vec![f64::NAN; system.quantities.len()],
            searches: FxHashMap::default(),
            memo: None,
        }
    }

    pub(super) fn assign(&mut self, vars: &[Var], values: impl IntoIterator<Item = f64>) {
        vars.iter().zip(values).for_each(|(var, value)| self.values[var.index()] = value);
    }

    /// Unless the outcome is `One`, the step's unknowns are left without values.
    pub(crate) fn solve(&mut self, step: &Step) -> StepOutcome {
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
            Method::Direct(formula) => self.direct(step, formula),
            Method::Torn(torn) => match self.remembered(step, torn) {
                Ok(Proved { roots, touches, doubt, .. }) => {
                    let search = self.searches.entry(step.equations[0]).or_default();
                    search.doubt = search.doubt.or(doubt);
                    search.touches.extend(touches);
                    self.gather(step, roots)
                }
                Err(cause) => StepOutcome::Failed(cause),
            },
        };
        if step.is_a_search()
            && !matches!(
                outcome,
                StepOutcome::Skipped
                    | StepOutcome::Failed(Cause::Dependent { .. } | Cause::Plateau(..) | Cause::TooLarge)
            )
        {
            let search = self.searches.entry(step.equations[0]).or_default();
            search.doubt = search.doubt.or(step.doubt_of_turns(self.system));
        }
        if !matches!(outcome, StepOutcome::One) {
            self.assign(&step.unknowns, std::iter::repeat(f64::NAN));
        }
        outcome
    }

    fn remembered(&mut self, step: &Step, torn: &Torn) -> Result<Proved, Cause> {
        if torn.is_too_large() {
            return Err(Cause::TooLarge);
        }
        let (system, values) = (self.system, &mut self.values);
        let Some(Memo { moves, proof, searches, leads }) = self.memo.as_deref_mut() else {
            let mut compiled = CompiledBlock::new(system, torn, values, Vec::new());
            return roots(Block::new(system, step, torn, values, &mut compiled), Proof::Full, &[]);
        };
        let moves = |var: &Var| moves.get(var.index()) == Some(&true);
        let fixed = step.inputs.iter().filter(|var| !moves(var));
        let fixed: Vec<u64> = fixed.map(|var| values[var.index()].to_bits()).collect();
        if searches.get(&step.equations[0]).is_some_and(|known| known.fixed != fixed) {
            searches.remove(&step.equations[0]);
        }
        let Remembered { compiled, proof, last, .. } = searches.entry(step.equations[0]).or_insert_with(|| {
            let moving = step.inputs.iter().copied().filter(moves).collect();
            Remembered { compiled: CompiledBlock::new(system, torn, values, moving), fixed, proof: *proof, last: None }
        });
        let inputs: Vec<u64> = step.inputs.iter().map(|var| values[var.index()].to_bits()).collect();
        match last {
            Some((known, result)) if *known == inputs => result.clone(),
            _ => {
                let leads: Vec<&[f64]> =
                    leads.iter().filter(|lead| lead.0 == step.equations[0]).map(|lead| &lead.1[..]).collect();
                let effort = if leads.is_empty() { *proof } else { Proof::Brief };
                let result = roots(Block::new(system, step, torn, values, compiled), effort, &leads);
                if effort == Proof::Full && result.as_ref().is_ok_and(|proved| proved.is_futile) {
                    *proof = Proof::Brief;
                }
                last.insert((inputs, result)).1.clone()
            }
        }
    }

    fn direct(&mut self, step: &Step, formula: &Formula) -> StepOutcome {
        let (mut roots, mut first_cause) = (Vec::new(), None);
        for branch in &formula.branches {
            let value = branch.value(&self.values);
            let satisfies =
                |this: &Self| imbalance(&this.system.equations[formula.equation], &this.values, &[]) <= SPURIOUS;
            match self.accept(step, formula.var, value, branch) {
                Ok(()) if formula.may_be_spurious && !satisfies(self) => {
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
        let is_forward = equation.left.as_var() == Some(var);
        if !value.is_finite() {
            match expr.why_undefined(&self.values) {
                Some(Undefined::Unbounded)
                    if value.is_infinite() && is_forward && (value > 0.0 || quantity.bounds.low == value) => {}
                Some(Undefined::ZeroOverZero) if !is_forward && self.holds_anyhow(equation, var) => {
                    return Err(Cause::Dependent { mismatch: 0.0, point: vec![self.values[var.index()]] });
                }
                Some(Undefined::BeyondTable(..) | Undefined::Native(..)) => return Err(Cause::BeyondTable),
                _ => return Err(Cause::Undefined),
            }
        } else if !quantity.bounds.holds(value) {
            return Err(Cause::OutOfRange(var, value));
        } else if quantity.is(Kind::Count) && quantity.role == Role::Member && equation.subject() == Some(var) {
            let is_stated = step.inputs.iter().all(|&input| system[input].role == Role::Let);
            if is_stated && (value - value.round()).abs() > 1e-9 * value.abs() {
                return Err(Cause::NotWhole(value));
            }
        }
        // Adding zero turns a negative zero into a plain one.
        self.values[var.index()] = value + 0.0;
        Ok(())
    }

    fn holds_anyhow(&mut self, equation: &Equation, var: Var) -> bool {
        let typical = self.system[var].typical();
        self.values[var.index()] = 0.7 * typical;
        imbalance(equation, &self.values, &[]) <= 1e-9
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
    a == b || (a - b).abs() <= SAME * a.abs().max(b.abs()) || (a.is_nan() && b.is_nan())
}

/// Which of two solutions is shown: at the first value that differs, a positive one, then the smaller.
pub(super) fn order(a: impl Iterator<Item = f64>, b: impl Iterator<Item = f64>) -> std::cmp::Ordering {
    // Single precision keeps rounding noise from deciding, and keeps the order total.
    let key = |value: f64| (value < 0.0, (value.abs() as f32).to_bits() >> 4);
    a.map(key).cmp(b.map(key))
}
