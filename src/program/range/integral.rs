//! Adaptive Gauss-Kronrod quadrature, with extrapolation at singular points, after QUADPACK's QAGP (Piessens et al.,
//! 1983). A panel in doubt is not trusted to Gauss's estimate of its error: it counts with the whole of its enclosure.

use super::limit::{Approach, Limit, limit};
use super::method::Trouble;
use super::panel::Panel;
use super::survey::Survey;
use crate::functions::Fault;
use crate::program::detail::TURN;

/// The error aimed at and the error accepted, as shares of the integral of the size. They are of Gauss's rule, and
/// Kronrod's, which is the one used, is far closer.
const AIM: f64 = 1e-10;
const ACCEPTED: f64 = 1e-8;
/// What one panel in doubt may leave open, and all of them together, as shares of the same.
const OPEN: f64 = 1e-11;
const ALL_OPEN: f64 = 5e-9;
/// What stands for those shares where every sample is zero.
const UNDERFLOW: f64 = 1e-290;
/// An integral below this share of that of the size is only rounding error, as over a whole turn of a sine.
const CANCELLED: f64 = 1e-14;
/// Once so many panels need splitting, enclosures are unlikely to excuse their waves, and the splits can be forecast.
const FORECAST_PANELS: usize = 128;

const UNSETTLED: Fault = Fault {
    message: "the integral does not settle, as happens through a pole",
    help: "keep the range to one side of that point, or look for a divisor that passes through zero",
};
const RESTLESS: Fault = Fault {
    message: "the expression turns too often for its integral to be found",
    help: "use a shorter range; for one that repeats, integrate one period and multiply",
};

/// How far a panel's area may be out.
fn uncertainty(panel: &Panel) -> f64 {
    let bound = if panel.doubt.is_some() { panel.enclosure.width() * panel.width() } else { panel.error };
    if (bound + panel.area).is_nan() { f64::INFINITY } else { bound }
}

/// Whether panels with waves over these ranges are sure to need more splits than are left.
fn is_beyond(splits: usize, mut phases: Vec<f64>) -> bool {
    let count = phases.len();
    count >= FORECAST_PANELS && {
        let (_, median, _) = phases.select_nth_unstable_by(count / 2, f64::total_cmp);
        *median / TURN * count as f64 > (splits + count) as f64
    }
}

impl Survey {
    /// The integral of the size, as far as it is known.
    fn size(&self) -> f64 {
        self.panels.iter().filter(|panel| !panel.is_blind() && !panel.size.is_nan()).map(|panel| panel.size).sum()
    }

    /// Leaves the panels with areas that add up to the integral, and gives that of the size.
    fn settle(&mut self, from: f64, to: f64, others: &[f64]) -> Result<f64, Trouble> {
        self.begin(from, to, others)?;
        loop {
            let size = self.size();
            let error: f64 = self.panels.iter().filter(|panel| panel.doubt.is_none()).map(|panel| panel.error).sum();
            let share = if error > AIM * size { AIM * size / self.panels.len() as f64 } else { f64::INFINITY };
            let open = OPEN.min(ALL_OPEN / self.panels.iter().filter(|panel| panel.doubt.is_some()).count() as f64);
            let is_wanted = |panel: &Panel| match panel.doubt {
                Some(_) => uncertainty(panel) > open * size + UNDERFLOW,
                None => panel.error > share.max(panel.noise * panel.width()),
            };
            let waves = self.panels.iter().filter(|panel| panel.phase > TURN && is_wanted(panel));
            if is_beyond(self.splits, waves.map(|panel| panel.phase).collect()) {
                return Err(RESTLESS.into());
            } else if !self.refine(is_wanted)? {
                break;
            }
        }
        let size = self.size();
        self.extrapolate(OPEN * size)?;
        let error: f64 = self.panels.iter().map(uncertainty).sum();
        let worst = self.panels.iter().max_by(|a, b| uncertainty(a).total_cmp(&uncertainty(b)));
        match worst.filter(|_| error > ACCEPTED * size + UNDERFLOW * self.panels.len() as f64 || !size.is_finite()) {
            Some(worst) if self.splits == 0 => Err(Trouble(RESTLESS.into(), Some(worst.middle()))),
            Some(worst) => Err(Trouble(UNSETTLED.into(), Some(worst.middle()))),
            None => Ok(size),
        }
    }

    /// Gives each blind panel the area that the shells round it lead to, in place of any shells too noisy to use.
    fn extrapolate(&mut self, negligible: f64) -> Result<(), Trouble> {
        let is_open = |panel: &Panel| panel.is_blind() && uncertainty(panel) > negligible;
        if !self.panels.iter().any(is_open) {
            return Ok(());
        }
        self.sort();
        let blind: Vec<usize> = (0..self.panels.len()).filter(|&at| is_open(&self.panels[at])).collect();
        for (order, &at) in blind.iter().enumerate() {
            let neighbours = blind[order.saturating_sub(1)..blind.len().min(order + 2)].iter();
            let approach = Approach::to(&self.panels[at], neighbours.map(|&other| self.panels[other].middle()));
            let (before, rest) = self.panels.split_at_mut(at);
            let Some((panel, after)) = rest.split_first_mut() else { continue };
            let outwards: &mut dyn Iterator<Item = &mut Panel> =
                if approach.step > 0.0 { &mut after.iter_mut() } else { &mut before.iter_mut().rev() };
            // Shells are numbered here from the outermost.
            let shell_of = |own: &Panel| approach.shells - 1 - approach.shell_at(own.middle());
            let mut zone: Vec<&mut Panel> = outwards.take_while(|own| shell_of(own) >= 0).collect();
            let mut sums = vec![(0.0, 0.0); approach.shells as usize + 1];
            for own in &zone {
                let sum = &mut sums[shell_of(own) as usize + 1];
                *sum = (sum.0 + own.area, sum.1 + own.noise * own.width());
            }
            for shell in 1..sums.len() {
                sums[shell].0 += sums[shell - 1].0;
                sums[shell].1 += f64::EPSILON * sums[shell].0.abs();
            }
            let Limit::Finite { value, error, last } = limit(&sums) else {
                return Err(Trouble(UNSETTLED.into(), Some(approach.point)));
            };
            for own in zone.iter_mut().filter(|own| shell_of(own) as usize >= last) {
                (own.area, own.error, own.doubt) = (0.0, 0.0, None);
            }
            (panel.area, panel.error, panel.doubt) = (value - sums[last].0, error, None);
        }
        Ok(())
    }

    pub(super) fn integral(&mut self, from: f64, to: f64, others: &[f64]) -> Result<f64, Trouble> {
        let size = self.settle(from, to, others)?;
        let area: f64 = self.panels.iter().map(|panel| panel.area).sum();
        Ok(if area.abs() < CANCELLED * size { 0.0 } else { area })
    }

    /// The body's changes of sign, where the running integral turns, must be among its hazards.
    pub(super) fn swing(&mut self, from: f64, to: f64, others: &[f64]) -> Result<f64, Trouble> {
        self.settle(from, to, others)?;
        self.sort();
        let (mut level, mut lowest, mut highest) = (0.0, 0.0f64, 0.0f64);
        for panel in &self.panels {
            level += panel.area;
            (lowest, highest) = (lowest.min(level), highest.max(level));
        }
        Ok(highest - lowest)
    }
}
