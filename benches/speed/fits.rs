//! A fit of four unknowns with no guess, beside SciPy's from a fair one.

use std::fmt::Write;
use std::path::Path;

use super::{json_of, median, output_of, row};

const FIT: &str = r#"a, b, c, d: Number
let x = csv("log.csv", "x")
fit a, b, c, d so that a * exp(-x / b) + c * exp(-x / d) = csv("log.csv", "y")
let slower = max(b, d)"#;

pub(crate) fn readings(folder: &Path) {
    let [log, design] = ["log.csv", "design.brk"].map(|name| folder.join(name).display().to_string());
    for count in [10_000, 100_000, 1_000_000] {
        let mut sheet = "x,y\n".to_owned();
        for reading in 0..count {
            let x = 600.0 * f64::from(reading) / f64::from(count);
            let scatter = (43_758.545_3 * f64::from(reading).sin()).rem_euclid(1.0) - 0.5;
            let y = 300.0 * (-x / 40.0).exp() + 200.0 * (-x / 250.0).exp() + 4.0 * scatter;
            writeln!(sheet, "{x:.4},{y:.4}").expect("writing to a string");
        }
        std::fs::write(&log, sheet).expect("a scratch file");
        let own = row(folder, &format!("{count} readings"), FIT, &[], 5, 0);
        let slower = json_of(&[&design])["values"]["slower"]["value"].as_f64().expect("a fitted value");
        let theirs = median(3, || {
            let printed = output_of(&["python3", "benches/fit_peer.py", &log]);
            let figures: Vec<f64> = printed.split_whitespace().flat_map(str::parse).collect();
            assert!((slower / figures[1] - 1.0).abs() < 1e-5, "the fits differ: {slower}, {figures:?}");
            1e3 * figures[0]
        });
        println!("  {:<44} {theirs:>9.2} ms  brk is {:.1} times faster", "  the peer, fitting only", theirs / own);
    }
}
