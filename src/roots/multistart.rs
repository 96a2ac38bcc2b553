//! Damped Newton's method from many starts, where intervals leave several unknowns open (Dennis and Schnabel,
//! *Numerical Methods for Unconstrained Optimization and Nonlinear Equations*, chapter 6). It proves nothing.

use nalgebra::{DMatrix, DVector};

use super::accept::{Judged, Root, Sides, Trial, worst};
use super::outcome::Family;
use super::prune::is_in;
use super::tolerances::{APART, BALANCED, MARGIN, NOISE, REACH, SINGULAR, SLIGHT, STAGE_WORK, STEEP, WORKED_TO};
use crate::functions::Interval;
use crate::program::Allowance;

/// An unknown's coordinate: its logarithm if it is above zero, and otherwise one that is logarithmic far from zero.
#[derive(Clone, Copy)]
struct Axis {
    size: f64,
    is_positive: bool,
    range: Interval,
}

impl Axis {
    fn value(self, coordinate: f64) -> f64 {
        self.size * if self.is_positive { libm::exp(coordinate) } else { libm::sinh(coordinate) }
    }

    fn coordinate(self, value: f64) -> f64 {
        if self.is_positive { libm::log(value / self.size) } else { libm::asinh(value / self.size) }
    }
}

pub(super) struct Multistart<'t, 'a> {
    trial: &'t mut Trial<'a>,
    axes: Vec<Axis>,
    /// What is searched of each of the block's unknowns.
    ranges: Vec<Interval>,
    /// The imbalance at which a point is a root.
    allowed: f64,
}

/// Residuals in the form that suits `reference`: a log ratio makes products of powers linear.
fn residuals(sides: &[Sides], reference: &[Sides]) -> DVector<f64> {
    let residual = |(at, from): (&Sides, &Sides)| {
        let is_clean = from.left * from.right > 0.0 && from.scale < 4.0 * (from.left + from.right).abs();
        if is_clean { libm::log(at.left / at.right) / 2.0 } else { at.residual / from.scale.max(f64::MIN_POSITIVE) }
    };
    DVector::from_iterator(sides.len(), sides.iter().zip(reference).map(residual))
}

impl<'t, 'a> Multistart<'t, 'a> {
    /// `ranges` and `peers` are for each of the block's unknowns.
    pub(super) fn new(trial: &'t mut Trial<'a>, ranges: &[Interval], peers: &[Vec<f64>]) -> Self {
        let axis = |&place: &usize| {
            let (unknown, peers) = (&trial.block.unknowns[place], &peers[place]);
            let mean = peers.iter().map(|peer| libm::log(peer.abs())).sum::<f64>() / peers.len() as f64;
            let size = if peers.is_empty() { unknown.typical } else { libm::exp(mean) };
            Axis { size, is_positive: unknown.bounds.excludes_low, range: ranges[place] }
        };
        let allowed = WORKED_TO.max(STEEP * trial.error);
        Self { axes: trial.form.places.iter().map(axis).collect(), ranges: ranges.to_vec(), allowed, trial }
    }

    /// The isolated roots, and a family of them if there is one.
    pub(super) fn roots(&mut self) -> (Vec<Root>, Option<Family>) {
        let work = self.axes.len() * (self.trial.block.unknowns.len() + self.axes.len().pow(2));
        let starts = if self.trial.is_estimated { 2 } else { (400_000 / work).clamp(4, 96) };
        let allowance = Allowance::of(if self.trial.is_estimated { u64::MAX } else { 10 * STAGE_WORK });
        let (mut roots, mut found, mut stuck, mut family) = (Vec::new(), Vec::<DVector<f64>>::new(), None, None);
        // Where the usual starts find nothing, many more are tried before saying so.
        for start in 0..4 * starts {
            if (start >= starts && !(roots.is_empty() && family.is_none())) || allowance.is_spent() {
                break;
            }
            let Some((point, mismatch)) = self.descend(self.start(start)) else { continue };
            if mismatch > self.allowed {
                stuck = stuck.or(Some((point, mismatch)));
            } else if !found.iter().any(|known| (known - &point).amax() < MARGIN) {
                let Judged::Root(root) = self.trial.judge(&self.values(&point)) else { continue };
                match self.slides(&point) {
                    None => roots.push(root),
                    // The relations only balance as an unknown runs off to zero or infinity.
                    Some(_) if point.amax() > 10.0 || !is_in(&self.ranges, &root.values) => {}
                    Some(axis) if self.trial.form.is_factor || !self.is_singular_everywhere() => {
                        family = Some(Family::Free(self.trial.block.unknowns[self.trial.form.places[axis]].var))
                    }
                    Some(_) => return (Vec::new(), Some(Family::Dependent { mismatch: 0.0, point: root.values })),
                }
                found.push(point);
            }
        }
        let is_empty = roots.is_empty() && family.is_none() && !self.trial.form.is_factor;
        if let Some((point, mismatch)) = stuck.filter(|_| is_empty && self.is_singular_everywhere()) {
            self.sides(&point);
            family = Some(Family::Dependent { mismatch: 2.0 * mismatch, point: self.trial.unknowns() });
        }
        (roots, family)
    }

    fn values(&self, point: &DVector<f64>) -> Vec<f64> {
        self.axes.iter().zip(point.iter()).map(|(axis, &coordinate)| axis.value(coordinate)).collect()
    }

    fn sides(&mut self, point: &DVector<f64>) -> Vec<Sides> {
        let values = self.values(point);
        self.trial.at(&values).collect()
    }

    /// Starts spread evenly, over more decades as their number grows.
    fn start(&self, number: usize) -> DVector<f64> {
        let reach = (1.5 + number as f64 / 10.0).min(14.0);
        let primes = (2u32..).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
        let coordinates = self.axes.iter().zip(primes).map(|(&axis @ Axis { size, range, .. }, prime)| {
            let spread = (f64::from(prime).sqrt() * (number + 1) as f64).fract();
            match [range.low, range.high].map(|end| end.abs() < REACH.sqrt() * size) {
                [true, true] => axis.coordinate(range.low + range.width() * spread),
                [true, false] => axis.coordinate(range.low + size * libm::exp(reach * (2.0 * spread - 1.0))),
                _ => reach * (2.0 * spread - 1.0),
            }
        });
        DVector::from_iterator(self.axes.len(), coordinates)
    }

    /// By central differences, which need no routine to have a derivative.
    fn jacobian(&mut self, point: &DVector<f64>, here: &[Sides]) -> Option<DMatrix<f64>> {
        let step = if self.trial.is_estimated { libm::cbrt(self.trial.error) } else { APART };
        let mut jacobian = DMatrix::zeros(point.len(), point.len());
        for column in 0..point.len() {
            let [ahead, behind] = [step, -step].map(|step| {
                let mut moved = point.clone();
                moved[column] += step;
                residuals(&self.sides(&moved), here)
            });
            jacobian.set_column(column, &((ahead - behind) / (2.0 * step)));
        }
        jacobian.iter().all(|slope| slope.is_finite()).then_some(jacobian)
    }

    /// Where Newton's method comes to rest, and the worst imbalance there.
    fn descend(&mut self, mut point: DVector<f64>) -> Option<(DVector<f64>, f64)> {
        let (mut here, is_frugal) = (self.sides(&point), self.trial.is_estimated);
        for _ in 0..if is_frugal { 16 } else { 80 } {
            if worst(&here) <= if is_frugal { self.trial.error } else { NOISE } {
                break;
            }
            let residual = residuals(&here, &here);
            let svd = self.jacobian(&point, &here)?.try_svd(true, true, f64::EPSILON, 200)?;
            let mut step = svd.solve(&residual, BALANCED * svd.singular_values.max()).ok()?;
            step /= (step.amax() / 3.0).max(1.0);
            let better = (0..12).map(|halving| &point - &step / f64::from(1 << halving)).find_map(|moved| {
                let there = self.sides(&moved);
                let is_better = residuals(&there, &here).norm() < residual.norm() * (1.0 - APART);
                (is_better && moved.amax() < libm::log(REACH)).then_some((moved, there))
            });
            let Some(next) = better else { break };
            (point, here) = next;
        }
        let is_bare = |sides: &Sides| sides.right == 0.0 && sides.share() == 1.0;
        let values = self.values(&point);
        let mismatch = if here.iter().any(is_bare) { self.trial.imbalance(&values) } else { worst(&here) };
        Some((point, mismatch)).filter(|(_, mismatch)| mismatch.is_finite())
    }

    /// The direction in which the equations do not change at all, if there is one.
    fn null_direction(&mut self, point: &DVector<f64>) -> Option<Option<DVector<f64>>> {
        let here = self.sides(point);
        let svd = self.jacobian(point, &here)?.try_svd(false, true, f64::EPSILON, 200)?;
        let (weakest, least) = svd.singular_values.argmin();
        Some((least <= SINGULAR * svd.singular_values.max().max(0.1)).then_some(svd.v_t?.row(weakest).transpose()))
    }

    /// The axis along which a root is one of a line. One that only touches is singular too, but comes back if pushed.
    fn slides(&mut self, root: &DVector<f64>) -> Option<usize> {
        let (direction, allowed) = (self.null_direction(root)??, self.allowed);
        let mut lands_elsewhere = |push: f64| {
            let landed = self.descend(root + &direction * push);
            landed.is_some_and(|(point, mismatch)| mismatch <= allowed && (point - root).amax() > SLIGHT)
        };
        (lands_elsewhere(0.1) || lands_elsewhere(-0.1)).then(|| direction.iamax())
    }

    pub(super) fn is_singular_everywhere(&mut self) -> bool {
        let mut verdicts = (0..8).filter_map(|start| self.null_direction(&self.start(start)));
        verdicts.try_fold(0, |count, null| null.map(|_| count + 1)).is_some_and(|count| count >= 2)
    }
}
