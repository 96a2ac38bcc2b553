//! The facts behind each finding, for single runs and for programs alike.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::fact::{Distrust, Fact};
use crate::functions::{EQUAL, Function, Interval};
use crate::plan::{Formula, Plan, Step};
use crate::program::{Compiler, Wire};
use crate::roots::tolerances::BALANCED;
use crate::roots::{Feasibility, reach};
use crate::syntax::Comparator;
use crate::system::{Author, Basis, Check, Equation, Expr, Quantity, Role, System, Var};
use crate::units::Kind;

/// Surplus givens that agree this closely are accepted.
pub(crate) const AGREEMENT: f64 = 0.005;
/// A branch whose relation is further out than this is a false one that rearranging made.
const SPURIOUS: f64 = 1e-7;
/// A result is imprecise if it could be out by this share of itself, and of its kind's everyday size, unnoticed.
pub(crate) const ROUGH: f64 = 1e-3;
/// An imbalance below this share of the terms goes unnoticed.
pub(crate) const UNNOTICED: f64 = 2e-15;

const FINITE: Interval = Interval::new(f64::MIN, f64::MAX);

/// By how much an equation's sides differ, as a share of the terms in it.
pub(crate) fn imbalance(compiler: &mut Compiler, equation: &Equation) -> Wire {
    let [left, right] = compiler.sides(equation);
    let builder = &mut compiler.builder;
    let (gap, scale) = (builder.subtract(left.0, right.0), builder.add(left.1, right.1));
    let (gap, scale) = (builder.of(Function::Abs, gap), builder.call(Function::Max, scale, f64::MIN_POSITIVE));
    let scale = builder.call(Function::Min, scale, f64::MAX);
    builder.divide(gap, scale)
}

pub(crate) fn within_bounds(wire: Wire, quantity: &Quantity) -> Fact {
    let (low, high) = quantity.bounds.limits();
    let mut fact = Fact::within(wire, Interval::new(low, high));
    fact.cut([f64::MIN, f64::INFINITY]);
    fact
}

/// A range says how large a value usually is, whatever its sign, unless it starts below zero.
pub(crate) fn compared_with_usual(low: f64, value: f64) -> f64 {
    if low < 0.0 && low.is_finite() { value } else { value.abs() }
}

fn usual_range(quantity: &Quantity) -> Option<Interval> {
    quantity.usual.map(|(low, high)| Interval::new(low - EQUAL * low.abs(), high + EQUAL * high.abs()))
}

/// No slip of scale makes a zero, and what is unbounded is told of as that.
pub(crate) fn is_unusual(quantity: &Quantity, value: f64) -> bool {
    let range = usual_range(quantity).filter(|_| value.is_finite() && value != 0.0);
    range.is_some_and(|range| !range.holds(compared_with_usual(range.low, value)))
}

/// It is cut wherever [`is_unusual`] changes within the bounds.
pub(crate) fn usual(wire: Wire, quantity: &Quantity) -> Option<Fact> {
    let ends = usual_range(quantity).map(|range| [range.low, range.high, -range.low, -range.high, 0.0])?;
    let changes = |cut: &f64| {
        quantity.bounds.holds(cut.next_down()) && is_unusual(quantity, *cut) != is_unusual(quantity, cut.next_down())
    };
    let cuts = ends.into_iter().flat_map(|end| [end, end.next_up()]).filter(changes);
    Some(Fact { is_nominal: true, ..Fact::new(wire, cuts) })
}

/// That a formula's value, which its quantity has by now, satisfies the equation that it was rearranged from.
pub(crate) fn satisfied(compiler: &mut Compiler, system: &System, formula: &Formula) -> Option<Fact> {
    let equation = &system.equations[formula.equation];
    formula.may_be_spurious.then(|| match formula.has_false_branches {
        true => Fact::within(imbalance(compiler, equation), Interval::new(f64::MIN, SPURIOUS)),
        false => Fact::within(compiler.residual(equation), FINITE),
    })
}

/// That a count which was stated is whole.
pub(crate) fn whole(compiler: &mut Compiler, system: &System, step: &Step, wire: Wire) -> Option<Fact> {
    let (var, builder) = (step.unknowns[0], &mut compiler.builder);
    let is_stated = system[var].is(Kind::Count)
        && system[var].role == Role::Member
        && system.equations[step.equations[0]].subject() == Some(var)
        && step.inputs.iter().all(|&input| system[input].role == Role::Let);
    is_stated.then(|| {
        let (whole, size) = (builder.of(Function::Round, wire), builder.of(Function::Abs, wire));
        let (gap, slack) = (builder.subtract(wire, whole), builder.multiply(size, EQUAL));
        let gap = builder.of(Function::Abs, gap);
        Fact::within(builder.at_most(gap, slack), Interval::point(1.0))
    })
}

/// Whether a step solves for a quantity in a relation that has sums. An integral's or a simulation's own error is
/// far above their rounding.
pub(crate) fn may_be_lost(system: &System, step: &Step) -> bool {
    let equation = &system.equations[step.equations[0]];
    let has = |test: &dyn Fn(&Expr) -> bool| equation.left.any(test) || equation.right.any(test);
    step.rearranged(system).is_some_and(|var| {
        let is_plain =
            |expr: &Expr| !expr.operands().is_empty() || matches!(expr, Expr::Var(_) | Expr::If(_) | Expr::Applied(_));
        system[var].is_shown()
            && has(&|expr| expr.is_sum() || matches!(expr, Expr::Call(..) | Expr::Applied(_)))
            && !has(&|expr| !is_plain(expr) && expr.has(var))
    })
}

/// That such a quantity moves its relation clearly more than rounding does. Where it does not, a single run looks
/// closer, to see whether it is lost.
pub(crate) fn precise(compiler: &mut Compiler, system: &System, step: &Step, wire: Wire) -> Option<Fact> {
    let (var, equation) =
        may_be_lost(system, step).then(|| (step.unknowns[0], &system.equations[step.equations[0]]))?;
    let unknown = compiler.input(var);
    let [left, right] = compiler.sides(equation);
    compiler.wires.insert(var, wire);
    let builder = &mut compiler.builder;
    let (residual, scale) = (builder.subtract(left.0, right.0), builder.add(left.1, right.1));
    let (slope, scale) = (builder.derivative(unknown, residual, 1, wire), builder.derivative(unknown, scale, 0, wire));
    let (slope, size) = (builder.of(Function::Abs, slope), builder.of(Function::Abs, wire));
    let error = builder.call(Function::Max, size, system[var].typical());
    let change = builder.multiply(slope, error);
    let fact = Fact { is_nominal: true, ..Fact::new(builder.divide(change, scale), []) };
    Some(fact.unsafe_in(Interval::new(f64::MIN, 10.0 * UNNOTICED / ROUGH), Distrust::Always))
}

/// That a surplus equation holds closely enough. `set` is the value that a study gives in place of its right side.
pub(crate) fn agreement(compiler: &mut Compiler, equation: &Equation, set: Option<Wire>) -> Fact {
    let (left, right) = (compiler.expr(&equation.left), set.unwrap_or_else(|| compiler.expr(&equation.right)));
    let imbalance = set.is_none().then(|| imbalance(compiler, equation));
    let builder = &mut compiler.builder;
    let (gap, size) = (builder.subtract(left, right), builder.of(Function::Abs, right));
    let (gap, allowed) = (builder.of(Function::Abs, gap), builder.multiply(size, AGREEMENT));
    let room = builder.subtract(allowed, gap);
    let balance = imbalance.map_or(room, |imbalance| builder.subtract(BALANCED, imbalance));
    Fact::within(builder.call(Function::Max, room, balance), Interval::new(0.0, f64::MAX))
}

/// Whether each of a check's comparisons holds; and, if its limit `is_sought`, whether it is right at that.
pub(crate) fn comparisons(compiler: &mut Compiler, check: &Check, is_sought: bool) -> Vec<Fact> {
    let mut facts = Vec::new();
    for chain in check.claim.chains() {
        let terms: Vec<Wire> = chain.terms.iter().map(|term| compiler.expr(term)).collect();
        for (&own, pair) in chain.comparators.iter().zip(terms.windows(2)) {
            let reached = [Comparator::AtMost, Comparator::AtLeast].into_iter().filter(|_| is_sought);
            for comparator in reached.chain([own]) {
                let cut =
                    if matches!(comparator, Comparator::Less | Comparator::Greater) { 0f64.next_up() } else { 0.0 };
                facts.push(Fact::new(compiler.builder.room(comparator, pair[0], pair[1], false), [cut]));
            }
        }
    }
    facts
}

/// Whether a model's check sets a fixed limit on a result whose own relation is being solved backwards. To give that
/// result the value of the limit is to ask where the limit is.
pub(crate) fn is_limit_sought(system: &System, plan: &Plan, check: &Check) -> bool {
    let terms = check.claim.as_chain().map_or(&[][..], |chain| &chain.terms);
    let (&[var], [_, _], Author::Model, false) = (&check.vars()[..], terms, check.author, check.is_geometric) else {
        return false;
    };
    let defines_it = |&index: &usize| {
        let equation = &system.equations[index];
        equation.basis == Basis::Model && equation.left.as_var() == Some(var)
    };
    let mut later = plan.steps.iter().skip(plan.step_of(var).map_or(usize::MAX, |step| step + 1));
    later.any(|step| step.inputs.contains(&var) && step.equations.iter().any(defines_it))
}

/// The ends of what the requirements allow each of a step's unknowns, where they compare it with something known by then.
pub(crate) fn allowed(compiler: &mut Compiler, system: &System, plan: &Plan, step: &Step) -> Vec<[Wire; 2]> {
    let mut allowed = vec![[f64::NEG_INFINITY, f64::INFINITY].map(Wire::Known); step.unknowns.len()];
    let (own, requirements) =
        (plan.step_of(step.unknowns[0]), system.checks.iter().filter(|check| check.is_requirement()));
    for chain in requirements.filter_map(|check| check.claim.as_chain()) {
        for (comparator, pair, side) in chain
            .comparators
            .iter()
            .zip(chain.terms.windows(2))
            .flat_map(|(own, pair)| [(own, pair, 0), (own, pair, 1)])
        {
            let Some(place) = step.unknowns.iter().position(|&var| pair[side].as_var() == Some(var)) else { continue };
            if !pair[1 - side].vars().into_iter().all(|var| plan.determines(var) && plan.step_of(var) < own) {
                continue;
            }
            let (limit, builder) = (compiler.expr(&pair[1 - side]), &mut compiler.builder);
            let is_high = matches!(comparator, Comparator::Less | Comparator::AtMost) == (side == 0);
            let widens = matches!(comparator, Comparator::AtMost | Comparator::AtLeast) == is_high;
            let size = builder.of(Function::Abs, limit);
            let slack = builder.multiply(size, if widens { EQUAL } else { -EQUAL });
            let (limit, end) = (builder.add(limit, slack), &mut allowed[place][usize::from(is_high)]);
            if limit.known().is_none_or(f64::is_finite) {
                *end = builder.call(if is_high { Function::Min } else { Function::Max }, *end, limit);
            }
        }
    }
    allowed
}

/// Relations of the user's own from which algebra has eliminated quantities, and those quantities.
pub(crate) struct Eliminated {
    pub equations: Vec<usize>,
    pub open: Vec<Var>,
}

impl Eliminated {
    /// Those that share no open quantity are apart. A model of the library has checks of its own for what is possible.
    pub(crate) fn all(system: &System, plan: &Plan) -> Vec<Self> {
        let is_own = |&index: &usize| {
            let equation = &system.equations[index];
            equation.basis == Basis::Stated || equation.design.is_none_or(|at| !system.designs[at].variant.is_built_in)
        };
        let derivations = system.derivations.iter().filter(|derivation| derivation.sources.iter().any(is_own));
        let mut equations: Vec<usize> = derivations.flat_map(|derivation| derivation.sources.clone()).collect();
        equations.sort_unstable();
        equations.dedup();
        let open = |index: usize| system.equations[index].vars().into_iter().filter(|&var| !plan.determines(var));
        let mut linked = UnionFind::new(if equations.is_empty() { 0 } else { system.quantities.len() });
        for &index in &equations {
            open(index).zip(open(index).skip(1)).for_each(|(a, b)| _ = linked.union(a.index(), b.index()));
        }
        let group = |index: usize| open(index).next().map(|var| (linked.find(var.index()), index));
        let mut grouped: Vec<(usize, usize)> = equations.into_iter().filter_map(group).collect();
        grouped.sort_unstable();
        let eliminated = |group: &[(usize, usize)]| {
            let mut open: Vec<Var> = group.iter().flat_map(|own| open(own.1)).collect();
            open.sort_unstable();
            open.dedup();
            Self { equations: group.iter().map(|own| own.1).collect(), open }
        };
        grouped.chunk_by(|a, b| a.0 == b.0).map(eliminated).collect()
    }

    pub(crate) fn vars(&self, system: &System) -> Vec<Var> {
        Expr::vars_of(self.equations.iter().flat_map(|&at| [&system.equations[at].left, &system.equations[at].right]))
    }

    /// That intervals cannot refute the relations, for any values of the open quantities within their bounds.
    pub(crate) fn possible(&self, compiler: &mut Compiler, system: &System) -> Option<Fact> {
        let lacks_value = |var: &Var| !self.open.contains(var) && compiler.var(*var).known().is_some_and(f64::is_nan);
        if self.vars(system).iter().any(lacks_value) || self.open.iter().any(|&var| system[var].role == Role::List) {
            return None;
        }
        let inputs: Vec<Wire> = self.open.iter().map(|&var| compiler.input(var)).collect();
        let residuals: Vec<Wire> = self.equations.iter().map(|&at| compiler.residual(&system.equations[at])).collect();
        self.open.iter().for_each(|var| _ = compiler.wires.remove(var));
        let (program, arguments) = compiler.builder.extract(&inputs, &residuals);
        let ranges = self.open.iter().map(|&var| reach(&system[var])).collect();
        let routine = Arc::new(Feasibility { residuals: program, count: residuals.len(), ranges });
        let fact = Fact::within(compiler.builder.run(routine, &arguments)[0], Interval::point(1.0));
        Some(Fact { is_nominal: true, ..fact })
    }
}
