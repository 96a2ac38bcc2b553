//! A plan compiled to one program, which gives many points at once what a single run would give each.
//!
//! All that a run reports follows from a few [facts](crate::lower::facts): which values are within their bounds and their
//! usual ranges, which comparisons hold, and which of two solutions is the smaller. The program watches those, less any
//! that intervals prove for the whole region. A single run is made once for each pattern of them that turns up, and says
//! what that pattern means and which way it goes at each choice of roots.

mod paths;
mod runner;
mod tolerant;

pub(super) use runner::{BatchRunner, Input};

use std::sync::{Arc, OnceLock};

use crate::functions::Interval;
use crate::lower::{Fact, Region, Searched};
use crate::plan::Plan;
use crate::program::{Program, Wire};
use crate::roots::MOST_SLOTS;
use crate::solve::{Settings, Solution, solve};
use crate::system::{Expr, System, Tolerance, Var};
use paths::Paths;
use runner::Meanings;

/// As [`Batch::formulas`] gives them.
type Formulas<'a> = (&'a Arc<Program>, Vec<&'a [usize]>, bool);

pub(super) struct Batch<'a> {
    pub system: &'a System,
    pub plan: Arc<Plan>,
    /// The givens that each point sets with the range of each, and the settings that all the points share.
    inputs: Vec<(usize, Interval)>,
    shared: Vec<(usize, f64)>,
    wanted: Vec<Expr>,
    within: Vec<Tolerance>,
    /// The run with the points' givens withheld: whatever it solved is the same at every point.
    fixed: Solution,
    moves: Vec<bool>,
    /// Without it, every point is a single run.
    compiled: Option<Compiled>,
}

struct Compiled {
    /// Its outputs are the values of the facts, and then those of each path.
    program: Arc<Program>,
    facts: Vec<Fact>,
    paths: Vec<PathOutputs>,
    searches: Vec<Searched<usize>>,
    /// Pairs of facts that are the least and the greatest of one value over the tolerances.
    spreads: Vec<[usize; 2]>,
    /// It is proved that every quantity has a value all over the region.
    is_sure_to_solve: bool,
    /// So all the runners of one batch must judge alike.
    meanings: Meanings,
    /// Each search has room for so many more roots than its examples had.
    spare_roots: usize,
    roomier: OnceLock<Option<Box<Compiled>>>,
}

/// One way through the choices of roots: where in the program's outputs its roots and the wanted values are.
struct PathOutputs {
    choices: Vec<(Var, usize)>,
    wanted: Vec<usize>,
}

impl<'a> Batch<'a> {
    /// `inputs` are the equations that each point sets, with the range of each.
    /// Every point is also judged over the tolerances `within`.
    pub(super) fn new(
        system: &'a System,
        plan: &Arc<Plan>,
        shared: &Settings,
        inputs: &[(usize, Interval)],
        wanted: Vec<Expr>,
        within: &[Tolerance],
    ) -> Self {
        let set = inputs.iter().copied().chain(within.iter().map(Tolerance::input)).map(|(equation, _)| equation);
        let withheld: Vec<(usize, f64)> = set.map(|equation| (equation, f64::NAN)).collect();
        let fixed = solve(system, plan, &[&withheld, shared].concat());
        let moves = fixed.plan.resting_on(system, |index| withheld.iter().any(|setting| setting.0 == index));
        let (plan, inputs, shared, within) = (plan.clone(), inputs.to_vec(), shared.to_vec(), within.to_vec());
        let batch = Self { system, plan, inputs, shared, wanted, within, fixed, moves, compiled: None };
        Self { compiled: batch.compile(0), ..batch }
    }

    fn compile(&self, spare_roots: usize) -> Option<Compiled> {
        let all: Vec<_> = self.inputs.iter().copied().chain(self.within.iter().map(Tolerance::input)).collect();
        let ranges: Vec<Interval> = all.iter().map(|input| input.1).collect();
        Compiled::new(self.paths(&all, spare_roots)?, &ranges, self.system, &self.within, spare_roots)
    }

    /// The program for the points that have too many roots for this one. They come in pairs, at a fold.
    fn roomier<'c>(&self, compiled: &'c Compiled) -> Option<&'c Compiled> {
        let spare_roots = Some(compiled.spare_roots + 2).filter(|&spare| spare < MOST_SLOTS)?;
        compiled.roomier.get_or_init(|| self.compile(spare_roots).map(Box::new)).as_deref()
    }

    /// Whether a point takes microseconds or more.
    pub(super) fn is_slow(&self) -> bool {
        self.compiled.as_ref().is_none_or(|compiled| compiled.program.cost() > 5_000)
    }

    /// The program, its outputs for the wanted values along each path, and whether it is proved that there is one
    /// solution everywhere.
    pub(super) fn formulas(&self) -> Option<Formulas<'_>> {
        let Compiled { program, paths, is_sure_to_solve, .. } = self.compiled.as_ref()?;
        Some((program, paths.iter().map(|path| &path.wanted[..]).collect(), *is_sure_to_solve && paths.len() == 1))
    }
}

impl Compiled {
    fn new(
        paths: Paths,
        ranges: &[Interval],
        system: &System,
        within: &[Tolerance],
        spare_roots: usize,
    ) -> Option<Self> {
        let Paths { mut builder, inputs, mut facts, mut paths, mut searches, is_enclosed } = paths;
        let region = Region::new(&inputs, ranges);
        let effort = if within.is_empty() { 1 } else { tolerant::EFFORT };
        let wires: Vec<Wire> = facts.iter().map(|fact| fact.wire).collect();
        let enclosures = region.enclose_with(&mut builder, &wires, effort);
        let is_sure_to_solve = is_enclosed
            && facts.iter().zip(&enclosures).all(|(fact, parts)| parts.iter().all(|&part| fact.is_solvable(part)));
        let mut enclosures = enclosures.iter();
        facts.retain(|fact| !enclosures.next().is_some_and(|parts| fact.is_settled(parts)));
        let mut spreads = Vec::new();
        if !within.is_empty() {
            let flags: Vec<Wire> = searches.iter().map(|search| search.flag).collect();
            let chosen =
                paths.iter_mut().flat_map(|(path, wanted)| path.choices.iter_mut().map(|own| &mut own.1).chain(wanted));
            let searched = searches.iter_mut().flat_map(|own| own.slots.iter_mut().flatten().chain([&mut own.flag]));
            spreads = tolerant::fold_in(
                &mut builder,
                &region,
                (system, within),
                &mut facts,
                &flags,
                chosen.chain(searched).collect(),
            )?;
        }
        let mut outputs: Vec<Wire> = facts.iter().map(|fact| fact.wire).collect();
        let mut output = |wire: Wire| {
            outputs.push(wire);
            outputs.len() - 1
        };
        let has_choices = paths.len() > 1;
        let paths = paths.into_iter().map(|(path, wanted)| PathOutputs {
            choices: path.choices.into_iter().filter(|_| has_choices).map(|(var, wire)| (var, output(wire))).collect(),
            wanted: wanted.into_iter().map(&mut output).collect(),
        });
        let paths: Vec<PathOutputs> = paths.collect();
        let searches = searches.into_iter().map(|Searched { equation, flag, slots }| Searched {
            equation,
            flag: output(flag),
            slots: slots.into_iter().map(|slot| slot.into_iter().map(&mut output).collect()).collect(),
        });
        let searches = searches.collect();
        Some(Self {
            program: builder.program(&inputs[..inputs.len() - within.len()], &outputs),
            facts,
            paths,
            searches,
            spreads,
            is_sure_to_solve,
            meanings: Meanings::default(),
            spare_roots,
            roomier: OnceLock::new(),
        })
    }
}
