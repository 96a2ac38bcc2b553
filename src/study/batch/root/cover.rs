//! Where the roots can be, for any inputs in a region.

use std::collections::VecDeque;

use crate::functions::Interval;
use crate::solve::{Enclosed, Examined, halves, is_tiny};

/// So far from its everyday size, an unknown's range is cut no finer than two decades.
const FAR: f64 = 1e6;

#[derive(Clone, Debug, Default)]
pub(super) struct Cover {
    /// In order. Each holds at most one root, and the residual is continuous across it.
    pub brackets: Vec<Interval>,
    /// Jumps and poles, each too narrow to halve.
    pub breaks: Vec<Interval>,
    /// Where more work is not worth while, and samples must do.
    pub abandoned: Vec<Interval>,
    /// Where nothing is proved yet. In order.
    pub open: Vec<Interval>,
    /// Some of those were left for want of steps.
    pub is_spent: bool,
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

/// For a stretch over which the residual only rises or only falls.
fn keeps_its_sign(enclosed: &mut Enclosed, range: Interval) -> bool {
    let [low, high] = [range.low, range.high].map(|x| enclosed.residuals(&[Interval::point(x)])[0]);
    !low.has_gaps() && !high.has_gaps() && !low.hull(high).holds(0.0)
}

impl Cover {
    pub(super) fn unproved(range: Interval) -> Self {
        Self { open: vec![range], ..Self::default() }
    }

    /// Whether every root lies in a bracket or on a break.
    pub(super) fn is_settled(&self) -> bool {
        self.open.is_empty() && self.abandoned.is_empty()
    }

    /// For a region within this cover's own, after examining at most `steps` stretches.
    pub(super) fn refined(&self, enclosed: &mut Enclosed, region: &[Interval], mut steps: usize) -> Self {
        enclosed.set_moving(region);
        let typical = enclosed.typical[0];
        let (mut waiting, mut cover): (VecDeque<Interval>, Self) = (
            self.open.iter().copied().collect(),
            Self { breaks: self.breaks.clone(), abandoned: self.abandoned.clone(), ..Self::default() },
        );
        let mut brackets: Vec<(Interval, bool)> = Vec::new();
        for &bracket in &self.brackets {
            if !matches!(enclosed.examine(&[bracket]), Examined::NoRoot) && !keeps_its_sign(enclosed, bracket) {
                brackets.push((bracket, enclosed.slope(&[bracket]).middle() > 0.0));
            }
        }
        while let Some(range) = waiting.pop_front() {
            let Some(left) = steps.checked_sub(1) else {
                cover.open.push(range);
                cover.is_spent = true;
                continue;
            };
            steps = left;
            match enclosed.examine(&[range]) {
                Examined::NoRoot => {}
                Examined::AtMostOne(within) if keeps_its_sign(enclosed, within[0]) => {}
                Examined::AtMostOne(within) => brackets.push((within[0], enclosed.slope(&within).high > 0.0)),
                Examined::Open(within, _) => {
                    let [low, high] = halves(within[0], typical);
                    // Where single values are open too, it is the region that must be narrowed.
                    let mut is_open = |x: f64| matches!(enclosed.examine(&[Interval::point(x)]), Examined::Open(..));
                    let quarters = [low, high].map(|half| halves(half, typical)[0].high);
                    let is_narrow = within[0].width() < 0.5 * within[0].most();
                    let points = [low.high, low.low, high.high, quarters[0], quarters[1]];
                    let is_far = within[0].least() > FAR * typical || within[0].most() < typical / FAR;
                    let is_stuck = match within[0].width() < 0.02 * within[0].most() {
                        // Closing in on the edge of where they are would gain nothing.
                        true => points[..3].iter().any(|&x| is_open(x)),
                        false => points[..if is_narrow { 3 } else { 5 }].iter().all(|&x| is_open(x)),
                    };
                    if is_far && within[0].most() < 100.0 * within[0].least() {
                        cover.abandoned.push(within[0]);
                    } else if is_stuck {
                        cover.open.push(within[0]);
                    } else if is_tiny(within[0], typical) {
                        let residual = enclosed.residuals(&within)[0];
                        let is_a_break = !residual.is_continuous() && !residual.may_be_zero_over_zero();
                        (if is_a_break { &mut cover.breaks } else { &mut cover.open }).push(within[0]);
                    } else {
                        waiting.extend([low, high]);
                    }
                }
            }
        }
        brackets.sort_by(|a, b| a.0.low.total_cmp(&b.0.low));
        brackets.dedup_by(|later, kept| {
            let is_one = later.1 == kept.1 && later.0.low <= kept.0.high;
            kept.0.high = if is_one { kept.0.high.max(later.0.high) } else { kept.0.high };
            is_one
        });
        cover.brackets = brackets.into_iter().map(|(bracket, _)| bracket).collect();
        cover.open.sort_by(|a, b| a.low.total_cmp(&b.low));
        cover
    }

    /// Abandons what is open in these stretches or near them, since they move with the inputs, if it `may` be.
    pub(super) fn give_up(&mut self, stretches: &[Interval], mut may: impl FnMut(Interval) -> bool) {
        let near = |stretch: &Interval| {
            let room = (stretch.width() / stretch.least()).clamp(0.01, 7.0);
            *stretch * Interval::new(1.0 / (1.0 + room), 1.0 + room)
        };
        for near in joined(stretches.iter().map(near).collect(), 0.0) {
            for range in std::mem::take(&mut self.open) {
                let sides = [(range.low, range.high.min(near.low)), (range.low.max(near.high), range.high)];
                let (inside, sides) = (range.meet(near), sides.into_iter().filter(|(low, high)| low < high));
                if inside.is_empty() || !may(inside) {
                    self.open.push(range);
                } else {
                    self.open.extend(sides.map(|(low, high)| Interval::new(low, high)));
                    self.abandoned.push(inside);
                }
            }
        }
    }

    /// Each as it is, and with room for rounding, which one that has closed in on its root needs.
    pub(super) fn roomy_brackets(&self) -> impl Iterator<Item = [Interval; 2]> {
        self.brackets.iter().map(|&bracket| {
            let room = |end: f64| {
                let near = Interval::point(end) * Interval::new(1.0 - 1e-8, 1.0 + 1e-8);
                let mut others = self.brackets.iter().chain(&self.breaks).filter(|&&other| other != bracket);
                if others.all(|other| other.meet(near).is_empty()) { 1e-10 * end.abs() } else { 0.0 }
            };
            [bracket, Interval::new(bracket.low - room(bracket.low), bracket.high + room(bracket.high))]
        })
    }

    pub(super) fn hull(&self) -> Interval {
        self.brackets
            .iter()
            .chain(&self.open)
            .chain(&self.abandoned)
            .copied()
            .reduce(Interval::hull)
            .unwrap_or(Interval::NONE)
    }
}
