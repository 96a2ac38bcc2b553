//! `plot CURVES against X`, of lists or of a simulation's histories.

use std::borrow::Cow;

use super::chart::{MOST_LINES, has_value};
use super::graph::{Extent, Graph};
use super::picture::Picture;
use super::point::{Point, at};
use super::text::Text;
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, grouped, joined};
use crate::render::results::runs::Run;
use crate::simulate::History;
use crate::source::Span;
use crate::system::{HistoryPlot, Measure, Plot, Plotted, Traced};
use crate::units::{Kind, ShownUnit};

/// With more events than this, a plot against time marks none.
const MOST_EVENTS: usize = 6;

struct Curve<'a> {
    numbers: Cow<'a, [f64]>,
    measure: Measure,
    unit: &'a Option<ShownUnit>,
    span: Span,
    is_scattered: bool,
}

struct Plotting<'a> {
    curves: Vec<Curve<'a>>,
    against: Curve<'a>,
    /// The design or the part that it belongs to.
    owner: Option<String>,
    /// For histories: the events to mark, by their times.
    events: Option<Vec<(f64, String)>>,
}

fn of_lists<'a>(analysis: &Analysis, plot: &'a Plot, values: &[f64]) -> Plotting<'a> {
    let curve = |own: &'a Plotted| Curve {
        numbers: own.list.numbers(values),
        measure: own.measure,
        unit: &own.unit,
        span: own.span,
        is_scattered: own.is_scattered,
    };
    let owner = plot.design.map(|design| [&*analysis.system.designs[design].name, &plot.part].join("."));
    Plotting { curves: plot.curves.iter().map(curve).collect(), against: curve(&plot.against), owner, events: None }
}

fn of_histories<'a>(run: Run<'a>, number: usize, plot: &'a HistoryPlot) -> Plotting<'a> {
    let curve = |(place, own): (usize, &'a Traced)| {
        let numbers = run.account.history(History::Plotted(number, place)).unwrap_or_default().into();
        Curve { numbers, measure: own.measure, unit: &own.unit, span: own.span, is_scattered: false }
    };
    let is_marked = plot.against.expr.as_var() == Some(run.simulation.time)
        && plot.phase.is_none()
        && run.events().len() <= MOST_EVENTS;
    let events = run.events().iter().filter(|event| is_marked && event.time > 0.0);
    Plotting {
        curves: plot.curves.iter().enumerate().map(curve).collect(),
        against: curve((plot.curves.len(), &plot.against)),
        owner: None,
        events: Some(events.map(|&event| (event.time, run.told(event).replace('`', ""))).collect()),
    }
}

/// The plots that stand in a design or are of its simulations, or with `None` those outside any.
pub(super) fn pictures(analysis: &Analysis, design: Option<usize>) -> Vec<Picture> {
    let (Some(solution), mut pictures) = (&analysis.solution, Vec::new()) else { return Vec::new() };
    let lists = analysis
        .system
        .plots
        .iter()
        .filter(|plot| plot.design == design)
        .map(|plot| of_lists(analysis, plot, &solution.values));
    let histories = Run::all_in(analysis, design).flat_map(|run| {
        run.simulation.plots.iter().enumerate().map(move |(number, plot)| of_histories(run, number, plot))
    });
    for plot in lists.chain(histories) {
        for curves in by_scale(&plot.curves) {
            let name = format!("plot-{}", pictures.len() + 1);
            pictures.push(picture(analysis, &plot, &curves, name));
        }
    }
    pictures
}

/// Curves share a chart if they measure the same thing, and while there are pens to tell them apart.
fn by_scale<'c, 'a>(curves: &'c [Curve<'a>]) -> Vec<Vec<&'c Curve<'a>>> {
    // A formula for a torque, such as an inertia times a speed squared, may come out as an energy.
    let scale =
        |curve: &Curve| if curve.measure.kind == Some(Kind::Energy) { Kind::Torque.into() } else { curve.measure };
    let mut charts: Vec<Vec<&Curve>> = Vec::new();
    for curve in curves {
        match charts.iter_mut().find(|chart| scale(chart[0]) == scale(curve) && chart.len() < MOST_LINES) {
            Some(chart) => chart.push(curve),
            None => charts.push(vec![curve]),
        }
    }
    charts
}

fn picture(analysis: &Analysis, plot: &Plotting, curves: &[&Curve], name: String) -> Picture {
    let label = |curve: &Curve| clipped(&analysis.sources().one_line(curve.span));
    let (across, labels) = (label(&plot.against), curves.iter().map(|curve| label(curve)).collect::<Vec<_>>());
    let (up, xs) = (joined(labels.iter().cloned()), &plot.against.numbers);
    let points = |curve: &&Curve| xs.iter().zip(&*curve.numbers).map(|(&x, &y)| at(x, y)).collect();
    let lines: Vec<Vec<Point>> = curves.iter().map(points).collect();
    let unit = |curves: &[&Curve], size| {
        let asked_for = curves.iter().find_map(|curve| curve.unit.clone());
        Some(asked_for.unwrap_or_else(|| curves[0].measure.unit(size, analysis.notation)))
    };
    let x = Extent::of(&across, xs.iter().copied(), |size| unit(&[&plot.against], size));
    let y = Extent::of(&up, lines.iter().flatten().map(|point| point.y), |size| unit(curves, size));

    let mut canvas = x.zip(y).map_or_else(Default::default, |(x, y)| {
        let mut graph = Graph::new(x, y);
        graph.scattered = curves.iter().map(|curve| curve.is_scattered).collect();
        graph.draw(&labels.iter().zip(&lines).map(|(label, line)| (&**label, &**line)).collect::<Vec<_>>());
        plot.events
            .iter()
            .flatten()
            .for_each(|(time, what)| graph.upright("event", *time, Text::new(what, super::canvas::GREY)));
        graph.canvas
    });
    let why = if analysis.system.study.sweeps.is_empty() { "" } else { " Whatever a sweep changes has none here." };
    // A history of one phase has no value in the others, as is meant.
    for (label, line) in labels.iter().zip(&lines).filter(|_| plot.events.is_none()) {
        let missing = line.iter().filter(|&&point| !has_value(point)).count();
        if missing > 0 {
            canvas.note(format!(
                "No value at {} of the {} points of {label}.{why}",
                grouped(missing),
                grouped(line.len())
            ));
        }
    }
    let owner =
        plot.owner.as_ref().map_or(String::new(), |path| format!(", in {}", clipped(path.trim_end_matches('.'))));
    canvas.finish(name, format!("{up} against {across}{owner}"))
}
