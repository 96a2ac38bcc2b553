//! The random numbers of a study, and the values that they give a system's inputs.

use std::f64::consts::{SQRT_2, TAU};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::functions::Interval;
use crate::solve::{Settings, setting};
use crate::system::{System, Tolerance, Var};

/// Each chunk has a generator of its own, so the samples do not depend on which thread draws them.
pub(super) const CHUNK: usize = 256;
/// A share is kept this far from 0 and 1, which is the generator's own resolution.
const LEAST_SHARE: f64 = f64::EPSILON / 2.0;
/// So no normal sample is this many standard deviations out.
const FURTHEST: f64 = 8.3;
/// A normal tolerance is so many standard deviations from end to end.
const BAND: f64 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampling {
    pub samples: usize,
    pub seed: u64,
}

/// A stream of shares from 0 to 1 for each input, by name. So a sample is the same part in every system drawn for.
#[derive(Debug)]
pub(crate) struct Draws {
    pub sampling: Sampling,
    names: Vec<String>,
}

/// How the streams become one system's inputs.
pub(super) struct Scatter {
    pub inputs: Vec<Scattered>,
    /// What can be changed apart from all else: its streams, and the quantities that they move.
    pub factors: Vec<(Vec<usize>, Vec<Var>)>,
    pub streams: usize,
}

pub(super) struct Scattered {
    pub var: Var,
    pub equation: usize,
    law: Law,
}

enum Law {
    Uniform(Tolerance, usize),
    /// A mean, and the weight on each of some streams as a standard normal.
    Normal(f64, Vec<(usize, f64)>),
}

/// No quantity has such a name.
fn fit_stream(place: usize) -> String {
    format!("fit {place}")
}

impl Draws {
    pub(crate) fn new<'s>(sampling: Sampling, systems: impl IntoIterator<Item = &'s System>) -> Self {
        let mut names: Vec<String> = Vec::new();
        for system in systems {
            let toleranced = system.study.tolerances.iter().map(|band| system[band.var].name.clone());
            let of_fits = system.fitted.iter().map(|fitted| fitted.spread.len()).max().unwrap_or(0);
            for name in toleranced.chain((0..of_fits).map(fit_stream)) {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        Self { sampling, names }
    }

    /// Each stream's shares for so many samples, from one that starts a chunk.
    pub(super) fn shares(&self, first: usize, count: usize) -> Vec<Vec<f64>> {
        let mut shares = vec![vec![0.0; count]; self.names.len()];
        for (chunk, first) in (first / CHUNK..).zip((0..count).step_by(CHUNK)) {
            let mut random = self.generator(chunk as u64);
            for sample in first..count.min(first + CHUNK) {
                shares.iter_mut().for_each(|shares| shares[sample] = random.random());
            }
        }
        shares
    }

    pub(super) fn generator(&self, number: u64) -> Pcg64Mcg {
        Pcg64Mcg::seed_from_u64(Pcg64Mcg::seed_from_u64(self.sampling.seed).random::<u64>() ^ number)
    }

    /// An input that the settings replace is not drawn.
    pub(super) fn scatter(&self, system: &System, settings: &Settings) -> Scatter {
        let stream = |own: &str| self.names.iter().position(|name| name == own);
        let mut scatter = Scatter { inputs: Vec::new(), factors: Vec::new(), streams: self.names.len() };
        for band in system.study.tolerances.iter().filter(|band| setting(settings, band.equation).is_none()) {
            let Some(stream) = stream(&system[band.var].name) else { continue };
            let law = match band.is_normal {
                true => Law::Normal(band.at(0.5), vec![(stream, (band.high - band.low) / BAND)]),
                false => Law::Uniform(band.clone(), stream),
            };
            scatter.inputs.push(Scattered { var: band.var, equation: band.equation, law });
            scatter.factors.push((vec![stream], vec![band.var]));
        }
        let (streams, mut vars): (Vec<usize>, _) =
            ((0..).map_while(|place| stream(&fit_stream(place))).collect(), Vec::new());
        for fitted in system.fitted.iter().filter(|fitted| setting(settings, fitted.equation).is_none()) {
            if fitted.spread.iter().chain([&fitted.value]).all(|number| number.is_finite()) {
                let law =
                    Law::Normal(fitted.value, streams.iter().copied().zip(fitted.spread.iter().copied()).collect());
                scatter.inputs.push(Scattered { var: fitted.var, equation: fitted.equation, law });
                vars.push(fitted.var);
            }
        }
        scatter.factors.extend((!vars.is_empty()).then_some((streams, vars)));
        scatter
    }
}

impl Scatter {
    /// Each input's equation, and all that it can be given.
    pub(super) fn ranges(&self) -> Vec<(usize, Interval)> {
        let range = |input: &Scattered| match &input.law {
            Law::Uniform(band, _) => band.input(),
            Law::Normal(mean, weights) => {
                let reach = FURTHEST * weights.iter().map(|(_, weight)| weight.abs()).sum::<f64>();
                (input.equation, Interval::between(mean - reach, mean + reach))
            }
        };
        self.inputs.iter().map(range).collect()
    }

    /// By input, from the shares by stream.
    pub(super) fn values(&self, shares: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let (count, mut normals) = (shares.first().map_or(0, Vec::len), vec![None::<Vec<f64>>; shares.len()]);
        let values = |input: &Scattered| match &input.law {
            Law::Uniform(band, stream) => shares[*stream].iter().map(|&share| band.at(share)).collect(),
            Law::Normal(mean, weights) => {
                let mut values = vec![*mean; count];
                for &(stream, weight) in weights {
                    let standard = || shares[stream].iter().copied().map(standard_normal).collect();
                    let normals = normals[stream].get_or_insert_with(standard);
                    values.iter_mut().zip(normals).for_each(|(value, normal)| *value += weight * *normal);
                }
                values
            }
        };
        self.inputs.iter().map(values).collect()
    }

    /// Turns each input's values into places across its band, which are about a half on average.
    pub(super) fn places(&self, mut shares: Vec<Vec<f64>>, values: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let places = |(input, values): (&Scattered, Vec<f64>)| match &input.law {
            Law::Uniform(_, stream) => std::mem::take(&mut shares[*stream]),
            Law::Normal(mean, weights) => {
                let width = BAND * weights.iter().map(|(_, weight)| weight.abs()).sum::<f64>();
                values.into_iter().map(|value| 0.5 + (value - mean) / width.max(f64::MIN_POSITIVE)).collect()
            }
        };
        self.inputs.iter().zip(values).map(places).collect()
    }
}

/// The value that this share of a standard normal distribution lies below, to about ten digits.
fn standard_normal(share: f64) -> f64 {
    let tail = share.min(1.0 - share).max(LEAST_SHARE);
    // Hastings's approximation is within 4.5e-4, and a step of Halley's method cubes that.
    let t = (-2.0 * libm::log(tail)).sqrt();
    let rough =
        t - (2.515_517 + t * (0.802_853 + t * 0.010_328)) / (1.0 + t * (1.432_788 + t * (0.189_269 + t * 0.001_308)));
    let step = (0.5 * libm::erfc(rough / SQRT_2) - tail) * TAU.sqrt() * libm::exp(0.5 * rough * rough);
    (rough + step / (1.0 - 0.5 * rough * step)).copysign(share - 0.5)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_samples_invert_the_error_function() {
        for wanted in (-70..=40).map(|tenths| f64::from(tenths) / 10.0) {
            assert!((standard_normal(0.5 * libm::erfc(-wanted / SQRT_2)) - wanted).abs() < 1e-8, "{wanted}");
        }
        assert!([0.0, 1.0].into_iter().all(|share| (8.0..FURTHEST).contains(&standard_normal(share).abs())));
    }
}
