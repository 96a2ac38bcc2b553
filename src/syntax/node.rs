//! The tree of an expression.

use crate::source::Span;
use crate::units::Unit;

/// A name, or several joined by dots. Both mu characters are spelt `mu` here.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparator {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct WrittenUnit {
    pub unit: Unit,
    pub span: Span,
}

/// An expression as written. A span takes in the brackets around it.
#[derive(Debug)]
pub(crate) struct Node {
    pub kind: NodeKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum NodeKind {
    Number(f64, Option<Box<WrittenUnit>>),
    Path(String),
    Text(String),
    List(Vec<Node>, Option<Box<WrittenUnit>>),
    /// The start, the end, and the step or the count.
    Range(Box<[Node; 3]>, Spacing),
    Call(Name, Vec<Node>),
    Negate(Box<Node>),
    Binary(Operator, Box<[Node; 2]>),
    Convert(Box<Node>, Box<WrittenUnit>),
    /// A chain, with one more term than comparators.
    Compare(Vec<Node>, Vec<Comparator>),
    Join(Connective, Vec<Node>),
    For(Box<For>),
    /// A mistake that has been reported.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

/// `BODY for VARIABLE ...`
#[derive(Debug)]
pub(crate) struct For {
    pub body: Node,
    pub variable: Name,
    pub reach: Reach,
    /// The condition after `if`.
    pub filter: Option<Node>,
}

#[derive(Debug)]
pub(crate) enum Reach {
    /// `from A to B`
    Between([Node; 2]),
    At(Node),
    In(Node),
}

impl Reach {
    fn nodes(&self) -> &[Node] {
        match self {
            Self::Between(ends) => ends,
            Self::At(node) | Self::In(node) => std::slice::from_ref(node),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    Step,
    Count,
}

impl Node {
    pub(crate) fn word(&self) -> Option<&str> {
        self.path().filter(|path| !path.contains('.'))
    }

    pub(crate) fn path(&self) -> Option<&str> {
        if let NodeKind::Path(path) = &self.kind { Some(path) } else { None }
    }

    /// The expressions directly inside it, in the order they are written.
    pub(crate) fn children(&self) -> impl Iterator<Item = &Node> {
        let (first, rest): (Option<&Node>, &[Node]) = match &self.kind {
            NodeKind::List(nodes, _)
            | NodeKind::Call(_, nodes)
            | NodeKind::Compare(nodes, _)
            | NodeKind::Join(_, nodes) => (None, nodes),
            NodeKind::Range(parts, _) => (None, &parts[..]),
            NodeKind::Binary(_, operands) => (None, &operands[..]),
            NodeKind::Negate(inner) | NodeKind::Convert(inner, _) => (Some(inner), &[]),
            NodeKind::For(form) => (Some(&form.body), form.reach.nodes()),
            NodeKind::Number(..) | NodeKind::Path(_) | NodeKind::Text(_) | NodeKind::Invalid => (None, &[]),
        };
        let filter = if let NodeKind::For(form) = &self.kind { form.filter.as_ref() } else { None };
        first.into_iter().chain(rest).chain(filter)
    }

    /// Calls `visit` on this expression and on every one inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Node)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// The unit after a number or a list.
    pub(crate) fn attached_unit(&self) -> Option<&WrittenUnit> {
        if let NodeKind::Number(_, unit) | NodeKind::List(_, unit) = &self.kind { unit.as_deref() } else { None }
    }
}
