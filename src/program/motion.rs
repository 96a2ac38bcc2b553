//! A follower's motion as a formula in the cam's angle.

use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock, OnceLock};

use super::builder::{Builder, Wire};
use super::compiler::Compiler;
use super::curve::Curve;
use super::op::Program;
use super::range::Aggregate;
use super::undefined::Undefined;
use crate::functions::{EQUAL, Fault, Function, MeasuredLift, Operation, StandardLaw};
use crate::system::{Law, MotionExpr, SegmentExpr, Series, Stroke};

/// An angle this close to a join is on it, however the two were added up.
const JOIN_SLACK: f64 = 2e-14;
/// How near to 0 and 1 a law must start and end.
const LAW_SLACK: f64 = 1e-6;
/// Steps are sought so far past the full turn, which puts the join at zero inside.
const PAST_THE_JOIN: f64 = 1e-3;
/// A lift over its angle cubed must stay below this, so that squares and cubes of the derivatives do not overflow.
const MOST_JERK: f64 = 1e100;
/// A motion with more segments than this looks them up in tables, so that its formula does not grow with them.
const WRITTEN_SEGMENTS: usize = 16;

const EMPTY: Fault = Fault {
    message: "the motion is empty",
    help: "list its segments, as in `[rise(20mm, 90deg, cycloidal), fall(20mm, 90deg, cycloidal)]`",
};
const NO_LIFT: Fault = Fault { message: "the motion never lifts the follower", help: "add a rise and a fall" };
const BAD_ANGLE: Fault = Fault {
    message: "a segment's angle must be above zero",
    help: "give the angle that the cam turns through during it",
};
const BAD_LIFT: Fault = Fault {
    message: "a segment's lift must be above zero",
    help: "use `fall` with a positive lift to go down, and `dwell` to stay level",
};
const TOO_STEEP: Fault =
    Fault { message: "the segment is too steep to compute", help: "check its lift and angle, and their units" };
const PAST_A_TURN: Fault =
    Fault { message: "the motion passes a full turn", help: "make the angles add up to 360deg or less" };
const BELOW_BASE: Fault = Fault {
    message: "the motion goes below the base circle",
    help: "start at the follower's lowest point, and fall no further than it has risen",
};
pub(crate) const NO_RETURN: Fault =
    Fault { message: "the motion does not return to its start", help: "make the falls add up to the rises" };
const BAD_START: Fault = Fault {
    message: "the law does not start from 0",
    help: "a law gives the share of the lift for a share of the angle, so it must give 0 at 0 and 1 at 1",
};
const BAD_END: Fault = Fault { message: "the law does not end at 1", ..BAD_START };
const BROKEN: Fault = Fault {
    message: "the law jumps, which no follower can do",
    help: "make each piece of it start at the value at which the one before ends",
};
const BAD_ORDER: Fault = Fault {
    message: "the order of a derivative must be 0, 1, 2 or 3",
    help: "use 0 for lift, 1 for velocity, 2 for acceleration or 3 for jerk",
};

/// A segment in its place: the angle and the lift at which it starts, and how far it takes each.
pub(super) struct Placed<'m> {
    segment: &'m SegmentExpr,
    pub start: Wire,
    pub end: Wire,
    angle: Wire,
    level: Wire,
    travel: Wire,
}

pub(super) struct Course<'m> {
    pub segments: Vec<Placed<'m>>,
    /// 1, or no value if the segments make no motion.
    pub is_valid: Wire,
}

impl Placed<'_> {
    /// Its start, end, angle, level and travel, if none rests on an input.
    fn numbers(&self) -> Option<[f64; 5]> {
        let wires = [self.start, self.end, self.angle, self.level, self.travel];
        wires.iter().all(|wire| wire.known().is_some()).then(|| wires.map(|wire| wire.known().unwrap_or_default()))
    }
}

/// Segments of one shape share a formula.
#[derive(PartialEq)]
enum Shape {
    Dwell,
    Standard(StandardLaw),
    /// What the law comes to for a given wire, which is the same wire for the same formula.
    Own(Wire),
    Measured(*const MeasuredLift),
}

impl Builder {
    /// The item at a place, counting from zero.
    fn looked_up(&mut self, items: impl Iterator<Item = f64>, place: Wire) -> Wire {
        self.curve(Curve::Items(Series::Listed(items.collect::<Vec<_>>().into())), place)
    }
}

impl Compiler<'_> {
    pub(super) fn of_motion(&mut self, operation: Operation, motion: &MotionExpr, numbers: &[Wire]) -> Wire {
        let course = self.course(motion);
        let value = match (operation, numbers) {
            (Operation::CamAt, &[angle, order]) => {
                self.by_order(order, &mut |this, order| this.lift(&course, angle, order))
            }
            (Operation::CamStroke, &[angle]) => self.stroke(&course, angle),
            (Operation::CamStep, &[order, wanted]) => self.by_order(order, &mut |this, order| {
                let during = |this: &mut Self, angle| {
                    let (value, size) = (this.lift(&course, angle, order), this.builder.of(Function::Abs, wanted));
                    let is_whole = this.builder.at_most(size, 0.0);
                    this.branch(is_whole, |this, is_whole| {
                        if is_whole {
                            return value;
                        }
                        let stroke = this.stroke(&course, angle);
                        let agreement = this.builder.multiply(stroke, wanted);
                        let is_wanted = this.builder.below(0.0, agreement);
                        this.builder.select(is_wanted, value, 0.0)
                    })
                };
                this.reduce(Aggregate::Step, [Wire::ZERO, Wire::Known(TAU + PAST_THE_JOIN)], None, during)[0]
            }),
            _ => Wire::Known(f64::NAN),
        };
        self.builder.select(course.is_valid, value, 0.0)
    }

    fn stroke(&mut self, course: &Course, angle: Wire) -> Wire {
        self.by_segment(course, angle, &mut |this, placed, along| {
            let way = if let Law::Measured(_) = placed.segment.law {
                this.of_segment(placed, along, 1)
            } else {
                placed.travel
            };
            this.builder.of(Function::Sign, way)
        })
    }

    fn by_order(&mut self, order: Wire, value: &mut dyn FnMut(&mut Self, usize) -> Wire) -> Wire {
        let mut chosen = None;
        for listed in (0..=3).filter(|&listed| order.known().is_none_or(|order| order == listed as f64)) {
            let (gap, value) = (self.builder.subtract(order, listed as f64), value(self, listed));
            let size = self.builder.of(Function::Abs, gap);
            let is_it = self.builder.at_most(size, 0.0);
            chosen = Some(match chosen {
                Some(other) => self.builder.select(is_it, value, other),
                None => self.builder.require(is_it, value, BAD_ORDER),
            });
        }
        chosen.unwrap_or_else(|| self.builder.refuse(BAD_ORDER))
    }

    pub(super) fn course<'m>(&mut self, motion: &'m MotionExpr) -> Course<'m> {
        let (mut segments, mut rules) = (Vec::new(), Vec::new());
        let (mut start, mut level, mut highest) = (Wire::ZERO, Wire::ZERO, Wire::ZERO);
        for segment in &motion.segments {
            let (lift, angle) = (self.expr(&segment.lift), self.expr(&segment.angle));
            let mut holding = vec![(self.builder.below(0.0, angle), BAD_ANGLE)];
            match &segment.law {
                // Readings that start later than the segment before ends keep their own angles.
                Law::Measured(readings) => start = self.builder.call(Function::Max, start, readings.first_angle),
                _ if segment.stroke == Stroke::Dwell => {}
                Law::Standard(_) => holding.push((self.builder.below(0.0, lift), BAD_LIFT)),
                Law::Own(law) => {
                    holding.push((self.builder.below(0.0, lift), BAD_LIFT));
                    for (end, fault) in [(0.0, BAD_START), (1.0, BAD_END)] {
                        let value = self.apply(law, &[Wire::Known(end)]);
                        let gap = self.builder.subtract(value, end);
                        let size = self.builder.of(Function::Abs, gap);
                        holding.push((self.builder.at_most(size, LAW_SLACK), fault));
                    }
                    let jump =
                        self.reduce(Aggregate::Step, [Wire::ZERO, Wire::ONE], None, |this, u| this.apply(law, &[u]))[0];
                    holding.push((self.builder.at_most(jump, 0.0), BROKEN));
                }
            }
            let builder = &mut self.builder;
            let travel = if segment.stroke == Stroke::Fall { builder.multiply(lift, -1.0) } else { lift };
            let (end, next) = (builder.add(start, angle), builder.add(level, travel));
            highest = builder.call(Function::Max, highest, next);
            let (size, rounding, cube) =
                (builder.of(Function::Abs, next), builder.multiply(highest, EQUAL), builder.power(angle, 3.0));
            let (is_down, steepest) = (builder.at_most(size, rounding), builder.multiply(cube, MOST_JERK));
            let next = builder.select(is_down, 0.0, next);
            holding.push((builder.at_most(end, TAU * (1.0 + EQUAL)), PAST_A_TURN));
            holding.push((builder.below(lift, steepest), TOO_STEEP));
            holding.push((builder.at_most(0.0, next), BELOW_BASE));
            rules.extend(holding.into_iter().map(|(holds, fault)| (holds, fault, segment.span)));
            segments.push(Placed { segment, start, end, angle, level, travel });
            (start, level) = (end, next);
        }
        rules.push(
            match (motion.segments.iter().rfind(|segment| segment.stroke != Stroke::Dwell), motion.segments.first()) {
                (Some(last), _) => (self.builder.at_most(level, 0.0), NO_RETURN, last.span),
                (None, Some(first)) => (Wire::ZERO, NO_LIFT, first.span),
                (None, None) => (Wire::ZERO, EMPTY, motion.span),
            },
        );
        let is_valid = rules.into_iter().rev().fold(Wire::ONE, |later, (holds, fault, span)| {
            self.builder.require(holds, later, Undefined::Native(fault, Some(span)))
        });
        Course { segments, is_valid }
    }

    /// `value` of the segment that holds an angle, given how far along it that is. On a join it is the segment after.
    fn by_segment(
        &mut self,
        course: &Course,
        angle: Wire,
        value: &mut dyn FnMut(&mut Self, &Placed, Wire) -> Wire,
    ) -> Wire {
        let ahead = self.builder.add(angle, JOIN_SLACK);
        let ahead = self.builder.call(Function::Mod, ahead, TAU);
        let angle = self.builder.subtract(ahead, JOIN_SLACK);
        // The last segment of a full turn takes in what rounding leaves of it.
        let is_full =
            course.segments.last().and_then(|last| last.end.known()).is_some_and(|end| end >= TAU * (1.0 - EQUAL));
        let is_fixed = |placed: &Placed| course.is_valid == Wire::ONE && placed.numbers().is_some();
        let (mut chosen, mut is_last) = (Wire::ZERO, true);
        for run in course.segments.chunk_by(|a, b| is_fixed(a) && is_fixed(b)).rev() {
            let is_long = run.len() > WRITTEN_SEGMENTS && ahead.known().is_none();
            for part in run.chunks(if is_long { run.len() } else { 1 }).rev() {
                let is_before_end = if std::mem::take(&mut is_last) && is_full {
                    Wire::ONE
                } else {
                    self.builder.below(ahead, part[part.len() - 1].end)
                };
                let mut value = |this: &mut Self, placed: &Placed| {
                    let along = this.builder.subtract(angle, placed.start);
                    value(this, placed, along)
                };
                chosen = self.branch(is_before_end, |this, is_inside| match part {
                    _ if !is_inside => chosen,
                    [placed] => value(this, placed),
                    _ => this.by_table(part, ahead, &mut value),
                });
            }
        }
        chosen
    }

    /// `value` of the one among these fixed segments that holds an angle, with a formula for each law.
    fn by_table(
        &mut self,
        segments: &[Placed],
        angle: Wire,
        value: &mut dyn FnMut(&mut Self, &Placed) -> Wire,
    ) -> Wire {
        let numbers: Vec<[f64; 5]> = segments.iter().filter_map(Placed::numbers).collect();
        // A staircase, which steps up at each end but the last and reaches well past the turn on either side.
        let steps = numbers[..numbers.len() - 1].iter().flat_map(|&[_, end, ..]| [end; 2]);
        let angles = [-TAU].into_iter().chain(steps).chain([2.0 * TAU]).collect();
        let places = (0..numbers.len()).flat_map(|place| [place as f64; 2]).collect();
        let place = self.builder.curve(Curve::Lines([angles, places].map(Arc::new), 0), angle);
        let place = self.builder.of(Function::Round, place);
        let [start, end, angle, level, travel] =
            std::array::from_fn(|column| self.builder.looked_up(numbers.iter().map(|row| row[column]), place));
        let (mut shapes, mut numbers) = (Vec::<(Shape, &SegmentExpr)>::new(), Vec::new());
        for &Placed { segment, .. } in segments {
            let shape = match &segment.law {
                _ if segment.stroke == Stroke::Dwell => Shape::Dwell,
                Law::Standard(law) => Shape::Standard(*law),
                Law::Own(law) => Shape::Own(self.apply(law, &[place])),
                Law::Measured(readings) => Shape::Measured(Arc::as_ptr(readings)),
            };
            let known = shapes.iter().position(|(known, _)| *known == shape);
            numbers.push(known.unwrap_or(shapes.len()) as f64);
            shapes.extend(known.is_none().then_some((shape, segment)));
        }
        let (shape, mut chosen) = (self.builder.looked_up(numbers.into_iter(), place), None);
        for (number, (_, segment)) in shapes.into_iter().enumerate() {
            let own = value(self, &Placed { segment, start, end, angle, level, travel });
            let is_earlier = self.builder.below(shape, number as f64 - 0.5);
            chosen = Some(chosen.map_or(own, |earlier| self.builder.select(is_earlier, earlier, own)));
        }
        chosen.unwrap_or(Wire::ZERO)
    }

    /// The lift (order 0) or a derivative per radian at any cam angle.
    pub(super) fn lift(&mut self, course: &Course, angle: Wire, order: usize) -> Wire {
        self.by_segment(course, angle, &mut |this, placed, along| {
            let change = this.of_segment(placed, along, order);
            if order > 0 {
                return change;
            }
            // Neither rounding nor the smoothing of readings takes the follower inside the base circle.
            let lift = this.builder.add(placed.level, change);
            if matches!(placed.segment.law, Law::Standard(_)) {
                lift
            } else {
                this.builder.call(Function::Max, lift, 0.0)
            }
        })
    }

    /// How far the follower has moved in a segment, or a derivative of that.
    fn of_segment(&mut self, placed: &Placed, along: Wire, order: usize) -> Wire {
        let share = self.builder.divide(along, placed.angle);
        let shape = match &placed.segment.law {
            _ if placed.segment.stroke == Stroke::Dwell => return Wire::ZERO,
            Law::Measured(readings) => {
                let value = self.builder.curve(Curve::Spline(readings.spline.clone(), order), along);
                let has_begun = self.builder.at_most(-JOIN_SLACK, along);
                return self.builder.select(has_begun, value, 0.0);
            }
            Law::Standard(law) => self.builder.inline(compiled(*law, order), &[share])[0],
            Law::Own(law) => {
                let u = self.builder.input();
                self.ranging.push(u);
                let value = self.apply(law, &[u]);
                self.ranging.pop();
                self.builder.derivative(u, value, order, share)
            }
        };
        let builder = &mut self.builder;
        let width = builder.power(placed.angle, order as f64);
        let scale = builder.divide(placed.travel, width);
        builder.multiply(shape, scale)
    }
}

/// A standard law or one of its three derivatives, from the share of the angle. A cam asks for each dozens of times.
fn compiled(law: StandardLaw, order: usize) -> &'static Program {
    static PROGRAMS: LazyLock<Vec<[OnceLock<Arc<Program>>; 4]>> =
        LazyLock::new(|| StandardLaw::all().map(|_| Default::default()).collect());
    PROGRAMS[law as usize][order].get_or_init(|| {
        let mut builder = Builder::default();
        let u = builder.input();
        let derivative = (0..order).fold(standard(&mut builder, law, u), |lower, _| builder.slopes(u, &[lower])[0]);
        builder.program(&[u], &[derivative])
    })
}

fn standard(builder: &mut Builder, law: StandardLaw, u: Wire) -> Wire {
    let is_past = match law.turning_point() {
        turn if turn.is_finite() => builder.at_most(turn - JOIN_SLACK, u),
        turn => Wire::Known((turn < 0.0).into()),
    };
    let left = builder.subtract(1.0, u);
    let from_end = builder.select(is_past, left, u);
    let mut lift = Wire::ZERO;
    for (index, (start, rule)) in law.pieces().into_iter().enumerate() {
        let has_begun = if index == 0 { Wire::ONE } else { builder.at_most(start, from_end) };
        let piece = builder.rule(&rule, &[from_end]);
        lift = builder.select(has_begun, piece, lift);
    }
    let rest = builder.subtract(1.0, lift);
    builder.select(is_past, rest, lift)
}
