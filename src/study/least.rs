//! Proves that nowhere in a box is a value lower than the least that was found, or finds where it is: branch and bound
//! with the monotonicity test and the mean value form (Hansen and Walster, *Global Optimization Using Interval Analysis*).

use std::sync::Arc;

use crate::functions::Interval;
use crate::program::{Builder, Machine, Program};

pub(super) struct Floor {
    /// The value, and its slope along each input.
    machine: Machine<Interval>,
    steps: usize,
}

type Part = Vec<Interval>;

fn halves(part: &[Interval], axis: usize) -> [Part; 2] {
    let (Interval { low, high, .. }, middle) = (part[axis], part[axis].middle());
    [(low, middle), (middle, high)]
        .map(|(low, high)| [&part[..axis], &[Interval::new(low, high)], &part[axis + 1..]].concat())
}

impl Floor {
    /// For the sum of some of a program's outputs, each times its weight. `work` is in operations on intervals.
    pub(super) fn new(program: &Arc<Program>, terms: &[(usize, f64)], work: usize) -> Self {
        let (mut builder, inputs, outputs) = Builder::from_program(program);
        let value = terms.iter().fold(0.0.into(), |sum, &(output, weight)| {
            let term = builder.multiply(outputs[output], weight);
            builder.add(sum, term)
        });
        let slopes = inputs.iter().map(|&input| builder.slopes(input, &[value])[0]);
        let outputs: Vec<_> = [value].into_iter().chain(slopes).collect();
        let program = builder.program(&inputs, &outputs);
        Self { steps: work / (2 * program.cost()) + 2, machine: Machine::new(program, 1) }
    }

    pub(super) fn is_bounded(&mut self, region: &[Interval]) -> bool {
        self.machine.at(region).low.is_finite()
    }

    /// Whether it is proved to have no value anywhere in a box.
    pub(super) fn has_no_value(&mut self, region: Part) -> bool {
        let (mut waiting, axes) = (vec![region.clone()], (0..region.len()).filter(|&axis| !region[axis].is_point()));
        for axis in axes.map(Some).chain([None]).cycle().take(self.steps) {
            let Some(part) = waiting.pop() else { break };
            let value = self.machine.at(&part);
            if !value.has_gaps() {
                return false;
            } else if !value.is_empty() {
                waiting.extend(axis.map_or_else(|| vec![part.clone()], |axis| halves(&part, axis).into()));
            }
        }
        waiting.is_empty()
    }

    /// Whether it is proved to have a value of at least `least` everywhere in a box.
    pub(super) fn stays_above(&mut self, region: Part, least: f64) -> bool {
        self.is_proved(region, least, 0.0, &mut |_| f64::NAN)
    }

    /// `height` is shown the points that could be lower, and gives the least found so far, or NaN to give up.
    /// A value within `slack` of the least is not told from it.
    pub(super) fn is_proved(
        &mut self,
        region: Part,
        mut least: f64,
        slack: f64,
        height: &mut dyn FnMut(&[f64]) -> f64,
    ) -> bool {
        // The part that may be lowest is examined first, and of equals the latest, which leads straight to a pole.
        let (mut waiting, mut is_settled) = (vec![(f64::NEG_INFINITY, region.clone())], true);
        for _ in 0..self.steps {
            let Some((_, mut part)) = waiting.pop() else { break };
            let value = self.machine.at(&part);
            if value.low >= least - slack && !value.has_gaps() {
                continue;
            }
            let known =
                |slope: Interval| if value.is_continuous() && !slope.is_empty() { slope } else { Interval::ALL };
            let slopes: Vec<Interval> = (0..part.len()).map(|axis| known(self.machine.output(axis + 1)[0])).collect();
            // Where it only rises or only falls along an input, the least is on one face.
            for (range, slope) in
                part.iter_mut().zip(&slopes).filter(|(_, slope)| slope.low >= 0.0 || slope.high <= 0.0)
            {
                *range = Interval::point(if slope.low >= 0.0 { range.low } else { range.high });
            }
            let centre: Vec<f64> = part.iter().map(|range| range.middle()).collect();
            let at_centre = self.machine.at(&centre.iter().copied().map(Interval::point).collect::<Vec<_>>());
            if at_centre.low < least - slack || at_centre.has_gaps() {
                least = height(&centre);
            }
            let sway = |axis: usize| slopes[axis] * (part[axis] - Interval::point(centre[axis]));
            let lowest = (0..part.len()).map(sway).fold(at_centre, |sum, sway| sum + sway).low;
            if least.is_nan() {
                return false;
            } else if lowest >= least - slack && value.is_continuous() {
                continue;
            }
            let weight = |axis: usize| {
                (sway(axis).most().min(f64::MAX), part[axis].width() / region[axis].width().max(f64::MIN_POSITIVE))
            };
            let axes = (0..part.len()).filter(|&axis| part[axis].low < centre[axis] && centre[axis] < part[axis].high);
            let axis =
                axes.max_by(|&a, &b| weight(a).0.total_cmp(&weight(b).0).then(weight(a).1.total_cmp(&weight(b).1)));
            // Where it has no value at all there is nothing lower to find, and no proof to be had.
            let Some(axis) = axis.filter(|_| !value.is_empty()) else {
                is_settled = false;
                continue;
            };
            let lowest = lowest.max(value.low);
            let place = waiting.partition_point(|own| own.0 >= lowest);
            waiting.splice(place..place, halves(&part, axis).map(|half| (lowest, half)));
        }
        is_settled && waiting.is_empty()
    }
}
