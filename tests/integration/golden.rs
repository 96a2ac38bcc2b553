//! Every `.brk` file under `tests/golden` is a test, and its whole output is the snapshot beside it.
//!
//! A file's `expect` lines must hold, and so must its `#>` lines, which `CONTRIBUTING.md` lists.
//! A line starting `#---` begins another case in the same file; only the diagnostics of those go in the snapshot.
//! A case can read any file beside it that it names in quotes.

use std::path::Path;

use serde_json::Value;

use crate::support::{Folder, Ran, assert_close, project};

#[test]
fn golden_files() {
    let mut failed = Vec::new();
    insta::glob!(project("tests/golden"), "**/*.brk", |path| {
        let text = std::fs::read_to_string(path).unwrap();
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some(snapshot) = snapshot(path, &text) else { return failed.push(path.to_owned()) };
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(path.parent().unwrap());
        settings.set_prepend_module_to_snapshot(false);
        settings.remove_snapshot_suffix();
        settings.remove_input_file();
        settings.set_omit_expression(true);
        settings.bind(|| insta::assert_snapshot!(name.trim_end_matches(".brk"), snapshot));
    });
    assert!(failed.is_empty(), "claims fail in {failed:#?}");
}

/// `None` if a claim fails. The other cases are still run, so that one run shows every failure.
fn snapshot(path: &Path, text: &str) -> Option<String> {
    let tried = |case: &str| std::panic::catch_unwind(|| run_case(path, case)).ok();
    if !text.contains("#---") {
        return tried(text).map(|ran| ran.stdout + &ran.stderr);
    }
    let cases = text.split("#---").skip(1).map(|case| format!("#---{}", case.trim_end()));
    let shown = |case: String| Some(format!("{}\n{}", case.lines().next()?, tried(&case)?.stderr.trim_start()));
    let parts: Vec<Option<String>> = cases.map(shown).collect();
    Some(parts.into_iter().collect::<Option<Vec<_>>>()?.join("\n"))
}

/// A folder that holds the case, and the files beside `path` that it names.
fn folder_for(path: &Path, name: &str, case: &str) -> Folder {
    let named = case.split('"').skip(1).step_by(2).filter(|quoted| !quoted.contains(['/', '\\']));
    let beside = named.filter_map(|file| Some((file, std::fs::read(path.with_file_name(file)).ok()?)));
    beside.fold(Folder::new(), |folder, (file, bytes)| folder.with(file, bytes)).with(name, case)
}

fn run_case(path: &Path, case: &str) -> Ran {
    let name = path.file_name().unwrap().to_str().unwrap();
    let folder = folder_for(path, name, case);
    let (shown, json) = (folder.run(&["run", name]), folder.run(&["run", name, "--format", "json"]));
    let context = format!("{name}:\n{case}\n{}{}", shown.stdout, shown.stderr);
    let document = json.json();
    let diagnostics = document["diagnostics"].as_array().unwrap();
    let codes: Vec<&str> = diagnostics.iter().map(|found| found["code"].as_str().unwrap()).collect();
    let claims: Vec<&str> = case.lines().filter_map(|line| line.strip_prefix("#> ")).collect();
    assert!(!claims.is_empty() || case.contains("expect "), "nothing is claimed in {context}");
    assert!(!codes.contains(&"expectation") || claims.contains(&"code expectation"), "an `expect` fails in {context}");
    let exit: i32 = claims.iter().find_map(|claim| claim.strip_prefix("exit ")).map_or(0, |code| code.parse().unwrap());
    assert_eq!((shown.code, json.code), (exit, exit), "{context}");
    if case.contains("expect ") && exit < 2 && !claims.contains(&"code expectation") {
        let tested = folder.run(&["test", name]);
        assert!(tested.code == exit && !tested.stderr.contains("[expectation]"), "{}{context}", tested.stderr);
    }
    let number = |word: &str| word.parse::<f64>().unwrap();
    // The drawing of the source is left out, lest a claim be met or broken by the case's own text.
    let says = |text: &str| {
        let is_own =
            |line: &&str| !line.trim_start().trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(" │");
        shown.stdout.lines().chain(shown.stderr.lines()).filter(is_own).any(|line| line.contains(text))
    };
    let mut columns: Vec<usize> = Vec::new();
    let mut rows = document["sweep"]["rows"].as_array().into_iter().flatten();
    for claim in claims {
        let (kind, rest) = claim.split_once(' ').unwrap_or((claim, ""));
        let words: Vec<&str> = rest.split_whitespace().collect();
        match (kind, &words[..]) {
            ("exit", [_]) => {}
            ("code", [code]) => assert!(codes.contains(code), "no {code} in {context}"),
            ("only", [_, ..]) => {
                let serious = diagnostics.iter().filter(|found| found["severity"] != "note");
                let serious: Vec<&str> = serious.map(|found| found["code"].as_str().unwrap()).collect();
                assert_eq!(serious, if rest == "notes" { Vec::new() } else { words }, "{context}");
            }
            ("says", [_, ..]) => assert!(says(rest), "no {rest:?} in {context}"),
            ("lacks", [_, ..]) => assert!(!says(rest), "{rest:?} is said in {context}"),
            ("no", ["value", path]) => {
                assert!(document["values"][path].is_null(), "{path} has a value in {context}");
                // JSON does not list a quantity whose step failed, but the working ends on why it has no value.
                let is_unbounded = document["unbounded"].as_array().unwrap().contains(&Value::from(*path));
                let exists =
                    is_unbounded || folder.run(&["explain", name, path]).stdout.contains(&format!("`{path}` "));
                assert!(exists, "there is no quantity {path} in {context}");
            }
            ("range", [path, low, high]) => {
                for (end, wanted) in [low, high].into_iter().enumerate() {
                    let found = document["values"][path]["range"][end].as_f64();
                    assert_close(
                        found.unwrap_or_else(|| panic!("no range of {path} in {context}")),
                        number(wanted),
                        1e-4,
                    );
                }
            }
            ("error", [path, wanted]) => {
                let found = document["values"][path]["standard_error"].as_f64();
                assert_close(found.unwrap_or_else(|| panic!("no error of {path} in {context}")), number(wanted), 0.01);
            }
            ("roots", [path, count]) => {
                let searches = document["searches"].as_array().into_iter().flatten();
                let found: Vec<_> = searches
                    .filter(|search| search["unknowns"].as_array().unwrap().contains(&Value::from(*path)))
                    .map(|search| (search["solutions"].as_array().unwrap().len(), search["complete"] == true))
                    .collect();
                assert_eq!(found, [(count.parse().unwrap(), true)], "the searches for {path} in {context}");
            }
            ("columns", [_, ..]) => {
                let place = |path: &&str| {
                    let mut heads = document["sweep"]["columns"].as_array().into_iter().flatten();
                    heads
                        .position(|head| head["name"] == *path)
                        .unwrap_or_else(|| panic!("no column {path} in {context}"))
                };
                columns = words.iter().map(place).collect();
            }
            ("row", [_, ..]) if words.len() == columns.len() => {
                let row = rows.next().unwrap_or_else(|| panic!("no row for `{claim}` in {context}"));
                for (&column, word) in columns.iter().zip(words) {
                    match &row[column] {
                        Value::Number(value) => assert_close(value.as_f64().unwrap(), number(word), 1e-4),
                        other => assert_eq!(other.as_str().unwrap_or("-"), word, "{context}"),
                    }
                }
            }
            _ => panic!("`{claim}` is not a claim, in {name}"),
        }
    }
    shown
}

#[test]
fn a_false_claim_fails() {
    let holds = |claim: &str| {
        let case = format!("shaft s < torque 100N*m; shear_stress 40MPa >\n#> {claim}\n");
        std::panic::catch_unwind(|| run_case(&project("tests/golden/case.brk"), &case)).is_ok()
    };
    for claim in ["no value s.power", "says diameter", "lacks diametre", "only notes"] {
        assert!(holds(claim), "{claim}");
    }
    let about_nothing = ["no value s.powre", "no value power", "range s.x 1 2", "roots s.x 0", "columns s.x"];
    for claim in about_nothing.into_iter().chain(["no value s.torque", "lacks diameter", "row 1", "says", "sais x"]) {
        assert!(!holds(claim), "{claim}");
    }
}
