//! What the answers are most sensitive to, on the sheet.

use crate::analysis::Analysis;
use crate::render::layout::Tone;
use crate::render::page::{Fit, Passage, code, grid, marked, text};
use crate::render::pictures::tornado;
use crate::render::results::sensitivity::{self, Worded};
use crate::solve::Solution;
use crate::study::{self, Effect, Progress, Sensitivity};

/// A sheet is no place for more, and `brk sensitivity` gives them all.
const MOST_ANSWERS: usize = 6;
const MOST_GIVENS: usize = 60;

/// For what `find` names.
pub(super) fn passages(analysis: &Analysis, solution: &Solution, progress: Progress) -> Vec<Passage> {
    let system = &analysis.system;
    let mut answers = if system.finds.is_empty() { Vec::new() } else { study::answers(system, solution) };
    let left_out = answers.drain(MOST_ANSWERS.min(answers.len())..).len();
    if !(1..=MOST_GIVENS).contains(&Sensitivity::givens(system, solution, &answers).len()) {
        return Vec::new();
    }
    let Some(found) = sensitivity::of(analysis, &answers, progress) else { return Vec::new() };
    let mut caveats = sensitivity::caveats(analysis, &found);
    caveats.extend((left_out > 0).then(|| "`brk sensitivity` gives the other answers too.".to_owned()));
    let mut passages =
        vec![Passage::Section(text("Sensitivity")), Passage::Paragraph(marked(Tone::Plain, &caveats.join(" ")))];
    for answer in &found.answers {
        passages.extend(tornado(analysis, answer).map(|picture| Passage::Pictures(vec![picture])));
        let row = |effect: &Effect| {
            let worded = Worded { analysis, answer, effect };
            let figures = [worded.for_one_per_cent(), worded.in_units(), worded.remark()].map(text);
            [code(&system[effect.given].name)].into_iter().chain(figures).collect()
        };
        let first = format!("Effect on {} of", system[answer.var].name);
        let heads = [(&*first, Fit::Wide), ("For +1%", Fit::Number), ("In units", Fit::Number), ("Note", Fit::Wide)];
        passages.extend(grid(heads, answer.effects.iter().map(row).collect()));
    }
    passages
}
