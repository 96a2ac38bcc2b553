//! The one place that decides where brackets go. Text, MathML and TeX only spell out the glyphs that it sets.

use super::glyph::{Fence, Glyph, LargeSign, Sign, fenced};
use super::term::{Bounding, Conjunction, Term};
use crate::functions::{Function, Reduction};
use crate::syntax::{Comparator, Operator};

/// How tightly something holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    /// Nothing marks where the last of them ends.
    Cases,
    Joined,
    Sum,
    /// An integral or a sum, which would take in a factor after it.
    Operator,
    Product,
    /// A power, a stacked fraction or a number with its unit: a factor, but no base.
    Factor,
    Atom,
}

#[derive(Clone, Copy)]
pub(super) struct Printer {
    /// Fractions are stacked and roots drawn. If not, the glyphs spell an expression of the language.
    pub is_typeset: bool,
}

impl Printer {
    pub(super) fn glyphs(self, term: &Term) -> Glyph<'_> {
        self.bound(term).0
    }

    /// In brackets, if it would otherwise fall apart.
    fn at_least(self, least: Precedence, term: &Term) -> Glyph<'_> {
        let (glyph, precedence) = self.bound(term);
        if precedence < least { fenced(Fence::Round, glyph) } else { glyph }
    }

    /// What follows a sign, where a second sign needs brackets too.
    fn after_sign(self, least: Precedence, term: &Term) -> Glyph<'_> {
        let glyph = self.at_least(least, term);
        if glyph.is_negative() { fenced(Fence::Round, glyph) } else { glyph }
    }

    fn bound(self, term: &Term) -> (Glyph<'_>, Precedence) {
        match term {
            Term::Figure(figure) => {
                let is_plain =
                    figure.unit.is_empty() && !figure.number.starts_with('-') && !figure.number.contains('e');
                (Glyph::Figure(figure), if is_plain { Precedence::Atom } else { Precedence::Factor })
            }
            Term::Name(name) => (Glyph::Name(name), Precedence::Atom),
            Term::Verbatim(text) if text.starts_with('[') && text.find(']') == Some(text.len() - 1) => {
                (Glyph::Word(text), Precedence::Atom)
            }
            Term::Verbatim(text) => (Glyph::Word(text), Precedence::Sum),
            Term::Negate(operand) => {
                let glyphs = vec![Glyph::Sign(Sign::Negative), self.after_sign(Precedence::Product, operand)];
                (Glyph::Row(glyphs), Precedence::Product)
            }
            Term::Binary(operator, operands) => self.binary(*operator, &operands[0], &operands[1]),
            Term::Call(function, arguments) => self.function(*function, arguments),
            Term::Named(name, arguments) => self.call(name, arguments),
            Term::Rate(operand) if self.is_typeset => {
                let above = Glyph::Row(vec![Glyph::Word("d"), self.glyphs(operand)]);
                (Glyph::Fraction(Box::new([above, Glyph::Word("dt")])), Precedence::Factor)
            }
            Term::Rate(operand) => self.call("rate", std::slice::from_ref(operand)),
            Term::Comparison(terms, comparators) => {
                let mut glyphs = vec![self.at_least(Precedence::Sum, &terms[0])];
                for (&comparator, term) in comparators.iter().zip(&terms[1..]) {
                    glyphs.extend([Glyph::Sign(Sign::Compare(comparator)), self.glyphs(term)]);
                }
                (Glyph::Row(glyphs), Precedence::Sum)
            }
            Term::Joined(conjunction, terms) => {
                let word = if *conjunction == Conjunction::And { "and" } else { "or" };
                // Not everyone knows which of `and` and `or` binds the tighter.
                let parts = terms
                    .iter()
                    .flat_map(|term| [Glyph::Sign(Sign::Keyword(word)), self.at_least(Precedence::Sum, term)]);
                (Glyph::Row(parts.skip(1).collect()), Precedence::Joined)
            }
            Term::Cases(parts) if self.is_typeset => (self.cases(parts), Precedence::Cases),
            Term::Cases(parts) => self.call("if", &parts[..]),
            Term::Over(reduction, extent, parts) if self.is_typeset => self.typeset_over(*reduction, *extent, parts),
            Term::Over(reduction, extent, parts) => (self.spelt_over(*reduction, *extent, parts), Precedence::Atom),
        }
    }

    /// An `if` in the last place of another is one more case.
    fn cases(self, mut parts: &[Term; 3]) -> Glyph<'_> {
        let mut cases = Vec::new();
        loop {
            cases.push([self.glyphs(&parts[1]), Glyph::Row(vec![Glyph::Word("if\u{a0}"), self.glyphs(&parts[0])])]);
            let Term::Cases(next) = &parts[2] else { break };
            parts = next;
        }
        cases.push([self.glyphs(&parts[2]), Glyph::Word("otherwise")]);
        Glyph::Cases(cases)
    }

    fn spelt_over(self, reduction: Reduction, extent: Bounding, parts: &[Term]) -> Glyph<'_> {
        let keywords: &[&str] = match extent {
            Bounding::Between => &["for", "from", "to"],
            Bounding::Items => &["for", "in"],
            Bounding::At => &["for", "at"],
        };
        let rest = keywords
            .iter()
            .zip(&parts[1..])
            .flat_map(|(word, part)| [Glyph::Sign(Sign::Keyword(word)), self.glyphs(part)]);
        let inner = Glyph::Row(std::iter::once(self.glyphs(&parts[0])).chain(rest).collect());
        Glyph::Row(vec![Glyph::Word(reduction.name()), fenced(Fence::Round, inner)])
    }

    fn typeset_over(self, reduction: Reduction, extent: Bounding, parts: &[Term]) -> (Glyph<'_>, Precedence) {
        let (part, sign, row) = (|at: usize| self.glyphs(&parts[at]), Glyph::Sign, Glyph::Row);
        let body = || self.after_sign(Precedence::Operator, &parts[0]);
        let at_most = || sign(Sign::Compare(Comparator::AtMost));
        let range = || match extent {
            Bounding::Between => row(vec![part(2), at_most(), part(1), at_most(), part(3)]),
            Bounding::Items => row(vec![part(1), sign(Sign::Among), part(2)]),
            Bounding::At => row(vec![part(1), sign(Sign::Equals), part(2)]),
        };
        let differential = || row(vec![Glyph::Word("d"), part(1)]);
        let integral = |limits, body| {
            row(vec![Glyph::Large(LargeSign::Integral, limits), body, sign(Sign::Beside), differential()])
        };
        let mean = |body| {
            let start = self.after_sign(Precedence::Product, &parts[2]);
            let length = if parts[2].is_zero() { part(3) } else { row(vec![part(3), sign(Sign::Minus), start]) };
            row(vec![Glyph::Fraction(Box::new([Glyph::Digits("1"), length])), integral(vec![part(2), part(3)], body)])
        };
        let named = |body| row(vec![Glyph::Large(LargeSign::Word(reduction.name()), vec![range()]), body]);
        let glyph = match (reduction, extent) {
            (Reduction::Derivative, _) => return self.derivative(parts),
            (Reduction::Integral, Bounding::Between) => integral(vec![part(2), part(3)], body()),
            (Reduction::Mean, Bounding::Between) => mean(body()),
            (Reduction::Rms, Bounding::Between) => {
                let square = Glyph::Power(Box::new([self.at_least(Precedence::Atom, &parts[0]), Glyph::Digits("2")]));
                return (Glyph::Root { is_cubic: false, radicand: mean(square).into() }, Precedence::Factor);
            }
            (Reduction::Sum, Bounding::Between) => row(vec![
                Glyph::Large(LargeSign::Sum, vec![row(vec![part(1), sign(Sign::Equals), part(2)]), part(3)]),
                body(),
            ]),
            (Reduction::Sum, _) => row(vec![Glyph::Large(LargeSign::Sum, vec![range()]), body()]),
            (Reduction::Swing, Bounding::Between) => named(integral(Vec::new(), body())),
            _ => named(body()),
        };
        (glyph, Precedence::Operator)
    }

    /// Primes for a function of the variable alone, and Leibniz's notation for the rest.
    fn derivative(self, parts: &[Term]) -> (Glyph<'_>, Precedence) {
        let (mut body, mut variable, mut order) = (&parts[0], &parts[1], 1);
        while let Term::Over(Reduction::Derivative, _, inner) = body
            && inner[2] == *variable
            && (inner[1] == *variable || !inner[0].any(&|term| term == variable))
        {
            (body, variable, order) = (&inner[0], &inner[1], order + 1);
        }
        if let Term::Named(name, arguments) = body
            && arguments[..] == *std::slice::from_ref(variable)
        {
            let primed = Glyph::Primed(Glyph::Word(name).into(), order);
            return (Glyph::Row(vec![primed, fenced(Fence::Round, self.glyphs(&parts[2]))]), Precedence::Factor);
        }
        let below = Glyph::Row(vec![Glyph::Word("d"), self.glyphs(&parts[1])]);
        let operator = Glyph::Fraction(Box::new([Glyph::Word("d"), below]));
        let whole = Glyph::Row(vec![operator, self.after_sign(Precedence::Factor, &parts[0])]);
        if parts[1] == parts[2] {
            return (whole, Precedence::Operator);
        }
        let at = Glyph::Row(vec![self.glyphs(&parts[1]), Glyph::Sign(Sign::Equals), self.glyphs(&parts[2])]);
        (Glyph::Evaluated(Box::new([whole, at])), Precedence::Operator)
    }

    fn binary<'a>(self, operator: Operator, left: &'a Term, right: &'a Term) -> (Glyph<'a>, Precedence) {
        let row = |left, sign, right| Glyph::Row(vec![left, Glyph::Sign(sign), right]);
        match operator {
            Operator::Add | Operator::Subtract => {
                let sign = if operator == Operator::Add { Sign::Plus } else { Sign::Minus };
                (
                    row(self.at_least(Precedence::Sum, left), sign, self.after_sign(Precedence::Operator, right)),
                    Precedence::Sum,
                )
            }
            Operator::Multiply => {
                let is_open = self.is_typeset && matches!(right, Term::Over(..));
                let precedence = if is_open { Precedence::Operator } else { Precedence::Product };
                let second = self.after_sign(precedence, right);
                let needs_a_sign = |term: &Term| match term {
                    Term::Figure(figure) => !figure.unit.is_empty() || figure.number.contains('e'),
                    Term::Name(name) => name.is_word,
                    other => matches!(other, Term::Verbatim(_)),
                };
                let has_symbols = |term: &Term| term.any(&|term| matches!(term, Term::Name(name) if name.path != "pi"));
                let runs_together = matches!(second.first(), Glyph::Figure(_))
                    || [left, right].iter().any(|side| side.any(&needs_a_sign))
                    || !(has_symbols(right) || matches!(right, Term::Name(_)));
                let sign = if self.is_typeset && !runs_together { Sign::Beside } else { Sign::Times };
                (row(self.at_least(Precedence::Product, left), sign, second), precedence)
            }
            Operator::Divide if self.is_typeset => {
                (Glyph::Fraction(Box::new([self.glyphs(left), self.glyphs(right)])), Precedence::Factor)
            }
            Operator::Divide => {
                let is_compound = matches!(right, Term::Figure(figure) if figure.unit.contains(['/', '·', '^']));
                let below = self.after_sign(if is_compound { Precedence::Atom } else { Precedence::Factor }, right);
                (row(self.at_least(Precedence::Product, left), Sign::Over, below), Precedence::Product)
            }
            Operator::Power => {
                let exponent = self.at_least(if self.is_typeset { Precedence::Sum } else { Precedence::Atom }, right);
                (Glyph::Power(Box::new([self.at_least(Precedence::Atom, left), exponent])), Precedence::Factor)
            }
        }
    }

    fn function(self, function: Function, arguments: &[Term]) -> (Glyph<'_>, Precedence) {
        let argument = || self.glyphs(&arguments[0]);
        let root = |is_cubic, radicand| (Glyph::Root { is_cubic, radicand: Box::new(radicand) }, Precedence::Factor);
        let has_fraction = || arguments[0].any(&|term| matches!(term, Term::Binary(Operator::Divide, _)));
        match function {
            _ if !self.is_typeset => self.call(function.name(), arguments),
            Function::Sqrt | Function::Cbrt => root(function == Function::Cbrt, argument()),
            Function::Hypot => {
                let squared =
                    |term| Glyph::Power(Box::new([self.at_least(Precedence::Atom, term), Glyph::Digits("2")]));
                root(false, Glyph::Row(vec![squared(&arguments[0]), Glyph::Sign(Sign::Plus), squared(&arguments[1])]))
            }
            Function::Exp if !has_fraction() => {
                (Glyph::Power(Box::new([Glyph::Word("e"), argument()])), Precedence::Factor)
            }
            Function::Abs => (fenced(Fence::Bars, argument()), Precedence::Atom),
            Function::Ceil => (fenced(Fence::Ceiling, argument()), Precedence::Atom),
            Function::Floor => (fenced(Fence::Floor, argument()), Precedence::Atom),
            Function::Asin => self.call("arcsin", arguments),
            Function::Acos => self.call("arccos", arguments),
            Function::Atan => self.call("arctan", arguments),
            _ => self.call(function.name(), arguments),
        }
    }

    fn call<'a>(self, name: &'a str, arguments: &'a [Term]) -> (Glyph<'a>, Precedence) {
        let glyphs = arguments.iter().flat_map(|argument| [Glyph::Sign(Sign::Comma), self.glyphs(argument)]).skip(1);
        let call = Glyph::Row(vec![Glyph::Word(name), fenced(Fence::Round, Glyph::Row(glyphs.collect()))]);
        // Typeset, sin(x)² could be read as the sine of a square.
        (call, if self.is_typeset { Precedence::Factor } else { Precedence::Atom })
    }
}
