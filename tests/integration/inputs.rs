//! Files as people save them, input past the limits, and input that is simply mangled.

use proptest::prelude::*;

use crate::support::{Folder, assert_close, project_files, run, seeded};

const PASTED: &str = "# Größe\nband_brake b <\n\tdrum 500mm; wrap 225°\n\tµ 0.25; effort 2000N at 500mm; pin 100mm\n>";

fn value(folder: &Folder, path: &str) -> f64 {
    folder.run(&["run", "design.brk", "--format", "json"]).exits(0).json()["values"][path]["value"].as_f64().unwrap()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_result() {
    let marked = format!("\u{FEFF}{PASTED}");
    let files = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PASTED, u16::to_le_bytes),
        PASTED.chars().map(|c| c as u8).collect(),
        PASTED.replace('\n', "\r\n").into_bytes(),
        PASTED.replace('\n', "\r").into_bytes(),
    ];
    for bytes in files {
        assert_close(value(&Folder::new().with("design.brk", bytes), "b.torque"), 4172.792, 1e-6);
    }
}

#[test]
fn a_torque_curve_comes_from_a_spreadsheet_beside_the_design() {
    // Khurmi and Gupta, Theory of Machines, example 16.6.
    let sheet = "\u{FEFF}Rig 4\r\n\r\n Angle (DEG);TORQUE [kN m]\r\n0;0,75\r\n180;3\r\n\r\n540;3,0\r\n720;0,75\r\n1080;0,75\r\n";
    let design =
        "torque_cycle c < angles csv(\"data/rig.csv\", \"angle\"); torques csv(\"data/rig.csv\", \"torque\") >";
    let folder =
        |sheet: &str| Folder::new().with("design.brk", design).with("data/rig.csv", utf16(sheet, u16::to_le_bytes));
    assert_close(value(&folder(sheet), "c.mean_torque"), 1875.0, 1e-9);
    folder(&sheet.replace("540;3,0", "540;OVER")).run(&["design.brk"]).exits(2).says("rig.csv:7").says("TORQUE");
    folder(&sheet.replace(" (DEG)", "")).run(&["design.brk"]).exits(2).says("error[unit]");
    Folder::new().with("design.brk", design).run(&["design.brk"]).exits(2).says("error[io]");
}

#[test]
fn an_empty_file_and_pasted_colour_codes_are_named() {
    run("", &[]).exits(0).says("nothing to solve");
    run("\u{1B}[32mlet x = 1\u{1B}[0m", &[]).exits(2).says("control character here, U+001B");
}

#[test]
fn input_past_a_limit_is_refused() {
    let doubling: String = (0..25).map(|n| format!("model m{} < m{n} a < >; m{n} b < > >\n", n + 1)).collect();
    let including: String = (0..40).map(|n| format!("model m{} < include m{n} >\n", n + 1)).collect();
    let options: String = (0..13).map(|n| format!("option o{n}: a | b; when o{n} is b < q{n}: Length >\n")).collect();
    let functions = |count: usize, body: &str| {
        let each = (0..count).map(|n| format!("let f{}(x) = {}\n", n + 1, body.replace('f', &format!("f{n}"))));
        format!("z: Number\nlet f0(x) = x\n{}let y = f{count}(1)", each.collect::<String>())
    };
    let lists = |count: usize, value: &str| {
        let each = (0..count).map(|n| format!("let l{} = {}\n", n + 1, value.replace('l', &format!("l{n}"))));
        format!("z: Number\nlet l0 = [1, 2] * z\n{}", each.collect::<String>())
    };
    let texts = [
        format!("let x = {}1{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("let x = {}1", "1 + ".repeat(100_000)),
        format!("let x = {}1", "1 +\n".repeat(100_000)),
        format!("let x = {}1", "-".repeat(100_000)),
        format!("let x = {}1", "2^".repeat(100_000)),
        format!("let x = [{}]", "1, ".repeat(200_000)),
        format!("model m < option o: a; {}", "when o is a < ".repeat(100_000)),
        format!("model m0 < x: Length >\n{doubling}"),
        format!("model m0 < x: Length >\n{including}"),
        format!("model m < {options} >"),
        format!("let x = csv(“rig #4.csv”, “a”){}", " + x".repeat(100_000)),
        format!("let x = {}1{}", "if(1 < ".repeat(5000), ", 1, 2)".repeat(5000)),
        format!("let x = {}1", "if(2 > 1, 1, 2) + ".repeat(5000)),
        format!("let x = {}1{}", "(from -".repeat(60), ")".repeat(60)),
        functions(60, "f(x) + f(x + 1)"),
        functions(100, "f(x)"),
        functions(3, &format!("f(x){}", " + x".repeat(1900))),
        functions(60, "f(x * x)").replace("(1)", "([1, 2] * z)"),
        functions(60, "f(x * x * x)").replace("f0(x) = x", "f0(x) = [1, 2] * x").replace("(1)", "(z)"),
        lists(100, "l * l"),
        lists(5000, "l + 1"),
        "let x = sum(from 1 to 1e8 step 1)".to_owned(),
        "#".repeat(9 << 20),
    ];
    for text in texts {
        let ran = run(&text, &[]).exits(2).says("error[too_large]");
        assert!(ran.stderr.len() < 100_000);
    }
}

#[test]
fn input_at_the_limits_is_solved() {
    let deep = format!("let x = {}1{}", "(".repeat(60), " + 1)".repeat(60));
    let long = format!("model m < x: Number; {}x = 4000 >\nm < >\nlet x = m.x", "x + ".repeat(1999));
    let chain: String = (1..5000).map(|n| format!("let x{} = x{n} + 1\n", n - 1)).collect();
    for (text, wanted) in [(deep, 61.0), (long, 2.0), (format!("let x = x0\n{chain}let x4999 = 1"), 5000.0)] {
        assert_close(value(&Folder::new().with("design.brk", text), "x"), wanted, 1e-12);
    }
}

#[test]
fn diagnostics_are_capped_and_long_lines_clipped() {
    let ran = run(&"let x = 0,5\n".repeat(5000), &[]).exits(2).says("only the first 100 errors");
    assert_eq!(ran.stderr.matches("error[").count(), 100);
    let ran = run(&format!("{}band_brake < drumm 1m >", " ".repeat(70_000)), &[]).exits(2).says("design.brk:1:70014");
    assert!(ran.stderr.len() < 2000);
}

#[test]
fn fuzzing_reproducers_end_in_an_answer_or_an_error() {
    for path in project_files("tests/fuzz/reproducers", "brk") {
        for flags in [&[][..], &["--format", "json"]] {
            let ran = Folder::new().run(&[&["run", path.to_str().unwrap()], flags].concat());
            assert!(
                ran.code <= 2 && !ran.stdout.contains("NaN") && !ran.stderr.contains("NaN"),
                "{}: {ran:?}",
                path.display()
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_mangled_example_is_solved_or_refused_with_a_place(
        example: prop::sample::Index,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, "[<>;,.()\\[\\]\"#^*/=:0-9a-zμ°² \n-]{0,3}"), 1..4),
    ) {
        let files = project_files("examples", "brk");
        let mut text = std::fs::read_to_string(example.get(&files)).unwrap();
        for (place, removed, added) in edits {
            let start = text.floor_char_boundary(place.index(text.len()));
            text.replace_range(start..text.ceil_char_boundary(start + removed), &added);
        }
        let outcome = brk::run(&text);
        let errors: Vec<_> = outcome.diagnostics().filter(|found| found.severity == brk::Severity::Error).collect();
        prop_assert_eq!(outcome.exit_code() > 0, !errors.is_empty());
        prop_assert!(errors.iter().all(|error| error.place.is_some()));
        prop_assert!(outcome.values().all(|(_, found)| found.value.is_finite()));
    }
}
