//! Comparisons, the words that join them, and `for`.

use super::matching::Rule;
use super::pair::Pair;
use super::tree_builder::TreeBuilder;
use super::{Comparator, Connective, For, Node, NodeKind, Reach, Spacing};

fn comparator(pair: &Pair) -> Option<Comparator> {
    Some(match (pair.rule(), pair.text().len() > 1) {
        (Rule::below, false) => Comparator::Less,
        (Rule::below, true) => Comparator::AtMost,
        (Rule::above, false) => Comparator::Greater,
        (Rule::above, true) => Comparator::AtLeast,
        _ => return None,
    })
}

/// One node for several, or the only one as it is.
fn gathered(mut nodes: Vec<Node>, kind: impl FnOnce(Vec<Node>) -> NodeKind) -> Node {
    match &nodes[..] {
        [first, .., last] => Node { span: first.span.to(last.span), kind: kind(nodes) },
        _ => nodes.pop().expect("the grammar puts an operand on each side of every word"),
    }
}

impl TreeBuilder<'_> {
    /// Operands with comparators, `and` and `or` between them, which bind in that order, and perhaps a `for` after.
    pub(super) fn clause(&mut self, pair: Pair) -> Node {
        let mut pairs: Vec<_> = pair.children().collect();
        let binder = pairs.pop_if(|last| last.rule() == Rule::binder);
        let alternatives = pairs.split(|pair| pair.rule() == Rule::or_word).map(|pairs| {
            let chains = pairs.split(|pair| pair.rule() == Rule::and_word).map(|chain| self.chain(chain));
            gathered(chains.collect(), |nodes| NodeKind::Join(Connective::And, nodes))
        });
        let body = gathered(alternatives.collect(), |nodes| NodeKind::Join(Connective::Or, nodes));
        match binder {
            Some(binder) => Node { span: body.span.to(self.span(&binder)), kind: self.bound(body, binder) },
            None => body,
        }
    }

    fn chain(&mut self, pairs: &[Pair]) -> Node {
        let terms = pairs.iter().step_by(2).map(|pair| self.node(*pair)).collect();
        let comparators: Vec<Comparator> = pairs.iter().filter_map(comparator).collect();
        let descends = comparators.iter().any(|own| matches!(own, Comparator::Greater | Comparator::AtLeast));
        let is_misshapen = descends && comparators.len() > 1;
        let node = gathered(terms, |terms| NodeKind::Compare(terms, comparators));
        if is_misshapen {
            let help = "write it as `A < X < B`, or join two comparisons with `and`";
            return Node { kind: self.mistake(node.span, "a chain of comparisons only ascends", help), ..node };
        }
        node
    }

    fn bound(&mut self, body: Node, binder: Pair) -> NodeKind {
        let mut parts: Vec<_> = binder.children().collect();
        let filter = parts.pop_if(|last| last.rule() == Rule::filter).and_then(|filter| filter.children().last());
        let reach = match &parts[2..] {
            [word, operand] if word.rule() == Rule::at_word => Reach::At(self.node(*operand)),
            [_, operand] => Reach::In(self.node(*operand)),
            stretch => self.stretch(stretch[0]),
        };
        let filter = filter.map(|condition| self.node(condition));
        NodeKind::For(Box::new(For { body, variable: self.name(&parts[1]), reach, filter }))
    }

    /// With a step or a count, `from A to B` is a list.
    fn stretch(&mut self, pair: Pair) -> Reach {
        let span = self.span(&pair);
        let is_counted = pair.children().any(|part| part.rule() == Rule::count_word);
        let mut nodes = pair.children().filter(|part| part.rule() == Rule::enclosed).map(|part| self.node(part));
        let [from, to] = [(); 2].map(|()| nodes.next().expect("the grammar gives a stretch two ends"));
        let Some(third) = nodes.next() else { return Reach::Between([from, to]) };
        let spacing = if is_counted { Spacing::Count } else { Spacing::Step };
        Reach::In(Node { kind: NodeKind::Range(Box::new([from, to, third]), spacing), span })
    }
}
