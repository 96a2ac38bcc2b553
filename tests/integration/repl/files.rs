//! `:load` and `:save`.

use super::{ends_with_number, winch_torque};
use crate::support::{Folder, WINCH, assert_close, project_files};

#[test]
fn a_saved_example_is_in_its_layout_and_gives_the_same_results() {
    for example in project_files("examples", "brk") {
        let (folder, path) = (Folder::new(), example.to_str().unwrap());
        folder.pipe(&[], &format!(":load {path}\n:save copy.brk\n")).exits(0);
        let values = |file| folder.run(&["run", file, "--format", "json"]).exits(0).json()["values"].clone();
        assert_eq!(values("copy.brk"), values(path), "{path}");
        folder.run(&["fmt", "--check", "copy.brk"]).exits(0);
    }
}

#[test]
fn an_edit_keeps_the_files_comments_and_order() {
    let text = "## The winch.\nband_brake b <\n  drum 500mm\n  ## Dry.\n  mu 0.25  # woven\n  ## Gone.\n  pin 1m\n>\n";
    let folder = Folder::new().with("w.brk", text);
    folder.pipe(&[], ":load w.brk\nmu 0.3\n:unset pin\n:save! w.brk\n").exits(0);
    let edited = text.replace("0.25", "0.3").replace("  ## Gone.\n  pin 1m\n", "");
    assert_eq!(folder.read("w.brk"), folder.pipe(&["fmt", "-"], &edited).exits(0).stdout);
}

#[test]
fn imports_and_csv_files_stay_in_reach() {
    let design = WINCH.replace("0.25", "lining * mean(csv(\"data/f.csv\", \"factor\"))");
    let folder = Folder::new()
        .with("team/linings.brk", "let lining = 0.1\n")
        .with("job/data/f.csv", "factor\n1\n3\n")
        .with("job/w.brk", format!("import \"../team/linings.brk\"\n{design}"))
        .with("out/deep/other", "");
    let ran = folder.pipe(&[], ":load job/w.brk\n:save \"out/deep/a copy.brk\"\ntorque\n").exits(0);
    ends_with_number(&ran, winch_torque(0.2));
    let json = folder.run(&["run", "out/deep/a copy.brk", "--format", "json"]).exits(0).json();
    assert_close(json["values"]["b.torque"]["value"].as_f64().unwrap(), winch_torque(0.2), 1e-9);
    assert!(folder.read("out/deep/a copy.brk").contains("\"../../team/linings.brk\""));
}

#[test]
fn nothing_is_overwritten_unasked_and_an_import_never() {
    let folder = Folder::new().with("kept.brk", "let a = 1\n");
    folder.pipe(&[], "let b = 2\n:save kept.brk\n").exits(2).says("`:save! kept.brk` replaces it");
    folder.pipe(&[], "import \"kept.brk\"\n:save! ./kept.brk\n").exits(2).says("one of the inputs");
    folder.pipe(&[], ":save! kept.brk\n").exits(2).says("nothing to save");
    folder.pipe(&[], "let b = 2\n:save absent/new.brk\n").exits(2).says("cannot write");
    assert_eq!(folder.read("kept.brk"), "let a = 1\n");
}

#[test]
fn a_file_that_is_not_understood_leaves_the_session_alone() {
    let folder = Folder::new().with("bad.brk", "\nlet a = 1mm + 1kg\n").with("good.brk", "let x = 2\n");
    ends_with_number(&folder.pipe(&[], "let x = 5\n:load bad.brk\nx\n").exits(2).says("bad.brk:2:"), 5.0);
    ends_with_number(&folder.pipe(&[], "let x = 5\n:load good.brk\n:undo\nx\n").exits(0), 5.0);
}

#[test]
fn an_imported_design_takes_new_givens_but_keeps_its_own() {
    let folder = Folder::new().with("w.brk", WINCH);
    let ran = folder.pipe(&[], "import \"w.brk\"\nmu 0.3\nspeed 1rad/s\nspeed 2rad/s\npower -> W\n");
    ends_with_number(&ran.exits(2).says("`b.mu` is set in `w.brk`"), 2.0 * winch_torque(0.25));
}
