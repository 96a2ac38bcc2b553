//! A range as a step of a program, and its derivatives.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::enclose::{Encloser, PANELS, Panelling};
use super::fold::Fold;
use super::hazard::{Copied, Hazard, Nature, Nesting};
use super::joins::{Joins, Knots, steps_among};
use super::method::{Aggregate, Caption, Trouble};
use super::nest::{CALL_WORK, Nest, spend};
use super::scrutiny::Scrutiny;
use super::survey::Survey;
use crate::functions::{Fault, Function, Interval};
use crate::program::builder::{Builder, Wire};
use crate::program::machine::{LANES, Machine};
use crate::program::op::Program;
use crate::program::routine::{Accuracy, Partial, Routine, Runner};
use crate::program::slopes::NO_SLOPE;
use crate::program::undefined::{RangeFault, Undefined};

/// A search tries the same points at row after row of a sweep, so this many results are remembered.
const REMEMBERED: usize = 4096;
/// While the sign of a peak's slope is in doubt, the panels that may hold the peak are cut finer so many times.
const NARROWINGS: usize = 3;
/// That is not tried while an argument spans more than this factor, since its own width would keep the doubt.
const NARROW_ARGUMENT: f64 = 8.0;
/// A place of trouble within this share of the range's ends from zero is shown as zero.
const AT_ZERO: f64 = 1e-12;
/// The difference that checks a derivative: its step as a share of the argument, how far it may be out as a share of
/// itself, and the error of the two results as a share of theirs.
const CHECK_STEP: f64 = 1e-5;
const CHECK_SHARE: f64 = 1e-3;
const CHECK_NOISE: f64 = 2e-9;

const UNTOLD_JUMPS: Fault =
    Fault { message: "the expression switches too often for its jumps to be found", help: "use a smoother formula" };
const ENDLESS: Fault = Fault { message: "an end of the range is not finite", help: "give the range two finite ends" };

#[derive(Debug)]
pub(crate) struct Reduce {
    method: Aggregate,
    /// Its first input is the variable.
    body: Arc<Program>,
    label: Option<Caption>,
}

impl Program {
    /// The program of what `change` makes of this one's first output.
    fn changed(&self, change: impl FnOnce(&mut Builder, &[Wire], Wire) -> Wire) -> Arc<Self> {
        let (mut builder, inputs, outputs) = Builder::from_program(self);
        let output = change(&mut builder, &inputs, outputs[0]);
        builder.program(&inputs, &[output])
    }

    fn slope(&self, input: usize) -> Arc<Self> {
        self.changed(|builder, inputs, value| builder.slopes(inputs[input], &[value])[0])
    }
}

impl Reduce {
    pub(crate) fn new(method: Aggregate, body: Arc<Program>, label: Option<Caption>) -> Arc<Self> {
        Arc::new(Self { method, body, label })
    }

    fn with(&self, method: Aggregate, body: Arc<Program>) -> Arc<Self> {
        Self::new(method, body, self.label.clone())
    }

    fn runner(self: Arc<Self>) -> Reducing {
        let (survey, point, joins, fold, slope, encloser, known) = Default::default();
        Reducing { reduce: self, survey, point, joins, fold, slope, encloser, known }
    }

    fn survey(&self) -> Survey {
        let body = &self.body;
        let joins = match self.method {
            Aggregate::Swing => Joins::new(&body.changed(|builder, _, value| builder.of(Function::Abs, value)), true),
            _ => Joins::new(body, self.method == Aggregate::Integral),
        };
        let mut copied = Copied::new(body);
        let (value, mut hazards) = (copied.value(), copied.hazards::<Self>());
        if self.method == Aggregate::Swing {
            let nature = Nature::Switch { knots: Knots::zero(), is_corner: true };
            hazards.push(Hazard { nature, argument: value, result: value });
        }
        let projected = body.has_routines().then(|| Copied::new(body)).and_then(|mut copied| {
            let hazards = copied.projected_hazards::<Self>();
            (!hazards.is_empty()).then(|| Scrutiny::new(copied, None, hazards))
        });
        Survey::new(joins, Scrutiny::new(copied, Some(value), hazards), projected)
    }
}

impl Nesting for Reduce {
    fn opened(routine: &dyn Routine) -> Option<(Aggregate, &Arc<Program>)> {
        (routine as &dyn Any).downcast_ref::<Self>().map(|reduce| (reduce.method, &reduce.body))
    }

    fn greatest(body: Arc<Program>) -> Arc<dyn Routine> {
        Self::new(Aggregate::Peak { is_placed: false }, body, None)
    }
}

impl Routine for Reduce {
    fn outputs(&self) -> usize {
        if matches!(self.method, Aggregate::Peak { .. } | Aggregate::Greatest) { 2 } else { 1 }
    }

    fn cost(&self) -> usize {
        if matches!(self.method, Aggregate::AtEnd(_) | Aggregate::Running) {
            return self.body.cost();
        }
        // What rests on the variable alone is mostly kept from one run to the next.
        let kept = if self.method.is_continuous() { self.body.ops_resting_on_first_input_alone() } else { 0 };
        (self.body.cost() - kept + kept / 8).saturating_mul(2 * PANELS)
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        Box::new(self.runner())
    }

    fn accuracy(&self) -> Accuracy {
        self.body.accuracy()
    }

    fn partial(self: Arc<Self>, argument: usize) -> Partial {
        let input = argument.saturating_sub(1);
        Partial::Routine(match (self.method, argument) {
            (Aggregate::Swing | Aggregate::Step, _) => return Partial::Unknown,
            (Aggregate::Sum | Aggregate::Running | Aggregate::Greatest, 0 | 1) => return Partial::Zero,
            (Aggregate::AtEnd(end), 0 | 1) if end != argument => return Partial::Zero,
            (Aggregate::Integral, 0) => {
                self.with(Aggregate::AtEnd(0), self.body.changed(|builder, _, value| builder.multiply(value, -1.0)))
            }
            (Aggregate::Integral, 1) => self.with(Aggregate::AtEnd(1), self.body.clone()),
            (Aggregate::Integral, _) if self.body.has_moving_jumps(input) => {
                Arc::new(CheckedSlope { slope: self.body.slope(input), of: self, argument })
            }
            (Aggregate::Integral | Aggregate::AtEnd(_) | Aggregate::Sum | Aggregate::Running, _) => {
                self.with(self.method, self.body.slope(input))
            }
            (Aggregate::Peak { .. } | Aggregate::Greatest, _) => {
                Arc::new(CheckedSlope { slope: self.body.slope(input), of: self, argument })
            }
        })
    }
}

struct Reducing {
    reduce: Arc<Reduce>,
    /// Each is made when it is first needed.
    survey: Option<Survey>,
    point: Option<Machine>,
    joins: Option<Joins>,
    fold: Option<Fold>,
    slope: Option<Machine>,
    encloser: Option<Encloser>,
    known: FxHashMap<Vec<u64>, Result<[f64; 2], Undefined>>,
}

impl Reducing {
    fn compute(&mut self, arguments: &[f64]) -> Result<[f64; 2], Trouble> {
        let Reduce { method, body, .. } = &*self.reduce;
        let (ends, others) = ([arguments[0], arguments[1]], &arguments[2..]);
        if !method.is_continuous() {
            let fold = self.fold.get_or_insert_with(|| Fold::new(Machine::new(body.clone(), LANES)));
            return match method {
                Aggregate::Greatest => fold.greatest(ends, others),
                Aggregate::Running => fold.running(ends, others).map(|total| [total; 2]),
                _ => fold.sum(ends, others).map(|total| [total; 2]),
            };
        } else if ends.iter().any(|end| end.is_nan()) {
            return Err(Trouble(Undefined::Unbounded, None));
        } else if !(ends[1] - ends[0]).is_finite() {
            return Err(ENDLESS.into());
        }
        let (from, to) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let survey = || self.reduce.survey();
        match *method {
            Aggregate::AtEnd(end) => self.at(ends[end], others),
            Aggregate::Peak { .. } if from == to => self.at(from, others),
            _ if from == to => Ok([0.0; 2]),
            Aggregate::Peak { is_placed } => {
                let slope = is_placed.then(|| self.slope.get_or_insert_with(|| Machine::new(body.slope(0), 1)));
                self.survey.get_or_insert_with(survey).peak(from, to, others, slope)
            }
            Aggregate::Step => Ok([self.largest_step(from, to, others)?; 2]),
            Aggregate::Swing => Ok([self.survey.get_or_insert_with(survey).swing(from, to, others)?; 2]),
            _ => {
                Ok([self.survey.get_or_insert_with(survey).integral(from, to, others)? * (ends[1] - ends[0]).signum();
                    2])
            }
        }
    }

    fn at(&mut self, x: f64, others: &[f64]) -> Result<[f64; 2], Trouble> {
        let point = self.point.get_or_insert_with(|| Machine::new(self.reduce.body.clone(), 1));
        point.set_from(1, others);
        let value = Some(point.at(&[x])).filter(|value| value.is_finite());
        value
            .map(|value| [value, x])
            .ok_or_else(|| Trouble(point.why_undefined(0).unwrap_or(Undefined::Overflow), Some(x)))
    }

    fn largest_step(&mut self, from: f64, to: f64, others: &[f64]) -> Result<f64, Trouble> {
        let joins = self.joins.get_or_insert_with(|| Joins::new(&self.reduce.body, false));
        let mut places = joins.find(from, to, others)?.to_vec();
        if !joins.is_complete {
            let survey = self.survey.get_or_insert_with(|| self.reduce.survey());
            survey.begin(from, to, others)?;
            while survey.refine(|panel| panel.doubt.is_some())? {}
            if survey.splits == 0 {
                return Err(UNTOLD_JUMPS.into());
            }
            survey.sort();
            places = survey.panels.iter().map(|panel| panel.from).chain([to]).collect();
        }
        let point = self.point.get_or_insert_with(|| Machine::new(self.reduce.body.clone(), 1));
        point.set_from(1, others);
        Ok(steps_among(&places, &mut |x| point.at(&[x])).into_iter().map(|(_, step)| step).fold(0.0, f64::max))
    }

    fn result(&mut self, arguments: &[f64]) -> Result<[f64; 2], Undefined> {
        let is_quick = matches!(self.reduce.method, Aggregate::Running | Aggregate::AtEnd(_));
        let key = (!is_quick).then(|| arguments.iter().map(|argument| argument.to_bits()).collect::<Vec<_>>());
        if let Some(known) = key.as_ref().and_then(|key| self.known.get(key)) {
            return known.clone();
        }
        let nest = Nest::enter();
        let computed = spend(if is_quick { 0 } else { CALL_WORK }).and_then(|()| self.compute(arguments));
        let reach = arguments[0].abs().max(arguments[1].abs());
        let at_zero =
            |Trouble(cause, near)| Trouble(cause, near.map(|x| if x.abs() < AT_ZERO * reach { 0.0 } else { x }));
        let result =
            nest.judge(computed).map_err(at_zero).map_err(|Trouble(cause, near)| match (cause, &self.reduce.label) {
                (cause @ (Undefined::Unbounded | Undefined::Over(_) | Undefined::Native(_, Some(_))), _)
                | (cause, None) => cause,
                (cause, Some(label)) => {
                    Undefined::Over(RangeFault { cause, span: label.span, local: label.local.clone(), near }.into())
                }
            });
        if self.known.len() == REMEMBERED {
            self.known.clear();
        }
        self.known.extend(key.filter(|_| !nest.is_spent()).map(|key| (key, result.clone())));
        result
    }
}

impl Runner for Reducing {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let count = outputs.len();
        outputs.copy_from_slice(&self.result(arguments)?[..count]);
        Ok(())
    }

    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        let Reduce { method, body, .. } = &*self.reduce;
        self.encloser.get_or_insert_with(|| Encloser::new(*method, body)).enclose(arguments, outputs);
    }
}

/// The derivative of a range that is exact unless a jump, or a corner at the peak, moves with the argument.
/// A difference shows when one does, and then there is none.
#[derive(Debug)]
struct CheckedSlope {
    of: Arc<Reduce>,
    argument: usize,
    /// Of the body, by the argument or, for an end, by its variable.
    slope: Arc<Program>,
}

struct Checking {
    checked: Arc<CheckedSlope>,
    whole: Reducing,
    part: Reducing,
    layout: Panelling,
    bounds: [Machine<Interval>; 2],
}

impl Routine for CheckedSlope {
    fn outputs(&self) -> usize {
        1
    }

    fn cost(&self) -> usize {
        self.of.cost().saturating_mul(3)
    }

    fn accuracy(&self) -> Accuracy {
        self.of.accuracy()
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        let (of, is_integral) = (&self.of, self.of.method == Aggregate::Integral);
        let placed =
            if matches!(of.method, Aggregate::Peak { .. }) { Aggregate::Peak { is_placed: true } } else { of.method };
        let part =
            of.with(if is_integral { Aggregate::Integral } else { Aggregate::AtEnd(0) }, self.slope.clone()).runner();
        let (layout, bounds) = (Panelling::new(&of.body), [&of.body, &self.slope].map(Panelling::machine));
        Box::new(Checking { whole: of.with(placed, of.body.clone()).runner(), part, layout, bounds, checked: self })
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Unknown
    }
}

impl Runner for Checking {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        let (argument, [value, place]) = (self.checked.argument, self.whole.result(arguments)?);
        outputs[0] = match self.checked.of.method {
            Aggregate::Integral => self.part.result(arguments)?[0],
            _ if argument < 2 && place != arguments[argument] => 0.0,
            _ => self.part.result(&[&[place; 2], &arguments[2..]].concat())?[0],
        };
        let step = CHECK_STEP * Some(arguments[argument].abs()).filter(|&size| size > 0.0).unwrap_or(1.0);
        let mut moved = arguments.to_vec();
        for step in [-step, step] {
            moved[argument] = arguments[argument] + step;
            let change = self.whole.result(&moved)?[0] - value;
            if (change - outputs[0] * step).abs() > CHECK_SHARE * change.abs() + CHECK_NOISE * value.abs() {
                return Err(NO_SLOPE.into());
            }
        }
        Ok(())
    }

    fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        let (of, argument) = (&self.checked.of, self.checked.argument);
        if of.method == Aggregate::Integral || (argument > 1 && of.body.has_moving_jumps(argument - 1)) {
            return outputs.fill(Interval::UNKNOWN);
        }
        self.layout.lay(arguments);
        let is_narrow = arguments[2..].iter().all(|other| other.most() <= NARROW_ARGUMENT * other.least());
        let mut narrowings = if is_narrow && argument > 1 && of.method.is_continuous() { NARROWINGS } else { 0 };
        let slope = loop {
            let [heights, slopes] = self.bounds.each_mut().map(|body| self.layout.enclose(body, arguments));
            // Over whole numbers a panel may hold none, so its least value says nothing.
            let sure = heights.iter().filter(|height| !height.has_gaps() && of.method.is_continuous());
            let floor = sure.map(|height| height.low).fold(f64::NEG_INFINITY, f64::max);
            let may_peak = |panel: usize| heights[panel].high >= floor && !heights[panel].is_empty();
            let candidates = (0..heights.len()).filter(|&panel| may_peak(panel) && !slopes[panel].is_empty());
            let slope = candidates.map(|panel| slopes[panel]).reduce(Interval::hull).unwrap_or(Interval::UNKNOWN);
            if !slope.holds(0.0) || narrowings == 0 || !self.layout.narrow_to(may_peak) {
                break slope;
            }
            narrowings -= 1;
        };
        outputs[0] = if argument < 2 { slope.hull(Interval::point(0.0)) } else { slope };
    }
}
