//! Lists, and the functions of them. A list is compiled as its item at any place, and a loop runs over the places.
//! Only a long list that was written item by item is compiled so, since picking one of its items costs as much as all.

mod gradient;
mod map;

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
const TURNS_BACK: Fault = Fault {
    message: "the points to interpolate between neither ascend nor descend throughout",
    help: "put `xs` in order, or take one stretch of them with `where`; repeat a value for a step",
};
const DESCENDING: Fault = Fault {
    message: "the angles of the cycle go backwards",
    help: "put them in rising order, counting on past 360deg; repeat an angle for a step in torque",
};
const NO_SPAN: Fault =
    Fault { message: "the cycle covers no angle", help: "make the last angle larger than the first" };
const GAP: Fault =
    Fault { message: "the list has a gap at that place", help: "use `interpolate` for a value between its readings" };
/// A written list of no more items is looped over like any other.
const LOOPED_ITEMS: usize = 16;

/// A list whose items are about to be gone through.
enum Items<'l> {
    Looped(&'l List),
    Written(Vec<Wire>),
}

/// How many places to go through, and whether one by one.
#[derive(Clone, Copy)]
struct Places {
    count: usize,
    is_written: bool,
}

impl Items<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Looped(list) => list.len(),
            Self::Written(items) => items.len(),
        }
    }

    fn places(&self) -> Places {
        Places { count: self.len(), is_written: matches!(self, Self::Written(_)) }
    }

    /// The lines from each point to the next.
    fn lines(&self) -> Places {
        Places { count: self.len() - 1, ..self.places() }
    }
}

impl Places {
    fn ends(self) -> [Wire; 2] {
        [Wire::ZERO, Wire::Known(self.count as f64 - 1.0)]
    }

    fn each(self) -> impl Iterator<Item = Wire> {
        (0..self.count).map(|place| Wire::Known(place as f64))
    }
}

fn is_written(list: &List) -> bool {
    match list {
        List::Fixed(_) => false,
        List::Exprs(items) => items.len() > LOOPED_ITEMS,
        List::Mapped(mapped) => mapped.sources.iter().any(|(_, list)| is_written(list)),
        List::Sampled(_, lists) => lists.iter().any(is_written),
    }
}

type OfPlace<'t, 'a> = &'t mut dyn FnMut(&mut Compiler<'a>, Wire) -> Wire;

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
            List::Sampled(..) if is_written(list) => {
                let [items] = self.items([list]);
                self.at(&items, place)
            }
            List::Sampled(Sampled::Cumulative, lists) => {
                let (before, [xs, ys]) = (self.builder.subtract(place, 1.0), lists.each_ref().map(Items::Looped));
                self.reduce(Aggregate::Running, [Wire::ZERO, before], None, |this, line| this.area(&xs, &ys, line))[0]
            }
            List::Sampled(Sampled::Gradient, lists) => {
                let (repeats, [xs, ys]) = (self.repeats(&lists[0]), lists.each_ref().map(Items::Looped));
                self.gradient(&xs, &ys, repeats.as_ref(), place)
            }
        }
    }

    /// Lists that are gone through together.
    fn items<'l, const N: usize>(&mut self, lists: [&'l List; N]) -> [Items<'l>; N] {
        let any_is_written = lists.iter().any(|list| is_written(list));
        lists.map(|list| if any_is_written { Items::Written(self.written(list)) } else { Items::Looped(list) })
    }

    fn written(&mut self, list: &List) -> Vec<Wire> {
        match list {
            List::Fixed(series) => series.iter().map(Wire::Known).collect(),
            List::Exprs(items) => items.iter().map(|item| self.expr(item)).collect(),
            List::Mapped(mapped) => {
                let sources: Vec<_> = mapped.sources.iter().map(|(local, list)| (local, self.written(list))).collect();
                let at = |place: usize| sources.iter().map(move |(local, items)| (*local, items[place]));
                (0..list.len()).map(|place| self.with_locals(at(place), &mapped.item)).collect()
            }
            List::Sampled(sampled, lists) => {
                let [xs, ys] = lists.each_ref().map(|list| Items::Written(self.written(list)));
                if *sampled == Sampled::Cumulative {
                    return self.running(xs.lines(), &mut |this, line| this.area(&xs, &ys, line));
                }
                let repeats = self.repeats(&lists[0]);
                xs.places().each().map(|place| self.gradient(&xs, &ys, repeats.as_ref(), place)).collect()
            }
        }
    }

    fn at(&mut self, items: &Items, place: Wire) -> Wire {
        match items {
            Items::Looped(list) => self.item(list, place),
            Items::Written(items) => self.pick(0, items.len(), place, &mut |_, index| items[index]),
        }
    }

    /// Zero, and the total after each of the places.
    fn running(&mut self, places: Places, term: OfPlace<'_, 'a>) -> Vec<Wire> {
        let mut totals = vec![Wire::ZERO];
        for place in places.each() {
            let term = term(self, place);
            totals.push(self.builder.add(totals[totals.len() - 1], term));
        }
        totals
    }

    fn total_over(&mut self, places: Places, term: OfPlace<'_, 'a>) -> Wire {
        if places.is_written { self.running(places, term)[places.count] } else { self.sum(places.ends(), None, term) }
    }

    pub(super) fn pick(
        &mut self,
        from: usize,
        to: usize,
        place: Wire,
        item: &mut dyn FnMut(&mut Self, usize) -> Wire,
    ) -> Wire {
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
    fn pair(&mut self, list: &Items, place: Wire) -> [Wire; 2] {
        let next = self.builder.add(place, 1.0);
        [self.at(list, place), self.at(list, next)]
    }

    fn rise(&mut self, list: &Items, place: Wire) -> Wire {
        let [from, to] = self.pair(list, place);
        self.builder.subtract(to, from)
    }

    /// Under the line from a point to the next.
    fn area(&mut self, xs: &Items, ys: &Items, line: Wire) -> Wire {
        let (width, [from, to]) = (self.rise(xs, line), self.pair(ys, line));
        let heights = self.builder.add(from, to);
        let twice = self.builder.multiply(width, heights);
        self.builder.divide(twice, 2.0)
    }

    /// The greatest of `term` times `sign`, times `sign` again, and the first place where that is.
    fn extreme(&mut self, sign: f64, places: Places, term: OfPlace<'_, 'a>) -> [Wire; 2] {
        let mut signed = |this: &mut Self, place| {
            let value = term(this, place);
            this.builder.multiply(value, sign)
        };
        let found = if places.is_written {
            let candidates: Vec<_> = places.each().map(|place| [signed(self, place), place]).collect();
            self.greatest(&candidates).to_vec()
        } else {
            self.reduce(Aggregate::Greatest, places.ends(), None, signed)
        };
        [self.builder.multiply(found[0], sign), found[1]]
    }

    /// Of values with their places.
    fn greatest(&mut self, candidates: &[[Wire; 2]]) -> [Wire; 2] {
        if let [only] = candidates {
            return *only;
        }
        let (early, late) = candidates.split_at(candidates.len() / 2);
        let (early, late) = (self.greatest(early), self.greatest(late));
        let is_later = self.builder.below(early[0], late[0]);
        [self.builder.call(Function::Max, early[0], late[0]), self.builder.select(is_later, late[1], early[1])]
    }

    pub(super) fn over_items(&mut self, reduction: Reduction, list: &List, body: OfPlace<'_, 'a>) -> Wire {
        let [items] = self.items([list]);
        let places = items.places();
        let mut term = |this: &mut Self, place| {
            let item = this.at(&items, place);
            let value = body(this, item);
            if reduction == Reduction::Rms { this.builder.power(value, 2.0) } else { value }
        };
        match reduction {
            Reduction::Sum => self.total_over(places, &mut term),
            Reduction::Mean | Reduction::Rms => {
                let sum = self.total_over(places, &mut term);
                let mean = self.builder.divide(sum, places.count as f64);
                if reduction == Reduction::Rms { self.builder.of(Function::Sqrt, mean) } else { mean }
            }
            Reduction::Min => self.extreme(-1.0, places, &mut term)[0],
            Reduction::Max => self.extreme(1.0, places, &mut term)[0],
            Reduction::ArgMin | Reduction::ArgMax => {
                let [_, place] =
                    self.extreme(if reduction == Reduction::ArgMin { -1.0 } else { 1.0 }, places, &mut term);
                self.at(&items, place)
            }
            Reduction::Swing => self.swing(places, &mut term, &mut |_, _| Wire::ZERO),
            Reduction::Integral | Reduction::Derivative => Wire::Known(f64::NAN),
        }
    }

    /// The range of a running sum of `steps`, from zero. On its way through a step it overshoots by `turn`.
    fn swing(&mut self, places: Places, steps: OfPlace<'_, 'a>, turn: OfPlace<'_, 'a>) -> Wire {
        let totals = places.is_written.then(|| self.running(places, steps));
        let [highest, lowest] = [(Function::Max, 1.0), (Function::Min, -1.0)].map(|(further, sign)| {
            let [reached, _] = self.extreme(sign, places, &mut |this, place| {
                let after = match (&totals, place) {
                    (Some(totals), Wire::Known(place)) => totals[place as usize + 1],
                    _ => this.reduce(Aggregate::Running, [Wire::ZERO, place], None, |this, step| steps(this, step))[0],
                };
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
            (Operation::Last, [list], _) => self.item(list, Wire::Known(list.len() as f64 - 1.0)),
            (Operation::Count, [list], _) => Wire::Known(list.len() as f64),
            (Operation::Item, [list], &[n]) => self.nth(list, n),
            (Operation::PlaceOfLeast, [list], _) => self.row_of_extreme(-1.0, list),
            (Operation::PlaceOfGreatest, [list], _) => self.row_of_extreme(1.0, list),
            (_, [xs, ys, zs], _) if xs.len() != ys.len() || ys.len() != zs.len() => self.builder.refuse(UNEQUAL),
            (Operation::InterpolateMap, &[xs, ys, zs], &[x, y]) => self.map([x, y], [xs, ys, zs]),
            (_, [xs, ys], _) if xs.len() != ys.len() => self.builder.refuse(UNEQUAL),
            (_, [xs, _], _) if xs.len() < 2 => self.builder.refuse(TOO_FEW),
            (Operation::Interpolate, [xs, ys], &[x]) => self.interpolate(x, xs, ys),
            (Operation::Integral, [xs, ys], _) => {
                let [xs, ys] = self.items([xs, ys]);
                self.integral(&xs, &ys)
            }
            (Operation::CycleWork | Operation::CycleSwing, [angles, torques], _) => {
                let [angles, torques] = self.items([angles, torques]);
                self.cycle(call.function.operation, &angles, &torques)
            }
            // A list or a motion that nobody gave.
            _ => Wire::Known(f64::NAN),
        }
    }

    /// As `item` counts it.
    fn row_of_extreme(&mut self, sign: f64, list: &List) -> Wire {
        let [items] = self.items([list]);
        let [_, mut row] = self.extreme(sign, items.places(), &mut |this, place| this.at(&items, place));
        if let Some(rows) = list.rows() {
            let filled: Vec<f64> = rows.filled.iter().copied().map(f64::from).collect();
            row = self.builder.curve(Curve::Items(Series::Listed(filled.into())), row);
        }
        self.builder.add(row, 1.0)
    }

    /// `n` counts the list's gaps too, so that it is the same row in every column of a table.
    fn nth(&mut self, list: &List, n: Wire) -> Wire {
        let builder = &mut self.builder;
        let (floor, ceiling) = (builder.of(Function::Floor, n), builder.of(Function::Ceil, n));
        let row = builder.subtract(floor, 1.0);
        let tests = [
            builder.at_most(ceiling, floor),
            builder.at_most(1.0, floor),
            builder.at_most(floor, list.extent() as f64),
        ];
        let is_listed = tests.into_iter().fold(Wire::ONE, |all, test| builder.select(all, test, 0.0));
        let item = match list.rows() {
            None => self.item(list, row),
            Some(rows) => {
                let mut places = vec![-1.0; rows.count];
                rows.filled.iter().enumerate().for_each(|(place, &row)| places[row as usize] = place as f64);
                let place = self.builder.curve(Curve::Items(Series::Listed(places.into())), row);
                let (is_filled, item) = (self.builder.at_most(0.0, place), self.item(list, place));
                self.builder.require(is_filled, item, GAP)
            }
        };
        self.builder.require(is_listed, item, NO_SUCH_ITEM)
    }

    fn integral(&mut self, xs: &Items, ys: &Items) -> Wire {
        self.total_over(xs.lines(), &mut |this, line| this.area(xs, ys, line))
    }

    /// Of the steps from one item to the next, each times `direction`.
    fn least_rise(&mut self, list: &Items, direction: Wire) -> Wire {
        self.extreme(-1.0, list.lines(), &mut |this, line| {
            let rise = this.rise(list, line);
            this.builder.multiply(rise, direction)
        })[0]
    }

    /// The numbers of a list that is the same wherever the program is run.
    fn known_numbers(&mut self, list: &List) -> Option<Arc<Vec<f64>>> {
        if let List::Fixed(Series::Listed(numbers)) = list {
            return Some(numbers.values.clone());
        }
        if is_written(list) {
            let numbers = self.written(list).into_iter().map(|item| item.known().filter(|number| number.is_finite()));
            return numbers.collect::<Option<Vec<f64>>>().map(Arc::new);
        }
        let place = self.builder.input();
        let item = self.item(list, place);
        let (program, captured) = self.builder.extract(&[place], &[item]);
        let numbers = captured.is_empty().then(|| program.tabulate(list.len()))?;
        numbers.iter().all(|number| number.is_finite()).then(|| numbers.into())
    }

    fn interpolate(&mut self, x: Wire, xs: &List, ys: &List) -> Wire {
        if let (Some(xs), Some(ys)) = (self.known_numbers(xs), self.known_numbers(ys)) {
            let is_falling = xs[0] > xs[xs.len() - 1];
            let rising =
                |list: Arc<Vec<f64>>| if is_falling { Arc::new(list.iter().rev().copied().collect()) } else { list };
            let [xs, ys] = [xs, ys].map(rising);
            return if xs.is_sorted() && xs[0] < xs[xs.len() - 1] {
                self.builder.curve(Curve::Lines([xs, ys], 0), x)
            } else {
                self.builder.refuse(TURNS_BACK)
            };
        }
        let [xs, ys] = &self.items([xs, ys]);
        let [first, last] = xs.places().ends().map(|end| self.at(xs, end));
        let is_falling = self.builder.below(last, first);
        let direction = self.builder.select(is_falling, -1.0, 1.0);
        let [first, last, sought] = [first, last, x].map(|point| self.builder.multiply(point, direction));
        // A binary search, written out, so that a range sees each point as a join.
        let mut line = Wire::ZERO;
        for stride in (0..=xs.len().ilog2()).rev() {
            let ahead = self.builder.add(line, f64::from(1u32 << stride));
            let ahead = self.builder.call(Function::Min, ahead, xs.len() as f64 - 2.0);
            let point = self.at(xs, ahead);
            let point = self.builder.multiply(point, direction);
            let is_reached = self.builder.at_most(point, sought);
            line = self.builder.select(is_reached, ahead, line);
        }
        let (from, run, height, rise) =
            (self.at(xs, line), self.rise(xs, line), self.at(ys, line), self.rise(ys, line));
        let least = self.least_rise(xs, direction);
        let builder = &mut self.builder;
        let (along, slope) = (builder.subtract(x, from), builder.divide(rise, run));
        let gain = builder.multiply(along, slope);
        let mut value = builder.add(height, gain);
        for (low, high) in [(first, sought), (sought, last)] {
            let is_inside = builder.compare(Comparator::AtMost, low, high, false);
            value = builder.require(is_inside, value, OUTSIDE);
        }
        let keeps_on = builder.at_most(0.0, least);
        builder.require(keeps_on, value, TURNS_BACK)
    }

    fn cycle(&mut self, operation: Operation, angles: &Items, torques: &Items) -> Wire {
        let ([first, last], least) =
            (angles.places().ends().map(|end| self.at(angles, end)), self.least_rise(angles, Wire::ONE));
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
            value = self.swing(angles.lines(), &mut excess, &mut turn);
        }
        let (has_span, ascends) = (self.builder.below(0.0, span), self.builder.at_most(0.0, least));
        let value = self.builder.require(has_span, value, NO_SPAN);
        self.builder.require(ascends, value, DESCENDING)
    }
}
