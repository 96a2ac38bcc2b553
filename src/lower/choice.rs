//! Which of several solutions is shown.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::functions::Interval;
use crate::program::{Partial, Routine, Runner, Undefined};

/// What counts against a solution. Each outweighs any number of those after it.
pub(crate) mod cost {
    pub(crate) const NO_VALUE: u64 = 1 << 48;
    pub(crate) const IMPOSSIBLE: u64 = 1 << 32;
    pub(crate) const DISAGREES: u64 = 1 << 16;
    pub(crate) const UNWANTED: u64 = 1;
}

/// Of solutions that cost the same: at the first value that differs, a positive one, then the smaller.
pub(crate) fn order(a: impl Iterator<Item = f64>, b: impl Iterator<Item = f64>) -> Ordering {
    // Single precision keeps rounding noise from deciding, and keeps the order total.
    let key = |value: f64| (value < 0.0, (value.abs() as f32).to_bits() >> 4);
    a.map(key).cmp(b.map(key))
}

/// The choice as a step of a program. Each solution's arguments are the values that it is judged by, and then those
/// that put it in order. The outputs are the chosen one's number, and how many tie with it and have all their values.
#[derive(Debug)]
pub(super) struct Choice {
    /// By solution: where each judged value must lie, and what it costs if it does not.
    pub judged: Vec<Vec<(Interval, u64)>>,
    pub ordered: usize,
}

impl Routine for Choice {
    fn outputs(&self) -> usize {
        2
    }

    fn cost(&self) -> usize {
        self.judged.iter().map(|own| own.len() + self.ordered).sum()
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        Box::new(self)
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Zero
    }
}

impl Runner for Arc<Choice> {
    fn run(&mut self, mut arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let mut solutions = Vec::new();
        for judged in &self.judged {
            let (own, rest) = arguments.split_at(judged.len() + self.ordered);
            // A requirement on something that has no value is not judged.
            let counts = |(&(range, cost), &value): (&(Interval, u64), &f64)| {
                if range.holds(value) || (value.is_nan() && cost != cost::NO_VALUE) { 0 } else { cost }
            };
            solutions.push((judged.iter().zip(own).map(counts).fold(0, u64::saturating_add), &own[judged.len()..]));
            arguments = rest;
        }
        let compare =
            |a: &(u64, &[f64]), b: &(u64, &[f64])| a.0.cmp(&b.0).then(order(a.1.iter().copied(), b.1.iter().copied()));
        let best = (0..solutions.len()).min_by(|&a, &b| compare(&solutions[a], &solutions[b])).unwrap_or(0);
        solutions.retain(|own| own.0 < cost::NO_VALUE);
        let least = solutions.iter().map(|own| own.0).min();
        solutions.retain(|own| Some(own.0) == least);
        solutions.sort_by(compare);
        solutions.dedup_by(|a, b| compare(a, b).is_eq());
        outputs.copy_from_slice(&[best as f64, solutions.len() as f64]);
        Ok(())
    }

    /// The choice is known where one solution alone can have values.
    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        let mut arguments = arguments.iter();
        let may_stand = |judged: &&Vec<(Interval, u64)>| {
            let own: Vec<&Interval> = arguments.by_ref().take(judged.len() + self.ordered).collect();
            !judged.iter().zip(own).any(|(&(range, cost), own)| cost == cost::NO_VALUE && own.meet(range).is_empty())
        };
        let standing: Vec<bool> = self.judged.iter().collect::<Vec<_>>().iter().map(may_stand).collect();
        let numbers = Interval::around((0..standing.len()).filter(|&at| standing[at]).map(|at| at as f64));
        outputs[0] = numbers.jumping_if(!numbers.is_point());
        outputs[1] = Interval::new(0.0, standing.len() as f64).jumping_if(true);
    }
}
