//! How nearly an equation holds.

use crate::program::{Compiler, Wire};
use crate::system::{Equation, Var};

/// A dip that comes this close to zero touches it: a peak typed to six digits must be reachable.
pub(crate) const TOUCHING: f64 = 1e-6;

/// By how much an equation's sides differ, as a share of the terms in it.
/// `scales` holds the size of the terms that made a quantity, where they were larger than it.
pub(super) fn imbalance(equation: &Equation, values: &[f64], scales: &[(Var, f64)]) -> f64 {
    let mut compiler = Compiler::new(values);
    if !scales.is_empty() {
        let vars = equation.vars();
        let own = scales.iter().filter(|(var, _)| vars.binary_search(var).is_ok());
        compiler.scales.extend(own.map(|&(var, scale)| (var, Wire::Known(scale))));
    }
    let [left, right] = compiler.sides(equation);
    let [left, left_scale, right, right_scale] =
        [left.0, left.1, right.0, right.1].map(|wire| compiler.builder.value(wire));
    if left == right { 0.0 } else { (left - right).abs() / (left_scale + right_scale).min(f64::MAX / 2.0) }
}
