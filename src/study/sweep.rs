//! A table over the product of all sweeps, computed in chunks on every core and delivered in order.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, mpsc};

use super::batch::{IRREGULAR, LANES, Machine};
use super::compile::Program;
use super::{Progress, WorstCase};
use crate::diagnostic::{Severity, code};
use crate::interrupt;
use crate::plan::Plan;
use crate::solve::{Origin, Solution, solve};
use crate::source::Sources;
use crate::system::{Basis, Measure, Swept, System, Var};
use crate::units::{Notation, ShownUnit};

/// With no `find`, so many results become columns.
const UNASKED_COLUMNS: usize = 200;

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
struct Variant<'a> {
    system: &'a System,
    plan: Arc<Plan>,
    fixed: Solution,
    /// The swept quantities' equations, and their columns.
    swept: Vec<(usize, usize)>,
    outputs: Vec<Option<Var>>,
    program: Option<Program>,
    check_bits: Vec<u64>,
    fixed_status: u64,
}

pub(crate) struct Table<'a> {
    /// The swept columns come first.
    pub columns: Vec<Column>,
    pub sweeps: usize,
    pub len: u64,
    variants: Vec<Variant<'a>>,
    sources: &'a Sources,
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
pub(super) fn resting_on(system: &System, plan: &Plan, equations: impl IntoIterator<Item = usize>) -> Vec<bool> {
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

    fn bit(&self, class: (Severity, &str)) -> u64 {
        self.codes.iter().position(|known| *known == class).map_or(0, |bit| 1 << bit.min(62))
    }

    fn status_of(&self, system: &System, solution: &Solution) -> u64 {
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
            (65_536 / self.columns.len() as u64).next_multiple_of(LANES as u64)
        };
        let chunks = self.len.div_ceil(size);
        let threads = super::threads().min(chunks as usize);
        std::thread::scope(|scope| {
            let spawn = |first: usize| {
                let (sender, receiver) = mpsc::sync_channel(4);
                let digest = &digest;
                scope.spawn(move || {
                    let mut worker = Worker::new(self);
                    for chunk in (first as u64..chunks).step_by(threads) {
                        worker.compute(chunk * size..self.len.min((chunk + 1) * size));
                        if interrupt::is_raised() || sender.send(digest(&worker.rows)).is_err() {
                            break;
                        }
                    }
                });
                receiver
            };
            let receivers: Vec<_> = (0..threads).map(spawn).collect();
            for (chunk, receiver) in (0..chunks).zip(receivers.iter().cycle()) {
                let Ok(digest) = receiver.recv() else { break };
                sink(digest)?;
                progress(self.len.min((chunk + 1) * size), self.len);
            }
            Ok(())
        })
    }
}

struct Worker<'t, 'a> {
    table: &'t Table<'a>,
    machines: Vec<Option<Machine<'t>>>,
    rows: Rows,
}

impl<'t, 'a> Worker<'t, 'a> {
    fn new(table: &'t Table<'a>) -> Self {
        let machine = |variant: &'t Variant| {
            Some(Machine::new(variant.system, &variant.fixed, variant.program.as_ref()?, &variant.check_bits))
        };
        let rows = Rows { columns: vec![Vec::new(); table.columns.len()], status: Vec::new() };
        Self { table, machines: table.variants.iter().map(machine).collect(), rows }
    }

    fn compute(&mut self, range: Range<u64>) {
        let len = (range.end - range.start) as usize;
        self.rows.columns.iter_mut().for_each(|column| column.resize(len, f64::NAN));
        self.rows.status.resize(len, 0);
        self.fill_swept(range.start);
        let sweeps = &self.table.variants[0].system.study.sweeps;
        let options: Vec<usize> =
            (0..sweeps.len()).filter(|&column| matches!(sweeps[column].swept, Swept::Option(_))).collect();
        let mut start = 0;
        while start < len {
            let variant_at = |row: usize| {
                options
                    .iter()
                    .fold(0, |number, &column| number * sweeps[column].len() + self.rows.columns[column][row] as usize)
            };
            let (variant, most) = (variant_at(start), len.min(start + LANES));
            let end = if options.is_empty() {
                most
            } else {
                (start..most).find(|&row| variant_at(row) != variant).unwrap_or(most)
            };
            self.compute_batch(variant, start..end);
            start = end;
        }
    }

    fn fill_swept(&mut self, first_row: u64) {
        let mut stride = self.table.len;
        for (sweep, column) in self.table.variants[0].system.study.sweeps.iter().zip(&mut self.rows.columns) {
            stride /= sweep.len() as u64;
            let (mut index, mut left) =
                ((first_row / stride) as usize % sweep.len(), (stride - first_row % stride) as usize);
            let mut rest = &mut column[..];
            while !rest.is_empty() {
                let filled = match &sweep.swept {
                    Swept::Quantity { values, .. } if stride == 1 => values.copy_from(index, rest),
                    swept => {
                        let count = left.min(rest.len());
                        rest[..count].fill(if let Swept::Quantity { values, .. } = swept {
                            values.get(index)
                        } else {
                            index as f64
                        });
                        count
                    }
                };
                (index, left) = ((index + if stride == 1 { filled } else { 1 }) % sweep.len(), stride as usize);
                rest = &mut rest[filled..];
            }
        }
    }

    fn compute_batch(&mut self, number: usize, batch: Range<usize>) {
        let (table, variant, used) = (self.table, &self.table.variants[number], batch.len());
        let (swept, results) = self.rows.columns.split_at_mut(table.sweeps);
        let status = &mut self.rows.status[batch.clone()];
        if let (Some(machine), Some(program)) = (&mut self.machines[number], &variant.program) {
            for (register, &(_, column)) in machine.registers.iter_mut().zip(&variant.swept) {
                register[..used].copy_from_slice(&swept[column][batch.clone()]);
            }
            machine.run(used);
            for (column, &register) in results.iter_mut().zip(&program.outputs) {
                column[batch.clone()].copy_from_slice(&machine.registers[register][..used]);
            }
            status.iter_mut().zip(&machine.status).for_each(|(status, found)| *status = found | variant.fixed_status);
            if status.iter().fold(0, |all, status| all | status) & IRREGULAR == 0 {
                return;
            }
        } else {
            status.fill(IRREGULAR);
        }
        for (row, status) in batch.zip(status).filter(|(_, status)| **status & IRREGULAR != 0) {
            let settings: Vec<(usize, f64)> =
                variant.swept.iter().map(|&(equation, column)| (equation, swept[column][row])).collect();
            let solution = solve(variant.system, &variant.plan, &settings);
            *status = table.status_of(variant.system, &solution);
            if !variant.system.study.tolerances.is_empty() {
                let worst = WorstCase::of_checks(variant.system, &variant.plan, &settings, &solution);
                *status |= worst.breaches.iter().fold(0, |bits, breach| {
                    bits | table.bit(breach.solution.classify(breach.finding, variant.system, table.sources))
                });
            }
            for (column, output) in results.iter_mut().zip(&variant.outputs) {
                column[row] = output.map_or(f64::NAN, |var| solution.values[var.index()]);
            }
        }
    }
}
