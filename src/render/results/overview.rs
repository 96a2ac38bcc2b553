//! Sorts a solved file into what a reader wants to see: answers, checks, results, givens and assumptions.

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::solve::{Origin, Solution, Verdict};
use crate::syntax::{Operator, Strength};
use crate::system::{Author, Basis, Check, Equation, Expr, Measure, Quantity, Role, Var, Variant};
use crate::units::{Kind, significant};

/// One design, or the lets.
#[derive(Default)]
pub(crate) struct Overview {
    pub design: Option<usize>,
    /// What `find` names, in its order, with or without a value.
    pub answers: Vec<Var>,
    pub checks: Vec<usize>,
    pub results: Vec<Var>,
    pub givens: Vec<Statement>,
    /// The defaults that something rests on.
    pub assumptions: Vec<Statement>,
}

/// A given, an option or a relation, as the user or the model states it.
pub(crate) struct Statement {
    /// Empty for a relation.
    pub name: String,
    pub text: String,
    pub var: Option<Var>,
    /// The text is not simply the value, so the value is worth showing too.
    pub is_computed: bool,
}

/// The lets first, if there are any, then each design.
pub(crate) fn overviews(analysis: &Analysis, solution: &Solution) -> Vec<Overview> {
    let system = &analysis.system;
    let place = |design: Option<usize>| design.map_or(0, |design| design + 1);
    let mut all: Vec<Overview> = (0..=system.designs.len())
        .map(|place| Overview { design: place.checked_sub(1), ..Overview::default() })
        .collect();
    let mut is_answer = vec![false; system.quantities.len()];
    for var in
        system.finds.iter().map(|find| find.var).filter(|var| !std::mem::replace(&mut is_answer[var.index()], true))
    {
        all[place(system[var].design)].answers.push(var);
    }
    let mut is_used = is_answer.clone();
    for var in solution.plan.steps.iter().flat_map(|step| &step.inputs) {
        is_used[var.index()] = true;
    }
    for (index, check) in
        system.checks.iter().enumerate().filter(|&(index, check)| is_listed(check, analysis.verdicts()[index]))
    {
        for var in check.vars() {
            is_used[var.index()] = true;
        }
        if is_shown(check, analysis.verdicts()[index]) {
            all[place(check.design)].checks.push(index);
        }
    }
    let repeats = repeats(analysis, solution);
    for var in system.vars().filter(|&var| system[var].is_shown() && !solution.values[var.index()].is_nan()) {
        if !is_answer[var.index()]
            && solution.origin(system, var) == Origin::Solved
            && !system[var].is_shared
            && !repeats.contains(&var)
        {
            all[place(system[var].design)].results.push(var);
        }
    }
    let mut lists: Vec<_> = system.lists.iter().filter(|(var, _)| !is_local_list(&system[**var])).collect();
    lists.sort_by_key(|(var, _)| **var);
    for (&var, (_, span)) in lists {
        let name = system.name_in(var, system[var].design).to_owned();
        all[place(system[var].design)].givens.push(Statement {
            name,
            text: analysis.sources().one_line(*span),
            var: Some(var),
            is_computed: false,
        });
    }
    for (index, equation) in system.equations.iter().enumerate().filter(|(_, equation)| equation.is_input()) {
        let (var, overview) = (equation.subject(), &mut all[place(equation.design)]);
        let is_default = matches!(equation.basis, Basis::Default { .. });
        let is_stating = var.is_some_and(|var| {
            solution.stating(system, var) == Some(index) || (is_default && solution.plan.assumes(var))
        });
        let name = var.map_or("", |var| system.name_in(var, equation.design)).to_owned();
        let span = if let Basis::Given(typed) = equation.basis { typed } else { equation.span };
        let is_typed_here = matches!(equation.right, Expr::Literal(_, literal) if literal.file == span.file && literal.start == span.start);
        let is_literal = is_typed_here
            && analysis.sources().text(span).starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))
            && !var.is_some_and(|var| is_converted(&system[var]));
        let statement =
            Statement { name, text: analysis.sources().one_line(span), var, is_computed: is_stating && !is_literal };
        match (equation.basis, var) {
            (_, Some(var)) if system[var].role == Role::Deviation => {}
            (_, Some(var)) if super::fits::is_fitted(analysis, var) => {
                overview.givens.push(Statement { text: "fitted".to_owned(), ..statement })
            }
            (Basis::Default { .. }, Some(var)) if is_stating && (is_used[var.index()] || !is_literal) => {
                overview.assumptions.push(statement)
            }
            (Basis::Default { .. }, _) => {}
            _ => overview.givens.push(statement),
        }
    }
    for (design, overview) in system.designs.iter().zip(&mut all[1..]) {
        let is_swept =
            |option: &str| system.study.sweeps.iter().any(|sweep| sweep.path == format!("{}.{option}", design.name));
        add_choices(&design.variant, "", &is_swept, overview);
    }
    all.retain(|overview| {
        let has_values = !overview.answers.is_empty() || !overview.results.is_empty();
        overview.design.is_some() || has_values || !overview.givens.is_empty() || !overview.checks.is_empty()
    });
    all
}

/// A model's own `let`, which is working rather than a given.
pub(crate) fn is_local_list(list: &Quantity) -> bool {
    list.design.is_some() && list.declaration.is_none()
}

/// A `let` that asks to be shown in some unit.
pub(crate) fn is_converted(quantity: &Quantity) -> bool {
    quantity.role == Role::Let && quantity.shown_in.is_some()
}

/// Each `b` of a model's `a = allowance * b` whose allowance is 1, so that it only says `a` again. Also each added
/// quantity that nobody named, and that such an allowance makes zero or equal to another, or that only copies another.
fn repeats(analysis: &Analysis, solution: &Solution) -> FxHashSet<Var> {
    let system = &analysis.system;
    let is_unit_allowance = |var: Var| {
        system[var].declaration.as_ref().is_some_and(|declaration| declaration.default.is_some())
            && solution.origin(system, var) != Origin::Solved
            && solution.value(var) == Some(1.0)
            && analysis.range(var).is_none()
    };
    let repeat = |equation: &Equation| {
        let Expr::Binary(Operator::Multiply, factors) = &equation.right else { return None };
        let (whole, allowance, base) = (equation.left.as_var()?, factors[0].as_var()?, factors[1].as_var()?);
        let is_alike = solution.value(whole) == solution.value(base) && system[whole].measure == system[base].measure;
        (is_alike && is_unit_allowance(allowance)).then_some(base)
    };
    let idle = |equation: &Equation| {
        let (own, others) = (equation.left.as_var().filter(|&var| system[var].is_spare)?, equation.right.vars());
        let is_alike =
            |&var: &Var| solution.value(var) == solution.value(own) && system[var].measure == system[own].measure;
        let says_nothing = solution.value(own) == Some(0.0) || others.iter().any(is_alike);
        (says_nothing && others.len() == 2 && others.into_iter().any(is_unit_allowance)).then_some(own)
    };
    let copy =
        |equation: &Equation| equation.right.as_var().and(equation.left.as_var()).filter(|&var| system[var].is_spare);
    let relations = system.equations.iter().filter(|equation| equation.basis == Basis::Model);
    relations.filter_map(|equation| idle(equation).or_else(|| repeat(equation)).or_else(|| copy(equation))).collect()
}

fn add_choices(variant: &Variant, part: &str, is_swept: &dyn Fn(&str) -> bool, overview: &mut Overview) {
    for choice in &variant.choices {
        let statement = Statement {
            name: format!("{part}{}", choice.option),
            text: choice.value.clone(),
            var: None,
            is_computed: false,
        };
        match (choice.is_default, choice.shapes_results) {
            _ if is_swept(&statement.name) => {}
            (false, _) if part.is_empty() => overview.givens.push(statement),
            (false, _) | (true, true) => overview.assumptions.push(statement),
            (true, false) => {}
        }
    }
    for (name, inner) in &variant.parts {
        add_choices(inner, &format!("{part}{name}."), is_swept, overview);
    }
}

/// A model's own checks are listed once they can be judged, and its notes never.
pub(crate) fn is_listed(check: &Check, verdict: Verdict) -> bool {
    let is_asked_for = check.author != Author::Model && check.is_requirement();
    !matches!(check.strength, Strength::Note(_))
        && (is_asked_for || (verdict != Verdict::Skipped && !check.vars().is_empty()))
}

/// A condition that only makes the geometry possible is no news while it holds.
pub(crate) fn is_shown(check: &Check, verdict: Verdict) -> bool {
    is_listed(check, verdict) && !(check.is_geometric && matches!(verdict, Verdict::Judged { holds: true, .. }))
}

/// `pass`, `fail`, `warn` or `skipped`.
pub(crate) fn status(check: &Check, verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Skipped => "skipped",
        Verdict::Judged { holds: true, .. } => "pass",
        Verdict::Judged { .. } if check.is_requirement() => "fail",
        Verdict::Judged { .. } => "warn",
    }
}

/// "0.5000 MPa against 1.500 MPa", and "margin 67%".
pub(crate) fn figures(analysis: &Analysis, check: &Check, verdict: Verdict) -> (String, String) {
    let Verdict::Judged { value, limit, room, .. } = verdict else { return Default::default() };
    let unit = verdict.chain(check).unit_for(if limit == 0.0 { value } else { limit }, analysis.notation);
    let digits = analysis.notation.digits;
    // A share of a temperature would depend on its scale.
    let margin = match verdict.margin().filter(|_| verdict.chain(check).measure.kind != Some(Kind::Temperature)) {
        _ if room == 0.0 => "at the limit".to_owned(),
        Some(share) if share.abs() >= 0.1 && share.abs() < 1e4 => format!("margin {:.0}%", 100.0 * share),
        Some(share) => format!("margin {}%", significant(100.0 * share, 2)),
        None => format!("margin {}", crate::units::ShownUnit { zero: 0.0, ..unit.clone() }.show(room, digits)),
    };
    let when = instant(analysis, check).filter(|&time| time > 0.0);
    let when =
        when.map_or(String::new(), |time| format!(", at {}", Measure::from(Kind::Time).show(time, analysis.notation)));
    (format!("{} against {}", unit.show(value, digits), unit.show(limit, digits)), margin + &when)
}

/// When a check that holds throughout a run is tightest. Tolerances would move that, so with them there is none.
pub(crate) fn instant(analysis: &Analysis, check: &Check) -> Option<f64> {
    let solution = analysis.solution.as_ref().filter(|_| analysis.worst_case.is_none())?;
    Some(check.instant.as_ref()?.value(&solution.values)).filter(|time| time.is_finite())
}

/// The start of a quantity's description, short enough for a column.
pub(crate) fn meaning(analysis: &Analysis, var: Var) -> &str {
    let doc = analysis.system[var].declaration.as_ref().map_or("", |declaration| &declaration.doc);
    doc.split([';', '\n']).next().unwrap_or_default()
}
