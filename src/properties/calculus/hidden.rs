//! What samples alone would step over: narrow peaks, curved corners, plateaus, many turns and huge limits.

use std::f64::consts::{PI, TAU};

use rand::RngExt;

use super::{assert_rounds, decades, over, peak, place};

#[test]
fn a_narrow_peak_is_found_whatever_makes_it() {
    assert_rounds(12, 10, 1e-7, |random| {
        let (at, sharp, top) = (place(random), decades(random, 1.0..5.0), random.random_range(1.5..5.0));
        let u = format!("((x - {at}) * {sharp})");
        // Each is 1 where `u` is zero, and less elsewhere.
        let bumps = [
            format!("1 - {u}^2"),
            format!("1 - abs((x^2 - {at}^2) * {sharp})"),
            format!("1 / hypot(1, {u})"),
            format!("1 / (1 + {u}^2)^2"),
            format!("2^(-({u}^2))"),
            format!("1 - tanh({u})^2"),
            format!("1 - erf({u}^2)"),
            format!("cos(atan2({u}, 1))"),
            format!("cos(atan({u}))"),
            format!("if({u}^2 < 1, 1 - {u}^2, 0)"),
            format!("clamp(2 - (1 + {u}^2), 0, 9)"),
        ];
        bumps
            .iter()
            .flat_map(|bump| peak(&format!("max(4 * x * (1 - x), {top} * ({bump}))"), [0.0, 1.0], top, at))
            .collect()
    });
}

#[test]
fn a_narrow_area_is_found_whatever_makes_it() {
    assert_rounds(12, 11, 1e-8, |random| {
        let (at, sharp) = (place(random), decades(random, 1.5..5.0));
        let u = format!("((x - {at}) * {sharp})");
        let across = |area: fn(f64) -> f64| area((1.0 - at) * sharp) - area(-at * sharp);
        let bumps = [
            (format!("max(0, 1 - {u}^2)"), 4.0 / 3.0),
            (format!("sqrt(max(0, 1 - {u}^2))"), PI / 2.0),
            (format!("if({u}^2 < 1, 1, 0)"), 2.0),
            (format!("1 - sign({u}^2 - 1)"), 4.0),
            (format!("floor(1.5 / (1 + {u}^2))"), 2f64.sqrt()),
            (format!("1 / hypot(1, {u})^3"), across(|u| u / u.hypot(1.0))),
            (format!("1 - tanh({u})^2"), across(f64::tanh)),
        ];
        let case =
            |(bump, area)| (over("integral", &format!("6 * x * (1 - x) + {sharp} * ({bump})"), 0.0, 1.0), 1.0 + area);
        bumps.into_iter().map(case).collect()
    });
}

#[test]
fn the_higher_of_two_close_peaks_wins() {
    assert_rounds(30, 12, 1e-7, |random| {
        let (at, gap) = (place(random), decades(random, -4.0..-1.5) * if random.random() { 1.0 } else { -1.0 });
        let body = format!("2 - ((x - {at}) / {gap})^2 * (((x - {at}) / {gap} - 1)^2 + 0.01)");
        peak(&body, [0.0, 1.0], 2.0, at).into()
    });
}

#[test]
fn a_plateau_is_placed_where_it_starts() {
    assert_rounds(12, 13, 1e-6, |random| {
        let (at, rate): (f64, f64) = (place(random), random.random_range(0.5..6.0));
        let cap = 1.0 - (-rate * at).exp();
        [
            peak(&format!("min(1 - exp(-{rate} * x), {cap})"), [0.0, 16.0], cap, at),
            peak(&format!("min(x^2, {at}^2)"), [0.0, 1.0], at * at, at),
            peak(&format!("1 - max(0, {at}^2 - x^2)^2"), [0.0, 2.0], 1.0, at),
            peak(&format!("if(x^3 < {at}^3, x, 2)"), [0.0, 1.0], 2.0, at),
            peak(&format!("min(sin({rate} * x * 1rad), {at})"), [0.0, 100.0], at, at.asin() / rate),
            // What only tends to a level is greatest at the far end, though the floats are level long before.
            peak(&format!("1 - exp(-{rate} * x)"), [0.0, 500.0], 1.0, 500.0),
            peak(&format!("exp(-(x - {at})^6)"), [0.0, 1.0], 1.0, at),
        ]
        .concat()
        .into_iter()
        // Its top is level as far as the floats can tell, and so has no place to give.
        .chain([(over("argmax", &format!("1 - exp(-1 / (x - {at})^2)"), -1.0, 2.0), f64::NAN)])
        .collect()
    });
}

#[test]
fn every_one_of_many_turns_counts() {
    assert_rounds(6, 14, 1e-8, |random| {
        let (turns, level) = (decades(random, 0.0..2.7).round(), 1.0 - decades(random, -6.0..-1.0));
        let (end, half) = (turns * TAU, level.acos());
        vec![
            (over("integral", &format!("if(sin(x * 1rad) > {level}, 1, 0)"), 0.0, end), 2.0 * half * turns),
            (over("mean", "abs(sin(x * 1rad))", 0.0, end), 2.0 / PI),
            (over("swing", "sin(x * 1rad)", 0.0, end), 2.0),
            (over("max", &format!("if(sin(x * 1rad) > {level}, x, 0)"), 0.0, end), end - 1.5 * PI + half),
            (over("integral", "floor(sqrt(x))", 0.0, turns * turns), (turns - 1.0) * turns * (4.0 * turns + 1.0) / 6.0),
            (over("integral", "sin(x * 1rad)^2", 0.0, 1e9 * end), f64::NAN),
        ]
    });
}

#[test]
fn huge_limits_hide_nothing() {
    assert_rounds(8, 15, 1e-8, |random| {
        let (end, k): (f64, f64) = (decades(random, 12.0..40.0), random.random_range(0.5..6.0));
        let mut cases = vec![
            (over("integral", &format!("exp(-{k} * x)"), 0.0, end), 1.0 / k),
            (over("integral", &format!("exp(-{k} * x) / sqrt(x)"), 0.0, end), (PI / k).sqrt()),
            (over("integral", &format!("exp(-{k} * x) * sin(x * 1rad)"), 0.0, end), 1.0 / (1.0 + k * k)),
            (over("integral", &format!("exp(-(x - {k})^2)"), -end, k * end), PI.sqrt()),
            (over("integral", &format!("max(0, {k} - x)"), 0.0, end), k * k / 2.0),
            (over("integral", &format!("if(x < {k}, 1, 0)"), 0.0, end), k),
            (over("integral", "1 / x^2", k, end), 1.0 / k),
        ];
        cases.extend(peak(&format!("x * exp(1 - x / {k})"), [0.0, end], k, k));
        cases
    });
}

#[test]
fn an_inner_range_hides_nothing_from_an_outer_one() {
    assert_rounds(2, 16, 1e-7, |random| {
        let (a, b, sharp) = (place(random), place(random), decades(random, 2.3..3.0));
        let radius = format!("(((x - {a}) * {sharp})^2 + ((y - {b}) * {sharp})^2)");
        let both = |name: &str, body: String| over(name, &format!("{name}({body} for y from 0 to 1)"), 0.0, 1.0);
        vec![
            (both("max", format!("10 + exp(-{radius})")), 11.0),
            (both("max", format!("max(x * (1 - x), 1 - {radius})")), 1.0),
            (both("min", format!("1 - 2 / sqrt(1 + {radius})")), -1.0),
            (both("integral", format!("1 + {sharp}^2 * max(0, 1 - {radius})")), 1.0 + PI / 2.0),
            (both("integral", format!("abs(x - {a} * y)")), 0.5 - a / 2.0 + a * a / 3.0),
        ]
    });
}
