//! A part of the region of the arguments, with what is known of the roots in it, halved on demand.
//!
//! What a point is solved with rests only on where it is, and so not on which thread came there first.

use std::sync::{Arc, OnceLock};

use super::cover::{Cover, joined};
use super::cut::{Cut, cut_of, half_of, widened};
use super::sampled::{NEAR, SampledStretch};
use crate::functions::Interval;
use crate::program::{Machine, Program};
use crate::solve::Enclosed;

/// In operations on intervals: for the whole region, and for a part of it.
const REGION_WORK: usize = 120_000;
pub(super) const PART_WORK: usize = 5_000;
/// For seeing what a single point would leave open, likewise.
const TRIAL_WORK: [usize; 2] = [60_000, 10_000];
/// Once in so many halvings, all that it leaves is sampled. In between, only what is gentle is.
const TRIAL_DEPTH: usize = 6;
/// After so many, a stretch with one turn is sampled, and so is any gentle one if the residual runs over a range.
const PATIENCE: usize = 3;
/// After so many, so is any gentle one that is no wider than this share of its size.
const DEEP: usize = 7;
const NARROW: f64 = 0.2;
/// A range that holds zero is never narrow beside its own size.
const MOST_DEPTH: usize = 64;

#[derive(Debug)]
pub(super) struct RegionPart {
    pub region: Vec<Interval>,
    pub depth: usize,
    pub cover: Cover,
    /// What the cover has abandoned, if it leaves nothing open.
    pub sampled: Vec<SampledStretch>,
    halves: [OnceLock<Box<RegionPart>>; 2],
}

/// What parts are made with: the equations, and the points at which a single run samples them.
pub(super) struct Surveyor {
    pub enclosed: Enclosed,
    pub grid: Arc<[f64]>,
    /// The residual's slope and the slope of that, unless they are dear.
    bends: Option<Machine<Interval>>,
}

impl Surveyor {
    pub(super) fn new(enclosed: Enclosed, bends: Option<Arc<Program>>, grid: Arc<[f64]>) -> Self {
        Self { enclosed, grid, bends: bends.map(|bends| Machine::new(bends, 1)) }
    }

    /// How many stretches this much work may examine. However dear the residual, a few dozen settle most.
    pub(super) fn steps(&self, work: usize) -> usize {
        (work / self.enclosed.cost()).max(work / 800)
    }

    /// `examples` are arguments that the points have. Also says whether intervals gave up on no stretch.
    pub(super) fn whole(
        &mut self,
        region: Vec<Interval>,
        range: Interval,
        examples: &[Vec<f64>],
    ) -> (RegionPart, bool) {
        let examples = &examples[..examples.len().min(3)];
        let mut whole = self.part(region, 0, &Cover::unproved(range), examples);
        let (region, is_proved) = (widened(&whole.region), whole.cover.abandoned.is_empty());
        // What shows no sign of a root for the whole region need not be sampled for any part of it.
        for range in joined(whole.cover.abandoned.clone(), NEAR) {
            let own: Vec<Interval> = whole.cover.abandoned.extract_if(.., |own| own.is_within(range)).collect();
            if !SampledStretch::all(&own, &self.grid, &mut self.enclosed, (&region, examples)).is_empty() {
                whole.cover.abandoned.extend(own);
            }
        }
        (whole, is_proved)
    }

    /// Whether the residual bends only one way over a stretch. It then has at most two roots, with a dip between them.
    fn turns_once(&mut self, range: Interval, region: &[Interval]) -> bool {
        let Some(bends) = &mut self.bends else { return false };
        let (slope, bend) = (bends.at(&[&[range], region].concat()), bends.output(1)[0]);
        slope.is_continuous() && bend.least() > 0.0 && !bend.has_gaps() && self.enclosed.is_gentle(range)
    }

    /// Beside a fold it would take thousands of parts to settle a stretch, so once it is narrow it is sampled.
    fn abandon_narrow(&mut self, cover: &mut Cover, region: &[Interval]) {
        self.enclosed.set_moving(region);
        for range in joined(cover.open.clone(), 0.0).into_iter().filter(|range| range.width() < NARROW * range.most()) {
            if self.enclosed.is_gentle(range) {
                cover.open.retain(|own| !own.is_within(range));
                cover.abandoned.push(range);
            }
        }
    }

    fn part(&mut self, region: Vec<Interval>, depth: usize, wider: &Cover, examples: &[Vec<f64>]) -> RegionPart {
        let (widened, is_whole) = (widened(&region), depth == 0);
        let steps = self.steps(if is_whole { REGION_WORK } else { PART_WORK });
        // Whatever is not even looked at here would be by both halves.
        let steps = (2 * wider.open.len()).clamp(steps, 8 * steps);
        let mut cover = wider.refined(&mut self.enclosed, &widened, steps);
        if depth >= PATIENCE {
            let is_last = self.bends.is_none() || cut_of(&region).is_none();
            let is_plain = |range: &mut Interval| {
                self.turns_once(*range, &widened) || (is_last && self.enclosed.is_gentle(*range))
            };
            cover.abandoned.extend(cover.open.extract_if(.., is_plain));
        }
        // Halving the region cannot settle what one point leaves open.
        let is_final = depth.is_multiple_of(TRIAL_DEPTH);
        for example in examples {
            if cover.open.is_empty() || !(is_final || cover.is_spent) {
                break;
            }
            let example: Vec<Interval> = example.iter().copied().map(Interval::point).collect();
            let open = Cover { open: cover.open.clone(), ..Cover::default() };
            let steps = self.steps(TRIAL_WORK[usize::from(!is_whole)]).max(64);
            let left = open.refined(&mut self.enclosed, &example, steps);
            self.enclosed.set_moving(&widened);
            // Samples would miss a root beside a jump, which a few more steps may yet find.
            cover.give_up(&[left.open, left.abandoned].concat(), |range| match is_final {
                true => is_whole || self.enclosed.residuals(&[range])[0].is_continuous(),
                false => self.enclosed.is_gentle(range),
            });
        }
        if depth >= DEEP {
            self.abandon_narrow(&mut cover, &widened);
        }
        let sampled = match cover.open.is_empty() {
            true => SampledStretch::all(&cover.abandoned, &self.grid, &mut self.enclosed, (&widened, examples)),
            false => Vec::new(),
        };
        RegionPart { region, depth, cover, sampled, halves: Default::default() }
    }
}

fn centre(region: &[Interval]) -> Vec<f64> {
    region.iter().map(|range| range.middle()).collect()
}

impl RegionPart {
    /// The input along which it is halved and where, unless it is too small for that.
    pub(super) fn cut(&self) -> Option<Cut> {
        cut_of(&self.region).filter(|_| self.depth < MOST_DEPTH)
    }

    pub(super) fn half(&self, surveyor: &mut Surveyor, cut: Cut, is_upper: bool) -> &Self {
        self.halves[usize::from(is_upper)].get_or_init(|| {
            let region = half_of(&self.region, cut, is_upper);
            let example = [centre(&region)];
            surveyor.part(region, self.depth + 1, &self.cover, &example).into()
        })
    }
}
