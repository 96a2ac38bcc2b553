//! A plan lowered to a program gives what single runs give, with exact slopes.

use super::designs::{analyse, is_close};
use crate::lower::lower;
use crate::program::{Compiler, Machine};

/// For each value of `a`: `r`, its slope by `a`, and the number of solutions.
fn lowered(text: &str, points: &[f64]) -> Vec<[f64; 3]> {
    let analysis = analyse(text);
    let (system, solution) = (&analysis.system, analysis.solution.as_ref().unwrap());
    let [a, r] = ["a", "r"].map(|name| system.var_named(name).unwrap());
    let mut compiler = Compiler::new(&solution.values);
    let input = compiler.builder.input();
    let lowered = lower(system, &solution.plan, &mut compiler, &[(a, input)], &[r]);
    let slope = compiler.builder.slopes(input, &lowered.values)[0];
    let mut machine =
        Machine::new(compiler.builder.program(&[input], &[lowered.values[0], slope, lowered.solutions]), 1);
    let at = |&point: &f64| {
        machine.at(&[point]);
        [0, 1, 2].map(|output| machine.output(output)[0])
    };
    points.iter().map(at).collect()
}

/// `x * exp(x)` at `x` of 0.5, 1 and 30, where its slope is `(1 + x) * exp(x)`.
#[test]
fn a_searched_unknown_has_its_exact_slope() {
    let roots = [0.5f64, 1.0, 30.0];
    let text = "x: Number; let a = 2; x * exp(x) = a; let r = 3 * x";
    for ([value, slope, count], x) in lowered(text, &roots.map(|x| x * x.exp())).into_iter().zip(roots) {
        assert!(is_close(value, 3.0 * x, 1e-13) && is_close(slope, 3.0 / (1.0 + x) / x.exp(), 1e-13) && count == 1.0);
    }
}

/// `u = x + y` and `v = x * y` are each given by a rising curve, and `r` is the greater of `x` and `y`.
#[test]
fn unknowns_that_are_searched_together_have_theirs() {
    let text = "x, y: Number; let a = 130; (x + y)^3 + x + y = a; x * y + (x * y)^3 = 222; require x > y; let r = x";
    let [value, slope, count] = lowered(text, &[350.0])[0];
    assert!(
        is_close(value, 6.0, 1e-12) && is_close(slope, 6.0 / 5.0 / 148.0, 1e-12) && count == 1.0,
        "{value} {slope}"
    );
}

/// The roots of `x^2 - 10 x + a` are 2 and 8 for an `a` of 16, and there are none for 26.
#[test]
fn the_choice_between_roots_is_a_single_runs() {
    let text = "x: Number; let a = 9; x^2 - 10 * x + a = 0; let r = x; let far = 2 * x\n";
    let [[value, slope, count], none] = lowered(text, &[16.0, 26.0])[..] else { unreachable!() };
    assert!(is_close(value, 2.0, 1e-13) && is_close(slope, 1.0 / 6.0, 1e-13) && count == 2.0);
    assert!(none[0].is_nan() && none[2] == 0.0);
    let [value, slope, count] = lowered(&format!("{text}require far > 10"), &[16.0])[0];
    assert!(is_close(value, 8.0, 1e-13) && is_close(slope, -1.0 / 6.0, 1e-13) && count == 1.0);
}
