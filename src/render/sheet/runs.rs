//! A simulation's histories and its timeline, on the sheet.

use crate::render::layout::Tone;
use crate::render::page::{Fit, Passage, code, grid, headed, marked, text};
use crate::render::results::runs::Run;

pub(super) fn passages(run: Run) -> Vec<Passage> {
    let rows = run
        .extents()
        .map(|(name, numbers, unit)| [code(name)].into_iter().chain(numbers.map(text)).chain([text(unit)]).collect());
    let figures = ["First", "Last", "Least", "Greatest"].map(|head| (head, Fit::Number));
    let heads = [("Name", Fit::Wide)].into_iter().chain(figures).chain([("Unit", Fit::Narrow)]);
    let mut passages = headed("Histories", grid(heads, rows.collect()));
    let rows = run.timeline().into_iter().map(|(time, what)| vec![text(time), marked(Tone::Plain, &what)]);
    passages.extend(headed("Timeline", grid([("Time", Fit::Number), ("Event", Fit::Wide)], rows.collect())));
    passages
}
