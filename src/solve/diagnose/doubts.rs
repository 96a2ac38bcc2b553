//! What a search could not prove, and results that are less sure than they look.

use super::{Diagnoser, said};
use crate::diagnostic::Diagnostic;
use crate::lower::facts::Eliminated;
use crate::plan::Method;
use crate::solve::searches::imbalance;
use crate::solve::{Search, Solution};
use crate::system::{Expr, Var};
use crate::units::significant;

impl Diagnoser<'_> {
    pub(super) fn unproved(&self, blank: Diagnostic, solution: &Solution, search: &Search) -> Diagnostic {
        let step = &solution.plan.steps[search.step];
        let var = self.visible(solution, search.coverage.doubt().map_or(step.unknowns[0], |doubt| doubt.var));
        let design = self.system[var].design;
        let (name, within) = (self.name(var, design), self.within(design));
        let (value, typed) = (solution.values[var.index()], self.system.name_in(var, design));
        let limit = |edge: f64| {
            let unit = self.system[var].unit(value, self.notation);
            // Well short of the doubt, so that rounding cannot carry it there.
            let limit = if edge * value > 0.0 { (edge * value).sqrt().copysign(value) } else { edge.midpoint(value) };
            format!("{}{}", unit.number(limit, self.notation.digits), unit.typed)
        };
        let mut sides =
            step.equations.iter().map(|&at| &self.system.equations[at]).flat_map(|own| [&own.left, &own.right]);
        let moves = |part: &Expr| matches!(part, Expr::Deferred(_)) && step.unknowns.iter().any(|&var| part.has(var));
        let is_simulated = !self.system.simulations.is_empty() && sides.any(|side| side.any(&moves));
        let help = match search.coverage.doubt().filter(|doubt| doubt.var == var).map(|doubt| doubt.range) {
            _ if is_simulated => {
                format!("a search through a simulation is never proved; a sweep of `{typed}` would show others")
            }
            Some(range) if range.low > value => format!("`require {typed} < {}` would settle it", limit(range.low)),
            Some(range) if range.high < value => format!("`require {typed} > {}` would settle it", limit(range.high)),
            _ => format!("narrower limits on {name}, as in `require LOW < {typed} < HIGH`, may settle it"),
        };
        said(blank, format!("there may be other solutions for {name}{within}: the search could not rule them out"))
            .at(self.place_of(var))
            .help(help)
    }

    pub(super) fn free(&self, blank: Diagnostic, var: Var) -> Diagnostic {
        let design = self.system[var].design;
        let (name, within) = (self.name(var, design), self.within(design));
        said(blank, format!("there are other solutions{within}, at which the relations leave {name} free"))
            .at(self.place_of(var))
            .help("a factor that is zero there makes a relation hold for any value; a requirement can rule that out")
    }

    pub(super) fn impossible(&self, blank: Diagnostic, solution: &Solution, var: Var) -> Diagnostic {
        let design = self.system[var].design;
        let group = Eliminated::all(self.system, &solution.plan).into_iter().find(|group| group.open[0] == var);
        let Eliminated { equations, open } = group.unwrap_or(Eliminated { equations: Vec::new(), open: vec![var] });
        let (names, relations) = (self.names(&open, design), self.inputs(&equations, design));
        let message = format!("no values of {names} within their bounds fit {relations}{}", self.within(design));
        self.underline(said(blank, message).at(self.place_of(var)), &equations)
            .help("they cancel from the results, which stand only if some values fit; check the givens and the bounds")
    }

    pub(super) fn touching(&self, blank: Diagnostic, solution: &Solution, search: &Search) -> Diagnostic {
        let step = &solution.plan.steps[search.step];
        let residuals = if let Method::Torn(torn) = &step.method { &torn.residuals } else { &step.equations };
        let share = |&index: &usize| imbalance(&self.system.equations[index], &solution.values);
        let index = residuals.iter().copied().max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(step.equations[0]);
        let (equation, var) = (&self.system.equations[index], self.headline(&step.unknowns));
        let gap = (equation.left.value(&solution.values) - equation.right.value(&solution.values)).abs();
        let unit = equation.left.as_var().map_or(String::new(), |left| self.system[left].measure.coherent_unit());
        let design = self.system[var].design;
        let message = format!(
            "{}{} is the nearest point, not an exact solution: the sides of `{}` differ there by {}",
            self.name(var, design),
            self.within(design),
            self.text(equation.span),
            format!("{} {}", significant(gap, 2), unit.trim_start_matches('1')).trim_end(),
        );
        said(blank, message)
            .at(self.place(index))
            .help("a gap this small is usually the rounding of a given at a peak; a given a little further on has no solution")
    }

    pub(super) fn imprecise(&self, blank: Diagnostic, solution: &Solution, var: Var) -> Diagnostic {
        let design = self.system[var].design;
        let index = solution.plan.step_of(var).map_or(0, |step| solution.plan.steps[step].equations[0]);
        let message = format!(
            "{}{} is lost in rounding: `{}` holds just as well at other values of it",
            self.name(var, design),
            self.within(design),
            self.text(self.system.equations[index].span)
        );
        said(blank, message).at(self.place(index)).help(
            "it is added to terms some 10^12 times its size or more; check their units, or state the difference itself",
        )
    }
}
