//! An expression as it is shown: names and rounded figures, but no brackets yet.

use crate::functions::{Function, Reduction};
use crate::syntax::{Comparator, Operator};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    Figure(Figure),
    Name(Identifier),
    /// Source text that is shown as it stands, such as a list.
    Verbatim(String),
    Negate(Box<Term>),
    /// The derivative by time.
    Rate(Box<Term>),
    Binary(Operator, Box<[Term; 2]>),
    Call(Function, Vec<Term>),
    /// A native function or a table's lookup.
    Named(String, Vec<Term>),
    /// One more term than there are comparators.
    Comparison(Vec<Term>, Vec<Comparator>),
    Joined(Conjunction, Vec<Term>),
    /// The condition, the value where it holds, and the value elsewhere.
    Cases(Box<[Term; 3]>),
    /// The expression, the name of its variable, and then what `Bounding` says.
    Over(Reduction, Bounding, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Conjunction {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bounding {
    /// Two ends.
    Between,
    /// A list.
    Items,
    /// One value.
    At,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Figure {
    pub number: String,
    /// As it is printed; empty for a plain number.
    pub unit: String,
}

/// Text shows the path, and typeset working the symbol.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Identifier {
    pub path: String,
    pub symbol: String,
    pub subscript: String,
    /// The symbol is a name that stands in for one, so it is set upright and never beside another without a sign.
    pub is_word: bool,
}

impl Term {
    pub(crate) fn figure(number: impl Into<String>, unit: impl Into<String>) -> Self {
        Self::Figure(Figure { number: number.into(), unit: unit.into() })
    }

    pub(crate) fn constant(path: &str, symbol: &str, subscript: &str) -> Self {
        Self::Name(Identifier { path: path.into(), symbol: symbol.into(), subscript: subscript.into(), is_word: false })
    }

    pub(crate) fn binary(operator: Operator, left: Term, right: Term) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    pub(crate) fn operands(&self) -> &[Term] {
        match self {
            Self::Negate(operand) | Self::Rate(operand) => std::slice::from_ref(operand),
            Self::Binary(_, operands) => &operands[..],
            Self::Cases(operands) => &operands[..],
            Self::Call(_, operands)
            | Self::Named(_, operands)
            | Self::Comparison(operands, _)
            | Self::Joined(_, operands)
            | Self::Over(_, _, operands) => operands,
            Self::Figure(_) | Self::Name(_) | Self::Verbatim(_) => &[],
        }
    }

    pub(crate) fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.any(test))
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Figure(figure) if figure.number == "0" && !figure.unit.starts_with('°'))
    }

    /// Made of plain numbers only, which the language refuses to read as an angle.
    pub(crate) fn is_bare(&self) -> bool {
        use Function::*;
        match self {
            Self::Figure(figure) => figure.unit.is_empty() || figure.unit == "%",
            Self::Negate(_)
            | Self::Binary(..)
            | Self::Call(Sqrt | Cbrt | Abs | Ceil | Floor | Round | Min | Max | Hypot | RoundUp | Mod, _) => {
                self.operands().iter().all(Self::is_bare)
            }
            Self::Cases(parts) => parts[1..].iter().all(Self::is_bare),
            _ => false,
        }
    }

    /// The same value, as an angle that the language accepts.
    pub(crate) fn in_radians(self) -> Self {
        match self {
            _ if !self.is_bare() => self,
            Self::Figure(Figure { number, unit }) if unit.is_empty() => Self::figure(number, "rad"),
            _ => Self::binary(Operator::Multiply, self, Self::figure("1", "rad")),
        }
    }
}
