//! What is said of a list or a motion, whose items may be far too many to show.

use super::overview::Statement;
use crate::analysis::Analysis;
use crate::diagnostic::grouped;
use crate::functions::MeasuredLift;
use crate::system::{Law, List, Measure, MotionExpr, Operand, Series};
use crate::units::{Kind, Notation};

/// A list of more is given by its length and its extremes.
const ALL_ITEMS: usize = 6;

/// What the statement's own text does not show: a list's values, or how well a motion fits its readings.
pub(crate) fn summary(analysis: &Analysis, statement: &Statement) -> Option<String> {
    let (var, notation) = (statement.var?, analysis.notation);
    let list = match &analysis.system.lists.get(&var)?.0 {
        Operand::Scalar(_) => return None,
        Operand::List(list) => list,
        Operand::Motion(motion) => {
            let fits: Vec<String> = measured_lifts(motion).map(|lift| fit(lift, motion.lift, notation)).collect();
            return (!fits.is_empty()).then(|| fits.join("; "));
        }
    };
    if is_written_out(&statement.text) {
        return None;
    }
    let numbers = match list {
        List::Fixed(Series::Even { first, last, count, .. }) if *count > ALL_ITEMS => vec![*first, *last].into(),
        _ => list.numbers(&analysis.solution.as_ref()?.values),
    };
    if !numbers.iter().all(|number| number.is_finite()) {
        return None;
    }
    let (low, high) = numbers.iter().fold((f64::MAX, f64::MIN), |(low, high), &item| (low.min(item), high.max(item)));
    let (unit, digits) = (analysis.system[var].unit(low.abs().max(high.abs()), notation), notation.digits);
    let values = if list.len() <= ALL_ITEMS {
        let items: Vec<String> = numbers.iter().map(|&item| unit.number(item, digits)).collect();
        format!("[{}] {}", items.join(", "), unit.label()).trim_end().to_owned()
    } else {
        format!("{} values between {} and {}", grouped(list.len()), unit.number(low, digits), unit.show(high, digits))
    };
    Some(if list.is_unbroken() { values } else { format!("{values}, with gaps") })
}

/// Plain numbers in brackets, and perhaps a unit.
fn is_written_out(text: &str) -> bool {
    let Some((items, unit)) = text.strip_prefix('[').and_then(|text| text.split_once(']')) else { return false };
    let is_a_literal =
        |item: &str| item.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) && !item.contains(' ');
    items.split(',').map(str::trim).all(is_a_literal)
        && !unit.trim().contains(' ')
        && !unit.trim().starts_with(['*', '+', '-', '/', '^'])
}

pub(super) fn measured_lifts(motion: &MotionExpr) -> impl Iterator<Item = &MeasuredLift> {
    motion
        .segments
        .iter()
        .filter_map(|segment| if let Law::Measured(lift) = &segment.law { Some(&**lift) } else { None })
}

fn fit(lift: &MeasuredLift, measure: Measure, notation: Notation) -> String {
    let (distance, angle) = lift.stray;
    let shown = |angle: f64| Measure::from(Kind::Angle).show(angle, notation);
    format!(
        "strays from its {} readings by at most {}, at {}{}",
        grouped(lift.readings),
        measure.show(distance, Notation { digits: 2, ..notation }),
        shown(angle),
        lift.guessed.map_or(String::new(), |[from, to]| format!(
            ", and is a guess from {} to {}",
            shown(from),
            shown(to)
        ))
    )
}
