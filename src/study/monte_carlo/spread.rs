//! A result's mean, percentiles and correlations, from its samples.

use super::sobol::Index;
use crate::study::percentiles::at_ranks;
use crate::system::Var;

pub(crate) const PERCENTILES: [f64; 5] = [1.0, 5.0, 50.0, 95.0, 99.0];

#[derive(Debug)]
pub(crate) struct Spread {
    pub mean: f64,
    pub percentiles: [f64; PERCENTILES.len()],
    /// The square of each input's correlation with it, the largest first.
    pub drivers: Vec<(Var, f64)>,
    /// The greatest total first. Empty if it does not vary, or often has no value.
    pub sobol: Vec<Index>,
}

/// Sums over the samples that give a result a value. Inputs count from the middles of their bands, and the result
/// from its first value, which keeps the sums of products from cancelling.
#[derive(Clone)]
pub(super) struct Moments {
    count: f64,
    origin: f64,
    range: (f64, f64),
    /// Of the result, and of its square.
    own: [f64; 2],
    /// By input: of it, of its square, and of its product with the result.
    inputs: Vec<[f64; 3]>,
}

/// The sums of what `terms` makes of each pair, in several running totals so that they need not wait for each other.
fn sums<const N: usize>(xs: &[f64], ys: &[f64], terms: impl Fn(f64, f64) -> [f64; N]) -> [f64; N] {
    let mut totals = [[0.0; 4]; N];
    let ((x_fours, x_rest), (y_fours, y_rest)) = (xs.as_chunks::<4>(), ys.as_chunks::<4>());
    let mut add = |lane: usize, x, y| totals.iter_mut().zip(terms(x, y)).for_each(|(total, term)| total[lane] += term);
    for (xs, ys) in x_fours.iter().zip(y_fours) {
        (0..4).for_each(|lane| add(lane, xs[lane], ys[lane]));
    }
    x_rest.iter().zip(y_rest).for_each(|(&x, &y)| add(0, x, y));
    totals.map(|total| total.iter().sum())
}

impl Moments {
    /// Also gives back the values, less those that are missing.
    pub(super) fn of(shares: &[Vec<f64>], mut values: Vec<f64>) -> (Vec<f64>, Self) {
        let kept: Vec<Vec<f64>>;
        let shares = if values.iter().fold(true, |all, value| all & value.is_finite()) {
            shares
        } else {
            let keep = |shares: &Vec<f64>| {
                shares.iter().zip(&values).filter(|(_, value)| value.is_finite()).map(|(&share, _)| share).collect()
            };
            kept = shares.iter().map(keep).collect();
            values.retain(|value| value.is_finite());
            &kept
        };
        let origin = values.first().copied().unwrap_or(0.0);
        let widen = |(low, high): (f64, f64), &value: &f64| {
            (if value < low { value } else { low }, if value > high { value } else { high })
        };
        let own = sums(&values, &values, |y, _| [y - origin, (y - origin) * (y - origin)]);
        let inputs = shares
            .iter()
            .map(|shares| sums(shares, &values, |x, y| [x - 0.5, (x - 0.5) * (x - 0.5), (x - 0.5) * (y - origin)]));
        let moments = Self {
            count: values.len() as f64,
            origin,
            range: values.iter().fold((origin, origin), widen),
            own,
            inputs: inputs.collect(),
        };
        (values, moments)
    }

    pub(super) fn merged(mut self, other: &Self) -> Self {
        let shift = other.origin - self.origin;
        self.own[1] += other.own[1] + shift * (2.0 * other.own[0] + shift * other.count);
        self.own[0] += other.own[0] + shift * other.count;
        for (own, [x, xx, xy]) in self.inputs.iter_mut().zip(&other.inputs) {
            *own = [own[0] + x, own[1] + xx, own[2] + xy + shift * x];
        }
        Self {
            count: self.count + other.count,
            range: (self.range.0.min(other.range.0), self.range.1.max(other.range.1)),
            ..self
        }
    }
}

impl Spread {
    /// Over the samples that have a value, of which there is at least one.
    pub(super) fn of(inputs: &[Var], values: &[f64], moments: &Moments, sobol: Vec<Index>) -> Self {
        let (&Moments { count, origin, range, own: [y, yy], .. }, last) = (moments, values.len() - 1);
        let places = PERCENTILES.map(|percent| percent / 100.0 * last as f64);
        let ranked =
            at_ranks(values, range, places.map(|place| [place as usize, last.min(place as usize + 1)]).as_flattened());
        let percentiles = std::array::from_fn(|index| {
            ranked[2 * index] * (1.0 - places[index].fract()) + ranked[2 * index + 1] * places[index].fract()
        });
        let explained = |&[x, xx, xy]: &[f64; 3]| {
            let together = xy - x * y / count;
            Some(together / (xx - x * x / count) * (together / (yy - y * y / count)))
                .filter(|share| share.is_finite())
                .unwrap_or(0.0)
        };
        let mut drivers: Vec<(Var, f64)> = inputs.iter().copied().zip(moments.inputs.iter().map(explained)).collect();
        drivers.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { mean: (origin + y / count).max(range.0).min(range.1), percentiles, drivers, sobol }
    }
}
