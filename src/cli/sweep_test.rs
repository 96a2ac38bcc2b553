//! What `brk test` makes of a sweep. Its rows do not fail a run, so a requirement on them would otherwise pass unseen.

use std::convert::Infallible;
use std::path::Path;

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Severity, code, grouped};
use crate::disk::Disk;
use crate::options::Options;
use crate::render::layout::printable;
use crate::source::Span;
use crate::study::{Column, SweepTable};

pub(super) struct FailingRows {
    count: u64,
    all: u64,
    case: Option<String>,
    /// Each swept path with its value in the first such row, exactly and as it is shown.
    first: Vec<(String, String, String)>,
}

impl FailingRows {
    /// Of the load case that has most. `None` if the file has no sweep, or no row of it fails.
    pub(super) fn of(analysis: &Analysis) -> Option<Self> {
        analysis.cases().filter_map(Self::of_case).reduce(|a, b| if b.count > a.count { b } else { a })
    }

    fn of_case(analysis: &Analysis) -> Option<Self> {
        let table = analysis.table()?;
        let (mut count, mut first, mut done) = (0, None, 0);
        let tally = |runs: Vec<(u64, u64)>| {
            for (status, length) in runs {
                if status != 0 && table.fails(status) {
                    count += length;
                    first.get_or_insert(done);
                }
                done += length;
            }
            Ok::<(), Infallible>(())
        };
        let Ok(()) = table.stream(
            |rows| rows.status.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u64)).collect(),
            tally,
            &|_, _| {},
        );
        let case = analysis.case.as_ref().map(|(name, _)| printable(name));
        Some(Self { count, all: table.len, case, first: settings(&table, first?, analysis.notation.digits) })
    }

    pub(super) fn are_all(&self) -> bool {
        self.count == self.all
    }

    pub(super) fn in_words(&self) -> String {
        let words = match (self.count, self.all) {
            (1, 1) => "the sweep's one row fails".to_owned(),
            _ if self.are_all() => format!("all {} rows of the sweep fail", grouped(self.all)),
            (1, all) => format!("1 of the sweep's {} rows fails", grouped(all)),
            (count, all) => format!("{} of the sweep's {} rows fail", grouped(count), grouped(all)),
        };
        words + &self.case.as_ref().map_or(String::new(), |name| format!(" in case `{name}`"))
    }

    /// A row keeps only its codes, so the first is run by itself for the words.
    pub(super) fn warning(&self, analysis: &Analysis, file: &Path, options: &Options) -> Diagnostic {
        let alone = self.first.iter().fold(options.clone(), |options, (path, value, _)| options.set(path, value));
        let alone = Options { is_test: false, denies_warnings: false, ..alone };
        let single = (file != Path::new("-")).then(|| Disk::default().analyse(file, &alone, &|_, _| {}));
        let cause = single
            .as_ref()
            .and_then(|single| single.diagnostics.iter().find(|found| found.severity == Severity::Error));
        let place: Vec<String> = self.first.iter().map(|(path, _, shown)| format!("{path} {shown}")).collect();
        let first = if self.count > 1 { "the first " } else { "" };
        let why = cause.map_or(String::new(), |cause| format!(": {}", cause.message));
        let message = format!("{}, {first}at {}{why}", self.in_words(), place.join(", "));
        let warning = Diagnostic::warning(code::FAILING_ROWS, message).help("`brk run` gives each row's status");
        // Both runs number the user's files alike.
        let is_in_a_file = |span: &Span| analysis.files.documents.iter().any(|(file, _)| *file == span.file);
        let sweeps = analysis.system.study.sweeps.iter().map(|sweep| sweep.span);
        cause.and_then(Diagnostic::span).filter(is_in_a_file).into_iter().chain(sweeps).fold(warning, Diagnostic::at)
    }
}

fn settings(table: &SweepTable, row: u64, digits: usize) -> Vec<(String, String, String)> {
    let rows = table.rows(row..row + 1);
    let setting = |(column, values): (&Column, &Vec<f64>)| match column.words.get(values[0] as usize) {
        Some(word) => (column.name.clone(), word.clone(), word.clone()),
        None => {
            let exact = format!("{:e} {}", column.unit.convert(values[0]), column.unit.typed);
            (column.name.clone(), exact, column.unit.show(values[0], digits))
        }
    };
    table.columns.iter().zip(&rows.columns).take(table.sweeps).map(setting).collect()
}
