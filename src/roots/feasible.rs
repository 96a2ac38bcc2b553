//! Whether relations that leave some unknowns open can hold at all within those unknowns' bounds.

use std::sync::Arc;

use super::enclosed::halves;
use super::tolerances::BALANCED;
use crate::functions::Interval;
use crate::program::{Machine, Partial, Program, Routine, Runner, Undefined};

/// So many boxes are tried before the relations are taken to be possible.
const BOXES: usize = 24;

/// Its output is 0 if intervals show that the relations cannot hold, and otherwise 1.
#[derive(Debug)]
pub(crate) struct Feasibility {
    /// From the open unknowns and then the arguments: the residuals.
    pub residuals: Arc<Program>,
    pub count: usize,
    pub ranges: Vec<Interval>,
}

struct Refuting(Arc<Feasibility>, Machine<Interval>);

impl Routine for Feasibility {
    fn outputs(&self) -> usize {
        1
    }

    fn cost(&self) -> usize {
        self.residuals.cost().saturating_mul(2 * BOXES)
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        Box::new(Refuting(self.clone(), Machine::new(self.residuals.clone(), 1)))
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Zero
    }
}

impl Runner for Refuting {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let Self(feasibility, machine) = self;
        let (size, zeros) = (feasibility.ranges.len(), vec![Interval::point(0.0); feasibility.count]);
        let roughly = |&value: &f64| Interval::point(value) * Interval::new(1.0 - BALANCED, 1.0 + BALANCED);
        machine.set_from(size, &arguments.iter().map(roughly).collect::<Vec<_>>());
        let mut waiting = vec![feasibility.ranges.clone()];
        for along in (0..size).cycle().take(BOXES) {
            let Some(region) = waiting.pop() else { break };
            machine.at(&region);
            let Some(within) = machine.contract(&zeros) else { continue };
            let with = |half| [&within[..along], &[half], &within[along + 1..size]].concat();
            waiting.extend(halves(within[along], 1.0).map(with));
        }
        outputs[0] = (!waiting.is_empty() || arguments.iter().any(|value| value.is_nan())).into();
        Ok(())
    }
}
