//! The commands, and the flags that several of them share.

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::{check, completions, diff, doc, explain, export, fmt, new, plot, report, run};
use crate::analysis::Request;
use crate::study::Sampling;
use crate::units::UnitSystem;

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
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Solve a design file; `brk FILE` is short for this
    Run(run::Arguments),
    /// Check syntax, names, units and what is determined, without solving
    Check(check::Arguments),
    /// Run the `expect` and `require` lines of files and folders
    Test(check::Arguments),
    /// Show the working: each relation, its values and its result
    Explain(explain::Arguments),
    /// Write a calculation sheet, as HTML or Markdown
    Report(report::Arguments),
    /// Draw a sketch or a chart, as SVG
    Plot(plot::Arguments),
    /// Write a cam's surface, as DXF or CSV
    Export(export::Arguments),
    /// Put files in the canonical layout
    Fmt(fmt::Arguments),
    /// Show how the results of two files differ
    Diff(diff::Arguments),
    /// Show the reference for a model, or list the models
    Doc(doc::Arguments),
    /// Print a commented starter design
    New(new::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
    /// Run the language server, on standard input and output
    Lsp {
        /// Accepted for the editors that pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

pub(super) fn parse() -> Option<Command> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let names_a_file = |word: &OsString| {
        let text = word.to_string_lossy();
        let is_reserved =
            ["help", "-h", "--help", "-V", "--version"].contains(&&*text) || Command::has_subcommand(&text);
        !is_reserved && (text.contains(['.', '/', '\\']) || text.starts_with('-') || Path::new(word).exists())
    };
    if words.get(1).is_some_and(names_a_file) {
        words.insert(1, "run".into());
    }
    Arguments::parse_from(words).command
}

#[derive(Clone, Copy, ValueEnum)]
enum Units {
    /// mm, kN, N·m, MPa, kW
    Si,
    /// in, lbf, psi, hp
    Us,
}

#[derive(Clone, Copy, ValueEnum)]
enum Denied {
    Warnings,
}

/// How a file is solved and its values shown.
#[derive(Args, Clone, Default)]
pub(super) struct Solving {
    /// Give a quantity, option or let this value in place of the file's, as in `brake.mu=0.3`
    #[arg(long = "set", value_name = "PATH=VALUE")]
    overrides: Vec<String>,
    /// The units to show [default: those the file is written in]
    #[arg(long, value_enum)]
    units: Option<Units>,
    /// Significant digits [default: 4, and 12 in CSV]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=17))]
    digits: Option<u8>,
    /// Fail the design on any warning
    #[arg(long, value_enum, value_name = "WHAT")]
    deny: Option<Denied>,
}

impl Solving {
    pub(super) fn request(&self) -> Request {
        Request {
            overrides: self.overrides.clone(),
            units: self.units.map(|units| if matches!(units, Units::Us) { UnitSystem::Us } else { UnitSystem::Si }),
            digits: self.digits.map(usize::from),
            denies_warnings: self.deny.is_some(),
            ..Request::default()
        }
    }
}

#[derive(Args)]
pub(super) struct Samples {
    /// Add a Monte Carlo study of the tolerances, with this many samples
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    samples: Option<u32>,
    /// The seed of the samples
    #[arg(long, value_name = "S", default_value = "0", requires = "samples")]
    seed: u64,
}

impl Samples {
    pub(super) fn sampling(&self) -> Option<Sampling> {
        self.samples.map(|samples| Sampling { samples: samples as usize, seed: self.seed })
    }
}
