//! Central differences, as the derivative of a routine that is only estimated and has none of its own.
//!
//! The step is the cube root of the accuracy, which balances truncation against noise (Nocedal and Wright, *Numerical
//! Optimization*, section 8.1).

use std::sync::Arc;

use super::routine::{Accuracy, Partial, Routine, Runner};
use super::undefined::Undefined;

#[derive(Debug)]
pub(super) struct Differences {
    pub of: Arc<dyn Routine>,
    pub argument: usize,
    /// Of the routine's own outputs.
    pub accuracy: f64,
}

struct Differencing {
    differences: Arc<Differences>,
    runner: Box<dyn Runner>,
}

impl Routine for Differences {
    fn outputs(&self) -> usize {
        self.of.outputs()
    }

    fn cost(&self) -> usize {
        self.of.cost().saturating_mul(2)
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        Box::new(Differencing { runner: self.of.clone().start(), differences: self })
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Unknown
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Estimated(libm::cbrt(self.accuracy).powi(2))
    }
}

impl Runner for Differencing {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let Differences { argument, accuracy, .. } = *self.differences;
        let size = if arguments[argument] == 0.0 { 1.0 } else { arguments[argument].abs() };
        let mut at = |step: f64| {
            let (mut moved, mut values) = (arguments.to_vec(), vec![f64::NAN; outputs.len()]);
            moved[argument] += step;
            self.runner.run(&moved, &mut values).map(|()| (moved[argument], values))
        };
        let step = libm::cbrt(accuracy) * size;
        // At the edge of where there is a value, a shorter step to one side must do.
        let ((from, before), (to, after)) = match (at(-step), at(step)) {
            (Ok(before), Ok(after)) => (before, after),
            (Ok(_), Err(_)) => (at(-accuracy.sqrt() * size)?, at(0.0)?),
            (Err(_), _) => (at(0.0)?, at(accuracy.sqrt() * size)?),
        };
        for (output, (before, after)) in outputs.iter_mut().zip(before.iter().zip(after)) {
            *output = (after - before) / (to - from);
        }
        Ok(())
    }
}
