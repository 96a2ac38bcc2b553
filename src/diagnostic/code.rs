//! The interpreter's own codes. Models add theirs with `warn` and `note`.

pub(crate) const IO: &str = "io";
pub(crate) const SYNTAX: &str = "syntax";
pub(crate) const UNKNOWN_NAME: &str = "unknown_name";
pub(crate) const DUPLICATE: &str = "duplicate";
pub(crate) const UNIT: &str = "unit";
pub(crate) const UNDETERMINED: &str = "undetermined";
pub(crate) const TOO_LARGE: &str = "too_large";
pub(crate) const RANGE: &str = "range";
pub(crate) const CONFLICT: &str = "conflict";
pub(crate) const NO_SOLUTION: &str = "no_solution";
pub(crate) const CHECK_FAILED: &str = "check_failed";
pub(crate) const EXPECTATION: &str = "expectation";
pub(crate) const SEVERAL_SOLUTIONS: &str = "several_solutions";
pub(crate) const REDUNDANT: &str = "redundant";
pub(crate) const INCOMPLETE: &str = "incomplete";
pub(crate) const UNCHECKED: &str = "unchecked";
pub(crate) const UNBOUNDED: &str = "unbounded";
pub(crate) const DOUBLE_TWO_PI: &str = "double_two_pi";
pub(crate) const UNBALANCED: &str = "unbalanced";
pub(crate) const CELSIUS_DIFFERENCE: &str = "celsius_difference";
pub(crate) const CYCLES_AS_TURNS: &str = "cycles_as_turns";
pub(crate) const RADIANS_AS_CYCLES: &str = "radians_as_cycles";
pub(crate) const RISE_OR_READING: &str = "rise_or_reading";
pub(crate) const RATIO_ORDER: &str = "ratio_order";
pub(crate) const ONE_SIDED: &str = "one_sided";
pub(crate) const HANDBOOK_CONSTANT: &str = "handbook_constant";
pub(crate) const CUT_OFF: &str = "cut_off";
pub(crate) const GAPS: &str = "gaps";
pub(crate) const NOT_A_READING: &str = "not_a_reading";
pub(crate) const FAILING_ROWS: &str = "failing_rows";
pub(crate) const UNUSUAL: &str = "unusual";
pub(crate) const TOUCHING: &str = "touching";
pub(crate) const UNPROVED: &str = "unproved";
pub(crate) const NEVER_ENDS: &str = "never_ends";
pub(crate) const CHATTERS: &str = "chatters";
pub(crate) const SENSITIVE: &str = "sensitive";
pub(crate) const ENDS_AT_ONCE: &str = "ends_at_once";
pub(crate) const HIDDEN_NAME: &str = "hidden_name";
pub(crate) const HELD: &str = "held";
pub(crate) const IMPRECISE: &str = "imprecise";

/// An error with one of these codes means exit 2; any other means exit 1.
pub(crate) const NOT_UNDERSTOOD: [&str; 7] = [IO, SYNTAX, UNKNOWN_NAME, DUPLICATE, UNIT, UNDETERMINED, TOO_LARGE];
