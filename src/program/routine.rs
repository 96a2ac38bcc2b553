//! Steps of a program that loop: integrals, extremes, sums, searches and simulations.
//!
//! A [`Routine`] is shared between threads, and each thread runs it through a [`Runner`] of its own. One run gives all
//! its outputs.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::undefined::Undefined;
use crate::functions::Interval;

pub(crate) trait Routine: Any + Debug + Send + Sync {
    fn outputs(&self) -> usize;

    /// Roughly how many plain operations one call is worth.
    fn cost(&self) -> usize;

    /// The room that one thread needs to run it.
    fn start(self: Arc<Self>) -> Box<dyn Runner>;

    /// The derivatives of its outputs by one argument.
    fn partial(self: Arc<Self>, argument: usize) -> Partial;

    /// A routine that holds a program must pass on that program's accuracy.
    fn accuracy(&self) -> Accuracy {
        Accuracy::Enclosed
    }
}

/// What is known of the error in a routine's outputs. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Accuracy {
    /// [`Runner::enclose`] bounds them.
    Enclosed,
    /// Each is good to about this share of its size, and nothing bounds it. A search through such a routine takes few
    /// samples, closes in only so far, and is never called proved.
    Estimated(f64),
}

impl Accuracy {
    pub(crate) fn worse(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

pub(crate) enum Partial {
    Zero,
    /// It takes the same arguments, and gives the outputs' derivatives in order. Those that it lacks are unknown.
    Routine(Arc<dyn Routine>),
    /// Differences stand in if the routine is only [`Accuracy::Estimated`]. Otherwise there is no derivative.
    Unknown,
}

pub(crate) trait Runner {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined>;

    /// Bounds the outputs for any arguments in these ranges.
    fn enclose(&mut self, _arguments: &[Interval], outputs: &mut [Interval]) {
        outputs.fill(Interval::UNKNOWN);
    }

    /// Runs each lane. The outputs are by lane, and start as NaN.
    fn run_lanes(&mut self, arguments: &[&[f64]], outputs: &mut [f64], count: usize) {
        let mut lane_arguments = vec![0.0; arguments.len()];
        for (lane, outputs) in outputs.chunks_exact_mut(count).enumerate() {
            lane_arguments.iter_mut().zip(arguments).for_each(|(own, lanes)| *own = lanes[lane]);
            if self.run(&lane_arguments, outputs).is_err() {
                outputs.fill(f64::NAN);
            }
        }
    }
}
