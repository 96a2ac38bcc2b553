//! Flags, streams and exit codes.

use std::io::Read;
use std::process::Stdio;

use crate::support::{Folder, Ran, WINCH, assert_close, project, run};

const CARD: &str = "band_brake < drum 500mm; wrap 5/8 rev; mu 0.25; effort 2000N at 500mm >";

#[test]
fn a_file_runs_by_its_name_alone_or_from_standard_input() {
    let folder = Folder::new().with("winch.brk", WINCH);
    let named = folder.run(&["run", "winch.brk"]).exits(0).says("4173 N·m");
    assert_eq!(folder.run(&["winch.brk"]).stdout, named.stdout);
    assert_eq!(folder.pipe(&["-"], WINCH).stdout, named.stdout);
    folder.run(&["explian", "winch.brk"]).exits(2).says("explain");
}

#[test]
fn results_and_diagnostics_take_their_own_streams_without_colour() {
    let ran = run(CARD, &[]).exits(0);
    assert!(ran.stdout.contains("2.669") && !ran.stdout.contains("pin"));
    assert!(ran.stderr.contains("giving `pin` would determine `torque`"));
    assert!(!format!("{}{}", ran.stdout, ran.stderr).contains('\x1b'));
}

#[test]
fn units_and_digits_change_only_the_text() {
    run(WINCH, &["--units", "us"]).says("6000 lbf").says("500mm");
    run(WINCH, &["--digits", "7"]).says("4172.792 N·m");
    run("shaft < diameter 2in; shear_stress 8ksi >", &[]).says("lbf·");
    run("shaft < diameter 2in; shear_stress 8ksi >", &["--units", "si"]).says("1420 N·m");
    assert_eq!(
        run(WINCH, &["--format", "json", "--units", "us", "--digits", "2"]).json()["values"],
        run(WINCH, &["--format", "json"]).json()["values"]
    );
}

#[test]
fn set_replaces_givens_companions_options_and_lets() {
    let torque = |text: &str, setting: &str| {
        run(text, &["--format", "json", "--set", setting]).exits(0).json()["values"]["b.torque"]["value"]
            .as_f64()
            .unwrap()
    };
    assert_close(torque(WINCH, "b.effort=1kN"), 4172.792 / 2.0, 1e-6);
    assert_close(torque(WINCH, "b.lever=1m"), 4172.792 * 2.0, 1e-6);
    assert_close(torque(WINCH, "b.rotation=reverse"), 4172.792 / 2.669_117, 1e-6);
    assert_close(
        torque(&format!("let pull = 2kN\n{}", WINCH.replace("2000N", "pull")), "pull=4kN"),
        4172.792 * 2.0,
        1e-6,
    );
    assert_close(torque(&format!("{WINCH}sweep b.mu [0.1, 0.2]"), "b.mu=0.25"), 4172.792, 1e-6);
    run(WINCH, &["--set", "mu=0.3"]).exits(2).says("did you mean `b.mu`?");
    run(WINCH, &["--set", "b.mu"]).exits(2);
    run(WINCH, &["--set", "b.drum=3N"]).exits(2).says("error[unit]");
}

#[test]
fn deny_warnings_fails_a_design_that_only_warns() {
    let locking = "band_brake < wrap 240deg; mu 0.2; layout differential; pin 150mm; other_pin 80mm >";
    run(locking, &[]).exits(0);
    run(locking, &["--deny", "warnings"]).exits(1).says("self_locking");
    run(CARD, &["--deny", "warnings"]).exits(0);
}

#[test]
fn json_has_the_documented_shape() {
    let text = format!("{}\nrequire b.torque >= 5kN*m", WINCH.trim_end());
    let document = run(&text, &["--format", "json"]).exits(1).json();
    assert_eq!(document["format"], 1);
    let origins = ["b.drum", "b.thickness", "b.torque"]
        .map(|path| document["values"][path]["origin"].as_str().unwrap().to_owned());
    assert_eq!(origins, ["given", "assumed", "solved"]);
    assert_eq!(document["values"]["b.wrap"]["unit"], "rad");
    assert!(document["undetermined"].as_array().unwrap().contains(&"b.speed".into()));
    let (check, error) = (&document["checks"][0], &document["diagnostics"][0]);
    assert_eq!([&check["design"], &check["text"], &check["status"]], ["b", "b.torque >= 5kN*m", "fail"]);
    assert_eq!([&error["severity"], &error["code"], &error["file"]], ["error", "check_failed", "design.brk"]);
    assert_eq!([&error["line"], &error["column"]], [2, 9]);
}

#[test]
fn json_is_printed_even_for_a_missing_file() {
    let document = Folder::new().run(&["run", "absent.brk", "--format", "json"]).exits(2).json();
    assert_eq!([&document["diagnostics"][0]["code"], &document["diagnostics"][0]["file"]], ["io", "absent.brk"]);
}

#[test]
fn csv_of_a_single_run_lists_the_values() {
    let ran = run(WINCH, &["--format", "csv", "--digits", "7"]).exits(0).says("b.torque,4172.792,N*m,solved");
    assert!(ran.stdout.starts_with("name,value,unit,origin\n"));
}

#[test]
fn check_does_not_solve() {
    let folder = Folder::new()
        .with("weak.brk", format!("{WINCH}require b.torque >= 5kN*m"))
        .with("open.brk", format!("{CARD}\nfind band_brake.torque"));
    folder.run(&["check", "weak.brk"]).exits(0);
    folder.run(&["check", "."]).exits(2).says("error[undetermined]").says("1 passed, 1 failed");
}

#[test]
fn test_goes_through_folders_and_gives_the_worst_code() {
    let folder = Folder::new()
        .with("a/good.brk", format!("{WINCH}expect b.torque 4172.5N*m"))
        .with("a/b/off.brk", format!("{WINCH}expect b.torque 4.2kN*m"));
    folder.run(&["test", "a/good.brk"]).exits(0);
    folder
        .run(&["test", "a"])
        .exits(1)
        .says("error[expectation]: `b.torque` is 4.173 kN·m, but 4.200 kN·m is expected");
    Folder::new().run(&["test", "."]).exits(2).says("no `.brk` files");
}

#[test]
fn test_says_when_a_file_pins_nothing() {
    let folder = Folder::new().with("loose.brk", WINCH).with("held.brk", format!("{WINCH}require b.torque >= 4kN*m"));
    folder.run(&["test", "."]).exits(0).says("loose.brk  (pins nothing").says("held.brk  (0 expected, 1 required)");
}

#[test]
fn an_expectation_that_a_sweep_leaves_open_does_not_pass() {
    let folder = Folder::new().with("a.brk", format!("{WINCH}sweep b.mu [0.2, 0.3]\nexpect b.torque 4172.5N*m"));
    folder.run(&["test", "a.brk"]).exits(1).says("expectation");
}

#[test]
fn the_examples_hold() {
    Folder::new()
        .run(&["test", project("examples").to_str().unwrap(), "--deny", "warnings"])
        .exits(0)
        .says(" 0 failed");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new().with("long.brk", format!("{WINCH}sweep b.mu from 0.1 to 0.5 count 500000000"));
    for format in ["csv", "json"] {
        let mut child = folder
            .command(&["run", "long.brk", "--format", format])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("panic"));
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let ran: Ran = run("let a = 1\nrequire a > 2 else \"\x1b[2J\u{9b}gone\u{202e}\" # \x1b]0;title\x07", &[]);
    assert!(
        ran.code > 0 && !format!("{}{}", ran.stdout, ran.stderr).contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
        "{ran:?}"
    );
}

#[cfg(unix)]
#[test]
fn colour_needs_a_terminal_and_no_refusal() {
    let folder = Folder::new().with("winch.brk", WINCH);
    let on_a_terminal = |no_color: &str| {
        let mut command = folder.command(&["winch.brk"]);
        command.env("TERM", "xterm").env("NO_COLOR", no_color);
        rexpect::session::spawn_command(command, Some(60_000)).unwrap().exp_eof().unwrap()
    };
    assert!(on_a_terminal("").contains('\x1b'));
    assert!(!on_a_terminal("1").contains('\x1b'));
}

#[test]
fn a_test_warns_of_a_sweep_whose_rows_fail_a_requirement() {
    let test =
        |design: &str, flags: &[&str]| Folder::new().with("d.brk", design).run(&[&["test", "d.brk"], flags].concat());
    let design = "let side = 1m\nrequire side^2 <= 5m^2\nsweep side [1, 2, 3, 4] m\n";
    test(design, &["--deny", "warnings"]).exits(0).says("1 required; 2 of the sweep's 4 rows fail");
    let failing = design.replace("1, 2, ", "");
    let told = test(&failing, &[]).exits(0).says("warning[failing_rows]: all 2 rows of the sweep fail");
    told.says("the first at side 3.000 m: the requirement `side^2 <= 5m^2` does not hold");
    test(&failing, &["--deny", "warnings"]).exits(1).says("FAIL");
    test(&design.replace(", 3, 4", ""), &["--deny", "warnings"]).exits(0).says("(0 expected, 1 required)");
    Folder::new().with("d.brk", failing).run(&["run", "d.brk", "--deny", "warnings"]).exits(0);
}
