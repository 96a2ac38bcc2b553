//! The routine that gives each point its roots, in order of one unknown, and then a [`Flag`].

mod enclosing;
mod solving;

use std::sync::Arc;

use super::Surroundings;
use super::certificate::{Cell, Part, Surveyor};
use super::newton::Newton;
use super::slopes::Slopes;
use crate::functions::{Function, Interval};
use crate::program::{Accuracy, LANES, Machine, Partial, Program, Routine, Runner, Undefined, Wire};
use crate::roots::block::Block;
use crate::roots::find::{Effort, find};
use crate::roots::form::{Form, Forms, Input};
use crate::roots::prune::{Cover, Region};
use crate::roots::tolerances::{CONVERGED, STEEP, WORKED_TO};

pub(crate) const MOST_SLOTS: usize = 8;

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

fn programs(block: &Block, form: &Form, written: &Form) -> Programs {
    let (size, count) = (form.size(), written.size());
    let linearised = form.derived(|builder, inputs, outputs| {
        let by = inputs[..size].iter().filter(|_| size > 1 || !form.values.has_routines());
        outputs[..size].iter().copied().chain(by.flat_map(|&x| builder.slopes(x, &outputs[..size]))).collect()
    });
    let unknowns = form.derived(|builder, inputs, outputs| {
        let sides =
            form.is_wider.then(|| builder.inline(written.sides(), &[&outputs[size..], &inputs[size..]].concat()));
        let worst = sides.iter().flat_map(|sides| (0..count).map(move |own| (sides, own))).fold(
            Wire::ZERO,
            |worst, (sides, own)| {
                let gap = builder.of(Function::Abs, sides[own]);
                let scale = builder.call(Function::Max, sides[2 * count + 3 * own], f64::MIN_POSITIVE);
                let share =
                    if block.may_be_false(own) { builder.divide(gap, scale) } else { builder.multiply(gap, 0.0) };
                builder.call(Function::Max, worst, share)
            },
        );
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
        let programs = forms.reduced.iter().map(|form| programs(&block, form, &forms.written)).collect();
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
