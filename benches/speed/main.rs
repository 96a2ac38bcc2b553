//! Times the real binary as a whole process. `cargo bench --bench speed -- NAME` runs one group.
//!
//! The sweeps need Python with NumPy and SciPy; `BRK_PEER` names another script in place of `benches/peer.py`.
//! Peak memory needs GNU time.

mod census;
mod fits;
mod time;

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

const BRK: &str = env!("CARGO_BIN_EXE_brk");
const WINCH: &str = "drum 500mm; wrap 5/8 rev; mu 0.25; pin 100mm; lever 500mm; stress 50MPa";

type Group = fn(&Path);

fn main() {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let folder = tempfile::tempdir().expect("a scratch folder");
    let groups: [(&str, Group); 10] = [
        ("start", start),
        ("designs", designs),
        ("limits", limits),
        ("cams", cams),
        ("csv", csv),
        ("sweeps", sweeps),
        ("time", time::simulations),
        ("fits", fits::readings),
        ("census", census::forwards),
        ("inverses", census::inverses),
    ];
    for (name, group) in groups.into_iter().filter(|(name, _)| wanted.as_ref().is_none_or(|wanted| wanted == name)) {
        println!("\n{name}");
        group(folder.path());
    }
}

fn median(runs: usize, mut measure: impl FnMut() -> f64) -> f64 {
    let mut measured: Vec<f64> = (0..runs).map(|_| measure()).collect();
    measured.sort_by(f64::total_cmp);
    measured[runs / 2]
}

/// The median time in milliseconds, with the output thrown away.
fn time(command: &[&str], runs: usize, exit_code: i32) -> f64 {
    median(runs, || {
        let started = Instant::now();
        let status = Command::new(command[0]).args(&command[1..]).stdout(Stdio::null()).stderr(Stdio::null()).status();
        assert_eq!(status.expect("the command runs").code(), Some(exit_code), "{command:?}");
        1e3 * started.elapsed().as_secs_f64()
    })
}

fn memory(command: &[&str]) -> String {
    let output = Command::new("time").args(["-f", "%M"]).args(command).stdout(Stdio::null()).output().ok();
    let kilobytes =
        output.and_then(|output| String::from_utf8_lossy(&output.stderr).lines().last()?.parse::<f64>().ok());
    kilobytes.map_or("not measured".to_owned(), |kilobytes| format!("{:.1} MB", kilobytes / 1024.0))
}

/// Times `brk run` on a text, and prints a line.
fn row(folder: &Path, name: &str, text: &str, flags: &[&str], runs: usize, exit_code: i32) -> f64 {
    let path = folder.join("design.brk");
    std::fs::write(&path, text).expect("a scratch file");
    let command = [&[BRK, "run", path.to_str().expect("a plain path")], flags].concat();
    let taken = time(&command, runs, exit_code);
    println!("  {name:<44} {taken:>9.2} ms  {:>10}", memory(&command));
    taken
}

fn start(folder: &Path) {
    let empty = time(&["true"], 301, 0);
    let whole =
        row(folder, "one band brake", &format!("band_brake < {WINCH}; effort 2kN; find torque, width >"), &[], 301, 0);
    println!("  {:<44} {empty:>9.2} ms  brk takes {:.1} times as long", "an empty process", whole / empty);
}

fn designs(folder: &Path) {
    for count in [1000, 10_000] {
        let file = |design: &dyn Fn(usize) -> String| (0..count).map(design).collect::<String>();
        let independent = file(&|n| format!("band_brake b{n} < {WINCH}; effort {}N >\n", 1000 + n));
        let chained = file(&|n| match n + 1 {
            next if next < count => format!("band_brake b{n} < {WINCH}; torque 1.0001 * b{next}.torque >\n"),
            _ => format!("band_brake b{n} < {WINCH}; effort 2kN >\n"),
        });
        let coupled = file(&|n| {
            format!("plate_clutch c{n} < surfaces 2; mu 0.3; ratio 1.25; pressure 0.1MPa; torque {}N*m >\n", 100 + n)
        });
        for (name, text) in
            [("independent", independent), ("chained", chained), ("each with coupled unknowns", coupled)]
        {
            row(folder, &format!("{count} designs, {name}"), &text, &[], 5, 0);
        }
    }
}

fn limits(folder: &Path) {
    let doubling: String = (0..30).map(|n| format!("model m{} < m{n} a < >; m{n} b < > >\n", n + 1)).collect();
    let refused = [
        ("a 9 MB file", "#".repeat(9 << 20)),
        ("a million brackets", format!("let x = {}", "(".repeat(1_000_000))),
        ("a sum of a million terms", format!("let x = {}1", "1 + ".repeat(1_000_000))),
        ("a list of a million items", format!("let x = [{}]", "1, ".repeat(1_000_000))),
        ("half a million entries", "let x = 1\n".repeat(500_000)),
        ("a billion parts", format!("model m0 < x: Length >\n{doubling}")),
        ("a hundred thousand designs", (0..100_000).map(|n| format!("drum_brake b{n} < >\n")).collect()),
        ("a hundred thousand errors", "band_brake < drumm 1m >\n".repeat(100_000)),
    ];
    for (name, text) in refused {
        row(folder, name, &text, &[], 3, 2);
    }
}

fn cams(folder: &Path) {
    let motion = "motion [rise(25mm, 90deg, cycloidal), dwell(60deg), fall(25mm, 150deg, modified_sine)]";
    let problems = [
        (
            "forwards, with forces",
            "base_radius 40mm; roller_radius 10mm; speed 300rpm; mass 1kg; spring_rate 20N/mm; preload 100N",
        ),
        ("base circle for a pressure angle", "roller_radius 10mm; offset 5mm; pressure_angle 30deg; find base_radius"),
        ("base circle for a curvature, roller", "roller_radius 10mm; min_curvature 20mm; find base_radius"),
        ("base circle for a curvature, flat face", "follower flat; min_curvature 6mm; find base_radius"),
        ("preload for a jump speed", "mass 1kg; spring_rate 20N/mm; jump_speed 1500rpm; find preload"),
    ];
    for (name, entries) in problems {
        row(folder, name, &format!("cam < {motion}; {entries} >"), &[], 21, 0);
    }
}

fn csv(folder: &Path) {
    for rows in [100_000, 1_000_000] {
        let mut sheet = "angle [deg],torque [N*m]\n".to_owned();
        (0..rows).for_each(|row| {
            writeln!(sheet, "{:.3},{:.2}", f64::from(row) / 1e3, 500.0 + 400.0 * (f64::from(row) / 2e4).sin())
                .expect("writing to a string")
        });
        std::fs::write(folder.join("rig.csv"), sheet).expect("a scratch file");
        let text = "torque_cycle < angles csv(\"rig.csv\", \"angle\"); torques csv(\"rig.csv\", \"torque\") >";
        row(folder, &format!("a torque curve of {rows} rows"), text, &[], 5, 0);
        let columns = "let a = csv(\"rig.csv\", \"angle\"); let t = csv(\"rig.csv\", \"torque\")";
        row(folder, "  reading its two columns", &format!("{columns}; let x = sum(t)"), &[], 5, 0);
        row(folder, "  and multiplying them", &format!("{columns}; let x = sum(a * t)"), &[], 5, 0);
    }
}

fn output_of(command: &[&str]) -> String {
    let output = Command::new(command[0]).args(&command[1..]).output().expect("the command runs");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn json_of(arguments: &[&str]) -> Value {
    serde_json::from_str(&output_of(&[&[BRK, "run", "--format", "json"], arguments].concat())).expect("JSON")
}

/// Times a study beside the peer's computing, and checks that their means agree to within `slack`.
fn race(folder: &Path, peer: &str, file: &str, flags: &[&str], slack: f64) {
    let path = format!("benches/{file}.brk");
    let text = std::fs::read_to_string(&path).expect("a workload");
    let own = row(folder, &format!("{file}.brk {}", flags.join(" ")), &text, flags, 31, 0);
    let json = json_of(&[&[path.as_str()], flags].concat());
    let results = json["sweep"]["summary"].as_object().or(json["monte_carlo"]["results"].as_object());
    let mean = results.and_then(|results| results.values().next_back()?["mean"].as_f64()).expect("a mean");
    let theirs = median(7, || {
        let printed = output_of(&["python3", peer, file.trim_end_matches("_sweep"), "summary"]);
        let figures: Vec<f64> = printed.split_whitespace().flat_map(str::parse).collect();
        assert!((mean / figures[1] - 1.0).abs() < slack, "the means differ: {mean}, {figures:?}");
        1e3 * figures[0]
    });
    println!("  {:<44} {theirs:>9.2} ms  brk is {:.1} times faster", "  the peer, computing only", theirs / own);
}

fn sweeps(folder: &Path) {
    let peer = std::env::var("BRK_PEER").unwrap_or_else(|_| "benches/peer.py".to_owned());
    for name in ["band", "pad", "drum", "bore", "shoe", "heat", "cam", "spread"] {
        // The peer only samples the cam, and lacks the one bore whose torque just touches the peak.
        let slack = if ["cam", "bore"].contains(&name) { 1e-5 } else { 1e-9 };
        race(folder, &peer, &format!("{name}_sweep"), &["--summary"], slack);
    }
    race(folder, &peer, "tolerances", &["--samples", "1000000"], 2e-3);
    let band = include_str!("../band_sweep.brk");
    let own = row(folder, "band_sweep.brk --format csv", band, &["--format", "csv"], 11, 0);
    let theirs = time(&["python3", &peer, "band", "csv"], 3, 0);
    println!("  {:<44} {theirs:>9.2} ms  brk is {:.1} times faster", "  the peer, whole process", theirs / own);
    let larger = band.replacen("count 1000", "count 10000", 1);
    for flags in [&["--summary"][..], &["--format", "csv"], &["--format", "json"]] {
        row(folder, &format!("ten million points, {}", flags.join(" ")), &larger, flags, 3, 0);
    }
}
