//! The residual at some of a batch's points, and what has been found of their roots.

use std::sync::Arc;

use super::newton::{self, Task, Wake};
use crate::functions::Interval;
use crate::program::{LANES, Machine, Program};
use crate::solve::TOUCHING;

/// Every so many points are solved first, and those between start from them.
const STRIDE: usize = 40;

pub(super) struct Points {
    /// From the unknown and the arguments: the residual, and its slope unless that is dear.
    pub machine: Machine,
    /// The same for the leaders, so that each keeps its number of lanes.
    leading: Machine,
    /// From the same: the residual's two sides and the size of their terms, if a near miss can count as a root.
    sides: Option<Machine>,
    pub roots: Vec<(usize, f64)>,
    /// Those that need the full solver.
    pub failed: Vec<usize>,
    /// Those that need it only to say whether a residual that all but reaches zero has a root there.
    pub near_zero: Vec<usize>,
    pub wakes: Vec<Wake>,
}

/// Puts these points' arguments into the inputs that follow the unknown.
fn load(machine: &mut Machine, arguments: &[&[f64]], points: &[usize]) {
    machine.use_lanes(points.len());
    let run = points[0]..points[0] + points.len();
    let is_run = points.iter().zip(run.clone()).fold(true, |all, (&point, next)| all & (point == next));
    for (input, values) in arguments.iter().enumerate() {
        match is_run {
            true => machine.copy_in(input + 1, &values[run.clone()]),
            false => newton::gather(machine, input + 1, values, points.iter().copied()),
        }
    }
}

impl Points {
    pub(super) fn new(residual: &Arc<Program>, sides: Option<Arc<Program>>) -> Self {
        let [machine, leading] = [LANES, LANES / STRIDE + 2].map(|width| Machine::new(residual.clone(), width));
        let sides = sides.map(|sides| Machine::new(sides, LANES));
        Self {
            machine,
            leading,
            sides,
            roots: Vec::new(),
            failed: Vec::new(),
            near_zero: Vec::new(),
            wakes: Vec::new(),
        }
    }

    pub(super) fn load(&mut self, arguments: &[&[f64]], points: &[usize]) {
        load(&mut self.machine, arguments, points);
    }

    /// At the points that are loaded.
    pub(super) fn residuals(&mut self, x: f64) -> Vec<f64> {
        self.machine.set(0, x);
        self.machine.run();
        self.machine.output(0).to_vec()
    }

    /// Each at its own point and value of the unknown.
    pub(super) fn residuals_at(&mut self, arguments: &[&[f64]], places: &[(usize, f64)]) -> Vec<f64> {
        let mut residuals = Vec::with_capacity(places.len());
        for places in places.chunks(LANES) {
            self.load(arguments, &places.iter().map(|place| place.0).collect::<Vec<_>>());
            self.machine.load(0).iter_mut().zip(places).for_each(|(x, place)| *x = place.1);
            self.machine.run();
            residuals.extend(self.machine.output(0));
        }
        residuals
    }

    /// Solves in a bracket that holds at most one root, and across which the residual is continuous.
    pub(super) fn solve_in(&mut self, brackets: [Interval; 2], arguments: &[&[f64]], points: &[usize]) {
        if self.machine.program().has_routines() {
            return self.follow(brackets, arguments, points);
        } else if points.len() <= 2 * STRIDE {
            return self.solve_from_ends(brackets, arguments, points);
        }
        let mut xs = [0.0; LANES];
        let xs = &mut xs[..points.len()];
        let wake =
            self.wakes.iter().position(|wake| wake.bracket == brackets[0]).map(|place| self.wakes.swap_remove(place));
        if let Some(wake) = wake {
            wake.continue_into(xs);
        } else if !self.start_between_leaders(brackets, arguments, points, xs) {
            return self.solve_from_ends(brackets, arguments, points);
        }
        // What plain steps reach inside the bracket can only be its one root.
        self.load(arguments, points);
        let mut is_found = [false; LANES];
        if newton::plain_steps(&mut self.machine, xs, brackets[0], &mut is_found) {
            self.wakes.extend(Wake::of(brackets[0], xs));
            return self.roots.extend(points.iter().copied().zip(xs.iter().copied()));
        }
        let (found, rest): (Vec<usize>, Vec<usize>) = (0..points.len()).partition(|&lane| is_found[lane]);
        self.roots.extend(found.into_iter().map(|lane| (points[lane], xs[lane])));
        self.solve_from_ends(brackets, arguments, &rest.into_iter().map(|lane| points[lane]).collect::<Vec<_>>());
    }

    /// Solves a few of the points, and starts the others on the lines between. Says whether all of those had a root.
    fn start_between_leaders(
        &mut self,
        brackets: [Interval; 2],
        arguments: &[&[f64]],
        points: &[usize],
        xs: &mut [f64],
    ) -> bool {
        let leaders: Vec<usize> =
            points[..points.len() - 1].iter().step_by(STRIDE).chain(points.last()).copied().collect();
        let known = (self.roots.len(), self.failed.len());
        std::mem::swap(&mut self.machine, &mut self.leading);
        self.solve_from_ends(brackets, arguments, &leaders);
        std::mem::swap(&mut self.machine, &mut self.leading);
        let led = self.roots.split_off(known.0);
        self.failed.truncate(known.1);
        for (start, ends) in (0..).step_by(STRIDE).zip(led.windows(2)) {
            let count = STRIDE.min(points.len() - 1 - start);
            let slope = (ends[1].1 - ends[0].1) / count as f64;
            xs[start..=start + count]
                .iter_mut()
                .zip(0u32..)
                .for_each(|(x, along)| *x = ends[0].1 + slope * f64::from(along));
        }
        led.len() == leaders.len()
    }

    /// Each value is dear, so the ends are tried only where the root before does not lead to this one.
    fn follow(&mut self, brackets: [Interval; 2], arguments: &[&[f64]], points: &[usize]) {
        let mut trail = newton::Trail::default();
        for &point in points {
            self.load(arguments, &[point]);
            if let Some(root) = trail.follow(&mut |x| self.machine.at(&[x]), brackets[0]) {
                self.roots.push((point, root));
                continue;
            }
            let known = self.roots.len();
            self.solve_from_ends(brackets, arguments, &[point]);
            trail = self.roots.get(known).map_or_else(Default::default, |&(_, root)| newton::Trail::from(root));
        }
    }

    fn solve_from_ends(&mut self, [bracket, roomy]: [Interval; 2], arguments: &[&[f64]], points: &[usize]) {
        self.load(arguments, points);
        // The room may reach past the end of a table.
        let [(low, below), (high, above)] =
            [[roomy.low, bracket.low], [roomy.high, bracket.high]].map(|[outer, own]| {
                let residuals = self.residuals(outer);
                if residuals.iter().any(|residual| residual.is_nan()) {
                    (own, self.residuals(own))
                } else {
                    (outer, residuals)
                }
            });
        let mut tasks = Vec::new();
        for ((&point, below), above) in points.iter().zip(below).zip(above) {
            if (below < 0.0 && above > 0.0) || (below > 0.0 && above < 0.0) {
                tasks.push(Task { point, ends: [(low, below), (high, above)], root: f64::NAN });
            } else if !((below < 0.0 && above < 0.0) || (below > 0.0 && above > 0.0)) {
                self.failed.push(point);
            }
        }
        newton::solve(&mut self.machine, arguments, &mut tasks);
        for Task { point, root, .. } in tasks {
            if root.is_nan() { self.failed.push(point) } else { self.roots.push((point, root)) }
        }
    }

    pub(super) fn note_near_zero(&mut self, x: f64, arguments: &[&[f64]], points: &[usize]) {
        let Some(sides) = self.sides.as_mut().filter(|_| !points.is_empty()) else { return };
        load(sides, arguments, points);
        sides.set(0, x);
        sides.run();
        // As a single run judges it, but with room, since a sample is not quite the lowest point.
        let gap = |sides: &Machine, lane: usize| (sides.output(0)[lane] - sides.output(1)[lane]).abs();
        let is_small = |&lane: &usize| gap(sides, lane) <= 1.2 * TOUCHING * sides.output(2)[lane];
        let size = |lane: usize| sides.output(0)[lane].abs() + sides.output(1)[lane].abs();
        let steep =
            |lane: usize| if gap(sides, lane) <= 2.4 * TOUCHING * size(lane) { 0.0 } else { 8.0 * gap(sides, lane) };
        let mut small: Vec<(usize, f64)> = (0..points.len()).filter(is_small).map(|lane| (lane, steep(lane))).collect();
        for beside in [0.99 * x, 1.01 * x] {
            if !small.is_empty() {
                sides.set(0, beside);
                sides.run();
                small.retain(|&(lane, least)| gap(sides, lane) >= least || gap(sides, lane).is_nan());
            }
        }
        self.near_zero.extend(small.into_iter().map(|(lane, _)| points[lane]));
    }

    /// No root lies inside a jump or a pole, but one may lie on its edge.
    pub(super) fn pass_over(&mut self, gap: Interval, arguments: &[&[f64]], points: &[usize]) {
        self.load(arguments, points);
        let room = 1e-6 * gap.most();
        let [before, low, high, after] =
            [gap.low - room, gap.low, gap.high, gap.high + room].map(|x| self.residuals(x));
        let is_near_zero = |edge: f64, beside: f64| edge.abs() <= 0.1 * (edge - beside).abs();
        let doubtful = (0..points.len())
            .filter(|&lane| is_near_zero(low[lane], before[lane]) || is_near_zero(high[lane], after[lane]));
        self.failed.extend(doubtful.map(|lane| points[lane]));
    }
}
