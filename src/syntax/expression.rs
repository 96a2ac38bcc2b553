//! An expression's flat run of pairs to a tree.

use std::iter::Peekable;
use std::vec;

use super::lexemes::is_name_character;
use super::matching::Rule;
use super::pair::Pair;
use super::tree_builder::TreeBuilder;
use super::{Node, NodeKind, Operator, Spacing, WrittenUnit, mistakes};
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::units::{Unit, UnitSystem, rounded, superscript_value};

type Pairs<'i> = Peekable<vec::IntoIter<Pair<'i>>>;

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

fn binary(operator: Operator, left: Node, right: Node) -> Node {
    Node { span: left.span.to(right.span), kind: NodeKind::Binary(operator, Box::new([left, right])) }
}

/// The value of `1.2 × 10^6` or `10³`, and whether a factor stands before the ten.
fn power_of_ten(text: &str) -> (f64, bool) {
    let text = text.replace('−', "-");
    let (factor, power) =
        text.split_once(['×', '*', 'x', 'X']).map_or((None, &*text), |(a, b)| (Some(a.trim()), b.trim()));
    let power = &power["10".len()..];
    let exponent = power.strip_prefix('^').map_or_else(|| superscript_value(power), |digits| digits.parse().ok());
    let factor_value: f64 = factor.map_or(Ok(1.0), str::parse).unwrap_or(f64::NAN);
    // Read as text, the value is the nearest double.
    (
        exponent.and_then(|exponent| format!("{factor_value}e{exponent}").parse().ok()).unwrap_or(f64::NAN),
        factor.is_some(),
    )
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

    fn items(&mut self, pair: Pair) -> Vec<Node> {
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

    /// A number or a list, with its unit.
    fn measured(&mut self, pair: Pair, pairs: &mut Pairs, after: Option<Operator>) -> Node {
        let whole = self.span(&pair);
        let mut parts = pair.children();
        let bare = parts.next().expect("the grammar starts these with a number or brackets");
        let bare_span = self.span(&bare);
        if matches!(bare.rule(), Rule::ratio | Rule::degrees) {
            return Node { kind: self.in_two_parts(&bare), span: bare_span };
        }
        let unit = match parts.next() {
            Some(word) => self.attached_unit(self.span(&word), bare_span, pairs).map(Some),
            None if after == Some(Operator::Power) || bare.rule() == Rule::of_pi => Ok(None),
            None => self.reciprocal_unit(pairs),
        };
        let Ok(unit) = unit else {
            // The rest of a unit that begins badly is not a list of unknown names.
            let mut span = whole;
            let run = self.text[whole.end as usize..].find(|c| " \n;,>".contains(c)).unwrap_or(usize::MAX);
            let is_joined = |pair: &Pair| infix(pair.rule()).is_some() || pair.rule() == Rule::superscript;
            while let Some(joint) =
                pairs.next_if(|pair| is_joined(pair) && (self.span(pair).end - whole.end) < run as u32)
            {
                span = span.to(self.span(&joint));
                while let Some(term) = pairs.next_if(|_| infix(joint.rule()).is_some()) {
                    span = span.to(self.span(&term));
                    if infix(term.rule()).is_none() {
                        break;
                    }
                }
            }
            return Node { kind: NodeKind::Invalid, span };
        };
        let span = unit.as_ref().map_or(bare_span, |unit| bare_span.to(unit.span));
        let number = |pair: Pair| pair.text().replace('−', "-").parse().unwrap_or(f64::NAN);
        let value = match bare.rule() {
            Rule::brackets => return Node { kind: NodeKind::List(self.items(bare), unit), span },
            Rule::fraction if matches!(after, Some(Operator::Divide | Operator::Power)) => {
                let kind =
                    self.mistake(span, "this could be a fraction or a further division", "add brackets to say which");
                return Node { kind, span };
            }
            Rule::of_pi => {
                let is_raised = pairs.peek().is_some_and(|next| matches!(next.rule(), Rule::power | Rule::superscript));
                if is_raised || matches!(after, Some(Operator::Divide | Operator::Power)) {
                    let kind =
                        self.mistake(span, "this could be one number or a product of two", "add brackets to say which");
                    return Node { kind, span };
                }
                let digits = bare.text().trim_end_matches('π');
                let factor: f64 = digits.replace('−', "-").parse().unwrap_or(f64::NAN);
                if unit.is_none() && factor.is_finite() {
                    let middle = span.start + digits.len() as u32;
                    let pi = Node { kind: NodeKind::Path("π".to_owned()), span: Span { start: middle, ..span } };
                    let factor = Node { kind: NodeKind::Number(factor, None), span: Span { end: middle, ..span } };
                    return binary(Operator::Multiply, factor, pi);
                }
                factor * std::f64::consts::PI
            }
            Rule::scientific => match power_of_ten(bare.text()) {
                (_, true) if matches!(after, Some(Operator::Divide | Operator::Power)) => {
                    let kind = self.mistake(
                        span,
                        "this could be one number or a further product",
                        "add brackets to say which",
                    );
                    return Node { kind, span };
                }
                (value, _) => value,
            },
            Rule::fraction => bare.children().map(number).reduce(|above, below| above / below).unwrap_or(f64::NAN),
            _ => number(bare),
        };
        let kind = if unit.as_ref().map_or(value, |unit| unit.unit.to_si(value)).is_finite() {
            NodeKind::Number(value, unit)
        } else {
            self.mistake(span, "this number is too large, or divides by zero", "numbers go up to about 1e308")
        };
        Node { kind, span }
    }

    /// `8:1` or `12°30'`.
    fn in_two_parts(&mut self, pair: &Pair) -> NodeKind {
        let (text, span) = (pair.text().trim_end_matches(['\'', '′', '’']), self.span(pair));
        let (first, second) = text.split_once([':', '°', 'º']).unwrap_or_default();
        let [a, b] = [first, second].map(|part| part.trim().replace('−', "-").parse().unwrap_or(f64::NAN));
        if pair.rule() == Rule::degrees {
            let sign = Span {
                start: span.start + first.len() as u32,
                end: span.start + (text.len() - second.len()) as u32,
                ..span
            };
            return match Unit::parse("deg").filter(|_| b < 60.0 && a.is_finite()) {
                Some(unit) => NodeKind::Number(a + b / 60.0, Some(Box::new(WrittenUnit { unit, span: sign }))),
                None => {
                    self.mistake(span, "a degree has sixty minutes", "write the angle as a decimal, such as `12.5deg`")
                }
            };
        }
        if !(a / b).is_finite() {
            return self.mistake(span, "this number is too large, or divides by zero", "numbers go up to about 1e308");
        }
        if a < b {
            let (first, second) = (first.trim(), second.trim());
            let message =
                format!("`{text}` is read as {}, though books write ratios either way round", rounded(a / b, 4));
            let help = format!("write `{first}/{second}` if that is meant, or else `{second}:{first}`");
            self.diagnostics.push(Diagnostic::warning(code::RATIO_ORDER, message).at(span).help(help));
        }
        NodeKind::Number(a / b, None)
    }

    /// The `/min` of `35/min`. Other units after a slash are far more often names, as in `1/t`.
    fn reciprocal_unit(&mut self, pairs: &mut Pairs) -> Result<Option<Box<WrittenUnit>>, ()> {
        const DENOMINATORS: [&str; 16] = [
            "s", "sec", "second", "min", "minute", "h", "hr", "hour", "K", "degC", "degF", "°C", "°F", "mm", "rev",
            "rad",
        ];
        let Some(slash) = pairs.peek().filter(|pair| pair.text() == "/").map(|pair| self.span(pair)) else {
            return Ok(None);
        };
        let rest = &self.text[slash.end as usize..];
        let word = rest.split(|c| !is_name_character(c)).next().unwrap_or_default();
        if DENOMINATORS.contains(&word) && Unit::leading(&self.text[slash.start as usize..]).is_some() {
            self.attached_unit(slash, slash, pairs).map(Some)
        } else {
            Ok(None)
        }
    }

    /// The unit that begins with `word`, taking from `pairs` whatever else belongs to it.
    fn attached_unit(&mut self, word: Span, number: Span, pairs: &mut Pairs) -> Result<Box<WrittenUnit>, ()> {
        let text = self.text;
        let read = Unit::leading_unless(&text[word.start as usize..], &mut |word| self.is_name(word));
        let read = read.filter(|(_, length)| *length >= word.range().len());
        let Some((unit, length)) = read else {
            self.unknown_unit(word, Some(number));
            return Err(());
        };
        let span = Span { end: word.start + length as u32, ..word };
        let mut end = word.end;
        while let Some(pair) = pairs.next_if(|pair| self.span(pair).start < span.end) {
            end = self.span(&pair).end;
        }
        if end > span.end || pairs.peek().is_some_and(|pair| matches!(pair.rule(), Rule::power | Rule::superscript)) {
            let help =
                "a unit takes whole powers with no spaces, as in `W/(m^2*K)`; to raise the value, write `(5mm)^2`";
            self.diagnostics.push(Diagnostic::error(code::UNIT, "this unit does not end clearly").at(span).help(help));
            return Err(());
        }
        self.count(unit);
        Ok(Box::new(WrittenUnit { unit, span }))
    }

    /// The unit after `->` or `in`.
    pub(super) fn named_unit(&mut self, pair: &Pair) -> Option<WrittenUnit> {
        let (text, span) = (pair.text(), self.span(pair));
        let unit = Unit::parse(text);
        if unit.is_none() {
            let known = Unit::leading(text).map_or(0, |(_, length)| text.ceil_char_boundary(length + 1));
            self.unknown_unit(
                Span { start: span.start + if known < text.len() { known as u32 } else { 0 }, ..span },
                None,
            );
        }
        Some(WrittenUnit { unit: unit?, span })
    }

    fn count(&mut self, unit: Unit) {
        match unit.system {
            Some(UnitSystem::Si) => self.unit_counts.0 += 1,
            Some(UnitSystem::Us) => self.unit_counts.1 += 1,
            None => {}
        }
    }

    fn unknown_unit(&mut self, span: Span, number: Option<Span>) {
        self.diagnostics.push(mistakes::unknown_unit(self.text, span, number, None));
    }
}
