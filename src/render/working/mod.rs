//! The working: the plan that was run, step by step, as a textbook would set it out.

mod asides;
mod calls;
mod figures;
mod guards;
mod lines;
mod names;
mod order;
mod runs;
mod terms;
mod text;
mod tidy;

pub(crate) use figures::reads_as;
pub(crate) use lines::WorkedCheck;
pub(crate) use names::target;
pub(crate) use text::text;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::diagnostic::joined;
use crate::plan::{self, Method};
use crate::render::layout::Tone;
use crate::render::maths::{Term, WorkedLine};
use crate::render::models::Models;
use crate::render::results::overview::{self, Statement};
use crate::solve::{Origin, Search, Solution};
use crate::source::Span;
use crate::study::{resting_on, withheld};
use crate::syntax::Operator;
use crate::system::{Basis, Check, Equation, Expr, Role, Simulation, Swept, Var};
use figures::Constants;
use lines::LineWriter;
use names::Naming;

pub(crate) struct WorkedStep {
    pub design: Option<usize>,
    pub title: String,
    pub results: Vec<Var>,
    pub inputs: Vec<Var>,
    pub lines: Vec<WorkedLine>,
    /// Why it gives no value, if it does not.
    pub shortfall: Option<Shortfall>,
    /// What is known of its other solutions, if it could have had any.
    pub uniqueness: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shortfall {
    Failed,
    Undefined,
    /// None was found, but that there is none is not proved.
    Unfound,
    Swept,
}

impl Shortfall {
    pub(crate) fn tone(self) -> Tone {
        if self == Self::Swept { Tone::Faint } else { Tone::Bad }
    }

    pub(crate) fn sentence(self) -> &'static str {
        match self {
            Self::Failed => "This has no solution in the allowed range.",
            Self::Undefined => "This has no value.",
            Self::Unfound => "No solution was found, though there may be one.",
            Self::Swept => "Its value changes over the sweep.",
        }
    }
}

/// A constant that takes more than arithmetic, so that the list of givens does not say enough.
fn is_worked_out(expr: &Expr) -> bool {
    expr.any(&|part| {
        matches!(part, Expr::Native(_) | Expr::If(_) | Expr::Applied(_) | Expr::Over(_) | Expr::Deferred(_))
    })
}

fn is_duration_of(simulation: &Simulation, equation: &Equation) -> bool {
    equation.left.as_var() == Some(simulation.duration) && equation.span == simulation.head
}

pub(crate) struct Working<'a> {
    analysis: &'a Analysis,
    solution: &'a Solution,
    names: Naming<'a>,
    constants: Constants<'a>,
    /// By quantity: a sweep moves it, so that it has no one value.
    is_swept: Vec<bool>,
    defined: RefCell<FxHashMap<String, Term>>,
    comments: FxHashMap<Span, &'a str>,
}

impl<'a> Working<'a> {
    pub(crate) fn new(analysis: &'a Analysis, solution: &'a Solution) -> Self {
        let system = &analysis.system;
        let is_swept = resting_on(system, &solution.plan, withheld(system).into_iter().map(|(equation, _)| equation));
        let (names, constants) = (Naming::new(system), Constants::new(analysis.sources()));
        let comments = Models::of(analysis).comments_on_lets(analysis);
        Self { analysis, solution, names, constants, is_swept, comments, defined: RefCell::default() }
    }

    pub(crate) fn is_swept(&self, var: Var) -> bool {
        self.is_swept[var.index()]
    }

    /// The quantity as the working of `design` calls it.
    pub(crate) fn name(&self, var: Var, design: Option<usize>) -> Term {
        self.names.term(var, design)
    }

    /// The value that a given or a default comes to, without the zeros that would only pad it.
    /// One that the plan left out has none, since its quantity took its value from the others.
    pub(crate) fn stated_value(&self, statement: &Statement) -> Option<Term> {
        let (plan, var) = (&self.solution.plan, statement.var?);
        let mut equations =
            plan.steps[plan.step_of(var)?].equations.iter().map(|&at| &self.analysis.system.equations[at]);
        equations.find(|equation| {
            let span = if let Basis::Given(typed) = equation.basis { typed } else { equation.span };
            let is_fitted = crate::render::results::fits::is_fitted(self.analysis, var);
            equation.subject() == Some(var) && (is_fitted || self.analysis.sources().one_line(span) == statement.text)
        })?;
        let (value, notation) = (self.solution.value(var)?, self.analysis.notation);
        let (unit, most) = match figures::typed_unit(self.analysis, self.solution, &self.constants, var) {
            Some(unit) if !overview::is_converted(&self.analysis.system[var]) => (unit, figures::TYPED_DIGITS),
            _ => (self.analysis.system[var].unit(value, notation), 0),
        };
        Some(figures::rounded(value, &unit, notation.digits, most).0)
    }

    /// The quantity that a given only repeats, as in `torque brake.torque`.
    pub(crate) fn original(&self, var: Var) -> Option<Var> {
        let system = &self.analysis.system;
        system.equations[self.solution.stating(system, var)?].right.as_var()
    }

    pub(crate) fn check(&self, check: &Check) -> WorkedCheck {
        self.writer(check.design).check(check)
    }

    fn writer(&self, design: Option<usize>) -> LineWriter<'_> {
        let Self { analysis, solution, names, constants, defined, comments, .. } = self;
        LineWriter { analysis, solution, names, constants, design, defined, comments }
    }

    /// All the steps that are worth showing, or those that lead to `target`, each after those that it needs.
    pub(crate) fn steps(&self, target: Option<Var>) -> Vec<WorkedStep> {
        let (system, plan) = (&self.analysis.system, &self.solution.plan);
        let mut is_needed = vec![false; system.quantities.len()];
        let checks = system.checks.iter().zip(self.analysis.verdicts());
        let checked = checks.filter(|(check, verdict)| overview::is_shown(check, **verdict));
        let asked = system.finds.iter().map(|find| find.var).chain(checked.flat_map(|(check, _)| check.vars()));
        for var in target.map_or_else(|| asked.collect(), |var| vec![var]) {
            is_needed[var.index()] = true;
        }
        // A run is set out with its duration, whichever of its results is needed.
        let behind = plan.leading_to(system.vars().filter(|var| is_needed[var.index()]));
        for equation in
            behind.into_iter().flat_map(|step| &plan.steps[step].equations).map(|&index| &system.equations[index])
        {
            for side in [&equation.left, &equation.right] {
                side.walk(&mut |term| {
                    if let Expr::Deferred(call) = term
                        && let Some((run, _)) = system.probe_of(call)
                    {
                        is_needed[system.simulations[run].duration.index()] = true;
                    }
                });
            }
        }
        let mut is_wanted = vec![false; plan.steps.len()];
        for (step, is_wanted) in plan.steps.iter().zip(&mut is_wanted).rev() {
            *is_wanted = step.unknowns.iter().any(|var| is_needed[var.index()])
                || (target.is_none()
                    && self.was_run(step)
                    && !self.is_trivial(step)
                    && !step.unknowns.iter().all(|&var| self.is_library_local(var)));
            if *is_wanted {
                for &var in step.inputs.iter().filter(|&&var| !self.is_library_local(var) || self.shows(step, var)) {
                    is_needed[var.index()] = true;
                }
            }
        }
        let wanted = order::by_design(system, plan).into_iter().filter(|&index| is_wanted[index]);
        wanted.filter_map(|index| self.step(index, target)).collect()
    }

    fn is_library_local(&self, var: Var) -> bool {
        let quantity = &self.analysis.system[var];
        quantity.role == Role::Local && self.analysis.sources().is_built_in(quantity.span.file)
    }

    /// Whether the step's relations still hold the quantity without their guards.
    fn shows(&self, step: &plan::Step, var: Var) -> bool {
        let equations = step.equations.iter().map(|&index| &self.analysis.system.equations[index]);
        equations
            .flat_map(|equation| [&equation.left, &equation.right])
            .any(|side| self.writer(None).unguarded(side).has(var))
    }

    /// It had its inputs, or has them in each row of a sweep. A swept option changes the relations themselves.
    fn was_run(&self, step: &plan::Step) -> bool {
        let sweeps = &self.analysis.system.study.sweeps;
        match step.unknowns.iter().any(|&var| self.is_swept(var)) {
            true => !sweeps.iter().any(|sweep| matches!(sweep.swept, Swept::Option(_))),
            false => step.inputs.iter().all(|var| !self.solution.values[var.index()].is_nan()),
        }
    }

    /// A model's relation that only renames or scales one quantity, as a diameter does a radius.
    fn is_trivial(&self, step: &plan::Step) -> bool {
        let Method::Direct(formula) = &step.method else { return false };
        let (system, solution) = (&self.analysis.system, self.solution);
        let is_factor = |expr: &Expr| match expr.as_var() {
            Some(var) => solution.origin(system, var) == Origin::Assumed && solution.value(var) == Some(1.0),
            None => expr.as_number().is_some_and(|number| number.fract() == 0.0),
        };
        let is_simple = match &formula.branches[..] {
            [Expr::Var(_)] => true,
            [Expr::Binary(Operator::Multiply, parts)] if is_factor(&parts[0]) => parts[1].as_var().is_some(),
            [Expr::Binary(Operator::Multiply | Operator::Divide, parts)] => {
                is_factor(&parts[1]) && parts[0].as_var().is_some()
            }
            _ => false,
        };
        let is_plain_relation = matches!(system.equations[formula.equation].basis, Basis::Model | Basis::Tie);
        is_simple && is_plain_relation && !self.has_failed(formula.var)
    }

    fn has_failed(&self, var: Var) -> bool {
        self.solution.values[var.index()].is_nan() && !self.is_swept(var)
    }

    /// `None` for what the list of givens already says, and for a part's tie to its model.
    fn step(&self, index: usize, target: Option<Var>) -> Option<WorkedStep> {
        let (system, solution, step) = (&self.analysis.system, self.solution, &self.solution.plan.steps[index]);
        let equation = &system.equations[step.equations[0]];
        let results = self.names.distinct(&step.unknowns);
        let owner = |index: &usize| system.equations[*index].design;
        let design =
            results.iter().find_map(|&var| system[var].design).or_else(|| step.equations.iter().find_map(owner));
        let name = |&var: &Var| system.name_in(var, design).to_owned();
        let is_repeat = |var: Var| self.original(var).is_some() && !self.has_failed(var) && target != Some(var);
        let (title, lines) = match &step.method {
            _ if !self.was_run(step) => return None,
            // It is only the left side of an `expect`.
            _ if system[results[0]].role == Role::Local && system[results[0]].design.is_none() => return None,
            Method::Set if !is_worked_out(&equation.right) => return None,
            Method::Set => {
                let (formula, writer) = (std::slice::from_ref(&equation.right), self.writer(design));
                (self.title(results[0], design), writer.direct(step, formula))
            }
            Method::Direct(_) if equation.basis == Basis::Tie => return None,
            Method::Direct(formula) if is_repeat(formula.var) => return None,
            Method::Direct(formula) => {
                (self.title(results[0], design), self.writer(design).direct(step, &formula.branches))
            }
            Method::Torn(_) => {
                let title = match results[..] {
                    [var] => format!("{}, solved numerically", self.title(var, design)),
                    _ => format!("Solved together, numerically: {}", joined(results.iter().map(name))),
                };
                (title, self.writer(design).numerical(step))
            }
        };
        let derivations = step.equations.iter().filter_map(|&index| system.derivation(index));
        let lines: Vec<WorkedLine> =
            derivations.flat_map(|derivation| self.writer(design).derivation(derivation)).chain(lines).collect();
        let (title, lines) = match system
            .simulations
            .iter()
            .position(|own| step.equations.iter().any(|&index| is_duration_of(own, &system.equations[index])))
        {
            Some(run) => {
                let own = self.writer(design).simulation(run).into_iter().chain(lines);
                (format!("The simulation `{}`", system.simulations[run].name), own.collect())
            }
            None => (title, lines),
        };
        let lacks_value = step.unknowns.iter().any(|var| solution.values[var.index()].is_nan());
        let shortfall = lacks_value.then(|| match solution.search_at(index) {
            _ if self.is_swept(step.unknowns[0]) => Shortfall::Swept,
            _ if matches!(step.method, Method::Set) && equation.right.value(&[]).is_nan() => Shortfall::Undefined,
            Some(search) if !search.is_complete() => Shortfall::Unfound,
            _ => Shortfall::Failed,
        });
        let uniqueness = solution.search_at(index).and_then(|search| self.uniqueness(search, &step.method));
        Some(WorkedStep {
            design,
            title,
            results,
            inputs: self.names.distinct(&step.inputs),
            lines,
            shortfall,
            uniqueness,
        })
    }

    fn uniqueness(&self, search: &Search, method: &Method) -> Option<String> {
        let scope = if !self.solution.choices.is_empty() {
            "left by the bounds and the requirements"
        } else {
            "within the bounds"
        };
        Some(match (search.solutions.len(), search.is_complete()) {
            (0, _) => return None,
            (1, true) if matches!(method, Method::Direct(formula) if formula.branches.len() == 1) => return None,
            (1, true) => format!("This solution is proved to be the only one {scope}."),
            (1, false) => "There may be other solutions: the search could not rule them out.".to_owned(),
            (count, true) => format!("This is one of {count} solutions, proved to be the only ones {scope}."),
            (count, false) => format!("This is one of {count} solutions that were found, and there may be others."),
        })
    }

    fn title(&self, var: Var, design: Option<usize>) -> String {
        let (quantity, name) = (&self.analysis.system[var], self.analysis.system.name_in(var, design));
        let meaning = match self.comments.get(&quantity.span) {
            Some(comment) if quantity.role == Role::Local => comment.lines().next().unwrap_or_default(),
            _ => overview::meaning(self.analysis, var),
        };
        match (meaning, name.rsplit_once('.')) {
            ("", _) => name.to_owned(),
            (meaning, Some((part, _))) => format!("{part}: {meaning}"),
            (meaning, None) => meaning.to_owned(),
        }
    }
}
