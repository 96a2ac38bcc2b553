//! A value of which only the band that it falls in matters to what a run reports.

use crate::functions::Interval;
use crate::program::{Compiler, Wire};

/// Why a program cannot stand in for a single run at a point, the less serious first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Distrust {
    /// A search found more roots than it has room for.
    Room,
    Always,
}

#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub wire: Wire,
    /// Each starts a band. They ascend. Having no value is a band too.
    pub cuts: Vec<f64>,
    pub unsafe_bands: Vec<(Interval, Distrust)>,
    /// Why it has no value would decide a code, which only a single run can tell.
    pub needs_value: bool,
    /// Where it must lie for the run to have a solution, if it bears on that.
    pub solvable: Option<Interval>,
    /// It is judged at the nominal values alone, and not over the tolerances.
    pub is_nominal: bool,
}

impl Fact {
    pub(crate) fn new(wire: Wire, cuts: impl IntoIterator<Item = f64>) -> Self {
        let mut fact = Self {
            wire,
            cuts: Vec::new(),
            unsafe_bands: Vec::new(),
            needs_value: false,
            solvable: None,
            is_nominal: false,
        };
        fact.cut(cuts);
        fact
    }

    pub(super) fn cut(&mut self, cuts: impl IntoIterator<Item = f64>) {
        self.cuts.extend(cuts);
        self.cuts.sort_by(f64::total_cmp);
        self.cuts.dedup();
    }

    /// A value that must lie in this range, ends included.
    pub(super) fn within(wire: Wire, range: Interval) -> Self {
        Self { solvable: Some(range), ..Self::new(wire, [range.low, range.high.next_up()]) }
    }

    /// Whether a value is below zero, zero or above.
    pub(super) fn of_sign(wire: Wire) -> Self {
        Self::new(wire, [0.0, 0f64.next_up()])
    }

    pub(crate) fn unsafe_in(mut self, band: Interval, why: Distrust) -> Self {
        self.cut([band.low, band.high.next_up()]);
        self.unsafe_bands.push((band, why));
        self
    }

    /// Takes on what another fact of the same wire looks for.
    pub(super) fn merge(&mut self, other: Self) {
        self.cut(other.cuts);
        self.needs_value |= other.needs_value;
        self.unsafe_bands.extend(other.unsafe_bands);
        self.solvable = self.solvable.into_iter().chain(other.solvable).reduce(Interval::meet);
    }

    pub(crate) fn band(&self, value: f64) -> usize {
        if value.is_nan() { usize::MAX } else { self.cuts.partition_point(|&cut| cut <= value) }
    }

    pub(crate) fn distrust(&self, value: f64) -> Option<Distrust> {
        let bands = self.unsafe_bands.iter().filter(|(band, _)| band.holds(value)).map(|&(_, why)| why);
        bands.chain((self.needs_value && value.is_nan()).then_some(Distrust::Always)).max()
    }

    /// Whether these enclosures prove it to be in one band everywhere.
    pub(crate) fn is_settled(&self, parts: &[Interval]) -> bool {
        let band = self.band(parts[0].low);
        let is_in_band =
            |part: &Interval| !part.has_gaps() && self.band(part.low) == band && self.band(part.high) == band;
        parts.iter().all(|part| part.is_empty())
            || (parts.iter().all(is_in_band) && self.distrust(parts[0].low).is_none())
    }

    pub(crate) fn is_solvable(&self, part: Interval) -> bool {
        self.solvable.is_none_or(|range| !part.has_gaps() && part.is_within(range))
    }

    /// Reads a fact for a single run, at the quantities' values. One that does not arise is met.
    pub(crate) fn is_met(values: &[f64], fact: impl FnOnce(&mut Compiler) -> Option<Self>) -> bool {
        let mut compiler = Compiler::new(values);
        fact(&mut compiler).is_none_or(|fact| {
            let value = compiler.builder.value(fact.wire);
            fact.is_solvable(Interval::point(value)) && fact.distrust(value).is_none()
        })
    }
}
