//! Newton's method on many points at once, each kept inside its own bracket.

use crate::functions::{Interval, divide};
use crate::program::{LANES, Machine, root_between};

/// Every so many points are solved first, and those between start from them.
const STRIDE: usize = 16;
const PLAIN_STEPS: usize = 5;
const MOST_STEPS: usize = 120;
/// A step this small leaves an error of about its square.
const CONVERGED: f64 = 2e-10;

/// A point whose residual changes sign between two values of the unknown.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub point: usize,
    pub ends: [(f64, f64); 2],
    /// NaN if it was not found.
    pub root: f64,
}

/// The machine's inputs are the unknown and then the arguments; its outputs are the residual and its slope.
pub(super) fn solve(machine: &mut Machine, arguments: &[&[f64]], tasks: &mut [Task]) {
    if machine.program().has_routines() {
        for task in tasks {
            machine.use_lanes(1);
            arguments.iter().enumerate().for_each(|(input, values)| machine.set(input + 1, values[task.point]));
            task.root = root_between(&mut |x| machine.at(&[x]), task.ends[0], task.ends[1]);
        }
        return;
    }
    for tasks in tasks.chunks_mut(LANES) {
        if tasks.len() > 2 * STRIDE {
            let places: Vec<usize> = (0..tasks.len() - 1).step_by(STRIDE).chain([tasks.len() - 1]).collect();
            let mut leaders: Vec<Task> = places.iter().map(|&place| tasks[place]).collect();
            converge(machine, arguments, &mut leaders);
            for (ends, roots) in places.windows(2).zip(leaders.windows(2)) {
                let slope = (roots[1].root - roots[0].root) / (ends[1] - ends[0]) as f64;
                for (task, along) in tasks[ends[0]..=ends[1]].iter_mut().zip(0u32..) {
                    task.root = roots[0].root + slope * f64::from(along);
                }
            }
        }
        converge(machine, arguments, tasks);
    }
}

/// A few of Newton's steps with no safeguard, for points that are loaded. Says whether all came to rest in the bracket.
pub(super) fn plain_steps(machine: &mut Machine, xs: &mut [f64], bracket: Interval, is_found: &mut [bool]) -> bool {
    (0..PLAIN_STEPS).any(|_| {
        machine.load(0).copy_from_slice(xs);
        machine.run();
        let (residuals, slopes) = (machine.output(0), machine.output(1));
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                let mut found = 0;
                for (((x, is_found), &residual), &slope) in xs.iter_mut().zip(&mut *is_found).zip(residuals).zip(slopes)
                {
                    let step = divide(residual, slope);
                    *x -= step;
                    // So small a step leaves nothing but rounding error.
                    *is_found = (step.abs() <= 1e-8 * x.abs()) & (bracket.low <= *x) & (*x <= bracket.high);
                    found += usize::from(*is_found);
                }
                found == xs.len()
            },
        )
    })
}

/// The parabola through a batch's roots in one bracket, from the last of them on and by lane.
pub(super) struct Wake {
    pub bracket: Interval,
    terms: [f64; 3],
}

impl Wake {
    /// `None` if they bend too much for it to be followed through another batch.
    pub(super) fn of(bracket: Interval, roots: &[f64]) -> Option<Self> {
        let half = (roots.len() - 1) / 2;
        let [last, middle, first] = [0, half, 2 * half].map(|back| roots[roots.len() - 1 - back]);
        let (bend, half) = (last - 2.0 * middle + first, half as f64);
        let terms = [last, (last - middle + bend / 2.0) / half, bend / (2.0 * half * half)];
        (bend.abs() <= 1e-5 * last.abs()).then_some(Self { bracket, terms })
    }

    pub(super) fn continue_into(&self, xs: &mut [f64]) {
        let [last, slope, bend] = self.terms;
        xs.iter_mut()
            .zip(1i32..)
            .for_each(|(x, along)| *x = last + f64::from(along) * (slope + f64::from(along) * bend));
    }
}

/// The last two roots along a run of points, and the residual's slope at the last.
#[derive(Clone, Copy, Default)]
pub(super) struct Trail(Option<([f64; 2], f64)>);

impl From<f64> for Trail {
    fn from(root: f64) -> Self {
        Self(root.is_finite().then_some(([root; 2], f64::NAN)))
    }
}

impl Trail {
    /// The next root, if a few secant steps from where the last two point reach it inside the bracket.
    pub(super) fn follow(&mut self, residual: &mut dyn FnMut(f64) -> f64, bracket: Interval) -> Option<f64> {
        let ([before, last], mut slope) = self.0?;
        let mut x = Some(2.0 * last - before).filter(|&x| bracket.holds(x)).unwrap_or(last);
        let mut here = residual(x);
        for steps in 0..8 {
            let step = if slope.is_nan() { 1e-6 * x } else { here / slope };
            // The first step is along the slope at an earlier root, which is near enough for so short a way.
            if step.abs() <= (if steps == 0 { 1e-9 } else { 1e-11 }) * x.abs() || here == 0.0 {
                self.0 = Some(([last, x - step], slope));
                return Some(if here == 0.0 { x } else { x - step });
            }
            let step = if step.abs() < 1e-9 * x.abs() { 1e-9 * x } else { step };
            let next = residual(Some(x - step).filter(|&next| bracket.holds(next))?);
            (slope, x, here) = (Some((here - next) / step).filter(|slope| slope.is_normal())?, x - step, next);
        }
        None
    }
}

/// Loads some points' values into an input. One that they share is worked on once.
pub(super) fn gather(machine: &mut Machine, input: usize, values: &[f64], points: impl Iterator<Item = usize>) {
    let (mut lanes, mut count) = ([0.0; LANES], 0);
    for (lane, point) in lanes.iter_mut().zip(points) {
        (*lane, count) = (values[point], count + 1);
    }
    machine.copy_in(input, &lanes[..count]);
}

/// Halfway, by ratio if the ends are far apart in size.
#[inline(always)]
fn middle(low: f64, high: f64) -> f64 {
    let is_wide = (low * high > 0.0) & ((low.abs() > 4.0 * high.abs()) | (high.abs() > 4.0 * low.abs()));
    if is_wide { (low * high).sqrt().copysign(low) } else { 0.5 * (low + high) }
}

struct Brackets {
    low: [f64; LANES],
    high: [f64; LANES],
    x: [f64; LANES],
    /// 1 if the residual rises through the bracket, -1 if it falls, and 0 once the root is found.
    way: [f64; LANES],
    /// The size of the step before.
    last: [f64; LANES],
}

/// One step for every lane. Gives how many are still going.
struct NewtonStep<'s>(&'s mut Brackets, &'s [f64], &'s [f64]);

impl pulp::WithSimd for NewtonStep<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> u64 {
        let (NewtonStep(lanes, residuals, slopes), mut going) = (self, 0);
        let count = residuals.len().min(slopes.len()).min(LANES);
        for lane in 0..count {
            let (x, way, residual) = (lanes.x[lane], lanes.way[lane], residuals[lane]);
            let low = if residual * way < 0.0 { x } else { lanes.low[lane] };
            let high = if residual * way > 0.0 { x } else { lanes.high[lane] };
            let step = residual / slopes[lane];
            let is_found = (step.abs() <= CONVERGED * x.abs()) & (slopes[lane].abs() < f64::INFINITY);
            // A step must stay inside and shrink, or the bracket is halved instead.
            let is_sound = (low < x - step) & (x - step < high) & (step.abs() < 0.5 * lanes.last[lane]);
            let next = if is_found | is_sound { x - step } else { middle(low, high) };
            let next = if residual == 0.0 { x } else { next };
            let is_done =
                is_found | (residual == 0.0) | residual.is_nan() | (high - low <= 4e-16 * x.abs()) | (way == 0.0);
            lanes.x[lane] = if way == 0.0 {
                x
            } else if residual.is_nan() {
                f64::NAN
            } else {
                next
            };
            lanes.last[lane] = if is_sound { step.abs() } else { high - low };
            (lanes.low[lane], lanes.high[lane], lanes.way[lane]) = (low, high, if is_done { 0.0 } else { way });
            going += u64::from(!is_done);
        }
        going
    }
}

/// Starts each task from its `root`, if that is inside its bracket.
fn converge(machine: &mut Machine, arguments: &[&[f64]], tasks: &mut [Task]) {
    let (count, zeros) = (tasks.len(), [0.0; LANES]);
    let mut lanes = Brackets { low: zeros, high: zeros, x: zeros, way: zeros, last: [f64::INFINITY; LANES] };
    for (lane, task) in tasks.iter().enumerate() {
        let [(low, below), (high, above)] = task.ends;
        (lanes.low[lane], lanes.high[lane], lanes.way[lane]) = (low, high, if above > below { 1.0 } else { -1.0 });
        lanes.x[lane] = if low <= task.root && task.root <= high { task.root } else { middle(low, high) };
    }
    machine.use_lanes(count);
    for (input, values) in arguments.iter().enumerate() {
        gather(machine, input + 1, values, tasks.iter().map(|task| task.point));
    }
    for _ in 0..MOST_STEPS {
        machine.load(0).copy_from_slice(&lanes.x[..count]);
        machine.run();
        if pulp::Arch::new().dispatch(NewtonStep(&mut lanes, machine.output(0), machine.output(1))) == 0 {
            break;
        }
    }
    for (lane, task) in tasks.iter_mut().enumerate() {
        task.root = if lanes.way[lane] == 0.0 { lanes.x[lane] } else { f64::NAN };
    }
}
