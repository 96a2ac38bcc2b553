//! A fit's 95% intervals hold the truth 95 times in 100, and honest scatter is not called a misfit.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::designs::{analyse, has_code};

const TRIALS: usize = 400;

fn normal(random: &mut Pcg64Mcg) -> f64 {
    (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (std::f64::consts::TAU * random.random::<f64>()).cos()
}

/// `design` has `READINGS` where readings of `curve` go, which are taken at 1, 2 and so on with this scatter.
fn assert_covered(design: &str, (count, scatter): (u32, f64), curve: fn(f64) -> f64, truths: &[(&str, f64)]) {
    let (mut random, mut covered, mut misfits) = (Pcg64Mcg::seed_from_u64(26), vec![0; truths.len()], 0);
    for _ in 0..TRIALS {
        let readings: Vec<f64> = (1..=count).map(|x| curve(f64::from(x)) + scatter * normal(&mut random)).collect();
        let text =
            format!("let x = [k for k from 1 to {count}]\n{}", design.replace("READINGS", &format!("{readings:?}")));
        let analysis = analyse(&text);
        misfits += usize::from(has_code(&analysis, "misfit"));
        for (covered, (name, truth)) in covered.iter_mut().zip(truths) {
            let var = analysis.system.var_named(name).unwrap();
            let value = analysis.solution.as_ref().and_then(|solution| solution.value(var)).expect(&text);
            *covered += usize::from((value - truth).abs() <= analysis.fits.uncertainty(var).unwrap().reach);
        }
    }
    println!("covered {covered:?} of {TRIALS}, with {misfits} misfits");
    // Three standard deviations of the count to either side of 380.
    assert!(covered.iter().all(|count| (367..=393).contains(count)) && misfits <= 4, "{covered:?}, {misfits}");
}

/// With three degrees of freedom, 1.96 standard errors would cover only 86 times in 100.
#[test]
fn a_line_through_five_readings() {
    let design = "a, b: signed Number; fit a, b so that a + b * x = READINGS; let middle = a + 3 * b";
    assert_covered(design, (5, 0.3), |x| 1.0 + 2.0 * x, &[("a", 1.0), ("b", 2.0), ("middle", 7.0)]);
}

#[test]
fn a_decay_and_a_result_that_is_solved_for() {
    let design = "a, r, t: Number; fit a, r so that a * exp(-r * x) = READINGS; a * exp(-r * t) = 2";
    assert_covered(design, (12, 0.1), |x| 10.0 * (-0.2 * x).exp(), &[("a", 10.0), ("r", 0.2), ("t", 5f64.ln() / 0.2)]);
}

#[test]
fn a_power_with_a_stated_uncertainty() {
    let design = "a, n: Number; fit a, n so that a * x^n = READINGS within 0.2; let far = a * 10^n";
    assert_covered(design, (6, 0.2), |x| 3.0 * x.powf(1.5), &[("a", 3.0), ("n", 1.5), ("far", 3.0 * 10f64.powf(1.5))]);
}
