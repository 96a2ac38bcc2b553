//! Tells apart from true roots what only the sampling or the rounding of a residual has made.

use super::enclose;
use super::enclosed::{Enclosed, SearchedForm};
use super::prune::{Root, is_near};
use crate::functions::Interval;
use crate::solve::block::{Block, Sides};

/// So many times its everyday size, an unknown may be only the quotient of a rounding error.
const VAST: f64 = 1e6;

/// Its place among the unknowns, if the block has just one tear.
fn only_tear(block: &Block) -> Option<usize> {
    block.step.unknowns.iter().position(|&var| block.torn.tears == [var])
}

/// Whether what was taken for a dip that touches zero is only the hump between two roots that lie close together.
pub(super) fn is_between(block: &mut Block, touch: &[f64], roots: &[Vec<f64>]) -> bool {
    let Some(place) = only_tear(block) else { return roots.iter().any(|root| is_near(root, touch, 1e-4)) };
    let mut gap = |x: f64| {
        let gaps = (0..block.torn.combinations()).map(|combination| {
            block.combination = combination;
            block.set(&[x]);
            block.sides(0).gap()
        });
        gaps.fold(f64::INFINITY, f64::min)
    };
    let nearest = roots
        .iter()
        .map(|root| root[place])
        .min_by(|a, b| (a - touch[place]).abs().total_cmp(&(b - touch[place]).abs()));
    nearest.is_some_and(|root| gap(root + 0.25 * (touch[place] - root)) <= gap(touch[place]))
}

/// `is_proved` says that intervals have settled all the bounds.
pub(super) fn drop_artefacts(block: &mut Block, roots: &mut Vec<Root>, bounds: &[Interval], is_proved: bool) {
    roots.retain(|root| !is_beside_zero_over_zero(block, &root.values));
    let is_suspect = |block: &Block, root: &Root| {
        !(root.is_enclosed && is_proved) || has_vast(block, &root.values) || minute_tear(block, &root.values).is_some()
    };
    if !roots.iter().any(|root| is_suspect(block, root)) {
        return;
    }
    let forms = (0..block.torn.combinations()).map(|combination| SearchedForm::Torn(block.torn, combination));
    let mut forms: Vec<Enclosed> = forms.map(|form| enclose(block, form, bounds)).collect();
    roots.retain(|root| {
        let is_blurred =
            has_vast(block, &root.values) && forms.iter_mut().any(|form| is_beside_a_pole(block, form, &root.values));
        let is_adrift =
            minute_tear(block, &root.values).is_some_and(|x| forms.iter_mut().all(|form| is_adrift(form, x)));
        !is_blurred
            && !is_adrift
            && ((root.is_enclosed && is_proved) || !is_rounding(block, &mut forms[0], &root.values))
    });
}

pub(in crate::solve) fn has_vast(block: &Block, root: &[f64]) -> bool {
    (0..root.len()).any(|place| is_vast(block, root, place))
}

fn is_vast(block: &Block, root: &[f64], place: usize) -> bool {
    root[place].abs() > VAST * block.typical(block.step.unknowns[place])
}

/// The only tear, if it is not zero but is lost in any sum of everyday size.
fn minute_tear(block: &Block, root: &[f64]) -> Option<f64> {
    let place = only_tear(block)?;
    Some(root[place]).filter(|&x| x != 0.0 && x.abs() < 1e-12 * block.typical(block.torn.tears[0]))
}

/// Whether the residual neither crosses zero at a minute `x`, nor heads for zero on the way there.
fn is_adrift(enclosed: &mut Enclosed, x: f64) -> bool {
    let typical = enclosed.typical[0].copysign(x);
    let [before, after, near, far] =
        [0.999 * x, 1.001 * x, 1e-10 * typical, 1e-6 * typical].map(|x| enclosed.residuals(&[Interval::point(x)])[0]);
    let crosses = !before.holds(0.0) && !after.holds(0.0) && before.hull(after).holds(0.0);
    !crosses && !near.is_empty() && !far.is_empty() && near.least() > 0.9 * far.most()
}

/// There the terms are vast and cancel, so any gap looks like their rounding, and their rounding can close a gap.
fn is_beside_zero_over_zero(block: &mut Block, root: &[f64]) -> bool {
    let Some(place) = only_tear(block) else { return false };
    (0..block.torn.combinations()).all(|combination| {
        block.combination = combination;
        let [before, after, here] = [0.999, 1.001, 1.0].map(|share| {
            block.set(&[share * root[place]]);
            block.sides(0)
        });
        let size = [before, after, here].map(Sides::size).into_iter().fold(0.0, f64::max);
        let nearby = [before, after].into_iter().filter(|sides| !sides.gap().is_nan());
        let usual = nearby.map(|sides| sides.scale).fold(size, f64::max);
        here.scale > 1e3 * usual && here.gap().max(1e-15 * here.scale) > 1e-4 * size
    })
}

/// Whether the last digits of the tears decide the first digits of a vast unknown.
fn is_beside_a_pole(block: &Block, enclosed: &mut Enclosed, root: &[f64]) -> bool {
    let last_digits = Interval::new(1.0 - 1e-15, 1.0 + 1e-15);
    let tears: Vec<Interval> =
        enclosed.places.iter().map(|&place| Interval::point(root[place]) * last_digits).collect();
    let is_blurred = |(place, range): (usize, &Interval)| {
        is_vast(block, root, place) && range.holds(root[place]) && range.width() > 1e-5 * root[place].abs()
    };
    !block.torn.inner.is_empty() && enclosed.unknowns(&tears).iter().enumerate().any(is_blurred)
}

/// Whether what was taken for a root is only where rounding, as of `1 - exp(-x)` for a tiny `x`, passes through zero.
fn is_rounding(block: &mut Block, enclosed: &mut Enclosed, root: &[f64]) -> bool {
    let Some(place) = only_tear(block) else { return false };
    block.set(&[root[place]]);
    let sides = block.sides(0);
    let [before, here, after] =
        [0.999, 1.0, 1.001].map(|share| enclosed.residuals(&[Interval::point(share * root[place])])[0]);
    let keeps_its_sign = !before.hull(here).hull(after).holds(0.0);
    block.torn.combinations() == 1 && keeps_its_sign && here.least() > 2.0 * sides.gap() + 1e-12 * sides.scale
}
