//! The load cases and what was chosen for them, on the sheet.

use crate::diagnostic::grouped;
use crate::render::layout::{Cell, Tone};
use crate::render::page::{Fit, Passage, Rich, code, grid, headed, marked, text, toned};
use crate::render::results::cases::Comparison;
use crate::render::results::choices::Selection;

/// The cells of the column at `coded` are paths or formulas. A part's name is never read as markup.
fn table(heads: impl IntoIterator<Item = (String, Fit)>, rows: Vec<Vec<Cell>>, coded: usize) -> Option<Passage> {
    let cell =
        |(column, cell): (usize, Cell)| if column == coded { code(cell.text) } else { toned(cell.tone, cell.text) };
    grid(heads, rows.into_iter().map(|row| row.into_iter().enumerate().map(cell).collect()).collect())
}

fn heads<const N: usize>(heads: [(&str, Fit); N]) -> [(String, Fit); N] {
    heads.map(|(head, fit)| (head.to_owned(), fit))
}

pub(super) fn comparison(comparison: &Comparison) -> Vec<Passage> {
    let names = || comparison.names().map(|name| (name, Fit::Number));
    let mut passages = vec![Passage::Section(text("Load cases"))];
    for (title, rows) in ["Given", "Answer"].into_iter().zip(comparison.values()) {
        passages.extend(table(heads([(title, Fit::Wide), ("Unit", Fit::Narrow)]).into_iter().chain(names()), rows, 0));
    }
    let of_margins =
        heads([("Margin of", Fit::Wide)]).into_iter().chain(names()).chain(heads([("Governs", Fit::Narrow)]));
    passages.extend(table(of_margins, comparison.margins(), 0));
    passages.extend(comparison.omission().map(|omission| Passage::Paragraph(marked(Tone::Plain, &omission))));
    passages
        .push(Passage::Paragraph(text(format!("The summary and the working below are for {}.", comparison.subject()))));
    passages
}

pub(super) fn selection(selection: &Selection) -> Vec<Passage> {
    let (mut headline, tone) = selection.headline();
    headline[..1].make_ascii_uppercase();
    let mut passages = vec![Passage::Section(text("Selection")), Passage::Paragraph(toned(tone, headline + "."))];
    passages.extend(table(heads([("Name", Fit::Wide), ("Chosen", Fit::Wide)]), selection.settings(), 0));
    if let Some((limits, method)) = selection.account() {
        passages.push(Passage::Paragraph(text(format!("Method: {method}."))));
        let limits: Vec<Rich> = limits.into_iter().map(code).collect();
        passages.extend(headed("Limits that bind", (!limits.is_empty()).then_some(Passage::List(limits))));
    }
    let columns = [
        ("Row", Fit::Wide),
        ("Objective", Fit::Number),
        ("Case", Fit::Narrow),
        ("Reason", Fit::Wide),
        ("Figures", Fit::Wide),
        ("Margin", Fit::Narrow),
    ];
    for (title, pass) in [("Passing", true), ("Rejected", false)] {
        let (rows, more) = selection.rows(pass);
        let rest = (more > 0).then(|| Passage::Paragraph(text(format!("And {} more.", grouped(more)))));
        passages.extend(headed(title, table(heads(columns), rows, 3).into_iter().chain(rest)));
    }
    passages
}
