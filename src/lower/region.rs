//! The box of all the points, cut up so that intervals can say something of it.

use crate::functions::Interval;
use crate::program::{Builder, Machine, Wire};
use crate::roots::halves;

/// So many operations on intervals are spent on one question, in at most so many parts.
const WORK: usize = 12_000;
const MOST_PARTS: usize = 64;

pub(crate) struct Region<'a> {
    pub inputs: &'a [Wire],
    pub ranges: &'a [Interval],
}

impl<'a> Region<'a> {
    pub(crate) fn new(inputs: &'a [Wire], ranges: &'a [Interval]) -> Self {
        Self { inputs, ranges }
    }

    /// Each wire's enclosure over each part of the region.
    pub(crate) fn enclose(&self, builder: &mut Builder, wires: &[Wire]) -> Vec<Vec<Interval>> {
        self.enclose_with(builder, wires, 1)
    }

    /// The same with so many times the usual work.
    pub(crate) fn enclose_with(&self, builder: &mut Builder, wires: &[Wire], effort: usize) -> Vec<Vec<Interval>> {
        let program = builder.program(self.inputs, wires);
        let most = (effort * WORK / program.cost().max(1)).min(MOST_PARTS);
        let mut parts = vec![self.ranges.to_vec()];
        let moves = |axis: usize| {
            !self.ranges[axis].is_point() && wires.iter().any(|&wire| builder.moves_with(self.inputs[axis], wire))
        };
        let spread = |axis: usize| if moves(axis) { self.ranges[axis].width() / self.ranges[axis].most() } else { 0.0 };
        let mut spreads: Vec<f64> = (0..self.ranges.len()).map(spread).collect();
        for _ in 0..most.max(1).ilog2() {
            let widest = (0..spreads.len())
                .filter(|&axis| spreads[axis] > 0.0)
                .max_by(|&a, &b| spreads[a].total_cmp(&spreads[b]));
            let Some(axis) = widest else { break };
            spreads[axis] /= 2.0;
            let split = |part: &Vec<Interval>| {
                halves(part[axis], part[axis].most()).map(|half| [&part[..axis], &[half], &part[axis + 1..]].concat())
            };
            parts = parts.iter().flat_map(split).collect();
        }
        let mut machine = Machine::<Interval>::new(program, parts.len());
        machine.use_lanes(parts.len());
        for axis in 0..self.inputs.len() {
            machine.copy_in(axis, &parts.iter().map(|part| part[axis]).collect::<Vec<_>>());
        }
        machine.run();
        (0..wires.len()).map(|wire| machine.output(wire).to_vec()).collect()
    }
}
