//! The command line.

mod arguments;
mod check;
mod completions;
mod diff;
mod doc;
mod explain;
mod export;
mod flags;
mod fmt;
mod git;
mod new;
mod plot;
mod report;
mod run;
mod sensitivity;
mod sweep_test;
mod watch;

use std::process::ExitCode;

use clap::CommandFactory;

use crate::exit::Exit;
use crate::{interrupt, terminal, threads};
use arguments::{CommandLine, Verb};

/// Runs the `brk` command with this process's arguments.
pub fn command_line() -> ExitCode {
    let command = arguments::parse();
    let run = || match &command {
        None => crate::repl::run(),
        Some(Verb::Run(arguments)) => run::run(arguments),
        Some(Verb::Check(arguments)) => check::check(arguments),
        Some(Verb::Test(arguments)) => check::test(arguments),
        Some(Verb::Explain(arguments)) => explain::run(arguments),
        Some(Verb::Sensitivity(arguments)) => sensitivity::run(arguments),
        Some(Verb::Report(arguments)) => report::run(arguments),
        Some(Verb::Plot(arguments)) => plot::run(arguments),
        Some(Verb::Export(arguments)) => export::run(arguments),
        Some(Verb::Fmt(arguments)) => fmt::run(arguments),
        Some(Verb::Diff(arguments)) => diff::run(arguments),
        Some(Verb::Doc(arguments)) => doc::run(arguments),
        Some(Verb::New(arguments)) => new::run(arguments),
        Some(Verb::Completions(arguments)) => completions::run(arguments, CommandLine::command()),
        Some(Verb::Lsp { .. }) => crate::lsp::run(),
    };
    let exit = if threads::make_room_in_main() { run() } else { threads::with_room(run) };
    if exit == Exit::Interrupted || interrupt::is_raised() {
        terminal::end_as_interrupted();
    }
    ExitCode::from(exit.code())
}
