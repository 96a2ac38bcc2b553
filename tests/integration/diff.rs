//! `brk diff`, alone and under git.

use std::f64::consts::PI;
#[cfg(unix)]
use std::process::Command;

use serde_json::{Value, json};

#[cfg(unix)]
use crate::support::BINARY;
use crate::support::{Folder, Ran, WINCH, assert_close};

fn diff(old: &str, new: &str, flags: &[&str]) -> Ran {
    Folder::new().with("old.brk", old).with("new.brk", new).run(&[&["diff", "old.brk", "new.brk"], flags].concat())
}

fn changes(old: &str, new: &str) -> Value {
    diff(old, new, &["--format", "json"]).exits(0).json()
}

#[track_caller]
fn named<'a>(section: &'a Value, name: &str) -> &'a Value {
    let found = section.as_array().unwrap().iter().find(|change| change["name"] == name);
    found.unwrap_or_else(|| panic!("no {name} in {section:#}"))
}

fn winch(entries: &str) -> String {
    WINCH.replace(" >", &format!("; {entries} >"))
}

/// The slack end pulls 10 kN, at a radius of 250 mm.
fn torque(mu: f64) -> f64 {
    2500.0 * ((mu * 1.25 * PI).exp() - 1.0)
}

#[test]
fn a_changed_given_shows_what_moved_and_what_stopped_holding() {
    let old = winch("require torque >= 4kN*m; require slack <= 20kN");
    let new = old.replace("mu 0.25", "mu 0.2");
    let found = changes(&old, &new);
    assert_eq!(found["givens"].as_array().unwrap().len(), 1);
    assert_eq!(found["givens"][0]["new"], json!({ "value": 0.2, "unit": "", "origin": "given" }));
    let moved = named(&found["results"], "b.torque");
    assert_close(moved["difference"].as_f64().unwrap(), torque(0.2) - torque(0.25), 1e-9);
    assert_close(moved["relative"].as_f64().unwrap(), torque(0.2) / torque(0.25) - 1.0, 1e-9);
    assert!(!found["results"].to_string().contains("b.slack"));
    let state = |status| json!({ "text": "torque >= 4kN*m", "status": status });
    assert_eq!(
        found["checks"],
        json!([{ "name": "b", "change": "changed", "old": state("pass"), "new": state("fail") }])
    );
    let text = diff(&old, &new, &["--exit-code"]).exits(1);
    text.says("4173 N·m  ->  2983 N·m").says("-28.5%").says("pass  ->  FAIL").says("the new one does not hold");
}

#[test]
fn layout_order_and_units_are_no_difference() {
    let old = winch("width drum / 5; require torque <= 5kN*m; require torque <= 6kN*m; require lever > 76.2mm")
        + "heating h < ambient 20degC >\nsweep h.mass [1, 2, 3] kg";
    let new = "sweep h.mass from 1000g to 3000g step 1kg\nheating h < ambient 68degF >\n# A comment.\nband_brake b <\n\
               require lever>3in; require torque <= 6000N*m; require torque <= 5000N*m\nrotation forward; width = drum/5\n\
               pin 0.1m\nlever 50cm; effort 2kN; mu 1/4; wrap 225deg; drum 0.5m; find torque in lbf*ft\n>";
    assert_eq!(diff(&old, new, &["--exit-code"]).exits(0).stdout, "No differences in the results.\n");
    assert_eq!(changes(&old, new)["differs"], false);
}

#[test]
fn a_small_move_gets_the_digits_that_show_it() {
    diff(WINCH, &WINCH.replace("100mm", "100.001mm"), &[]).exits(0).says("100.000 mm  ->  100.001 mm");
}

#[test]
fn options_formulas_limits_and_origins_are_compared() {
    let found = changes(
        &winch("width drum / 5; require pressure <= 2MPa"),
        &winch("width drum / 4; require pressure <= 3MPa; rotation reverse").replace("pin 100mm", "torque 1kN*m"),
    );
    assert_eq!(named(&found["givens"], "b.rotation")["old"]["text"], "forward");
    assert_eq!(named(&found["givens"], "b.width")["new"]["text"], "drum / 4");
    assert_eq!(named(&found["givens"], "b.pin")["new"]["origin"], "solved");
    assert_eq!(named(&found["givens"], "b.torque")["old"]["origin"], "solved");
    assert_eq!(found["checks"][0]["old"]["text"], "pressure <= 2MPa");
    assert_eq!(found["checks"][0]["new"]["text"], "pressure <= 3MPa");
}

#[test]
fn designs_values_and_faults_come_and_go() {
    let found = changes(&format!("{}shaft s < torque 1N*m >", winch("speed 60rpm")), &winch("torque 1N*m"));
    assert_eq!(
        found["designs"],
        json!([{ "name": "s", "change": "removed", "old": { "text": "shaft" }, "new": null }])
    );
    assert_eq!(named(&found["results"], "b.power")["change"], "removed");
    assert_eq!(named(&found["checks"], "conflict")["change"], "added");
    let found = changes(&winch("expect torque 4173N*m"), &winch("expect torque 4173N*m").replace("0.25", "0.3"));
    assert_eq!(found["checks"][0]["new"]["status"], "unmet");
}

#[test]
fn lists_are_compared_by_their_values() {
    let design = "torque_cycle e < angles [0, 180, 360] deg; torques csv(\"t.csv\", \"torque\") >";
    let folder = Folder::new().with("a/e.brk", design).with("a/t.csv", "torque [N*m]\n0\n100\n0\n");
    let folder = folder.with("b/e.brk", design).with("b/t.csv", "torque [kN*m]\n0\n0.1\n0\n");
    folder.run(&["diff", "a/e.brk", "b/e.brk", "--exit-code"]).exits(0);
    let folder = folder.with("b/t.csv", "torque [kN*m]\n0\n0.2\n0\n");
    folder.run(&["diff", "a/e.brk", "b/e.brk"]).says("has other values").says("50.00 N·m  ->  100.0 N·m");
    let cam = "cam c < motion [rise(9mm, 90deg, harmonic), fall(9mm, 90deg, harmonic)] >";
    assert_eq!(named(&changes(cam, &cam.replace("harmonic", "cycloidal"))["givens"], "c.motion")["change"], "changed");
}

#[test]
fn studies_are_compared() {
    let found = changes(&winch("find torque; sweep mu [0.2, 0.3]"), &winch("find torque; sweep mu [0.2, 0.3, 0.4]"));
    assert_eq!(named(&found["studies"], "b.mu")["change"], "changed");
    assert_close(named(&found["studies"], "max of b.torque")["new"]["value"].as_f64().unwrap(), torque(0.4), 1e-9);
    let found = changes(WINCH, &WINCH.replace("0.25", "0.25 +- 0.05"));
    assert_eq!(named(&found["studies"], "b.mu")["change"], "added");
    assert_close(named(&found["results"], "b.torque")["new"]["range"][0].as_f64().unwrap(), torque(0.2), 1e-9);
}

#[test]
fn an_optimum_that_stays_put_is_not_reported_as_moved() {
    // Under uniform wear the best bore is the outer radius over the root of three, whatever the friction.
    let old = "plate_clutch c < outer_radius 100mm; surfaces 1; mu 0.3; pressure 1MPa\n\
               vary inner_radius from 10mm to 90mm; maximize torque >";
    let found = changes(old, &old.replace("0.3", "0.35"));
    assert_close(named(&found["studies"], "best value")["relative"].as_f64().unwrap(), 1.0 / 6.0, 1e-9);
    assert!(!found["results"].to_string().contains("inner_radius"), "{found:#}");
}

#[test]
fn a_file_that_is_not_understood_is_an_error() {
    diff(WINCH, &WINCH.replace("drum", "drun"), &[]).exits(2).says("new.brk:1:").says("the new one is not understood");
    let found = diff("let a = ", WINCH, &["--format", "json"]).exits(2).json();
    assert_eq!((&found["differs"], &found["old"]["diagnostics"][0]["code"]), (&Value::Null, &json!("syntax")));
    Folder::new().run(&["diff", "a.brk", "b.brk"]).exits(2).says("cannot read `a.brk`");
    Folder::new().run(&["diff", "a", "b", "c", "d", "e", "f", "g"]).exits(2).says("takes two files");
}

/// Runs git in the folder `d` of a tree.
#[cfg(unix)]
fn git_in(root: &std::path::Path, arguments: &[&str]) -> Ran {
    let mut command = Command::new("git");
    command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("HOME", root);
    command.env("GIT_CONFIG_NOSYSTEM", "1").current_dir(root.join("d"));
    command.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]).args(arguments);
    Ran::of(command, "").exits(0)
}

#[cfg(unix)]
#[test]
fn git_can_use_it_as_an_external_diff_and_as_a_difftool() {
    if Command::new("git").arg("--version").output().is_err() {
        return eprintln!("skipped: git is not installed");
    }
    let design = format!("import \"../site.brk\"\n{}", WINCH.replace("100mm", "site_pin"));
    let folder = Folder::new().with("site.brk", "let site_pin = 100mm\n").with(".gitattributes", "*.brk diff=brk\n");
    let folder = folder.with("d/winch.brk", &design).with("d/broken.brk", "let a = 1\n");
    let folder = folder.with("d/gone.brk", "let gone = 1\n").with("d/moved.brk", WINCH);
    let root = folder.path("");
    let git = |arguments: &[&str]| git_in(&root, arguments);
    git(&["init", ".."]);
    git(&["config", "diff.brk.command", &format!("'{BINARY}' diff --")]);
    git(&["config", "difftool.brk.cmd", &format!("'{BINARY}' diff --path \"$MERGED\" \"$LOCAL\" \"$REMOTE\"")]);
    git(&["add", "--all"]);
    git(&["commit", "-m", "Start"]);
    let folder = folder.with("d/winch.brk", design.replace("0.25", "0.2")).with("d/broken.brk", "let a =\n");
    let _folder = folder.with("d/fresh.brk", "let fresh_value = 2mm\n");
    git(&["rm", "gone.brk"]);
    git(&["mv", "moved.brk", "renamed.brk"]);
    git(&["add", "--all"]);
    for command in [&["diff", "HEAD"][..], &["diff", "--cached"], &["difftool", "-y", "-t", "brk", "HEAD"]] {
        let shown = git(command).says("=== d/winch.brk").says("4173 N·m  ->  2983 N·m").says("+ fresh_value");
        shown.says("- gone").says("not understood").says("No differences");
    }
}

#[cfg(unix)]
#[test]
fn git_paths_from_a_subfolder_lead_to_its_own_imports_and_links_are_not_parsed() {
    if Command::new("git").arg("--version").output().is_err() {
        return eprintln!("skipped: git is not installed");
    }
    let design = format!("import \"site.brk\"\n{}", WINCH.replace("100mm", "site_pin"));
    let folder = Folder::new().with(".gitattributes", "*.brk diff=brk\n");
    let folder = folder.with("site.brk", "let site_pin = 50mm\n").with("winch.brk", &design);
    let folder = folder.with("d/site.brk", "let site_pin = 100mm\n").with("d/winch.brk", &design);
    let (root, link) = (folder.path(""), folder.path("d/link.brk"));
    let git = |arguments: &str| git_in(&root, &arguments.split(' ').collect::<Vec<_>>());
    std::os::unix::fs::symlink("site.brk", &link).unwrap();
    git("init ..");
    git_in(&root, &["config", "diff.brk.command", &format!("'{BINARY}' diff --")]);
    git("add --all");
    git("commit -m Start");
    let folder = folder.with("d/winch.brk", design.replace("0.25", "0.2"));
    std::fs::remove_file(&link).and_then(|()| std::os::unix::fs::symlink("winch.brk", &link)).unwrap();
    let own = "4173 N·m  ->  2983 N·m";
    git("diff --relative").says(own).says("This was a link to `site.brk`, and is a link to `winch.brk`.");
    git("commit --all -m Slip");
    for command in ["diff --relative HEAD~ HEAD", "diff HEAD~ HEAD", "-C .. diff --relative=d HEAD~ HEAD"] {
        git(command).says(own);
    }
    let _folder = folder.with("winch.brk", design.replace("0.25", "0.2"));
    git("diff").says("8346 N·m");
    git("commit --all -m Twin");
    git("diff --relative HEAD~2 HEAD").says("cannot tell whether git means");
}

#[test]
fn an_external_diff_gives_an_exit_code_only_when_asked() {
    let folder =
        Folder::new().with("old.brk", WINCH).with("new.brk", WINCH.replace("0.25", "0.2")).with("bad.brk", "let");
    for (new, code) in [("old.brk", 0), ("new.brk", 1), ("bad.brk", 1)] {
        let words = ["--", new, "old.brk", "1111", "100644", new, "2222", "100644"];
        folder.run(&[&["diff"][..], &words].concat()).exits(0);
        folder.run(&[&["diff", "--exit-code"][..], &words].concat()).exits(code);
    }
}

#[test]
fn a_definition_that_changes_no_result_is_still_shown() {
    let old = "row acme in linings < dry_low 0.38; pressure 1.2MPa >\nlet fade(t, k) = 1 - k * t / 900K\n\
               table sizes < bore: Length; load: Force; row < bore 1in; load 5kN >; row < bore 2in; load 9kN > >\n\
               model pad < side: Length to 1m; require side >= 10mm >\n";
    for (from, to, name) in [
        ("1.2MPa", "1.0MPa", "linings.acme.pressure"),
        ("900K", "800K", "fade"),
        ("1 - k", "1 + k", "fade"),
        ("(t, k)", "(k, t)", "fade"),
        ("9kN", "8kN", "sizes.(bore 2in).load"),
        ("to 1m", "to 2m", "pad.side"),
        (">= 10mm", ">= 12mm", "pad"),
    ] {
        let found = changes(old, &old.replace(from, to));
        assert_eq!(found["definitions"].as_array().unwrap().len(), 1, "{found:#}");
        assert_eq!(named(&found["definitions"], name)["change"], "changed");
    }
    diff(old, &old.replace("1.2MPa", "1MPa"), &["--exit-code"]).exits(1).says("pressure 1.2MPa  ->  pressure 1MPa");
    let respelt =
        old.replace("1.2MPa", "= 12bar").replace("(t, k) = 1 - k * t", "(u, k)=1-k*u").replace("2in", "50.8mm");
    diff(old, &respelt, &["--exit-code"]).exits(0);
    assert_eq!(changes("", old)["definitions"].as_array().unwrap().len(), 4);
    let folder = Folder::new().with("a/d.brk", "import \"s.brk\"").with("b/d.brk", "import \"s.brk\"");
    let folder = folder.with("a/s.brk", old).with("b/s.brk", old.replace("900K", "800K"));
    folder.run(&["diff", "a/d.brk", "b/d.brk", "--exit-code"]).exits(1).says("~ fade");
}

#[test]
fn a_nominal_torque_is_listed_only_where_it_differs_from_the_torque() {
    let old = "plate_clutch c < outer_radius 100mm; inner_radius 60mm; surfaces 1; mu 0.3; pressure 1MPa >";
    let lists_it =
        |old: &str| diff(old, &old.replace("0.3", "0.4"), &[]).says("c.torque").stdout.contains("nominal_torque");
    assert!(!lists_it(old) && lists_it(&old.replace(" >", "; service_factor 2 >")));
}
