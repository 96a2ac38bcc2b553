//! `brk check` and `brk test`, which go through files and folders.

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::Flags;
use super::sweep_test::FailingRows;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Severity, code};
use crate::disk::{self, Disk};
use crate::exit::Exit;
use crate::options::{Depth, Options};
use crate::render::layout::Tone;
use crate::system::Author;
use crate::terminal;

#[derive(Args)]
#[command(after_help = "\
Examples:
  brk check winch.brk
  brk test designs/ --deny warnings")]
pub(super) struct CheckArguments {
    /// Design files, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn check(arguments: &CheckArguments) -> Exit {
    each_file(arguments, &Options { depth: Depth::Check, ..arguments.flags.options() }, |_, _| String::new())
}

pub(super) fn test(arguments: &CheckArguments) -> Exit {
    let options = Options { is_test: true, ..arguments.flags.options() };
    each_file(arguments, &options, |analysis, file| {
        let checks = analysis.cases().flat_map(|case| &case.system.checks);
        let required = checks.filter(|check| check.is_requirement() && check.author != Author::Model).count();
        let pinned = match analysis.cases().map(|case| case.system.expectations.len()).sum() {
            0 if required == 0 && analysis.solution.is_some() => "pins nothing: add `expect` or `require`".to_owned(),
            expected => format!("{expected} expected, {required} required"),
        };
        let pinned = match analysis.cases().count() {
            1 => pinned,
            cases => format!("{pinned}, over {cases} cases"),
        };
        let Some(failing) = FailingRows::of(analysis) else { return format!("  ({pinned})") };
        // A sweep is often meant to cross a limit, so only one with no good row is a warning.
        if analysis.exit() == Exit::Success && failing.are_all() {
            analysis.diagnostics.push(failing.warning(analysis, file, &options));
            if options.denies_warnings {
                analysis.diagnostics.deny_warnings();
            }
        }
        format!("  ({pinned}; {})", failing.in_words())
    })
}

/// `examine` may add diagnostics, and gives the end of the file's line.
fn each_file(arguments: &CheckArguments, options: &Options, examine: impl Fn(&mut Analysis, &Path) -> String) -> Exit {
    let files = disk::design_files(&arguments.paths);
    if files.is_empty() {
        return terminal::fail(
            &Diagnostic::error(code::IO, "there are no `.brk` files there")
                .help("name a design file, or a folder that holds some"),
        );
    }
    let palette = terminal::output_palette();
    let (mut worst, mut failed) = (Exit::Success, 0);
    for file in &files {
        let mut analysis = Disk::default().analyse(file, options, &|_, _| {});
        let detail = examine(&mut analysis, file);
        let status = if analysis.exit() == Exit::Success {
            palette.paint("ok  ", Tone::Good)
        } else {
            palette.paint("FAIL", Tone::Bad)
        };
        worst = worst.max(terminal::print(&format!(
            "{status}  {}{detail}\n",
            palette.paint(&file.display().to_string(), Tone::Plain)
        )));
        if options.is_test {
            analysis.diagnostics.retain(|diagnostic| diagnostic.severity != Severity::Note);
        }
        worst = worst.max(terminal::report(&analysis));
        failed += usize::from(analysis.exit() > Exit::Success);
    }
    worst.max(terminal::print(&format!("{} passed, {failed} failed\n", files.len() - failed)))
}
