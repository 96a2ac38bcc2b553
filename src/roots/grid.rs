//! Where an unknown is first sampled.

use std::sync::LazyLock;

use super::block::Unknown;
use super::tolerances::{APART, REACH, WORKED_TO};
use crate::functions::Interval;

/// Multiples of the typical size: eight to a decade near it, and ever fewer out to thirty decades either way.
static MULTIPLES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let near = (1..=24).map(|eighth| f64::from(eighth) / 8.0);
    let further = (10..=21).map(|third| f64::from(third) / 3.0);
    let decades = near.chain(further).chain((8..=16).map(f64::from)).chain([18.0, 21.0, 25.0, 30.0]);
    decades.flat_map(|decade| [decade, -decade]).chain([0.0]).map(|decade| libm::pow(10.0, decade)).collect()
});

pub(super) fn evenly(range: Interval, parts: u32) -> impl Iterator<Item = f64> {
    (0..parts).map(move |part| range.low + range.width() * f64::from(part) / f64::from(parts)).chain([range.high])
}

impl Unknown {
    /// Points are tried in this order: outwards from zero, but with the minute as remote as the vast.
    pub(super) fn remoteness(&self, x: f64) -> f64 {
        if x != 0.0 && x.abs() < APART * self.typical { self.typical * self.typical / x.abs() } else { x.abs() }
    }

    /// An end of the reach that stands for no bound is never sampled.
    fn is_an_end(&self, x: f64) -> bool {
        x == 0.0 || libm::log(x.abs() / self.typical).abs() < 0.99 * libm::log(REACH)
    }

    fn kept(&self, mut points: Vec<f64>, range: Interval) -> Vec<f64> {
        points.retain(|&x| range.holds(x) && self.is_an_end(x));
        points.sort_by(f64::total_cmp);
        points.dedup_by(|a, b| (*a - *b).abs() <= WORKED_TO * a.abs());
        points
    }

    /// Ascending points over a range, closer together near its ends, near zero and near the `peers`.
    pub(super) fn grid(&self, range: Interval, peers: &[f64]) -> Vec<f64> {
        let outwards = |from: f64, size: f64| MULTIPLES.iter().map(move |multiple| from + size * multiple);
        let mut points = vec![self.bounds.low, self.bounds.high, range.low, range.high, 0.0];
        points.extend(outwards(0.0, self.typical).chain(outwards(0.0, -self.typical)));
        points.extend(peers.iter().flat_map(|peer| [0.95 * peer, 1.05 * peer]));
        points.extend(evenly(range, 48).filter(|_| self.is_an_end(range.most())));
        for (end, way) in [(range.low, 1.0), (range.high, -1.0)].into_iter().filter(|end| self.is_an_end(end.0)) {
            points.extend((1..=9).map(|decade| end + way * range.width().min(end.abs()) / 10f64.powi(decade)));
        }
        self.kept(points, range)
    }

    /// A few points, for a residual that is expensive: where the unknown usually lies, or else all but everywhere.
    pub(super) fn sparse_grid(&self, range: Interval, peers: &[f64], is_wide: bool) -> Vec<f64> {
        let half_decades =
            if is_wide { (-12..=12).chain([-18, -15, 15, 18]).collect() } else { Vec::from_iter(-3..=3) };
        let sizes = half_decades.into_iter().map(|half| self.typical * libm::pow(10.0, f64::from(half) / 2.0));
        let mut points: Vec<f64> = sizes.flat_map(|size| [size, -size]).chain([0.0]).collect();
        if let Some((low, high)) = self.usual.filter(|(low, high)| low.is_finite() && high.is_finite() && !is_wide) {
            points = match low > 0.0 {
                true => evenly(Interval::new(libm::log(low), libm::log(high)), 6).map(libm::exp).collect(),
                false => evenly(Interval::new(low, high), 6).collect(),
            };
        }
        points.extend(peers.iter().take(2).flat_map(|peer| [0.5 * peer, 2.0 * peer]));
        points.extend([range.low, range.high].into_iter().filter(|&end| end.abs() > APART * self.typical));
        points.extend(evenly(range, if is_wide { 16 } else { 4 }).filter(|_| self.is_an_end(range.most())));
        self.kept(points, range)
    }
}
