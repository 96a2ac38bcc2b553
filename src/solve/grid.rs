//! Where an unknown is first sampled.

use std::sync::LazyLock;

use crate::system::Bounds;

/// Multiples of the typical size: eight to a decade near it, and ever fewer out to thirty decades either way.
static MULTIPLES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let near = (1..=24).map(|eighth| f64::from(eighth) / 8.0);
    let further = (10..=21).map(|third| f64::from(third) / 3.0);
    let decades: Vec<f64> =
        near.chain(further).chain((8..=16).map(f64::from)).chain([18.0, 21.0, 25.0, 30.0]).collect();
    let below = decades.iter().rev().map(|decade| -decade);
    below.chain([0.0]).chain(decades.iter().copied()).map(|decade| 10f64.powf(decade)).collect()
});

/// Ascending points over the whole of the bounds, closer together near a finite bound and near zero.
pub(crate) fn grid(bounds: Bounds, typical: f64) -> Vec<f64> {
    let Bounds { low, high, .. } = bounds;
    let outwards = |from: f64, size: f64| MULTIPLES.iter().map(move |multiple| from + size * multiple);
    let mut points = vec![low, high, 0.0];
    if low.is_finite() && high.is_finite() {
        let width = high - low;
        points.extend((1..48).map(|part| low + width * f64::from(part) / 48.0));
        points.extend(outwards(low, width).take_while(|point| *point < low + width / 16.0));
        points.extend((2..=9).map(|decade| high - width / 10f64.powi(decade)));
    } else if low.is_finite() {
        points.extend(outwards(low, typical));
    } else if high.is_finite() {
        points.extend(outwards(high, -typical));
    }
    if (low < 0.0 && high > 0.0) || high - low > 100.0 * typical {
        points.extend(outwards(0.0, typical).chain(outwards(0.0, -typical)));
    }
    points.retain(|&point| point.is_finite() && bounds.holds(point));
    points.sort_by(f64::total_cmp);
    points.dedup_by(|a, b| (*a - *b).abs() <= 1e-11 * a.abs());
    points
}
