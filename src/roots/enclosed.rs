//! What intervals say of a form's roots in one box.
//!
//! The box is narrowed by running the program backwards (HC4: Benhamou and others, "Revising hull and box consistency",
//! 1999), and then by the interval Newton or Krawczyk operator (Moore, Kearfott and Cloud, *Introduction to Interval
//! Analysis*, chapter 8).

use nalgebra::{DMatrix, DVector};

use super::block::Block;
use super::form::Form;
use super::tolerances::{BALANCED, BESIDE, REACH, STEEP, TINY, TOUCHING, WIDE};
use crate::functions::Interval;
use crate::program::{Asymptotic, Machine};

pub(super) struct Enclosed {
    /// The searched unknowns' places among the block's, and their everyday sizes.
    pub places: Vec<usize>,
    pub typical: Vec<f64>,
    /// Roughly how many operations examining a box takes.
    pub cost: usize,
    /// The arguments are not single numbers.
    pub is_wide: bool,
    pub has_routines: bool,
    values: Machine<Interval>,
    slopes: Machine<Interval>,
    tails: Option<Machine<Asymptotic>>,
    /// For the residuals, and for every unknown.
    wanted: Vec<Interval>,
}

pub(super) enum Examined {
    NoRoot,
    /// The box holds at most one root, and any is in this part of it.
    AtMostOne(Vec<Interval>),
    /// Any roots are in this part, which is best halved along this unknown.
    Open(Vec<Interval>, usize),
}

impl Enclosed {
    /// `ranges` is for each of the block's unknowns.
    pub(super) fn new(block: &Block, form: &Form, ranges: &[Interval]) -> Self {
        let (size, has_routines) = (form.size(), form.values.has_routines());
        let values = if size == 1 { form.sides() } else { &form.values };
        Self {
            places: form.places.clone(),
            typical: form.places.iter().map(|&place| block.unknowns[place].typical).collect(),
            cost: form.values.cost().saturating_mul(3).saturating_add(form.slopes().cost()).saturating_add(size.pow(3)),
            is_wide: false,
            has_routines,
            tails: (size == 1 && !has_routines).then(|| Machine::new(values.clone(), 1)),
            values: Machine::new(values.clone(), 1),
            slopes: Machine::new(form.slopes().clone(), 1),
            wanted: [&vec![Interval::point(0.0); size], ranges].concat(),
        }
    }

    pub(super) fn set_arguments(&mut self, ranges: &[Interval]) {
        self.is_wide = ranges.iter().any(|range| !range.is_point());
        self.values.set_from(self.places.len(), ranges);
        self.slopes.set_from(self.places.len(), ranges);
        if let Some(tails) = &mut self.tails {
            tails.set_from(1, &ranges.iter().copied().map(Asymptotic::from).collect::<Vec<_>>());
        }
    }

    /// Each has the flaws of every unknown too, since a formula for one may fail where no residual reads it.
    pub(super) fn residuals(&mut self, region: &[Interval]) -> Vec<Interval> {
        self.residual(region);
        (0..region.len()).map(|residual| self.flawed(residual)).collect()
    }

    /// The first of them.
    pub(super) fn residual(&mut self, region: &[Interval]) -> Interval {
        self.values.at(region);
        self.flawed(0)
    }

    fn flawed(&self, residual: usize) -> Interval {
        let unknowns = (self.places.len()..self.wanted.len()).map(|output| self.values.output(output)[0]);
        unknowns.fold(self.values.output(residual)[0], Interval::resting_on)
    }

    pub(super) fn at(&mut self, x: f64) -> Interval {
        self.residual(&[Interval::point(x)])
    }

    /// Every unknown over a box of the searched ones, whatever its bounds.
    pub(super) fn unknowns(&mut self, region: &[Interval]) -> Vec<Interval> {
        self.values.at(region);
        (region.len()..self.wanted.len()).map(|output| self.values.output(output)[0]).collect()
    }

    /// Whether the one residual rises over a range in which it has at most one root.
    pub(super) fn rises(&mut self, range: Interval) -> bool {
        self.slopes.at(&[range]).high > 0.0
    }

    /// The greatest gap that could count as touching zero, over the one range that was last evaluated.
    pub(super) fn slack(&self, range: Interval) -> f64 {
        let slack = 2.0 * TOUCHING * self.values.output(self.wanted.len())[0].least().min(f64::MAX);
        // Such a range holds a point beside any touch, where the gap is greater.
        let is_long = range.width() > 2.0 * BESIDE * range.most();
        if is_long { slack.min(self.values.output(0)[0].most() / STEEP) } else { slack }
    }

    /// With `touches`, a place where the one residual comes near zero and turns back counts as a root.
    pub(super) fn examine(&mut self, region: &[Interval], touches: bool) -> Examined {
        let size = region.len();
        self.values.at(region);
        let slack = if touches && size == 1 { self.slack(region[0]) } else { 0.0 };
        self.wanted[0] = Interval::new(-slack, slack);
        let Some(mut narrowed) = self.values.contract(&self.wanted) else { return Examined::NoRoot };
        narrowed.truncate(size);
        if self.is_an_empty_tail(narrowed[0]) {
            return Examined::NoRoot;
        }
        let widest = self.widest(&narrowed);
        if !self.residuals(&narrowed).iter().all(|residual| residual.is_continuous()) {
            return Examined::Open(narrowed, widest);
        }
        self.slopes.at(&narrowed);
        let known = |slope: Interval| if slope.is_empty() { Interval::ALL } else { slope };
        let slopes: Vec<Interval> = (0..size * size).map(|output| known(self.slopes.output(output)[0])).collect();
        let centre = narrowed.iter().zip(&self.typical).map(|(&range, &size)| Interval::point(centre(range, size)));
        let centre: Vec<Interval> = centre.collect();
        // With no slope the centre tells nothing, and far out an integral takes long.
        let is_telling =
            !self.has_routines || slopes.iter().all(|slope| slope.low.is_finite() || slope.high.is_finite());
        let at_centre = if is_telling { self.residuals(&centre) } else { vec![Interval::NONE] };
        if at_centre.iter().any(|residual| residual.is_empty()) {
            return Examined::Open(narrowed, widest);
        }
        let (is_regular, within) = match size {
            1 => newton(narrowed[0], centre[0], at_centre[0] + self.wanted[0], slopes[0]),
            _ => krawczyk(&narrowed, &centre, &at_centre, &slopes),
        };
        match within {
            _ if within.iter().any(|range| range.is_empty()) => Examined::NoRoot,
            _ if is_regular => Examined::AtMostOne(within),
            _ => {
                let along = self.most_telling(&within, &slopes).unwrap_or(widest);
                Examined::Open(within, along)
            }
        }
    }

    /// Whether the leading powers of the one unknown rule out a root, and a touch, over a range of many decades.
    fn is_an_empty_tail(&mut self, range: Interval) -> bool {
        let is_wide = range.least() > 0.0 && range.most() > WIDE * range.least();
        let Some(tails) = self.tails.as_mut().filter(|_| is_wide) else { return false };
        let residual = tails.at(&[Asymptotic::variable(range)]).factor;
        let is_out = |output: usize| tails.output(output)[0].enclosure().meet(self.wanted[output]).is_empty();
        let share = tails.output(0)[0].over(tails.output(self.wanted.len())[0]);
        let is_level = residual.most() < 0.9 * STEEP * residual.least();
        is_level || share.least() > 2.0 * TOUCHING || (1..self.wanted.len()).any(is_out)
    }

    /// A range's width, as a share of its size or of the everyday one, and larger still if it spans decades.
    fn spread(&self, region: &[Interval], along: usize) -> f64 {
        let (range, typical) = (region[along], self.typical[along]);
        match range.least() {
            _ if is_tiny(range, typical) => -1.0,
            0.0 => libm::log1p(range.width() / typical),
            least => libm::log1p(range.width() / least.max(1e-3 * typical)),
        }
    }

    pub(super) fn widest(&self, region: &[Interval]) -> usize {
        (0..region.len()).max_by(|&a, &b| self.spread(region, a).total_cmp(&self.spread(region, b))).unwrap_or(0)
    }

    /// The unknown whose width moves the residuals most, of those not far narrower than the widest.
    fn most_telling(&self, region: &[Interval], slopes: &[Interval]) -> Option<usize> {
        let size = Some(region.len()).filter(|&size| size > 1 && slopes.iter().all(|slope| slope.is_bounded()))?;
        let sway = |row: usize, along: usize| slopes[along * size + row].most() * region[along].width();
        let totals: Vec<f64> =
            (0..size).map(|row| (0..size).map(|along| sway(row, along)).sum::<f64>().max(f64::MIN_POSITIVE)).collect();
        let share = |along: usize| (0..size).map(|row| sway(row, along) / totals[row]).sum::<f64>();
        let least = self.spread(region, self.widest(region)) / 30.0;
        (0..size).filter(|&along| self.spread(region, along) >= least).max_by(|&a, &b| share(a).total_cmp(&share(b)))
    }
}

/// Too narrow to be worth halving.
pub(super) fn is_tiny(range: Interval, typical: f64) -> bool {
    range.width() <= TINY * range.most() || (range.least() == 0.0 && range.most() <= typical / REACH)
}

/// Where a range is halved: by ratio if it spans decades, and first at the everyday size.
pub(super) fn centre(range: Interval, typical: f64) -> f64 {
    let (least, most) = (range.least(), range.most());
    let size = match least {
        _ if range.low < 0.0 && range.high > 0.0 => return if most > 100.0 * typical { 0.0 } else { range.middle() },
        0.0 if most > 100.0 * typical => typical,
        0.0 if most < 1e-3 * typical => most / 64.0,
        0.0 => return range.middle(),
        _ if (most / typical).min(typical / least) > 1e3 => typical,
        _ if most > WIDE * least => least.sqrt() * most.sqrt(),
        _ => return range.middle(),
    };
    if range.high > 0.0 { size } else { -size }
}

pub(crate) fn halves(range: Interval, typical: f64) -> [Interval; 2] {
    let centre = centre(range, typical);
    [Interval::new(range.low, centre), Interval::new(centre, range.high)]
}

/// Whether the slope keeps its sign, and where the mean value theorem allows a root.
fn newton(range: Interval, centre: Interval, at_centre: Interval, slope: Interval) -> (bool, Vec<Interval>) {
    let step = |slope: Interval| range.meet(centre - at_centre / slope);
    let sides = [Interval::NOT_NEGATIVE, -Interval::NOT_NEGATIVE]
        .map(|side| Some(slope.meet(side)).filter(|slope| !slope.is_empty()).map_or(Interval::NONE, step));
    let within = sides[0].hull(sides[1]);
    (!slope.holds(0.0), vec![if within.is_empty() { within } else { Interval::new(within.low, within.high) }])
}

/// Whether every matrix of slopes has an inverse, and where Krawczyk's operator allows a root.
fn krawczyk(
    region: &[Interval],
    centre: &[Interval],
    at_centre: &[Interval],
    slopes: &[Interval],
) -> (bool, Vec<Interval>) {
    let size = region.len();
    let is_finite = |matrix: &DMatrix<f64>| matrix.iter().all(|entry| entry.is_finite());
    let middles = DMatrix::from_fn(size, size, |row, along| slopes[along * size + row].middle());
    let Some(inverse) = Some(middles).filter(is_finite).and_then(DMatrix::try_inverse).filter(is_finite) else {
        return (false, region.to_vec());
    };
    let applied = |row: usize, column: &[Interval]| {
        (0..size).fold(Interval::point(0.0), |sum, at| sum + Interval::point(inverse[(row, at)]) * column[at])
    };
    let (mut within, mut errors) = (region.to_vec(), DMatrix::zeros(size, size));
    for row in 0..size {
        let mut range = centre[row] - applied(row, at_centre);
        for along in 0..size {
            let error = Interval::point(f64::from(row == along)) - applied(row, &slopes[along * size..][..size]);
            errors[(row, along)] = error.most();
            range = range + error * (region[along] - centre[along]);
        }
        within[row] = within[row].meet(range);
    }
    // The errors shrink some vector of weights only if their spectral radius is below one.
    let weight = |along: usize, _| region[along].width().max(BALANCED * region[along].most()).max(1e-150);
    let mut weights = DVector::from_fn(size, weight);
    let is_regular = (0..4).any(|_| {
        let next = &errors * &weights;
        let shrinks = next.iter().zip(&weights).all(|(next, weight)| *next < 0.999 * weight);
        weights = next + &weights * 0.01;
        shrinks
    });
    (is_regular, within)
}
