//! A search in several unknowns together as a step of a batch's program.
//!
//! Intervals leave a few boxes, each with at most one root for any inputs in a region. A point whose Newton's method
//! ends inside every one of them has all its roots. Any other tries again in its half of the region.

mod homes;
mod newton;

use std::sync::Arc;

use crate::functions::Interval;
use crate::program::{LANES, Machine, Partial, Program, Routine, Runner, Undefined};
use crate::solve::{Enclosed, Equations};
use homes::Homes;

const MOST_ROOTS: usize = 8;

/// Its outputs are the searched unknowns of each root in turn, and then whether it failed to find them all.
#[derive(Debug)]
pub(super) struct JointSearch {
    equations: Equations,
    bounds: Vec<Interval>,
    /// The residuals, and then their slopes by each unknown in turn.
    linearised: Arc<Program>,
    whole: Homes,
    roots: usize,
}

impl JointSearch {
    /// `None` unless intervals can settle some of the `examples`, which are arguments that the points have.
    pub(super) fn new(
        equations: Equations,
        bounds: Vec<Interval>,
        region: Vec<Interval>,
        examples: &[Vec<f64>],
    ) -> Option<Self> {
        let mut enclosed = equations.within(&bounds);
        let whole = Homes::whole(&mut enclosed, region, equations.places.iter().map(|&place| bounds[place]).collect());
        let roots = match &whole.settled {
            Some(homes) => homes.len().max(1),
            None => examples.iter().filter_map(|example| whole.count_at(&mut enclosed, example)).max()?.max(2),
        };
        let linearised = newton::linearised(&equations);
        (roots <= MOST_ROOTS).then_some(Self { equations, bounds, linearised, whole, roots })
    }
}

impl Routine for JointSearch {
    fn outputs(&self) -> usize {
        self.roots * self.equations.places.len() + 1
    }

    fn cost(&self) -> usize {
        self.equations.cost().saturating_mul(8)
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        let (enclosed, machine) = (self.equations.within(&self.bounds), Machine::new(self.linearised.clone(), LANES));
        Box::new(Searching { search: self, enclosed, machine })
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Unknown
    }
}

struct Searching {
    search: Arc<JointSearch>,
    enclosed: Enclosed,
    machine: Machine,
}

impl Searching {
    fn descend(&mut self, part: &Homes, arguments: &[&[f64]], mut points: Vec<usize>, outputs: &mut [f64]) {
        let (count, size) = (self.search.outputs(), self.search.equations.places.len());
        if let Some(homes) = part.settled.as_ref().filter(|homes| homes.len() <= self.search.roots) {
            let found: Vec<Vec<f64>> =
                homes.iter().map(|home| newton::roots_in(&mut self.machine, home, arguments, &points)).collect();
            let mut lanes = 0..;
            points.retain(|&point| {
                let lane = lanes.next().unwrap_or(0);
                let roots = found.iter().flat_map(|roots| &roots[lane * size..][..size]);
                let is_lacking = roots.clone().any(|value| value.is_nan());
                if !is_lacking {
                    outputs[point * count..].iter_mut().zip(roots).for_each(|(output, root)| *output = *root);
                    outputs[point * count + count - 1] = 0.0;
                }
                is_lacking
            });
        }
        let Some(cut) = part.cut() else { return };
        let (upper, lower): (Vec<usize>, Vec<usize>) =
            points.iter().partition(|&&point| arguments[cut.0][point] > cut.1);
        for (points, is_upper) in [(lower, false), (upper, true)].into_iter().filter(|(points, _)| !points.is_empty()) {
            let half = part.half(&mut self.enclosed, cut, is_upper);
            self.descend(half, arguments, points, outputs);
        }
    }
}

impl Runner for Searching {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let count = outputs.len();
        self.run_lanes(&arguments.iter().map(std::slice::from_ref).collect::<Vec<_>>(), outputs, count);
        Ok(())
    }

    fn run_lanes(&mut self, arguments: &[&[f64]], outputs: &mut [f64], count: usize) {
        let search = self.search.clone();
        let is_inside =
            |&point: &usize| arguments.iter().zip(&search.whole.region).all(|(own, range)| range.holds(own[point]));
        let has_values = |point: usize| arguments.iter().all(|own| !own[point].is_nan());
        for (point, own) in outputs.chunks_exact_mut(count).enumerate() {
            own[count - 1] = has_values(point).into();
        }
        let points: Vec<usize> = (0..outputs.len() / count).filter(is_inside).collect();
        if !points.is_empty() {
            self.descend(&search.whole, arguments, points, outputs);
        }
    }

    fn enclose(&mut self, _: &[Interval], outputs: &mut [Interval]) {
        let size = self.search.equations.places.len();
        for (place, output) in outputs.iter_mut().enumerate() {
            let hull = self.search.whole.boxes.iter().map(|ranges| ranges[place % size]).reduce(Interval::hull);
            *output = hull.map_or(Interval::NONE, |hull| homes::roomy(hull).with_gaps_if(true).jumping_if(true));
        }
        outputs[outputs.len() - 1] = Interval::new(0.0, 1.0).jumping_if(true);
    }
}
