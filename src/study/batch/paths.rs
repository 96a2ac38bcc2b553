//! Compiles the steps that the points change, once for each way of choosing between their roots.

use rustc_hash::FxHashMap;

use super::region::Region;
use super::root::{CROWDED, FAILED, MAY_TOUCH, Roots};
use super::watch::{Distrust, Watch};
use crate::functions::{EQUAL, Function, Interval};
use crate::plan::{Formula, Method, Step};
use crate::program::{Builder, Compiler, Wire};
use crate::solve::{AGREEMENT, ROUGH, SPURIOUS, Settings, Solution, StepOutcome, Stepper, UNNOTICED, setting};
use crate::syntax::Comparator;
use crate::system::{Check, Equation, Expr, System, Var};
use crate::units::Kind;

const MOST_PATHS: usize = 32;
/// Of the values that tell two solutions apart, so many are watched to see which is shown.
const TIE_BREAKERS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Path {
    wires: FxHashMap<Var, Wire>,
    /// What it took for the unknowns that had a choice.
    pub choices: Vec<(Var, Wire)>,
    pub wanted: Vec<Wire>,
}

pub(super) struct Paths {
    pub builder: Builder,
    pub inputs: Vec<Wire>,
    pub ranges: Vec<Interval>,
    pub watches: Vec<Watch>,
    pub paths: Vec<Path>,
    pub leads: Vec<Lead>,
    /// No search has left any stretch to samples.
    pub is_proved: bool,
}

/// A searched step's first equation, and its tears at one of the roots that it may have.
pub(super) type Lead<T = Wire> = (usize, Vec<T>);

/// The values that a step's unknowns may take, in its order.
type Candidates = Vec<Vec<Wire>>;

struct Compiling<'a> {
    system: &'a System,
    fixed: &'a Solution,
    shared: &'a Settings,
    compiler: Compiler<'a>,
    equations: Vec<usize>,
    inputs: Vec<Wire>,
    ranges: Vec<Interval>,
    watches: Vec<Watch>,
    watched: FxHashMap<usize, usize>,
    leads: Vec<Lead>,
    is_proved: bool,
    spare_roots: usize,
}

impl Paths {
    /// `None` if there are too many ways to choose, or a search cannot be compiled.
    pub(super) fn new(
        system: &System,
        fixed: &Solution,
        moves: &[bool],
        shared: &Settings,
        inputs: &[(usize, Interval)],
        wanted: &[Expr],
        spare_roots: usize,
    ) -> Option<Self> {
        let mut compiler = Compiler::new(&fixed.values);
        let (equations, ranges): (Vec<usize>, Vec<Interval>) = inputs.iter().copied().unzip();
        let inputs = inputs.iter().map(|_| compiler.builder.input()).collect();
        let (watches, watched, leads) = Default::default();
        let mut this = Compiling {
            system,
            fixed,
            shared,
            compiler,
            equations,
            inputs,
            ranges,
            watches,
            watched,
            leads,
            is_proved: true,
            spare_roots,
        };
        let live = this.live(moves);
        let is_live = |vars: &[Var]| vars.iter().any(|var| live[var.index()]);
        let mut paths = vec![Path::default()];
        // What can neither fail a design nor be unusual need not be worked out, unless something else needs it.
        let judges = system
            .checks
            .iter()
            .flat_map(Check::vars)
            .chain(fixed.plan.surplus.iter().flat_map(|&index| system.vars_behind(index)));
        let can_matter = |var: Var| !system[var].is_spare || system[var].usual.is_some();
        let firm = system.vars().filter(|&var| live[var.index()] && can_matter(var));
        let needed = fixed.plan.leading_to(firm.chain(judges).chain(Expr::vars_of(wanted)));
        for step in needed.into_iter().map(|index| &fixed.plan.steps[index]).filter(|step| is_live(&step.unknowns)) {
            paths = this.advance(paths, step).filter(|paths| paths.len() <= MOST_PATHS)?;
        }
        let is_judged = |vars: &[Var]| is_live(vars) && vars.iter().all(|&var| fixed.plan.determines(var));
        let checks: Vec<&Check> = system.checks.iter().filter(|check| is_judged(&check.vars())).collect();
        let surplus = fixed
            .plan
            .surplus
            .iter()
            .filter(|&index| this.equations.contains(index) || is_live(&system.vars_behind(*index)));
        let surplus: Vec<usize> = surplus.copied().collect();
        for path in &mut paths {
            std::mem::swap(&mut this.compiler.wires, &mut path.wires);
            checks.iter().for_each(|check| this.watch_check(check));
            surplus.iter().for_each(|&index| this.watch_surplus(index));
            path.wanted = wanted.iter().map(|expr| this.compiler.expr(expr)).collect();
            path.wanted.iter().for_each(|&wire| this.watch(Watch::new(wire, [])));
            std::mem::swap(&mut this.compiler.wires, &mut path.wires);
        }
        this.watch_order(&paths);
        Some(Self {
            builder: this.compiler.builder,
            inputs: this.inputs,
            ranges: this.ranges,
            watches: this.watches,
            paths,
            leads: this.leads,
            is_proved: this.is_proved,
        })
    }
}

impl Compiling<'_> {
    /// What moves, and any choice that something moving could sway, with all that rests on it.
    fn live(&self, moves: &[bool]) -> Vec<bool> {
        let (plan, mut live) = (&self.fixed.plan, moves.to_vec());
        while !self.fixed.choices.is_empty() {
            let judges = self
                .system
                .checks
                .iter()
                .map(Check::vars)
                .chain(plan.surplus.iter().map(|&index| self.system.vars_behind(index)));
            let set_surplus = plan
                .surplus
                .iter()
                .filter(|index| self.equations.contains(index))
                .flat_map(|&index| self.system.vars_behind(index));
            let judged = judges.filter(|vars| vars.iter().any(|var| live[var.index()])).flatten().chain(set_surplus);
            let behind = plan.leading_to(judged.chain(self.system.vars().filter(|var| live[var.index()])));
            let swayed = self.fixed.choices.iter().filter(|step| behind.binary_search(step).is_ok());
            let new: Vec<Var> =
                swayed.map(|&step| plan.steps[step].unknowns[0]).filter(|var| !live[var.index()]).collect();
            if new.is_empty() {
                break;
            }
            new.iter().for_each(|var| live[var.index()] = true);
            plan.spread(&mut live);
        }
        live
    }

    fn watch(&mut self, watch: Watch) {
        let Wire::Register(register) = watch.wire else { return };
        match self.watched.get(&register) {
            Some(&known) => self.watches[known].merge(watch),
            None => {
                self.watched.insert(register, self.watches.len());
                self.watches.push(watch);
            }
        }
    }

    fn advance(&mut self, paths: Vec<Path>, step: &Step) -> Option<Vec<Path>> {
        let (mut longer, mut known): (Vec<Path>, Vec<(Vec<Wire>, Candidates)>) = Default::default();
        for mut path in paths {
            std::mem::swap(&mut self.compiler.wires, &mut path.wires);
            let inputs: Vec<Wire> = step.inputs.iter().map(|&var| self.compiler.var(var)).collect();
            let place = match known.iter().position(|(same, _)| *same == inputs) {
                Some(place) => place,
                None => {
                    let candidates = self.candidates(step, &inputs)?;
                    self.note_leads(step, &candidates);
                    known.push((inputs, candidates));
                    known.len() - 1
                }
            };
            std::mem::swap(&mut self.compiler.wires, &mut path.wires);
            let candidates = &known[place].1;
            for (mut path, wires) in std::iter::repeat_n(path, candidates.len()).zip(candidates) {
                let taken = step.unknowns.iter().copied().zip(wires.iter().copied());
                path.choices.extend(taken.clone().filter(|_| candidates.len() > 1));
                path.wires.extend(taken);
                longer.push(path);
            }
        }
        Some(longer)
    }

    fn note_leads(&mut self, step: &Step, candidates: &Candidates) {
        let Method::Torn(torn) = &step.method else { return };
        let places: Vec<usize> =
            torn.tears.iter().filter_map(|tear| step.unknowns.iter().position(|var| var == tear)).collect();
        let lead = |wires: &Vec<Wire>| (step.equations[0], places.iter().map(|&place| wires[place]).collect());
        self.leads.extend(candidates.iter().map(lead));
    }

    /// There is always at least one, though it may have no value.
    fn candidates(&mut self, step: &Step, inputs: &[Wire]) -> Option<Candidates> {
        let known: Option<Vec<f64>> = inputs.iter().map(|wire| wire.known()).collect();
        let set = self.equations.iter().position(|equation| step.equations == [*equation]);
        let nothing = vec![vec![Wire::Known(f64::NAN); step.unknowns.len()]];
        let mut candidates = match (&step.method, set, known) {
            (Method::Set, Some(input), _) => vec![vec![self.inputs[input]]],
            _ if inputs.iter().any(|wire| wire.known().is_some_and(f64::is_nan)) => return Some(nothing),
            (_, _, Some(known)) => return Some(self.solved(step, &known).unwrap_or(nothing)),
            (Method::Set, ..) => return None,
            (Method::Direct(formula), ..) => self.branches(step, formula),
            (Method::Torn(torn), ..) => {
                let moving: Vec<(Var, Wire)> = step
                    .inputs
                    .iter()
                    .copied()
                    .zip(inputs.iter().copied())
                    .filter(|(_, wire)| wire.known().is_none())
                    .collect();
                let region = Region::new(&self.inputs, &self.ranges);
                let roots =
                    Roots::compile(self.system, step, torn, &moving, &region, self.spare_roots, &mut self.compiler)?;
                for failed in roots.failures {
                    let codes = [(MAY_TOUCH, Distrust::Verdict), (CROWDED, Distrust::Room), (FAILED, Distrust::Roots)];
                    for (code, why) in codes {
                        self.watch(Watch::new(failed, []).unsafe_in(Interval::point(code), why));
                    }
                }
                for divisor in roots.divisors {
                    self.watch(Watch::new(divisor, []).unsafe_in(Interval::point(0.0), Distrust::Roots));
                }
                self.is_proved &= roots.is_proved;
                roots.candidates
            }
        };
        if candidates.len() > 1 {
            self.drop_impossible(step, &mut candidates);
        }
        for wires in &candidates {
            for (&var, &wire) in step.unknowns.iter().zip(wires) {
                self.watch(Watch::of_quantity(wire, &self.system[var]));
            }
            self.watch_unknown(step, wires[0]);
        }
        Some(Some(candidates).filter(|candidates| !candidates.is_empty()).unwrap_or(nothing))
    }

    /// A step that the points do not change, but whose choice they may sway.
    fn solved(&self, step: &Step, inputs: &[f64]) -> Option<Candidates> {
        let mut stepper = Stepper::new(self.system, self.shared);
        step.inputs.iter().zip(inputs).for_each(|(var, value)| stepper.values[var.index()] = *value);
        let roots = match stepper.solve(step) {
            StepOutcome::One => vec![step.unknowns.iter().map(|var| stepper.values[var.index()]).collect()],
            StepOutcome::Several(roots) => roots,
            StepOutcome::Failed(_) | StepOutcome::Skipped => return None,
        };
        Some(roots.into_iter().map(|root| root.into_iter().map(Wire::Known).collect()).collect())
    }

    fn branches(&mut self, step: &Step, formula: &Formula) -> Candidates {
        let (equation, mut candidates) = (&self.system.equations[formula.equation], Vec::new());
        for branch in &formula.branches {
            let start = self.compiler.builder.len();
            let wire = self.compiler.expr(branch);
            // Why a value is missing decides the error's code.
            let (tables, quotients) = self.compiler.builder.fallible(wire, start);
            tables.into_iter().for_each(|wire| self.watch(Watch::new(wire, [])));
            quotients
                .into_iter()
                .flatten()
                .filter(|_| step.rearranged(self.system).is_some())
                .for_each(|wire| self.watch(Watch::of_sign(wire)));
            if formula.may_be_spurious {
                let unknown = self.compiler.input(formula.var);
                let residual = self.compiler.residual(equation);
                let is_straight = self.compiler.builder.is_straight(unknown, residual);
                self.compiler.wires.insert(formula.var, wire);
                // A straight line has no false root, unless it has no value there.
                let watch = match is_straight {
                    true => Watch::within(self.compiler.residual(equation), Interval::new(f64::MIN, f64::MAX)),
                    false => Watch::within(self.imbalance(equation), Interval::new(f64::MIN, SPURIOUS)),
                };
                self.watch(watch);
            }
            candidates.push(vec![wire]);
        }
        candidates
    }

    fn imbalance(&mut self, equation: &Equation) -> Wire {
        let [left, right] = self.compiler.sides(equation);
        let builder = &mut self.compiler.builder;
        let (gap, scale) = (builder.subtract(left.0, right.0), builder.add(left.1, right.1));
        let (gap, scale) = (builder.of(Function::Abs, gap), builder.call(Function::Max, scale, f64::MIN_POSITIVE));
        builder.divide(gap, scale)
    }

    fn drop_impossible(&mut self, step: &Step, candidates: &mut Candidates) {
        let enclosures =
            Region::new(&self.inputs, &self.ranges).enclose(&mut self.compiler.builder, &candidates.concat());
        let mut by_candidate = enclosures.chunks(step.unknowns.len());
        let is_impossible = |(&var, parts): (&Var, &Vec<Interval>)| {
            let (low, high) = self.system[var].bounds.limits();
            parts.iter().all(|part| part.meet(Interval::new(low, high)).is_empty())
        };
        // Why the first fails is what a run tells, so it stays.
        let mut is_first = true;
        candidates.retain(|_| {
            !by_candidate.next().is_some_and(|own| step.unknowns.iter().zip(own).any(is_impossible))
                | std::mem::take(&mut is_first)
        });
    }

    /// A count must be given whole, and an unknown may be lost in the rounding of its relation.
    fn watch_unknown(&mut self, step: &Step, wire: Wire) {
        let (var, equation) = (step.unknowns[0], &self.system.equations[step.equations[0]]);
        if self.system[var].is(Kind::Count) && equation.subject() == Some(var) {
            let builder = &mut self.compiler.builder;
            let (whole, size) = (builder.of(Function::Round, wire), builder.of(Function::Abs, wire));
            let (gap, slack) = (builder.subtract(wire, whole), builder.multiply(size, EQUAL));
            let gap = builder.of(Function::Abs, gap);
            let is_whole = builder.at_most(gap, slack);
            self.watch(Watch::within(is_whole, Interval::point(1.0)));
        }
        let has_sums = [&equation.left, &equation.right]
            .iter()
            .any(|side| side.any(&|expr| expr.is_sum() || matches!(expr, Expr::Call(..))));
        let has_ranges = [&equation.left, &equation.right]
            .iter()
            .any(|side| side.any(&|expr| matches!(expr, Expr::Over(_) | Expr::Native(_))));
        if step.rearranged(self.system).is_some() && has_sums && !has_ranges {
            let unknown = self.compiler.input(var);
            let [left, right] = self.compiler.sides(equation);
            let builder = &mut self.compiler.builder;
            let (residual, scale) = (builder.subtract(left.0, right.0), builder.add(left.1, right.1));
            let (slope, scale) =
                (builder.derivative(unknown, residual, 1, wire), builder.derivative(unknown, scale, 0, wire));
            let (slope, size) = (builder.of(Function::Abs, slope), builder.of(Function::Abs, wire));
            let error = builder.call(Function::Max, size, self.system[var].typical());
            let change = builder.multiply(slope, error);
            let share = builder.divide(change, scale);
            self.watch(
                Watch::new(share, []).unsafe_in(Interval::new(f64::MIN, 10.0 * UNNOTICED / ROUGH), Distrust::Roots),
            );
        }
    }

    fn watch_check(&mut self, check: &Check) {
        for chain in check.claim.chains() {
            let terms: Vec<Wire> = chain.terms.iter().map(|term| self.compiler.expr(term)).collect();
            for (&comparator, pair) in chain.comparators.iter().zip(terms.windows(2)) {
                let (low, high) = if matches!(comparator, Comparator::Less | Comparator::AtMost) {
                    (pair[0], pair[1])
                } else {
                    (pair[1], pair[0])
                };
                let is_strict = matches!(comparator, Comparator::Less | Comparator::Greater);
                let slack = |limit: f64| (if is_strict { -EQUAL } else { EQUAL }) * limit.abs().min(f64::MAX);
                let watch = match (low, high) {
                    (_, Wire::Known(limit)) if is_strict => Watch::new(low, [limit + slack(limit)]),
                    (_, Wire::Known(limit)) => Watch::new(low, [(limit + slack(limit)).next_up()]),
                    (Wire::Known(limit), _) if is_strict => Watch::new(high, [(limit - slack(limit)).next_up()]),
                    (Wire::Known(limit), _) => Watch::new(high, [limit - slack(limit)]),
                    _ => Watch::new(
                        self.compiler.builder.room(comparator, pair[0], pair[1], false),
                        [if is_strict { 0f64.next_up() } else { 0.0 }],
                    ),
                };
                self.watch(watch);
            }
        }
    }

    fn watch_surplus(&mut self, index: usize) {
        let equation = &self.system.equations[index];
        let own = self.equations.iter().position(|&set| set == index).map(|input| self.inputs[input]);
        let set = own.or(setting(self.shared, index).map(Wire::Known));
        let (left, right) =
            (self.compiler.expr(&equation.left), set.unwrap_or_else(|| self.compiler.expr(&equation.right)));
        let builder = &mut self.compiler.builder;
        let (gap, size) = (builder.subtract(left, right), builder.of(Function::Abs, right));
        let (gap, allowed) = (builder.of(Function::Abs, gap), builder.multiply(size, AGREEMENT));
        let room = builder.subtract(allowed, gap);
        self.watch(Watch::within(room, Interval::new(0.0, f64::MAX)));
        if set.is_none() {
            let imbalance = self.imbalance(equation);
            self.watch(Watch::new(imbalance, [1e-9f64.next_up()]));
        }
        // In a conflict the given keeps the value that was stated, and is judged by that.
        if let Some(var) = equation.subject() {
            let solved = self.compiler.var(var);
            self.compiler.wires.insert(var, right);
            self.watch(Watch { solvable: None, ..Watch::of_quantity(right, &self.system[var]) });
            self.system
                .checks
                .iter()
                .filter(|check| check.vars().contains(&var))
                .for_each(|check| self.watch_check(check));
            self.compiler.wires.insert(var, solved);
        }
    }

    /// Of solutions that tie, the one shown goes by the signs and the sizes of their values, in order of name.
    fn watch_order(&mut self, paths: &[Path]) {
        for (index, a) in paths.iter().enumerate() {
            for b in &paths[..index] {
                let differs = |var: &&Var| b.wires.get(var).is_some_and(|wire| *wire != a.wires[var]);
                let mut vars: Vec<Var> = a.wires.keys().filter(differs).copied().collect();
                vars.sort_by_key(|&var| &self.system[var].name);
                for wires in vars.iter().take(TIE_BREAKERS).map(|var| [a.wires[var], b.wires[var]]) {
                    wires.into_iter().for_each(|wire| self.watch(Watch::new(wire, [0.0])));
                    let builder = &mut self.compiler.builder;
                    let [a, b] = wires.map(|wire| builder.of(Function::Abs, wire));
                    let (gap, total) = (builder.subtract(a, b), builder.add(a, b));
                    let share = builder.divide(gap, total);
                    // Values this close may or may not be taken for equal. Closer still, they differ only by rounding.
                    self.watch(
                        Watch::new(share, [])
                            .unsafe_in(Interval::new(-2e-6, -1e-10), Distrust::Verdict)
                            .unsafe_in(Interval::new(1e-10, 2e-6), Distrust::Verdict),
                    );
                }
            }
        }
    }
}
