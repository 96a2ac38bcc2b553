use std::cell::RefCell;

use super::designs::{analyse, for_all_problems, has_code, is_close, messages, value};
use crate::library::{self, TOPICS};

/// Of the pairs of a given and a result.
#[derive(Debug, Default)]
struct Tally {
    pairs: usize,
    searched: usize,
    unproved: usize,
}

/// `docs/solving.md` gives the shares that this wants.
#[test]
fn a_hidden_given_is_among_the_solutions_and_nearly_always_proved() {
    let tallies: RefCell<[Tally; 2]> = RefCell::default();
    for_all_problems(1, 25, |problem, _| {
        let hidden = &problem.hidden;
        let mut solved = analyse(&problem.design.text());
        let searches = &solved.solution.as_ref().ok_or("no solution")?.searches;
        let tally = &mut tallies.borrow_mut()[usize::from(problem.design.model.ends_with("cam"))];
        tally.pairs += 1;
        tally.searched += usize::from(!searches.is_empty());
        if !searches.iter().all(|search| search.is_complete()) {
            tally.unproved += 1;
            print!("not proved: {}", problem.design.text());
        }
        if has_code(&solved, "several_solutions") {
            let [low, high] = [-1e-4, 1e-4].map(|share| hidden.literal(hidden.value + share * hidden.value.abs()));
            solved = analyse(&problem.design.with(format!("require {low} <= {} <= {high}", hidden.name)).text());
        }
        match value(&solved, &hidden.name) {
            Some(found) if is_close(found, hidden.value, 1e-6) && solved.exit().code() == 0 => Ok(()),
            found => Err(format!("{} is {found:?}, not {}: {}", hidden.name, hidden.value, messages(&solved))),
        }
    });
    let [others, cams] = tallies.into_inner();
    println!("outside cams: {others:?}\ncams: {cams:?}");
    assert!(20 * others.unproved <= others.pairs, "{others:?}");
    assert!(2 * cams.unproved <= cams.pairs, "{cams:?}");
}

/// Start-up parses only what it needs and checks only the variant in use, so the rest is checked here.
#[test]
fn the_whole_library_passes_the_checker() {
    let text: String = TOPICS.iter().map(|(_, text)| *text).collect();
    let checked = analyse(&text);
    assert_eq!(messages(&checked), "");
    let declared = checked.files.entries().filter(|entry| entry.kind.body().is_some()).count();
    let indexed = [library::Sort::Model, library::Sort::Fragment, library::Sort::Table]
        .into_iter()
        .flat_map(|sort| library::names(sort).map(move |name| (sort, name)));
    assert_eq!(indexed.filter(|&(sort, name)| library::find(sort, name).is_some()).count(), declared);
}
