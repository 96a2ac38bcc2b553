//! Adds to a system the equations that algebra finds among those that counting leaves open.

use petgraph::unionfind::UnionFind;

use super::algebra::Consequence;
use super::deduction::Deduction;
use super::known::Known;
use super::{Method, Plan, asked_for};
use crate::source::Sources;
use crate::system::{Basis, Derivation, Equation, Swept, System, Var};

/// Algebra is not tried on more open equations than this that hang together.
const LARGEST_GROUP: usize = 1000;

impl Plan {
    /// A plan for all that the givens determine. The equations derived for it stay in the system, for later plans.
    pub(crate) fn deriving(system: &mut System, sources: &Sources) -> Self {
        let mut plan = Plan::new(system);
        // A requirement that algebra brought within reach would change what an optimisation may choose.
        if system.study.objective.is_some() && asked_for(system).into_iter().all(|var| plan.determines(var)) {
            return plan;
        }
        let gives_way = |&index: &usize| system.equations[index].basis == Basis::Default { gives_way: true };
        let yielding: Vec<usize> = (0..system.equations.len()).filter(gives_way).collect();
        let assumed: Vec<Var> = yielding
            .iter()
            .filter_map(|&index| system.equations[index].subject())
            .filter(|&var| plan.assumes(var))
            .collect();
        if !assumed.is_empty() {
            let overrules = |deduction: &Deduction| deduction.learnt.iter().any(|var| assumed.contains(var));
            let found = Plan::without(system, &yielding).deduce(system, sources, overrules);
            if add(system, found, true) {
                plan = Plan::new(system);
            }
        }
        let found = plan.deduce(system, sources, |_| true);
        if add(system, found, false) { Plan::new(system) } else { plan }
    }

    pub(super) fn known<'a>(&self, system: &'a System, sources: &'a Sources) -> Known<'a> {
        let study = &system.study;
        let swept = study.sweeps.iter().filter_map(|sweep| match sweep.swept {
            Swept::Quantity { equation, .. } => Some(equation),
            Swept::Option(_) => None,
        });
        let toleranced = study.tolerances.iter().map(|tolerance| tolerance.equation);
        let moved: Vec<usize> = swept
            .chain(toleranced)
            .chain(study.varied.iter().map(|varied| varied.equation))
            .chain(study.tabled())
            .chain(system.fitted.iter().map(|fitted| fitted.equation))
            .collect();
        let mut known = Known::nothing(system, sources);
        for step in &self.steps {
            let branches = match &step.method {
                _ if moved.contains(&step.equations[0]) => &[],
                Method::Set => std::slice::from_ref(&system.equations[step.equations[0]].right),
                Method::Direct(formula) => &formula.branches[..],
                Method::Torn(_) => &[],
            };
            for &var in &step.unknowns {
                known.learn_from(var, branches);
            }
        }
        known
    }

    fn deduce(&self, system: &System, sources: &Sources, is_wanted: impl Fn(&Deduction) -> bool) -> Vec<Consequence> {
        if self.open.is_empty() {
            return Vec::new();
        }
        let mut known = self.known(system, sources);
        let mut linked = UnionFind::new(system.quantities.len());
        let mut open: Vec<(usize, usize)> = Vec::new();
        for &index in &self.open {
            let unknowns = system.equations[index].vars().into_iter().filter(|&var| !known.has(var)).map(Var::index);
            let last = unknowns.reduce(|one, other| {
                linked.union(one, other);
                other
            });
            open.extend(last.map(|var| (var, index)));
        }
        for (group, _) in &mut open {
            *group = linked.find_mut(*group);
        }
        open.sort_unstable();
        let groups = open.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() <= LARGEST_GROUP);
        let deductions =
            groups.map(|group| Deduction::new(&mut known, &group.iter().map(|(_, index)| *index).collect::<Vec<_>>()));
        deductions.filter(is_wanted).flat_map(|deduction| deduction.consequences).collect()
    }
}

/// Whether there was anything to add.
fn add(system: &mut System, found: Vec<Consequence>, precedes_defaults: bool) -> bool {
    let is_any = !found.is_empty();
    for Consequence { sides: [left, right], unknown, derivation } in found {
        let replaced = &system.equations[derivation.replaces];
        let design = unknown.map_or(replaced.design, |var| system[var].design);
        let basis = Basis::Derived(system.derivations.len());
        system.equations.push(Equation { left, right, basis, span: replaced.span, design });
        system.derivations.push(std::sync::Arc::new(Derivation { precedes_defaults, ..derivation }));
    }
    is_any
}
