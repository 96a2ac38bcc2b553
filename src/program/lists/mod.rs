//! Lists, and the functions of them. A list is compiled as its item at any place, so none is ever written out.

use std::sync::Arc;

use super::builder::Wire;
use super::compiler::Compiler;
use super::curve::{Curve, NO_SUCH_ITEM, OUTSIDE};
use super::range::Aggregate;
use crate::functions::{Fault, Function, Operation, Reduction};
use crate::syntax::Comparator;
use crate::system::{List, NativeCall, Operand, Sampled, Series};

const UNEQUAL: Fault =
    Fault { message: "the two lists differ in length", help: "give one value in each for every point" };
const TOO_FEW: Fault = Fault { message: "a curve needs at least two points", help: "add points to both lists" };
const NOT_ASCENDING: Fault = Fault {
    message: "the points to interpolate between do not ascend",
    help: "put `xs` in rising order; repeat a value for a step",
};
const DESCENDING: Fault = Fault {
    message: "the angles of the cycle go backwards",
    help: "put them in rising order, counting on past 360deg; repeat an angle for a step in torque",
};
const NO_SPAN: Fault =
    Fault { message: "the cycle covers no angle", help: "make the last angle larger than the first" };
const REPEATED: Fault = Fault {
    message: "two neighbouring points have the same `x`, so there is no slope between them",
    help: "leave one of them out",
};

type OfPlace<'t, 'a> = &'t mut dyn FnMut(&mut Compiler<'a>, Wire) -> Wire;

/// The places of a list with so many items.
fn places(count: usize) -> [Wire; 2] {
    [Wire::ZERO, Wire::Known(count as f64 - 1.0)]
}

impl<'a> Compiler<'a> {
    /// `place` is whole, and counts from zero.
    pub(super) fn item(&mut self, list: &List, place: Wire) -> Wire {
        match list {
            List::Fixed(series) => self.builder.curve(Curve::Items(series.clone()), place),
            List::Exprs(items) => self.pick(0, items.len(), place, &mut |this, index| this.expr(&items[index])),
            List::Mapped(mapped) => {
                let items: Vec<_> =
                    mapped.sources.iter().map(|(local, list)| (local, self.item(list, place))).collect();
                self.with_locals(items, &mapped.item)
            }
            List::Sampled(Sampled::Cumulative, lists) => {
                let before = self.builder.subtract(place, 1.0);
                self.reduce(Aggregate::Running, [Wire::ZERO, before], None, |this, line| {
                    this.area(&lists[0], &lists[1], line)
                })[0]
            }
            List::Sampled(Sampled::Gradient, lists) => self.gradient(&lists[0], &lists[1], place),
        }
    }

    fn pick(&mut self, from: usize, to: usize, place: Wire, item: &mut dyn FnMut(&mut Self, usize) -> Wire) -> Wire {
        let middle = from.midpoint(to);
        if middle == from {
            return item(self, from);
        }
        let is_early = self.builder.below(place, middle as f64 - 0.5);
        self.branch(is_early, |this, early| {
            if early { this.pick(from, middle, place, item) } else { this.pick(middle, to, place, item) }
        })
    }

    /// An item and the next.
    fn pair(&mut self, list: &List, place: Wire) -> [Wire; 2] {
        let next = self.builder.add(place, 1.0);
        [self.item(list, place), self.item(list, next)]
    }

    fn rise(&mut self, list: &List, place: Wire) -> Wire {
        let [from, to] = self.pair(list, place);
        self.builder.subtract(to, from)
    }

    /// Under the line from a point to the next.
    fn area(&mut self, xs: &List, ys: &List, line: Wire) -> Wire {
        let (width, [from, to]) = (self.rise(xs, line), self.pair(ys, line));
        let heights = self.builder.add(from, to);
        let twice = self.builder.multiply(width, heights);
        self.builder.divide(twice, 2.0)
    }

    /// The slope of the parabola through a point and its neighbours; at an end, that of the one line.
    fn gradient(&mut self, xs: &List, ys: &List, place: Wire) -> Wire {
        let before = self.builder.subtract(place, 1.0);
        let lines = [
            self.builder.call(Function::Max, before, 0.0),
            self.builder.call(Function::Min, place, xs.len() as f64 - 2.0),
        ];
        let [(left_run, left), (right_run, right)] = lines.map(|line| {
            let (run, rise) = (self.rise(xs, line), self.rise(ys, line));
            let (size, slope) = (self.builder.of(Function::Abs, run), self.builder.divide(rise, run));
            let is_apart = self.builder.below(0.0, size);
            (size, self.builder.require(is_apart, slope, REPEATED))
        });
        let builder = &mut self.builder;
        let (a, b) = (builder.multiply(left, right_run), builder.multiply(right, left_run));
        let (weighted, run) = (builder.add(a, b), builder.add(left_run, right_run));
        builder.divide(weighted, run)
    }

    /// The greatest of `term` times `sign` over so many places, times `sign` again, and where that is.
    fn extreme(&mut self, sign: f64, count: usize, term: OfPlace<'_, 'a>) -> [Wire; 2] {
        let signed = |this: &mut Self, place| {
            let value = term(this, place);
            this.builder.multiply(value, sign)
        };
        let found = self.reduce(Aggregate::Greatest, places(count), None, signed);
        [self.builder.multiply(found[0], sign), found[1]]
    }

    pub(super) fn over_items(&mut self, reduction: Reduction, list: &List, body: OfPlace<'_, 'a>) -> Wire {
        let count = list.len();
        let mut term = |this: &mut Self, place| {
            let item = this.item(list, place);
            let value = body(this, item);
            if reduction == Reduction::Rms { this.builder.power(value, 2.0) } else { value }
        };
        match reduction {
            Reduction::Sum => self.sum(places(count), None, &mut term),
            Reduction::Mean | Reduction::Rms => {
                let sum = self.sum(places(count), None, &mut term);
                let mean = self.builder.divide(sum, count as f64);
                if reduction == Reduction::Rms { self.builder.of(Function::Sqrt, mean) } else { mean }
            }
            Reduction::Min => self.extreme(-1.0, count, &mut term)[0],
            Reduction::Max => self.extreme(1.0, count, &mut term)[0],
            Reduction::ArgMin | Reduction::ArgMax => {
                let [_, place] =
                    self.extreme(if reduction == Reduction::ArgMin { -1.0 } else { 1.0 }, count, &mut term);
                self.item(list, place)
            }
            Reduction::Swing => self.swing(count, &mut term, &mut |_, _| Wire::ZERO),
            Reduction::Integral | Reduction::Derivative => Wire::Known(f64::NAN),
        }
    }

    /// The range of a running sum of `steps`, from zero. On its way through a step it overshoots by `turn`.
    fn swing(&mut self, count: usize, steps: OfPlace<'_, 'a>, turn: OfPlace<'_, 'a>) -> Wire {
        let [highest, lowest] = [(Function::Max, 1.0), (Function::Min, -1.0)].map(|(further, sign)| {
            let [reached, _] = self.extreme(sign, count, &mut |this, place| {
                let after =
                    this.reduce(Aggregate::Running, [Wire::ZERO, place], None, |this, step| steps(this, step))[0];
                let step = steps(this, place);
                let (before, turn) = (this.builder.subtract(after, step), turn(this, place));
                let turned = this.builder.add(before, turn);
                this.builder.call(further, after, turned)
            });
            self.builder.call(further, reached, 0.0)
        });
        self.builder.subtract(highest, lowest)
    }

    pub(super) fn native(&mut self, call: &NativeCall) -> Wire {
        let (mut numbers, mut lists) = (Vec::new(), Vec::new());
        for (operand, _) in &call.operands {
            match operand {
                Operand::Scalar(expr) => numbers.push(self.expr(expr)),
                Operand::List(list) => lists.push(list),
                Operand::Motion(_) => {}
            }
        }
        if let Operand::Motion(motion) = &call.operands[0].0 {
            return self.of_motion(call.function.operation, motion, &numbers);
        }
        let mut of_list = |reduction, list| self.over_items(reduction, list, &mut |_, item| item);
        match (call.function.operation, &lists[..], &numbers[..]) {
            (Operation::Sum, [list], _) => of_list(Reduction::Sum, list),
            (Operation::Mean, [list], _) => of_list(Reduction::Mean, list),
            (Operation::Rms, [list], _) => of_list(Reduction::Rms, list),
            (Operation::Least, [list], _) => of_list(Reduction::Min, list),
            (Operation::Greatest, [list], _) => of_list(Reduction::Max, list),
            (Operation::Swing, [list], _) => of_list(Reduction::Swing, list),
            (Operation::First, [list], _) => self.item(list, Wire::ZERO),
            (Operation::Last, [list], _) => self.item(list, places(list.len())[1]),
            (Operation::Count, [list], _) => Wire::Known(list.len() as f64),
            (Operation::Item, [list], &[n]) => self.nth(list, n),
            (_, [xs, ys], _) if xs.len() != ys.len() => self.builder.refuse(UNEQUAL),
            (_, [xs, _], _) if xs.len() < 2 => self.builder.refuse(TOO_FEW),
            (Operation::Interpolate, [xs, ys], &[x]) => self.interpolate(x, xs, ys),
            (Operation::Integral, [xs, ys], _) => self.integral(xs, ys),
            (Operation::CycleWork | Operation::CycleSwing, [angles, torques], _) => {
                self.cycle(call.function.operation, angles, torques)
            }
            // A list or a motion that nobody gave.
            _ => Wire::Known(f64::NAN),
        }
    }

    fn nth(&mut self, list: &List, n: Wire) -> Wire {
        let builder = &mut self.builder;
        let (floor, ceiling) = (builder.of(Function::Floor, n), builder.of(Function::Ceil, n));
        let place = builder.subtract(floor, 1.0);
        let tests =
            [builder.at_most(ceiling, floor), builder.at_most(1.0, floor), builder.at_most(floor, list.len() as f64)];
        let is_listed = tests.into_iter().fold(Wire::ONE, |all, test| builder.select(all, test, 0.0));
        let item = self.item(list, place);
        self.builder.require(is_listed, item, NO_SUCH_ITEM)
    }

    fn integral(&mut self, xs: &List, ys: &List) -> Wire {
        self.sum(places(xs.len() - 1), None, &mut |this, line| this.area(xs, ys, line))
    }

    fn least_rise(&mut self, list: &List) -> Wire {
        self.extreme(-1.0, list.len() - 1, &mut |this, line| this.rise(list, line))[0]
    }

    /// The numbers of a list that is the same wherever the program is run.
    fn known_numbers(&mut self, list: &List) -> Option<Arc<Vec<f64>>> {
        if let List::Fixed(Series::Listed(numbers)) = list {
            return Some(numbers.clone());
        }
        let place = self.builder.input();
        let item = self.item(list, place);
        let (program, captured) = self.builder.extract(&[place], &[item]);
        let numbers = captured.is_empty().then(|| program.tabulate(list.len()))?;
        numbers.iter().all(|number| number.is_finite()).then(|| numbers.into())
    }

    fn interpolate(&mut self, x: Wire, xs: &List, ys: &List) -> Wire {
        if let (Some(xs), Some(ys)) = (self.known_numbers(xs), self.known_numbers(ys)) {
            return if xs.is_sorted() && xs[0] < xs[xs.len() - 1] {
                self.builder.curve(Curve::Lines([xs, ys], 0), x)
            } else {
                self.builder.refuse(NOT_ASCENDING)
            };
        }
        // A binary search, written out, so that a range sees each point as a join.
        let last = xs.len() as f64 - 2.0;
        let mut line = Wire::ZERO;
        for stride in (0..=xs.len().ilog2()).rev() {
            let ahead = self.builder.add(line, f64::from(1u32 << stride));
            let ahead = self.builder.call(Function::Min, ahead, last);
            let point = self.item(xs, ahead);
            let is_reached = self.builder.at_most(point, x);
            line = self.builder.select(is_reached, ahead, line);
        }
        let (from, run, height, rise) =
            (self.item(xs, line), self.rise(xs, line), self.item(ys, line), self.rise(ys, line));
        let ([first, last], least) = (places(xs.len()).map(|end| self.item(xs, end)), self.least_rise(xs));
        let builder = &mut self.builder;
        let (along, slope) = (builder.subtract(x, from), builder.divide(rise, run));
        let gain = builder.multiply(along, slope);
        let mut value = builder.add(height, gain);
        for (low, high) in [(first, x), (x, last)] {
            let is_inside = builder.compare(Comparator::AtMost, low, high, false);
            value = builder.require(is_inside, value, OUTSIDE);
        }
        let ascends = builder.at_most(0.0, least);
        builder.require(ascends, value, NOT_ASCENDING)
    }

    fn cycle(&mut self, operation: Operation, angles: &List, torques: &List) -> Wire {
        let ([first, last], least) = (places(angles.len()).map(|end| self.item(angles, end)), self.least_rise(angles));
        let (span, mut value) = (self.builder.subtract(last, first), self.integral(angles, torques));
        if operation == Operation::CycleSwing {
            let mean = self.builder.divide(value, span);
            let mut excess = |this: &mut Self, line| {
                let (area, width) = (this.area(angles, torques, line), this.rise(angles, line));
                let steady = this.builder.multiply(mean, width);
                this.builder.subtract(area, steady)
            };
            // The energy turns where the torque crosses its mean.
            let mut turn = |this: &mut Self, line| {
                let (width, ends) = (this.rise(angles, line), this.pair(torques, line));
                let builder = &mut this.builder;
                let [from, to] = ends.map(|torque| builder.subtract(torque, mean));
                let (product, drop, base) =
                    (builder.multiply(from, to), builder.subtract(from, to), builder.multiply(width, 0.5));
                let (crosses, share, full) =
                    (builder.below(product, 0.0), builder.divide(from, drop), builder.multiply(from, base));
                let area = builder.multiply(full, share);
                builder.select(crosses, area, 0.0)
            };
            value = self.swing(angles.len() - 1, &mut excess, &mut turn);
        }
        let (has_span, ascends) = (self.builder.below(0.0, span), self.builder.at_most(0.0, least));
        let value = self.builder.require(has_span, value, NO_SPAN);
        self.builder.require(ascends, value, DESCENDING)
    }
}
