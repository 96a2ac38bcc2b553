//! What the arithmetic behind a wire shows: its factors, its two sides, and the size of its terms.

use rustc_hash::FxHashMap;

use super::builder::{Builder, Wire};
use super::op::Op;
use super::routine::Accuracy;
use crate::functions::Function;
use crate::syntax::Operator;

/// Factors are sought through no more operations than this.
const FOLLOWED: usize = 400;

/// Bases with their exponents, which are below zero for divisors.
type Product = Vec<(Wire, f64)>;

impl Builder {
    fn operation(&self, wire: Wire) -> Option<(Operator, [Wire; 2])> {
        let Wire::Register(register) = wire else { return None };
        let Op::Arithmetic(operator, operands) = self.ops[register] else { return None };
        Some((operator, operands.map(|operand| self.wire(operand))))
    }

    /// The two sides of a difference; or else the wire and zero.
    pub(crate) fn sides(&self, wire: Wire) -> [Wire; 2] {
        if let Some((Operator::Subtract, sides)) = self.operation(wire) { sides } else { [wire, Wire::ZERO] }
    }

    /// Simpler wires, one of which is zero wherever this one is. `None` unless some factor in `sources` comes apart.
    /// They may have values, and zeros, where the wire has none.
    pub(crate) fn factors(&mut self, sources: &[Wire], wire: Wire) -> Option<Vec<Wire>> {
        let product = self.product(sources, wire, &mut FOLLOWED.clone());
        let (moving, fixed): (Product, Product) = product.into_iter().partition(|factor| self.moves(sources, factor.0));
        let zeros: Product = moving.into_iter().filter(|factor| factor.1 > 0.0).collect();
        // A fixed factor stays with each, since it may be zero too.
        let fixed = self.multiplied(&fixed);
        (zeros.len() > 1 || zeros.iter().any(|factor| factor.1 > 1.0))
            .then(|| zeros.iter().map(|factor| self.multiply(factor.0, fixed)).collect())
    }

    fn moves(&self, sources: &[Wire], wire: Wire) -> bool {
        let behind = self.behind(&[wire], |_| false);
        behind.into_iter().any(|register| sources.contains(&Wire::Register(register)))
    }

    fn multiplied(&mut self, product: &[(Wire, f64)]) -> Wire {
        product.iter().filter(|factor| factor.1 != 0.0).fold(Wire::ONE, |all, &(base, exponent)| {
            let power = self.power(base, exponent.abs());
            if exponent > 0.0 { self.multiply(all, power) } else { self.divide(all, power) }
        })
    }

    fn product(&mut self, sources: &[Wire], wire: Wire, budget: &mut usize) -> Product {
        *budget = budget.saturating_sub(1);
        let whole = vec![(wire, 1.0)];
        let Some((operator, [a, b])) = self.operation(wire).filter(|_| *budget > 0) else { return whole };
        let mut first = self.product(sources, a, budget);
        let second = match (operator, b) {
            (Operator::Power, Wire::Known(exponent)) if exponent.fract() == 0.0 && exponent != 0.0 => {
                return first.into_iter().map(|(base, own)| (base, own * exponent)).collect();
            }
            (Operator::Power, _) => return whole,
            _ => self.product(sources, b, budget),
        };
        if matches!(operator, Operator::Multiply | Operator::Divide) {
            for (base, own) in second {
                let own = if operator == Operator::Divide { -own } else { own };
                match first.iter_mut().find(|factor| factor.0 == base && factor.1 * own > 0.0) {
                    Some(factor) => factor.1 += own,
                    None => first.push((base, own)),
                }
            }
            return first;
        }
        let (mut second, mut common) = (second, Product::new());
        for factor in first.iter_mut().filter(|factor| factor.1 > 0.0) {
            let twin = second.iter_mut().find(|twin| twin.0 == factor.0 && twin.1 > 0.0);
            if let Some(twin) = twin.filter(|twin| self.moves(sources, twin.0)) {
                let shared = factor.1.min(twin.1);
                (factor.1, twin.1) = (factor.1 - shared, twin.1 - shared);
                common.push((factor.0, shared));
            }
        }
        if common.is_empty() {
            return whole;
        }
        let [a, b] = [first, second].map(|rest| self.multiplied(&rest));
        let rest = self.arithmetic(operator, a, b);
        // A rest that is fixed may be only the rounding error of terms that cancel.
        if self.moves(sources, rest) { [common, vec![(rest, 1.0)]].concat() } else { whole }
    }

    /// The first output of each estimated routine behind these wires.
    pub(crate) fn estimates(&self, wires: &[Wire]) -> Vec<Wire> {
        let is_estimated =
            |&register: &usize| matches!(&self.ops[register], Op::Run(own, _) if own.accuracy() != Accuracy::Enclosed);
        self.behind(wires, |_| false).into_iter().filter(is_estimated).map(Wire::Register).collect()
    }

    /// The size of the terms that made each wire, which is what its rounding error scales with.
    pub(crate) fn scales(&mut self, wires: &[Wire]) -> Vec<Wire> {
        // Only for those whose terms may be larger than they are.
        let mut larger: FxHashMap<usize, Wire> = FxHashMap::default();
        let scale = |this: &mut Self, larger: &FxHashMap<usize, Wire>, wire: Wire| match wire {
            Wire::Register(register) if larger.contains_key(&register) => larger[&register],
            _ => this.of(Function::Abs, wire),
        };
        for register in self.behind(wires, |register| !matches!(self.ops[register], Op::Arithmetic(..))) {
            let Op::Arithmetic(operator, [a, b]) = self.ops[register] else { continue };
            let operator = match operator {
                Operator::Add | Operator::Subtract => Operator::Add,
                Operator::Multiply if larger.contains_key(&a) || larger.contains_key(&b) => operator,
                Operator::Divide if larger.contains_key(&a) => operator,
                _ => continue,
            };
            let (a, b) = (self.wire(a), self.wire(b));
            let b = if operator == Operator::Divide { self.of(Function::Abs, b) } else { scale(self, &larger, b) };
            let a = scale(self, &larger, a);
            larger.insert(register, self.arithmetic(operator, a, b));
        }
        wires.iter().map(|&wire| scale(self, &larger, wire)).collect()
    }
}
