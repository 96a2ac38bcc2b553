//! `brk run`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::flags::{Flags, SampleFlags};
use crate::diagnostic::{Diagnostic, code};
use crate::disk::Disk;
use crate::exit::Exit;
use crate::options::Options;
use crate::terminal::{self, Meter};
use crate::units::{Kind, Unit};
use crate::{interrupt, render};

#[derive(Args)]
#[command(after_help = "\
Examples:
  brk run winch.brk --units us
  brk run winch.brk --set winch.mu=0.2 --format json
  brk run study.brk --format csv > study.csv
  brk run launch.brk --format csv --histories=10ms > launch.csv
  brk run toleranced.brk --samples 10000 --seed 1")]
pub(super) struct RunArguments {
    /// The design file, or `-` for standard input
    file: PathBuf,
    #[arg(long, value_enum, default_value = "text")]
    format: ResultsFormat,
    #[command(flatten)]
    flags: Flags,
    /// Give a sweep's minimum, maximum and mean, without its rows
    #[arg(long)]
    summary: bool,
    /// Put the simulations' histories in the JSON or the CSV, at this interval and on both sides of each event
    #[arg(long, value_name = "INTERVAL", value_parser = seconds, num_args = 0..=1, require_equals = true)]
    histories: Option<Option<f64>>,
    #[command(flatten)]
    samples: SampleFlags,
    /// Run again whenever the file, an import or a CSV is saved
    #[arg(long)]
    watch: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ResultsFormat {
    Text,
    Json,
    Csv,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let reading = (1..text.len()).rev().filter_map(|at| text.split_at_checked(at)).find_map(|(number, unit)| {
        let unit = Unit::parse(unit.trim()).filter(|unit| unit.dimension == Kind::Time.dimension())?;
        Some(unit.to_si(number.trim().parse().ok()?))
    });
    reading
        .filter(|time| time.is_normal() && *time > 0.0)
        .ok_or("write a time above zero, with its unit, such as `10ms`")
}

pub(super) fn run(arguments: &RunArguments) -> Exit {
    if arguments.histories.is_some() && arguments.format == ResultsFormat::Text {
        let error = Diagnostic::error(code::SYNTAX, "histories are not written as text");
        terminal::fail(&error.help("add `--format csv` or `--format json`; `brk plot` draws them"))
    } else if arguments.watch {
        super::watch::watch(|disk| run_once(arguments, disk))
    } else {
        run_once(arguments, &Disk::default())
    }
}

fn run_once(arguments: &RunArguments, disk: &Disk) -> Exit {
    let sampling = arguments.samples.sampling();
    let options = Options { sampling, histories: arguments.histories, ..arguments.flags.options() };
    let meter = Meter::new(arguments.format != ResultsFormat::Text && !arguments.summary);
    let progress = |done, total| meter.advance(done, total);
    let analysis = disk.analyse(&arguments.file, &options, &progress);
    // Text is written only once it is complete; JSON and CSV stream, and stop after a whole row.
    let text = (arguments.format == ResultsFormat::Text)
        .then(|| render::results::text::text(&analysis, arguments.summary, terminal::output_palette(), &progress));
    let written = match arguments.format {
        _ if interrupt::is_raised() => Exit::Success,
        ResultsFormat::Text => Exit::Success,
        ResultsFormat::Json => {
            terminal::output(|out| render::results::json::write(out, &analysis, arguments.summary, &progress))
        }
        ResultsFormat::Csv if let Some(interval) = analysis.histories => {
            let digits = options.digits.unwrap_or(render::results::csv::DIGITS);
            terminal::output(|out| render::results::histories::write_csv(out, &analysis, interval, digits))
        }
        ResultsFormat::Csv => terminal::output(|out| {
            render::results::csv::write(
                out,
                &analysis,
                arguments.summary,
                options.digits.unwrap_or(render::results::csv::DIGITS),
                &progress,
            )
        }),
    };
    drop(meter);
    if interrupt::is_raised() {
        return terminal::interrupted("the study is incomplete");
    }
    if text.as_ref().is_some_and(String::is_empty) && analysis.diagnostics.iter().len() == 0 {
        terminal::remark("there is nothing to solve: the file has no design; `brk new band_brake` prints one\n");
    }
    let written = text.map_or(written, |text| terminal::print(&text));
    let exit = if arguments.format == ResultsFormat::Json { analysis.exit() } else { terminal::report(&analysis) };
    // Freeing a large system piece by piece takes a tenth of the run, and the process is about to end.
    if !arguments.watch {
        std::mem::forget(analysis);
    }
    exit.max(written)
}
