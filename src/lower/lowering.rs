//! Compiles steps, once for each way of choosing between their roots.

use rustc_hash::FxHashMap;

use super::fact::{Distrust, Fact};
use super::facts;
use super::region::Region;
use crate::functions::{Function, Interval};
use crate::plan::{Formula, Method, Plan, Step, Torn};
use crate::program::{Builder, Compiler, Machine, Wire};
use crate::roots::tolerances::APART;
use crate::roots::{Block, Candidates, Effort, Flag, Surroundings, find, reach};
use crate::system::{System, Var};

/// Of the values that tell two solutions apart, so many are watched to see which is shown.
const TIE_BREAKERS: usize = 4;
/// Values closer than this differ only by rounding. Up to twice `APART`, they may or may not be taken for equal.
const ROUNDING: f64 = 1e-10;
/// The places in the region, as shares along its odd and its even axes, that show how many roots a search may have.
const EXAMPLES: [[f64; 2]; 5] = [[0.53, 0.47], [0.03, 0.02], [0.97, 0.98], [0.02, 0.96], [0.98, 0.04]];

/// One way through the choices of roots.
#[derive(Clone, Default)]
pub(crate) struct Path {
    pub wires: FxHashMap<Var, Wire>,
    /// What it took for the unknowns that had a choice.
    pub choices: Vec<(Var, Wire)>,
    /// The values that must lie in these ranges for it to be a solution.
    pub(super) conditions: Vec<(Wire, Interval)>,
}

/// A search in the program: its step's first equation, its flag, and the step's unknowns in each of its slots.
pub(crate) struct Searched<T = Wire> {
    pub equation: usize,
    pub flag: T,
    pub slots: Vec<Vec<T>>,
}

pub(crate) struct Lowering<'a, 'c> {
    pub system: &'a System,
    pub plan: &'a Plan,
    pub compiler: &'a mut Compiler<'c>,
    /// Where the program's inputs mostly lie, and a point there if its ends are too remote to serve.
    pub region: Region<'a>,
    pub example: Option<Vec<f64>>,
    /// Each search has room for so many more roots than its examples have.
    pub spare_roots: usize,
    pub paths: Vec<Path>,
    pub facts: Vec<Fact>,
    pub searches: Vec<Searched>,
    /// The enclosures of every search hold all its roots.
    pub is_enclosed: bool,
    watched: FxHashMap<(usize, bool), usize>,
}

/// The values that a step's unknowns may take, in its order, and the conditions on them.
type Candidate = (Vec<Wire>, Vec<(Wire, Interval)>);

impl<'a, 'c> Lowering<'a, 'c> {
    pub(crate) fn new(system: &'a System, plan: &'a Plan, compiler: &'a mut Compiler<'c>, region: Region<'a>) -> Self {
        let paths = vec![Path { wires: std::mem::take(&mut compiler.wires), ..Path::default() }];
        let (facts, searches, watched) = Default::default();
        let (example, spare_roots, is_enclosed) = (None, 0, true);
        Self { system, plan, compiler, region, example, spare_roots, paths, facts, searches, is_enclosed, watched }
    }

    pub(crate) fn note(&mut self, facts: impl IntoIterator<Item = Fact>) {
        for fact in facts {
            let Wire::Register(register) = fact.wire else { continue };
            let place = *self.watched.entry((register, fact.is_nominal)).or_insert(self.facts.len());
            match self.facts.get_mut(place) {
                Some(known) => known.merge(fact),
                None => self.facts.push(fact),
            }
        }
    }

    /// Does something on each path in turn, with the compiler holding that path's values.
    pub(crate) fn on_each_path<T>(&mut self, mut work: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let count = self.paths.len();
        let on_path = |path: usize| {
            std::mem::swap(&mut self.compiler.wires, &mut self.paths[path].wires);
            let result = work(self);
            std::mem::swap(&mut self.compiler.wires, &mut self.paths[path].wires);
            result
        };
        (0..count).map(on_path).collect()
    }

    /// Compiles a step. `set` is the value of a given that a study replaces.
    pub(crate) fn advance(&mut self, step: &Step, set: Option<Wire>) {
        let mut known: Vec<(Vec<Wire>, Vec<Candidate>)> = Vec::new();
        let places = self.on_each_path(|this| {
            let inputs: Vec<Wire> = step.inputs.iter().map(|&var| this.compiler.var(var)).collect();
            known.iter().position(|(same, _)| *same == inputs).unwrap_or_else(|| {
                let candidates = this.candidates(step, &inputs, set);
                known.push((inputs, candidates));
                known.len() - 1
            })
        });
        for (path, place) in std::mem::take(&mut self.paths).into_iter().zip(places) {
            let candidates = &known[place].1;
            for (mut path, (wires, conditions)) in std::iter::repeat_n(path, candidates.len()).zip(candidates) {
                let taken = step.unknowns.iter().copied().zip(wires.iter().copied());
                path.choices.extend(taken.clone().filter(|_| candidates.len() > 1));
                path.wires.extend(taken);
                path.conditions.extend(conditions);
                self.paths.push(path);
            }
        }
    }

    /// There is always at least one, though it may have no value.
    fn candidates(&mut self, step: &Step, inputs: &[Wire], set: Option<Wire>) -> Vec<Candidate> {
        let (system, right) = (self.system, &self.system.equations[step.equations[0]].right);
        let mut roots = match &step.method {
            _ if inputs.iter().any(|wire| wire.known().is_some_and(f64::is_nan)) => Vec::new(),
            Method::Set => vec![vec![set.unwrap_or_else(|| self.compiler.expr(right))]],
            Method::Direct(formula) => self.branches(step, formula),
            Method::Torn(torn) => self.roots(step, torn, inputs),
        };
        if roots.is_empty() {
            roots.push(vec![Wire::Known(f64::NAN); step.unknowns.len()]);
        }
        let candidate = |wires: Vec<Wire>| {
            let mut facts = Vec::new();
            for (&var, &wire) in step.unknowns.iter().zip(&wires) {
                facts.extend(
                    facts::usual(wire, &system[var]).into_iter().chain([facts::within_bounds(wire, &system[var])]),
                );
            }
            self.compiler.wires.insert(step.unknowns[0], wires[0]);
            if let Method::Direct(formula) = &step.method {
                facts.extend(facts::satisfied(self.compiler, system, formula));
            }
            facts.extend(facts::whole(self.compiler, system, step, wires[0]));
            facts.extend(facts::precise(self.compiler, system, step, wires[0]));
            let is_needed = step.unknowns.iter().any(|&var| !system[var].is_spare) || wires[0].known().is_none();
            let conditions = facts.iter().filter_map(|fact| Some((fact.wire, fact.solvable.filter(|_| is_needed)?)));
            let conditions = conditions.collect();
            self.note(facts);
            (wires, conditions)
        };
        roots.into_iter().map(candidate).collect()
    }

    fn branches(&mut self, step: &Step, formula: &Formula) -> Vec<Vec<Wire>> {
        let mut wires = Vec::new();
        for branch in &formula.branches {
            let start = self.compiler.builder.len();
            let wire = self.compiler.expr(branch);
            // Why a value is missing decides the error's code.
            let (tables, quotients) = self.compiler.builder.fallible(wire, start);
            self.note(tables.into_iter().map(|wire| Fact::new(wire, [])));
            let is_rearranged = step.rearranged(self.system).is_some();
            self.note(quotients.into_iter().flatten().filter(|_| is_rearranged).map(Fact::of_sign));
            wires.push(wire);
        }
        if wires.len() > 1 && self.example.is_none() {
            let (low, high) = self.system[formula.var].bounds.limits();
            let is_possible =
                |parts: Vec<Interval>| parts.iter().any(|own| !own.meet(Interval::new(low, high)).is_empty());
            let mut are_possible = self.region.enclose(&mut self.compiler.builder, &wires).into_iter().map(is_possible);
            // Why the first fails is what a run tells, so it stays.
            let first = wires[0];
            wires.retain(|&wire| are_possible.next() == Some(true) || wire == first);
        }
        wires.into_iter().map(|wire| vec![wire]).collect()
    }

    fn roots(&mut self, step: &Step, torn: &std::sync::Arc<Torn>, inputs: &[Wire]) -> Vec<Vec<Wire>> {
        if torn.is_too_large() {
            return Vec::new();
        }
        let (block, allowed) =
            (Block::new(self.system, step, torn), facts::allowed(self.compiler, self.system, self.plan, step));
        let known = |wires: &[Wire]| wires.iter().map(|wire| wire.known()).collect::<Option<Vec<f64>>>();
        if let Some((inputs, ends)) = known(inputs).zip(known(allowed.as_flattened())) {
            let allowed: Vec<Interval> = ends.chunks(2).map(|ends| Interval::new(ends[0], ends[1])).collect();
            let roots = find(&block, &inputs, &|| allowed.clone(), Effort::Full).points;
            return roots.into_iter().map(|root| root.into_iter().map(Wire::Known).collect()).collect();
        }
        let Self { system, region, example, spare_roots, compiler, .. } = self;
        let surroundings = |builder: &mut Builder| {
            let hull = |(parts, &var): (Vec<Interval>, &Var)| {
                let range = parts.into_iter().fold(Interval::NONE, Interval::hull).meet(reach(&system[var]));
                if range.is_empty() { range } else { Interval::new(range.low, range.high) }
            };
            let ranges: Vec<Interval> =
                region.enclose(builder, inputs).into_iter().zip(&step.inputs).map(hull).collect();
            let point = |shares: [f64; 2]| -> Vec<f64> {
                region
                    .ranges
                    .iter()
                    .zip(shares.iter().cycle())
                    .map(|(own, share)| own.low + share * own.width())
                    .collect()
            };
            let mut machine = Machine::new(builder.program(region.inputs, inputs), 1);
            let mut examples = example.clone().map_or_else(|| EXAMPLES.map(point).to_vec(), |point| vec![point]);
            examples.retain_mut(|point| {
                machine.set_from(0, point);
                machine.run();
                *point = (0..inputs.len()).map(|input| machine.output(input)[0]).collect();
                point.iter().zip(&ranges).all(|(&value, range)| range.holds(value))
            });
            Surroundings { ranges, examples, spare: *spare_roots }
        };
        let found = Candidates::compile(block, &mut compiler.builder, (inputs, &allowed), surroundings);
        self.is_enclosed &= found.is_enclosed;
        self.note(
            found.divisors.iter().map(|&wire| Fact::new(wire, []).unsafe_in(Interval::point(0.0), Distrust::Always)),
        );
        if let Some(flag) = found.flag {
            let fact = Fact::new(flag, [Flag::Unproved, Flag::Windowed, Flag::WindowedUnproved].map(Flag::code));
            let fact = fact.unsafe_in(Interval::point(Flag::Crowded.code()), Distrust::Room);
            self.note([Fact {
                is_nominal: true,
                ..fact.unsafe_in(Interval::point(Flag::Failed.code()), Distrust::Always)
            }]);
            self.searches.push(Searched { equation: step.equations[0], flag, slots: found.roots.clone() });
        }
        found.roots
    }

    /// The quantities that differ between some two paths, in order of name.
    pub(super) fn differing(&self, paths: [&Path; 2]) -> Vec<Var> {
        let [a, b] = paths.map(|path| &path.wires);
        let mut vars: Vec<Var> =
            a.keys().filter(|var| b.get(var).is_some_and(|wire| *wire != a[var])).copied().collect();
        vars.sort_by_key(|&var| &self.system[var].name);
        vars
    }

    /// Of solutions that tie, the one shown goes by the signs and the sizes of their values, in order of name.
    pub(crate) fn note_order(&mut self) {
        for (a, b) in (0..self.paths.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            for var in self.differing([&self.paths[a], &self.paths[b]]).into_iter().take(TIE_BREAKERS) {
                let (wires, builder) = ([a, b].map(|path| self.paths[path].wires[&var]), &mut self.compiler.builder);
                let [a, b] = wires.map(|wire| builder.of(Function::Abs, wire));
                let (gap, total) = (builder.subtract(a, b), builder.add(a, b));
                let close = Interval::new(ROUNDING, 2.0 * APART);
                let share = Fact::new(builder.divide(gap, total), []).unsafe_in(close, Distrust::Always);
                self.note(wires.map(|wire| Fact::new(wire, [0.0])));
                self.note([share.unsafe_in(-close, Distrust::Always)]);
            }
        }
    }
}
