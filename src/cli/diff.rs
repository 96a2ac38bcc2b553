//! `brk diff`, for people and for git.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::arguments::Solving;
use crate::analysis::{Analysis, Request};
use crate::diagnostic::{Diagnostic, code};
use crate::disk::Disk;
use crate::interrupt;
use crate::render::diff::Difference;
use crate::render::layout::Tone;
use crate::source::Source;
use crate::study::Progress;
use crate::terminal::{self, Meter};

/// What git gives, on every system, for the side of a change that has no file.
const NO_FILE: &str = "/dev/null";

#[derive(Args)]
#[command(
    override_usage = "brk diff [OPTIONS] <OLD> <NEW>",
    after_help = "\
Examples:
  brk diff old.brk new.brk
  brk diff old.brk new.brk --format json --exit-code
  git show HEAD:winch.brk | brk diff - winch.brk --path winch.brk
  GIT_EXTERNAL_DIFF='brk diff --' git diff -- '*.brk'"
)]
pub(super) struct Arguments {
    /// The old file and the new one, or the arguments that git gives an external diff
    #[arg(required = true, value_name = "FILE")]
    files: Vec<std::ffi::OsString>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Where the file belongs, if OLD or NEW is a copy: imports and CSV files are found from there
    #[arg(long, value_name = "FILE")]
    path: Option<PathBuf>,
    /// Exit with 1 if there are differences
    #[arg(long)]
    exit_code: bool,
    #[command(flatten)]
    solving: Solving,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// One side of the comparison.
#[derive(Clone, Copy)]
struct Version<'a> {
    file: &'a Path,
    /// Where it belongs.
    place: &'a Path,
}

pub(super) fn run(arguments: &Arguments) -> u8 {
    let files: Vec<&Path> = arguments.files.iter().map(Path::new).collect();
    let version = |file, place| Version { file, place };
    let (old, new) = match files[..] {
        [old, new] if old == Path::new("-") && old == new => {
            let error = Diagnostic::error(code::IO, "standard input can hold only one of the two files");
            return terminal::fail(&error.help("name the other one"));
        }
        [old, new] => {
            let [old, new] = [old, new].map(|file| version(file, arguments.path.as_deref().unwrap_or(file)));
            return compare(arguments, old, new, arguments.path.as_ref().map(|path| path.display().to_string()));
        }
        // Git gives the path, then each side's file, hash and mode, and for a rename the new path and a remark.
        [path, old, _, _, new, _, _] if is_from_git(&files) => (version(old, path), version(new, path)),
        [path, old, _, _, new, _, _, renamed, _] if is_from_git(&files) => (version(old, path), version(new, renamed)),
        [path] if std::env::var_os("GIT_DIFF_PATH_TOTAL").is_some() => {
            return terminal::print(&heading(&format!("{} is not merged yet", path.display())));
        }
        _ => {
            let error = Diagnostic::error(code::SYNTAX, format!("`brk diff` takes two files, not {}", files.len()));
            return terminal::fail(&error.help("write `brk diff OLD NEW`"));
        }
    };
    let renamed = if old.place == new.place { String::new() } else { format!("{} -> ", old.place.display()) };
    match compare(arguments, old, new, Some(format!("{renamed}{}", new.place.display()))) {
        terminal::INTERRUPTED => terminal::INTERRUPTED,
        // Git would give up on the files that are left.
        _ => 0,
    }
}

/// Seven files from a shell pattern are a mistake. Git's modes are digits, or a dot for no file.
fn is_from_git(arguments: &[&Path]) -> bool {
    let is_mode = |word: &Path| word.to_string_lossy().chars().all(|c| c.is_ascii_digit() || c == '.');
    is_mode(arguments[3]) && is_mode(arguments[6])
}

fn heading(title: &str) -> String {
    terminal::output_palette().paint(&format!("=== {title}"), Tone::Strong) + "\n"
}

fn compare(arguments: &Arguments, old: Version, new: Version, title: Option<String>) -> u8 {
    let meter = Meter::new(false);
    let progress = |done, total| meter.advance(done, total);
    let request = arguments.solving.request();
    let after = new.analyse(&request, &progress);
    let units = request.units.or(after.as_ref().map(|after| after.notation.system));
    let before = old.analyse(&Request { units, ..request }, &progress);
    let difference = Difference::between(before.as_ref(), after.as_ref(), &progress);
    drop(meter);
    if interrupt::is_raised() {
        terminal::remark("interrupted: the comparison is incomplete\n");
        return terminal::INTERRUPTED;
    }
    let written = terminal::print(&match arguments.format {
        Format::Json => difference.json([&old.place.to_string_lossy(), &new.place.to_string_lossy()]),
        Format::Text => {
            title.map_or(String::new(), |title| heading(&title)) + &difference.text(terminal::output_palette())
        }
    });
    for side in before.iter().chain(&after).filter(|side| side.solution.is_none() && arguments.format == Format::Text) {
        terminal::report(side);
    }
    written.max(if difference.is_comparable() { u8::from(arguments.exit_code && !difference.is_empty()) } else { 2 })
}

impl Version<'_> {
    fn analyse(self, request: &Request, progress: Progress) -> Option<Analysis> {
        let (disk, name) = (Disk::default(), self.place.display().to_string());
        (self.file != Path::new(NO_FILE)).then(|| match disk.source(self.file) {
            Ok(source) if self.file == self.place => Analysis::new(source, &disk, request, progress),
            Ok(source) => Analysis::new(Source::new(name, source.text), &disk, request, progress),
            Err(error) => Analysis::unreadable(name, error),
        })
    }
}
