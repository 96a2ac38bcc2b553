//! What one per cent in each given does to an answer, as bars with the longest at the top.

use super::axis::{Axis, is_plottable};
use super::canvas::{BLUE, Canvas, GREY, INK, Pen};
use super::chart::{Chart, WIDTH};
use super::picture::Picture;
use super::point::{LEFT, RIGHT, at, rectangle};
use super::text::Text;
use crate::analysis::Analysis;
use crate::diagnostic::clipped;
use crate::render::results::sensitivity::Worded;
use crate::study::{Answer, Effect, Slope};

const MOST_BARS: usize = 12;
const ROW: f64 = 24.0;
const HALF_BAR: f64 = 8.0;
/// For a fall in the given and for a rise. One is pale, so that they differ in black and white.
const SIDES: [(&str, &str, Pen); 2] = [
    ("fall", "given 1% smaller", Pen::line(BLUE, 0.8).filled("#c9dcf2")),
    ("rise", "given 1% larger", Pen::line(BLUE, 0.8).filled(BLUE)),
];

/// `None` if no given has a bar.
pub(crate) fn tornado(analysis: &Analysis, answer: &Answer) -> Option<Picture> {
    let (system, worded) = (&analysis.system, |effect| Worded { analysis, answer, effect });
    let lengths = |effect| {
        let changes = Effect::for_one_per_cent(effect, system);
        changes.map(|change| change.map(|change| worded(effect).shown(change).0).filter(|&own| is_plottable(own)))
    };
    let mut bars: Vec<_> = answer.effects.iter().map(|effect| (effect, lengths(effect))).collect();
    bars.retain(|(_, lengths)| lengths.iter().flatten().any(|&length| length != 0.0));
    bars.truncate(MOST_BARS);
    let (name, unit) = (clipped(&system[answer.var].name), worded(bars.first()?.0).shown(0.0).1);
    let title = if unit.is_empty() { format!("change in {name}") } else { format!("change in {name} [{unit}]") };
    let ends = bars.iter().flat_map(|(_, lengths)| lengths.iter().flatten()).flat_map(|&length| [-length, length]);
    let (x, mut y) = (Axis::around(title, ends, 8.0), Axis::around(String::new(), [], 1.0));
    y.ticks.clear();
    let (chart, mut canvas) = (Chart { x, y, foot: 0.0, height: ROW * bars.len() as f64 + 8.0 }, Canvas::default());
    chart.frame(&mut canvas);
    chart.x_axis(&mut canvas);
    let place = |length: f64| WIDTH * chart.x.share(length);
    for (row, (effect, lengths)) in bars.iter().enumerate() {
        let level = chart.height - 4.0 - ROW * (row as f64 + 0.5);
        // At a corner both bars may point the same way, and then they share the row.
        let shares_row = matches!(lengths, [Some(fall), Some(rise)] if fall * rise > 0.0);
        for ((length, (part, _, pen)), way) in lengths.iter().zip(SIDES).zip([-HALF_BAR, HALF_BAR]) {
            let Some(length) = length.filter(|&length| length != 0.0) else { continue };
            let from = at(place(0.0), if shares_row { level } else { level - way });
            canvas.shape(part, &rectangle(from, at(place(length), level + way)), pen);
        }
        let corner = if matches!(effect.slope, Slope::Corner { .. }) { ", at a corner" } else { "" };
        canvas.text(at(-8.0, level), LEFT, &Text::new(clipped(&system[effect.given].name), INK));
        canvas.text(at(WIDTH + 8.0, level), RIGHT, &Text::new(worded(effect).for_one_per_cent() + corner, GREY));
    }
    canvas.line("zero", &[at(place(0.0), 0.0), at(place(0.0), chart.height)], Pen::line(INK, 1.0));
    for ((_, meaning, pen), left) in SIDES.into_iter().zip([0.5 * WIDTH - 150.0, 0.5 * WIDTH + 20.0]) {
        let start = at(left, chart.height + 15.0);
        canvas.shape("", &rectangle(start - at(0.0, 5.0), start + at(18.0, 5.0)), pen);
        canvas.text(start + RIGHT * 24.0, RIGHT, &Text::new(meaning, INK));
    }
    let name_in_file = format!("sensitivity-{}", system[answer.var].name.replace('.', "-"));
    Some(canvas.finish(name_in_file, format!("What 1% in each given does to {name}")))
}
