//! A `simulate` block as it was checked: what holds in each phase, and what is read from a run.

use std::ops::Range;
use std::sync::{Arc, Weak};

use super::Equation;
use super::expr::{Condition, Expr, Local, Promise, Var};
use super::quantity::Measure;
use crate::source::Span;
use crate::units::ShownUnit;

#[derive(Clone, Debug)]
pub(crate) struct Simulation {
    /// The full path.
    pub name: String,
    pub head: Span,
    pub design: Option<usize>,
    pub time: Var,
    pub elapsed: Var,
    pub duration: Var,
    /// The quantities that it and its phases declare, which are the ones to show.
    pub members: Vec<Var>,
    /// What holds in every phase.
    pub common: Rules,
    /// A simulation that names none has one, with no name and no rules of its own.
    pub phases: Vec<Phase>,
    pub schedule: Vec<Stretch>,
    /// Each quantity whose rate is used, and the quantity that stands for that.
    pub rates: Vec<(Var, Var)>,
    pub frictions: Vec<Friction>,
    pub probes: Vec<Probe>,
    pub plots: Vec<HistoryPlot>,
    /// Lists that its relations need and that nobody gave, so that it cannot run.
    pub missing: Vec<Var>,
}

/// A simulation, or one of its phases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub run: usize,
    pub phase: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub equations: Vec<Equation>,
    pub starts: Vec<Start>,
    pub jumps: Vec<Jump>,
    /// Any one of them ends it.
    pub ends: Vec<Trigger>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Phase {
    pub name: String,
    pub head: Span,
    pub rules: Rules,
}

/// Phases that run in order, once or so many times.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub phases: Range<usize>,
    pub count: Option<(Expr, Span)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Start {
    pub var: Var,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Trigger {
    pub condition: Condition,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Jump {
    pub var: Var,
    pub value: Expr,
    pub trigger: Trigger,
    pub span: Span,
}

/// One call of `friction` or `one_way`.
#[derive(Clone, Debug)]
pub(crate) struct Friction {
    /// The quantity that stands for the call.
    pub force: Var,
    pub slip: Expr,
    pub sliding: Expr,
    pub holding: Expr,
    pub is_one_way: bool,
    /// The outermost call.
    pub span: Span,
}

/// Something that is read from a run.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub reading: Reading,
    pub phase: Option<usize>,
    pub passes: Passes,
    /// What stands in it for the arguments that its promise is called with.
    pub parameters: Vec<Local>,
    /// It is a model's own check, which is judged only where its quantities have values.
    pub is_optional: bool,
    /// Gone if nothing kept the result.
    pub promise: Weak<Promise>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Reading {
    First(Expr),
    Last(Expr),
    /// Each of `reads`, at the first instant at which `score` is greatest.
    Peak {
        score: Expr,
        reads: Vec<Expr>,
    },
    Integral(Expr),
    Mean(Expr),
    /// The root of the mean of this square.
    Rms(Expr),
    At(Expr, Times),
    When(Condition),
}

#[derive(Clone, Debug)]
pub(crate) enum Times {
    One(Expr),
    /// In rising order.
    Listed(Arc<Vec<f64>>),
}

/// What is made of a phase's results from the passes of its `repeat`.
#[derive(Clone, Debug)]
pub(crate) enum Passes {
    /// One result for all of them together. It is also that of whatever does not repeat.
    Together,
    /// One result for each, if it is known before solving how many there are.
    Each(Option<usize>),
    /// Counting from 1.
    Nth(Expr),
    Last,
    Least,
    Greatest,
    Sum,
    Mean,
    Rms,
}

/// `plot CURVES against HISTORY`
#[derive(Clone, Debug)]
pub(crate) struct HistoryPlot {
    pub curves: Vec<Traced>,
    pub against: Traced,
    pub phase: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Traced {
    pub expr: Expr,
    pub measure: Measure,
    pub unit: Option<ShownUnit>,
    /// Its text, which is its label.
    pub span: Span,
}

impl Simulation {
    pub(crate) fn rules_mut(&mut self, phase: Option<usize>) -> &mut Rules {
        phase.map_or(&mut self.common, |phase| &mut self.phases[phase].rules)
    }

    /// The rules of the whole, and then of each phase.
    pub(crate) fn all_rules(&self) -> impl Iterator<Item = &Rules> {
        std::iter::once(&self.common).chain(self.phases.iter().map(|phase| &phase.rules))
    }

    /// The count of the `repeat` that a phase is in.
    pub(crate) fn count_of(&self, phase: usize) -> Option<&(Expr, Span)> {
        self.schedule.iter().find(|stretch| stretch.phases.contains(&phase))?.count.as_ref()
    }
}

impl Rules {
    pub(crate) fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let triggers = self.ends.iter().chain(self.jumps.iter().map(|jump| &jump.trigger));
        (self.equations.iter().flat_map(|equation| [&equation.left, &equation.right]))
            .chain(self.jumps.iter().map(|jump| &jump.value))
            .chain(triggers.flat_map(|trigger| trigger.condition.terms()))
    }
}

impl Friction {
    pub(crate) fn exprs(&self) -> [&Expr; 3] {
        [&self.slip, &self.sliding, &self.holding]
    }
}

impl Reading {
    pub(crate) fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::First(expr) | Self::Last(expr) | Self::Integral(expr) | Self::Mean(expr) | Self::Rms(expr) => {
                vec![expr]
            }
            Self::Peak { score, reads } => std::iter::once(score).chain(reads).collect(),
            Self::At(expr, Times::One(time)) => vec![expr, time],
            Self::At(expr, Times::Listed(_)) => vec![expr],
            Self::When(condition) => condition.terms().collect(),
        }
    }

    pub(crate) fn replaced(&self, replace: &dyn Fn(&Expr) -> Option<Expr>) -> Self {
        let inner = |expr: &Expr| expr.replaced(replace);
        match self {
            Self::First(expr) => Self::First(inner(expr)),
            Self::Last(expr) => Self::Last(inner(expr)),
            Self::Peak { score, reads } => Self::Peak { score: inner(score), reads: reads.iter().map(inner).collect() },
            Self::Integral(expr) => Self::Integral(inner(expr)),
            Self::Mean(expr) => Self::Mean(inner(expr)),
            Self::Rms(expr) => Self::Rms(inner(expr)),
            Self::At(expr, Times::One(time)) => Self::At(inner(expr), Times::One(inner(time))),
            Self::At(expr, times) => Self::At(inner(expr), times.clone()),
            Self::When(condition) => Self::When(condition.replaced(replace)),
        }
    }

    /// How many numbers it gives.
    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Peak { reads, .. } => reads.len(),
            Self::At(_, Times::Listed(times)) => times.len(),
            _ => 1,
        }
    }
}

impl Probe {
    /// Of the whole run, and with no promise to keep.
    pub(crate) fn of_run(reading: Reading, span: Span) -> Self {
        let (passes, promise) = (Passes::Together, Weak::new());
        Self { reading, phase: None, passes, parameters: Vec::new(), is_optional: true, promise, span }
    }

    pub(crate) fn exprs(&self) -> Vec<&Expr> {
        let mut exprs = self.reading.exprs();
        if let Passes::Nth(pass) = &self.passes {
            exprs.push(pass);
        }
        exprs
    }

    pub(crate) fn outputs(&self) -> usize {
        if let Passes::Each(Some(count)) = self.passes { count } else { self.reading.width() }
    }
}
