//! What is shown beside the text: the command line's results, and the pictures.

use serde_json::{Value, json};

use super::language;
use crate::analysis::Analysis;
use crate::render::layout::{Cell, Tone, printable};
use crate::render::results::{listing::Printed, text};
use crate::render::{export, pictures};
use crate::source::Loader;
use crate::study::Progress;

/// What every view of a design needs.
pub(super) fn standing(analysis: &Analysis, files: &dyn Loader) -> Value {
    json!({
        "isSolved": analysis.solution.is_some(),
        "marks": language::marks(analysis, files),
        "hasSweep": !analysis.system.study.sweeps.is_empty(),
        "hasHistories": !analysis.accounts.is_empty(),
        "cams": export::cams(analysis),
    })
}

pub(super) fn results(analysis: &Analysis, progress: Progress) -> Value {
    let parts: Value = text::parts(analysis, false, progress).iter().filter_map(part).collect();
    let pictures = pictures::of_file(analysis, None, progress).into_iter();
    let pictures: Value = pictures.map(|picture| json!({ "caption": picture.caption, "svg": picture.svg })).collect();
    json!({ "parts": parts, "pictures": pictures })
}

fn part(part: &Printed) -> Option<Value> {
    let piece = |text: &str, own: Tone| json!({ "text": printable(text), "tone": tone(own) });
    Some(match part {
        Printed::Gap => return None,
        Printed::Heading(text, tone) => json!({ "kind": "heading", "piece": piece(text, *tone) }),
        Printed::Line(pieces) => {
            json!({ "kind": "line", "pieces": pieces.iter().map(|(text, tone)| piece(text, *tone)).collect::<Value>() })
        }
        Printed::Verdict(text, tone, remarks) => {
            json!({ "kind": "verdict", "piece": piece(text, *tone), "remarks": remarks })
        }
        Printed::Rows { title, rows, .. } => {
            let rows: Value = rows.iter().map(|row| row.iter().map(cell).collect::<Value>()).collect();
            json!({ "kind": "rows", "title": title, "rows": rows })
        }
    })
}

fn cell(cell: &Cell) -> Value {
    json!({ "text": printable(&cell.text), "tone": tone(cell.tone), "isRight": cell.is_right_aligned, "isClose": cell.is_close })
}

fn tone(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "plain",
        Tone::Strong => "strong",
        Tone::Faint => "faint",
        Tone::Good => "good",
        Tone::Doubtful => "doubtful",
        Tone::Bad => "bad",
    }
}
