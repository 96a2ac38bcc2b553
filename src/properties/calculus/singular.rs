//! Points where a body has no value: zero over zero, singularities that can be integrated, and poles.

use std::f64::consts::{E, PI};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::{assert_rounds, decades, over, peak, place};

/// A point, and the range from 0 to 1 or else one that ends there.
fn point_in_range(random: &mut Pcg64Mcg) -> (f64, [f64; 2]) {
    let at = place(random);
    [(at, [0.0, 1.0]), (at, [0.0, at]), (at, [at, 1.0]), (0.0, [0.0, 1.0])][random.random_range(0..4)]
}

#[test]
fn zero_over_zero_counts_as_its_limit() {
    assert_rounds(12, 20, 1e-7, |random| {
        let ((at, range), k): (_, f64) = (point_in_range(random), random.random_range(0.5..3.0));
        let (u, size) = (format!("({k} * (x - {at}))"), format!("({k} * abs(x - {at}))"));
        let bodies = [
            (format!("sin({u} * 1rad) / {u}"), 1.0),
            (format!("(1 - cos({u} * 1rad)) / {u}^2"), 0.5),
            (format!("({u} - sin({u} * 1rad)) / {u}^3"), 1.0 / 6.0),
            (format!("-({u}^2) / (1 - cos({u} * 1rad))"), -2.0),
            (format!("(1 - exp(-{size})) / {size}"), 1.0),
            (format!("(sqrt(1 + {size}) - 1) / {size}"), 0.5),
            (format!("(1 + {size})^(1 / {size})"), E),
            (format!("1 + {size} * ln({size} / 4)"), 1.0),
        ];
        bodies.iter().flat_map(|(body, limit)| peak(body, range, *limit, at)).collect()
    });
}

#[test]
fn singularities_are_integrated_anywhere_in_a_range() {
    assert_rounds(16, 21, 1e-7, |random| {
        let ((at, [from, to]), power): (_, f64) = (point_in_range(random), random.random_range(0.05..0.9));
        let case = |body: String, area: &dyn Fn(f64) -> f64| {
            let side = |end: f64| if end == at { 0.0 } else { area(end - at) };
            (over("integral", &body, from, to), side(to) - side(from))
        };
        let u = format!("(x - {at})");
        vec![
            case(format!("abs({u})^-{power}"), &|u| u.signum() * u.abs().powf(1.0 - power) / (1.0 - power)),
            case(format!("1 / cbrt({u})"), &|u| 1.5 * (u * u).cbrt()),
            case(format!("1 / cbrt({u}^2)"), &|u| 3.0 * u.cbrt()),
            case(format!("ln(abs({u}))"), &|u| u * (u.abs().ln() - 1.0)),
            case(format!("ln({u}^2) / sqrt(abs({u}))"), &|u| 4.0 * u.signum() * u.abs().sqrt() * (u.abs().ln() - 2.0)),
            case(format!("cos({u} * 1rad) / sqrt(abs(sin({u} * 1rad)))"), &|u| 2.0 * u.signum() * u.sin().abs().sqrt()),
            case(format!("(x^3 - {at}^3) / {u}"), &|u| u.powi(3) / 3.0 + 1.5 * at * u * u + 3.0 * at * at * u),
            case(format!("sin({u} * 1rad)^2 / (1 - cos({u} * 1rad))"), &|u| u + u.sin()),
            case(format!("({u} * exp({u}) - exp({u}) + 1) / {u}^2"), &|u| u.exp_m1() / u - 1.0),
            (over("integral", &format!("1 / sqrt((x - {from}) * ({to} - x))"), from, to), PI),
        ]
    });
}

#[test]
fn a_pole_has_no_greatest_value_and_no_integral() {
    assert_rounds(12, 22, 1e-9, |random| {
        let ((at, [from, to]), weight) = (point_in_range(random), decades(random, -6.0..1.0));
        let (u, power) = (format!("(x - {at})"), random.random_range(1.0..3.0));
        let poles = [
            format!("1 / abs({u})^{power}"),
            format!("1 / {u}^2"),
            format!("1 / abs(x^2 - {at}^2)"),
            format!("1 / (1 - cos({u} * 1rad))"),
            format!("abs(tan(({u} + pi / 2) * 1rad))"),
        ];
        let unbounded = [format!("-ln(abs({u}))"), format!("abs({u})^-0.1")];
        let refused = |name: &str, pole: &String| (over(name, &format!("x + {weight} * ({pole})"), from, to), f64::NAN);
        let mut cases: Vec<_> = poles.iter().chain(&unbounded).map(|pole| refused("max", pole)).collect();
        cases.extend(poles.iter().map(|pole| refused("integral", pole)));
        // A pole the other way is no obstacle, and nor is one that is capped or only nearly one.
        cases.push((over("min", &format!("1 / {u}^2"), from, to), (to - at).max(at - from).powi(-2)));
        cases.push((over("max", &format!("min(1 / {u}^2, 1e6)"), from, to), 1e6));
        cases.push((over("max", &format!("1 / ({u}^2 + {weight}^2)"), from, to), weight.powi(-2)));
        cases
    });
}
