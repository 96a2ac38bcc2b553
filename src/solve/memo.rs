//! What a run of similar solves may share. None of it can change a result.

use rustc_hash::FxHashMap;

use crate::roots::{Effort, Roots};

/// For one plan only. A step is known by its first equation.
#[derive(Default)]
pub(crate) struct Memo {
    pub(super) effort: Effort,
    /// The bits of each step's latest inputs, and what they gave.
    pub(super) latest: FxHashMap<usize, (Vec<u64>, Roots)>,
    /// The roots of steps in the next run that a certificate has proved already.
    pub certified: FxHashMap<usize, Roots>,
}

impl Memo {
    /// For a run whose values are only a guide.
    pub(crate) fn brief() -> Self {
        Self { effort: Effort::Brief, ..Self::default() }
    }
}
