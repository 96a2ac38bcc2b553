//! A value of which only the band that it falls in matters to what a run reports.

use crate::functions::Interval;
use crate::program::Wire;
use crate::system::Quantity;

/// Why the program cannot be trusted at a point, the least serious first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Distrust {
    /// It has every root, but the full solver may make something else of them.
    Verdict,
    /// A search found more roots than it has room for.
    Room,
    /// It may lack a root.
    Roots,
}

#[derive(Clone, Debug)]
pub(super) struct Watch {
    pub wire: Wire,
    /// Each starts a band. They ascend. Having no value is a band too.
    pub cuts: Vec<f64>,
    pub unsafe_bands: Vec<(Interval, Distrust)>,
    /// Where it must lie for the run to have a solution, if it bears on that.
    pub solvable: Option<Interval>,
}

impl Watch {
    pub(super) fn new(wire: Wire, cuts: impl IntoIterator<Item = f64>) -> Self {
        let mut watch = Self { wire, cuts: Vec::new(), unsafe_bands: Vec::new(), solvable: None };
        watch.cut(cuts);
        watch
    }

    fn cut(&mut self, cuts: impl IntoIterator<Item = f64>) {
        self.cuts.extend(cuts);
        self.cuts.sort_by(f64::total_cmp);
        self.cuts.dedup();
    }

    /// A value that must lie in this range, ends included.
    pub(super) fn within(wire: Wire, range: Interval) -> Self {
        Self { solvable: Some(range), ..Self::new(wire, [range.low, range.high.next_up()]) }
    }

    pub(super) fn of_quantity(wire: Wire, quantity: &Quantity) -> Self {
        let (low, high) = quantity.bounds.limits();
        let mut watch = Self::within(wire, Interval::new(low, high));
        watch.cut([f64::MIN, f64::INFINITY]);
        if let Some((least, most)) = quantity.usual {
            let ends = [least - 1e-9 * least.abs(), (most + 1e-9 * most.abs()).next_up()];
            // A range is of sizes unless it starts below zero, and zero is never unusual.
            let mirrored = ends.map(|end| (-end).next_up()).into_iter().filter(|_| !(least < 0.0 && least.is_finite()));
            let zero = [0.0, 0f64.next_up()].into_iter().filter(|_| least > 0.0 || most < 0.0);
            watch.cut(ends.into_iter().chain(mirrored).chain(zero).filter(|&cut| low < cut && cut < high));
        }
        watch
    }

    /// Whether a value is below zero, zero or above.
    pub(super) fn of_sign(wire: Wire) -> Self {
        Self::new(wire, [0.0, 0f64.next_up()])
    }

    pub(super) fn unsafe_in(mut self, band: Interval, why: Distrust) -> Self {
        self.cut([band.low, band.high.next_up()]);
        self.unsafe_bands.push((band, why));
        self
    }

    /// Takes on what another watch of the same wire looks for.
    pub(super) fn merge(&mut self, other: Self) {
        self.cut(other.cuts);
        self.unsafe_bands.extend(other.unsafe_bands);
        self.solvable = self.solvable.into_iter().chain(other.solvable).reduce(Interval::meet);
    }

    pub(super) fn band(&self, value: f64) -> usize {
        if value.is_nan() { usize::MAX } else { self.cuts.partition_point(|&cut| cut <= value) }
    }

    pub(super) fn distrust(&self, value: f64) -> Option<Distrust> {
        self.unsafe_bands.iter().filter(|(band, _)| band.holds(value)).map(|&(_, why)| why).max()
    }

    /// Whether these enclosures prove it to be in one band everywhere.
    pub(super) fn is_settled(&self, parts: &[Interval]) -> bool {
        let band = self.band(parts[0].low);
        let is_in_band =
            |part: &Interval| !part.has_gaps() && self.band(part.low) == band && self.band(part.high) == band;
        parts.iter().all(|part| part.is_empty())
            || (parts.iter().all(is_in_band) && self.distrust(parts[0].low).is_none())
    }

    pub(super) fn is_solvable(&self, part: Interval) -> bool {
        self.solvable.is_none_or(|range| !part.has_gaps() && part.is_within(range))
    }
}
