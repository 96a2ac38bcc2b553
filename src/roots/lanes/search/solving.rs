//! Gives each lane its roots: from a certificate where there is one, and otherwise as a single run would.

use super::{Flag, Search, Searching};
use crate::functions::Interval;
use crate::program::{LANES, Routine};
use crate::roots::accept::Sides;
use crate::roots::lanes::certificate::{Cell, Part};
use crate::roots::lanes::newton::{Task, load};
use crate::roots::tolerances::{BALANCED, BLURRED, SLIGHT, STEEP, TOUCHING};

/// Through an estimated routine, points this far apart are searched in full, and their roots followed between.
const ANCHORS: usize = 64;

impl Searching {
    pub(super) fn solve(&mut self, search: &Search, arguments: &[&[f64]], outputs: &mut [f64]) {
        let count = search.outputs();
        let flag = if search.is_windowed { Flag::Windowed } else { Flag::Proved }.code();
        outputs.fill(f64::NAN);
        outputs.chunks_exact_mut(count).for_each(|own| own[count - 1] = flag);
        // A point like the one before, as along a faster sweep that this does not rest on, is not solved again.
        let is_new = |lane: &usize| *lane == 0 || arguments.iter().any(|values| values[*lane] != values[lane - 1]);
        let mut lanes: Vec<usize> = (0..outputs.len() / count).filter(is_new).collect();
        let has_repeats = lanes.len() < outputs.len() / count;
        for (axis, values) in arguments.iter().enumerate() {
            let range = search.whole.as_ref().map_or(Interval::ALL, |part| part.region[axis]);
            if !values.iter().fold(true, |all, &value| all & (range.low <= value) & (value <= range.high)) {
                self.left.extend(lanes.extract_if(.., |lane| !range.holds(values[*lane])));
            }
        }
        let alone = |lane: usize, outputs: &mut [f64]| {
            let point: Vec<f64> = arguments.iter().map(|values| values[lane]).collect();
            if !point.iter().any(|value| value.is_nan()) {
                search.alone(&point, &mut outputs[lane * count..][..count]);
            }
        };
        match &search.whole {
            _ if lanes.is_empty() => {}
            Some(whole) => self.descend(search, whole, arguments, lanes, outputs),
            None => {
                lanes.iter().step_by(ANCHORS).for_each(|&lane| alone(lane, outputs));
                lanes.last().filter(|_| lanes.len() % ANCHORS != 1).inspect(|&&lane| alone(lane, outputs));
                let runs =
                    (0..lanes.len()).step_by(ANCHORS).map(|first| &lanes[first..lanes.len().min(first + ANCHORS + 1)]);
                runs.for_each(|run| self.follow(search, arguments, run, &alone, outputs));
            }
        }
        self.left.sort_unstable();
        self.left.dedup();
        self.left.drain(..).for_each(|lane| alone(lane, outputs));
        for lane in (1..outputs.len() / count).filter(|lane| has_repeats && !is_new(lane)) {
            outputs.copy_within((lane - 1) * count..lane * count, lane * count);
        }
    }

    /// Hands the lanes down to the parts of the region that have a certificate.
    fn descend(
        &mut self,
        search: &Search,
        part: &Part,
        arguments: &[&[f64]],
        mut lanes: Vec<usize>,
        outputs: &mut [f64],
    ) {
        if let Some(cells) = &part.cells {
            let mut lacking = Vec::new();
            for (form, cell) in
                cells.iter().enumerate().flat_map(|(form, own)| own.iter().map(move |cell| (form, cell)))
            {
                self.solve_in(search, (form, cell), arguments, &lanes, &mut lacking, outputs);
            }
            if lacking.is_empty() {
                return;
            }
            lanes.retain(|lane| lacking.contains(lane));
            let count = search.outputs();
            lanes.iter().for_each(|lane| outputs[lane * count..][..count - 1].fill(f64::NAN));
        }
        let Some(cut) = part.cut(lanes.len()) else { return self.left.append(&mut lanes) };
        let (upper, lower): (Vec<usize>, Vec<usize>) = lanes.iter().partition(|&&lane| arguments[cut.0][lane] > cut.1);
        for (lanes, is_upper) in [(lower, false), (upper, true)].into_iter().filter(|(lanes, _)| !lanes.is_empty()) {
            if self.surveyors.is_empty() {
                self.surveyors = search.surveyors();
            }
            let half = part.half(&mut self.surveyors, cut, is_upper);
            self.descend(search, half, arguments, lanes, outputs);
        }
    }

    /// A lane is `lacking` if it has no root in an isolating box, which only a smaller part can prove.
    fn solve_in(
        &mut self,
        search: &Search,
        (form, cell): (usize, &Cell),
        arguments: &[&[f64]],
        lanes: &[usize],
        lacking: &mut Vec<usize>,
        outputs: &mut [f64],
    ) {
        let (newton, turns, _, sides) = &mut self.machines[form];
        let tasks =
            |range: Interval, way: f64| lanes.iter().map(move |&lane| Task::new(lane, [range.low, range.high], way));
        let (mut runs, is_sure): (Vec<Vec<Task>>, _) = match *cell {
            Cell::Isolating(ref region) => {
                let roots = newton.roots_in(region, arguments, lanes);
                let found = lanes.iter().zip(roots.chunks(region.len()));
                lacking.extend(found.clone().filter(|(_, root)| root[0].is_nan()).map(|(&lane, _)| lane));
                let (lanes, roots): (Vec<usize>, Vec<&[f64]>) = found.filter(|(_, root)| !root[0].is_nan()).unzip();
                return self.record(search, form, arguments, &lanes, |place, axis| roots[place][axis], outputs);
            }
            Cell::Bracket(own, is_sure) => {
                (vec![tasks(own.range, if own.rises { 1.0 } else { -1.0 }).collect()], is_sure)
            }
            Cell::Fold(range) => {
                let (Some(turns), mut turning) = (turns, tasks(range, 0.0).collect()) else { return };
                turns.keep_crossing(arguments, &mut turning, &mut self.left);
                turns.solve(arguments, &mut turning);
                let (mut before, mut after): (Vec<Task>, _) = (tasks(range, 0.0).collect(), Vec::new());
                for turn in &turning {
                    before[lanes.partition_point(|&lane| lane < turn.lane)].high = turn.x;
                    after.push(Task::new(turn.lane, [turn.x, range.high], 0.0));
                }
                if !turning.is_empty() {
                    load(sides, 1, arguments, turning.iter().map(|turn| turn.lane));
                    sides.load(0).iter_mut().zip(&turning).for_each(|(x, turn)| *x = turn.x);
                    sides.run();
                }
                let is_clear = |place| Sides::of(sides, search.ranges.len(), [0, 1], place).share() > 2.0 * TOUCHING;
                self.left.extend((0..turning.len()).filter(|&place| !is_clear(place)).map(|place| turning[place].lane));
                (vec![before, after], false)
            }
        };
        for tasks in &mut runs {
            if !is_sure {
                self.machines[form].0.keep_crossing(arguments, tasks, &mut self.left);
            }
            self.finish(search, form, arguments, tasks, outputs);
        }
    }

    fn finish(&mut self, search: &Search, form: usize, arguments: &[&[f64]], tasks: &mut [Task], outputs: &mut [f64]) {
        self.machines[form].0.solve(arguments, tasks);
        let lanes: Vec<usize> = tasks.iter().map(|task| task.lane).collect();
        self.record(search, form, arguments, &lanes, |place, _| tasks[place].x, outputs);
    }

    /// Puts a form's roots into their lanes' slots. A lane is left wherever the one test of a root could say otherwise.
    fn record(
        &mut self,
        search: &Search,
        form: usize,
        arguments: &[&[f64]],
        lanes: &[usize],
        searched: impl Fn(usize, usize) -> f64,
        outputs: &mut [f64],
    ) {
        if lanes.is_empty() {
            return;
        }
        let tolerance = if search.whole.is_none() { STEEP * self.machines[form].0.tolerance } else { 0.0 };
        let (machine, axes) = (&mut self.machines[form].2, search.forms.reduced[form].size());
        load(machine, axes, arguments, lanes.iter().copied());
        for axis in 0..axes {
            machine.load(axis).iter_mut().enumerate().for_each(|(place, x)| *x = searched(place, axis));
        }
        machine.run();
        let (size, count, lead) = (search.ranges.len(), search.outputs(), search.lead());
        let (mut is_clear, mut is_within) = ([true; LANES], [true; LANES]);
        for (place, (unknown, range)) in search.block.unknowns.iter().zip(&search.ranges).enumerate() {
            for ((is_clear, is_within), &value) in is_clear.iter_mut().zip(&mut is_within).zip(machine.output(place)) {
                *is_clear &= (value == 0.0) | (value.abs() > BALANCED * unknown.typical);
                *is_within &= (range.low <= value) & (value <= range.high);
            }
        }
        let (values, allowed): (Vec<&[f64]>, _) =
            ((0..=size).map(|output| machine.output(output)).collect(), BALANCED.max(tolerance));
        for (place, &lane) in lanes.iter().enumerate() {
            let (imbalance, own) = (values[size][place], &mut outputs[lane * count..][..count]);
            if is_clear[place] && (!is_within[place] || (imbalance > SLIGHT && !search.forms.reduced[form].is_factor)) {
                continue;
            }
            let taken = own[..count - 1].chunks_exact(size).take_while(|root| !root[0].is_nan()).count();
            let is_twin =
                |root: &[f64]| (0..size).all(|at| (root[at] - values[at][place]).abs() <= BLURRED * root[at].abs());
            if !(is_clear[place] && imbalance <= allowed)
                || taken == search.slots
                || own.chunks_exact(size).take(taken).any(is_twin)
            {
                self.left.push(lane);
                continue;
            }
            let slot = own.chunks_exact(size).take(taken).take_while(|root| root[lead] < values[lead][place]).count();
            if slot < taken {
                own.copy_within(slot * size..taken * size, (slot + 1) * size);
            }
            own[slot * size..][..size].iter_mut().zip(&values).for_each(|(output, values)| *output = values[place]);
        }
    }

    /// Continuation through an estimated routine, along a run of lanes whose first and last are solved already.
    fn follow(
        &mut self,
        search: &Search,
        arguments: &[&[f64]],
        run: &[usize],
        alone: &dyn Fn(usize, &mut [f64]),
        outputs: &mut [f64],
    ) {
        let (&[first, ref inner @ .., last], count) = (run, search.outputs()) else { return };
        let roots = |lane: usize| -> Vec<f64> {
            let slots = outputs[lane * count..][..count - 1].chunks(search.ranges.len());
            slots.map(|root| root[search.lead()]).filter(|x| !x.is_nan()).collect()
        };
        let (starts, ends) = (roots(first), roots(last));
        if inner.is_empty() || search.forms.reduced.len() != 1 || search.forms.reduced[0].size() > 1 {
            return self.left.extend(inner);
        } else if starts.len() != ends.len() || starts.is_empty() {
            let middle = run.len() / 2;
            alone(run[middle], outputs);
            return [&run[..=middle], &run[middle..]]
                .into_iter()
                .for_each(|run| self.follow(search, arguments, run, alone, outputs));
        }
        for (start, end) in starts.into_iter().zip(ends) {
            let room = (end - start).abs() + start.abs().min(end.abs()) / 2.0;
            let task = |(&lane, along): (&usize, u32)| {
                let mut task = Task::new(lane, [start.min(end) - room, start.max(end) + room], 0.0);
                task.x = start + (end - start) * f64::from(along) / (run.len() - 1) as f64;
                task
            };
            self.finish(search, 0, arguments, &mut inner.iter().zip(1..).map(task).collect::<Vec<_>>(), outputs);
        }
        let is_empty = |&&lane: &&usize| outputs[lane * count].is_nan();
        self.left.extend(inner.iter().filter(is_empty));
        inner.iter().for_each(|lane| outputs[lane * count + count - 1] = Flag::Unproved.code());
    }
}
