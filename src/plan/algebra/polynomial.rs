//! Sums of products of powers. An operation gives `None` if its result is too long, or beyond a double.

use std::cmp::Ordering;

const MOST_TERMS: usize = 48;

/// The number of an atom: something that the algebra does not look inside.
pub(super) type Id = usize;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Monomial {
    pub coefficient: f64,
    /// Atoms in order, each with an exponent that is not zero.
    pub powers: Vec<(Id, f64)>,
}

/// Its terms are unlike, not zero and in order, so equal polynomials compare equal.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Polynomial(Vec<Monomial>);

/// Whether a sum is nothing but the rounding error of terms whose sizes add up to `size`.
pub(super) fn cancels(sum: f64, size: f64) -> bool {
    sum.abs() <= 2e-15 * size && size.is_finite()
}

/// Three thirds must be one.
fn settled(exponent: f64) -> f64 {
    const PARTS: f64 = 720_720.0;
    let near = (exponent * PARTS).round() / PARTS;
    if (exponent - near).abs() < 1e-14 { near } else { exponent }
}

impl Monomial {
    pub(super) fn number(coefficient: f64) -> Self {
        Self { coefficient, powers: Vec::new() }
    }

    pub(super) fn atom(id: Id, exponent: f64) -> Self {
        Self { coefficient: 1.0, powers: vec![(id, exponent)] }
    }

    pub(super) fn exponent(&self, id: Id) -> f64 {
        self.powers.iter().find(|power| power.0 == id).map_or(0.0, |power| power.1)
    }

    /// The same coefficient with only some of the atoms.
    pub(super) fn keeping(&self, is_kept: impl Fn(Id) -> bool) -> Self {
        let powers = self.powers.iter().copied().filter(|power| is_kept(power.0)).collect();
        Self { coefficient: self.coefficient, powers }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut powers = [&self.powers[..], &other.powers].concat();
        powers.sort_by_key(|power| power.0);
        powers.dedup_by(|later, earlier| {
            earlier.1 = if later.0 == earlier.0 { settled(earlier.1 + later.1) } else { earlier.1 };
            later.0 == earlier.0
        });
        powers.retain(|power| power.1 != 0.0);
        Self { coefficient: self.coefficient * other.coefficient, powers }
    }

    pub(super) fn raised(&self, exponent: f64) -> Self {
        let powers = self.powers.iter().map(|&(id, own)| (id, settled(own * exponent)));
        Self {
            coefficient: libm::pow(self.coefficient, exponent),
            powers: powers.filter(|power| power.1 != 0.0).collect(),
        }
    }

    /// By the first atom whose exponents differ, the higher first. Multiplying both by one term keeps their order.
    fn order(&self, other: &Self) -> Ordering {
        let ids = self.powers.iter().chain(&other.powers).map(|power| power.0);
        let first = ids.filter(|&id| self.exponent(id) != other.exponent(id)).min();
        first.map_or(Ordering::Equal, |id| other.exponent(id).total_cmp(&self.exponent(id)))
    }
}

impl Polynomial {
    pub(super) fn of(mut terms: Vec<Monomial>) -> Option<Self> {
        if terms.iter().any(|term| !term.coefficient.is_normal()) {
            return None;
        }
        terms.sort_by(Monomial::order);
        terms.dedup_by(|later, earlier| {
            let is_like = later.powers == earlier.powers;
            if is_like {
                let (a, b) = (earlier.coefficient, later.coefficient);
                earlier.coefficient = if cancels(a + b, a.abs() + b.abs()) { 0.0 } else { a + b };
            }
            is_like
        });
        terms.retain(|term| term.coefficient != 0.0);
        (terms.len() <= MOST_TERMS).then_some(Self(terms))
    }

    pub(super) fn number(value: f64) -> Option<Self> {
        if value == 0.0 { Some(Self::default()) } else { Self::of(vec![Monomial::number(value)]) }
    }

    pub(super) fn atom(id: Id) -> Self {
        Self(vec![Monomial::atom(id, 1.0)])
    }

    pub(super) fn terms(&self) -> &[Monomial] {
        &self.0
    }

    pub(super) fn as_number(&self) -> Option<f64> {
        match &self.0[..] {
            [] => Some(0.0),
            [only] if only.powers.is_empty() => Some(only.coefficient),
            _ => None,
        }
    }

    /// Its atoms, each as often as it occurs.
    pub(super) fn ids(&self) -> impl Iterator<Item = Id> {
        self.0.iter().flat_map(|term| &term.powers).map(|power| power.0)
    }

    /// The terms that pass a test, and the others.
    pub(super) fn partition(&self, test: impl Fn(&Monomial) -> bool) -> (Self, Self) {
        let (passing, others) = self.0.iter().cloned().partition(test);
        (Self(passing), Self(others))
    }

    pub(super) fn negated(mut self) -> Self {
        for term in &mut self.0 {
            term.coefficient = -term.coefficient;
        }
        self
    }

    pub(super) fn plus(mut self, other: Self) -> Option<Self> {
        self.0.extend(other.0);
        Self::of(self.0)
    }

    pub(super) fn scaled(&self, factor: &Monomial) -> Option<Self> {
        Self::of(self.0.iter().map(|term| term.times(factor)).collect())
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        Self::of(self.0.iter().flat_map(|term| other.0.iter().map(|factor| term.times(factor))).collect())
    }

    /// The lowest power of each atom, counting a term that lacks it as its zeroth.
    pub(super) fn common_powers(&self) -> Monomial {
        let mut ids: Vec<Id> = self.ids().collect();
        ids.sort_unstable();
        ids.dedup();
        let lowest = |id: Id| (id, self.0.iter().map(|term| term.exponent(id)).fold(f64::INFINITY, f64::min));
        Monomial { coefficient: 1.0, powers: ids.into_iter().map(lowest).filter(|power| power.1 != 0.0).collect() }
    }

    /// The quotient, if the divisor goes exactly.
    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        let inverse = divisor.0.first()?.raised(-1.0);
        let (mut quotient, mut rest) = (Vec::new(), self.clone());
        while let Some(leading) = rest.0.first() {
            if rest.0.len() < divisor.0.len().min(2) || quotient.len() > self.0.len() + 2 {
                return None;
            }
            let next = leading.times(&inverse);
            rest = rest.plus(divisor.scaled(&next)?.negated())?;
            quotient.push(next);
        }
        Self::of(quotient)
    }

    /// The terms in groups that have the same powers of the chosen atoms: each such product, and what multiplies it.
    pub(super) fn grouped(&self, is_chosen: impl Fn(Id) -> bool) -> Vec<(Monomial, Self)> {
        let mut groups: Vec<(Monomial, Self)> = Vec::new();
        for term in &self.0 {
            let (product, rest) =
                (Monomial { coefficient: 1.0, ..term.keeping(&is_chosen) }, term.keeping(|id| !is_chosen(id)));
            match groups.iter_mut().find(|group| group.0 == product) {
                Some(group) => group.1.0.push(rest),
                None => groups.push((product, Self(vec![rest]))),
            }
        }
        groups
    }

    /// The fraction, in its lowest terms, that leaves every coefficient whole. It is 1/1 if there is no simple one.
    pub(super) fn content(&self) -> (f64, f64) {
        let is_whole = |value: f64| value.abs() < 1e9 && (value - value.round()).abs() < 1e-14 * value.abs();
        let clears = |&below: &f64| self.0.iter().all(|term| is_whole(term.coefficient * below));
        let Some(below) = (1..=1000).map(f64::from).find(clears) else { return (1.0, 1.0) };
        let divisor = |mut a: f64, mut b: f64| {
            while b != 0.0 {
                (a, b) = (b, a % b);
            }
            a
        };
        (self.0.iter().map(|term| (term.coefficient * below).abs().round()).fold(0.0, divisor).max(1.0), below)
    }
}
