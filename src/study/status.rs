//! The set of codes that a row of a sweep reports, as one number.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::Severity;
use crate::solve::{Finding, Solution};
use crate::source::Sources;
use crate::system::System;

/// The bit of a status that marks a row as unproved, until the rows are handed over.
const UNPROVED: u64 = 1;

/// Errors first, and then by name.
type Codes = BTreeSet<(Severity, String)>;

pub(super) struct Statuses<'a> {
    sources: &'a Sources,
    seen: Mutex<BTreeMap<u64, Codes>>,
    has_marks: AtomicBool,
}

impl<'a> Statuses<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        Self { sources, seen: Mutex::default(), has_marks: false.into() }
    }

    /// Zero for no codes. Otherwise it rests on the codes alone, whichever thread meets them first, and statuses
    /// sort by their first code's severity, their number of codes, and then the first letters of the first.
    pub(super) fn of<'s>(&self, system: &System, findings: impl Iterator<Item = (&'s Solution, Finding)>) -> u64 {
        let classes = findings.map(|(solution, finding)| solution.classify(finding, system, self.sources));
        let codes: Codes = classes
            .filter(|(severity, _)| *severity != Severity::Note)
            .map(|(severity, code)| (severity, code.to_owned()))
            .collect();
        let Some((severity, first)) = codes.first() else { return 0 };
        let mut hasher = DefaultHasher::new();
        codes.hash(&mut hasher);
        let letter = |place: usize| u64::from(first.as_bytes().get(place).copied().unwrap_or(0));
        let order = (*severity as u64) << 19 | (codes.len().min(7) as u64) << 16 | letter(0) << 8 | letter(1);
        let status = (order << 44 | hasher.finish() >> 20) & !UNPROVED;
        self.seen.lock().unwrap_or_else(PoisonError::into_inner).insert(status, codes);
        status
    }

    pub(super) fn marked(&self, status: u64) -> u64 {
        self.has_marks.store(true, Ordering::SeqCst);
        status | UNPROVED
    }

    /// Moves the marks from the statuses to a list of their places.
    pub(super) fn take_marks(&self, statuses: &mut [u64], places: &mut Vec<usize>) {
        if self.has_marks.load(Ordering::SeqCst) {
            places.extend((0..statuses.len()).filter(|&place| statuses[place] & UNPROVED != 0));
            places.iter().for_each(|&place| statuses[place] &= !UNPROVED);
        }
    }

    pub(super) fn codes(&self, status: u64) -> Codes {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner).get(&status).cloned().unwrap_or_default()
    }
}
