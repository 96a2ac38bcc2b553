//! What polynomials are made of, and what is known about each such thing.

use rustc_hash::FxHashMap;

use super::polynomial::{Id, Monomial, Polynomial};
use super::writing::{raised, written};
use crate::functions::Function;
use crate::plan::known::Known;
use crate::plan::signs::Signs;
use crate::system::{Expr, System, Var};

/// Substitution can double an expression at each step, so no atom may hold more parts than this.
const LARGEST: usize = 200;

#[derive(Clone, PartialEq)]
pub(super) enum AtomShape<'a> {
    Var(Var),
    /// A number with a unit, or a named constant, with its text.
    Literal(f64, &'a str),
    /// A sum that is kept whole.
    Sum(Polynomial),
    Call(Function, Vec<Polynomial>),
    /// A base and an exponent to which the laws of powers may not apply, as when the base can be zero.
    Power(Polynomial, Polynomial),
    /// An expression that the algebra cannot enter, by its number.
    Sealed(Id),
}

pub(super) struct Atom<'a> {
    pub shape: AtomShape<'a>,
    pub expr: Expr,
    /// Itself and the atoms inside it, as far as they hold an unknown. Empty if it is known.
    pub unknown: Vec<Id>,
    /// NaN unless it is the same in every run.
    pub value: f64,
    size: usize,
}

/// The values that some piece of algebra relied on.
#[derive(Clone, Default)]
pub(super) struct Reasons {
    pub zeros: Vec<Expr>,
    pub premises: Vec<Var>,
}

impl Reasons {
    pub(super) fn add(&mut self, other: &Self) {
        self.premises.extend(&other.premises);
        self.premises.sort_unstable();
        self.premises.dedup();
        for zero in &other.zeros {
            if self.zeros.iter().all(|known| known.vars() != zero.vars()) {
                self.zeros.push(zero.clone());
            }
        }
    }
}

pub(super) struct Atoms<'a> {
    pub known: &'a Known<'a>,
    /// Gathered since they were last taken.
    pub reasons: Reasons,
    all: Vec<Atom<'a>>,
    of_var: FxHashMap<Var, Id>,
}

impl<'a> std::ops::Index<Id> for Atoms<'a> {
    type Output = Atom<'a>;

    fn index(&self, id: Id) -> &Atom<'a> {
        &self.all[id]
    }
}

impl<'a> Atoms<'a> {
    pub(super) fn new(known: &'a Known<'a>) -> Self {
        Self { known, reasons: Reasons::default(), all: Vec::new(), of_var: FxHashMap::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn is_unknown(&self, id: Id) -> bool {
        !self[id].unknown.is_empty()
    }

    /// The atoms in a polynomial, at any depth, that hold an unknown.
    pub(super) fn unknown_in<'p>(&self, polynomials: impl IntoIterator<Item = &'p Polynomial>) -> Vec<Id> {
        let ids = polynomials.into_iter().flat_map(Polynomial::ids);
        let mut unknown: Vec<Id> = ids.flat_map(|id| &self[id].unknown).copied().collect();
        unknown.sort_unstable();
        unknown.dedup();
        unknown
    }

    pub(super) fn written(&self, polynomial: &Polynomial) -> Expr {
        written(polynomial, &|id| self[id].expr.clone())
    }

    /// NaN unless every atom has a fixed value.
    pub(super) fn value(&self, term: &Monomial) -> f64 {
        term.powers
            .iter()
            .fold(term.coefficient, |product, &(id, exponent)| product * libm::pow(self[id].value, exponent))
    }

    pub(super) fn rely_on(&mut self, expr: &Expr) {
        self.reasons.premises.extend(expr.vars());
    }

    pub(super) fn drop_zero(&mut self, zero: Expr) {
        self.rely_on(&zero);
        self.reasons.zeros.extend((!zero.vars().is_empty()).then_some(zero));
    }

    pub(super) fn var(&mut self, var: Var) -> Polynomial {
        let id = self.id_of(var);
        self.unless_zero(id)
    }

    fn id_of(&mut self, var: Var) -> Id {
        let id = *self.of_var.entry(var).or_insert(self.all.len());
        if id == self.all.len() {
            let unknown = if self.known.has(var) { Vec::new() } else { vec![id] };
            let value = self.known.values[var.index()];
            self.all.push(Atom { shape: AtomShape::Var(var), expr: Expr::Var(var), unknown, value, size: 1 });
        }
        id
    }

    pub(super) fn literal(&mut self, literal: &Expr, value: f64, text: &'a str) -> Polynomial {
        let shape = AtomShape::Literal(value, text);
        let id = self.find(&shape).unwrap_or_else(|| self.add(shape, literal.clone(), Vec::new(), 1));
        self.unless_zero(id)
    }

    pub(super) fn sealed(&mut self, expr: &Expr) -> Polynomial {
        let open: Vec<Var> = expr.vars().into_iter().filter(|&var| !self.known.has(var)).collect();
        let inside = open.into_iter().map(|var| self.id_of(var)).collect();
        let id = self.add(AtomShape::Sealed(self.all.len()), expr.clone(), inside, 1);
        self.unless_zero(id)
    }

    pub(super) fn sum(&mut self, sum: Polynomial) -> Option<Polynomial> {
        self.compound(self.written(&sum), std::slice::from_ref(&sum), AtomShape::Sum(sum.clone()))
    }

    pub(super) fn call(&mut self, function: Function, arguments: Vec<Polynomial>) -> Option<Polynomial> {
        let expr = Expr::Call(function, arguments.iter().map(|argument| self.written(argument)).collect());
        let plain = arguments.iter().all(|argument| argument.as_number().is_some()).then(|| expr.value(&[]));
        match plain.filter(|value| value.fract() == 0.0) {
            Some(whole) => Polynomial::number(whole),
            None => self.compound(expr, &arguments.clone(), AtomShape::Call(function, arguments)),
        }
    }

    pub(super) fn power(&mut self, base: Polynomial, exponent: Polynomial) -> Option<Polynomial> {
        let expr = match exponent.as_number() {
            Some(number) => raised(self.written(&base), number),
            None => self.written(&base).pow(self.written(&exponent)),
        };
        self.compound(expr, &[base.clone(), exponent.clone()], AtomShape::Power(base, exponent))
    }

    fn compound(&mut self, expr: Expr, parts: &[Polynomial], shape: AtomShape<'a>) -> Option<Polynomial> {
        let size = 1 + parts.iter().flat_map(Polynomial::ids).map(|id| self[id].size).sum::<usize>();
        let id = match self.find(&shape) {
            Some(id) => id,
            None if size > LARGEST => return None,
            None => self.add(shape, expr, self.unknown_in(parts), size),
        };
        Some(self.unless_zero(id))
    }

    fn find(&self, shape: &AtomShape) -> Option<Id> {
        self.all.iter().position(|atom| atom.shape == *shape)
    }

    fn add(&mut self, shape: AtomShape<'a>, expr: Expr, mut unknown: Vec<Id>, size: usize) -> Id {
        let value = if unknown.is_empty() { self.known.fixed_value(&expr) } else { f64::NAN };
        unknown.extend((!unknown.is_empty()).then_some(self.all.len()));
        self.all.push(Atom { shape, expr, unknown, value, size });
        self.all.len() - 1
    }

    fn unless_zero(&mut self, id: Id) -> Polynomial {
        if self[id].value != 0.0 {
            return Polynomial::atom(id);
        }
        self.drop_zero(self[id].expr.clone());
        Polynomial::default()
    }

    /// From the bounds if they settle it, and otherwise from the value, which is then relied on.
    pub(super) fn signs(&mut self, id: Id) -> Signs {
        let system: &System = self.known.system;
        let signs = match &self[id].shape {
            AtomShape::Var(var) => Signs::within(system[*var].bounds),
            AtomShape::Literal(value, _) => Signs::of(*value),
            AtomShape::Sum(sum) => self.signs_of(&sum.clone()),
            AtomShape::Power(base, exponent) => match (exponent.as_number(), self.signs_of(&base.clone())) {
                (Some(exponent), base) => base.raised(exponent),
                (None, Signs::POSITIVE) => Signs::POSITIVE,
                (None, _) => Signs::ANY,
            },
            AtomShape::Call(..) => Signs::of_expr(&self[id].expr, system),
            AtomShape::Sealed(_) => Signs::ANY,
        };
        let value = self[id].value;
        if value.is_nan() || signs == Signs::of(value) {
            return signs;
        }
        self.rely_on(&self[id].expr.clone());
        Signs::of(value)
    }

    pub(super) fn signs_of(&mut self, polynomial: &Polynomial) -> Signs {
        let mut sum = Signs::of(0.0);
        for term in polynomial.terms() {
            let factors = term.powers.iter().map(|&(id, exponent)| self.signs(id).raised(exponent));
            sum = sum.plus(factors.fold(Signs::of(term.coefficient), Signs::times));
        }
        sum
    }
}
