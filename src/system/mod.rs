//! A checked file as one flat system of equations, each knowing where it came from.

mod algebra;
mod derivation;
mod expr;
mod fit;
mod halt;
mod lookup;
mod quantity;
mod revision;
mod series;
mod simulation;
mod study;
mod walk;

pub(crate) use derivation::Derivation;
pub(crate) use expr::{
    Applied, Chain, Condition, Conditional, Deferred, Definition, Domain, Expr, Law, Link, List, Local, Mapped,
    MotionExpr, NativeCall, Operand, Over, Promise, Sampled, SegmentExpr, Stroke, Var,
};
pub(crate) use fit::{Fit, Fitted, Within};
pub(crate) use halt::{Halt, Reason};
pub(crate) use lookup::Lookup;
pub(crate) use quantity::{Bounds, Measure, Quantity, Role};
pub(crate) use revision::Revision;
pub(crate) use series::{Rows, Series};
pub(crate) use simulation::{
    Friction, HistoryPlot, Jump, Passes, Phase, Place, Probe, Reading, Rules, Simulation, Start, Stretch, Times,
    Traced, Trigger,
};
pub(crate) use study::{Catalogue, DataColumn, Objective, Study, Sweep, Swept, Tolerance, Varied};

use std::ops::{Index, Range};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Severity, code};
use crate::source::{Sources, Span};
use crate::syntax::Strength;
use crate::units::{Notation, ShownUnit};

#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub quantities: Vec<Quantity>,
    pub equations: Vec<Equation>,
    /// How each equation with [`Basis::Derived`] was found.
    pub derivations: Vec<Arc<Derivation>>,
    pub designs: Vec<Design>,
    pub checks: Vec<Check>,
    pub finds: Vec<Find>,
    pub expectations: Vec<Expectation>,
    /// The lists and motions that were given or named by a `let`, and where.
    pub lists: FxHashMap<Var, (Operand, Span)>,
    /// How a list was worked out item by item, kept for the working even when its numbers are known.
    pub list_formulas: FxHashMap<Var, Arc<Mapped>>,
    pub plots: Vec<Plot>,
    pub simulations: Vec<Simulation>,
    pub revisions: Vec<Revision>,
    pub fits: Vec<Fit>,
    pub fitted: Vec<Fitted>,
    pub study: Study,
    /// Bad data kept a model from stating some of its relations, so nothing is solved.
    pub lacks_relations: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Design {
    pub name: String,
    pub variant: Arc<Variant>,
    /// Its quantities, those of its parts last.
    pub vars: Range<u32>,
    /// The model's name and its own.
    pub head: Span,
}

/// A model with its options chosen.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub model: String,
    /// A user's model may have the name of one in the library.
    pub is_built_in: bool,
    /// The library's models and fragments that it includes, at any depth.
    pub includes: Vec<String>,
    pub choices: Vec<Choice>,
    pub parts: Vec<(String, Arc<Variant>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub option: String,
    pub value: String,
    pub is_default: bool,
    /// Whether it picks between relations, rather than only switching limits on.
    pub shapes_results: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub left: Expr,
    pub right: Expr,
    pub basis: Basis,
    pub span: Span,
    /// An index into [`System::designs`].
    pub design: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Basis {
    /// A model's relation.
    Model,
    /// A `share` between a part and its model.
    Tie,
    /// It follows from other equations by algebra. An index into [`System::derivations`].
    Derived(usize),
    /// A relation in the user's design.
    Stated,
    /// A given or a `let`, with its value as typed.
    Given(Span),
    /// A default. One that is named in `find` gives way to the other givens.
    Default { gives_way: bool },
}

impl Equation {
    /// Makes a quantity known to a plan, whose user supplies its value.
    pub(crate) fn placeholder(var: Var, basis: Basis) -> Self {
        Self { left: Expr::Var(var), right: Expr::Number(0.0), basis, span: Span::default(), design: None }
    }

    /// The quantity that a given or a default is for.
    pub(crate) fn subject(&self) -> Option<Var> {
        self.left.as_var().filter(|_| matches!(self.basis, Basis::Given(_) | Basis::Default { .. }))
    }

    /// Whether the user wrote it or could overrule it.
    pub(crate) fn is_input(&self) -> bool {
        !matches!(self.basis, Basis::Model | Basis::Tie | Basis::Derived(_))
    }

    /// Each quantity in it, once.
    pub(crate) fn vars(&self) -> Vec<Var> {
        Expr::vars_of([&self.left, &self.right])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub strength: Strength,
    /// It only makes the geometry possible, and is no limit of the design.
    pub is_geometric: bool,
    pub author: Author,
    pub claim: Condition,
    /// For one that must hold throughout a run: the worst instant, which is the one that its terms are read at.
    pub instant: Option<Expr>,
    /// The claim's text.
    pub condition: Span,
    pub message: Option<Span>,
    pub help: Option<Span>,
    pub design: Option<usize>,
    /// The path from the design to the part that it belongs to, if any.
    pub part: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Author {
    User,
    Model,
    /// A model's limit, which the user switched on with the option set at this span.
    Limit(Span),
}

impl Check {
    pub(crate) fn vars(&self) -> Vec<Var> {
        Expr::vars_of(self.claim.terms())
    }

    pub(crate) fn is_requirement(&self) -> bool {
        self.strength == Strength::Require
    }

    /// The severity and the code of its failure.
    pub(crate) fn class<'a>(&self, sources: &'a Sources) -> (Severity, &'a str) {
        match self.strength {
            Strength::Require => (Severity::Error, code::CHECK_FAILED),
            Strength::Warn(code) => (Severity::Warning, sources.text(code)),
            Strength::Note(code) => (Severity::Note, sources.text(code)),
        }
    }
}

/// `plot CURVES against LIST`. Its lists are of one length.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    pub curves: Vec<Plotted>,
    pub against: Plotted,
    pub design: Option<usize>,
    /// The path from the design to the part that it belongs to, if any.
    pub part: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Plotted {
    pub list: List,
    pub measure: Measure,
    /// The unit that it was typed in or converted to.
    pub unit: Option<ShownUnit>,
    /// Its text, which is its label.
    pub span: Span,
    /// Its points are not joined.
    pub is_scattered: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Find {
    pub var: Var,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    pub var: Var,
    pub value: Expr,
    pub within: Allowance,
    /// The unit that the expected value was typed in.
    pub unit: Option<ShownUnit>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Allowance {
    Relative(f64),
    Absolute(f64),
}

impl Index<Var> for System {
    type Output = Quantity;

    fn index(&self, var: Var) -> &Quantity {
        &self.quantities[var.index()]
    }
}

impl System {
    pub(crate) fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.quantities.len() as u32).map(Var)
    }

    /// The same system for another row of its table of load cases.
    pub(crate) fn at_row(&self, row: usize) -> Self {
        let mut system = self.clone();
        for column in &self.study.loads {
            system.equations[column.equation].right = Expr::Number(column.values[row]);
        }
        system
    }

    pub(crate) fn var_named(&self, path: &str) -> Option<Var> {
        self.vars().find(|&var| self[var].name == path)
    }

    /// A quantity's name as it is written inside `design`.
    pub(crate) fn name_in(&self, var: Var, design: Option<usize>) -> &str {
        let quantity = &self[var];
        match design {
            Some(design) if quantity.design == Some(design) => &quantity.name[self.designs[design].name.len() + 1..],
            _ => &quantity.name,
        }
    }

    /// The simulation that a result is read from, and what reads it.
    pub(crate) fn probe_of(&self, call: &Deferred) -> Option<(usize, &Probe)> {
        let is_own = |probe: &&Probe| probe.promise.as_ptr() == Arc::as_ptr(&call.promise);
        self.simulations.iter().enumerate().find_map(|(run, own)| Some((run, own.probes.iter().rfind(is_own)?)))
    }

    /// A quantity's name as it is written inside a simulation.
    pub(crate) fn name_within(&self, var: Var, run: usize) -> &str {
        let name = &self[var].name;
        name.strip_prefix(&self.simulations[run].name).and_then(|rest| rest.strip_prefix('.')).unwrap_or(name)
    }

    /// The design or part that a check belongs to; empty for one outside any design.
    pub(crate) fn owner(&self, check: &Check) -> String {
        let design = check.design.map_or("", |design| &self.designs[design].name);
        if check.part.is_empty() { design.to_owned() } else { format!("{design}.{}", check.part) }
    }

    /// A quantity's value with its unit.
    pub(crate) fn show(&self, var: Var, value: f64, notation: Notation) -> String {
        self[var].unit(value, notation).show(value, notation.digits)
    }
}

impl Design {
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        self.vars.clone().map(Var)
    }
}
