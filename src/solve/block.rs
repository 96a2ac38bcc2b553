//! A coupled block as a function of its tears.

use std::sync::Arc;

use super::residual::{TOUCHING, imbalance};
use crate::plan::{Step, Torn};
use crate::program::{Compiler, Machine, Program, Wire};
use crate::system::{Bounds, System, Var};

/// A block's program for each way of taking the inner formulas' branches.
pub(super) struct CompiledBlock {
    machines: Vec<Machine>,
    moving: Vec<Var>,
}

impl CompiledBlock {
    /// Only the `moving` inputs may later have other values than these.
    pub(super) fn new(system: &System, torn: &Torn, values: &[f64], moving: Vec<Var>) -> Self {
        let machine = |combination| Machine::new(torn.program(system, combination, values, &moving), 1);
        Self { machines: (0..torn.combinations()).map(machine).collect(), moving }
    }

    /// Roughly how many operations one try of the tears takes, if it runs over some range. Otherwise zero.
    pub(super) fn cost_of_ranges(&self) -> usize {
        let programs = self.machines.iter().map(|machine| machine.program()).filter(|program| program.has_routines());
        programs.map(|program| program.cost()).fold(0, usize::saturating_add)
    }
}

impl Torn {
    /// Its inputs are the tears and then `moving`. Its outputs are each residual's sides and scale, each inner unknown
    /// and its scale, and then the denominators.
    pub(crate) fn program(&self, system: &System, combination: usize, values: &[f64], moving: &[Var]) -> Arc<Program> {
        let mut compiler = Compiler::new(values);
        let inputs: Vec<Wire> = self.tears.iter().chain(moving).map(|&var| compiler.input(var)).collect();
        let mut inner = Vec::new();
        for (var, branch) in self.branches(combination) {
            let (value, scale) = compiler.scaled(branch);
            compiler.wires.insert(var, value);
            compiler.scales.insert(var, scale);
            inner.extend([value, scale]);
        }
        let mut outputs = Vec::new();
        for equation in self.residuals.iter().map(|&index| &system.equations[index]) {
            let [left, right] = compiler.sides(equation);
            outputs.extend([left.0, right.0, compiler.builder.add(left.1, right.1)]);
        }
        outputs.append(&mut inner);
        outputs.extend(self.denominators.iter().map(|denominator| compiler.expr(denominator)));
        compiler.builder.program(&inputs, &outputs)
    }

    pub(crate) fn combinations(&self) -> usize {
        self.inner.iter().map(|formula| formula.branches.len()).product()
    }

    /// Each inner unknown and its formula. The digits of `combination` say which branch each takes.
    pub(crate) fn branches(&self, mut combination: usize) -> impl Iterator<Item = (Var, &crate::system::Expr)> {
        self.inner.iter().map(move |formula| {
            let branch = combination % formula.branches.len();
            combination /= formula.branches.len();
            (formula.var, &formula.branches[branch])
        })
    }
}

pub(super) struct Block<'a> {
    pub system: &'a System,
    pub step: &'a Step,
    pub torn: &'a Torn,
    pub values: &'a mut [f64],
    machines: &'a mut [Machine],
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

    pub(super) fn size(self) -> f64 {
        self.left.abs() + self.right.abs()
    }
}

impl<'a> Block<'a> {
    pub(super) fn new(
        system: &'a System,
        step: &'a Step,
        torn: &'a Torn,
        values: &'a mut [f64],
        compiled: &'a mut CompiledBlock,
    ) -> Self {
        let inputs: Vec<f64> = compiled.moving.iter().map(|var| values[var.index()]).collect();
        compiled.machines.iter_mut().for_each(|machine| machine.set_from(torn.tears.len(), &inputs));
        Self { system, step, torn, values, machines: &mut compiled.machines, combination: 0, defined: 0 }
    }

    /// Whether each value of the residual takes an integral, an extreme or a long sum.
    pub(super) fn is_dear(&self) -> bool {
        self.machines[self.combination].program().has_routines()
    }

    pub(super) fn bounds(&self, var: Var) -> Bounds {
        self.system[var].bounds
    }

    pub(super) fn typical(&self, var: Var) -> f64 {
        self.system[var].typical()
    }

    /// The values of the inputs that measure the same as `var`, near which it is likely to lie.
    pub(super) fn peers(&self, var: Var) -> impl Iterator<Item = f64> {
        let alike =
            self.step.inputs.iter().filter(move |&&input| self.system[input].measure == self.system[var].measure);
        alike.map(|input| self.values[input.index()]).filter(|value| value.is_normal()).take(16)
    }

    fn output(&self, output: usize) -> f64 {
        self.machines[self.combination].output(output)[0]
    }

    /// An inner unknown's value and its scale.
    fn inner(&self, index: usize) -> [f64; 2] {
        [0, 1].map(|part| self.output(3 * self.torn.residuals.len() + 2 * index + part))
    }

    /// Sets the tears and works out the other unknowns. Gives a bit for each that is then out of bounds.
    pub(super) fn set(&mut self, tears: &[f64]) -> u64 {
        self.machines[self.combination].at(tears);
        self.torn.tears.iter().zip(tears).for_each(|(var, value)| self.values[var.index()] = *value);
        let mut out_of_bounds = 0;
        for (index, formula) in self.torn.inner.iter().enumerate() {
            let [value, _] = self.inner(index);
            self.values[formula.var.index()] = value;
            self.defined += usize::from(index == self.defined && value.is_finite());
            out_of_bounds |= self.out_of_bounds(formula.var, value, index);
        }
        out_of_bounds
    }

    /// The pair of bits at `index`: one for a value that is too low, and one for too high or none.
    pub(super) fn out_of_bounds(&self, var: Var, value: f64, index: usize) -> u64 {
        let (low, high) = self.bounds(var).limits();
        (u64::from(value < low) | (u64::from(value > high || value.is_nan()) << 1)) << (2 * index % 62)
    }

    /// Needed beside the pole of an unknown that was divided out, where any gap looks small against its neighbours'.
    pub(super) fn holds_closely(&self) -> bool {
        self.step.equations.iter().all(|&index| imbalance(&self.system.equations[index], self.values, &[]) <= 1e-9)
    }

    pub(super) fn sides(&self, residual: usize) -> Sides {
        let [left, right, scale] = [0, 1, 2].map(|part| self.output(3 * residual + part));
        Sides { left, right, scale: if scale.is_finite() { scale } else { f64::MAX / 2.0 } }
    }

    /// A bit for each denominator that is negative.
    pub(super) fn signs(&self) -> u32 {
        let first = 3 * self.torn.residuals.len() + 2 * self.torn.inner.len();
        (0..self.torn.denominators.len())
            .fold(0, |signs, index| signs << 1 | u32::from(self.output(first + index) < 0.0))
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
        if left == right || gap / sides.size() <= 2.0 * TOUCHING {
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
        let scales: Vec<(Var, f64)> =
            self.torn.inner.iter().enumerate().map(|(index, formula)| (formula.var, self.inner(index)[1])).collect();
        let balanced = |formula: &crate::plan::Formula| {
            let equation = &self.system.equations[formula.equation];
            let is_as_written = equation.left.as_var() == Some(formula.var) && !equation.right.has(formula.var);
            is_as_written || imbalance(equation, self.values, &scales) <= 2.0 * TOUCHING
        };
        let inner_hold = self.torn.inner.iter().all(balanced);
        (within && inner_hold).then(|| self.unknowns())
    }
}
