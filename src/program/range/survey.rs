//! Samples a body over panels of its range, and asks intervals whether the samples could have missed something.

use std::sync::{Arc, LazyLock};

use super::joins::{Joins, inside};
use super::method::Trouble;
use super::nest::{PANEL_WORK, spend};
use crate::functions::Interval;
use crate::program::detail::Detailed;
use crate::program::machine::Machine;
use crate::program::op::{Op, Program};
use crate::program::undefined::Undefined;

/// The 15 nodes of Kronrod's rule between a panel's two ends, from -1 to 1; the other half mirrors these.
const NODES: [f64; 7] = [
    0.991_455_371_120_812_6,
    0.949_107_912_342_758_5,
    0.864_864_423_359_769_1,
    0.741_531_185_599_394_4,
    0.586_087_235_467_691_1,
    0.405_845_151_377_397_2,
    0.207_784_955_007_898_47,
];
const KRONROD: [f64; 8] = [
    0.022_935_322_010_529_225,
    0.063_092_092_629_978_55,
    0.104_790_010_322_250_18,
    0.140_653_259_715_525_92,
    0.169_004_726_639_267_9,
    0.190_350_578_064_785_4,
    0.204_432_940_075_298_9,
    0.209_482_141_084_727_83,
];
/// Gauss's rule on every other one of those nodes.
const GAUSS: [f64; 4] =
    [0.129_484_966_168_869_7, 0.279_705_391_489_276_7, 0.381_830_050_505_118_9, 0.417_959_183_673_469_4];

pub(super) const SAMPLES: usize = 17;
const BATCH: usize = 16;
/// Panels that may be halved only because something could hide in them.
const HUNTS: usize = 2_000;

pub(super) struct Panel {
    pub from: f64,
    pub to: f64,
    /// Just inside each end, and at the nodes between.
    pub values: [f64; SAMPLES],
    pub enclosure: Interval,
    /// Some function in the body changes too quickly here for the samples to be sure of showing it.
    pub may_hide: bool,
    /// By Kronrod's rule: the integral, that of the size, and how far Gauss's rule is from the first.
    pub area: f64,
    pub size: f64,
    pub error: f64,
}

fn places(from: f64, to: f64) -> [f64; SAMPLES] {
    let (middle, half, ends) = (from.midpoint(to), (to - from) / 2.0, inside(from, to));
    std::array::from_fn(|index| match index {
        0 => ends.0,
        1..8 => middle - half * NODES[index - 1],
        8 => middle,
        9..16 => middle + half * NODES[15 - index],
        _ => ends.1,
    })
}

impl Panel {
    fn new(from: f64, to: f64, values: [f64; SAMPLES], enclosure: Interval, may_hide: bool) -> Self {
        let pair =
            |node: usize, of: fn(f64) -> f64| of(values[node + 1]) + if node < 7 { of(values[15 - node]) } else { 0.0 };
        let half = (to - from) / 2.0;
        let kronrod = |of| half * KRONROD.iter().enumerate().map(|(node, weight)| weight * pair(node, of)).sum::<f64>();
        let gauss =
            half * GAUSS.iter().enumerate().map(|(node, weight)| weight * pair(2 * node + 1, |x| x)).sum::<f64>();
        let area = kronrod(|x| x);
        Self { from, to, values, enclosure, may_hide, area, size: kronrod(f64::abs), error: (area - gauss).abs() }
    }

    pub(super) fn places(&self) -> [f64; SAMPLES] {
        places(self.from, self.to)
    }

    /// The polynomial through the nodes, by the barycentric formula.
    pub(super) fn interpolated(&self, x: f64) -> f64 {
        static WEIGHTS: LazyLock<[[f64; 2]; SAMPLES - 2]> = LazyLock::new(|| {
            let nodes = &places(-1.0, 1.0)[1..SAMPLES - 1];
            let gaps = |node: f64| nodes.iter().map(move |other| node - other).filter(|gap| *gap != 0.0);
            std::array::from_fn(|index| [nodes[index], 1.0 / gaps(nodes[index]).product::<f64>()])
        });
        let (along, mut sum, mut total) = (2.0 * (x - self.from.midpoint(self.to)) / self.width(), 0.0, 0.0);
        for (&[node, weight], value) in WEIGHTS.iter().zip(&self.values[1..]) {
            let share = weight / Some(along - node).filter(|gap| *gap != 0.0).unwrap_or(1e-30);
            (sum, total) = (sum + share * value, total + share);
        }
        sum / total
    }

    pub(super) fn width(&self) -> f64 {
        self.to - self.from
    }

    /// How far the enclosure reaches past what the nodes saw.
    pub(super) fn unseen(&self) -> f64 {
        let seen = Interval::around(self.values[1..SAMPLES - 1].iter().copied());
        (self.enclosure.high - seen.high).max(seen.low - self.enclosure.low)
    }
}

/// Why a panel is halved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Split {
    No,
    /// Something could hide in it.
    Hunt,
    /// The samples themselves show that they are too few.
    Needed,
}

pub(super) struct Survey {
    pub joins: Joins,
    /// For one point, for the first panels, which are often those of the last run, and for the rest.
    pub point: Machine,
    first: (Machine, Machine<Interval>),
    later: Option<(Machine, Machine<Interval>)>,
    watched: Vec<Detailed>,
    taken: Vec<bool>,
    others: Vec<f64>,
    pub panels: Vec<Panel>,
    hunts: usize,
    splits: usize,
}

fn machines(body: &Arc<Program>) -> (Machine, Machine<Interval>) {
    (Machine::new(body.clone(), BATCH * SAMPLES), Machine::new(body.clone(), BATCH))
}

impl Survey {
    pub(super) fn new(body: &Arc<Program>, joins: Joins) -> Self {
        let (taken, others, panels) = Default::default();
        let (point, first) = (Machine::new(body.clone(), 1), machines(body));
        Self {
            joins,
            point,
            first,
            later: None,
            watched: Detailed::all(body).collect(),
            taken,
            others,
            panels,
            hunts: 0,
            splits: 0,
        }
    }

    /// Lays the first panels: at least four, and none across a join.
    pub(super) fn begin(&mut self, from: f64, to: f64, others: &[f64]) -> Result<(), Trouble> {
        others.clone_into(&mut self.others);
        self.point.set_from(1, others);
        self.panels.clear();
        let mut stretches = Vec::new();
        for ends in self.joins.find(from, to, others)?.windows(2) {
            let parts = (3.9 * (ends[1] - ends[0]) / (to - from)).ceil().max(1.0);
            let place = |part: f64| if part == parts { ends[1] } else { ends[0] + (ends[1] - ends[0]) * part / parts };
            stretches.extend((0..parts as u32).map(f64::from).map(|part| (place(part), place(part + 1.0))));
        }
        // A body that holds a range of its own is allowed fewer panels, since each costs so much more.
        let affordable = (2_000_000 / self.point.program().cost().max(1)).clamp(100, 200_000);
        (self.hunts, self.splits) = (HUNTS.min(affordable / 8) + 4 * stretches.len(), affordable + 8 * stretches.len());
        self.sample(&stretches, true)
    }

    /// Halves the panels that `wanted` picks, as far as the budget goes. Gives whether there were any.
    pub(super) fn refine(&mut self, wanted: impl Fn(&Panel) -> Split) -> Result<bool, Trouble> {
        let mut halves = Vec::new();
        self.panels.retain(|panel| {
            let budget = match if panel.area.is_nan() { Split::Needed } else { wanted(panel) } {
                _ if panel.width() <= (2e-15 * panel.from.abs().max(panel.to.abs())).max(1e-200) * 64.0 => return true,
                Split::No => return true,
                Split::Hunt => &mut self.hunts,
                Split::Needed => &mut self.splits,
            };
            let Some(left) = budget.checked_sub(1) else { return true };
            *budget = left;
            halves.extend([(panel.from, panel.from.midpoint(panel.to)), (panel.from.midpoint(panel.to), panel.to)]);
            false
        });
        self.sample(&halves, false).map(|()| !halves.is_empty())
    }

    pub(super) fn sort(&mut self) {
        self.panels.sort_by(|a, b| a.from.total_cmp(&b.from));
    }

    pub(super) fn trouble_at(&mut self, x: f64) -> Trouble {
        self.point.at(&[x]);
        Trouble(self.point.why_undefined(0).unwrap_or(Undefined::Overflow), Some(x))
    }

    fn sample(&mut self, stretches: &[(f64, f64)], is_first: bool) -> Result<(), Trouble> {
        for batch in stretches.chunks(BATCH) {
            let body = self.point.program();
            spend(batch.len() * body.len() * PANEL_WORK)?;
            let (numbers, bounds) =
                if is_first { &mut self.first } else { self.later.get_or_insert_with(|| machines(body)) };
            let (mut xs, mut spans) = ([[0.0; SAMPLES]; BATCH], [Interval::ALL; BATCH]);
            for (index, &(from, to)) in batch.iter().enumerate() {
                xs[index] = places(from, to);
                spans[index] = Interval::new(xs[index][0], xs[index][SAMPLES - 1]);
            }
            numbers.use_lanes(batch.len() * SAMPLES);
            numbers.copy_in(0, xs[..batch.len()].as_flattened());
            numbers.set_from(1, &self.others);
            numbers.run();
            bounds.use_lanes(batch.len());
            bounds.copy_in(0, &spans[..batch.len()]);
            (1..body.inputs).zip(&self.others).for_each(|(input, &value)| bounds.set(input, Interval::point(value)));
            bounds.run();
            for (lane, (&(from, to), &values)) in
                batch.iter().zip(numbers.output(0).as_chunks::<SAMPLES>().0).enumerate()
            {
                // One node without a value may be a point such as zero over zero, which halving steps round.
                let mut missing = (1..SAMPLES - 1).filter(|&node| !values[node].is_finite());
                if let (Some(node), Some(_)) = (missing.next(), missing.next()) {
                    return Err(self.trouble_at(xs[lane][node]));
                }
                let is_quick = |op: &&Detailed| {
                    let (result, enclosure) = (op.result, bounds.lanes(op.result)[lane]);
                    // A range's enclosure is loose, so it tells of something hidden only by going far past the samples.
                    if matches!(body.ops[result], Op::Run(..)) {
                        let seen = numbers.lanes(result)[lane * SAMPLES..][..SAMPLES].iter().copied();
                        return enclosure.most() > 16.0 * Interval::around(seen).most();
                    }
                    op.is_quick(bounds, lane)
                };
                let mut quick = self.watched.iter().filter(is_quick).peekable();
                if quick.peek().is_some() {
                    bounds.mark_taken(lane, &mut self.taken);
                }
                let may_hide = quick.any(|op| self.taken[op.result]);
                let values = values.map(|value| if value.is_finite() { value } else { f64::NAN });
                self.panels.push(Panel::new(from, to, values, bounds.output(0)[lane], may_hide));
            }
        }
        Ok(())
    }
}
