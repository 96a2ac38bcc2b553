//! The one test of a root, however it was found.
//!
//! Along one unknown, a root is a change of sign between interval values over a stretch proved continuous (Bolzano's
//! theorem), or a place where the residual meets zero or all but touches it. Either way the residual must leave zero
//! on both sides, with no pole and no zero over zero between: so a hole, a limit that is only approached and the
//! rounding error near them are no roots. The unknowns must then be within bounds, and satisfy the relations as written.

use super::block::Block;
use super::enclosed::Enclosed;
use super::form::{Form, Forms};
use super::prune::plainest;
use super::tolerances::{
    APART, BALANCED, BESIDE, CONVERGED, DISTANCES, NOISE, SLIGHT, STEEP, TINY, TOUCHING, WORKED_TO,
};
use crate::functions::Interval;
use crate::program::{Accuracy, Machine};

#[derive(Clone, Debug)]
pub(super) struct Root {
    /// Of all the block's unknowns.
    pub values: Vec<f64>,
    /// A residual only comes near zero.
    pub is_touch: bool,
    /// How far rounding may have moved it, as a share of its size.
    pub blur: f64,
}

pub(super) enum Judged {
    Root(Root),
    /// The form has a root here, but it is out of bounds or a rearrangement's own.
    Excluded,
    Unconfirmed,
}

/// A residual, with its two sides and the size of the terms in them.
#[derive(Clone, Copy)]
pub(super) struct Sides {
    pub residual: f64,
    pub scale: f64,
    pub left: f64,
    pub right: f64,
}

impl Sides {
    /// From the outputs of [`Form::sides`] in a lane.
    pub(super) fn of(machine: &Machine, unknowns: usize, [residual, size]: [usize; 2], lane: usize) -> Self {
        let [scale, left, right] = [0, 1, 2].map(|part| machine.output(size + unknowns + 3 * residual + part)[lane]);
        let scale = if scale.is_finite() { scale } else { f64::MAX / 2.0 };
        Self { residual: machine.output(residual)[lane], scale, left, right }
    }

    /// The size of the residual as a share of its terms. NaN if it has no finite value.
    pub(super) fn share(self) -> f64 {
        if self.residual == 0.0 { 0.0 } else { self.residual.abs() / self.scale + 0.0 * self.residual }
    }
}

/// The greatest of their shares, which is infinite if one has no value.
pub(super) fn worst(all: &[Sides]) -> f64 {
    all.iter()
        .map(|sides| sides.share())
        .map(|share| if share.is_nan() { f64::INFINITY } else { share })
        .fold(0.0, f64::max)
}

/// What a residual is sure to be at a point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Below,
    Above,
    /// It has no value there.
    Absent,
    Unclear,
}

/// A form with no arguments, as the searches try it.
pub(super) struct Trial<'a> {
    pub block: &'a Block,
    pub form: &'a Form,
    pub enclosed: Enclosed,
    /// The error of a residual, as a share of its terms.
    pub error: f64,
    pub is_estimated: bool,
    written: &'a Form,
    numbers: Machine,
}

impl<'a> Trial<'a> {
    pub(super) fn new(block: &'a Block, forms: &'a Forms, form: &'a Form, ranges: &[Interval]) -> Self {
        let (error, is_estimated) = match form.values.accuracy() {
            Accuracy::Estimated(error) => (error, true),
            Accuracy::Enclosed => (if form.values.has_routines() { WORKED_TO / 10.0 } else { NOISE }, false),
        };
        let (enclosed, numbers) = (Enclosed::new(block, form, ranges), Machine::new(form.sides().clone(), 1));
        Self { block, form, enclosed, error, is_estimated, written: &forms.written, numbers }
    }

    /// The residuals at a point of the searched unknowns.
    pub(super) fn at(&mut self, point: &[f64]) -> impl Iterator<Item = Sides> {
        self.numbers.at(point);
        let (size, unknowns) = (self.form.size(), self.block.unknowns.len());
        (0..size).map(move |residual| Sides::of(&self.numbers, unknowns, [residual, size], 0))
    }

    pub(super) fn first_at(&mut self, x: f64) -> Sides {
        self.numbers.at(&[x]);
        Sides::of(&self.numbers, self.block.unknowns.len(), [0, 1], 0)
    }

    /// Every unknown, at the point that was tried last.
    pub(super) fn unknowns(&self) -> Vec<f64> {
        (0..self.block.unknowns.len()).map(|place| self.numbers.output(self.form.size() + place)[0] + 0.0).collect()
    }

    /// An integral's or an extreme's enclosure may be too loose to tell, so its value and its accuracy must do.
    pub(super) fn sign(&mut self, x: f64) -> Sign {
        let residual = match self.enclosed.has_routines.then(|| self.first_at(x)) {
            Some(sides) if sides.share() <= self.error => Interval::point(0.0),
            Some(sides) => Interval::point(sides.residual),
            None => self.enclosed.at(x),
        };
        match residual {
            _ if residual.is_empty() => Sign::Absent,
            _ if residual.holds(0.0) => Sign::Unclear,
            _ if residual.low > 0.0 => Sign::Above,
            _ => Sign::Below,
        }
    }

    pub(super) fn judge(&mut self, point: &[f64]) -> Judged {
        let found = match *point {
            [x] => self.root_along_one(x).map(|(x, is_touch, blur)| (vec![x], is_touch, blur)),
            _ => self.holds_at(point).then(|| (point.to_vec(), false, TINY)),
        };
        let Some((point, is_touch, blur)) = found else { return Judged::Unconfirmed };
        self.admitted(&point, blur).map_or(Judged::Excluded, |values| Judged::Root(Root { values, is_touch, blur }))
    }

    /// The box of this share of its size around a point.
    fn around(&self, point: &[f64], share: f64) -> Vec<Interval> {
        let range = |(&x, &typical): (&f64, &f64)| {
            let room = share * if x == 0.0 { typical } else { x.abs() };
            Interval::new(x - room, x + room)
        };
        point.iter().zip(&self.enclosed.typical).map(range).collect()
    }

    /// The root, whether it only touches, and its blur.
    fn root_along_one(&mut self, mut x: f64) -> Option<(f64, bool, f64)> {
        let (bounds, has_routines) = (self.block.unknowns[self.form.places[0]].bounds, self.enclosed.has_routines);
        let (mut clear, least) = (None, if has_routines { STEEP * self.error } else { 0.0 });
        // Numbers may be rounded worse than intervals are, so a change of sign a little way off still counts.
        for distance in DISTANCES.into_iter().filter(|&distance| distance >= least) {
            let band = self.around(&[x], distance)[0];
            let signs = [band.low, band.high].map(|end| match self.sign(end) {
                Sign::Unclear if !bounds.holds(end) => Sign::Absent,
                sign => sign,
            });
            let crosses = signs.contains(&Sign::Below) && signs.contains(&Sign::Above);
            if crosses || (clear.is_none() && !signs.contains(&Sign::Unclear)) {
                clear = Some((distance, band, crosses));
            }
            if crosses || (clear.is_some() && distance >= APART.max(least / SLIGHT)) {
                break;
            }
        }
        let (blur, band, crosses) = clear?;
        let across = if has_routines { Interval::point(0.0) } else { self.enclosed.residual(&[band]) };
        if across.may_be_zero_over_zero() || !across.is_bounded() {
            return None;
        } else if crosses && across.is_continuous() && !has_routines {
            return Some((x, false, blur));
        }
        let plain = plainest(Interval::point(x));
        if !across.is_continuous() && (plain - x).abs() <= CONVERGED * x.abs() {
            x = plain;
        }
        let (sides, jumps) = (self.first_at(x), !across.is_continuous() && !across.has_gaps());
        let allowed = if jumps { BALANCED } else { TOUCHING.max(STEEP * STEEP * self.error) };
        let beside = self.around(&[x], BESIDE)[0];
        let has_crossed = crosses && has_routines;
        let rims = [beside.low, beside.high].map(|x| (x, if has_crossed { sides } else { self.first_at(x) }));
        // Beside zero over zero the terms are vast, so they count for no more than they do nearby.
        let usual = rims.iter().map(|(_, rim)| rim.scale + 0.0 * rim.residual).fold(f64::NAN, f64::max);
        let share = Sides { scale: sides.scale.min(2.0 * usual), ..sides }.share();
        let is_close = share <= allowed || (has_crossed && self.imbalance(&[x]) <= allowed);
        let meets = match has_routines {
            true => crosses || sides.share() <= STEEP * self.error,
            false => self.enclosed.residual(&self.around(&[x], TINY)).holds(0.0),
        };
        // Where large terms cancel any gap is small beside them, so it must be small beside the gaps nearby too.
        let gap = if has_routines { sides.residual.abs() } else { self.enclosed.at(x).most() };
        let is_steep = has_crossed
            || rims.iter().all(|&(x, Sides { residual, .. })| {
                residual.abs() >= STEEP * gap || residual.is_nan() || (meets && !bounds.holds(x))
            });
        (is_close && is_steep).then_some((x, !meets, blur))
    }

    /// The worst gap at a point, as a share of its terms. A result that should be zero has none, so a gap is also
    /// measured against how far it moves with the unknowns, on the side where it moves less.
    pub(super) fn imbalance(&mut self, point: &[f64]) -> f64 {
        let mut all: Vec<Sides> = self.at(point).collect();
        let is_bare = all.iter().any(|sides| sides.share() > SLIGHT);
        for (axis, range) in self.around(point, BESIDE).into_iter().enumerate().filter(|_| is_bare) {
            let [before, after] = [range.low, range.high].map(|x| {
                self.at(&[&point[..axis], &[x], &point[axis + 1..]].concat())
                    .map(|sides| sides.residual)
                    .collect::<Vec<_>>()
            });
            for ((sides, before), after) in all.iter_mut().zip(before).zip(after) {
                let change = (before - sides.residual).abs().min((after - sides.residual).abs());
                sides.scale = sides.scale.max(change / BESIDE);
            }
        }
        worst(&all)
    }

    /// With several unknowns, each residual must be zero but for rounding, away from any pole or zero over zero.
    fn holds_at(&mut self, point: &[f64]) -> bool {
        let allowed = WORKED_TO.max(STEEP * STEEP * self.error);
        if self.enclosed.has_routines {
            return self.imbalance(point) <= allowed;
        }
        let shares: Vec<f64> = self.at(point).map(Sides::share).collect();
        let [here, nearby] = [TINY, APART].map(|share| self.enclosed.residuals(&self.around(point, share)));
        shares.iter().zip(here).all(|(&share, here)| share <= allowed || (here.holds(0.0) && here.is_continuous()))
            && nearby.iter().all(|residual| residual.is_bounded() && !residual.may_be_zero_over_zero())
    }

    /// The unknowns at a root of the form, if they are within bounds and the relations as written cannot refute them.
    pub(super) fn admitted(&mut self, point: &[f64], blur: f64) -> Option<Vec<f64>> {
        self.numbers.at(point);
        let mut values = self.unknowns();
        let mut ranges: Vec<Interval> = values.iter().map(|&value| Interval::point(value)).collect();
        if !self.enclosed.has_routines {
            ranges = self.enclosed.unknowns(&self.around(point, blur.clamp(TINY, WORKED_TO)));
            // What rounding leaves of an unknown that is really zero.
            let zeros = values.iter_mut().zip(&ranges).filter(|(_, range)| range.holds(0.0) && range.is_bounded());
            zeros.for_each(|(value, _)| *value = 0.0);
        }
        if !self.block.allows(&values) || !self.form.is_wider {
            return self.block.allows(&values).then_some(values);
        }
        let (size, mut numbers) = (values.len(), Machine::new(self.written.sides().clone(), 1));
        let mut bounds = Machine::new(self.written.values.clone(), 1);
        numbers.at(&values);
        let mut holds = |residual: usize| {
            let share = Sides::of(&numbers, size, [residual, size], 0).share();
            // A relation that was not solved by a formula with false branches needs only to have a value.
            let is_sure = share.is_finite() && !self.block.may_be_false(residual);
            is_sure
                || share <= 2.0 * TOUCHING.max(STEEP * self.error)
                || (share.is_finite() && !self.enclosed.has_routines && {
                    bounds.at(&ranges);
                    bounds.output(residual)[0].holds(0.0) && bounds.output(residual)[0].is_bounded()
                })
        };
        (0..size).all(&mut holds).then_some(values)
    }
}
