//! The routine that gives each point its roots, in order, and then whether it failed to.

use std::sync::Arc;

use super::part::{PART_WORK, RegionPart, Surveyor};
use super::points::Points;
use super::sampled::SampledStretch;
use super::slope::RootSlope;
use crate::functions::Interval;
use crate::program::{Builder, Partial, Program, Routine, Runner, Undefined};
use crate::solve::{Equations, Examined, halves};

pub(in crate::study::batch) const MOST_ROOTS: usize = 8;
pub(in crate::study::batch) const FAILED: f64 = 1.0;
/// The point has more roots than the examples had.
pub(in crate::study::batch) const CROWDED: f64 = 0.75;
/// Every crossing was found, but the residual also comes very near zero and turns back.
pub(in crate::study::batch) const MAY_TOUCH: f64 = 0.5;

#[derive(Debug)]
pub(super) struct RootSearch {
    equations: Equations,
    bounds: Vec<Interval>,
    /// From the unknown and the arguments: the residual, and its slope unless that is dear.
    residual: Arc<Program>,
    bends: Option<Arc<Program>>,
    sides: Option<Arc<Program>>,
    grid: Arc<[f64]>,
    whole: RegionPart,
    roots: usize,
    /// Otherwise its enclosures rest on samples too.
    pub is_proved: bool,
    /// There are roots outside the bounds, so a point that has none inside needs the full solver.
    is_partial: bool,
}

impl RootSearch {
    /// `examples` are arguments that the points have, and `grid` is where a single run samples.
    pub(super) fn new(
        equations: Equations,
        sides: Option<Arc<Program>>,
        bounds: Vec<Interval>,
        region: Vec<Interval>,
        examples: &[Vec<f64>],
        grid: &[f64],
    ) -> Self {
        let (mut builder, inputs, outputs) = Builder::from_program(&equations.values);
        let slope =
            if equations.values.has_routines() { outputs[0] } else { builder.slopes(inputs[0], &outputs[..1])[0] };
        let residual = builder.program(&inputs, &[outputs[0], slope]);
        let bends = (!residual.has_routines()).then(|| {
            let bend = builder.slopes(inputs[0], &[slope])[0];
            builder.program(&inputs, &[slope, bend])
        });
        let mut surveyor = Surveyor::new(equations.within(&bounds), bends.clone(), grid.into());
        let (whole, is_proved) = surveyor.whole(region, bounds[equations.places[0]], examples);
        let is_settled = whole.cover.is_settled();
        let roots = if is_settled { whole.cover.brackets.len().max(1) } else { MOST_ROOTS };
        let search = Arc::new(Self {
            equations,
            bounds,
            residual,
            bends,
            sides,
            grid: surveyor.grid,
            whole,
            roots,
            is_proved,
            is_partial: false,
        });
        let roots = if is_settled { roots } else { search.clone().most_roots(examples).clamp(2, MOST_ROOTS) };
        Self { roots, ..Arc::into_inner(search).expect("its only runner is gone") }
    }

    /// Whether the points may have more roots than a batch can follow, as those of a periodic relation do.
    pub(super) fn is_crowded(&self) -> bool {
        self.roots >= MOST_ROOTS
    }

    pub(super) fn with_room_for(self, spare_roots: usize) -> Self {
        if self.whole.cover.is_settled() {
            self
        } else {
            Self { roots: MOST_ROOTS.min(self.roots + spare_roots), ..self }
        }
    }

    pub(super) fn among_others(self) -> Self {
        Self { is_proved: false, is_partial: true, ..self }
    }

    fn most_roots(self: Arc<Self>, examples: &[Vec<f64>]) -> usize {
        let mut runner = self.start();
        let count = |example: &Vec<f64>| {
            let mut outputs = [f64::NAN; MOST_ROOTS + 1];
            let _ = runner.run(example, &mut outputs);
            outputs[..MOST_ROOTS].iter().filter(|root| !root.is_nan()).count()
        };
        examples.iter().map(count).max().unwrap_or(0)
    }
}

impl Routine for RootSearch {
    fn outputs(&self) -> usize {
        self.roots + 1
    }

    fn cost(&self) -> usize {
        self.equations.cost().saturating_mul(8)
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        let found = Points::new(&self.residual, self.sides.clone());
        let surveyor = Surveyor::new(self.equations.within(&self.bounds), self.bends.clone(), self.grid.clone());
        Box::new(Searching { surveyor, found, search: self })
    }

    fn partial(self: Arc<Self>, argument: usize) -> Partial {
        Partial::Routine(Arc::new(RootSlope::new(self.clone(), &self.residual, argument)))
    }
}

struct Searching {
    search: Arc<RootSearch>,
    surveyor: Surveyor,
    found: Points,
}

impl Searching {
    /// Hands the points down to the parts of the region whose covers leave nothing open.
    fn descend(&mut self, part: &RegionPart, arguments: &[&[f64]], points: &[usize]) {
        if part.cover.open.is_empty() {
            part.cover.roomy_brackets().for_each(|bracket| self.found.solve_in(bracket, arguments, points));
            part.cover.breaks.iter().for_each(|&gap| self.found.pass_over(gap, arguments, points));
            return SampledStretch::solve_all(&part.sampled, &mut self.found, arguments, points);
        }
        let Some(cut) = part.cut() else { return self.found.failed.extend(points) };
        let is_upper = |point: &usize| arguments[cut.0][*point] > cut.1;
        let uppers = points.iter().filter(|point| is_upper(point)).count();
        if uppers == 0 || uppers == points.len() {
            let half = part.half(&mut self.surveyor, cut, uppers > 0);
            return self.descend(half, arguments, points);
        }
        let (upper, lower): (Vec<usize>, Vec<usize>) = points.iter().partition(|point| is_upper(point));
        for (points, is_upper) in [(lower, false), (upper, true)] {
            let half = part.half(&mut self.surveyor, cut, is_upper);
            self.descend(half, arguments, &points);
        }
    }

    /// The one root in a bracket, for any of the inputs that are set, and with gaps unless it is sure to be there.
    fn narrowed(&mut self, bracket: Interval, brackets: &[Interval]) -> Interval {
        let (enclosed, mut root) = (&mut self.surveyor.enclosed, bracket);
        for _ in 0..30 {
            let (Examined::AtMostOne(next) | Examined::Open(next, _)) = enclosed.examine(&[root]) else {
                return Interval::NONE;
            };
            if std::mem::replace(&mut root, next[0]).width() * 0.9 <= next[0].width() {
                break;
            }
        }
        let range = self.search.bounds[self.search.equations.places[0]];
        let mut at = |x: Interval| enclosed.residuals(&[x])[0];
        let signs = [0.01, 0.3, 1.0].into_iter().find_map(|share| {
            let room = share * root.width() + 1e-10 * root.most();
            let wider = Interval::new(root.low - room, root.high + room).meet(range);
            let is_alone = brackets.iter().all(|&other| other == bracket || other.meet(wider).is_empty());
            let [below, above] = [wider.low, wider.high].map(|x| at(Interval::point(x)));
            (is_alone && at(wider).is_continuous() && (below * above).high < 0.0).then_some([below, above])
        });
        let Some(signs) = signs else { return Interval::new(root.low, root.high).with_gaps_if(true) };
        let is_wide = root.width() > 1e-3 * root.most();
        if !is_wide {
            return Interval::new(root.low, root.high);
        }
        // Newton's method stalls where the slope is loose, but the root is past any point that has its side's sign.
        let ends = [(root.low, root.high, signs[0]), (root.high, root.low, signs[1])];
        let [low, high] = ends.map(|(mut sure, mut unsure, sign)| {
            for _ in 0..8 {
                let middle = halves(Interval::between(sure, unsure), self.search.equations.typical[0])[0].high;
                if (at(Interval::point(middle)) * sign).low > 0.0 {
                    sure = middle;
                } else {
                    unsure = middle;
                }
            }
            sure
        });
        Interval::new(low, high)
    }
}

/// True only if each lane differs from the one before, and all are in the region.
fn are_all_new_and_inside(arguments: &[&[f64]], region: &[Interval]) -> bool {
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            let (mut are_new, mut strays) = (false, 0);
            for (values, range) in arguments.iter().zip(region) {
                let mut repeats = 0;
                for (&before, &value) in values.iter().zip(&values[1..]) {
                    repeats += u64::from(before == value);
                    strays += u64::from(!((range.low <= value) & (value <= range.high)));
                }
                are_new |= repeats == 0;
                strays += u64::from(!range.holds(values[0]));
            }
            are_new && strays == 0
        },
    )
}

impl Runner for Searching {
    fn forget(&mut self) {
        self.found.wakes.clear();
    }

    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let count = outputs.len();
        self.run_lanes(&arguments.iter().map(std::slice::from_ref).collect::<Vec<_>>(), outputs, count);
        Ok(())
    }

    fn run_lanes(&mut self, arguments: &[&[f64]], outputs: &mut [f64], count: usize) {
        let (search, lanes) = (self.search.clone(), outputs.len() / count);
        // A point like the one before, as along a faster sweep that this does not rest on, is not solved again.
        let is_new = |lane: usize| lane == 0 || arguments.iter().any(|values| values[lane] != values[lane - 1]);
        let ranges = || arguments.iter().zip(&search.whole.region);
        let (mut points, is_plain): (Vec<usize>, bool) =
            ((0..lanes).collect(), are_all_new_and_inside(arguments, &search.whole.region));
        if !is_plain {
            points.retain(|&lane| is_new(lane) && ranges().all(|(values, range)| range.holds(values[lane])));
        }
        if !points.is_empty() {
            self.descend(&search.whole, arguments, &points);
        }
        outputs.chunks_exact_mut(count).for_each(|own| own[count - 1] = 0.0);
        self.found.near_zero.drain(..).for_each(|point| outputs[point * count + count - 1] = MAY_TOUCH);
        for (point, root) in self.found.roots.drain(..) {
            if outputs[point * count].is_nan() {
                outputs[point * count] = root;
                continue;
            }
            let (roots, failed) = outputs[point * count..][..count].split_at_mut(count - 1);
            match roots.iter().position(|known| known.is_nan() || root < *known) {
                // Samples reach a little way into the stretches beside their own.
                _ if roots.iter().any(|known| (known - root).abs() <= 1e-7 * root.abs()) => {}
                Some(place) if roots[count - 2].is_nan() => {
                    roots[place..].rotate_right(1);
                    roots[place] = root;
                }
                _ => failed[0] = CROWDED,
            }
        }
        if search.is_partial {
            self.found.failed.extend(points.iter().filter(|&point| outputs[point * count].is_nan()));
        }
        self.found.failed.drain(..).for_each(|point| outputs[point * count + count - 1] = FAILED);
        for lane in (1..lanes).filter(|&lane| !is_plain && !is_new(lane)) {
            outputs.copy_within((lane - 1) * count..lane * count, lane * count);
        }
    }

    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        let search = self.search.clone();
        let region: Vec<Interval> =
            arguments.iter().zip(&search.whole.region).map(|(own, whole)| own.meet(*whole)).collect();
        let is_inside = arguments.iter().zip(&search.whole.region).all(|(own, whole)| own.is_within(*whole));
        let steps = self.surveyor.steps(2 * PART_WORK);
        let cover = search.whole.cover.refined(&mut self.surveyor.enclosed, &region, steps);
        let mut roots: Vec<Interval> =
            cover.brackets.iter().map(|&bracket| self.narrowed(bracket, &cover.brackets)).collect();
        roots.retain(|root| !root.is_empty());
        let is_ordered = cover.is_settled() && (roots.len() == 1 || roots.iter().all(|root| !root.has_gaps()));
        for (place, output) in outputs.iter_mut().enumerate() {
            let root = match roots.get(place) {
                _ if !is_ordered => cover.hull().with_gaps_if(true).jumping_if(true),
                Some(&root) => root,
                None => Interval::NONE,
            };
            *output = arguments.iter().fold(root.with_gaps_if(!is_inside), |root, &argument| root.resting_on(argument));
        }
        outputs[search.roots] = Interval::new(0.0, 1.0).jumping_if(true);
    }
}
