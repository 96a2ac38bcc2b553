//! `choose`: a part from a table. Each column becomes a given, which a study sets row by row.

use std::sync::Arc;

use super::bindings::Binding;
use super::columns::{Listing, as_name};
use super::definitions::declared_twice;
use super::tables::{cells, columns};
use super::types::{Scalar, Type};
use super::value::Value;
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, clipped, code, either, nearest};
use crate::load::Files;
use crate::source::Span;
use crate::syntax::{Entry, EntryKind, Given, Name, NodeKind, Table};
use crate::system::{Catalogue, DataColumn, Expr, Quantity, Role, Var};

/// A column's values and their type, or what to say if it is used.
type Read = Result<(Arc<[f64]>, Type), Diagnostic>;
type Rows = (Arc<[String]>, Vec<(String, Read)>);

pub(super) struct Chosen {
    span: Span,
    /// None if its table could not be read.
    columns: Option<Vec<(String, Result<Var, Diagnostic>)>>,
    /// Given to the system once it is known which of them a case or `--set` replaces.
    values: Vec<(Var, Arc<[f64]>)>,
}

impl Chosen {
    pub(super) fn column(&self, name: &str) -> Option<Var> {
        self.columns.iter().flatten().find(|(own, _)| own == name).and_then(|(_, var)| var.as_ref().ok().copied())
    }
}

fn listed_rows(listing: &Listing) -> Rows {
    let mut read: Vec<(String, Read)> = Vec::new();
    for column in &listing.columns {
        let name = as_name(&column.heading);
        let refusal = |problem: &str, help: &str| {
            Err(Diagnostic::error(code::SYNTAX, listing.says(problem)).at(listing.span).help(help))
        };
        let values = match &column.values {
            Err(_) if column.is_text => refusal(&format!("column `{name}` holds text"), "use a column of numbers"),
            values => values.clone().map(|(values, unit)| (values, unit.map_or(Type::bare(1.0), Type::from))),
        };
        match read.iter_mut().find(|(own, _)| *own == name) {
            Some((_, first)) => {
                *first = refusal(&format!("two columns are both `{name}`"), "change one of the headings")
            }
            None => read.push((name, values)),
        }
    }
    (listing.names.clone(), read)
}

impl<'a> Checker<'a> {
    pub(super) fn declare_choices(&mut self, files: &'a Files) {
        let mut tables = rustc_hash::FxHashMap::default();
        for entry in files.entries() {
            if let EntryKind::Catalogue(name, _) | EntryKind::Table(Table { name, .. }) = &entry.kind
                && let Some((first, earlier)) = tables.insert(name.text.as_str(), (name.span, entry))
                && [entry, earlier].iter().any(|entry| matches!(entry.kind, EntryKind::Catalogue(..)))
            {
                self.diagnostics.push(declared_twice(name, first));
            }
        }
        for entry in files.entries() {
            let EntryKind::Choose { name, table } = &entry.kind else { continue };
            let design = files.entries().find_map(|entry| match &entry.kind {
                EntryKind::Design(design) if design.name().text == name.text && !self.is_case(design) => {
                    Some(design.name().span)
                }
                _ => None,
            });
            let other = self.lets.get(name.text.as_str()).map(|&var| self.system[var].span);
            if let Some(first) = self.choices.get(name.text.as_str()).map(|own| own.span).or(other).or(design) {
                self.diagnostics.push(declared_twice(name, first));
                continue;
            }
            let rows = match (tables.get(table.text.as_str()), self.definitions.table(table)) {
                (Some((_, entry @ Entry { kind: EntryKind::Catalogue(..), .. })), _) => {
                    self.situation.listings.of(entry).map(listed_rows).ok_or(Stop::Reported)
                }
                (_, Some(written)) => self.written_rows(written, table.span),
                _ if self.definitions.may_be_unparsed(&table.text) => Err(Stop::Reported),
                _ => Err(self.report(match nearest(&table.text, tables.keys().copied()) {
                    Some(near) => self.definitions.unknown_table(table).did_you_mean(table.span, near),
                    None => self.definitions.unknown_table(table),
                })),
            };
            let chosen = rows.and_then(|rows| self.declare_choice(files, entry, name, rows));
            self.choices
                .insert(&name.text, chosen.unwrap_or(Chosen { span: name.span, columns: None, values: Vec::new() }));
        }
    }

    fn written_rows(&mut self, table: &'a Table, span: Span) -> Checked<Rows> {
        let rows: Vec<_> = self.definitions.rows_of(table).collect();
        if rows.is_empty() {
            let error = Diagnostic::error(code::UNDETERMINED, format!("the table `{}` has no rows", table.name.text));
            return Err(self.report(error.at(span).help("add some, as `row NAME < COLUMN VALUE >`")));
        }
        let names = rows.iter().enumerate().map(|(place, row)| match &row.name {
            Some(name) => name.text.clone(),
            None => format!("row {}", place + 1),
        });
        let read = all(columns(table).map(|(column, declaration)| {
            let ty = self.column(table, &column.text, span)?.1;
            let values = all(rows.iter().map(|row| {
                if declaration.default.is_none() && !cells(row).any(|cell| cell.path.text == column.text) {
                    return Ok(f64::NAN);
                }
                Ok(self.cell(table, row, &column.text, span)?.expr.value(&[]))
            }))?;
            Ok((column.text.clone(), Ok((values.into(), ty))))
        }));
        Ok((names.collect(), read?))
    }

    /// The row that `NAME "ROW"` fixes, in the file or with `--set`.
    fn fixed_row(&mut self, files: &'a Files, name: &Name, rows: &[String]) -> Checked<Option<usize>> {
        let fixing = |entry: &'a Entry| match &entry.kind {
            EntryKind::Given(given) if given.path.text == name.text => Some(given),
            _ => None,
        };
        let in_file: Vec<&Given> = files.entries().filter_map(fixing).collect();
        if let [first, second, ..] = in_file[..] {
            let error = Diagnostic::error(code::DUPLICATE, format!("`{}` is fixed twice", name.text));
            let error = error.label(second.path.span, "again here").label(first.path.span, "first here");
            return Err(self.report(error.help("keep one of them")));
        }
        let Some(given) = files.overrides.iter().filter_map(fixing).next_back().or(in_file.first().copied()) else {
            return Ok(None);
        };
        let written = match &given.stated.value.kind {
            NodeKind::Text(text) if given.stated.tolerance.is_none() => text,
            _ => self.sources.text(given.stated.span),
        };
        rows.iter().position(|row| row == written).map(Some).ok_or_else(|| {
            let message = format!("the table of `{}` has no row `{}`", name.text, clipped(written));
            let error = Diagnostic::error(code::UNKNOWN_NAME, message).at(given.stated.span);
            self.report(match nearest(written, rows.iter().map(String::as_str)) {
                Some(near) => error.did_you_mean(given.stated.span, &format!("\"{near}\"")),
                None => error.help(format!("write {}, in quotes", either(rows))),
            })
        })
    }

    fn declare_choice(&mut self, files: &'a Files, entry: &Entry, name: &Name, (rows, read): Rows) -> Checked<Chosen> {
        let fixed = self.fixed_row(files, name, &rows)?;
        let (mut columns, mut all_values) = (Vec::new(), Vec::new());
        for (column, read) in read {
            let var = read.and_then(|(values, ty)| {
                let first =
                    fixed.map(|row| values[row]).or_else(|| values.iter().copied().find(|value| !value.is_nan()));
                let Some(first) = first.filter(|value| !value.is_nan()) else {
                    let rows = fixed.map_or("any row".to_owned(), |row| format!("`{}`", clipped(&rows[row])));
                    let error =
                        Diagnostic::error(code::UNDETERMINED, format!("the table has no `{column}` for {rows}"));
                    return Err(error.help("fill the cell in, or choose another row"));
                };
                let quantity = Quantity::new(format!("{}.{column}", name.text), Role::Let, name.span);
                let var = self.declare(Quantity { measure: ty.measure(), ..quantity });
                self.bindings.insert(var, Binding::Done(Value::Scalar(Scalar { expr: Expr::Number(first), ty })));
                all_values.push((var, values));
                Ok(var)
            });
            columns.push((column, var));
        }
        let catalogue = Catalogue { name: name.text.clone(), rows, fixed, columns: Vec::new(), span: entry.span };
        self.system.study.catalogues.push(catalogue);
        Ok(Chosen { span: name.span, columns: Some(columns), values: all_values })
    }

    /// Adds the given of each column that nothing else has replaced.
    pub(super) fn state_choices(&mut self) {
        for place in 0..self.system.study.catalogues.len() {
            let Catalogue { name, fixed, span, .. } = self.system.study.catalogues[place].clone();
            for (var, values) in self.choices[name.as_str()].values.clone() {
                let facts = self.facts[var.index()];
                let Some(Binding::Done(Value::Scalar(first))) = self.bindings.get(&var) else { continue };
                if facts.is_overridden || facts.is_studied {
                    continue;
                }
                let first = first.expr.value(&[]);
                let equation = self.add_setting(var, first, span);
                if fixed.is_some() {
                    self.constants[var.index()] = first;
                } else {
                    self.facts[var.index()].is_studied = true;
                    self.system.study.catalogues[place].columns.push(DataColumn { var, equation, values });
                }
            }
        }
    }

    /// The error for a path into a chosen part that leads to no number, if that is what it is.
    pub(super) fn not_a_column(&mut self, path: &str, span: Span) -> Option<Stop> {
        let (name, column) = path.split_once('.').unwrap_or((path, ""));
        let chosen = self.choices.get(name).filter(|_| !self.sources.is_built_in(span.file))?;
        let Some(columns) = &chosen.columns else { return Some(Stop::Reported) };
        let usable = || columns.iter().filter(|(_, var)| var.is_ok()).map(|(own, _)| own.as_str());
        let error = match columns.iter().find(|(own, _)| own == column) {
            Some((_, Err(fault))) => fault.clone().at(span),
            Some((_, Ok(_))) => return None,
            None => {
                let message = match column {
                    "" => format!("`{name}` is a row of a table, not a number"),
                    _ => format!("the table of `{name}` has no column `{column}`"),
                };
                let error = Diagnostic::error(code::UNKNOWN_NAME, message).at(span);
                match nearest(column, usable()).filter(|_| !column.is_empty()) {
                    Some(near) => error.did_you_mean(span, &format!("{name}.{near}")),
                    None => error.help(format!("write {}", either(usable().map(|own| format!("{name}.{own}"))))),
                }
            }
        };
        Some(self.report(error))
    }
}
