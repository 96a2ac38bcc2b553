//! Simulations against closed forms and conservation laws, and through each front end.

use std::fmt::Write;

use proptest::prelude::*;

use crate::support::{Folder, assert_close, is_close, run, seeded};

/// Solves a file that has no errors or warnings, and gives its values by path.
fn solved(text: &str) -> impl Fn(&str) -> f64 + use<> {
    let outcome = brk::Options::new().deny_warnings().run(text);
    assert_eq!(outcome.exit_code(), 0, "{text}\n{:?}", outcome.diagnostics().collect::<Vec<_>>());
    move |name| outcome.value(name).unwrap_or_else(|| panic!("no {name}")).value
}

/// A rotor whose brake waits, builds up over 0.5 s, and is still stopping it after that.
fn late_brake(inertia: f64, capacity: f64, delay: f64) -> String {
    format!(
        "let inertia = {inertia}kg*m^2; let capacity = {capacity}N*m; let delay = {delay}s
        simulate run <
          speed: signed AngularSpeed; angle: signed Angle; brake: signed Torque
          start speed = 100rad/s; start angle = 0deg
          brake = friction(speed, capacity * ramp(time, delay, delay + 0.5s))
          inertia * rate(speed) = -brake
          rate(angle) = speed
          until speed <= 0
        >
        let turned = last(run.angle)\n"
    )
}

/// The duration of `late_brake`, and the angle turned.
fn late_stop(inertia: f64, capacity: f64, delay: f64) -> (f64, f64) {
    let (slowing, rise) = (capacity / inertia, 0.5);
    let left = 100.0 - slowing * rise / 2.0;
    (
        delay + rise + left / slowing,
        100.0 * (delay + rise) - slowing * rise * rise / 6.0 + left * left / (2.0 * slowing),
    )
}

/// Inertias in a row with a clutch between each pair, the first driven by a torque that swings.
fn chain(shafts: &[(f64, f64, f64)], drive: f64) -> String {
    let mut inside = format!("drive: signed Torque; drive = {drive}N*m * sin(3rad/s * time)\nuntil time >= 3s\n");
    let (mut heat, mut energy, mut momentum) = ("0W".to_owned(), "0J".to_owned(), "0kg*m^2*rad/s".to_owned());
    for (n, (inertia, speed, capacity)) in shafts.iter().enumerate() {
        let (next, before) = (n + 1, n.checked_sub(1).map_or("drive".to_owned(), |before| format!("t{before}")));
        writeln!(inside, "w{n}: signed AngularSpeed; start w{n} = {speed}rad/s").unwrap();
        if next == shafts.len() {
            writeln!(inside, "{inertia}kg*m^2 * rate(w{n}) = {before}").unwrap();
        } else {
            writeln!(inside, "t{n}: signed Torque; {inertia}kg*m^2 * rate(w{n}) = {before} - t{n}").unwrap();
            writeln!(inside, "t{n} = friction(w{n} - w{next}, {capacity}N*m, 1.2 * {capacity}N*m)").unwrap();
            write!(heat, " + run.t{n} * (run.w{n} - run.w{next})").unwrap();
        }
        write!(energy, " + {inertia}kg*m^2 * run.w{n}^2 / 2").unwrap();
        write!(momentum, " + {inertia}kg*m^2 * run.w{n}").unwrap();
    }
    format!(
        "simulate run <\n{inside}>\nlet heat = integral({heat}); let work = integral(run.drive * run.w0)
        let energy = last({energy}); let momentum = last({momentum})"
    )
}

/// A block on a spring with dry friction, for a time from a given state.
fn rubbing(grip: f64, (place, speed): (f64, f64), time: f64) -> (f64, f64) {
    let of = solved(&format!(
        "simulate run <
          x: signed Length; v: signed Velocity
          start x = {place:e}m; start v = {speed:e}m/s
          rate(x) = v; 1kg * rate(v) = -4N/m * x - friction(v, {grip}N)
          until time >= {time}s
        >
        let x = last(run.x); let v = last(run.v)"
    ));
    (of("x"), of("v"))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_late_brake_matches_its_closed_form_and_so_do_its_slopes(
        inertia in 5.0..25.0, capacity in 100.0..900.0, delay in 0.05..0.5
    ) {
        let slopes = "let by_delay = derivative(turned for delay at delay)
            let by_capacity = derivative(run.duration for capacity at capacity)";
        let of = solved(&(late_brake(inertia, capacity, delay) + slopes));
        let (duration, turned) = late_stop(inertia, capacity, delay);
        assert_close(of("run.duration"), duration, 1e-7);
        assert_close(of("turned"), turned, 1e-7);
        assert_close(of("by_delay"), 100.0, 1e-4);
        assert_close(of("by_capacity"), -100.0 * inertia / (capacity * capacity), 1e-4);
    }

    #[test]
    fn a_late_brake_is_solved_backwards(inertia in 5.0..25.0, capacity in 100.0..900.0, delay in 0.05..0.5) {
        let open = late_brake(inertia, capacity, delay).replace(&format!("let capacity = {capacity}N*m"), "capacity: Torque");
        let of = solved(&format!("{open}turned = {}rad", late_stop(inertia, capacity, delay).1));
        assert_close(of("capacity"), capacity, 1e-6);
    }

    #[test]
    fn a_chain_of_clutches_keeps_energy_and_momentum(
        shafts in prop::collection::vec((0.2..3.0, -20.0..20.0, 2.0..40.0), 2..6), drive in 0.0..80.0
    ) {
        let of = solved(&chain(&shafts, drive));
        let energy: f64 = shafts.iter().map(|(inertia, speed, _)| inertia * speed * speed / 2.0).sum();
        let momentum: f64 = shafts.iter().map(|(inertia, speed, _)| inertia * speed).sum();
        let impulse = drive * (1.0 - 9f64.cos()) / 3.0;
        prop_assert!(of("heat") > 0.0);
        prop_assert!((of("energy") + of("heat") - energy - of("work")).abs() < 1e-6 * (energy + of("work").abs()));
        prop_assert!((of("momentum") - momentum - impulse).abs() < 1e-6 * (momentum.abs() + impulse + 1.0));
    }

    #[test]
    fn a_held_shaft_does_not_creep(load in 1.0..99.9, pace in 0.5..20.0) {
        let of = solved(&format!(
            "simulate run <
              w: signed AngularSpeed; a: signed Angle; start w = 0; start a = 0deg
              2kg*m^2 * rate(w) = {load}N*m * sin({pace}rad/s * time) - friction(w, 60N*m, 100N*m)
              rate(a) = w; until time >= 5s
            >
            let crept = max(abs(run.a))"
        ));
        prop_assert_eq!(of("crept"), 0.0);
    }

    /// Each half swing loses twice the stretch at which the spring equals the friction.
    #[test]
    fn a_rubbing_block_stops_where_it_should_and_a_run_may_be_cut_in_two(grip in 0.2..1.5, cut in 0.3..2.0) {
        let (dead, mut place) = (grip / 4.0, 1.0_f64);
        while place.abs() > dead {
            place = 2.0 * dead * place.signum() - place;
        }
        let rest = rubbing(grip, (1.0, 0.0), 20.0);
        prop_assert!((rest.0 - place).abs() < 1e-6 && rest.1 == 0.0, "{rest:?}, not {place}");
        let (whole, halves) = (rubbing(grip, (1.0, 0.0), 2.5), rubbing(grip, rubbing(grip, (1.0, 0.0), cut), 2.5 - cut));
        prop_assert!((whole.0 - halves.0).abs() < 1e-6 && (whole.1 - halves.1).abs() < 1e-6, "{whole:?} {halves:?}");
    }

    #[test]
    fn a_stiff_lag_follows_its_closed_form(decades in 0.0..7.0) {
        let k = 10f64.powf(decades);
        let of = solved(&format!(
            "simulate run < y: signed Number; start y = 0; rate(y) = {k}/s * (cos(1rad/s * time) - y); until time >= 1s >
            let y = last(run.y)"
        ));
        assert_close(of("y"), (k * k * (1f64.cos() - (-k).exp()) + k * 1f64.sin()) / (k * k + 1.0), 1e-6);
    }

    #[test]
    fn a_short_pulse_is_never_stepped_over(at in 0.1..90.0, decades in 1.0..5.0_f64) {
        let width = 10f64.powf(-decades);
        let of = solved(&format!(
            "simulate run <
              y: Number; start y = 0; rate(y) = if({at}s <= time <= {at}s + {width}s, 1 / {width}s, 0); until time >= 100s
            >
            let y = last(run.y)"
        ));
        assert_close(of("y"), 1.0, 1e-6);
    }
}

#[test]
fn every_row_of_a_sweep_matches_the_closed_form() {
    let sweeps = "sweep inertia from 5kg*m^2 to 25kg*m^2 count 20\nsweep delay from 0s to 1s count 30\nfind turned";
    let json = run(&(late_brake(1.0, 400.0, 0.0) + sweeps), &["--format", "json"]).exits(0).json();
    let rows = json["sweep"]["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 600);
    for row in rows {
        let [inertia, delay, turned] = [0, 1, 2].map(|column| row[column].as_f64().unwrap());
        assert_close(turned, late_stop(inertia, 400.0, delay).1, 1e-7);
    }
}

#[test]
fn a_tied_quantity_can_start_the_state() {
    let of = solved(
        "simulate run <
          motor, drum: signed AngularSpeed
          motor = 20 * drum; start drum = 5rad/s
          2kg*m^2 * rate(motor) = -50N*m; until drum <= 0
        >",
    );
    assert_close(of("run.duration"), 4.0, 1e-9);
}

#[test]
fn histories_go_out_at_an_interval_and_on_both_sides_of_a_jump() {
    let (text, (duration, turned)) = (late_brake(10.0, 400.0, 0.2), late_stop(10.0, 400.0, 0.2));
    let csv = run(&text, &["--format", "csv", "--histories=1s"]).exits(0).stdout;
    assert_eq!(csv.lines().next(), Some("time [s],run.speed [rpm],run.angle [rev],run.brake [N*m]"));
    let rows: Vec<Vec<f64>> =
        csv.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect();
    let wanted = [(0.0, 0.0), (0.2, 0.0), (0.7, 400.0), (1.0, 400.0), (2.0, 400.0), (duration, 400.0), (duration, 0.0)];
    assert_eq!(rows.len(), wanted.len(), "{csv}");
    for (row, (time, brake)) in rows.iter().zip(wanted) {
        assert!(is_close(row[0], time, 1e-8) && is_close(row[3], brake, 1e-8), "{csv}");
    }
    let json = run(&text, &["--format", "json", "--histories"]).exits(0).json();
    let record = &json["simulations"][0];
    let angles = record["histories"]["angle"].as_array().unwrap();
    assert_eq!(angles.len(), record["times"].as_array().unwrap().len());
    assert_close(angles.last().unwrap().as_f64().unwrap(), turned, 1e-7);
    run("let x = 1", &["--format", "csv", "--histories"]).exits(2).says("needs a simulation");
}

#[test]
fn the_sheet_charts_a_run_and_shows_its_equations() {
    let folder = Folder::new().with("late.brk", late_brake(10.0, 400.0, 0.2));
    folder.run(&["report", "late.brk", "-o", "late.html"]).exits(0);
    let sheet = folder.read("late.html");
    for wanted in ["<svg", "locks", "Dormand-Prince", "<mfrac"] {
        assert!(sheet.contains(wanted), "no {wanted}");
    }
}

#[test]
fn fmt_diff_and_the_repl_know_a_simulation() {
    let text = late_brake(10.0, 400.0, 0.2);
    let folder = Folder::new().with("old.brk", &text).with("new.brk", text.replace("100rad/s", "90rad/s"));
    folder.run(&["fmt", "old.brk"]).exits(0);
    folder.run(&["fmt", "--check", "old.brk"]).exits(0);
    folder.run(&["run", "old.brk"]).exits(0).says("2.950 s");
    folder.run(&["diff", "old.brk", "new.brk"]).exits(0).says("2.950").says("2.700").says("90rad/s");
    folder.pipe(&[], &format!("{text}max(run.speed) / 4\n")).says("238.7 rpm");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_long_run() {
    let text = "let k = 1N/m
        simulate run <
          x: signed Length; v: signed Velocity; start x = 1m; start v = 0
          rate(x) = v; 1kg * rate(v) = -k * x; until time >= 100s
        >
        let x = last(run.x)\nsweep k from 1N/m to 9N/m count 1e7\nfind x";
    let folder = Folder::new().with("long.brk", text);
    let mut command = folder.command(&["run", "long.brk", "--summary"]);
    command.env("TERM", "xterm");
    let mut session = rexpect::session::spawn_command(command, Some(120_000)).unwrap();
    session.exp_string("left").unwrap();
    session.send_control('c').unwrap();
    assert!(session.exp_eof().unwrap().contains("interrupted"));
}
