//! Runs simulations. To the rest of the system each is a routine from its constants to what is read from it.
//!
//! [`link`] plans each phase as a [`stage::Stage`], and compiles a [`regime::Regime`] for each way that its frictions
//! come to stand. A [`worker::Worker`] then takes many runs along together: `settle` decides an instant, and
//! `integrate` steps from it to the next event. [`Account`] is one run in full, for showing.

mod account;
mod batch;
mod course;
mod dynamics;
mod engine;
mod forces;
mod integrate;
mod link;
mod lowering;
mod phases;
mod regime;
mod routine;
mod settle;
mod stage;
mod starts;
mod step;
mod sticking;
mod tally;
mod task;
mod trace;
mod worker;

pub(crate) use account::{Account, History};
pub(crate) use link::{Linked, link};
pub(crate) use trace::{Event, Happening, Trace};
