//! `import`.

use crate::support::{Folder, assert_close};

const WINCH: &str = "band_brake b < drum 500mm; wrap 5/8 rev; mu site_mu; effort 2000N at 500mm; pin 100mm >\n";

fn value(folder: &Folder, file: &str, name: &str) -> f64 {
    folder.run(&["run", file, "--format", "json"]).exits(0).json()["values"][name]["value"].as_f64().unwrap()
}

#[test]
fn paths_start_from_the_importing_file() {
    let folder = Folder::new()
        .with("designs/winch.brk", format!("import \"../shared/all.brk\"\n{WINCH}"))
        .with("shared/all.brk", "import \"site\\friction.brk\"")
        .with("shared/site/friction.brk", "let site_mu = mean(csv(\"tests.csv\", \"mu\"))")
        .with("shared/site/tests.csv", "mu\n0.2\n0.3\n");
    assert_close(value(&folder, "designs/winch.brk", "b.torque"), 4172.79, 1e-5);
}

#[test]
fn models_tables_rows_and_designs_come_along() {
    let shared = "model spring < force: Force; rate: Stiffness; travel: Length; force = rate * travel >\n\
                  table coils < rate: Stiffness; row stiff < rate 40N/mm > >\n\
                  row acme in linings < dry_low 0.38; dry_high 0.42; pressure 2MPa >\n\
                  spring preload < rate stiff.rate; travel 5mm >";
    let main =
        "import \"shared.brk\"\nspring s < force 2 * preload.force; rate 10N/mm >\nplate_clutch c < lining acme >";
    let folder = Folder::new().with("shared.brk", shared).with("main.brk", main);
    assert_close(value(&folder, "main.brk", "s.travel"), 0.04, 1e-12);
    assert_close(value(&folder, "main.brk", "c.mu"), 0.38, 1e-12);
}

#[test]
fn a_file_imported_twice_is_read_once() {
    let folder = Folder::new()
        .with("main.brk", format!("import \"mu.brk\"\nimport \"sub/other.brk\"\nimport \"./mu.brk\"\n{WINCH}"))
        .with("sub/other.brk", "import \"../mu.brk\"")
        .with("mu.brk", "let site_mu = 0.25");
    assert_close(value(&folder, "main.brk", "b.torque"), 4172.79, 1e-5);
}

#[test]
fn a_cycle_is_spelt_out_where_it_closes() {
    let folder = Folder::new().with("a.brk", "import \"b.brk\"").with("b.brk", "\nimport \"a.brk\"");
    folder.run(&["a.brk"]).exits(2).says("a.brk -> b.brk -> a.brk").says("b.brk:2:9");
    Folder::new().with("a.brk", "import \"a.brk\"").run(&["a.brk"]).exits(2).says("a.brk -> a.brk");
}

#[test]
fn a_clash_shows_both_files() {
    let folder = Folder::new().with("a.brk", "import \"b.brk\"\nlet mu = 0.3").with("b.brk", "let mu = 0.2");
    folder.run(&["a.brk"]).exits(2).says("`mu` is declared twice").says("a.brk:2:5").says("b.brk:1:5");
}

#[test]
fn a_missing_file_is_one_located_error() {
    let folder = Folder::new().with("a.brk", format!("import \"gone.brk\"\n{WINCH}"));
    let ran = folder.run(&["a.brk"]).exits(2).says("cannot read `gone.brk`").says("a.brk:1:9");
    assert_eq!(ran.stderr.matches("error[").count(), 1, "{}", ran.stderr);
}

#[test]
fn a_fault_in_an_import_shows_that_file() {
    let folder = Folder::new().with("a.brk", "import \"b.brk\"").with("b.brk", "\n\nlet gap = 1mm + 1kg");
    let found = &folder.run(&["a.brk", "--format", "json"]).exits(2).json()["diagnostics"][0];
    assert_eq!((&found["code"], &found["file"], &found["line"]), (&"unit".into(), &"b.brk".into(), &3.into()));
}
