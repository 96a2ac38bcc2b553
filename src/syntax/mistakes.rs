//! Says what was probably meant by a statement that does not parse.

use super::lexemes::{is_name_character, is_space, lexemes};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::source::Span;
use crate::units::{Kind, Suggestion, Unit, UnitSystem, readings_of, rounded};

const SHAPES: [(&str, &str); 20] = [
    ("let", "let NAME = VALUE`, or for a function `let NAME(x, y: Length) = VALUE"),
    ("import", "import \"FILE.brk\""),
    ("find", "find NAME in UNIT, NAME"),
    ("require", "require A <= B else \"message\"`, or an ascending chain `require A <= X <= B"),
    ("warn", "warn CODE unless A <= B else \"message\""),
    ("note", "note CODE unless A <= B else \"message\""),
    ("expect", "expect NAME VALUE within 0.5%`, or `expect FORMULA = VALUE"),
    ("option", "option NAME: first | second"),
    ("when", "when OPTION is VALUE < entries >"),
    ("model", "model NAME < entries >"),
    ("fragment", "fragment NAME < entries >"),
    ("table", "table NAME < columns and rows >"),
    ("row", "row NAME in TABLE < COLUMN VALUE >"),
    ("lookup", "lookup FUNCTION: COLUMN by COLUMN"),
    ("include", "include MODEL"),
    ("share", "share NAME, NAME"),
    ("sweep", "sweep NAME from A to B step S`, `sweep NAME from A to B count N` or `sweep NAME [A, B]"),
    ("vary", "vary NAME from A to B step S` or `vary NAME [A, B]"),
    ("fit", "fit NAME, NAME so that MODEL = READINGS within 2% for NAME in LIST"),
    ("plot", "plot LIST, LIST against LIST"),
];

/// `statement` stands at `span`, and the grammar gave up at its byte `failed`.
pub(super) fn explain(statement: &str, failed: usize, span: Span) -> Diagnostic {
    let text = statement.trim_end_matches(is_space);
    let broken = Broken { text, at: text.floor_char_boundary(failed), span };
    let found = broken
        .invisible()
        .or_else(|| broken.raised_zero())
        .or_else(|| broken.lone_tolerance())
        .or_else(|| broken.gradient())
        .or_else(|| broken.number())
        .or_else(|| broken.formula())
        .or_else(|| broken.punctuation())
        .or_else(|| broken.brackets())
        .or_else(|| broken.run_on());
    found.unwrap_or_else(|| broken.general())
}

/// Mends the help for a statement of a simulation, which outside one is read as a given of that name.
pub(super) fn with_time_in_mind(error: Diagnostic, statement: &str, is_timed: bool) -> Diagnostic {
    let has = |sign: &str| lexemes(statement).any(|lexeme| lexeme.text == sign);
    let compares = ["<", "<=", ">", ">="].into_iter().any(has);
    match (statement.split(is_space).next().unwrap_or_default(), is_timed) {
        ("start", true) if !has("=") => error.help("write `start NAME = VALUE`"),
        ("until", true) if !compares => {
            error.help("write `<=` or `>=`, as in `until speed <= 0`, to say from which side it is reached")
        }
        ("set", true) if !has("when") || !has("=") || !compares => error.help("write `set NAME = VALUE when A <= B`"),
        (word @ ("start" | "set"), false) if has("=") => error.help(format!("`{word}` belongs in a `simulate` block")),
        ("until", false) if compares => error.help("`until` belongs in a `simulate` block"),
        _ => error,
    }
}

/// Mends the help for a broken `case`, `cases`, `choose` or `table ... from`.
pub(super) fn with_cases_in_mind(error: Diagnostic, statement: &str) -> Diagnostic {
    let has = |word: &str| lexemes(statement).any(|lexeme| lexeme.text == word);
    match statement.split(is_space).next().unwrap_or_default() {
        "case" if has("<") => error.help("write `case NAME < entries >`, with a name of one word such as `full_load`"),
        "cases" if has("from") => error.help("write `cases from \"FILE\"`, and perhaps `sheet \"NAME\"`"),
        "choose" if has("from") => error.help("write `table TABLE from \"FILE\"`, and then `choose NAME from TABLE`"),
        "table" if has("from") => {
            error.help("write `table NAME from \"FILE\"`, and perhaps `sheet \"NAME\"` or `key \"HEADING\"`")
        }
        _ => error,
    }
}

/// The error for a `⁰` after a number, which is how a pasted degree sign often comes out.
pub(super) fn raised_zero(span: Span) -> Diagnostic {
    let error = Diagnostic::error(code::SYNTAX, "`⁰` is a power of zero, not a degree sign").at(span);
    error.help("write `°` or `deg`").fix(span, "°")
}

/// The error for `whole,part`, which `span` covers.
pub(super) fn comma_in_number(whole: &str, part: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(code::SYNTAX, "a number cannot hold a comma").at(span);
    let (plain, decimal) = (clipped(&format!("{whole}{part}").replace(',', "")), clipped(&format!("{whole}.{part}")));
    if part.contains([',', '.']) {
        error.help(format!("write `{plain}`")).fix(span, plain)
    } else if whole.contains('.') {
        error.help("use a point for decimals, and nothing between thousands")
    } else if part.len() == 3 && whole != "0" {
        error.help(format!("write `{plain}` or `{decimal}`, whichever you mean"))
    } else {
        error.help(format!("write `{decimal}`, with a decimal point")).fix(span, decimal)
    }
}

/// The error for the word at `span` of the file's `text`, which stands after `number` where a unit should.
pub(crate) fn unknown_unit(text: &str, span: Span, number: Option<Span>, wanted: Option<Kind>) -> Diagnostic {
    let word = &text[span.range()];
    let error = Diagnostic::error(code::UNIT, format!("`{}` is not a unit", clipped(word))).at(span);
    let digits = number.map_or("1", |number| &text[number.range()]);
    let whole = number.map_or(span, |number| number.to(span));
    let readings = readings_of(word, wanted.map(Kind::dimension));
    if let [Suggestion::LetterCase(unit), Suggestion::Prefixed(base, power)] = readings[..] {
        return error.help(format!(
            "did you mean `{unit}`? Here the letter case decides the size; as it is typed, write `{digits}e{power}{base}`"
        ));
    }
    let is_sure = readings.len() == 1;
    match (readings.into_iter().next().filter(|_| !["pi", "π", "gravity"].contains(&word)), wanted) {
        _ if word == "ton" || word == "tons" => {
            error.help("write `t` for 1000 kg or `tf` for its weight, or give US and long tons in `lb`")
        }
        _ if word == "G" => error.help(format!("write `{digits} * gravity`")).fix(whole, format!("{digits} * gravity")),
        (Some(Suggestion::LetterCase(unit)), _) => error
            .help(format!("did you mean `{unit}`? Here the letter case decides which unit it is, so it is not guessed"))
            .fix(span, unit),
        (Some(Suggestion::Spelling(unit)), _) if is_sure => error.did_you_mean(span, &unit),
        (Some(Suggestion::Spelling(unit)), _) => error.help(format!("did you mean `{unit}`, or a unit like it?")),
        (Some(Suggestion::Prefixed(unit, power)), _) => match format!("{digits}e{power}").parse::<f64>() {
            Ok(value) if number.is_some() => {
                error.help(format!("write `{value}{unit}`")).fix(whole, format!("{value}{unit}"))
            }
            _ => error.help(format!("use `{unit}`: one `{word}` is `1e{power}{unit}`")),
        },
        (None, Some(kind)) if !kind.coherent_unit().is_empty() => error.help(format!(
            "convert it to a unit such as `{}` (`brk doc units` lists them); to multiply, write `*`",
            kind.unit_for(0.0, UnitSystem::Si)
        )),
        // The `pi` of `1 / 2 pi` is more likely meant below the line than above it.
        (None, _)
            if number.is_some() && (digits.contains('/') || text[..whole.range().start].trim_end().ends_with('/')) =>
        {
            error.help("to multiply, write `*`, with brackets round all that is below the line")
        }
        (None, _) if number.is_some() => {
            let written = clipped(&format!("{digits} * {}", word.replace('π', "pi")));
            error
                .help(format!("to multiply, write `{written}`; to start another entry, put `;` before it"))
                .fix(whole, written)
        }
        (None, _) => error.help("`brk doc units` lists the units"),
    }
}

struct Broken<'a> {
    text: &'a str,
    at: usize,
    span: Span,
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

impl Broken<'_> {
    fn part(&self, start: usize, end: usize) -> Span {
        Span::new(self.span.file, self.span.start as usize + start..self.span.start as usize + end)
    }

    fn error(&self, start: usize, end: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code::SYNTAX, message).at(self.part(start, end))
    }

    /// The end of the run of `wanted` characters from `start`.
    fn run(&self, start: usize, wanted: impl Fn(char) -> bool) -> usize {
        self.text.len() - self.text[start..].trim_start_matches(wanted).len()
    }

    /// The start of the run of `wanted` characters that ends at `end`.
    fn run_back(&self, end: usize, wanted: impl Fn(char) -> bool) -> usize {
        self.text[..end].trim_end_matches(wanted).len()
    }

    /// The grammar stopped at a character that the user cannot see, such as a terminal's colour code.
    fn invisible(&self) -> Option<Diagnostic> {
        let c = self.text[self.at..].chars().next().filter(|&c| c.is_control() && !is_space(c))?;
        let message = format!("there is a control character here, U+{:04X}", u32::from(c));
        let error = self.error(self.at, self.at + c.len_utf8(), message);
        Some(error.help("delete it; text copied from a terminal may hold colour codes"))
    }

    fn raised_zero(&self) -> Option<Diagnostic> {
        let before = self.text[..self.at].trim_end().strip_suffix('⁰').filter(|before| before.ends_with(is_digit))?;
        Some(raised_zero(self.part(before.len(), before.len() + '⁰'.len_utf8())))
    }

    /// `fluctuation ±0.5%`: a band about nothing.
    fn lone_tolerance(&self) -> Option<Diagnostic> {
        let name_end = self.run(0, |c| is_name_character(c) || c == '.');
        let start = self.run(name_end, |c| is_space(c) || c == '=');
        let size = ["±", "+/-", "+-"].iter().find_map(|sign| self.text[start..].strip_prefix(sign))?.trim_start();
        let digits = size.trim_end_matches(['%', ' ']);
        let (name, error) = (
            clipped(&self.text[..name_end]),
            self.error(start, self.text.len(), "a tolerance needs a value before it"),
        );
        let otherwise = format!("write `{name} VALUE +- {}`", clipped(size));
        let Ok(half) = digits.parse::<f64>() else { return Some(error.help(otherwise)) };
        let whole = format!("{}{}", rounded(2.0 * half, 12), size[digits.len()..].trim());
        let band = format!("{} either way is {whole} in all", clipped(size));
        Some(match name.contains("fluctuation") {
            true => error
                .help(format!("`{name}` is the whole band, and {band}: write `{name} {whole}`"))
                .fix(self.part(start, self.text.len()), whole),
            false => error.help(format!("{otherwise}; for a fluctuation of speed, {band}")),
        })
    }

    /// `slope 1 in 20`, whose first half reads as an inch.
    fn gradient(&self) -> Option<Diagnostic> {
        let start = self.text[..self.at].strip_suffix(" 1 in ")?.len() + 1;
        let run: f64 = self.text[self.at..].parse().ok()?;
        let error = self.error(start, self.text.len(), "`in` is an inch here, not a gradient");
        Some(error.help(format!(
            "write `atan(1/{run})` for a rise over a level run, or `asin(1/{run})` if it is along the slope"
        )))
    }

    /// A number that goes on where the grammar thinks it has ended.
    fn number(&self) -> Option<Diagnostic> {
        let end = self.run_back(self.at, is_space);
        let start = self.run_back(end, |c| is_digit(c) || c == '.');
        let (before, rest) = (&self.text[start..end], &self.text[self.at..]);
        if rest.starts_with(['¼', '½', '¾', '⅓', '⅔', '⅛', '⅜', '⅝', '⅞']) {
            let error = self.error(start, self.text.ceil_char_boundary(self.at + 1), "a fraction sign is not a number");
            return Some(error.help("write a decimal such as `1.5 in`, or a plain fraction such as `3/2 in`"));
        }
        if !before.ends_with(is_digit) {
            return None;
        }
        let more = self.run(self.at, |c| is_digit(c) || ".,/'".contains(c));
        let after = self.text[self.at..more].trim_end_matches(['/', ',']);
        let stop = self.at + after.len();
        if let Some(part) = after.strip_prefix(',').filter(|part| part.starts_with(is_digit)) {
            Some(comma_in_number(before, part, self.part(start, stop)))
        } else if after.starts_with('.') && self.text[..start].ends_with(['e', 'E', '-', '+']) {
            let error = self.error(start, stop, "the exponent after `e` must be a whole number");
            Some(error.help(format!("for a fractional power of ten, multiply by `10^{before}{after}`")))
        } else if let Some((above, below)) = after.split_once('/') {
            let value = before.parse::<f64>().ok()? + above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
            let error = self.error(start, stop, format!("`{before} {after}` could be a sum or a product"));
            Some(if value.is_finite() {
                error.help(format!("write `{value}`")).fix(self.part(start, stop), value.to_string())
            } else {
                error
            })
        } else if after.starts_with(is_digit) || (after.starts_with('\'') && after.len() > 1) {
            let error = self.error(start, stop, "a number cannot be split into groups");
            Some(error.help(format!("write `{}`", clipped(&format!("{before}{after}").replace('\'', "")))))
        } else if rest.starts_with(['"', '″', '”', '\'', '′']) {
            let error = self.error(self.at, self.text.ceil_char_boundary(self.at + 1), "quote marks are not units");
            let (error, is_last) = (error.help("write `in` for inches and `ft` for feet"), rest.chars().count() == 1);
            // After feet or degrees, the same mark is part of a sum, or seconds of arc.
            let is_inches =
                is_last && !rest.starts_with(['\'', '′']) && !self.text[..start].trim_end().ends_with(['\'', '′']);
            Some(if is_inches { error.fix(self.part(self.at, self.text.len()), "in") } else { error })
        } else {
            None
        }
    }

    /// A condition or a `for` that is not well formed.
    fn formula(&self) -> Option<Diagnostic> {
        let (mut depth, mut binder) = (0, None);
        for lexeme in lexemes(self.text).take_while(|lexeme| lexeme.start <= self.at) {
            depth += lexeme.nesting();
            binder = binder.filter(|&(_, own)| own <= depth || lexeme.start == self.at);
            let error = |message: &str| self.error(lexeme.start, lexeme.start + lexeme.text.len(), message);
            match lexeme.text {
                "for" if depth == 0 && lexeme.start == self.at => {
                    let help = "write `integral(E for x from A to B)`, `sum(E for x in LIST)` or `[E for x in LIST]`";
                    return Some(error("`for` stands only inside brackets").help(help));
                }
                "if" if self.text[lexeme.start..].contains(" then ") => {
                    return Some(error("`if` is written as a function").help("write `if(CONDITION, A, B)`"));
                }
                "for" => binder = Some((lexeme.start, depth)),
                "=" | "!" if depth > 0 && lexeme.start == self.at && binder.is_none() && !self.text.ends_with('<') => {
                    let help = "numbers are seldom exactly equal: write `abs(a - b) < 0.001`, or `n < 0.5` for a count";
                    let is_closed = self.text[self.at..].contains(')');
                    return is_closed.then(|| error("a condition compares with `<=`, `<`, `>=` or `>`").help(help));
                }
                "&" | "|" if lexeme.start == self.at && (depth > 0 || self.text.starts_with("require")) => {
                    return Some(error("conditions are joined with words").help("write `and` or `or`"));
                }
                _ => {}
            }
        }
        let (start, _) = binder.filter(|_| self.at < self.text.len())?;
        let error = self.error(start, self.text.ceil_char_boundary(self.at + 1), "this `for` does not read as one");
        Some(error.help("write `for x from A to B`, `for x in LIST`, or in a derivative `for x at X`"))
    }

    fn punctuation(&self) -> Option<Diagnostic> {
        let rest = &self.text[self.at..];
        let one = |message: &str| self.error(self.at, self.text.ceil_char_boundary(self.at + 1), message);
        let first_word = &self.text[..self.run(0, is_name_character)];
        let is_plain = !SHAPES.iter().any(|(keyword, _)| *keyword == first_word);
        let colon = self.run(first_word.len(), is_space);
        if is_plain && self.text[colon..].starts_with(':') && self.text[colon + 1..].trim_start().starts_with(is_digit)
        {
            let error = self.error(colon, colon + 1, "a value follows its name without a colon");
            return Some(
                error.help(format!("write `{} VALUE`", clipped(first_word))).fix(self.part(colon, colon + 1), " "),
            );
        }
        if is_plain && let Some(at) = self.text.find(['<', '>', '≤', '≥']).filter(|&at| at + 1 < self.text.len()) {
            let error = self.error(0, self.text.len(), "a limit needs `require`").fix(self.part(0, 0), "require ");
            return (at >= self.at).then(|| error.help(format!("write `require {}`", clipped(self.text))));
        }
        Some(match rest.chars().next()? {
            ',' if is_plain && !self.text.contains(['(', '[', ':']) => {
                one("entries are separated by `;` or a line end")
                    .help("write `;`")
                    .fix(self.part(self.at, self.at + 1), ";")
            }
            '[' if self.text[..self.at].ends_with(is_name_character) && !self.text[..self.at].ends_with(is_digit) => {
                let list = clipped(&self.text[self.run_back(self.at, is_name_character)..self.at]);
                one("brackets do not pick an item from a list")
                    .help(format!("write `item({list}, n)`, counting from 1"))
            }
            '{' | '}' => one("blocks are written with `<` and `>`").help("a design reads `MODEL NAME < entries >`"),
            '/' if self.at == 0 || self.text[..self.at].ends_with('/') => {
                one("unexpected `/`").help("a comment starts with `#`")
            }
            '"' if !rest[1..].contains('"') => {
                one("this text is missing its closing `\"`").help("add `\"` on the same line")
            }
            '=' if first_word == "require" => one("a requirement compares with `<=`, `<`, `>=` or `>`")
                .help("to make two things equal, write `A = B` without `require`"),
            _ => return None,
        })
    }

    fn brackets(&self) -> Option<Diagnostic> {
        let mut open = Vec::new();
        for (at, c) in self.text.char_indices() {
            match (c, open.last()) {
                ('(' | '[', _) => open.push((at, if c == '(' { ')' } else { ']' })),
                (')' | ']', Some(&(_, closer))) if closer == c => drop(open.pop()),
                (')' | ']', None) => {
                    return Some(self.error(at, at + 1, format!("this `{c}` closes nothing")).help("remove it"));
                }
                _ => {}
            }
        }
        let (at, closer) = open.pop()?;
        Some(self.error(at, at + 1, "this bracket is never closed").help(format!("add `{closer}`")))
    }

    /// Two things side by side with nothing to join or part them.
    fn run_on(&self) -> Option<Diagnostic> {
        let gap = self.run_back(self.at, is_space);
        let previous_start = self.run_back(gap, is_name_character);
        let previous_start = self.run(previous_start, is_digit).min(gap);
        let previous = &self.text[previous_start..gap];
        let next_end = self.run(self.at, is_name_character);
        let next = &self.text[self.at..next_end];
        let follows_a_number = self.text[..previous_start].trim_end().ends_with(is_digit);
        let missing_separator = |start: usize, end: usize| {
            let place = self.run_back(start, is_space);
            let error = self.error(start, end, format!("missing `;` before `{}`", clipped(&self.text[start..end])));
            error.help("entries end at `;` or a line end; to multiply, write `*`").fix(self.part(place, place), ";")
        };
        let is_a_declaration = self.text[..self.at].split(['(', '=']).next().is_some_and(|start| start.contains(':'));
        if follows_a_number && previous == "x" {
            let error = self.error(previous_start, gap, "the letter `x` does not multiply").help("write `*`");
            Some(error.fix(self.part(previous_start, gap), "*"))
        } else if self.text[self.at..].starts_with('(') && self.at > 0 {
            Some(
                self.error(self.at, self.at + 1, "missing operator before `(`")
                    .help("to multiply, write `*`; a function's `(` follows its name directly"),
            )
        } else if next.is_empty() || gap == 0 || self.text.starts_with("find ") || is_a_declaration {
            None
        } else if follows_a_number && !previous.is_empty() && Unit::parse(previous).is_none() {
            Some(missing_separator(previous_start, gap))
        } else if next.starts_with(is_digit) || self.run(0, is_name_character) == gap {
            None
        } else if Unit::parse(next).is_none() || (next == "in" && next_end < self.text.len()) {
            self.text[..gap].contains(is_digit).then(|| missing_separator(self.at, next_end))
        } else if Unit::parse(previous).is_some() && next == "g" {
            Some(self.error(self.at, next_end, "`g` is a gram").help("for a weight, write `* gravity`"))
        } else if Unit::parse(previous).is_some() {
            let error = self.error(previous_start, next_end, "these two units need a sign between them");
            Some(error.help(format!(
                "write `{previous}*{next}` for one unit, or `{previous} * {next}` if `{next}` is a name"
            )))
        } else {
            let error = self.error(self.at, next_end, "a unit can only follow a number or a list");
            let (unit, length) = Unit::leading(&self.text[self.at..])?;
            let error =
                error.help(format!("put the unit on a number, or multiply by `1{}`", &self.text[self.at..][..length]));
            // In `a / b mm` the unit may belong below the line, and a temperature is no multiple of one degree.
            let is_safe = self.text[..gap].ends_with(')') && !self.text[..gap].contains('/') && unit.zero.is_none();
            Some(if is_safe { error.fix(self.part(gap, self.at), " * 1") } else { error })
        }
    }

    fn general(&self) -> Diagnostic {
        let first_word = &self.text[..self.run(0, is_name_character)];
        let help = match SHAPES.iter().find(|(keyword, _)| *keyword == first_word) {
            Some((_, shape)) => format!("write `{shape}`"),
            None if self.text.ends_with('<') => {
                "a design reads `MODEL NAME < entries >`; the name is optional".to_owned()
            }
            None if self.text.contains(':') => "a declaration reads `NAME: KIND from A to B default VALUE`".to_owned(),
            None => "an entry reads `NAME VALUE`, such as `drum 500mm`, or `LEFT = RIGHT`".to_owned(),
        };
        let error = match self.text[self.at..].chars().next() {
            None if first_word == self.text => {
                self.error(0, self.at, format!("`{}` needs a value", clipped(self.text)))
            }
            None => self.error(0, self.at, "this entry ends too soon"),
            Some(c) => {
                let end = self.run(self.at, is_name_character).max(self.at + c.len_utf8());
                self.error(self.at, end, format!("unexpected `{}`", clipped(&self.text[self.at..end]).escape_debug()))
            }
        };
        error.help(help)
    }
}
