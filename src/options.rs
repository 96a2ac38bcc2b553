//! How a file is solved and its values shown.

use crate::study::Sampling;
use crate::units::UnitSystem;

/// How far to go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// Everything that needs no solving.
    Check,
    /// One solve. What a sweep or an optimisation would decide is left without a value.
    Nominal,
    #[default]
    Study,
}

/// The choices that `brk run` takes as flags.
///
/// ```
/// let options = brk::Options::new().set("stop.time", "4s").units(brk::UnitSystem::Us);
/// let outcome = options.run("stop < inertia 2kg*m^2; speed 100rad/s; time 1s >");
/// assert_eq!(outcome.value("stop.torque").unwrap().value, 50.0);
/// assert!(outcome.to_text().contains("442.5 lbf·in"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) depth: Depth,
    /// `PATH=VALUE` texts that replace the file's givens.
    pub(crate) overrides: Vec<String>,
    /// By default, the system that the file is written in.
    pub(crate) units: Option<UnitSystem>,
    pub(crate) digits: Option<usize>,
    pub(crate) denies_warnings: bool,
    /// An unmet `expect` is an error, rather than a warning.
    pub(crate) is_test: bool,
    /// Histories are to be written out, at this interval in seconds or else at a round one.
    pub(crate) histories: Option<Option<f64>>,
    pub(crate) sampling: Option<Sampling>,
}

impl Options {
    /// No overrides, four digits, and the units that the design is written in.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a quantity, an option or a `let` this value, in place of any that the design gives it.
    #[must_use]
    pub fn set(mut self, path: &str, value: &str) -> Self {
        self.overrides.push(format!("{path}={value}"));
        self
    }

    /// The units of text output and of messages.
    #[must_use]
    pub fn units(mut self, units: UnitSystem) -> Self {
        self.units = Some(units);
        self
    }

    /// The significant digits of text output and of messages, from 1 to 17.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = Some(digits.clamp(1, 17));
        self
    }

    /// Makes every warning fail the design.
    #[must_use]
    pub fn deny_warnings(mut self) -> Self {
        self.denies_warnings = true;
        self
    }

    /// Makes an unmet `expect` an error, as `brk test` does, rather than a warning.
    #[must_use]
    pub fn test(mut self) -> Self {
        self.is_test = true;
        self
    }

    /// Goes no further than this.
    pub(crate) fn to_depth(depth: Depth) -> Self {
        Self { depth, ..Self::default() }
    }
}
