//! What the output says of a design is true.

use crate::support::{Folder, Ran, WINCH, run};

/// 1243 MPa on a 200 mm plate.
const CRUSHED: &str = "plate_clutch c < outer_diameter 200mm; inner_diameter 120mm; mu 0.3; pressure 1243MPa >\n";

const BEAM: &str = "model beam <
  option grade: any | checked
  option section: round | square
  size: Length; depth: Length; load: Force; stress: Pressure; sag: Length
  when section is round < stress = load / (pi / 4 * size^2) >
  when section is square < stress = load / size^2; require load < 1MN >
  when grade is checked < require stress <= 100MPa >
  require possible depth < size
  require sag <= 1mm
>
";

fn sheet(text: &str) -> String {
    let folder = Folder::new().with("design.brk", text);
    folder.run(&["report", "design.brk", "-o", "sheet.md"]);
    folder.read("sheet.md")
}

#[track_caller]
fn lacks(ran: &Ran, text: &str) {
    assert!(!ran.stdout.contains(text), "{text:?} is in:\n{}", ran.stdout);
}

#[test]
fn possible_geometry_is_not_a_design_that_holds() {
    let off = "Limits not switched on in `c`: `pv` (give `duty`) and `pressure` (give `lining`).";
    for output in [run(CRUSHED, &[]).exits(0).stdout, sheet(CRUSHED)] {
        assert!(output.contains("design is solved") && output.contains("nothing was checked"), "{output}");
        assert!(output.contains(off) && !output.contains("holds"), "{output}");
        assert!(!output.contains("outer_radius > inner_radius"), "{output}");
    }
    let checks = run(CRUSHED, &["--format", "json"]).json()["checks"].to_string();
    assert!(checks.contains("outer_radius > inner_radius"), "{checks}");
    let limited = run(CRUSHED, &["--set", "c.lining=molded"]).exits(1).says("This design does not hold.");
    limited.says("Limits not switched on in `c`: `pv` (give `duty`).");
}

#[test]
fn a_users_model_is_judged_in_the_same_way() {
    let beam = |entries: &str| run(&format!("{BEAM}beam b < size 10mm; load 1kN; {entries} >"), &[]);
    let bare = beam("depth 5mm").exits(0).says("nothing was checked");
    let bare = bare.says("Limits not switched on in `b`: `stress` (give `grade`).");
    lacks(&bare.says("Not checked in `b`, for want of givens: `sag <= 1mm`."), "depth < size");
    beam("depth 20mm").exits(1).says("FAIL  depth < size");
    let whole = beam("depth 5mm; sag 0.5mm; grade checked").exits(0);
    assert!(whole.stdout.ends_with("\nThis design holds.\n"), "{}", whole.stdout);
}

#[test]
fn a_parts_limit_is_named_by_the_option_that_reaches_it() {
    let frame = "model frame < option grade: any | checked; beam top < share grade >; beam side < > >\nframe f < >";
    run(&format!("{BEAM}{frame}"), &[]).says("`top.stress` (give `grade`) and `side.stress` (give `side.grade`)");
}

#[test]
fn a_sweep_holds_only_if_something_was_checked() {
    let swept = |more: &str| run(&WINCH.replace(" >", &format!("; sweep mu [0.2, 0.3]; {more} >")), &[]).exits(0);
    swept("find torque").says("nothing was checked");
    // The torque is 2500 N*m * (exp(3.927 mu) - 1): 2983 N*m and 5620 N*m.
    swept("require torque > 2kN*m").says("holds at every point");
    swept("require torque > 4kN*m").says("holds at only some points");
    swept("require torque > 6kN*m").says("holds at no point");
    lacks(&swept("width 250mm; sweep lining [molded, cork]"), "give `lining`");
}

#[test]
fn a_torque_is_not_repeated_unless_it_differs_or_is_asked_for() {
    let winch = |more: &str| run(&WINCH.replace(" >", &format!("; {more} >")), &[]).exits(0);
    lacks(&winch("width 250mm"), "nominal_torque");
    winch("service_factor 2").says("nominal_torque");
    winch("find nominal_torque").says("nominal_torque");
}

#[test]
fn lets_stand_under_no_heading_and_show_a_conversion() {
    let text = "let bore = 5in -> mm\n";
    assert_eq!(run(text, &[]).exits(0).stdout, "given\n  bore  5in -> mm  = 127.0 mm\n");
    assert!(sheet(text).contains("127 mm"));
    Folder::new().with("a.brk", text).run(&["explain", "a.brk"]).says("= 127 mm");
}

#[test]
fn a_diff_does_not_say_that_an_unchecked_design_holds() {
    let folder = Folder::new().with("a.brk", WINCH).with("b.brk", WINCH.replace(" >", "; require torque > 1kN*m >"));
    folder.run(&["diff", "a.brk", "b.brk"]).says("The old design is solved with nothing checked; the new one holds.");
}

#[test]
fn a_diff_sees_through_the_names_in_a_formula_but_not_its_parts() {
    let differs = |old: &str, new: &str| {
        let file = |formula: &str| format!("y: Length\n{formula}");
        let folder = Folder::new().with("a.brk", file(old)).with("b.brk", file(new));
        folder.run(&["diff", "a.brk", "b.brk", "--format", "json"]).json()["differs"] == true
    };
    let old = "let f(x) = if(x < 2, x * y, 1in)\nintegral(f(u) for u from 0 to 1) = 1in";
    assert!(!differs(old, "let f(t) = if(t < 2, t * y, 25.4mm)\nintegral(f(v) for v from 0 to 1) = 1in"));
    // Other files may call it by its name.
    assert!(differs(old, &old.replace("let f(", "let h(").replace("(f(", "(h(")));
    // None of these moves `y`.
    for (part, changed) in [("x < 2", "x < 3"), ("x < 2", "x <= 2"), ("y, 1in", "y, 2in"), ("integral", "mean")] {
        assert!(differs(old, &old.replace(part, changed)), "{changed}");
    }
}
