//! The commands, which start with a colon.

use super::draft::Draft;
use super::outline::{Outline, declared};
use super::reply::{self, Entered, Reply};
use super::session::{self, Session, SessionState};
use super::{changes, faults, messages, unset};
use crate::assist::spelt;
use crate::diagnostic::{Diagnostic, clipped, code, nearest};
use crate::exit::Exit;
use crate::options::Options;
use crate::render::layout::{Cell, Tone, columns, printable};
use crate::render::{reference, working};
use crate::study::Sampling;
use crate::syntax::Entry;
use crate::units::UnitSystem;
use crate::{interrupt, terminal};

/// Each with its arguments and its job.
pub(super) const COMMANDS: [(&str, &str, &str); 15] = [
    ("help", "", "this list"),
    ("doc", "[TOPIC]", "the reference for a model, or the list of models"),
    ("show", "[NAME | source]", "the results, one design's, or the session's text"),
    ("explain", "[PATH]", "the working, or the steps that lead to one quantity"),
    ("unset", "NAME | ENTRY", "take away a given, a design, a `require`, ..."),
    ("undo", "", "take back the last change"),
    ("load", "FILE", "work on a file, in place of the session"),
    ("save", "FILE", "write the session out; `:save!` may overwrite"),
    ("plot", "FILE.svg", "draw the sketches and the charts"),
    ("units", "si | us | auto", "the units to show"),
    ("digits", "N", "the significant digits to show"),
    ("summary", "", "the sweep's minimum, maximum and mean"),
    ("samples", "N [SEED]", "a Monte Carlo study of the tolerances"),
    ("reset", "", "start again"),
    ("quit", "", "leave, as Ctrl-D does"),
];

const ENTRIES: [(&str, &str); 6] = [
    ("band_brake b < mu 0.3 >", "declare a design, or replace it"),
    ("b.wrap 225deg", "add or replace a given"),
    ("drum 500mm", "the same, for the latest design"),
    ("find torque", "or anything else that a file can hold"),
    ("2N*m * 200rpm -> W", "work out an expression"),
    ("Tab, Ctrl-C", "complete a name; cancel a line or a long solve"),
];

fn help() -> String {
    let entries = ENTRIES.map(|(example, job)| vec![Cell::new(example), Cell::new(job).tone(Tone::Faint)]);
    let commands = COMMANDS.map(|(name, arguments, job)| {
        vec![Cell::new(format!(":{name} {arguments}").trim_end()), Cell::new(job).tone(Tone::Faint)]
    });
    let mut out = String::new();
    columns(&mut out, &[&entries[..], &[Vec::new()], &commands].concat(), 2, terminal::output_palette());
    out
}

/// The error for a command with the wrong arguments, or for no command at all.
fn misuse(name: &str) -> Diagnostic {
    if let Some((name, arguments, job)) = COMMANDS.iter().find(|command| command.0 == name.trim_end_matches('!')) {
        let takes = if arguments.is_empty() { "nothing after it".to_owned() } else { format!("`{arguments}`") };
        return Diagnostic::error(code::SYNTAX, format!("`:{name}` takes {takes}")).help(format!("its job: {job}"));
    }
    let error = Diagnostic::error(code::UNKNOWN_NAME, format!("there is no command `:{}`", clipped(name)));
    match nearest(name, COMMANDS.map(|command| command.0)) {
        Some(near) => error.help(format!("did you mean `:{near}`?")),
        None => error.help("`:help` lists the commands"),
    }
}

impl Session {
    pub(super) fn command(&mut self, line: &str) -> Reply {
        let line = line.split(" #").next().unwrap_or(line);
        let (name, argument) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(name, rest)| (name, rest.trim()));
        let settings = self.options.clone();
        match (name, argument) {
            ("help" | "h" | "?", "") => Reply::of(help()),
            ("doc" | "help", _) => self.doc(argument),
            ("show", "") => self.show_all(false),
            ("show", "source") => Reply::of(printable(&self.state.text)),
            ("show", _) => self.show(argument),
            ("summary", "") => self.show_all(true),
            ("explain", _) => self.explain(argument),
            ("unset" | "load" | "save" | "save!" | "plot", "") => misuse(name).into(),
            ("unset", _) => self.unset(argument),
            ("undo", "") => self.undo(),
            ("load", _) => self.load(argument),
            ("save" | "save!", _) => self.save(argument, name == "save!").unwrap_or_else(Reply::from),
            ("plot", _) => self.plot(argument).unwrap_or_else(Reply::from),
            ("units", "") => Reply::of(if self.units() == UnitSystem::Us { "us\n" } else { "si\n" }),
            ("units", "si" | "SI") => self.restate(Options { units: Some(UnitSystem::Si), ..settings }),
            ("units", "us" | "US") => self.restate(Options { units: Some(UnitSystem::Us), ..settings }),
            ("units", "auto") => self.restate(Options { units: None, ..settings }),
            ("digits", _) => match argument.parse() {
                Ok(digits @ 1..=17) => self.restate(Options { digits: Some(digits), ..settings }),
                _ => misuse(name).help("N is a whole number from 1 to 17").into(),
            },
            ("samples", _) => self.sample(argument),
            ("reset", "") => self.adopt(SessionState::default(), session::analyse("", &self.options), None, false),
            ("quit" | "q" | "exit", "") => Reply { quits: true, ..Reply::default() },
            _ => misuse(name).into(),
        }
    }

    /// A design's name stands for its model.
    fn doc(&self, topic: &str) -> Reply {
        let design = self.analysis.system.designs.iter().find(|design| design.name == topic);
        let topic = design.map_or(topic, |design| &design.variant.model);
        let is_own = |entry: &&Entry| {
            declared(&entry.kind)
                .is_some_and(|(sort, name)| ["model", "table", "function"].contains(&sort) && name.text == topic)
        };
        match self.analysis.files.entries().find(is_own) {
            Some(entry) => Reply::of(printable(
                format!("{}\n{}\n", entry.doc, self.analysis.sources().text(entry.span)).trim_start(),
            )),
            None => reference::text(Some(topic).filter(|topic| !topic.is_empty()), terminal::output_palette())
                .map_or_else(Reply::from, Reply::of),
        }
    }

    fn show_all(&self, summarises: bool) -> Reply {
        if summarises && self.analysis.system.study.sweeps.is_empty() {
            let error = Diagnostic::error(code::UNDETERMINED, "there is no sweep to summarise");
            return error.help("add one, such as `sweep mu from 0.2 to 0.4 count 100`").into();
        }
        match session::full_text(&self.analysis, summarises) {
            _ if interrupt::is_raised() => Reply::cancelled(),
            _ if self.state.text.trim().is_empty() => Reply::of(messages::aside("the session is empty")),
            results => Reply { results, messages: messages::all(&self.analysis), ..Reply::default() },
        }
    }

    pub(super) fn show(&self, name: &str) -> Reply {
        let outline = Outline::of(&self.analysis.files);
        let short = self.current().map(|design| format!("{design}.{name}"));
        let tables =
            [Some(name), short.as_deref()].into_iter().flatten().map(|path| changes::under(&self.analysis, path));
        match { tables }.find(|table| !table.is_empty()) {
            Some(table) => Reply::of(table),
            None if outline.names.design(name).is_some() => Reply::of(messages::aside("nothing in it has a value yet")),
            None => Diagnostic::error(code::UNKNOWN_NAME, format!("nothing called `{}` has a value", clipped(name)))
                .help("name a design, a part or a quantity; `:show` alone shows them all")
                .into(),
        }
    }

    fn explain(&self, path: &str) -> Reply {
        if self.analysis.solution.is_none() || self.analysis.system.quantities.is_empty() {
            let error = Diagnostic::error(code::UNDETERMINED, "nothing has been solved");
            return error.help("declare a design first; `:show` tells what one is missing").into();
        }
        let path = Outline::of(&self.analysis.files).typed_path(&spelt(path), self.current());
        match Some(path).filter(|path| !path.is_empty()).map(|path| working::target(&self.analysis, &path)).transpose()
        {
            Ok(target) => Reply::of(working::text(&self.analysis, target, terminal::output_palette())),
            Err(error) => error.into(),
        }
    }

    fn unset(&mut self, what: &str) -> Reply {
        let mut draft = Draft::new(&self.state.text, "");
        match unset::edits(&Outline::of(&self.analysis.files), &draft, what, self.current()) {
            Ok(edits) => draft.apply(edits),
            Err(error) => return error.into(),
        }
        let mut reply = self.try_draft(&draft, self.state.current.clone(), Entered { text: "", lines_before: 0 }, &[]);
        if matches!(reply.exit, Exit::Failure | Exit::BadInput) {
            let note = Diagnostic::note(
                code::INCOMPLETE,
                format!("`{}` stays, since the entries above need it", clipped(what)),
            );
            reply.messages += &reply::unplaced(&note.help("unset or change those first"));
        }
        reply
    }

    fn undo(&mut self) -> Reply {
        let Some(state) = self.earlier.last().cloned() else {
            return Diagnostic::error(code::UNDETERMINED, "there is nothing to undo").into();
        };
        let (mut earlier, analysis) = (std::mem::take(&mut self.earlier), session::analyse(&state.text, &self.options));
        let reply = self.adopt(state, analysis, None, false);
        if reply.exit == Exit::Success {
            earlier.pop();
        }
        self.earlier = earlier;
        reply
    }

    /// Changes how values are shown.
    fn restate(&mut self, options: Options) -> Reply {
        let analysis = session::analyse(&self.state.text, &options);
        if interrupt::is_raised() {
            return Reply::cancelled();
        }
        (self.options, self.analysis) = (options, analysis);
        Reply::default()
    }

    fn sample(&self, arguments: &str) -> Reply {
        let (samples, seed) = arguments.split_once(' ').unwrap_or((arguments, "0"));
        let (Ok(samples @ 2..=10_000_000), Ok(seed)) = (samples.parse(), seed.trim().parse()) else {
            return misuse("samples").help("N is from 2 to 10,000,000, and SEED is a whole number").into();
        };
        if self.analysis.cases().all(|case| case.system.study.tolerances.is_empty() && case.system.fitted.is_empty()) {
            let error = Diagnostic::error(code::UNDETERMINED, "`:samples` needs tolerances or a fit");
            return error.help("give a tolerance such as `mu 0.25 +- 0.05`").into();
        }
        let options = Options { sampling: Some(Sampling { samples, seed }), ..self.options.clone() };
        let analysis = session::analyse(&self.state.text, &options);
        match analysis.monte_carlo {
            _ if interrupt::is_raised() => Reply::cancelled(),
            Some(_) => Reply::of(session::full_text(&analysis, false)),
            None if analysis.table().is_some() => Reply::of(session::full_text(&analysis, false)),
            None => messages::refusal_in(&analysis, &faults::errors(&analysis).cloned().collect::<Vec<_>>()),
        }
    }
}
