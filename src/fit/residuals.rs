//! The weighted residuals of some statements, at all their readings or at a sample of them.

use super::model::{Feed, Model};
use super::search::{Residuals, Slopes, norm};
use crate::program::{LANES, Machine};

/// A statement, ready to be fitted.
pub(super) struct Part {
    /// An index into the system's fits.
    pub statement: usize,
    pub model: Model,
    pub readings: Vec<f64>,
    /// The inverse of each reading's uncertainty, or ones.
    pub weights: Vec<f64>,
    /// Which of its sides is the readings.
    pub measured: usize,
}

struct Running {
    /// For each sort of [`Slopes`].
    machines: [Machine; 3],
    feeds: Vec<Vec<f64>>,
    /// The feeds that a run refills, and the places of its outputs.
    runs: Vec<(usize, Machine, Vec<usize>)>,
    readings: Vec<f64>,
    weights: Vec<f64>,
}

pub(super) struct Sample {
    parts: Vec<Running>,
    count: usize,
    linear: Vec<usize>,
    estimated: Option<f64>,
    /// By unknown.
    bounds: Vec<[f64; 2]>,
    typical: Vec<f64>,
}

impl Sample {
    /// `rows` has the readings to keep of each part.
    pub(super) fn new(
        parts: &mut [Part],
        rows: &[Vec<usize>],
        linear: &[usize],
        (bounds, typical): (Vec<[f64; 2]>, Vec<f64>),
    ) -> Self {
        let all: Vec<usize> = (0..bounds.len()).collect();
        let estimated = parts.iter().filter_map(|part| part.model.estimated).reduce(f64::max);
        let running = parts.iter_mut().zip(rows).map(|(part, rows)| {
            let picked = |values: &[f64]| rows.iter().map(|&row| values[row]).collect::<Vec<f64>>();
            let machines = [&[][..], linear, &all].map(|slopes| Machine::new(part.model.program(slopes), LANES));
            let (mut feeds, mut runs) = (Vec::new(), Vec::new());
            for (place, feed) in part.model.feeds.iter().enumerate() {
                match feed {
                    Feed::Data(values) => feeds.push(picked(values)),
                    Feed::Run(program, outputs) => {
                        let outputs = rows.iter().map(|&row| outputs[row]).collect();
                        runs.push((place, Machine::new(program.clone(), 1), outputs));
                        feeds.push(vec![f64::NAN; rows.len()]);
                    }
                }
            }
            Running { machines, feeds, runs, readings: picked(&part.readings), weights: picked(&part.weights) }
        });
        let count = rows.iter().map(Vec::len).sum();
        Self { parts: running.collect(), count, linear: linear.to_vec(), estimated, bounds, typical }
    }

    /// Roughly how many plain operations all its residuals are worth.
    pub(super) fn work(&self) -> usize {
        let of_part = |part: &Running| {
            // A run is alone in its vectors, and so several times slower than its cost says.
            let runs: usize = part.runs.iter().map(|(_, run, _)| 10 * run.program().cost()).sum();
            part.machines[0].program().cost().saturating_mul(part.readings.len()).saturating_add(runs)
        };
        self.parts.iter().map(of_part).fold(0, usize::saturating_add)
    }

    /// The sum of squares that errors in working the model out could make.
    pub(super) fn noise(&self) -> f64 {
        let sizes = self.parts.iter().flat_map(|part| part.readings.iter().zip(&part.weights));
        let share = self.estimated.map_or(1e-14, |share| 10.0 * share);
        sizes.map(|(reading, weight)| (share * reading * weight).powi(2)).sum::<f64>().max(1e-280)
    }

    /// Writes the first `count` outputs of one sort of program, and then its residuals.
    fn run(&mut self, at: &[f64], slopes: Slopes, columns: &mut [f64]) {
        let (count, mut done) = (columns.len() / self.count - 1, 0);
        for part in &mut self.parts {
            for (feed, run, places) in &mut part.runs {
                run.set_from(0, at);
                run.run();
                part.feeds[*feed].iter_mut().zip(places).for_each(|(value, place)| *value = run.output(*place)[0]);
            }
            let machine = &mut part.machines[slopes as usize];
            for first in (0..part.readings.len()).step_by(LANES) {
                let rows = first..part.readings.len().min(first + LANES);
                machine.use_lanes(rows.len());
                machine.set_from(0, at);
                (at.len()..).zip(&part.feeds).for_each(|(input, feed)| machine.copy_in(input, &feed[rows.clone()]));
                machine.run();
                for (output, column) in columns.chunks_exact_mut(self.count).enumerate() {
                    let column = &mut column[done + first..][..rows.len()];
                    column.copy_from_slice(machine.output(output));
                    if output == count {
                        column.iter_mut().zip(&part.readings[rows.clone()]).for_each(|(own, reading)| *own -= reading);
                    }
                    column.iter_mut().zip(&part.weights[rows.clone()]).for_each(|(own, weight)| *own *= weight);
                }
            }
            done += part.readings.len();
        }
    }

    /// The slopes by one unknown from central differences, or from one side at a bound or where values end.
    fn differences(&mut self, at: &[f64], unknown: usize, here: &[f64]) -> Vec<f64> {
        let (share, [low, high]) = (libm::cbrt(self.estimated.unwrap_or(f64::EPSILON)) / 4.0, self.bounds[unknown]);
        let mut step = share * if at[unknown] == 0.0 { self.typical[unknown] } else { at[unknown].abs() };
        let mut slopes = Vec::new();
        for _ in 0..4 {
            let [(from, before), (to, after)] = [-step, step].map(|step| {
                let (mut moved, mut values) = (at.to_vec(), vec![0.0; here.len()]);
                moved[unknown] = (at[unknown] + step).max(low).min(high);
                self.run(&moved, Slopes::None, &mut values);
                let has_values = values.iter().all(|value| value.is_finite());
                if has_values { (moved[unknown], values) } else { (at[unknown], here.to_vec()) }
            });
            let width = if to > from { to - from } else { f64::INFINITY };
            slopes = after.iter().zip(before).map(|(after, before)| (after - before) / width).collect();
            // Beside zero, a share of the unknown is too short a step to rise above the noise.
            if norm(&slopes) * step > 30.0 * self.noise().sqrt() || step > share * self.typical[unknown] {
                break;
            }
            step *= 30.0;
        }
        slopes
    }
}

impl Residuals for Sample {
    fn count(&self) -> usize {
        self.count
    }

    fn fill(&mut self, at: &[f64], slopes: Slopes, columns: &mut [f64]) {
        let last = columns.len() - self.count;
        match self.estimated {
            Some(_) => {
                columns[..last].fill(f64::NAN);
                self.run(at, Slopes::None, &mut columns[last..]);
            }
            None => self.run(at, slopes, columns),
        }
        let (columns, residuals) = columns.split_at_mut(last);
        if slopes == Slopes::None || !norm(residuals).is_finite() {
            return;
        }
        // An exact slope can lack a value where the model has one, as that of `x^b` does at zero.
        for (place, column) in columns.chunks_exact_mut(self.count).enumerate() {
            if !norm(column).is_finite() {
                let unknown = if slopes == Slopes::Linear { self.linear[place] } else { place };
                let differences = self.differences(at, unknown, residuals);
                column.iter_mut().zip(differences).filter(|(own, _)| !own.is_finite()).for_each(|(own, by)| *own = by);
            }
        }
    }
}
