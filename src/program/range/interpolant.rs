//! The polynomial through a panel's nodes, in Bernstein form.
//!
//! The polynomial stays within the hull of its coefficients, and has no more roots than they have changes of sign.
//! De Casteljau's subdivision tightens both (Lane and Riesenfeld, "Bounds on a polynomial", BIT 21, 1981).

use std::sync::LazyLock;

use super::kronrod::{MIDDLE, SAMPLES, Samples, nodes, places};
use crate::functions::Interval;
use crate::program::bracket::root_between;

const TERMS: usize = SAMPLES - 2;
/// The change of basis magnifies rounding some 2^14 times, which leaves this share of the samples' spread.
const BASIS_ERROR: f64 = 1e-11;
/// After so many subdivisions the hull is little wider than the range.
const HULL_DEPTH: usize = 2;
/// Turns closer than a panel halved so often differ in height by less than [`BASIS_ERROR`].
const TURN_DEPTH: usize = 10;

struct Basis {
    /// By node: its Lagrange polynomial's Bernstein coefficients.
    bernstein: [[f64; TERMS]; TERMS],
    /// By node: its weight in each of the last two Chebyshev coefficients.
    tail: [[f64; 2]; TERMS],
}

static BASIS: LazyLock<Basis> = LazyLock::new(|| {
    let all = places(0.0, 1.0);
    let nodes = nodes(&all);
    let others = |node: usize| (0..TERMS).filter(move |&other| other != node).map(|other| nodes[other]);
    let lagrange = |node: usize| {
        let mut product = [0.0; TERMS];
        product[0] = 1.0;
        for (degree, root) in (1..).zip(others(node)) {
            let [start, end] = [0.0, 1.0].map(|t| (t - root) / (nodes[node] - root) / degree as f64);
            for k in (0..=degree).rev() {
                let lower = if k > 0 { product[k - 1] } else { 0.0 };
                product[k] = (degree - k) as f64 * start * product[k] + k as f64 * end * lower;
            }
        }
        product
    };
    let tail = |node: usize| {
        let barycentric = 1.0 / others(node).map(|other| 2.0 * (nodes[node] - other)).product::<f64>();
        [barycentric * (2.0 * nodes[node] - 1.0) / 4096.0, barycentric / 8192.0]
    };
    Basis { bernstein: std::array::from_fn(lagrange), tail: std::array::from_fn(tail) }
});

/// Its variable runs from 0 to 1 across the panel.
pub(super) struct Interpolant {
    /// Less `offset`, the middle sample, which would otherwise add to their rounding.
    coefficients: [f64; TERMS],
    offset: f64,
    /// An estimate of how far it is from the function: the size of its last two Chebyshev coefficients.
    pub error: f64,
}

fn halves<const N: usize>(mut coefficients: [f64; N]) -> [[f64; N]; 2] {
    let mut left = coefficients;
    for (level, first) in left.iter_mut().enumerate().skip(1) {
        for k in 0..N - level {
            coefficients[k] = 0.5 * (coefficients[k] + coefficients[k + 1]);
        }
        *first = coefficients[0];
    }
    [left, coefficients]
}

/// Horner's scheme, with the binomial factors built up on the way.
fn value<const N: usize>(coefficients: &[f64; N], t: f64) -> f64 {
    let (mut sum, mut factor) = (coefficients[0], 1.0);
    for (k, coefficient) in coefficients.iter().enumerate().skip(1) {
        factor *= t * ((N - k) as f64 / k as f64);
        sum = sum * (1.0 - t) + factor * coefficient;
    }
    sum
}

fn hull(coefficients: [f64; TERMS], depth: usize) -> Interval {
    let whole = Interval::around(coefficients);
    if depth == 0 || whole == Interval::between(coefficients[0], coefficients[TERMS - 1]) {
        return whole;
    }
    let [left, right] = halves(coefficients);
    hull(left, depth - 1).hull(hull(right, depth - 1))
}

/// Adds the places where a slope falls through zero, in order.
fn descents(slope: [f64; TERMS - 1], [from, to]: [f64; 2], depth: usize, found: &mut Vec<f64>) {
    let (first, last) = (slope[0], slope[TERMS - 2]);
    if depth > 0 && slope.windows(2).filter(|pair| (pair[0] > 0.0) != (pair[1] > 0.0)).count() > 1 {
        let [left, right] = halves(slope);
        descents(left, [from, from.midpoint(to)], depth - 1, found);
        descents(right, [from.midpoint(to), to], depth - 1, found);
    } else if first > 0.0 && last <= 0.0 {
        found.push(from + (to - from) * root_between(&mut |t| value(&slope, t), (0.0, first), (1.0, last)));
    }
}

impl Interpolant {
    pub(super) fn through(samples: &Samples) -> Self {
        let (basis, offset) = (&*BASIS, samples[MIDDLE]);
        let (mut coefficients, mut tail, mut spread) = ([0.0; TERMS], [0.0; 2], 0.0f64);
        for ((sample, lagrange), weights) in nodes(samples).iter().zip(&basis.bernstein).zip(&basis.tail) {
            let rise = sample - offset;
            coefficients.iter_mut().zip(lagrange).for_each(|(coefficient, share)| *coefficient += rise * share);
            tail = [tail[0] + rise * weights[0], tail[1] + rise * weights[1]];
            spread = spread.max(rise.abs());
        }
        let is_finite = coefficients.iter().all(|coefficient| coefficient.is_finite());
        let error = if is_finite { tail[0].abs() + tail[1].abs() + BASIS_ERROR * spread } else { f64::INFINITY };
        Self { coefficients, offset, error }
    }

    pub(super) fn at(&self, t: f64) -> f64 {
        self.offset + value(&self.coefficients, t)
    }

    /// The values that it takes, widened by so many times its error.
    pub(super) fn range(&self, errors: f64) -> Interval {
        if !self.error.is_finite() {
            return Interval::ALL;
        }
        let Interval { low, high, .. } = hull(self.coefficients, HULL_DEPTH);
        Interval::new(self.offset + low - errors * self.error, self.offset + high + errors * self.error)
    }

    /// Whether it only rises or only falls, by more than so many times its error at every step.
    pub(super) fn is_monotonic(&self, errors: f64) -> bool {
        let steps = Interval::around(self.coefficients.windows(2).map(|pair| pair[1] - pair[0]));
        steps.least() > errors * self.error
    }

    /// The places of its local maxima, in order.
    pub(super) fn maxima(&self) -> Vec<f64> {
        let (slope, mut found) = (std::array::from_fn(|k| self.coefficients[k + 1] - self.coefficients[k]), Vec::new());
        descents(slope, [0.0, 1.0], TURN_DEPTH, &mut found);
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twin_maxima_between_two_nodes_are_told_apart() {
        let twins = Interpolant::through(&places(0.0, 1.0).map(|t| -((t - 0.52) * (t - 0.55)).powi(2)));
        let found = twins.maxima();
        assert!(found.len() == 2 && (found[0] - 0.52).abs() < 1e-8 && (found[1] - 0.55).abs() < 1e-8, "{found:?}");
        assert!(twins.range(1.0).holds(0.0) && twins.error < 1e-11);
    }

    #[test]
    fn the_error_is_the_last_chebyshev_coefficients() {
        let chebyshev = |degree: f64, t: f64| (degree * (2.0 * t - 1.0).acos()).cos();
        let samples =
            places(0.0, 1.0).map(|t| 3.0 * chebyshev(14.0, t) + 2.0 * chebyshev(13.0, t) + chebyshev(12.0, t));
        assert!((Interpolant::through(&samples).error - 5.0).abs() < 1e-6);
    }
}
