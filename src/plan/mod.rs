//! Turns any set of givens into an ordered plan. It counts equations and unknowns, and turns to algebra for the rest.

mod algebra;
mod deduction;
mod derive;
mod hints;
mod inline;
mod isolate;
mod known;
mod matching;
mod preference;
mod signs;
mod starter;
mod tear;

pub(crate) use hints::Hints;
pub(crate) use isolate::{Formula, isolate};
pub(crate) use preference::{naturalness, readiness_to_yield};
pub(crate) use tear::{Torn, Turns};

use std::sync::Arc;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::system::{Author, Basis, Derivation, Equation, Expr, Role, System, Var};
use matching::Matching;

#[derive(Debug)]
pub(crate) struct Plan {
    /// Each step needs only those before it.
    pub steps: Vec<Step>,
    /// Equations that nothing needs, because the others determine all that is in them. They must still hold.
    pub surplus: Vec<usize>,
    step_of: Vec<Option<u32>>,
    /// The quantities whose defaults some step uses.
    assumed: FxHashSet<Var>,
    /// The equations in force that still hold an undetermined quantity.
    open: Vec<usize>,
    /// The written equations that derived ones stand in for.
    replaced: FxHashSet<usize>,
    /// The quantities whose present values some derived equation rests on.
    premises: FxHashSet<Var>,
    /// By quantity: only algebra determines it. Empty if there is no algebra, or if the file asks for what needs it.
    unasked: Vec<bool>,
}

/// The quantities that a file finds, expects, requires or aims at, each of which must be determined.
pub(crate) fn asked_for(system: &System) -> Vec<Var> {
    let expected = system.expectations.iter().flat_map(|pin| pin.value.vars().into_iter().chain([pin.var]));
    let aimed_at = system.study.objective.iter().flat_map(|objective| objective.expr.vars());
    let required = system.checks.iter().filter(|check| check.author == Author::User && check.is_requirement());
    let found = system.finds.iter().map(|find| find.var);
    found.chain(expected).chain(aimed_at).chain(required.flat_map(|check| check.vars())).collect()
}

/// As many equations as unknowns, none of which can be solved without the others.
#[derive(Debug)]
pub(crate) struct Step {
    pub equations: Vec<usize>,
    /// In order of name, so that nothing depends on the order of the file.
    pub unknowns: Vec<Var>,
    pub inputs: Vec<Var>,
    pub method: Method,
}

#[derive(Debug)]
pub(crate) enum Method {
    /// A given or a default that is a plain value.
    Set,
    Direct(Formula),
    /// Solved numerically.
    Torn(Arc<Torn>),
}

impl Method {
    pub(crate) fn formulas(&self) -> &[Formula] {
        match self {
            Method::Set => &[],
            Method::Direct(formula) => std::slice::from_ref(formula),
            Method::Torn(torn) => &torn.inner,
        }
    }
}

impl Plan {
    pub(crate) fn new(system: &System) -> Self {
        Self::without(system, &[])
    }

    /// A plan that solves none of the equations `set_aside`.
    pub(crate) fn without(system: &System, set_aside: &[usize]) -> Self {
        let graph: Vec<Vec<Var>> = (0..system.equations.len()).map(|index| system.vars_behind(index)).collect();
        let aside: FxHashSet<usize> = set_aside.iter().copied().collect();
        let derived = derived_in_force(system, &aside);
        let replaced: FxHashSet<usize> = derived.iter().map(|(_, derivation)| derivation.replaces).collect();
        let is_written = |index: &usize| system.derivation(*index).is_none() && !replaced.contains(index);
        let gives_way = |index: &usize| system.equations[*index].basis == Basis::Default { gives_way: true };
        let (mut yielding, mut firm): (Vec<usize>, Vec<usize>) =
            (0..graph.len()).filter(|index| is_written(index) && !aside.contains(index)).partition(gives_way);
        let (mut matching, mut surplus) = Matching::of(&graph, system.quantities.len(), &firm);
        if !surplus.is_empty() {
            // Equations are matched firmest first, so those left over are the readiest to yield.
            firm.sort_by_cached_key(|&index| readiness_to_yield(system, index));
            (matching, surplus) = Matching::of(&graph, system.quantities.len(), &firm);
        }
        // A derived equation never makes a given yield.
        let mut add_derived = |matching: &mut Matching, precedes_defaults: bool| {
            let these = derived.iter().filter(|(_, derivation)| derivation.precedes_defaults == precedes_defaults);
            surplus
                .extend(these.map(|&(index, _)| index).filter(|index| !aside.contains(index) && !matching.add(*index)));
        };
        add_derived(&mut matching, true);
        yielding.sort_by_key(|&index| system.equations[index].subject().map(|var| &system[var].name));
        for index in yielding {
            if system.equations[index].subject().is_some_and(|var| matching.is_free_to_move(var)) {
                matching.add(index);
            }
        }
        add_derived(&mut matching, false);
        let determined = matching.determined();
        let (solved, open): (Vec<_>, Vec<_>) = matching.pairs().partition(|(var, _)| determined[var.index()]);
        let unsolved = set_aside.iter().filter(|&&index| {
            system.derivation(index).is_none() || derived.iter().any(|&(in_force, _)| in_force == index)
        });
        surplus
            .extend(unsolved.chain(&replaced).filter(|&&index| graph[index].iter().all(|var| determined[var.index()])));
        surplus.sort_unstable();
        let in_use = solved.iter().map(|&(_, index)| &system.equations[index]);
        let mut plan = Plan {
            assumed: in_use
                .filter(|equation| matches!(equation.basis, Basis::Default { .. }))
                .filter_map(Equation::subject)
                .collect(),
            steps: Vec::new(),
            surplus,
            step_of: vec![None; system.quantities.len()],
            open: open.into_iter().map(|(_, equation)| equation).collect(),
            replaced,
            premises: FxHashSet::default(),
            unasked: Vec::new(),
        };
        for block in blocks(&solved, &graph, system.quantities.len()) {
            let step = Step::new(system, &graph, block);
            step.unknowns.iter().for_each(|var| plan.step_of[var.index()] = Some(plan.steps.len() as u32));
            plan.steps.push(step);
        }
        if !derived.is_empty() {
            let behind = plan.leading_to(derived.iter().flat_map(|(_, derivation)| &derivation.premises).copied());
            plan.premises = behind.into_iter().flat_map(|step| &plan.steps[step].unknowns).copied().collect();
            let by_algebra = plan.resting_on(system, |index| system.derivation(index).is_some());
            if !asked_for(system).into_iter().any(|var| by_algebra[var.index()]) {
                plan.unasked = by_algebra;
            }
        }
        plan
    }

    /// With every angle that would be solved in its first turn searched for instead.
    pub(crate) fn in_all_turns(mut self, system: &System) -> Self {
        for step in self.steps.iter_mut().filter(|step| step.method.formulas().iter().any(|own| own.is_first_turn)) {
            step.method = Method::Torn(Torn::new(system, &step.equations, &step.unknowns, Turns::All).into());
        }
        self
    }

    pub(crate) fn is_replaced(&self, equation: usize) -> bool {
        self.replaced.contains(&equation)
    }

    /// Whether the plan is valid only while the quantity keeps its value, as when a term was dropped for being zero.
    pub(crate) fn is_premise(&self, var: Var) -> bool {
        self.premises.contains(&var)
    }

    /// Whether it uses algebra, though nothing that the file asks for needs any.
    pub(crate) fn has_unasked_algebra(&self) -> bool {
        !self.unasked.is_empty()
    }

    pub(crate) fn is_unasked(&self, var: Var) -> bool {
        self.unasked.get(var.index()) == Some(&true)
    }

    pub(crate) fn step_of(&self, var: Var) -> Option<usize> {
        self.step_of[var.index()].map(|step| step as usize)
    }

    pub(crate) fn determines(&self, var: Var) -> bool {
        self.step_of[var.index()].is_some()
    }

    /// Whether a quantity's default is used, even if only together with other relations.
    pub(crate) fn assumes(&self, var: Var) -> bool {
        self.assumed.contains(&var)
    }

    /// The quantities that nothing determines, lists that nobody gave among them.
    pub(crate) fn undetermined<'a>(&'a self, system: &'a System) -> impl Iterator<Item = Var> + 'a {
        system.vars().filter(|&var| match system[var].role == Role::List {
            true => system[var].declaration.is_some() && !system.lists.contains_key(&var),
            false => system[var].is_shown() && !self.determines(var),
        })
    }

    /// The steps that these quantities rest on, their own included, in order.
    pub(crate) fn leading_to(&self, vars: impl IntoIterator<Item = Var>) -> Vec<usize> {
        let mut waiting: Vec<usize> = vars.into_iter().filter_map(|var| self.step_of(var)).collect();
        let mut seen = FxHashSet::default();
        while let Some(step) = waiting.pop() {
            if seen.insert(step) {
                waiting.extend(self.steps[step].inputs.iter().filter_map(|&var| self.step_of(var)));
            }
        }
        let mut steps: Vec<usize> = seen.into_iter().collect();
        steps.sort_unstable();
        steps
    }

    /// The givens, defaults and stated relations that these quantities rest on.
    pub(crate) fn inputs_behind(&self, system: &System, vars: impl IntoIterator<Item = Var>) -> Vec<usize> {
        let equations = self.leading_to(vars).into_iter().flat_map(|step| &self.steps[step].equations);
        let equations = equations.flat_map(|index| system.written(index));
        let is_seen = |&index: &usize| system.equations[index].subject().is_none_or(|var| system[var].is_shown());
        let mut inputs: Vec<usize> =
            equations.copied().filter(|&index| system.equations[index].is_input()).filter(is_seen).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// By quantity: it rests on one of the chosen equations, as solved or as the source of a derived one.
    pub(crate) fn resting_on(&self, system: &System, is_chosen: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut marked = vec![false; system.quantities.len()];
        let uses = |index: &usize| is_chosen(*index) || system.written(index).iter().any(|&source| is_chosen(source));
        for var in self.steps.iter().filter(|step| step.equations.iter().any(uses)).flat_map(|step| &step.unknowns) {
            marked[var.index()] = true;
        }
        self.spread(&mut marked);
        marked
    }

    /// Marks every quantity that rests on one already marked.
    pub(crate) fn spread(&self, marked: &mut [bool]) {
        for step in &self.steps {
            if step.inputs.iter().chain(&step.unknowns).any(|var| marked[var.index()]) {
                step.unknowns.iter().for_each(|var| marked[var.index()] = true);
            }
        }
    }
}

/// The derived equations whose sources and premises still stand when some equations are set aside.
fn derived_in_force<'a>(system: &'a System, aside: &FxHashSet<usize>) -> Vec<(usize, &'a Derivation)> {
    let mut derived: Vec<_> =
        (0..system.equations.len()).filter_map(|index| Some((index, system.derivation(index)?))).collect();
    if !aside.is_empty() && !derived.is_empty() {
        let shaken = Plan::new(system).resting_on(system, |index| aside.contains(&index));
        derived.retain(|(_, derivation)| {
            !derivation.sources.iter().any(|source| aside.contains(source))
                && !derivation.premises.iter().any(|var| shaken[var.index()])
        });
    }
    derived
}

/// The strongly connected blocks of matched pairs, each after those that it needs.
fn blocks(pairs: &[(Var, usize)], graph: &[Vec<Var>], vars: usize) -> impl Iterator<Item = Vec<(Var, usize)>> {
    let mut node_of = vec![0; vars];
    let mut needs = DiGraph::<(), ()>::with_capacity(pairs.len(), 2 * pairs.len());
    pairs.iter().for_each(|(var, _)| node_of[var.index()] = needs.add_node(()).index());
    for (node, &(var, equation)) in pairs.iter().enumerate() {
        for input in graph[equation].iter().filter(|&&input| input != var) {
            needs.add_edge(NodeIndex::new(node), NodeIndex::new(node_of[input.index()]), ());
        }
    }
    // Kosaraju's algorithm does not recurse, so a chain of any length is safe.
    let components = petgraph::algo::kosaraju_scc(&needs);
    let mut component_of = vec![0; pairs.len()];
    components
        .iter()
        .enumerate()
        .for_each(|(index, nodes)| nodes.iter().for_each(|node| component_of[node.index()] = index));
    // Of the orders that are valid, follow the equations' own, which is how a reader expects the working to run.
    let mut starts: Vec<usize> = (0..pairs.len()).collect();
    starts.sort_unstable_by_key(|&node| std::cmp::Reverse(pairs[node].1));
    let mut waiting: Vec<(usize, bool)> = starts.into_iter().map(|node| (component_of[node], false)).collect();
    let (mut seen, mut order) = (vec![false; components.len()], Vec::with_capacity(components.len()));
    while let Some((component, is_ready)) = waiting.pop() {
        if is_ready {
            order.push(component);
        } else if !std::mem::replace(&mut seen[component], true) {
            waiting.push((component, true));
            let needed = components[component]
                .iter()
                .flat_map(|&node| needs.neighbors(node))
                .map(|node| component_of[node.index()]);
            waiting.extend(needed.filter(|&other| !seen[other]).map(|other| (other, false)));
        }
    }
    order.into_iter().map(move |component| components[component].iter().map(|node| pairs[node.index()]).collect())
}

impl Step {
    /// The one unknown, if it had to be got out of its relation.
    pub(crate) fn rearranged(&self, system: &System) -> Option<Var> {
        let equation = &system.equations[self.equations[0]];
        let &[var] = &self.unknowns[..] else { return None };
        let is_alone = |own: &Expr, other: &Expr| own.as_var() == Some(var) && !other.has(var);
        (!is_alone(&equation.left, &equation.right) && !is_alone(&equation.right, &equation.left)).then_some(var)
    }

    fn new(system: &System, graph: &[Vec<Var>], block: Vec<(Var, usize)>) -> Self {
        let (mut unknowns, mut equations): (Vec<Var>, Vec<usize>) = block.into_iter().unzip();
        unknowns.sort_unstable();
        let mut inputs: Vec<Var> = equations
            .iter()
            .flat_map(|&index| &graph[index])
            .copied()
            .filter(|var| unknowns.binary_search(var).is_err())
            .collect();
        inputs.sort_unstable();
        inputs.dedup();
        unknowns.sort_unstable_by_key(|&var| &system[var].name);
        equations.sort_unstable();
        let first = &system.equations[equations[0]];
        let method = match unknowns[..] {
            [var] if first.subject() == Some(var) && inputs.is_empty() && !first.right.has(var) => Some(Method::Set),
            [var] => isolate(system, equations[0], var).map(Method::Direct),
            _ => None,
        };
        let method =
            method.unwrap_or_else(|| Method::Torn(Torn::new(system, &equations, &unknowns, Turns::First).into()));
        Step { equations, unknowns, inputs, method }
    }
}
