//! How roots move with an argument, by the implicit function theorem on the relations as written.

use std::sync::Arc;

use super::newton::solve_linear;
use crate::functions::Interval;
use crate::program::{Accuracy, Lane, Machine, Partial, Program, Routine, Runner, Undefined};
use crate::roots::form::Form;
use crate::syntax::Operator;

/// The matrix is dense, so a larger block has no derivative.
const MOST_UNKNOWNS: usize = 100;

#[derive(Debug)]
pub(super) struct Slopes {
    search: Arc<dyn Routine>,
    size: usize,
    /// From the unknowns and the arguments: the residuals' slopes by the one argument, and then by each unknown.
    linearised: Arc<Program>,
}

struct Sloping {
    slopes: Arc<Slopes>,
    search: Box<dyn Runner>,
    numbers: Machine,
    bounds: Machine<Interval>,
}

impl Slopes {
    pub(super) fn partial(search: Arc<dyn Routine>, written: &Form, argument: usize) -> Partial {
        let size = written.size();
        if size > MOST_UNKNOWNS {
            return Partial::Unknown;
        }
        let linearised = written.derived(|builder, inputs, outputs| {
            let by = [size + argument].into_iter().chain(0..size);
            by.flat_map(|input| builder.slopes(inputs[input], &outputs[..size])).collect()
        });
        Partial::Routine(Arc::new(Self { search, size, linearised }))
    }

    /// Replaces each root in the search's outputs by its slopes, and the flag by zero.
    fn apply<T: Lane>(&self, machine: &mut Machine<T>, arguments: &[T], outputs: &mut [T], height: impl Fn(T) -> f64) {
        let Some((flag, roots)) = outputs.split_last_mut() else { return };
        let mut rows = vec![T::number(0.0); self.size * (self.size + 1)];
        for root in roots.chunks_mut(self.size) {
            machine.at(&[root, arguments].concat());
            solve_linear(&mut rows, self.size, |output| machine.output(output)[0], &height);
            for (slope, row) in root.iter_mut().zip(rows.chunks(self.size + 1)) {
                // Where there is no root there is no slope, even if the relations are affine.
                let nothing = T::arithmetic(Operator::Multiply, *slope, T::number(0.0));
                *slope = T::arithmetic(Operator::Subtract, nothing, row[self.size]);
            }
        }
        *flag = T::number(0.0);
    }
}

impl Routine for Slopes {
    fn outputs(&self) -> usize {
        self.search.outputs()
    }

    fn cost(&self) -> usize {
        self.search.cost().saturating_add(self.linearised.cost())
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        let (numbers, bounds) = (Machine::new(self.linearised.clone(), 1), Machine::new(self.linearised.clone(), 1));
        Box::new(Sloping { search: self.search.clone().start(), numbers, bounds, slopes: self })
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Unknown
    }

    fn accuracy(&self) -> Accuracy {
        self.linearised.accuracy().worse(self.search.accuracy())
    }
}

impl Runner for Sloping {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        self.search.run(arguments, outputs)?;
        self.slopes.apply(&mut self.numbers, arguments, outputs, f64::abs);
        Ok(())
    }

    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        self.search.enclose(arguments, outputs);
        self.slopes.apply(&mut self.bounds, arguments, outputs, Interval::least);
    }
}
