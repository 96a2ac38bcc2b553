//! Narrow enclosures of an integral or a peak whose arguments are single points, for a proof to rest on.
//!
//! Each piece of the range is bounded by Taylor's theorem about its middle, with the second derivative enclosed (Moore,
//! Kearfott and Cloud, Introduction to Interval Analysis, 2009), and the loosest are halved. The result is a true
//! enclosure wherever that stops, so a spent budget only leaves it wide.

use std::sync::Arc;

use crate::functions::Interval;
use crate::program::builder::Builder;
use crate::program::machine::{LANES, Machine};
use crate::program::op::Program;

/// The width aimed at, as a share of the result's size. A proof needs it only to be well within the gaps between roots.
const AIM: f64 = 1e-4;
/// The pieces allowed: so many operations' worth, and no more than this.
const WORK: usize = 400_000;
const MOST_PIECES: usize = 256;

/// A stretch of the range, and what the body comes to there.
#[derive(Clone, Copy)]
struct Piece {
    span: Interval,
    /// Its greatest value and its mean.
    peak: Interval,
    mean: Interval,
}

pub(super) struct Verifier {
    /// The body and its first two derivatives over the pieces, and the body and its slope at their middles.
    spans: Machine<Interval>,
    middles: Machine<Interval>,
}

/// The greatest of `value + slope * t + bend * t^2 / 2` for `t` from 0 to `reach`, where `slope` is not negative.
fn parabola(value: f64, slope: f64, bend: f64, reach: f64) -> Interval {
    let [value, slope, bend, t] =
        [value, slope, bend, if slope < -bend * reach { slope / -bend } else { reach }].map(Interval::point);
    value + (slope + bend * t * Interval::point(0.5)) * t
}

impl Piece {
    fn new(span: Interval, [value, slope, bend]: [Interval; 3], [at_middle, slope_at_middle]: [Interval; 2]) -> Self {
        let mut piece = Self { span, peak: value, mean: value };
        let is_sound = |part: Interval| !part.has_gaps() && part.is_bounded();
        if !(value.is_continuous() && is_sound(slope) && is_sound(at_middle)) {
            return piece;
        }
        let offsets = span - Interval::point(span.middle());
        let mean_value_form = at_middle + slope * offsets;
        let (mut peak, mut mean) = (Interval::new(at_middle.low, mean_value_form.high), mean_value_form);
        if slope.is_continuous() && is_sound(bend) && is_sound(slope_at_middle) {
            let reaches = Interval::between(-offsets.low, offsets.high);
            let lower = parabola(at_middle.low, slope_at_middle.least(), bend.low, reaches.low);
            let upper = parabola(at_middle.high, slope_at_middle.most(), bend.high, reaches.high);
            peak = Interval::new(peak.low.max(lower.low), peak.high.min(upper.high));
            // The midpoint rule and its remainder. The middle is a float, and so may be off centre.
            let off_centre = Interval::new(-f64::EPSILON, f64::EPSILON) * Interval::point(span.most());
            mean = at_middle + slope_at_middle * off_centre + bend * reaches.squared() / Interval::point(6.0);
        }
        for (own, narrower) in [(&mut piece.peak, peak), (&mut piece.mean, mean)] {
            *own = Some(own.meet(narrower)).filter(|both| !both.is_empty()).unwrap_or(*own);
        }
        piece
    }

    fn area(&self) -> Interval {
        self.mean * (Interval::point(self.span.high) - Interval::point(self.span.low))
    }
}

impl Verifier {
    pub(super) fn new(body: &Arc<Program>) -> Self {
        let (mut builder, inputs, outputs) = Builder::from_program(body);
        let slope = builder.slopes(inputs[0], &outputs[..1])[0];
        let derivatives = [outputs[0], slope, builder.slopes(inputs[0], &[slope])[0]];
        let [spans, middles] = [3, 2].map(|count| Machine::new(builder.program(&inputs, &derivatives[..count]), LANES));
        Self { spans, middles }
    }

    /// Starts from these spans, and halves the pieces that `loose` picks. `None` if even those spans cost too much.
    fn refined(
        &mut self,
        mut spans: Vec<Interval>,
        others: &[Interval],
        loose: impl Fn(&[Piece]) -> Vec<bool>,
    ) -> Option<Vec<Piece>> {
        let (mut pieces, mut budget) = (Vec::new(), (WORK / self.spans.program().cost().max(1)).min(MOST_PIECES));
        budget = budget.checked_sub(spans.len())?;
        while !spans.is_empty() {
            let middles: Vec<Interval> = spans.iter().map(|span| Interval::point(span.middle())).collect();
            for (machine, places) in [(&mut self.spans, &spans), (&mut self.middles, &middles)] {
                machine.use_lanes(places.len());
                machine.copy_in(0, places);
                machine.set_from(1, others);
                machine.run();
            }
            pieces.extend(spans.drain(..).enumerate().map(|(lane, span)| {
                let over = [0, 1, 2].map(|order| self.spans.output(order)[lane]);
                Piece::new(span, over, [0, 1].map(|order| self.middles.output(order)[lane]))
            }));
            let mut is_loose = loose(&pieces).into_iter();
            pieces.retain(|&Piece { span, .. }| {
                let is_halved = is_loose.next() == Some(true) && budget >= 2;
                if is_halved {
                    budget -= 2;
                    spans.extend([Interval::new(span.low, span.middle()), Interval::new(span.middle(), span.high)]);
                }
                !is_halved
            });
        }
        Some(pieces)
    }

    /// The greatest value over these spans, of which there must be one.
    pub(super) fn peak(&mut self, spans: Vec<Interval>, others: &[Interval]) -> Option<Interval> {
        let highest = |pieces: &[Piece]| pieces.iter().map(|piece| piece.peak).reduce(Interval::max);
        let loose = |pieces: &[Piece]| {
            let floor = highest(pieces).map_or(0.0, |peak| peak.low);
            pieces.iter().map(|piece| piece.peak.high > floor + AIM * floor.abs()).collect()
        };
        highest(&self.refined(spans, others, loose)?)
    }

    /// The integral over these spans.
    pub(super) fn integral(&mut self, spans: Vec<Interval>, others: &[Interval]) -> Option<Interval> {
        let loose = |pieces: &[Piece]| {
            let share = AIM * pieces.iter().map(|piece| piece.area().most()).sum::<f64>() / pieces.len() as f64;
            pieces.iter().map(|piece| piece.area().width() > share).collect()
        };
        self.refined(spans, others, loose)?.iter().map(Piece::area).reduce(|sum, area| sum + area)
    }
}
