//! Design clutches, brakes, flywheels and cams: state what you know, and brk solves for the rest.
//!
//! ```
//! let outcome = brk::run("band_brake b < drum 500mm; wrap 5/8 rev; mu 0.25; effort 2000N at 500mm; pin 100mm >");
//!
//! assert_eq!(outcome.exit_code(), 0);
//! let torque = outcome.value("b.torque").unwrap();
//! assert_eq!((torque.value.round(), torque.unit.as_str()), (4173.0, "N*m"));
//! ```
//!
//! [`Options`] holds what the command line's flags do, and reads files. Without the default feature, `native`, the crate
//! uses no files, terminal or threads, and builds for WebAssembly.

// Much of the core is there only for a front end to call. The default build, which has them all, finds what none uses.
#![cfg_attr(not(feature = "native"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod assist;
mod check;
#[cfg(feature = "native")]
mod cli;
mod diagnostic;
#[cfg(feature = "native")]
mod disk;
mod editor;
mod exit;
mod fit;
mod functions;
mod interrupt;
mod library;
mod limits;
mod load;
mod lower;
#[cfg(feature = "native")]
mod lsp;
mod options;
#[cfg(feature = "page")]
#[doc(hidden)]
pub mod page;
mod plan;
mod program;
#[cfg(test)]
mod properties;
mod render;
#[cfg(feature = "native")]
mod repl;
mod roots;
mod simulate;
mod solve;
mod source;
mod study;
mod syntax;
mod system;
#[cfg(feature = "native")]
mod terminal;
mod threads;
mod units;

pub use api::{Diagnostic, Outcome, Value, run};
#[cfg(feature = "native")]
pub use cli::command_line;
pub use diagnostic::Severity;
pub use options::Options;
pub use solve::Origin;
pub use units::UnitSystem;
