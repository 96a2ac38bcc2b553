//! What a load case sets and asks. The entries of a block replace the file's, as those of `--set` do.

use rustc_hash::FxHashMap;

use super::columns::ListedColumn;
use super::scope::{Meaning, Scope};
use super::situation::{Case, Stated, is_dotted};
use super::types::Type;
use super::value::Value;
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, Diagnostics, clipped, code};
use crate::source::Span;
use crate::syntax::{Entry, EntryKind, Name};
use crate::system::{DataColumn, List, Series};

fn given_path(entry: &Entry) -> Option<&Name> {
    if let EntryKind::Given(given) = &entry.kind { Some(&given.path) } else { None }
}

/// The givens that replace the file's: those of the case, and those of `--set`, which replace the case's too.
pub(super) fn overrides<'a>(
    case: Option<&Case<'a>>,
    set: &'a [Entry],
    diagnostics: &mut Diagnostics,
) -> Vec<&'a Entry> {
    let entries = if let Some(Stated::Block(entries)) = case.map(|case| case.stated) { entries } else { &[] };
    let (mut own, mut first_places) = (Vec::new(), FxHashMap::default());
    for (entry, path) in entries.iter().filter_map(|entry| Some((entry, given_path(entry)?))) {
        if let Some(first) = first_places.insert(&path.text, entry.span) {
            let error = Diagnostic::error(code::DUPLICATE, format!("this case sets `{}` twice", path.text));
            diagnostics.push(error.label(entry.span, "again here").label(first, "first here").help("keep one of them"));
        } else if is_set(set, &path.text) && matches!(&entry.kind, EntryKind::Given(given) if given.at.is_none()) {
            // One with `at` stays, to be reported as a conflict rather than lose its second value.
            diagnostics.push(overruled(&path.text, entry.span));
        } else {
            own.push(entry);
        }
    }
    own.into_iter().chain(set).collect()
}

fn is_set<'a>(entries: impl IntoIterator<Item = &'a Entry>, path: &str) -> bool {
    entries.into_iter().filter_map(given_path).any(|own| own.text == path)
}

/// Whether its words are values with units, such as `75%`.
fn holds_values(column: &ListedColumn) -> bool {
    column.cells.iter().all(|cell| cell.is_empty() || cell.starts_with(|c: char| c.is_ascii_digit()))
}

fn overruled(path: &str, span: Span) -> Diagnostic {
    let message = format!("`--set` replaces this value of `{}` too", clipped(path));
    Diagnostic::note(code::REDUNDANT, message)
        .at(span)
        .help("to move the cases together, write them in terms of a `let`")
}

impl<'a> Checker<'a> {
    /// The entries of a case's block that add to the file's.
    pub(super) fn added_by_case(&mut self) -> Vec<&'a Entry> {
        let Some(Stated::Block(entries)) = self.situation.case.map(|case| case.stated) else { return Vec::new() };
        let mut added = Vec::new();
        for entry in entries {
            match &entry.kind {
                EntryKind::Given(given) if self.choices.contains_key(given.path.text.as_str()) => {
                    let message = format!("`{}` is chosen once for all the cases", given.path.text);
                    self.report(
                        Diagnostic::error(code::SYNTAX, message).at(entry.span).help("fix it outside the case"),
                    );
                }
                EntryKind::Given(_) => {}
                EntryKind::Check(_) | EntryKind::Expect { .. } | EntryKind::ExpectFormula { .. } => added.push(entry),
                _ => drop(self.misplaced(entry, "a case", "a case holds `PATH VALUE` entries, `require` and `expect`")),
            }
        }
        added
    }

    /// The filled cells of a case's row, less those that `--set` replaces.
    fn cells_of_case(&self) -> impl Iterator<Item = (&'a ListedColumn, usize, Span)> + use<'a> {
        let case = self.situation.case;
        let cells = case.into_iter().flat_map(|case| case.cells().into_iter().map(|(own, row)| (own, row, case.span)));
        cells
            .filter(|(column, ..)| !is_set(self.overrides.iter().copied(), &column.heading))
            .collect::<Vec<_>>()
            .into_iter()
    }

    /// The words of a case's row, which may set options.
    pub(super) fn words_of_case(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let words = self.cells_of_case().filter(|(column, ..)| column.is_text);
        words.map(|(column, row, _)| (column.heading.as_str(), column.cells[row].as_str()))
    }

    /// Notes what a case's row gives, so that the file's own givens make way.
    pub(super) fn note_row(&mut self) {
        for (column, _, span) in self.cells_of_case() {
            match self.subject(&Name { text: column.heading.clone(), span }, &Scope::default()) {
                Some(Meaning::Var(var)) => {
                    (self.facts[var.index()].is_given, self.facts[var.index()].is_studied) = (true, true)
                }
                Some(Meaning::Option(instance, option, _)) => {
                    self.set_options.insert((instance.base, &option.name.text), span);
                }
                _ => {}
            }
        }
    }

    pub(super) fn state_row(&mut self) {
        let Some(case @ Case { stated: Stated::Row(listing, _), .. }) = self.situation.case else { return };
        for (column, _) in case.cells() {
            if is_set(self.overrides.iter().copied(), &column.heading) {
                self.diagnostics.push(overruled(&column.heading, case.span));
            }
        }
        for (column, row, span) in self.cells_of_case() {
            // What is said of a heading must name its file, and offer no change to this one.
            let others = std::mem::take(self.diagnostics);
            let _ = self.state_cell(column, row, span);
            let own = std::mem::replace(self.diagnostics, others);
            for mut told in own.iter().cloned() {
                if told.span() != Some(listing.span) {
                    told.message = listing.says(&format!("column `{}`: {}", clipped(&column.heading), told.message));
                    told.fix = None;
                    if told.code == code::UNIT {
                        told.message = told.message.replace(&self.quote(span), "the column");
                        told.help = Some("give the right unit in its heading, as in `mass [kg]`".to_owned());
                    }
                }
                self.diagnostics.push(told);
            }
        }
    }

    fn state_cell(&mut self, column: &'a ListedColumn, row: usize, span: Span) -> Checked<()> {
        let (path, scope) = (Name { text: column.heading.clone(), span }, Scope::default());
        if self.choices.contains_key(path.text.as_str()) {
            let error = Diagnostic::error(code::SYNTAX, "a part is chosen once for all the cases").at(span);
            return Err(self.report(error.help("take the column out")));
        }
        match self.subject(&path, &scope) {
            Some(Meaning::Option(_, option, _)) => {
                self.refuse_repeat(&path.text, span)?;
                return self.option_value(option, &column.cells[row], span);
            }
            None if column.is_text && !is_dotted(&path.text) && !holds_values(column) => {
                let in_full = self.system.designs.iter().map(|design| format!("{}.{}", design.name, path.text));
                // Unless a design knows the heading, these are remarks.
                let Some(meant) = in_full.into_iter().find(|own| self.meanings(own, span, &scope).1.is_some()) else {
                    return Ok(());
                };
                let error = Diagnostic::error(code::UNKNOWN_NAME, "a heading is a full path").at(span);
                return Err(self.report(error.help(format!("write `{meant}`"))));
            }
            _ => {}
        }
        let (var, ty) = self.number_named(&path, &scope)?;
        self.refuse_repeat(&path.text, span)?;
        let (read, unit) = column.values.clone().map_err(|error| self.report(error))?;
        let filled = read.iter().map(|value| if value.is_nan() { read[row] } else { *value }).collect::<Vec<_>>();
        let list = Value::List(List::Fixed(Series::Listed(filled.into())), unit.map_or(Type::bare(1.0), Type::from));
        let values: std::sync::Arc<[f64]> =
            self.fixed_list(list, span, ty, &format!("`{}`", path.text))?.iter().collect();
        let equation = self.add_setting(var, values[row], span);
        self.system.study.loads.push(DataColumn { var, equation, values });
        Ok(())
    }
}
