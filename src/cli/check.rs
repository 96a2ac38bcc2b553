//! `brk check` and `brk test`, which go through files and folders.

use std::path::PathBuf;

use clap::Args;

use super::arguments::Solving;
use crate::analysis::{Analysis, Depth, Request};
use crate::diagnostic::{Diagnostic, Severity, code};
use crate::disk::{self, Disk};
use crate::render::layout::Tone;
use crate::system::Author;
use crate::terminal;

#[derive(Args)]
#[command(after_help = "\
Examples:
  brk check winch.brk
  brk test designs/ --deny warnings")]
pub(super) struct Arguments {
    /// Design files, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    solving: Solving,
}

pub(super) fn check(arguments: &Arguments) -> u8 {
    each_file(arguments, &Request { depth: Depth::Check, ..arguments.solving.request() }, |_| String::new())
}

pub(super) fn test(arguments: &Arguments) -> u8 {
    each_file(arguments, &Request { is_test: true, ..arguments.solving.request() }, |analysis| {
        let required = analysis
            .system
            .checks
            .iter()
            .filter(|check| check.is_requirement() && check.author != Author::Model)
            .count();
        format!("  ({} expected, {required} required)", analysis.system.expectations.len())
    })
}

fn each_file(arguments: &Arguments, request: &Request, detail: impl Fn(&Analysis) -> String) -> u8 {
    let files = disk::design_files(&arguments.paths);
    if files.is_empty() {
        return terminal::fail(
            &Diagnostic::error(code::IO, "there are no `.brk` files there")
                .help("name a design file, or a folder that holds some"),
        );
    }
    let palette = terminal::output_palette();
    let (mut worst, mut failed) = (0, 0);
    for file in &files {
        let mut analysis = Disk::default().analyse(file, request, &|_, _| {});
        let status = if analysis.exit_code() == 0 {
            palette.paint("ok  ", Tone::Good)
        } else {
            palette.paint("FAIL", Tone::Bad)
        };
        worst = worst.max(terminal::print(&format!(
            "{status}  {}{}\n",
            palette.paint(&file.display().to_string(), Tone::Plain),
            detail(&analysis)
        )));
        if request.is_test {
            analysis.diagnostics.retain(|diagnostic| diagnostic.severity != Severity::Note);
        }
        worst = worst.max(terminal::report(&analysis));
        failed += usize::from(analysis.exit_code() > 0);
    }
    worst.max(terminal::print(&format!("{} passed, {failed} failed\n", files.len() - failed)))
}
