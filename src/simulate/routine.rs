//! A simulation as a step of a program.

use std::sync::Arc;

use super::engine::Engine;
use super::worker::Worker;
use crate::program::{Accuracy, LANES, Partial, Routine, Runner, Undefined};

/// An everyday run, in plain operations.
const COST: usize = 20_000;

impl Routine for Engine {
    fn outputs(&self) -> usize {
        self.task.outputs()
    }

    fn cost(&self) -> usize {
        COST
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        Box::new(Worker::new(self))
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Unknown
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Estimated(self.task.tolerance)
    }
}

impl Runner for Worker {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        Worker::run(self, &arguments.iter().map(std::slice::from_ref).collect::<Vec<_>>(), outputs, 1);
        self.cause.take().map_or(Ok(()), Err)
    }

    fn run_lanes(&mut self, arguments: &[&[f64]], outputs: &mut [f64], count: usize) {
        for (first, outputs) in (0..).step_by(LANES).zip(outputs.chunks_mut(LANES * count)) {
            let lanes = outputs.len() / count;
            let arguments: Vec<&[f64]> = arguments.iter().map(|own| &own[first..first + lanes]).collect();
            Worker::run(self, &arguments, outputs, lanes);
        }
    }
}
