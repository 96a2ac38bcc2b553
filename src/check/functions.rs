//! Functions written in the language. A body is checked anew at each call, for the types of its arguments.

use std::cell::Cell;
use std::sync::Arc;

use super::definitions::declared_twice;
use super::items::Items;
use super::scope::{Instance, Scope};
use super::types::{Scalar, Type};
use super::value::{Context, Value, Variable};
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, code};
use crate::limits;
use crate::source::Span;
use crate::syntax::{FunctionDeclaration, Name, Node, Parameter};
use crate::system::{Applied, Definition, Expr, Local, Measure, Operand, SegmentExpr};

impl<'a> Checker<'a> {
    /// The function that a name calls, and the scope of its body. The user's come first, and the library sees none.
    pub(super) fn function_named(
        &self,
        name: &Name,
        scope: &Scope<'a>,
    ) -> Option<(&'a FunctionDeclaration, Scope<'a>)> {
        let is_built_in = |span: Span| self.sources.is_built_in(span.file);
        let local = |built_in: bool| {
            scope.own.iter().chain(&scope.outer).flat_map(Instance::outwards).find_map(|instance| {
                let mut functions = instance.layout.functions.iter();
                let function =
                    functions.find(|own| own.name.text == name.text && is_built_in(own.name.span) == built_in)?;
                Some((*function, instance.scope(scope.design)))
            })
        };
        let of_a_file = self.definitions.function(name).map(|function| (function, Scope::default()));
        let users = || local(false).or(of_a_file.clone().filter(|(function, _)| !is_built_in(function.name.span)));
        (!is_built_in(name.span)).then(users).flatten().or_else(|| local(true)).or(of_a_file)
    }

    pub(super) fn apply(
        &mut self,
        function: &FunctionDeclaration,
        scope: &Scope<'a>,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let names: Vec<&str> = function.parameters.iter().map(|parameter| parameter.name.text.as_str()).collect();
        self.arity(&function.name.text, nodes, &names, span)?;
        self.refuse_recursive_call(function, span)?;
        // Each function gets a trial of its own, so that one need not follow its calls far.
        if self.expansion.is_trial && self.expansion.calls.len() > 2 {
            return Err(Stop::Reported);
        }
        let (values, mut items) = (self.values(nodes, context)?, Items::default());
        let arguments = all(function.parameters.iter().zip(values).map(|(parameter, (value, span))| {
            Ok((self.argument(function, parameter, value, span, &mut items)?, span))
        }))?;
        let (parameters, body) =
            self.body(function, scope, arguments.iter().map(|(value, _)| Some(value.clone())), span)?;
        let operand = |(value, span): &(Value, Span)| {
            (value.operand().unwrap_or(Operand::Scalar(Expr::Literal(0.0, *span))), *span)
        };
        let arguments: Vec<_> = arguments.iter().map(operand).collect();
        match body {
            Value::Scalar(Scalar { expr, ty }) => {
                let definition = definition(function, parameters, expr, ty);
                let expr = self.applied(Applied { definition, arguments });
                Ok(items.gathered(Scalar {
                    expr,
                    ty: Type { is_zero: false, factors: ty.factors & super::types::SPEED, ..ty },
                }))
            }
            other if items.sources.is_empty() => self.with_arguments(other, &parameters, &arguments, span),
            other => Err(self.wrong_shape(
                span,
                &format!("{} for each item", other.described()),
                "one number",
                "call it with numbers",
            )),
        }
    }

    fn refuse_recursive_call(&mut self, function: &FunctionDeclaration, span: Span) -> Checked<()> {
        let (message, help) = if self.expansion.calls.iter().any(|&(open, _)| open == function.name.span) {
            (
                format!("`{}` calls itself", function.name.text),
                "a function cannot be recursive; for a series, write `sum(E for k from 1 to n)`",
            )
        } else if self.expansion.calls.len() >= limits::NESTING {
            (format!("calls are nested more than {} deep", limits::NESTING), "merge some of the functions")
        } else {
            return Ok(());
        };
        self.diagnostics.push(Diagnostic::error(code::TOO_LARGE, message).at(span).help(help));
        Err(Stop::Reported)
    }

    fn parameter_type(&mut self, parameter: &Parameter) -> Checked<Option<Type>> {
        parameter.kind.as_ref().map(|kind| self.kind_named(kind, parameter.unit, parameter.is_list)).transpose()
    }

    /// A value as its parameter wants it. A list for a parameter that is one number makes the call run along it.
    fn argument(
        &mut self,
        function: &FunctionDeclaration,
        parameter: &Parameter,
        value: Value,
        span: Span,
        items: &mut Items,
    ) -> Checked<Value> {
        let subject = || format!("`{}` of `{}`", parameter.name.text, function.name.text);
        let Some(ty) = self.parameter_type(parameter)? else { return Ok(value) };
        match &value {
            _ if !parameter.is_list => {
                let scalar = self.item(items, value, span)?;
                Ok(Value::Scalar(Scalar { expr: self.conform(scalar, span, ty, &subject())?, ty }))
            }
            _ if parameter.kind.as_ref().is_some_and(|kind| kind.text != "Segment") => {
                self.conform_list(value, span, ty, &format!("each item of {}", subject()))
            }
            Value::Motion(..) | Value::MissingMotion(..) if parameter.unit.is_none() => Ok(value),
            _ => self.conform_motion(value, span, ty),
        }
    }

    /// The parameters, and the body with them in scope.
    fn body(
        &mut self,
        function: &FunctionDeclaration,
        scope: &Scope<'a>,
        arguments: impl Iterator<Item = Option<Value>>,
        call: Span,
    ) -> Checked<(Vec<Local>, Value)> {
        let (mut locals, mut variables, outer_arguments) = (Vec::new(), Vec::new(), self.expansion.arguments.len());
        for (parameter, mut value) in function.parameters.iter().zip(arguments) {
            let measure = value.as_mut().and_then(Value::ty_mut).map_or(Measure::default(), |ty| ty.measure());
            let (local, mut known) = (Local::new(&parameter.name.text, measure), f64::NAN);
            if let Some(Value::Scalar(scalar)) = &mut value {
                // Only the simplest are worked out, which is enough for exponents and counts.
                let is_simple =
                    !scalar.expr.any(&|term| matches!(term, Expr::Applied(_) | Expr::Over(_) | Expr::Native(_)));
                let argument = std::mem::replace(&mut scalar.expr, Expr::Local(local.clone()));
                known = if is_simple { self.known(&argument) } else { f64::NAN };
                if self.place.is_some() || self.varies(&argument) {
                    self.expansion.arguments.push((local.clone(), argument));
                }
            }
            locals.push((local, known));
            variables.push(Variable { name: &parameter.name.text, value });
        }
        let outer = self.expansion.locals.len();
        self.expansion.locals.extend(locals);
        self.expansion.calls.push((function.name.span, call));
        let variables: Vec<&Variable> = variables.iter().collect();
        let body = self.value(&function.body, Context { variables: &variables, ..scope.for_value() });
        self.expansion.calls.pop();
        self.expansion.arguments.truncate(outer_arguments);
        let parameters = self.expansion.locals.drain(outer..).map(|(local, _)| local).collect();
        Ok((parameters, body?))
    }

    /// A result that is not a number has no call to hold its arguments, so they are put into it.
    fn with_arguments(
        &mut self,
        result: Value,
        parameters: &[Local],
        arguments: &[(Operand, Span)],
        span: Span,
    ) -> Checked<Value> {
        let sizes: Vec<usize> = arguments.iter().map(|(operand, _)| self.size_of(operand)).collect();
        let added = Cell::new(0);
        let replace = |term: &Expr| {
            let place = parameters.iter().position(|own| matches!(term, Expr::Local(local) if local == own))?;
            added.set(added.get() + sizes[place]);
            let Operand::Scalar(argument) = &arguments[place].0 else { return None };
            (added.get() <= limits::EXPANDED_TERMS).then(|| argument.clone())
        };
        let result = match (result.operand().map(|operand| operand.replaced(&replace)), result) {
            (Some(Operand::List(list)), Value::List(_, ty)) => Value::List(list, ty),
            (Some(Operand::Motion(motion)), Value::Motion(_, ty)) => Value::Motion(motion, ty),
            (_, Value::Segment(segment, ty)) => {
                let (lift, angle) = (segment.lift.replaced(&replace), segment.angle.replaced(&replace));
                Value::Segment(SegmentExpr { lift, angle, ..*segment }.into(), ty)
            }
            (_, other) => other,
        };
        self.spend_terms(added.get(), span).map(|()| result)
    }

    /// A function of one plain number, as the law of a rise or a fall.
    pub(super) fn own_law(&mut self, name: &Name, scope: &Scope<'a>) -> Checked<Arc<Definition>> {
        let help = "a law takes the share of the angle and gives the share of the lift, as in `let law(u) = u^2 * (3 - 2 * u)`";
        let Some((function @ FunctionDeclaration { parameters, .. }, scope)) =
            self.function_named(name, scope).filter(|(function, _)| function.parameters.len() == 1)
        else {
            return Err(self.wrong_shape(name.span, "no function of one number", "a law", help));
        };
        self.refuse_recursive_call(function, name.span)?;
        let share = Value::Scalar(Scalar { expr: Expr::Number(f64::NAN), ty: Type::default() });
        let share = self.argument(function, &parameters[0], share, name.span, &mut Items::default())?;
        let (parameters, body) = self.body(function, &scope, std::iter::once(Some(share)), name.span)?;
        match body {
            Value::Scalar(lift) if Scalar::any(lift.ty).conform(Type::default()).is_ok() => {
                Ok(definition(function, parameters, lift.expr, Type::default()))
            }
            other => {
                Err(self.wrong_shape(name.span, &format!("a function that gives {}", other.described()), "a law", help))
            }
        }
    }

    /// Checks a function where it is declared, as far as its parameters' kinds allow.
    pub(super) fn check_function(&mut self, function: &FunctionDeclaration, scope: &Scope<'a>) -> Checked<()> {
        let mut seen = rustc_hash::FxHashMap::default();
        let arguments = all(function.parameters.iter().map(|parameter| {
            if let Some(first) = seen.insert(&parameter.name.text, parameter.name.span) {
                return Err(self.report(declared_twice(&parameter.name, first)));
            }
            let ty = self.parameter_type(parameter)?.filter(|_| !parameter.is_list);
            Ok(ty.map(|ty| Value::Scalar(Scalar { expr: Expr::Number(f64::NAN), ty })))
        }))?;
        self.expansion.is_trial = true;
        let body = self.body(function, scope, arguments.into_iter(), function.name.span);
        self.expansion.is_trial = false;
        body.map(drop)
    }
}

fn definition(function: &FunctionDeclaration, parameters: Vec<Local>, body: Expr, ty: Type) -> Arc<Definition> {
    let (name, span) = (function.name.text.clone(), function.name.span);
    Arc::new(Definition { name, span, parameters, body, measure: ty.measure() })
}
