//! Branch and prune: halves and narrows boxes until each holds no root, or at most one (Van Hentenryck, McAllester and
//! Kapur, "Solving polynomial systems using a branch and prune approach", 1997).
//!
//! The arguments may be single numbers, for one run, or ranges, for a certificate that serves many.

use std::collections::BinaryHeap;

use super::enclosed::{Enclosed, Examined, centre, halves, is_tiny};
use super::tolerances::{APART, BALANCED, BESIDE, MOST_ROOTS, SLIGHT, STAGE_WORK, STEEP, TINY};
use crate::functions::Interval;
use crate::program::Allowance;
use crate::units::rounded;

/// A proof that cannot succeed gets this part of its budget, to isolate the roots that it can.
const HOPELESS_PART: usize = 8;
/// Within so many of the narrowest boxes of a jump or a pole, enclosures are too loose to tell anything.
const AT_A_BREAK: f64 = 256.0;

/// A range for each searched unknown.
pub(super) type Region = Vec<Interval>;

/// A range of one unknown, over which the residual is continuous and only rises or only falls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bracket {
    pub range: Interval,
    pub rises: bool,
}

/// Every root lies in a bracket, an isolating box or an open box.
#[derive(Clone, Debug, Default)]
pub(super) struct Cover {
    /// In order.
    pub brackets: Vec<Bracket>,
    /// Of several unknowns. Each holds at most one root, and is as narrow as the arguments allow.
    pub isolating: Vec<Region>,
    /// Of one unknown, where the residual does not cross zero, but may touch it or meet it at a jump.
    pub near: Vec<Interval>,
    pub open: Vec<Region>,
    /// Some open box has more roots than are kept, or is open even at single points.
    pub is_hopeless: bool,
}

pub(super) fn is_in(region: &[Interval], point: &[f64]) -> bool {
    region.iter().zip(point).all(|(range, &value)| range.holds(value))
}

/// In order, and with those that lie within this share of each other made one.
pub(super) fn joined(mut stretches: Vec<Interval>, share: f64) -> Vec<Interval> {
    stretches.sort_by(|a, b| a.low.total_cmp(&b.low));
    stretches.dedup_by(|later, kept| {
        let is_one = later.low <= kept.high + share * kept.high.abs();
        kept.high = if is_one { kept.high.max(later.high) } else { kept.high };
        is_one
    });
    stretches
}

/// The number of few digits that a place is, but for rounding and the allowance of comparisons.
pub(super) fn plainest(range: Interval) -> f64 {
    if range.holds(0.0) { 0.0 } else { rounded(range.middle(), 6) }
}

impl Cover {
    pub(super) fn unproved(open: Vec<Region>) -> Self {
        Self { open, ..Self::default() }
    }

    /// The ranges of one unknown that are near or open.
    pub(super) fn unsettled(&self) -> Vec<Interval> {
        self.open.iter().map(|region| region[0]).chain(self.near.iter().copied()).collect()
    }

    /// For arguments within those that this cover is for, after examining at most `steps` boxes.
    pub(super) fn refined(&self, enclosed: &mut Enclosed, steps: usize) -> Self {
        let mut pruning = Pruning { enclosed, cover: Self::default(), waiting: BinaryHeap::new(), boxes: Vec::new() };
        self.brackets.iter().for_each(|&bracket| pruning.isolate(bracket));
        let regions = self.open.iter().chain(&self.isolating).cloned().chain(self.near.iter().map(|&near| vec![near]));
        regions.filter(|region| region.iter().all(|range| !range.is_empty())).for_each(|region| pruning.push(region));
        let allowance = Allowance::of(STAGE_WORK);
        for step in 0..steps {
            let Pruning { cover, waiting, boxes, enclosed } = &mut pruning;
            let left = waiting.iter().map(|&(_, place)| &boxes[!place]).chain(&cover.open);
            let mut ends = left.flat_map(|region| [region[0].low, region[0].high]);
            cover.is_hopeless = cover.brackets.len() + cover.isolating.len() >= MOST_ROOTS
                || (step == steps / HOPELESS_PART + 64
                    && enclosed.places.len() == 1
                    && !enclosed.is_wide
                    && !enclosed.has_routines
                    && ends.any(|x| x.abs() * TINY > enclosed.typical[0] && is_open_at(enclosed, x)));
            let Some((_, place)) = waiting.pop().filter(|&(_, place)| {
                let stops = cover.is_hopeless || allowance.is_spent();
                cover.open.extend(stops.then(|| boxes[!place].clone()));
                !stops
            }) else {
                break;
            };
            let region = std::mem::take(&mut boxes[!place]);
            pruning.examine(&region);
        }
        let Pruning { mut cover, waiting, mut boxes, .. } = pruning;
        cover.open.extend(waiting.into_iter().map(|(_, place)| std::mem::take(&mut boxes[!place])));
        cover.brackets.sort_by(|a, b| a.range.low.total_cmp(&b.range.low));
        cover.brackets.dedup_by(|later, kept| {
            let is_one = later.rises == kept.rises && later.range.low <= kept.range.high;
            kept.range.high = if is_one { kept.range.high.max(later.range.high) } else { kept.range.high };
            is_one
        });
        cover
    }
}

fn is_open_at(enclosed: &mut Enclosed, x: f64) -> bool {
    matches!(enclosed.examine(&[Interval::point(x)], false), Examined::Open(..))
}

/// Whether the residual may be far more than `gap` from zero on both sides of a short range, as it is around a touch.
fn is_a_dip(enclosed: &mut Enclosed, range: Interval, gap: f64) -> bool {
    let step = BESIDE * if range.holds(0.0) { enclosed.typical[0] } else { range.most() };
    [-step, step].iter().all(|&step| enclosed.residual(&[range + Interval::point(step)]).most() >= STEEP * gap)
}

/// Whether nothing in a range could count as a second root.
pub(super) fn is_small(range: Interval, typical: f64) -> bool {
    range.width() <= APART / 4.0 * range.most()
        || range.most() <= typical * if range.holds(0.0) { BALANCED } else { 0.0 }
}

struct Pruning<'a> {
    enclosed: &'a mut Enclosed,
    cover: Cover,
    /// By priority, and then by the complement of the place among `boxes`, so that the earlier comes first.
    waiting: BinaryHeap<(u64, usize)>,
    boxes: Vec<Region>,
}

impl Pruning<'_> {
    /// The widest are examined first, so that no one spot takes the budget. One unknown's width is measured as an
    /// angle, so that an endless periodic tail does not crowd out a narrow peak of everyday size.
    fn push(&mut self, region: Region) {
        let angle = |size: f64| libm::atan(self.enclosed.typical[0] / size);
        let width = match region[..] {
            [range] if range.least() > 0.0 => angle(range.least()) - angle(range.most()),
            [range] => libm::atan(range.width() / self.enclosed.typical[0]),
            _ => 0.0,
        };
        self.waiting.push((width.max(0.0).to_bits(), !self.boxes.len()));
        self.boxes.push(region);
    }

    fn halve(&mut self, region: &[Interval], along: usize) {
        for half in halves(region[along], self.enclosed.typical[along]) {
            self.push([&region[..along], &[half], &region[along + 1..]].concat());
        }
    }

    fn isolate(&mut self, bracket: Bracket) {
        let [low, high] = [bracket.range.low, bracket.range.high].map(|x| self.enclosed.at(x));
        let keeps_its_sign = !low.has_gaps() && !high.has_gaps() && !low.hull(high).holds(0.0);
        self.cover.brackets.extend((!keeps_its_sign).then_some(bracket));
    }

    fn examine(&mut self, region: &[Interval]) {
        match (self.enclosed.examine(region, true), region.len()) {
            (Examined::NoRoot, _) => {}
            (Examined::AtMostOne(within), 1) => {
                let rises = self.enclosed.rises(within[0]);
                self.isolate(Bracket { range: within[0], rises })
            }
            (Examined::Open(within, _), 1) => self.open_range(within[0]),
            (Examined::AtMostOne(within), _) => {
                let along = self.enclosed.widest(&within);
                let has_shrunk = (0..region.len()).any(|axis| {
                    !is_tiny(region[axis], self.enclosed.typical[axis])
                        && within[axis].width() < 0.7 * region[axis].width()
                });
                match (self.is_finished(&within), has_shrunk) {
                    (true, _) if !has_shrunk || self.enclosed.is_wide => self.cover.isolating.push(within),
                    (_, true) => self.push(within),
                    _ => self.halve(&within, along),
                }
            }
            (Examined::Open(within, along), _) => {
                if self.is_finished(&within) || is_tiny(within[along], self.enclosed.typical[along]) {
                    self.cover.open.push(within);
                } else {
                    self.halve(&within, along);
                }
            }
        }
    }

    /// Whether a box of several unknowns is a point, or else is kept from being ruled out by the arguments' own width.
    fn is_finished(&mut self, region: &[Interval]) -> bool {
        let ranges = || region.iter().copied().zip(self.enclosed.typical.iter().copied());
        if ranges().all(|(range, typical)| is_small(range, typical) || range.most() <= TINY * typical) {
            return true;
        } else if !self.enclosed.is_wide
            || ranges().any(|(own, size)| own.width() > 0.1 * own.most().max(SLIGHT * size))
        {
            return false;
        }
        let centre: Region = region.iter().map(|range| Interval::point(range.middle())).collect();
        let [across, here] = [region, &centre].map(|region| self.enclosed.residuals(region));
        here.iter().any(|here| here.holds(0.0))
            && across.iter().zip(&here).any(|(across, here)| across.width() < 2.0 * here.width())
    }

    fn open_range(&mut self, range: Interval) {
        let (typical, enclosed) = (self.enclosed.typical[0], &mut *self.enclosed);
        let is_short = range.width() <= 2.0 * BESIDE * range.most();
        if is_short && matches!(enclosed.examine(&[range], false), Examined::NoRoot) {
            let gap = enclosed.residual(&[range]).least();
            return self.cover.near.extend(is_a_dip(enclosed, range, gap).then_some(range));
        } else if is_tiny(range, typical) {
            return self.tiny_range(range);
        } else if is_small(range, typical) {
            let across = enclosed.residual(&[range]);
            if across.is_continuous() && is_a_dip(enclosed, range, across.most()) {
                return self.cover.open.push(vec![range]);
            }
        }
        let [low, high] = halves(range, typical);
        let points = [low.high, range.low, range.high, centre(low, typical), centre(high, typical)];
        let is_stuck = match is_short && enclosed.is_wide {
            // Closing in on the edge of where single points are open would gain nothing.
            true => points[..3].iter().any(|&x| is_open_at(enclosed, x)),
            false => {
                // Far out, one value of an integral may take longer than all the rest of the search.
                (!enclosed.has_routines || range.least() * TINY < typical * BALANCED)
                    && points.iter().all(|&x| is_open_at(enclosed, x))
            }
        };
        if is_stuck { self.cover.open.push(vec![range]) } else { self.halve(&[range], 0) }
    }

    /// No number lies inside a jump or a pole, though a root may lie on its edge.
    fn tiny_range(&mut self, range: Interval) {
        let enclosed = &mut *self.enclosed;
        let (across, is_rearranged) = (enclosed.residual(&[range]), enclosed.unknowns(&[range]).len() > 1);
        let around = range + Interval::new(-AT_A_BREAK, AT_A_BREAK) * Interval::point(range.width());
        let beside = [range.low - range.width(), range.high + range.width()];
        let is_blurred = beside.iter().all(|&x| enclosed.at(x).holds(0.0));
        let may_hide_roots = across.may_be_zero_over_zero() && is_rearranged;
        if is_blurred || may_hide_roots || enclosed.residual(&[around]).is_continuous() {
            return self.cover.open.push(vec![range]);
        }
        let on_it = Some(plainest(range)).filter(|&x| across.is_bounded() && (x - range.low).abs() <= APART * x.abs());
        let [before, after] = beside.map(|x| enclosed.at(x));
        let crosses = across.is_continuous() && before.hull(after).holds(0.0);
        let is_near = beside.into_iter().chain(on_it).any(|x| {
            let (residual, slack) = (enclosed.at(x), enclosed.slack(Interval::point(x)));
            !residual.is_empty() && residual.least() <= slack && is_a_dip(enclosed, range, residual.least())
        });
        self.cover.open.extend(crosses.then(|| vec![range]));
        self.cover.near.extend((is_near && !crosses).then_some(range));
    }
}
