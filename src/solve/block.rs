//! A coupled block as a function of its tears.

use super::scan::TOUCHING;
use super::step::imbalance;
use crate::plan::{Step, Torn};
use crate::system::{Bounds, System, Var};
use crate::units::Kind;

pub(super) struct Block<'a> {
    pub system: &'a System,
    pub step: &'a Step,
    pub torn: &'a Torn,
    pub values: &'a mut [f64],
    scales: &'a mut [f64],
    /// Which branch each inner formula takes, as the digits of one number.
    pub combination: usize,
    /// How many inner formulas, from the first on, have ever had a value.
    pub defined: usize,
}

/// The two sides of a residual equation, and the size of the terms in them.
#[derive(Clone, Copy)]
pub(super) struct Sides {
    pub left: f64,
    pub right: f64,
    pub scale: f64,
}

impl Sides {
    pub(super) fn gap(self) -> f64 {
        (self.left - self.right).abs()
    }
}

impl<'a> Block<'a> {
    pub(super) fn new(
        system: &'a System,
        step: &'a Step,
        torn: &'a Torn,
        values: &'a mut [f64],
        scales: &'a mut [f64],
    ) -> Self {
        Self { system, step, torn, values, scales, combination: 0, defined: 0 }
    }

    pub(super) fn combinations(&self) -> usize {
        self.torn.inner.iter().map(|formula| formula.branches.len()).product()
    }

    pub(super) fn bounds(&self, var: Var) -> Bounds {
        self.system[var].bounds
    }

    pub(super) fn typical(&self, var: Var) -> f64 {
        self.system[var].measure.kind.map_or(1.0, Kind::typical)
    }

    /// The values of the inputs that measure the same as `var`, near which it is likely to lie.
    pub(super) fn peers(&self, var: Var) -> impl Iterator<Item = f64> {
        let alike =
            self.step.inputs.iter().filter(move |&&input| self.system[input].measure == self.system[var].measure);
        alike.map(|input| self.values[input.index()]).filter(|value| value.is_normal()).take(16)
    }

    /// Sets the tears and works out the other unknowns. Gives a bit for each that is then out of bounds.
    pub(super) fn set(&mut self, tears: &[f64]) -> u64 {
        self.torn.tears.iter().zip(tears).for_each(|(var, value)| self.values[var.index()] = *value);
        let (mut digits, mut out_of_bounds) = (self.combination, 0);
        for (index, formula) in self.torn.inner.iter().enumerate() {
            let branches = formula.branches.len();
            let branch = if branches == 1 { 0 } else { digits % branches };
            digits = if branches == 1 { digits } else { digits / branches };
            let (value, scale) = formula.branches[branch].value_and_scale(self.values, self.scales);
            (self.values[formula.var.index()], self.scales[formula.var.index()]) = (value, scale);
            self.defined += usize::from(index == self.defined && value.is_finite());
            let (low, high) = self.bounds(formula.var).limits();
            out_of_bounds |=
                (u64::from(value < low) | (u64::from(value > high || value.is_nan()) << 1)) << (2 * index % 62);
        }
        out_of_bounds
    }

    pub(super) fn sides(&self, residual: usize) -> Sides {
        let equation = &self.system.equations[self.torn.residuals[residual]];
        let (left, left_scale) = equation.left.value_and_scale(self.values, self.scales);
        let (right, right_scale) = equation.right.value_and_scale(self.values, self.scales);
        Sides { left, right, scale: left_scale + right_scale }
    }

    pub(super) fn unknowns(&self) -> Vec<f64> {
        self.step.unknowns.iter().map(|var| self.values[var.index()] + 0.0).collect()
    }

    /// Whether the sides agree, or else come far closer here than on either hand, as they do when both are near zero.
    /// The searches judge a residual against distant samples and against its terms, and either can be vast.
    fn vanishes(&mut self, residual: usize, tears: &[f64]) -> bool {
        self.set(tears);
        let sides @ Sides { left, right, scale } = self.sides(residual);
        let gap = sides.gap();
        if left == right || gap / (left.abs() + right.abs()) <= 2.0 * TOUCHING {
            return true;
        }
        let shares: &[f64] = if gap <= 2.0 * TOUCHING * scale { &[1e-6, 1e-2] } else { &[1e-6] };
        (0..tears.len()).any(|tear| {
            let (size, typical) = (tears[tear].abs(), self.typical(self.torn.tears[tear]));
            let sizes = std::iter::once(size).chain((size < 1e-9 * typical).then_some(typical));
            let mut steps = sizes.flat_map(|size| shares.iter().map(move |share| share * size));
            steps.any(|step| self.gap_beside(residual, tears, tear, step) > 10.0 * gap)
        })
    }

    /// The smaller of the gaps a step before and a step after, along one tear.
    fn gap_beside(&mut self, residual: usize, tears: &[f64], tear: usize, step: f64) -> f64 {
        let [before, after] = [-step, step].map(|step| {
            let mut moved = tears.to_vec();
            moved[tear] += step;
            self.set(&moved);
            self.sides(residual).gap()
        });
        // At the edge of a domain one of them is NaN, which `min` passes over.
        before.min(after)
    }

    /// The unknowns at these tears, if they are within bounds and satisfy every original equation.
    pub(super) fn solution(&mut self, tears: &[f64]) -> Option<Vec<f64>> {
        if !(0..self.torn.residuals.len()).all(|residual| self.vanishes(residual, tears)) {
            return None;
        }
        self.set(tears);
        let within = self.step.unknowns.iter().all(|&var| self.bounds(var).holds(self.values[var.index()]));
        let balanced =
            |&index: &usize| imbalance(&self.system.equations[index], self.values, self.scales) <= 2.0 * TOUCHING;
        let inner_hold = self.torn.inner.iter().map(|formula| &formula.equation).all(balanced);
        (within && inner_hold).then(|| self.unknowns())
    }
}
