//! The boxes of the unknowns in which roots may lie, for any inputs in a part of the region.

use std::collections::VecDeque;
use std::sync::OnceLock;

use crate::functions::Interval;
use crate::solve::{Enclosed, Examined, halves, is_tiny};
use crate::study::batch::root::cut::{Cut, cut_of, half_of, widened};

/// In operations on intervals: for the whole region or one point, and for a part.
const WORK: [usize; 2] = [3_000_000, 100_000];
/// Along a fold the number of parts grows with each halving.
const MOST_DEPTH: usize = 14;
const MOST_JOINED: usize = 400;

pub(super) type Ranges = Vec<Interval>;

#[derive(Debug)]
pub(super) struct Homes {
    pub region: Vec<Interval>,
    depth: usize,
    /// There is no root outside them.
    pub boxes: Vec<Ranges>,
    /// The same joined into boxes that lie apart, if each of those holds at most one root.
    pub settled: Option<Vec<Ranges>>,
    halves: [OnceLock<Box<Homes>>; 2],
}

/// With room for the rounding of a root that lies on an end.
pub(super) fn roomy(range: Interval) -> Interval {
    Interval::new(range.low - 1e-10 * range.low.abs(), range.high + 1e-10 * range.high.abs())
}

impl Homes {
    pub(super) fn whole(enclosed: &mut Enclosed, region: Vec<Interval>, bounds: Ranges) -> Self {
        Self::new(enclosed, region, 0, &[bounds])
    }

    fn new(enclosed: &mut Enclosed, region: Vec<Interval>, depth: usize, wider: &[Ranges]) -> Self {
        enclosed.set_moving(&widened(&region));
        let boxes = pruned(enclosed, wider, WORK[usize::from(depth > 0)]);
        let is_regular = |home: &Ranges| !matches!(enclosed.examine(home), Examined::Open(..));
        let settled = (boxes.len() <= MOST_JOINED).then(|| joined(&boxes)).filter(|homes| homes.iter().all(is_regular));
        Self { region, depth, boxes, settled, halves: Default::default() }
    }

    /// How many roots there are at one point, if intervals can tell.
    pub(super) fn count_at(&self, enclosed: &mut Enclosed, point: &[f64]) -> Option<usize> {
        let region = point.iter().copied().map(Interval::point).collect();
        Self::new(enclosed, region, 0, &self.boxes).settled.map(|homes| homes.len())
    }

    pub(super) fn cut(&self) -> Option<Cut> {
        cut_of(&self.region).filter(|_| self.depth < MOST_DEPTH)
    }

    pub(super) fn half(&self, enclosed: &mut Enclosed, cut: Cut, is_upper: bool) -> &Self {
        let half = || Self::new(enclosed, half_of(&self.region, cut, is_upper), self.depth + 1, &self.boxes).into();
        self.halves[usize::from(is_upper)].get_or_init(half)
    }
}

/// Halves boxes until the inputs' own width is what keeps each from being ruled out.
fn pruned(enclosed: &mut Enclosed, boxes: &[Ranges], work: usize) -> Vec<Ranges> {
    let (mut waiting, mut kept): (VecDeque<Ranges>, Vec<Ranges>) = (boxes.iter().cloned().collect(), Vec::new());
    for _ in 0..(work / enclosed.cost()).max(2 * boxes.len()) {
        let Some(ranges) = waiting.pop_front_if(|_| !crate::interrupt::is_raised()) else { break };
        let (within, along) = match enclosed.examine(&ranges) {
            Examined::NoRoot => continue,
            Examined::AtMostOne(within) => (within.clone(), enclosed.widest(&within)),
            Examined::Open(within, along) => (within, along),
        };
        let centre: Ranges = within.iter().map(|range| Interval::point(range.middle())).collect();
        let [across, here] = [&within, &centre].map(|ranges| enclosed.residuals(ranges));
        let is_as_wide =
            |(across, here): (&Interval, &Interval)| across.is_bounded() && across.width() < 2.0 * here.width();
        let is_fine = here.iter().any(|here| here.holds(0.0)) && across.iter().zip(&here).any(is_as_wide);
        let is_narrow = within
            .iter()
            .zip(&enclosed.typical)
            .all(|(range, typical)| range.width() < 0.1 * range.most().max(0.01 * typical));
        if (is_fine && is_narrow) || is_tiny(within[along], enclosed.typical[along]) {
            kept.push(within);
        } else {
            let with = |half: Interval| [&within[..along], &[half], &within[along + 1..]].concat();
            waiting.extend(halves(within[along], enclosed.typical[along]).map(with));
        }
    }
    kept.into_iter().chain(waiting).collect()
}

/// The hulls of the groups that touch.
fn joined(boxes: &[Ranges]) -> Vec<Ranges> {
    let touch = |a: &Ranges, b: &Ranges| a.iter().zip(b).all(|(a, b)| !roomy(*a).meet(roomy(*b)).is_empty());
    let mut hulls: Vec<Ranges> = Vec::new();
    for ranges in boxes {
        let mut hull = ranges.clone();
        while let Some(place) = hulls.iter().position(|other| touch(other, &hull)) {
            hull = hull.iter().zip(hulls.swap_remove(place)).map(|(own, other)| own.hull(other)).collect();
        }
        hulls.push(hull);
    }
    hulls
}
