//! Indexes the library and matches its statements, so that start-up neither scans it nor runs the grammar over it.

#[path = "src/syntax/matching.rs"]
mod matching;

use std::error::Error;
use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs, io};

use matching::Match;

const LIBRARY: &str = "src/library";

/// The order of the topics in the reference. Any others follow.
const ORDER: &str = "drive friction clutches positive_clutches slipping_clutches block_brakes shoe_brakes servo_brakes
    band_brakes disc_brakes absorbing_brakes vehicles duties heat hardware springs magnets flywheels engines cams
    outline_cams rocker_cams cam_functions materials";

/// How a line that declares a name starts, and the `Sort` of that name.
const HEADS: [(&str, &str); 6] = [
    ("model ", "Model"),
    ("fragment ", "Fragment"),
    ("table ", "Table"),
    ("let ", "Function"),
    ("  row ", "Row"),
    ("  lookup ", "Lookup"),
];

/// A top-level entry with the comments before it, and each sort and name that it declares.
#[derive(Default)]
struct Item<'a> {
    range: Range<usize>,
    names: Vec<(&'static str, &'a str)>,
}

fn declared(line: &str) -> Option<(&'static str, &str)> {
    let (sort, rest) = HEADS.iter().find_map(|&(head, sort)| Some((sort, line.strip_prefix(head)?)))?;
    rest.split([' ', ':', '(']).next().filter(|&name| name != "<").map(|name| (sort, name))
}

/// An item ends where its declaration is followed by a line that neither is indented nor closes it.
fn items(text: &str) -> Vec<Item<'_>> {
    let (mut items, mut item) = (Vec::new(), Item::default());
    for line in text.split_inclusive('\n') {
        let continues = line.starts_with([' ', '>', ')', ']', '\r', '\n']);
        if !continues && !item.names.is_empty() {
            let next = Item { range: item.range.end..item.range.end, names: Vec::new() };
            items.push(std::mem::replace(&mut item, next));
        }
        item.range.end += line.len();
        item.names.extend(declared(line));
    }
    items.push(item);
    items
}

/// The source of a `Matched`. A run matches for itself any statement that this passes over.
fn matched(text: &str) -> Result<String, fmt::Error> {
    let (mut statements, mut all, mut count, mut done) = (String::new(), String::new(), 0, 0);
    let mut line_start = 0;
    for line in text.split_inclusive('\n') {
        let start = line_start + line.len() - line.trim_start().len();
        line_start += line.len();
        let is_new = start >= done && start < line_start;
        let Some(Ok(matches)) = is_new.then(|| matching::statement(&text[start..], false)) else { continue };
        write!(statements, "({start}, {count}..{}),", count + matches.len())?;
        count += matches.len();
        for Match { rule, start: from, end, inside } in matches {
            write!(all, "Match {{ rule: Rule::{rule:?}, start: {from}, end: {end}, inside: {inside} }},")?;
            done = done.max(start + end as usize);
        }
    }
    Ok(format!("Matched {{ statements: &[{statements}], matches: &[{all}] }},"))
}

/// The `.brk` files of a folder by name, each with its path.
fn files(folder: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".brk")) {
            files.push((name.to_owned(), path));
        }
    }
    files.sort();
    Ok(files)
}

fn embedded(files: &[(String, PathBuf)]) -> String {
    files.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?})),")).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={LIBRARY}");
    let library = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join(LIBRARY);
    let mut topics = files(&library)?;
    topics.sort_by_key(|(name, _)| ORDER.split_whitespace().position(|topic| topic == name).unwrap_or(usize::MAX));

    let (mut places, mut names, mut count) = (String::new(), String::new(), 0);
    let mut spellings = Vec::new();
    let mut by_topic = String::new();
    for (file, (_, path)) in topics.iter().enumerate() {
        let text = fs::read_to_string(path)?;
        by_topic += &matched(&text)?;
        for item in items(&text) {
            write!(places, "Item::at({file}, {:?}),", item.range)?;
            for (sort, name) in item.names {
                write!(names, "(Sort::{sort}, {name:?}, {count}),")?;
                spellings.push(name.to_owned());
            }
            count += 1;
        }
    }
    let mut alphabetical: Vec<usize> = (0..spellings.len()).collect();
    alphabetical.sort_by_key(|&place| &spellings[place]);
    let index = format!(
        "pub(crate) static TOPICS: &[(&str, &str)] = &[{}];
         static STARTERS: &[(&str, &str)] = &[{}];
         static ITEMS: [Item; {count}] = [{places}];
         static MATCHED: &[Matched] = &[{by_topic}];
         static NAMES: &[(Sort, &str, usize)] = &[{names}];
         static ALPHABETICAL: &[u16] = &{alphabetical:?};",
        embedded(&topics),
        embedded(&files(&library.join("starters"))?),
    );
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("library_index.rs"), index)?)
}
