//! RODAS, the stiffly accurate Rosenbrock method of order 4, with the exact Jacobian (Hairer and Wanner, *Solving
//! Ordinary Differential Equations II*, IV.7 and VI.4).

use nalgebra::{DMatrix, DVector, Dyn, LU};

use super::stepper::{Stepper, load_times, run_within};
use crate::simulate::batch::{Batch, STEP};

const GAMMA: f64 = 0.25;
/// The share of a step at which its curve is tested: off the middle, where an odd error would vanish.
const TESTED: f64 = 0.3;
const TIMES: [f64; 6] = [0.0, 0.386, 0.21, 0.63, 1.0, 1.0];
/// Of the rates' derivative by the time.
const DRIFTS: [f64; 6] = [0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0];
/// Of the earlier stages in each stage's state. The last row gives the step's end.
const STATES: [&[f64]; 7] = [
    &[],
    &[1.544],
    &[0.946_678_528_081_582_6, 0.255_701_169_898_328_4],
    &[3.314_825_187_068_521, 2.896_124_015_972_201, 0.998_641_913_997_781_7],
    &[1.221_224_509_226_641, 6.019_134_481_288_629, 12.537_083_329_320_87, -0.687_886_036_105_895],
    &[1.221_224_509_226_641, 6.019_134_481_288_629, 12.537_083_329_320_87, -0.687_886_036_105_895, 1.0],
    &[1.221_224_509_226_641, 6.019_134_481_288_629, 12.537_083_329_320_87, -0.687_886_036_105_895, 1.0, 1.0],
];
const COUPLINGS: [&[f64]; 6] = [
    &[],
    &[-5.6688],
    &[-2.430_093_356_833_875, -0.206_359_915_709_191_5],
    &[-0.107_352_905_815_137_5, -9.594_562_251_023_355, -20.470_286_148_096_16],
    &[7.496_443_313_967_647, -10.246_804_314_643_52, -33.999_903_528_199_05, 11.708_908_932_061_6],
    &[
        8.083_246_795_921_522,
        -7.981_132_988_064_893,
        -31.521_594_328_743_71,
        16.319_305_431_231_36,
        -6.058_818_238_834_054,
    ],
];
const DENSE: [&[f64]; 2] = [
    &[
        10.126_235_083_445_86,
        -7.487_995_877_610_167,
        -34.800_918_615_557_47,
        -7.992_771_707_568_823,
        1.025_137_723_295_662,
    ],
    &[
        -0.676_280_339_280_125_3,
        6.087_714_651_680_015,
        16.430_843_208_924_78,
        24.767_225_114_183_86,
        -6.594_389_125_716_872,
    ],
];

impl Stepper {
    /// The stages' own results are kept after the first rates.
    fn weighted(&self, weights: &[f64], index: usize, lane: usize) -> f64 {
        weights.iter().zip(&self.stages[1..]).map(|(weight, stage)| weight * stage[index][lane]).sum()
    }

    pub(super) fn implicit_step(&mut self, batch: &Batch) {
        let (regime, steps) = (self.regime.clone(), &batch.rows[STEP]);
        let (size, fed, kernel) = (regime.moving.len(), regime.fed, regime.jacobian());
        let mut jacobian = self.jacobian.take().unwrap_or_else(|| kernel.machine());
        kernel.run(&mut jacobian, batch);
        // A root's slope is infinite at zero, where the method can do without it.
        let slope = |rate: usize, by: usize, lane: usize| {
            Some(jacobian.output(rate * (fed + 1) + by)[lane]).filter(|slope| slope.is_finite()).unwrap_or(0.0)
        };
        let factors = (0..batch.width()).map(|lane| {
            let diagonal = |row, column| if row == column { 1.0 / (GAMMA * steps[lane]) } else { 0.0 };
            DMatrix::from_fn(size, size, |row, column| {
                diagonal(row, column) - if column < fed { slope(row, 1 + column, lane) } else { 0.0 }
            })
            .lu()
        });
        let (factors, mut right): (Vec<_>, _) = (factors.collect(), DVector::zeros(size));
        for stage in 0..TIMES.len() {
            if stage > 0 {
                load_times(&mut self.rates, batch, TIMES[stage]);
                for (index, lane) in (0..fed).flat_map(|index| (0..batch.width()).map(move |lane| (index, lane))) {
                    self.rates.load(1 + index)[lane] =
                        batch.rows[regime.moving[index].row][lane] + self.weighted(STATES[stage], index, lane);
                }
                self.rates.run();
            }
            for (lane, factors) in factors.iter().enumerate() {
                for (index, right) in right.iter_mut().enumerate() {
                    let rate = if stage == 0 { self.stages[0][index][lane] } else { self.rates.output(index)[lane] };
                    *right = rate
                        + self.weighted(COUPLINGS[stage], index, lane) / steps[lane]
                        + steps[lane] * DRIFTS[stage] * slope(index, 0, lane);
                }
                if !factors.solve_mut(&mut right) {
                    right.fill(f64::NAN);
                }
                self.stages[1 + stage].iter_mut().zip(&right).for_each(|(row, &value)| row[lane] = value);
            }
        }
        for (index, lane) in (0..size).flat_map(|index| (0..batch.width()).map(move |lane| (index, lane))) {
            self.ends[index][lane] = batch.rows[regime.moving[index].row][lane] + self.weighted(STATES[6], index, lane);
            self.misses[index][lane] = self.stages[6][index][lane];
        }
        self.jacobian = Some(jacobian);
        self.test_within(batch, &factors);
        self.watch_ends(batch);
        // No stage is at the very end, so a rate that has no value there would go unseen.
        for (index, misses) in self.misses.iter_mut().enumerate() {
            misses.iter_mut().zip(self.watch.output(index)).for_each(|(miss, rate)| *miss += 0.0 * rate);
        }
    }

    /// A stiff state is right at the end of however long a step, but events and readings rest on the curve within it.
    /// So that curve is put into the equations, and what is left over is turned into an error of the states.
    fn test_within(&mut self, batch: &Batch, factors: &[LU<f64, Dyn, Dyn>]) {
        self.implicit_dense(batch);
        run_within(&mut self.rates, &self.regime, &self.dense, batch, &vec![TESTED; batch.width()]);
        let mut errors = DVector::zeros(self.ends.len());
        for (lane, factors) in factors.iter().enumerate() {
            for (index, error) in errors.iter_mut().enumerate() {
                let [rise, a, b] = [0, 1, 2].map(|order| self.dense[order][index][lane]);
                let slope = rise + (1.0 - 2.0 * TESTED) * a + TESTED * (2.0 - 3.0 * TESTED) * b;
                *error = self.rates.output(index)[lane] - slope / batch.rows[STEP][lane];
            }
            factors.solve_mut(&mut errors);
            for (misses, error) in self.misses.iter_mut().zip(&errors) {
                misses[lane] = misses[lane].abs() + error.abs();
            }
        }
    }

    pub(super) fn implicit_dense(&mut self, batch: &Batch) {
        for (index, lane) in (0..self.ends.len()).flat_map(|index| (0..batch.width()).map(move |lane| (index, lane))) {
            let rise = self.ends[index][lane] - batch.rows[self.regime.moving[index].row][lane];
            let coefficients = [rise, self.weighted(DENSE[0], index, lane), self.weighted(DENSE[1], index, lane), 0.0];
            self.dense.iter_mut().zip(coefficients).for_each(|(rows, coefficient)| rows[index][lane] = coefficient);
        }
    }
}
