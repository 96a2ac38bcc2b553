//! The one walk that gives an expression its meaning.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::{Builder, Wire};
use super::curve::Curve;
use super::range::{Aggregate, Caption, Reduce};
use super::routine::Routine;
use super::undefined::Undefined;
use crate::functions::{Function, Reduction};
use crate::syntax::Operator;
use crate::system::{Condition, Deferred, Definition, Domain, Expr, Local, Operand, Over, Series, Var};

/// A sum is written out if it has no more terms than this; or than that, where a range must see the joins in them.
const WRITTEN_TERMS: f64 = 16.0;
const WRITTEN_TERMS_IN_A_RANGE: f64 = 256.0;
/// Written sums inside written sums stop multiplying here.
const WRITTEN_OPS: usize = 50_000;

pub(crate) struct Compiler<'a> {
    pub builder: Builder,
    /// By quantity, for those that have no wire. Any past its end has no value.
    values: &'a [f64],
    pub wires: FxHashMap<Var, Wire>,
    /// For a quantity that was made of larger terms: their size.
    pub scales: FxHashMap<Var, Wire>,
    locals: Vec<(Local, Wire)>,
    /// The variables of the ranges that are being compiled.
    pub(super) ranging: Vec<Wire>,
    /// Comparisons make no allowance, as in a simulation, where one would move an event.
    pub is_exact: bool,
    /// The conditions of the `if`s that this is inside, and whether each must hold.
    guards: Vec<(Wire, bool)>,
    /// How many terms of written sums this is inside, multiplied together.
    copies: f64,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(values: &'a [f64]) -> Self {
        let (builder, wires, scales, locals, ranging, guards) = Default::default();
        Self { builder, values, wires, scales, locals, ranging, guards, is_exact: false, copies: 1.0 }
    }

    /// By quantity: the values that it was made with.
    pub(crate) fn fixed_values(&self) -> &'a [f64] {
        self.values
    }

    /// Makes a quantity an input of the program.
    pub(crate) fn input(&mut self, var: Var) -> Wire {
        let wire = self.builder.input();
        self.wires.insert(var, wire);
        wire
    }

    pub(crate) fn var(&self, var: Var) -> Wire {
        let wire = if self.wires.is_empty() { None } else { self.wires.get(&var).copied() };
        wire.unwrap_or_else(|| Wire::Known(self.values.get(var.index()).copied().unwrap_or(f64::NAN)))
    }

    pub(crate) fn expr(&mut self, expr: &Expr) -> Wire {
        match expr {
            Expr::Number(value) | Expr::Literal(value, _) => Wire::Known(*value),
            Expr::Var(var) => self.var(*var),
            Expr::Local(local) => self
                .locals
                .iter()
                .rev()
                .find(|(bound, _)| bound == local)
                .map_or(Wire::Known(f64::NAN), |bound| bound.1),
            Expr::Negate(operand) => {
                let operand = self.expr(operand);
                self.builder.multiply(operand, -1.0)
            }
            Expr::Binary(Operator::Add | Operator::Subtract, operands) if operands.iter().any(Expr::is_sum) => {
                self.total(expr)
            }
            Expr::Binary(operator, operands) => {
                let (a, b) = (self.expr(&operands[0]), self.expr(&operands[1]));
                self.builder.arithmetic(*operator, a, b)
            }
            Expr::Call(function, operands) => {
                let a = self.expr(&operands[0]);
                let b = operands.get(1).map_or(a, |second| self.expr(second));
                self.builder.call(*function, a, b)
            }
            Expr::Lookup(table, key) => {
                let key = self.expr(key);
                self.builder.curve(Curve::Lookup(table.clone()), key)
            }
            Expr::Native(call) => self.native(call),
            Expr::If(choice) => {
                let condition = self.condition(&choice.condition);
                self.branch(condition, |this, holds| {
                    this.guards.push((condition, holds));
                    let value = this.expr(&choice.branches[usize::from(!holds)]);
                    this.guards.pop();
                    value
                })
            }
            Expr::Applied(applied) => {
                let arguments = applied.arguments.iter().map(|(argument, _)| match argument {
                    Operand::Scalar(expr) => self.expr(expr),
                    Operand::List(_) | Operand::Motion(_) => Wire::Known(f64::NAN),
                });
                let arguments: Vec<Wire> = arguments.collect();
                self.apply(&applied.definition, &arguments)
            }
            Expr::Over(over) => self.over(over),
            Expr::Deferred(call) => self.deferred(call),
        }
    }

    fn deferred(&mut self, call: &Deferred) -> Wire {
        let Some(link) = call.promise.link.get() else { return Wire::Known(f64::NAN) };
        let arguments: Vec<Wire> = call.inputs().iter().chain(&call.arguments).map(|expr| self.expr(expr)).collect();
        if let Some(program) = link.routine.downcast_ref::<Arc<super::Program>>() {
            return self.builder.inline(program, &arguments)[0];
        }
        let Some(routine) = link.routine.downcast_ref::<Arc<dyn Routine>>() else { return Wire::Known(f64::NAN) };
        let (outputs, place) = (self.builder.run(routine.clone(), &arguments), self.expr(&call.place));
        let outputs = &outputs[link.outputs.clone()];
        let value = match outputs.iter().map(|output| output.known()).collect::<Option<Vec<f64>>>() {
            Some(known) => match place.known() {
                Some(place) => {
                    Wire::Known(known.get(place as usize).copied().filter(|_| place >= 0.0).unwrap_or(f64::NAN))
                }
                None => self.builder.curve(Curve::Items(Series::Listed(known.into())), place),
            },
            None => self.pick(0, outputs.len(), place, &mut |_, index| outputs[index]),
        };
        let Some(absence) = call.promise.absence else { return value };
        let is_present = self.builder.below(value, 1e300);
        self.builder.require(is_present, value, Undefined::Native(absence, Some(call.promise.span)))
    }

    /// 1 where it holds and 0 where it does not. A part that comes after one that settles it need have no value.
    pub(crate) fn condition(&mut self, condition: &Condition) -> Wire {
        match condition {
            Condition::Chain(chain) => {
                let terms: Vec<Wire> = chain.terms.iter().map(|term| self.expr(term)).collect();
                let mut all = Wire::ONE;
                for (&comparator, pair) in chain.comparators.iter().zip(terms.windows(2)) {
                    // Along a range an allowance would only move the join.
                    let is_ranging = |&x: &Wire| pair.iter().any(|&term| self.builder.moves_with(x, term));
                    let is_exact = (self.is_exact && pair.iter().any(|term| term.known().is_none()))
                        || self.ranging.iter().any(is_ranging);
                    let link = self.builder.compare(comparator, pair[0], pair[1], is_exact);
                    all = self.builder.select(all, link, 0.0);
                }
                all
            }
            Condition::All(parts) => parts.iter().fold(Wire::ONE, |all, part| {
                self.branch(all, |this, holds| if holds { this.condition(part) } else { Wire::ZERO })
            }),
            Condition::Any(parts) => parts.iter().fold(Wire::ZERO, |any, part| {
                self.branch(any, |this, holds| if holds { Wire::ONE } else { this.condition(part) })
            }),
        }
    }

    /// A branch that is known not to be taken is not compiled.
    pub(super) fn branch(&mut self, condition: Wire, mut branch: impl FnMut(&mut Self, bool) -> Wire) -> Wire {
        let may_be = |outcome| condition.known().is_none_or(|known| known == outcome);
        let holds = if may_be(1.0) { branch(self, true) } else { condition };
        let fails = if may_be(0.0) { branch(self, false) } else { condition };
        self.builder.select(condition, holds, fails)
    }

    pub(crate) fn with_locals<'l>(&mut self, bound: impl IntoIterator<Item = (&'l Local, Wire)>, body: &Expr) -> Wire {
        let outer = self.locals.len();
        self.locals.extend(bound.into_iter().map(|(local, wire)| (local.clone(), wire)));
        let wire = self.expr(body);
        self.locals.truncate(outer);
        wire
    }

    pub(super) fn apply(&mut self, definition: &Definition, arguments: &[Wire]) -> Wire {
        self.with_locals(definition.parameters.iter().zip(arguments.iter().copied()), &definition.body)
    }

    /// Runs `body` for the values between two ends. A range's first output is its result, and an extreme's second
    /// is where it falls.
    pub(super) fn reduce(
        &mut self,
        method: Aggregate,
        ends: [Wire; 2],
        label: Option<Caption>,
        body: impl FnOnce(&mut Self, Wire) -> Wire,
    ) -> Vec<Wire> {
        let (x, outer) = (self.builder.input(), self.ranging.len());
        self.ranging.extend(method.is_continuous().then_some(x));
        let guards = std::mem::take(&mut self.guards);
        let value = body(self, x);
        self.ranging.truncate(outer);
        self.guards = guards;
        let (body, captured) = self.builder.extract(&[x], &[value]);
        // Both branches of an `if` are run. In the one not taken a range, which may well have a pole there, gets no start.
        let [mut from, to] = ends;
        for &(condition, holds) in self.guards.iter().filter(|_| !captured.is_empty() && method.is_continuous()) {
            let [taken, other] = if holds { [from, Wire::Known(f64::NAN)] } else { [Wire::Known(f64::NAN), from] };
            from = self.builder.select(condition, taken, other);
        }
        self.builder.run(Reduce::new(method, body, label), &[&[from, to], &captured[..]].concat())
    }

    /// The sum of `term` over the whole numbers from one end to the other.
    pub(super) fn sum(
        &mut self,
        ends: [Wire; 2],
        label: Option<Caption>,
        term: &mut dyn FnMut(&mut Self, Wire) -> Wire,
    ) -> Wire {
        let most = if self.ranging.is_empty() { WRITTEN_TERMS } else { WRITTEN_TERMS_IN_A_RANGE };
        if let [Wire::Known(first), Wire::Known(last)] = ends
            && (last - first + 1.0) * self.copies <= most
            && self.builder.ops.len() < WRITTEN_OPS
        {
            let (count, outer) = ((last - first + 1.0).max(0.0), self.copies);
            self.copies *= count;
            let total = (0..count as usize).fold(Wire::ZERO, |total, index| {
                let term = term(self, Wire::Known(first + index as f64));
                self.builder.add(total, term)
            });
            self.copies = outer;
            return total;
        }
        self.reduce(Aggregate::Sum, ends, label, |this, k| term(this, k))[0]
    }

    fn over(&mut self, over: &Over) -> Wire {
        let label = Some(Caption { span: over.span, local: over.local.clone() });
        let mut body = |this: &mut Self, x: Wire| this.with_locals([(&over.local, x)], &over.body);
        let ends = match &over.domain {
            Domain::At(place) => {
                let (place, x) = (self.expr(place), self.builder.input());
                self.ranging.push(x);
                let value = body(self, x);
                self.ranging.pop();
                let [value, slope] = [0, 1].map(|order| self.builder.derivative(x, value, order, place));
                // Where there is no value there is no slope, whatever its formula gives.
                let nothing = self.builder.multiply(value, 0.0);
                let has_value = self.builder.test(true, nothing);
                return self.builder.select(has_value, slope, 0.0);
            }
            Domain::Items(list, _) => return self.over_items(over.reduction, list, &mut body),
            Domain::Range(ends) => ends.each_ref().map(|end| self.expr(end)),
        };
        let width = self.builder.subtract(ends[1], ends[0]);
        match over.reduction {
            Reduction::Sum => {
                let ends = [self.builder.of(Function::Ceil, ends[0]), self.builder.of(Function::Floor, ends[1])];
                self.sum(ends, label, &mut body)
            }
            Reduction::Integral => self.reduce(Aggregate::Integral, ends, label, body)[0],
            Reduction::Mean => {
                let integral = self.reduce(Aggregate::Integral, ends, label, body)[0];
                self.builder.divide(integral, width)
            }
            Reduction::Rms => {
                let square = |this: &mut Self, x| {
                    let value = body(this, x);
                    this.builder.power(value, 2.0)
                };
                let integral = self.reduce(Aggregate::Integral, ends, label, square)[0];
                let mean = self.builder.divide(integral, width);
                self.builder.of(Function::Sqrt, mean)
            }
            Reduction::Swing => self.reduce(Aggregate::Swing, ends, label, body)[0],
            Reduction::Max => self.reduce(Aggregate::Peak { is_placed: false }, ends, label, body)[0],
            Reduction::ArgMax => self.reduce(Aggregate::Peak { is_placed: true }, ends, label, body)[1],
            Reduction::Min | Reduction::ArgMin => {
                let is_placed = over.reduction == Reduction::ArgMin;
                let depth = |this: &mut Self, x| {
                    let value = body(this, x);
                    this.builder.multiply(value, -1.0)
                };
                let deepest = self.reduce(Aggregate::Peak { is_placed }, ends, label, depth);
                if is_placed { deepest[1] } else { self.builder.subtract(0.0, deepest[0]) }
            }
            Reduction::Derivative => Wire::Known(f64::NAN),
        }
    }
}
