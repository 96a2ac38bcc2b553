//! Rearranges an equation for one of its quantities.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::inline::inlined;
use super::signs::{Signs, enclosure};
use crate::functions::{Function, Interval};
use crate::syntax::Operator;
use crate::system::{Expr, System, Var};

const MOST_BRANCHES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub var: Var,
    pub equation: usize,
    /// One for each branch of a square or a sine that the bounds allow.
    pub branches: Vec<Expr>,
    /// A branch may give a value at which the equation has none; or one that does not satisfy it, as squaring
    /// `sqrt(x) = -2` does, if it `has_false_branches`.
    pub may_be_spurious: bool,
    pub has_false_branches: bool,
    /// It may lack solutions other than where it is zero over zero, as taking logarithms of `base^x` does for a base
    /// of zero. It is then never used to tear a block.
    pub(super) may_lose_roots: bool,
    /// It solves for an angle with no upper bound, and leaves out the branches beyond its first turn.
    pub is_first_turn: bool,
    /// It undoes a power or a function, and so may turn steep or lose its value where the equation does neither.
    pub(super) undoes_a_curve: bool,
}

impl Formula {
    /// Whether it can go wrong where the equation itself is fine, as by dividing by what may be zero.
    pub(super) fn is_doubtful(&self, system: &System) -> bool {
        let equation = &system.equations[self.equation];
        if equation.left.as_var() == Some(self.var) && !equation.right.has(self.var) {
            return false;
        }
        let mut is_doubtful = self.may_be_spurious;
        self.branches[0].walk(&mut |expr| {
            is_doubtful |= matches!(expr, Expr::Binary(Operator::Divide, operands) if Signs::of_expr(&operands[1], system).zero);
        });
        is_doubtful
    }
}

/// `None` when the quantity must be searched for.
pub(crate) fn isolate(system: &System, equation: usize, var: Var) -> Option<Formula> {
    let sides = &system.equations[equation];
    isolate_in(system, equation, [&sides.left, &sides.right], var)
}

pub(super) fn isolate_in(system: &System, equation: usize, [left, right]: [&Expr; 2], var: Var) -> Option<Formula> {
    let formula = Formula {
        var,
        equation,
        branches: Vec::new(),
        may_be_spurious: false,
        has_false_branches: false,
        may_lose_roots: false,
        is_first_turn: false,
        undoes_a_curve: false,
    };
    let mut rearranging = Rearranging { system, formula };
    let [left, right] = [left, right].map(|side| inlined(side, &|call| call.has(var)));
    let (left, right) = (&*left, &*right);
    let (holder, other) = match (left.has(var), right.has(var)) {
        (true, true) => {
            let ((a, b), (c, d)) = (linear(left, var)?, linear(right, var)?);
            rearranging.formula.branches.push((d - b) / (a - c));
            return Some(rearranging.formula);
        }
        (true, false) => (left, right),
        (false, true) => (right, left),
        (false, false) => return None,
    };
    rearranging.formula.branches.push(other.clone());
    let mut rest = holder;
    while let Some(inner) = rearranging.peel(rest)? {
        rest = inner;
    }
    (1..=MOST_BRANCHES).contains(&rearranging.formula.branches.len()).then_some(rearranging.formula)
}

/// The factor and the rest, if the expression is `factor * var + rest`.
fn linear(expr: &Expr, var: Var) -> Option<(Expr, Expr)> {
    if !expr.has(var) {
        return Some((Expr::Number(0.0), expr.clone()));
    }
    let scaled = |part: Expr, operator, by: &Expr| match (part, operator) {
        (zero @ Expr::Number(0.0), _) => zero,
        (part, Operator::Divide) => part / by.clone(),
        (part, _) => by.clone() * part,
    };
    match expr {
        Expr::Var(_) => Some((Expr::Number(1.0), Expr::Number(0.0))),
        Expr::Negate(operand) => linear(operand, var).map(|(factor, rest)| (-factor, -rest)),
        Expr::Binary(operator @ (Operator::Add | Operator::Subtract), operands) => {
            let ((a, b), (c, d)) = (linear(&operands[0], var)?, linear(&operands[1], var)?);
            Some(if *operator == Operator::Add { (a + c, b + d) } else { (a - c, b - d) })
        }
        Expr::Binary(operator @ (Operator::Multiply | Operator::Divide), operands) => {
            let (holder, by) = match (operands[0].has(var), operands[1].has(var)) {
                (true, false) => (&operands[0], &operands[1]),
                (false, true) if *operator == Operator::Multiply => (&operands[1], &operands[0]),
                _ => return None,
            };
            linear(holder, var).map(|(factor, rest)| (scaled(factor, *operator, by), scaled(rest, *operator, by)))
        }
        Expr::Binary(Operator::Power, _) | Expr::Call(..) | Expr::Lookup(..) => None,
        Expr::Native(_) | Expr::If(_) | Expr::Applied(_) | Expr::Over(_) | Expr::Deferred(_) => None,
        Expr::Number(_) | Expr::Literal(..) | Expr::Local(_) => None,
    }
}

struct Rearranging<'a> {
    system: &'a System,
    /// Its branches are what the part not yet peeled must equal.
    formula: Formula,
}

impl Rearranging<'_> {
    fn undo(&mut self, inverse: impl Fn(Expr) -> Expr) {
        self.formula.branches = std::mem::take(&mut self.formula.branches).into_iter().map(inverse).collect();
    }

    fn suspect_if(&mut self, condition: bool) {
        self.formula.may_be_spurious |= condition;
        self.formula.has_false_branches |= condition;
    }

    /// Keeps the signs that `operand` can have.
    fn either_sign(&mut self, operand: &Expr) {
        let signs = Signs::of_expr(operand, self.system);
        let negatives: Vec<Expr> =
            self.formula.branches.iter().filter(|_| signs.negative).map(|branch| -branch.clone()).collect();
        self.formula.branches.retain(|_| signs.positive);
        self.formula.branches.extend(negatives);
    }

    /// Moves the outermost operation to the other side. Gives the part that is left, or `Some(None)` when done.
    fn peel<'e>(&mut self, expr: &'e Expr) -> Option<Option<&'e Expr>> {
        let var = self.formula.var;
        let (inner, other, is_first) = match expr.operands() {
            _ if self.formula.branches.len() > MOST_BRANCHES => return None,
            [] => return expr.as_var().map(|_| None),
            [only] => (only, only, true),
            [first, second] if !second.has(var) => (first, second, true),
            [first, second] if !first.has(var) => (second, first, false),
            _ => return self.collect(expr).map(|()| None),
        };
        self.formula.undoes_a_curve |= matches!(expr, Expr::Binary(Operator::Power, _) | Expr::Call(..));
        match expr {
            Expr::Negate(_) => self.undo(|target| -target),
            Expr::Binary(Operator::Add, _) => self.undo(|target| target - other.clone()),
            Expr::Binary(Operator::Subtract, _) if is_first => self.undo(|target| target + other.clone()),
            Expr::Binary(Operator::Subtract, _) => self.undo(|target| other.clone() - target),
            Expr::Binary(Operator::Multiply, _) => self.undo(|target| target / other.clone()),
            Expr::Binary(Operator::Divide, _) => {
                self.formula.may_be_spurious |= Signs::of_expr(other, self.system).zero;
                self.undo(|target| if is_first { target * other.clone() } else { other.clone() / target });
            }
            Expr::Binary(Operator::Power, _) if is_first => self.take_root(inner, other)?,
            Expr::Binary(Operator::Power, _) => {
                self.formula.may_lose_roots |= Signs::of_expr(other, self.system) != Signs::POSITIVE;
                self.undo(|target| Expr::call(Function::Ln, target) / Expr::call(Function::Ln, other.clone()))
            }
            Expr::Call(function, _) => self.invert(*function, inner, other)?,
            Expr::Lookup(..) | Expr::Native(_) | Expr::If(_) | Expr::Applied(_) | Expr::Over(_) | Expr::Deferred(_) => {
                return None;
            }
            Expr::Number(_) | Expr::Literal(..) | Expr::Var(_) | Expr::Local(_) => return None,
        }
        Some(Some(inner))
    }

    /// The quantity is in both operands: it can still be isolated from a linear form, or a ratio of two.
    fn collect(&mut self, expr: &Expr) -> Option<()> {
        let var = self.formula.var;
        if let Expr::Binary(Operator::Divide, operands) = expr {
            let ((a, b), (c, d)) = (linear(&operands[0], var)?, linear(&operands[1], var)?);
            self.formula.may_be_spurious = true;
            self.undo(|target| (target.clone() * d.clone() - b.clone()) / (a.clone() - target * c.clone()));
        } else {
            let (factor, rest) = linear(expr, var)?;
            self.undo(|target| (target - rest.clone()) / factor.clone());
        }
        Some(())
    }

    fn take_root(&mut self, base: &Expr, exponent: &Expr) -> Option<()> {
        let root = |target: Expr| target.pow(Expr::Number(1.0) / exponent.clone());
        let never_negative = !Signs::of_expr(base, self.system).negative;
        match exponent.vars().is_empty().then(|| exponent.value(&[])) {
            Some(0.0) => return None,
            Some(3.0) => self.undo(|target| Expr::call(Function::Cbrt, target)),
            Some(power) if power % 2.0 == 0.0 => {
                self.undo(|target| if power == 2.0 { Expr::call(Function::Sqrt, target) } else { root(target) });
                self.either_sign(base);
            }
            Some(power) if power.fract() == 0.0 && !never_negative => {
                self.undo(|target| {
                    Expr::call(Function::Sign, target.clone()) * root(Expr::call(Function::Abs, target))
                });
            }
            None if !never_negative => return None,
            _ => {
                self.formula.may_lose_roots |= Signs::of_expr(exponent, self.system).zero;
                self.suspect_if(true);
                self.undo(root);
            }
        }
        Some(())
    }

    fn invert(&mut self, function: Function, argument: &Expr, other: &Expr) -> Option<()> {
        use Function::*;
        let squared = |expr: Expr| expr.pow(Expr::Number(2.0));
        self.suspect_if(matches!(function, Sqrt | Abs | Hypot | Asin | Acos | Atan));
        match function {
            Exp => self.undo(|target| Expr::call(Ln, target)),
            Ln => self.undo(|target| Expr::call(Exp, target)),
            Log10 => self.undo(|target| Expr::Number(10.0).pow(target)),
            Sqrt => self.undo(squared),
            Cbrt => self.undo(|target| target.pow(Expr::Number(3.0))),
            Asin => self.undo(|target| Expr::call(Sin, target)),
            Acos => self.undo(|target| Expr::call(Cos, target)),
            Atan => self.undo(|target| Expr::call(Tan, target)),
            Abs => self.either_sign(argument),
            Hypot => {
                self.undo(|target| Expr::call(Sqrt, squared(target) - squared(other.clone())));
                self.either_sign(argument);
            }
            Sin | Cos | Tan => self.unwind(function, argument)?,
            _ => return None,
        }
        Some(())
    }

    /// One branch for each half turn that the argument can lie in; for its first turn, if it has no bound.
    fn unwind(&mut self, function: Function, argument: &Expr) -> Option<()> {
        let Interval { mut low, mut high, .. } = enclosure(argument, self.system);
        if high - low > 4.0 * PI {
            let own = self.system[self.formula.var].bounds;
            let is_proportional = matches!(linear(argument, self.formula.var), Some((_, Expr::Number(0.0))));
            if !is_proportional || own.high.is_finite() || !(own.low == 0.0 || own.low.is_infinite()) {
                return None;
            }
            self.formula.is_first_turn = true;
            (low, high) = if low >= 0.0 {
                (0.0, TAU)
            } else if high <= 0.0 {
                (-TAU, 0.0)
            } else {
                (-PI, PI)
            };
        }
        let shift = if function == Function::Cos { 0.0 } else { FRAC_PI_2 };
        let half_turn = |angle: f64| ((angle + shift) / PI).floor().clamp(-1e9, 1e9) as i64;
        let targets = std::mem::take(&mut self.formula.branches);
        for turn in half_turn(low + 1e-9)..=half_turn(high - 1e-9) {
            let from = |turns: i64| Expr::Number(turns as f64 * PI);
            self.formula.branches.extend(targets.iter().cloned().map(|target| match (function, turn % 2 == 0) {
                (Function::Sin, true) => from(turn) + Expr::call(Function::Asin, target),
                (Function::Sin, false) => from(turn) - Expr::call(Function::Asin, target),
                (Function::Cos, true) => from(turn) + Expr::call(Function::Acos, target),
                (Function::Cos, false) => from(turn + 1) - Expr::call(Function::Acos, target),
                _ => from(turn) + Expr::call(Function::Atan, target),
            }));
        }
        Some(())
    }
}
