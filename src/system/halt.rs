//! Why a simulation's run came to no proper end.

use super::expr::Var;
use crate::diagnostic::code;
use crate::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct Halt {
    pub run: usize,
    pub phase: usize,
    pub time: f64,
    pub reason: Reason,
    /// By quantity, at that instant.
    pub values: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reason {
    /// Time itself ran out, or else the steps of a phase that nothing is sure to end.
    NeverEnds {
        has_settled: bool,
    },
    /// The condition is reached only by rounding.
    Creeps(Span),
    TooLong,
    /// With the `set` or the friction, if it is one.
    Chatters(Option<Span>),
    RunsAway(Var),
    OutOfBounds(Var),
    /// With the relation that should give it, or the formula itself if it has no name.
    NoValue(Option<Var>, Span),
    /// These two are of an unknown that is searched for.
    Lost(Var),
    Several(Var, Vec<f64>),
    BadFriction(Span),
    /// A tied state came into the phase with this other value.
    Untied(Var, f64),
    BadCount(Span, f64),
    /// Two jumps at one instant give a quantity different values.
    Clash(Span, Span),
    Interrupted,
}

impl Reason {
    pub(crate) fn code(&self) -> &'static str {
        match self {
            Self::NeverEnds { .. } | Self::Creeps(_) | Self::TooLong | Self::Interrupted => code::NEVER_ENDS,
            Self::Chatters(_) => code::CHATTERS,
            Self::RunsAway(_)
            | Self::OutOfBounds(_)
            | Self::NoValue(..)
            | Self::BadFriction(_)
            | Self::BadCount(..) => code::RANGE,
            Self::Lost(_) | Self::Several(..) => code::NO_SOLUTION,
            Self::Untied(..) | Self::Clash(..) => code::CONFLICT,
        }
    }
}
