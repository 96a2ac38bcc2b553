//! Tells a slope from a corner, a jump or an edge, by readings near and further off on each side.
//!
//! What is smooth fades as the readings close in. A corner's change of slope, and a jump's change of value, do not.

/// Slopes that differ by less than this share are the same: an extreme's place is only found so well.
const SAME: f64 = 1e-5;
/// Differences that differ by less than this share are the same.
const ROUGHLY_SAME: f64 = 2e-3;
/// A slope that changes by more than this share between the readings has not settled.
const SETTLED: f64 = 0.05;
/// What is left of a slope, in per cent for per cent, when a given cancels.
const ROUNDING: f64 = 1e-12;
/// An estimated value wanders by up to this many times its accuracy as its steps fall differently.
const NOISE: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slope {
    Smooth(f64),
    /// There is no solution with the given any lower, or any higher.
    OnlyAbove(f64),
    OnlyBelow(f64),
    Corner {
        below: f64,
        above: f64,
    },
    /// The given is a count, and moving it `by` one changes the answer so much.
    Step {
        by: f64,
        change: f64,
    },
    Jump,
    /// The slope grows without bound, or does not settle.
    Steep,
    /// There is no solution on either side.
    Isolated,
    /// The algebra that gives the answer holds only at this value of the given.
    Premise,
}

impl Slope {
    /// The slopes just below the given's value and just above it.
    pub(crate) fn sides(self) -> [Option<f64>; 2] {
        match self {
            Self::Smooth(slope) => [Some(slope); 2],
            Self::OnlyAbove(slope) => [None, Some(slope)],
            Self::OnlyBelow(slope) => [Some(slope), None],
            Self::Corner { below, above } => [Some(below), Some(above)],
            Self::Step { .. } | Self::Jump | Self::Steep | Self::Isolated | Self::Premise => [None; 2],
        }
    }

    /// `are_same` says whether two sides' slopes are one.
    fn of_sides(sides: [Option<f64>; 2], are_same: impl Fn(f64, f64) -> bool) -> Self {
        match sides {
            [Some(below), Some(above)] if are_same(below, above) => Self::Smooth(below.midpoint(above)),
            [Some(below), Some(above)] => Self::Corner { below, above },
            [None, Some(above)] => Self::OnlyAbove(above),
            [Some(below), None] => Self::OnlyBelow(below),
            [None, None] => Self::Isolated,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// The given's value.
    pub at: f64,
    pub value: f64,
    pub slope: f64,
}

pub(super) struct Around {
    pub here: Reading,
    /// Below and above, each near and far.
    pub sides: [[Reading; 2]; 2],
    /// The size of the given.
    pub scale: f64,
}

impl Around {
    fn solved_sides(&self) -> [Option<[Reading; 2]>; 2] {
        self.sides.map(|side| Some(side).filter(|side| side.iter().all(|reading| reading.value.is_finite())))
    }

    /// The value here of something that is `near` and `far` at the readings, and is straight between them.
    fn limit(&self, near: f64, far: f64) -> f64 {
        let [short, long] = self.sides[1].map(|reading| reading.at - self.here.at);
        near - (far - near) * short / (long - short)
    }

    /// `None` if the readings lack exact slopes.
    pub(super) fn exact_slope(&self) -> Option<Slope> {
        let (here, sides) = (self.here, self.solved_sides());
        let solved = || sides.into_iter().flatten();
        if solved().flatten().any(|reading| !reading.slope.is_finite()) {
            return None;
        }
        let (unit, steepest) =
            (here.value.abs() / self.scale, solved().map(|[near, _]| near.slope.abs()).fold(0.0, f64::max));
        let jumps = |side: [Reading; 2]| {
            let [near, far] = side.map(|own| (own.value - here.value - own.slope * (own.at - here.at)).abs());
            near > 0.5 * far && near > 2.0 * (side[0].at - here.at).abs() * (steepest + unit)
        };
        if solved().any(jumps) {
            return Some(Slope::Jump);
        }
        let noise = SAME * (steepest + 0.01 * unit);
        let settled = |side: [Reading; 2]| {
            let [near, far] = side.map(|reading| reading.slope);
            let slope = match (near - far).abs() {
                drift if (here.slope - near).abs() <= 0.5 * drift + noise => here.slope,
                drift if drift <= SETTLED * near.abs() + noise => self.limit(near, far),
                _ if near.abs() < 0.5 * far.abs() => 0.0,
                _ => f64::NAN,
            };
            if slope.abs() <= ROUNDING * unit { 0.0 } else { slope }
        };
        Some(match sides.map(|side| side.map(settled)) {
            slopes if slopes.iter().flatten().any(|slope| slope.is_nan()) => Slope::Steep,
            slopes => Slope::of_sides(slopes, |below, above| (below - above).abs() <= noise),
        })
    }

    /// From values alone, which are good to this share of their size. A size far below the `typical` is only noise.
    pub(super) fn estimated_slope(&self, accuracy: f64, typical: f64) -> Slope {
        let (here, sides) = (self.here, self.solved_sides());
        let size = if here.value.abs() < 1e-10 * typical { 1e-3 * typical } else { here.value.abs() };
        let (step, noise) = (self.sides[1][0].at - here.at, NOISE * accuracy * size);
        let change = |place: usize| {
            sides.iter().flatten().map(|side| (side[place].value - here.value).abs()).fold(0.0, f64::max)
        };
        if change(0).max(change(1)) <= noise {
            return Slope::of_sides(sides.map(|side| side.map(|_| 0.0)), |_, _| true);
        } else if change(0) > 0.6 * change(1) + noise {
            return Slope::Jump;
        }
        let chords = sides.map(|side| side.map(|side| side.map(|own| (own.value - here.value) / (own.at - here.at))));
        let (steepest, floor) = (change(0) / step, (noise / step).max(1e-4 * size / self.scale));
        let is_settled = |near: f64, far: f64| (near - far).abs() <= SETTLED * steepest + floor;
        if let [Some(below), Some(above)] = chords {
            let [near_gap, far_gap] = [0, 1].map(|place| (above[place] - below[place]).abs());
            let [near, far] = [0, 1].map(|place| above[place].midpoint(below[place]));
            if near_gap <= (0.5 * far_gap).max(ROUGHLY_SAME * steepest + floor) {
                // The error of a central difference goes as the square of its step.
                let ratio = ((self.sides[1][1].at - here.at) / step).powi(2);
                let slope = if near_gap < 0.2 * far_gap { near } else { near - (far - near) / (ratio - 1.0) };
                return if is_settled(near, far) || near_gap <= ROUGHLY_SAME * steepest && far_gap > near_gap {
                    Slope::Smooth(slope)
                } else {
                    Slope::Steep
                };
            } else if near_gap > 2.0 * far_gap {
                return Slope::Jump;
            }
        }
        if chords.iter().flatten().all(|&[near, far]| is_settled(near, far)) {
            Slope::of_sides(chords.map(|side| side.map(|[near, far]| self.limit(near, far))), |_, _| false)
        } else {
            Slope::Steep
        }
    }
}
