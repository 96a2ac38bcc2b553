//! Problems whose roots are known by construction: whatever is listed is a root, and a complete search lacks none.

use std::f64::consts::{PI, TAU};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::designs::{analyse, has_code, messages, thorough};
use crate::analysis::Analysis;
use crate::diagnostic::Severity;

type Random = Pcg64Mcg;

/// Runs so many cases, each of which says whether it was settled, and wants nine in ten to be.
fn assert_mostly_settled(seed: u64, cases: usize, case: impl Fn(&mut Random) -> bool) {
    let (mut random, cases) =
        (Random::seed_from_u64(seed + 100 * thorough().unwrap_or(0)), thorough().map_or(cases, |_| 20 * cases));
    let settled = (0..cases).filter(|_| case(&mut random)).count();
    assert!(10 * settled >= 9 * cases, "only {settled} of {cases} are settled");
}

fn hundredths(random: &mut Random, low: i32, high: i32) -> f64 {
    f64::from(random.random_range(low..=high)) / 100.0
}

fn shown(analysis: &Analysis, name: &str) -> Option<f64> {
    analysis.solution.as_ref()?.value(analysis.system.var_named(name)?)
}

fn warns(analysis: &Analysis) -> bool {
    analysis.diagnostics.iter().any(|found| found.severity != Severity::Note)
}

/// Holds a run to the roots that its unknowns have. Gives whether it claimed to have them all.
fn check(text: &str, names: &[&str], roots: &[Vec<f64>]) -> bool {
    let analysis = analyse(text);
    let (solution, context) =
        (analysis.solution.as_ref().expect(text), format!("{roots:?} in\n{text}\n{}", messages(&analysis)));
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-6 * b.abs() + 1e-9;
    let point: Option<Vec<f64>> = names.iter().map(|name| shown(&analysis, name)).collect();
    let is_settled = solution.is_proved() && !has_code(&analysis, "undetermined");
    let Some(point) = point else {
        assert!(roots.is_empty() || !is_settled, "none is shown of {context}");
        return is_settled;
    };
    assert!(
        roots.iter().any(|root| point.iter().zip(root).all(|(&a, &b)| is_near(a, b))),
        "{point:?} is not among {context}"
    );
    for (place, name) in names.iter().enumerate() {
        let var = analysis.system.var_named(name).unwrap();
        let Some(search) = solution.searches.iter().find(|search| search.vars.contains(&var)) else { continue };
        let at = search.vars.iter().position(|&own| own == var).unwrap();
        let (listed, wanted) = (search.solutions.iter().map(|own| own[at]), roots.iter().map(|root| root[place]));
        assert!(
            listed.clone().all(|a| wanted.clone().any(|b| is_near(a, b))),
            "{:?} are not all of {context}",
            search.solutions
        );
        let lacks = wanted.clone().any(|b| !listed.clone().any(|a| is_near(a, b)));
        assert!(!is_settled || !lacks, "{:?} are called all of {context}", search.solutions);
    }
    assert!(!is_settled || (roots.len() > 1) == has_code(&analysis, "several_solutions"), "{context}");
    is_settled
}

/// `(p - a) * (q - b) = 0`, in one of the ways in which it can be written.
fn product(random: &mut Random, (p, a): (&str, f64), (q, b): (&str, f64)) -> String {
    match random.random_range(0..5) {
        0 => format!("({p} - ({a})) * ({q} - ({b})) = 0"),
        1 => format!("({p} - ({a})) * {q} = ({b}) * ({p} - ({a}))"),
        2 => format!("{p} * ({q} - ({b})) = ({a}) * ({q} - ({b}))"),
        3 => format!("{p} * {q} + ({a}) * ({b}) = ({a}) * {q} + ({b}) * {p}"),
        _ => format!("({p} - ({a})) * ({q} - ({b})) / (1 + {p}^2) = 0"),
    }
}

/// Two lines meet a circle. Solving their product for either unknown divides by the other's factor.
#[test]
fn a_divisor_that_can_be_zero_loses_no_roots() {
    assert_mostly_settled(1, 80, |random| {
        let [a, b] = [(); 2].map(|()| hundredths(random, -120, 120) * f64::from(random.random_range(0..4) > 0));
        let radius = hundredths(random, 200, 400);
        let other = |own: f64| (radius * radius - own * own).sqrt();
        let mut roots = vec![vec![a, other(a)], vec![a, -other(a)], vec![other(b), b], vec![-other(b), b]];
        let is_signed = random.random();
        roots.retain(|root| is_signed || root.iter().all(|&value| value > 0.0));
        let (kind, first) = (if is_signed { "signed Number" } else { "Number" }, product(random, ("x", a), ("y", b)));
        check(&format!("x, y: {kind}\n{first}\nx^2 + y^2 = {radius}^2\nfind x, y"), &["x", "y"], &roots)
    });
}

#[test]
fn a_common_factor_of_curves_loses_no_roots() {
    assert_mostly_settled(2, 60, |random| {
        let (a, b, sum) = (hundredths(random, 110, 300), hundredths(random, -200, 200), hundredths(random, 400, 900));
        let first = product(random, ("exp(x)", a), ("y^3", b));
        let roots = [vec![a.ln(), sum - a.ln()], vec![sum - b.cbrt(), b.cbrt()]];
        check(&format!("x, y: signed Number from -20 to 20\n{first}\nx + y = {sum}\nfind x, y"), &["x", "y"], &roots)
    });
}

/// With `x = a` any `y` fits. The other root is isolated, and is the answer once a requirement rules the line out.
#[test]
fn a_line_of_roots_is_never_passed_over() {
    assert_mostly_settled(3, 60, |random| {
        let (a, b, c) = (hundredths(random, -300, 100), hundredths(random, 150, 400), hundredths(random, -300, 300));
        let second = match random.random_range(0..3) {
            0 => format!("(x - ({a})) * (x - {b}) = 0"),
            1 => format!("x^2 - ({a} + {b}) * x + ({a}) * {b} = 0"),
            _ => format!("(x - ({a})) * (x + y - {b} - ({c})) = 0"),
        };
        let text = format!("x, y: signed Number\n{}\n{second}\nfind x, y\n", product(random, ("x", a), ("y", c)));
        let free = analyse(&text);
        assert!(warns(&free) || has_code(&free, "unproved"), "{text}");
        check(&format!("{text}require x > 1.2"), &["x", "y"], &[vec![b, c]]) && warns(&free)
    });
}

/// `x + step * floor(x)` has gaps, and never reaches the top of a tread.
#[test]
fn a_jump_is_no_root() {
    assert_mostly_settled(4, 100, |random| {
        let (step, tread) = (hundredths(random, 20, 300), f64::from(random.random_range(1..6)));
        let part = *[0.0, 0.25, 0.999, 1.0, 1.0 + step / 2.0].choose(random).unwrap();
        let stairs = match random.random() {
            true => "floor(x)".to_owned(),
            false => (1..=7).map(|edge| format!("if(x >= {edge}, 1, 0)")).collect::<Vec<_>>().join(" + "),
        };
        let text = format!("x: Number to 7\nx + {step} * ({stairs}) = {tread} * (1 + {step}) + {part}\nfind x");
        check(&text, &["x"], &Vec::from_iter((part < 1.0).then(|| vec![tread + part])))
    });
}

/// Each side is `x + a`, but has no value at `a`. So close to the hole as a thousandth, the proof may run out.
#[test]
fn a_hole_is_no_root() {
    assert_mostly_settled(5, 80, |random| {
        let (a, off) = (hundredths(random, 50, 400), *[0.0, 0.001, 0.3, -0.3].choose(random).unwrap());
        let left = [
            format!("(x^2 - {a}^2) / (x - {a})"),
            format!("(x + {a}) * (x - {a}) / (x - {a})"),
            format!("x + {a} * (exp(x) - exp({a})) / (exp(x) - exp({a}))"),
        ];
        let text = format!("x: Number to 50\n{} = 2 * {a} + ({off})\nfind x", left.choose(random).unwrap());
        check(&text, &["x"], &Vec::from_iter((off != 0.0).then(|| vec![a + off]))) || off.abs() < 0.01
    });
}

#[test]
fn a_later_turn_is_found_where_the_first_will_not_do() {
    assert_mostly_settled(6, 40, |random| {
        let (rate, level, turn) =
            (hundredths(random, 50, 900), hundredths(random, -90, 90), f64::from(random.random_range(2..40)));
        let (function, angle) =
            *[("sin", PI - level.asin()), ("cos", level.acos()), ("tan", level.atan())].choose(random).unwrap();
        let time = (angle + TAU * turn) / rate;
        let [low, high] = [-0.2, 0.2].map(|by| time + by / rate);
        let requirement = match random.random() {
            true => format!("require {low}s < t < {high}s"),
            false => format!("let twice = 2 * t\nrequire 2 * {low}s < twice < 2 * {high}s"),
        };
        let text = format!("t: Time\n{function}({rate}rad/s * t) = {level}\n{requirement}\nfind t");
        check(&text, &["t"], &[vec![time]]);
        shown(&analyse(&text), "t").is_some()
    });
}

/// The sum determines `r` by algebra, but only sums up to that of the bounds can be.
#[test]
fn a_determined_value_that_the_bounds_forbid_is_doubted() {
    assert_mostly_settled(7, 60, |random| {
        let (a, b, share) =
            (hundredths(random, 50, 300), hundredths(random, 50, 300), *[0.3, 0.99, 1.02, 4.0].choose(random).unwrap());
        let (formula, most) =
            [("x + y", a + b), ("x * y", a * b), ("x^2 + 3 * y", a * a + 3.0 * b)][random.random_range(0..3)];
        let text = format!(
            "x: Number to {a}; y: Number to {b}; r: Number\n{formula} = {}\nr = 2 * ({formula})\nfind r",
            share * most
        );
        let analysis = analyse(&text);
        assert_eq!(warns(&analysis), share > 1.0, "{text}\n{}", messages(&analysis));
        shown(&analysis, "r").is_some_and(|r| (r / (2.0 * share * most) - 1.0).abs() < 1e-9)
    });
}

/// A pole, or a peak far narrower than the samples' spacing, lies inside the tolerance of `y`.
#[test]
fn a_check_does_not_pass_over_a_pole_or_a_peak_within_its_tolerance() {
    assert_mostly_settled(8, 30, |random| {
        let at = hundredths(random, 140, 460) + 0.003;
        let spike =
            [format!("2 / ({at} - y)"), format!("2 / abs(y - {at})"), format!("900 * exp(-((y - {at}) * 3000)^2)")];
        let formula = format!("max({}, (1.21 * x)^4)", spike.choose(random).unwrap());
        let text =
            format!("let x = 3.21 +- 0.09\nlet y = 3.0 +- 1.67\nr: signed Number\nr = {formula}\nrequire r < 300");
        let analysis = analyse(&text);
        let fails = analysis.diagnostics.has_errors();
        assert!(fails || !analysis.worst_case.unwrap().are_checks_proved, "{text}");
        fails
    });
}
