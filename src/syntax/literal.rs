//! A number or a list with its unit, in all the ways that books print them.

use super::expression::{Pairs, binary, infix};
use super::lexemes::is_name_character;
use super::matching::Rule;
use super::pair::Pair;
use super::tree_builder::TreeBuilder;
use super::{Node, NodeKind, Operator, WrittenUnit, mistakes};
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::units::{Unit, UnitSystem, rounded, superscript_value};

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
    /// A number or a list, with its unit.
    pub(super) fn measured(&mut self, pair: Pair, pairs: &mut Pairs, after: Option<Operator>) -> Node {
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
            return Node { kind: NodeKind::Invalid, span: self.with_rest_of_unit(whole, pairs) };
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

    /// Passes over what is joined on with no space: the rest of a unit that begins badly is not a list of unknown names.
    fn with_rest_of_unit(&self, start: Span, pairs: &mut Pairs) -> Span {
        let rest = &self.text[start.end as usize..];
        let end = start.end + rest.find(|c| " \n;,>".contains(c)).unwrap_or(rest.len()) as u32;
        let is_joined = |pair: &Pair| {
            (infix(pair.rule()).is_some() && self.span(pair).end < end) || pair.rule() == Rule::superscript
        };
        let mut span = start;
        while let Some(mut last) = pairs.next_if(is_joined) {
            // An operator takes its signs and its term with it.
            while let Some(next) = pairs.next_if(|_| infix(last.rule()).is_some()) {
                last = next;
            }
            span = span.to(self.span(&last));
        }
        span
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
