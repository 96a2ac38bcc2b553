//! The routine that gives each point its roots, in order of one unknown, and then a [`Flag`].

use std::sync::Arc;

use super::Surroundings;
use super::certificate::{Cell, Part, Surveyor};
use super::newton::{Newton, Task, load};
use super::slopes::Slopes;
use crate::functions::{Function, Interval};
use crate::program::{Accuracy, LANES, Machine, Partial, Program, Routine, Runner, Undefined, Wire};
use crate::roots::accept::Sides;
use crate::roots::block::Block;
use crate::roots::enclosed::Examined;
use crate::roots::find::{Effort, find};
use crate::roots::form::{Form, Forms, Input};
use crate::roots::prune::{Cover, Region};
use crate::roots::tolerances::{BALANCED, BLURRED, CONVERGED, SLIGHT, STEEP, TOUCHING, WORKED_TO};

pub(crate) const MOST_SLOTS: usize = 8;
/// Through an estimated routine, points this far apart are searched in full, and their roots followed between.
const ANCHORS: usize = 64;

/// How a point's search went.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flag {
    Proved,
    Unproved,
    /// As those two, but the roots that a requirement rules out are left out.
    Windowed,
    WindowedUnproved,
    /// It has more roots than there are slots.
    Crowded,
    /// It has far more, or a family of them, or a single run would search further.
    Failed,
}

impl Flag {
    pub(crate) fn code(self) -> f64 {
        f64::from(self as u8)
    }
}

/// What Newton's method runs on a form, the residual's bends, and what gives the unknowns and their worst imbalance.
type Programs = (Arc<Program>, Option<Arc<Program>>, Arc<Program>);

#[derive(Debug)]
pub(super) struct Search {
    block: Block,
    inputs: Vec<Input>,
    /// What the requirements allow each unknown at every point, and whether that is all that they say at any.
    allowed: (Region, bool),
    forms: Forms,
    programs: Vec<Programs>,
    /// What is searched of each unknown: all of it, unless it `is_windowed` to what the requirements allow.
    ranges: Region,
    pub is_windowed: bool,
    whole: Option<Part>,
    slots: usize,
}

fn programs(form: &Form, written: &Form) -> Programs {
    let (size, count) = (form.size(), written.size());
    let linearised = form.derived(|builder, inputs, outputs| {
        let by = inputs[..size].iter().filter(|_| size > 1 || !form.values.has_routines());
        outputs[..size].iter().copied().chain(by.flat_map(|&x| builder.slopes(x, &outputs[..size]))).collect()
    });
    let unknowns = form.derived(|builder, inputs, outputs| {
        let sides =
            form.is_wider.then(|| builder.inline(written.sides(), &[&outputs[size..], &inputs[size..]].concat()));
        let worst = sides.iter().flat_map(|sides| (0..count).map(|own| [sides[own], sides[2 * count + 3 * own]]));
        let worst = worst.fold(Wire::ZERO, |worst, [residual, scale]| {
            let [gap, scale] = [(residual, Function::Abs, residual), (scale, Function::Max, f64::MIN_POSITIVE.into())]
                .map(|(a, function, b)| builder.call(function, a, b));
            let share = builder.divide(gap, scale);
            builder.call(Function::Max, worst, share)
        });
        [&outputs[size..], &[worst]].concat()
    });
    (linearised, form.bends(), unknowns)
}

impl Search {
    pub(super) fn new(block: Block, inputs: Vec<Input>, allowed: (Region, bool), around: Surroundings) -> Self {
        let is_own = |argument: usize| move |input: &Input| matches!(input, Input::Moving(own) if *own == argument);
        let axes: Vec<usize> = (0..).map_while(|argument| inputs.iter().position(is_own(argument))).collect();
        let region: Region = axes.iter().map(|&input| around.ranges[input]).collect();
        let example = |example: &Vec<f64>| axes.iter().map(|&input| example[input]).collect();
        let examples: Vec<Vec<f64>> = around.examples.iter().map(example).collect();
        let (forms, ranges) = (Forms::new(&block, &inputs, 1), block.reach());
        let programs = forms.reduced.iter().map(|form| programs(form, &forms.written)).collect();
        let mut search = Self {
            block,
            inputs,
            allowed,
            forms,
            programs,
            ranges,
            is_windowed: false,
            whole: None,
            slots: MOST_SLOTS,
        };
        let is_certain = !search.forms.written.values.is_estimated() && region.iter().all(|range| !range.is_empty());
        let survey =
            |search: &Self| Part::new(&mut search.surveyors(), region.clone(), 0, &search.unproved(), &examples);
        search.whole = is_certain.then(|| survey(&search));
        let window: Region = search.ranges.iter().zip(&search.allowed.0).map(|(a, &b)| a.meet(b)).collect();
        let is_crowded = |part: &Part| part.covers.iter().map(|own| own.brackets.len()).sum::<usize>() > MOST_SLOTS;
        if search.whole.as_ref().is_some_and(|part| part.is_hopeless || is_crowded(part))
            && window != search.ranges
            && window.iter().all(|range| !range.is_empty())
        {
            (search.ranges, search.is_windowed) = (window, true);
            search.whole = Some(survey(&search));
        }
        let room = |cell: &Cell| if matches!(cell, Cell::Fold(_)) { 2 } else { 1 };
        let cells = search.whole.as_ref().and_then(|part| part.cells.as_ref());
        let slots = cells.map(|cells| cells.iter().flatten().map(room).sum()).unwrap_or_else(|| {
            let (mut searching, mut outputs) = (Searching::new(&search), vec![f64::NAN; search.outputs()]);
            let mut count = |example: &Vec<f64>| {
                searching.solve(&search, &example.iter().map(std::slice::from_ref).collect::<Vec<_>>(), &mut outputs);
                outputs.chunks_exact(search.ranges.len()).take(MOST_SLOTS).filter(|root| !root[0].is_nan()).count()
            };
            let tried = if search.whole.as_ref().is_none_or(|part| part.is_hopeless) { 1 } else { examples.len() };
            examples.iter().take(tried).map(&mut count).fold(1, usize::max) + around.spare
        });
        Self { slots: slots.clamp(1, MOST_SLOTS), ..search }
    }

    fn surveyors(&self) -> Vec<Surveyor> {
        let forms = self.forms.reduced.iter().zip(&self.programs);
        forms.map(|(form, own)| Surveyor::new(&self.block, form, own.1.as_ref(), &self.ranges)).collect()
    }

    fn unproved(&self) -> Vec<Cover> {
        let whole = |form: &Form| Cover::unproved(vec![form.places.iter().map(|&place| self.ranges[place]).collect()]);
        self.forms.reduced.iter().map(whole).collect()
    }

    /// The place of the unknown by which roots are put in order.
    fn lead(&self) -> usize {
        self.forms.reduced.first().map_or(0, |form| form.places[0])
    }

    /// The search at one point, as a single run makes it.
    fn alone(&self, arguments: &[f64], outputs: &mut [f64]) {
        let inputs: Vec<f64> = self.inputs.iter().map(|input| input.value(arguments)).collect();
        let mut roots = find(&self.block, &inputs, &|| self.allowed.0.clone(), Effort::Full);
        // A single run would search again, within limits that move with the point.
        let may_differ = !self.allowed.1 && (roots.coverage.doubt().is_some() || self.is_windowed);
        let may_differ = may_differ && (self.whole.is_some() || roots.points.is_empty());
        roots.points.retain(|root| !self.is_windowed || root.iter().zip(&self.ranges).all(|(&x, own)| own.holds(x)));
        roots.points.sort_by(|a, b| a[self.lead()].total_cmp(&b[self.lead()]));
        let flag = match (roots.points.len(), self.is_windowed, roots.coverage.doubt()) {
            (count, ..) if count > MOST_SLOTS || roots.family.is_some() || may_differ => Flag::Failed,
            (count, ..) if count > self.slots => Flag::Crowded,
            (_, true, doubt) => doubt.map_or(Flag::Windowed, |_| Flag::WindowedUnproved),
            (_, false, doubt) => doubt.map_or(Flag::Proved, |_| Flag::Unproved),
        };
        let values = roots.points.concat().into_iter().filter(|_| roots.points.len() <= self.slots);
        outputs.iter_mut().zip(values.chain(std::iter::repeat(f64::NAN))).for_each(|(output, value)| *output = value);
        outputs[self.outputs() - 1] = flag.code();
    }
}

impl Routine for Search {
    fn outputs(&self) -> usize {
        self.slots * self.ranges.len() + 1
    }

    fn cost(&self) -> usize {
        self.programs.iter().map(|own| own.0.cost().saturating_mul(16)).fold(0, usize::saturating_add)
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        Box::new((Searching::new(&self), self))
    }

    fn partial(self: Arc<Self>, argument: usize) -> Partial {
        Slopes::partial(self.clone(), &self.forms.written, argument)
    }

    fn accuracy(&self) -> Accuracy {
        self.forms.written.values.accuracy()
    }
}

struct Searching {
    /// Made when a part or an enclosure is first needed.
    surveyors: Vec<Surveyor>,
    /// By form: for its roots, for its turns, for its unknowns, and for its sides.
    machines: Vec<(Newton, Option<Newton>, Machine, Machine)>,
    /// The lanes that must be searched alone.
    left: Vec<usize>,
}

impl Searching {
    fn new(search: &Search) -> Self {
        let tolerance = match search.accuracy() {
            Accuracy::Estimated(error) => STEEP * error,
            Accuracy::Enclosed => {
                if search.forms.written.values.has_routines() {
                    WORKED_TO
                } else {
                    CONVERGED
                }
            }
        };
        let newton = |program: &Arc<Program>| Newton { machine: Machine::new(program.clone(), LANES), tolerance };
        let machines = search.programs.iter().zip(&search.forms.reduced).map(|((roots, bends, unknowns), form)| {
            let [unknowns, sides] = [unknowns, form.sides()].map(|program| Machine::new(program.clone(), LANES));
            (newton(roots), bends.as_ref().map(newton), unknowns, sides)
        });
        Self { surveyors: Vec::new(), machines: machines.collect(), left: Vec::new() }
    }

    fn solve(&mut self, search: &Search, arguments: &[&[f64]], outputs: &mut [f64]) {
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
            if is_clear[place] && (!is_within[place] || imbalance > SLIGHT) {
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

    /// Every unknown at each root that arguments in these ranges may have, and whether they are sure to have just those.
    fn enclosures(&mut self, search: &Search, whole: &Part, region: &[Interval]) -> (Vec<Region>, bool) {
        if self.surveyors.is_empty() {
            self.surveyors = search.surveyors();
        }
        let is_inside = region.iter().zip(&whole.region).all(|(own, whole)| own.is_within(*whole));
        let (unproved, mut roots, mut is_sure) = (search.unproved(), Vec::new(), true);
        for (surveyor, wider) in self.surveyors.iter_mut().zip(if is_inside { &whole.covers } else { &unproved }) {
            let cover = surveyor.refine(wider, region, !is_inside);
            let mut boxes: Vec<Region> =
                cover.near.iter().map(|&near| vec![near]).chain(cover.open).chain(cover.isolating).collect();
            is_sure &= boxes.is_empty();
            for mut bracket in cover.brackets {
                is_sure &= surveyor.is_sure(bracket);
                for _ in 0..30 {
                    let Examined::AtMostOne(next) = surveyor.enclosed.examine(&[bracket.range], false) else { break };
                    if std::mem::replace(&mut bracket.range, next[0]).width() * 0.9 <= next[0].width() {
                        break;
                    }
                }
                // Newton's method stalls where the slope is loose.
                let share = SLIGHT * bracket.range.width() / bracket.range.most();
                surveyor.tighten(&mut bracket, share.max(BLURRED));
                boxes.push(vec![bracket.range]);
            }
            roots.extend(boxes.iter().map(|own| surveyor.enclosed.unknowns(own)));
        }
        roots.retain(|root: &Region| root.iter().zip(&search.ranges).all(|(own, range)| !own.meet(*range).is_empty()));
        roots.sort_by(|a, b| a[search.lead()].low.total_cmp(&b[search.lead()].low));
        is_sure &= roots.iter().all(|root| root.iter().zip(&search.ranges).all(|(own, range)| own.is_within(*range)))
            && roots.array_windows().all(|[a, b]| a[search.lead()].high < b[search.lead()].low)
            && roots.len() <= search.slots;
        if is_sure && search.forms.reduced.iter().any(|form| form.is_wider) {
            // A true root can turn into a false one only where the written relations have a kink or a gap.
            let written = &search.forms.written;
            let is_smooth = |root: &Region| {
                [(&written.values, written.size()), (written.slopes(), written.size().pow(2))].iter().all(
                    |&(program, count)| {
                        let mut machine = Machine::new(program.clone(), 1);
                        machine.at(&[root, region].concat());
                        (0..count)
                            .map(|output| machine.output(output)[0])
                            .all(|own| own.is_continuous() && own.is_bounded())
                    },
                )
            };
            let (middle, mut outputs): (Vec<f64>, _) =
                (region.iter().map(|range| range.middle()).collect(), vec![0.0; search.outputs()]);
            self.solve(search, &middle.iter().map(std::slice::from_ref).collect::<Vec<_>>(), &mut outputs);
            is_sure =
                roots.iter().all(is_smooth) && outputs[..roots.len() * search.ranges.len()].iter().all(|x| !x.is_nan());
        }
        (roots, is_sure)
    }
}

impl Runner for (Searching, Arc<Search>) {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        self.0.solve(&self.1, &arguments.iter().map(std::slice::from_ref).collect::<Vec<_>>(), outputs);
        Ok(())
    }

    fn run_lanes(&mut self, arguments: &[&[f64]], outputs: &mut [f64], count: usize) {
        for (first, outputs) in (0..).step_by(LANES).zip(outputs.chunks_mut(LANES * count)) {
            let own: Vec<&[f64]> = arguments.iter().map(|values| &values[first..][..outputs.len() / count]).collect();
            self.0.solve(&self.1, &own, outputs);
        }
    }

    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        let (searching, search) = self;
        let Some(whole) = &search.whole else { return outputs.fill(Interval::UNKNOWN) };
        let (region, size) = (arguments, search.ranges.len());
        let plain: Region = region.iter().map(|range| Interval::new(range.low, range.high)).collect();
        let is_empty = region.iter().any(|range| range.is_empty());
        let (roots, is_sure) = if is_empty { (Vec::new(), true) } else { searching.enclosures(search, whole, &plain) };
        for (output, (slot, place)) in outputs.iter_mut().zip((0..).map(|at: usize| (at / size, at % size))) {
            let any = || roots.iter().map(|root| root[place].meet(search.ranges[place])).reduce(Interval::hull);
            let root = if is_sure { roots.get(slot).map(|root| root[place]) } else { any() };
            let root = root.unwrap_or(Interval::NONE).with_gaps_if(!is_sure).jumping_if(!is_sure);
            *output = region.iter().fold(root, |root, &argument| root.resting_on(argument));
        }
        outputs[search.outputs() - 1] = Interval::new(0.0, Flag::Failed.code()).jumping_if(true);
    }
}
