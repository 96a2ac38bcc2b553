//! The greatest value over a range, counting both sides of every join and the limits at singular points.
//!
//! It is branch and bound (Hansen and Walster, Global Optimization Using Interval Analysis, 2004). A panel in doubt is
//! bounded by its enclosure, and any other by its interpolant too. What could hold the peak is split until its
//! interpolant is resolved, and each maximum of that is then polished on the body itself.

use super::ascent::Ascent;
use super::interpolant::Interpolant;
use super::kronrod::{MIDDLE, SAMPLES, nodes};
use super::limit::{Approach, Limit, limit};
use super::method::Trouble;
use super::panel::{Doubt, Panel, RESOLVED};
use super::scrutiny::SAFETY;
use super::survey::Survey;
use crate::functions::{Fault, Interval};
use crate::program::bracket::minimum_between;
use crate::program::machine::Machine;

/// Heights within this share of each other tie, and the first is taken.
const TIE: f64 = 1e-11;
/// What stands for that share at a height of zero.
const UNDERFLOW: f64 = 1e-290;
/// A height below this share of the values round it is only rounding error.
const CANCELLED: f64 = 1e-13;
/// No share of a peak of zero can be reached, so an error below this share of the whole range's values will do.
const BESIDE_ZERO: f64 = 1e-24;
/// The value on a join is one side's if they differ by no more than this share of the panel's values.
const SAME_SIDE: f64 = 1e-9;
/// A maximum of an interpolant with no more than this share of error gives the height to the last digits, which are
/// out by its square.
const POLISHED: f64 = 1e-9;
/// In panel widths: the step of the parabola that polishes any other, and the reach of the search if that fails.
const POLISH_STEP: f64 = 1e-4;
const POLISH_REACH: f64 = 0.02;
/// A top with less than this share of noise still shows its four digits but for the last.
const LEGIBLE: f64 = 1e-3;

const POLE: Fault = Fault {
    message: "the expression grows without bound, as it does at a pole",
    help: "keep the range to one side of that point, or look for a divisor that passes through zero",
};
const NO_LIMIT: Fault = Fault {
    message: "the expression does not settle to a value, so its extreme cannot be told",
    help: "keep the range a little way from that point, or write the expression so that nothing cancels there",
};
const NO_PLACE: Fault = Fault {
    message: "the expression is level to the last digit round its extreme, so the place of that cannot be told",
    help: "cap it with `min` or `max` at a value that you choose, which is first reached at one place",
};
const RESTLESS: Fault =
    Fault { message: "the expression turns too often for its extreme to be found", help: "use a shorter range" };

/// A candidate for the peak.
#[derive(Clone, Copy)]
struct Top {
    place: f64,
    height: f64,
    /// How far the height may be out, beyond the last digits.
    error: f64,
    /// The width of its panel, and the size of the values there.
    width: f64,
    size: f64,
    /// It is the limit at a singular point, approached from `width` away.
    is_limit: bool,
}

impl Top {
    fn new(place: f64, height: f64, panel: &Panel) -> Self {
        let size = size(panel);
        let height = if height.abs() < CANCELLED * size { 0.0 } else { height };
        Self { place, height, error: panel.noise, width: panel.width(), size, is_limit: false }
    }

    fn sure_height(&self) -> f64 {
        self.height - self.error
    }
}

fn size(panel: &Panel) -> f64 {
    Some(Interval::around(nodes(&panel.values).iter().copied()).most()).filter(|size| size.is_finite()).unwrap_or(0.0)
}

/// A height that the body is sure to reach in a panel.
fn floor(panel: &Panel) -> f64 {
    let trusted = match panel.doubt {
        _ if panel.is_blind() => &[],
        Some(Doubt::Singular { .. }) => &panel.values[MIDDLE..=MIDDLE],
        _ => nodes(&panel.values),
    };
    trusted.iter().fold(f64::NEG_INFINITY, |highest, value| highest.max(value - panel.noise))
}

/// What the panels have shown so far, and so what is still asked of each.
#[derive(Clone, Copy)]
struct Bar {
    height: f64,
    /// An error that is rounding beside the values of the whole range.
    rounding: f64,
    /// A tie matters too, since the first place is wanted.
    is_placed: bool,
}

impl Bar {
    fn is_reached(self, height: f64) -> bool {
        height >= self.height - TIE * self.height.abs()
    }

    /// Whether a panel's enclosure leaves it in the running.
    fn admits(self, panel: &Panel) -> bool {
        let high = panel.enclosure.high;
        let is_tie_enough = self.is_placed || panel.doubt.is_none() || !self.height.is_finite();
        if is_tie_enough { self.is_reached(high) } else { high > self.height + TIE * self.height.abs() + UNDERFLOW }
    }

    /// Whether a panel could hold the peak, and its samples cannot yet say.
    fn is_open(self, panel: &Panel) -> bool {
        if !self.admits(panel) || panel.doubt.is_some() {
            return self.admits(panel);
        }
        let interpolant = Interpolant::through(&panel.values);
        if interpolant.error <= self.rounding.max(SAFETY * panel.noise) || interpolant.is_monotonic(SAFETY) {
            return false;
        }
        let ceiling = interpolant.range(SAFETY).high.min(panel.enclosure.high);
        self.is_reached(ceiling) && interpolant.error > RESOLVED * Interval::between(self.height, ceiling).least()
    }
}

impl Survey {
    /// The height and its place. With the body's `slope`, the place is the first, and right to the last digits.
    pub(super) fn peak(
        &mut self,
        from: f64,
        to: f64,
        others: &[f64],
        slope: Option<&mut Machine>,
    ) -> Result<[f64; 2], Trouble> {
        self.begin(from, to, others)?;
        let scale = self.panels.iter().map(|panel| panel.values[MIDDLE].abs()).fold(0.0, f64::max);
        let mut bar = Bar { height: 0.0, rounding: BESIDE_ZERO * scale, is_placed: slope.is_some() };
        loop {
            bar.height = self.panels.iter().map(floor).fold(f64::NEG_INFINITY, f64::max);
            if !self.refine(|panel| bar.is_open(panel))? {
                break;
            }
        }
        self.sort();
        let panels = std::mem::take(&mut self.panels);
        let top = self.best_top(&panels, bar, scale);
        self.panels = panels;
        let (top, height) = top?;
        let place = match slope.filter(|_| !top.is_limit) {
            Some(slope) => {
                slope.set_from(1, others);
                let floor = top.height - top.error - TIE * top.size.max(top.height.abs());
                let mut ascent = Ascent { survey: self, slope, floor, ends: [from, to] };
                ascent.first_place(top.place, top.width).ok_or(Trouble(NO_PLACE.into(), Some(top.place)))?
            }
            None => top.place,
        };
        Ok([height, place])
    }

    /// The first of the highest tops, and the peak's height.
    fn best_top(&mut self, panels: &[Panel], bar: Bar, scale: f64) -> Result<(Top, f64), Trouble> {
        let (mut tops, mut unsettled) = (Vec::new(), Vec::new());
        let blind: Vec<f64> = panels.iter().filter(|panel| panel.is_blind()).map(|panel| panel.middle()).collect();
        let [first, last] = [&panels[0], &panels[panels.len() - 1]];
        self.add_range_end(first.from, first, bar, &mut tops);
        for panel in panels.iter().filter(|panel| bar.admits(panel)) {
            if panel.is_blind() {
                let at = blind.partition_point(|&middle| middle < panel.from);
                let neighbours = blind[at.saturating_sub(1)..blind.len().min(at + 2)].iter().copied();
                self.add_limit(panel, &Approach::to(panel, neighbours), &mut tops)?;
            } else if panel.doubt.is_some() || (self.splits == 0 && bar.is_open(panel)) {
                unsettled.push(panel);
            } else {
                self.add_maxima(panel, bar, &mut tops);
            }
        }
        self.add_range_end(last.to, last, bar, &mut tops);
        // A level top may lie in panels that were dropped for being unable to pass it.
        if !tops.iter().any(|top| bar.is_reached(top.height + top.error)) {
            let highest = panels.iter().find(|panel| floor(panel) == bar.height && bar.height.is_finite());
            tops.extend(highest.map(|panel| Top::new(panel.middle(), bar.height + panel.noise, panel)));
        }
        let Some(&best) = tops.iter().max_by(|a, b| a.sure_height().total_cmp(&b.sure_height())) else {
            return Err(Trouble(NO_LIMIT.into(), Some(unsettled.first().unwrap_or(&first).middle())));
        };
        if best.height == f64::INFINITY {
            return Ok((best, best.height));
        }
        let allowed = RESOLVED * best.height.abs().max(RESOLVED * scale);
        if let Some(panel) = unsettled.iter().find(|panel| panel.enclosure.high > best.height + allowed) {
            return Err(Trouble(if panel.is_narrow() { NO_LIMIT } else { RESTLESS }.into(), Some(panel.middle())));
        }
        // A limit of zero has no size of its own, and is held to that of the range.
        let is_loose =
            |top: &&Top| top.error > RESOLVED * top.height.abs().max(scale) && top.height + top.error > best.height;
        if let Some(top) = tops.iter().filter(|top| top.is_limit).find(is_loose) {
            return Err(Trouble(NO_LIMIT.into(), Some(top.place)));
        }
        let mut tied = tops.iter().filter(|top| top.height >= best.sure_height() - TIE * best.height.abs());
        let earliest = *tied.next().unwrap_or(&best);
        // On the way to a limit, the samples come within rounding of it.
        let approached = tied.find(|top| top.is_limit && (top.place - earliest.place).abs() < top.width);
        if let Some(panel) =
            unsettled.iter().find(|panel| bar.is_placed && panel.to <= earliest.place && !panel.is_narrow())
        {
            return Err(Trouble(RESTLESS.into(), Some(panel.middle())));
        }
        Ok((*approached.filter(|_| !earliest.is_limit).unwrap_or(&earliest), best.height))
    }

    /// An end of the range may be on a join, with a value that no panel has.
    fn add_range_end(&mut self, end: f64, panel: &Panel, bar: Bar, tops: &mut Vec<Top>) {
        let height = self.point.at(&[end]);
        if height.is_finite() && bar.is_reached(height) {
            let noise = if panel.noise > 0.0 { self.noisy_value(end).1 } else { 0.0 };
            tops.push(Top { error: noise, ..Top::new(end, height, panel) });
        }
    }

    fn add_limit(&mut self, panel: &Panel, approach: &Approach, tops: &mut Vec<Top>) -> Result<(), Trouble> {
        let point = approach.point;
        let nearing = (0..approach.shells).rev().map(|shell| self.noisy_value(point + approach.distance(shell)));
        let nearing: Vec<(f64, f64)> = nearing.collect();
        let (found, (exact, noise)) = (limit(&nearing), self.noisy_value(point));
        let near = panel.places()[if approach.step > 0.0 { 0 } else { SAMPLES - 1 }];
        let width = approach.distance(approach.shells).abs();
        let top = |height, error| Top { place: point, height, error, width, size: 0.0, is_limit: true };
        let is_exact = exact.is_finite() && noise <= RESOLVED * exact.abs();
        match found {
            // So near to a value of its own, the body does what is between the two.
            _ if exact.is_finite() && panel.enclosure.is_continuous() && (is_exact || !panel.is_drowned) => {
                tops.push(top(exact, 0.0));
            }
            Limit::Finite { value, error, .. } => {
                tops.extend(is_exact.then(|| top(exact, 0.0)));
                tops.push(top(if value.abs() <= SAFETY * error { 0.0 } else { value }, error));
            }
            Limit::Infinite { is_rising: false } => tops.extend(is_exact.then(|| top(exact, 0.0))),
            // What stays bounded all the way was only rising steeply.
            _ if exact.is_finite() && panel.enclosure.is_continuous() => tops.push(top(exact, noise)),
            _ if exact.is_finite() && self.scrutiny.stops_short(point, near, &mut self.point) => match nearing[..] {
                [.., before, last] if last.0 < before.0 => tops.push(top(exact, noise)),
                _ => tops.push(self.beside_a_near_pole(panel)),
            },
            Limit::Infinite { is_rising: true } => return Err(Trouble(POLE.into(), Some(point))),
            Limit::Unknown => return Err(Trouble(NO_LIMIT.into(), Some(point))),
        }
        Ok(())
    }

    /// A divisor that stops just short of zero makes a finite peak. If the floats cannot show it, it overflows them.
    fn beside_a_near_pole(&mut self, panel: &Panel) -> Top {
        let (xs, values) = (panel.places(), &panel.values);
        let highest = (0..SAMPLES).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
        if !((2..SAMPLES - 2).contains(&highest) && self.noisy_value(xs[highest]).1 < LEGIBLE * values[highest].abs()) {
            return Top { height: f64::INFINITY, error: 0.0, is_limit: true, ..Top::new(panel.middle(), 0.0, panel) };
        }
        let bracket = [xs[highest - 1], xs[highest], xs[highest + 1]];
        let (place, depth) = minimum_between(&mut |x| -self.point.at(&[x]), bracket, POLISH_STEP * panel.width());
        Top { error: self.noisy_value(place).1, ..Top::new(place, -depth, panel) }
    }

    /// The ends and the maxima of a panel's interpolant that reach the bar, in order.
    fn add_maxima(&mut self, panel: &Panel, bar: Bar, tops: &mut Vec<Top>) {
        let interpolant = Interpolant::through(&panel.values);
        let is_candidate = |t: f64| bar.is_reached(interpolant.at(t) + SAFETY * interpolant.error);
        let range = interpolant.range(SAFETY);
        if !bar.is_reached(range.high) {
            return;
        }
        let is_level = Interval::around(nodes(&panel.values).iter().copied()).width() <= TIE * bar.height.abs();
        tops.extend(is_candidate(0.0).then(|| self.end_top(panel, &interpolant, 0)));
        for t in if is_level { Vec::new() } else { interpolant.maxima() }.into_iter().filter(|&t| is_candidate(t)) {
            tops.extend(self.polished(panel, panel.from + t * panel.width(), interpolant.error));
        }
        tops.extend(is_candidate(1.0).then(|| self.end_top(panel, &interpolant, SAMPLES - 1)));
    }

    /// On a join itself the value may be this side's, exactly, or another branch's.
    fn end_top(&mut self, panel: &Panel, interpolant: &Interpolant, sample: usize) -> Top {
        let (end, t) = if sample == 0 { (panel.from, 0.0) } else { (panel.to, 1.0) };
        let (exact, side) = (self.point.at(&[end]), interpolant.at(t));
        let allowed = SAFETY * (interpolant.error + panel.noise) + SAME_SIDE * size(panel);
        let height = match [exact, panel.values[sample]].into_iter().find(|value| (value - side).abs() <= allowed) {
            Some(height) if height == exact => exact,
            found => Some(found.unwrap_or(side)).filter(|side| side.abs() > allowed).unwrap_or(0.0),
        };
        Top::new(end, if exact.is_finite() { height.max(exact) } else { height }, panel)
    }

    /// The top near a place: by a parabola through three close values, or else by Brent's method.
    fn polished(&mut self, panel: &Panel, place: f64, error: f64) -> Option<Top> {
        let xs = panel.places();
        let inside = |x: f64| x.clamp(xs[0], xs[SAMPLES - 1]);
        let mut height = |x: f64| Some(self.point.at(&[x])).filter(|height| height.is_finite()).unwrap_or(f64::MIN);
        let (place, step, reach) = (inside(place), POLISH_STEP * panel.width(), POLISH_REACH * panel.width());
        let here = Some(height(place)).filter(|&here| here > f64::MIN)?;
        if error <= (POLISHED * here.abs()).max(SAFETY * panel.noise) {
            return Some(Top::new(place, here, panel));
        } else if inside(place - step) == place - step && inside(place + step) == place + step {
            let [before, after] = [place - step, place + step].map(&mut height);
            let (slope, bend) = ((after - before) / 2.0, 2.0 * here - before - after);
            // At a corner the fall on either hand is in proportion to the step, not to its square.
            let is_smooth = bend < POLISH_STEP * POLISH_REACH * size(panel);
            if is_smooth && slope.abs() < bend && slope * slope < bend * error {
                return Some(Top::new(place + step * slope / bend, here + slope * slope / (2.0 * bend), panel));
            }
        }
        let bracket = [inside(place - reach), place, inside(place + reach)];
        let (place, depth) = minimum_between(&mut |x| -height(x), bracket, TIE * panel.width());
        Some(Top::new(place, -depth, panel))
    }
}
