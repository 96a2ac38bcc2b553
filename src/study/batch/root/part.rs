//! A part of the region of the arguments, with what is known of the roots in it, halved on demand.
//!
//! What a point is solved with rests only on where it is, and so not on which thread came there first.

use std::sync::{Arc, OnceLock};

use super::cover::Cover;
use super::sampled::SampledStretch;
use crate::functions::Interval;
use crate::solve::{Enclosed, halves};

/// Inputs this near a peak count as reaching it, so a region is taken to be this much wider.
const MARGIN: f64 = 1e-5;
/// In operations on intervals: for the whole region, and for a part of it.
const REGION_WORK: usize = 30_000;
pub(super) const PART_WORK: usize = 5_000;
/// Once in so many halvings, twice that is spent to see what a single point would leave open.
const TRIAL_DEPTH: usize = 6;
/// A range that holds zero is never narrow beside its own size.
const MOST_DEPTH: usize = 64;

#[derive(Debug)]
pub(super) struct RegionPart {
    pub region: Vec<Interval>,
    pub depth: usize,
    /// These two share the unknown's range between them.
    pub cover: Cover,
    pub sampled: Vec<Arc<SampledStretch>>,
    halves: [OnceLock<Box<RegionPart>>; 2],
}

/// What parts are made with: the equations, and the points at which a single run samples them.
pub(super) struct Surveyor {
    pub enclosed: Enclosed,
    pub grid: Arc<[f64]>,
}

impl Surveyor {
    /// How many stretches this much work may examine. However dear the residual, a few dozen settle most.
    pub(super) fn steps(&self, work: usize) -> usize {
        (work / self.enclosed.cost()).max(work / 800)
    }

    /// `examples` are arguments that the points have.
    pub(super) fn whole(&mut self, region: Vec<Interval>, range: Interval, examples: &[Vec<f64>]) -> RegionPart {
        self.part(region, 0, (&Cover::unproved(range), &[]), &examples[..examples.len().min(3)])
    }

    fn part(
        &mut self,
        region: Vec<Interval>,
        depth: usize,
        (wider, sampled): (&Cover, &[Arc<SampledStretch>]),
        examples: &[Vec<f64>],
    ) -> RegionPart {
        let widened: Vec<Interval> =
            region.iter().map(|&range| range * Interval::new(1.0 - MARGIN, 1.0 + MARGIN)).collect();
        let steps = self.steps(if depth == 0 { REGION_WORK } else { PART_WORK });
        let mut cover = wider.refined(&mut self.enclosed, &widened, steps);
        // Halving the region cannot settle what one point leaves open.
        for example in examples.iter().filter(|_| depth.is_multiple_of(TRIAL_DEPTH)) {
            let example: Vec<Interval> = example.iter().copied().map(Interval::point).collect();
            let open = Cover { open: cover.open.clone(), ..Cover::default() };
            let mut left = open.refined(&mut self.enclosed, &example, (2 * steps).max(64));
            // Samples would miss a root beside a jump, which a few more steps may yet find.
            left.open.retain(|&range| depth == 0 || self.enclosed.residuals(&[range])[0].is_continuous());
            cover.give_up(&[left.open, left.abandoned].concat());
        }
        let own = SampledStretch::all(std::mem::take(&mut cover.abandoned), &self.grid, &mut self.enclosed, examples);
        let sampled: Vec<_> = sampled.iter().cloned().chain(own.into_iter().map(Arc::new)).collect();
        RegionPart { region, depth, cover, sampled, halves: Default::default() }
    }
}

fn centre(region: &[Interval]) -> Vec<f64> {
    region.iter().map(|range| range.middle()).collect()
}

impl RegionPart {
    /// The input along which it is halved and where, unless it is too small for that.
    pub(super) fn cut(&self) -> Option<(usize, f64)> {
        let spread = |axis: usize| {
            Some(self.region[axis].width() / self.region[axis].most()).filter(|spread| *spread > 4.0 * MARGIN)
        };
        let axes = (0..self.region.len()).filter(|_| self.depth < MOST_DEPTH);
        let (axis, _) = axes.filter_map(|axis| Some((axis, spread(axis)?))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((axis, halves(self.region[axis], self.region[axis].most().min(1.0))[0].high))
    }

    pub(super) fn half(&self, surveyor: &mut Surveyor, (axis, place): (usize, f64), is_upper: bool) -> &Self {
        self.halves[usize::from(is_upper)].get_or_init(|| {
            let mut region = self.region.clone();
            *(if is_upper { &mut region[axis].low } else { &mut region[axis].high }) = place;
            let example = [centre(&region)];
            surveyor.part(region, self.depth + 1, (&self.cover, &self.sampled), &example).into()
        })
    }
}
