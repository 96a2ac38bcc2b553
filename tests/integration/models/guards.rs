//! The models' warnings and notes, each on both sides of its threshold.

use brk::Severity;

/// The message of the design's diagnostic with this code and severity, if it has one.
fn message(design: &str, code: &str, severity: Severity) -> Option<String> {
    let outcome = brk::run(design);
    assert!(outcome.exit_code() < 2, "{design}\n{:?}", outcome.diagnostics().collect::<Vec<_>>());
    outcome.diagnostics().find(|found| found.code == code && found.severity == severity).map(|found| found.message)
}

#[test]
fn each_guard_is_quiet_on_one_side_and_speaks_on_the_other() {
    let (mut code, mut severity, mut faults) = ("", Severity::Warning, Vec::new());
    for line in include_str!("guards.txt").lines().filter(|line| !line.starts_with('#')) {
        let Some((before, rest)) = line.split_once('{') else {
            (code, severity) =
                line.strip_prefix("note ").map_or((line, Severity::Warning), |code| (code, Severity::Note));
            continue;
        };
        let (values, after) = rest.split_once('}').unwrap();
        let (quiet, loud) = values.split_once('|').unwrap();
        let said = [quiet, loud].map(|value| message(&format!("{before}{value}{after}"), code, severity));
        if !matches!(&said, [None, Some(message)] if !message.contains("exactly at the limit")) {
            faults.push(format!("{code}: {line} gives {said:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_guard_that_holds_is_no_check_of_the_design() {
    let text = brk::run("key < shaft 40mm; length 60mm >").to_text();
    assert!(text.contains("nothing was checked") && !text.contains("pass"), "{text}");
}

#[test]
fn a_default_is_not_blamed_on_the_givens_unless_an_answer_rests_on_it() {
    let is_unusual = |design: &str| message(design, "unusual", Severity::Warning).is_some();
    // With one turn for a cycle, this geared wheel's coefficient of energy would be 8.3.
    let wheel = "flywheel < inertia 12.5kg*m^2; min_speed 118rad/s; max_speed 124rad/s; power 21kW";
    assert!(!is_unusual(&format!("{wheel} >")));
    assert!(
        is_unusual(&format!("{wheel}; cycle 1rev >")) && is_unusual(&format!("{wheel}; find energy_coefficient >"))
    );
    // A band of the default thickness would bear 4000 MPa.
    let band = "band_brake < drum 100mm; width 10mm; tight 20kN";
    assert!(!is_unusual(&format!("{band}; find pressure >")) && is_unusual(&format!("{band}; find stress >")));
    // A service factor of 1 guesses nothing, so the slip behind this torque is still seen.
    assert!(is_unusual("shaft < power 150MW at 1rpm; find nominal_torque >"));
}

#[test]
fn a_cams_stress_at_rest_is_that_at_a_crawl() {
    let motion = "motion [rise(9mm, 75deg, poly345), fall(9mm, 75deg, poly345)]; base_radius 30mm";
    let spring = "mass 0.1kg; spring_rate 30N/mm; preload 300N";
    let lobe = format!("base_radius 20mm; nose_radius 5mm; lift 8mm; {spring}");
    let rocker = "motion [rise(15deg, 130deg, cycloidal), fall(15deg, 130deg, cycloidal)]; base_radius 45mm
        roller_radius 12mm; centres 100mm; arm 80mm; inertia 0.002kg*m^2; spring_rate 20N*m/rad; preload 6N*m";
    for (model, entries) in [
        ("cam", format!("follower flat; {motion}; {spring}")),
        ("cam", format!("roller_radius 8mm; {motion}; {spring}")),
        (
            "cam",
            format!("roller_radius 8mm; {motion}; {spring}; guide sliding; mu 0.1; overhang 9mm; guide_length 5cm"),
        ),
        ("arc_cam", format!("action 65deg; {lobe}")),
        ("tangent_cam", format!("roller_radius 15mm; {lobe}")),
        ("rocker_cam", rocker.to_owned()),
    ] {
        let at = |speed: &str| super::solved(&format!("{model} d < {entries}; width 12mm; speed {speed} >"));
        crate::support::assert_close(at("500rpm")("rest_stress"), at("0.01rpm")("contact_stress"), 1e-7);
    }
}
