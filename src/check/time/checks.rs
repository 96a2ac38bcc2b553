//! A check on histories holds at every instant if it holds at the worst one, so that is where its terms are read.

use std::cell::Cell;

use crate::check::{Checked, Checker};
use crate::functions::Function;
use crate::syntax::{self, Comparator};
use crate::system::{Author, Condition, Expr, Passes, Place, Reading};
use crate::units::Kind;

/// "Above zero" includes zero in a simulation, so a model's geometry is possible right up to its limits.
fn include_limits(condition: &mut Condition) {
    match condition {
        Condition::Chain(chain) => chain.comparators.iter_mut().for_each(|comparator| {
            *comparator = match *comparator {
                Comparator::Less | Comparator::AtMost => Comparator::AtMost,
                Comparator::Greater | Comparator::AtLeast => Comparator::AtLeast,
            }
        }),
        Condition::All(parts) | Condition::Any(parts) => parts.iter_mut().for_each(include_limits),
    }
}

/// Above zero where the condition fails, and the more so the worse.
fn shortfall(condition: &Condition) -> Expr {
    let (function, parts): (Function, Vec<Expr>) = match condition {
        Condition::Chain(chain) => {
            let typical = Expr::Number(chain.measure.kind.map_or(1.0, Kind::typical));
            let links = chain.comparators.iter().zip(chain.terms.windows(2));
            let gaps =
                links.map(|(&comparator, pair)| gap(comparator, pair[0].clone(), pair[1].clone()) / typical.clone());
            (Function::Max, gaps.collect())
        }
        Condition::All(parts) => (Function::Max, parts.iter().map(shortfall).collect()),
        Condition::Any(parts) => (Function::Min, parts.iter().map(shortfall).collect()),
    };
    parts.into_iter().reduce(|a, b| Expr::Call(function, Box::new([a, b]))).unwrap_or(Expr::Number(0.0))
}

fn gap(comparator: Comparator, left: Expr, right: Expr) -> Expr {
    if matches!(comparator, Comparator::Less | Comparator::AtMost) { left - right } else { right - left }
}

impl Checker<'_> {
    /// The claim as the rest of the system is to judge it, and the instant that it is then about.
    pub(in crate::check) fn at_worst_instant(
        &mut self,
        mut claim: Condition,
        check: &syntax::Check,
        author: Author,
    ) -> Checked<(Condition, Option<Expr>)> {
        let mut reads: Vec<Expr> = claim.terms().filter(|term| self.varies(term)).cloned().collect();
        let Some(own) = self.place_of(&reads.iter().collect::<Vec<_>>(), check.condition)? else {
            return Ok((claim, None));
        };
        let place = Place {
            phase: own.phase.or(self.place.filter(|here| here.run == own.run).and_then(|here| here.phase)),
            ..own
        };
        if check.is_geometric && author == Author::Model {
            include_limits(&mut claim);
        }
        // A limit that does not vary has no say in which instant is worst, so the run need not know it.
        let varying = |term: &Expr| if self.varies(term) { term.clone() } else { Expr::Number(0.0) };
        let score = match claim.as_chain().map(|chain| (&chain.comparators[..], &chain.terms[..])) {
            Some((&[comparator], [left, right])) => gap(comparator, varying(left), varying(right)),
            _ => shortfall(&claim),
        };
        reads.push(Expr::Var(self.system.simulations[place.run].time));
        let promised =
            self.probe(place, Reading::Peak { score, reads }, Passes::Together, Default::default(), check.condition);
        if let Some(probe) = self.system.simulations[place.run].probes.last_mut() {
            probe.is_optional = author == Author::Model;
        }
        let read = Cell::new(0);
        let next = || promised.output(read.replace(read.get() + 1));
        let claim = claim.replaced(&|term| Some(if self.varies(term) { next() } else { term.clone() }));
        Ok((claim, Some(next())))
    }
}
