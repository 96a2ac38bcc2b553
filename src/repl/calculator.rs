//! Bare expressions, which are answered as a `let` that is then forgotten.

use super::draft::{Draft, Snippet};
use super::outline::{Outline, declared};
use super::reply::{Entered, Reply};
use super::session::{self, Session};
use super::{changes, faults, messages, revision};
use crate::analysis::Analysis;
use crate::assist::{Class, Token, spelt, tokens};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, clipped, code, grouped};
use crate::functions::Callable;
use crate::options::Options;
use crate::plan::Plan;
use crate::solve::Diagnoser;
use crate::source::FileId;
use crate::syntax::{self, Entry, EntryKind, Given};
use crate::system::{Find, Operand, Role, Var};
use crate::{interrupt, terminal};

const ANSWER: &str = "this expression";
/// No user is likely to have this name, and messages call it [`ANSWER`].
const HIDDEN_NAME: &str = "__answer__";
const LISTED_ITEMS: usize = 20;

fn parse(text: &str) -> (Vec<Entry>, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    (syntax::parse(text, FileId::default(), &mut diagnostics).entries, diagnostics)
}

/// The input's entries, or `None` if it is an expression.
pub(super) fn read(input: Entered) -> Result<Option<Vec<Entry>>, Reply> {
    let (entries, diagnostics) = parse(input.text);
    let is_expression = match &entries[..] {
        // `x - 3` and `sqrt(2)` would pass for givens. `x -3` is one.
        [Entry { kind: EntryKind::Given(given), .. }] => {
            let value = &input.text[given.path.span.end as usize..];
            let is_signed = value.starts_with(' ')
                && value.trim_start().strip_prefix(['-', '+', '−']).is_some_and(|rest| !rest.starts_with(' '));
            if value.starts_with('[') {
                return Err(messages::refusal_of(input, vec![indexing(given, input.text)]));
            }
            let (entries, diagnostics) = parse(&format!("let x = {}", input.text));
            !is_signed && entries.len() == 1 && diagnostics.iter().all(|fault| fault.code != code::SYNTAX)
        }
        [] => diagnostics.has_errors() && looks_like_an_expression(input.text),
        _ => false,
    };
    match is_expression {
        true => Ok(None),
        false if diagnostics.has_errors() => Err(messages::refusal_of(input, diagnostics.iter().cloned().collect())),
        false => Ok(Some(entries)),
    }
}

/// `a[2]` would pass for a given that replaces the list, which nobody who types it means.
fn indexing(given: &Given, text: &str) -> Diagnostic {
    let (name, value) = (&given.path.text, clipped(&text[given.stated.span.range()]));
    let place = value.strip_prefix('[').and_then(|rest| rest.split(']').next()).filter(|place| !place.contains(','));
    let help = format!(
        "`item({name}, {})` is one item, counting from 1; `{name} = {value}` gives it a new list",
        place.unwrap_or("1")
    );
    Diagnostic::error(code::SYNTAX, "brackets do not pick an item from a list").at(given.stated.span).help(help)
}

/// For text that is no entry: whether its mistakes are better told as those of an expression.
fn looks_like_an_expression(text: &str) -> bool {
    let mut tokens = tokens(text);
    tokens.retain(|token| token.class != Class::Comment);
    let is_an_entry = tokens.iter().any(|token| token.text == "=" || token.ends_an_entry());
    match &tokens[..] {
        _ if is_an_entry => false,
        [first, ..] if first.text == "from" => true,
        [first, ..] if first.class == Class::Keyword => false,
        [first, second, ..] if first.class == Class::Name => second.class == Class::Sign && second.text != ":",
        _ => true,
    }
}

pub(super) fn evaluate(session: &Session, input: Entered) -> Reply {
    let (outline, typed) = (Outline::of(&session.analysis.files), input.text.trim());
    if let Some(reply) = about_a_word(session, &outline, typed) {
        return reply;
    }
    // Plain arithmetic need not wait for the session's studies.
    let is_built_in = |name: &str| {
        let is_declared =
            outline.items.iter().any(|item| declared(&item.entry.kind).is_some_and(|own| own.1.text == name));
        (Callable::named(name).next().is_some() || ["pi", "gravity"].contains(&name))
            && !is_declared
            && !outline.names.has_let(name)
            && !outline.is_short(name, session.current())
    };
    // At the start of a line, a name such as `share` passes for a keyword.
    let is_a_name = |token: &&Token| token.class == Class::Name || (token.class == Class::Keyword && token.start == 0);
    let stands_alone = tokens(typed).iter().filter(is_a_name).all(|name| is_built_in(name.text));
    let mut draft = Draft::new(if stands_alone { "" } else { &session.state.text }, input.text);
    let expression = revision::qualified(&outline, input.text, 0..input.text.len(), session.current());
    draft.apply(vec![draft.appending([vec![Snippet::Added(format!("let {HIDDEN_NAME} = "))], expression].concat())]);
    let units = session
        .options
        .units
        .or((!stands_alone && !session.analysis.system.designs.is_empty()).then(|| session.units()));
    let options = Options { units, ..session.options.clone() };
    let mut analysis = session::analyse(&draft.text, &options);
    if interrupt::is_raised() {
        return Reply::cancelled();
    }
    let main = analysis.files.main().0;
    let is_typed = |diagnostic: &&Diagnostic| {
        diagnostic.span().is_some_and(|span| span.file == main && draft.as_typed(span.range()).is_some())
    };
    let mut remarks: Vec<Diagnostic> = analysis.diagnostics.iter().filter(is_typed).cloned().collect();
    let is_faulty = remarks.iter().any(|remark| remark.severity == Severity::Error);
    let var = analysis.system.var_named(HIDDEN_NAME).filter(|_| !is_faulty);
    let shown = var.and_then(|var| shown(&analysis, var));
    if shown.is_none() && !is_faulty {
        remarks = faults::misunderstandings(&analysis);
        remarks.extend(remarks.is_empty().then(|| why_no_value(&mut analysis, var)));
    }
    for remark in &mut remarks {
        let message = remark.message.replace(&format!("let {HIDDEN_NAME} = "), "");
        remark.message = message.replace(&format!("`{HIDDEN_NAME}`"), ANSWER);
        remark.help.take_if(|help| help.contains(HIDDEN_NAME));
    }
    let results = shown.map_or(String::new(), |shown| format!("{shown}\n"));
    Reply { results, ..messages::refusal(&analysis, remarks, &draft, input) }
}

/// A lone word may be a design, an option, or a command without its colon.
fn about_a_word(session: &Session, outline: &Outline, word: &str) -> Option<Reply> {
    let path = outline.typed_path(&spelt(word), session.current());
    if session.analysis.system.var_named(&path).is_some() {
        return None;
    }
    if let Some(value) = changes::option_value(&session.analysis, &path) {
        return Some(Reply::of(format!("{value}\n")));
    }
    let command = match word {
        _ if outline.names.design(word).is_some() => return Some(session.show(word)),
        "help" | "?" => "help",
        "quit" | "exit" | "q" => "quit",
        _ => return None,
    };
    let error = Diagnostic::error(code::UNKNOWN_NAME, format!("`{word}` is not defined"));
    Some(error.help(format!("commands start with a colon: `:{command}`")).into())
}

fn shown(analysis: &Analysis, var: Var) -> Option<String> {
    let (system, solution, notation) = (&analysis.system, analysis.solution.as_ref()?, analysis.notation);
    let quantity = &system[var];
    if let Some((Operand::List(list), _)) = system.lists.get(&var) {
        let numbers = list.numbers(&solution.values);
        let largest = numbers.iter().fold(0.0, |largest: f64, number| largest.max(number.abs()));
        let unit = quantity.unit(largest, notation);
        let mut items: Vec<String> =
            numbers.iter().take(LISTED_ITEMS).map(|&item| unit.number(item, notation.digits)).collect();
        items.extend((numbers.len() > LISTED_ITEMS).then(|| format!("... {} in all", grouped(numbers.len()))));
        let text = format!("[{}] {}", items.join(", "), unit.label()).trim_end().to_owned();
        return numbers.iter().all(|number| number.is_finite()).then_some(text);
    }
    let value = Some(solution.values[var.index()]).filter(|value| !value.is_nan())?;
    // A quantity on its own keeps the unit that `find` asks for.
    let named =
        system.equations.iter().find(|equation| equation.subject() == Some(var)).and_then(|own| own.right.as_var());
    let unit = system[named.filter(|_| quantity.shown_in.is_none()).unwrap_or(var)].unit(value, notation);
    let range = analysis.range(var).map_or(String::new(), |(low, high)| {
        format!("  ({} to {})", unit.number(low, notation.digits), unit.show(high, notation.digits))
    });
    Some(terminal::output_palette().paint(&(unit.show(value, notation.digits) + &range), Default::default()))
}

fn why_no_value(analysis: &mut Analysis, var: Option<Var>) -> Diagnostic {
    let no_value = |code, help: &str| Diagnostic::error(code, format!("{ANSWER} has no value")).help(help);
    let (Some(var), Some(solution)) = (var, &analysis.solution) else {
        return no_value(
            code::UNDETERMINED,
            "nothing is solved until `vary` has an objective, and an objective a `vary`",
        );
    };
    let system = &mut analysis.system;
    if system[var].role == Role::List && !matches!(system.lists.get(&var), Some((Operand::List(_), _))) {
        return no_value(
            code::UNDETERMINED,
            "it is a function, a motion or a list that is not given; only numbers can be shown",
        );
    }
    let Some(own) = system.equations.iter().find(|equation| equation.subject() == Some(var)) else {
        return no_value(code::UNDETERMINED, "it needs a list or a value that is not given");
    };
    let open: Vec<Var> = own.right.vars().into_iter().filter(|&input| !solution.plan.determines(input)).collect();
    if open.is_empty() {
        let help = match system.study.sweeps.is_empty() {
            true => "the design fails before it is reached; `:show` tells why",
            false => "it may depend on what is swept: add it to the table with `find`",
        };
        return no_value(code::NO_SOLUTION, help);
    }
    // Asking for its quantities alone brings the usual advice on what to give.
    let span = own.span;
    system.finds = open.into_iter().map(|var| Find { var, span }).collect();
    (system.checks, system.expectations, system.study.objective) = Default::default();
    let mut advice = Diagnostics::default();
    let diagnoser = Diagnoser { system, sources: &analysis.files.sources, notation: analysis.notation, settings: &[] };
    diagnoser.missing(&Plan::new(system), &mut advice);
    let mut error = advice.iter().next().cloned().unwrap_or_else(|| no_value(code::UNDETERMINED, "give more values"));
    error.labels.clear();
    error
}
