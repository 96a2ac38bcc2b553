//! Lists with gaps. A list holds only its readings and knows their rows; lists used together keep the rows that all have.

use std::sync::Arc;

use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, code};
use crate::functions::{MeasuredLift, Native, Operation};
use crate::source::Span;
use crate::system::{Expr, List, Local, Mapped, Measure, NativeCall, Operand, Rows, Series};
use crate::units::rounded;

/// The item of a list at a place that counts its items from one.
pub(super) fn item_at(list: List, place: Expr, span: Span) -> Expr {
    let function = Native::all().find(|native| native.operation == Operation::Item).expect("`item` is in the table");
    Expr::Native(
        NativeCall { function, operands: vec![(Operand::List(list), span), (Operand::Scalar(place), span)] }.into(),
    )
}

impl List {
    /// The items at these places, as a list with those rows.
    pub(super) fn picked(&self, places: &[u32], rows: &Option<Arc<Rows>>, span: Span) -> List {
        let at = |number: &dyn Fn(usize) -> f64| {
            List::Fixed(Series::in_rows(places.iter().map(|&place| number(place as usize)).collect(), rows.clone()))
        };
        let local = || Local::new("item", Measure::default());
        let (sources, item) = match self {
            List::Fixed(series) => return at(&|place| series.get(place)),
            List::Mapped(mapped) => {
                let sources =
                    mapped.sources.iter().map(|(local, list)| (local.clone(), list.picked(places, rows, span)));
                (sources.collect(), mapped.item.clone())
            }
            List::Exprs(items) => {
                let (own, items) = (local(), places.iter().map(|&place| items[place as usize].clone()).collect());
                (vec![(own.clone(), List::Exprs(items)), (local(), at(&|_| 0.0))], Expr::Local(own))
            }
            List::Sampled(..) => {
                let place = local();
                (
                    vec![(place.clone(), at(&|place| f64::from(self.row_of(place)) + 1.0))],
                    item_at(self.clone(), Expr::Local(place), span),
                )
            }
        };
        List::Mapped(Mapped { sources, item }.into())
    }

    /// Only in these rows, all of which it has.
    fn in_rows(&self, rows: &Arc<Rows>, span: Span) -> List {
        let mut own = 0..self.len();
        let places = rows.filled.iter().filter_map(|&row| own.find(|&place| self.row_of(place) == row));
        self.picked(&places.map(|place| place as u32).collect::<Vec<_>>(), &Some(rows.clone()), span)
    }
}

impl Checker<'_> {
    /// The curve through a table of lifts, in the rows that have both an angle and a lift.
    pub(in crate::check) fn lift_curve(&mut self, table: [(Series, Span); 2], span: Span) -> Checked<MeasuredLift> {
        let [(mut angles, first), (mut lifts, second)] = table.map(|(series, span)| (List::Fixed(series), span));
        self.align(&mut [(&mut angles, first), (&mut lifts, second)])?;
        self.spend_items(angles.len(), span)?;
        let curve = MeasuredLift::fit(&angles.numbers(&[]), &lifts.numbers(&[]))
            .map_err(|fault| self.report(Diagnostic::error(code::SYNTAX, fault.message).at(span).help(fault.help)))?;
        if let Some([from, to]) = curve.guessed.map(|ends| ends.map(|end| rounded(end.to_degrees(), 6))) {
            let message = format!("the table has no readings between {from} and {to} deg, where the follower moves");
            let help = "the curve there is a guess, and so may be its peaks; add readings, or use `rise` or `fall` for that stretch";
            self.diagnostics.push(Diagnostic::warning(code::GAPS, message).at(span).help(help));
        }
        Ok(curve)
    }

    /// Cuts lists that are used together down to the rows that they all have.
    pub(in crate::check) fn align(&mut self, lists: &mut [(&mut List, Span)]) -> Checked<()> {
        let [(first, first_span), others @ ..] = &*lists else { return Ok(()) };
        let is_alike = |other: &List| {
            other.len() == first.len() && (other.rows() == first.rows() || (other.is_unbroken() && first.is_unbroken()))
        };
        let Some((_, odd_span)) = others.iter().find(|(other, _)| !is_alike(other)) else { return Ok(()) };
        let (spans, count) = ([*first_span, *odd_span], first.extent());
        let mut holders = vec![0; count];
        for (list, span) in &*lists {
            self.same_length((count, spans[0]), (list.extent(), *span))?;
            (0..list.len()).for_each(|place| holders[list.row_of(place) as usize] += 1);
        }
        let filled: Vec<u32> = (0..count as u32).filter(|&row| holders[row as usize] == lists.len()).collect();
        let ends = |list: &List| [0, list.len() - 1].map(|place| list.row_of(place));
        if self.sources.is_built_in(spans[0].file) && others.iter().any(|(other, _)| ends(other) != ends(first)) {
            return Err(self.uneven_ends(lists.iter().map(|(list, span)| (list.len(), *span)).collect()));
        } else if filled.is_empty() {
            let [one, other] = spans.map(|span| self.quote(span));
            let error =
                Diagnostic::error(code::UNIT, format!("{one} and {other} have no row in which both have a reading"));
            let help = "put both on the same times, with `interpolate(TIMES, time, CHANNEL)`";
            return Err(self.report(error.at(spans[1]).at(spans[0]).help(help)));
        }
        let rows = Arc::new(Rows { filled, count });
        for (list, span) in lists.iter_mut().filter(|(list, _)| list.len() > rows.filled.len()) {
            self.spend_items(rows.filled.len(), *span)?;
            **list = list.in_rows(&rows, *span);
        }
        Ok(())
    }

    /// A model takes its cycle from one list's ends, so a gap there in the other would shorten only the work.
    fn uneven_ends(&mut self, lists: Vec<(usize, Span)>) -> crate::check::Stop {
        self.system.lacks_relations = true;
        let error = Diagnostic::error(code::RANGE, "these lists do not start and end in the same rows");
        let error = lists.into_iter().fold(error, |error, list| error.at(self.where_given(list)));
        self.report(error.help("fill in the first and the last reading of each, or delete those rows"))
    }
}
