//! A table over the product of all sweeps, computed in chunks on every core and delivered in order.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::Progress;
use super::batch::LANES;
use super::compile::Program;
use super::in_order::in_order;
use super::worker::Worker;
use crate::diagnostic::{Severity, code};
use crate::interrupt;
use crate::plan::Plan;
use crate::solve::{Origin, Solution, solve};
use crate::source::Sources;
use crate::system::{Basis, Measure, Swept, System, Var};
use crate::units::{Notation, ShownUnit};

/// With no `find`, so many results become columns.
const UNASKED_COLUMNS: usize = 200;
/// Few enough that a chunk stays in the cache.
const CHUNK_CELLS: u64 = 8_192;

pub(crate) struct Column {
    pub name: String,
    pub measure: Measure,
    pub unit: ShownUnit,
    /// For a swept option, its values; a cell then holds an index into these.
    pub words: Vec<String>,
}

/// Consecutive rows, by column. A cell without a value is NaN.
#[derive(Default)]
pub(crate) struct Rows {
    pub columns: Vec<Vec<f64>>,
    /// Zero for a row that holds with no warning. [`Table::status`] puts the rest into words.
    pub status: Vec<u64>,
}

/// The system for one combination of swept options.
pub(super) struct Variant<'a> {
    pub system: &'a System,
    pub plan: Arc<Plan>,
    pub fixed: Solution,
    /// The swept quantities' equations, and their columns.
    pub swept: Vec<(usize, usize)>,
    pub outputs: Vec<Option<Var>>,
    pub program: Option<Program>,
    pub check_bits: Vec<u64>,
    pub fixed_status: u64,
}

pub(crate) struct Table<'a> {
    /// The swept columns come first.
    pub columns: Vec<Column>,
    pub sweeps: usize,
    pub len: u64,
    pub(super) variants: Vec<Variant<'a>>,
    pub(super) sources: &'a Sources,
    /// The code of each status bit.
    codes: Vec<(Severity, &'a str)>,
}

/// Settings that withhold all that a sweep changes, which leaves what every row shares.
pub(crate) fn withheld(system: &System) -> Vec<(usize, f64)> {
    let mut equations = Vec::new();
    for sweep in &system.study.sweeps {
        match sweep.swept {
            Swept::Quantity { equation, .. } => equations.push(equation),
            Swept::Option(_) => {
                let design =
                    system.designs.iter().position(|design| sweep.path.split('.').next() == Some(&design.name));
                let may_differ = |&index: &usize| {
                    system.equations[index].design == design
                        && !matches!(system.equations[index].basis, Basis::Given(_))
                };
                equations.extend((0..system.equations.len()).filter(may_differ));
            }
        }
    }
    equations.into_iter().map(|equation| (equation, f64::NAN)).collect()
}

/// Marks the quantities that rest on these equations.
pub(crate) fn resting_on(system: &System, plan: &Plan, equations: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut moves = vec![false; system.quantities.len()];
    let equations: BTreeSet<usize> = equations.into_iter().collect();
    let steps = plan.steps.iter().filter(|step| step.equations.iter().any(|index| equations.contains(index)));
    steps.flat_map(|step| &step.unknowns).for_each(|var| moves[var.index()] = true);
    plan.spread(&mut moves);
    moves
}

impl<'a> Table<'a> {
    /// `systems` holds one for each combination of swept options, the first sweep's slowest.
    pub(crate) fn new(systems: &[&'a System], sources: &'a Sources, notation: Notation) -> Self {
        let sweeps = &systems[0].study.sweeps;
        let own =
            [code::CHECK_FAILED, code::CONFLICT, code::NO_SOLUTION, code::RANGE, code::UNDETERMINED, code::TOO_LARGE]
                .map(|code| (Severity::Error, code));
        let warned = [code::SEVERAL_SOLUTIONS, code::UNBOUNDED].map(|code| (Severity::Warning, code));
        let checks = systems.iter().flat_map(|system| &system.checks).map(|check| check.class(sources));
        let codes: BTreeSet<_> =
            own.into_iter().chain(warned).chain(checks).filter(|(severity, _)| *severity != Severity::Note).collect();
        let len = sweeps.iter().map(|sweep| sweep.len() as u64).product();
        let mut table = Table {
            columns: Vec::new(),
            sweeps: sweeps.len(),
            len,
            variants: Vec::new(),
            sources,
            codes: codes.into_iter().collect(),
        };
        let plans: Vec<Arc<Plan>> = systems.iter().map(|system| Arc::new(Plan::new(system))).collect();
        for sweep in sweeps {
            let (measure, unit, words) = match &sweep.swept {
                Swept::Quantity { var, values, unit, .. } => {
                    let quantity = &systems[0][*var];
                    let asked = quantity.shown_in.as_deref().or(unit.as_ref()).cloned();
                    (
                        quantity.measure,
                        asked.unwrap_or_else(|| quantity.unit(values.get(values.len() / 2), notation)),
                        Vec::new(),
                    )
                }
                Swept::Option(words) => (Measure::default(), Measure::default().unit(1.0, notation), words.clone()),
            };
            table.columns.push(Column { name: sweep.path.clone(), measure, unit, words });
        }
        systems.iter().zip(&plans).for_each(|(system, plan)| table.add_results(system, plan, notation));
        table.variants = systems.iter().zip(plans).map(|(system, plan)| table.variant(system, plan)).collect();
        table
    }

    /// The found quantities, or without `find` all that the sweep changes, in units that suit the middle row.
    fn add_results(&mut self, system: &System, plan: &Arc<Plan>, notation: Notation) {
        let middle = system.study.sweeps.iter().filter_map(|sweep| match &sweep.swept {
            Swept::Quantity { equation, values, .. } => Some((*equation, values.get(values.len() / 2))),
            Swept::Option(_) => None,
        });
        let sample = solve(system, plan, &middle.collect::<Vec<_>>());
        let vars: Vec<Var> = if system.finds.is_empty() {
            let moves = resting_on(system, plan, withheld(system).into_iter().map(|(equation, _)| equation));
            let is_result = |&var: &Var| {
                moves[var.index()]
                    && system[var].is_shown()
                    && !system[var].is_shared
                    && sample.origin(system, var) == Origin::Solved
            };
            system.vars().filter(is_result).take(UNASKED_COLUMNS).collect()
        } else {
            system.finds.iter().map(|find| find.var).collect()
        };
        for var in vars {
            let quantity = &system[var];
            if !self.columns.iter().any(|column| column.name == quantity.name) {
                let unit = quantity.unit(sample.value(var).unwrap_or(0.0), notation);
                self.columns.push(Column {
                    name: quantity.name.clone(),
                    measure: quantity.measure,
                    unit,
                    words: Vec::new(),
                });
            }
        }
    }

    fn variant(&self, system: &'a System, plan: Arc<Plan>) -> Variant<'a> {
        let swept = system.study.sweeps.iter().enumerate().filter_map(|(column, sweep)| match sweep.swept {
            Swept::Quantity { equation, .. } => Some((equation, column)),
            Swept::Option(_) => None,
        });
        let swept: Vec<(usize, usize)> = swept.collect();
        let equations: Vec<usize> = swept.iter().map(|&(equation, _)| equation).collect();
        let fixed = solve(system, &plan, &equations.iter().map(|&equation| (equation, f64::NAN)).collect::<Vec<_>>());
        let outputs: Vec<Option<Var>> =
            self.columns[self.sweeps..].iter().map(|column| system.var_named(&column.name)).collect();
        let moves = resting_on(system, &fixed.plan, equations.iter().copied());
        let program = Program::compile(system, &fixed, &equations, &moves, &outputs)
            .filter(|_| system.study.tolerances.is_empty());
        let check_bits = system.checks.iter().map(|check| self.bit(check.class(self.sources))).collect();
        Variant {
            fixed_status: self.status_of(system, &fixed),
            system,
            plan,
            fixed,
            swept,
            outputs,
            program,
            check_bits,
        }
    }

    pub(super) fn bit(&self, class: (Severity, &str)) -> u64 {
        self.codes.iter().position(|known| *known == class).map_or(0, |bit| 1 << bit.min(62))
    }

    pub(super) fn status_of(&self, system: &System, solution: &Solution) -> u64 {
        solution
            .findings
            .iter()
            .fold(0, |status, &finding| status | self.bit(solution.classify(finding, system, self.sources)))
    }

    fn classes(&self, status: u64) -> impl Iterator<Item = &(Severity, &'a str)> {
        self.codes.iter().take(63).enumerate().filter(move |(bit, _)| status & (1 << bit) != 0).map(|(_, class)| class)
    }

    /// `ok`, or the codes that a single run of the row would report, errors first, joined by `+`.
    pub(crate) fn status(&self, status: u64) -> String {
        if status == 0 {
            "ok".to_owned()
        } else {
            self.classes(status).map(|(_, code)| *code).collect::<Vec<_>>().join("+")
        }
    }

    /// Whether a row with this status fails, rather than only warns.
    pub(crate) fn fails(&self, status: u64) -> bool {
        self.classes(status).any(|(severity, _)| *severity == Severity::Error)
    }

    /// A few rows, on this thread.
    pub(crate) fn rows(&self, range: Range<u64>) -> Rows {
        let mut worker = Worker::new(self);
        worker.compute(range);
        worker.rows
    }

    /// Digests every chunk of rows on some core, and hands the digests to `sink` in order. Stops at an interrupt.
    /// Chunks do not depend on the number of cores, so neither does any sum over them.
    pub(crate) fn stream<T: Send, E>(
        &self,
        digest: impl Fn(&Rows) -> T + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
        progress: Progress,
    ) -> Result<(), E> {
        let is_slow = self.variants.iter().any(|variant| variant.program.as_ref().is_none_or(Program::is_slow));
        let size = if is_slow {
            (self.len / 64).clamp(1, LANES as u64)
        } else {
            (CHUNK_CELLS / self.columns.len() as u64).max(1).next_multiple_of(LANES as u64)
        };
        let rows_of = |chunk: u64| chunk * size..self.len.min((chunk + 1) * size);
        let new_worker = || {
            let (mut worker, digest) = (Worker::new(self), &digest);
            move |chunk| digest(worker.compute(rows_of(chunk)))
        };
        let deliver = |chunk, digested| {
            if interrupt::is_raised() {
                return ControlFlow::Break(Ok(()));
            }
            if let Err(error) = sink(digested) {
                return ControlFlow::Break(Err(error));
            }
            progress(rows_of(chunk).end, self.len);
            ControlFlow::Continue(())
        };
        in_order(self.len.div_ceil(size), super::threads(), new_worker, deliver).break_value().unwrap_or(Ok(()))
    }
}
