//! `brk sensitivity`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::flags::Flags;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, code};
use crate::disk::Disk;
use crate::exit::Exit;
use crate::render::results::{listing, sensitivity};
use crate::render::working;
use crate::solve::Solution;
use crate::system::{Role, Var};
use crate::terminal::{self, Meter};
use crate::{interrupt, study};

#[derive(Args)]
#[command(after_help = "\
Examples:
  brk sensitivity winch.brk
  brk sensitivity winch.brk winch.torque winch.tight --format json")]
pub(super) struct SensitivityArguments {
    /// The design file, or `-` for standard input
    file: PathBuf,
    /// The answers, such as `winch.torque` [default: what `find` names, or else every result]
    #[arg(value_name = "PATH")]
    paths: Vec<String>,
    #[arg(long, value_enum, default_value = "text")]
    format: SensitivityFormat,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum SensitivityFormat {
    Text,
    Json,
}

pub(super) fn run(arguments: &SensitivityArguments) -> Exit {
    let meter = Meter::new(false);
    let progress = |done, total| meter.advance(done, total);
    let analysis = Disk::default().analyse(&arguments.file, &arguments.flags.options(), &progress);
    let (mut found, mut errors) = (Vec::new(), Vec::<Diagnostic>::new());
    for (case, solution) in analysis.cases().filter_map(|case| Some((case, case.solution.as_ref()?))) {
        let (answers, own) = answers(case, solution, &arguments.paths);
        found.extend(sensitivity::of(case, &answers, &progress).map(|sensitivity| (case, sensitivity)));
        for error in own {
            if errors.iter().all(|told| told.message != error.message) {
                errors.push(error);
            }
        }
    }
    drop(meter);
    if interrupt::is_raised() {
        return terminal::interrupted("the study is incomplete");
    }
    if arguments.format == SensitivityFormat::Json {
        let written = terminal::print(&format!("{:#}\n", sensitivity::document(&analysis, &found, &errors)));
        return errors.iter().map(Diagnostic::exit).fold(written.max(analysis.exit()), Exit::max);
    }
    let parts = sensitivity::parts(&found);
    let exit = terminal::print(&listing::printed(&parts, terminal::output_palette())).max(terminal::report(&analysis));
    errors.iter().map(terminal::fail).fold(exit, Exit::max)
}

/// Those that have values, and an error for each of the others.
fn answers(analysis: &Analysis, solution: &Solution, paths: &[String]) -> (Vec<Var>, Vec<Diagnostic>) {
    let system = &analysis.system;
    let mut asked: Vec<_> = paths.iter().map(|path| working::target(analysis, path)).collect();
    let mut answers = if paths.is_empty() { study::answers(system, solution) } else { Vec::new() };
    // The file's own errors say why an answer is missing.
    if paths.is_empty() && analysis.exit() == Exit::Success {
        asked.extend(system.finds.iter().map(|find| Ok(find.var)));
        if asked.is_empty() && answers.is_empty() {
            let error = Diagnostic::error(code::UNDETERMINED, "nothing is worked out, so there is no answer to study");
            asked.push(Err(error.help(if system.study.sweeps.is_empty() {
                "give the design more"
            } else {
                ONE_POINT
            })));
        }
    }
    let mut errors = Vec::new();
    for var in asked {
        match var {
            Ok(var) if answers.contains(&var) => {}
            Ok(var) if solution.value(var).is_some() => answers.push(var),
            Ok(var) => errors.push(without_value(analysis, solution, var)),
            Err(error) => errors.push(error),
        }
    }
    (answers, errors)
}

const ONE_POINT: &str = "choose one point of the sweep with `--set PATH=VALUE`";

fn without_value(analysis: &Analysis, solution: &Solution, var: Var) -> Diagnostic {
    let (system, quantity) = (&analysis.system, &analysis.system[var]);
    let swept = study::resting_on(system, &solution.plan, study::withheld(system).into_iter().map(|own| own.0));
    let (code, fault, help) = match quantity.role {
        Role::List | Role::History => {
            (code::UNDETERMINED, "is not one number", "name its `max`, `mean` or `last` in a `let`, and ask for that")
        }
        _ if !solution.plan.determines(var) => {
            (code::UNDETERMINED, "is not determined", "name it in `find` to see what it lacks")
        }
        _ if swept[var.index()] => (code::UNDETERMINED, "has a value in each row of the sweep", ONE_POINT),
        _ => (code::NO_SOLUTION, "has no finite value", "`brk explain` shows where the working stops"),
    };
    Diagnostic::error(code, format!("`{}` {fault}, so it has no slope", quantity.name)).help(help)
}
