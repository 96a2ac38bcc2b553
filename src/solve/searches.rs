//! What is known of each step that could have had several solutions.

use crate::lower::Fact;
use crate::lower::facts::{self, ROUGH, UNNOTICED};
use crate::plan::{Plan, Step};
use crate::program::{Compiler, Wire};
use crate::roots::Coverage;
use crate::system::{Equation, System, Var};

#[derive(Clone, Debug)]
pub(crate) struct Search {
    pub step: usize,
    /// The step's unknowns, and then the answers that were asked for and follow from them with no further search.
    pub vars: Vec<Var>,
    /// Those that stand, each with a value for every one of `vars`. The first is the one in use.
    pub solutions: Vec<Vec<f64>>,
    pub coverage: Coverage,
    /// There were more ways to choose between solutions than were tried, or one of them leaves an unknown free.
    pub is_cut_short: bool,
    /// Solutions at which a residual only comes near zero.
    pub(super) touches: Vec<Vec<f64>>,
}

impl Search {
    pub(super) fn new(coverage: Coverage) -> Self {
        let (vars, solutions, touches) = Default::default();
        Self { step: 0, vars, solutions, coverage, is_cut_short: false, touches }
    }

    /// Whether it is proved that no other solution stands.
    pub(crate) fn is_complete(&self) -> bool {
        self.coverage.doubt().is_none() && !self.is_cut_short
    }

    pub(super) fn is_touching(&self) -> bool {
        self.solutions.first().is_some_and(|shown| self.touches.iter().any(|touch| shown.starts_with(touch)))
    }
}

/// By how much an equation's sides differ, as a share of the terms in it.
pub(super) fn imbalance(equation: &Equation, values: &[f64]) -> f64 {
    let mut compiler = Compiler::new(values);
    let wire = facts::imbalance(&mut compiler, equation);
    compiler.builder.value(wire)
}

/// Unknowns that are lost in the rounding of far larger terms: their relation holds as well at other values.
pub(super) fn imprecise(system: &System, plan: &Plan, values: &mut [f64]) -> Vec<Var> {
    let mut is_lost = |step: &Step, var: Var| {
        let value = values[var.index()];
        let holds_at = |values: &mut [f64], moved: f64| {
            values[var.index()] = moved;
            imbalance(&system.equations[step.equations[0]], values) <= UNNOTICED
        };
        let error = ROUGH * value.abs().max(system[var].typical());
        // A product of small differences is tiny beside its terms, but still follows the least move of its unknown.
        let gap_at = |values: &mut [f64], moved: f64| {
            let equation = &system.equations[step.equations[0]];
            values[var.index()] = moved;
            equation.left.value(values) - equation.right.value(values)
        };
        let is_lost = value.is_finite()
            && holds_at(values, value + error)
            && holds_at(values, value - error)
            && [error, -error]
                .iter()
                .any(|by| gap_at(values, value + by) == gap_at(values, value + by * (1.0 + ROUGH)));
        values[var.index()] = value;
        is_lost && !Fact::is_met(values, |compiler| facts::precise(compiler, system, step, Wire::Known(value)))
    };
    plan.steps
        .iter()
        .filter_map(|step| {
            step.rearranged(system).filter(|&var| facts::may_be_lost(system, step) && is_lost(step, var))
        })
        .collect()
}
