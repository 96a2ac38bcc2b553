//! A row of a sweep is the single run at its point, whatever other rows there are.

use std::collections::BTreeSet;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::designs::{analyse, thorough};
use crate::diagnostic::Severity;

/// Relations in `x`, or in `x` and `y`, for `a` from 1 to 25 and `b` from 1 to 3: with folds, flat tails, narrow peaks,
/// poles, jumps, holes, corners, common factors and endless roots.
const RELATIONS: [&str; 22] = [
    "x + 50 * exp(-((x - a) * 200)^2) = 10 * b",
    "x * sin(x * 1rad)^2 + x * cos(x * 1rad)^2 + 50 * exp(-((x - a) * 2000)^2) = 10 * b",
    "x * (1 - exp(-a / x)) = 4 * b",
    "x^3 - a * x^2 + 15 * b * x = 10",
    "(x + 1) * (x - 1) - x^2 + x + a / (1 + ((x - a) * 20)^2) = 7 * b",
    "a * x * exp(-x) = b",
    "tanh(x) / x = a / (10 * b)",
    "1 / (x - a) + x = 5 * b",
    "x + b * floor(x) = a",
    "(x^2 - b^2) / (x - b) + sqrt(x) = a",
    "min(x * exp(x - 1), a / (x + x^2)) = b",
    "sqrt(x - b) + x = a / 3",
    "x * sin(x * 1rad) = a * b / 20; require x < 8",
    "sin(x * 1rad) = a / 20; require x > 3 * b",
    "abs(x - a) + x / 2 = 3 * b",
    "x^2 = a - 4 * b",
    "x * y = b * y; x^2 + y^2 = a",
    "x * y + 2 * b = b * y + 2 * x; x^2 + y^2 = a",
    "x^2 + x + y^2 + y = 2 + b; (x^3 + x) * (y^3 + y) = a / 4",
    "x + b * y = a; 2 * x + 4 * y = 30",
    "y = exp(x / b) - x; y^2 + x * y = a",
    "sqrt(y) = b - x; x^2 + y + x * y = a / 4",
];
const CHECKS: [&str; 5] =
    ["", "", "require x < 6", "require x > 1.5; require x < 12", "require x < 2 or x > 9; require x * b < 30"];

/// The codes of a run's errors and warnings, and its `x`.
fn single(text: &str) -> (BTreeSet<String>, f64) {
    let analysis = analyse(text);
    let serious = analysis.diagnostics.iter().filter(|found| found.severity != Severity::Note);
    let x = analysis.solution.as_ref().expect(text).values[analysis.system.var_named("x").unwrap().index()];
    (serious.map(|found| found.code.to_string()).collect(), x)
}

/// Compares some rows of one sweep, most of them where the status changes. Gives how many, and those that differ.
fn compare(random: &mut Pcg64Mcg, relation: &str, most: usize) -> (usize, Vec<String>) {
    let (kind, check) =
        (["Number", "Number", "signed Number", "Number to 40"].choose(random).unwrap(), CHECKS.choose(random).unwrap());
    let (names, b) = (if relation.contains('y') { "x, y" } else { "x" }, f64::from(random.random_range(2..=6)) / 2.0);
    let scale = if thorough().is_some() { 10 } else { 1 };
    let (sweeps, tolerance) = match random.random_range(0..4) {
        0 => (format!("sweep a from 1 to 25 count {}", scale * 4 + 1), " +- 0.1"),
        1 => (format!("sweep a from 1 to 25 count {}\nsweep b from 1 to 3 count 9", scale * 12 + 1), ""),
        _ => (format!("sweep a from 1 to 25 count {}", [3, 97, scale * 120 + 1].choose(random).unwrap()), ""),
    };
    let text = |a: f64, b: f64| {
        format!("{names}: {kind}\nlet a = {a:?}\nlet b = {b:?}{tolerance}\n{relation}\n{check}\nfind x\n")
    };
    let sweep = analyse(&(text(1.0, b) + &sweeps));
    let table = sweep.table().unwrap_or_else(|| panic!("no table for {}", text(1.0, b)));
    let rows = table.rows(0..table.len);
    let is_an_edge = |&row: &usize| {
        rows.status[row.saturating_sub(1)..(row + 2).min(rows.status.len())].windows(2).any(|two| two[0] != two[1])
    };
    let edges: Vec<usize> = (0..rows.status.len()).filter(is_an_edge).collect();
    let mut picked: BTreeSet<usize> = edges.sample(random, most / 2).copied().collect();
    picked.extend((picked.len()..most).map(|_| random.random_range(0..rows.status.len())).collect::<Vec<_>>());
    let differs = |&row: &usize| {
        let (a, b) = (rows.columns[0][row], if table.sweeps == 2 { rows.columns[1][row] } else { b });
        let ((codes, wanted), found, status) =
            (single(&text(a, b)), rows.columns[table.sweeps][row], table.status(rows.status[row]));
        let is_same = status.split('+').filter(|code| *code != "ok").map(str::to_owned).collect::<BTreeSet<_>>()
            == codes
            && ((found - wanted).abs() <= 1e-9 * wanted.abs() || (found.is_nan() && wanted.is_nan()));
        (!is_same).then(|| {
            format!(
                "{}{sweeps}\n  the row has {found} and {status}, and a single run {wanted} and {codes:?}\n",
                text(a, b)
            )
        })
    };
    (picked.len(), picked.iter().filter_map(differs).collect())
}

/// A thorough run compares 100,000 rows.
#[test]
fn every_row_is_the_single_run_at_its_point() {
    let mut random = Pcg64Mcg::seed_from_u64(thorough().unwrap_or(0));
    let (wanted, most) = if thorough().is_some() { (100_000, 400) } else { (400, 12) };
    let (mut compared, mut differing) = (0, Vec::new());
    for relation in RELATIONS.iter().cycle() {
        let (count, own) = compare(&mut random, relation, most);
        compared += count;
        differing.extend(own);
        if compared >= wanted {
            break;
        }
    }
    println!("{compared} rows");
    assert!(differing.is_empty(), "{} of {compared} rows differ:\n{}", differing.len(), differing.concat());
}
