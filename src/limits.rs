//! Fixed bounds on input, so that no file can exhaust the stack, the memory or the user's patience.
//! `docs/limits.md` lists them.

pub(crate) const FILE_BYTES: usize = 8 << 20;
pub(crate) const CSV_BYTES: usize = 256 << 20;
/// A workbook when it is unpacked, over all its sheets.
pub(crate) const WORKBOOK_BYTES: usize = 256 << 20;
pub(crate) const WORKBOOK_CELLS: usize = 5_000_000;
pub(crate) const FILES: usize = 1_000;
pub(crate) const ENTRIES: usize = 400_000;
/// Brackets in an expression, and blocks in a file.
pub(crate) const NESTING: usize = 64;
pub(crate) const OPERATORS: usize = 2_000;
/// Items and operators of one written list.
pub(crate) const LIST_ITEMS: usize = 100_000;
/// Items of a list made by `from ... to ...`.
pub(crate) const RANGE_ITEMS: usize = 10_000_000;
/// Items of all the lists that one file computes.
pub(crate) const COMPUTED_ITEMS: usize = 40_000_000;
/// Terms that functions and named lists bring into one expression, and that the user's own bring into all.
pub(crate) const EXPANDED_TERMS: usize = 200_000;
pub(crate) const ALL_EXPANDED_TERMS: usize = 1_000_000;
pub(crate) const EXPANDED_DEPTH: usize = 2_500;
/// Integrals and extremes over a range within each other, and `for` forms of any sort.
pub(crate) const NESTED_RANGES: usize = 3;
pub(crate) const NESTED_FORMS: usize = 8;
/// Parts within parts, and includes within includes.
pub(crate) const MODEL_DEPTH: usize = 32;
pub(crate) const MODEL_ENTRIES: usize = 50_000;
pub(crate) const VARIANTS: usize = 4_096;
pub(crate) const QUANTITIES: usize = 1_500_000;
/// Unknowns that must be searched for together.
pub(crate) const SEARCHED_UNKNOWNS: usize = 40;
/// Of one simulation: the quantities that it carries through time, and its calls of `friction` and `one_way`.
pub(crate) const STATES: usize = 200;
pub(crate) const FRICTIONS: usize = 32;
/// Of one run. One that may never end gets fewer steps in a phase, so that a search through it stays quick.
pub(crate) const STEPS: usize = 5_000_000;
pub(crate) const OPEN_ENDED_STEPS: usize = 100_000;
pub(crate) const EVENTS: usize = 1_000_000;
pub(crate) const PASSES: usize = 100_000;
pub(crate) const READINGS_OF_A_RUN: usize = 1_000_000;
pub(crate) const DIAGNOSTICS: usize = 100;
pub(crate) const SWEEP_POINTS: u64 = 1_000_000_000;
pub(crate) const CASES: usize = 1_000;
/// Combinations of rows to choose between, and the same if something is varied for each.
pub(crate) const CHOICES: usize = 1_000_000;
pub(crate) const OPTIMISED_CHOICES: usize = 10_000;
/// Quantities that are varied, and quantities with a tolerance.
pub(crate) const STUDIED_INPUTS: usize = 64;
pub(crate) const SAMPLED_VALUES: usize = 50_000_000;
/// Room to walk the deepest expression that the limits above allow, in an unoptimised build too.
pub(crate) const STACK_BYTES: usize = 64 << 20;
