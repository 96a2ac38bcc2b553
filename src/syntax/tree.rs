//! The tree of a file's entries.

use std::sync::Arc;

use super::node::{Comparator, Name, Node, Operator, WrittenUnit};
use crate::source::Span;

/// A parsed file. Statements that did not parse are left out.
#[derive(Debug, Default)]
pub(crate) struct Document {
    pub entries: Vec<Entry>,
    /// Comments between statements, `##` ones included, in order.
    pub comments: Vec<Span>,
    /// Names that the statements left out may have declared, so that their uses are not reported as well.
    pub unparsed_names: Vec<String>,
    /// How many literals were written in SI units, and how many in US units.
    pub unit_counts: (usize, usize),
    /// Words read as part of a unit that would give way to a name, as the `A` of `2N*m/A`.
    pub yielding_words: Vec<String>,
}

impl Document {
    /// Whether a `let`, a declaration or a parameter has this name, at any depth.
    pub(crate) fn declares(&self, word: &str) -> bool {
        fn declares(entries: &[Entry], word: &str) -> bool {
            entries.iter().any(|entry| match &entry.kind {
                EntryKind::Let(name, _) => name.text == word,
                EntryKind::Declaration(declaration) => declaration.names.iter().any(|name| name.text == word),
                EntryKind::Function(function) => function.parameters.iter().any(|own| own.name.text == word),
                kind => kind.body().is_some_and(|body| declares(&body.entries, word)),
            })
        }
        declares(&self.entries, word)
    }
}

#[derive(Debug)]
pub(crate) struct Entry {
    pub kind: EntryKind,
    pub span: Span,
    /// The `##` lines before it, without their marks. A gap between them is an empty line.
    pub doc: String,
}

#[derive(Debug)]
pub(crate) enum EntryKind {
    Import(Name),
    Let(Name, Stated),
    Function(FunctionDeclaration),
    Model(Model),
    Table(Table),
    Row(Row),
    /// A design in a file, or a part in a model.
    Design(Design),
    When(When),
    Include(Name),
    Share(Vec<Name>),
    Option(Arc<OptionDeclaration>),
    Declaration(Arc<Declaration>),
    Default(Name, Node),
    Lookup {
        function: Name,
        column: Name,
        key: Name,
    },
    /// Also an option's setting, and in a model a relation with one name on its left.
    Given(Given),
    Relation(Node, Node),
    Find(Vec<Wanted>),
    Check(Check),
    Expect {
        path: Name,
        value: Node,
        within: Option<Node>,
    },
    /// `expect LEFT = VALUE`, for a left side that is more than a name.
    ExpectFormula {
        left: Node,
        value: Node,
        within: Option<Node>,
    },
    Sweep(Name, Node),
    /// `vary` over a list of values or of an option's words.
    VaryOver(Name, Node),
    Plot {
        curves: Vec<Node>,
        against: Node,
    },
    Vary {
        path: Name,
        from: Node,
        to: Node,
        step: Option<Node>,
    },
    Objective(Sense, Node),
    /// `cases from FILE`. A `case` block is read as a design, since a user's model may have that name.
    Cases(DataFile),
    /// `table NAME from FILE`
    Catalogue(Name, DataFile),
    Choose {
        name: Name,
        table: Name,
    },
    Fit(Box<Fit>),
    /// `repeat COUNT < phases >`. A simulation and a phase are read as designs, since a user's model may have either name.
    Repeat(Node, Body),
    Start(Name, Node),
    Until(Node),
    /// `set PATH = VALUE when CONDITION`
    Jump {
        path: Name,
        value: Node,
        condition: Node,
    },
}

#[derive(Debug, Default)]
pub(crate) struct Body {
    pub entries: Vec<Entry>,
    /// From `<` to `>`, or to where the missing `>` belongs.
    pub span: Span,
}

/// `from FILE sheet NAME key HEADING`
#[derive(Debug)]
pub(crate) struct DataFile {
    pub path: Name,
    pub sheet: Option<Name>,
    pub key: Option<Name>,
}

/// `fit UNKNOWNS so that LEFT = RIGHT within SIZE for PATH in LIST`
#[derive(Debug)]
pub(crate) struct Fit {
    pub unknowns: Vec<Name>,
    pub sides: [Node; 2],
    pub within: Option<Node>,
    pub conditions: Vec<(Name, Node)>,
}

/// `let NAME(PARAMETERS) = BODY`
#[derive(Debug)]
pub(crate) struct FunctionDeclaration {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Node,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub name: Name,
    /// Without one it takes its argument's.
    pub kind: Option<Name>,
    pub unit: Option<WrittenUnit>,
    pub is_list: bool,
}

#[derive(Debug)]
pub(crate) struct Model {
    pub name: Name,
    pub is_fragment: bool,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) struct Table {
    pub name: Name,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) struct Row {
    pub name: Option<Name>,
    pub table: Option<Name>,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) struct Design {
    pub model: Name,
    pub name: Option<Name>,
    pub body: Body,
}

impl Design {
    /// What a load case has in place of a model.
    pub(crate) const CASE: &str = "case";

    /// Whether it is a load case, unless the user has a model of that name.
    pub(crate) fn may_be_a_case(&self) -> bool {
        self.model.text == Self::CASE
    }

    pub(crate) fn name(&self) -> &Name {
        self.name.as_ref().unwrap_or(&self.model)
    }

    /// Whether it is a simulation or a phase, unless the user has a model of that name.
    pub(crate) fn may_be_timed(&self) -> bool {
        ["simulate", "phase"].contains(&self.model.text.as_str())
    }
}

#[derive(Debug)]
pub(crate) struct When {
    pub option: Name,
    pub negated: bool,
    pub values: Vec<Name>,
    pub body: Body,
}

impl When {
    pub(crate) fn admits(&self, value: &str) -> bool {
        self.values.iter().any(|name| name.text == value) != self.negated
    }
}

#[derive(Debug)]
pub(crate) struct OptionDeclaration {
    pub name: Name,
    pub values: Vec<Name>,
    /// Tables whose rows are values too.
    pub tables: Vec<Name>,
    pub aliases: Vec<Name>,
    pub is_added: bool,
    pub doc: String,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub names: Vec<Name>,
    pub kind: Name,
    /// The unit of `Quantity in UNIT`.
    pub unit: Option<WrittenUnit>,
    pub is_signed: bool,
    pub is_list: bool,
    pub from: Option<Node>,
    pub to: Option<Node>,
    /// The ends of the range that real designs keep to.
    pub usual: [Option<Node>; 2],
    pub companion: Option<Name>,
    pub default: Option<Node>,
    pub symbol: Option<String>,
    /// What people type by mistake for it.
    pub aliases: Vec<Name>,
    /// The aliases that are another measure of it, as in `aka drum_radius * 2`, and what turns each into this one.
    pub conversions: Vec<(String, Operator, f64)>,
    /// It came after its model was first in use, so it gives way to the names of the model's users.
    pub is_added: bool,
    pub doc: String,
}

impl Declaration {
    pub(crate) fn is_motion(&self) -> bool {
        self.is_list && self.kind.text == "Segment"
    }
}

#[derive(Debug)]
pub(crate) struct Given {
    pub path: Name,
    pub stated: Stated,
    pub at: Option<Stated>,
}

impl Given {
    /// The value as one bare word, which is how an option is set.
    pub(crate) fn word(&self) -> Option<&str> {
        self.stated.value.word().filter(|_| self.at.is_none() && self.stated.tolerance.is_none())
    }
}

/// A value and its tolerance.
#[derive(Debug)]
pub(crate) struct Stated {
    pub value: Node,
    pub tolerance: Option<Band>,
    pub span: Span,
}

/// A tolerance as it is written. Its span starts at its first size.
#[derive(Debug)]
pub(crate) struct Band {
    pub sizes: Vec<(Side, Node)>,
    pub is_normal: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Both,
    Plus,
    Minus,
}

#[derive(Debug)]
pub(crate) struct Wanted {
    pub path: Name,
    pub unit: Option<WrittenUnit>,
}

#[derive(Debug)]
pub(crate) struct Check {
    pub strength: Strength,
    /// `require possible`: it makes the geometry possible, and is no limit of the design.
    pub is_geometric: bool,
    /// One more than there are comparators. A lone term is a condition with `and` or `or`.
    pub terms: Vec<Node>,
    pub comparators: Vec<Comparator>,
    pub condition: Span,
    /// These two are the text inside the quotes.
    pub message: Option<Span>,
    pub help: Option<Span>,
}

/// What a failed check is. Warnings and notes hold the span of their code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Strength {
    Require,
    Warn(Span),
    Note(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Minimize,
    Maximize,
}

impl EntryKind {
    /// The expressions of the entry's own statement.
    pub(crate) fn nodes(&self) -> Vec<&Node> {
        fn stated(stated: &Stated) -> impl Iterator<Item = &Node> {
            std::iter::once(&stated.value)
                .chain(stated.tolerance.iter().flat_map(|band| &band.sizes).map(|size| &size.1))
        }
        match self {
            Self::Let(_, value) => stated(value).collect(),
            Self::Given(given) => std::iter::once(&given.stated).chain(&given.at).flat_map(stated).collect(),
            Self::Declaration(declared) => {
                [&declared.from, &declared.to, &declared.default].into_iter().chain(&declared.usual).flatten().collect()
            }
            Self::Default(_, node)
            | Self::Sweep(_, node)
            | Self::VaryOver(_, node)
            | Self::Objective(_, node)
            | Self::Repeat(node, _)
            | Self::Start(_, node)
            | Self::Until(node)
            | Self::Function(FunctionDeclaration { body: node, .. }) => vec![node],
            Self::Check(check) => check.terms.iter().collect(),
            Self::Relation(left, right) | Self::Jump { value: left, condition: right, .. } => vec![left, right],
            Self::Expect { value, within, .. } => std::iter::once(value).chain(within).collect(),
            Self::ExpectFormula { left, value, within } => [left, value].into_iter().chain(within).collect(),
            Self::Vary { from, to, step, .. } => [from, to].into_iter().chain(step).collect(),
            Self::Fit(fit) => {
                fit.sides.iter().chain(&fit.within).chain(fit.conditions.iter().map(|own| &own.1)).collect()
            }
            Self::Plot { curves, against } => curves.iter().chain([against]).collect(),
            Self::Import(_)
            | Self::Model(_)
            | Self::Table(_)
            | Self::Row(_)
            | Self::Design(_)
            | Self::When(_)
            | Self::Include(_)
            | Self::Share(_)
            | Self::Option(_)
            | Self::Lookup { .. }
            | Self::Cases(_)
            | Self::Catalogue(..)
            | Self::Choose { .. }
            | Self::Find(_) => Vec::new(),
        }
    }

    pub(crate) fn body(&self) -> Option<&Body> {
        match self {
            Self::Model(Model { body, .. })
            | Self::Table(Table { body, .. })
            | Self::Row(Row { body, .. })
            | Self::Design(Design { body, .. })
            | Self::Repeat(_, body)
            | Self::When(When { body, .. }) => Some(body),
            _ => None,
        }
    }

    pub(super) fn body_mut(&mut self) -> Option<&mut Body> {
        match self {
            Self::Model(Model { body, .. })
            | Self::Table(Table { body, .. })
            | Self::Row(Row { body, .. })
            | Self::Design(Design { body, .. })
            | Self::Repeat(_, body)
            | Self::When(When { body, .. }) => Some(body),
            _ => None,
        }
    }
}
