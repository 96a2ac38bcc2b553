//! Tests that drive the real binary and the public API.

mod architecture;
mod claims;
mod command_line;
mod diff;
mod docs;
mod explain;
mod export;
mod fmt;
mod golden;
mod imports;
mod inputs;
mod inverses;
mod language;
mod lsp;
mod models;
mod pictures;
mod platform;
mod pressure_laws;
mod reference;
mod released;
mod repl;
mod report;
mod studies;
mod support;
mod time;
mod watch;
