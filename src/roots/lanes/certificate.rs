//! Covers that hold for every point in a part of the arguments' region, which is halved on demand.
//!
//! A part rests only on where it is, and so not on which thread came there first.

use std::sync::{Arc, OnceLock};

use crate::functions::Interval;
use crate::program::{Machine, Program};
use crate::roots::block::Block;
use crate::roots::enclosed::{Enclosed, Examined, centre, halves};
use crate::roots::form::Form;
use crate::roots::prune::{Bracket, Cover, Region, joined};
use crate::roots::tolerances::{APART, MARGIN, MOST_UNKNOWNS, SLIGHT, WIDE, WORKED_TO};

/// In operations on intervals, with one searched unknown and with several: for the whole region or a trial of one
/// point, and for a part.
const WHOLE_WORK: [usize; 2] = [120_000, 3_000_000];
const PART_WORK: [usize; 2] = [10_000, 100_000];
/// However expensive a residual is, a box is counted as no more than this: a few dozen boxes settle most.
const MOST_COST: usize = 1_500;
/// Once in so many halvings, single points are tried, since halving cannot settle what they leave open.
const TRIAL_DEPTH: usize = 5;
/// Past so many halvings, a part is made only for several points at once. A range that holds zero is never narrow, so
/// there is also a last depth.
const SHARED_DEPTH: usize = 10;
const MOST_DEPTH: usize = 64;
/// A fold costs a point several times what a bracket does, so it is first cornered by so many halvings.
const FOLD_DEPTH: usize = 4;
const MOST_BOXES: usize = 400;

/// Where a point's roots may be.
#[derive(Debug)]
pub(super) enum Cell {
    /// With whether every point is sure to have a root there.
    Bracket(Bracket, bool),
    /// The residual bends only one way, so it has at most one turn, and at most one root on each side of that.
    Fold(Interval),
    /// Of several unknowns, with at most one root.
    Isolating(Region),
}

#[derive(Debug)]
pub(super) struct Part {
    pub region: Region,
    /// By form.
    pub covers: Vec<Cover>,
    /// By form, if they hold every root.
    pub cells: Option<Vec<Vec<Cell>>>,
    pub is_hopeless: bool,
    depth: usize,
    halves: [OnceLock<Box<Part>>; 2],
}

/// What parts are made with, for one form.
pub(super) struct Surveyor {
    pub enclosed: Enclosed,
    numbers: Machine,
    bends: Option<Machine<Interval>>,
}

impl Form {
    /// The one residual's slope and the slope of that, unless they are expensive.
    pub(super) fn bends(&self) -> Option<Arc<Program>> {
        (self.size() == 1 && !self.values.has_routines()).then(|| {
            self.derived(|builder, inputs, outputs| {
                let slope = builder.slopes(inputs[0], &outputs[..1])[0];
                vec![slope, builder.slopes(inputs[0], &[slope])[0]]
            })
        })
    }
}

impl Surveyor {
    pub(super) fn new(block: &Block, form: &Form, bends: Option<&Arc<Program>>, ranges: &[Interval]) -> Self {
        let (numbers, bends) =
            (Machine::new(form.values.clone(), 1), bends.map(|bends| Machine::new(bends.clone(), 1)));
        Self { enclosed: Enclosed::new(block, form, ranges), numbers, bends }
    }

    pub(super) fn refine(&mut self, wider: &Cover, region: &[Interval], is_whole: bool) -> Cover {
        let size = self.enclosed.places.len();
        let work = if is_whole { WHOLE_WORK } else { PART_WORK }[usize::from(size > 1)];
        let steps = work / self.enclosed.cost.min(MOST_COST * size * size) * usize::from(size <= MOST_UNKNOWNS);
        self.enclosed.set_arguments(region);
        // Whatever is not even looked at here would be by both halves.
        let boxes = wider.open.len() + wider.isolating.len() + wider.near.len();
        let mut cover = wider.refined(&mut self.enclosed, (2 * boxes).clamp(steps, 8 * steps));
        cover.brackets.iter_mut().for_each(|bracket| self.tighten(bracket, WIDE - 1.0));
        cover
    }

    /// Whether the residual is sure to be on the side of zero that it is at a bracket's low end, or its high one.
    fn is_outside(&mut self, x: f64, bracket: Bracket, is_high: bool) -> bool {
        let residual = self.enclosed.at(x);
        !residual.has_gaps() && if bracket.rises == is_high { residual.low > 0.0 } else { residual.high < 0.0 }
    }

    pub(super) fn is_sure(&mut self, bracket: Bracket) -> bool {
        self.is_outside(bracket.range.low, bracket, false) && self.is_outside(bracket.range.high, bracket, true)
    }

    /// Moves each end to within this share of where the roots may be: they are past any point that has that end's sign.
    pub(super) fn tighten(&mut self, bracket: &mut Bracket, share: f64) {
        let typical = self.enclosed.typical[0];
        for is_high in [false, true] {
            let Interval { low, high, .. } = bracket.range;
            let [mut sure, mut unsure] = if is_high { [high, low] } else { [low, high] };
            for _ in 0..16 {
                let between = Interval::between(sure, unsure);
                if between.width() <= share * if between.holds(0.0) { SLIGHT * typical } else { between.least() } {
                    break;
                }
                let middle = centre(between, typical);
                *(if self.is_outside(middle, *bracket, is_high) { &mut sure } else { &mut unsure }) = middle;
            }
            *(if is_high { &mut bracket.range.high } else { &mut bracket.range.low }) = sure;
        }
    }

    /// Whether numbers can be trusted for the residual's sign here, which far out rounding may swamp.
    fn is_faithful(&mut self, x: f64, region: &[Interval]) -> bool {
        let size = x.abs() / self.enclosed.typical[0];
        if self.enclosed.has_routines || x == 0.0 || size.min(1.0 / size) > SLIGHT * SLIGHT {
            return true;
        }
        let middle: Vec<f64> = region.iter().map(|range| range.middle()).collect();
        self.enclosed.set_arguments(&middle.iter().copied().map(Interval::point).collect::<Vec<_>>());
        let (truth, number) = (self.enclosed.at(x), self.numbers.at(&[&[x], &middle[..]].concat()));
        self.enclosed.set_arguments(region);
        (truth * Interval::new(1.0 - APART, 1.0 + APART)).holds(number)
    }

    fn cells(&mut self, cover: &Cover, region: &[Interval], depth: usize) -> Option<Vec<Cell>> {
        if self.enclosed.places.len() > 1 {
            let boxes: Vec<&Region> = cover.isolating.iter().chain(&cover.open).collect();
            let hulls = (boxes.len() <= MOST_BOXES).then(|| hulls(&boxes))?;
            let is_regular = hulls.iter().all(|hull| !matches!(self.enclosed.examine(hull, false), Examined::Open(..)));
            return is_regular.then(|| hulls.into_iter().map(Cell::Isolating).collect());
        }
        let mut cells = Vec::new();
        for range in joined(cover.unsettled(), 0.0) {
            let bends = self.bends.as_mut().filter(|_| depth >= FOLD_DEPTH && range.most() <= WIDE * range.least())?;
            let (slope, bend) = (bends.at(&[&[range], region].concat()), bends.output(1)[0]);
            let is_smooth = slope.is_continuous() && self.enclosed.residual(&[range]).is_continuous();
            let is_a_fold = is_smooth && bend.least() > 0.0 && !bend.has_gaps() && self.is_faithful(range.low, region);
            cells.push(is_a_fold.then_some(Cell::Fold(range))?);
        }
        for &bracket in &cover.brackets {
            let is_faithful = [bracket.range.low, bracket.range.high].iter().all(|&x| self.is_faithful(x, region));
            cells.push(is_faithful.then(|| Cell::Bracket(bracket, self.is_sure(bracket)))?);
        }
        Some(cells)
    }
}

/// With room for the rounding of a root that lies on an end.
pub(super) fn roomy(range: Interval) -> Interval {
    Interval::new(range.low - WORKED_TO * range.low.abs(), range.high + WORKED_TO * range.high.abs())
}

/// The hulls of the groups that touch.
fn hulls(boxes: &[&Region]) -> Vec<Region> {
    let touch = |a: &Region, b: &Region| a.iter().zip(b).all(|(a, b)| !roomy(*a).meet(roomy(*b)).is_empty());
    let mut hulls: Vec<Region> = Vec::new();
    for &region in boxes {
        let mut hull = region.clone();
        while let Some(place) = hulls.iter().position(|other| touch(other, &hull)) {
            hull = hull.iter().zip(hulls.swap_remove(place)).map(|(own, other)| own.hull(other)).collect();
        }
        hulls.push(hull);
    }
    hulls
}

impl Part {
    /// `wider` holds each form's cover for a region around this one. `examples` are arguments that points in it have.
    pub(super) fn new(
        surveyors: &mut [Surveyor],
        region: Region,
        depth: usize,
        wider: &[Cover],
        examples: &[Vec<f64>],
    ) -> Self {
        let widened: Region = region.iter().map(|&range| range * Interval::new(1.0 - MARGIN, 1.0 + MARGIN)).collect();
        let covers = surveyors.iter_mut().zip(wider).map(|(own, wider)| own.refine(wider, &widened, depth == 0));
        let covers: Vec<Cover> = covers.collect();
        let cells: Option<_> =
            surveyors.iter_mut().zip(&covers).map(|(own, cover)| own.cells(cover, &widened, depth)).collect();
        let stays_open = |example: &Vec<f64>| {
            let point: Region = example.iter().copied().map(Interval::point).collect();
            let mut forms = surveyors.iter_mut().zip(&covers);
            forms.any(|(own, cover)| !own.refine(&Cover::unproved(cover.open.clone()), &point, true).open.is_empty())
        };
        let is_tried = cells.is_none() && !examples.is_empty() && depth.is_multiple_of(TRIAL_DEPTH);
        let is_hopeless = is_tried && examples.iter().take(2).all(stays_open);
        Self { region, covers, cells, is_hopeless, depth, halves: Default::default() }
    }

    /// The argument that is widest for its size and where it is halved, if that is worth while for so many points.
    pub(super) fn cut(&self, points: usize) -> Option<(usize, f64)> {
        let spreads =
            self.region.iter().map(|range| libm::log1p(range.width() / range.least().max(SLIGHT * range.most())));
        let (axis, spread) =
            spreads.enumerate().filter(|own| own.1 > WIDE * MARGIN).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let is_worth_it = points > 2 || self.depth < SHARED_DEPTH || spread > libm::log(WIDE);
        let place = halves(self.region[axis], self.region[axis].most().min(1.0))[0].high;
        (is_worth_it && !self.is_hopeless && self.depth < MOST_DEPTH).then_some((axis, place))
    }

    pub(super) fn half(&self, surveyors: &mut [Surveyor], (axis, place): (usize, f64), is_upper: bool) -> &Self {
        self.halves[usize::from(is_upper)].get_or_init(|| {
            let mut region = self.region.clone();
            *(if is_upper { &mut region[axis].low } else { &mut region[axis].high }) = place;
            let example = |share: f64| region.iter().map(|range| range.low + share * range.width()).collect();
            let is_typical = region.iter().all(|range| range.least() == 0.0 || range.least() > SLIGHT * range.most());
            let examples: Vec<Vec<f64>> = [0.27, 0.77].into_iter().filter(|_| is_typical).map(example).collect();
            Self::new(surveyors, region, self.depth + 1, &self.covers, &examples).into()
        })
    }
}
