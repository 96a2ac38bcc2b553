//! What was released keeps its values and its JSON.
//!
//! `tests/released` holds the examples and starters of commit 2fde876, which include those of 990a86f unchanged.
//! `results.jsonl` is what 990a86f printed for its own with `--format json`, to ten digits, and `results-2fde876.jsonl`
//! is the same for 2fde876. Nothing rewrites them. Edit a figure only to correct a wrong result.

use serde_json::{Value, json};

use crate::support::{Folder, Ran, is_close, project, project_files};

/// Adds to `losses` whatever of `old` is not in `new`. Fields and items may be added, but none may go or change.
fn compare(path: &str, old: &Value, new: &Value, losses: &mut Vec<String>) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                match new.get(key) {
                    Some(new) => compare(&format!("{path}/{key}"), old, new, losses),
                    None => losses.push(format!("{path}/{key} is gone")),
                }
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            let mut rest = new.iter();
            for old in old {
                match rest.clone().position(|new| losses_between(old, new).is_empty()) {
                    Some(at) => _ = rest.nth(at),
                    None => losses.push(format!("{path} has lost, changed or moved {old}")),
                }
            }
        }
        // The margin of a design at its limit is rounding about zero.
        (Value::Number(old), Value::Number(new))
            if old.as_f64().zip(new.as_f64()).is_some_and(|(old, new)| {
                is_close(new, old, 1e-8) || (path.ends_with("/margin") && (new - old).abs() < 1e-8)
            }) => {}
        // How a study went about its search is prose.
        (Value::String(_), Value::String(_)) if path.ends_with("/method") => {}
        _ if old == new => {}
        _ => losses.push(format!("{path} was {old} and is {new}")),
    }
}

fn losses_between(old: &Value, new: &Value) -> Vec<String> {
    let mut losses = Vec::new();
    compare("", old, new, &mut losses);
    losses
}

#[test]
fn released_examples_and_starters_give_what_they_gave() {
    assert_still_given("results.jsonl", 39);
}

#[test]
fn those_of_the_second_release_give_what_they_gave() {
    let frozen = ["examples", "starters"].map(|folder| project_files(&format!("tests/released/{folder}"), "brk").len());
    assert_still_given("results-2fde876.jsonl", frozen.iter().sum());
}

fn assert_still_given(results: &str, files: usize) {
    let records = std::fs::read_to_string(project("tests/released").join(results)).unwrap();
    assert_eq!(records.lines().count(), files);
    let mut losses = Vec::new();
    for record in records.lines() {
        let mut record: Value = serde_json::from_str(record).unwrap();
        let file = record["file"].as_str().unwrap().to_owned();
        // None of them earned a warning.
        let home = Folder::new();
        let mut command = home.command(&["run", &file, "--format", "json", "--deny", "warnings"]);
        command.current_dir(project("tests/released"));
        let ran = Ran::of(command, "");
        if record["exit"] != ran.code {
            losses.push(format!("{file} exits {}: {}", ran.code, ran.json()["diagnostics"]));
        }
        let (old, new) = (&mut record["output"], ran.json());
        // A quantity may come to be determined.
        let undetermined = old["undetermined"].as_array_mut().unwrap();
        undetermined.retain(|name| new["values"][name.as_str().unwrap()].is_null());
        compare(&file, old, &new, &mut losses);
    }
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}

#[test]
fn the_comparison_allows_additions_and_nothing_else() {
    let old = json!({ "values": { "a": 2.0 }, "checks": [{ "status": "pass" }, { "status": "warn" }] });
    let lost =
        |values: Value, checks: Value| losses_between(&old, &json!({ "values": values, "checks": checks })).len();
    let (pass, warn) = (json!({ "status": "pass", "new": 1 }), json!({ "status": "warn" }));
    assert_eq!(lost(json!({ "a": 2.0, "b": 1.0 }), json!([warn, pass, pass, warn])), 0);
    assert_eq!(lost(json!({ "a": 2.000001 }), json!([pass, warn])), 1);
    assert_eq!(lost(json!({ "b": 2.0 }), json!([pass, warn])), 1);
    assert_eq!(lost(json!({ "a": "2.0" }), json!([pass, warn])), 1);
    assert_eq!(lost(json!({ "a": 2.0 }), json!([pass])), 1);
    assert_eq!(lost(json!({ "a": 2.0 }), json!([warn, pass])), 1);
}
