//! Well-formed systems with awkward relations and values: whatever is reported as solved must satisfy them.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];
const NUMBERS: [&str; 12] = ["0", "1", "2", "3", "0.5", "0.1", "7.3", "26", "1000", "1e-6", "1e12", "1e300"];
const BOUNDS: [&str; 5] = ["Number", "signed Number", "Number from 0", "Number from 1 to 9", "Count"];
const FUNCTIONS: [&str; 16] = [
    "exp", "ln", "sqrt", "abs", "ceil", "tanh", "cbrt", "sign", "sin", "cos", "tan", "atan", "erf", "floor",
    "positive", "own",
];
/// Comes before both the design and its forward evaluation.
const OWN: &str = "let own(x) = if(x < 2, x^2, 6 - x)\n";

fn expression(input: &mut Unstructured, names: usize, depth: u32) -> Result<String> {
    let inner = |input: &mut Unstructured| expression(input, names, depth + 1);
    Ok(match input.int_in_range(0..=if depth > 3 { 2 } else { 11 })? {
        0 | 1 => input.choose(&NAMES[..names])?.to_string(),
        2 => input.choose(&NUMBERS)?.to_string(),
        3..=5 => format!("({} {} {})", inner(input)?, input.choose(&["+", "-", "*", "/"])?, inner(input)?),
        6 => format!("({})^{}", inner(input)?, input.choose(&["2", "3", "0.5", "-1", "4", "a"])?),
        7 => {
            let function = input.choose(&["min", "max", "hypot", "round_up", "mod"])?;
            format!("{function}({}, {})", inner(input)?, inner(input)?)
        }
        8 => format!("if({} < {}, {}, {})", inner(input)?, inner(input)?, inner(input)?, inner(input)?),
        9 => format!("interpolate({}, [0, 1, 7.3], [2, 0.5, 26])", inner(input)?),
        // Only at the top, since ranges within ranges may rightly take minutes.
        10 if depth == 0 => {
            let reduction = input.choose(&["integral", "max", "mean"])?;
            format!("{reduction}({} * own(t) for t from 0 to {})", inner(input)?, inner(input)?)
        }
        10 => format!("derivative(own(t) * t for t at {})", inner(input)?),
        _ => format!("{}({} * pi)", input.choose(&FUNCTIONS)?, inner(input)?),
    })
}

/// A design, and its relations.
fn design(input: &mut Unstructured) -> Result<(String, Vec<[String; 2]>)> {
    let names = input.int_in_range(1..=NAMES.len())?;
    let mut text = format!("{OWN}model m <\n");
    for name in &NAMES[..names] {
        text += &format!("{name}: {}\n", input.choose(&BOUNDS)?);
    }
    let mut relations = Vec::new();
    for _ in 0..input.int_in_range(1..=names)? {
        let sides = [expression(input, names, 0)?, expression(input, names, 1)?];
        text += &format!("0 + {} = {}\n", sides[0], sides[1]);
        relations.push(sides);
    }
    text += ">\nm <\n";
    for name in &NAMES[..names] {
        let number = input.choose(&NUMBERS)?;
        text += &match input.int_in_range(0..=11)? {
            0..=2 => format!("{name} {number}\n"),
            3 => format!("require {name} > {number}\n"),
            4 => format!("sweep {name} [-1, 0, 2, {number}]\n"),
            5 => format!("find {name}\n"),
            _ => String::new(),
        };
    }
    Ok((text + ">\n", relations))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok((text, relations)) = design(&mut Unstructured::new(bytes)) else { return };
    if std::env::var_os("BRK_SHOW").is_some() {
        println!("{text}");
    }
    let outcome = brk::run(&text);
    let shown = outcome.to_text() + &outcome.to_json();
    assert!(!shown.contains("NaN") && !shown.contains("inf"), "{text}\n{shown}");
    // Each of these says that the relations hold only roughly. `unproved` does not: its solutions must be true ones.
    let is_rough = |code: &str| ["redundant", "touching", "imprecise"].contains(&code);
    if outcome.exit_code() > 0 || outcome.diagnostics().any(|found| is_rough(&found.code)) {
        return;
    }
    // Forward evaluation, at the solution and a hair either side of it, shares nothing with the search that found it.
    let values: Vec<_> = outcome.values().map(|(path, found)| (&path[2..], found.value)).collect();
    for [left, right] in relations {
        let sides = |moved: usize, share: f64| {
            let lets = values.iter().enumerate().map(|(index, (name, value))| {
                format!("let {name} = {:e}\n", value * if index == moved { 1.0 + share } else { 1.0 })
            });
            let forwards = brk::run(&format!("{OWN}{}let l = {left}\nlet r = {right}", lets.collect::<String>()));
            forwards.value("l").zip(forwards.value("r")).map(|(left, right)| (left.value, right.value))
        };
        let Some((l, r)) = sides(0, 0.0) else { continue };
        let nearby = (0..values.len()).flat_map(|moved| [sides(moved, 1e-5), sides(moved, -1e-5)]);
        let sway =
            nearby.map(|near| near.map_or(f64::INFINITY, |(a, b)| (a - l).abs() + (b - r).abs())).fold(0.0, f64::max);
        assert!(
            (l - r).abs() <= 1e-5 * (l.abs() + r.abs()) + sway + 1e-9,
            "{text}\n{values:?}\n{left} = {l}\n{right} = {r}"
        );
    }
});
