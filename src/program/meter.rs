//! Counts the operations that this thread's machines run, so that a budget repeats on any machine.

use std::cell::Cell;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

#[inline]
pub(super) fn count(operations: usize) {
    WORK.set(WORK.get() + operations as u64);
}

/// An allowance of operations on one number, for work whose cost cannot be told beforehand.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    until: u64,
}

impl Allowance {
    pub(crate) fn of(operations: u64) -> Self {
        Self { until: WORK.get().saturating_add(operations) }
    }

    /// An interrupt spends it too.
    pub(crate) fn is_spent(self) -> bool {
        WORK.get() > self.until || crate::interrupt::is_raised()
    }
}
