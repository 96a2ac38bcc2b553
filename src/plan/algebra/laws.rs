//! Multiplying, raising, cancelling and substituting, each only where it is true for every value of the unknowns.

use super::atoms::{AtomShape, Atoms};
use super::polynomial::{Id, Monomial, Polynomial, cancels};
use crate::functions::Function;
use crate::plan::signs::Signs;
use crate::syntax::Operator;
use crate::system::Expr;

/// What a power of one atom equals.
pub(super) struct Substitution {
    pub id: Id,
    pub exponent: f64,
    pub value: Polynomial,
}

impl Atoms<'_> {
    pub(super) fn read(&mut self, expr: &Expr) -> Option<Polynomial> {
        match expr {
            Expr::Number(value) => Polynomial::number(*value),
            Expr::Literal(value, span) => match self.known.sources.text(*span) {
                text if text.parse() == Ok(*value) => Polynomial::number(*value),
                text => Some(self.literal(expr, *value, text)),
            },
            Expr::Var(var) => Some(self.var(*var)),
            Expr::Negate(operand) => Some(self.read(operand)?.negated()),
            Expr::Binary(operator, operands) => {
                let (left, right) = (self.read(&operands[0])?, self.read(&operands[1])?);
                match operator {
                    Operator::Add => left.plus(right),
                    Operator::Subtract => left.plus(right.negated()),
                    Operator::Multiply => self.product(left, right),
                    Operator::Divide => self.quotient(left, right),
                    Operator::Power => self.raised_to(left, right),
                }
            }
            Expr::Call(function, operands) => {
                let arguments = operands.iter().map(|operand| self.read(operand)).collect::<Option<_>>()?;
                self.applied(*function, arguments)
            }
            Expr::Native(_) | Expr::Lookup(..) | Expr::If(_) | Expr::Applied(_) | Expr::Over(_) | Expr::Deferred(_) => {
                Some(self.sealed(expr))
            }
            Expr::Local(_) => None,
        }
    }

    fn applied(&mut self, function: Function, arguments: Vec<Polynomial>) -> Option<Polynomial> {
        let mut arguments: Vec<Polynomial> =
            arguments.into_iter().map(|argument| self.simplified(argument)).collect::<Option<_>>()?;
        match function {
            Function::Sqrt => self.raised(arguments.pop()?, 0.5),
            Function::Cbrt if !self.signs_of(&arguments[0]).negative => self.raised(arguments.pop()?, 1.0 / 3.0),
            _ => self.call(function, arguments),
        }
    }

    /// Known sums are not multiplied out with each other, which could lose the digits of a small difference.
    fn product(&mut self, left: Polynomial, right: Polynomial) -> Option<Polynomial> {
        if left.terms().len() > 1 && right.terms().len() > 1 {
            self.gathered(left)?.times(&self.gathered(right)?)
        } else {
            left.times(&right)
        }
    }

    pub(super) fn quotient(&mut self, above: Polynomial, below: Polynomial) -> Option<Polynomial> {
        let inverse = self.raised(below, -1.0)?;
        self.product(above, inverse)
    }

    fn raised_to(&mut self, base: Polynomial, exponent: Polynomial) -> Option<Polynomial> {
        let exponent = self.simplified(exponent)?;
        let value: f64 = exponent.terms().iter().map(|term| self.value(term)).sum();
        if value.is_nan() || (exponent.as_number().is_none() && self.unknown_in([&base]).is_empty()) {
            let base = self.simplified(base)?;
            return self.power(base, exponent);
        }
        self.rely_on(&self.written(&exponent));
        self.raised(base, value)
    }

    fn raised(&mut self, base: Polynomial, exponent: f64) -> Option<Polynomial> {
        if exponent == 1.0 {
            return Some(base);
        }
        let (base, is_whole) = (self.simplified(base).and_then(|base| self.gathered(base))?, exponent.fract() == 0.0);
        if base.terms().is_empty() {
            return (exponent > 0.0).then_some(base);
        }
        if base.terms().len() > 1 && is_whole && (2.0..=4.0).contains(&exponent) {
            return (1..exponent as usize).try_fold(base.clone(), |power, _| power.times(&base));
        }
        let factored = self.factored(&base)?;
        let Some(term) = factored.terms().first() else { return (exponent > 0.0).then_some(factored) };
        let mut lawful = Monomial::number(if is_whole { term.coefficient } else { term.coefficient.abs() });
        for &(id, own) in &term.powers {
            let obeys = match (is_whole, exponent > 0.0) {
                (true, true) => true,
                (true, false) => !self.signs(id).zero,
                (false, _) => self.signs(id) == Signs::POSITIVE,
            };
            lawful.powers.extend(obeys.then_some((id, own)));
        }
        let rest = Polynomial::of(vec![Monomial {
            coefficient: if is_whole { 1.0 } else { term.coefficient.signum() },
            ..term.keeping(|id| lawful.exponent(id) == 0.0)
        }])?;
        let rest = if rest.as_number() == Some(1.0) { rest } else { self.power(rest, Polynomial::number(exponent)?)? };
        rest.scaled(&lawful.raised(exponent))
    }

    /// As one term: what is common to the terms, times the rest kept whole.
    fn factored(&mut self, polynomial: &Polynomial) -> Option<Polynomial> {
        let [first, _, ..] = polynomial.terms() else { return Some(polynomial.clone()) };
        let (above, below) = polynomial.content();
        let common =
            Monomial { coefficient: (above / below).copysign(first.coefficient), ..polynomial.common_powers() };
        self.sum(polynomial.scaled(&common.raised(-1.0))?)?.scaled(&common)
    }

    /// With one term for each product of unknowns.
    fn gathered(&mut self, polynomial: Polynomial) -> Option<Polynomial> {
        let mut groups = polynomial.grouped(|id| self.is_unknown(id)).into_iter();
        groups.try_fold(Polynomial::default(), |sum, (product, factor)| {
            sum.plus(self.factored(&factor)?.scaled(&product)?)
        })
    }

    /// Divides out the sums that go exactly, and drops the terms whose fixed factors add up to nothing.
    pub(super) fn simplified(&mut self, mut polynomial: Polynomial) -> Option<Polynomial> {
        let sums: Vec<Id> = polynomial.ids().filter(|&id| matches!(self[id].shape, AtomShape::Sum(_))).collect();
        for id in sums {
            let AtomShape::Sum(sum) = &self[id].shape else { continue };
            let mut groups = polynomial.grouped(|other| other == id).into_iter();
            polynomial = groups.try_fold(Polynomial::default(), |total, (power, factor)| {
                let lower = power.times(&Monomial::atom(id, -1.0));
                total.plus(match power.exponent(id) {
                    ..0.0 if let Some(rest) = factor.over(sum) => {
                        rest.scaled(&power.times(&Monomial::atom(id, 1.0)))?
                    }
                    1.0.. if self.is_unknown(id) => factor.times(sum)?.scaled(&lower)?,
                    _ => factor.scaled(&power)?,
                })
            })?;
        }
        if polynomial.terms().len() < 2 {
            return Some(polynomial);
        }
        for (product, factor) in polynomial.grouped(|id| self[id].value.is_nan()) {
            let values = || factor.terms().iter().map(|term| self.value(term));
            if values().all(f64::is_normal) && cancels(values().sum(), values().map(f64::abs).sum()) {
                self.drop_zero(self.written(&factor));
                polynomial = polynomial.plus(factor.scaled(&product)?.negated())?;
            }
        }
        Some(polynomial)
    }

    /// For a polynomial that equals zero: divides it by the unknown factors that cannot be zero themselves.
    pub(super) fn cancelled(&mut self, zero: Polynomial) -> Option<Polynomial> {
        let zero = self.simplified(zero)?;
        let mut common = zero.common_powers();
        common.powers.retain(|&(id, exponent)| self.is_unknown(id) && (exponent < 0.0 || !self.signs(id).zero));
        if common.powers.is_empty() { Some(zero) } else { self.simplified(zero.scaled(&common.raised(-1.0))?) }
    }

    /// Solves `zero = 0` for an atom that it holds to one power only, and times something that cannot be zero.
    pub(super) fn solved_for(&mut self, zero: &Polynomial, id: Id) -> Option<Substitution> {
        let (holding, rest) = zero.partition(|term| term.exponent(id) != 0.0);
        let exponent = holding.terms().first()?.exponent(id);
        let is_elsewhere = zero.ids().any(|other| other != id && self[other].unknown.contains(&id));
        if is_elsewhere || holding.terms().iter().any(|term| term.exponent(id) != exponent) {
            return None;
        }
        let factor = self.factored(&holding.scaled(&Monomial::atom(id, -exponent))?)?;
        let is_compound = self[id].unknown.len() > 1;
        // An even power of a function such as a sine can still stand for itself wherever it recurs.
        if self.signs_of(&factor).zero
            || (exponent != 1.0 && !(is_compound && exponent > 1.0) && self.signs(id) != Signs::POSITIVE)
        {
            return None;
        }
        let value = self.quotient(rest.negated(), factor)?;
        Some(Substitution { id, exponent, value: self.simplified(value)? })
    }

    pub(super) fn substituted(&mut self, polynomial: &Polynomial, by: &Substitution) -> Option<Polynomial> {
        let mut sum = Polynomial::default();
        for term in polynomial.terms() {
            let mut product = Polynomial::of(vec![term.keeping(|id| !self[id].unknown.contains(&by.id))])?;
            for &(id, exponent) in &term.powers {
                let factor = match self[id].unknown.contains(&by.id) {
                    false => continue,
                    true if id == by.id
                        && exponent % by.exponent != 0.0
                        && by.exponent != 1.0
                        && self.signs(id) != Signs::POSITIVE =>
                    {
                        return None;
                    }
                    true if id == by.id => self.raised(by.value.clone(), exponent / by.exponent)?,
                    true => self.rebuilt(id, by).and_then(|atom| self.raised(atom, exponent))?,
                };
                product = self.product(product, factor)?;
            }
            sum = sum.plus(product)?;
        }
        Some(sum)
    }

    fn rebuilt(&mut self, id: Id, by: &Substitution) -> Option<Polynomial> {
        match self[id].shape.clone() {
            AtomShape::Sum(sum) => self.substituted(&sum, by),
            AtomShape::Call(function, arguments) => {
                let arguments =
                    arguments.iter().map(|argument| self.substituted(argument, by)).collect::<Option<_>>()?;
                self.applied(function, arguments)
            }
            AtomShape::Power(base, exponent) => {
                let (base, exponent) = (self.substituted(&base, by)?, self.substituted(&exponent, by)?);
                self.raised_to(base, exponent)
            }
            AtomShape::Var(_) | AtomShape::Literal(..) | AtomShape::Sealed(_) => Some(Polynomial::atom(id)),
        }
    }
}
