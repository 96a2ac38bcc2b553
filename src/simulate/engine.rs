//! A task with its compiled programs, which the threads share.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::batch::Kernel;
use super::forces::Hold;
use super::regime::Regime;
use super::task::Task;

/// A phase, and how its frictions stand.
pub(super) type Stance = (usize, Vec<Hold>);

#[derive(Debug)]
pub(super) struct Engine {
    pub task: Task,
    pub setup: Kernel,
    /// By phase.
    pub starts: Vec<Kernel>,
    /// Each is compiled when a run first comes to it, since most of those that are possible never occur.
    regimes: Mutex<FxHashMap<Stance, Arc<Regime>>>,
}

impl Engine {
    pub(super) fn new(task: Task) -> Self {
        let starts = task.dynamics.stages.iter().map(|stage| task.starting(&stage.rules.starts)).collect();
        Self { setup: task.setup(), starts, task, regimes: Mutex::default() }
    }

    pub(super) fn regime(&self, stance: &Stance) -> Arc<Regime> {
        let mut regimes = self.regimes.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        regimes.entry(stance.clone()).or_insert_with(|| Regime::new(&self.task, stance.0, &stance.1).into()).clone()
    }
}
