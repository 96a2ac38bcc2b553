//! The part of a sweep's table that its charts show, thinned to a size that does not depend on the table's.

use std::convert::Infallible;

use super::super::axis::{Axis, is_plottable};
use super::super::chart::{MOST_LINES, WIDTH};
use super::super::point::at;
use super::envelope::Envelope;
use crate::interrupt;
use crate::study::{Progress, Rows, SweepTable};
use crate::system::{Sweep, Swept};

/// Strips for a curve, and for its markers, which need more room.
const STRIPS: usize = WIDTH as usize / 2;
const MARKER_STRIPS: usize = WIDTH as usize / 9;
/// Rows are solved one at a time when the table has this many times more than are wanted.
const SPARSE: u64 = 500;

/// Which sweep runs along x, which makes the lines, and where the others are held.
pub(super) struct Slice<'a> {
    pub sweeps: &'a [Sweep],
    pub along: usize,
    pub across: Option<usize>,
    /// For each line, an index into the values of `across`.
    pub lines: Vec<usize>,
}

/// One line of one chart.
#[derive(Clone)]
pub(super) struct Trace {
    pub curve: Envelope,
    pub failing: Envelope,
    pub warned: Envelope,
    /// All that any of its rows reports.
    pub status: u64,
}

impl<'a> Slice<'a> {
    pub(super) fn new(sweeps: &'a [Sweep]) -> Self {
        let is_option = |index: usize| matches!(sweeps[index].swept, Swept::Option(_));
        let along = (0..sweeps.len()).min_by_key(|&index| (sweeps[index].len() < 2, is_option(index))).unwrap_or(0);
        let across = (0..sweeps.len()).find(|&index| index != along && sweeps[index].len() > 1);
        let count = across.map_or(1, |across| sweeps[across].len());
        let lines = match count {
            ..=MOST_LINES => (0..count).collect(),
            _ => {
                // Equal steps, if some number of lines allows them.
                let steps = (4..MOST_LINES).rev().find(|steps| (count - 1) % steps == 0).unwrap_or(5);
                (0..=steps).map(|step| (step * (count - 1) + steps / 2) / steps).collect()
            }
        };
        Self { sweeps, along, across, lines }
    }

    /// The other sweeps, each with the index of its value: a quantity's middle one, or an option's first.
    pub(super) fn held(&self) -> impl Iterator<Item = (usize, usize)> {
        let others =
            self.sweeps.iter().enumerate().filter(|&(index, _)| index != self.along && Some(index) != self.across);
        others.map(|(index, sweep)| (index, if let Swept::Option(_) = sweep.swept { 0 } else { (sweep.len() - 1) / 2 }))
    }

    /// Rows from one value of a sweep to its next.
    fn stride(&self, sweep: usize) -> u64 {
        self.sweeps[sweep + 1..].iter().map(|sweep| sweep.len() as u64).product()
    }

    /// A trace for each line, for each of these columns.
    pub(super) fn traces(
        &self,
        table: &SweepTable,
        columns: &[usize],
        x: &Axis,
        progress: Progress,
    ) -> Vec<Vec<Trace>> {
        let markers = Envelope::new(MARKER_STRIPS);
        let blank = Trace { curve: Envelope::new(STRIPS), failing: markers.clone(), warned: markers, status: 0 };
        let mut traces = vec![vec![blank; self.lines.len()]; columns.len()];
        let mut add = |line: usize, rows: &Rows, row: usize| {
            let shown = |column: usize| table.columns[column].unit.convert(rows.columns[column][row]);
            let (along, status) = (shown(self.along), rows.status[row]);
            let fails = status != 0 && table.fails(status);
            for (traces, &column) in traces.iter_mut().zip(columns).filter(|_| is_plottable(along)) {
                let (trace, point) = (&mut traces[line], at(along, shown(column)));
                trace.curve.add(x, point);
                trace.status |= status;
                if status != 0 {
                    if fails { &mut trace.failing } else { &mut trace.warned }.add(x, point);
                }
            }
        };

        let held: u64 = self.held().map(|(sweep, index)| self.stride(sweep) * index as u64).sum();
        let line_stride = self.across.map_or(0, |across| self.stride(across));
        let firsts: Vec<u64> = self.lines.iter().map(|&index| held + line_stride * index as u64).collect();
        let (stride, count) = (self.stride(self.along), self.sweeps[self.along].len() as u64);
        if count * firsts.len() as u64 * SPARSE < table.len {
            for step in (0..count).take_while(|_| !interrupt::is_raised()) {
                for (line, row) in firsts.iter().map(|first| first + step * stride).enumerate() {
                    add(line, &table.rows(row..row + 1), 0);
                }
                progress(step + 1, count);
            }
        } else {
            let mut start = 0;
            let take = |rows: Rows| {
                let end = start + rows.status.len() as u64;
                for (line, &first) in firsts.iter().enumerate() {
                    let steps = start.saturating_sub(first).div_ceil(stride)..count;
                    let wanted = steps.map(|step| first + step * stride).take_while(|&row| row < end);
                    for row in wanted {
                        add(line, &rows, (row - start) as usize);
                    }
                }
                start = end;
                Ok::<(), Infallible>(())
            };
            let copy = Rows::clone;
            let Ok(()) = table.stream(copy, take, progress);
        }
        traces
    }
}
