//! Lets Ctrl-C stop a long solve. The front ends raise and clear the flag; the solver and the studies watch it.

use std::sync::atomic::{AtomicBool, Ordering};

static IS_RAISED: AtomicBool = AtomicBool::new(false);

pub(crate) fn set(raised: bool) {
    IS_RAISED.store(raised, Ordering::Relaxed);
}

pub(crate) fn is_raised() -> bool {
    IS_RAISED.load(Ordering::Relaxed)
}
