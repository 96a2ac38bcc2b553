//! Searches the whole of a step's continuous solution for the first guard that falls, and for crests.

use super::hermite::Hermite;
use super::stepper::{Stepper, run_within};
use crate::program::Machine;
use crate::simulate::batch::{Batch, STEP, TIME};

/// An event is placed past its guard's zero, by about this share of the time and this share of the step.
const PAST: (f64, f64) = (2e-13, 1e-15);
/// After so many looks, every other one halves the bracket. After the second number, the search stops.
const LOOKS: (usize, usize) = (12, 400);
/// A wiggle that the rates at its ends do not confirm is looked for down to this share of a step.
const FINEST: f64 = 1.0 / 64.0;
/// A crest is placed to this share of a step.
const CREST: f64 = 1e-9;

/// How much of a step is taken.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub share: f64,
    /// How far past a guard's zero it may be, in seconds, if it ends at an event.
    pub overshoot: Option<f64>,
}

/// One lane's search. No guard falls before `clear`, and one has fallen at `fallen`.
#[derive(Clone, Copy)]
struct Search {
    clear: f64,
    fallen: Option<f64>,
    /// Where rounding keeps a guard at zero for a while, each look goes this many times further past it.
    boost: f64,
}

impl Stepper {
    /// Looks at one lane where the watch is. Gives the next share to look at, or else the result.
    fn narrow_down(
        &mut self,
        search: &mut Search,
        (lane, share): (usize, f64),
        batch: &Batch,
        looks: usize,
    ) -> Result<f64, Cut> {
        let (time, step) = (batch.rows[TIME][lane], batch.rows[STEP][lane]);
        let past = search.boost * (PAST.0 * (time / step + share) + PAST.1);
        let length = share - search.clear;
        let (mut next, mut has_fallen, mut ahead) = (share, false, f64::INFINITY);
        for guard in 0..self.regime.guards {
            let ends = self.watched(guard, lane);
            let (curve, back) = (Hermite::new(ends, length * step), ends[1].0 / (ends[1].1 * step));
            has_fallen |= ends[1].0 < 0.0;
            if ends[1].0 < 0.0 && !(0.0..=4.0 * past).contains(&back) {
                let root = if looks > LOOKS.0 && looks.is_multiple_of(2) { 0.5 } else { curve.root() };
                next = next.min((search.clear + root * length + past).min(share - past));
            } else if ends[1].1 < 0.0 {
                ahead = ahead.min(-back);
            }
            if let Some(dip) = curve.dip(length > FINEST) {
                next = next.min(search.clear + dip * length);
            }
        }
        search.fallen = if has_fallen { Some(share) } else { search.fallen };
        if next < share && length > 4.0 * past && looks < LOOKS.1 {
            return Ok(next);
        } else if has_fallen || share >= 1.0 {
            return Err(Cut { share, overshoot: has_fallen.then_some(8.0 * past * step) });
        }
        let count = self.regime.watched();
        for row in (0..self.regime.guards).flat_map(|guard| [guard, count + guard]) {
            self.before[row][lane] = self.watch.output(self.regime.moving.len() + row)[lane];
        }
        search.boost *= if ahead < past { 8.0 } else { 1.0 };
        search.clear = share;
        Ok(match search.fallen.filter(|&fallen| fallen > share) {
            Some(fallen) if looks < LOOKS.1 => (share + ahead + past).min(fallen),
            fallen => fallen.unwrap_or(1.0),
        })
    }

    /// For each of `lanes`, in order. The watch is left at the cuts.
    #[inline(always)]
    pub(crate) fn cut(&mut self, batch: &Batch, lanes: &[usize]) -> Vec<Cut> {
        let mut cuts = vec![Cut { share: 1.0, overshoot: None }; lanes.len()];
        let (mut shares, start) = (vec![1.0; batch.width()], Search { clear: 0.0, fallen: None, boost: 1.0 });
        let mut open: Vec<(usize, Search)> = (0..lanes.len()).map(|place| (place, start)).collect();
        for looks in 1.. {
            open.retain_mut(|(place, search)| {
                let lane = lanes[*place];
                let next = self.narrow_down(search, (lane, shares[lane]), batch, looks);
                next.map(|share| shares[lane] = share).map_err(|cut| cuts[*place] = cut).is_ok()
            });
            if open.is_empty() {
                break;
            }
            run_within(&mut self.watch, &self.regime, &self.dense, batch, &shares);
        }
        cuts
    }

    /// By peak and then for each of `lanes`: its score over the step as far as the watch is.
    pub(crate) fn scores(&self, lanes: &[usize]) -> Vec<Vec<[(f64, f64); 2]>> {
        (self.regime.guards..self.regime.watched())
            .map(|index| lanes.iter().map(|&lane| self.watched(index, lane)).collect())
            .collect()
    }

    /// The share at which a peak's score has a crest before the cut, for each lane that has one.
    pub(crate) fn crests(
        &mut self,
        batch: &Batch,
        peak: usize,
        lanes: impl Iterator<Item = (usize, Cut, [(f64, f64); 2])>,
    ) -> Vec<(usize, f64)> {
        let crest = |lane: usize, [from, to]: [f64; 2], ends| {
            Hermite::new(ends, (to - from) * batch.rows[STEP][lane])
                .mirrored()
                .trough()
                .map(|place| from + place * (to - from))
        };
        let (mut shares, mut found) = (vec![0.0; batch.width()], Vec::new());
        let mut open: Vec<_> = lanes.map(|(lane, cut, ends)| (lane, [0.0, cut.share], ends)).collect();
        open.retain(|&(lane, bracket, ends)| {
            crest(lane, bracket, ends).inspect(|&share| shares[lane] = share).is_some()
        });
        for looks in 0..=LOOKS.0 {
            if open.is_empty() {
                break;
            }
            run_within(&mut self.watch, &self.regime, &self.dense, batch, &shares);
            open.retain_mut(|(lane, bracket, ends)| {
                let (now, share) = (self.watched(self.regime.guards + peak, *lane)[1], shares[*lane]);
                let side = usize::from(now.1 < 0.0);
                (bracket[side], ends[side]) = (share, now);
                let next = crest(*lane, *bracket, *ends).filter(|next| (next - share).abs() > CREST && looks < LOOKS.0);
                found.extend(next.is_none().then_some((*lane, share)));
                next.inspect(|&next| shares[*lane] = next).is_some()
            });
        }
        found
    }

    /// Runs the regime's reads with each lane its own share of the way through its step.
    pub(crate) fn read_within(&self, reads: &mut Machine, batch: &Batch, shares: &[f64]) {
        run_within(reads, &self.regime, &self.dense, batch, shares);
    }

    /// Moves a lane to its cut. A state that an event has carried just past zero is put on it.
    pub(crate) fn take(&self, batch: &mut Batch, lane: usize, cut: Cut) {
        let step = batch.rows[STEP][lane];
        for (index, moving) in self.regime.moving.iter().enumerate() {
            let start = batch.rows[moving.row][lane];
            let value = self.within(start, index, lane, cut.share);
            let rate = (self.within(start, index, lane, cut.share * (1.0 - 1e-6)) - value) / (1e-6 * cut.share * step);
            let is_zero =
                start * value < 0.0 && cut.overshoot.is_some_and(|overshoot| value.abs() <= overshoot * rate.abs());
            batch.rows[moving.row][lane] = if is_zero { 0.0 } else { value };
            batch.rows[moving.size_row][lane] = batch.rows[moving.size_row][lane].max(value.abs());
        }
        batch.rows[TIME][lane] += cut.share * step;
    }

    /// Carries a lane along its rates, over the edge beyond which they have no value. Gives whether they have one now.
    pub(crate) fn push_over(&self, batch: &mut Batch, lane: usize) -> bool {
        if self.stages[0].iter().any(|rates| !rates[lane].is_finite()) {
            return false;
        }
        let length = 16.0 * batch.rows[STEP][lane];
        for (moving, rates) in self.regime.moving.iter().zip(&self.stages[0]) {
            let start = batch.rows[moving.row][lane];
            let value = start + length * rates[lane];
            batch.rows[moving.row][lane] = if start * value < 0.0 { 0.0 } else { value };
        }
        batch.rows[TIME][lane] += length;
        batch.rows[STEP][lane] = length;
        true
    }

    /// The place of what moves quickest for its size, or of what has no rate.
    pub(crate) fn quickest(&self, batch: &Batch, lane: usize) -> usize {
        let pace = |index: &usize| {
            let (moving, rate) = (self.regime.moving[*index], self.stages[0][*index][lane]);
            if rate.is_nan() {
                f64::INFINITY
            } else {
                rate.abs() / batch.rows[moving.row][lane].abs().max(moving.typical)
            }
        };
        (0..self.regime.moving.len()).rev().max_by(|a, b| pace(a).total_cmp(&pace(b))).unwrap_or(0)
    }
}
