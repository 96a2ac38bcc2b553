//! Keeps each search's program and its last result, so that a run of similar solves does not repeat work.

use rustc_hash::FxHashMap;

use super::Cause;
use super::block::CompiledBlock;
use super::proof::{Proof, Proved};

/// For one plan only. It is quickest for runs in which only the quantities that it was made with change.
#[derive(Default)]
pub(crate) struct Memo {
    /// By quantity. Any past its end does not.
    pub(super) moves: Vec<bool>,
    pub(super) proof: Proof,
    /// By the step's first equation.
    pub(super) searches: FxHashMap<usize, Remembered>,
    /// A step's first equation and its tears, for every root that the next run is already known to have in that step.
    pub leads: Vec<(usize, Vec<f64>)>,
}

pub(super) struct Remembered {
    pub compiled: CompiledBlock,
    /// The bits of the inputs that it was compiled with, which another choice of roots may change.
    pub fixed: Vec<u64>,
    /// It is cut short once one has run out of steps without finding anything, as the next would.
    pub proof: Proof,
    /// The bits of the step's inputs, and what they gave.
    pub last: Option<(Vec<u64>, Result<Proved, Cause>)>,
}

impl Memo {
    pub(crate) fn new(moves: Vec<bool>) -> Self {
        Self { moves, ..Self::default() }
    }

    /// For a run whose values are only a guide.
    pub(crate) fn without_proof() -> Self {
        Self { proof: Proof::None, ..Self::default() }
    }
}
