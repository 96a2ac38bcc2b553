//! What samples of a residual show of its roots.

/// A change in the residual below this share of it may be rounding error.
const NOISE: f64 = 1e-9;

/// A value of the unknown, and how far rounding may move the residual there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub x: f64,
    pub noise: f64,
}

/// What three samples in a row show.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sight {
    Nothing,
    /// Between the first two.
    Crossing,
    Edge,
    /// The second is nearest zero, and near enough that two roots may hide beside it.
    Dip,
    /// It is nearest zero, but too far from it for that.
    Hollow,
    /// Likewise, but the three are so close together that it may be the bottom of a steep dip.
    Floor,
}

impl Sight {
    /// Of the sample at `index` and those on either side, from each one's residuals by lane.
    #[inline]
    pub(super) fn at(places: &[Place], rows: &[impl AsRef<[f64]>], index: usize, lane: usize) -> Self {
        let at = |index: usize| rows.get(index).map_or(f64::NAN, |row| row.as_ref()[lane]);
        let (a, b, next) = (at(index - 1), at(index), at(index + 1));
        let (before, after) = (a.abs() - b.abs(), next.abs() - b.abs());
        match () {
            _ if (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0) => Self::Crossing,
            _ if a.is_nan() != b.is_nan() => Self::Edge,
            _ if b == 0.0 => Self::Dip,
            _ if before > 0.0 && after >= 0.0 && b * next > 0.0 => {
                Self::of_low(&places[index - 1..], b.abs(), [before, after])
            }
            _ => Self::Nothing,
        }
    }

    /// `before` and `after` are how much further from zero the samples on either side are.
    fn of_low(places: &[Place], height: f64, [before, after]: [f64; 2]) -> Self {
        let fall = before.max(after);
        // A slope seen over the shorter step may go on through the longer.
        let unevenness = (places[2].x - places[1].x) / (places[1].x - places[0].x);
        match () {
            _ if fall <= NOISE * height + places[..3].iter().map(|place| place.noise).sum::<f64>() => Self::Nothing,
            _ if height < (16.0 * fall).max(before * unevenness).max(after / unevenness) => Self::Dip,
            _ if places[2].x - places[0].x < 1e-2 * places[1].x.abs() => Self::Floor,
            _ => Self::Hollow,
        }
    }
}

/// The runs of places along which any lane shows something, or the lanes differ in sign.
pub(super) fn lively_runs(places: &[Place], rows: &[impl AsRef<[f64]>]) -> Vec<std::ops::Range<usize>> {
    let mut is_lively = vec![false; places.len()];
    for (index, row) in rows.iter().map(AsRef::as_ref).enumerate() {
        let shows = |lane| !matches!(Sight::at(places, rows, index, lane), Sight::Nothing | Sight::Hollow);
        let is_mixed = row.iter().any(|residual| residual.partial_cmp(&0.0) != row[0].partial_cmp(&0.0));
        if is_mixed || (index > 0 && (0..row.len()).any(shows)) {
            is_lively[index.saturating_sub(2)..(index + 2).min(places.len())].fill(true);
        }
    }
    let runs = is_lively.chunk_by(|a, b| a == b).scan(0, |start, run| {
        *start += run.len();
        Some((run[0], *start - run.len()..*start))
    });
    runs.filter_map(|(is_lively, run)| is_lively.then_some(run)).collect()
}
