//! Which frictions are stuck at an instant.
//!
//! Each one without slip is tried stuck. One that cannot hold is let go, and one that then slips against its own force
//! is tried again, one at a time: Murty's principal pivoting (*Linear Complementarity*, 1988, section 4.2).

use super::course::Course;
use super::forces::Hold;
use super::regime::{Fact, Regime};

/// A friction that has been let go so often in one instant is left sliding, for the next step to judge.
const MOST_RELEASES: u8 = 4;
/// A slip whose gradient the others cancel to this share holds no motion of its own.
const DEPENDENT: f64 = 1e-9;

/// One lane's frictions.
pub(super) struct Sticking<'a, F> {
    pub regime: &'a Regime,
    pub course: &'a mut Course,
    pub signs: &'a mut [f64],
    /// An output of the regime's facts.
    pub output: F,
}

impl<F: Fn(usize) -> f64> Sticking<'_, F> {
    fn fact(&self, friction: usize, fact: Fact) -> f64 {
        (self.output)(self.regime.fact(friction, fact))
    }

    /// Makes the next change, and gives the friction that it was for. `None` once all stand rightly.
    pub(super) fn adjust(&mut self) -> Option<usize> {
        let changed = self.catch().or_else(|| self.release()).or_else(|| self.retry());
        if self.course.holds != self.regime.holds {
            self.choose_states();
        }
        changed
    }

    fn sliding(&self) -> impl Iterator<Item = usize> + use<'_, F> {
        (0..self.signs.len()).filter(|&friction| self.regime.holds[friction] == Hold::Slides)
    }

    /// Sticks those whose slip has come to zero, and gives a direction to those that have none.
    fn catch(&mut self) -> Option<usize> {
        let mut changed = None;
        for friction in (0..self.signs.len()).filter(|&friction| self.regime.holds[friction] == Hold::Slides) {
            let (slip, sign, trial) =
                (self.fact(friction, Fact::Slip), self.signs[friction], self.course.trials[friction]);
            let heading = if slip == 0.0 { self.fact(friction, Fact::SlipRate) } else { slip };
            if (slip == 0.0 || slip * sign < 0.0) && trial.releases == 0 && !trial.is_idle {
                self.course.holds[friction] = Hold::Shares;
                self.course.trials[friction].has_arrived = sign != 0.0;
            } else if sign == 0.0 || (trial.is_idle && heading * sign < 0.0 && trial.releases < MOST_RELEASES) {
                self.signs[friction] = if heading < 0.0 { -1.0 } else { 1.0 };
                self.course.trials[friction].releases += u8::from(trial.is_idle);
            } else {
                continue;
            }
            changed = Some(friction);
        }
        changed
    }

    /// Lets the most overloaded one go. One that has only just come to rest goes before one that was holding, since
    /// that would lose its higher grip for good.
    fn release(&mut self) -> Option<usize> {
        let stuck = (0..self.signs.len()).filter(|&friction| self.regime.holds[friction] != Hold::Slides);
        let overloads = stuck.filter_map(|friction| {
            let [force, least, most] = [Fact::Force, Fact::Least, Fact::Most].map(|fact| self.fact(friction, fact));
            let overload = if force > most { force / most } else { force / least };
            let is_loose = most < 1e-20;
            (!(least..=most).contains(&force)).then_some((
                friction,
                force,
                (is_loose, self.course.trials[friction].has_arrived, overload),
            ))
        });
        let (friction, force, _) =
            overloads.max_by(|a, b| a.2.partial_cmp(&b.2).unwrap_or(std::cmp::Ordering::Equal))?;
        (self.course.holds[friction], self.signs[friction]) = (Hold::Slides, if force < 0.0 { -1.0 } else { 1.0 });
        let trial = &mut self.course.trials[friction];
        (trial.releases, trial.is_idle) = (trial.releases + 1, force.is_nan());
        Some(friction)
    }

    fn retry(&mut self) -> Option<usize> {
        let friction = self.sliding().find(|&friction| {
            let trial = self.course.trials[friction];
            let is_backwards = self.fact(friction, Fact::SlipRate) * self.signs[friction] < 0.0;
            (1..MOST_RELEASES).contains(&trial.releases) && !trial.is_idle && is_backwards
        })?;
        self.course.holds[friction] = Hold::Shares;
        Some(friction)
    }

    /// Gives each stuck friction a state to fix, by Gaussian elimination, unless others hold its motion already.
    fn choose_states(&mut self) {
        let states = self.regime.gradients.len() / self.signs.len();
        let mut reduced: Vec<(usize, Vec<f64>)> = Vec::new();
        for (friction, hold) in self.course.holds.iter_mut().enumerate().filter(|(_, hold)| **hold != Hold::Slides) {
            let mut row: Vec<f64> = (0..states)
                .map(|state| (self.output)(self.regime.gradients.start + friction * states + state))
                .collect();
            let size = row.iter().fold(0.0, |size: f64, slope| size.max(slope.abs()));
            for (pivot, earlier) in &reduced {
                let factor = row[*pivot] / earlier[*pivot];
                row.iter_mut().zip(earlier).for_each(|(own, other)| *own -= factor * other);
            }
            let pivot = (0..states).rev().max_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs()));
            match pivot.filter(|&pivot| row[pivot].abs() > DEPENDENT * size) {
                Some(pivot) => {
                    *hold = Hold::Fixes(pivot);
                    reduced.push((pivot, row));
                }
                None if size > 0.0 => *hold = Hold::Shares,
                None => (*hold, self.course.trials[friction].is_idle) = (Hold::Slides, true),
            }
        }
    }
}
