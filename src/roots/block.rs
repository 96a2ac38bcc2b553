//! Relations that must be solved together, apart from the system that they came from.

use std::sync::Arc;

use super::tolerances::REACH;
use crate::functions::Interval;
use crate::plan::{Step, Torn};
use crate::system::{Bounds, Equation, Quantity, System, Var};

/// So many of a block's inputs are taken as hints of an unknown's size.
const PEERS: usize = 16;

#[derive(Debug)]
pub(crate) struct Block {
    pub(super) unknowns: Vec<Unknown>,
    pub(super) inputs: Vec<Var>,
    /// With their numbers in the system, in order.
    pub(super) equations: Vec<(usize, Equation)>,
    pub(super) torn: Arc<Torn>,
}

#[derive(Debug)]
pub(super) struct Unknown {
    pub var: Var,
    pub bounds: Bounds,
    pub reach: Interval,
    pub typical: f64,
    pub usual: Option<(f64, f64)>,
    /// The places of the inputs that measure the same, near which it is likely to lie.
    pub peers: Vec<usize>,
}

impl Block {
    pub(crate) fn new(system: &System, step: &Step, torn: &Arc<Torn>) -> Self {
        let unknown = |&var: &Var| {
            let quantity @ &Quantity { bounds, usual, measure, .. } = &system[var];
            let peers = (0..step.inputs.len()).filter(|&place| system[step.inputs[place]].measure == measure);
            let peers = peers.take(if torn.tears.contains(&var) { PEERS } else { 0 }).collect();
            Unknown { var, bounds, reach: reach(quantity), typical: quantity.typical(), usual, peers }
        };
        let equation = |&index: &usize| {
            let own = &system.equations[index];
            (index, Equation { left: own.left.clone(), right: own.right.clone(), ..*own })
        };
        let (unknowns, equations) = (step.unknowns.iter().map(unknown), step.equations.iter().map(equation));
        let (inputs, torn) = (step.inputs.clone(), torn.clone());
        Self { unknowns: unknowns.collect(), inputs, equations: equations.collect(), torn }
    }

    pub(super) fn reach(&self) -> Vec<Interval> {
        self.unknowns.iter().map(|unknown| unknown.reach).collect()
    }

    /// Whether the equation in this place is solved by a formula that has false branches.
    pub(super) fn may_be_false(&self, place: usize) -> bool {
        self.torn.inner.iter().any(|formula| formula.has_false_branches && formula.equation == self.equations[place].0)
    }

    /// Whether a value for each unknown is within its bounds.
    pub(super) fn allows(&self, values: &[f64]) -> bool {
        self.unknowns.iter().zip(values).all(|(unknown, &value)| unknown.bounds.holds(value))
    }
}

/// The values that a search covers.
pub(crate) fn reach(quantity: &Quantity) -> Interval {
    let ((low, high), typical) = (quantity.bounds.limits(), quantity.typical());
    let far =
        |other: f64| (REACH * typical).max(if other.abs() < f64::MAX { 1e3 * other.abs() } else { 0.0 }).min(f64::MAX);
    let high = if quantity.bounds.high.is_finite() { high } else { far(low) };
    let low = match quantity.bounds {
        bounds if bounds.excludes_low => (typical / REACH).min(high / REACH),
        bounds if bounds.low.is_finite() => low,
        _ => -far(high),
    };
    Interval::new(low, high)
}
