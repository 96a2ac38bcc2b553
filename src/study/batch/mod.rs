//! A plan compiled to one program, which gives many points at once what a single run would give each.
//!
//! All that a run reports follows from a few facts: which values are within their bounds and their usual ranges, which
//! comparisons hold, and which of two solutions is the smaller. The program watches those facts, less any that
//! intervals prove for the whole region. The full solver is run once for each pattern of them that turns up, and says
//! what that pattern means and which way it goes at each choice of roots.

mod paths;
mod region;
mod root;
mod runner;
mod tolerant;
mod watch;

pub(super) use runner::{BatchRunner, Input};

use std::sync::{Arc, OnceLock};

use crate::functions::Interval;
use crate::plan::Plan;
use crate::program::{Program, Wire};
use crate::solve::{Settings, Solution, solve};
use crate::system::{Expr, System, Tolerance, Var};
use paths::{Lead, Paths};
use region::Region;
use runner::Meanings;
use watch::Watch;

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
    /// Without it, every point goes to the full solver.
    compiled: Option<Compiled>,
}

struct Compiled {
    /// Its outputs are the watched values, and then those of each path.
    program: Arc<Program>,
    watches: Vec<Watch>,
    paths: Vec<PathOutputs>,
    leads: Vec<Lead<usize>>,
    /// Pairs of watches that are the least and the greatest of one value over the tolerances.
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
        let paths = Paths::new(self.system, &self.fixed, &self.moves, &self.shared, &all, &self.wanted, spare_roots)?;
        Compiled::new(paths, self.system, &self.within, spare_roots)
    }

    /// The program for the points that have too many roots for this one. They come in pairs, at a fold.
    fn roomier<'c>(&self, compiled: &'c Compiled) -> Option<&'c Compiled> {
        let spare_roots = Some(compiled.spare_roots + 2).filter(|&spare| spare < root::MOST_ROOTS)?;
        compiled.roomier.get_or_init(|| self.compile(spare_roots).map(Box::new)).as_deref()
    }

    /// Whether a point takes microseconds or more.
    pub(super) fn is_slow(&self) -> bool {
        self.compiled.as_ref().is_none_or(|compiled| compiled.program.cost() > 5_000)
    }

    /// The program and its outputs for the wanted values, if it is proved that they are the one solution everywhere.
    pub(super) fn formulas(&self) -> Option<(&Arc<Program>, &[usize])> {
        let compiled = self.compiled.as_ref().filter(|compiled| compiled.is_sure_to_solve)?;
        let [path] = &compiled.paths[..] else { return None };
        Some((&compiled.program, &path.wanted))
    }
}

impl Compiled {
    fn new(paths: Paths, system: &System, within: &[Tolerance], spare_roots: usize) -> Option<Self> {
        let Paths { mut builder, inputs, ranges, mut watches, mut paths, mut leads, is_proved } = paths;
        let region = Region::new(&inputs, &ranges);
        let effort = if within.is_empty() { 1 } else { tolerant::EFFORT };
        let enclosures =
            region.enclose_with(&mut builder, &watches.iter().map(|watch| watch.wire).collect::<Vec<_>>(), effort);
        let is_sure_to_solve = is_proved
            && watches.iter().zip(&enclosures).all(|(watch, parts)| parts.iter().all(|&part| watch.is_solvable(part)));
        let mut enclosures = enclosures.iter();
        watches.retain(|watch| !enclosures.next().is_some_and(|parts| watch.is_settled(parts)));
        let spreads = match within {
            [] => Vec::new(),
            _ => {
                let chosen = paths
                    .iter_mut()
                    .flat_map(|path| path.choices.iter_mut().map(|(_, wire)| wire).chain(&mut path.wanted));
                let results = chosen.chain(leads.iter_mut().flat_map(|lead| &mut lead.1)).collect();
                tolerant::fold_in(&mut builder, &region, system, within, &mut watches, results)?
            }
        };
        let mut outputs: Vec<Wire> = watches.iter().map(|watch| watch.wire).collect();
        let mut output = |wire: Wire| {
            outputs.push(wire);
            outputs.len() - 1
        };
        let has_choices = paths.len() > 1;
        let paths = paths.into_iter().map(|path| PathOutputs {
            choices: path.choices.into_iter().filter(|_| has_choices).map(|(var, wire)| (var, output(wire))).collect(),
            wanted: path.wanted.into_iter().map(&mut output).collect(),
        });
        let paths: Vec<PathOutputs> = paths.collect();
        let leads =
            leads.into_iter().map(|(step, tears)| (step, tears.into_iter().map(&mut output).collect())).collect();
        Some(Self {
            program: builder.program(&inputs[..inputs.len() - within.len()], &outputs),
            watches,
            paths,
            leads,
            spreads,
            is_sure_to_solve,
            meanings: Meanings::default(),
            spare_roots,
            roomier: OnceLock::new(),
        })
    }
}
