//! A plan compiled to a program, searches included.
//!
//! [`Lowering`] compiles steps once for each way of choosing between their roots, and notes every [`Fact`] on which what
//! a run reports can turn. Those facts are defined once, in [`facts`], and a single run reads the same ones with its
//! values folded in. Studies run the program over their points. [`lower()`] also makes the choice in the program, which
//! gives a design as a function.

mod choice;
mod fact;
pub(crate) mod facts;
mod function;
mod lowering;
mod region;
mod revision;

pub(crate) use choice::{cost, order};
pub(crate) use fact::{Distrust, Fact};
pub(crate) use function::{lower, lower_within};
pub(crate) use lowering::{Lowering, Path, Searched};
pub(crate) use region::Region;
pub(crate) use revision::link_revisions;
