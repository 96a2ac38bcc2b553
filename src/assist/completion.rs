//! What can stand at a place in the main file. The name under the cursor is the one of those that is spelt like it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::names::{Interior, Names};
use super::symbol::{self, Category, Symbol};
use super::tokens::{Class, Token, tokens};
use super::variables;
use crate::library::Sort;
use crate::syntax::lexemes::{is_name_character, spelt};
use crate::syntax::{Body, EntryKind};
use crate::units::Kind;

const IN_A_FILE: &str = "let import find require expect sweep vary minimize maximize fit plot simulate case cases choose model fragment table row";
const IN_A_DESIGN: &str = "find require expect sweep vary minimize maximize plot";
const IN_A_MODEL: &str = "let option when include share default require warn note plot simulate";
const IN_A_SIMULATION: &str = "let start until set phase repeat require warn note plot";
const IN_A_TABLE: &str = "row lookup";

/// How many bytes after a word are searched for the `for` that binds it.
const LOOK_AHEAD: usize = 4096;

/// A word's surroundings.
struct Place<'a> {
    names: &'a Names<'a>,
    /// Innermost first.
    scopes: Vec<Interior<'a>>,
    keywords: &'static str,
    /// The tokens of the entry that come before the word.
    before: Vec<Token<'a>>,
    /// The parameters and `for` variables that can be named here.
    variables: Vec<Symbol>,
}

fn main_text<'a>(names: &Names<'a>) -> &'a str {
    &names.files().sources.file(names.files().main().0).text
}

/// Where the word that ends at `offset` starts, and what it could become. `current` is a design whose quantities
/// can be named outside it.
pub(crate) fn completions(names: &Names, offset: usize, current: Option<&str>) -> (usize, Vec<Symbol>) {
    let text = &main_text(names)[..offset];
    let mut before = tokens(text);
    let word = before.pop_if(|last| last.range().end == offset && is_word(last));
    if before.last().is_some_and(|last| last.range().end == offset && is_prose(last)) {
        return (offset, Vec::new());
    }
    let place = Place::new(names, before, offset, current);
    let (start, mut symbols) = match &word {
        Some(word) if word.class == Class::Unit => (word.start, place.after_number()),
        Some(word) => place.for_path(word.text, word.start),
        None => (offset, place.candidates()),
    };
    let (typed, mut seen) = (spelt(&text[start..]), FxHashSet::default());
    symbols.retain(|symbol| symbol.name.starts_with(&typed) && seen.insert(symbol.name.clone()));
    (start, symbols)
}

/// The name at `offset`, or the part of a dotted one that is there, and what it stands for.
pub(crate) fn symbol_at(names: &Names, offset: usize) -> Option<(Range<usize>, Symbol)> {
    let text = main_text(names);
    let line_end = text[offset..].find('\n').map_or(text.len(), |length| offset + length);
    let mut before = tokens(&text[..line_end]);
    let index =
        before.iter().rposition(|token| is_word(token) && (token.start..=token.range().end).contains(&offset))?;
    let mut rest = before.split_off(index).into_iter();
    let (word, next) = (rest.next()?, rest.next());
    if word.class == Class::Unit {
        return Some((word.range(), symbol::unit(word.text)?));
    }
    let end = word.text[offset - word.start..].find('.').map_or(word.range().end, |length| offset + length);
    let place = Place::new(names, before, word.start, None);
    let (start, mut symbols) = place.for_path(&text[word.start..end], word.start);
    if start == word.start && !text[end..].starts_with('(') {
        symbols.splice(..0, place.variables.iter().cloned());
    }
    symbols.extend(names.lets().chain(names.design_names()).chain(names.rows()).filter(|_| start == word.start));
    symbols.extend(place.members().filter(|_| start == word.start));
    let typed = spelt(&text[start..end]);
    symbols.retain(|symbol| symbol.name == typed && symbol.category != Category::Keyword);
    // Functions, models and designs have namespaces of their own.
    let likeliest = match next {
        _ if text[end..].starts_with('(') => Some(Category::Function),
        _ if text[end..].starts_with('.') => Some(Category::Design),
        Some(next) if place.before.is_empty() && next.class != Class::End && place.scopes.is_empty() => {
            Some(Category::Model)
        }
        _ => None,
    };
    let is_value = |symbol: &&Symbol| symbol.category != Category::Function;
    let symbol = symbols.iter().find(|symbol| Some(symbol.category) == likeliest);
    Some((start..end, symbol.or(symbols.iter().find(is_value)).or(symbols.first())?.clone()))
}

fn is_word(token: &Token) -> bool {
    matches!(token.class, Class::Name | Class::Unit | Class::Keyword)
}

fn is_prose(token: &Token) -> bool {
    matches!(token.class, Class::Comment | Class::Text)
}

impl<'a> Place<'a> {
    fn new(names: &'a Names<'a>, mut before: Vec<Token<'a>>, offset: usize, current: Option<&str>) -> Self {
        before.drain(..before.iter().rposition(Token::ends_an_entry).map_or(0, |end| end + 1));
        before.retain(|token| token.class != Class::Comment);
        let start = before.first().map_or(offset, |first| first.start);
        let text = &main_text(names)[start..];
        let ahead = tokens(&text[..text.floor_char_boundary(offset - start + LOOK_AHEAD)]).into_iter();
        let entry = ahead.take_while(|token| !token.ends_an_entry()).filter(|token| token.class != Class::Comment);
        let entry: Vec<Token> = entry.map(|token| Token { start: start + token.start, ..token }).collect();
        let variables = variables::at(&entry, offset, names.files().main().0);
        let mut place = Self { names, scopes: Vec::new(), keywords: IN_A_FILE, before, variables };
        let holds = |block: &Body| {
            let (start, end) = (block.span.start as usize, block.span.end as usize);
            start < offset && (offset < end || (offset == end && !main_text(names)[..end].ends_with('>')))
        };
        let mut entries = &names.files().main().1.entries;
        while let Some((kind, body)) =
            entries.iter().find_map(|entry| Some((&entry.kind, entry.kind.body().filter(|body| holds(body))?)))
        {
            let (scope, keywords) = match kind {
                EntryKind::Design(design) if names.is_timed(design) => {
                    (names.inside(design, place.scopes.first()), IN_A_SIMULATION)
                }
                EntryKind::Design(design) if place.keywords == IN_A_FILE => (names.inside(design, None), IN_A_DESIGN),
                EntryKind::Design(part) => (names.inside(part, place.scopes.first()), IN_A_MODEL),
                EntryKind::Model(_) => (Some(Interior::of(body)), IN_A_MODEL),
                EntryKind::Table(_) => (Some(Interior::of(body)), IN_A_TABLE),
                EntryKind::Row(row) => (row.table.as_ref().and_then(|table| names.table(table)), IN_A_TABLE),
                _ => (None, place.keywords),
            };
            place.scopes.splice(..0, scope);
            (place.keywords, entries) = (keywords, &body.entries);
        }
        place.scopes.extend(current.filter(|_| place.keywords == IN_A_FILE).and_then(|design| names.design(design)));
        place
    }

    fn members(&self) -> impl Iterator<Item = Symbol> {
        self.scopes.iter().flat_map(|scope| self.names.members(scope))
    }

    /// Where the last name of a path starts, and what it could be.
    fn for_path(&self, path: &str, start: usize) -> (usize, Vec<Symbol>) {
        match path.rsplit_once('.') {
            Some((owner, _)) => (start + owner.len() + 1, self.names.after_dot(&self.scopes, owner)),
            None => (start, self.candidates()),
        }
    }

    /// The path that the entry gives, sweeps or tests.
    fn subject(&self) -> Option<&'a str> {
        let skipped = usize::from(self.before.first()?.class == Class::Keyword);
        self.before.get(skipped).filter(|token| token.class == Class::Name).map(|token| token.text)
    }

    fn kind_of(&self, path: &str) -> Option<Kind> {
        let (symbols, name) = match path.rsplit_once('.') {
            Some((owner, name)) => (self.names.after_dot(&self.scopes, owner), name),
            None => (self.members().collect(), path),
        };
        symbols.into_iter().find(|symbol| symbol.name == name)?.kind
    }

    /// Units: only those that fit, where the entry is plain enough to tell.
    fn after_number(&self) -> Vec<Symbol> {
        let is_plain = self.before.iter().filter(|token| token.class == Class::Name).count() == 1
            && !self.before.iter().any(|token| ["at", "within", "+-", "(", "*", "/", "^"].contains(&token.text));
        let subject = match &self.before[..] {
            [.., wanted, last] if last.class == Class::Keyword => Some(wanted.text),
            _ => self.subject().filter(|_| is_plain),
        };
        symbol::units(subject.and_then(|path| self.kind_of(path)))
    }

    fn candidates(&self) -> Vec<Symbol> {
        let names = self.names;
        let Some(last) = self.before.last() else { return self.first_words() };
        let first = self.before[0].text;
        let is_keyword = self.before[0].class == Class::Keyword;
        let values = || names.option_values(&self.scopes, self.subject()?);
        match (first, last.text) {
            _ if last.class == Class::Number || ["]", "->", "→"].contains(&last.text) => self.after_number(),
            (_, "for") if last.class == Class::Keyword => Vec::new(),
            (_, ":" | "of") if first == "let" => symbol::kinds().collect(),
            ("find", "in") => self.after_number(),
            ("row", "in") | ("option", "of") => names.items(Sort::Table).collect(),
            ("include", _) => names.items(Sort::Fragment).chain(names.items(Sort::Model)).collect(),
            ("model", _) if is_keyword => names.items(Sort::Model).collect(),
            ("fragment", _) if is_keyword => names.items(Sort::Fragment).collect(),
            ("table", _) if is_keyword => names.items(Sort::Table).collect(),
            ("let", "let") | ("import" | "option" | "row", _) if is_keyword => Vec::new(),
            (_, ":" | "signed" | "of") if !is_keyword => symbol::kinds().collect(),
            ("when" | "sweep" | "vary", _) if self.before.len() > 1 && values().is_some() => {
                values().unwrap_or_default()
            }
            _ if !is_keyword && values().is_some() => values().unwrap_or_default(),
            ("find" | "share", _) | ("expect" | "sweep" | "vary" | "when" | "default", _)
                if is_keyword && (self.before.len() == 1 || last.text == ",") && !self.is_in_brackets() =>
            {
                self.members().chain(names.lets()).chain(names.design_names()).collect()
            }
            _ if self.is_naming_a_design() => Vec::new(),
            _ if self.before.len() > 1 && last.class != Class::Keyword && !last.is_dangling() => self.joining_words(),
            _ => self.in_an_expression(),
        }
    }

    /// A model's name may be a quantity's too, as `pin` and `lever` are.
    fn is_naming_a_design(&self) -> bool {
        let [first] = &self.before[..] else { return false };
        let is_first = |symbol: Symbol| symbol.name == first.text;
        self.keywords == IN_A_FILE
            && self.names.items(Sort::Model).any(is_first)
            && !self.members().chain(self.names.lets()).any(is_first)
    }

    fn is_in_brackets(&self) -> bool {
        self.before.iter().any(|token| token.text == "[" || token.text == "(")
    }

    fn first_words(&self) -> Vec<Symbol> {
        let mut symbols: Vec<Symbol> = self.members().collect();
        if [IN_A_FILE, IN_A_MODEL, IN_A_SIMULATION].contains(&self.keywords) {
            symbols.extend(self.names.items(Sort::Model));
        }
        if self.keywords == IN_A_FILE {
            symbols.extend(self.names.design_names().chain(self.names.lets()));
        }
        symbols.extend(symbol::keywords(self.keywords));
        symbols
    }

    /// What can follow a whole value.
    fn joining_words(&self) -> Vec<Symbol> {
        let words = match self.before[0].text {
            _ if self.before.iter().rev().nth(1).is_some_and(|token| token.text == "for") => "from in at",
            _ if self.is_in_brackets() => "for to and or else help within",
            "plot" => "against",
            "fit" => "so that within for in",
            "set" => "when and or",
            "until" => "and or",
            "find" => "in",
            "expect" => "within",
            "require" => "else help and or",
            "warn" | "note" => "unless else help and or",
            "sweep" | "vary" => "from to step count",
            "when" => "is",
            _ if self.before.iter().any(|token| token.text == ":") => "from to at default usual symbol aka",
            _ => "at",
        };
        let is_a_value_due = self.before.len() == 2 && ["expect", "default"].contains(&self.before[0].text);
        if is_a_value_due { self.in_an_expression() } else { symbol::keywords(words).collect() }
    }

    fn in_an_expression(&self) -> Vec<Symbol> {
        let names = self.names;
        // In a given's value, a name that is both a let and a quantity means the let.
        let is_a_given = ![IN_A_MODEL, IN_A_SIMULATION].contains(&self.keywords)
            && self.before[0].text.starts_with(is_name_character);
        let mut symbols: Vec<Symbol> = match is_a_given {
            true => names.lets().chain(self.members()).collect(),
            false => self.members().chain(names.lets()).collect(),
        };
        symbols.splice(..0, self.variables.iter().cloned());
        if self.before.iter().any(|token| ["rise", "fall"].contains(&token.text)) {
            symbols.extend(symbol::laws());
        }
        symbols.extend(
            names
                .design_names()
                .chain(symbol::functions())
                .chain(names.library_functions())
                .chain(names.lookups())
                .chain(names.rows()),
        );
        symbols
    }
}
