//! Decides what is worth telling about a run: each cause once, and none of its effects.

use rustc_hash::FxHashSet;

use super::{Cause, Failure, Settings, Solution, Verdict, setting};
use crate::diagnostic::{Severity, code};
use crate::lower::Fact;
use crate::lower::facts::{self, Eliminated};
pub(super) use crate::lower::facts::{AGREEMENT, compared_with_usual, is_unusual};
use crate::plan::Method;
use crate::program::{Undefined, Wire};
use crate::roots::Family;
use crate::source::Sources;
use crate::syntax::Strength;
use crate::system::{Author, Basis, Check, Derivation, System, Var};

/// Causes are traced for this many failures; the rest are past the cap on diagnostics anyway.
const TRACED: usize = 2 * crate::limits::DIAGNOSTICS;

/// Each rests only on the plan and on the [`facts`], which a study's program watches.
///
/// The numbers are indices into the system's checks or equations, or into the solution's own lists.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Finding {
    Check(usize),
    /// A requirement whose quantities have values, but whose own arithmetic fails.
    UndefinedCheck(usize),
    /// With the warning that explains it, if one does.
    Failure(usize, Option<usize>),
    Conflict(usize),
    Redundant(usize),
    Dependent(usize),
    Several(usize),
    /// There are also solutions at which any value of this fits.
    Free(Var),
    /// The relations that algebra took this open quantity out of cannot hold within the bounds.
    Impossible(Var),
    /// A model's check whose limit was asked for, and so is reached.
    AtLimit(usize),
    /// These two are of a search.
    Unproved(usize),
    Touching(usize),
    Imprecise(Var),
    /// The first unbounded quantity of a design.
    Unbounded(Var),
    /// Some quantity is outside its usual range.
    Unusual,
}

/// Whether a surplus equation holds closely enough. `None` if something in it has no value.
pub(super) fn agreement(system: &System, index: usize, values: &[f64], settings: &Settings) -> Option<bool> {
    let equation = &system.equations[index];
    let set = setting(settings, index);
    if set.is_some_and(f64::is_nan) || equation.vars().iter().any(|var| values[var.index()].is_nan()) {
        return None;
    }
    Some(Fact::is_met(values, |compiler| Some(facts::agreement(compiler, equation, set.map(Wire::Known)))))
}

/// Whether a model's limit is about nothing but what an impossible geometry spoils, so that its advice would mislead.
fn explains(impossible: &Check, limit: &Check) -> bool {
    let (spoilt, vars) = (impossible.vars(), limit.vars());
    [impossible.author, limit.author] == [Author::Model; 2]
        && impossible.is_requirement()
        && !limit.is_geometric
        && limit.is_requirement()
        && !vars.is_empty()
        && vars.iter().all(|var| spoilt.contains(var))
}

impl Solution {
    pub(super) fn judge(&mut self, system: &System, settings: &Settings) {
        self.forget_idle_failures(system);
        let surplus = self.judge_surplus(system, settings);
        self.verdicts = system.checks.iter().map(|check| Verdict::of(check, &self.values)).collect();
        let mut findings = Vec::new();
        let (mut failed, mut reached) = (Vec::new(), Vec::new());
        for (index, (check, verdict)) in system.checks.iter().zip(&mut self.verdicts).enumerate() {
            if let Verdict::Judged { holds: holds @ false, room: 0.0, .. } = verdict
                && facts::is_limit_sought(system, &self.plan, check)
            {
                *holds = true;
                reached.push(Finding::AtLimit(index));
            }
        }
        for (index, (check, verdict)) in system.checks.iter().zip(&self.verdicts).enumerate() {
            if verdict.fails() {
                failed.push(index);
            } else if *verdict == Verdict::Skipped
                && check.is_requirement()
                && check.vars().iter().all(|var| !self.values[var.index()].is_nan())
                && !self.has_a_bad_list(system, check)
            {
                findings.push(Finding::UndefinedCheck(index));
            }
        }
        let impossible: Vec<&Check> =
            failed.iter().map(|&index| &system.checks[index]).filter(|check| check.is_geometric).take(TRACED).collect();
        failed.retain(|&index| !impossible.iter().any(|cause| explains(cause, &system.checks[index])));
        // A model's own requirements say that the design is impossible, which comes before anything else.
        let is_physical =
            |&index: &usize| system.checks[index].author == Author::Model && system.checks[index].is_requirement();
        let (mut physical, others): (Vec<usize>, Vec<usize>) = failed.iter().copied().partition(is_physical);
        physical.sort_by_key(|&index| (system.checks[index].design, !system.checks[index].is_geometric));
        let mut failures = self.trace_failures(system, &failed);
        let explaining = failures
            .iter()
            .filter_map(|finding| if let Finding::Failure(_, warning) = finding { *warning } else { None });
        let mut leading: Vec<usize> = physical.into_iter().chain(explaining).collect();
        let mut seen = FxHashSet::default();
        leading.retain(|&index| seen.insert(index));
        failures.retain(|finding| !surplus.contains(finding));
        let later = others.into_iter().filter(|index| !seen.contains(index)).map(Finding::Check);
        let dependent = self
            .dependences
            .iter()
            .enumerate()
            .filter(|(_, found)| self.plan.surplus.binary_search(&found.set_aside).is_err());
        findings = leading.into_iter().map(Finding::Check).chain(failures).chain(findings).collect();
        findings.extend(surplus.iter().filter(|finding| matches!(finding, Finding::Conflict(_))));
        findings.extend(dependent.map(|(index, _)| Finding::Dependent(index)));
        let is_impossible =
            |group: &Eliminated| !Fact::is_met(&self.values, |compiler| group.possible(compiler, system));
        let has_conflicts = surplus.iter().any(|finding| matches!(finding, Finding::Conflict(_)));
        let impossible =
            Eliminated::all(system, &self.plan).into_iter().filter(|own| !has_conflicts && is_impossible(own));
        findings.extend(impossible.map(|group| Finding::Impossible(group.open[0])));
        findings
            .extend((0..self.forks.len()).map(Finding::Several).chain(self.free.iter().copied().map(Finding::Free)));
        findings.extend(later.chain(reached));
        let mut unbounded: Vec<Var> = system.vars().filter(|&var| self.is_unbounded(var)).collect();
        unbounded.dedup_by_key(|var| system[*var].design);
        findings.extend(unbounded.into_iter().map(Finding::Unbounded));
        findings.extend(self.unusual(system).next().map(|_| Finding::Unusual));
        let is_replaced = |index: usize| self.plan.is_replaced(index);
        findings
            .extend(surplus.iter().filter(|finding| matches!(finding, Finding::Redundant(at) if !is_replaced(*at))));
        findings.extend(
            super::searches::imprecise(system, &self.plan, &mut self.values).into_iter().map(Finding::Imprecise),
        );
        for (index, search) in self.searches.iter().enumerate() {
            let step = &self.plan.steps[search.step];
            if matches!(step.method, Method::Torn(_)) && self.value(step.unknowns[0]).is_some() {
                // In a conflict the value that is shown may be a given's, and not the search's.
                let is_shown =
                    |shown: &Vec<f64>| step.unknowns.iter().zip(shown).all(|(&var, &own)| self.value(var) == Some(own));
                let is_touching = search.is_touching() && search.solutions.first().is_some_and(is_shown);
                findings.extend(is_touching.then_some(Finding::Touching(index)));
                let is_told = step.unknowns.iter().any(|var| self.free.contains(var));
                findings.extend(search.coverage.doubt().filter(|_| !is_told).map(|_| Finding::Unproved(index)));
            }
        }
        self.findings = findings;
    }

    /// A quantity that was added to a model, and that nobody names or needs, may lack a value without failing the design.
    fn forget_idle_failures(&mut self, system: &System) {
        let plan = &self.plan;
        let is_spare = |failure: &Failure| plan.steps[failure.step].unknowns.iter().all(|&var| system[var].is_spare);
        if !self.failures.iter().any(is_spare) {
            return;
        }
        let in_checks = system.checks.iter().filter(|check| check.author == Author::User).flat_map(Check::vars);
        let firm = system.vars().filter(|&var| system[var].is_shown() && !system[var].is_spare);
        let needed = plan.leading_to(firm.chain(in_checks).chain(crate::plan::asked_for(system)));
        self.failures.retain(|failure| !is_spare(failure) || needed.binary_search(&failure.step).is_ok());
    }

    /// Whether a model's check only trips on a list, such as a motion, whose fault is told already.
    fn has_a_bad_list(&self, system: &System, check: &Check) -> bool {
        let is_own = |failure: &Failure| system[self.plan.steps[failure.step].unknowns[0]].design == check.design;
        check.author == Author::Model
            && self.failures.iter().any(|failure| matches!(failure.cause, Cause::BeyondTable) && is_own(failure))
    }

    pub(super) fn unusual(&self, system: &System) -> impl Iterator<Item = Var> {
        let is_outside = move |var: &Var| is_unusual(&system[*var], self.values[var.index()]);
        system.vars().filter(is_outside).filter(move |&var| !self.is_an_idle_guess(system, var))
    }

    /// Whether a result rests on a default that may be far from the truth, while no answer rests on the result. If that
    /// is unusual, the givens are not to blame. A default of 0 or 1 only leaves something out, and guesses nothing.
    fn is_an_idle_guess(&self, system: &System, var: Var) -> bool {
        let is_guess = |&index: &usize| {
            let equation = &system.equations[index];
            matches!(equation.basis, Basis::Default { .. })
                && equation.subject().is_some_and(|own| ![0.0, 1.0].contains(&self.values[own.index()]))
        };
        let is_typed = self.stating(system, var).is_some_and(|index| !is_guess(&index));
        if is_typed || !self.plan.inputs_behind(system, [var]).iter().any(is_guess) {
            return false;
        }
        // A design that names no answers asks for all its results, but for those added to its model since.
        let has_answers = system.finds.iter().any(|find| system[find.var].design == system[var].design);
        let results =
            system.vars().filter(|&other| !has_answers && system[other].is_shown() && !system[other].is_spare);
        let needed = self.plan.leading_to(results.chain(crate::plan::asked_for(system)));
        self.plan.step_of(var).is_some_and(|step| needed.binary_search(&step).is_err())
    }

    /// The quantities that a finding is about.
    pub(super) fn concerns(&self, finding: Finding, system: &System) -> Vec<Var> {
        match finding {
            Finding::Check(index) | Finding::UndefinedCheck(index) | Finding::AtLimit(index) => {
                system.checks[index].vars()
            }
            Finding::Failure(index, _) => self.plan.steps[self.failures[index].step].unknowns.clone(),
            Finding::Conflict(index) | Finding::Redundant(index) => system.vars_behind(index),
            Finding::Dependent(index) => self.dependences[index].unknowns.clone(),
            Finding::Several(index) => self.forks[index].vars.clone(),
            Finding::Unproved(index) | Finding::Touching(index) => self.searches[index].vars.clone(),
            Finding::Unbounded(var) | Finding::Imprecise(var) | Finding::Free(var) | Finding::Impossible(var) => {
                vec![var]
            }
            Finding::Unusual => self.unusual(system).collect(),
        }
    }

    /// Whether only algebra that nothing asked for brings it to light. Such a finding is at most a warning.
    fn is_incidental(&self, finding: Finding, system: &System) -> bool {
        self.plan.has_unasked_algebra()
            && (matches!(finding, Finding::Conflict(index) if system.derivation(index).is_some())
                || self.concerns(finding, system).into_iter().any(|var| self.plan.is_unasked(var)))
    }

    /// Results that rest on givens in conflict are withheld: any one of them could be the wrong one.
    fn judge_surplus(&mut self, system: &System, settings: &Settings) -> Vec<Finding> {
        // Such algebra only shows that quantities which nobody names have no value.
        let is_idle = |derivation: &Derivation| {
            !derivation.eliminated.is_empty() && derivation.eliminated.iter().all(|&var| system[var].is_spare)
        };
        let judged = self
            .plan
            .surplus
            .iter()
            .filter(|&&index| !system.derivation(index).is_some_and(is_idle))
            .filter_map(|&index| Some((index, agreement(system, index, &self.values, settings)?)));
        let findings: Vec<Finding> = judged
            .map(|(index, agrees)| if agrees { Finding::Redundant(index) } else { Finding::Conflict(index) })
            .collect();
        let withholding = findings.iter().filter_map(|&finding| match finding {
            Finding::Conflict(index) if !self.is_incidental(finding, system) => Some(index),
            _ => None,
        });
        let withholding: Vec<usize> = withholding.collect();
        let conflicts = || withholding.iter().copied();
        if withholding.is_empty() {
            return findings;
        }
        let mut doubtful = vec![false; self.values.len()];
        for step in self.plan.leading_to(conflicts().flat_map(|index| system.vars_behind(index))) {
            let step = &self.plan.steps[step];
            let is_stated =
                step.unknowns.len() == 1 && system.equations[step.equations[0]].subject() == Some(step.unknowns[0]);
            step.unknowns.iter().for_each(|var| doubtful[var.index()] = !is_stated);
        }
        conflicts().filter_map(|index| system.equations[index].subject()).for_each(|var| doubtful[var.index()] = true);
        for index in conflicts().filter(|&index| system.derivation(index).is_some()) {
            // It holds nothing but what is known, and any of that may be the wrong one.
            system.vars_behind(index).into_iter().for_each(|var| doubtful[var.index()] = true);
        }
        self.plan.spread(&mut doubtful);
        let is_set =
            |var: Var| self.plan.step_of(var).is_some_and(|step| matches!(self.plan.steps[step].method, Method::Set));
        system
            .vars()
            .filter(|&var| doubtful[var.index()] && !is_set(var))
            .for_each(|var| self.values[var.index()] = f64::NAN);
        for index in conflicts().take(TRACED) {
            let equation = &system.equations[index];
            if let Some(var) = equation.subject().filter(|&var| !is_set(var)) {
                self.values[var.index()] =
                    setting(settings, index).unwrap_or_else(|| equation.right.value(&self.values));
            }
        }
        self.free.retain(|var| !doubtful[var.index()]);
        self.forks.retain(|fork| !fork.vars.iter().any(|var| doubtful[var.index()]));
        self.failures.retain(|failure| !self.plan.steps[failure.step].inputs.iter().any(|var| doubtful[var.index()]));
        findings
    }

    fn trace_failures(&self, system: &System, failed_checks: &[usize]) -> Vec<Finding> {
        let (mut findings, mut designs) = (Vec::new(), FxHashSet::default());
        for (number, failure) in self.failures.iter().enumerate().take(TRACED) {
            let step = &self.plan.steps[failure.step];
            let design = system[step.unknowns[0]].design;
            if matches!(step.method, Method::Set) || matches!(failure.cause, Cause::NotWhole(..) | Cause::TooLarge) {
                findings.push(Finding::Failure(number, None));
                continue;
            }
            let behind = self.plan.inputs_behind(system, step.unknowns.iter().copied());
            let own_checks = failed_checks
                .iter()
                .copied()
                .filter(|&index| system.checks[index].design == design && system.checks[index].author == Author::Model);
            let shares_the_cause = |&index: &usize| {
                self.plan
                    .inputs_behind(system, system.checks[index].vars())
                    .iter()
                    .all(|input| behind.binary_search(input).is_ok())
            };
            let (requirements, warnings): (Vec<usize>, Vec<usize>) =
                own_checks.filter(shares_the_cause).partition(|&index| system.checks[index].is_requirement());
            if !requirements.is_empty() || (design.is_some() && !designs.insert(design)) {
                continue;
            }
            // A warning about the sign of something that the step needs, such as a net arm, is why it has no solution.
            let is_about_a_sign = |&index: &usize| {
                let check = &system.checks[index];
                matches!(check.strength, Strength::Warn(_))
                    && check.vars().iter().any(|&var| system[var].bounds.low < 0.0 && !self.is_stated(system, var))
            };
            let is_in_another_part = |&index: &usize| {
                let part = |var: Var| system.name_in(var, design).rsplit_once('.').map_or("", |(part, _)| part);
                step.unknowns.iter().all(|&var| part(var) != system.checks[index].part)
            };
            let warning = warnings.into_iter().filter(is_about_a_sign).min_by_key(is_in_another_part);
            let needs_it = |&&index: &&usize| {
                self.plan.leading_to(system.equations[index].vars()).binary_search(&failure.step).is_ok()
            };
            let conflict = self.plan.surplus.iter().take(TRACED).find(needs_it).filter(|_| warning.is_none());
            findings.push(conflict.map_or(Finding::Failure(number, warning), |&index| Finding::Conflict(index)));
        }
        findings
    }

    fn is_stated(&self, system: &System, var: Var) -> bool {
        self.stating(system, var).is_some()
    }

    fn failure_code(&self, system: &System, failure: &Failure) -> &'static str {
        let step = &self.plan.steps[failure.step];
        match failure.cause {
            Cause::OutOfRange(var, _) if system.equations[step.equations[0]].subject() == Some(var) => code::RANGE,
            Cause::OutOfRange(var, value)
                if value > system[var].bounds.high
                    && system.equations[step.equations[0]].left.as_var() == Some(var) =>
            {
                code::RANGE
            }
            Cause::NotWhole(..) | Cause::BeyondTable => code::RANGE,
            Cause::Family(Family::Plateau(..) | Family::Dependent { .. } | Family::Free(_)) => code::UNDETERMINED,
            Cause::TooLarge => code::TOO_LARGE,
            Cause::Halted(code) => code,
            Cause::OutOfRange(..) | Cause::Undefined | Cause::NoRoot => code::NO_SOLUTION,
        }
    }

    pub(crate) fn classify<'a>(&self, finding: Finding, system: &System, sources: &'a Sources) -> (Severity, &'a str) {
        let (severity, code) = match finding {
            Finding::Check(index) => system.checks[index].class(sources),
            Finding::UndefinedCheck(index) => {
                match system.checks[index].claim.terms().find_map(|term| term.why_undefined(&self.values)) {
                    Some(Undefined::Halted(halt, _)) => (Severity::Error, halt.reason.code()),
                    _ => (Severity::Error, code::CHECK_FAILED),
                }
            }
            Finding::Failure(index, _) => (Severity::Error, self.failure_code(system, &self.failures[index])),
            Finding::Conflict(_) => (Severity::Error, code::CONFLICT),
            Finding::Dependent(index) if self.dependences[index].mismatch > AGREEMENT => {
                (Severity::Error, code::CONFLICT)
            }
            Finding::Dependent(_) => (Severity::Error, code::UNDETERMINED),
            Finding::Several(_) | Finding::Free(_) => (Severity::Warning, code::SEVERAL_SOLUTIONS),
            Finding::Impossible(_) => (Severity::Warning, code::NO_SOLUTION),
            Finding::AtLimit(index) => (Severity::Note, system.checks[index].class(sources).1),
            Finding::Unbounded(_) => (Severity::Warning, code::UNBOUNDED),
            Finding::Unusual => (Severity::Warning, code::UNUSUAL),
            Finding::Unproved(_) => (Severity::Note, code::UNPROVED),
            Finding::Touching(_) => (Severity::Note, code::TOUCHING),
            Finding::Imprecise(_) => (Severity::Warning, code::IMPRECISE),
            Finding::Redundant(_) => (Severity::Note, code::REDUNDANT),
        };
        let is_eased = severity == Severity::Error && self.is_incidental(finding, system);
        (if is_eased { Severity::Warning } else { severity }, code)
    }

    /// Whether every quantity that the plan determines has one agreed value, whatever the checks say.
    pub(crate) fn is_complete(&self) -> bool {
        self.failures.is_empty()
            && !self.findings.iter().any(|finding| {
                matches!(finding, Finding::Conflict(_) | Finding::Dependent(_) | Finding::UndefinedCheck(_))
            })
    }
}
