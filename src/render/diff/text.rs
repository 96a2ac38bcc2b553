//! The differences for a reader.

use super::facts::{Amount, Content, Fact, Section};
use super::likeness::is_same;
use super::{Change, Difference};
use crate::analysis::Analysis;
use crate::diagnostic::clipped;
use crate::render::layout::{Cell, Palette, Tone, columns};
use crate::render::results::conclusion::judges_a_limit;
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
            let rows: Vec<_> = self.worth_reading(section).map(|change| row(change, digits)).collect();
            if !rows.is_empty() {
                out += &(palette.paint(title, Tone::Strong) + "\n");
                columns(&mut out, &rows, 2, palette);
            }
        }
        let [old, new] = self.outcomes();
        let (was, is) = (phrase(old, self.sides[0]), phrase(new, self.sides[1]));
        let verdict = match [old, new] {
            ["absent", _] => format!("The file is new, and its design {is}."),
            [_, "absent"] => "The file is gone.".to_owned(),
            _ if was == is => format!("The design {is}, as before."),
            _ => format!("The old design {was}; the new one {is}."),
        };
        out + &palette.paint(&verdict, if ["holds", "absent"].contains(&new) { Tone::Plain } else { Tone::Bad }) + "\n"
    }
}

fn phrase(outcome: &str, side: Option<&Analysis>) -> String {
    match outcome {
        "holds" if !side.is_some_and(judges_a_limit) => "is solved with nothing checked".to_owned(),
        _ if outcome.starts_with("not ") => format!("is {outcome}"),
        _ => outcome.to_owned(),
    }
}

fn row(change: &Change, digits: usize) -> Vec<Cell> {
    let fact = change.fact();
    let (mark, tone) = match (&change.old, &change.new) {
        (None, _) => ("+", Tone::Good),
        (_, None) => ("-", Tone::Bad),
        _ => ("~", Tone::Faint),
    };
    let old = change.old.as_ref().filter(|_| change.new.is_some());
    let cells = match (old.map(|old| &old.content), &fact.content) {
        (Some(Content::Amount(old)), Content::Amount(new)) => moved(change, old, new, digits),
        (old, Content::Check { text, status, figures }) => judged(old, text, status, figures),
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
    match &fact.content {
        Content::Amount(value) if value.origin == "assumed" => with_range(value, &value.unit, digits) + " (assumed)",
        Content::Amount(value) => with_range(value, &value.unit, digits),
        Content::Text(text) | Content::Check { text, .. } => clipped(text),
    }
}

fn with_range(value: &Amount, unit: &ShownUnit, digits: usize) -> String {
    let range =
        value.range.map(|(low, high)| format!(" ({} to {})", unit.number(low, digits), unit.number(high, digits)));
    unit.show(value.value, digits) + &range.unwrap_or_default()
}

fn moved(change: &Change, old: &Amount, new: &Amount, digits: usize) -> Vec<Cell> {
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

fn judged(old: Option<&Content>, text: &str, status: &str, figures: &str) -> Vec<Cell> {
    let state = |status: &str| match status {
        "pass" => Cell::new(status).tone(Tone::Good),
        "fail" => Cell::new("FAIL").tone(Tone::Bad),
        _ => Cell::new(status).tone(Tone::Doubtful),
    };
    let (before, arrow, text) = match old {
        Some(Content::Check { text: old, status, .. }) if old == text => (state(status), ARROW, clipped(text)),
        Some(Content::Check { text: old, status, .. }) => {
            (state(status), ARROW, format!("{} (was {})", clipped(text), clipped(old)))
        }
        _ => (Cell::new(""), "", clipped(text)),
    };
    vec![before, Cell::new(arrow), state(status), Cell::new(text), Cell::new(figures)]
}
