//! All that an integral, an extreme or a sum can come to, for arguments that are known only to lie in intervals.

use std::sync::Arc;

use super::joins::Joins;
use super::kronrod::interior;
use super::method::Aggregate;
use super::verified::Verifier;
use crate::functions::Interval;
use crate::program::machine::Machine;
use crate::program::op::Program;

pub(super) const PANELS: usize = 32;
/// A longer sum is enclosed a run of terms at a time.
const TERMS: f64 = 4096.0;
/// An end of a sum within this of a whole number is that number, as it is for `ceil` and `floor`.
const WHOLE: f64 = 1e-6;
/// The most parts that a panel is cut into at once.
const MOST_PARTS: usize = 8;
/// An argument no wider than this share of itself is a point, but for rounding.
const THIN: f64 = 1e-13;
/// Panels stop a hair short of their joins, and this share of the loose enclosure allows for what lies there.
const BESIDE_JOINS: f64 = 1e-10;

/// Cuts a range into panels. Over one that lies across a join, intervals would have to take both branches.
pub(super) struct Panelling {
    joins: Joins,
    /// The variable over each panel, and the panel's share of the range.
    spans: Vec<Interval>,
    shares: Vec<f64>,
}

impl Panelling {
    /// Every join, and every panel that a stretch between two may be rounded up to, has a lane.
    const LANES: usize = 3 * PANELS + 2;

    pub(super) fn new(body: &Arc<Program>) -> Self {
        Self { joins: Joins::new(body, false), spans: Vec::new(), shares: Vec::new() }
    }

    pub(super) fn machine(body: &Arc<Program>) -> Machine<Interval> {
        Machine::new(body.clone(), Self::LANES)
    }

    pub(super) fn lay(&mut self, arguments: &[Interval]) {
        let (from, to) = (arguments[0], arguments[1]);
        self.spans.clear();
        self.shares.clear();
        let others: Vec<f64> = arguments[2..].iter().map(|argument| argument.middle()).collect();
        let is_fixed = from.is_point() && to.is_point() && from.low < to.low && from.hull(to).width().is_finite();
        let Some(joins) = is_fixed.then(|| self.joins.find(from.low, to.low, &others).ok()).flatten() else {
            let at = |panel: usize| {
                let share = panel as f64 / PANELS as f64;
                from * Interval::point(1.0 - share) + to * Interval::point(share)
            };
            self.spans.extend((0..PANELS).map(|panel| at(panel).hull(at(panel + 1)).meet(from.hull(to))));
            return self.shares.resize(PANELS, 1.0 / PANELS as f64);
        };
        let inner = joins[..joins.len() - 1].iter().copied().step_by(joins.len().div_ceil(PANELS));
        let joins: Vec<f64> = inner.chain([to.low]).collect();
        for ends in joins.windows(2) {
            let ((low, high), share) = (interior(ends[0], ends[1]), (ends[1] - ends[0]) / (to.low - from.low));
            let parts = (share * PANELS as f64).ceil().max(1.0);
            let at = |part: f64| if part == parts { high } else { low + (high - low) * part / parts };
            for part in (0..parts as u32).map(f64::from) {
                self.spans.push(Interval::new(at(part), at(part + 1.0)));
                self.shares.push(share / parts);
            }
        }
        self.spans.extend(joins.into_iter().map(Interval::point));
    }

    /// Keeps only the chosen panels, cut finer, and the joins. Says whether that could be done.
    pub(super) fn narrow_to(&mut self, is_chosen: impl Fn(usize) -> bool) -> bool {
        let (panels, joins) = self.spans.split_at(self.shares.len());
        let chosen: Vec<usize> = (0..panels.len()).filter(|&panel| is_chosen(panel)).collect();
        let parts = ((Self::LANES - joins.len()) / chosen.len().max(1)).min(MOST_PARTS);
        // Unless the ends are fixed, part of a panel may lie outside the range.
        if joins.is_empty() || chosen.is_empty() || parts < 2 {
            return false;
        }
        let cut = |&panel: &usize| {
            let Interval { low, high, .. } = panels[panel];
            let at =
                move |part: usize| if part == parts { high } else { low + (high - low) * part as f64 / parts as f64 };
            (0..parts).map(move |part| Interval::new(at(part), at(part + 1)))
        };
        let shares =
            chosen.iter().flat_map(|&panel| std::iter::repeat_n(self.shares[panel] / parts as f64, parts)).collect();
        (self.spans, self.shares) = (chosen.iter().flat_map(cut).chain(joins.iter().copied()).collect(), shares);
        true
    }

    /// The body over each panel, and then on each join. Where rounding decides the branch on one, it is left out.
    pub(super) fn enclose(&self, body: &mut Machine<Interval>, arguments: &[Interval]) -> Vec<Interval> {
        body.use_lanes(self.spans.len());
        body.copy_in(0, &self.spans);
        body.set_from(1, &arguments[2..]);
        body.run();
        let (panels, joins) = body.output(0).split_at(self.shares.len());
        // Unless the ends are fixed, a panel where the body has no value may lie outside the range.
        let panels =
            panels.iter().map(|&part| if part.is_empty() && joins.is_empty() { Interval::UNKNOWN } else { part });
        panels.chain(joins.iter().map(|&part| if part.is_continuous() { part } else { Interval::NONE })).collect()
    }
}

pub(super) struct Encloser {
    method: Aggregate,
    layout: Panelling,
    body: Machine<Interval>,
    verifier: Option<Verifier>,
}

impl Encloser {
    pub(super) fn new(method: Aggregate, body: &Arc<Program>) -> Self {
        Self { method, layout: Panelling::new(body), body: Panelling::machine(body), verifier: None }
    }

    pub(super) fn enclose(&mut self, arguments: &[Interval], outputs: &mut [Interval]) {
        by_panels(self.method, (&mut self.layout, &mut self.body), arguments, outputs);
        let (loose, is_thin) =
            (outputs[0], |argument: &Interval| argument.is_continuous() && argument.width() <= THIN * argument.most());
        if loose.is_bounded()
            && !loose.has_gaps()
            && !is_thin(&loose)
            && arguments.iter().all(is_thin)
            && let Some(narrow) = self.at_a_point(arguments, loose).filter(|narrow| !narrow.has_gaps())
        {
            let margin = BESIDE_JOINS * loose.most();
            outputs[0] = Some(loose.meet(narrow + Interval::new(-margin, margin)))
                .filter(|both| !both.is_empty())
                .unwrap_or(loose);
        }
    }

    /// The panels are a few per cent wide however thin the arguments are, and a proof needs better.
    fn at_a_point(&mut self, arguments: &[Interval], loose: Interval) -> Option<Interval> {
        let (ends, others) = (Interval::between(arguments[0].middle(), arguments[1].middle()), &arguments[2..]);
        if !matches!(self.method, Aggregate::Integral | Aggregate::Peak { .. }) || ends.is_point() {
            return None;
        }
        let fixed = [&[ends.low, ends.high].map(Interval::point), others].concat();
        self.layout.lay(&fixed);
        let parts = self.layout.enclose(&mut self.body, &fixed);
        let (panels, joins) = parts.split_at(self.layout.shares.len());
        let spans = self.layout.spans.iter().zip(panels);
        let verifier = self.verifier.get_or_insert_with(|| Verifier::new(self.body.program()));
        if self.method == Aggregate::Integral {
            let spans: Vec<Interval> = spans.map(|(&span, _)| span).collect();
            // Far from zero, the hair beside an end can be much of a short range.
            let uncovered = ends.width() - spans.iter().map(|span| span.width()).sum::<f64>();
            let most = panels.iter().map(|panel| panel.most()).fold(0.0, f64::max);
            let margin = most * (uncovered.abs() + arguments[0].width() + arguments[1].width());
            let way = Interval::point((arguments[1].middle() - arguments[0].middle()).signum());
            return Some((verifier.integral(spans, others)? + Interval::new(-margin, margin)) * way);
        }
        let candidates = spans.filter(|(_, panel)| panel.high >= loose.low).map(|(&span, _)| span).collect();
        let peak = verifier.peak(candidates, others)?;
        Some(joins.iter().copied().filter(|join| !join.is_empty()).fold(peak, Interval::max))
    }
}

fn by_panels(
    method: Aggregate,
    (layout, body): (&mut Panelling, &mut Machine<Interval>),
    arguments: &[Interval],
    outputs: &mut [Interval],
) {
    let (from, to) = (arguments[0], arguments[1]);
    if from.is_empty() || to.is_empty() {
        return outputs.fill(Interval::NONE);
    }
    let mut parts = Vec::new();
    if method.is_continuous() && !matches!(method, Aggregate::AtEnd(_)) {
        layout.lay(arguments);
        parts = layout.enclose(body, arguments);
        if parts[..layout.shares.len()].iter().any(|part| part.is_empty()) {
            return outputs.fill(Interval::NONE);
        }
    }
    let panels = || parts.iter().copied().filter(|part| !part.is_empty());
    let result = match method {
        Aggregate::AtEnd(end) => body.at(&[&[arguments[end]], &arguments[2..]].concat()),
        Aggregate::Integral => {
            let parts = panels().zip(&layout.shares).map(|(part, &share)| part * Interval::point(share));
            let sum = parts.fold(Interval::point(0.0), |sum, part| sum + part);
            let integral = sum * (to - from);
            // An integral is continuous though its body jumps.
            if integral.is_bounded() {
                Interval::new(integral.low, integral.high).with_gaps_if(sum.has_gaps())
            } else {
                integral
            }
        }
        Aggregate::Peak { .. } => {
            let mut peak = panels().reduce(Interval::max).unwrap_or(Interval::UNKNOWN);
            // Loose panels may all reach down to zero, where the body at a point is well above it.
            if peak.holds(0.0) && parts.len() > layout.shares.len() {
                let middles: Vec<Interval> = layout.spans.iter().map(|span| Interval::point(span.middle())).collect();
                body.copy_in(0, &middles);
                body.run();
                let sure = body.output(0)[..layout.shares.len()].iter().filter(|height| !height.has_gaps());
                peak.low = sure.map(|height| height.low).fold(peak.low, f64::max);
            }
            // A jump that stays where it is cannot make the peak jump.
            let others = (1..).zip(&arguments[2..]);
            let may_jump =
                |(input, other): (usize, &Interval)| !other.is_continuous() || body.program().has_moving_jumps(input);
            let is_continuous =
                from.is_point() && to.is_point() && !peak.has_gaps() && !others.into_iter().any(may_jump);
            if is_continuous { Interval::new(peak.low, peak.high) } else { peak }
        }
        Aggregate::Swing | Aggregate::Step => {
            let most = panels().fold(Interval::point(0.0), Interval::hull).abs();
            let reach = if method == Aggregate::Swing { (to - from).abs() } else { Interval::point(2.0) };
            (most * reach).jumping_if(method == Aggregate::Step)
        }
        Aggregate::Sum | Aggregate::Running | Aggregate::Greatest => over_whole_numbers(method, body, arguments),
    };
    outputs[0] = result.resting_on(from).resting_on(to);
    if let Some(place) = outputs.get_mut(1) {
        *place = from.hull(to).resting_on(result).jumping_if(true);
    }
}

fn over_whole_numbers(method: Aggregate, body: &mut Machine<Interval>, arguments: &[Interval]) -> Interval {
    let [from, to] =
        [arguments[0], arguments[1]].map(|end| Interval::new((end.low - WHOLE).ceil(), (end.high + WHOLE).floor()));
    let count = to.high - from.low + 1.0;
    if !count.is_finite() {
        return Interval::UNKNOWN;
    }
    let (run, mut result) = ((count / TERMS).ceil().max(1.0), None);
    body.use_lanes(1);
    body.set_from(1, &arguments[2..]);
    for first in (0..(count / run).ceil() as u32).map(|index| from.low + f64::from(index) * run) {
        let places = Interval::new(first, (first + run - 1.0).min(to.high));
        let (term, is_sure) = (body.at(&[places]), places.low >= from.high && places.high <= to.low);
        let term = match (method, is_sure) {
            (Aggregate::Greatest, true) => term,
            (Aggregate::Greatest, false) => term.hull(Interval::point(f64::NEG_INFINITY)),
            (_, true) => term * Interval::point(places.width() + 1.0),
            (_, false) => (term * Interval::point(places.width() + 1.0)).hull(Interval::point(0.0)),
        };
        result =
            Some(result.map_or(
                term,
                |so_far: Interval| if method == Aggregate::Greatest { so_far.max(term) } else { so_far + term },
            ));
    }
    result.unwrap_or(Interval::point(0.0))
}
