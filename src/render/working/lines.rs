//! The lines of one step, or of one check.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::figures::{Constants, is_same};
use super::guards::unguarded;
use super::names::Naming;
use super::terms::{Aside, Bindings, Terms};
use super::tidy::tidied;
use crate::analysis::Analysis;
use crate::diagnostic::quoted;
use crate::functions::holds;
use crate::plan;
use crate::render::maths::{Conjunction, Term, WorkedLine};
use crate::solve::Solution;
use crate::source::Span;
use crate::system::{Basis, Check, Condition, Derivation, Equation, Expr, Var};

const MOST_DIGITS: usize = 17;

pub(crate) struct WorkedCheck {
    pub condition: Term,
    /// With its nominal values, if it has them.
    pub with_values: Option<Term>,
    pub asides: Vec<WorkedLine>,
}

/// Writes the working of one design.
#[derive(Clone, Copy)]
pub(super) struct LineWriter<'a> {
    pub analysis: &'a Analysis,
    pub solution: &'a Solution,
    pub names: &'a Naming<'a>,
    pub constants: &'a Constants<'a>,
    pub design: Option<usize>,
    /// What has been shown of each function and list, by its name.
    pub defined: &'a RefCell<FxHashMap<String, Term>>,
    pub comments: &'a FxHashMap<Span, &'a str>,
}

impl<'a> LineWriter<'a> {
    pub(super) fn terms(self, digits: Option<usize>, unknowns: &'a [Var]) -> Terms<'a> {
        let Self { analysis, solution, names, constants, design, .. } = self;
        let (bindings, running, asides) = Default::default();
        Terms { analysis, solution, names, constants, design, digits, unknowns, bindings, running, asides }
    }

    pub(super) fn bound_terms(self, digits: usize, bindings: &Bindings) -> Terms<'a> {
        Terms { bindings: bindings.clone().into(), ..self.terms(Some(digits), &[]) }
    }

    pub(super) fn are_finite(self, vars: &[Var]) -> bool {
        vars.iter().all(|&var| self.solution.value(var).is_some())
    }

    /// Puts values in with the fewest digits that suffice, since a difference or a `ceil` can need more than usual.
    /// `write` gives a term, and whether its digits do.
    fn substituted(self, bindings: &Bindings, write: impl Fn(&Terms) -> (Term, bool)) -> (Term, Vec<Aside>) {
        let with = |digits| {
            let terms = self.bound_terms(digits, bindings);
            (write(&terms), terms.asides.into_inner())
        };
        let usual = self.analysis.notation.digits;
        let ((term, _), asides) =
            (usual..=MOST_DIGITS).map(with).find(|((_, suffice), _)| *suffice).unwrap_or_else(|| with(usual));
        (term, asides)
    }

    /// The formula for a quantity, or for a call, with its values. There is none if it only gives a call's value.
    pub(super) fn with_values(self, expr: &Expr, var: Option<Var>, bindings: &Bindings) -> (Option<Term>, Vec<Aside>) {
        let (system, notation) = (&self.analysis.system, self.analysis.notation);
        let terms = self.bound_terms(notation.digits, bindings);
        let exact = terms.exact(expr);
        let place = var.map_or_else(|| terms.kind_of(expr), |var| system[var].measure.kind);
        let zero = var.map_or(0.0, |var| system[var].unit(exact, notation).zero);
        // One part in a thousand, at four digits.
        let allowed = 10f64.powi(1 - notation.digits as i32) * (exact - zero).abs();
        let (term, asides) = self.substituted(bindings, |terms| {
            let (term, value) = terms.side(expr, place);
            (term, !exact.is_finite() || (value - exact).abs() <= allowed || is_same(value, exact))
        });
        let is_a_call = matches!(expr, Expr::Applied(_) | Expr::Over(_) | Expr::If(_) | Expr::Deferred(_));
        ((!is_a_call || !matches!(term, Term::Figure(_))).then_some(term), asides)
    }

    /// The condition with its values, in enough digits that each comparison comes out as it really does.
    pub(super) fn condition(self, condition: &Condition, bindings: &Bindings) -> (Term, Vec<Aside>) {
        let parts = |conjunction, parts: &[Condition]| {
            let (terms, asides): (Vec<_>, Vec<_>) = parts.iter().map(|part| self.condition(part, bindings)).unzip();
            (Term::Joined(conjunction, terms), asides.into_iter().flatten().collect())
        };
        let chain = match condition {
            Condition::Chain(chain) => chain,
            Condition::All(all) => return parts(Conjunction::And, all),
            Condition::Any(any) => return parts(Conjunction::Or, any),
        };
        let outcomes = |values: &[f64]| -> Vec<bool> {
            chain.comparators.iter().zip(values.windows(2)).map(|(&sign, pair)| holds(sign, pair[0], pair[1])).collect()
        };
        self.substituted(bindings, |terms| {
            let exact: Vec<f64> = chain.terms.iter().map(|term| terms.exact(term)).collect();
            let (sides, values): (Vec<_>, Vec<_>) =
                chain.terms.iter().map(|term| terms.placed(term, chain.measure.kind)).unzip();
            (Term::Comparison(sides, chain.comparators.clone()), outcomes(&values) == outcomes(&exact))
        })
    }

    fn result(self, var: Var) -> Option<Term> {
        self.shown(var, self.solution.values[var.index()])
    }

    pub(super) fn shown(self, var: Var, value: f64) -> Option<Term> {
        let notation = self.analysis.notation;
        let unit = self.analysis.system[self.names.outermost(var)].unit(value, notation);
        let number = unit.number(value, notation.digits);
        (!value.is_nan())
            .then(|| if value.is_finite() { Term::figure(number, unit.label()) } else { Term::Verbatim(number) })
    }

    pub(super) fn relation(self, lead: &'static str, equation: &Equation, terms: &Terms) -> WorkedLine {
        let place = terms.kind_of(&equation.left).or(terms.kind_of(&equation.right));
        let [left, right] = [&equation.left, &equation.right].map(|side| terms.side(&self.unguarded(side), place).0);
        WorkedLine::new(lead, left, vec![right])
    }

    pub(super) fn unguarded(self, expr: &Expr) -> Expr {
        unguarded(expr, &self.solution.values, self.analysis.sources())
    }

    /// The branch that gave the value; without a value, the only one.
    fn branch(self, var: Var, branches: &[Expr]) -> Option<&Expr> {
        let (values, value) = (&self.solution.values, self.solution.values[var.index()]);
        let miss = |branch: &Expr| (branch.value(values) - value).abs();
        match branches {
            [only] => Some(only),
            all => all.iter().filter(|branch| !miss(branch).is_nan()).min_by(|a, b| miss(a).total_cmp(&miss(b))),
        }
    }

    pub(super) fn direct(self, step: &plan::Step, branches: &[Expr]) -> Vec<WorkedLine> {
        let (system, var, names) = (&self.analysis.system, step.unknowns[0], self.terms(None, &[]));
        let equation = &system.equations[step.equations[0]];
        let Some(branch) = self.branch(var, branches) else { return self.numerical(step) };
        let stands_alone = |side: &Expr, other: &Expr| side.as_var() == Some(var) && !other.has(var);
        let is_rearranged =
            !stands_alone(&equation.left, &equation.right) && !stands_alone(&equation.right, &equation.left);
        let is_derived = system.derivation(step.equations[0]).is_some();
        let branch = self.unguarded(branch);
        let branch = if is_rearranged || is_derived { tidied(&branch) } else { branch };
        let mut rights = vec![names.side(&branch, system[var].measure.kind).0];
        let lead = if is_derived { "so" } else { "from" };
        let relation = is_rearranged.then(|| self.relation(lead, equation, &names));
        let mut asides = names.asides.into_inner();
        if self.are_finite(&step.inputs) && branch.as_var().is_none() && branch.as_number().is_none() {
            let (with_values, further) = self.with_values(&branch, Some(var), &Vec::new());
            rights.extend(with_values);
            asides.extend(further);
        }
        let result = self.result(var);
        let remark = if let Expr::Native(call) = &branch {
            self.summary(call, &Vec::new())
        } else if branches.len() > 1 {
            "This is one of the formula's several branches.".to_owned()
        } else {
            String::new()
        };
        let is_result = result.is_some();
        if is_result && matches!(branch, Expr::Number(_)) {
            rights.clear();
        }
        rights.extend(result);
        rights.dedup();
        let line = WorkedLine { is_result, remark, ..WorkedLine::new("", self.names.term(var, self.design), rights) };
        relation.into_iter().chain([line]).chain(self.asides(asides)).collect()
    }

    /// The relations that the planner combined to get an equation, and what dropped out of them.
    pub(super) fn derivation(self, derivation: &Derivation) -> Vec<WorkedLine> {
        let (system, terms) = (&self.analysis.system, self.terms(None, &[]));
        let leads = |first| std::iter::once(first).chain(std::iter::repeat("and"));
        let sources = derivation.sources.iter().map(|&index| &system.equations[index]);
        let sources = sources.filter(|source| source.basis != Basis::Tie).zip(leads("from"));
        let mut lines: Vec<_> = sources.map(|(source, lead)| self.relation(lead, source, &terms)).collect();
        for (zero, lead) in derivation.zeros.iter().zip(leads("with")) {
            lines.push(WorkedLine::new(lead, terms.side(zero, None).0, vec![Term::figure("0", "")]));
        }
        let eliminated = self.names.distinct(&derivation.eliminated);
        if let Some(last) = lines.last_mut().filter(|_| !eliminated.is_empty()) {
            let names = quoted(eliminated.iter().map(|&var| system.name_in(var, self.design)));
            last.remark = format!("{names} {} out.", if eliminated.len() == 1 { "drops" } else { "drop" });
        }
        lines
    }

    /// The equations, the same with what is known put in, and the values that satisfy them.
    pub(super) fn numerical(self, step: &'a plan::Step) -> Vec<WorkedLine> {
        let (unknowns, inputs) = (&step.unknowns, &step.inputs);
        let equations = step.equations.iter().map(|&index| &self.analysis.system.equations[index]);
        let equations = equations.filter(|equation| equation.basis != Basis::Tie);
        let each = |lead, terms: &Terms| -> Vec<WorkedLine> {
            let leads = std::iter::once(lead).chain(std::iter::repeat("and"));
            equations.clone().zip(leads).map(|(equation, lead)| self.relation(lead, equation, terms)).collect()
        };
        let names = self.terms(None, &[]);
        let mut lines = each("solve", &names);
        let mut asides = names.asides.into_inner();
        if !inputs.is_empty() && self.are_finite(inputs) {
            let terms = self.terms(Some(self.analysis.notation.digits), unknowns);
            let is_new = |line: &WorkedLine| {
                !lines.iter().any(|known| (&known.left, &known.rights) == (&line.left, &line.rights))
            };
            let mut with_values: Vec<WorkedLine> = each("", &terms).into_iter().filter(is_new).collect();
            if let Some(line) = with_values.first_mut() {
                line.lead = "that is";
            }
            lines.extend(with_values);
            asides.extend(terms.asides.into_inner());
        }
        lines.extend(self.asides(asides));
        let mut lead = "giving";
        for var in self.names.distinct(unknowns) {
            let Some(result) = self.result(var) else { continue };
            let line =
                WorkedLine::new(std::mem::replace(&mut lead, "and"), self.names.term(var, self.design), vec![result]);
            lines.push(WorkedLine { is_result: true, ..line });
        }
        lines
    }

    pub(super) fn check(self, check: &Check) -> WorkedCheck {
        let names = self.terms(None, &[]);
        let condition = names.condition(&check.claim);
        let (with_values, further) =
            self.are_finite(&check.vars()).then(|| self.condition(&check.claim, &Vec::new())).unzip();
        let asides = names.asides.into_inner().into_iter().chain(further.into_iter().flatten());
        WorkedCheck { condition, with_values, asides: self.asides(asides.collect()) }
    }
}
