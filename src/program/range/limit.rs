//! What a body, or its integral, tends to at a singular point that cannot be sampled.
//!
//! The point is approached by halvings, and the sequence is extrapolated by Wynn's epsilon algorithm, as in QUADPACK's
//! QAGS (Piessens et al., 1983). That is exact for sums of powers of the distance, with or without logarithms.

use super::panel::Panel;

/// The longest run of terms in one extrapolation. A longer one would magnify noise more than it removes error.
const WINDOW: usize = 7;
/// Only so many of the last halvings are used.
const MOST_SHELLS: u16 = 48;
/// Steps that shrink less than this in two halvings are taken not to shrink. The distance to the power -0.998 is the
/// strongest singularity that is integrated.
const SHRINKING: f64 = 0.998;
/// Two estimates contradict each other if they are so many times their errors apart.
const CONTRADICTION: f64 = 8.0;

/// The halvings that led to a blind panel.
pub(super) struct Approach {
    pub point: f64,
    /// From the point to the panel's other end, which is below zero if that lies before it.
    pub step: f64,
    /// How many times that can be doubled, with no other singular point near.
    pub shells: i32,
}

impl Approach {
    pub(super) fn to(blind: &Panel, others: impl Iterator<Item = f64>) -> Self {
        let (point, step) =
            if blind.approach[0] > 0 { (blind.from, blind.width()) } else { (blind.to, -blind.width()) };
        let room = others.map(|other| (other - point) / step).filter(|&steps| steps > 1.0).fold(f64::MAX, f64::min);
        let halvings = (blind.approach[0] + blind.approach[1]).min(MOST_SHELLS);
        Self { point, step, shells: (i32::from(halvings)).min(libm::ilogb(room) - 1).max(0) }
    }

    /// How far from the point a shell starts. The blind panel is inside shell 0.
    pub(super) fn distance(&self, shell: i32) -> f64 {
        libm::scalbn(self.step, shell)
    }

    pub(super) fn shell_at(&self, place: f64) -> i32 {
        libm::ilogb((place - self.point) / self.step).max(0)
    }
}

pub(super) enum Limit {
    /// Found from the terms up to the one at `last`.
    Finite {
        value: f64,
        error: f64,
        last: usize,
    },
    /// It grows without bound, upwards or downwards.
    Infinite {
        is_rising: bool,
    },
    Unknown,
}

/// The even columns of Wynn's table for the last of these terms, each of which removes one more power.
fn epsilon(terms: &[f64]) -> [f64; WINDOW.div_ceil(2)] {
    let (mut before, mut column, mut estimates) = ([0.0; WINDOW], [0.0; WINDOW], [f64::NAN; WINDOW.div_ceil(2)]);
    let terms = &terms[terms.len().saturating_sub(WINDOW)..];
    column[..terms.len()].copy_from_slice(terms);
    for (order, length) in (1..=terms.len()).rev().enumerate() {
        if order % 2 == 0 {
            estimates[order / 2] = column[length - 1];
        }
        let next = |k: usize| if k + 1 < length { before[k + 1] + 1.0 / (column[k + 1] - column[k]) } else { 0.0 };
        (before, column) = (column, std::array::from_fn(next));
    }
    estimates
}

/// Each term comes with its noise. The later ones are nearer the point and noisier, so an earlier estimate is
/// preferred if it is steadier and they do not contradict it.
pub(super) fn limit(sequence: &[(f64, f64)]) -> Limit {
    let (terms, noises): (Vec<f64>, Vec<f64>) = sequence.iter().copied().take_while(|term| term.0.is_finite()).unzip();
    let (&[.., a, b, c, d], &[.., noise]) = (&terms[..], &noises[..]) else { return Limit::Unknown };
    if (d - c).abs() > CONTRADICTION * noise && (d - c).abs() + noise >= SHRINKING * (b - a).abs() {
        let is_steady = (b > a) == (c > b) && (c > b) == (d > c);
        return if is_steady { Limit::Infinite { is_rising: d > c } } else { Limit::Unknown };
    }
    let table: Vec<_> = (1..=terms.len()).map(|count| epsilon(&terms[..count])).collect();
    let mut best = Limit::Unknown;
    for last in (2..terms.len()).rev() {
        let estimates = table[last].iter().enumerate().map(|(order, &value)| {
            (value, (value - table[last - 1][order]).abs() + (value - table[last - 2][order]).abs() + noises[last])
        });
        let steadiest = estimates.filter(|estimate| estimate.1.is_finite()).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((value, error)) = steadiest else { continue };
        let is_better = match best {
            Limit::Finite { value: known, error: doubt, .. } => {
                error < doubt && (value - known).abs() <= CONTRADICTION * doubt
            }
            _ => true,
        };
        if is_better {
            best = Limit::Finite { value, error, last };
        }
    }
    best
}
