//! Judges each point over the tolerances, by watching the least and the greatest that each watched value can be.

use super::region::Region;
use super::watch::{Distrust, Watch};
use crate::functions::{Function, Interval};
use crate::program::{Builder, Wire};
use crate::study::corners::first_points;
use crate::system::{System, Tolerance};

/// A direction that stays unproved costs every row many samples, so it is worth this much more work.
pub(super) const EFFORT: usize = 64;
const MOST_OPS: usize = 400_000;
/// Between samples a smooth value may pass the furthest of them by this share of their own spread.
const OVERSHOOT: f64 = 0.05;
/// A sample this share of a tolerance in from a corner shows which way the value slopes there.
const BESIDE: f64 = 1e-3;

/// Takes the tolerances, which are the region's last inputs, out of the watches and the results.
/// Gives the pairs of watches that are the two extremes of one value.
pub(super) fn fold_in(
    builder: &mut Builder,
    region: &Region,
    system: &System,
    within: &[Tolerance],
    watches: &mut Vec<Watch>,
    results: Vec<&mut Wire>,
) -> Option<Vec<[usize; 2]>> {
    let bands = &region.inputs[region.inputs.len() - within.len()..];
    let nominal: Vec<Wire> = within.iter().map(|band| Wire::Known(band.nominal(system))).collect();
    let moved: Vec<Watch> = watches
        .iter()
        .filter(|watch| bands.iter().any(|&band| builder.moves_with(band, watch.wire)))
        .cloned()
        .collect();
    let mut wires: Vec<&mut Wire> = watches.iter_mut().map(|watch| &mut watch.wire).collect();
    wires.extend(results);
    let (program, captured) = builder.extract(bands, &wires.iter().map(|wire| **wire).collect::<Vec<_>>());
    for (wire, value) in wires.into_iter().zip(builder.inline(&program, &[nominal, captured].concat())) {
        *wire = value;
    }
    let (mut spreads, mut tried) = (Vec::new(), Vec::new());
    let (doubts, moved): (Vec<Watch>, Vec<Watch>) = moved.into_iter().partition(|watch| {
        watch.solvable.is_none() && watch.cuts.len() == 2 * watch.unsafe_bands.len() && !watch.cuts.is_empty()
    });
    for watch in moved {
        let mut rises = directions(builder, region, bands, watch.wire, 1);
        if rises.contains(&None) {
            rises = directions(builder, region, bands, watch.wire, EFFORT);
        }
        spreads.push([watches.len(), watches.len() + 1]);
        let mut overshoots = Vec::new();
        for is_most in [false, true] {
            let (points, corners) = worst_points(&rises, is_most, within);
            let values = at(builder, bands, watch.wire, &points)?;
            tried.extend(points.into_iter().filter(|point| !tried.contains(point)).collect::<Vec<_>>());
            let [extreme, at_corners, other] = [(is_most, values.len()), (is_most, corners), (!is_most, values.len())]
                .map(|(is_most, count)| furthest(builder, &values[..count], is_most));
            watches.push(Watch { wire: extreme, ..watch.clone() });
            if values.len() == 1 {
                continue;
            }
            // A corner that no point beside it or inside improves on is where a single run's search ends too.
            let (spread, gain) = (builder.subtract(extreme, other), builder.subtract(extreme, at_corners));
            let gain = builder.divide(gain, spread);
            let is_inside = builder.below(Wire::Known(1e-9), gain);
            let spread = builder.multiply(spread, is_inside);
            for &cut in watch.cuts.iter().filter(|cut| cut.abs() < f64::MAX) {
                let gap = builder.subtract(cut, extreme);
                let share = builder.divide(gap, spread);
                overshoots.push(Watch::new(share, []).unsafe_in(Interval::new(0.0, OVERSHOOT), Distrust::Verdict));
            }
        }
        watches.append(&mut overshoots);
    }
    // These say only where the program cannot be trusted, which matters wherever it was used.
    for watch in doubts {
        watches.extend(at(builder, bands, watch.wire, &tried)?.into_iter().map(|wire| Watch { wire, ..watch.clone() }));
    }
    Some(spreads)
}

/// By tolerance: whether a value rises with it or falls, if either is proved for the whole region.
fn directions(builder: &mut Builder, region: &Region, bands: &[Wire], wire: Wire, effort: usize) -> Vec<Option<bool>> {
    let slopes: Vec<Wire> = bands.iter().map(|&band| builder.slopes(band, &[wire])[0]).collect();
    let enclosures = region.enclose_with(builder, &[&slopes[..], &[wire]].concat(), effort);
    let is_continuous = enclosures[bands.len()].iter().all(|part| part.is_continuous());
    let rises = |(&band, parts): (&Wire, &Vec<Interval>)| {
        let slope = parts.iter().copied().reduce(Interval::hull).filter(|slope| !slope.has_gaps() && is_continuous);
        let rises = slope.filter(|slope| slope.low >= 0.0 || slope.high <= 0.0).map(|slope| slope.low >= 0.0);
        rises.or((!builder.moves_with(band, wire)).then_some(true))
    };
    bands.iter().zip(&enclosures).map(rises).collect()
}

fn furthest(builder: &mut Builder, values: &[Wire], is_most: bool) -> Wire {
    let function = if is_most { Function::Max } else { Function::Min };
    values[1..].iter().fold(values[0], |furthest, &value| builder.call(function, furthest, value))
}

/// A corner along each tolerance that the value is proved to rise or to fall with, and samples along the others.
/// Also says how many of them, which come first, are corners.
fn worst_points(rises: &[Option<bool>], is_most: bool, within: &[Tolerance]) -> (Vec<Vec<Wire>>, usize) {
    let unproved = rises.iter().filter(|rises| rises.is_none()).count();
    let (corners, mut inside) = if unproved == 0 { (vec![Vec::new()], Vec::new()) } else { first_points(unproved) };
    for (corner, axis) in corners.iter().flat_map(|corner| (0..unproved).map(move |axis| (corner, axis))) {
        let mut beside = corner.clone();
        beside[axis] = beside[axis].clamp(BESIDE, 1.0 - BESIDE);
        inside.push(beside);
    }
    let point = |shares: &Vec<f64>| {
        let mut shares = shares.iter().copied();
        let mut share = |rises: Option<bool>| {
            rises.map_or_else(|| shares.next().unwrap_or(0.5), |rises| f64::from(rises == is_most))
        };
        rises.iter().zip(within).map(|(&rises, band)| Wire::Known(band.at(share(rises)))).collect()
    };
    (corners.iter().chain(&inside).map(point).collect(), corners.len())
}

fn at(builder: &mut Builder, bands: &[Wire], wire: Wire, points: &[Vec<Wire>]) -> Option<Vec<Wire>> {
    let (program, captured) = builder.extract(bands, &[wire]);
    points
        .iter()
        .map(|point| (builder.len() < MOST_OPS).then(|| builder.inline(&program, &[&point[..], &captured].concat())[0]))
        .collect()
}
