//! The slope at each of a list's points, some of which may share their `x`.

use super::Items;
use crate::functions::{Fault, Function};
use crate::program::builder::Wire;
use crate::program::compiler::Compiler;
use crate::program::curve::Curve;
use crate::system::{List, Series};

const REPEATED: Fault = Fault {
    message: "a point has the same `x` as its neighbours, so there is no slope there",
    help: "give points with different values of `x`",
};

/// By place: the first and the last of the points that count as one with it.
pub(super) struct Repeats([Curve; 2]);

impl Compiler<'_> {
    /// A lone pair of points with one `x` is an event, before and after: each keeps to its own side. More repeats than
    /// that are a logger's rounding, and count as one point; a slope from the last of them would be far too small.
    pub(super) fn repeats(&mut self, xs: &List) -> Option<Repeats> {
        if matches!(xs, List::Fixed(Series::Even { .. })) {
            return None;
        }
        let xs = self.known_numbers(xs).filter(|xs| xs.windows(2).any(|pair| pair[0] == pair[1]))?;
        let lengths: Vec<usize> = xs.chunk_by(|a, b| a == b).map(<[f64]>::len).collect();
        let (mut firsts, mut lasts) = (Vec::new(), Vec::new());
        for (index, &length) in lengths.iter().enumerate() {
            let (start, around) = (firsts.len(), &lengths[index.saturating_sub(1)..lengths.len().min(index + 2)]);
            let is_an_event = length == 2 && around.iter().sum::<usize>() == around.len() + 1;
            for place in start..start + length {
                // At an end of the list, an event's outer point has no side of its own.
                let own = place.clamp(1, xs.len().max(3) - 2);
                firsts.push(if is_an_event { own } else { start } as f64);
                lasts.push(if is_an_event { own } else { start + length - 1 } as f64);
            }
        }
        Some(Repeats([firsts, lasts].map(|places| Curve::Items(Series::Listed(places.into())))))
    }

    /// The first and the last place of the point at `place`, and its `y`.
    fn point(&mut self, ys: &Items, repeats: Option<&Repeats>, place: Wire) -> ([Wire; 2], Wire) {
        let Some(Repeats(tables)) = repeats else { return ([place; 2], self.at(ys, place)) };
        let ends = tables.each_ref().map(|table| self.builder.curve(table.clone(), place));
        let [first, last] = ends.map(|end| self.at(ys, end));
        let sum = self.builder.add(first, last);
        (ends, self.builder.divide(sum, 2.0))
    }

    /// The slope of the parabola through a point and its neighbours; with only one of them, that of the line.
    pub(super) fn gradient(&mut self, xs: &Items, ys: &Items, repeats: Option<&Repeats>, place: Wire) -> Wire {
        let (([first, last], y), x) = (self.point(ys, repeats, place), self.at(xs, place));
        let (before, after) = (self.builder.subtract(first, 1.0), self.builder.add(last, 1.0));
        let neighbours = [
            self.builder.call(Function::Max, before, 0.0),
            self.builder.call(Function::Min, after, xs.len() as f64 - 1.0),
        ];
        let [(left_run, left), (right_run, right)] = neighbours.map(|neighbour| {
            let (other_x, (_, other_y)) = (self.at(xs, neighbour), self.point(ys, repeats, neighbour));
            let (run, rise) = (self.builder.subtract(other_x, x), self.builder.subtract(other_y, y));
            (self.builder.of(Function::Abs, run), self.builder.divide(rise, run))
        });
        let builder = &mut self.builder;
        let (a, b) = (builder.multiply(left, right_run), builder.multiply(right, left_run));
        let (weighted, run) = (builder.add(a, b), builder.add(left_run, right_run));
        let (has_left, has_right) = (builder.below(0.0, left_run), builder.below(0.0, right_run));
        let both = builder.divide(weighted, run);
        let (with_left, without) = (builder.select(has_right, both, left), builder.require(has_right, right, REPEATED));
        builder.select(has_left, with_left, without)
    }
}
