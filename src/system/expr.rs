//! Expressions, and the conditions, lists and motions that they hold and are held by.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::lookup::Lookup;
use super::quantity::Measure;
use super::series::{Rows, Series};
use crate::functions::{Fault, Function, MeasuredLift, Native, Reduction, StandardLaw};
use crate::source::Span;
use crate::syntax::{Comparator, Operator};
use crate::units::{Notation, ShownUnit};

/// A quantity's place in the system, and in every array of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub u32);

impl Var {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An expression in SI, with its names resolved and its units checked.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    /// A plain number that nobody typed.
    Number(f64),
    /// A value with the text that states it, such as `90deg` or `pi`.
    Literal(f64, Span),
    Var(Var),
    Local(Local),
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    Call(Function, Box<[Expr]>),
    Native(Box<NativeCall>),
    Lookup(Arc<Lookup>, Box<Expr>),
    If(Box<Conditional>),
    Applied(Box<Applied>),
    Over(Box<Over>),
    Deferred(Box<Deferred>),
}

/// A value that needs a plan of its own, as a simulation's result does. It has none until that plan is linked to it.
#[derive(Clone, Debug)]
pub(crate) struct Deferred {
    pub promise: Arc<Promise>,
    /// What the routine takes after the link's inputs.
    pub arguments: Vec<Expr>,
    /// Which of the link's outputs it is, counting from zero.
    pub place: Expr,
    /// The link's inputs, once something has been put in place of any of them.
    pub(super) changed_inputs: Option<Vec<Expr>>,
}

#[derive(Debug)]
pub(crate) struct Promise {
    /// The text that asks for it.
    pub span: Span,
    pub measure: Measure,
    /// Why it has no value where the routine gives an infinity.
    pub absence: Option<Fault>,
    pub link: OnceLock<Link>,
}

#[derive(Debug)]
pub(crate) struct Link {
    /// An `Arc<dyn Routine>` or an `Arc<Program>`, which only later stages can name.
    pub routine: Box<dyn Any + Send + Sync>,
    pub inputs: Vec<Expr>,
    pub outputs: std::ops::Range<usize>,
}

impl Deferred {
    pub(crate) fn expr(promise: &Arc<Promise>, arguments: &[Expr], place: Expr) -> Expr {
        let (promise, arguments) = (promise.clone(), arguments.to_vec());
        Expr::Deferred(Box::new(Self { promise, arguments, place, changed_inputs: None }))
    }

    pub(crate) fn inputs(&self) -> &[Expr] {
        let linked = || self.promise.link.get().map(|link| &link.inputs);
        self.changed_inputs.as_ref().or_else(linked).map_or(&[], Vec::as_slice)
    }
}

/// A function's parameter, the variable of a `for`, or a list's item. Each one made is equal only to its copies.
#[derive(Clone, Debug)]
pub(crate) struct Local(Arc<(String, Measure)>);

impl Local {
    pub(crate) fn new(name: impl Into<String>, measure: Measure) -> Self {
        Self(Arc::new((name.into(), measure)))
    }

    pub(crate) fn name(&self) -> &str {
        &self.0.0
    }

    pub(crate) fn measure(&self) -> Measure {
        self.0.1
    }
}

impl PartialEq for Local {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct NativeCall {
    pub function: &'static Native,
    /// Each with the text that states it.
    pub operands: Vec<(Operand, Span)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Operand {
    /// A number; or, for a list that nobody gave, the list's own quantity, which never has a value.
    Scalar(Expr),
    List(List),
    Motion(Arc<MotionExpr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Conditional {
    pub condition: Condition,
    /// Where it holds, and where it does not.
    pub branches: [Expr; 2],
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Chain(Chain),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Comparisons such as `a < b <= c`.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// One more than there are comparators.
    pub terms: Vec<Expr>,
    pub comparators: Vec<Comparator>,
    /// What the terms measure, and the unit that a limit among them was typed in.
    pub measure: Measure,
    pub unit: Option<Box<ShownUnit>>,
}

/// A function written in the language, checked for one set of argument types.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: String,
    /// Its name where it is declared.
    pub span: Span,
    /// One for each argument. Where that is a list or a motion, the body holds it in the parameter's place.
    pub parameters: Vec<Local>,
    pub body: Expr,
    pub measure: Measure,
}

#[derive(Clone, Debug)]
pub(crate) struct Applied {
    pub definition: Arc<Definition>,
    /// Each with the text that states it.
    pub arguments: Vec<(Operand, Span)>,
}

/// An integral, a sum, an extreme or a derivative.
#[derive(Clone, Debug)]
pub(crate) struct Over {
    pub reduction: Reduction,
    pub local: Local,
    pub body: Expr,
    pub domain: Domain,
    /// What the result measures.
    pub measure: Measure,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Domain {
    /// Every value between two; for a sum, every whole number.
    Range([Expr; 2]),
    /// With the text that states the list.
    Items(List, Span),
    /// For a derivative.
    At(Expr),
}

/// Its length is known before solving, and is never zero.
#[derive(Clone, Debug)]
pub(crate) enum List {
    Fixed(Series),
    /// Written out, with some item that depends on a quantity.
    Exprs(Arc<[Expr]>),
    Mapped(Arc<Mapped>),
    /// Of two lists of one length, with at least two items.
    Sampled(Sampled, Arc<[List; 2]>),
}

/// An expression worked out item by item.
#[derive(Debug)]
pub(crate) struct Mapped {
    /// At least one, all of one length, each with what stands for its item.
    pub sources: Vec<(Local, List)>,
    pub item: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sampled {
    Cumulative,
    Gradient,
}

#[derive(Debug)]
pub(crate) struct MotionExpr {
    pub segments: Vec<SegmentExpr>,
    /// What its lifts measure: a length, or for a rocker an angle.
    pub lift: Measure,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct SegmentExpr {
    pub stroke: Stroke,
    pub lift: Expr,
    pub angle: Expr,
    pub law: Law,
    pub span: Span,
}

/// Which way the follower moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stroke {
    Rise,
    Dwell,
    Fall,
}

#[derive(Clone, Debug)]
pub(crate) enum Law {
    Standard(StandardLaw),
    /// A function of one plain number.
    Own(Arc<Definition>),
    /// The segment is a rise, whatever the readings do, and takes its sizes from them.
    Measured(Arc<MeasuredLift>),
}

impl Expr {
    pub(crate) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
        Expr::Binary(operator, Box::new([left, right]))
    }

    pub(crate) fn call(function: Function, argument: Expr) -> Expr {
        Expr::Call(function, Box::new([argument]))
    }

    pub(crate) fn pow(self, exponent: Expr) -> Expr {
        Expr::binary(Operator::Power, self, exponent)
    }

    pub(crate) fn as_var(&self) -> Option<Var> {
        if let Expr::Var(var) = self { Some(*var) } else { None }
    }

    pub(crate) fn as_number(&self) -> Option<f64> {
        if let Expr::Number(value) | Expr::Literal(value, _) = self { Some(*value) } else { None }
    }
}

impl Chain {
    /// The unit for a value and its limit: the one that the limit was typed in, or else one that suits the limit.
    pub(crate) fn unit_for(&self, limit: f64, notation: Notation) -> ShownUnit {
        self.unit.as_deref().cloned().unwrap_or_else(|| self.measure.unit(limit, notation))
    }
}

impl Condition {
    /// In the order of the text.
    pub(crate) fn chains(&self) -> Vec<&Chain> {
        match self {
            Condition::Chain(chain) => vec![chain],
            Condition::All(parts) | Condition::Any(parts) => parts.iter().flat_map(Condition::chains).collect(),
        }
    }

    pub(crate) fn as_chain(&self) -> Option<&Chain> {
        if let Condition::Chain(chain) = self { Some(chain) } else { None }
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = &Expr> {
        self.chains().into_iter().flat_map(|chain| &chain.terms)
    }
}

impl List {
    /// The rows of its table that it has items for, unless that is all of them.
    pub(crate) fn rows(&self) -> Option<&Arc<Rows>> {
        match self {
            List::Fixed(Series::Listed(numbers)) => numbers.rows.as_ref(),
            List::Mapped(mapped) => mapped.sources.iter().find_map(|(_, list)| list.rows()),
            List::Sampled(_, lists) => lists.iter().find_map(List::rows),
            List::Fixed(Series::Even { .. }) | List::Exprs(_) => None,
        }
    }

    /// How many rows it spans, its gaps included.
    pub(crate) fn extent(&self) -> usize {
        self.rows().map_or(self.len(), |rows| rows.count)
    }

    /// Whether its only gaps are after its last item, which makes it simply a shorter list.
    pub(crate) fn is_unbroken(&self) -> bool {
        self.row_of(self.len() - 1) as usize == self.len() - 1
    }

    /// The row of an item. Both count from zero.
    pub(crate) fn row_of(&self, place: usize) -> u32 {
        self.rows().map_or(place as u32, |rows| rows.filled[place])
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            List::Fixed(series) => series.len(),
            List::Exprs(items) => items.len(),
            List::Mapped(mapped) => mapped.sources[0].1.len(),
            List::Sampled(_, lists) => lists[0].len(),
        }
    }
}

impl SegmentExpr {
    pub(crate) fn measured(readings: MeasuredLift, span: Span) -> Self {
        let (lift, angle) = (Expr::Number(readings.travel), Expr::Number(readings.angle));
        Self { stroke: Stroke::Rise, lift, angle, law: Law::Measured(readings.into()), span }
    }
}

impl Law {
    pub(crate) fn name(&self) -> &str {
        match self {
            Law::Standard(law) => law.name(),
            Law::Own(definition) => &definition.name,
            Law::Measured(_) => "measured",
        }
    }
}
