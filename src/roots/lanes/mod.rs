//! A search as a step of a program, for many points at once.
//!
//! A point gets the roots that [`find()`](super::find()) would give it. Where a [`certificate`] shows that they are
//! isolated, [`newton`]'s method reaches them far sooner, and its start cannot change the answer. Every other point goes
//! to `find` itself, which knows nothing of the rest. [`slopes`] gives the roots' derivatives.

mod certificate;
mod newton;
mod search;
mod slopes;

use std::sync::Arc;

use super::block::Block;
use super::form::{Forms, Input};
use super::outcome::{Coverage, Roots};
use crate::functions::Interval;
use crate::program::{Builder, Wire};
use search::Search;
pub(crate) use search::{Flag, MOST_SLOTS};

/// What is known of the points beforehand, for each of the block's inputs. It bears only on speed and on room.
pub(crate) struct Surroundings {
    pub ranges: Vec<Interval>,
    pub examples: Vec<Vec<f64>>,
    /// There is room for so many more roots than the examples have.
    pub spare: usize,
}

pub(crate) struct Candidates {
    /// The block's unknowns for each root that a point may have. Those that it lacks have no value.
    pub roots: Vec<Vec<Wire>>,
    /// A [`Flag`], unless the roots have formulas. Those may be out of bounds, and fail where a divisor is zero.
    pub flag: Option<Wire>,
    pub divisors: Vec<Wire>,
    /// Whether the roots' enclosures are sure to hold every root.
    pub is_enclosed: bool,
}

impl Candidates {
    /// `allowed` holds the ends of what the requirements leave of each unknown.
    pub(crate) fn compile(
        block: Block,
        builder: &mut Builder,
        (inputs, allowed): (&[Wire], &[[Wire; 2]]),
        surroundings: impl FnOnce(&mut Builder) -> Surroundings,
    ) -> Self {
        // Parts that share a given would otherwise each have their own axis of the region.
        let mut arguments: Vec<Wire> = Vec::new();
        let input = |wire: Wire| {
            wire.known().map(Input::Fixed).unwrap_or_else(|| {
                arguments.extend((!arguments.contains(&wire)).then_some(wire));
                Input::Moving(arguments.iter().position(|&own| own == wire).unwrap_or(0))
            })
        };
        let own: Vec<Input> = inputs.iter().copied().map(input).collect();
        let range = |&[low, high]: &[Wire; 2]| {
            Interval::new(low.known().unwrap_or(f64::NEG_INFINITY), high.known().unwrap_or(f64::INFINITY))
        };
        let is_fixed = allowed.as_flattened().iter().all(|end| end.known().is_some());
        let allowed = (allowed.iter().map(range).collect(), is_fixed);
        let solved = Forms::new(&block, &own, 0);
        let has_false_branches = block.torn.inner.iter().any(|formula| formula.has_false_branches);
        if solved.reduced.iter().all(|form| form.size() == 0 && !form.is_factor) && !has_false_branches {
            let roots: Vec<_> = solved.reduced.iter().map(|form| builder.inline(&form.values, &arguments)).collect();
            let mut wires = roots.concat();
            for root in roots.iter().filter(|_| solved.reduced[0].is_wider) {
                wires.extend(builder.inline(&solved.written.values, &[root, &arguments[..]].concat()));
            }
            let quotients = wires.into_iter().flat_map(|wire| builder.fallible(wire, 0).1);
            return Self { divisors: quotients.map(|sides| sides[1]).collect(), roots, flag: None, is_enclosed: true };
        }
        let (size, search) = (block.unknowns.len(), Search::new(block, own, allowed, surroundings(builder)));
        let (is_enclosed, mut outputs) = (!search.is_windowed, builder.run(Arc::new(search), &arguments));
        let flag = outputs.pop();
        Self { roots: outputs.chunks(size).map(Vec::from).collect(), flag, divisors: Vec::new(), is_enclosed }
    }
}

impl Roots {
    /// The roots in a point's slots, if its flag says that they are proved to be all there are.
    pub(crate) fn certified(flag: f64, slots: impl Iterator<Item = Vec<f64>>) -> Option<Self> {
        let points: Vec<Vec<f64>> = slots.filter(|root| !root[0].is_nan()).collect();
        let coverage = Coverage::but_for(&[], &[], 0, &points);
        (flag == Flag::Proved.code()).then(|| Self { points, touches: Vec::new(), family: None, coverage })
    }
}
