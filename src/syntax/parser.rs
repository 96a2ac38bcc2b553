//! Reads statement after statement, nests the blocks, and resumes after a mistake.

use std::borrow::Cow;
use std::ops::Range;

use pest::error::InputLocation;

use super::keywords::{Misspelt, misspelt_keyword};
use super::lexemes::{LexemeKind, is_name_character, is_space, lexemes};
use super::matching::{self, Match, Rule};
use super::pair::pairs;
use super::spaced_units::as_single_words;
use super::tree_builder::TreeBuilder;
use super::{Body, Document, Entry, EntryKind, mistakes, size};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, code};
use crate::limits;
use crate::source::{FileId, Span};

/// The statements of a file that were matched ahead: where each starts, in order, and which of `matches` are its own.
#[derive(Clone, Copy, Default)]
pub(crate) struct Matched {
    pub statements: &'static [(usize, Range<usize>)],
    pub matches: &'static [Match],
}

impl Matched {
    fn at(self, offset: usize) -> Option<&'static [Match]> {
        let place = self.statements.binary_search_by_key(&offset, |statement| statement.0).ok()?;
        Some(&self.matches[self.statements[place].1.clone()])
    }
}

/// Parses a user's file. What does not parse is reported and left out.
pub(crate) fn parse(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Document {
    parse_among(text, file, &[], diagnostics)
}

/// The same, where other files declare `names`. Only the whole file tells whether the `A` of `2m*A` is an ampere, so
/// one that has such a name is read a second time.
pub(crate) fn parse_among(text: &str, file: FileId, names: &[String], diagnostics: &mut Diagnostics) -> Document {
    if let Err(refusal) = size::check(text, file) {
        diagnostics.push(refusal);
        return Document::default();
    }
    let mut own = Diagnostics::default();
    let document = read(text, 0..text.len(), file, names, Matched::default(), &mut own);
    let declared: Vec<String> =
        document.yielding_words.iter().filter(|word| document.declares(word)).cloned().collect();
    if declared.is_empty() {
        diagnostics.append(own);
        return document;
    }
    read(text, 0..text.len(), file, &[names, &declared].concat(), Matched::default(), diagnostics)
}

/// Parses part of a file that is known to be within the limits.
pub(crate) fn parse_range(text: &str, range: Range<usize>, file: FileId, matched: Matched) -> Document {
    read(text, range, file, &[], matched, &mut Diagnostics::default())
}

fn read(
    text: &str,
    range: Range<usize>,
    file: FileId,
    names: &[String],
    matched: Matched,
    diagnostics: &mut Diagnostics,
) -> Document {
    let text = &text[..range.end];
    let plain = with_plain_spaces(text, range.start);
    let builder = TreeBuilder {
        text: &plain,
        typed: text,
        file,
        offset: range.start,
        unit_counts: (0, 0),
        names,
        yielding_words: Vec::new(),
        diagnostics,
    };
    let mut parser = Parser {
        builder,
        matched,
        document: Document::default(),
        open: Vec::new(),
        doc: String::new(),
        closed_early: 0,
    };
    parser.run();
    let TreeBuilder { unit_counts, yielding_words, .. } = parser.builder;
    Document { unit_counts, yielding_words, ..parser.document }
}

/// Byte for byte, so that spans fit the text as typed too.
pub(super) fn with_plain_spaces(text: &str, from: usize) -> Cow<'_, str> {
    let is_odd = |c: char| c != ' ' && c != '\n' && is_space(c);
    let may_start_one = |byte: u8| byte >= 0xC0 || (byte < b' ' && byte != b'\n');
    if !(from..).zip(text[from..].bytes()).any(|(at, byte)| may_start_one(byte) && text[at..].starts_with(is_odd)) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .flat_map(|c| if is_odd(c) { std::iter::repeat_n(' ', c.len_utf8()) } else { std::iter::repeat_n(c, 1) })
        .collect()
}

struct Parser<'a> {
    builder: TreeBuilder<'a>,
    matched: Matched,
    document: Document,
    /// Each open block with its head, which is absent if it did not parse.
    open: Vec<(Option<Entry>, Body)>,
    doc: String,
    /// Blocks closed for want of a `>`. If it turns up after all, that is the same mistake.
    closed_early: usize,
}

impl Parser<'_> {
    fn span(&self, length: usize) -> Span {
        Span::new(self.builder.file, self.builder.offset..self.builder.offset + length)
    }

    fn run(&mut self) {
        let mut line_ends = 0;
        while let Some(c) = self.builder.text[self.builder.offset..].chars().next() {
            let rest = &self.builder.text[self.builder.offset..];
            if self.open.len() > limits::NESTING {
                let message = format!("blocks are nested to a depth of more than {}", limits::NESTING);
                let refusal = Diagnostic::error(code::TOO_LARGE, message).at(self.open[limits::NESTING].1.span);
                return self.builder.diagnostics.push(refusal.help("move the inner blocks into models of their own"));
            }
            self.builder.offset += match c {
                '#' => self.comment(
                    self.builder.typed[self.builder.offset..].lines().next().unwrap_or(rest),
                    std::mem::take(&mut line_ends) > 1,
                ),
                '>' => self.closer(),
                _ if c == ';' || is_space(c) => {
                    line_ends += usize::from(c == '\n');
                    c.len_utf8()
                }
                _ if self.builder.diagnostics.is_full(Severity::Error) => return,
                _ => self.statement(rest),
            };
        }
        self.close_unclosed();
    }

    fn comment(&mut self, line: &str, after_gap: bool) -> usize {
        self.document.comments.push(self.span(line.trim_end().len()));
        if let Some(prose) = line.strip_prefix("##").filter(|prose| !prose.starts_with("##")) {
            if after_gap && !self.doc.is_empty() {
                self.doc.push('\n');
            }
            self.doc.push_str(prose.strip_prefix(' ').unwrap_or(prose).trim_end());
            self.doc.push('\n');
        }
        line.len()
    }

    fn closer(&mut self) -> usize {
        self.doc.clear();
        if !self.open.is_empty() {
            self.close(self.span(1).end);
        } else if self.closed_early > 0 {
            self.closed_early -= 1;
        } else {
            let stray = Diagnostic::error(code::SYNTAX, "this `>` closes nothing").at(self.span(1));
            self.builder
                .diagnostics
                .push(stray.help("a design reads `MODEL NAME < entries >`; a limit starts with `require`"));
        }
        1
    }

    fn close(&mut self, end: u32) {
        let Some((Some(mut entry), mut block)) = self.open.pop() else { return };
        (block.span.end, entry.span.end) = (end, end);
        block.entries.shrink_to_fit();
        if let Some(body) = entry.kind.body_mut() {
            *body = block;
        }
        self.add(entry);
    }

    fn close_unclosed(&mut self) {
        if let Some((Some(head), block)) = self.open.last() {
            let end = block.entries.last().map_or(block.span.end, |entry| entry.span.end);
            let place = Span { start: end, end, ..block.span };
            let unclosed = Diagnostic::error(code::SYNTAX, "this block is missing its closing `>`");
            let located = unclosed.label(head.span, "opened here").label(place, "`>` belongs here");
            let help = match &head.kind {
                EntryKind::Design(design) if design.may_be_a_case() => {
                    "add `>` after its last entry; a case replaces a `let` as `NAME VALUE`, without the word `let`"
                }
                _ => "add `>` after its last entry; designs, lets and models stand side by side, not inside each other",
            };
            self.builder.diagnostics.push(located.help(help).fix(place, " >"));
        }
        while !self.open.is_empty() {
            self.closed_early += 1;
            self.close(self.builder.offset as u32);
        }
    }

    fn add(&mut self, entry: Entry) {
        self.open.last_mut().map_or(&mut self.document.entries, |(_, block)| &mut block.entries).push(entry);
    }

    /// The matches of the statement that `rest` starts with, or the byte at which the grammar gave up.
    fn matched(&mut self, rest: &str) -> Result<Vec<Match>, usize> {
        let is_timed = self.is_timed();
        let attempt = |text: &str| {
            matching::statement(text, is_timed).map_err(|error| {
                let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                at
            })
        };
        let plain = attempt(rest);
        let at = match &plain {
            Err(at) => *at,
            // A `require a > b` that does not parse reads as a given named `require`, and the end of a block.
            Ok(matches)
                if rest.starts_with("require ") && matches.first().is_some_and(|first| first.rule == Rule::given) =>
            {
                0
            }
            Ok(_) => return plain,
        };
        match as_single_words(&rest[..broken_extent(rest, at).0], &mut |word| self.builder.is_name(word)) {
            Cow::Owned(masked) => attempt(&masked),
            Cow::Borrowed(_) => plain,
        }
    }

    /// Whether the innermost open block, not counting `when`, may be a simulation or a part of one.
    fn is_timed(&self) -> bool {
        let mut heads = self.open.iter().rev().filter_map(|(head, _)| Some(&head.as_ref()?.kind));
        match heads.find(|kind| !matches!(kind, EntryKind::When(_))) {
            Some(EntryKind::Design(design)) => design.may_be_timed(),
            other => matches!(other, Some(EntryKind::Repeat(..))),
        }
    }

    fn statement(&mut self, rest: &str) -> usize {
        let mut doc = std::mem::take(&mut self.doc);
        doc.truncate(doc.trim_end().len());
        let is_timed = self.is_timed();
        // The library was matched ahead as if it had no simulations.
        let is_of_time = is_timed && ["repeat", "start", "until", "set"].iter().any(|word| rest.starts_with(word));
        let ahead = self.matched.at(self.builder.offset).filter(|_| !is_of_time).map(Cow::Borrowed);
        let matches = match ahead.map_or_else(|| self.matched(rest).map(Cow::Owned), Ok) {
            Ok(matches) => matches,
            Err(at) => {
                // A line of bare words may be a head, so the grammar looked past it for a `<`. The fault is the line's own.
                let line = rest.split(['\n', '#', ';', '>']).next().unwrap_or(rest).trim_end();
                let is_bare = line.chars().all(|c| is_name_character(c) || c == ' ');
                return self.recover(rest, if is_bare { at.min(line.len()) } else { at });
            }
        };
        let mut pairs = pairs(rest, &matches);
        let Some(first) = pairs.next() else { return self.recover(rest, 0) };
        let mut span = self.builder.span(&first);
        let opener = pairs.next().map(|open| self.builder.span(&open));
        if let Some(opener) = opener {
            span = span.to(opener);
            let inside = self.builder.text[opener.end as usize..].trim_start_matches(' ');
            if inside.starts_with(|c: char| c.is_ascii_digit()) && !first.text().trim_end().contains(' ') {
                return self.recover(rest, (opener.start - span.start) as usize);
            }
        }
        // `requier a < b` reads as the head of a design, and `requier a > b` as the last given of one.
        if first.rule() == Rule::design || rest[span.range().len()..].trim_start_matches(' ').starts_with('>') {
            let is_declared = |word: &str| self.builder.text.contains(&format!("model {word}"));
            let goes_on = |slip: &Misspelt| slip.keyword == "require" && slip.length > span.range().len() + 1;
            if misspelt_keyword(rest).is_some_and(|slip| goes_on(&slip) && !is_declared(slip.word)) {
                return self.recover(rest, 0);
            }
        }
        let entry = Entry { kind: self.builder.entry(first, &doc), span, doc };
        let in_a_design = matches!(self.open.first(), Some((Some(Entry { kind: EntryKind::Design(_), .. }), _)));
        let in_a_model = matches!(self.open.first(), Some((Some(Entry { kind: EntryKind::Model(_), .. }) | None, _)));
        match entry.kind {
            EntryKind::Let(..) | EntryKind::Function(_) if in_a_model || is_timed => {}
            EntryKind::Design(_) if is_timed => {}
            EntryKind::Model(_)
            | EntryKind::Table(_)
            | EntryKind::Let(..)
            | EntryKind::Function(_)
            | EntryKind::Import(_) => self.close_unclosed(),
            EntryKind::Design(_) if in_a_design => self.close_unclosed(),
            _ => {}
        }
        match opener {
            Some(span) => self.open.push((Some(entry), Body { entries: Vec::new(), span })),
            None => self.add(entry),
        }
        span.range().len()
    }

    /// Reports a statement that failed at byte `at`, and gives its length.
    fn recover(&mut self, rest: &str, at: usize) -> usize {
        let slip = misspelt_keyword(rest);
        let (length, opens) = slip.as_ref().map_or_else(|| broken_extent(rest, at), |slip| (slip.length, slip.opens));
        let (statement, span) = (&rest[..length], self.span(length));
        let error =
            slip.as_ref().map_or_else(|| mistakes::explain(statement, at, span), |slip| slip.error(span, code::SYNTAX));
        let error = mistakes::with_cases_in_mind(error, statement);
        self.builder.diagnostics.push(mistakes::with_time_in_mind(error, statement, self.is_timed()));
        let is_a_let = statement.starts_with("let ") || slip.is_some_and(|slip| slip.keyword == "let");
        let declares = opens || is_a_let || statement.contains(':');
        let words = statement.split([':', '=']).next().unwrap_or_default().split(|c| !is_name_character(c));
        self.document
            .unparsed_names
            .extend(words.filter(|word| declares && !word.is_empty()).take(64).map(str::to_owned));
        if opens {
            self.open.push((None, Body { entries: Vec::new(), span: self.span(length) }));
        }
        length
    }
}

/// How far a statement that failed at `failed` goes on, and whether it ends by opening a block.
fn broken_extent(text: &str, failed: usize) -> (usize, bool) {
    let is_check = ["require", "warn", "note", "until ", "set "].iter().any(|keyword| text.starts_with(keyword));
    let (mut compared, mut depth, mut first_line_end) = (false, 0, None);
    for lexeme in lexemes(text) {
        let at = lexeme.start;
        let compares = || {
            let after = text[lexeme.end()..].trim_start_matches(' ');
            let is_enclosed = depth > 0
                && lexemes(after)
                    .take_while(|next| next.kind != LexemeKind::LineEnd)
                    .take(256)
                    .any(|next| next.nesting() < 0);
            (is_check && (lexeme.text == "<" || !compared))
                || is_enclosed
                || after.starts_with(|c: char| c.is_ascii_digit())
        };
        match lexeme.text {
            "\n" if at >= failed && depth <= 0 => return (at.max(1), false),
            "\n" => first_line_end = first_line_end.or((at >= failed).then_some(at)),
            "and" | "or" => compared = false,
            "<=" | ">=" => compared = true,
            "=" if text.starts_with("until ") => compared = true,
            "<" | ">" if compares() => compared = true,
            "<" | ">" | ";" if depth > 0 && first_line_end.is_some() => break,
            "<" => return (at + 1, true),
            ">" | ";" => return (at.max(1), false),
            _ => depth += lexeme.nesting(),
        }
    }
    (first_line_end.filter(|_| depth > 0).unwrap_or(text.len()), false)
}
