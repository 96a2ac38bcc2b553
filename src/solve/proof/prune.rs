//! Halves and narrows boxes until each is empty of roots or holds a known one.

use std::collections::VecDeque;

use super::enclosed::{Enclosed, Examined, centre};
use super::limits::is_tiny;
use crate::functions::Interval;

/// The budget, in operations on intervals, for one tear and for several. Counting those makes results repeat.
pub(super) const WORK: [usize; 2] = [1_000_000, 12_000_000];
/// Roots within this share of each other are one.
const APART: f64 = 1e-6;
pub(in crate::solve) const MOST_ROOTS: usize = 200;

/// A range is first cut at these multiples of a lone root, which halving from its far ends would be slow to reach.
const AROUND: [f64; 6] = [1.0 / 16.0, 0.5, 0.875, 1.125, 2.0, 16.0];

pub(super) struct Root {
    pub values: Vec<f64>,
    /// Intervals did not rule it out, as they do a residual that only comes near zero.
    pub is_enclosed: bool,
}

impl Root {
    pub(super) fn new(values: Vec<f64>) -> Self {
        Self { values, is_enclosed: false }
    }
}

/// A box that may hold a root.
pub(super) struct Leftover {
    pub unknowns: Vec<Interval>,
    /// Rounding error swamps the residual there, so no further work could settle it.
    pub is_noise: bool,
}

pub(super) struct Prune<'a> {
    enclosed: &'a mut Enclosed,
    roots: &'a mut Vec<Root>,
    /// Gives all the unknowns, if a point of the searched ones is a root.
    check: &'a mut dyn FnMut(&[f64]) -> Option<Vec<f64>>,
    steps: usize,
}

pub(in crate::solve) fn is_near(a: &[f64], b: &[f64], share: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= share * a.abs().max(b.abs()))
}

pub(crate) fn halves(range: Interval, typical: f64) -> [Interval; 2] {
    let centre = centre(range, typical);
    [Interval::new(range.low, centre), Interval::new(centre, range.high)]
}

fn cut_at(range: Interval, cuts: impl IntoIterator<Item = f64>) -> Vec<Interval> {
    let inside = cuts.into_iter().filter(|&cut| range.low < cut && cut < range.high && cut != 0.0);
    let mut ends: Vec<f64> = inside.chain([range.low, range.high]).collect();
    ends.sort_by(f64::total_cmp);
    ends.windows(2).map(|ends| Interval::new(ends[0], ends[1])).collect()
}

impl<'a> Prune<'a> {
    pub(super) fn new(
        enclosed: &'a mut Enclosed,
        roots: &'a mut Vec<Root>,
        check: &'a mut dyn FnMut(&[f64]) -> Option<Vec<f64>>,
        work: usize,
    ) -> Self {
        let steps = work / enclosed.cost();
        Self { enclosed, roots, check, steps }
    }

    /// The boxes are of all the block's unknowns. The widest are examined first, so that no one spot takes the budget.
    pub(super) fn run(mut self, boxes: Vec<Vec<Interval>>) -> Vec<Leftover> {
        let searched = |all: Vec<Interval>| self.enclosed.places.iter().map(|&place| all[place]).collect::<Vec<_>>();
        let mut waiting: VecDeque<Vec<Interval>> = boxes.into_iter().map(searched).collect();
        waiting.retain(|region| region.iter().all(|range| !range.is_empty()));
        if let (&[place], [root]) = (&self.enclosed.places[..], &self.roots[..]) {
            let cuts = AROUND.map(|share| share * root.values[place]);
            waiting = waiting.into_iter().flat_map(|region| cut_at(region[0], cuts)).map(|part| vec![part]).collect();
        }
        let mut left = Vec::new();
        while let Some(region) = waiting.pop_front() {
            if self.steps == 0 || self.roots.len() >= MOST_ROOTS || crate::interrupt::is_raised() {
                left.push((region, false));
                continue;
            }
            self.steps -= 1;
            let (region, along) = match self.enclosed.examine(&region) {
                Examined::NoRoot => continue,
                Examined::AtMostOne(region) => match self.close_in(region) {
                    Some(region) => (region.clone(), self.enclosed.widest(&region)),
                    None => continue,
                },
                Examined::Open(region, along) => (region, along),
            };
            if self.is_at_a_root(&region) {
                continue;
            } else if is_tiny(region[along], self.enclosed.typical[along]) {
                left.extend((!self.settles(&region)).then_some((region, false)));
            } else if self.is_noise(&region) {
                left.push((region, true));
            } else {
                for half in halves(region[along], self.enclosed.typical[along]) {
                    waiting.push_back([&region[..along], &[half], &region[along + 1..]].concat());
                }
            }
        }
        left.retain(|(region, _)| !self.is_at_a_root(region));
        for index in 0..self.roots.len() {
            self.roots[index].is_enclosed = self.roots[index].is_enclosed || self.is_exact(index);
        }
        left.into_iter().map(|(region, is_noise)| Leftover { unknowns: self.unknowns(&region), is_noise }).collect()
    }

    /// Where an inner formula has no value, its unknown could be anything.
    fn unknowns(&mut self, region: &[Interval]) -> Vec<Interval> {
        let plain = |range: Interval| if range.is_empty() { range } else { Interval::new(range.low, range.high) };
        self.enclosed.unknowns(region).into_iter().map(plain).collect()
    }

    /// The known root that the box holds, allowing for how roughly it may have been found.
    fn root_in(&mut self, region: &[Interval], slack: f64) -> Option<usize> {
        let holds = |range: Interval, value: f64| {
            let room = slack * value.abs();
            range.low - room <= value && value <= range.high + room
        };
        let is_in = |root: &Root| {
            self.enclosed.places.iter().zip(region).all(|(&place, &range)| holds(range, root.values[place]))
        };
        let candidates: Vec<usize> = (0..self.roots.len()).filter(|&index| is_in(&self.roots[index])).collect();
        let unknowns = if candidates.is_empty() { Vec::new() } else { self.enclosed.unknowns(region) };
        // Another combination of branches may have a root at the same tears.
        candidates.into_iter().find(|&index| {
            unknowns
                .iter()
                .zip(&self.roots[index].values)
                .all(|(&range, &value)| holds(range, value) || (range.middle() - value).abs() <= 1e-3 * value.abs())
        })
    }

    /// Whether the whole box is too near a known root for anything in it to count as another.
    fn is_at_a_root(&mut self, region: &[Interval]) -> bool {
        let is_small = |(range, typical): (&Interval, &f64)| {
            range.width() <= APART * range.most() || range.most() <= 1e-9 * typical && range.holds(0.0)
        };
        let root =
            region.iter().zip(&self.enclosed.typical).all(is_small).then(|| self.root_in(region, APART)).flatten();
        root.map(|index| self.roots[index].is_enclosed = true).is_some()
    }

    /// Narrows a box that holds at most one root. Gives it back if that stalls before the matter is settled.
    fn close_in(&mut self, mut region: Vec<Interval>) -> Option<Vec<Interval>> {
        if region.len() == 1
            && let Some(index) = self.root_in(&region, 0.0).filter(|&index| self.is_exact(index))
        {
            self.roots[index].is_enclosed = true;
            return None;
        }
        for _ in 0..60 {
            self.steps = self.steps.saturating_sub(1);
            let (Examined::AtMostOne(next) | Examined::Open(next, _)) = self.enclosed.examine(&region) else {
                return None;
            };
            let has_shrunk = next.iter().zip(&region).zip(&self.enclosed.typical).any(|((next, last), &typical)| {
                !is_tiny(*last, typical) && (next.width() < 0.7 * last.width() || next.least() > 2.0 * last.least())
            });
            region = next;
            if !has_shrunk {
                break;
            }
        }
        let is_found = |(range, typical): (&Interval, &f64)| {
            range.width() <= APART * range.most() || (range.holds(0.0) && range.most() <= 1e-9 * typical)
        };
        if !region.iter().zip(&self.enclosed.typical).all(is_found) {
            return Some(region);
        }
        // The one root that there could be is here. If the relations do not hold, it was a rearrangement's.
        self.try_at(&region);
        None
    }

    /// Whether the residuals can be zero at a known root, which they cannot where they only come near it.
    fn is_exact(&mut self, index: usize) -> bool {
        let share = if self.enclosed.places.len() == 1 { 1e-12 } else { 1e-7 };
        let around = |(&place, typical): (&usize, &f64)| {
            let value = self.roots[index].values[place];
            Interval::point(value) + Interval::new(-share, share) * Interval::point(value.abs().max(1e-3 * typical))
        };
        let region: Vec<Interval> = self.enclosed.places.iter().zip(&self.enclosed.typical).map(around).collect();
        self.enclosed.residuals(&region).iter().all(|residual| residual.holds(0.0))
    }

    /// Records the root in a very small box, if there is one.
    fn try_at(&mut self, region: &[Interval]) -> bool {
        let point: Vec<f64> = region.iter().map(|range| if range.holds(0.0) { 0.0 } else { range.middle() }).collect();
        let Some(values) = (self.check)(&point) else { return false };
        // What rounding leaves of an unknown that is really zero.
        let size = values.iter().fold(0.0, |most: f64, value| most.max(value.abs())).max(self.enclosed.typical[0]);
        let is_same = |root: &&mut Root| {
            root.values.iter().zip(&values).all(|(&a, &b)| {
                is_near(&[a], &[b], APART) || (values.len() > 1 || a * b == 0.0) && a.abs().max(b.abs()) <= 1e-10 * size
            })
        };
        match self.roots.iter_mut().find(is_same) {
            Some(known) if region.len() == 1 => known.is_enclosed = true,
            Some(known) => *known = Root { values, is_enclosed: true },
            None => self.roots.push(Root { values, is_enclosed: true }),
        }
        true
    }

    /// Whether a box too small to halve is dealt with.
    fn settles(&mut self, region: &[Interval]) -> bool {
        let &[range] = region else { return false };
        let residual = self.enclosed.residuals(region)[0];
        let reach = (APART * range.most()).max(if range.holds(0.0) { 1e-9 * self.enclosed.typical[0] } else { 0.0 });
        let is_alone = [range.low - reach, range.high + reach]
            .iter()
            .all(|&x| !self.enclosed.residuals(&[Interval::point(x)])[0].holds(0.0));
        // No number lies inside a jump or a pole. But a rearranged formula that is zero over zero may hide a root.
        let may_hide = residual.may_be_zero_over_zero() && self.enclosed.is_rearranged;
        let is_a_break = !residual.is_continuous() && !may_hide;
        is_alone
            && ([range.middle(), range.low, range.high].iter().any(|&x| self.try_at(&[Interval::point(x)]))
                || self.try_at(region)
                || is_a_break)
    }

    /// Whether even single points all over the box could be roots, for all that rounding lets intervals tell.
    fn is_noise(&mut self, region: &[Interval]) -> bool {
        let &[range] = region else { return false };
        let typical = self.enclosed.typical[0];
        let mut is_all_noise = |range: Interval| {
            let [low, high] = halves(range, typical);
            let points = [low.high, range.low, range.high, centre(low, typical), centre(high, typical)];
            points.iter().all(|&x| self.enclosed.residuals(&[Interval::point(x)])[0].holds(0.0))
        };
        // So narrow a box may be all around a true root, unless the noise goes on to one side.
        let reach = 10.0 * APART * range.most();
        let sides = [Interval::new(range.low - reach, range.low), Interval::new(range.high, range.high + reach)];
        !range.holds(0.0)
            && if range.width() > reach { is_all_noise(range) } else { sides.into_iter().any(is_all_noise) }
    }
}
