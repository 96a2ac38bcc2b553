//! The grip that each axle of a vehicle uses, against its deceleration.

use super::super::element::Element;
use super::super::graph::{Extent, Graph, spread};
use super::super::picture::Picture;
use super::super::point::{LEFT, Point, UP, at};
use super::super::response::Response;

const GRIPS: [&str; 2] = ["front_grip", "rear_grip"];

pub(super) fn of_fixed_split(axles: &Element) -> Option<Picture> {
    let names =
        ["wheelbase", "cg_to_rear", "cg_height", "front_braking", "downforce_ratio", "aero_balance", "sensitivity"];
    let (held, last) = (axles.values(&names), last_rate(axles));
    let [front, rear] = GRIPS.map(|grip| {
        let response = Response::new(axles, "rate", grip, &held)?;
        Some(spread(0.0, last).map(|rate| at(rate, response.at(rate))).collect())
    });
    let mut graph = graph(axles, [front?, rear?])?;
    if let (Some(rate), Some(grip)) = (axles.value("lock_rate"), axles.value("grip")) {
        graph.mark("lock", at(rate, grip), UP + LEFT, axles.label("lock_rate").words);
    }
    graph.canvas.note(format!("With front_braking held at {}.", axles.shown("front_braking")?));
    Some(finish(graph, axles))
}

/// A valve or a pushout pressure makes the split change as the pedal is pressed, so this follows the whole system.
pub(super) fn of_system(element: &Element) -> Option<Picture> {
    let axles = element.part("axles")?;
    let mut held = element.values(&[
        "mass",
        "wheel",
        "front_brakes",
        "rear_brakes",
        "axles.wheelbase",
        "axles.cg_to_rear",
        "axles.cg_height",
        "axles.downforce_ratio",
        "axles.aero_balance",
        "axles.sensitivity",
        "pedal.front_bore",
        "pedal.rear_bore",
        "pedal.bias",
        "pedal.knee",
        "pedal.slope",
        "front.cylinder_bore",
        "front.pushout",
        "front.pistons",
        "front.pads",
        "front.mu",
        "front.friction_radius",
        "rear.cylinder_bore",
        "rear.pushout",
    ]);
    held.extend(element.values(match element.is("rear_type", "disc") {
        true => &["rear.pistons", "rear.pads", "rear.mu", "rear.friction_radius"],
        false => &["rear.factor", "rear.drum"],
    }));
    let response = |output: &str| Response::new(element, "pedal.rod", output, &held);
    let (rate, split, last) = (response("rate")?, response("axles.front_braking")?, last_rate(&axles));
    let hardest = (0..200).map(|step| 1.2f64.powi(step)).find(|&rod| rate.at(rod) >= last)?;
    // Until both brakes have overcome their pushout, the relations give one of them a negative force.
    let is_braking = |&rod: &f64| (0.0..=last).contains(&rate.at(rod)) && (0.0..=1.0).contains(&split.at(rod));
    let rods: Vec<f64> = spread(0.0, hardest).filter(is_braking).collect();
    let [front, rear] = GRIPS.map(|grip| {
        let grip = response(&format!("axles.{grip}"))?;
        Some(rods.iter().map(|&rod| at(rate.at(rod), grip.at(rod))).collect())
    });
    let mut graph = graph(&axles, [front?, rear?])?;
    graph.canvas.note("As the pedal is pressed harder, with any valve and pushout pressures.");
    Some(finish(graph, element))
}

fn last_rate(axles: &Element) -> f64 {
    axles.values(&["grip", "rate", "ideal_rate"]).into_iter().map(|(_, rate)| 1.1 * rate).fold(1.0, f64::max)
}

fn graph(axles: &Element, curves: [Vec<Point>; 2]) -> Option<Graph> {
    let last = last_rate(axles);
    // An axle's need of grip grows without bound as it lifts off the road, and beyond that neither line means anything.
    let on_the_road = |curve: &Vec<Point>| curve.iter().take_while(|it| (0.0..=1.6 * last).contains(&it.y)).count();
    let count = curves.iter().map(on_the_road).min()?;
    let (front, rear, ideal) =
        (&curves[0][..count], &curves[1][..count], spread(0.0, last).map(|rate| at(rate, rate)).collect::<Vec<_>>());
    let x = Extent::of("rate: deceleration over gravity", [0.0, last], |size| axles.unit("rate", size))?;
    let grips = front.iter().chain(rear).chain(&ideal).map(|point| point.y);
    let mut graph = Graph::new(x, Extent::of("grip used", grips, |size| axles.unit("grip", size))?);
    // With downforce, or grip that falls with load, an ideal split no longer uses just its rate of grip.
    let lines = [(GRIPS[0], front), (GRIPS[1], rear), ("ideal split", &ideal)];
    graph.draw(&lines[..if axles.is("tyres", "loaded") { 2 } else { 3 }]);
    if let Some(grip) = axles.value("grip") {
        graph.level("grip", grip, axles.label("grip"));
    }
    if let Some(rate) = axles.value("rate") {
        graph.upright("rate", rate, axles.label("rate"));
    }
    Some(graph)
}

fn finish(mut graph: Graph, element: &Element) -> Picture {
    graph.canvas.note("An axle locks where its line reaches the road's grip.");
    graph.canvas.finish("grip".to_owned(), format!("Grip used by the axles of {}", element.title()))
}
