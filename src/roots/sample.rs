//! Looks for roots along one unknown where intervals have left it open. It proves nothing.
//!
//! The residual is sampled, and then more closely at the edges of where it has a value and in each dip towards zero.
//! Changes of sign are closed in on by Chandrupatla's method, and dips by Brent's.

use super::accept::Trial;
use super::enclosed::centre;
use super::grid::evenly;
use super::outcome::Family;
use super::tolerances::{APART, BALANCED, BLURRED, MARGIN, NOISE, SLIGHT, STAGE_WORK, STEEP, TOUCHING, WORKED_TO};
use crate::functions::Interval;
use crate::program::{Allowance, minimum_between, root_between};

/// So many changes of sign are followed, and so many dips; those nearest zero first.
const FOLLOWED: usize = 32;
const MOST_SAMPLES: usize = 6000;

#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    residual: f64,
    /// The residual as a share of its terms, with its sign; zero if that is only error.
    share: f64,
    /// A bit for each bound that an unknown breaks here, and one for an undefined residual.
    faults: u64,
}

impl Sample {
    fn is_zero(&self) -> bool {
        self.faults == 0 && self.share == 0.0
    }
}

pub(super) struct Sampler<'t, 'a> {
    trial: &'t mut Trial<'a>,
    /// In order, between the stages.
    samples: Vec<Sample>,
    allowance: Allowance,
}

/// Where the residual is zero between two points at which it has opposite signs, as closely as it is accurate.
pub(super) fn close_in(trial: &mut Trial, a: (f64, f64), b: (f64, f64)) -> f64 {
    let (mut last, error) = (f64::NAN, if trial.is_estimated { trial.error } else { 0.0 });
    let mut residual = |x: f64| {
        let is_still = (x - std::mem::replace(&mut last, x)).abs() < error * x.abs();
        let sides = trial.first_at(x);
        if is_still || sides.share() < SLIGHT * error { 0.0 } else { sides.residual }
    };
    root_between(&mut residual, a, b)
}

/// An estimated routine limits its own work.
fn allowance(trial: &Trial) -> Allowance {
    Allowance::of(if trial.is_estimated { u64::MAX } else { STAGE_WORK })
}

impl<'t, 'a> Sampler<'t, 'a> {
    pub(super) fn new(trial: &'t mut Trial<'a>) -> Self {
        Self { allowance: allowance(trial), trial, samples: Vec::new() }
    }

    fn remoteness(&self, x: f64) -> f64 {
        self.trial.block.unknowns[self.trial.form.places[0]].remoteness(x)
    }

    fn sample(&mut self, x: f64) -> Sample {
        let sides = self.trial.first_at(x);
        let share = if sides.share() <= self.trial.error { 0.0 } else { sides.share().copysign(sides.residual) };
        let mut faults = u64::from(share.is_nan()) << 63;
        for (place, (unknown, value)) in self.trial.block.unknowns.iter().zip(self.trial.unknowns()).enumerate() {
            let (low, high) = unknown.bounds.limits();
            faults |= (u64::from(value < low) | u64::from(value > high) << 1) << (2 * place % 62);
        }
        Sample { x, residual: sides.residual, share, faults }
    }

    /// The nearest come first, so that a spent allowance loses only the furthest.
    pub(super) fn add(&mut self, mut points: Vec<f64>) {
        points.sort_by(|&a, &b| self.remoteness(a).total_cmp(&self.remoteness(b)));
        points.retain(|&x| self.samples.binary_search_by(|sample| sample.x.total_cmp(&x)).is_err());
        for x in points {
            if !self.allowance.is_spent() && self.samples.len() < MOST_SAMPLES {
                let sample = self.sample(x);
                self.samples.push(sample);
            }
        }
        self.sort();
    }

    fn sort(&mut self) {
        self.samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        self.samples.dedup_by_key(|sample| sample.x);
    }

    /// The nearest of the runs of so many samples that pass a test, leaving out those that hold a `known` root.
    fn windows<const N: usize>(&self, known: &[f64], wanted: impl Fn(&[Sample; N]) -> bool) -> Vec<[Sample; N]> {
        let is_new = |run: &[Sample; N]| !known.iter().any(|&x| run[0].x <= x && x <= run[N - 1].x);
        let mut runs: Vec<_> = self.samples.array_windows().filter(|run| wanted(run) && is_new(run)).copied().collect();
        runs.sort_by(|a, b| self.remoteness(a[0].x).total_cmp(&self.remoteness(b[0].x)));
        runs.truncate(FOLLOWED);
        runs
    }

    fn crossings(&self, known: &[f64]) -> Vec<[Sample; 2]> {
        self.windows(known, |[a, b]| a.share * b.share < 0.0 && a.faults & b.faults == 0)
    }

    /// The places that may be roots, besides the `known` ones; or else a stretch over which the residual is zero.
    pub(super) fn candidates(&mut self, known: &[f64]) -> Result<Vec<f64>, Family> {
        let is_frugal = self.trial.is_estimated;
        self.allowance = allowance(self.trial);
        let mut found = Vec::new();
        if !is_frugal || self.crossings(&[]).is_empty() {
            found = self.close_in_on_edges();
        }
        // One change of sign may stand for three roots.
        let cells = self.crossings(known).into_iter().filter(|_| !self.trial.enclosed.has_routines);
        self.add(cells.flat_map(|[a, b]| evenly(Interval::new(a.x, b.x), 8)).collect());
        found.extend(self.descend_into_dips(known));
        for (number, [a, b]) in self.crossings(known).into_iter().enumerate() {
            if number == 0 || !self.allowance.is_spent() {
                found.push(close_in(self.trial, (a.x, a.residual), (b.x, b.residual)));
            }
        }
        Ok([self.zeros()?, found].concat())
    }

    /// Gives the edges at which the residual is all but zero.
    fn close_in_on_edges(&mut self) -> Vec<f64> {
        let is_an_edge = |[a, b]: &[Sample; 2]| a.faults & b.faults == 0 && a.faults != b.faults;
        let (closeness, mut edges) = (if self.trial.is_estimated { BLURRED } else { NOISE }, Vec::new());
        let mut cells = self.windows(&[], is_an_edge);
        cells.reverse();
        while let Some([a, b]) = cells.pop().filter(|_| !self.allowance.is_spent() && self.samples.len() < MOST_SAMPLES)
        {
            let (range, typical) = (Interval::new(a.x, b.x), self.trial.enclosed.typical[0]);
            if range.width() <= closeness * if range.holds(0.0) { typical } else { range.most() } {
                let is_near = |end: &Sample| end.faults == 0 && end.share.abs() <= BLURRED;
                edges.extend([a, b].into_iter().filter(is_near).map(|end| end.x));
                continue;
            }
            let middle = self.sample(centre(range, typical));
            self.samples.push(middle);
            if !self.trial.is_estimated || ![a, b].iter().any(|end| end.share * middle.share < 0.0) {
                cells.extend([[middle, b], [a, middle]].into_iter().filter(is_an_edge));
            }
        }
        self.sort();
        edges
    }

    /// Where the residual turns back towards zero and away again, finds how close it gets. Gives those that may touch.
    fn descend_into_dips(&mut self, known: &[f64]) -> Vec<f64> {
        let (error, mut touches) = (self.trial.error, Vec::new());
        let is_dip = |three: &[Sample; 3]| {
            let [a, middle, b] = three.map(|sample| sample.residual * three[1].residual.signum());
            // Between uneven samples a curve falls only so far below the lowest, so a shallow dip can be left.
            let unevenness = ((three[2].x - three[1].x) / (three[1].x - three[0].x)).clamp(1e-3, 1e3);
            let (fall, is_valid) = (a.max(b) - middle, three.iter().any(|sample| sample.faults == 0));
            let is_clear = three[1].share != 0.0 && fall * three[1].share.abs() > STEEP * error * middle;
            is_valid && is_clear && middle < a && middle <= b && middle < 16.0 * unevenness.max(1.0 / unevenness) * fall
        };
        for three in self.windows(known, is_dip) {
            if self.allowance.is_spent() {
                break;
            }
            let (sign, xs) = (three[1].residual.signum(), three.map(|sample| sample.x));
            let size = xs[1].abs().max(SLIGHT * (xs[2] - xs[0]));
            let tolerance = size * if self.trial.is_estimated { error.sqrt() } else { WORKED_TO };
            let mut height = |x: f64| Some(sign * self.sample(x).residual).filter(|h| !h.is_nan()).unwrap_or(f64::MAX);
            let (x, _) = minimum_between(&mut height, xs, tolerance);
            let lowest = self.sample(x);
            self.samples.push(lowest);
            touches.extend((0.0..=TOUCHING).contains(&(sign * lowest.share)).then_some(x));
        }
        self.sort();
        touches
    }

    /// One place for each run of samples at zero, unless the run is a plateau.
    fn zeros(&mut self) -> Result<Vec<f64>, Family> {
        let runs: Vec<Vec<Sample>> = self.samples.chunk_by(|a, b| a.is_zero() == b.is_zero()).map(Vec::from).collect();
        let mut places = Vec::new();
        for (index, run) in runs.iter().enumerate().filter(|(_, run)| run[0].is_zero()) {
            let range = Interval::new(run[0].x, run[run.len() - 1].x);
            let before = index.checked_sub(1).and_then(|index| runs[index].last().copied());
            let after = runs.get(index + 1).map(|run| run[0]);
            let ends_abruptly = [before, after].iter().flatten().any(|next| next.share.abs() > TOUCHING / STEEP);
            let size = if range.holds(0.0) { self.trial.enclosed.typical[0] } else { range.most() };
            if self.trial.block.torn.has_flats && range.width() > MARGIN * size && ends_abruptly {
                let var = self.trial.block.unknowns[self.trial.form.places[0]].var;
                return Err(Family::Plateau(var, self.edge(range.low, before), self.edge(range.high, after)));
            }
            let closest = run.iter().min_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()));
            places.extend(if range.holds(0.0) { Some(0.0) } else { closest.map(|sample| sample.x) });
        }
        places.sort_by(|&a, &b| self.remoteness(a).total_cmp(&self.remoteness(b)));
        Ok(places.into_iter().take(FOLLOWED).collect())
    }

    /// Where a plateau ends, between a point on it and the next sample, if there is one.
    fn edge(&mut self, mut inside: f64, outside: Option<Sample>) -> f64 {
        let Some(Sample { x: mut outside, .. }) = outside else { return inside };
        for _ in 0..if self.trial.is_estimated { 16 } else { 50 } {
            let middle = centre(Interval::between(inside, outside), self.trial.enclosed.typical[0]);
            if self.sample(middle).is_zero() { inside = middle } else { outside = middle }
        }
        inside
    }

    /// The searched unknown at an everyday point, if the residual is zero all along. It stops at the first that is not.
    pub(super) fn identity(&mut self, mut points: Vec<f64>) -> Option<f64> {
        let typical = self.trial.enclosed.typical[0];
        let oddness = |x: &f64| libm::log(x.abs() / (0.7 * typical)).abs() + f64::from(*x < 0.0);
        points.sort_by(|a, b| oddness(a).total_cmp(&oddness(b)));
        let (most, allowed) = (if self.trial.enclosed.has_routines { 8 } else { usize::MAX }, SLIGHT * BALANCED);
        let mut valid = Vec::new();
        for (tried, x) in points.into_iter().enumerate() {
            let sample = self.sample(x);
            let is_hopeless = sample.share.abs() > allowed && sample.faults == 0 || valid.is_empty() && tried == most;
            if is_hopeless || self.allowance.is_spent() {
                return None;
            }
            valid.extend((sample.faults == 0).then_some(x));
        }
        (valid.len() > 4).then(|| valid[0])
    }

    /// After sampling: by what share the relations fail, and where, if that is the same all along.
    pub(super) fn contradiction(&mut self) -> Option<Family> {
        let typical = self.trial.enclosed.typical[0];
        let valid: Vec<Sample> = self.samples.iter().copied().filter(|sample| sample.faults == 0).collect();
        let worst = *valid.iter().max_by(|a, b| a.share.abs().total_cmp(&b.share.abs()))?;
        let clear = || valid.iter().filter(|sample| sample.share.abs() >= APART * worst.share.abs());
        let near = |a: f64, b: f64| (a - b).abs() <= APART / STEEP * b.abs();
        let is_constant = valid.iter().all(|sample| near(sample.share, worst.share))
            || (clear().count() > 8 && clear().all(|sample| near(sample.residual, worst.residual)));
        let everyday =
            valid.iter().min_by(|a, b| (a.x / typical - 0.7).abs().total_cmp(&(b.x / typical - 0.7).abs()))?;
        self.trial.first_at(everyday.x);
        (is_constant && valid.len() > 4 && worst.share.abs() < 1.0 && worst.share != 0.0)
            .then(|| Family::Dependent { mismatch: 2.0 * worst.share.abs(), point: self.trial.unknowns() })
    }
}
