//! Load cases and catalogues, on generated tables and through each output.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::{Folder, assert_close, run};

const CRANE: &str = r#"
table brakes from "brakes.csv"
choose unit from brakes
hoist h < velocity 10m/min; falls 4; drum 420mm; gear_ratio 48; inertia 2380kg*m^2; brake_torque unit.torque >
require h.distance <= 80mm
cases from "loads.csv"
minimize unit.mass
"#;

/// From the energy of the drum and the load, against the brake's torque less the load's.
fn drop_of(mass: f64, torque: f64) -> Option<f64> {
    let (radius, speed) = (0.21 / 4.0, 10.0 / 60.0 / (0.21 / 4.0));
    let net = 48.0 * torque - mass * 9.80665 * radius;
    (net > 0.0).then(|| radius * (2380.0 + mass * radius * radius) * speed * speed / 2.0 / net)
}

#[test]
fn every_row_is_judged_as_a_direct_calculation_judges_it() {
    for seed in 0..3 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let loads: Vec<f64> = (0..5).map(|_| random.random_range(500.0..20_000.0)).collect();
        let brakes: Vec<[f64; 2]> =
            (0..700).map(|_| [random.random_range(50.0..900.0), random.random_range(10.0..90.0)]).collect();
        let rows = brakes.iter().enumerate().map(|(row, [torque, mass])| format!("B{row},{torque},{mass}\n"));
        let cases = loads.iter().enumerate().map(|(row, mass)| format!("c{row},{mass}\n"));
        let folder = Folder::new()
            .with("brakes.csv", "Type,Torque [Nm],Mass [kg]\n".to_owned() + &rows.collect::<String>())
            .with("loads.csv", "case,h.mass [kg]\n".to_owned() + &cases.collect::<String>())
            .with("a.brk", CRANE);
        let found = folder.run(&["run", "a.brk", "--format", "json"]).exits(0).json();
        let passes =
            |row: &usize| loads.iter().all(|&mass| drop_of(mass, brakes[*row][0]).is_some_and(|drop| drop <= 0.08));
        for row in 0..brakes.len() {
            assert_eq!(found["candidates"][row]["passes"], passes(&row), "seed {seed}, row {row}");
        }
        let best = (0..brakes.len()).filter(passes).min_by(|&a, &b| brakes[a][1].total_cmp(&brakes[b][1])).unwrap();
        assert_eq!(found["choices"]["unit"], format!("B{best}"));
        for (case, &mass) in loads.iter().enumerate() {
            let drop = found["cases"][format!("c{case}")]["values"]["h.distance"]["value"].as_f64().unwrap();
            assert_close(drop, drop_of(mass, brakes[best][0]).unwrap(), 1e-9);
        }
        let heaviest = (0..loads.len()).max_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap();
        assert_eq!(found["governing_case"], format!("c{heaviest}"));
        assert_eq!(found["values"], found["cases"]["c0"]["values"]);
    }
}

const LEVER: &str = "let load = 2kN\nlet arm = 300mm\nlet moment = load * arm\nrequire moment <= 2kN*m\n";

#[test]
fn a_later_case_fails_the_test() {
    let folder = Folder::new().with("a.brk", format!("{LEVER}case a < >\ncase b < load 4kN; expect moment 1kN*m >\n"));
    folder.run(&["run", "a.brk"]).exits(0);
    folder.run(&["test", "a.brk"]).exits(1).says("in case `b`");
}

#[test]
fn set_replaces_the_value_of_a_case_and_says_so() {
    let ran = run(&format!("{LEVER}case a < >\ncase b < load 9kN >\n"), &["--set", "load=1kN"]);
    ran.exits(0).says("`--set` replaces this value of `load` too");
}

#[test]
fn names_stay_text() {
    let folder = Folder::new()
        .with("loads.csv", "case,load [kN]\n\"=1+1, <b>\",3\nplain,4\n")
        .with("a.brk", format!("{LEVER}cases from \"loads.csv\"\n"))
        .with("b.brk", format!("{LEVER}cases from \"loads.csv\"\nsweep arm [100, 600] mm\nfind moment in N*m\n"));
    folder.run(&["run", "a.brk", "--format", "csv"]).says("\"'=1+1, <b>\",moment,900,");
    let swept = folder.run(&["run", "b.brk", "--format", "csv"]).says("case,arm [mm],moment [N*m],status");
    swept.says("\"'=1+1, <b>\",100,300,ok").says("plain,600,2400,check_failed");
    folder.run(&["test", "b.brk"]).says("1 of the sweep's 2 rows fails in case `plain`");
    folder.run(&["report", "a.brk", "--output", "a.html"]).exits(0);
    let sheet = folder.read("a.html");
    assert!(sheet.contains("=1+1, &lt;b&gt;") && sheet.contains("for case plain, which governs"), "{sheet}");
}

#[test]
fn a_difference_names_its_case() {
    let with = |load: &str| format!("{LEVER}case a < >\ncase b < load {load} >\n");
    let folder = Folder::new().with("old.brk", with("3kN")).with("new.brk", with("4kN"));
    let ran = folder.run(&["diff", "old.brk", "new.brk"]).says("b: load");
    assert!(!ran.stdout.contains("a: "), "{}", ran.stdout);
}

#[test]
fn the_prompt_leaves_a_case_its_own_values() {
    let typed = format!("{LEVER}case a < >\ncase b < load 5kN >\nload 1kN\n:save a.brk\n");
    let folder = Folder::new();
    folder.pipe(&[], &typed).exits(0).says("2 load cases");
    let found = folder.run(&["run", "a.brk", "--format", "json"]).json();
    let moments = ["a", "b"].map(|case| found["cases"][case]["values"]["moment"]["value"].as_f64().unwrap());
    assert_eq!(moments, [300.0, 1500.0]);
}
