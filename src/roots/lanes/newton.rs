//! Newton's method on many points at once. In one unknown it is safeguarded by bisection (`rtsafe` in Press and others,
//! *Numerical Recipes*, section 9.4), and takes secants where a slope would be expensive.

use super::certificate::roomy;
use crate::functions::Interval;
use crate::program::{LANES, Lane, Machine};
use crate::roots::tolerances::{CONVERGED, SLIGHT, WIDE};
use crate::syntax::Operator;

/// Every so many points are solved first, as predictors for those between.
const STRIDE: usize = 24;
const MOST_STEPS: usize = 40;

/// A point whose residual has a root between two values of the unknown.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub lane: usize,
    pub low: f64,
    pub high: f64,
    /// 1 if the residual rises there, and -1 if it falls. 0 if that is not known, which leaves the ends where they are.
    pub way: f64,
    /// Where to start, if that is between the ends. Afterwards it is the root, or NaN.
    pub x: f64,
    slope: f64,
}

impl Task {
    pub(super) fn new(lane: usize, [low, high]: [f64; 2], way: f64) -> Self {
        Self { lane, low, high, way, x: f64::NAN, slope: f64::NAN }
    }

    /// Halfway, by ratio if the ends are far apart in size.
    fn middle(&self) -> f64 {
        let (low, high) = (self.low, self.high);
        let is_wide = low * high > 0.0 && (low.abs() > WIDE * high.abs() || high.abs() > WIDE * low.abs());
        if is_wide { (low * high).sqrt().copysign(low) } else { 0.5 * (low + high) }
    }
}

/// Puts some lanes of the arguments into a machine's inputs from `first` on. One that they share is worked on once.
pub(super) fn load(
    machine: &mut Machine,
    first: usize,
    arguments: &[&[f64]],
    lanes: impl Iterator<Item = usize> + Clone,
) {
    let (mut gathered, count) = ([0.0; LANES], lanes.clone().count());
    machine.use_lanes(count);
    for (input, values) in (first..).zip(arguments) {
        gathered.iter_mut().zip(lanes.clone()).for_each(|(own, lane)| *own = values[lane]);
        machine.copy_in(input, &gathered[..count]);
    }
}

/// A residual's program, from the unknown and the arguments, with its slope as a second output unless it has routines.
pub(super) struct Newton {
    pub machine: Machine,
    /// A step this small ends the search.
    pub tolerance: f64,
}

impl Newton {
    /// The first output at each lane's own value of the unknown.
    pub(super) fn values(
        &mut self,
        arguments: &[&[f64]],
        places: impl Iterator<Item = (usize, f64)> + Clone,
    ) -> &[f64] {
        load(&mut self.machine, 1, arguments, places.clone().map(|place| place.0));
        self.machine.copy_in(0, &places.map(|place| place.1).collect::<Vec<_>>());
        self.machine.run();
        self.machine.output(0)
    }

    /// Keeps the tasks whose residual changes sign, with its way. Those that have a zero or no value at an end are left.
    pub(super) fn keep_crossing(&mut self, arguments: &[&[f64]], tasks: &mut Vec<Task>, left: &mut Vec<usize>) {
        if tasks.is_empty() {
            return;
        }
        let below = self.values(arguments, tasks.iter().map(|task| (task.lane, task.low))).to_vec();
        let above = self.values(arguments, tasks.iter().map(|task| (task.lane, task.high)));
        let mut ends = below.iter().zip(above);
        tasks.retain_mut(|task| {
            let (&below, &above) = ends.next().unwrap_or((&0.0, &0.0));
            let is_clear = below.abs() > 0.0 && above.abs() > 0.0;
            left.extend((!is_clear).then_some(task.lane));
            task.way = above.signum();
            is_clear && (below < 0.0) != (above < 0.0)
        });
    }

    pub(super) fn solve(&mut self, arguments: &[&[f64]], tasks: &mut [Task]) {
        if tasks.len() > STRIDE {
            let places: Vec<usize> = (0..tasks.len() - 1).step_by(STRIDE).chain([tasks.len() - 1]).collect();
            let mut leaders: Vec<Task> = places.iter().map(|&place| tasks[place]).collect();
            self.converge(arguments, &mut leaders);
            for (ends, [first, last]) in places.windows(2).zip(leaders.array_windows()) {
                let count = (ends[1] - ends[0]) as f64;
                let (rise, bend) = ((last.x - first.x) / count, (last.slope - first.slope) / count);
                for (task, along) in tasks[ends[0]..=ends[1]].iter_mut().zip((0u32..).map(f64::from)) {
                    (task.x, task.slope) = (first.x + rise * along, first.slope + bend * along);
                }
            }
        }
        self.converge(arguments, tasks);
    }

    fn converge(&mut self, arguments: &[&[f64]], tasks: &mut [Task]) {
        let takes_secants = self.machine.program().has_routines();
        for task in tasks.iter_mut().filter(|task| !(task.low < task.x && task.x < task.high)) {
            task.x = task.middle();
        }
        // For each task that is still going: its place, where it was, its residual there, and the step from there.
        let mut going: Vec<_> = (0..tasks.len()).map(|place| (place, f64::NAN, f64::NAN, f64::INFINITY)).collect();
        let mut loaded = 0;
        for _ in 0..MOST_STEPS {
            if going.is_empty() {
                return;
            } else if std::mem::replace(&mut loaded, going.len()) != going.len() {
                load(&mut self.machine, 1, arguments, going.iter().map(|own| tasks[own.0].lane));
            }
            self.machine.load(0).iter_mut().zip(&going).for_each(|(x, own)| *x = tasks[own.0].x);
            self.machine.run();
            let mut outputs = self.machine.output(0).iter().zip(self.machine.output(usize::from(!takes_secants)));
            going.retain_mut(|(place, before, last, last_step)| {
                let ((&residual, &slope), task) = (outputs.next().unwrap_or((&0.0, &0.0)), &mut tasks[*place]);
                let (x, secant) = (task.x, || (residual - *last) / (task.x - *before));
                task.slope = if !takes_secants {
                    slope
                } else if last.is_nan() {
                    task.slope
                } else {
                    secant()
                };
                let step = if residual == 0.0 { 0.0 } else { residual / task.slope };
                if (step.abs() <= self.tolerance * x.abs() && !task.slope.is_infinite()) || residual.is_nan() {
                    task.x = Some(x - step).filter(|&x| task.low <= x && x <= task.high).unwrap_or(f64::NAN);
                    return false;
                }
                task.low = if residual * task.way < 0.0 { x } else { task.low };
                task.high = if residual * task.way > 0.0 { x } else { task.high };
                let is_first = takes_secants && task.slope.is_nan();
                let next = if is_first { x + SLIGHT * (task.middle() - x).max(SLIGHT * x.abs()) } else { x - step };
                // A step must stay inside and shrink, or the bracket is halved instead.
                let is_sound = task.low < next && next < task.high && (is_first || step.abs() < 0.5 * *last_step);
                task.x = if is_sound { next } else { task.middle() };
                (*before, *last, *last_step) =
                    (x, residual, if is_sound && !is_first { step.abs() } else { f64::INFINITY });
                true
            });
        }
        going.into_iter().for_each(|own| tasks[own.0].x = f64::NAN);
    }

    /// In several unknowns, where the outputs are the residuals and then their slopes by each unknown in turn. Gives
    /// each lane's unknowns, or NaN unless its steps from the middle of the box come to rest inside it.
    pub(super) fn roots_in(&mut self, region: &[Interval], arguments: &[&[f64]], lanes: &[usize]) -> Vec<f64> {
        let (size, machine) = (region.len(), &mut self.machine);
        let mut roots: Vec<f64> = lanes.iter().flat_map(|_| region.iter().map(|range| range.middle())).collect();
        let (mut is_found, mut rows) = (vec![false; lanes.len()], vec![0.0; size * (size + 1)]);
        load(machine, size, arguments, lanes.iter().copied());
        for _ in 0..MOST_STEPS / 3 {
            for unknown in 0..size {
                machine.load(unknown).iter_mut().zip(roots.chunks(size)).for_each(|(x, root)| *x = root[unknown]);
            }
            machine.run();
            for (lane, root) in roots.chunks_mut(size).enumerate() {
                if !is_found[lane] {
                    solve_linear(&mut rows, size, |output| machine.output(output)[lane], f64::abs);
                    root.iter_mut().zip(rows.chunks(size + 1)).for_each(|(x, row)| *x -= row[size]);
                    is_found[lane] =
                        root.iter().zip(rows.chunks(size + 1)).all(|(x, row)| row[size].abs() <= CONVERGED * x.abs());
                }
            }
            if is_found.iter().all(|is_found| *is_found) {
                break;
            }
        }
        for (root, is_found) in roots.chunks_mut(size).zip(is_found) {
            if !(is_found && root.iter().zip(region).all(|(&x, &range)| roomy(range).holds(x))) {
                root.fill(f64::NAN);
            }
        }
        roots
    }
}

/// Gauss-Jordan elimination with partial pivoting. `entry` gives the right side, and then the matrix column by column.
/// Each of the `rows` then ends in its unknown. A matrix type would allocate for each lane.
pub(super) fn solve_linear<T: Lane>(
    rows: &mut [T],
    size: usize,
    entry: impl Fn(usize) -> T,
    height: impl Fn(T) -> f64,
) {
    let width = size + 1;
    for (place, cell) in rows.iter_mut().enumerate() {
        *cell = entry((place % width + 1) % width * size + place / width);
    }
    for column in 0..size {
        let height = |row: &usize| height(rows[row * width + column]);
        let pivot = (column..size).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(column);
        (column..width).for_each(|place| rows.swap(pivot * width + place, column * width + place));
        for place in column + 1..width {
            let own = T::arithmetic(Operator::Divide, rows[column * width + place], rows[column * width + column]);
            rows[column * width + place] = own;
            for row in (0..size).filter(|&row| row != column) {
                let less = T::arithmetic(Operator::Multiply, rows[row * width + column], own);
                rows[row * width + place] = T::arithmetic(Operator::Subtract, rows[row * width + place], less);
            }
        }
    }
}
