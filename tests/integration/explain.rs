//! `brk explain`. The central claim is that each line with values in it is brk that gives the step's result back.

use proptest::prelude::*;

use crate::support::{Folder, Ran, WINCH, is_close, project_files, seeded};

fn explain(text: &str, arguments: &[&str]) -> Ran {
    Folder::new().with("design.brk", text).run(&[&["explain", "design.brk"], arguments].concat())
}

/// The output with each run of white space as one space.
fn flowing(ran: &Ran) -> String {
    ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn shows(ran: &Ran, wanted: &str) {
    assert!(flowing(ran).contains(wanted), "no {wanted:?} in:\n{}\n{}", ran.stdout, ran.stderr);
}

/// A formula in its three forms.
#[derive(Debug)]
struct Worked {
    design: String,
    formula: String,
    substituted: String,
    result: String,
}

fn worked(output: &str) -> Vec<Worked> {
    let (lines, mut design, mut all): (Vec<&str>, _, _) = (output.lines().collect(), "", Vec::new());
    for (at, line) in lines.iter().enumerate() {
        if line.starts_with(char::is_alphabetic) {
            design = line.split(' ').next().unwrap();
        }
        let continued = |ahead: usize| lines.get(at + ahead)?.trim_start().strip_prefix("= ").map(str::to_owned);
        if let (Some((_, formula)), Some(substituted), Some(result)) =
            (line.split_once(" = "), continued(1), continued(2))
        {
            all.push(Worked { design: design.to_owned(), formula: formula.to_owned(), substituted, result });
        }
    }
    all
}

/// As in `moment(`. A file cannot call these, so a line that keeps one inside a `for` cannot be read back.
fn functions_inside_models() -> Vec<String> {
    let texts = project_files("src/library", "brk").into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    let call = |line: &str| {
        let name = line.strip_prefix("  ")?.trim_start().strip_prefix("let ")?.split_inclusive(['(', ' ']).next()?;
        name.ends_with('(').then(|| name.to_owned())
    };
    texts.flat_map(|text| text.lines().filter_map(call).collect::<Vec<_>>()).collect()
}

/// Reads each substituted line back, beside the file so that its lists are known. Gives the number of lines.
#[track_caller]
fn reads_back(text: &str, flags: &[&str], share: f64) -> usize {
    let ran = explain(text, flags);
    assert!(ran.code < 2, "{}", ran.stderr);
    let mut steps = worked(&ran.stdout);
    let private = functions_inside_models();
    steps.retain(|step| {
        !private.iter().any(|call| step.substituted.split_inclusive(['(', ' ']).any(|word| word == call))
    });
    // Nor can a history, or a list that is not renamed below, be named outside its design.
    let inner = ["run.", "ratios", "inertias", "slopes", "lengths)", "temperatures", "engine_speeds"];
    steps.retain(|step| !inner.iter().any(|name| step.substituted.contains(name)));
    let mut again = text.to_owned();
    for (index, Worked { design, substituted, result, .. }) in steps.iter().enumerate() {
        let lists = ["motion", "angles", "torques"].iter();
        let line = lists.fold(substituted.clone(), |line, list| {
            line.replace(&format!("({list}"), &format!("({design}.{list}"))
                .replace(&format!(" {list})"), &format!(" {design}.{list})"))
        });
        // Comparing the two has the checker confirm that they are of one kind.
        again += &format!(
            "\nlet line{index} = {line}\nlet result{index} = {result}\nlet both{index} = max(line{index}, result{index})"
        );
    }
    let outcome = brk::run(&again);
    assert!(outcome.exit_code() < 2, "{again}\n{:#?}", outcome.diagnostics().collect::<Vec<_>>());
    for (index, step) in steps.iter().enumerate() {
        let [line, result] = ["line", "result"].map(|name| outcome.value(&format!("{name}{index}")).unwrap().value);
        // An extreme beside a jump is taken a hair inside its piece, which costs the last digits.
        let share = if step.formula.contains(" for ") { share.max(1e-7) } else { share };
        assert!(is_close(line, result, share), "{line} is not {result} in {step:#?}");
    }
    steps.len()
}

#[test]
fn works_a_textbook_problem_step_by_step() {
    // The notes give 10 kN, a ratio of 2.669 and 4172.8 N*m.
    let ran = explain(WINCH, &["b.torque"]).exits(0);
    shows(
        &ran,
        "from effort * lever = slack * net_arm slack = effort * lever / net_arm = 2000 N * 500 mm / 100 mm = 10.00 kN",
    );
    shows(&ran, "ratio = exp(mu * wrap) = exp(0.25 * 3.927 rad) = 2.669");
    assert!(flowing(&ran).ends_with("= 10 kN * (2.669 - 1) * 500 mm / 2 = 4173 N·m"), "{}", ran.stdout);
    assert!(!ran.stdout.contains("tight =") && !ran.stdout.contains("thickness"), "{}", ran.stdout);
    shows(&explain(WINCH, &[]), "tight = ratio * slack = 2.669 * 10 kN = 26.69 kN");
}

#[test]
fn every_example_and_starter_reads_back() {
    let files = [project_files("examples", "brk"), project_files("src/library/starters", "brk")].concat();
    let texts = files.iter().map(|file| std::fs::read_to_string(file).unwrap());
    let mut lines = 0;
    for text in texts.filter(|text| !["sweep ", "vary ", "import ", ".csv"].iter().any(|word| text.contains(word))) {
        // A part in a thousand for the values put in, and half of one for the rounded result.
        lines += reads_back(&text, &[], 1.6e-3) + reads_back(&text, &["--units", "us", "--digits", "10"], 1e-8);
    }
    assert!(lines > 500, "only {lines} lines were read back");
}

#[test]
fn awkward_units_read_back() {
    let text = "
        model odd <
          cold, hot, middle, shifted, coldest: Temperature
          rise, gain: TemperatureDifference
          flux, turns, share: Number
          wrap, wider, back: Angle
          pull, more, twice: Force
          lengths: Length
          middle = (cold + hot) / 2
          flux = (hot^4 - cold^4) / (300K)^4
          shifted = cold + rise + 9degF * 2
          coldest = min(cold, -5degC) - gain
          wider = wrap + turns
          share = sin(turns) + cos(2 * wrap)
          back = atan(share) + 30deg
          more = pull + 400lb
          twice = pull + 2 * 400lb
          lengths = 2 * max([1, 3] in)
        >
        let warm = 15degC
        let per = 2 / 40mm
        let back = 3mm * per
        odd o < cold -20degC; hot 300degF; rise 15degC; gain warm; wrap 40deg; turns 0.5; pull 100lb; find pull in lb, rise in degC >";
    for units in ["si", "us"] {
        assert!(reads_back(text, &["--units", units, "--digits", "10"], 1e-8) >= 11);
    }
}

#[test]
fn a_close_difference_or_a_ceiling_gets_the_digits_that_it_needs() {
    let text = "let a = 10m / 3\nlet b = a - 3333mm\nlet c = a / 833.3mm\nlet n = ceil(c)";
    let ran = explain(text, &[]).exits(0);
    shows(&ran, "= 3333.3333 mm - 3333 mm = 0.3333 mm");
    shows(&ran, "= ceil(4.0002) = 5");
}

#[test]
fn shows_the_branch_that_gave_the_value() {
    let model = "model m < x: signed Number; y: Number; a: Angle to 180deg; y = x^2; sin(a) = y / 8 >\n";
    let ran = explain(&format!("{model}m < y 4; require x < 0; require a > 90deg >"), &[]).exits(0);
    shows(&ran, "x = -sqrt(y) = -sqrt(4) = -2");
    shows(&ran, "a = 180 deg - asin(y / 8) = 180 deg - asin(4 / 8) = 150.0 deg");
}

#[test]
fn a_group_solved_numerically_shows_its_equations() {
    let ran = explain("model m < x, y, s: Number; x + y = s; x * y = 12; require x > y >\nm < s 7 >", &["x"]).exits(0);
    shows(
        &ran,
        "Solved together, numerically: x and y solve x + y = s and x * y = 12 that is x + y = 7 giving x = 4 and y = 3",
    );
}

#[test]
fn trivial_steps_are_shown_only_when_something_needs_them() {
    let clutch = "plate_clutch c < outer_radius 100mm; inner_radius 60mm; surfaces 2; mu 0.3; force 1kN >";
    assert!(!explain(clutch, &[]).exits(0).stdout.contains("outer_diameter ="));
    shows(&explain(clutch, &["outer_diameter"]), "outer_diameter = 2 * outer_radius = 2 * 100 mm = 200.0 mm");
}

#[test]
fn a_let_and_a_quantity_of_one_name_are_told_apart() {
    let ran = explain(&format!("let mu = 0.5\n{}", WINCH.replace("mu 0.25", "mu mu / 2")), &["b.ratio"]).exits(0);
    shows(&ran, "b.mu = mu / 2 = 0.5 / 2 = 0.2500");
    shows(&ran, "ratio = exp(b.mu * wrap)");
}

#[test]
fn a_tolerance_leaves_no_trace_in_the_nominal_working() {
    let ran = explain(&WINCH.replace("pin 100mm", "pin lever / 5 +- 2%"), &[]).exits(0);
    shows(&ran, "pin = lever / 5 = 500 mm / 5 = 100.0 mm");
}

#[test]
fn checks_show_their_values_and_a_failure_sets_the_exit_code() {
    let ran = explain(&WINCH.replace(" >", "; require tight <= 2 * slack >"), &[]).exits(1);
    shows(&ran, "b: tight <= 2 * slack 26.69 kN <= 2 * 10 kN FAIL: 26.69 kN against 20.00 kN, margin -33%");
    // Four digits would show 26.69 kN <= 26.69 kN, which looks like a pass.
    shows(&explain(&WINCH.replace(" >", "; require tight <= 26.69kN >"), &[]).exits(1), "26.691 kN <= 26.69 kN");
}

#[test]
fn a_given_that_was_not_used_is_never_equated_to_another_value() {
    for (torque, code) in [("4170N*m", 0), ("9000N*m", 1)] {
        let ran = explain(&WINCH.replace(" >", &format!("; torque {torque} >")), &[]).exits(code);
        let mut givens = ran.stdout.lines().skip(2).take_while(|line| line.starts_with("    "));
        assert!(givens.all(|line| !line.contains('=') || line.ends_with("= 225 deg")), "{}", ran.stdout);
    }
}

#[test]
fn says_why_a_path_has_no_working() {
    explain(WINCH, &["b.drum"]).exits(0).says("`b.drum` is given");
    explain(WINCH, &["b.power"]).exits(2).says("`b.power` is not determined; giving `b.speed`");
    explain(WINCH, &["b.torqe"]).exits(2).says("did you mean `b.torque`?");
    explain(WINCH, &["b"]).exits(2).says("is a design, not a quantity");
    explain(&format!("{WINCH}shaft s < torque b.torque >"), &["torque"]).exits(2).says("`b.torque` or `s.torque`");
    explain(&format!("{WINCH}sweep b.mu [0.2, 0.3]"), &["torque"]).exits(0).says("changes over the sweep");
    let impossible = "model m < x, y, z: Number; y = x - 5; z = y^2 >\nm < x 1 >";
    explain(impossible, &["z"]).exits(1).says("`m.z` has no value, because step 1 fails");
    assert_eq!(explain("band_brake <", &[]).exits(2).says("syntax").stdout, "");
}

/// An expression in `a`, `b` and `c` with every bracket written out, and its value.
fn expression() -> impl Strategy<Value = (String, f64)> {
    let leaves = [("a", 1.7), ("b", -2.3), ("c", 0.6), ("3", 3.0), ("(-4)", -4.0), ("(25%)", 0.25), ("1.5e-5", 1.5e-5)];
    let leaf = proptest::sample::select(leaves.to_vec()).prop_map(|(text, value)| (text.to_owned(), value));
    leaf.prop_recursive(4, 16, 2, |inner| {
        (0..9u8, inner.clone(), inner).prop_map(|(form, (a, x), (b, y)): (u8, (String, f64), (String, f64))| match form
        {
            0 => (format!("({a} + {b})"), x + y),
            1 => (format!("({a} - {b})"), x - y),
            2 => (format!("({a} * {b})"), x * y),
            3 => (format!("({a} / {b})"), x / y),
            4 => (format!("({a} ^ {b})"), x.powf(y)),
            5 => (format!("({a} ^ 2)"), x * x),
            6 => (format!("(-{a})"), -x),
            7 => (format!("abs({a})"), x.abs()),
            _ => (format!("hypot({a}, {b})"), x.hypot(y)),
        })
    })
}

const LETS: &str = "let a = 1.7\nlet b = -2.3\nlet c = 0.6\n";

proptest! {
    #![proptest_config(seeded(12))]

    /// Each expression is worked forwards, and backwards for a quantity that is buried in it.
    #[test]
    fn brackets_are_never_lost(expressions in proptest::collection::vec(expression(), 40)) {
        let forwards = |index: usize| format!("let x{index} = c * {}\n", expressions[index].0);
        let outcome = brk::run(&(0..expressions.len()).fold(LETS.to_owned(), |text, index| text + &forwards(index)));
        let is_tame = |index: &usize| {
            (1e-3..1e6).contains(&expressions[*index].1.abs()) && outcome.value(&format!("x{index}")).is_some()
        };
        let lets = (0..expressions.len()).filter(is_tame).fold(LETS.to_owned(), |text, index| text + &forwards(index));
        // Beside a tiny number, too few digits are left of a quantity to work back to it.
        let is_even = |index: &usize| !expressions[*index].0.contains("e-5");
        let backwards = (0..expressions.len()).filter(is_tame).filter(is_even).map(|index| {
            let model = format!("model m{index} < a, b, c, w: signed Number; w = c * {} >", expressions[index].0);
            format!("{model}\nm{index} < b b; c c; w x{index} >\n")
        });
        let steps = worked(&explain(&(lets.clone() + &backwards.collect::<String>()), &["--digits", "15"]).stdout);
        prop_assert!(steps.len() >= 15, "only {steps:#?}");
        let again = brk::run(&steps.iter().enumerate().fold(lets, |text, (index, step)| {
            let formula = step.formula.replace(&format!("{}.", step.design), "").replace('w', &step.design.replace('m', "x"));
            text + &format!("let formula{index} = {formula}\nlet line{index} = {}\n", step.substituted)
        }));
        for (index, step) in steps.iter().enumerate() {
            let result: f64 = step.result.parse().unwrap();
            for name in ["formula", "line"] {
                let found = again.value(&format!("{name}{index}")).map(|found| found.value);
                prop_assert!(found.is_some_and(|found| is_close(found, result, 1e-6)), "{name}: {found:?} in {step:#?}");
            }
            let is_known = expressions.iter().any(|(_, value)| is_close(result, 0.6 * value, 1e-9));
            prop_assert!(is_known || step.design != "let", "{step:#?}");
        }
    }
}

#[test]
fn a_function_is_defined_once_and_each_call_is_worked_out() {
    let text = "## Its doc\nlet square(x) = x^2\nlet f(x) = if(x < 2 or x > 9, 0, square(x) + 1)\nlet a = 2 * f(3)\nlet b = f(1)";
    let ran = explain(text, &[]).exits(0);
    shows(
        &ran,
        "a = 2 * f(3) = 2 * 10 = 20 where f(x) = if(x < 2 or x > 9, 0, square(x) + 1) and square(x) = x^2 Its doc",
    );
    shows(&ran, "and f(3) = 9 + 1 = 10 as 3 >= 2 and 3 <= 9 where square(3) = 3^2 = 9");
    shows(&ran, "b = f(1) = 0 as 1 < 2 or 1 > 9");
    assert_eq!(ran.stdout.matches("square(x) =").count(), 1);
}

#[test]
fn an_extreme_says_where_it_falls() {
    // x (4 - x) is greatest at 2, and the saw's tooth reaches 3 only as x comes up to it.
    let ran =
        explain("let a = max(x * (4 - x) for x from 0 to 3)\nlet b = max(mod(x, 3) for x from 0 to 4)", &[]).exits(0);
    shows(&ran, "= 2 * (4 - 2) = 4 at x = 2");
    shows(&ran, "at x = 3 The values are those just before it.");
    shows(&explain("require min(sin(t) for t from 0deg to 360deg) > 0", &[]).exits(1), "t = 270");
}

#[test]
fn a_list_shows_its_formula_and_one_item_and_is_never_dumped() {
    let text = "let xs = from 1mm to 1000000mm step 1mm\nlet ys = xs * (2000000mm - xs) / 2mm\nlet least = min(ys)";
    let ran = explain(text, &["--digits", "7"]).exits(0);
    shows(&ran, "1,000,000 values between");
    shows(&ran, "It is item 1 of 1,000,000. where ys = xs * (2000000 mm - xs) / 2 mm so item(ys, 333334) =");
    assert!(ran.stdout.len() + crate::support::run(text, &[]).stdout.len() < 1500, "{}", ran.stdout);
}

#[test]
fn a_models_let_is_working_and_not_a_result() {
    let text =
        "model m < x: Length; y: Length\n## Twice x\nlet k = 2 * x\nlet ks = [1, 2] * k; y = sum(ks) >\nm < x 1mm >";
    let ran = explain(text, &[]).exits(0);
    shows(&ran, "given x 1mm 1. Twice x k = 2 * x = 2 * 1 mm = 2.000 mm");
    shows(&ran, "= 6.000 mm The total of a list. where ks = [1, 2] * k");
    assert!(!crate::support::run(text, &[]).stdout.contains(" k"));
}

#[test]
fn a_cams_peak_is_shown_with_its_angle_and_without_the_cases_that_do_not_arise() {
    // A cycloidal rise accelerates hardest a quarter of the way up, at 2 pi h / beta^2 = 28.65 mm per square radian.
    let cam =
        |law: &str| format!("cam c < motion [rise(20mm, 120deg, {law}), fall(20mm, 180deg, {law})]; speed 600rpm >");
    let ran = explain(&cam("cycloidal"), &["peak_acceleration"]).exits(0);
    shows(&ran, "= (62.83 rad/s)^2 * 28.65 mm = 113.1 m/s²");
    shows(&ran, "angle = 30 deg");
    assert!(!ran.stdout.contains("unbounded"), "{}", ran.stdout);
    shows(&explain(&cam("uniform"), &["peak_acceleration"]), "if(");
}

#[test]
fn a_measured_lift_says_how_far_it_strays() {
    // Rounding to a hundredth leaves each reading within half of that of a smooth curve.
    let text = "let angles = from 0deg to 180deg step 2deg\nlet lifts = round(200 * (1 - cos(2 * angles))^2) * 0.01mm\n\
                cam c < motion [measured(angles, lifts)] >";
    explain(text, &[]).says("strays from its 91 readings by at most 0.00");
    let stray = crate::support::run(text, &["--format", "json"]).json()["measured"][0]["stray"].as_f64().unwrap();
    assert!((1e-6..1e-5).contains(&stray), "{stray}");
}

#[test]
fn a_search_says_what_was_proved() {
    let solve = |entries: &str| explain(&format!("x: Number to 10\n{entries}"), &[]);
    shows(&solve("x + exp(x) = 5"), "This solution is proved to be the only one within the bounds.");
    shows(&solve("(x - 1) * (x - 2) * (x - 3) = 0"), "This is one of 3 solutions, proved to be the only ones");
    shows(
        &solve("(x - 1) * (x - 2) * (x - 3) = 0\nrequire x > 2.5"),
        "the only one left by the bounds and the requirements",
    );
}

#[test]
fn what_cancels_is_shown_dropping_out() {
    // Half of 12.25 kg*m^2 times (52.36 rad/s)^2.
    let ran = explain("stop < inertia 12.25kg*m^2; speed 500rpm; find energy >", &["energy"]).exits(0);
    shows(&ran, "drop out.");
    shows(&ran, "= 16.79 kJ");
}
