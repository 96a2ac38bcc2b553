//! Tolerances, `sweep`, `vary` and the objective.

use super::scope::{Meaning, Scope};
use super::types::Type;
use super::value::Value;
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, clipped, code, grouped};
use crate::functions::Function;
use crate::limits;
use crate::source::Span;
use crate::syntax::{Name, Node, NodeKind, Sense, Side, Stated};
use crate::system::{
    Allowance, Basis, Equation, Expr, Measure, Objective, Quantity, Role, Series, Sweep, Swept, Tolerance, Var, Varied,
};
use crate::units::Kind;

/// The items of a list of bare words, which is how an option is swept.
pub(super) fn words(list: &Node) -> Option<Vec<&str>> {
    let NodeKind::List(items, None) = &list.kind else { return None };
    items.iter().map(Node::word).collect::<Option<Vec<_>>>().filter(|words| !words.is_empty())
}

impl<'a> Checker<'a> {
    /// Adds a given or a let, with its tolerance.
    pub(super) fn add_given(
        &mut self,
        var: Var,
        value: Expr,
        stated: &Stated,
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        let design = self.system[var].design;
        let given =
            |left, right| Equation { left: Expr::Var(left), right, basis: Basis::Given(stated.span), span, design };
        let Some(band) = &stated.tolerance else {
            self.add_equation(given(var, value));
            return Ok(());
        };
        let Value::Scalar(target) = self.var_value(var)? else { return Err(Stop::Reported) };
        let (mut below, mut above) = (Allowance::Absolute(0.0), Allowance::Absolute(0.0));
        for (side, node) in &band.sizes {
            let allowance = self.allowance(node, target.ty, scope)?;
            if matches!(allowance, Allowance::Relative(_)) && target.ty.has_a_zero() {
                let error =
                    Diagnostic::error(code::UNIT, "a percentage of a temperature depends on its scale").at(node.span);
                return Err(self.report(error.help("give the tolerance in degrees, as in `+- 10K`")));
            }
            match side {
                Side::Both => (below, above) = (allowance, allowance),
                Side::Plus => above = allowance,
                Side::Minus => below = allowance,
            }
        }
        if self.system[var].is(Kind::Count) {
            let error = Diagnostic::error(code::SYNTAX, "a count cannot have a tolerance").at(band.span);
            return Err(self.report(error.help("sweep it instead")));
        }
        let reach = |nominal: f64| {
            [below, above].map(|allowance| match allowance {
                Allowance::Absolute(size) => size,
                Allowance::Relative(share) => share * nominal.abs(),
            })
        };
        let (equation, middle, [down, up]) = if value.vars().is_empty() {
            let nominal = self.constant(&value, stated.value.span)?;
            (self.add_equation(given(var, value)), nominal, reach(nominal))
        } else {
            let is_relative = reach(0.0) != reach(1.0);
            if is_relative && reach(0.0) != [0.0; 2] {
                let error =
                    Diagnostic::error(code::UNIT, "the tolerance of a formula mixes a percentage and an amount");
                return Err(self.report(error.at(band.span).help("give both sides in per cent, or neither")));
            }
            // The nominal value is only known once solved, so the tolerance moves a quantity of its own.
            let own = &self.system[var];
            let measure = if is_relative { Kind::Number.into() } else { Measure { kind: None, ..own.measure } };
            let name = format!("deviation of {}", own.name);
            let deviation = self.declare(Quantity { measure, ..Quantity::new(name, Role::Deviation, band.span) });
            let moved = if is_relative && below != above {
                // `plus` raises a value even if it is below zero.
                value.clone() + Expr::call(Function::Abs, value) * Expr::Var(deviation)
            } else if is_relative {
                value * (Expr::Number(1.0) + Expr::Var(deviation))
            } else {
                value + Expr::Var(deviation)
            };
            self.add_equation(given(var, moved));
            (
                self.add_equation(Equation {
                    basis: Basis::Default { gives_way: false },
                    ..given(deviation, Expr::Number(0.0))
                }),
                0.0,
                reach(1.0),
            )
        };
        let (low, high) = (crate::functions::add(middle, -down), middle + up);
        self.constant(&Expr::Number(high - low), band.span)?;
        self.system.study.tolerances.push(Tolerance { var, equation, low, high, is_normal: band.is_normal, span });
        Ok(())
    }

    /// The given that a study will turn, set to `value` for now.
    pub(super) fn add_setting(&mut self, var: Var, value: f64, span: Span) -> usize {
        let design = self.system[var].design;
        self.add_equation(Equation {
            left: Expr::Var(var),
            right: Expr::Number(value),
            basis: Basis::Given(span),
            span,
            design,
        })
    }

    pub(super) fn refuse_repeat(&mut self, path: &str, span: Span) -> Checked<()> {
        let study = &self.system.study;
        let swept =
            study.sweeps.iter().chain(&study.varied_options).filter(|sweep| sweep.path == path).map(|sweep| sweep.span);
        let varied =
            study.varied.iter().filter(|varied| self.system[varied.var].name == path).map(|varied| varied.span);
        let Some(first) = swept.chain(varied).next() else { return Ok(()) };
        let error = Diagnostic::error(code::DUPLICATE, format!("`{path}` is swept or varied twice"));
        Err(self.report(error.label(span, "again here").label(first, "first here").help("keep one of them")))
    }

    /// The sweep of an option, if that is what `path` names. There is none of one that `--set` fixes.
    fn over_option(
        &mut self,
        path: &Name,
        list: &'a Node,
        span: Span,
        scope: &Scope<'a>,
    ) -> Option<Checked<Option<Sweep>>> {
        let Some(Meaning::Option(instance, option, _)) = self.subject(path, scope) else { return None };
        if self.set_options.get(&(instance.base, &option.name.text)).is_some_and(|set| self.is_override(*set)) {
            return Some(Ok(None));
        }
        let (Some(values), NodeKind::List(items, _)) = (words(list), &list.kind) else {
            let (wanted, help) = ("a list of the option's values", "write `[first, second]`");
            return Some(Err(self.wrong_shape(list.span, "not a list of words", wanted, help)));
        };
        let design = scope.design.filter(|_| self.meanings(&path.text, path.span, scope).0.is_some());
        let path = design.map_or(String::new(), |design| format!("{}.", self.system.designs[design].name)) + &path.text;
        let checked = all(values.iter().zip(items).map(|(value, item)| self.option_value(option, value, item.span)));
        let swept = Swept::Option(values.into_iter().map(str::to_owned).collect());
        Some(checked.and_then(|_| self.refuse_repeat(&path, span)).map(|()| Some(Sweep { path, swept, span })))
    }

    /// The quantity that `path` names and the values to try, unless `--set` fixes it.
    fn tried_values(
        &mut self,
        path: &Name,
        list: &Node,
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<Option<(Var, Type, Series)>> {
        let (var, ty) = self.number_named(path, scope)?;
        if self.facts[var.index()].is_overridden {
            return Ok(None);
        }
        let values = match self.value(list, scope.for_value())? {
            value @ Value::List(..) => self.fixed_list(value, list.span, ty, &format!("`{}`", path.text))?,
            other => {
                return Err(self.wrong_shape(
                    list.span,
                    &other.described(),
                    "a list",
                    "write `[A, B]` or `from A to B step S`",
                ));
            }
        };
        self.refuse_repeat(&self.system[var].name.clone(), span)?;
        Ok(Some((var, ty, values)))
    }

    pub(super) fn sweep(&mut self, path: &Name, list: &'a Node, span: Span, scope: &Scope<'a>) -> Checked<()> {
        if let Some(sweep) = self.over_option(path, list, span, scope) {
            self.system.study.sweeps.extend(sweep?);
        } else if let Some((var, ty, values)) = self.tried_values(path, list, span, scope)? {
            // A short list is gone through many times, and copying it is quicker than computing it.
            let values = if values.len() <= 10_000 { values.listed() } else { values };
            let equation = self.add_setting(var, values.get(0), span);
            let swept = Swept::Quantity { var, equation, values, unit: self.typed_unit(list, ty) };
            self.system.study.sweeps.push(Sweep { path: self.system[var].name.clone(), swept, span });
        }
        Ok(())
    }

    /// `vary` over stock sizes or an option's words.
    pub(super) fn vary_over(&mut self, path: &Name, list: &'a Node, span: Span, scope: &Scope<'a>) -> Checked<()> {
        if let Some(sweep) = self.over_option(path, list, span, scope) {
            self.system.study.varied_options.extend(sweep?);
        } else if let Some((var, _, values)) = self.tried_values(path, list, span, scope)? {
            // The search moves between neighbours, so they must be in order.
            self.spend_items(values.len(), list.span)?;
            let mut sizes: Vec<f64> = values.iter().collect();
            sizes.sort_by(f64::total_cmp);
            sizes.dedup();
            let (low, high) = (sizes[0], sizes[sizes.len() - 1]);
            let (equation, steps) = (self.add_setting(var, low, span), Some(Series::Listed(sizes.into())));
            self.system.study.varied.push(Varied { var, equation, low, high, steps, span });
        }
        Ok(())
    }

    pub(super) fn vary(
        &mut self,
        path: &Name,
        [from, to]: [&Node; 2],
        step: Option<&Node>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        let (var, ty) = self.number_named(path, scope)?;
        if self.facts[var.index()].is_overridden {
            return Ok(());
        }
        let ends =
            all([from, to].map(|end| self.typed_constant(end, scope.for_value(), ty, &format!("`{}`", path.text))))?;
        let ends = (ends[0], ends[1]);
        let steps = match step {
            Some(step) => Some(self.stepped(ends, ty, step, scope.for_value())?),
            None if self.system[var].is(Kind::Count) => {
                Some(self.steps_of(ends, 1f64.copysign(ends.1 - ends.0), span)?)
            }
            None => None,
        };
        self.refuse_repeat(&self.system[var].name.clone(), span)?;
        self.constant(&Expr::Number(ends.1 - ends.0), span)?;
        let equation = self.add_setting(var, ends.0, span);
        self.system.study.varied.push(Varied {
            var,
            equation,
            low: ends.0.min(ends.1),
            high: ends.0.max(ends.1),
            steps,
            span,
        });
        Ok(())
    }

    pub(super) fn objective(&mut self, sense: Sense, node: &Node, scope: &Scope<'a>) -> Checked<()> {
        let scalar = self.scalar(node, scope.for_relation())?;
        let objective = Objective { sense, expr: scalar.expr, measure: scalar.ty.measure(), span: node.span };
        let Some(first) = self.system.study.objective.replace(objective) else { return Ok(()) };
        let error = Diagnostic::error(code::DUPLICATE, "a file has one objective")
            .label(node.span, "the second")
            .label(first.span, "the first");
        Err(self.report(error.help("turn one of them into a `require`, or combine them in one expression")))
    }

    /// Checks that the study's entries make sense together.
    pub(super) fn check_study(&mut self) {
        let study = &self.system.study;
        let product = |lengths: &mut dyn Iterator<Item = usize>| {
            lengths.fold(1u64, |product, length| product.saturating_mul(length as u64))
        };
        let options = product(
            &mut study
                .sweeps
                .iter()
                .chain(&study.varied_options)
                .filter(|sweep| matches!(sweep.swept, Swept::Option(_)))
                .map(Sweep::len),
        );
        let syntax =
            |message: &str, span: Span, help: &str| Diagnostic::error(code::SYNTAX, message).at(span).help(help);
        let too_many = |what: &str, limit: u64, span: Span| {
            let message = format!("the sweeps make more than {} {what}", grouped(limit));
            Diagnostic::error(code::TOO_LARGE, message).at(span).help("sweep fewer values, or fewer things at once")
        };
        let varied =
            study.varied.first().map(|varied| varied.span).or(study.varied_options.first().map(|own| own.span));
        let (chosen, choices) = (study.open_choices().next(), study.combinations());
        let most_choices = if varied.is_some() { limits::OPTIMISED_CHOICES } else { limits::CHOICES };
        let error = match (study.sweeps.last(), varied, &study.objective) {
            (Some(sweep), ..) if let Some(chosen) = chosen => {
                let help = format!("fix the row, as in `{} \"{}\"`", chosen.name, clipped(&chosen.rows[0]));
                syntax("a file cannot both sweep and choose", sweep.span, &help).at(chosen.span)
            }
            _ if let Some(chosen) = chosen.filter(|_| choices > most_choices) => {
                let message = format!("there are more than {} combinations of rows to try", grouped(most_choices));
                Diagnostic::error(code::TOO_LARGE, message)
                    .at(chosen.span)
                    .help("fix one of the choices, or shorten its table")
            }
            (_, Some(varied), None) => {
                syntax("there is nothing to aim for", varied, "add `minimize ...` or `maximize ...`")
            }
            (_, None, Some(objective)) if study.catalogues.is_empty() => {
                syntax("there is nothing to vary", objective.span, "add `vary NAME from A to B`")
            }
            (Some(sweep), _, Some(_)) => syntax(
                "a file cannot both sweep and optimise",
                sweep.span,
                "use `vary ... step ...` for stock sizes, or two files",
            ),
            (Some(&Sweep { span, .. }), ..) | (_, Some(span), _) if options > limits::VARIANTS as u64 => {
                too_many("variants", limits::VARIANTS as u64, span)
            }
            (Some(last), ..) if product(&mut study.sweeps.iter().map(Sweep::len)) > limits::SWEEP_POINTS => {
                too_many("points", limits::SWEEP_POINTS, last.span)
            }
            _ => match study
                .varied
                .get(limits::STUDIED_INPUTS)
                .map(|v| v.span)
                .or(study.tolerances.get(limits::STUDIED_INPUTS).map(|t| t.span))
            {
                Some(span) => Diagnostic::error(
                    code::TOO_LARGE,
                    format!("more than {} quantities are varied or toleranced", limits::STUDIED_INPUTS),
                )
                .at(span)
                .help("fix those that matter least"),
                None => return,
            },
        };
        self.diagnostics.push(error);
    }
}
