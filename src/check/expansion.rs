//! What is open while an expression is checked, and the limits on how far it may grow through calls and lists.

use super::value::Value;
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, code, grouped};
use crate::limits;
use crate::source::Span;
use crate::system::{Expr, Local, Operand};

#[derive(Default)]
pub(super) struct Expansion {
    /// The calls whose bodies are being checked, outermost first: where each function is declared, and the call.
    pub calls: Vec<(Span, Span)>,
    /// The parameters and variables around the present place, each with its value if that is fixed, or else NaN.
    pub locals: Vec<(Local, f64)>,
    /// What some of those parameters stand for: all in a simulation, and elsewhere those that are histories.
    pub arguments: Vec<(Local, Expr)>,
    /// A function is being checked for its own sake, so that its parameters stand for any value.
    pub is_trial: bool,
    depth: usize,
    /// Terms of the present expression that come from functions and named lists, and the user's own in all.
    terms: usize,
    all_terms: usize,
}

/// Counts terms until `budget` runs out, as it does at once for a tree that is too deep.
fn measure(expr: &Expr, depth: usize, budget: &mut usize) {
    *budget = if depth > limits::EXPANDED_DEPTH { 0 } else { budget.saturating_sub(1) };
    if *budget > 0 {
        expr.each_part(&mut |part| measure(part, depth + 1, budget));
    }
}

impl Checker<'_> {
    /// Checks one term, at `span`, with all that is inside it.
    pub(super) fn within_limits<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let expansion = &mut self.expansion;
        if expansion.depth == 0 {
            expansion.terms = 0;
        }
        if !expansion.calls.is_empty() {
            self.spend_terms(
                if self.expansion.depth > limits::EXPANDED_DEPTH { limits::EXPANDED_TERMS + 1 } else { 1 },
                span,
            )?;
        }
        self.expansion.depth += 1;
        let checked = check(self);
        self.expansion.depth -= 1;
        checked
    }

    pub(super) fn spend_terms(&mut self, count: usize, span: Span) -> Checked<()> {
        let expansion = &mut self.expansion;
        let is_within =
            |own: &Expansion| own.terms <= limits::EXPANDED_TERMS && own.all_terms <= limits::ALL_EXPANDED_TERMS;
        let was_within = is_within(expansion);
        expansion.terms = expansion.terms.saturating_add(count);
        if was_within && !self.sources.is_built_in(span.file) {
            expansion.all_terms += count;
        }
        if is_within(expansion) {
            return Ok(());
        }
        let message = if expansion.terms > limits::EXPANDED_TERMS {
            let (terms, depth) = (grouped(limits::EXPANDED_TERMS), grouped(limits::EXPANDED_DEPTH));
            format!("this expands to more than {terms} terms, or more than {depth} deep")
        } else {
            format!("the calls and lists up to here expand to more than {} terms", grouped(limits::ALL_EXPANDED_TERMS))
        };
        if was_within {
            let place = expansion.calls.first().map_or(span, |&(_, call)| call);
            let help =
                "each call of a function, and each use of a list, counts in full; name repeated values with `let`";
            self.diagnostics.push(Diagnostic::error(code::TOO_LARGE, message).at(place).help(help));
        }
        Err(Stop::Reported)
    }

    /// How many terms an operand has, counting no further than the limit.
    pub(super) fn size_of(&self, operand: &Operand) -> usize {
        let mut budget = limits::EXPANDED_TERMS + 1;
        operand.each_expr(&mut |expr| measure(expr, self.expansion.depth, &mut budget));
        limits::EXPANDED_TERMS + 1 - budget
    }

    /// A value that is held by name. A list or a motion is held by reference, but is gone through at every use.
    pub(super) fn used(&mut self, value: Value, span: Span) -> Checked<Value> {
        if let Some(operand @ (Operand::List(_) | Operand::Motion(_))) = value.operand() {
            self.spend_terms(self.size_of(&operand), span)?;
        }
        Ok(value)
    }

    /// Whether a term is a quantity, a parameter or a variable that has no value before solving.
    pub(super) fn is_open(&self, term: &Expr) -> bool {
        if let Expr::Local(local) = term {
            return self.expansion.locals.iter().any(|(own, value)| own == local && value.is_nan());
        }
        matches!(term, Expr::Deferred(_)) || term.as_var().is_some_and(|var| self.constants[var.index()].is_nan())
    }

    /// The operand with the fixed parameters' values in their places, unless something in it is open.
    pub(super) fn fixed(&self, operand: Operand) -> Option<Operand> {
        let mut is_open = false;
        operand.each_expr(&mut |expr| is_open = is_open || expr.any(&|term| self.is_open(term)));
        let value_of = |term: &Expr| {
            let Expr::Local(local) = term else { return None };
            self.expansion.locals.iter().find(|(own, _)| own == local).map(|&(_, value)| Expr::Number(value))
        };
        (!is_open).then(|| if self.expansion.locals.is_empty() { operand } else { operand.replaced(&value_of) })
    }

    /// An expression's value before solving, or NaN.
    pub(super) fn known(&self, expr: &Expr) -> f64 {
        expr.as_number().unwrap_or_else(|| match self.fixed(Operand::Scalar(expr.clone())) {
            Some(Operand::Scalar(expr)) => expr.value(&self.constants),
            _ => f64::NAN,
        })
    }

    /// Whether only a call could tell this expression's value.
    pub(super) fn awaits_a_call(&self, expr: &Expr) -> bool {
        self.expansion.is_trial && expr.any(&|term| matches!(term, Expr::Local(_)))
    }

    /// A fault in a function's body may lie with the call. In the library's, it does.
    pub(super) fn with_call(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let is_own = |span: &Span| !self.sources.is_built_in(span.file);
        if let Some(call) = self.expansion.calls.iter().map(|&(_, call)| call).rfind(is_own)
            && !self.expansion.is_trial
            && diagnostic.span() != Some(call)
        {
            diagnostic = diagnostic.label(call, "in this call");
            diagnostic.labels.sort_by_key(|label| !is_own(&label.span));
        }
        diagnostic
    }
}
