//! Finds just where a peak is first reached, by following the sign of the slope.
//!
//! Heights cannot tell: round a smooth top they agree to the last digit over some 10^-8 of a panel, and along an
//! asymptote for ever.

use super::survey::Survey;
use crate::program::bracket::root_between;
use crate::program::machine::Machine;

/// The first step, in panel widths: about as far as a top found from heights is out.
const FIRST_STEP: f64 = 1e-7;
const GROWTH: f64 = 4.0;
/// A top whose slope has underflowed over this share of the range cannot be placed.
const WIDEST_TOP: f64 = 1e-5;

pub(super) struct Ascent<'a> {
    pub survey: &'a mut Survey,
    pub slope: &'a mut Machine,
    /// The least height that ties with the peak.
    pub floor: f64,
    pub ends: [f64; 2],
}

struct Probe {
    x: f64,
    slope: f64,
    is_tied: bool,
    branches: Vec<i64>,
}

impl Probe {
    /// Whether going this way from `last` has not yet passed the top. A slope that has come to zero with no change of
    /// branch has only underflowed.
    fn leads_on(&self, last: &Self, way: f64) -> bool {
        self.is_tied && (way * self.slope > 0.0 || (way > 0.0 && self.slope == 0.0 && self.branches == last.branches))
    }
}

impl Ascent<'_> {
    fn probe(&mut self, x: f64) -> Probe {
        let x = x.clamp(self.ends[0], self.ends[1]);
        let is_tied = self.survey.point.at(&[x]) >= self.floor;
        Probe { x, slope: self.slope.at(&[x]), is_tied, branches: self.survey.scrutiny.branches(&self.survey.point) }
    }

    /// Where the slope changes sign, if it does so smoothly between the two.
    fn turn(&mut self, a: &Probe, b: &Probe) -> Option<f64> {
        let is_between =
            a.branches == b.branches && a.slope.signum() != b.slope.signum() && a.slope != 0.0 && b.slope != 0.0;
        let place = is_between.then(|| root_between(&mut |x| self.slope.at(&[x]), (a.x, a.slope), (b.x, b.slope)))?;
        (self.survey.point.at(&[place]) >= self.floor).then_some(place)
    }

    /// The place of a smooth top, unless the floats make a plateau of it.
    fn unless_level(&mut self, place: f64, branches: &[i64]) -> Option<f64> {
        let reach = WIDEST_TOP * (self.ends[1] - self.ends[0]);
        let sides = [place - reach, place + reach].map(|x| self.probe(x));
        (!sides.iter().any(|side| side.is_tied && side.slope == 0.0 && side.branches == branches)).then_some(place)
    }

    /// `start` is the first place known to tie with the peak, in a panel of this width.
    pub(super) fn first_place(&mut self, start: f64, width: f64) -> Option<f64> {
        let mut step = (FIRST_STEP * width).max(start.abs().next_up() - start.abs());
        let [before, after] = [start - step, start + step].map(|x| self.probe(x));
        let is_level_so_far = after.slope == 0.0 && (start == self.ends[0] || before.slope < 0.0);
        let (way, mut near) = match () {
            _ if after.leads_on(&before, 1.0) && !is_level_so_far => (1.0, after),
            _ if before.leads_on(&after, -1.0) && before.branches == after.branches => (-1.0, before),
            _ => return self.turn(&before, &after).or(Some(start)),
        };
        let mut far = loop {
            step *= GROWTH;
            let next = self.probe(start + way * step);
            if next.x == near.x {
                return Some(near.x);
            } else if !next.leads_on(&near, way) {
                break next;
            }
            near = next;
        };
        if let Some(place) = self.turn(&near, &far) {
            return self.unless_level(place, &far.branches);
        }
        // The climb ends at a join, or where a slope that had underflowed comes back.
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = self.probe(near.x.midpoint(far.x));
            (near, far) = if middle.leads_on(&near, way) { (middle, far) } else { (near, middle) };
        }
        match far.is_tied {
            true if near.branches == far.branches => self.unless_level(far.x, &far.branches),
            true => Some(far.x),
            false => Some(near.x),
        }
    }
}
