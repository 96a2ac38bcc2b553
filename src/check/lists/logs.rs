//! Lists made from a log: put in order, turned round, smoothed, or cut down to the rows that meet a condition.

use super::gaps::item_at;
use crate::check::items::Items;
use crate::check::types::{Scalar, Type};
use crate::check::value::{Context, Value, Variable};
use crate::check::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, code};
use crate::functions::{Form, Reduction};
use crate::source::Span;
use crate::syntax::{Name, Node};
use crate::system::{Conditional, Domain, Expr, List, Local, Mapped, Measure, Over, Rows, Series};
use crate::units::Kind;

/// The first and the last place of the `width` items around one, as far as the list has them.
fn window(place: usize, width: usize, length: usize) -> [usize; 2] {
    [place.saturating_sub(width / 2), (place + (width - 1) / 2).min(length - 1)]
}

fn moving_mean(list: &List, width: usize, measure: Measure, span: Span) -> List {
    let (length, rows) = (list.len(), list.rows().cloned());
    let in_rows = |value: &dyn Fn([usize; 2]) -> f64| {
        List::Fixed(Series::in_rows(
            (0..length).map(|place| value(window(place, width, length))).collect(),
            rows.clone(),
        ))
    };
    if let List::Fixed(series) = list {
        // Each total is kept with what rounding took from it, so that a spike does not blur the means after it.
        let mut totals = vec![(0.0, 0.0)];
        for item in series.iter() {
            let (total, lost): (f64, f64) = totals[totals.len() - 1];
            let (large, small) = if total.abs() >= item.abs() { (total, item) } else { (item, total) };
            totals.push((total + item, lost + (large - (total + item) + small)));
        }
        return in_rows(&|[from, to]| {
            let (before, after) = (totals[from], totals[to + 1]);
            (after.0 - before.0 + (after.1 - before.1)) / (to + 1 - from) as f64
        });
    }
    let [from, to, place] = ["from", "to", "place"].map(|name| Local::new(name, Measure::default()));
    let whole = list.picked(&(0..length as u32).collect::<Vec<_>>(), &None, span);
    let (body, ends) =
        (item_at(whole, Expr::Local(place.clone()), span), [&from, &to].map(|end| Expr::Local(end.clone())));
    let count = ends[1].clone() - ends[0].clone() + Expr::Number(1.0);
    let sum = Over { reduction: Reduction::Sum, local: place, body, domain: Domain::Range(ends), measure, span };
    let sources = vec![(from, in_rows(&|ends| ends[0] as f64 + 1.0)), (to, in_rows(&|ends| ends[1] as f64 + 1.0))];
    List::Mapped(Mapped { sources, item: Expr::Over(sum.into()) / count }.into())
}

fn reversed(list: &List, span: Span) -> List {
    let rows = list.rows().map(|rows| {
        Rows { filled: rows.filled.iter().rev().map(|row| rows.count as u32 - 1 - row).collect(), count: rows.count }
            .into()
    });
    list.picked(&(0..list.len() as u32).rev().collect::<Vec<_>>(), &rows, span)
}

impl<'a> Checker<'a> {
    /// `sort`, `reverse`, `where` or `moving_mean`.
    pub(in crate::check) fn of_log(
        &mut self,
        form: Form,
        nodes: &[Node],
        span: Span,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let (list, ty) = match self.whole_list(&nodes[0], context)? {
            Value::List(list, ty) => (list, ty),
            missing => return Ok(missing),
        };
        self.spend_items(list.len(), span)?;
        let made = match form {
            Form::Reverse => reversed(&list, span),
            Form::Where => self.kept(&list, nodes[0].span, Items::default(), &nodes[1], context)?,
            Form::MovingMean => {
                let width = self.typed_constant(&nodes[1], context, Kind::Count.into(), "`count` of `moving_mean`")?;
                if width < 1.0 || width.fract() != 0.0 {
                    let error = Diagnostic::error(code::SYNTAX, "`count` must be a whole number, and at least 1");
                    return Err(self.report(error.at(nodes[1].span).help("it counts the readings in each mean")));
                }
                moving_mean(&list, width.min(2.0 * list.len() as f64) as usize, ty.measure(), span)
            }
            _ => {
                let mut numbers = self.known_items(list, nodes[0].span, "the order")?;
                numbers.sort_by(f64::total_cmp);
                List::Fixed(Series::Listed(numbers.into()))
            }
        };
        Ok(Value::List(made, ty))
    }

    /// The list of `for VARIABLE in LIST if CONDITION`.
    pub(in crate::check) fn filtered(
        &mut self,
        (list, ty, span): (List, Type, Span),
        variable: &Name,
        condition: &Node,
        context: Context<'_, 'a>,
    ) -> Checked<List> {
        let (local, ty) = (Local::new(&variable.text, ty.measure()), Type { is_zero: false, ..ty });
        let value = Some(Value::Scalar(Scalar { expr: Expr::Local(local.clone()), ty }));
        let variable = Variable { name: &variable.text, value };
        let variables = &[context.variables, &[&variable]].concat();
        self.kept(&list, span, Items::along(local, list.clone()), condition, Context { variables, ..context })
    }

    /// The rows in which a condition holds. The list keeps its gaps among them, so that it lines up with any other that
    /// is cut down by the same condition.
    fn kept(
        &mut self,
        list: &List,
        span: Span,
        mut items: Items,
        condition: &Node,
        context: Context<'_, 'a>,
    ) -> Checked<List> {
        let place = condition.span;
        let choice = Conditional {
            condition: self.condition(condition, &mut items, context)?,
            branches: [1.0, 0.0].map(Expr::Number),
        };
        let tests = match items.gathered(Scalar { expr: Expr::If(choice.into()), ty: Type::default() }) {
            Value::List(tests, _) => tests,
            _ => {
                return Err(self.wrong_shape(
                    place,
                    "the same for every row",
                    "a condition on a list",
                    "compare a list, as in `torques > 50N*m`",
                ));
            }
        };
        // A column that ends early may go with a list of its own length.
        if !(tests.len() == list.len() && tests.is_unbroken() && list.is_unbroken()) {
            self.same_length((list.extent(), span), (tests.extent(), place))?;
        }
        let holds = self.known_items(tests.clone(), place, "the number of items")?;
        let rows: Vec<u32> =
            (0..holds.len()).filter(|&test| holds[test] == 1.0).map(|test| tests.row_of(test)).collect();
        let found =
            (0..list.len()).filter_map(|own| Some((own as u32, rows.binary_search(&list.row_of(own)).ok()? as u32)));
        let (places, filled): (Vec<u32>, Vec<u32>) = found.unzip();
        if places.is_empty() {
            let error =
                Diagnostic::error(code::SYNTAX, format!("no item of {} meets this condition", self.quote(span)));
            let help = "a list cannot be empty; to count the rows that meet it, write `sum(if(CONDITION, 1, 0))`";
            return Err(self.report(error.at(place).help(help)));
        }
        Ok(list.picked(&places, &Some(Rows { filled, count: rows.len() }.into()), span))
    }

    /// The items of a list on which `subject` rests.
    fn known_items(&mut self, list: List, span: Span, subject: &str) -> Checked<Vec<f64>> {
        match self.settled(Value::List(list, Type::default()), span)? {
            Value::List(List::Fixed(series), _) => Ok(series.iter().collect()),
            _ if self.expansion.is_trial => Err(Stop::Reported),
            _ => {
                let message = format!("{} must be known before solving, since {subject} rests on it", self.quote(span));
                let help =
                    "use numbers, or lets that no study changes; with an unknown, write `if(CONDITION, LIST, 0)`";
                Err(self.report(Diagnostic::error(code::UNDETERMINED, message).at(span).help(help)))
            }
        }
    }
}
