//! `:load`, `:save` and `:plot`. The session's paths start from the working directory, and a file's from its own folder.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::reply::Reply;
use super::session::{self, Session, SessionState};
use super::{faults, messages};
use crate::analysis::Analysis;
use crate::assist::{Class, tokens};
use crate::diagnostic::{Diagnostic, code};
use crate::disk::{Disk, drawing};
use crate::exit::Exit;
use crate::options::{Depth, Options};
use crate::source::{FileId, Source};
use crate::terminal::Meter;
use crate::{interrupt, syntax};

/// A path as typed after a command, where no shell has read it.
fn typed_path(typed: &str) -> PathBuf {
    let typed = ['"', '\''].iter().find_map(|&quote| typed.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(typed);
    let at_home = typed.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    // Standard input is the REPL's own.
    at_home.unwrap_or_else(|| if typed == "-" { "./-".into() } else { typed.into() })
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The way from the folder `to` to a file that is at `written` from the folder `from`.
fn rebased(written: &str, from: &Path, to: &Path) -> Option<String> {
    let written = PathBuf::from(written.replace('\\', "/"));
    if written.is_absolute() {
        return None;
    }
    // Only real folders tell where `..` leads. The file itself may be a link, and keeps its name.
    let file = from.join(&written);
    let (target, start) =
        (fs::canonicalize(folder_of(&file)).ok()?.join(file.file_name()?), fs::canonicalize(to).ok()?);
    let shared = target.components().zip(start.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return Some(target.display().to_string());
    }
    let way = start.components().skip(shared).map(|_| Component::ParentDir).chain(target.components().skip(shared));
    Some(way.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/"))
}

/// The text of a file that moves from one folder to another, with its imports and files of data still in reach.
fn moved(text: &str, from: &Path, to: &Path) -> String {
    let mut moved = text.to_owned();
    if fs::canonicalize(from).ok() == fs::canonicalize(to).ok() {
        return moved;
    }
    let mut tokens = tokens(text);
    tokens.retain(|token| token.class != Class::Comment);
    for (index, token) in tokens.iter().enumerate().rev().filter(|(_, token)| token.class == Class::Text) {
        let before: Vec<&str> = tokens[index.saturating_sub(2)..index].iter().map(|token| token.text).collect();
        if matches!(before[..], [.., "import" | "from"] | ["csv" | "column", "("])
            && let Some(path) = rebased(token.text.trim_matches(['"', '“', '”']), from, to)
        {
            moved.replace_range(token.range(), &format!("\"{path}\""));
        }
    }
    moved
}

impl Session {
    pub(super) fn load(&mut self, typed: &str) -> Reply {
        let (path, disk) = (typed_path(typed), Disk::default());
        let source = match disk.source(&path) {
            Ok(source) => source,
            Err(error) => return error.into(),
        };
        let text = moved(&source.text, folder_of(&path), Path::new("."));
        let analysis = session::analyse(&text, &self.options);
        let faults = faults::misunderstandings(&analysis);
        if !faults.is_empty() {
            // The file's own name and paths make the better message.
            let file = Analysis::new(source, &disk, &Options::to_depth(Depth::Nominal), &|_, _| {});
            return match faults::misunderstandings(&file) {
                own if own.is_empty() => messages::refusal_in(&analysis, &faults),
                own => messages::refusal_in(&file, &own),
            };
        }
        let (results, messages) = (session::full_text(&analysis, false), messages::all(&analysis));
        if interrupt::is_raised() {
            return Reply::cancelled();
        }
        let had_entries = !self.state.text.trim().is_empty() && self.state.text != text;
        let aside = had_entries.then(|| messages::aside("this replaces the session, which `:undo` brings back"));
        self.keep(SessionState { text, current: None }, analysis);
        Reply { results: results + &aside.unwrap_or_default(), messages, ..Reply::default() }
    }

    pub(super) fn save(&self, typed: &str, may_replace: bool) -> Result<Reply, Diagnostic> {
        let path = typed_path(typed);
        if self.state.text.trim().is_empty() {
            return Err(
                Diagnostic::error(code::IO, "there is nothing to save").help("declare a design or a `let` first")
            );
        }
        if !may_replace && fs::symlink_metadata(&path).is_ok() {
            let error = Diagnostic::error(code::IO, format!("`{}` exists already", path.display()));
            return Err(error.help(format!("`:save! {typed}` replaces it")));
        }
        let text = moved(&self.state.text, Path::new("."), folder_of(&path));
        let text = syntax::format(&text, FileId::default()).unwrap_or(text);
        self.write(&path, &text)?;
        let state = match self.analysis.exit() {
            Exit::Success => "",
            Exit::Failure => "; its design does not hold",
            _ => "; its design is not fully determined",
        };
        Ok(Reply::of(messages::aside(&format!("saved `{}`{state}", path.display()))))
    }

    pub(super) fn plot(&self, typed: &str) -> Result<Reply, Diagnostic> {
        let (path, meter) = (typed_path(typed), Meter::new(false));
        drawing::refuse_other_formats(&path)?;
        let drawn = drawing::pictures(&self.analysis, None, &|done, total| meter.advance(done, total));
        drop(meter);
        if interrupt::is_raised() {
            return Ok(Reply::cancelled());
        }
        self.write(&path, &drawing::sheet(&self.analysis, "brk", &drawn?))?;
        Ok(Reply::of(messages::aside(&format!("wrote `{}`", path.display()))))
    }

    /// Reading the session's imports and CSV files again keeps one of them from being written over.
    fn write(&self, path: &Path, contents: &str) -> Result<(), Diagnostic> {
        let (disk, options) = (Disk::default(), Options::to_depth(Depth::Check));
        Analysis::new(Source::new("", self.state.text.clone()), &disk, &options, &|_, _| {});
        disk.write_output(path, contents.as_bytes())
    }
}
