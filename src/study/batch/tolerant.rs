//! Judges each point over the tolerances, by watching the least and the greatest that each fact's value can be.
//!
//! Where a value is proved to rise or to fall with every tolerance, those are at two corners. Otherwise samples show
//! which bands it reaches, and intervals must show that it reaches no others.

use std::sync::Arc;

use crate::functions::{Function, Interval};
use crate::lower::{Distrust, Fact, Region};
use crate::program::{Builder, Partial, Program, Routine, Runner, Undefined, Wire};
use crate::study::corners::first_points;
use crate::study::least::Floor;
use crate::system::{System, Tolerance};

/// A direction that stays unproved costs every row many samples, so it is worth this much more work.
pub(super) const EFFORT: usize = 64;
const MOST_OPS: usize = 400_000;
/// The operations on intervals that are spent on one run of points, before it is halved or given up.
const WORK: usize = 40_000;

/// Takes the tolerances, which are the region's last inputs, out of the facts and the results.
/// Gives the pairs of facts that are the two extremes of one value. `flags` are those of the searches.
pub(super) fn fold_in(
    builder: &mut Builder,
    region: &Region,
    (system, within): (&System, &[Tolerance]),
    facts: &mut Vec<Fact>,
    flags: &[Wire],
    results: Vec<&mut Wire>,
) -> Option<Vec<[usize; 2]>> {
    let bands = &region.inputs[region.inputs.len() - within.len()..];
    let nominal: Vec<Wire> = within.iter().map(|band| Wire::Known(band.nominal(system))).collect();
    let moves = |wire: Wire| bands.iter().any(|&band| builder.moves_with(band, wire));
    let moved: Vec<Fact> = facts.iter().filter(|fact| !fact.is_nominal && moves(fact.wire)).cloned().collect();
    let any_but_proved = Interval::new(f64::MIN_POSITIVE, f64::MAX);
    let flags = flags.iter().filter(|&&flag| moves(flag));
    let mut doubts: Vec<Fact> =
        flags.map(|&flag| Fact::new(flag, []).unsafe_in(any_but_proved, Distrust::Always)).collect();
    let mut wires: Vec<&mut Wire> = facts.iter_mut().map(|fact| &mut fact.wire).collect();
    wires.extend(results);
    let (program, captured) = builder.extract(bands, &wires.iter().map(|wire| **wire).collect::<Vec<_>>());
    for (wire, value) in wires.into_iter().zip(builder.inline(&program, &[nominal, captured].concat())) {
        *wire = value;
    }
    let (mut spreads, mut tried) = (Vec::new(), Vec::new());
    for fact in moved {
        if fact.solvable.is_none() && fact.cuts.len() == 2 * fact.unsafe_bands.len() && !fact.cuts.is_empty() {
            doubts.push(fact);
            continue;
        }
        let mut rises = directions(builder, region, bands, fact.wire, 1);
        if rises.contains(&None) {
            rises = directions(builder, region, bands, fact.wire, EFFORT);
        }
        let mut extremes = Vec::new();
        for is_most in [false, true] {
            let points = worst_points(&rises, is_most, within);
            let values = at(builder, bands, fact.wire, &points)?;
            tried.extend(points.into_iter().filter(|point| !tried.contains(point)).collect::<Vec<_>>());
            let function = if is_most { Function::Max } else { Function::Min };
            extremes.extend(values.into_iter().reduce(|furthest, value| builder.call(function, furthest, value)));
        }
        spreads.push([facts.len(), facts.len() + 1]);
        facts.extend(extremes.iter().map(|&wire| Fact { wire, ..fact.clone() }));
        if rises.contains(&None) {
            let swept = &region.inputs[..region.inputs.len() - within.len()];
            let (value, ranges) = (builder.program(region.inputs, &[fact.wire]), region.ranges[swept.len()..].to_vec());
            let stays = builder.run(Arc::new(Stays { value, ranges, fact }), &[&extremes, swept].concat())[0];
            facts.push(Fact::new(stays, []).unsafe_in(Interval::point(0.0), Distrust::Always));
        }
    }
    // These say only where the program cannot be trusted, which matters wherever it was used.
    for fact in doubts {
        facts.extend(at(builder, bands, fact.wire, &tried)?.into_iter().map(|wire| Fact { wire, ..fact.clone() }));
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

/// A corner along each tolerance that the value is proved to rise or to fall with, and samples along the others.
fn worst_points(rises: &[Option<bool>], is_most: bool, within: &[Tolerance]) -> Vec<Vec<Wire>> {
    let unproved = rises.iter().filter(|rises| rises.is_none()).count();
    let (corners, inside) = if unproved == 0 { (vec![Vec::new()], Vec::new()) } else { first_points(unproved) };
    let point = |shares: &Vec<f64>| {
        let mut shares = shares.iter().copied();
        let mut share = |rises: Option<bool>| {
            rises.map_or_else(|| shares.next().unwrap_or(0.5), |rises| f64::from(rises == is_most))
        };
        rises.iter().zip(within).map(|(&rises, band)| Wire::Known(band.at(share(rises)))).collect()
    };
    corners.iter().chain(&inside).map(point).collect()
}

fn at(builder: &mut Builder, bands: &[Wire], wire: Wire, points: &[Vec<Wire>]) -> Option<Vec<Wire>> {
    let (program, captured) = builder.extract(bands, &[wire]);
    points
        .iter()
        .map(|point| (builder.len() < MOST_OPS).then(|| builder.inline(&program, &[&point[..], &captured].concat())[0]))
        .collect()
}

/// From the least and the greatest of a value's samples, and the swept inputs: 1 if intervals prove that all over the
/// tolerances it stays in the bands from the one to the other, and otherwise 0.
#[derive(Debug)]
struct Stays {
    /// From the swept inputs and then the tolerances, whose `ranges` these are.
    value: Arc<Program>,
    ranges: Vec<Interval>,
    fact: Fact,
}

struct Staying(Arc<Stays>, [Floor; 2]);

impl Routine for Stays {
    fn outputs(&self) -> usize {
        1
    }

    fn cost(&self) -> usize {
        self.value.cost()
    }

    fn start(self: Arc<Self>) -> Box<dyn Runner> {
        let floors = [1.0, -1.0].map(|sign| Floor::new(&self.value, &[(0, sign)], WORK));
        Box::new(Staying(self, floors))
    }

    fn partial(self: Arc<Self>, _: usize) -> Partial {
        Partial::Zero
    }
}

impl Staying {
    /// For points whose samples are in the same bands. One proof serves them all, unless they are too far apart.
    fn prove(&mut self, swept: &[&[f64]], first: usize, bands: [usize; 2], outputs: &mut [f64]) {
        let Self(stays, [below, above]) = self;
        let own = swept.iter().map(|values| Interval::around(values[first..][..outputs.len()].iter().copied()));
        let (region, cuts): (Vec<Interval>, _) = (own.chain(stays.ranges.iter().copied()).collect(), &stays.fact.cuts);
        let floor = bands[0].checked_sub(1).and_then(|cut| cuts.get(cut)).copied().unwrap_or(f64::NEG_INFINITY);
        let ceiling = cuts.get(bands[1]).map_or(f64::INFINITY, |cut| cut.next_down());
        let is_proved = match bands[0] {
            usize::MAX => below.has_no_value(region),
            _ => [(below, floor), (above, -ceiling)]
                .into_iter()
                .all(|(own, least)| own.stays_above(region.clone(), least)),
        };
        outputs.fill(is_proved.into());
        if !is_proved && outputs.len() > 1 {
            let (earlier, later) = outputs.split_at_mut(outputs.len() / 2);
            self.prove(swept, first, bands, earlier);
            self.prove(swept, first + earlier.len(), bands, later);
        }
    }
}

impl Runner for Staying {
    fn run(&mut self, arguments: &[f64], outputs: &mut [f64]) -> Result<(), Undefined> {
        self.run_lanes(&arguments.iter().map(std::slice::from_ref).collect::<Vec<_>>(), outputs, 1);
        Ok(())
    }

    fn run_lanes(&mut self, arguments: &[&[f64]], outputs: &mut [f64], _: usize) {
        let bands = |lane: usize| [0, 1].map(|extreme| self.0.fact.band(arguments[extreme][lane]));
        let (bands, mut first): (Vec<[usize; 2]>, _) = ((0..outputs.len()).map(bands).collect(), 0);
        for run in bands.chunk_by(|a, b| a == b) {
            self.prove(&arguments[2..], first, run[0], &mut outputs[first..][..run.len()]);
            first += run.len();
        }
    }
}
