//! Functions of lists: sums, interpolation and turning-moment diagrams.

use super::native::Shape::{Any, Kind, ListOf, ListOfAny};
use super::native::{Argument, Fault, Native, Shape};

const ONE_LIST: &[(&str, Shape)] = &[("list", ListOfAny(0))];
const CYCLE: &[(&str, Shape)] = &[("angles", ListOf("Angle")), ("torques", ListOf("Torque"))];

pub(super) static NATIVES: &[Native] = &[
    Native {
        name: "first",
        summary: "The first value of a list.",
        parameters: ONE_LIST,
        result: Any(0),
        call: |arguments| of_list(arguments, |list| list[0]),
    },
    Native {
        name: "last",
        summary: "The last value of a list.",
        parameters: ONE_LIST,
        result: Any(0),
        call: |arguments| of_list(arguments, |list| list[list.len() - 1]),
    },
    Native {
        name: "sum",
        summary: "The total of a list.",
        parameters: ONE_LIST,
        result: Any(0),
        call: |arguments| of_list(arguments, |list| list.iter().sum()),
    },
    Native {
        name: "mean",
        summary: "The arithmetic mean of a list.",
        parameters: ONE_LIST,
        result: Any(0),
        call: |arguments| of_list(arguments, |list| list.iter().sum::<f64>() / list.len() as f64),
    },
    Native {
        name: "interpolate",
        summary: "The value at `x` on straight lines between the points; it never extrapolates.",
        parameters: &[("x", Any(0)), ("xs", ListOfAny(0)), ("ys", ListOfAny(1))],
        result: Any(1),
        call: |arguments| match *arguments {
            [Argument::Number(x), Argument::List(xs), Argument::List(ys)] => finite(interpolate(x, xs, ys)?),
            _ => Err(WRONG_ARGUMENTS),
        },
    },
    Native {
        name: "swing",
        summary: "The range of the running sum of a turning-moment diagram's loop areas, from zero.",
        parameters: &[("areas", ListOfAny(0))],
        result: Any(0),
        call: |arguments| of_list(arguments, swing),
    },
    Native {
        name: "cycle_work",
        summary: "The work done by a torque that is linear between the points.",
        parameters: CYCLE,
        result: Kind("Energy"),
        call: |arguments| of_cycle(arguments, cycle_work),
    },
    Native {
        name: "cycle_swing",
        summary: "The largest fluctuation of energy of a torque cycle about its own mean.",
        parameters: CYCLE,
        result: Kind("Energy"),
        call: |arguments| of_cycle(arguments, cycle_swing),
    },
];

const WRONG_ARGUMENTS: Fault = Fault { message: "the function needs a list here", help: "write one as `[1, 2, 3]`" };
const EMPTY: Fault = Fault { message: "the list is empty", help: "give it at least one value" };
const TOO_LARGE: Fault =
    Fault { message: "the result is too large to compute", help: "check the values and their units" };
const UNEQUAL: Fault =
    Fault { message: "the two lists differ in length", help: "give one value in each for every point" };
const TOO_FEW: Fault = Fault { message: "a curve needs at least two points", help: "add points to both lists" };
const NOT_ASCENDING: Fault = Fault {
    message: "the points to interpolate between do not ascend",
    help: "put `xs` in rising order, with no value twice",
};
const OUTSIDE: Fault = Fault {
    message: "the value lies outside the points to interpolate between",
    help: "add points that cover it; `interpolate` does not extrapolate",
};
const DESCENDING: Fault = Fault {
    message: "the angles of the cycle go backwards",
    help: "put them in rising order, counting on past 360deg; repeat an angle for a step in torque",
};
const NO_SPAN: Fault =
    Fault { message: "the cycle covers no angle", help: "make the last angle larger than the first" };

/// Lets a value that was converted from another unit still reach an end point.
const END_SLACK: f64 = 1e-9;
/// Areas measured from a drawing close to within about this share of the swing.
const DRAWING_ERROR: f64 = 0.02;

/// The size of the net area as a share of the swing, when it is too large to be drawing error.
pub(crate) fn swing_imbalance(areas: &[f64]) -> Option<f64> {
    let (net, swing) = (areas.iter().sum::<f64>().abs(), swing(areas));
    (net > DRAWING_ERROR * swing).then(|| net / swing)
}

fn finite(value: f64) -> Result<f64, Fault> {
    if value.is_finite() { Ok(value) } else { Err(TOO_LARGE) }
}

fn of_list(arguments: &[Argument], function: fn(&[f64]) -> f64) -> Result<f64, Fault> {
    match arguments {
        [Argument::List([])] => Err(EMPTY),
        [Argument::List(list)] => finite(function(list)),
        _ => Err(WRONG_ARGUMENTS),
    }
}

fn of_cycle(arguments: &[Argument], function: fn(&[f64], &[f64]) -> f64) -> Result<f64, Fault> {
    let [Argument::List(angles), Argument::List(torques)] = *arguments else {
        return Err(WRONG_ARGUMENTS);
    };
    let (first, last) = curve_ends(angles, torques)?;
    if !angles.is_sorted() {
        return Err(DESCENDING);
    }
    if first == last {
        return Err(NO_SPAN);
    }
    finite(function(angles, torques))
}

fn curve_ends(xs: &[f64], ys: &[f64]) -> Result<(f64, f64), Fault> {
    match *xs {
        _ if xs.len() != ys.len() => Err(UNEQUAL),
        [first, .., last] => Ok((first, last)),
        _ => Err(TOO_FEW),
    }
}

fn interpolate(x: f64, xs: &[f64], ys: &[f64]) -> Result<f64, Fault> {
    let (first, last) = curve_ends(xs, ys)?;
    if !xs.is_sorted_by(|a, b| a < b) {
        return Err(NOT_ASCENDING);
    }
    let slack = |end: f64| END_SLACK * if end == 0.0 { last - first } else { end.abs() };
    if x < first - slack(first) || x > last + slack(last) {
        return Err(OUTSIDE);
    }
    let right = xs.partition_point(|&point| point < x).clamp(1, xs.len() - 1);
    let share = ((x - xs[right - 1]) / (xs[right] - xs[right - 1])).clamp(0.0, 1.0);
    Ok(ys[right - 1] * (1.0 - share) + ys[right] * share)
}

fn swing(areas: &[f64]) -> f64 {
    let (mut level, mut lowest, mut highest) = (0.0, 0.0_f64, 0.0_f64);
    for area in areas {
        level += area;
        (lowest, highest) = (lowest.min(level), highest.max(level));
    }
    highest - lowest
}

/// Each interval's angle, and the torque at its two ends.
fn intervals(angles: &[f64], torques: &[f64]) -> impl Iterator<Item = (f64, f64, f64)> {
    angles.windows(2).zip(torques.windows(2)).map(|(angle, torque)| (angle[1] - angle[0], torque[0], torque[1]))
}

fn cycle_work(angles: &[f64], torques: &[f64]) -> f64 {
    intervals(angles, torques).map(|(angle, from, to)| angle * (from + to) / 2.0).sum()
}

fn cycle_swing(angles: &[f64], torques: &[f64]) -> f64 {
    let mean = cycle_work(angles, torques) / (angles[angles.len() - 1] - angles[0]);
    let (mut level, mut lowest, mut highest) = (0.0, 0.0_f64, 0.0_f64);
    for (angle, from, to) in intervals(angles, torques) {
        let (from, to) = (from - mean, to - mean);
        // The energy turns where the torque crosses its mean.
        let crosses = (from < 0.0) != (to < 0.0);
        let turn = if crosses { level + from * angle * (from / (from - to)) / 2.0 } else { level };
        level += angle * (from + to) / 2.0;
        (lowest, highest) = (lowest.min(turn).min(level), highest.max(turn).max(level));
    }
    // `min` and `max` would hide an overflow.
    if level.is_finite() { highest - lowest } else { level }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Argument::{List, Number};
    use std::f64::consts::PI;

    fn call(name: &str, arguments: &[Argument]) -> Result<f64, Fault> {
        (Native::named(name).unwrap().call)(arguments)
    }

    fn assert_close(result: Result<f64, Fault>, expected: f64) {
        assert!((result.unwrap() / expected - 1.0).abs() < 1e-12, "{result:?} is not {expected}");
    }

    #[test]
    fn summaries_of_a_list() {
        for (name, expected) in [("first", 4.0), ("last", 3.0), ("sum", 6.0), ("mean", 2.0)] {
            assert_eq!(call(name, &[List(&[4.0, -1.0, 3.0])]), Ok(expected));
            assert_eq!(call(name, &[List(&[])]), Err(EMPTY));
        }
        assert_eq!(call("sum", &[List(&[f64::MAX; 2])]), Err(TOO_LARGE));
    }

    #[test]
    fn interpolation_stays_within_its_points() {
        let at = |x, xs| call("interpolate", &[Number(x), List(xs), List(&[10.0, 20.0, 0.0])]);
        let xs = &[1.0, 2.0, 1000.0];
        for (x, y) in [(1.0 - 1e-10, 10.0), (1.25, 12.5), (2.0, 20.0), (501.0, 10.0), (1000.0 + 1e-7, 0.0)] {
            assert_eq!(at(x, xs), Ok(y));
        }
        assert_eq!(at(1.0 - 1e-8, xs), Err(OUTSIDE));
        assert_eq!(at(1000.001, xs), Err(OUTSIDE));
        assert_eq!(at(1.0, &[1.0, 1.0, 2.0]), Err(NOT_ASCENDING));
        assert_eq!(at(1.0, &[1.0, 2.0]), Err(UNEQUAL));
    }

    /// Sarkar, Theory of Machines, chapter 6, illustration 4.
    #[test]
    fn loop_areas_swing_and_close() {
        let areas = [0.5, -1.22, 0.9, -1.38, 0.83, -0.7, 1.07];
        assert_close(call("swing", &[List(&areas)]), 1.7);
        assert_eq!(swing_imbalance(&areas), None);
        assert_eq!(swing_imbalance(&[100.0, -99.0]), None);
        assert_eq!(swing_imbalance(&[0.0]), None);
        assert_eq!(swing_imbalance(&[-4.0, 3.0]), Some(0.25));
    }

    /// Khurmi and Gupta, Theory of Machines, example 16.6.
    #[test]
    fn energy_turns_between_the_points() {
        let cycle = [List(&[0.0, PI, 3.0 * PI, 4.0 * PI, 6.0 * PI]), List(&[750.0, 3000.0, 3000.0, 750.0, 750.0])];
        assert_close(call("cycle_work", &cycle), 1875.0 * 6.0 * PI);
        assert_close(call("cycle_swing", &cycle), 1125.0 * 2.5 * PI);
    }

    #[test]
    fn a_repeated_angle_is_a_step() {
        let swing = |angles, torques| call("cycle_swing", &[List(angles), List(torques)]);
        assert_close(swing(&[0.0, 1.0, 1.0, 4.0], &[8.0, 8.0, 0.0, 0.0]), 6.0);
        assert_eq!(swing(&[0.0, 2.0, 1.0], &[1.0; 3]), Err(DESCENDING));
        assert_eq!(swing(&[1.0, 1.0], &[1.0; 2]), Err(NO_SPAN));
        assert_eq!(swing(&[1.0], &[1.0]), Err(TOO_FEW));
    }
}
