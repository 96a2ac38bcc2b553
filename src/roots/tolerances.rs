//! Every threshold of the search, with its reason. Each is a share of the size of what it is applied to.

/// A quantity with no bound is taken to lie within this factor of its kind's everyday size.
pub(super) const REACH: f64 = 1e30;
/// Roots this close are one. Rounding alone moves a double root by 1e-8, and results are shown to six digits or fewer.
pub(crate) const APART: f64 = 1e-6;
/// A box this narrow is not halved: its ends are only thousands of floats apart. A value this small may be a zero.
pub(super) const TINY: f64 = 1e-12;
/// A residual below this share of its terms is the rounding error of a few hundred operations.
pub(super) const NOISE: f64 = 1e-13;
/// A relation holds if its sides agree this well, which is the allowance that comparisons make.
pub(crate) const BALANCED: f64 = 1e-9;
/// Integrals and extremes are good to about this, and Newton's method in several unknowns must get as far.
pub(super) const WORKED_TO: f64 = 1e-10;
/// A dip that comes this close to zero touches it, so that a peak typed to six digits can be reached.
pub(crate) const TOUCHING: f64 = 1e-6;
/// It must be a real dip, and no residual that is small all along: `BESIDE` either way, the gap is `STEEP` times more.
/// The distance is not round, lest it land on another root.
pub(super) const BESIDE: f64 = 0.0103;
pub(super) const STEEP: f64 = 10.0;
/// How far from a root the residual's sign is sought, in turn. Past the last, a limit is only being approached.
pub(super) const DISTANCES: [f64; 8] = [NOISE, WORKED_TO, 1e-8, APART, 1e-5, BLURRED, BESIDE, 0.05];
/// Rounding blurs a multiple root over up to this, and a false branch of a formula misses by more.
pub(super) const BLURRED: f64 = 1e-4;
/// A step of Newton's method this small leaves an error of about its square. Comparisons move a jump by less.
pub(super) const CONVERGED: f64 = 1e-8;
/// A cover is made for inputs this much wider than a region, so that no rounding of them can undo it.
pub(super) const MARGIN: f64 = 1e-5;
/// Singular values below this share of the largest are the noise of differences.
pub(super) const SINGULAR: f64 = 1e-7;
/// So small a part of something does not matter beside it, for a choice that bears only on speed.
pub(super) const SLIGHT: f64 = 1e-2;
/// A range whose ends are further apart than this factor is halved by ratio.
pub(super) const WIDE: f64 = 4.0;

/// A periodic relation has no end of roots; so many nearest zero are kept.
pub(crate) const MOST_ROOTS: usize = 200;
/// With more unknowns than this a box has too many corners for halving to get anywhere.
pub(super) const MOST_UNKNOWNS: usize = 12;
/// The budget for a proof, in operations on intervals: with one searched unknown, and with several.
pub(super) const PROOF_WORK: [usize; 2] = [1_000_000, 12_000_000];
/// The operations on numbers that each stage of a search may run, since an integral's cost grows with its range.
pub(super) const STAGE_WORK: u64 = 400_000_000;
