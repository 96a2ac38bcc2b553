//! Makes a statement ready: plans it with its own conditions as givens, and works out its readings.

use std::sync::Arc;

use super::model::{Model, Setting, resting_on, vars_in};
use super::residuals::Part;
use crate::diagnostic::{Diagnostic, Diagnostics, clipped, code, grouped, quoted};
use crate::plan::Plan;
use crate::solve::solve;
use crate::source::{Sources, Span};
use crate::system::{Basis, Equation, Expr, Fit, Swept, System, Var};

/// A statement with a plan that takes its conditions in.
pub(super) struct Planned {
    pub statement: usize,
    plan: Arc<Plan>,
    /// The givens that the plan has in place of the conditions. They are in the system only while it is compiled.
    givens: Vec<Equation>,
    /// Which side holds the unknowns.
    model: usize,
    /// The fitted quantities that it rests on.
    pub fitted: Vec<Var>,
}

fn error(code: &'static str, message: String, span: Span, help: &str) -> Diagnostic {
    Diagnostic::error(code, message).at(span).help(help)
}

/// Does something with further equations in the system.
fn with<T>(system: &mut System, givens: &[Equation], work: impl FnOnce(&System) -> T) -> T {
    let count = system.equations.len();
    system.equations.extend_from_slice(givens);
    let result = work(system);
    system.equations.truncate(count);
    result
}

impl Planned {
    pub(super) fn new(
        system: &mut System,
        plan: &Arc<Plan>,
        statement: usize,
        sources: &Sources,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let fit = system.fits[statement].clone();
        let given = |&(var, _, span): &(Var, Expr, Span)| {
            let (right, design) = (Expr::Number(system[var].typical()), system[var].design);
            Equation { left: Expr::Var(var), right, basis: Basis::Given(span), span, design }
        };
        let givens: Vec<Equation> = fit.conditions.iter().map(given).collect();
        with(system, &givens, |system| {
            let plan = if givens.is_empty() { plan.clone() } else { replanned(system, plan, &fit)? };
            let sides = fit.sides.each_ref().map(|(side, _)| vars_in(&fit.list_of(side)));
            let others = fit.within.iter().map(|within| &within.size).chain(fit.conditions.iter().map(|own| &own.1));
            let others: Vec<Var> = others.flat_map(|expr| vars_in(&fit.list_of(expr))).collect();
            let read = [&sides[0][..], &sides[1], &others].concat();
            let mut open: Vec<&str> =
                read.iter().filter(|&&var| !plan.determines(var)).map(|&var| &*system[var].name).collect();
            open.dedup();
            if !open.is_empty() {
                let help = "give what is missing, name it among the unknowns, or give it a value at each reading with `for NAME in LIST`";
                return Err(error(
                    code::UNDETERMINED,
                    format!("this fit needs {}, which nothing determines", quoted(open)),
                    fit.span,
                    help,
                ));
            }
            let is_behind = |var: Var, vars: &[Var]| {
                let moves = resting_on(system, &plan, [var]);
                vars.iter().any(|var| moves[var.index()])
            };
            let rests = |vars: &[Var]| fit.unknowns.iter().any(|&var| is_behind(var, vars));
            if let Some(&idle) = fit.unknowns.iter().find(|&&var| !sides.iter().any(|side| is_behind(var, side))) {
                let message = format!("nothing in this fit rests on `{}`", system[idle].name);
                let help = "leave it out of the fit; or, if what was measured is also given, leave that given out";
                return Err(error(code::UNIDENTIFIABLE, message, fit.span, help));
            }
            let model = usize::from(!rests(&sides[0]));
            let fitted = system.fitted.iter().map(|fitted| fitted.var);
            if fitted.clone().any(|var| is_behind(var, &others)) || rests(&sides[1 - model]) {
                let message = "the unknowns of a fit must all stand on one side of its `=`".to_owned();
                let help =
                    "put the readings alone on the other side, and keep fitted quantities out of `within` and `for`";
                return Err(error(code::SYNTAX, message, fit.span, help));
            }
            refuse_studies(system, &plan, &fit, &read, sources, diagnostics)?;
            let fitted = fitted.filter(|&var| is_behind(var, &read)).collect();
            Ok(Self { statement, plan, givens: givens.clone(), model, fitted })
        })
    }

    /// `unknowns` has all the fitted quantities that it rests on.
    pub(super) fn compiled(
        &self,
        system: &mut System,
        unknowns: &[Var],
        sources: &Sources,
    ) -> Result<Part, Diagnostic> {
        with(system, &self.givens, |system| {
            let (fit, plan) = (&system.fits[self.statement], &self.plan);
            let conditions = system.equations.len() - self.givens.len()..system.equations.len();
            let withheld = system.fitted.iter().map(|fitted| fitted.equation).chain(conditions);
            let values = solve(system, plan, &withheld.map(|equation| (equation, f64::NAN)).collect::<Vec<_>>()).values;
            let numbers = |expr: &Expr, span: Span| {
                let numbers = fit.list_of(expr).numbers(&values).into_owned();
                let Some(place) = numbers.iter().position(|number| !number.is_finite()) else { return Ok(numbers) };
                let (text, row) = (clipped(&sources.one_line(span)), grouped(fit.row_of(place) + 1));
                let help =
                    "it must be known before the fit; look for a division by zero or a root of a negative number";
                Err(error(code::NO_SOLUTION, format!("`{text}` has no value at reading {row}"), span, help))
            };
            let mut conditions = Vec::new();
            for (var, expr, span) in &fit.conditions {
                let own = numbers(expr, *span)?;
                // At rest many quantities are zero, though a design's never are.
                let bounds = crate::system::Bounds { excludes_low: false, ..system[*var].bounds };
                if let Some(place) = own.iter().position(|&value| !bounds.holds(value)) {
                    let (name, row) = (&system[*var].name, grouped(fit.row_of(place) + 1));
                    let message = format!("`{name}` is out of its range at reading {row}");
                    return Err(error(
                        code::RANGE,
                        message,
                        *span,
                        "check the list's signs and units, or leave that row out",
                    ));
                }
                conditions.push((*var, own));
            }
            let ((model, _), (measured, span)) = (&fit.sides[self.model], &fit.sides[1 - self.model]);
            let moves = resting_on(system, plan, unknowns.iter().copied().chain(conditions.iter().map(|own| own.0)));
            // Readings that rest on an earlier fit or on a condition are worked out along with the model.
            let (model, readings) = match vars_in(&fit.list_of(measured)).iter().any(|var| moves[var.index()]) {
                true => (model.clone() - measured.clone(), vec![0.0; fit.count()]),
                false => (model.clone(), numbers(measured, *span)?),
            };
            let mut weights = vec![1.0; readings.len()];
            if let Some(within) = &fit.within {
                for (place, size) in numbers(&within.size, within.span)?.into_iter().enumerate() {
                    weights[place] = 1.0 / if within.is_share { size * readings[place].abs() } else { size };
                    if !(weights[place] > 0.0 && weights[place].is_finite()) {
                        let message =
                            format!("the uncertainty of reading {} is not above zero", grouped(fit.row_of(place) + 1));
                        let help =
                            "give a size with its unit; a share of a reading of zero would make that reading exact";
                        return Err(error(code::RANGE, message, within.span, help));
                    }
                }
            }
            let setting = Setting { system, plan, values: &values, unknowns, conditions: &conditions, span: fit.span };
            let model = Model::new(&fit.list_of(&model), &setting);
            Ok(Part { statement: self.statement, model, readings, weights, measured: 1 - self.model })
        })
    }
}

/// A plan in which the system's last givens replace those of the conditions, and those of what was measured.
fn replanned(system: &System, before: &Plan, fit: &Fit) -> Result<Arc<Plan>, Diagnostic> {
    let measured = fit.sides.iter().filter_map(|(side, _)| side.as_var());
    let measured =
        measured.filter(|&var| system[var].declaration.is_some() && system.fitted.iter().all(|own| own.var != var));
    let replaced: Vec<Var> = fit.conditions.iter().map(|own| own.0).chain(measured).collect();
    let is_replaced = |&index: &usize| system.equations[index].subject().is_some_and(|var| replaced.contains(&var));
    let aside: Vec<usize> = (0..system.equations.len() - fit.conditions.len()).filter(is_replaced).collect();
    let mut plan = Plan::without(system, &aside);
    plan.surplus.retain(|index| !aside.contains(index));
    let Some(&index) = plan.surplus.iter().find(|&index| !before.surplus.contains(index) && !plan.is_replaced(*index))
    else {
        return Ok(plan.into());
    };
    let names = quoted(fit.conditions.iter().map(|own| &system[own.0].name));
    let message = format!("the givens leave no freedom for {names} to change from reading to reading");
    let help = "describe the rig as a design of its own, and give the real design the fitted value";
    Err(error(code::CONFLICT, message, fit.conditions[0].2, help).label(system.equations[index].span, "one too many"))
}

/// The readings were taken at one value of each given.
fn refuse_studies(
    system: &System,
    plan: &Plan,
    fit: &Fit,
    read: &[Var],
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let steps = plan.leading_to(read.iter().copied());
    let behind: Vec<usize> = steps.into_iter().flat_map(|step| &plan.steps[step].equations).copied().collect();
    let swept = system.study.sweeps.iter().filter_map(|sweep| match sweep.swept {
        Swept::Quantity { var, equation, .. } => Some((var, equation, sweep.span)),
        Swept::Option(_) => None,
    });
    let varied = system.study.varied.iter().map(|varied| (varied.var, varied.equation, varied.span));
    let chosen =
        system.study.chosen_columns().map(|(place, own)| (own.var, own.equation, system.study.catalogues[place].span));
    if let Some((var, _, span)) = swept.chain(varied).chain(chosen).find(|own| behind.contains(&own.1)) {
        let message = format!("this fit rests on `{}`, which has no one value", system[var].name);
        let help = "describe the rig apart from the design, with the values that it had when the readings were taken";
        let word = sources.text(span).split(' ').next().unwrap_or_default().to_owned();
        return Err(error(code::UNDETERMINED, message, fit.span, help).label(span, format!("because of this `{word}`")));
    }
    let toleranced = system.study.tolerances.iter().filter(|tolerance| behind.contains(&tolerance.equation));
    let names: Vec<&str> = toleranced.map(|tolerance| &*system[tolerance.var].name).collect();
    if !names.is_empty() {
        let message =
            format!("this fit takes {} as nominal, so its standard errors leave that tolerance out", quoted(names));
        diagnostics.push(Diagnostic::note(code::UNCHECKED, message).at(fit.span));
    }
    Ok(())
}
