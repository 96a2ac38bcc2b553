//! The one place that decides where brackets go. Text, MathML and TeX only spell out the marks that it sets.

use super::term::{Figure, Name, Term};
use crate::functions::Function;
use crate::syntax::{Comparator, Operator};

#[derive(Clone, Debug)]
pub(super) enum Mark<'a> {
    Row(Vec<Mark<'a>>),
    Figure(&'a Figure),
    Name(&'a Name),
    /// Upright text: a function's name, or source text.
    Word(&'a str),
    Sign(Sign),
    Fenced(Fence, Box<Mark<'a>>),
    Power(Box<[Mark<'a>; 2]>),
    /// These three are only in typeset working.
    Fraction(Box<[Mark<'a>; 2]>),
    Root {
        is_cubic: bool,
        radicand: Box<Mark<'a>>,
    },
    Digits(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Sign {
    Plus,
    Minus,
    Negative,
    Times,
    /// A product of symbols, which needs no sign.
    Beside,
    Over,
    Comma,
    Compare(Comparator),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Fence {
    Round,
    Bars,
    Ceiling,
    Floor,
}

/// How tightly something holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    /// A power, a stacked fraction or a number with its unit: a factor, but no base.
    Factor,
    Atom,
}

#[derive(Clone, Copy)]
pub(super) struct Printer {
    /// Fractions are stacked and roots drawn. If not, the marks spell an expression of the language.
    pub is_typeset: bool,
}

fn fenced(fence: Fence, inner: Mark) -> Mark {
    Mark::Fenced(fence, inner.into())
}

impl<'a> Mark<'a> {
    fn first(&self) -> &Mark<'a> {
        match self {
            Mark::Row(marks) => marks.first().map_or(self, Mark::first),
            Mark::Power(parts) => parts[0].first(),
            _ => self,
        }
    }

    fn is_negative(&self) -> bool {
        match self.first() {
            Mark::Figure(figure) => figure.number.starts_with('-'),
            first => matches!(first, Mark::Sign(Sign::Negative)),
        }
    }
}

impl Printer {
    pub(super) fn marks(self, term: &Term) -> Mark<'_> {
        self.bound(term).0
    }

    /// In brackets, if it would otherwise fall apart.
    fn at_least(self, least: Binding, term: &Term) -> Mark<'_> {
        let (mark, binding) = self.bound(term);
        if binding < least { fenced(Fence::Round, mark) } else { mark }
    }

    /// What follows a sign, where a second sign needs brackets too.
    fn after_sign(self, least: Binding, term: &Term) -> Mark<'_> {
        let mark = self.at_least(least, term);
        if mark.is_negative() { fenced(Fence::Round, mark) } else { mark }
    }

    fn bound(self, term: &Term) -> (Mark<'_>, Binding) {
        match term {
            Term::Figure(figure) => {
                let is_plain =
                    figure.unit.is_empty() && !figure.number.starts_with('-') && !figure.number.contains('e');
                (Mark::Figure(figure), if is_plain { Binding::Atom } else { Binding::Factor })
            }
            Term::Name(name) => (Mark::Name(name), Binding::Atom),
            Term::Verbatim(text) => (Mark::Word(text), Binding::Sum),
            Term::Negate(operand) => {
                let marks = vec![Mark::Sign(Sign::Negative), self.after_sign(Binding::Product, operand)];
                (Mark::Row(marks), Binding::Product)
            }
            Term::Binary(operator, operands) => self.binary(*operator, &operands[0], &operands[1]),
            Term::Call(function, arguments) => self.function(*function, arguments),
            Term::Named(name, arguments) => self.call(name, arguments),
            Term::Comparison(terms, comparators) => {
                let mut marks = vec![self.marks(&terms[0])];
                for (&comparator, term) in comparators.iter().zip(&terms[1..]) {
                    marks.extend([Mark::Sign(Sign::Compare(comparator)), self.marks(term)]);
                }
                (Mark::Row(marks), Binding::Sum)
            }
        }
    }

    fn binary<'a>(self, operator: Operator, left: &'a Term, right: &'a Term) -> (Mark<'a>, Binding) {
        let row = |left, sign, right| Mark::Row(vec![left, Mark::Sign(sign), right]);
        match operator {
            Operator::Add | Operator::Subtract => {
                let sign = if operator == Operator::Add { Sign::Plus } else { Sign::Minus };
                (row(self.marks(left), sign, self.after_sign(Binding::Product, right)), Binding::Sum)
            }
            Operator::Multiply => {
                let second = self.after_sign(Binding::Product, right);
                let needs_a_sign = |term: &Term| match term {
                    Term::Figure(figure) => !figure.unit.is_empty() || figure.number.contains('e'),
                    Term::Name(name) => name.is_word,
                    other => matches!(other, Term::Verbatim(_)),
                };
                let has_symbols = |term: &Term| term.any(&|term| matches!(term, Term::Name(name) if name.path != "pi"));
                let runs_together = matches!(second.first(), Mark::Figure(_))
                    || [left, right].iter().any(|side| side.any(&needs_a_sign))
                    || !(has_symbols(right) || matches!(right, Term::Name(_)));
                let sign = if self.is_typeset && !runs_together { Sign::Beside } else { Sign::Times };
                (row(self.at_least(Binding::Product, left), sign, second), Binding::Product)
            }
            Operator::Divide if self.is_typeset => {
                (Mark::Fraction(Box::new([self.marks(left), self.marks(right)])), Binding::Factor)
            }
            Operator::Divide => {
                let is_compound = matches!(right, Term::Figure(figure) if figure.unit.contains(['/', '·']));
                let below = self.after_sign(if is_compound { Binding::Atom } else { Binding::Factor }, right);
                (row(self.at_least(Binding::Product, left), Sign::Over, below), Binding::Product)
            }
            Operator::Power => {
                let exponent = self.at_least(if self.is_typeset { Binding::Sum } else { Binding::Atom }, right);
                (Mark::Power(Box::new([self.at_least(Binding::Atom, left), exponent])), Binding::Factor)
            }
        }
    }

    fn function(self, function: Function, arguments: &[Term]) -> (Mark<'_>, Binding) {
        let argument = || self.marks(&arguments[0]);
        let root = |is_cubic, radicand| (Mark::Root { is_cubic, radicand: Box::new(radicand) }, Binding::Factor);
        let has_fraction = || arguments[0].any(&|term| matches!(term, Term::Binary(Operator::Divide, _)));
        match function {
            _ if !self.is_typeset => self.call(function.name(), arguments),
            Function::Sqrt | Function::Cbrt => root(function == Function::Cbrt, argument()),
            Function::Hypot => {
                let squared = |term| Mark::Power(Box::new([self.at_least(Binding::Atom, term), Mark::Digits("2")]));
                root(false, Mark::Row(vec![squared(&arguments[0]), Mark::Sign(Sign::Plus), squared(&arguments[1])]))
            }
            Function::Exp if !has_fraction() => (Mark::Power(Box::new([Mark::Word("e"), argument()])), Binding::Factor),
            Function::Abs => (fenced(Fence::Bars, argument()), Binding::Atom),
            Function::Ceil => (fenced(Fence::Ceiling, argument()), Binding::Atom),
            Function::Floor => (fenced(Fence::Floor, argument()), Binding::Atom),
            Function::Asin => self.call("arcsin", arguments),
            Function::Acos => self.call("arccos", arguments),
            Function::Atan => self.call("arctan", arguments),
            _ => self.call(function.name(), arguments),
        }
    }

    fn call<'a>(self, name: &'a str, arguments: &'a [Term]) -> (Mark<'a>, Binding) {
        let marks = arguments.iter().flat_map(|argument| [Mark::Sign(Sign::Comma), self.marks(argument)]).skip(1);
        let call = Mark::Row(vec![Mark::Word(name), fenced(Fence::Round, Mark::Row(marks.collect()))]);
        // Typeset, sin(x)² could be read as the sine of a square.
        (call, if self.is_typeset { Binding::Factor } else { Binding::Atom })
    }
}

/// The expression in the language's own syntax.
pub(crate) fn plain(term: &Term) -> String {
    let mut out = String::new();
    spell(&Printer { is_typeset: false }.marks(term), &mut out);
    out
}

fn spell(mark: &Mark, out: &mut String) {
    match mark {
        Mark::Row(marks) => marks.iter().for_each(|mark| spell(mark, out)),
        Mark::Figure(Figure { number, unit }) => {
            out.extend([number.as_str(), if unit.is_empty() { "" } else { " " }, unit])
        }
        Mark::Name(name) => out.push_str(&name.path),
        Mark::Word(text) | Mark::Digits(text) => out.push_str(text),
        Mark::Sign(sign) => out.push_str(match sign {
            Sign::Plus => " + ",
            Sign::Minus => " - ",
            Sign::Negative => "-",
            Sign::Times | Sign::Beside => " * ",
            Sign::Over => " / ",
            Sign::Comma => ", ",
            Sign::Compare(Comparator::Less) => " < ",
            Sign::Compare(Comparator::AtMost) => " <= ",
            Sign::Compare(Comparator::Greater) => " > ",
            Sign::Compare(Comparator::AtLeast) => " >= ",
        }),
        Mark::Fenced(_, inner) => {
            out.push('(');
            spell(inner, out);
            out.push(')');
        }
        Mark::Power(parts) => {
            spell(&parts[0], out);
            out.push('^');
            spell(&parts[1], out);
        }
        Mark::Fraction(_) | Mark::Root { .. } => unreachable!("only typeset working has these"),
    }
}
