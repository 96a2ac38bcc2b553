//! Runs that go along together, one to a lane, and the programs that read their numbers.

use std::sync::Arc;

use crate::program::{Builder, LANES, Machine, Program, Wire};

// The first rows of every batch.
pub(super) const TIME: usize = 0;
pub(super) const PHASE_START: usize = 1;
/// The length of the next step, or zero if none has been chosen.
pub(super) const STEP: usize = 2;
/// The steps tried in this phase.
pub(super) const STEPS: usize = 3;
/// By how many the recent steps that looked stiff outnumber those that did not.
pub(super) const STIFFNESS: usize = 4;
/// The next time at which something is to be read.
pub(super) const NEXT_READING: usize = 5;
pub(super) const FIXED_ROWS: usize = 6;

#[derive(Default)]
pub(super) struct Batch {
    /// By lane: the number of its run.
    pub runs: Vec<usize>,
    pub rows: Vec<Vec<f64>>,
}

impl Batch {
    pub(super) fn width(&self) -> usize {
        self.runs.len()
    }

    pub(super) fn of_lanes(&self, lanes: &[usize]) -> Self {
        Self {
            runs: lanes.iter().map(|&lane| self.runs[lane]).collect(),
            rows: self.rows.iter().map(|row| lanes.iter().map(|&lane| row[lane]).collect()).collect(),
        }
    }

    /// Rows that only one of the two has are dropped.
    pub(super) fn append(&mut self, other: Self) {
        self.runs.extend(other.runs);
        self.rows.truncate(other.rows.len());
        self.rows.iter_mut().zip(other.rows).for_each(|(row, more)| row.extend(more));
    }
}

/// A program whose inputs are rows of a batch.
#[derive(Debug)]
pub(super) struct Kernel {
    pub program: Arc<Program>,
    pub rows: Vec<usize>,
}

impl Kernel {
    /// It takes the first `kept` inputs, and those of the others that it reads.
    pub(super) fn new(builder: &mut Builder, inputs: &[(usize, Wire)], kept: usize, outputs: &[Wire]) -> Self {
        let are_read = builder.are_read(&inputs.iter().map(|input| input.1).collect::<Vec<_>>(), outputs);
        let taken = inputs.iter().zip(are_read).enumerate().filter(|(place, (_, is_read))| *place < kept || *is_read);
        let (rows, wires): (Vec<usize>, Vec<Wire>) = taken.map(|(_, (input, _))| *input).unzip();
        Self { program: builder.program(&wires, outputs), rows }
    }

    pub(super) fn machine(&self) -> Machine {
        Machine::new(self.program.clone(), LANES)
    }

    /// Loads the inputs from `first` on.
    pub(super) fn bind(&self, machine: &mut Machine, batch: &Batch, first: usize) {
        machine.use_lanes(batch.width());
        for (input, &row) in self.rows.iter().enumerate().skip(first) {
            machine.copy_in(input, &batch.rows[row]);
        }
    }

    pub(super) fn run(&self, machine: &mut Machine, batch: &Batch) {
        self.bind(machine, batch, 0);
        machine.run();
    }
}
