//! Stretches of a lift table with no readings, in which a fitted curve would be free to swing.

/// A narrower gap in the lobe is bridged by the curve itself.
const NARROW: f64 = 10.0 * std::f64::consts::PI / 180.0;
/// In the table's usual steps.
const WIDE: f64 = 2.5;
/// As shares of the table's height: a move that is as good as none, and one that is too small to warn of.
const STILL: f64 = 0.002;
const SLIGHT: f64 = 0.01;
/// A gap whose lower end is within this share of the lowest reading may lie on the base circle.
const LOW: f64 = 0.1;

/// What the follower does in a gap, as far as the readings on both sides show.
#[derive(Clone, Copy, PartialEq)]
enum Course {
    Rests,
    /// It runs out to this level, and rests there.
    Settles(f64),
    Moves,
}

pub(super) struct Gap {
    /// The reading before it.
    place: usize,
    /// At its start and at its end.
    pub angles: [f64; 2],
    lifts: [f64; 2],
    slopes: [f64; 2],
    course: Course,
    /// The table's usual step, and its height.
    step: f64,
    height: f64,
}

/// The angles ascend.
pub(super) fn gaps(xs: &[f64], ys: &[f64]) -> Vec<Gap> {
    let width = |line: usize| xs[line + 1] - xs[line];
    let slope = |line: Option<usize>| {
        line.filter(|line| line + 1 < xs.len()).map_or(0.0, |line| (ys[line + 1] - ys[line]) / width(line))
    };
    let mut steps: Vec<f64> = (0..xs.len() - 1).filter(|&line| ys[line] != ys[line + 1]).map(width).collect();
    steps.sort_by(f64::total_cmp);
    let Some(&step) = steps.get(steps.len() / 2) else { return Vec::new() };
    let base = ys.iter().copied().fold(f64::INFINITY, f64::min);
    let height = ys.iter().copied().fold(base, f64::max) - base;
    let gap = |place: usize| {
        let lifts = [ys[place], ys[place + 1]];
        let slopes = [slope(place.checked_sub(1)), slope(Some(place + 1))];
        let further = [slope(place.checked_sub(2)), slope(Some(place + 2))];
        // Coming to rest, the last step is a third of the one before at most; passing a peak, it is two thirds or more.
        let is_at_rest = |end: usize| slopes[end].abs() <= (STILL * height / step).max(0.5 * further[end].abs());
        let is_a_trough = (slopes[0] <= 0.0 || is_at_rest(0)) && (slopes[1] >= 0.0 || is_at_rest(1));
        let is_low = |end: usize| lifts[end] - base <= LOW * height;
        let course = if is_at_rest(0) && is_at_rest(1) && (lifts[1] - lifts[0]).abs() <= STILL * height {
            Course::Rests
        } else if is_a_trough && (0..2).any(is_low) && (0..2).all(|end| is_low(end) || !is_at_rest(end)) {
            Course::Settles(base)
        } else {
            Course::Moves
        };
        Gap { place, angles: [xs[place], xs[place + 1]], lifts, slopes, course, step, height }
    };
    let is_wide = |&line: &usize| {
        let is_on_the_base = ys[line].max(ys[line + 1]) == base;
        width(line) > (WIDE * step).max(if is_on_the_base { 0.0 } else { NARROW }) * (1.0 + 1e-9)
    };
    (0..xs.len() - 1).filter(is_wide).map(gap).collect()
}

impl Gap {
    fn width(&self) -> f64 {
        self.angles[1] - self.angles[0]
    }

    /// Whether the follower moves in it by enough, and for long enough, that the curve there is a guess.
    pub(super) fn is_a_guess(&self) -> bool {
        match self.course {
            Course::Rests => false,
            Course::Settles(level) => self.lifts.iter().any(|lift| lift - level > SLIGHT * self.height),
            Course::Moves => self.width() > 2.0 * WIDE * self.step,
        }
    }

    pub(super) fn is_moving(&self) -> bool {
        self.course == Course::Moves
    }

    fn turns(&self) -> bool {
        self.slopes[0] * self.slopes[1] < 0.0
    }

    /// Whether a curve goes where the readings on both sides give it no reason to.
    pub(super) fn lets_swing(&self, curve: impl Fn(f64) -> f64) -> bool {
        const SAMPLES: usize = 32;
        let [from, to] = self.lifts;
        let reach =
            if self.turns() { self.slopes[0].abs().max(self.slopes[1].abs()) * self.width() / 2.0 } else { 0.0 };
        let [below, above] = if self.slopes[0] > 0.0 { [0.0, reach] } else { [reach, 0.0] };
        let allowed = from.min(to) - below - STILL * self.height..=from.max(to) + above + STILL * self.height;
        (1..SAMPLES)
            .any(|sample| !allowed.contains(&curve(self.angles[0] + self.width() * sample as f64 / SAMPLES as f64)))
    }

    /// The plainest course from one side to the other, at a share of the way.
    fn lift_at(&self, share: f64) -> f64 {
        let ([from, to], width) = (self.lifts, self.width());
        match self.course {
            Course::Rests => from + (to - from) * share,
            // A cubic tail, which reaches the level with no velocity and no acceleration.
            Course::Settles(level) => {
                let tail = |end: usize, away: f64| {
                    let above = self.lifts[end] - level;
                    let length = (3.0 * above / self.slopes[end].abs()).min(width);
                    if above > 0.0 { above * (1.0 - away * width / length).max(0.0).powi(3) } else { 0.0 }
                };
                level + tail(0, share) + tail(1, 1.0 - share)
            }
            // Hermite's cubic, with slopes that keep it monotone (Fritsch and Carlson, 1980).
            Course::Moves => {
                let rise = to - from;
                let held = |slope: f64| {
                    if self.turns() { slope } else { slope.clamp((3.0 * rise).min(0.0), (3.0 * rise).max(0.0)) }
                };
                let [start, end] = self.slopes.map(|slope| held(slope * width) - rise);
                from + rise * share + share * (1.0 - share) * (start * (1.0 - share) - end * share)
            }
        }
    }
}

/// The table, with points at its usual step in these gaps.
pub(super) fn bridged<'g>(xs: &[f64], ys: &[f64], gaps: impl Iterator<Item = &'g Gap>) -> [Vec<f64>; 2] {
    /// In all, and for each reading, so that a fine table with wide gaps stays of its own size.
    const MOST_POINTS: usize = 8;
    let gaps: Vec<&Gap> = gaps.collect();
    let least_step = gaps.iter().map(|gap| gap.width()).sum::<f64>() / (MOST_POINTS * xs.len()) as f64;
    let (mut angles, mut lifts, mut gaps) = (Vec::new(), Vec::new(), gaps.into_iter().peekable());
    for (place, (&x, &y)) in xs.iter().zip(ys).enumerate() {
        angles.push(x);
        lifts.push(y);
        if let Some(gap) = gaps.next_if(|gap| gap.place == place) {
            let steps = (gap.width() / gap.step.max(least_step)).round() as usize;
            for share in (1..steps).map(|point| point as f64 / steps as f64) {
                angles.push(x + gap.width() * share);
                lifts.push(gap.lift_at(share));
            }
        }
    }
    [angles, lifts]
}
