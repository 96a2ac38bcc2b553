//! Searches where they are hardest: at folds, along flat tails, beside poles and in several unknowns.

use serde_json::Value;

use crate::support::{assert_close, run};

/// Each row's numbers, with NaN for none, and its status.
fn rows(model: &str, design: &str, sweep: &str) -> Vec<(Vec<f64>, String)> {
    let text = format!("model m < {model} >\nm d < {design} >\nsweep d.a {sweep}\n");
    let row = |row: &Value| {
        let (status, numbers) = row.as_array().unwrap().split_last().unwrap();
        (
            numbers.iter().map(|number| number.as_f64().unwrap_or(f64::NAN)).collect(),
            status.as_str().unwrap().to_owned(),
        )
    };
    run(&text, &["--format", "json"]).json()["sweep"]["rows"].as_array().unwrap().iter().map(row).collect()
}

/// Has `below` and satisfies `holds` short of the limit, and has no solution past it.
#[track_caller]
fn assert_ends_at(rows: &[(Vec<f64>, String)], limit: f64, below: &str, holds: impl Fn(&[f64])) {
    assert!(rows[0].0[0] < limit && limit < rows[rows.len() - 1].0[0]);
    for (numbers, status) in rows.iter().filter(|row| (row.0[0] / limit - 1.0).abs() > 1e-5) {
        assert_eq!(status, if numbers[0] < limit { below } else { "no_solution" }, "{numbers:?}");
        if numbers[0] < limit {
            holds(numbers);
        }
    }
}

#[test]
fn two_roots_last_right_up_to_a_fold() {
    let rows = rows("x, a: Number; x * exp(-x) = a", "find x", "from 0.3 to 0.4 count 5000");
    assert_ends_at(&rows, (-1f64).exp(), "several_solutions", |row| {
        assert!(row[1] < 1.0);
        assert_close(row[1] * (-row[1]).exp(), row[0], 1e-12);
    });
}

#[test]
fn a_root_is_followed_along_a_flat_tail() {
    let rows = rows("x, a: Number; tanh(x) / x = a", "find x", "from 0.9 to 1.1 count 5000");
    assert_ends_at(&rows, 1.0, "ok", |row| assert_close(row[1].tanh() / row[1], row[0], 1e-12));
}

#[test]
fn a_narrow_peak_that_moves_keeps_its_roots() {
    let model = "x, a: Number; x + 3 / (1 + ((x - 2 * a) / 0.001)^2) = 4";
    for (row, status) in rows(model, "find x", "from 0.6 to 1.9 count 200") {
        assert!(status == "several_solutions" && (row[1] - 2.0 * row[0]).abs() < 0.01, "{row:?} {status}");
    }
}

/// `x - 1.1 tanh(x)` turns where `cosh(x)^2` is 1.1, and has three roots between its values there.
#[test]
fn a_few_rows_may_have_more_roots_than_the_rest() {
    let turn = 1.1f64.sqrt().acosh();
    let height = 1.1 * turn.tanh() - turn;
    let rows = rows("x, a: Number; x - 1 - 1.1 * tanh(x - 3) = a", "find x", "from 1.9 to 3 count 3000");
    for (row, status) in rows.iter().filter(|row| ((row.0[0] - 2.0).abs() / height - 1.0).abs() > 0.01) {
        assert_close(row[1] - 1.0 - 1.1 * (row[1] - 3.0).tanh(), row[0], 1e-12);
        assert_eq!(status, if (row[0] - 2.0).abs() < height { "several_solutions" } else { "ok" }, "{row:?}");
        assert_eq!(row[1] < 3.0 - turn, row[0] < 2.0 + height, "the least root is shown: {row:?}");
    }
}

/// The two curves cross where `x` is 1.
#[test]
fn two_roots_last_right_up_to_a_corner() {
    let model = "x, a: Number; min(x * exp(x - 1), exp(1 - x) / x) = a";
    assert_ends_at(&rows(model, "find x", "from 0.99 to 1.01 count 1000"), 1.0, "several_solutions", |row| {
        assert_close(row[1] * (row[1] - 1.0).exp(), row[0], 1e-12);
    });
}

/// The stress is the small difference of large terms, so a millionth of those reaches well past its least value.
#[test]
fn a_row_accepts_the_near_miss_that_a_single_run_does() {
    let design = "wrap_spring_clutch c < torque 5N*m; hub 22mm; interference 0.4mm; wire_width 1.6mm; coils 8
      find wire_depth >\n";
    let sweep = format!("{design}sweep c.stress from 404.8MPa to 404.86MPa count 13");
    let json = run(&sweep, &["--format", "json"]).json();
    let rows = json["sweep"]["rows"].as_array().unwrap();
    for row in rows {
        let (depth, _) = solved(&format!("{design}c.stress {}Pa", row[0]), "c.wire_depth");
        assert_close(row[1].as_f64().unwrap(), depth, 1e-6);
    }
    assert_ne!(rows[0][2], rows[12][2]);
}

/// Clearing the fraction leaves a quadratic, whose lower root lies just short of the pole at `a`.
#[test]
fn a_root_keeps_to_its_side_of_a_pole_that_moves() {
    let model = "x, a: Number; (x * a - a^2 + 0.002) / (x - a) + x = 0.5; require x > 0.9";
    for (row, status) in rows(model, "find x", "from 1 to 3 count 2000") {
        let (a, sum) = (row[0], 2.0 * row[0] - 0.5);
        assert_eq!(status, "ok", "{row:?}");
        assert_close(row[1], a - 0.004 / (sum + (sum * sum - 0.008).sqrt()), 1e-10);
    }
}

/// By moments about its hinge, a shoe's load is `effort * lever` over its normal and friction arms.
#[test]
fn a_drum_brakes_friction_is_found_over_two_sweeps() {
    let text = "drum_brake b < drum 300mm; width 32mm; hinge 120mm; lever 210mm; start 0deg; end 120deg; find mu >
      sweep b.effort from 1kN to 3kN count 20; sweep b.torque from 200N*m to 900N*m count 50";
    let (normal, friction) = (0.12 * (120f64.to_radians() / 2.0 + 0.75f64.sqrt() / 4.0), 0.15 * 1.5 - 0.12 * 0.375);
    let json = run(text, &["--format", "json"]).json();
    assert_eq!(json["sweep"]["rows"].as_array().unwrap().len(), 1000);
    for row in json["sweep"]["rows"].as_array().unwrap() {
        let [effort, torque, mu] = [0, 1, 2].map(|column| row[column].as_f64().unwrap());
        let shoe = |sense: f64| mu * effort * 0.21 * 0.15 * 1.5 / (normal + sense * mu * friction);
        assert_close(shoe(-1.0) + shoe(1.0), torque, 1e-10);
    }
}

/// `k * exp(-k)` peaks at `1 / e`. That lies mid-way in the first band, and between a corner and the next sample in the
/// second. In the third it is past the end.
#[test]
fn a_row_is_judged_at_the_worst_of_its_tolerance() {
    let peak = (-1f64).exp();
    for (band, most) in [("1.01 +- 0.5", peak), ("1.495 +- 0.5", peak), ("1.6 +- 0.5", 1.1 * (-1.1f64).exp())] {
        let design = format!("k {band}; find y; require y < {most}");
        for (row, status) in rows("y, k, a: Number; y = a * k * exp(-k)", &design, "from 0.99991 to 1.00009 count 40") {
            assert_eq!(status, if row[0] < 1.0 { "ok" } else { "check_failed" }, "{band} {row:?}");
        }
    }
}

/// Along the first curve the product is greatest, by symmetry, where both unknowns are 1.
#[test]
fn unknowns_that_are_searched_together_have_both_their_roots_or_none() {
    let model = "x, y, a: Number; x^2 + x + y^2 + y = 4; (x^3 + x) * (y^3 + y) = a";
    assert_ends_at(&rows(model, "find x, y", "from 2 to 5 count 600"), 4.0, "several_solutions", |row| {
        let (x, y) = (row[1], row[2]);
        assert!(x < y);
        assert_close(x * x + x + y * y + y, 4.0, 1e-12);
        assert_close((x.powi(3) + x) * (y.powi(3) + y), row[0], 1e-12);
    });
}

/// Solving the first relation for `y` divides by `k`. With `k` zero, only an `a` above 1 leaves `x` above zero.
#[test]
fn a_given_zero_does_not_hide_a_sweeps_roots() {
    let model = "x, y, a: Number; k: Number from 0; k * y + x + exp(x) = a; y^3 + y = 3 + x^3 + x";
    for (row, status) in rows(model, "k 0; find x, y", "from 0.005 to 1.505 count 151") {
        assert_eq!(status, if row[0] < 1.0 { "no_solution" } else { "ok" }, "{row:?}");
        if row[0] > 1.0 {
            assert_close(row[1] + row[1].exp(), row[0], 1e-12);
        }
    }
}

fn solved(text: &str, name: &str) -> (f64, Value) {
    let json = run(text, &["--format", "json"]).exits(0).json();
    (json["values"][name]["value"].as_f64().unwrap(), json)
}

/// The floor of the cycle is `rise / (exp(rise / 100K) - 1)` above ambient, which is 100 K less half a small rise.
#[test]
fn rounding_far_out_does_not_crowd_out_a_true_root() {
    let text = "heating h < energy 90kJ; area 0.15m^2; transfer 20W/(m^2*K); interval 300s; ambient 20degC
      min_temperature 119.985degC; find temperature_rise >";
    assert_close(solved(text, "h.temperature_rise").0, 0.03, 1e-3);
}

/// With all of the shot at the rim, the normal force would be `charge * speed^2 * drum / 2`, or 2000 N.
#[test]
fn rounding_beside_a_pole_is_no_root() {
    let text = "shot_coupling c < drum 200mm; charge 2kg; density 4500kg/m^3; speed 100rad/s; mu 0.25
      normal 2000.4N; find width >";
    run(text, &[]).exits(1).says("error[no_solution]");
}

#[test]
fn a_drum_brakes_toe_is_proved_from_its_torque() {
    let design = "drum_brake b < drum 300mm; width 32mm; hinge 122.7mm; lever 212mm; start 15deg; mu 0.32; effort 2kN";
    let torque = solved(&format!("{design}; end 80deg >"), "b.torque").0;
    let (end, json) = solved(&format!("{design}; torque {torque}N*m; find end >"), "b.end");
    assert_close(end, 80f64.to_radians(), 1e-9);
    assert!(json["searches"].as_array().unwrap().iter().all(|search| search["complete"] == true), "{json}");
}

#[test]
fn a_square_of_a_sine_cancels_against_itself() {
    let (value, _) = solved("drum_brake b < first.sin_cos 0.3; find second.sin_cos >", "b.second.sin_cos");
    assert_close(value, 0.3, 1e-12);
}

#[test]
fn no_gap_is_claimed_for_a_given_that_is_in_conflict() {
    let ran = run("model m < a: signed Number; 0 + mod(a^2, a) = a >\nm < a 0 >", &[]).exits(1);
    assert!(!ran.stderr.contains("touching"), "{}", ran.stderr);
}

/// The left side is near 14.5 on both sides of zero, where the subtraction leaves only rounding.
#[test]
fn rounding_beside_zero_is_no_root() {
    let (x, json) = solved("x: signed Number from -6 to 6\n9 * cos(x * 1rad) * (1 - exp(-x / 0.62)) / x = 1", "x");
    assert_close(9.0 * x.cos() * -(-x / 0.62).exp_m1() / x, 1.0, 1e-12);
    let solutions = json["searches"][0]["solutions"].as_array().unwrap();
    assert!(solutions.iter().all(|solution| solution[0].as_f64().unwrap().abs() > 1.0), "{solutions:?}");
}

/// In its first half turn `x * sin(x)` peaks at 1.8197, and every later turn has roots that the requirement rules out.
#[test]
fn a_requirement_picks_from_endless_roots_in_every_row() {
    for (row, status) in
        rows("x, a: Number; x * sin(x * 1rad) = a", "find x; require x < 2", "from 0.2 to 1.9 count 69")
    {
        assert_eq!(status == "ok", row[0] < 1.819, "{row:?} {status}");
        assert_close(row[1] * row[1].sin(), row[0], 1e-12);
    }
}

/// Each left side rises from its limit at `a`, where it begins: `sin(1.36 * a) * exp(a)`, 0.3 and `2 * a`.
#[test]
fn rounding_beside_zero_over_zero_is_no_root() {
    for (a, relation) in [
        (2.302153846153846, "(sin(1.36 * x * 1rad) + sqrt(x - a)) * ((exp(x) - exp(a)) / (x - a)) = 0.089"),
        (2.2513193302228083, "(x^3 - a^2 * x) / sqrt(x^2 - a^2) + 0.3 = 0.2786"),
        (1.690699740129619, "(x^2 - a^2) / (x - a) + sqrt(x - a) = 3.371402863982949"),
    ] {
        run(&format!("x: Number from 0 to 2.4; let a = {a}; {relation}"), &[]).exits(1).says("error[no_solution]");
    }
    let (x, _) = solved("x: Number from 0 to 3; (x^2 - 4) / (x - 2) + sqrt(x - 2) = 4.001001", "x");
    assert_close(x, 2.000001, 1e-8);
}
