//! `brk sensitivity`, against slopes that are derived by hand.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::{Folder, Ran, WINCH, assert_close};

fn sensitivity(text: &str, arguments: &[&str]) -> Ran {
    Folder::new().with("design.brk", text).run(&[&["sensitivity", "design.brk"], arguments].concat())
}

fn effects(text: &str, answer: &str) -> Vec<Value> {
    let document = sensitivity(text, &[answer, "--format", "json"]).json();
    document["sensitivity"][answer]["effects"].as_array().unwrap_or_else(|| panic!("{document:#}")).clone()
}

fn effect(text: &str, answer: &str, given: &str) -> Value {
    let all = effects(text, answer);
    all.iter().find(|effect| effect["given"] == given).unwrap_or_else(|| panic!("{all:#?}")).clone()
}

#[track_caller]
fn assert_slope(effect: &Value, (shape, is_exact): (&str, bool), wanted: f64, share: f64) {
    assert!(effect["shape"] == shape && effect["exact"] == is_exact, "{effect}");
    assert_close(effect["slope"].as_f64().unwrap(), wanted, share);
}

/// The torque is the slack tension times the radius times `exp(mu wrap) - 1`.
#[test]
fn a_band_brake_has_the_slopes_of_its_formula_greatest_first() {
    let (all, power) = (effects(WINCH, "b.torque"), 0.25 * 1.25 * PI);
    let by_grip = power / -(-power).exp_m1();
    let wanted = [("mu", by_grip), ("wrap", by_grip), ("drum", 1.0), ("effort", 1.0), ("lever", 1.0), ("pin", -1.0)];
    assert_eq!(all.len(), wanted.len());
    for (effect, (name, share)) in all.iter().zip(wanted) {
        assert_eq!(effect["given"], format!("b.{name}"));
        assert_close(effect["relative"].as_f64().unwrap(), share, 1e-12);
    }
    assert_slope(&effect(WINCH, "b.torque", "b.mu"), ("smooth", true), 2500.0 * 1.25 * PI * power.exp(), 1e-12);
    sensitivity(WINCH, &["torque"]).exits(0).says("b.torque = 4173 N·m").says("+1.570%").says("+8.346 N·m per mm");
}

/// `x exp(x) = a b` has the slope `b / ((1 + x) exp(x))` by `a`.
#[test]
fn a_searched_unknown_has_its_exact_slope() {
    let text = format!("x: Number; let a = {}; let b = 4; x * exp(x) = a * b", 2f64.exp() / 2.0);
    assert_slope(&effect(&text, "x", "a"), ("smooth", true), 4.0 / 3.0 / 2f64.exp(), 1e-12);
}

/// The roots of `x^2 - 10 x + a` are 2 and 8, with the slopes 1/6 and -1/6.
#[test]
fn the_slope_is_of_the_root_that_is_shown() {
    let text = "x: Number; let a = 16; x^2 - 10 * x + a = 0; require x > 5";
    assert_slope(&effect(text, "x", "a"), ("smooth", true), -1.0 / 6.0, 1e-12);
}

#[test]
fn corners_jumps_and_edges_have_no_one_slope() {
    let of = |formula: &str| effect(&format!("let a = 2; let r = {formula}"), "r", "a");
    for (formula, below, above) in [
        ("max(a^2, 4)", 0.0, 4.0),
        ("1 + abs(a - 2)", -1.0, 1.0),
        ("if(a <= 2, 3 * a, 5 * a - 4)", 3.0, 5.0),
        ("1000 + min(a, 2)", 1.0, 0.0),
    ] {
        let found = of(formula);
        assert!(found["shape"] == "corner" && found["slope"].is_null() && found["relative"].is_null(), "{found}");
        assert_close(found["below"].as_f64().unwrap(), below, 1e-9);
        assert_close(found["above"].as_f64().unwrap(), above, 1e-9);
    }
    for (formula, shape) in [
        ("floor(a)", "jump"),
        ("if(a < 2, a, a + 0.001)", "jump"),
        ("sqrt(a - 2)", "steep"),
        ("1 + sqrt(abs(a - 2))", "steep"),
    ] {
        assert!(of(formula)["shape"] == shape && of(formula)["slope"].is_null(), "{formula}: {}", of(formula));
    }
    for (formula, slope) in [
        ("max(a, 1.9999)", 1.0),
        ("floor(a + 0.5)", 0.0),
        ("(a - 2)^2", 0.0),
        ("5 + (a - 2)^3", 0.0),
        ("max(a - 2, 0) + min(a - 2, 0)", 1.0),
        ("exp(40 * a)", 40.0 * 80f64.exp()),
    ] {
        assert_slope(&of(formula), ("smooth", true), slope, 1e-9);
    }
    let bounded = "share: Number to 1; share 1; let r = share^3";
    assert_slope(&effect(bounded, "r", "share"), ("only_below", true), 3.0, 1e-12);
}

#[test]
fn a_temperature_and_a_zero_have_no_per_cent() {
    let text = "let cold = 20degC; let heat = 900J; let capacity = 30J/K; let spare = 0J
        let hot = cold + (heat + spare) / capacity; let rise = hot - cold";
    assert!(effects(text, "hot").iter().all(|effect| effect["relative"].is_null()));
    assert_slope(&effect(text, "hot", "capacity"), ("smooth", true), -1.0, 1e-12);
    assert_slope(&effect(text, "rise", "spare"), ("smooth", true), 1.0 / 30.0, 1e-12);
    assert!(["spare", "cold"].iter().all(|given| effect(text, "rise", given)["relative"].is_null()));
    assert_close(effect(text, "rise", "heat")["relative"].as_f64().unwrap(), 1.0, 1e-12);
    sensitivity(text, &["hot"]).exits(0).says("+0.3000 °C").says("+1.000 °C per °C");
}

#[test]
fn a_count_moves_in_steps() {
    let text = "n: Count; n 4; let load = 60N; let each = load / n";
    let found = effect(text, "each", "n");
    assert!(found["shape"] == "step" && found["step"] == 1.0 && found["slope"].is_null(), "{found}");
    assert_close(found["change"].as_f64().unwrap(), 12.0 - 15.0, 1e-12);
}

/// The speed decays as `exp(-time / lag)`, so it halves after `lag ln(speed / last)`.
#[test]
fn through_a_simulation_it_is_by_differences() {
    let text = "let lag = 3s; let fast = 8m/s; let slow = 4m/s; let twice = 2 * lag; let floor_time = 3s
        simulate run < v: signed Velocity; start v = fast; lag * rate(v) = -v; until v <= slow >
        let taken = run.duration; let longer = max(taken, floor_time * ln(2))";
    assert_slope(&effect(text, "taken", "lag"), ("smooth", false), 2f64.ln(), 1e-4);
    assert_slope(&effect(text, "taken", "slow"), ("smooth", false), -0.75, 1e-4);
    assert_slope(&effect(text, "twice", "lag"), ("smooth", true), 2.0, 1e-12);
    let corner = effect(text, "longer", "fast");
    assert!(corner["shape"] == "corner" && corner["exact"] == false, "{corner}");
    assert_close(corner["above"].as_f64().unwrap(), 0.375, 1e-3);
    sensitivity(text, &["taken"]).exits(0).says("≈ +1.00%").says("by differences");
}

#[test]
fn what_has_no_value_is_refused_with_the_reason() {
    sensitivity(WINCH, &["b.torqe"]).exits(2).says("did you mean `b.torque`");
    sensitivity(WINCH, &["b.power"]).exits(2).says("is not determined");
    let swept = format!("{WINCH}find b.torque\nsweep b.mu [0.2, 0.3]");
    sensitivity(&swept, &[]).exits(2).says("--set");
    sensitivity(&swept, &["--set", "b.mu=0.25"]).exits(0).says("+1.570%");
    let document = sensitivity("let a = ", &["--format", "json"]).exits(2).json();
    assert_eq!(document["diagnostics"][0]["code"], "syntax");
}

/// `r` goes as the square of `a` and inversely as `b`.
#[test]
fn the_sheet_has_a_tornado_whose_bars_are_to_scale() {
    let folder = Folder::new().with("design.brk", "let a = 3; let b = 5; let r = a^2 / b; find r");
    folder.run(&["report", "design.brk", "-o", "sheet.html"]).exits(0);
    let sheet = folder.read("sheet.html");
    let length = |line: &str| {
        let numbers: Vec<f64> = line.split(['"', ' ', ',']).filter_map(|word| word.parse().ok()).collect();
        numbers[2] - numbers[0]
    };
    let bars: Vec<f64> = sheet.lines().filter(|line| line.contains(r#"data-part="rise""#)).map(length).collect();
    assert!(bars.len() == 2 && bars[0] > 0.0, "{bars:?}");
    assert_close(bars[0] / bars[1], -2.0, 0.01);
}

#[test]
fn each_load_case_has_its_own_slopes() {
    let text = "let a = 3; let r = a^2; find r\ncase light < >\ncase heavy < a 5 >";
    let document = sensitivity(text, &["--format", "json"]).exits(0).json();
    assert_slope(&document["sensitivity"]["r"]["effects"][0], ("smooth", true), 6.0, 1e-12);
    assert_slope(&document["cases"]["heavy"]["sensitivity"]["r"]["effects"][0], ("smooth", true), 10.0, 1e-12);
}
