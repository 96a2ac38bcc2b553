//! The REPL. Its state is the text of a design file, which each entry edits and which is then analysed afresh.

mod calculator;
mod changes;
mod commands;
mod draft;
mod editor;
mod files;
mod messages;
mod outline;
mod pending;
mod revision;
mod session;
mod unset;

use std::io::{self, BufRead, IsTerminal, Read};

use crate::diagnostic::{Diagnostic, code};
use crate::{disk, interrupt, limits, source, terminal};
use pending::Pending;
use session::Session;

/// The answer to one entry.
#[derive(Default)]
struct Reply {
    results: String,
    messages: String,
    /// Above zero if the entry was refused.
    exit_code: u8,
    quits: bool,
}

impl Reply {
    fn of(results: impl Into<String>) -> Self {
        Self { results: results.into(), ..Self::default() }
    }

    fn cancelled() -> Self {
        Self {
            messages: "interrupted: nothing has changed\n".into(),
            exit_code: terminal::INTERRUPTED,
            ..Self::default()
        }
    }

    /// Shows it, and gives its exit code.
    fn print(&self) -> u8 {
        let written = terminal::print(&self.results);
        terminal::remark(&self.messages);
        self.exit_code.max(written)
    }
}

impl From<Diagnostic> for Reply {
    fn from(error: Diagnostic) -> Self {
        Self { messages: messages::unplaced(&error), exit_code: error.exit_code(), ..Self::default() }
    }
}

/// What the user entered, and how many lines of piped input came before it.
#[derive(Clone, Copy)]
struct Input<'a> {
    text: &'a str,
    lines_before: usize,
}

pub(crate) fn run() -> u8 {
    if io::stdin().is_terminal() { editor::run() } else { run_piped() }
}

/// The exit code is the worst of the refused entries' and the final design's.
fn run_piped() -> u8 {
    let (mut session, mut pending, mut stdin) = (Session::new(), Pending::default(), io::stdin().lock());
    let (mut exit_code, mut lines_before) = (0, 0);
    loop {
        let line = match read_line(&mut stdin) {
            Ok(line) => line,
            Err(error) => return terminal::fail(&error),
        };
        let entries = match &line {
            Some(line) => pending.push(line),
            None => pending.finish(),
        };
        for text in entries {
            let reply = session.answer(Input { text: &text, lines_before });
            lines_before += text.split('\n').count();
            exit_code = exit_code.max(reply.print());
            if interrupt::is_raised() {
                return terminal::INTERRUPTED;
            }
            if reply.quits {
                return exit_code.max(session.analysis.exit_code());
            }
        }
        if line.is_none() {
            return exit_code.max(session.analysis.exit_code());
        }
    }
}

fn read_line(stdin: &mut impl BufRead) -> Result<Option<String>, Diagnostic> {
    let unreadable = |why: &str| Diagnostic::error(code::IO, format!("cannot read the input: {why}"));
    let mut bytes = Vec::new();
    match stdin.take(limits::FILE_BYTES as u64).read_until(b'\n', &mut bytes) {
        Ok(0) => Ok(None),
        Ok(limits::FILE_BYTES) => {
            let message = format!("a line of the input is longer than {} MB", limits::FILE_BYTES >> 20);
            Err(Diagnostic::error(code::TOO_LARGE, message).help("split it into several lines"))
        }
        Ok(_) => match source::decode(&bytes) {
            Ok(line) => Ok(Some(line.trim_end_matches('\n').to_owned())),
            Err(why) => Err(unreadable(why).help("pipe in plain text, in UTF-8")),
        },
        Err(error) => Err(unreadable(&disk::reason(&error))),
    }
}
