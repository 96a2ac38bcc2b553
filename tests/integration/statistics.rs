//! One-sided and normal tolerances, yields and Sobol indices, against closed forms.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::{Folder, WINCH, assert_close, run};

fn sampled(text: &str, samples: &str) -> Value {
    run(text, &["--samples", samples, "--seed", "1", "--format", "json"]).json()
}

#[track_caller]
fn assert_within(found: &Value, wanted: f64, allowance: f64) {
    assert!((found.as_f64().unwrap() - wanted).abs() <= allowance, "{found} is not {wanted}");
}

#[test]
fn a_tolerance_may_reach_further_one_way() {
    for (stated, low, high) in [
        ("20mm plus 0.5mm minus 2mm", 0.018, 0.0205),
        ("20mm minus 10% plus 1mm", 0.018, 0.021),
        ("20mm plus 1mm minus 0", 0.02, 0.021),
        ("20mm minus 1mm normal", 0.019, 0.02),
        ("2 * half plus 1mm minus 3mm", 0.017, 0.021),
        ("-2 * half plus 10%", -0.02, -0.018),
        ("-20mm plus 10%", -0.02, -0.018),
    ] {
        let document = run(&format!("let half = 10mm\nlet a = {stated}"), &["--format", "json"]).exits(0).json();
        assert_within(&document["values"]["a"]["range"][0], low, 1e-12);
        assert_within(&document["values"]["a"]["range"][1], high, 1e-12);
    }
    run("let half = 10mm\nlet a = 2 * half plus 1mm minus 5%", &[]).exits(2).says("mixes");
    run("let plus = 2; let minus = 1; let normal = 7 plus plus minus minus\nfind normal", &[]).exits(0).says("6 to 9");
}

#[test]
fn a_tolerance_copied_from_a_drawing_is_a_sum_with_a_warning() {
    for (drawn, value) in [("0.35 +0.05 -0.10", 0.3), ("0.35 +0.05/-0.10", -0.15)] {
        let folder = Folder::new().with("a.brk", format!("let a = {drawn}\n"));
        folder.run(&["fmt", "a.brk"]).exits(0);
        let ran = folder.run(&["a.brk", "--format", "json"]).exits(0).says("one_sided").says("plus 0.05 minus 0.10");
        assert_within(&ran.json()["values"]["a"]["value"], value, 1e-12);
    }
    run("let a = 0.35 + 0.05 - 0.10; let b = 10+2-3; let c = 3 -a +1", &["--deny", "warnings"]).exits(0);
}

/// From one standard deviation below the mean to two above lies 81.8595% of a normal distribution.
#[test]
fn the_yield_of_a_normal_input_is_the_area_between_the_limits() {
    let document = sampled("let a = 10 +- 3 normal; let r = 2 * a; find r; require 18 <= r; require r <= 24", "50000");
    let found = &document["monte_carlo"];
    assert_within(&found["yield"], 0.818_595, 0.005);
    let [low, high] = [0, 1].map(|end| found["yield_interval"][end].as_f64().unwrap());
    assert_close(high - low, 2.0 * 1.96 * (0.8186 * 0.1814 / 50_000f64).sqrt(), 0.02);
    assert_within(&found["results"]["r"]["percentiles"]["95"], 20.0 + 2.0 * 1.644_854, 0.06);
    assert_within(&found["results"]["r"]["variance_shares"]["a"], 1.0, 1e-9);
    assert_within(&document["values"]["r"]["range"][1], 26.0, 1e-9);
    // The tails are not cut at the band: 0.135% lies beyond each end.
    let tails = sampled("let a = 10 +- 3 normal; require a <= 13", "100000");
    assert_within(&tails["monte_carlo"]["yield"], 0.998_65, 0.0004);
}

/// A sample that fails twice counts once, one without a solution fails, and a warning is no failure.
#[test]
fn the_yield_is_of_every_requirement_at_once() {
    let text = "let a = 0.5 +- 0.5; let b = 0.5 +- 0.5; let r = sqrt(b - 0.2)
        require a <= 0.9; require a <= 0.75; warn low unless a >= 0.4";
    assert_within(&sampled(text, "20000")["monte_carlo"]["yield"], 0.75 * 0.8, 0.01);
    run("let a = 1 +- 0.5; require a <= 2", &["--samples", "1000"]).exits(0).says("100.0% of the").says("99.6% to");
}

#[test]
fn every_found_result_is_sampled() {
    let text = format!("{WINCH}let p = 1 +- 0.5; let doubled = 2 * p\nfind doubled, b.torque");
    let results = &sampled(&text, "20000")["monte_carlo"]["results"];
    assert_within(&results["doubled"]["mean"], 2.0, 0.02);
    assert_within(&results["b.torque"]["percentiles"]["1"], 4172.79, 0.01);
}

/// Ishigami's function, whose third input has no effect alone and whose second has no correlation with it.
#[test]
fn sobol_indices_see_what_correlation_misses() {
    let text = "let x = 0rad +- 180deg; let y = 0rad +- 180deg; let z = 0 +- 3.141592653589793; let idle = 1 +- 0.5
        let r = sin(x) + 7 * sin(y)^2 + 0.1 * z^4 * sin(x); find r";
    let (by_x, by_y) = (0.5 * (1.0 + 0.1 * PI.powi(4) / 5.0).powi(2), 49.0 / 8.0);
    let by_both = 0.01 * PI.powi(8) * (1.0 / 18.0 - 1.0 / 50.0);
    let found = &sampled(text, "10000")["monte_carlo"]["results"]["r"];
    for (input, alone, total) in
        [("x", by_x, by_x + by_both), ("y", by_y, by_y), ("z", 0.0, by_both), ("idle", 0.0, 0.0)]
    {
        assert_within(&found["sobol"][input]["first_order"], alone / (by_x + by_y + by_both), 0.015);
        assert_within(&found["sobol"][input]["total"], total / (by_x + by_y + by_both), 0.015);
    }
    assert_within(&found["variance_shares"]["y"], 0.0, 0.002);
}

/// The clearance is uniform within 1 of the setting, and must be at least zero.
#[test]
fn samples_on_a_sweep_give_the_yield_against_the_setting() {
    let text =
        "let setting = 0; let gap = setting +- 1; find gap; require gap >= 0; sweep setting from -1.5 to 1.5 step 0.5";
    let sweep = &sampled(text, "10000")["sweep"];
    assert_eq!(sweep["columns"][2]["name"], "yield");
    for row in sweep["rows"].as_array().unwrap() {
        assert_within(&row[2], (0.5 * (row[0].as_f64().unwrap() + 1.0)).clamp(0.0, 1.0), 0.015);
        assert!(row[3].as_f64() <= row[2].as_f64() && row[2].as_f64() <= row[4].as_f64(), "{row}");
    }
    run(text, &["--samples", "100", "--format", "csv"]).exits(0).says("yield [%],yield_low [%],yield_high [%],status");
}

/// At `mu` 0.2 and 225 degrees the torque is 2500 N*m (exp(mu wrap) - 1), or 2983 N*m.
#[test]
fn a_failing_row_says_which_check_fails_and_at_what_value() {
    let toleranced = WINCH.replace("mu 0.25", "mu 0.25 +- 0.05");
    let text = format!("{toleranced}require b.torque >= 4000N*m\nfind b.torque\nsweep b.wrap [300, 225] deg");
    run(&text, &[]).exits(0).says("b.torque >= 4000N*m, at worst 2983 N·m against 4000 N·m");
    let failures = run(&text, &["--format", "json"]).json()["sweep"]["failures"].take();
    assert!(failures.as_array().unwrap().len() == 1 && failures[0]["row"] == 1, "{failures}");
    assert_within(&failures[0]["checks"][0]["value"], 2500.0 * (0.25 * PI).exp_m1(), 1e-6);
}

/// The cases reject opposite ends of one part's band, and the third draws nothing.
#[test]
fn a_sample_passes_only_if_it_does_in_every_case() {
    let text = "let a = 0.5 +- 0.5; let low = 0; let high = 1; require low <= a <= high
        case hot < low 0.2 >
        case cold < low 0.1; high 0.7 >
        case gauged < a 0.5 >";
    assert_within(&sampled(text, "20000")["monte_carlo"]["yield"], 0.5, 0.01);
}

/// At the middle of its readings a fitted line is their mean, and has the standard error of a mean of four.
#[test]
fn fitted_values_are_drawn_from_their_covariance() {
    let text = "a, b: Number; let xs = [0, 1, 2, 3]; let ys = [1, 3, 5, 8]
        fit a, b so that a + b * xs = ys within 0.2
        let middle = a + 1.5 * b; find middle";
    let found = &sampled(text, "20000")["monte_carlo"]["results"]["middle"];
    assert_within(&found["percentiles"]["95"], 4.25 + 1.644_854 * 0.2 / 2.0, 0.005);
}
