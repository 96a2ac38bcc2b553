use rustc_hash::FxHashMap;

use super::{Diagnostic, Severity, code, quoted};
use crate::exit::Exit;
use crate::limits;

/// A run's diagnostics, without repeats and capped in number. The exit code counts those past the cap too.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagnostics {
    kept: Vec<Diagnostic>,
    /// How many of each severity were offered. Each has its own cap, so that warnings cannot hide an error.
    offered: [usize; 3],
    exit: Exit,
}

impl Diagnostics {
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        self.exit = self.exit.max(diagnostic.exit());
        if self.kept.iter().any(|kept| kept.span() == diagnostic.span() && kept.message == diagnostic.message) {
            return;
        }
        let offered = &mut self.offered[diagnostic.severity as usize];
        *offered += 1;
        if *offered <= limits::DIAGNOSTICS {
            self.kept.push(diagnostic);
        } else if *offered == limits::DIAGNOSTICS + 1 {
            let message = format!("only the first {} {}s are shown", limits::DIAGNOSTICS, diagnostic.severity.name());
            self.kept.push(Diagnostic::note(code::TOO_LARGE, message));
        }
    }

    pub(crate) fn append(&mut self, other: Diagnostics) {
        self.exit = self.exit.max(other.exit);
        for diagnostic in other.kept {
            self.push(diagnostic);
        }
    }

    /// Those of several load cases. What is not said of them all starts with the names of those that it is said of.
    pub(crate) fn of_cases(cases: &[(&str, &Self)]) -> Self {
        let (mut said, mut places) = (Vec::<(&Diagnostic, Vec<&str>)>::new(), FxHashMap::default());
        for (name, diagnostic) in cases.iter().flat_map(|(name, own)| own.iter().map(move |one| (*name, one))) {
            let place = *places.entry((diagnostic.span(), &diagnostic.message)).or_insert(said.len());
            said.extend((place == said.len()).then(|| (diagnostic, Vec::new())));
            said[place].1.push(name);
        }
        let mut all = Self { exit: cases.iter().map(|(_, own)| own.exit).max().unwrap_or_default(), ..Self::default() };
        for (diagnostic, names) in said {
            let mut diagnostic = diagnostic.clone();
            if names.len() < cases.len() {
                let plural = if names.len() > 1 { "s" } else { "" };
                diagnostic.message = format!("in case{plural} {}: {}", quoted(names), diagnostic.message);
            }
            all.push(diagnostic);
        }
        all
    }

    /// Whether another of this severity would go unseen, so that explaining it is wasted work.
    pub(crate) fn is_full(&self, severity: Severity) -> bool {
        self.offered[severity as usize] > limits::DIAGNOSTICS
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.offered[Severity::Error as usize] > 0
    }

    pub(crate) fn exit(&self) -> Exit {
        self.exit
    }

    pub(crate) fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    pub(crate) fn retain(&mut self, is_wanted: impl FnMut(&Diagnostic) -> bool) {
        self.kept.retain(is_wanted);
    }

    /// Puts them in the order of the source, unplaced ones last.
    pub(crate) fn sort_by_place(&mut self) {
        self.kept.sort_by_key(|diagnostic| (diagnostic.span().is_none(), diagnostic.span()));
    }

    /// Makes every warning an error that fails the design.
    pub(crate) fn deny_warnings(&mut self) {
        for warning in self.kept.iter_mut().filter(|kept| kept.severity == Severity::Warning) {
            warning.severity = Severity::Error;
            self.offered[Severity::Error as usize] += 1;
            self.exit = self.exit.max(Exit::Failure);
        }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut all = Self::default();
        all.push(diagnostic);
        all
    }
}
