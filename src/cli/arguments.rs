//! The commands.

use std::ffi::OsString;
use std::path::Path;

use clap::{Parser, Subcommand};

use super::{check, completions, diff, doc, explain, export, fmt, new, plot, report, run, sensitivity};

const EXAMPLES: &str = "\
Examples:
  brk                               explore in the REPL
  brk new band_brake > winch.brk    start from a commented design
  brk winch.brk                     solve it
  brk winch.brk --set brake.mu=0.2  try another value
  brk explain winch.brk             see the working
  brk test designs/                 hold a folder to its `expect` and `require` lines

Exit codes: 0 the design holds, 1 it does not, 2 the input was not understood or does not determine what it asks for.";

/// Design clutches, brakes, flywheels and cams: state what you know, and brk solves for the rest.
#[derive(Parser)]
#[command(name = "brk", version, after_help = EXAMPLES)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    command: Option<Verb>,
}

#[derive(Subcommand)]
pub(super) enum Verb {
    /// Solve a design file; `brk FILE` is short for this
    Run(run::RunArguments),
    /// Check syntax, names, units and what is determined, without solving
    Check(check::CheckArguments),
    /// Run the `expect` and `require` lines of files and folders
    Test(check::CheckArguments),
    /// Show the working: each relation, its values and its result
    Explain(explain::ExplainArguments),
    /// Show the effect of each given on the answers, the greatest first
    Sensitivity(sensitivity::SensitivityArguments),
    /// Write a calculation sheet, as HTML or Markdown
    Report(report::ReportArguments),
    /// Draw a sketch or a chart, as SVG
    Plot(plot::PlotArguments),
    /// Write a cam's surface, as DXF or CSV
    Export(export::ExportArguments),
    /// Put files in the canonical layout
    Fmt(fmt::FmtArguments),
    /// Show how the results of two files differ
    Diff(diff::DiffArguments),
    /// Show the reference for a model, or list the models
    Doc(doc::DocArguments),
    /// Print a commented starter design
    New(new::NewArguments),
    /// Print a completion script for a shell
    Completions(completions::CompletionsArguments),
    /// Run the language server, on standard input and output
    Lsp {
        /// Accepted for the editors that pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

pub(super) fn parse() -> Option<Verb> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let names_a_file = |word: &OsString| {
        let text = word.to_string_lossy();
        let is_reserved = ["help", "-h", "--help", "-V", "--version"].contains(&&*text) || Verb::has_subcommand(&text);
        !is_reserved && (text.contains(['.', '/', '\\']) || text.starts_with('-') || Path::new(word).exists())
    };
    if words.get(1).is_some_and(names_a_file) {
        words.insert(1, "run".into());
    }
    CommandLine::parse_from(words).command
}
