//! A search as a step of a batch's program.
//!
//! For one unknown, intervals cover its range with brackets that hold at most one root for any inputs in a region. A
//! point then needs only the signs at their ends, and Newton's method between them.

mod cover;
mod cut;
mod joint;
mod newton;
mod part;
mod points;
mod sampled;
mod search;
mod sight;
mod slope;

use std::sync::Arc;

use super::region::Region;
use crate::functions::Interval;
use crate::plan::{Formula, Step, Torn};
use crate::program::{Compiler, Machine, Routine, Wire};
use crate::solve::{Equations, RETEARS, SearchedForm, grid, reach, required};
use crate::system::{System, Var};
use joint::JointSearch;
use search::RootSearch;
pub(super) use search::{CROWDED, FAILED, MAY_TOUCH, MOST_ROOTS};

/// Each that is put into the others can double the program.
const MOST_TEARS: usize = 8;

pub(super) struct Roots {
    /// The step's unknowns for each root that a point may have. Those that it lacks have no value.
    pub candidates: Vec<Vec<Wire>>,
    /// Each is zero where its search settled the point, and otherwise [`FAILED`], [`CROWDED`] or [`MAY_TOUCH`].
    pub failures: Vec<Wire>,
    /// Where one of these is zero, a rearranged formula has no value though the relations may have a root.
    pub divisors: Vec<Wire>,
    /// Whether the candidates' enclosures are sure to hold every root.
    pub is_proved: bool,
}

impl Roots {
    /// `None` if several unknowns must be searched for together, and intervals cannot isolate their roots.
    pub(super) fn compile(
        system: &System,
        step: &Step,
        torn: &Torn,
        moving: &[(Var, Wire)],
        region: &Region,
        spare_roots: usize,
        compiler: &mut Compiler,
    ) -> Option<Self> {
        if torn.tears.len() > MOST_TEARS {
            return None;
        }
        let vars: Vec<Var> = moving.iter().map(|&(var, _)| var).collect();
        let (arguments, sources) = distinct(moving.iter().map(|&(_, wire)| wire));
        let mut values = vec![f64::NAN; step.inputs.last().map_or(0, |var| var.index() + 1)];
        step.inputs.iter().for_each(|&var| values[var.index()] = compiler.var(var).known().unwrap_or(f64::NAN));
        let enclosures = region.enclose(&mut compiler.builder, &arguments).into_iter();
        let mut ranges: Vec<_> =
            enclosures.map(|parts| parts.into_iter().fold(Interval::NONE, Interval::hull)).collect();
        for (&var, &source) in vars.iter().zip(&sources) {
            let range = ranges[source].meet(reach(&system[var]));
            ranges[source] = Interval::new(range.low, range.high);
        }
        let samples = samples(region, compiler, &arguments, &ranges);
        let bounds: Vec<Interval> = step.unknowns.iter().map(|&var| reach(&system[var])).collect();
        let allowed = step
            .unknowns
            .iter()
            .zip(&bounds)
            .map(|(&var, own)| own.meet(required(system, var, compiler.fixed_values())));
        let allowed: Vec<Interval> = allowed.collect();
        let mut roots = Self { candidates: Vec::new(), failures: Vec::new(), divisors: Vec::new(), is_proved: true };
        let mut retorn: Option<Torn> = None;
        let mut barred = Vec::new();
        let by_var = |sample: &Vec<f64>| sources.iter().map(|&source| sample[source]).collect();
        let examples: Vec<Vec<f64>> = samples.iter().map(by_var).collect();
        // As in a single run, a formula that never has a value is barred and the block torn again.
        while let Some(formula) =
            never_defined(system, step, retorn.as_ref().unwrap_or(torn), &values, &vars, &examples)
        {
            retorn = Some(
                step.torn_without(system, &formula, &mut barred)
                    .filter(|next| next.tears.len() <= MOST_TEARS && barred.len() <= RETEARS)?,
            );
        }
        let torn = retorn.as_ref().unwrap_or(torn);
        for combination in 0..torn.combinations() {
            let equations = Equations::new(system, step, SearchedForm::Torn(torn, combination), &values, &vars)
                .with_inputs(&sources)
                .narrowed_to(0);
            let (builder, unknowns) = (&mut compiler.builder, equations.values.clone());
            let (tears, start) = (equations.places.iter().map(|_| builder.input()).collect::<Vec<_>>(), builder.len());
            for wire in builder.inline(&unknowns, &[&tears[..], &arguments].concat()) {
                let divisors = builder.fallible(wire, start).1.into_iter().map(|[_, divisor]| divisor);
                roots
                    .divisors
                    .extend(divisors.filter(|&divisor| tears.iter().all(|&tear| !builder.moves_with(tear, divisor))));
            }
            let size = equations.places.len();
            let search: Arc<dyn Routine> = match equations.places[..] {
                [] => {
                    roots.candidates.push(builder.inline(&unknowns, &arguments));
                    continue;
                }
                [place] => {
                    let tear = &system[step.unknowns[place]];
                    let points = grid(tear.bounds, tear.typical());
                    // A single run accepts a near miss only where there is one tear.
                    let sides = (torn.tears.len() == 1)
                        .then(|| torn.program(system, combination, &values, &vars).with_inputs(1, &sources));
                    let within = |bounds: &[Interval]| {
                        RootSearch::new(
                            equations.clone(),
                            sides.clone(),
                            bounds.to_vec(),
                            ranges.clone(),
                            &samples,
                            &points,
                        )
                    };
                    let mut search = within(&bounds);
                    // Whatever a requirement rules out would not stand beside a root that meets it.
                    if search.is_crowded() && allowed != bounds && !allowed.iter().any(|range| range.is_empty()) {
                        search = within(&allowed).among_others();
                    }
                    roots.is_proved &= search.is_proved;
                    Arc::new(search.with_room_for(spare_roots))
                }
                _ => Arc::new(JointSearch::new(equations, bounds.clone(), ranges.clone(), &samples)?),
            };
            let mut outputs = builder.run(search, &arguments);
            roots.failures.extend(outputs.pop());
            for root in outputs.chunks(size) {
                roots.candidates.push(builder.inline(&unknowns, &[root, &arguments].concat()).split_off(size));
            }
        }
        Some(roots)
    }
}

/// The different wires, and the place of each among them. Parts that share a given would otherwise each have their own
/// axis of the region.
fn distinct(wires: impl Iterator<Item = Wire>) -> (Vec<Wire>, Vec<usize>) {
    let mut distinct = Vec::new();
    let place = |wire: Wire| {
        distinct.iter().position(|&known| known == wire).unwrap_or_else(|| {
            distinct.push(wire);
            distinct.len() - 1
        })
    };
    let places = wires.map(place).collect();
    (distinct, places)
}

/// The first inner formula that has no value at any of these arguments, whatever the tears are.
fn never_defined(
    system: &System,
    step: &Step,
    torn: &Torn,
    values: &[f64],
    moving: &[Var],
    samples: &[Vec<f64>],
) -> Option<Formula> {
    let grids: Vec<Vec<f64>> =
        torn.tears.iter().map(|&tear| grid(system[tear].bounds, system[tear].typical())).collect();
    let mut defined = 0;
    for combination in (0..torn.combinations()).filter(|_| !torn.inner.is_empty()) {
        let mut machine =
            Machine::new(Equations::new(system, step, SearchedForm::Torn(torn, combination), values, moving).values, 1);
        for (sample, trial) in samples.iter().flat_map(|sample| (0..grids[0].len()).map(move |trial| (sample, trial))) {
            // From the middle of the grids on, where a dear formula is at its tamest.
            let tears = grids.iter().zip(0..).map(|(grid, shift)| grid[(grid.len() / 2 + trial + shift) % grid.len()]);
            machine.at(&tears.chain(sample.iter().copied()).collect::<Vec<_>>());
            let value = |var: Var| {
                step.unknowns
                    .iter()
                    .position(|&unknown| unknown == var)
                    .map(|place| machine.output(torn.tears.len() + place)[0])
            };
            let has_value = |formula: &&Formula| value(formula.var).is_some_and(f64::is_finite);
            defined = defined.max(torn.inner.iter().take_while(has_value).count());
            if defined == torn.inner.len() {
                return None;
            }
        }
    }
    torn.inner.get(defined).filter(|_| !samples.is_empty()).cloned()
}

/// The arguments at a few points of the region, which show how many roots there may be and what intervals can settle.
fn samples(region: &Region, compiler: &mut Compiler, arguments: &[Wire], ranges: &[Interval]) -> Vec<Vec<f64>> {
    let mut machine = Machine::new(compiler.builder.program(region.inputs, arguments), 1);
    let mut samples = Vec::new();
    for shares in [[0.53, 0.47], [0.03, 0.02], [0.97, 0.98], [0.02, 0.96], [0.98, 0.04]] {
        let point: Vec<f64> = region
            .ranges
            .iter()
            .zip(shares.iter().cycle())
            .map(|(range, share)| range.low + share * range.width())
            .collect();
        machine.at(&point);
        let sample: Vec<f64> = (0..arguments.len()).map(|argument| machine.output(argument)[0]).collect();
        samples.extend(sample.iter().zip(ranges).all(|(&value, range)| range.holds(value)).then_some(sample));
    }
    samples
}
