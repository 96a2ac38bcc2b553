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
//! [`Options`] holds what the command line's flags do, and reads files.

mod analysis;
mod api;
mod assist;
mod check;
mod cli;
mod diagnostic;
mod disk;
mod functions;
mod interrupt;
mod library;
mod limits;
mod lsp;
mod plan;
#[cfg(test)]
mod properties;
mod render;
mod repl;
mod solve;
mod source;
mod study;
mod syntax;
mod system;
mod terminal;
mod units;

pub use api::{Diagnostic, Options, Outcome, Value, run};
pub use cli::command_line;
pub use diagnostic::Severity;
pub use solve::Origin;
pub use units::UnitSystem;
