//! Integrals, extremes and derivatives, against closed forms.

mod hidden;
mod proofs;
mod singular;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::designs::{analyse, messages, thorough};
use crate::functions::Function;

/// Holds each formula that `case` makes to the value beside it, within this share of that value or of 1. Beside NaN, it
/// must be refused.
fn assert_all(seed: u64, share: f64, case: impl Fn(&mut Pcg64Mcg) -> Vec<(String, f64)>) {
    assert_rounds(40, seed, share, case);
}

fn assert_rounds(rounds: usize, seed: u64, share: f64, case: impl Fn(&mut Pcg64Mcg) -> Vec<(String, f64)>) {
    let (rounds, seed) = thorough().map_or((rounds, seed), |own| (20 * rounds, seed + 100 * own));
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let objection = |(formula, wanted): (String, f64)| {
        let analysis = analyse(&format!("let result = {formula}\nfind result"));
        let solved = analysis.system.var_named("result").zip(analysis.solution.as_ref());
        let (found, said) = (solved.and_then(|(var, solution)| solution.value(var)), messages(&analysis));
        let is_right = match found {
            Some(found) => (found - wanted).abs() <= share * wanted.abs().max(1.0),
            None => wanted.is_nan() && said.contains("has no value"),
        };
        (!is_right).then(|| format!("{formula} is {found:?}, not {wanted}: {said}"))
    };
    let objections: Vec<String> = (0..rounds).flat_map(|_| case(&mut random)).filter_map(objection).collect();
    assert!(objections.is_empty(), "{} fail:\n{}", objections.len(), objections.join("\n"));
}

fn over(reduction: &str, body: &str, from: f64, to: f64) -> String {
    format!("{reduction}({body} for x from ({from}) to ({to}))")
}

/// The greatest value of a body and its first place, and the same as the least value of its negative.
fn peak(body: &str, [from, to]: [f64; 2], height: f64, place: f64) -> [(String, f64); 4] {
    let negative = format!("-({body})");
    [("max", body, height), ("argmax", body, place), ("min", &negative, -height), ("argmin", &negative, place)]
        .map(|(reduction, body, wanted)| (over(reduction, body, from, to), wanted))
}

/// Half of these are round, and so fall on the very edges of panels.
fn place(random: &mut Pcg64Mcg) -> f64 {
    if random.random() { f64::from(random.random_range(1..16)) / 16.0 } else { random.random_range(0.05..0.95) }
}

fn decades(random: &mut Pcg64Mcg, powers: std::ops::Range<f64>) -> f64 {
    10f64.powf(random.random_range(powers))
}

#[test]
fn integrals_of_smooth_bodies() {
    assert_all(1, 1e-9, |random| {
        let (from, to): (f64, f64) = (random.random_range(-3.0..3.0), random.random_range(-3.0..3.0));
        let (rate, decay): (f64, f64) = (random.random_range(0.5..60.0), random.random_range(-2.0..2.0));
        let power = random.random_range(1..12);
        let case = |body: String, area: &dyn Fn(f64) -> f64| (over("integral", &body, from, to), area(to) - area(from));
        vec![
            case(format!("x^{power}"), &|x| x.powi(power + 1) / f64::from(power + 1)),
            case(format!("x * cos({rate} * x * 1rad)"), &|x| (x * (rate * x).sin() + (rate * x).cos() / rate) / rate),
            case(format!("1 / (1 + ({rate} * x)^2)"), &|x| (rate * x).atan() / rate),
            case(format!("exp({decay} * x) * sin({rate} * x * 1rad)"), &|x| {
                (decay * x).exp() * (decay * (rate * x).sin() - rate * (rate * x).cos()) / (decay * decay + rate * rate)
            }),
        ]
    });
}

#[test]
fn integrals_across_corners_jumps_and_narrow_peaks() {
    assert_all(2, 1e-8, |random| {
        let (place, end): (f64, f64) = (random.random_range(1.0..4.0), random.random_range(5.0..20.0));
        let (sharpness, steps) = (10f64.powf(random.random_range(1.0..4.0)), end.floor());
        let case = |body: &str, area: f64| (over("integral", body, 0.0, end), area);
        vec![
            case(&format!("abs(x - {place})"), (place.powi(2) + (end - place).powi(2)) / 2.0),
            case(&format!("min(x, {place})"), place * (end - place / 2.0)),
            case(&format!("if(x < {place}, x, -2)"), place.powi(2) / 2.0 - 2.0 * (end - place)),
            case("floor(x)", steps * (steps - 1.0) / 2.0 + steps * (end - steps)),
            case("mod(x, 1)", (steps + (end - steps).powi(2)) / 2.0),
            case("sqrt(x)", end.powf(1.5) / 1.5),
            case(&format!("{sharpness} * exp(-({sharpness} * (x - {place}))^2)"), PI.sqrt()),
            case("integral(x * y for y from 0 to x)", end.powi(4) / 8.0),
        ]
    });
}

#[test]
fn a_waves_mean_and_swing() {
    assert_all(3, 1e-9, |random| {
        let (level, size): (f64, f64) = (random.random_range(-5.0..5.0), random.random_range(0.5..9.0));
        let (waves, phase) = (f64::from(random.random_range(1..12)), random.random_range(0.0..TAU));
        let wave = format!("{size} * sin(({waves} * x + {phase}) * 1rad)");
        vec![
            (over("mean", &format!("{level} + {wave}"), 0.0, TAU), level),
            (over("rms", &format!("{level} + {wave}"), 0.0, TAU), (level * level + size * size / 2.0).sqrt()),
            (over("swing", &wave, 0.0, TAU), 2.0 * size / waves),
        ]
    });
}

#[test]
fn extremes_and_their_places() {
    assert_all(4, 1e-9, |random| {
        let (place, end): (f64, f64) = (random.random_range(1.0..4.0), random.random_range(7.0..20.0));
        let (rate, decay): (f64, f64) = (random.random_range(1.0..20.0), random.random_range(0.01..1.0));
        let sharpness = 10f64.powf(random.random_range(1.0..4.0));
        let ringing = format!("exp(-{decay} * x) * sin({rate} * x * 1rad)");
        let (crest, trough) = ((rate / decay).atan() / rate, ((rate / decay).atan() + PI) / rate);
        let height = |x: f64| (-decay * x).exp() * (rate * x).sin();
        let cases = [
            ("max", format!("x * exp(-x / {place})"), place, place / 1f64.exp()),
            ("max", ringing.clone(), crest, height(crest)),
            ("min", ringing, trough, height(trough)),
            // Of equal crests, the first.
            ("max", format!("sin({rate} * x * 1rad)"), FRAC_PI_2 / rate, 1.0),
            ("min", format!("2 + abs(x - {place})"), place, 2.0),
            (
                "max",
                format!("(x - {place})^2"),
                if end > 2.0 * place { end } else { 0.0 },
                place.max(end - place).powi(2),
            ),
            ("max", format!("if(x <= {place}, x, 0)"), place, place),
            ("max", format!("3 * exp(-({sharpness} * (x - {place}))^2) + cos((x - {place}) * 1rad)"), place, 4.0),
        ];
        let both = |(name, body, place, height): (&str, String, f64, f64)| {
            [(over(name, &body, 0.0, end), height), (over(&format!("arg{name}"), &body, 0.0, end), place)]
        };
        cases.into_iter().flat_map(both).collect()
    });
}

/// A call of each function and its slope, for `x` from 0.1 to 0.4.
fn slopes(x: f64) -> Vec<(&'static str, f64)> {
    vec![
        ("sin(x * 1rad)", x.cos()),
        ("cos(x * 1rad)", -x.sin()),
        ("tan(x * 1rad)", x.cos().powi(-2)),
        ("asin(x)", x.asin().cos().recip()),
        ("acos(x)", -x.acos().sin().recip()),
        ("atan(x)", x.atan().cos().powi(2)),
        ("atan2(sin(x * 1rad), cos(x * 1rad))", 1.0),
        ("sinh(x)", x.cosh()),
        ("cosh(x)", x.sinh()),
        ("tanh(x)", x.cosh().powi(-2)),
        ("exp(3 * x)", 3.0 * (3.0 * x).exp()),
        ("ln(x)", x.recip()),
        ("log10(x)", std::f64::consts::LOG10_E / x),
        ("erf(x)", 2.0 / PI.sqrt() / (x * x).exp()),
        ("sqrt(x)", 0.5 * x.powf(-0.5)),
        ("cbrt(-x)", -x.powf(-2.0 / 3.0) / 3.0),
        ("abs(x - 1)", -1.0),
        ("positive(x)", 1.0),
        ("not_negative(x)", 1.0),
        ("sign(x) * x", 1.0),
        ("ceil(x + 1) * x", 2.0),
        ("floor(x + 3) * x", 3.0),
        ("round(x + 4) * x", 4.0),
        ("min(x, x^2) + min(2 * x, 1)", 2.0 * x + 2.0),
        ("max(x, x^2) + max(0, 2 * x)", 3.0),
        ("hypot(3 * x, 4 * x)", 5.0),
        ("round_up(x, 3 * x)", 3.0),
        ("mod(7 * x, 3 * x)", 1.0),
        ("x^x / (1 + x)", x.powf(x) * ((x.ln() + 1.0) * (1.0 + x) - 1.0) / (1.0 + x).powi(2)),
        ("if(x < 1, x^3, x)", 3.0 * x * x),
        ("interpolate(x, [0, 0.5, 2], [1, 3, 0])", 4.0),
        ("derivative(ln(y) for y at x)", -x.powi(-2)),
        ("integral(x * y for y from x to 2 * x)", 4.5 * x * x),
        ("max(y * (x - y) for y from 0 to 1)", x / 2.0),
        ("sum(x^k for k from 1 to 3)", 1.0 + 2.0 * x + 3.0 * x * x),
    ]
}

#[test]
fn derivatives_of_every_function() {
    for function in Function::ALL {
        let call = format!("{}(", function.name());
        assert!(slopes(0.1).iter().any(|(body, _)| body.starts_with(&call)), "add the slope of {call})");
    }
    assert_all(5, 1e-9, |random| {
        let x = random.random_range(0.1..0.4);
        slopes(x).into_iter().map(|(body, slope)| (format!("derivative({body} for x at {x})"), slope)).collect()
    });
}
