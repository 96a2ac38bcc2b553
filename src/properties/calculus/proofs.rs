//! What a proof reads of a range: an enclosure, which must hold the closed form.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{analyse, decades, place};
use crate::functions::Interval;
use crate::program::{Compiler, Machine};

/// Of a formula in `k`, at a point.
fn enclosure(formula: &str, k: f64) -> Interval {
    let system = analyse(&format!("k, result: Number\nresult = {formula}")).system;
    let mut compiler = Compiler::new(&[]);
    let input = compiler.input(system.var_named("k").unwrap());
    let output = compiler.expr(&system.equations[0].right);
    Machine::new(compiler.builder.program(&[input], &[output]), 1).at(&[Interval::point(k)])
}

#[test]
fn at_a_point_the_enclosure_is_true_and_narrow() {
    let mut random = Pcg64Mcg::seed_from_u64(30);
    for _ in 0..20 {
        let (k, at): (f64, f64) = (random.random_range(0.5..3.0), place(&mut random));
        let (sharp, huge) = (decades(&mut random, 2.0..6.0), decades(&mut random, 13.0..20.0));
        let cases = [
            ("integral(exp(-k * x) for x from 0 to 1)".to_owned(), (1.0 - (-k).exp()) / k, 3e-4),
            ("integral(sin(x * 1rad) for x from k to 0)".to_owned(), k.cos() - 1.0, 3e-4),
            (
                format!("integral(abs(x^2 - {at}^2) * k for x from 0 to 1)"),
                k * (1.0 / 3.0 - at * at + at.powi(3) / 0.75),
                3e-4,
            ),
            ("max(x * exp(-k * x) for x from 0 to 9)".to_owned(), (-1f64).exp() / k, 3e-4),
            ("max(min(x^2, k - x^2) for x from 0 to 2)".to_owned(), k / 2.0, 3e-4),
            (format!("max(max(x * (1 - x), k - ((x - {at}) * {sharp})^2) for x from 0 to 1)"), k, 3e-4),
            (format!("integral(exp(-k * x) for x from 0 to {huge})"), 1.0 / k, f64::INFINITY),
        ];
        for (formula, truth, width) in cases {
            let found = enclosure(&formula, k);
            assert!(found.holds(truth) && found.width() <= width * truth.abs(), "{formula} at {k}: {found:?}, {truth}");
        }
    }
}
