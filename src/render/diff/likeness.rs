//! What must be alike for two facts to be the same: their words exactly, and their numbers but for rounding.

use crate::system::{Condition, Domain, Expr, Law, List, Local, Operand, Series, System};

/// A longer range is known by its ends and its length, rather than by every item.
const LISTED_ITEMS: usize = 100_000;

/// The slack of the language's own comparisons, which lets `76.2mm` equal `3in`.
pub(super) fn is_same(old: f64, new: f64) -> bool {
    is_within(1e-9, old, new)
}

fn is_within(share: f64, old: f64, new: f64) -> bool {
    old == new || (old.is_nan() && new.is_nan()) || (old - new).abs() <= share * old.abs().min(new.abs())
}

#[derive(Default)]
pub(super) struct Likeness {
    pub words: String,
    pub numbers: Vec<f64>,
    /// They come from an optimisation, which can place a flat optimum only to about half the digits.
    pub is_rough: bool,
    /// The parameters and variables in scope, which are known by their places, so that renaming one changes nothing.
    locals: Vec<Local>,
}

impl Likeness {
    pub(super) fn new(words: impl Into<String>, numbers: impl IntoIterator<Item = f64>) -> Self {
        Self { words: words.into(), numbers: numbers.into_iter().collect(), ..Self::default() }
    }

    /// The expressions' structure as words, with each constant part as one number.
    pub(super) fn of<'a>(exprs: impl IntoIterator<Item = &'a Expr>, system: &System) -> Self {
        let mut likeness = Self::default();
        for expr in exprs {
            likeness.add_expr(expr, system);
        }
        likeness
    }

    pub(super) fn matches(&self, other: &Self) -> bool {
        let is_same = if self.is_rough || other.is_rough { |old, new| is_within(1e-6, old, new) } else { is_same };
        self.words == other.words
            && self.numbers.len() == other.numbers.len()
            && self.numbers.iter().zip(&other.numbers).all(|(old, new)| is_same(*old, *new))
    }

    fn add_number(&mut self, number: f64) {
        self.words.push('#');
        self.numbers.push(number);
    }

    pub(super) fn of_condition(condition: &Condition, system: &System) -> Self {
        let mut likeness = Self::default();
        likeness.add_condition(condition, system);
        likeness
    }

    fn add_expr(&mut self, expr: &Expr, system: &System) {
        let varies = |part: &Expr| {
            matches!(part, Expr::Var(_) | Expr::Deferred(_))
                || matches!(part, Expr::Local(local) if self.locals.contains(local))
        };
        if !expr.any(&varies) {
            return self.add_number(expr.value(&[]));
        }
        self.words.push('(');
        match expr {
            Expr::Number(_) | Expr::Literal(..) => {}
            Expr::Var(var) => self.words += &system[*var].name,
            Expr::Local(local) => self.words += &format!("{:?}", self.locals.iter().rposition(|known| known == local)),
            Expr::Deferred(call) => call.arguments.iter().for_each(|argument| self.add_expr(argument, system)),
            Expr::Negate(_) => self.words.push('-'),
            Expr::Binary(operator, _) => self.words += &format!("{operator:?}"),
            Expr::Call(function, _) => self.words += function.name(),
            Expr::Lookup(lookup, _) => self.words += &lookup.name,
            Expr::Native(call) => {
                self.words += call.function.name;
                for (operand, _) in &call.operands {
                    self.add_operand(operand, system);
                }
            }
            Expr::If(choice) => {
                self.add_condition(&choice.condition, system);
                for branch in &choice.branches {
                    self.add_expr(branch, system);
                }
            }
            Expr::Applied(applied) => {
                // Lists and motions are in the body.
                for (argument, _) in &applied.arguments {
                    if let Operand::Scalar(argument) = argument {
                        self.add_expr(argument, system);
                    }
                }
                self.add_within(&applied.definition.parameters, &applied.definition.body, system);
            }
            Expr::Over(over) => {
                self.words += over.reduction.name();
                match &over.domain {
                    Domain::Range(ends) => ends.iter().for_each(|end| self.add_expr(end, system)),
                    Domain::Items(list, _) => self.add_list(list, system),
                    Domain::At(place) => self.add_expr(place, system),
                }
                self.add_within(std::slice::from_ref(&over.local), &over.body, system);
            }
        }
        for operand in expr.operands() {
            self.add_expr(operand, system);
        }
        self.words.push(')');
    }

    fn add_within(&mut self, locals: &[Local], body: &Expr, system: &System) {
        self.locals.extend_from_slice(locals);
        self.add_expr(body, system);
        self.locals.truncate(self.locals.len() - locals.len());
    }

    fn add_condition(&mut self, condition: &Condition, system: &System) {
        match condition {
            Condition::Chain(chain) => {
                self.words += &format!("{:?}(", chain.comparators);
                for term in &chain.terms {
                    self.add_expr(term, system);
                }
            }
            Condition::All(parts) | Condition::Any(parts) => {
                self.words += if matches!(condition, Condition::All(_)) { "and(" } else { "or(" };
                for part in parts {
                    self.add_condition(part, system);
                }
            }
        }
        self.words.push(')');
    }

    pub(super) fn add_operand(&mut self, operand: &Operand, system: &System) {
        match operand {
            Operand::Scalar(expr) => self.add_expr(expr, system),
            Operand::List(list) => self.add_list(list, system),
            Operand::Motion(motion) => {
                for segment in &motion.segments {
                    self.words += &format!("{:?}", segment.stroke);
                    self.add_expr(&segment.lift, system);
                    self.add_expr(&segment.angle, system);
                    match &segment.law {
                        Law::Standard(law) => self.words += law.name(),
                        Law::Own(law) => self.add_within(&law.parameters, &law.body, system),
                        // The fit's coefficients magnify rounding, so the curve is known by its lifts.
                        Law::Measured(lift) => {
                            let at = |place: usize| lift.angle * (place as f64 + 0.5) / lift.readings as f64;
                            self.numbers.extend((0..lift.readings).map(|place| lift.spline.at(at(place), 0)));
                        }
                    }
                }
            }
        }
        self.words.push(';');
    }

    fn add_list(&mut self, list: &List, system: &System) {
        match list {
            List::Fixed(series) => self.add_series(series),
            List::Exprs(items) => items.iter().for_each(|item| self.add_expr(item, system)),
            List::Mapped(mapped) => {
                for (_, source) in &mapped.sources {
                    self.add_list(source, system);
                }
                let items: Vec<Local> = mapped.sources.iter().map(|(item, _)| item.clone()).collect();
                self.add_within(&items, &mapped.item, system);
            }
            List::Sampled(sampled, lists) => {
                self.words += &format!("{sampled:?}");
                for list in lists.iter() {
                    self.add_list(list, system);
                }
            }
        }
        self.words.push(';');
    }

    pub(super) fn add_series(&mut self, series: &Series) {
        match *series {
            Series::Even { first, last, count, .. } if count > LISTED_ITEMS => {
                self.words += &format!("{count} items");
                self.numbers.extend([first, last]);
            }
            _ => series.iter().for_each(|number| self.add_number(number)),
        }
    }
}
