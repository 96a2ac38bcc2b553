//! An expression's flat run of pairs to a tree.

use std::iter::Peekable;
use std::vec;

use super::matching::Rule;
use super::pair::Pair;
use super::tree_builder::TreeBuilder;
use super::{Node, NodeKind, Operator, Spacing, mistakes};
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::units::superscript_value;

pub(super) type Pairs<'i> = Peekable<vec::IntoIter<Pair<'i>>>;

/// A sign binds more loosely than a power, so that `-x^2` is `-(x^2)`.
const SIGN: u8 = 3;

/// The operator, and how tightly it binds on its left and on its right.
pub(super) fn infix(rule: Rule) -> Option<(Operator, u8, u8)> {
    Some(match rule {
        Rule::plus => (Operator::Add, 1, 2),
        Rule::minus => (Operator::Subtract, 1, 2),
        Rule::times => (Operator::Multiply, 2, 3),
        Rule::over => (Operator::Divide, 2, 3),
        Rule::power => (Operator::Power, 4, 4),
        _ => return None,
    })
}

pub(super) fn binary(operator: Operator, left: Node, right: Node) -> Node {
    Node { span: left.span.to(right.span), kind: NodeKind::Binary(operator, Box::new([left, right])) }
}

impl TreeBuilder<'_> {
    pub(super) fn mistake(&mut self, span: Span, message: &str, help: &str) -> NodeKind {
        self.diagnostics.push(Diagnostic::error(code::SYNTAX, message).at(span).help(help));
        NodeKind::Invalid
    }

    /// An expression, a condition or a range.
    pub(super) fn node(&mut self, pair: Pair) -> Node {
        let span = self.span(&pair);
        match pair.rule() {
            Rule::clause | Rule::condition => return self.clause(pair),
            Rule::bracketed => return Node { span, ..self.clause(pair) },
            _ => {}
        }
        if pair.rule() == Rule::range {
            let counted = pair.children().any(|part| part.rule() == Rule::count_word);
            let parts = pair.children().filter(|part| part.rule() == Rule::expression).map(|part| self.node(part));
            let spacing = if counted { Spacing::Count } else { Spacing::Step };
            let kind = parts
                .collect::<Box<[Node]>>()
                .try_into()
                .map_or(NodeKind::Invalid, |parts| NodeKind::Range(parts, spacing));
            return Node { kind, span };
        }
        let mut pairs = pair.children().collect::<Vec<_>>().into_iter().peekable();
        let node = self.climb(&mut pairs, 0, None);
        let Some(unit) = pairs.next().and_then(|conversion| conversion.children().next()) else { return node };
        let kind = self.named_unit(&unit).map_or(NodeKind::Invalid, |unit| NodeKind::Convert(node.into(), unit.into()));
        Node { kind, span }
    }

    /// Precedence climbing. `after` is the operator just before, if any.
    fn climb(&mut self, pairs: &mut Pairs, least: u8, after: Option<Operator>) -> Node {
        let first = pairs.next().expect("the grammar puts a term after every operator");
        let start = self.span(&first);
        let mut left = match first.rule() {
            rule @ (Rule::minus | Rule::plus) => {
                let operand = self.climb(pairs, least.max(SIGN), after);
                let span = start.to(operand.span);
                Node { kind: if rule == Rule::minus { NodeKind::Negate(operand.into()) } else { operand.kind }, span }
            }
            _ => self.primary(first, pairs, after),
        };
        if let Some(superscript) = pairs.next_if(|pair| pair.rule() == Rule::superscript) {
            let span = self.span(&superscript);
            let kind = match superscript_value(superscript.text()) {
                Some(0) if matches!(left.kind, NodeKind::Number(_, None)) => {
                    self.diagnostics.push(mistakes::raised_zero(span));
                    NodeKind::Invalid
                }
                Some(power) => NodeKind::Number(power.into(), None),
                None => self.mistake(span, "this power is too large", "check its digits"),
            };
            left = binary(Operator::Power, left, Node { kind, span });
        }
        while let Some((operator, _, right)) =
            pairs.peek().and_then(|pair| infix(pair.rule())).filter(|op| op.1 >= least)
        {
            pairs.next();
            left = binary(operator, left, self.climb(pairs, right, Some(operator)));
        }
        left
    }

    fn primary(&mut self, pair: Pair, pairs: &mut Pairs, after: Option<Operator>) -> Node {
        let span = self.span(&pair);
        let kind = match pair.rule() {
            Rule::literal | Rule::list => return self.measured(pair, pairs, after),
            Rule::group => pair.children().next().map_or(NodeKind::Invalid, |inner| self.node(inner).kind),
            Rule::string => NodeKind::Text(self.quoted(&pair).text),
            Rule::call => {
                let mut parts = pair.children();
                let name = parts.next().map(|name| self.name(&name));
                name.zip(parts.next())
                    .map_or(NodeKind::Invalid, |(name, items)| NodeKind::Call(name, self.items(items)))
            }
            _ if pair.text().ends_with('.') => {
                self.mistake(span, "a name is missing after this `.`", "write `DESIGN.QUANTITY`")
            }
            _ => NodeKind::Path(self.name(&pair).text),
        };
        Node { kind, span }
    }

    pub(super) fn items(&mut self, pair: Pair) -> Vec<Node> {
        let items: Vec<Node> = pair.children().map(|item| self.node(item)).collect();
        // `[0,25, 0,3]` parts its items with a space, so the commas without one are inside numbers.
        let spaced = |two: &[Node]| two[1].span.start > two[0].span.end + 1;
        let digits = |node: &Node| {
            let text = &self.text[node.span.range()];
            &text[..text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-').len()]
        };
        let suspect = items.windows(2).find(|two| {
            let (whole, part) = (digits(&two[0]), digits(&two[1]));
            let padded = part.len() > 1 && part.starts_with('0');
            let one_number = whole.len() == two[0].span.range().len() && part.starts_with(|c: char| c.is_ascii_digit());
            one_number && !spaced(two) && (padded || items.windows(2).take(16).any(spaced))
        });
        if let Some([whole, part]) = suspect {
            let span = Span { end: part.span.start + digits(part).len() as u32, ..whole.span };
            let mut error = mistakes::comma_in_number(digits(whole), digits(part), span);
            error.help =
                error.help.take().map(|help| format!("{help}; between two items, put a space after the comma"));
            self.diagnostics.push(error);
        }
        items
    }
}
