//! Tolerances, and the sums that look like them.

use super::matching::Rule;
use super::pair::Pair;
use super::tree_builder::TreeBuilder;
use super::{Band, Node, NodeKind, Operator, Side};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::source::Span;

const SIGNS: [char; 4] = ['+', '-', '−', '–'];

impl Band {
    /// As it would be typed after a value, with each size as `size` writes it.
    pub(crate) fn written(&self, size: impl Fn(&Node) -> String) -> String {
        let sizes: String = self.sizes.iter().map(|(side, node)| format!(" {} {}", side.word(), size(node))).collect();
        sizes + if self.is_normal { " normal" } else { "" }
    }
}

impl Side {
    fn word(self) -> &'static str {
        match self {
            Self::Both => "+-",
            Self::Plus => "plus",
            Self::Minus => "minus",
        }
    }
}

/// The end of `0.35 +0.05 -0.10` or of `0.35 +0.05/-0.10`, which is arithmetic here and a tolerance on a drawing.
pub(super) struct Drawn<'t> {
    pub span: Span,
    sizes: [(Side, &'t str); 2],
}

impl<'t> Drawn<'t> {
    pub(super) fn within(text: &'t str, value: &Node) -> Option<Self> {
        let NodeKind::Binary(Operator::Add | Operator::Subtract, outer) = &value.kind else { return None };
        let (nominal, first, second) = match (&outer[0].kind, &outer[1].kind) {
            (_, NodeKind::Binary(Operator::Divide, sizes)) => (&outer[0], &sizes[0], &sizes[1]),
            (NodeKind::Binary(Operator::Add | Operator::Subtract, inner), _) => (&inner[0], &inner[1], &outer[1]),
            _ => return None,
        };
        let signed = |before: &Node, size: &Node| {
            let bare = if let NodeKind::Negate(bare) = &size.kind { bare } else { size };
            let typed = text[before.span.end as usize..size.span.end as usize].trim_start_matches([' ', '/']);
            let digits = typed.strip_prefix(SIGNS).filter(|rest| rest.starts_with(|c| "0123456789.".contains(c)))?;
            let side = if typed.starts_with('+') { Side::Plus } else { Side::Minus };
            matches!(bare.kind, NodeKind::Number(..)).then_some((side, digits))
        };
        let sizes = [signed(nominal, first)?, signed(first, second)?];
        let span = Span { start: nominal.span.end + 1, ..second.span };
        text[nominal.span.end as usize..].starts_with(' ').then_some(Self { span, sizes })
    }
}

impl TreeBuilder<'_> {
    pub(super) fn band(&mut self, pair: Pair) -> Band {
        let mut band = Band { sizes: Vec::new(), is_normal: false, span: self.span(&pair) };
        for part in pair.children() {
            let side = match part.rule() {
                Rule::upwards => Side::Plus,
                Rule::downwards => Side::Minus,
                _ => Side::Both,
            };
            band.is_normal |= part.rule() == Rule::normal_word;
            let size = part.children().find(|inner| inner.rule() == Rule::expression);
            band.sizes.extend(size.map(|size| (side, self.node(size))));
        }
        band.span = band.sizes.iter().map(|(_, size)| size.span).reduce(Span::to).unwrap_or(band.span);
        band
    }

    pub(super) fn warn_of_a_drawn_tolerance(&mut self, value: &Node) {
        let Some(Drawn { span, sizes: [first, second] }) = Drawn::within(self.text, value) else { return };
        let warning = Diagnostic::warning(code::ONE_SIDED, "this is worked out as arithmetic, and is no tolerance");
        let band = format!("{} {} {} {}", first.0.word(), first.1, second.0.word(), second.1);
        let otherwise = "for arithmetic, put a space after each sign";
        self.diagnostics.push(match first.0 == second.0 {
            true => warning.at(span).help(format!("for a tolerance, give its middle and `+-`; {otherwise}")),
            false => warning
                .at(span)
                .help(format!("for a tolerance, write `{}`; {otherwise}", clipped(&band)))
                .fix(span, band),
        });
    }
}
