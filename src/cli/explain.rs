//! `brk explain`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::Solving;
use crate::disk::Disk;
use crate::interrupt;
use crate::render::working;
use crate::terminal::{self, Meter};

#[derive(Args)]
#[command(after_help = "\
Examples:
  brk explain winch.brk
  brk explain winch.brk winch.torque --units us")]
pub(super) struct Arguments {
    /// The design file, or `-` for standard input
    file: PathBuf,
    /// Show only the steps that lead to this quantity, such as `winch.torque`
    path: Option<String>,
    #[command(flatten)]
    solving: Solving,
    /// Run again whenever the file, an import or a CSV is saved
    #[arg(long)]
    watch: bool,
}

pub(super) fn run(arguments: &Arguments) -> u8 {
    if arguments.watch {
        super::watch::watch(|disk| run_once(arguments, disk))
    } else {
        run_once(arguments, &Disk::default())
    }
}

fn run_once(arguments: &Arguments, disk: &Disk) -> u8 {
    let meter = Meter::new(false);
    let analysis =
        disk.analyse(&arguments.file, &arguments.solving.request(), &|done, total| meter.advance(done, total));
    drop(meter);
    if interrupt::is_raised() {
        terminal::remark("interrupted: the study is incomplete\n");
        return terminal::INTERRUPTED;
    }
    let Some(solution) = &analysis.solution else { return terminal::report(&analysis) };
    let target = match arguments.path.as_deref().map(|path| working::target(&analysis, path)).transpose() {
        Ok(target) => target,
        Err(error) => return terminal::fail(&error),
    };
    let written = terminal::print(&working::text(&analysis, target, terminal::output_palette()));
    // Asking for a quantity here is like naming it in `find`.
    let is_open = target.is_some_and(|var| !solution.plan.determines(var) && !analysis.system.lists.contains_key(&var));
    let unanswered = if is_open { 2 } else { 0 };
    terminal::report(&analysis).max(written).max(unanswered)
}
