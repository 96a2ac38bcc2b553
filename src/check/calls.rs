//! Calls, checked against what the function table says that each takes.

use super::items::Items;
use super::types::{Clash, Scalar, Type};
use super::value::{Context, Value};
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, clipped, code, nearest, quoted};
use crate::functions::{Callable, Form, Function, Units};
use crate::source::Span;
use crate::syntax::{Name, Node, NodeKind, Operator};
use crate::system::Expr;
use crate::units::{Dimension, Kind};

/// A function of many arguments as a shallow tree of calls with two.
fn balanced(function: Function, mut exprs: Vec<Expr>) -> Expr {
    if exprs.len() == 1 {
        return exprs.swap_remove(0);
    }
    let second = exprs.split_off(exprs.len().div_ceil(2));
    Expr::Call(function, Box::new([balanced(function, exprs), balanced(function, second)]))
}

/// Whether this is the way of calling a name that these arguments are written for.
fn suits(callable: Callable, arguments: &[Node]) -> bool {
    let has_for = arguments.iter().any(|argument| matches!(argument.kind, NodeKind::For(_)));
    let parameters = callable.parameters();
    has_for == matches!(callable, Callable::Form(Form::Over(_)))
        && match callable {
            Callable::Form(form) if form.reads_a_file() => true,
            _ if parameters.last() == Some(&"...") => arguments.len() >= parameters.len() - 1,
            _ => arguments.len() == parameters.len(),
        }
}

impl<'a> Checker<'a> {
    pub(super) fn call(&mut self, name: &Name, nodes: &[Node], span: Span, context: Context<'_, 'a>) -> Checked<Value> {
        let function = self.function_named(name, context.scope);
        let is_users = |span: Span| !self.sources.is_built_in(span.file);
        match (function, self.definitions.lookup(name)) {
            (Some((function, scope)), table) if table.is_none() || is_users(function.name.span) => {
                return self.apply(function, &scope, nodes, span, context);
            }
            (_, Some(table)) => {
                self.arity(&name.text, nodes, &["key"], span)?;
                let (lookup, key, ty) = self.lookup(table, &name.text)?;
                let (value, place) = (self.value(&nodes[0], context)?, nodes[0].span);
                return self.each_item(value, place, |this, item| {
                    let key = this.conform(item, place, key, &format!("the argument of `{}`", name.text))?;
                    Ok(Scalar { expr: Expr::Lookup(lookup, key.into()), ty })
                });
            }
            _ => {}
        }
        match Callable::named(&name.text).find(|&callable| suits(callable, nodes)) {
            Some(Callable::Number(function)) => {
                let values = self.values(nodes, context)?;
                self.itemwise(values, |this, arguments| this.of_numbers(function, arguments, span))
            }
            Some(Callable::Native(native)) => self.native(native, nodes, span, context),
            Some(Callable::Form(form)) => self.form(form, name, nodes, span, context),
            None => Err(self.not_a_call(name, nodes, span, context)),
        }
    }

    pub(super) fn values(&mut self, nodes: &[Node], context: Context<'_, 'a>) -> Checked<Vec<(Value, Span)>> {
        all(nodes.iter().map(|node| Ok((self.value(node, context)?, node.span))))
    }

    fn form(
        &mut self,
        form: Form,
        name: &Name,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        match form {
            Form::Over(reduction) => {
                let NodeKind::For(over) = &nodes[0].kind else { return Err(Stop::Reported) };
                self.reduction(reduction, over, span, context)
            }
            Form::Timed(timed) => self.timed_call(timed, name, nodes, span, context),
            Form::If => self.choice(nodes, context),
            Form::Clamp => {
                let values = self.values(nodes, context)?;
                self.itemwise(values, |this, arguments| {
                    let (mut exprs, ty) = this.alike("compare", arguments)?;
                    let high = exprs.split_off(2);
                    let raised = std::iter::once(balanced(Function::Max, exprs));
                    Ok(Scalar { expr: balanced(Function::Min, raised.chain(high).collect()), ty })
                })
            }
            Form::Given | Form::Named => self.is_given(name, &nodes[0], context),
            Form::Rise | Form::Fall | Form::Dwell => self.segment(form, nodes, span, context),
            Form::Measured => self.measured(nodes, span, context),
            _ => self.list_form(form, nodes, span, context),
        }
    }

    pub(super) fn not_a_call(&mut self, name: &Name, nodes: &[Node], span: Span, context: Context<'_, 'a>) -> Stop {
        let ways: Vec<Callable> = Callable::named(&name.text).collect();
        let has_for = nodes.iter().any(|node| matches!(node.kind, NodeKind::For(_)));
        match ways[..] {
            [] => {}
            [only] if !has_for && !matches!(only, Callable::Form(Form::Over(_))) => {
                return self.wrong_count(&name.text, nodes, &only.parameters(), span);
            }
            _ => {
                let error =
                    Diagnostic::error(code::SYNTAX, format!("`{}` is not called like this", name.text)).at(span);
                let signatures = crate::diagnostic::either(ways.iter().map(|way| way.signature()));
                return self.report(error.help(format!("write {signatures}")));
            }
        }
        if self.definitions.may_be_unparsed(&name.text) {
            return Stop::Reported;
        }
        let error =
            Diagnostic::error(code::UNKNOWN_NAME, format!("there is no function `{}`", name.text)).at(name.span);
        let local = context.scope.own.iter().flat_map(|own| &own.layout.functions).map(|own| own.name.text.as_str());
        let built_in = Callable::all().map(|callable| callable.name() as &str);
        let known =
            built_in.chain(self.definitions.lookup_names()).chain(self.definitions.function_names()).chain(local);
        let is_a_value = context.variable(&name.text).is_some() || self.subject(name, context.scope).is_some();
        let error = match nearest(&name.text.replace("arc", "a"), known).filter(|_| !is_a_value) {
            _ if name.text == "log" => error.help("write `ln` for the natural logarithm, or `log10`"),
            Some(near) => error.did_you_mean(name.span, near),
            None if is_a_value => error.help(format!("to multiply, write `{} * (...)`", name.text)),
            None => error.help(format!(
                "declare it with `let {}(x) = ...`; `brk doc functions` lists the built-in ones",
                clipped(&name.text)
            )),
        };
        self.report(error)
    }

    pub(super) fn arity(&mut self, name: &str, nodes: &[Node], parameters: &[&str], span: Span) -> Checked<()> {
        if nodes.len() == parameters.len() { Ok(()) } else { Err(self.wrong_count(name, nodes, parameters, span)) }
    }

    fn wrong_count(&mut self, name: &str, nodes: &[Node], parameters: &[&str], span: Span) -> Stop {
        let plural = if nodes.len() == 1 { "" } else { "s" };
        let message = format!("`{name}` takes {}, but has {} argument{plural} here", quoted(parameters), nodes.len());
        let help = format!("write `{name}({})`; a decimal needs a point, not a comma", parameters.join(", "));
        self.report(Diagnostic::error(code::SYNTAX, message).at(span).help(help))
    }

    /// Values that must all measure the same thing. `verb` says what is done with them.
    pub(super) fn alike(&mut self, verb: &str, mut scalars: Vec<(Scalar, Span)>) -> Checked<(Vec<Expr>, Type)> {
        // The others take the scale of one that cannot be read in two ways.
        let is_firm =
            |ty: Type| !ty.is_zero && ty.pounds == 0 && ty.pound_forces == 0 && !ty.is_reading() && !ty.is_gram;
        let surest = scalars.iter().position(|(scalar, _)| is_firm(scalar.ty) && !scalar.ty.is_unknown_kelvin());
        let firm = surest.or(scalars.iter().position(|(scalar, _)| is_firm(scalar.ty)));
        let model = firm.or(scalars.iter().position(|(scalar, _)| !scalar.ty.is_zero)).unwrap_or(0);
        let (wanted, place) = (scalars[model].0.ty, scalars[model].1);
        let mut ty = wanted;
        for (scalar, span) in &mut scalars {
            let mut first = Scalar::any(wanted);
            let agreed = scalar.agree(&mut first).and_then(|()| first.expr.as_var().ok_or(Clash::Dimension));
            agreed.map_err(|clash| self.clash(verb, clash, (wanted, place), (scalar.ty, *span)))?;
            ty = ty.merged(scalar.ty);
        }
        for (scalar, span) in &scalars {
            self.doubt((&scalars[model].0, place), (scalar, *span));
        }
        Ok((scalars.into_iter().map(|(scalar, _)| scalar.expr).collect(), ty))
    }

    /// The same for expressions, of which any may be a list.
    pub(super) fn alike_items(
        &mut self,
        verb: &str,
        nodes: &[Node],
        items: &mut Items,
        context: Context<'_, 'a>,
    ) -> Checked<(Vec<Expr>, Type)> {
        let values = self.values(nodes, context)?;
        let scalars = all(values.into_iter().map(|(value, span)| Ok((self.item(items, value, span)?, span))))?;
        self.alike(verb, scalars)
    }

    fn of_numbers(&mut self, function: Function, mut arguments: Vec<(Scalar, Span)>, span: Span) -> Checked<Scalar> {
        let units = function.properties().units;
        if matches!(units, Units::Choice | Units::Alike | Units::AlikeToAngle) {
            let (exprs, ty) = self.alike("compare", arguments)?;
            if units != Units::Choice && ty.has_a_zero() {
                return Err(self.wrong_shape(
                    span,
                    "of temperatures",
                    "a difference",
                    "subtract a base temperature first",
                ));
            }
            let ty = if units == Units::AlikeToAngle { Kind::Angle.into() } else { ty };
            return Ok(Scalar { expr: balanced(function, exprs), ty });
        }
        let (mut argument, span) = arguments.swap_remove(0);
        let (subject, given) = (|| format!("the argument of `{}`", function.name()), argument.ty);
        let (expr, ty) = match units {
            Units::Root(power) => {
                let exponent = Scalar { expr: Expr::Number(power), ty: Type::default() };
                (argument.expr, self.arithmetic(Operator::Power, (Scalar::any(given), span), (exponent, span))?.ty)
            }
            Units::Size | Units::Sign => {
                argument.ty = given.settled();
                argument.as_difference();
                (argument.expr, if units == Units::Size { argument.ty } else { Type::default() })
            }
            Units::OfAngle => (self.conform(argument, span, Kind::Angle.into(), &subject())?, Type::default()),
            Units::Whole if given.dimension != Dimension::NONE || given.is_angle() => {
                let message =
                    format!("`{}` takes a plain number: its result would depend on the unit", function.name());
                let help = "use `round_up(x, 5mm)`, or divide by a unit first";
                return Err(self.report(Diagnostic::error(code::UNIT, message).at(span).help(help)));
            }
            _ => {
                let ty = if units == Units::ToAngle { Kind::Angle.into() } else { Type::default() };
                let is_bare = given.is_bare && units == Units::Whole;
                (self.conform(argument, span, Type::default(), &subject())?, Type { is_bare, ..ty })
            }
        };
        Ok(Scalar { expr: Expr::call(function, expr), ty })
    }

    /// `given(x)` or `named(x)`.
    fn is_given(&mut self, name: &Name, node: &Node, context: Context<'_, 'a>) -> Checked<Value> {
        let path =
            node.path().filter(|_| context.scope.in_model).map(|path| Name { text: path.to_owned(), span: node.span });
        let var = match path.as_ref().and_then(|path| self.subject(path, context.scope)) {
            Some(super::scope::Meaning::Var(var)) => var,
            _ => {
                self.value(node, context)?;
                let help = format!("use `{}` in a model's checks", name.text);
                return Err(self.wrong_shape(node.span, "not one", "a model's quantity", &help));
            }
        };
        let facts = self.facts[var.index()];
        let holds = facts.is_given || (name.text == "named" && (facts.is_named || facts.is_preset));
        Ok(Value::Scalar(Scalar { expr: Expr::Number(holds.into()), ty: Type::default() }))
    }
}
