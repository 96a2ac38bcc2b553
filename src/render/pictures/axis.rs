//! A chart's scale, with round numbers along it.

use super::text::trimmed;
use crate::diagnostic::clipped;
use crate::units::{ShownUnit, significant};

/// Beyond this, sums of values could overflow.
const LARGEST: f64 = 1e300;

/// In the unit that is shown.
#[derive(Clone)]
pub(super) struct Axis {
    pub title: String,
    low: f64,
    high: f64,
    pub ticks: Vec<(f64, String)>,
}

pub(super) fn is_plottable(value: f64) -> bool {
    value.abs() < LARGEST
}

/// `torque [N·m]`.
pub(super) fn titled(name: &str, unit: &ShownUnit) -> String {
    if unit.typed.is_empty() { clipped(name) } else { format!("{} [{}]", clipped(name), unit.label()) }
}

/// The least and the greatest of those that can be plotted.
pub(super) fn extremes(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let values = values.into_iter().filter(|&value| is_plottable(value));
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// A range that is wide enough to divide, so that rounding noise is not drawn as a trend.
fn widened(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let (low, high) = extremes(values).unwrap_or((0.0, 1.0));
    let size = low.abs().max(high.abs());
    match size {
        ..1e-290 => (-1.0, 1.0),
        _ if high - low < 1e-9 * size => (low - 0.1 * size, high + 0.1 * size),
        _ => (low, high),
    }
}

/// 1, 2 or 5 times a power of ten.
fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|step| step * decade)
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * decade)
}

impl Axis {
    /// From a round number below the values to one above them, in about `divisions` steps or fewer.
    pub(super) fn around(title: String, values: impl IntoIterator<Item = f64>, divisions: f64) -> Self {
        let (low, high) = widened(values);
        let step = round_step((high - low) / divisions);
        Self::stepped(title, (low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step, step)
    }

    /// From the least value to the greatest. Degrees are divided as a protractor is.
    pub(super) fn across(name: &str, unit: &ShownUnit, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = widened(values);
        let least = (high - low) / 8.0;
        let in_degrees = [15.0, 30.0, 45.0, 90.0, 180.0].into_iter().find(|&step| step >= least * (1.0 - 1e-9));
        let step = in_degrees.filter(|_| unit.typed == "deg" && least > 10.0).unwrap_or_else(|| round_step(least));
        Self::stepped(titled(name, unit), low, high, step)
    }

    /// For an option, whose values stand at 0, 1, 2 and so on.
    pub(super) fn of_words(name: &str, words: &[String]) -> Self {
        let ticks = words.iter().enumerate().map(|(index, word)| (index as f64, clipped(word))).collect();
        Self { title: clipped(name), low: -0.5, high: words.len() as f64 - 0.5, ticks }
    }

    fn stepped(title: String, low: f64, high: f64, step: f64) -> Self {
        let (first, last) = ((low / step - 1e-6).ceil() as i64, (high / step + 1e-6).floor() as i64);
        let digits = (low.abs().max(high.abs()) / step).log10().ceil().max(0.0) as usize + 2;
        let tick = |index: i64| (index as f64 * step, trimmed(&significant(index as f64 * step, digits)));
        Self { title, low, high, ticks: (first..=last).map(tick).collect() }
    }

    /// How far along a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub(super) fn holds(&self, value: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&self.share(value))
    }
}
