//! Equations that count right but say the same thing.

use nalgebra::DMatrix;

use super::{Cause, Failure};
use crate::plan::{Plan, Step, readiness_to_yield};
use crate::roots::Family;
use crate::system::{System, Var};

/// The step of the differences that give the gradients, which balances their truncation against rounding.
const STEP: f64 = 1e-5;
/// An equation with less weight than this in the combination that cancels is there only by the error of those.
const LEAST_WEIGHT: f64 = 1e-4;

#[derive(Debug)]
pub(super) struct Dependence {
    /// The equations that repeat or contradict each other, and the one of them that is no longer solved.
    pub equations: Vec<usize>,
    pub set_aside: usize,
    pub unknowns: Vec<Var>,
    pub mismatch: f64,
}

pub(super) fn find(system: &System, plan: &Plan, values: &[f64], failure: &Failure) -> Option<Dependence> {
    let Cause::Family(Family::Dependent { mismatch, point }) = &failure.cause else { return None };
    let step = &plan.steps[failure.step];
    let equations = involved(system, step, values, point).unwrap_or_else(|| step.equations.clone());
    let set_aside = equations.iter().copied().max_by_key(|&index| readiness_to_yield(system, index))?;
    Some(Dependence { equations, set_aside, unknowns: step.unknowns.clone(), mismatch: *mismatch })
}

/// The equations whose gradients cancel at a point.
fn involved(system: &System, step: &Step, values: &[f64], point: &[f64]) -> Option<Vec<usize>> {
    if !(3..=100).contains(&point.len()) {
        return None;
    }
    let mut values = values.to_vec();
    step.unknowns.iter().zip(point).for_each(|(var, value)| values[var.index()] = *value);
    let mut gradients = DMatrix::from_fn(point.len(), point.len(), |row, column| {
        let (equation, var) = (&system.equations[step.equations[row]], step.unknowns[column].index());
        let [ahead, behind, _] = [STEP, -STEP, 0.0].map(|share| {
            values[var] = point[column] + share * if point[column] == 0.0 { 1.0 } else { point[column] };
            equation.left.value(&values) - equation.right.value(&values)
        });
        ahead - behind
    });
    for mut row in gradients.row_iter_mut() {
        row /= row.amax().max(f64::MIN_POSITIVE);
    }
    let svd = Some(gradients).filter(|matrix| matrix.iter().all(|slope| slope.is_finite()))?.try_svd(
        true,
        false,
        f64::EPSILON,
        500,
    )?;
    let weakest = svd.singular_values.imin();
    let weights = svd.u?.column(weakest).into_owned();
    Some(
        step.equations
            .iter()
            .zip(weights.iter())
            .filter(|(_, weight)| weight.abs() > LEAST_WEIGHT)
            .map(|(&index, _)| index)
            .collect(),
    )
}
