//! Runs the steps, and where one has several solutions, keeps those that best meet the requirements downstream.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::agreement;
use super::searches::Search;
use super::step::{StepOutcome, Stepper, same};
use super::{Cause, Failure, Fork, Memo, Settings, Verdict};
use crate::lower::cost::{DISAGREES, IMPOSSIBLE, NO_VALUE, UNWANTED};
use crate::lower::order;
use crate::plan::Plan;
use crate::system::{Author, System, Var};

const LISTED: usize = crate::roots::tolerances::MOST_ROOTS;

pub(super) struct Attempt {
    pub values: Vec<f64>,
    pub failures: Vec<Failure>,
    pub forks: Vec<Fork>,
    pub choices: Vec<usize>,
    pub searches: Vec<Search>,
    pub free: Vec<Var>,
}

#[derive(Clone, Copy)]
enum Criterion {
    Check(usize),
    Surplus(usize),
}

/// Runs these steps of the plan, which must include all that they need.
pub(super) fn run(
    system: &System,
    plan: &Plan,
    settings: &Settings,
    steps: impl IntoIterator<Item = usize>,
) -> Attempt {
    run_with(system, plan, settings, steps, None)
}

/// A run that asks only whether there is a solution, and so spends little on proof.
pub(super) fn probe(system: &System, plan: &Plan, settings: &Settings, steps: &[usize]) -> Attempt {
    run_with(system, plan, settings, steps.iter().copied(), Some(&mut Memo::brief()))
}

pub(super) fn run_with(
    system: &System,
    plan: &Plan,
    settings: &Settings,
    steps: impl IntoIterator<Item = usize>,
    memo: Option<&mut Memo>,
) -> Attempt {
    let mut stepper = Stepper::new(system, plan, settings, memo);
    let (mut failures, mut forks) = (Vec::new(), Vec::new());
    // First everything that has one answer. What rests on a choice waits.
    let mut waiting: Vec<usize> = Vec::new();
    let mut position: FxHashMap<Var, usize> = FxHashMap::default();
    let mut known_roots = FxHashMap::default();
    for index in steps {
        let step = &plan.steps[index];
        if waiting.is_empty() || !step.inputs.iter().any(|var| position.contains_key(var)) {
            match stepper.solve(step) {
                StepOutcome::Several(roots) => drop(known_roots.insert(index, roots)),
                StepOutcome::Failed(cause) => {
                    failures.push(Failure { step: index, cause });
                    continue;
                }
                StepOutcome::One | StepOutcome::Skipped => continue,
            }
        }
        position.extend(step.unknowns.iter().map(|&var| (var, waiting.len())));
        waiting.push(index);
    }
    for group in groups(system, plan, &waiting, &position) {
        let mut search = Choosing {
            plan,
            stepper: &mut stepper,
            group: &group,
            known_roots: &known_roots,
            best: Vec::new(),
            free: None,
            is_partial: false,
        };
        forks.extend(search.settle(&mut failures));
    }
    failures.sort_by_key(|failure| failure.step);
    let searches = searches(plan, &mut stepper, &mut forks);
    let Stepper { values, mut free, .. } = stepper;
    free.sort_unstable();
    free.dedup();
    Attempt { values, failures, forks, choices: known_roots.into_keys().collect(), searches, free }
}

/// Each search that was made, with the solutions that still stand. A tie that a search left in doubt may be wider.
fn searches(plan: &Plan, stepper: &mut Stepper, forks: &mut [Fork]) -> Vec<Search> {
    if stepper.searches.is_empty() {
        return Vec::new();
    }
    let places = forks
        .iter()
        .enumerate()
        .flat_map(|(fork, tie)| tie.vars.iter().enumerate().map(move |(place, &var)| (var, (fork, place))));
    let places: FxHashMap<Var, (usize, usize)> = places.collect();
    let cut_short: Vec<bool> = forks.iter().map(|fork| fork.is_partial).collect();
    let (mut searches, mut last_search) = (Vec::<Search>::new(), FxHashMap::default());
    let asked: FxHashSet<Var> = stepper.system.finds.iter().map(|find| find.var).collect();
    for (index, step) in plan.steps.iter().enumerate() {
        let own = stepper.searches.remove(&step.equations[0]).map(|search| {
            searches.push(Search { step: index, vars: step.unknowns.clone(), ..search });
            searches.len() - 1
        });
        if let Some(search) = own.or_else(|| step.inputs.iter().filter_map(|var| last_search.get(var).copied()).max()) {
            last_search.extend(step.unknowns.iter().map(|&var| (var, search)));
            let is_answer =
                |var: &&Var| own.is_none() && asked.contains(var) && stepper.values[var.index()].is_finite();
            searches[search].vars.extend(step.unknowns.iter().filter(is_answer));
        }
    }
    for search in &mut searches {
        let shown: Vec<f64> = search.vars.iter().map(|var| stepper.values[var.index()]).collect();
        let mut standing = vec![shown.clone()];
        if let Some(&(fork, _)) = places.get(&search.vars[0]) {
            let value = |values: &[f64], at: usize| {
                places.get(&search.vars[at]).filter(|place| place.0 == fork).map_or(shown[at], |place| values[place.1])
            };
            standing.extend(
                forks[fork].solutions.iter().map(|values| (0..shown.len()).map(|at| value(values, at)).collect()),
            );
            search.is_cut_short |= cut_short[fork];
            forks[fork].is_partial |= !search.is_complete();
        }
        for solution in standing.into_iter().filter(|solution| solution.iter().all(|value| value.is_finite())) {
            if !search.solutions.iter().any(|known| known.iter().zip(&solution).all(|(&a, &b)| same(a, b))) {
                search.solutions.push(solution);
            }
        }
    }
    searches
}

/// Steps whose choices affect each other, in order, each with the judges that can speak once it is done.
type Group = Vec<(usize, Vec<Criterion>)>;

fn groups(system: &System, plan: &Plan, waiting: &[usize], position: &FxHashMap<Var, usize>) -> Vec<Group> {
    if waiting.is_empty() {
        return Vec::new();
    }
    let mut linked = UnionFind::new(waiting.len());
    let mut link = |vars: &mut dyn Iterator<Item = &Var>| {
        vars.filter_map(|var| position.get(var).copied()).reduce(|a, b| {
            linked.union(a, b);
            a.max(b)
        })
    };
    for &index in waiting {
        link(&mut plan.steps[index].inputs.iter().chain(&plan.steps[index].unknowns));
    }
    let checks = system
        .checks
        .iter()
        .enumerate()
        .filter(|(_, check)| check.is_requirement())
        .map(|(index, check)| (Criterion::Check(index), check.vars()));
    let surplus = plan.surplus.iter().map(|&index| (Criterion::Surplus(index), system.vars_behind(index)));
    let mut judges = vec![Vec::new(); waiting.len()];
    for (judge, vars) in checks.chain(surplus) {
        if let Some(last) = link(&mut vars.iter()) {
            judges[last].push(judge);
        }
    }
    let (mut groups, mut numbers): (Vec<Group>, _) = (Vec::new(), FxHashMap::default());
    for (position, judges) in judges.into_iter().enumerate() {
        let number = *numbers.entry(linked.find_mut(position)).or_insert(groups.len());
        groups.resize_with(groups.len().max(number + 1), Vec::new);
        groups[number].push((waiting[position], judges));
    }
    groups
}

/// The values of a group's unknowns, and its steps that failed.
type Chosen = (Vec<f64>, Vec<Failure>);

struct Choosing<'a, 'b> {
    plan: &'a Plan,
    stepper: &'a mut Stepper<'b>,
    group: &'a Group,
    known_roots: &'a FxHashMap<usize, Vec<Vec<f64>>>,
    /// The solutions that tie for the least cost.
    best: Vec<Chosen>,
    /// The cheapest that leaves an unknown free, with its cost and that unknown.
    free: Option<(u64, Var, Chosen)>,
    is_partial: bool,
}

/// A step with roots not yet tried, and the state in which it was reached.
struct Branching {
    position: usize,
    roots: std::vec::IntoIter<Vec<f64>>,
    cost: u64,
    failures: usize,
}

impl Choosing<'_, '_> {
    fn vars(&self) -> impl Iterator<Item = Var> {
        self.group.iter().flat_map(|(step, _)| &self.plan.steps[*step].unknowns).copied()
    }

    /// Writes the chosen solution into the values. Gives the tie, if there is one.
    fn settle(&mut self, failures: &mut Vec<Failure>) -> Option<Fork> {
        let mut cost = self.explore(0);
        if self.best.is_empty() {
            cost = self.explore(u64::MAX);
        }
        match self.free.take() {
            Some((own, _, chosen)) if own < cost || self.best.is_empty() => self.best = vec![chosen],
            Some((own, var, _)) if own == cost => {
                self.stepper.free.push(var);
                for (step, _) in self.group {
                    let search = self.stepper.searches.get_mut(&self.plan.steps[*step].equations[0]);
                    search.into_iter().for_each(|search| search.is_cut_short = true);
                }
            }
            _ => {}
        }
        let vars: Vec<Var> = self.vars().collect();
        if !self.is_partial {
            let mut by_name: Vec<usize> = (0..vars.len()).collect();
            by_name.sort_by_key(|&index| &self.stepper.system[vars[index]].name);
            self.best.sort_by(|a, b| {
                order(by_name.iter().map(|&index| a.0[index]), by_name.iter().map(|&index| b.0[index]))
            });
        }
        let (values, failed) = self.best.first()?;
        self.stepper.assign(&vars, values.iter().copied());
        failures.extend(failed.iter().cloned());
        let solutions: Vec<Vec<f64>> = self.best.drain(..).map(|(values, _)| values).collect();
        (solutions.len() > 1 || self.is_partial).then_some(Fork { vars, solutions, is_partial: self.is_partial })
    }

    /// Depth-first search for the cheapest solutions that cost no more than `bound`. Gives their cost.
    fn explore(&mut self, mut bound: u64) -> u64 {
        let (mut open, mut failures): (Vec<Branching>, Vec<Failure>) = Default::default();
        let (mut position, mut cost) = (0, 0u64);
        let mut budget = 40 * self.group.len() + 2000;
        loop {
            if cost <= bound && position < self.group.len() {
                budget = budget.saturating_sub(1);
                let index = self.group[position].0;
                let known = self.known_roots.get(&index).cloned().map(StepOutcome::Several);
                match known.unwrap_or_else(|| self.stepper.solve(&self.plan.steps[index])) {
                    StepOutcome::Several(roots) => {
                        open.push(Branching { position, roots: roots.into_iter(), cost, failures: failures.len() })
                    }
                    outcome => {
                        if let StepOutcome::Failed(cause) = outcome {
                            let failure = Failure { step: index, cause };
                            let is_harmless = self.is_spare(&failure) || self.freed(&failure).is_some();
                            cost = cost.saturating_add(if is_harmless { 0 } else { NO_VALUE });
                            failures.push(failure);
                        }
                        (cost, position) = (cost.saturating_add(self.penalty(position)), position + 1);
                        continue;
                    }
                }
            } else if cost <= bound {
                let chosen = (self.vars().map(|var| self.stepper.values[var.index()]).collect(), failures.clone());
                match failures.iter().find_map(|failure| self.freed(failure)) {
                    Some(_) if self.free.as_ref().is_some_and(|known| known.0 <= cost) => {}
                    Some(var) => self.free = Some((cost, var, chosen)),
                    None if cost < bound => (bound, self.best) = (cost, vec![chosen]),
                    None => self.best.extend((self.best.len() < LISTED).then_some(chosen)),
                }
            }
            let root = loop {
                let Some(branching) = open.last_mut() else { return bound };
                match branching.roots.next() {
                    Some(root) => break root,
                    None => drop(open.pop()),
                }
            };
            if budget == 0 || (self.best.len() == LISTED && bound == 0) {
                self.is_partial = true;
                return bound;
            }
            let Some(branching) = open.last() else { return bound };
            failures.truncate(branching.failures);
            self.stepper.assign(&self.plan.steps[self.group[branching.position].0].unknowns, root);
            (cost, position) =
                (branching.cost.saturating_add(self.penalty(branching.position)), branching.position + 1);
        }
    }

    fn is_spare(&self, failure: &Failure) -> bool {
        self.plan.steps[failure.step].unknowns.iter().all(|&var| self.stepper.system[var].is_spare)
    }

    /// The unknown of a step that has no single value because many fit. Such a branch is full of solutions.
    fn freed(&self, failure: &Failure) -> Option<Var> {
        let Cause::Family(family) = &failure.cause else { return None };
        (!family.is_contradiction() && !self.is_spare(failure))
            .then(|| family.var().unwrap_or(self.plan.steps[failure.step].unknowns[0]))
    }

    fn penalty(&self, position: usize) -> u64 {
        let (system, values) = (self.stepper.system, &self.stepper.values);
        let penalty = |judge: &Criterion| match *judge {
            Criterion::Check(index) if Verdict::of(&system.checks[index], values).fails() => {
                if system.checks[index].author == Author::Model { IMPOSSIBLE } else { UNWANTED }
            }
            Criterion::Surplus(index) if agreement(system, index, values, self.stepper.settings) == Some(false) => {
                DISAGREES
            }
            _ => 0,
        };
        self.group[position].1.iter().map(penalty).sum()
    }
}
