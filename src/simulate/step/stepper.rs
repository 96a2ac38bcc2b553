//! The numbers of one step, for every lane of a batch.

use std::sync::Arc;

use crate::functions::Interval;
use crate::program::Machine;
use crate::simulate::batch::{Batch, STEP, STEPS, TIME};
use crate::simulate::regime::Regime;

/// A state's error is measured against no less than this share of the most that it has been,
const FADED: f64 = 1e-6;
/// and this share of an everyday value of its kind.
const NEGLIGIBLE: f64 = 1e-9;
/// After so many steps in a phase the tolerance falls in proportion, so that their errors add up only slowly.
const FIRST_STEPS: f64 = 50.0;
/// It falls to this share of itself, and never into the rounding.
const TIGHTEST: f64 = 1e-3;
const ROUNDING: f64 = 1e-13;

/// Rows of lanes.
pub(super) type Rows = Vec<Vec<f64>>;

pub(crate) struct Stepper {
    pub(super) regime: Arc<Regime>,
    pub(super) rates: Machine,
    /// After a step it holds the step's end.
    pub(super) watch: Machine,
    pub(super) jacobian: Option<Machine>,
    pub(super) bounds: Machine<Interval>,
    /// By stage, and then by what moves. The first are the rates at the step's start.
    pub(super) stages: [Rows; 7],
    pub(super) ends: Rows,
    pub(super) misses: Rows,
    /// The guards and scores at the step's start, and then their rates.
    pub(super) before: Rows,
    /// The coefficients of the solution within the step.
    pub(super) dense: [Rows; 4],
    /// The step's error, as a share of what is allowed.
    pub(super) error: Vec<f64>,
}

fn resize(rows: &mut Rows, count: usize, width: usize) {
    rows.resize_with(count, Vec::new);
    rows.iter_mut().for_each(|row| row.resize(width, 0.0));
}

impl Stepper {
    pub(crate) fn new(regime: Arc<Regime>) -> Self {
        let (rates, watch, bounds) =
            (regime.rates.machine(), regime.watch.machine(), Machine::new(regime.steep.1.clone(), 1));
        let (stages, ends, misses, before, dense, error) = Default::default();
        Self { regime, rates, watch, jacobian: None, bounds, stages, ends, misses, before, dense, error }
    }

    /// Takes in a batch, and looks at where it stands.
    pub(super) fn begin(&mut self, batch: &Batch) {
        let (regime, width) = (&self.regime, batch.width());
        for rows in self.stages.iter_mut().chain(&mut self.dense).chain([&mut self.ends, &mut self.misses]) {
            resize(rows, regime.moving.len(), width);
        }
        resize(&mut self.before, 2 * regime.watched(), width);
        self.error.resize(width, 0.0);
        regime.rates.bind(&mut self.rates, batch, 1 + regime.fed);
        regime.watch.run(&mut self.watch, batch);
        for (output, row) in self.stages[0].iter_mut().chain(&mut self.before).enumerate() {
            row.copy_from_slice(self.watch.output(output));
        }
    }

    /// A guard or a score, and its rate, at the step's start and where the watch last looked.
    pub(super) fn watched(&self, index: usize, lane: usize) -> [(f64, f64); 2] {
        let (first, count) = (self.regime.moving.len(), self.regime.watched());
        let now = [index, count + index].map(|output| self.watch.output(first + output)[lane]);
        [(self.before[index][lane], self.before[count + index][lane]), now.into()]
    }

    #[inline(always)]
    pub(super) fn watch_ends(&mut self, batch: &Batch) {
        load_times(&mut self.watch, batch, 1.0);
        for (input, ends) in (1..=self.regime.fed).zip(&self.ends) {
            self.watch.load(input).copy_from_slice(ends);
        }
        self.watch.run();
    }

    #[inline(always)]
    pub(super) fn measure_error(&mut self, batch: &Batch, tolerance: f64, tightens: bool) {
        self.error.fill(0.0);
        for ((moving, ends), misses) in self.regime.moving.iter().zip(&self.ends).zip(&self.misses) {
            let (least, values) =
                (NEGLIGIBLE * moving.typical, batch.rows[moving.row].iter().zip(&batch.rows[moving.size_row]));
            for (((error, end), miss), (start, size)) in self.error.iter_mut().zip(ends).zip(misses).zip(values) {
                let share = miss.abs() / greater(greater(start.abs(), end.abs()), greater(FADED * size, least));
                // NaN must stay, and an end that overflowed must become it.
                *error = greater(share, *error) + 0.0 * (share + end);
            }
        }
        let least = (tolerance * TIGHTEST).max(ROUNDING);
        for (error, steps) in self.error.iter_mut().zip(&batch.rows[STEPS]) {
            let share = if tightens & (*steps > FIRST_STEPS) { steps * (1.0 / FIRST_STEPS) } else { 1.0 };
            let scale = share * (1.0 / tolerance);
            *error *= if scale < 1.0 / least { scale } else { 1.0 / least };
        }
    }

    /// The value of one thing that moves, a share of the way through a lane's step.
    #[inline(always)]
    pub(super) fn within(&self, start: f64, moving: usize, lane: usize, share: f64) -> f64 {
        polynomial(start, [0, 1, 2, 3].map(|order| self.dense[order][moving][lane]), share)
    }
}

/// The second, unless the first is greater.
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn polynomial(start: f64, [rise, a, b, c]: [f64; 4], share: f64) -> f64 {
    let rest = 1.0 - share;
    start + share * (rise + rest * (a + share * (b + rest * c)))
}

#[inline(always)]
pub(super) fn load_times(machine: &mut Machine, batch: &Batch, share: f64) {
    for ((at, time), step) in machine.load(0).iter_mut().zip(&batch.rows[TIME]).zip(&batch.rows[STEP]) {
        *at = time + share * step;
    }
}

/// Runs a machine of the regime with each lane its own share of the way through its step.
#[inline(always)]
pub(super) fn run_within(machine: &mut Machine, regime: &Regime, dense: &[Rows; 4], batch: &Batch, shares: &[f64]) {
    let width = shares.len();
    let (at, times, steps) = (&mut machine.load(0)[..width], &batch.rows[TIME][..width], &batch.rows[STEP][..width]);
    for lane in 0..width {
        at[lane] = times[lane] + shares[lane] * steps[lane];
    }
    for (index, moving) in regime.moving[..regime.fed].iter().enumerate() {
        let [rise, a, b, c] = [0, 1, 2, 3].map(|order| &dense[order][index][..width]);
        let (values, starts) = (&mut machine.load(1 + index)[..width], &batch.rows[moving.row][..width]);
        for lane in 0..width {
            values[lane] = polynomial(starts[lane], [rise[lane], a[lane], b[lane], c[lane]], shares[lane]);
        }
    }
    machine.run();
}
