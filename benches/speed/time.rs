//! Simulations: single runs, sweeps, and how their cost grows.

use std::path::Path;

use super::row;

const FADE: &str = include_str!("../fade_sweep.brk");
const LAUNCH: &str = include_str!("../launch_sweep.brk");
const LATE: &str = include_str!("../late_sweep.brk");

fn alone(text: &str) -> String {
    text.lines().filter(|line| !line.starts_with("sweep")).flat_map(|line| [line, "\n"]).collect()
}

pub(crate) fn simulations(folder: &Path) {
    for (name, text) in [("fade", FADE), ("launch", LAUNCH), ("late", LATE)] {
        row(folder, &format!("{name}_sweep.brk, one run"), &alone(text), &[], 21, 0);
        row(folder, &format!("{name}_sweep.brk --summary"), text, &["--summary"], 7, 0);
    }
    for passes in [100, 1000, 10_000] {
        let text = alone(FADE).replace("repeat 10", &format!("repeat {passes}"));
        row(folder, &format!("{passes} stops in one run"), &text, &[], 5, 0);
    }
    row(folder, "a million launches", &LAUNCH.replace("count 400", "count 4000"), &["--summary"], 3, 0);
}
