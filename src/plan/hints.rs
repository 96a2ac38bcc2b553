//! Which further givens would determine what is still open.

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::Matching;
use super::{Plan, naturalness};
use crate::diagnostic::Diagnostics;
use crate::library;
use crate::source::FileId;
use crate::syntax::{self, EntryKind};
use crate::system::{Basis, Design, Role, System, Var};

/// Hints look no further than this many undetermined quantities, and try no more than that many as givens.
const NEIGHBOURS: usize = 300;
const CANDIDATES: usize = 80;

pub(crate) struct Hints<'a> {
    system: &'a System,
    plan: &'a Plan,
    /// The open equations that each undetermined quantity is in.
    equations_of: FxHashMap<Var, Vec<usize>>,
    /// Quantities that a model's relation has alone on its left.
    defined: FxHashSet<Var>,
    /// By library model: the names that its starter gives.
    usual: FxHashMap<&'a str, Vec<String>>,
}

/// A smallest set of further givens.
#[derive(Default)]
pub(crate) struct Needed {
    pub givens: Vec<Var>,
    /// When one is enough, the others that would do as well.
    pub alternatives: Vec<Var>,
    /// What the model is usually given, when that is another way to the targets.
    pub usual: Vec<Var>,
}

/// The undetermined quantities around some others, numbered from zero.
struct Neighbourhood {
    vars: Vec<Var>,
    graph: Vec<Vec<Var>>,
    /// Those worth giving, the most natural first.
    candidates: Vec<Var>,
}

impl Neighbourhood {
    fn matching(&self) -> Matching<'_> {
        Matching::of(&self.graph, self.vars.len(), &(0..self.graph.len()).collect::<Vec<_>>()).0
    }

    fn real(&self, local: impl IntoIterator<Item = Var>) -> Vec<Var> {
        local.into_iter().map(|var| self.vars[var.index()]).collect()
    }
}

impl<'a> Hints<'a> {
    pub(crate) fn new(system: &'a System, plan: &'a Plan) -> Self {
        let mut equations_of: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        let mut defined = FxHashSet::default();
        for &index in &plan.open {
            let equation = &system.equations[index];
            defined.extend(equation.left.as_var().filter(|_| equation.basis != Basis::Stated));
            equation
                .vars()
                .into_iter()
                .filter(|&var| !plan.determines(var))
                .for_each(|var| equations_of.entry(var).or_default().push(index));
        }
        let mut usual = FxHashMap::default();
        for design in system.designs.iter().filter(|design| design.variant.is_built_in) {
            usual.entry(design.variant.model.as_str()).or_insert_with(|| given_by_starter(system, design));
        }
        Self { system, plan, equations_of, defined, usual }
    }

    fn is_usual(&self, var: Var) -> bool {
        let design = self.system[var].design;
        let variant = design.map(|design| &self.system.designs[design].variant).filter(|variant| variant.is_built_in);
        let names = variant.and_then(|variant| self.usual.get(variant.model.as_str()));
        names.is_some_and(|names| names.iter().any(|name| name == self.system.name_in(var, design)))
    }

    fn rank(&self, var: Var) -> impl Ord + use<> {
        (!self.is_usual(var), naturalness(self.system, var, self.defined.contains(&var)))
    }

    /// `starts` are its first quantities.
    fn around(&self, starts: &[Var]) -> Neighbourhood {
        let mut vars = starts.to_vec();
        let mut local: FxHashMap<Var, Var> =
            vars.iter().enumerate().map(|(index, &var)| (var, Var(index as u32))).collect();
        let (mut graph, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
        while next < vars.len().min(NEIGHBOURS) {
            let equations = self.equations_of.get(&vars[next]).into_iter().flatten().take(NEIGHBOURS);
            for &index in equations.filter(|&&index| seen.insert(index)) {
                let open = self.system.equations[index].vars().into_iter().filter(|&var| !self.plan.determines(var));
                let mut number = |var: Var| {
                    *local.entry(var).or_insert_with(|| {
                        vars.push(var);
                        Var(vars.len() as u32 - 1)
                    })
                };
                graph.push(open.map(&mut number).collect());
            }
            next += 1;
        }
        let mut candidates: Vec<Var> =
            (0..vars.len() as u32).map(Var).filter(|var| self.system[vars[var.index()]].role == Role::Member).collect();
        candidates.truncate(NEIGHBOURS);
        candidates.sort_by_key(|var| self.rank(vars[var.index()]));
        candidates.truncate(CANDIDATES);
        Neighbourhood { vars, graph, candidates }
    }

    /// What would determine the targets, which are undetermined and distinct. Empty if nothing but giving them would.
    pub(crate) fn needed_for(&self, targets: &[Var]) -> Needed {
        let around = self.around(targets);
        let base = around.matching();
        let is_enough = |givens: &[Var]| {
            let mut matching = base.clone();
            givens.iter().for_each(|&var| matching.fix(var));
            (0..targets.len() as u32).all(|target| !matching.is_free_to_move(Var(target)))
        };
        // `nominal_torque` would determine `torque`, but offering it only renames the question.
        let is_target = |var: &Var| var.index() < targets.len();
        let renames = |var: &Var| {
            self.defined.contains(&around.vars[var.index()])
                && around.graph.iter().any(|vars| vars.len() == 2 && vars.contains(var) && vars.iter().any(is_target))
        };
        let others = || around.candidates.iter().copied().filter(|var| !is_target(var));
        let mut candidates: Vec<Var> = others().filter(|var| !renames(var)).collect();
        if !is_enough(&candidates) {
            candidates = others().collect();
        }
        let trimmed = |mut givens: Vec<Var>, keep: usize| {
            for index in (keep..givens.len()).rev() {
                let removed = givens.remove(index);
                if !is_enough(&givens) {
                    givens.insert(index, removed);
                }
            }
            givens
        };
        if !is_enough(&candidates) {
            return Needed::default();
        }
        let mut givens = trimmed(candidates.clone(), 0);
        let mut usual = givens.clone();
        for &candidate in &candidates {
            if givens.len() > 1 && !givens.contains(&candidate) {
                let with_it = trimmed([&[candidate], &givens[..]].concat(), 1);
                givens = if with_it.len() < givens.len() { with_it } else { givens };
            }
        }
        [&mut givens, &mut usual].into_iter().for_each(|vars| vars.sort_by_key(|var| around.vars[var.index()]));
        if usual == givens {
            usual.clear();
        }
        let alternatives =
            candidates.into_iter().filter(|var| givens.len() == 1 && givens[0] != *var && is_enough(&[*var]));
        Needed { alternatives: around.real(alternatives), givens: around.real(givens), usual: around.real(usual) }
    }

    /// The single givens that would determine the most of these undetermined quantities, each with what it determines.
    pub(crate) fn best_givens(&self, open: &[Var], count: usize) -> Vec<(Var, Vec<Var>)> {
        let around = self.around(open);
        let base = around.matching();
        let mut best: Vec<(Var, Vec<Var>)> = Vec::new();
        for &candidate in around.candidates.iter().filter(|var| var.index() < open.len()) {
            if best.iter().any(|(_, unlocked)| unlocked.contains(&open[candidate.index()])) {
                continue;
            }
            let mut matching = base.clone();
            matching.fix(candidate);
            let determined = matching.determined();
            let unlocked = (0..open.len())
                .filter(|&index| determined[index] && index != candidate.index())
                .map(|index| open[index]);
            best.push((open[candidate.index()], unlocked.collect()));
        }
        best.retain(|(_, unlocked)| !unlocked.is_empty());
        best.sort_by_key(|(_, unlocked)| std::cmp::Reverse(unlocked.len()));
        best.truncate(count);
        best
    }

    /// The most natural of these undetermined quantities to give.
    pub(crate) fn natural(&self, open: &[Var], count: usize) -> Vec<Var> {
        let mut vars: Vec<Var> =
            open.iter().copied().filter(|&var| self.is_usual(var) || !self.defined.contains(&var)).collect();
        vars.sort_by_key(|&var| self.rank(var));
        vars.truncate(count);
        vars
    }
}

/// A starter shows how a model is usually used, so what it gives is what comes naturally.
fn given_by_starter(system: &System, design: &Design) -> Vec<String> {
    let text = library::starter(&design.variant.model).unwrap_or_default();
    let starter = syntax::parse(text, FileId::default(), &mut Diagnostics::default());
    let mut names = Vec::new();
    for entry in starter.entries.iter().filter_map(|entry| entry.kind.body()).flat_map(|body| &body.entries) {
        let EntryKind::Given(given) = &entry.kind else { continue };
        let var = design.vars().find(|&var| system.name_in(var, system[var].design) == given.path.text);
        let companion =
            var.filter(|_| given.at.is_some()).and_then(|var| system[var].declaration.as_ref()?.companion.as_ref());
        names.extend([&given.path].into_iter().chain(companion).map(|name| name.text.clone()));
    }
    names
}
