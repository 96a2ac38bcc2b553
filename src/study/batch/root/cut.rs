//! How a region of a search's arguments is halved.

use crate::functions::Interval;
use crate::solve::halves;

/// Inputs this near a peak count as reaching it.
const MARGIN: f64 = 1e-5;

/// An argument, and the value at which its halves meet.
pub(super) type Cut = (usize, f64);

pub(super) fn widened(region: &[Interval]) -> Vec<Interval> {
    region.iter().map(|&range| range * Interval::new(1.0 - MARGIN, 1.0 + MARGIN)).collect()
}

/// Along the argument that is widest for its size, unless all are too narrow.
pub(super) fn cut_of(region: &[Interval]) -> Option<Cut> {
    let spread = |axis: usize| Some(region[axis].width() / region[axis].most()).filter(|spread| *spread > 4.0 * MARGIN);
    let (axis, _) =
        (0..region.len()).filter_map(|axis| Some((axis, spread(axis)?))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some((axis, halves(region[axis], region[axis].most().min(1.0))[0].high))
}

pub(super) fn half_of(region: &[Interval], (axis, place): Cut, is_upper: bool) -> Vec<Interval> {
    let mut half = region.to_vec();
    *(if is_upper { &mut half[axis].low } else { &mut half[axis].high }) = place;
    half
}
