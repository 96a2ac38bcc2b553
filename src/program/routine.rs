//! Steps of a program that loop: integrals, extremes, sums and searches.

use std::fmt::Debug;
use std::sync::Arc;

use super::undefined::Undefined;
use crate::functions::Interval;

pub(crate) trait Routine: Debug + Send + Sync {
    fn outputs(&self) -> usize;

    /// Roughly how many plain operations one call is worth.
    fn cost(&self) -> usize;

    /// The room that one thread needs to run it.
    fn start(self: Arc<Self>) -> Box<dyn Runner>;

    /// The derivative of its first output by one argument.
    fn partial(self: Arc<Self>, argument: usize) -> Partial;
}

pub(crate) enum Partial {
    Zero,
    /// It takes the same arguments.
    Routine(Arc<dyn Routine>),
    Unknown,
}

pub(crate) trait Runner {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined>;

    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]);

    /// Drops whatever it would start the next lanes from, so that their last digits do not rest on what came before.
    fn forget(&mut self) {}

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
