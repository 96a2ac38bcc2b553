//! The command line.

mod arguments;
mod check;
mod completions;
mod diff;
mod doc;
mod explain;
mod export;
mod fmt;
mod new;
mod plot;
mod report;
mod run;
mod watch;

use std::process::ExitCode;

use arguments::Command;

/// Runs the `brk` command with this process's arguments.
pub fn command_line() -> ExitCode {
    let command = arguments::parse();
    let run = || match &command {
        None => crate::repl::run(),
        Some(Command::Run(arguments)) => run::run(arguments),
        Some(Command::Check(arguments)) => check::check(arguments),
        Some(Command::Test(arguments)) => check::test(arguments),
        Some(Command::Explain(arguments)) => explain::run(arguments),
        Some(Command::Report(arguments)) => report::run(arguments),
        Some(Command::Plot(arguments)) => plot::run(arguments),
        Some(Command::Export(arguments)) => export::run(arguments),
        Some(Command::Fmt(arguments)) => fmt::run(arguments),
        Some(Command::Diff(arguments)) => diff::run(arguments),
        Some(Command::Doc(arguments)) => doc::run(arguments),
        Some(Command::New(arguments)) => new::run(arguments),
        Some(Command::Completions(arguments)) => completions::run(arguments),
        Some(Command::Lsp { .. }) => crate::lsp::run(),
    };
    // An optimised build fits a Unix main thread's stack, and starts sooner there.
    ExitCode::from(if cfg!(all(unix, not(debug_assertions))) { run() } else { crate::limits::with_room(run) })
}
