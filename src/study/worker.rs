//! Computes chunks of a sweep's rows.

use std::ops::Range;

use super::batch::Batch;
use super::batch::{BatchRunner, Input};
use super::rows::Rows;
use super::status::Statuses;
use super::worst_case::WorstCase;
use crate::solve::{Settings, Solution};
use crate::system::{Sweep, Swept};

/// A run of rows ends with the fastest sweep's values if there are this many, so that the slower are uniform in it.
const LONG_RUN: usize = 64;

pub(super) struct Worker<'t, 'a> {
    sweeps: &'a [Sweep],
    len: u64,
    statuses: &'t Statuses<'a>,
    /// One for each combination of swept options.
    batches: &'t [Batch<'a>],
    runners: Vec<Option<BatchRunner<'t, 'a>>>,
    pub rows: Rows,
    /// Where in its turn the fastest sweep's column starts, and its length.
    filled: (u64, usize),
}

impl<'t, 'a> Worker<'t, 'a> {
    pub(super) fn new(batches: &'t [Batch<'a>], statuses: &'t Statuses<'a>, columns: usize, len: u64) -> Self {
        let rows = Rows { columns: vec![Vec::new(); columns], ..Rows::default() };
        Self {
            sweeps: &batches[0].system.study.sweeps,
            len,
            statuses,
            batches,
            runners: batches.iter().map(|_| None).collect(),
            rows,
            filled: (0, 0),
        }
    }

    pub(super) fn compute(&mut self, range: Range<u64>) -> &Rows {
        let len = (range.end - range.start) as usize;
        self.rows.columns.iter_mut().for_each(|column| column.resize(len, f64::NAN));
        self.rows.status.resize(len, 0);
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.fill_swept(range.start),
        );
        let is_option = |column: &usize| matches!(self.sweeps[*column].swept, Swept::Option(_));
        let (options, quantities): (Vec<usize>, Vec<usize>) = (0..self.sweeps.len()).partition(is_option);
        // The rows are uniform in every sweep before `fast` for as long as they stay within one turn of those from it on.
        let turn = |fast: usize| self.sweeps[fast..].iter().map(|sweep| sweep.len() as u64).product::<u64>();
        let fast = (0..self.sweeps.len()).rev().find(|&fast| turn(fast) >= LONG_RUN as u64).unwrap_or(0);
        let (turn, mut start) = (turn(fast), 0);
        while start < len {
            let end = (start as u64 + turn - (range.start + start as u64) % turn).min(len as u64) as usize;
            let variant_at = |row: usize| {
                options.iter().fold(0, |number, &column| {
                    number * self.sweeps[column].len() + self.rows.columns[column][row] as usize
                })
            };
            if options.iter().all(|&column| column < fast) {
                self.run(variant_at(start), &quantities, fast, start..end);
            } else {
                let mut rows: Vec<(usize, usize)> = (start..end).map(|row| (variant_at(row), row)).collect();
                rows.sort_unstable();
                rows.chunk_by(|a, b| a.0 == b.0).for_each(|rows| self.run_scattered(rows, &quantities));
            }
            start = end;
        }
        self.rows.unproved.clear();
        self.statuses.take_marks(&mut self.rows.status, &mut self.rows.unproved);
        &self.rows
    }

    #[inline(always)]
    fn fill_swept(&mut self, first_row: u64) {
        let mut stride = self.len;
        for (sweep, column) in self.sweeps.iter().zip(&mut self.rows.columns) {
            stride /= sweep.len() as u64;
            let (mut index, mut left) =
                ((first_row / stride % sweep.len() as u64) as usize, (stride - first_row % stride) as usize);
            let filling = (index as u64, column.len());
            if std::ptr::eq(sweep, &self.sweeps[self.sweeps.len() - 1])
                && std::mem::replace(&mut self.filled, filling) == filling
            {
                continue;
            }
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

    fn run(&mut self, variant: usize, quantities: &[usize], fast: usize, rows: Range<usize>) {
        let (swept, results) = self.rows.columns.split_at_mut(self.sweeps.len());
        let input = |&column: &usize| {
            if column < fast {
                Input::Same(swept[column][rows.start])
            } else {
                Input::Each(&swept[column][rows.clone()])
            }
        };
        let (inputs, batch): (Vec<Input>, _) = (quantities.iter().map(input).collect(), &self.batches[variant]);
        let runner = self.runners[variant].get_or_insert_with(|| BatchRunner::new(batch));
        runner.run(
            &inputs,
            &|solution, settings, is_certified| status(self.statuses, batch, solution, settings, is_certified),
            results,
            rows.start,
            &mut self.rows.status[rows.clone()],
        );
    }

    /// The rows of one variant, which an option that is swept faster than a quantity leaves apart.
    fn run_scattered(&mut self, rows: &[(usize, usize)], quantities: &[usize]) {
        let gathered = |column: &Vec<f64>| rows.iter().map(|&(_, row)| column[row]).collect();
        let together = Rows {
            columns: self.rows.columns.iter().map(gathered).collect(),
            status: vec![0; rows.len()],
            unproved: Vec::new(),
        };
        let all = std::mem::replace(&mut self.rows, together);
        self.run(rows[0].0, quantities, 0, 0..rows.len());
        let together = std::mem::replace(&mut self.rows, all);
        for (column, values) in self.rows.columns.iter_mut().zip(&together.columns) {
            rows.iter().zip(values).for_each(|(&(_, row), &value)| column[row] = value);
        }
        rows.iter().zip(together.status).for_each(|(&(_, row), status)| self.rows.status[row] = status);
    }
}

/// What a single run of a row would report, over its tolerances too.
fn status(statuses: &Statuses, batch: &Batch, solution: &Solution, settings: &Settings, is_certified: bool) -> u64 {
    let worst = (!batch.system.study.tolerances.is_empty())
        .then(|| WorstCase::of_checks(batch.system, &batch.plan, settings, solution));
    let breaches = worst.iter().flat_map(|worst| &worst.breaches).map(|breach| (&breach.solution, breach.finding));
    let status =
        statuses.of(batch.system, solution.findings.iter().map(|&finding| (solution, finding)).chain(breaches));
    let is_proved = solution.is_proved() && (is_certified || worst.is_none_or(|worst| worst.are_checks_proved));
    if is_proved { status } else { statuses.marked(status) }
}
