//! A stretch of a range, with its samples and what is known of them.

use super::kronrod::{self, Samples};
use crate::functions::Interval;

/// An interpolant whose estimated error is below this share of what is sought is resolved. The estimate is of the
/// terms that it has, and those that it lacks are far smaller.
pub(super) const RESOLVED: f64 = 1e-6;
/// A panel this narrow, as a share of its ends, holds only some hundreds of floats.
const NARROWEST_SHARE: f64 = 1.28e-13;
/// What stands for that at zero, well clear of underflow.
const NARROWEST: f64 = 1e-198;
/// A singular point is approached by so many halvings. Whatever lies nearer still has a hazard of its own, or is a power
/// of the distance that extrapolation allows for.
const DEEPEST_APPROACH: u16 = 36;
/// And to within this, so that the halvings of a huge range do not end before the body's own scale is reached.
const NEAREST_APPROACH: f64 = 1e-10;

/// Why a panel's samples may not show all that the body does there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Doubt {
    /// Some operation changes too quickly, or may switch between two samples.
    Quick,
    /// The only trouble is a divisor, a root or a logarithm that nears zero at one end, and perhaps `vanishes` there.
    Singular { vanishes: bool },
    /// There is a join or a singular point inside.
    Crossing(Cut),
}

/// Where a hazard's argument passes a knot, after a sample; or with no knot, where it is least, round that sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cut {
    pub hazard: usize,
    pub is_projected: bool,
    pub sample: u8,
    pub knot: Option<f64>,
}

impl Cut {
    pub(super) fn at(sample: usize, knot: Option<f64>) -> Self {
        Self { hazard: 0, is_projected: false, sample: sample as u8, knot }
    }
}

/// Where a panel lies, and how it came to be.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub from: f64,
    pub to: f64,
    /// How many splits made it.
    pub depth: u16,
    /// How many of the last of those were halvings that kept its start, and its end. One of the two is zero.
    pub approach: [u16; 2],
    /// How many of the last split a panel whose only doubt was a singular end.
    pub singular_depth: u16,
    /// Such a panel had samples that were starting to be noise.
    pub is_near_noise: bool,
}

impl Stretch {
    pub(super) fn new(from: f64, to: f64) -> Self {
        Self { from, to, depth: 0, approach: [0; 2], singular_depth: 0, is_near_noise: false }
    }

    pub(super) fn width(&self) -> f64 {
        self.to - self.from
    }

    pub(super) fn middle(&self) -> f64 {
        self.from.midpoint(self.to)
    }

    pub(super) fn places(&self) -> Samples {
        kronrod::places(self.from, self.to)
    }

    pub(super) fn is_narrow(&self) -> bool {
        self.width() <= (NARROWEST_SHARE * self.from.abs().max(self.to.abs())).max(NARROWEST)
    }
}

pub(super) struct Panel {
    pub stretch: Stretch,
    /// NaN where there is none.
    pub values: Samples,
    pub enclosure: Interval,
    pub doubt: Option<Doubt>,
    /// From [`kronrod::quadrature`].
    pub area: f64,
    pub size: f64,
    pub error: f64,
    /// A bound on the samples' rounding errors. It is worked out only where it could matter, and is zero elsewhere.
    pub noise: f64,
    /// Even its middle sample is largely noise.
    pub is_drowned: bool,
    /// The widest range of a wave's argument, in radians. It is worked out only where it is in doubt.
    pub phase: f64,
}

impl std::ops::Deref for Panel {
    type Target = Stretch;

    fn deref(&self) -> &Stretch {
        &self.stretch
    }
}

impl Panel {
    /// Whether it ends at a singular point, so closely that halving it would tell no more.
    pub(super) fn is_blind(&self) -> bool {
        let Some(Doubt::Singular { vanishes }) = self.doubt else { return false };
        let is_approached = self.singular_depth >= DEEPEST_APPROACH && self.width() <= NEAREST_APPROACH;
        self.is_narrow() || self.is_drowned || (vanishes && is_approached)
    }

    /// Its two parts, on either side of a cut or of its middle.
    pub(super) fn parts(&self, cut: Option<f64>) -> [Stretch; 2] {
        let is_near_singular = matches!(self.doubt, Some(Doubt::Singular { .. }));
        let is_near_noise = is_near_singular && self.noise * self.width() > RESOLVED * self.size || self.is_near_noise;
        let singular_depth = if is_near_singular { self.singular_depth + 1 } else { 0 };
        let part = Stretch { depth: self.depth + 1, singular_depth, is_near_noise, ..self.stretch };
        let kept = |end: usize| if cut.is_some() { 0 } else { self.approach[end] + 1 };
        let place = cut.unwrap_or(self.middle());
        [Stretch { to: place, approach: [kept(0), 0], ..part }, Stretch { from: place, approach: [0, kept(1)], ..part }]
    }
}
