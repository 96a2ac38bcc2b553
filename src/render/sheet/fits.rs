//! A file's fits, on the sheet.

use crate::analysis::Analysis;
use crate::render::layout::Tone;
use crate::render::page::{Fit, Passage, code, grid, marked, text, toned};
use crate::render::pictures;
use crate::render::results::fits::{agreement, remarks, rows, statement};

pub(super) fn passages(analysis: &Analysis) -> Vec<Passage> {
    let mut passages = Vec::new();
    for settled in &analysis.fits.settled {
        let names: Vec<&str> = settled.unknowns.iter().map(|&var| &*analysis.system[var].name).collect();
        passages.push(Passage::Section(text(format!("Fit of {}", names.join(", ")))));
        for comparison in &settled.comparisons {
            let pieces =
                [code(statement(analysis, comparison)), text(format!(": {}", agreement(analysis, comparison)))];
            passages.push(Passage::Paragraph(pieces.into_iter().flatten().collect()));
        }
        let cells = |[name, value, error, interval]: [String; 4]| {
            vec![code(name), toned(Tone::Strong, value), text(error), text(interval)]
        };
        let figures = ["Value", "Standard error", "95% interval"].map(|head| (head, Fit::Number));
        passages.extend(grid(
            [("Fitted", Fit::Wide)].into_iter().chain(figures),
            rows(analysis, settled).into_iter().map(cells).collect(),
        ));
        passages.push(Passage::Paragraph(marked(Tone::Plain, &remarks(analysis, settled).join(" "))));
        passages.push(Passage::Pictures(pictures::of_fit(analysis, settled)));
    }
    passages
}
