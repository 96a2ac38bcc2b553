//! The results of a phase that repeats. They are a list, but its length may not be known before solving, so what is
//! made of the whole list is worked out during the run.

use crate::check::types::{Scalar, Type};
use crate::check::value::Value;
use crate::check::{Checked, Checker, Stop};
use crate::limits;
use crate::source::Span;
use crate::syntax::NodeKind;
use crate::system::{Expr, List, Passes, Place, Probe, Reading, Series, Var};
use crate::units::Kind;

/// The length of a list whose count is not known. Such a list is refused if anything keeps it.
const STAND_IN: usize = 2;

impl<'a> Checker<'a> {
    fn written_count(&mut self, var: Var) -> Option<Checked<Expr>> {
        let (node, scope) = self.counts.get(&var)?.clone();
        Some(self.outside_time(|this| this.typed(node, scope.for_value(), Kind::Count.into(), "the count")))
    }

    fn count_of(&mut self, place: Place) -> Checked<Expr> {
        let duration = self
            .counts
            .keys()
            .copied()
            .find(|var| self.facts[var.index()].place == Some(place) && self.system[*var].is(Kind::Time));
        duration.and_then(|var| self.written_count(var)).unwrap_or(Err(Stop::Reported))
    }

    /// A count's value before solving, with the givens and defaults that it names, or NaN.
    fn known_count(&mut self, mut count: Expr) -> Checked<f64> {
        for var in count.vars().into_iter().filter(|var| !self.facts[var.index()].is_studied).collect::<Vec<_>>() {
            let default =
                self.system[var].declaration.as_ref().and_then(|declared| match declared.default.as_ref()?.kind {
                    NodeKind::Number(number, None) if !self.facts[var.index()].is_given => Some(Expr::Number(number)),
                    _ => None,
                });
            if let Some(value) = self.written_count(var).transpose()?.or(default) {
                count = count.substitute(var, &value);
            }
        }
        Ok(self.known(&count))
    }

    pub(super) fn for_each_pass(&mut self, place: Place, reading: Reading, ty: Type, span: Span) -> Checked<Value> {
        let count = self.count_of(place)?;
        let count = self.known_count(count)?.round();
        let count = (1.0..=limits::PASSES as f64).contains(&count).then_some(count as usize);
        let length = count.unwrap_or(STAND_IN);
        let places = Series::Even { first: 0.0, last: length as f64 - 1.0, step: 1.0, count: length };
        Ok(self.probe(place, reading, Passes::Each(count), ty.measure(), span).list(places, ty))
    }

    pub(super) fn across_passes(
        &mut self,
        name: &str,
        (list, ty): (&List, Type),
        rest: &[(Value, Span)],
        span: Span,
    ) -> Option<Checked<Value>> {
        let List::Mapped(mapped) = list else { return None };
        let (Expr::Deferred(call), [(_, List::Fixed(Series::Even { .. }))]) = (&mapped.item, &mapped.sources[..])
        else {
            return None;
        };
        let (run, each) = self.system.probe_of(call).filter(|(_, probe)| matches!(probe.passes, Passes::Each(_)))?;
        let each = each.clone();
        let passes = match (name, rest) {
            ("first", []) => Passes::Nth(Expr::Number(1.0)),
            ("last", []) => Passes::Last,
            ("min", []) => Passes::Least,
            ("max", []) => Passes::Greatest,
            ("sum", []) if ty.measure().kind != Some(Kind::Temperature) => Passes::Sum,
            ("mean", []) => Passes::Mean,
            ("rms", []) => Passes::Rms,
            ("item", [(Value::Scalar(number), at)]) => {
                match self.conform(number.clone(), *at, Kind::Count.into(), "the pass") {
                    Ok(number) => Passes::Nth(number),
                    Err(stop) => return Some(Err(stop)),
                }
            }
            ("count", []) => {
                // The run may end before the last pass.
                let ones = Probe { reading: Reading::Last(Expr::Number(1.0)), passes: Passes::Sum, span, ..each };
                let expr = self
                    .promise(run, ones, call.arguments.clone(), (Kind::Count.into(), call.promise.absence))
                    .output(0);
                return Some(Ok(self.result(Scalar { expr, ty: Kind::Count.into() }, span)));
            }
            _ => return None,
        };
        let probe = Probe { passes, span, ..each };
        let expr = self.promise(run, probe, call.arguments.clone(), (ty.measure(), call.promise.absence)).output(0);
        Some(Ok(self.result(Scalar { expr, ty }, span)))
    }
}
