//! The explicit pair of orders 5 and 4 by Dormand and Prince, with its continuous solution and its test for stiffness
//! (Hairer, Nørsett and Wanner, *Solving Ordinary Differential Equations I*, II.5 and II.6; volume II, IV.2).

use super::stepper::{Rows, Stepper, load_times};
use crate::simulate::batch::{Batch, STEP};

const SECOND: [f64; 1] = [1.0 / 5.0];
const THIRD: [f64; 2] = [3.0 / 40.0, 9.0 / 40.0];
const FOURTH: [f64; 3] = [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0];
const FIFTH: [f64; 4] = [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0];
const SIXTH: [f64; 5] = [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0];
const END: [f64; 6] = [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0];
const MISS: [f64; 7] =
    [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];
const DENSE: [f64; 7] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

/// Each lane's step times the weighted sum of the first stages, added to `starts` if there are any.
#[inline(always)]
fn combine<const N: usize>(
    out: &mut [f64],
    starts: Option<&[f64]>,
    steps: &[f64],
    (stages, index): (&[Rows; 7], usize),
    weights: [f64; N],
) {
    let width = out.len();
    let (steps, stages): (_, [&[f64]; N]) =
        (&steps[..width], std::array::from_fn(|stage| &stages[stage][index][..width]));
    let change = |lane: usize| {
        steps[lane] * (1..N).fold(weights[0] * stages[0][lane], |sum, stage| sum + weights[stage] * stages[stage][lane])
    };
    match starts.map(|starts| &starts[..width]) {
        Some(starts) => (0..width).for_each(|lane| out[lane] = starts[lane] + change(lane)),
        None => (0..width).for_each(|lane| out[lane] = change(lane)),
    }
}

impl Stepper {
    #[inline(always)]
    fn stage<const N: usize>(&mut self, batch: &Batch, share: f64, weights: [f64; N]) {
        load_times(&mut self.rates, batch, share);
        for (index, moving) in self.regime.moving[..self.regime.fed].iter().enumerate() {
            combine(
                self.rates.load(1 + index),
                Some(&batch.rows[moving.row]),
                &batch.rows[STEP],
                (&self.stages, index),
                weights,
            );
        }
        self.rates.run();
        for (output, row) in self.stages[N].iter_mut().enumerate() {
            row.copy_from_slice(self.rates.output(output));
        }
    }

    #[inline(always)]
    pub(super) fn explicit_step(&mut self, batch: &Batch) {
        self.stage(batch, 0.2, SECOND);
        self.stage(batch, 0.3, THIRD);
        self.stage(batch, 0.8, FOURTH);
        self.stage(batch, 8.0 / 9.0, FIFTH);
        self.stage(batch, 1.0, SIXTH);
        for (index, (moving, ends)) in self.regime.moving.iter().zip(&mut self.ends).enumerate() {
            combine(ends, Some(&batch.rows[moving.row]), &batch.rows[STEP], (&self.stages, index), END);
        }
        self.watch_ends(batch);
        for (index, misses) in self.misses.iter_mut().enumerate() {
            self.stages[6][index].copy_from_slice(self.watch.output(index));
            combine(misses, None, &batch.rows[STEP], (&self.stages, index), MISS);
        }
    }

    #[inline(always)]
    pub(super) fn explicit_dense(&mut self, batch: &Batch) {
        let (steps, width, [rises, seconds, thirds, fourths]) = (&batch.rows[STEP], batch.width(), &mut self.dense);
        for (index, moving) in self.regime.moving.iter().enumerate() {
            combine(&mut fourths[index], None, steps, (&self.stages, index), DENSE);
            let [steps, starts, ends, first, last] =
                [steps, &batch.rows[moving.row], &self.ends[index], &self.stages[0][index], &self.stages[6][index]]
                    .map(|row| &row[..width]);
            let (rise, second, third) =
                (&mut rises[index][..width], &mut seconds[index][..width], &mut thirds[index][..width]);
            for lane in 0..width {
                rise[lane] = ends[lane] - starts[lane];
                second[lane] = steps[lane] * first[lane] - rise[lane];
                third[lane] = rise[lane] - steps[lane] * last[lane] - second[lane];
            }
        }
    }

    /// A lane's step times the largest eigenvalue, from the last two stages, which are at the same time.
    pub(super) fn stiffness(&self, batch: &Batch, lane: usize) -> f64 {
        let (mut rates, mut states) = (0.0, 0.0);
        for (index, moving) in self.regime.moving[..self.regime.fed].iter().enumerate() {
            let stage = |stage: usize| self.stages[stage][index][lane];
            let apart: f64 = (0..6).map(|own| (END[own] - SIXTH.get(own).unwrap_or(&0.0)) * stage(own)).sum();
            let size = batch.rows[moving.size_row][lane].max(f64::MIN_POSITIVE.sqrt());
            rates += ((stage(6) - stage(5)) / size).powi(2);
            states += (apart / size).powi(2);
        }
        (rates / states).sqrt()
    }
}
