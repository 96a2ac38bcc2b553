//! What git tells an external diff, and the one thing that it leaves out: the folder that its paths start from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::diagnostic::{Diagnostic, code, either};
use crate::disk::Disk;

/// What git gives, on every system, for the side of a change that has no file.
pub(super) const NO_FILE: &str = "/dev/null";
const LINK_MODE: &str = "120000";

pub(super) struct GitChange<'a> {
    /// The old, then the new.
    pub sides: [GitVersion<'a>; 2],
}

pub(super) struct GitVersion<'a> {
    /// As git shows it: from the top of the tree, or under `--relative` from some folder in it.
    pub path: &'a Path,
    /// A temporary copy, or the working tree's own file.
    pub file: &'a Path,
    hash: &'a str,
    mode: &'a str,
}

impl<'a> GitVersion<'a> {
    /// Seven files from a shell pattern are a mistake. Git's modes are digits, or a dot for no file.
    fn new(path: &'a Path, words: &[&'a Path]) -> Option<Self> {
        let mode = words[2].to_str().filter(|mode| mode.chars().all(|c| c.is_ascii_digit() || c == '.'))?;
        Some(Self { path, file: words[0], hash: words[1].to_str()?, mode })
    }

    /// Git's copy of a symbolic link holds the path that it leads to.
    pub(super) fn is_a_link(&self) -> bool {
        self.mode == LINK_MODE
    }

    pub(super) fn description(&self) -> String {
        match self.file == Path::new(NO_FILE) {
            true => "absent".to_owned(),
            false if self.is_a_link() => format!("a link to `{}`", self.text()),
            false => "a file".to_owned(),
        }
    }

    fn text(&self) -> String {
        Disk::default().source(self.file).map(|source| source.text.into_owned()).unwrap_or_default()
    }

    /// The folders from which `path` leads to a file that has had these contents, in the index or in any commit.
    fn folders_in_history(&self) -> Vec<PathBuf> {
        let literal = |c: char| if "*?[\\".contains(c) { format!("\\{c}") } else { c.to_string() };
        let pattern = format!(":(top,glob)**/{}", self.path.to_string_lossy().chars().map(literal).collect::<String>());
        let index = git("ls-files --stage --full-name -z", &pattern).replace('\t', "\0");
        let log =
            "log --all --reflog --root --full-history -m --raw --no-abbrev --no-renames --no-relative --format= -z";
        let listing = index + &git(log, &pattern);
        let fields: Vec<&str> = listing.split('\0').collect();
        let holders = fields.windows(2).filter(|pair| pair[0].contains(self.hash));
        holders.filter_map(|pair| folder_before(Path::new(pair[1]), self.path)).collect()
    }
}

impl<'a> GitChange<'a> {
    /// Git gives the path, then each side's file, hash and mode, and for a rename the new path and a remark.
    pub(super) fn of(words: &[&'a Path]) -> Option<Self> {
        let new_path = match words.len() {
            7 => words[0],
            9 => words[7],
            _ => return None,
        };
        Some(Self { sides: [GitVersion::new(words[0], &words[1..4])?, GitVersion::new(new_path, &words[4..7])?] })
    }

    /// The folder that the paths start from. Git runs this command at the top of the tree, and does not say whether
    /// it was given `--relative`; a wrong guess would read another folder's imports.
    pub(super) fn folder(&self) -> Result<PathBuf, Diagnostic> {
        let sides = || self.sides.iter().filter(|side| side.file != Path::new(NO_FILE));
        let in_the_tree =
            sides().filter(|side| side.file.is_relative()).find_map(|side| folder_before(side.file, side.path));
        let reads_others = |side: &GitVersion| {
            ["import", "csv", "column", ".xls", ".ods", "from \""].iter().any(|word| side.text().contains(word))
        };
        if in_the_tree.is_some() || !sides().any(reads_others) {
            return Ok(in_the_tree.unwrap_or_default());
        }
        let mut matches: BTreeMap<PathBuf, [bool; 2]> = BTreeMap::new();
        for (index, side) in sides().enumerate() {
            for folder in side.folders_in_history() {
                matches.entry(folder).or_default()[index] = true;
            }
        }
        let started_in = PathBuf::from(std::env::var_os("GIT_PREFIX").unwrap_or_default());
        let likelihood = |(folder, held): (&PathBuf, &[bool; 2])| {
            (held.iter().filter(|&&held| held).count(), *folder == started_in || folder.as_os_str().is_empty())
        };
        let best = matches.iter().map(likelihood).max();
        let folders: Vec<&PathBuf> =
            matches.iter().filter(|&found| Some(likelihood(found)) == best).map(|found| found.0).collect();
        if let [] | [_] = folders[..] {
            return Ok(folders.into_iter().next().cloned().unwrap_or_default());
        }
        let files: Vec<String> =
            folders.iter().map(|folder| folder.join(self.sides[1].path).display().to_string()).collect();
        let message = format!(
            "cannot tell whether git means {}, whose imports may differ",
            either(files.iter().map(String::as_str))
        );
        Err(Diagnostic::error(code::IO, message).help("run git at the top of the tree, without `--relative`"))
    }
}

/// The folder from which `tail` leads to `whole`.
fn folder_before(whole: &Path, tail: &Path) -> Option<PathBuf> {
    whole.ancestors().nth(tail.components().count()).filter(|_| whole.ends_with(tail)).map(Path::to_owned)
}

/// What a git command prints about the files that match a pattern; nothing, if it cannot be run.
fn git(command: &str, pattern: &str) -> String {
    let mut git = Command::new("git");
    git.args(command.split(' ')).args(["--", pattern]).env_remove("GIT_LITERAL_PATHSPECS").stdin(Stdio::null());
    git.output().map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
}
