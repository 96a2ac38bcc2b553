//! A simulation with what is to be read from it, and the rows that a run of it needs.

use std::sync::Arc;

use super::batch::{FIXED_ROWS, Kernel, PHASE_START, TIME};
use super::dynamics::Dynamics;
use crate::program::{Compiler, Wire};
use crate::system::{Condition, Conditional, Expr, Local, Passes, Probe, Reading, Start, Times, Var};

#[derive(Debug)]
pub(super) struct Task {
    pub dynamics: Arc<Dynamics>,
    pub probes: Vec<Probe>,
    /// Histories to record, each with the phase that it is limited to.
    pub traced: Vec<(Expr, Option<usize>)>,
    /// A run's arguments are these quantities, and then the probes' parameters.
    pub inputs: Vec<Var>,
    /// What one step may add to a state's error, as a share of the state.
    pub tolerance: f64,
}

/// A compiler that has the rows of a batch as its inputs.
pub(super) struct Compiling {
    pub compiler: Compiler<'static>,
    /// Each with its row: the time, the states that were asked for first, and then the rest.
    pub inputs: Vec<(usize, Wire)>,
    parameters: Vec<(Local, Wire)>,
}

impl Task {
    fn parameters(&self) -> impl Iterator<Item = &Local> {
        self.probes.iter().flat_map(|probe| &probe.parameters)
    }

    /// How many rows hold values that steps may move: the carried quantities, and then one for each probe.
    fn values(&self) -> usize {
        self.dynamics.carried.len() + self.probes.len()
    }

    pub(super) fn value_row(&self, var: Var) -> usize {
        FIXED_ROWS + self.dynamics.carried.partition_point(|&own| own < var)
    }

    /// An integral so far, or the greatest score so far.
    pub(super) fn probe_row(&self, probe: usize) -> usize {
        FIXED_ROWS + self.dynamics.carried.len() + probe
    }

    /// The greatest size that a value has had.
    pub(super) fn size_row(&self, value_row: usize) -> usize {
        value_row + self.values()
    }

    /// Which way a friction of the present phase slides, or zero before that is known.
    pub(super) fn sign_row(&self, friction: usize) -> usize {
        FIXED_ROWS + 2 * self.values() + friction
    }

    pub(super) fn argument_row(&self, argument: usize) -> usize {
        self.sign_row(self.dynamics.stages.iter().map(|stage| stage.frictions.len()).max().unwrap_or(0)) + argument
    }

    /// The latches come last, since each regime has its own.
    pub(super) fn first_latch_row(&self) -> usize {
        self.argument_row(self.inputs.len() + self.parameters().count())
    }

    pub(super) fn outputs(&self) -> usize {
        self.probes.iter().map(Probe::outputs).sum()
    }

    pub(super) fn compiling(&self, first: &[Var]) -> Compiling {
        let (dynamics, mut compiler) = (&self.dynamics, Compiler::new(&[]));
        compiler.is_exact = true;
        let mut inputs = vec![(TIME, compiler.input(dynamics.time))];
        for &var in first.iter().chain(dynamics.carried.iter().filter(|var| !first.contains(var))) {
            inputs.push((self.value_row(var), compiler.input(var)));
        }
        let start = compiler.builder.input();
        inputs.push((PHASE_START, start));
        inputs.extend(
            self.inputs.iter().enumerate().map(|(place, &var)| (self.argument_row(place), compiler.input(var))),
        );
        let parameters: Vec<(Local, Wire)> =
            self.parameters().map(|local| (local.clone(), compiler.builder.input())).collect();
        inputs.extend((self.inputs.len()..).zip(&parameters).map(|(place, own)| (self.argument_row(place), own.1)));
        let elapsed = compiler.builder.subtract(inputs[0].1, start);
        compiler.wires.insert(dynamics.elapsed, elapsed);
        Compiling { compiler, inputs, parameters }
    }

    /// What is known before a run: each stretch's count, for each probe its time and its pass, and the first starts.
    pub(super) fn setup(&self) -> Kernel {
        let (dynamics, mut compiling, mut outputs) = (&self.dynamics, self.compiling(&[]), Vec::new());
        for stretch in &dynamics.schedule {
            outputs.push(stretch.count.as_ref().map_or(Wire::ONE, |(count, _)| compiling.expr(count)));
        }
        for probe in &self.probes {
            outputs.push(if let Reading::At(_, Times::One(time)) = &probe.reading {
                compiling.expr(time)
            } else {
                Wire::ZERO
            });
            outputs.push(if let Passes::Nth(pass) = &probe.passes { compiling.expr(pass) } else { Wire::ZERO });
        }
        for start in &dynamics.starts {
            let value = compiling.expr(&start.value);
            compiling.compiler.wires.insert(start.var, value);
            outputs.push(value);
        }
        compiling.kernel(0, &outputs)
    }

    /// The values of a phase's starts, all from the values before it.
    pub(super) fn starting(&self, starts: &[Start]) -> Kernel {
        let mut compiling = self.compiling(&[]);
        let outputs: Vec<Wire> = starts.iter().map(|start| compiling.expr(&start.value)).collect();
        compiling.kernel(0, &outputs)
    }
}

impl Compiling {
    pub(super) fn expr(&mut self, expr: &Expr) -> Wire {
        self.compiler.with_locals(self.parameters.iter().map(|(local, wire)| (local, *wire)), expr)
    }

    pub(super) fn condition(&mut self, condition: &Condition) -> Wire {
        self.expr(&Expr::If(
            Conditional { condition: condition.clone(), branches: [1.0, 0.0].map(Expr::Number) }.into(),
        ))
    }

    pub(super) fn kernel(&mut self, kept: usize, outputs: &[Wire]) -> Kernel {
        Kernel::new(&mut self.compiler.builder, &self.inputs, kept, outputs)
    }
}
