//! A fit's readings as points with its curve, and its residuals.

use super::graph::{Extent, Graph};
use super::picture::Picture;
use super::point::{Point, at};
use crate::analysis::Analysis;
use crate::diagnostic::clipped;
use crate::fit::{Comparison, Settled, unit_of_differences};

pub(crate) fn of_fit(analysis: &Analysis, settled: &Settled) -> Vec<Picture> {
    settled.comparisons.iter().flat_map(|comparison| pictures(analysis, comparison)).flatten().collect()
}

fn pictures(analysis: &Analysis, comparison: &Comparison) -> [Option<Picture>; 2] {
    let Comparison { statement, measured, along, readings, residuals } = comparison;
    let (fit, notation) = (&analysis.system.fits[*statement], analysis.notation);
    // A list that is written out makes a poor title.
    let title =
        |text: &str, otherwise: &str| if text.contains(['[', '"']) { otherwise.to_owned() } else { clipped(text) };
    let across = title(&along.name, along.measure.kind.map_or("value", |kind| kind.noun()));
    let up = title(
        &analysis.sources().one_line(fit.sides[*measured].1),
        fit.measure.kind.map_or("reading", |kind| kind.noun()),
    );
    let points = |ys: &[f64]| along.values.iter().zip(ys).map(|(&x, &y)| at(x, y)).collect::<Vec<Point>>();
    let mut curve =
        points(&readings.iter().zip(residuals).map(|(reading, residual)| reading - residual).collect::<Vec<_>>());
    curve.sort_by(|a, b| a.x.total_cmp(&b.x));
    let x = || Extent::of(&across, along.values.iter().copied(), |size| Some(along.measure.unit(size, notation)));

    let heights = readings.iter().copied().chain(curve.iter().map(|point| point.y));
    let y = Extent::of(&up, heights, |size| Some(fit.unit.clone().unwrap_or_else(|| fit.measure.unit(size, notation))));
    let fitted = x().zip(y).map(|(x, y)| {
        let mut graph = Graph::new(x, y);
        graph.draw(&[]);
        graph.scatter(&points(readings));
        graph.line(&curve);
        let caption = format!("{up} against {across}: the readings as points, and the fitted model");
        graph.canvas.finish(format!("fit-{}", statement + 1), caption)
    });
    let both_ways = residuals.iter().flat_map(|&residual| [residual, -residual]);
    let y = Extent::of("residual", both_ways, |size| Some(unit_of_differences(fit, size, notation)));
    let left_over = x().zip(y).map(|(x, y)| {
        let mut graph = Graph::new(x, y);
        graph.draw(&[]);
        graph.scatter(&points(residuals));
        graph.canvas.finish(
            format!("residuals-{}", statement + 1),
            format!("The residuals of {up}: each reading less the model"),
        )
    });
    [fitted, left_over]
}
