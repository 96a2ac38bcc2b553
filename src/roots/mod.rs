//! Every root of a block of relations, with no starting guess, and the proof that there are no more.
//!
//! [`find()`] is a pure function of a [`Block`] and the values of its inputs. It works in stages:
//!
//! 1. [`form`] compiles the block into forms with few unknowns, whose roots together include the block's.
//! 2. [`prune`] covers each form's unknowns with boxes that intervals show to hold no root, or at most one.
//! 3. [`sample`] and [`multistart`] look for roots in whatever that leaves open, which stays in doubt.
//! 4. [`accept`] is the one test that every root must pass, however it was found.
//!
//! [`lanes`] makes the search a step of a program. It skips [`find()`] only where a cover holds for a whole region of
//! the inputs. [`tolerances`] names every threshold.

mod accept;
mod block;
mod enclosed;
mod feasible;
mod find;
mod form;
mod grid;
mod lanes;
mod multistart;
mod outcome;
mod prune;
mod sample;
pub(crate) mod tolerances;

pub(crate) use block::{Block, reach};
pub(crate) use enclosed::halves;
pub(crate) use feasible::Feasibility;
pub(crate) use find::{Effort, find};
pub(crate) use lanes::{Candidates, Flag, MOST_SLOTS, Surroundings};
pub(crate) use outcome::{Coverage, Family, Roots};
