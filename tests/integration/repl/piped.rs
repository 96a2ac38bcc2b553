//! Expressions, commands, studies and errors, with the input piped in.

use super::{ends_with_number, repl, torque, winch_torque, with_winch};
use crate::support::{Folder, WINCH, project_files};

#[test]
fn is_a_calculator_that_knows_units() {
    let input = "2 + 3\n100N*m * 3000rpm\n3in + 2in\nsqrt(16)\n-2^2\n1hp -> W\n[1, 2] kW\n100degC -> degF\n";
    let lines = "5\n31.42 kW\n5.000 in\n4\n-4\n745.7 W\n[1.000, 2.000] kW\n212.0 °F\n";
    assert_eq!(repl(input).exits(0).stdout, lines);
    repl("from 1mm to 100mm step 1mm\n").exits(0).says("19.00, 20.00, ... 100 in all] mm");
}

#[test]
fn a_sign_that_touches_its_number_gives_and_a_spaced_one_subtracts() {
    ends_with_number(&repl("let x = 10\nx - 3\n").exits(0), 7.0);
    ends_with_number(&repl("let x = 10\nx - 3\nx\n").exits(0), 10.0);
    ends_with_number(&repl("let x = 10\nx -3\nx\n").exits(0), -3.0);
}

#[test]
fn builds_a_design_line_by_line_and_says_what_is_missing() {
    let start = "band_brake b < >\nfind torque\ndrum 500mm\nb.wrap 5/8 rev\nmu 0.25\neffort 2000N at 500mm\n";
    repl(start).exits(2).says("`torque` is not determined: 1 more given is needed").says("give `pin`");
    let ran = repl(&format!("{start}pin 100mm\ntorque\n")).exits(0);
    assert!(!ran.stderr.contains("error"), "{}", ran.stderr);
    ends_with_number(&ran, winch_torque(0.25));
}

#[test]
fn shows_what_moved_and_nothing_else() {
    let ran = with_winch("1 + 1\nb.mu 0.3").exits(0);
    let after = ran.stdout.split_once("\n2\n").unwrap().1;
    let row = after.lines().find(|line| line.contains("b.torque")).unwrap();
    assert!(row.contains(&format!("{:.0} N·m", winch_torque(0.3))) && row.ends_with("was 4173 N·m, +34.7%"), "{row}");
    assert!(!after.contains("b.slack"), "{after}");
}

#[test]
fn gathers_lines_while_a_block_or_a_list_is_open() {
    let design = "band_brake b <  # >\n  drum 500mm; wrap 5/8 rev\n\n  require torque > 1N*m\n\
        mu 0.25\n  effort 2kN at 0.5m; pin 0.1m >";
    ends_with_number(&repl(&format!("{design}\nb.torque\n")).exits(0), winch_torque(0.25));
    ends_with_number(&repl("let xs = [1,\n  2, 3\n]\nsum(xs) *\n  2\n").exits(0), 12.0);
    ends_with_number(&repl("2 * (3\n1 + 1\n").exits(2), 2.0);
    ends_with_number(&repl("1 +\r\n2\r\n").exits(0), 3.0);
}

#[test]
fn a_block_with_a_faulty_head_gives_nothing_to_the_design_before_it() {
    ends_with_number(&with_winch("band-brake c <\n  mu 0.4\n>\nb.torque").exits(2), winch_torque(0.25));
    repl("band_brake b <\n mu 0.3\n").exits(2).says("missing its closing `>`");
    repl("band_brake b <\n mu 0.3\n:show source\n").exits(2).says("missing its closing `>`");
}

#[test]
fn errors_point_at_the_line_as_typed() {
    let ran = with_winch("1 + 1\n  b.mu 0.3kg\nb.muu 2\n1mm + torque").exits(2);
    ran.says("<input>:3:8]").says("3 │   b.mu 0.3kg").says("<input>:4:3]").says("5 │ 1mm + torque");
}

#[test]
fn the_exit_code_is_the_worst_of_the_refused_lines_and_the_final_design() {
    with_winch("nonsense 3\n1 + 1").exits(2).says("2\n");
    with_winch("mu -1").exits(1);
    with_winch("require torque <= 1N*m").exits(1).says("FAIL");
    with_winch("require torque <= 1N*m\n:undo").exits(0);
    with_winch(":quit\nnonsense 3").exits(0);
    assert_eq!(repl("").exits(0).stdout, "");
}

#[test]
fn a_conflict_stays_so_that_the_problem_can_be_turned_round() {
    let ran = with_winch("torque 5kN*m\n:unset effort\neffort -> N").exits(0).says("error[conflict]");
    ends_with_number(&ran, 2000.0 * 5000.0 / winch_torque(0.25));
}

#[test]
fn an_expression_without_a_value_says_why() {
    with_winch("b.power").exits(2).says("`power` is not determined").says("give `speed`");
    let ran = repl("1/0\n").exits(1).says("division by zero in `1/0`");
    assert!(!ran.stderr.contains("__") && ran.stdout.is_empty(), "{ran:?}");
    with_winch("sweep mu [0.2, 0.3]\ntorque").exits(1).says("add it to the table with `find`");
}

#[test]
fn runs_studies() {
    let ran = with_winch("find torque\nsweep b.mu [0.2, 0.3]\n:summary").exits(0);
    ran.says(&format!("{:.0}  ok", winch_torque(0.2))).says(&format!("{:.0}  ok", winch_torque(0.3))).says("mean");
    let range = format!("({:.0} to {:.0} N·m)", winch_torque(0.2), winch_torque(0.3));
    with_winch("mu 0.25 +- 0.05\ntorque\n:samples 200 7").exits(0).says(&range).says("200 samples, seed 7");
    for halves in ["vary pin from 50mm to 200mm\nmaximize torque", "maximize b.torque\nvary b.pin from 50mm to 200mm"] {
        let ran = with_winch(&format!("{halves}\ntorque -> N*m")).exits(0).says("bottom of its range");
        ends_with_number(&ran, torque(0.25, 2000.0, 0.5, 0.05, 0.5));
    }
}

#[test]
fn commands_show_explain_and_document() {
    with_winch(":show").exits(0).says("b (band_brake)");
    with_winch("1 + 1\n:units us\n:digits 6\ntorque")
        .exits(0)
        .says(&format!("{:.1} lbf·in", winch_torque(0.25) / 0.112_984_829));
    with_winch("rotation").exits(0).says("\nforward\n");
    let folder = Folder::new().with("w.brk", WINCH);
    for (command, arguments) in
        [(":explain torque", &["explain", "w.brk", "b.torque"][..]), (":doc b", &["doc", "band_brake"])]
    {
        let wanted = folder.run(arguments).exits(0).stdout;
        assert!(wanted.len() > 100 && with_winch(command).exits(0).stdout.ends_with(&wanted), "{command}");
    }
    repl(":help\n").exits(0).says(":unset").says(":save");
}

#[test]
fn a_misused_command_says_how_to_mend_it() {
    for (command, advice) in [
        (":shwo", "did you mean `:show`?"),
        (":units metric", "si | us | auto"),
        (":digits 0", "1 to 17"),
        (":save", "`FILE`"),
        (":load absent.brk", "cannot read `absent.brk`"),
        (":unset b.muu", "did you mean `b.mu`?"),
        (":undo\n:undo", "nothing to undo"),
        (":explain torqe", "torque"),
        (":samples 100", "needs tolerances"),
        (":summary", "no sweep"),
        (":show c", "nothing called `c`"),
        ("quit", "`:quit`"),
    ] {
        with_winch(command).exits(2).says(advice);
    }
}

#[test]
fn takes_every_starter_as_a_file_does() {
    for starter in project_files("src/library/starters", "brk") {
        let text = std::fs::read_to_string(&starter).unwrap();
        let folder = Folder::new().with("file.brk", &text);
        let ran = folder.pipe(&[], &format!("{text}:show\n")).exits(0);
        assert!(ran.stdout.ends_with(&folder.run(&["file.brk"]).exits(0).stdout), "{}", starter.display());
    }
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let ran = repl("let a = 1 # \x1b[2J\n:show source\n:\x1b[2J\n\x1b[2J\n:load \x1b[2J\n").exits(2);
    assert!(!ran.stdout.contains('\x1b') && !ran.stderr.contains('\x1b'), "{ran:?}");
}
