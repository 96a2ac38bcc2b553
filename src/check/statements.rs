//! Givens, options, relations, checks, `find` and `expect`, wherever they stand.

use super::bindings::Binding;
use super::items::Items;
use super::likely_units::Target;
use super::provenance::Origin;
use super::scope::{Instance, Meaning, Position, Scope};
use super::types::{Scalar, Type};
use super::value::Value;
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, clipped, code, either, nearest};
use crate::source::Span;
use crate::syntax::{self, Entry, Given, Name, Node, NodeKind, OptionDeclaration, Stated, Wanted};
use crate::system::{Allowance, Author, Basis, Check, Equation, Expectation, Expr, Find, Quantity, Role, Var};
use crate::units::{Dimension, Kind};

impl<'a> Checker<'a> {
    /// Adds an equation, unless it needs a list that nobody gave: lists are never solved for.
    pub(super) fn add_equation(&mut self, equation: Equation) -> usize {
        let Some(equation) = self.unless_timed(equation) else { return self.system.equations.len() };
        let mut needs_a_list = false;
        for side in [&equation.left, &equation.right] {
            side.walk(&mut |expr| needs_a_list |= expr.as_var().is_some_and(|var| self.system[var].role == Role::List));
        }
        let index = self.system.equations.len();
        if !needs_a_list {
            self.system.equations.push(equation);
        }
        index
    }

    pub(super) fn misplaced(&mut self, entry: &Entry, place: &str, help: &str) -> Stop {
        let span = entry.kind.body().map_or(entry.span, |body| Span { end: body.span.start + 1, ..entry.span });
        self.report(Diagnostic::error(code::SYNTAX, format!("this entry cannot stand in {place}")).at(span).help(help))
    }

    pub(super) fn given(&mut self, given: &'a Given, span: Span, scope: &Scope<'a>) -> Checked<()> {
        let path = &given.path;
        let var = match self.meaning(&path.text, path.span, scope, Position::Target)? {
            Some(Meaning::Var(var)) if self.is_local(var) && !scope.in_model => return Err(self.not_settable(path)),
            Some(Meaning::Var(var)) => var,
            Some(Meaning::Option(_, option, _)) => {
                let value = &given.stated.value;
                let word = given.word().unwrap_or_else(|| self.sources.text(value.span.to(span)));
                let checked = self.option_value(option, word, value.span);
                self.misconfigured.extend(checked.is_err().then_some(scope.design));
                return checked;
            }
            other => return Err(self.not_givable(other.as_ref(), given, scope)),
        };
        let own = self.state(var, path, &given.stated, path.span.to(given.stated.span), scope);
        let Some(at) = &given.at else { return own };
        let Some(companion) = self.companion(var) else {
            let error =
                Diagnostic::error(code::UNKNOWN_NAME, format!("`{}` has no companion for `at` to give", path.text));
            return Err(self.report(error.at(at.span).help("give the second value by its own name, after a `;`")));
        };
        let name = self.system.name_in(companion, scope.design).to_owned();
        self.state(companion, &Name { text: name, span: at.span }, at, at.span, scope).and(own)
    }

    /// Whether it is a model's `let`.
    pub(super) fn is_local(&self, var: Var) -> bool {
        let quantity = &self.system[var];
        quantity.design.is_some() && quantity.declaration.is_none()
    }

    fn not_settable(&mut self, path: &Name) -> Stop {
        let message = format!("`{}` is a `let` of its model, not one of its quantities", path.text);
        let help = "give or find what it is made of; to see it, use `brk explain`, or name it in a `let` of your own";
        self.report(Diagnostic::error(code::UNKNOWN_NAME, message).at(path.span).help(help))
    }

    /// The quantity that `at` gives along with this one.
    pub(super) fn companion(&self, var: Var) -> Option<Var> {
        let quantity = &self.system[var];
        let name = &quantity.declaration.as_ref()?.companion.as_ref()?.text;
        let owner = &quantity.name[..=quantity.name.rfind('.')?];
        let siblings =
            quantity.design.map_or(0..self.facts.len() as u32, |design| self.system.designs[design].vars.clone());
        siblings.rev().map(Var).find(|&other| self.system[other].name.strip_prefix(owner) == Some(name))
    }

    fn state(&mut self, var: Var, name: &Name, stated: &'a Stated, span: Span, scope: &Scope<'a>) -> Checked<()> {
        let facts = self.facts[var.index()];
        let is_override = self.is_override(span);
        if self.system[var].role == Role::List {
            return self.refuse_tolerance(stated, "a list");
        }
        if self.system[var].role == Role::Let && is_override {
            return Ok(());
        }
        let Value::Scalar(target) = self.var_value(var)? else { return Err(Stop::Reported) };
        let declaration = self.system[var].declaration.clone();
        let wanted = Target { ty: target.ty, declaration: declaration.as_deref() };
        let right = self.typed_for(&stated.value, scope.for_value(), wanted, &format!("`{}`", name.text))?;
        if right.as_var() == Some(var) {
            let error = Diagnostic::error(code::UNKNOWN_NAME, format!("`{}` is given as itself", name.text))
                .at(stated.value.span);
            return Err(self.report(error.help(format!("give it a value, or declare `let {} = ...`", name.text))));
        }
        if scope.in_model {
            self.refuse_tolerance(stated, if self.place.is_some() { "a simulation's entry" } else { "a model" })?;
            self.facts[var.index()].is_given |= scope.outer.as_ref().is_some_and(Instance::is_timed_in_file);
            let between = Span { start: name.span.end.min(stated.span.start), end: stated.span.start, ..span };
            let is_relation =
                self.sources.text(between).contains('=') && !name.text.contains('.') && scope.outer.is_none();
            self.facts[var.index()].is_preset |= !is_relation;
            self.add_equation(Equation { left: target.expr, right, basis: Basis::Model, span, design: scope.design });
        } else if !facts.is_studied && (is_override || !facts.is_overridden) {
            self.add_given(var, right, stated, span, scope)?;
        }
        Ok(())
    }

    pub(super) fn refuse_tolerance(&mut self, stated: &Stated, place: &str) -> Checked<()> {
        let Some(tolerance) = &stated.tolerance else { return Ok(()) };
        let error = Diagnostic::error(code::SYNTAX, format!("{place} cannot have a tolerance")).at(tolerance.span);
        Err(self.report(error.help("put the tolerance on a given or on a `let`")))
    }

    /// The equation that a let stands for.
    pub(super) fn define(&mut self, var: Var, stated: &'a Stated, span: Span) -> Checked<()> {
        match self.bindings.get(&var) {
            Some(Binding::Done(Value::Scalar(_))) if self.facts[var.index()].is_studied => Ok(()),
            Some(Binding::Done(_)) if self.stands_for_its_formula(var) => self.refuse_tolerance(stated, "a history"),
            Some(Binding::Done(Value::Scalar(scalar))) => {
                self.add_given(var, scalar.expr.clone(), stated, span, &Scope::default())
            }
            Some(Binding::Done(_)) => self.refuse_tolerance(stated, "a list"),
            _ => Err(Stop::Reported),
        }
    }

    pub(super) fn option_value(&mut self, option: &'a OptionDeclaration, value: &str, span: Span) -> Checked<()> {
        let values = || self.definitions.option_values(option);
        if values().any(|known| known == value) || self.definitions.may_be_unparsed(value) {
            return Ok(());
        }
        let name = &option.name.text;
        let message = format!("`{name}` cannot be `{}`: it is {}", clipped(value), either(values()));
        let error = Diagnostic::error(code::UNKNOWN_NAME, message).at(span);
        let error = match nearest(value, values()) {
            Some(near) => error.did_you_mean(span, near),
            None if option.doc.is_empty() => error.help("write one of those values"),
            None => error.help(option.doc.replace("\n\n", "\n")),
        };
        Err(self.report(error))
    }

    pub(super) fn relation(&mut self, left: &Node, right: &Node, span: Span, scope: &Scope<'a>) -> Checked<()> {
        let (a, b) = (self.scalar(left, scope.for_relation()), self.scalar(right, scope.for_relation()));
        let (mut a, mut b) = (a?, b?);
        a.agree(&mut b).map_err(|clash| self.clash("equate", clash, (a.ty, left.span), (b.ty, right.span)))?;
        self.doubt((&a, left.span), (&b, right.span));
        let basis = if scope.in_model { Basis::Model } else { Basis::Stated };
        self.add_equation(Equation { left: a.expr, right: b.expr, basis, span, design: scope.design });
        Ok(())
    }

    pub(super) fn add_check(
        &mut self,
        check: &syntax::Check,
        scope: &Scope<'a>,
        author: Author,
        part: &str,
    ) -> Checked<()> {
        let mut items = Items::default();
        let claim = self.claim(&check.terms, &check.comparators, &mut items, scope.for_relation())?;
        if let Some((item, _)) = items.sources.first() {
            let message = format!("`{}` is a list, but a check compares single numbers", item.name());
            let help = "compare its `max(...)` or its `min(...)`";
            return Err(self.report(Diagnostic::error(code::UNIT, message).at(check.condition).help(help)));
        }
        let mut designs = Expr::vars_of(claim.terms()).into_iter().filter_map(|var| self.system[var].design);
        let design = scope.design.or_else(|| designs.next_back());
        let (claim, instant) = self.at_worst_instant(claim, check, author)?;
        self.system.checks.push(Check {
            instant,
            strength: check.strength,
            is_geometric: check.is_geometric,
            author,
            claim,
            condition: check.condition,
            message: check.message,
            help: check.help,
            design,
            part: part.to_owned(),
        });
        Ok(())
    }

    /// A quantity that holds one number, as `find`, `expect` and the studies need.
    pub(super) fn number_named(&mut self, path: &Name, scope: &Scope<'a>) -> Checked<(Var, Type)> {
        let var = self.quantity(path, scope)?;
        if self.facts[var.index()].is_history {
            return Err(self.not_one_number(var, path.span));
        } else if self.is_local(var) {
            return Err(self.not_settable(path));
        }
        match self.var_value(var)? {
            Value::Scalar(scalar) => Ok((var, scalar.ty)),
            other => Err(self.wrong_shape(
                path.span,
                &other.described(),
                "one number",
                "name one number of it in a `let`, with `max`, `mean` or `item`",
            )),
        }
    }

    pub(super) fn find(&mut self, wanted: &[Wanted], scope: &Scope<'a>) -> Checked<()> {
        let found = wanted.iter().map(|Wanted { path, unit }| {
            let (var, ty) = self.number_named(path, scope)?;
            let mut scalar = Scalar { expr: Expr::Var(var), ty };
            let unit = unit
                .as_ref()
                .map(|unit| self.unit_for(&mut scalar, path.span, unit))
                .transpose()?
                .map(|(unit, _)| unit);
            if scalar.expr.as_var().is_none() {
                return Err(self.wrong_shape(
                    path.span,
                    "in `lb` or degrees of temperature",
                    "its own unit",
                    "convert it with `->` in a `let`",
                ));
            }
            let facts = &mut self.facts[var.index()];
            facts.is_wanted = true;
            if let Some(unit) = unit.filter(|_| !facts.has_asked_unit) {
                facts.has_asked_unit = true;
                self.system.quantities[var.index()].shown_in = Some(Box::new(unit));
            }
            self.system.finds.push(Find { var, span: path.span });
            Ok(())
        });
        all(found).map(drop)
    }

    pub(super) fn expect(
        &mut self,
        path: &Name,
        value: &Node,
        within: Option<&Node>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        let (var, ty) = self.number_named(path, scope)?;
        self.facts[var.index()].is_wanted = true;
        self.add_expectation((var, ty), &path.text, value, within, span, scope)
    }

    /// The formula gets a quantity of its own, named by its text.
    pub(super) fn expect_formula(
        &mut self,
        left: &Node,
        value: &Node,
        within: Option<&Node>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        let Scalar { expr, ty } = self.scalar(left, scope.for_relation())?;
        for var in expr.vars() {
            self.facts[var.index()].is_wanted = true;
        }
        let name = clipped(&self.sources.one_line(left.span));
        let var =
            self.declare(Quantity { measure: ty.measure(), ..Quantity::new(name.clone(), Role::Local, left.span) });
        self.add_equation(Equation {
            left: Expr::Var(var),
            right: expr,
            basis: Basis::Model,
            span: left.span,
            design: None,
        });
        self.add_expectation((var, ty), &name, value, within, span, scope)
    }

    fn add_expectation(
        &mut self,
        (var, ty): (Var, Type),
        name: &str,
        value: &Node,
        within: Option<&Node>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        // An expected reading says itself that the kelvin are absolute, and fails if they are not.
        let ty = if ty.is_unknown_kelvin() { Type { origin: Origin::Absolute, ..ty } } else { ty };
        let expected = self.typed(value, scope.for_value(), ty, &format!("`{name}`"));
        let within = within.map_or(Ok(Allowance::Relative(0.005)), |node| self.allowance(node, ty, scope))?;
        let unit = self.typed_unit(value, ty);
        self.system.expectations.push(Expectation { var, value: expected?, within, unit, span });
        Ok(())
    }

    /// What follows `within` or `+-`, for a value of this type. A percentage is always of the value.
    pub(super) fn allowance(&mut self, node: &Node, ty: Type, scope: &Scope<'a>) -> Checked<Allowance> {
        let scalar = self.scalar(node, scope.for_value())?;
        let is_percent = |ty: Type| ty.is_bare && ty.kind == Some(Kind::Number);
        let percent_of_a_percent =
            matches!(node.kind, NodeKind::Binary(..)) && ty.dimension == Dimension::NONE && !ty.is_angle();
        let is_relative = is_percent(scalar.ty) && !percent_of_a_percent;
        let wanted = if ty.dimension == Dimension::TEMPERATURE { Kind::TemperatureDifference.into() } else { ty };
        let expr = if is_relative { scalar.expr } else { self.conform(scalar, node.span, wanted, "the value")? };
        let size = self.constant(&expr, node.span)?;
        if size < 0.0 {
            return Err(self.report(
                Diagnostic::error(code::SYNTAX, "a tolerance cannot be negative")
                    .at(node.span)
                    .help("leave the sign out"),
            ));
        }
        Ok(if is_relative { Allowance::Relative(size) } else { Allowance::Absolute(size) })
    }
}
