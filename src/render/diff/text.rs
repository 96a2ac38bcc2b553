//! The differences for a reader.

use super::facts::{Fact, Reading, Section, Value};
use super::likeness::is_same;
use super::{Change, Difference};
use crate::diagnostic::clipped;
use crate::render::layout::{Cell, Palette, Tone, columns};
use crate::units::{Notation, ShownUnit, significant};

const ARROW: &str = "->";

impl Difference<'_> {
    pub(crate) fn text(&self, palette: Palette) -> String {
        if self.is_comparable() && self.is_empty() {
            return "No differences in the results.\n".to_owned();
        }
        let digits = self.sides.iter().flatten().next().map_or(Notation::DIGITS, |side| side.notation.digits);
        let mut out = String::new();
        for (section, title) in Section::TITLED {
            let rows: Vec<_> = self.section(section).map(|change| row(change, digits)).collect();
            if !rows.is_empty() {
                out += &(palette.paint(title, Tone::Strong) + "\n");
                columns(&mut out, &rows, 2, palette);
            }
        }
        let [old, new] = self.outcomes();
        let verdict = match [old, new] {
            ["absent", _] => format!("The file is new, and its design {}.", phrase(new)),
            [_, "absent"] => "The file is gone.".to_owned(),
            _ if old == new => format!("The design {}, as before.", phrase(new)),
            _ => format!("The old design {}; the new one {}.", phrase(old), phrase(new)),
        };
        out + &palette.paint(&verdict, if ["holds", "absent"].contains(&new) { Tone::Plain } else { Tone::Bad }) + "\n"
    }
}

fn phrase(outcome: &str) -> String {
    if outcome.starts_with("not ") { format!("is {outcome}") } else { outcome.to_owned() }
}

fn row(change: &Change, digits: usize) -> Vec<Cell> {
    let fact = change.fact();
    let (mark, tone) = match (&change.old, &change.new) {
        (None, _) => ("+", Tone::Good),
        (_, None) => ("-", Tone::Bad),
        _ => ("~", Tone::Faint),
    };
    let old = change.old.as_ref().filter(|_| change.new.is_some());
    let cells = match (old.map(|old| &old.reading), &fact.reading) {
        (Some(Reading::Value(old)), Reading::Value(new)) => moved(change, old, new, digits),
        (old, Reading::Check { text, status, figures }) => judged(old, text, status, figures),
        _ => {
            let (before, after) = (old.map(|old| shown(old, digits)), shown(fact, digits));
            match before {
                Some(before) if before == after => vec![Cell::new(after), Cell::new(""), Cell::new("has other values")],
                Some(before) => vec![Cell::new(before), Cell::new(ARROW), Cell::new(after)],
                None if change.new.is_some() => vec![Cell::new(""), Cell::new(""), Cell::new(after)],
                None => vec![Cell::new(after)],
            }
        }
    };
    [Cell::new(mark).tone(tone), Cell::new(&fact.name).close()].into_iter().chain(cells).collect()
}

fn shown(fact: &Fact, digits: usize) -> String {
    match &fact.reading {
        Reading::Value(value) if value.origin == "assumed" => with_range(value, &value.unit, digits) + " (assumed)",
        Reading::Value(value) => with_range(value, &value.unit, digits),
        Reading::Text(text) | Reading::Check { text, .. } => clipped(text),
    }
}

fn with_range(value: &Value, unit: &ShownUnit, digits: usize) -> String {
    let range =
        value.range.map(|(low, high)| format!(" ({} to {})", unit.number(low, digits), unit.number(high, digits)));
    unit.show(value.value, digits) + &range.unwrap_or_default()
}

fn moved(change: &Change, old: &Value, new: &Value, digits: usize) -> Vec<Cell> {
    let unit = if old.measure.dimension == new.measure.dimension { &new.unit } else { &old.unit };
    let both = |digits| (with_range(old, unit, digits), with_range(new, &new.unit, digits));
    // A small move gets as many digits as it takes to see it.
    let is_seen = |&digits: &usize| match is_same(old.value, new.value) {
        true => both(digits).0 != both(digits).1,
        false => unit.number(old.value, digits) != new.unit.number(new.value, digits),
    };
    let (before, after) = both((digits..=11).find(is_seen).unwrap_or(digits));
    let signed = |text: String| if text.starts_with('-') { text } else { format!("+{text}") };
    let (moved, share) = change.movement().unzip();
    let step = ShownUnit { zero: 0.0, ..unit.clone() };
    let origins = match new.origin {
        _ if old.origin != new.origin => format!("was {}, now {}", old.origin, new.origin),
        "assumed" => new.origin.to_owned(),
        _ => String::new(),
    };
    vec![
        Cell::new(before),
        Cell::new(ARROW),
        Cell::new(after),
        Cell::new(moved.map_or(String::new(), |moved| signed(step.show(moved, digits)))),
        Cell::new(share.flatten().map_or(String::new(), |share| signed(significant(100.0 * share, 3)) + "%")).right(),
        Cell::new(origins).tone(Tone::Faint),
    ]
}

fn judged(old: Option<&Reading>, text: &str, status: &str, figures: &str) -> Vec<Cell> {
    let state = |status: &str| match status {
        "pass" => Cell::new(status).tone(Tone::Good),
        "fail" => Cell::new("FAIL").tone(Tone::Bad),
        _ => Cell::new(status).tone(Tone::Doubtful),
    };
    let (before, arrow, text) = match old {
        Some(Reading::Check { text: old, status, .. }) if old == text => (state(status), ARROW, clipped(text)),
        Some(Reading::Check { text: old, status, .. }) => {
            (state(status), ARROW, format!("{} (was {})", clipped(text), clipped(old)))
        }
        _ => (Cell::new(""), "", clipped(text)),
    };
    vec![before, Cell::new(arrow), state(status), Cell::new(text), Cell::new(figures)]
}
