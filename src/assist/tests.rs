//! Completion, hover and definitions inside formulas. In each text, `|` is the cursor.

use super::{Names, Symbol, completions, symbol_at};
use crate::diagnostic::Diagnostics;
use crate::load::Files;
use crate::source::{NoFiles, Source};

fn at_cursor<T>(marked: &str, ask: impl Fn(&Names, usize) -> T) -> T {
    let source = Source::new("main.brk", marked.replace('|', ""));
    let program = Files::load(source, &[], &NoFiles, &mut Diagnostics::default());
    ask(&Names::new(&program, None), marked.find('|').unwrap())
}

fn symbol(marked: &str) -> Symbol {
    at_cursor(marked, symbol_at).unwrap_or_else(|| panic!("{marked}")).1
}

#[test]
fn completion_knows_functions_and_variables() {
    for (marked, offered, withheld) in [
        ("let drag(v) = v^2\nlet a = dr|", "drag", "v"),
        ("let drag(speed: Velocity, area) = |", "speed area integral", "Velocity"),
        ("let drag(speed: Vel|", "Velocity", "speed"),
        ("let a = sum(2 * kk| for kk_1 in [1, 2])", "kk_1", "sum"),
        ("let a = sum(1 for kk in [1, 2]) + k|", "", "kk"),
        ("let a = sum(1 for k |", "from in at", "sum"),
        ("toe: Angle\nrequire to|", "toe", "torque"),
        ("model m < side: Length; let half = side / 2; let twice(x) = 2 * x; side = | >", "half twice side", "x"),
        ("model m < let half = 1 >\nm a < | >", "find", "half"),
        ("let a = cam_pe|", "cam_peak", "cam"),
    ] {
        let names: Vec<String> =
            at_cursor(marked, |names, at| completions(names, at, None).1).into_iter().map(|found| found.name).collect();
        let has = |word: &str| names.iter().any(|name| name == word);
        assert!(offered.split_whitespace().all(has) && !withheld.split_whitespace().any(has), "{marked}: {names:?}");
    }
}

#[test]
fn a_name_leads_to_its_innermost_declaration() {
    for (marked, before_it) in [
        ("let x = 1\nlet f(x) = 2 * |x", "let x = 1\nlet f("),
        ("let x = 1\nlet f(y) = 2 * |x", "let "),
        ("let f(x) = sum(|x for x in [1])", "let f(x) = sum(x for "),
        ("let f(x) = sum(x for x in [|x])", "let f("),
        ("let f = 1\nlet f(x) = x\nlet y = |f(f)", "let f = 1\nlet "),
        ("let f(x) = x\nlet f = 1\nlet y = f(|f)", "let f(x) = x\nlet "),
        ("toe: Angle\nlet y = sin(|toe)", ""),
    ] {
        assert_eq!(symbol(marked).place.map(|place| place.start as usize), Some(before_it.len()), "{marked}");
    }
}

#[test]
fn hover_gives_each_signature() {
    assert_eq!(symbol("let a = |atan2(1, 2)").detail, "atan2(y, x)");
    assert_eq!(symbol("let a = |round_up(1, 2)").detail, "round_up(x, step)");
    assert_eq!(
        symbol("let a = |integral(1, 2)").detail,
        "integral(xs, ys), integral(E for x from A to B), integral(history)"
    );
    assert_eq!(symbol("let f(v: Velocity) = v^2\nlet a = |f(1)").detail, "f(v: Velocity) = v^2");
    assert_eq!(symbol("model m < |rate: Quantity in cm^3/MJ >").detail, "Quantity in cm^3/MJ");
}
