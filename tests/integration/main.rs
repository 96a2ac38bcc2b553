//! Tests that drive the real binary and the public API.

mod architecture;
mod command_line;
mod diff;
mod docs;
mod explain;
mod export;
mod fmt;
mod golden;
mod imports;
mod inputs;
mod lsp;
mod pictures;
mod pressure_laws;
mod reference;
mod repl;
mod report;
mod studies;
mod support;
mod watch;
