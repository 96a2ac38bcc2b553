//! An expensive routine that remembers its latest runs.
//!
//! Each relation and check is compiled apart, so without this every one that reads an output would run it again.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::routine::{Accuracy, Partial, Routine, Runner};
use super::undefined::Undefined;
use crate::functions::Interval;

/// The runs that are kept hold at most about this many numbers.
const KEPT: usize = 1 << 16;

type Run = Result<Vec<f64>, Undefined>;

/// The routine's outputs must rest on its arguments alone, and not on the runs before.
#[derive(Debug)]
pub(crate) struct Remembered {
    routine: Arc<dyn Routine>,
    /// By the bits of the arguments.
    runs: Mutex<FxHashMap<Vec<u64>, Run>>,
}

struct Remembering {
    shared: Arc<Remembered>,
    /// Made at the first run that is not remembered.
    runner: Option<Box<dyn Runner>>,
}

impl Remembered {
    pub(crate) fn around(routine: Arc<dyn Routine>) -> Arc<dyn Routine> {
        Arc::new(Self { routine, runs: Mutex::default() })
    }
}

impl Routine for Remembered {
    fn outputs(&self) -> usize {
        self.routine.outputs()
    }

    fn cost(&self) -> usize {
        self.routine.cost()
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        Box::new(Remembering { shared: self, runner: None })
    }

    fn partial(self: Arc<Self>, argument: usize) -> Partial {
        self.routine.clone().partial(argument)
    }

    fn accuracy(&self) -> Accuracy {
        self.routine.accuracy()
    }
}

impl Remembering {
    fn runner(&mut self) -> &mut dyn Runner {
        self.runner.get_or_insert_with(|| self.shared.routine.clone().start()).as_mut()
    }
}

impl Runner for Remembering {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let key: Vec<u64> = arguments.iter().map(|argument| argument.to_bits()).collect();
        if let Some(run) = self.shared.runs.lock().ok().and_then(|runs| runs.get(&key).cloned()) {
            return run.map(|known| outputs.copy_from_slice(&known));
        }
        let outcome = self.runner().run(arguments, outputs);
        if let Some(mut runs) = self.shared.runs.lock().ok().filter(|_| !crate::interrupt::is_raised()) {
            if runs.len() * (arguments.len() + outputs.len()) > KEPT {
                runs.clear();
            }
            runs.insert(key, outcome.clone().map(|()| outputs.to_vec()));
        }
        outcome
    }

    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        match self.shared.accuracy() {
            Accuracy::Enclosed => self.runner().enclose(arguments, outputs),
            Accuracy::Estimated(_) => outputs.fill(Interval::UNKNOWN),
        }
    }

    /// Many lanes are a study's points, which seldom come again.
    fn run_lanes(&mut self, arguments: &[&[f64]], outputs: &mut [f64], count: usize) {
        if outputs.len() > count {
            self.runner().run_lanes(arguments, outputs, count);
        } else if self.run(&arguments.iter().map(|lanes| lanes[0]).collect::<Vec<_>>(), outputs).is_err() {
            outputs.fill(f64::NAN);
        }
    }
}
