//! Looks through an expression, and copies it with changes.

use std::sync::Arc;

use super::expr::{
    Applied, Chain, Condition, Conditional, Deferred, Definition, Domain, Expr, Law, List, Mapped, MotionExpr,
    NativeCall, Operand, Over, SegmentExpr, Var,
};
use crate::source::Span;

type Visit<'v, 'a> = &'v mut dyn FnMut(&'a Expr);
/// Gives what takes an expression's place, or `None` to look inside it.
type Replace<'r> = &'r dyn Fn(&Expr) -> Option<Expr>;

impl Expr {
    /// The operands of arithmetic, a function of numbers or a lookup. Anything else has none.
    pub(crate) fn operands(&self) -> &[Expr] {
        match self {
            Expr::Negate(operand) | Expr::Lookup(_, operand) => std::slice::from_ref(operand),
            Expr::Binary(_, operands) => &operands[..],
            Expr::Call(_, operands) => operands,
            Expr::Number(_) | Expr::Literal(..) | Expr::Var(_) | Expr::Local(_) => &[],
            Expr::Native(_) | Expr::If(_) | Expr::Applied(_) | Expr::Over(_) | Expr::Deferred(_) => &[],
        }
    }

    /// Calls `visit` on each expression directly inside this one, a function's body included.
    pub(crate) fn each_part<'a>(&'a self, visit: Visit<'_, 'a>) {
        match self {
            Expr::Number(_) | Expr::Literal(..) | Expr::Var(_) | Expr::Local(_) => {}
            Expr::Negate(_) | Expr::Binary(..) | Expr::Call(..) | Expr::Lookup(..) => {
                self.operands().iter().for_each(visit)
            }
            Expr::Native(call) => call.operands.iter().for_each(|(operand, _)| operand.each_expr(visit)),
            Expr::If(choice) => choice.condition.terms().chain(&choice.branches).for_each(visit),
            Expr::Applied(applied) => {
                applied.arguments.iter().for_each(|(operand, _)| operand.each_expr(visit));
                visit(&applied.definition.body);
            }
            Expr::Over(over) => {
                visit(&over.body);
                match &over.domain {
                    Domain::Range(ends) => ends.iter().for_each(visit),
                    Domain::Items(list, _) => list.each_expr(visit),
                    Domain::At(place) => visit(place),
                }
            }
            Expr::Deferred(call) => call.inputs().iter().chain(&call.arguments).chain([&call.place]).for_each(visit),
        }
    }

    /// Calls `visit` on this expression and on every one inside it.
    pub(crate) fn walk<'a>(&'a self, visit: Visit<'_, 'a>) {
        visit(self);
        self.each_part(&mut |part| part.walk(visit));
    }

    /// Whether this expression, or one inside it, passes the test.
    pub(crate) fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        let mut passes = test(self);
        self.each_part(&mut |part| passes = passes || part.any(test));
        passes
    }

    pub(crate) fn has(&self, var: Var) -> bool {
        self.any(&|expr| expr.as_var() == Some(var))
    }

    pub(crate) fn vars(&self) -> Vec<Var> {
        Self::vars_of([self])
    }

    /// Each quantity in the expressions, once, in order of declaration.
    pub(crate) fn vars_of<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<Var> {
        let mut vars = Vec::new();
        for expr in exprs {
            expr.walk(&mut |inner| vars.extend(inner.as_var()));
        }
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub(crate) fn substitute(&self, var: Var, value: &Expr) -> Expr {
        self.replaced(&|expr| (expr.as_var() == Some(var)).then(|| value.clone()))
    }

    /// A copy in which `replace` has had its say on every expression, the outermost first.
    pub(crate) fn replaced(&self, replace: Replace) -> Expr {
        if let Some(other) = replace(self) {
            return other;
        }
        let inner = |expr: &Expr| expr.replaced(replace);
        let operands = |operands: &[(Operand, Span)]| {
            operands.iter().map(|(operand, span)| (operand.replaced(replace), *span)).collect()
        };
        match self {
            Expr::Number(_) | Expr::Literal(..) | Expr::Var(_) | Expr::Local(_) => self.clone(),
            Expr::Negate(operand) => -inner(operand),
            Expr::Binary(operator, sides) => Expr::Binary(*operator, sides.each_ref().map(inner).into()),
            Expr::Call(function, arguments) => Expr::Call(*function, arguments.iter().map(inner).collect()),
            Expr::Lookup(table, key) => Expr::Lookup(table.clone(), inner(key).into()),
            Expr::Native(call) => {
                Expr::Native(NativeCall { function: call.function, operands: operands(&call.operands) }.into())
            }
            Expr::If(choice) => {
                let (condition, branches) = (choice.condition.replaced(replace), choice.branches.each_ref().map(inner));
                Expr::If(Conditional { condition, branches }.into())
            }
            Expr::Applied(applied) => {
                let definition = applied.definition.replaced(replace);
                Expr::Applied(Applied { definition, arguments: operands(&applied.arguments) }.into())
            }
            Expr::Over(over) => {
                let domain = match &over.domain {
                    Domain::Range(ends) => Domain::Range(ends.each_ref().map(inner)),
                    Domain::Items(list, span) => Domain::Items(list.replaced(replace), *span),
                    Domain::At(place) => Domain::At(inner(place)),
                };
                Expr::Over(Over { body: inner(&over.body), domain, local: over.local.clone(), ..**over }.into())
            }
            Expr::Deferred(call) => Expr::Deferred(Box::new(Deferred {
                promise: call.promise.clone(),
                arguments: call.arguments.iter().map(inner).collect(),
                place: inner(&call.place),
                changed_inputs: call.promise.link.get().map(|_| call.inputs().iter().map(inner).collect()),
            })),
        }
    }
}

impl Applied {
    /// The function's body, with the arguments in place of the parameters.
    pub(crate) fn expanded(&self) -> Expr {
        self.definition.body.replaced(&|expr| {
            let Expr::Local(local) = expr else { return None };
            let place = self.definition.parameters.iter().position(|parameter| parameter == local)?;
            if let Operand::Scalar(argument) = &self.arguments[place].0 { Some(argument.clone()) } else { None }
        })
    }
}

impl Definition {
    fn replaced(&self, replace: Replace) -> Arc<Self> {
        let (name, parameters) = (self.name.clone(), self.parameters.clone());
        Arc::new(Self { name, parameters, body: self.body.replaced(replace), ..*self })
    }
}

impl Condition {
    pub(crate) fn replaced(&self, replace: Replace) -> Self {
        let each = |parts: &[Condition]| parts.iter().map(|part| part.replaced(replace)).collect();
        match self {
            Condition::Chain(chain) => Condition::Chain(Chain {
                terms: chain.terms.iter().map(|term| term.replaced(replace)).collect(),
                comparators: chain.comparators.clone(),
                unit: chain.unit.clone(),
                measure: chain.measure,
            }),
            Condition::All(parts) => Condition::All(each(parts)),
            Condition::Any(parts) => Condition::Any(each(parts)),
        }
    }
}

impl Operand {
    pub(crate) fn each_expr<'a>(&'a self, visit: Visit<'_, 'a>) {
        match self {
            Operand::Scalar(expr) => visit(expr),
            Operand::List(list) => list.each_expr(visit),
            Operand::Motion(motion) => {
                for segment in &motion.segments {
                    visit(&segment.lift);
                    visit(&segment.angle);
                    if let Law::Own(definition) = &segment.law {
                        visit(&definition.body);
                    }
                }
            }
        }
    }

    pub(crate) fn replaced(&self, replace: Replace) -> Self {
        match self {
            Operand::Scalar(expr) => Operand::Scalar(expr.replaced(replace)),
            Operand::List(list) => Operand::List(list.replaced(replace)),
            Operand::Motion(motion) => {
                let segments = motion.segments.iter().map(|segment| SegmentExpr {
                    lift: segment.lift.replaced(replace),
                    angle: segment.angle.replaced(replace),
                    law: match &segment.law {
                        Law::Own(definition) => Law::Own(definition.replaced(replace)),
                        Law::Standard(_) | Law::Measured(_) => segment.law.clone(),
                    },
                    ..*segment
                });
                Operand::Motion(MotionExpr { segments: segments.collect(), ..**motion }.into())
            }
        }
    }
}

impl List {
    pub(crate) fn each_expr<'a>(&'a self, visit: Visit<'_, 'a>) {
        match self {
            List::Fixed(_) => {}
            List::Exprs(items) => items.iter().for_each(visit),
            List::Mapped(mapped) => {
                mapped.sources.iter().for_each(|(_, list)| list.each_expr(visit));
                visit(&mapped.item);
            }
            List::Sampled(_, lists) => lists.iter().for_each(|list| list.each_expr(visit)),
        }
    }

    pub(crate) fn replaced(&self, replace: Replace) -> Self {
        match self {
            List::Fixed(_) => self.clone(),
            List::Exprs(items) => List::Exprs(items.iter().map(|item| item.replaced(replace)).collect()),
            List::Mapped(mapped) => {
                let sources = mapped.sources.iter().map(|(local, list)| (local.clone(), list.replaced(replace)));
                List::Mapped(Mapped { sources: sources.collect(), item: mapped.item.replaced(replace) }.into())
            }
            List::Sampled(sampled, lists) => {
                List::Sampled(*sampled, lists.each_ref().map(|list| list.replaced(replace)).into())
            }
        }
    }
}
