//! Every `.brk` file under `tests/golden` is a test, and its whole output is the snapshot beside it.
//!
//! A file's `expect` lines must hold, and so must its `#>` lines, which `CONTRIBUTING.md` lists.
//! A line starting `#---` begins another case in the same file; only the diagnostics of those go in the snapshot.

use serde_json::Value;

use crate::support::{Folder, Ran, assert_close, project};

#[test]
fn golden_files() {
    insta::glob!(project("tests/golden"), "**/*.brk", |path| {
        let text = std::fs::read_to_string(path).unwrap();
        let name = path.file_name().unwrap().to_str().unwrap();
        let snapshot = if text.contains("#---") {
            let cases = text.split("#---").skip(1).map(|case| format!("#---{}", case.trim_end()));
            cases
                .map(|case| format!("{}\n{}", case.lines().next().unwrap(), run_case(name, &case).stderr.trim_start()))
                .collect::<Vec<_>>()
                .join("\n")
        } else {
            let ran = run_case(name, &text);
            ran.stdout + &ran.stderr
        };
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(path.parent().unwrap());
        settings.set_prepend_module_to_snapshot(false);
        settings.remove_snapshot_suffix();
        settings.remove_input_file();
        settings.set_omit_expression(true);
        settings.bind(|| insta::assert_snapshot!(name.trim_end_matches(".brk"), snapshot));
    });
}

fn run_case(name: &str, case: &str) -> Ran {
    let folder = Folder::new().with(name, case);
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
    let mut columns: Vec<&str> = Vec::new();
    let mut rows = document["sweep"]["rows"].as_array().into_iter().flatten();
    for claim in claims {
        let (kind, rest) = claim.split_once(' ').unwrap();
        let words: Vec<&str> = rest.split(' ').collect();
        let output = format!("{}{}", shown.stdout, shown.stderr);
        match kind {
            "exit" => {}
            "code" => assert!(codes.contains(&rest), "no {rest} in {context}"),
            "only" => {
                let serious = diagnostics.iter().filter(|found| found["severity"] != "note");
                let serious: Vec<&str> = serious.map(|found| found["code"].as_str().unwrap()).collect();
                assert_eq!(serious, if rest == "notes" { Vec::new() } else { words }, "{context}");
            }
            "says" => {
                // The drawing of the source is left out, lest a claim be met by the case's own text.
                let own =
                    |line: &&str| !line.trim_start().trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(" │");
                assert!(output.lines().filter(own).any(|line| line.contains(rest)), "no {rest:?} in {context}");
            }
            "no" => assert!(document["values"][words[1]].is_null(), "{} has a value in {context}", words[1]),
            "range" => (0..2).for_each(|end| {
                assert_close(document["values"][words[0]]["range"][end].as_f64().unwrap(), number(words[end + 1]), 1e-4)
            }),
            "columns" => columns = words,
            "row" => {
                let (row, heads) = (rows.next().unwrap(), document["sweep"]["columns"].as_array().unwrap());
                for (column, word) in columns.iter().zip(words) {
                    match &row[heads.iter().position(|head| head["name"] == *column).unwrap()] {
                        Value::Number(value) => assert_close(value.as_f64().unwrap(), number(word), 1e-4),
                        other => assert_eq!(other.as_str().unwrap_or("-"), word, "{context}"),
                    }
                }
            }
            _ => panic!("unknown claim `{claim}` in {name}"),
        }
    }
    shown
}
