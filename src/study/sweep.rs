//! A table over the product of all sweeps, computed in chunks on every core and delivered in order.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::Progress;
use super::batch::Batch;
use super::in_order::in_order;
use super::monte_carlo::{RowYields, Sampling};
use super::rows::Rows;
use super::status::Statuses;
use super::worker::Worker;
use crate::diagnostic::Severity;
use crate::functions::Interval;
use crate::interrupt;
use crate::plan::Plan;
use crate::program::LANES;
use crate::solve::{Memo, Origin, solve_with};
use crate::source::Sources;
use crate::system::{Basis, Expr, Measure, Role, Series, Sweep, Swept, System, Var};
use crate::units::{Notation, ShownUnit};

/// With no `find`, so many results become columns.
const UNASKED_COLUMNS: usize = 200;
/// Few enough that a chunk stays in the cache.
const CHUNK_CELLS: u64 = 8_192;
/// With samples: each row's yield, and the ends of its interval.
const YIELDS: [&str; 3] = ["yield", "yield_low", "yield_high"];

pub(crate) struct Column {
    pub name: String,
    pub measure: Measure,
    pub unit: ShownUnit,
    /// For a swept option, its values; a cell then holds an index into these.
    pub words: Vec<String>,
}

pub(crate) struct SweepTable<'a> {
    /// The swept columns come first.
    pub columns: Vec<Column>,
    pub sweeps: usize,
    pub len: u64,
    /// One for each combination of swept options.
    pub(super) batches: Vec<Batch<'a>>,
    statuses: Statuses<'a>,
    /// They fill the last columns.
    yields: Option<RowYields<'a>>,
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
                let is_own = |&index: &usize| {
                    system.equations[index].design == design
                        && !matches!(system.equations[index].basis, Basis::Given(_))
                };
                let may_differ = |index: &usize| system.written(index).iter().any(is_own);
                equations.extend((0..system.equations.len()).filter(may_differ));
            }
        }
    }
    equations.into_iter().map(|equation| (equation, f64::NAN)).collect()
}

/// Marks the quantities that rest on these equations.
pub(crate) fn resting_on(system: &System, plan: &Plan, equations: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let equations: BTreeSet<usize> = equations.into_iter().collect();
    plan.resting_on(system, |index| equations.contains(&index))
}

/// The equations that are swept, with the range of each.
fn swept_inputs(system: &System) -> Vec<(usize, Interval)> {
    let inputs = system.study.sweeps.iter().filter_map(|sweep| match &sweep.swept {
        Swept::Quantity { equation, values: Series::Listed(values), .. } => {
            Some((*equation, Interval::around(values.iter().copied())))
        }
        Swept::Quantity { equation, values: Series::Even { first, last, .. }, .. } => {
            Some((*equation, Interval::between(*first, *last)))
        }
        Swept::Option(_) => None,
    });
    inputs.collect()
}

fn changed_results(system: &System, plan: &Arc<Plan>) -> Vec<Var> {
    let middle = system.study.sweeps.iter().filter_map(|sweep| match &sweep.swept {
        Swept::Quantity { equation, values, .. } => Some((*equation, values.get(values.len() / 2))),
        Swept::Option(_) => None,
    });
    let sample = solve_with(system, plan, &middle.collect::<Vec<_>>(), Some(&mut Memo::brief()));
    let moves = resting_on(system, plan, withheld(system).into_iter().map(|(equation, _)| equation));
    let is_result = |&var: &Var| {
        moves[var.index()]
            && system[var].is_shown()
            && !system[var].is_shared
            && (sample.origin(system, var) == Origin::Solved || system[var].role == Role::Let)
    };
    system.vars().filter(is_result).take(UNASKED_COLUMNS).collect()
}

impl<'a> SweepTable<'a> {
    /// `systems` holds one for each combination of swept options, the first sweep's slowest.
    pub(crate) fn new(systems: &[&'a System], sources: &'a Sources, notation: Notation) -> Self {
        let sweeps = &systems[0].study.sweeps;
        let len = sweeps.iter().map(|sweep| sweep.len() as u64).product();
        let mut table = SweepTable {
            columns: Vec::new(),
            sweeps: sweeps.len(),
            len,
            batches: Vec::new(),
            statuses: Statuses::new(sources),
            yields: None,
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
        let results: Vec<_> =
            systems.iter().zip(&plans).map(|(system, plan)| table.add_results(system, plan, notation)).collect();
        table.batches = systems.iter().zip(&plans).map(|(system, plan)| table.batch(system, plan)).collect();
        // Each result is shown in a unit that suits the middle row.
        for (variant, columns) in results.into_iter().enumerate().filter(|(_, columns)| !columns.is_empty()) {
            let middle = table.middle_of(variant);
            let row = table.rows(middle..middle + 1);
            for (column, var) in columns {
                let value = Some(row.columns[column][0]).filter(|value| value.is_finite());
                table.columns[column].unit = systems[variant][var].unit(value.unwrap_or(0.0), notation);
            }
        }
        table
    }

    /// Adds the columns of yields, if there are samples.
    pub(crate) fn sampled(mut self, sampling: Option<Sampling>) -> Self {
        let Some(sampling) = sampling else { return self };
        let variants = self.batches.iter().map(|batch| (batch.system, &batch.plan, swept_inputs(batch.system)));
        self.yields = Some(RowYields::new(variants.collect(), self.len, sampling));
        let is_taken = self.columns.iter().any(|column| YIELDS.contains(&column.name.as_str()));
        self.columns.extend(YIELDS.map(|name| Column {
            name: format!("{}{name}", if is_taken { "monte_carlo." } else { "" }),
            measure: Measure::default(),
            unit: ShownUnit { typed: "%".to_owned(), factor: 0.01, zero: 0.0 },
            words: Vec::new(),
        }));
        self
    }

    pub(crate) fn sampling(&self) -> Option<Sampling> {
        self.yields.as_ref().map(RowYields::sampling)
    }

    /// The places of the yield and of its interval's ends; past the last column if there are none.
    pub(crate) fn yield_columns(&self) -> Range<usize> {
        self.columns.len() - self.yields.as_ref().map_or(0, |_| YIELDS.len())..self.columns.len()
    }

    /// A row's combination of options, and its swept quantities' values.
    pub(super) fn point(&self, rows: &Rows, row: usize) -> (usize, Vec<f64>) {
        let (mut variant, mut values) = (0, Vec::new());
        for (sweep, column) in self.swept().iter().zip(&rows.columns) {
            match sweep.swept {
                Swept::Option(_) => variant = variant * sweep.len() + column[row] as usize,
                Swept::Quantity { .. } => values.push(column[row]),
            }
        }
        (variant, values)
    }

    fn compute<'w>(&self, worker: &'w mut Worker, range: Range<u64>) -> &'w Rows {
        worker.compute(range.clone());
        let Some(yields) = &self.yields else { return &worker.rows };
        for (row, number) in range.enumerate() {
            let (variant, values) = self.point(&worker.rows, row);
            let found = yields.at(number, variant, &values);
            let figures = [found.share()].into_iter().chain(found.interval());
            self.yield_columns().zip(figures).for_each(|(column, figure)| worker.rows.columns[column][row] = figure);
        }
        &worker.rows
    }

    /// The row that has this combination of options, and the middle value of each quantity.
    fn middle_of(&self, mut variant: usize) -> u64 {
        let (mut row, mut stride) = (0, 1);
        for sweep in self.swept().iter().rev() {
            let mut index = sweep.len() / 2;
            if let Swept::Option(_) = sweep.swept {
                (index, variant) = (variant % sweep.len(), variant / sweep.len());
            }
            (row, stride) = (row + stride * index as u64, stride * sweep.len() as u64);
        }
        row
    }

    /// The found quantities, or without `find` all that the sweep changes. Gives each new column and its quantity.
    fn add_results(&mut self, system: &System, plan: &Arc<Plan>, notation: Notation) -> Vec<(usize, Var)> {
        let found = system.finds.iter().map(|find| find.var);
        let mut added = Vec::new();
        for var in if system.finds.is_empty() { changed_results(system, plan) } else { found.collect() } {
            let quantity = &system[var];
            if !self.columns.iter().any(|column| column.name == quantity.name) {
                added.push((self.columns.len(), var));
                let (name, unit) = (quantity.name.clone(), quantity.unit(0.0, notation));
                self.columns.push(Column { name, measure: quantity.measure, unit, words: Vec::new() });
            }
        }
        added
    }

    fn batch(&self, system: &'a System, plan: &Arc<Plan>) -> Batch<'a> {
        let result = |column: &Column| system.var_named(&column.name).map_or(Expr::Number(f64::NAN), Expr::Var);
        let results = self.columns[self.sweeps..].iter().map(result).collect();
        Batch::new(system, plan, &[], &swept_inputs(system), results, &system.study.tolerances)
    }

    pub(super) fn swept(&self) -> &[Sweep] {
        &self.batches[0].system.study.sweeps
    }

    fn worker(&self) -> Worker<'_, 'a> {
        Worker::new(&self.batches, &self.statuses, self.columns.len(), self.len)
    }

    /// `ok`, or the codes that a single run of the row would report, errors first, joined by `+`.
    pub(crate) fn status(&self, status: u64) -> String {
        if status == 0 {
            "ok".to_owned()
        } else {
            self.statuses.codes(status).iter().map(|(_, code)| code.as_str()).collect::<Vec<_>>().join("+")
        }
    }

    /// Whether a row with this status fails, rather than only warns.
    pub(crate) fn fails(&self, status: u64) -> bool {
        self.statuses.codes(status).iter().any(|(severity, _)| *severity == Severity::Error)
    }

    /// A few rows, on this thread.
    pub(crate) fn rows(&self, range: Range<u64>) -> Rows {
        let mut worker = self.worker();
        self.compute(&mut worker, range);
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
        let size = if self.yields.is_some() || self.batches.iter().any(Batch::is_slow) {
            (self.len / 64).clamp(1, LANES as u64)
        } else {
            (CHUNK_CELLS / self.columns.len() as u64).max(1).next_multiple_of(LANES as u64)
        };
        // Whole turns of the fastest sweep, where they fit, so that its batches are all alike.
        let turn = self.swept().last().map_or(1, |sweep| sweep.len() as u64);
        let size = if turn <= size { size / turn * turn } else { size };
        let rows_of = |chunk: u64| chunk * size..self.len.min((chunk + 1) * size);
        let new_worker = || {
            let (mut worker, digest) = (self.worker(), &digest);
            move |chunk| digest(self.compute(&mut worker, rows_of(chunk)))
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
        in_order(self.len.div_ceil(size), new_worker, deliver).break_value().unwrap_or(Ok(()))
    }
}
