//! A simulation's histories against time, one chart under another, with its events marked across them.

use super::axis::{Axis, titled};
use super::canvas::{Canvas, GREY, INK, Pen};
use super::chart::{Chart, MOST_LINES, PENS, WIDTH, key};
use super::graph::Extent;
use super::picture::Picture;
use super::point::{Point, UP, at};
use super::text::{LINE_HEIGHT, Text};
use crate::diagnostic::{clipped, grouped, joined};
use crate::render::results::runs::Run;
use crate::simulate::{Event, Happening, History};
use crate::system::Var;

const HEIGHT: f64 = 130.0;
const GAP: f64 = 36.0;
/// Charts to a picture, so that one fits a page.
const STACKED: usize = 4;
/// Events that are named, and events that are drawn at all.
const MOST_NAMED: usize = 8;
const MOST_MARKED: usize = 120;
const NAMED: Pen = Pen::line(INK, 0.9).dashed("5 3");
const UNNAMED: Pen = Pen::line(GREY, 0.5).dashed("2 3");

/// Quantities share a chart if they measure the same thing, and while there are pens to tell them apart.
fn by_scale(run: Run) -> Vec<Vec<Var>> {
    let (system, mut charts) = (&run.analysis.system, Vec::<Vec<Var>>::new());
    for var in run.account.extents.iter().filter(|extent| extent.greatest.is_finite()).map(|extent| extent.var) {
        match charts
            .iter_mut()
            .find(|chart| system[chart[0]].measure == system[var].measure && chart.len() < MOST_LINES)
        {
            Some(chart) => chart.push(var),
            None => charts.push(vec![var]),
        }
    }
    charts
}

pub(super) fn pictures(run: Run) -> Vec<Picture> {
    let charts = by_scale(run);
    let stacks = charts.chunks(charts.len().div_ceil(charts.len().div_ceil(STACKED).max(1)).max(1)).enumerate();
    let own = run.simulation.name.split_once('.').map_or(String::new(), |(_, path)| path.replace('.', "-") + "-");
    stacks.filter_map(|(number, charts)| stack(run, charts, format!("{own}histories-{}", number + 1))).collect()
}

fn stack(run: Run, charts: &[Vec<Var>], name: String) -> Option<Picture> {
    let (account, time_unit, mut canvas) = (run.account, run.time_unit(), Canvas::default());
    let x = Axis::across("time", &time_unit, [0.0, time_unit.convert(account.duration)]);
    for (level, vars) in charts.iter().rev().enumerate() {
        let histories: Vec<&[f64]> =
            vars.iter().map(|&var| account.history(History::Quantity(var))).collect::<Option<_>>()?;
        let title = joined(vars.iter().map(|&var| run.name(var).to_owned()));
        let unit = |size| Some(run.analysis.system[vars[0]].unit(size, run.analysis.notation));
        let Extent { unit, range, .. } = Extent::of(&title, histories.iter().copied().flatten().copied(), unit)?;
        let y = Axis::around(titled(&title, &unit), range.map(|end| unit.convert(end)), 4.0);
        let chart = Chart { x: x.clone(), y, foot: level as f64 * (HEIGHT + GAP), height: HEIGHT };
        chart.frame(&mut canvas);
        if level == 0 {
            chart.x_axis(&mut canvas);
        }
        for (row, ((&var, history), pen)) in vars.iter().zip(histories).zip(PENS).enumerate() {
            let points = account
                .trace
                .times
                .iter()
                .zip(history)
                .map(|(&time, &value)| at(time_unit.convert(time), unit.convert(value)));
            chart.curve(&mut canvas, &points.collect::<Vec<Point>>(), pen);
            if vars.len() > 1 {
                key(
                    &mut canvas,
                    at(WIDTH + 16.0, chart.foot + HEIGHT - 8.0 - row as f64 * LINE_HEIGHT),
                    pen,
                    &clipped(run.name(var)),
                );
            }
        }
    }
    mark_events(&mut canvas, run, charts.len(), |time| WIDTH * x.share(time_unit.convert(time)));
    canvas.note(format!("The run ends at {}, since {}.", run.time(account.duration), clipped(&run.end())));
    Some(canvas.finish(name, format!("Histories of {}", clipped(&run.simulation.name))))
}

fn mark_events(canvas: &mut Canvas, run: Run, charts: usize, place: impl Fn(f64) -> f64) {
    let events: Vec<Event> = run.events().iter().copied().filter(|event| event.time > 0.0).collect();
    let instants: Vec<&[Event]> = events.chunk_by(|a, b| place(b.time) - place(a.time) < 0.5).collect();
    if instants.len() > MOST_MARKED {
        return canvas.note(format!("Its {} events are too many to mark.", grouped(run.account.trace.event_count - 1)));
    }
    // Of many events, only the first of each sort is named.
    let (mut named, top) = (Vec::new(), charts as f64 * (HEIGHT + GAP) - GAP);
    for events in &instants {
        let event =
            events.iter().copied().find(|event| !matches!(event.what, Happening::Begins(..))).unwrap_or(events[0]);
        let is_named =
            instants.len() <= MOST_NAMED || (named.len() < MOST_NAMED && !named.contains(&run.parts_of(event)));
        let x = place(event.time);
        for foot in (0..charts).map(|level| level as f64 * (HEIGHT + GAP)) {
            canvas.grid_line("event", [at(x, foot), at(x, foot + HEIGHT)], if is_named { NAMED } else { UNNAMED });
        }
        if is_named {
            named.push(run.parts_of(event));
            canvas.callout(at(x, top), UP, Text::new(run.told(event).replace('`', ""), INK));
        }
    }
}
