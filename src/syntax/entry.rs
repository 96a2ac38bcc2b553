//! A statement's pairs to an entry.

use std::sync::Arc;

use super::expression::infix;
use super::matching::Rule;
use super::pair::Pair;
use super::tree_builder::TreeBuilder;
use super::*;

/// A statement's children, taken by rule in the order they were written.
struct Parts<'i>(Vec<Pair<'i>>);

impl<'i> Parts<'i> {
    fn of(pair: Pair<'i>) -> Self {
        Self(pair.children().collect())
    }

    fn take(&mut self, rule: Rule) -> Option<Pair<'i>> {
        self.0.iter().position(|pair| pair.rule() == rule).map(|at| self.0.remove(at))
    }

    fn needed(&mut self, rule: Rule) -> Pair<'i> {
        self.take(rule).expect("the grammar requires this part")
    }

    fn all(&mut self, rule: Rule) -> Vec<Pair<'i>> {
        self.0.extract_if(.., |pair| pair.rule() == rule).collect()
    }

    /// The operand of a clause such as `from X`.
    fn clause(&mut self, rule: Rule) -> Option<Pair<'i>> {
        self.take(rule)?.children().last()
    }

    fn value(&mut self) -> Pair<'i> {
        self.take(Rule::range).unwrap_or_else(|| self.needed(Rule::expression))
    }
}

impl TreeBuilder<'_> {
    /// A head comes back with an empty body, for the parser to fill.
    pub(super) fn entry(&mut self, pair: Pair, doc: &str) -> EntryKind {
        let rule = pair.rule();
        let parts = &mut Parts::of(pair);
        let body = Body::default();
        match rule {
            Rule::model | Rule::fragment => {
                EntryKind::Model(Model { name: self.word(parts), is_fragment: rule == Rule::fragment, body })
            }
            Rule::table => EntryKind::Table(Table { name: self.word(parts), body }),
            Rule::row => EntryKind::Row(Row { name: self.maybe_word(parts), table: self.maybe_word(parts), body }),
            Rule::design => EntryKind::Design(Design { model: self.word(parts), name: self.maybe_word(parts), body }),
            Rule::when => {
                let negated = parts.take(Rule::not_word).is_some();
                EntryKind::When(When { option: self.word(parts), negated, values: self.words(parts), body })
            }
            Rule::binding => self.binding(parts),
            Rule::import => EntryKind::Import(self.quoted(&parts.needed(Rule::string))),
            Rule::include => EntryKind::Include(self.word(parts)),
            Rule::share => EntryKind::Share(self.names(parts.take(Rule::names))),
            Rule::option => EntryKind::Option(Arc::new(self.option(parts, doc))),
            Rule::declaration => EntryKind::Declaration(Arc::new(self.declaration(parts, doc))),
            Rule::default => EntryKind::Default(self.word(parts), self.operand(parts)),
            Rule::lookup => {
                EntryKind::Lookup { function: self.word(parts), column: self.word(parts), key: self.word(parts) }
            }
            Rule::find => EntryKind::Find(parts.all(Rule::wanted).into_iter().map(|pair| self.wanted(pair)).collect()),
            Rule::require | Rule::advice => EntryKind::Check(self.check(parts)),
            Rule::expect => match parts.take(Rule::path).map(|pair| self.name(&pair)) {
                Some(path) => EntryKind::Expect { path, value: self.operand(parts), within: self.maybe_operand(parts) },
                None => EntryKind::ExpectFormula {
                    left: self.operand(parts),
                    value: self.operand(parts),
                    within: self.maybe_operand(parts),
                },
            },
            Rule::sweep => EntryKind::Sweep(self.path(parts), self.node(parts.value())),
            Rule::vary => match (self.path(parts), parts.clause(Rule::lower).zip(parts.clause(Rule::upper))) {
                (path, Some((from, to))) => {
                    EntryKind::Vary { path, from: self.node(from), to: self.node(to), step: self.maybe_operand(parts) }
                }
                (path, None) => EntryKind::VaryOver(path, self.operand(parts)),
            },
            Rule::plot => {
                let mut curves: Vec<Node> =
                    parts.all(Rule::expression).into_iter().map(|pair| self.node(pair)).collect();
                EntryKind::Plot { against: curves.pop().expect("the grammar ends a plot with an expression"), curves }
            }
            Rule::fit => EntryKind::Fit(self.fit(parts).into()),
            Rule::objective => {
                let sense = if parts.take(Rule::minimize_word).is_some() { Sense::Minimize } else { Sense::Maximize };
                EntryKind::Objective(sense, self.operand(parts))
            }
            Rule::cases => EntryKind::Cases(self.data_file(parts)),
            Rule::catalogue => EntryKind::Catalogue(self.word(parts), self.data_file(parts)),
            Rule::choose => EntryKind::Choose { name: self.word(parts), table: self.word(parts) },
            Rule::repeat => EntryKind::Repeat(self.operand(parts), body),
            Rule::start => EntryKind::Start(self.path(parts), self.operand(parts)),
            Rule::until => EntryKind::Until(self.node(parts.needed(Rule::condition))),
            Rule::jump => EntryKind::Jump {
                path: self.path(parts),
                value: self.operand(parts),
                condition: self.node(parts.needed(Rule::condition)),
            },
            Rule::relation => EntryKind::Relation(self.operand(parts), self.operand(parts)),
            _ => EntryKind::Given(Given {
                path: self.path(parts),
                stated: self.stated(parts.needed(Rule::stated)),
                at: parts.take(Rule::stated).map(|pair| self.stated(pair)),
            }),
        }
    }

    fn word(&self, parts: &mut Parts) -> Name {
        self.name(&parts.needed(Rule::name))
    }

    fn maybe_word(&self, parts: &mut Parts) -> Option<Name> {
        parts.take(Rule::name).map(|pair| self.name(&pair))
    }

    fn words(&self, parts: &mut Parts) -> Vec<Name> {
        parts.all(Rule::name).iter().map(|pair| self.name(pair)).collect()
    }

    fn names(&self, pair: Option<Pair>) -> Vec<Name> {
        pair.into_iter().flat_map(Pair::children).map(|pair| self.name(&pair)).collect()
    }

    fn path(&self, parts: &mut Parts) -> Name {
        self.name(&parts.needed(Rule::path))
    }

    fn operand(&mut self, parts: &mut Parts) -> Node {
        self.node(parts.needed(Rule::expression))
    }

    fn maybe_operand(&mut self, parts: &mut Parts) -> Option<Node> {
        parts.take(Rule::expression).map(|pair| self.node(pair))
    }

    fn data_file(&mut self, parts: &mut Parts) -> DataFile {
        DataFile {
            path: self.quoted(&parts.needed(Rule::string)),
            sheet: parts.clause(Rule::sheet).map(|pair| self.quoted(&pair)),
            key: parts.clause(Rule::key).map(|pair| self.quoted(&pair)),
        }
    }

    fn binding(&mut self, parts: &mut Parts) -> EntryKind {
        let (name, stated) = (self.word(parts), self.stated(parts.needed(Rule::stated)));
        let Some(parameters) = parts.take(Rule::parameters) else { return EntryKind::Let(name, stated) };
        if let Some(tolerance) = stated.tolerance {
            self.mistake(
                tolerance.span,
                "a function cannot have a tolerance",
                "put it on a `let` that the function uses",
            );
        }
        let parameters = parameters.children().map(|pair| {
            let parts = &mut Parts::of(pair);
            let (name, kind) = (self.word(parts), self.maybe_word(parts));
            Parameter { name, kind, unit: self.own_unit(parts), is_list: parts.take(Rule::list_word).is_some() }
        });
        EntryKind::Function(FunctionDeclaration { name, parameters: parameters.collect(), body: stated.value })
    }

    /// The unit of `Quantity in UNIT`.
    fn own_unit(&mut self, parts: &mut Parts) -> Option<WrittenUnit> {
        parts.take(Rule::in_word).and(parts.take(Rule::unit_text)).and_then(|pair| self.named_unit(&pair))
    }

    fn stated(&mut self, pair: Pair) -> Stated {
        let span = self.span(&pair);
        let parts = &mut Parts::of(pair);
        let value = self.node(parts.value());
        self.warn_of_a_drawn_tolerance(&value);
        Stated { value, tolerance: parts.take(Rule::band).map(|pair| self.band(pair)), span }
    }

    fn fit(&mut self, parts: &mut Parts) -> Fit {
        let unknowns = parts.all(Rule::path).iter().map(|pair| self.name(pair)).collect();
        let (sides, within) = ([self.operand(parts), self.operand(parts)], self.maybe_operand(parts));
        let conditions = parts.all(Rule::fit_along).into_iter().map(Parts::of);
        let conditions = conditions.map(|mut parts| (self.path(&mut parts), self.node(parts.value()))).collect();
        Fit { unknowns, sides, within, conditions }
    }

    fn wanted(&mut self, pair: Pair) -> Wanted {
        let parts = &mut Parts::of(pair);
        Wanted { path: self.path(parts), unit: parts.take(Rule::unit_text).and_then(|pair| self.named_unit(&pair)) }
    }

    fn option(&mut self, parts: &mut Parts, doc: &str) -> OptionDeclaration {
        OptionDeclaration {
            name: self.word(parts),
            values: self.words(parts),
            tables: parts.all(Rule::rows).into_iter().map(|rows| self.word(&mut Parts::of(rows))).collect(),
            aliases: self.aliases(parts).0,
            is_added: parts.take(Rule::added_word).is_some(),
            doc: doc.to_owned(),
        }
    }

    fn declaration(&mut self, parts: &mut Parts, doc: &str) -> Declaration {
        let (aliases, conversions) = self.aliases(parts);
        let declaration = Declaration {
            names: self.names(parts.take(Rule::names)),
            kind: self.word(parts),
            unit: self.own_unit(parts),
            is_signed: parts.take(Rule::signed_word).is_some(),
            is_list: parts.take(Rule::list_word).and(parts.take(Rule::of_word)).is_some(),
            from: parts.clause(Rule::lower).map(|pair| self.node(pair)),
            to: parts.clause(Rule::upper).map(|pair| self.node(pair)),
            usual: parts.take(Rule::usual).map(|pair| self.usual(&mut Parts::of(pair))).unwrap_or_default(),
            companion: parts.clause(Rule::companion).map(|pair| self.name(&pair)),
            default: parts.clause(Rule::initial).map(|pair| self.node(pair)),
            symbol: parts.clause(Rule::symbol).map(|pair| self.quoted(&pair).text),
            aliases,
            conversions,
            is_added: parts.take(Rule::added_word).is_some(),
            doc: doc.to_owned(),
        };
        if let Some(repeated) = parts.0.first() {
            self.mistake(self.span(repeated), "this declaration says the same thing twice", "keep one of the two");
        }
        declaration
    }

    fn aliases(&self, parts: &mut Parts) -> (Vec<Name>, Vec<(String, Operator, f64)>) {
        let (mut names, mut conversions) = (Vec::new(), Vec::new());
        for alias in parts.take(Rule::aliases).map(|pair| Parts::of(pair).all(Rule::alias)).unwrap_or_default() {
            let parts = &mut Parts::of(alias);
            let name = self.word(parts);
            if let [operator, number] = &parts.0[..]
                && let (Some((operator, ..)), Ok(number)) = (infix(operator.rule()), number.text().parse())
            {
                conversions.push((name.text.clone(), operator, number));
            }
            names.push(name);
        }
        (names, conversions)
    }

    fn usual(&mut self, parts: &mut Parts) -> [Option<Node>; 2] {
        let low = parts.clause(Rule::lower).or_else(|| parts.take(Rule::expression));
        [low, parts.clause(Rule::upper)].map(|end| end.map(|pair| self.node(pair)))
    }

    fn check(&mut self, parts: &mut Parts) -> Check {
        let strength = match self.maybe_word(parts) {
            Some(code) if parts.take(Rule::warn_word).is_some() => Strength::Warn(code.span),
            Some(code) => Strength::Note(code.span),
            None => Strength::Require,
        };
        let condition = parts.needed(Rule::condition);
        let span = self.span(&condition);
        let (terms, comparators) = match self.node(condition) {
            Node { kind: NodeKind::Compare(terms, comparators), .. } => (terms, comparators),
            joined => (vec![joined], Vec::new()),
        };
        let is_geometric = parts.take(Rule::possible_word).is_some();
        let mut text = |rule| parts.clause(rule).map(|pair| self.quoted(&pair).span);
        Check {
            strength,
            is_geometric,
            terms,
            comparators,
            condition: span,
            message: text(Rule::message),
            help: text(Rule::remedy),
        }
    }
}
