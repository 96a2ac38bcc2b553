//! Covers a range with sampled panels, and splits those that an integral or an extreme still needs.

use std::sync::Arc;

use super::joins::Joins;
use super::kronrod::{MIDDLE, SAMPLES, Samples, quadrature};
use super::method::Trouble;
use super::nest::{PANEL_WORK, spend};
use super::panel::{Doubt, Panel, Stretch};
use super::scrutiny::{Sampled, Scrutiny};
use crate::functions::Interval;
use crate::program::machine::Machine;
use crate::program::op::Program;
use crate::program::routine::Accuracy;
use crate::program::undefined::Undefined;

/// Panels that are sampled in one run.
const BATCH: usize = 16;
/// The first panels are at most a quarter of the range, but for rounding.
const FIRST_PANELS: f64 = 3.9;
/// The splits allowed to one range: so many operations' worth, within these limits, and more for each join.
const SPLIT_WORK: usize = 4_000_000;
const SPLITS: [usize; 2] = [400, 200_000];
const SPLITS_BY_JOIN: usize = 8;
/// Noise is looked for once so many splits have left an error above this share of a panel's size.
const NOISE_DEPTH: u16 = 4;
const NOISE_SIGN: f64 = 1e-12;
/// A sample with this share of noise is too poor to extrapolate from.
const DROWNED: f64 = 1e-4;

/// Runs a program at the samples of a batch of panels, and over their interiors.
struct Sampler {
    numbers: Machine,
    bounds: Machine<Interval>,
}

impl Sampler {
    fn new(program: &Arc<Program>) -> Self {
        Self { numbers: Machine::new(program.clone(), BATCH * SAMPLES), bounds: Machine::new(program.clone(), BATCH) }
    }

    fn sample(&mut self, places: &[Samples], others: &[f64]) {
        self.numbers.use_lanes(places.len() * SAMPLES);
        self.numbers.copy_in(0, places.as_flattened());
        self.numbers.set_from(1, others);
        self.numbers.run();
    }

    fn enclose(&mut self, places: &[Samples], others: &[f64]) {
        let mut spans = [Interval::ALL; BATCH];
        spans.iter_mut().zip(places).for_each(|(span, xs)| *span = Interval::new(xs[0], xs[SAMPLES - 1]));
        self.bounds.use_lanes(places.len());
        self.bounds.copy_in(0, &spans[..places.len()]);
        (1..).zip(others).for_each(|(input, &value)| self.bounds.set(input, Interval::point(value)));
        self.bounds.run();
    }

    fn panel(&self, panel: usize) -> Sampled<'_> {
        Sampled { numbers: &self.numbers, bounds: &self.bounds, panel }
    }
}

/// The hazards of the ranges within a body. Their arguments are expensive, and are sampled only where intervals ask.
struct Projected {
    scrutiny: Scrutiny,
    sampler: Sampler,
    point: Machine,
}

pub(super) struct Survey {
    pub joins: Joins,
    pub scrutiny: Scrutiny,
    projected: Option<Projected>,
    /// For one point, for the first panels, which are often those of the last run, and for the rest.
    pub point: Machine,
    first: Sampler,
    later: Option<Sampler>,
    /// For a panel with its very ends.
    closed: Option<Machine<Interval>>,
    others: Vec<f64>,
    pub panels: Vec<Panel>,
    /// How many more are allowed.
    pub splits: usize,
}

impl Survey {
    pub(super) fn new(joins: Joins, scrutiny: Scrutiny, projected: Option<Scrutiny>) -> Self {
        let (point, first) = (Machine::new(scrutiny.program.clone(), 1), Sampler::new(&scrutiny.program));
        let projected = projected.map(|scrutiny| Projected {
            sampler: Sampler::new(&scrutiny.program),
            point: Machine::new(scrutiny.program.clone(), 1),
            scrutiny,
        });
        let (later, closed, others, panels, splits) = Default::default();
        Self { joins, scrutiny, projected, point, first, later, closed, others, panels, splits }
    }

    /// Lays the first panels, none of which lies across a known join.
    pub(super) fn begin(&mut self, from: f64, to: f64, others: &[f64]) -> Result<(), Trouble> {
        others[..self.point.program().inputs - 1].clone_into(&mut self.others);
        self.point.set_from(1, others);
        self.panels.clear();
        let mut stretches = Vec::new();
        for ends in self.joins.find(from, to, others)?.windows(2) {
            let parts = (FIRST_PANELS * ((ends[1] - ends[0]) / (to - from))).ceil().max(1.0);
            let place = |part: f64| if part == parts { ends[1] } else { ends[0] + (ends[1] - ends[0]) / parts * part };
            stretches.extend((0..parts as u32).map(f64::from).map(|part| Stretch::new(place(part), place(part + 1.0))));
        }
        let affordable = (SPLIT_WORK / self.point.program().cost().max(1)).clamp(SPLITS[0], SPLITS[1]);
        self.splits = affordable + SPLITS_BY_JOIN * stretches.len();
        self.sample(&stretches, true)
    }

    /// Splits the panels that are wanted, as far as the budget and the floats allow. Gives whether there were any.
    pub(super) fn refine(&mut self, is_wanted: impl Fn(&Panel) -> bool) -> Result<bool, Trouble> {
        let (mut panels, mut parts) = (std::mem::take(&mut self.panels), Vec::new());
        panels.retain(|panel| {
            let is_split = self.splits > 0 && !panel.is_narrow() && !panel.is_blind() && is_wanted(panel);
            if is_split {
                self.splits -= 1;
                parts.extend(panel.parts(self.cut(panel)));
            }
            !is_split
        });
        self.panels = panels;
        self.sample(&parts, false).map(|()| !parts.is_empty())
    }

    /// The join or the singular point at which a panel is split, if not at its middle.
    fn cut(&mut self, panel: &Panel) -> Option<f64> {
        let Some(Doubt::Crossing(cut)) = panel.doubt else { return None };
        let (scrutiny, point) = match &mut self.projected {
            Some(projected) if cut.is_projected => (&projected.scrutiny, &mut projected.point),
            _ => (&self.scrutiny, &mut self.point),
        };
        point.set_from(1, &self.others);
        Some(scrutiny.locate(cut, &panel.places(), point)).filter(|&place| panel.from < place && place < panel.to)
    }

    pub(super) fn sort(&mut self) {
        self.panels.sort_by(|a, b| a.from.total_cmp(&b.from));
    }

    pub(super) fn trouble_at(&mut self, x: f64) -> Trouble {
        self.point.at(&[x]);
        Trouble(self.point.why_undefined(0).unwrap_or(Undefined::Overflow), Some(x))
    }

    /// The body's value at a point, and its noise.
    pub(super) fn noisy_value(&mut self, x: f64) -> (f64, f64) {
        (self.point.at(&[x]), self.point.noise(self.point.program().outputs[0], 0))
    }

    fn sample(&mut self, stretches: &[Stretch], is_first: bool) -> Result<(), Trouble> {
        let program = self.scrutiny.program.clone();
        for batch in stretches.chunks(BATCH) {
            spend(batch.len() * program.len() * PANEL_WORK)?;
            let mut places = [[0.0; SAMPLES]; BATCH];
            places.iter_mut().zip(batch).for_each(|(xs, stretch)| *xs = stretch.places());
            let places = &places[..batch.len()];
            let sampler =
                if is_first { &mut self.first } else { self.later.get_or_insert_with(|| Sampler::new(&program)) };
            sampler.sample(places, &self.others);
            sampler.enclose(places, &self.others);
            let known = self.panels.len();
            for (lane, &stretch) in batch.iter().enumerate() {
                match examine(&mut self.scrutiny, stretch, sampler.panel(lane)) {
                    Ok(panel) => self.panels.push(panel),
                    Err(sample) => return Err(self.trouble_at(places[lane][sample])),
                }
            }
            for (panel, xs) in self.panels[known..].iter_mut().zip(places) {
                if let (Some(projected), None) = (&mut self.projected, panel.doubt) {
                    panel.doubt = projected.doubt(xs, &self.others);
                }
                // A pole is at the very end, which the interior leaves out.
                if matches!(panel.doubt, Some(Doubt::Singular { .. })) {
                    let closed = self.closed.get_or_insert_with(|| Machine::new(program.clone(), 1));
                    (1..).zip(&self.others).for_each(|(input, &value)| closed.set(input, Interval::point(value)));
                    panel.enclosure = closed.at(&[Interval::new(panel.from, panel.to)]);
                }
            }
        }
        Ok(())
    }
}

impl Projected {
    fn doubt(&mut self, places: &Samples, others: &[f64]) -> Option<Doubt> {
        self.sampler.enclose(&[*places], others);
        let suspects = Some(self.scrutiny.suspects(&self.sampler.bounds, 0)).filter(|suspects| !suspects.is_empty())?;
        self.sampler.sample(&[*places], others);
        self.scrutiny.doubt(&suspects, self.sampler.panel(0))
    }
}

/// Fails with a sample that has no value, if the body lacks one over a stretch.
fn examine(scrutiny: &mut Scrutiny, stretch: Stretch, sampled: Sampled) -> Result<Panel, usize> {
    let output = scrutiny.program.outputs[0];
    let values = sampled.values(output).map(|value| if value.is_finite() { value } else { f64::NAN });
    let [area, size, error] = quadrature(&values, stretch.width());
    let suspects = scrutiny.suspects(sampled.bounds, sampled.panel);
    let (mut doubt, mut is_drowned) = (scrutiny.doubt(&suspects, sampled), false);
    let mut missing = (1..SAMPLES - 1).filter(|&node| values[node].is_nan());
    match (missing.next(), missing.next()) {
        // Beside zero over zero, rounding makes a whole stretch of it.
        (Some(_), Some(_)) if stretch.is_near_noise => {
            (doubt, is_drowned) = (Some(Doubt::Singular { vanishes: true }), true)
        }
        (Some(node), Some(_)) => return Err(node),
        // One node may have hit a singular point, which splitting steps round.
        (Some(_), None) => doubt = doubt.or(Some(Doubt::Quick)),
        (None, _) => {}
    }
    // Nothing encloses a simulation, so its samples have the last word once they are as close as the floats.
    if doubt == Some(Doubt::Quick) && stretch.is_narrow() && scrutiny.program.accuracy() != Accuracy::Enclosed {
        doubt = None;
    }
    let is_singular = matches!(doubt, Some(Doubt::Singular { .. }));
    let is_stubborn = stretch.depth >= NOISE_DEPTH && doubt.is_none() && error > NOISE_SIGN * size;
    let mut noise = 0.0;
    if is_singular || is_stubborn || stretch.singular_depth > 0 {
        let noises = [1, MIDDLE, SAMPLES - 2].map(|sample| sampled.noise(output, sample));
        noise = Interval::around(noises).high;
        let typical = Interval::around(values[MIDDLE - 3..=MIDDLE + 3].iter().copied()).most();
        is_drowned |= stretch.depth >= NOISE_DEPTH && noises[1] > DROWNED * typical;
    }
    let phase = if doubt.is_some() { scrutiny.phase(&suspects, sampled) } else { 0.0 };
    Ok(Panel {
        stretch,
        values,
        enclosure: sampled.enclosure(output),
        doubt,
        area,
        size,
        error,
        noise,
        is_drowned,
        phase,
    })
}
