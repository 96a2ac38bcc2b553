//! Tables: their cells, their lookup functions, and the checks on a user's own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::declared_twice;
use super::scope::{Instance, Scope};
use super::types::{Scalar, Type};
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, code, either, nearest};
use crate::source::Span;
use crate::syntax::{Declaration, EntryKind, Given, Name, OptionDeclaration, Row, Table};
use crate::system::{Expr, Lookup};

#[derive(Default)]
pub(super) struct Tables {
    lookups: FxHashMap<Span, Checked<(Arc<Lookup>, Type, Type)>>,
    /// The cells being read, so that a cycle of them is caught.
    open: Vec<Span>,
    /// While a model is checked for its own sake, no row has really been chosen.
    pub is_trial: bool,
}

pub(super) fn columns(table: &Table) -> impl Iterator<Item = (&Name, &Declaration)> {
    let declarations = table.body.entries.iter().filter_map(|entry| match &entry.kind {
        EntryKind::Declaration(declaration) => Some(&**declaration),
        _ => None,
    });
    declarations.flat_map(|declaration| declaration.names.iter().map(move |name| (name, declaration)))
}

pub(super) fn cells(row: &Row) -> impl Iterator<Item = &Given> {
    row.body
        .entries
        .iter()
        .filter_map(|entry| if let EntryKind::Given(given) = &entry.kind { Some(given) } else { None })
}

impl<'a> Checker<'a> {
    pub(super) fn column(&mut self, table: &'a Table, name: &str, span: Span) -> Checked<(&'a Declaration, Type)> {
        if let Some((_, declaration)) = columns(table).find(|(column, _)| column.text == name) {
            if declaration.is_list {
                return Err(self.wrong_shape(declaration.kind.span, "a list", "one number", "a cell holds one value"));
            }
            let ty = self.declared_type(declaration)?;
            return Ok((declaration, ty));
        }
        let names = || columns(table).map(|(column, _)| column.text.as_str());
        let error =
            Diagnostic::error(code::UNKNOWN_NAME, format!("the table `{}` has no column `{name}`", table.name.text))
                .at(span);
        Err(self.report(match nearest(name, names()) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error.help(format!("write {}", either(names()))),
        }))
    }

    /// A cell's value. `span` is where it is asked for.
    pub(super) fn cell(&mut self, table: &'a Table, row: &'a Row, column: &str, span: Span) -> Checked<Scalar> {
        let (declaration, ty) = self.column(table, column, span)?;
        let written = cells(row).find(|cell| cell.path.text == column).map(|cell| &cell.stated.value);
        let Some(node) = written.or(declaration.default.as_ref()) else {
            let name = row.name.as_ref().map_or("this row".to_owned(), |name| format!("`{}`", name.text));
            let error = Diagnostic::error(
                code::UNKNOWN_NAME,
                format!("the table `{}` has no `{column}` for {name}", table.name.text),
            );
            return Err(
                self.report(error.at(span).help(format!("choose another row, or declare one that gives `{column}`")))
            );
        };
        if self.tables.open.contains(&node.span) || self.tables.open.len() > 1 {
            let error = Diagnostic::error(
                code::UNDETERMINED,
                "this cell is defined through too many others, or through itself",
            );
            return Err(self.report(error.at(node.span).help("write its value as a number")));
        }
        self.tables.open.push(node.span);
        let value = self.typed_constant(node, Scope::default().for_value(), ty, &format!("`{column}`"));
        self.tables.open.pop();
        Ok(Scalar { expr: Expr::Literal(value?, node.span), ty })
    }

    /// A cell of the row that an option has chosen.
    pub(super) fn chosen_cell(
        &mut self,
        instance: &Instance<'a>,
        option: &'a OptionDeclaration,
        value: &str,
        column: &str,
        span: Span,
    ) -> Checked<Scalar> {
        let name = option.name.text.as_str();
        let Some((_, table, row)) = self.definitions.option_rows(option).find(|(row, ..)| *row == value) else {
            let error =
                Diagnostic::error(code::UNKNOWN_NAME, format!("`{name}` is `{value}` here, which is not a table row"))
                    .at(span);
            return Err(self.report(
                error.help(format!(
                    "choose a row for `{name}`; in a model, put this under `when {name} is not {value}`"
                )),
            ));
        };
        if self.tables.is_trial {
            return Ok(Scalar { expr: Expr::Number(1.0), ty: self.column(table, column, span)?.1 });
        }
        let chosen_at =
            self.set_options.get(&(instance.base, name)).copied().filter(|_| self.sources.is_built_in(span.file));
        self.cell(table, row, column, chosen_at.unwrap_or(span))
    }

    /// A lookup function, with the kinds of its argument and of its result.
    pub(super) fn lookup(&mut self, table: &'a Table, name: &str) -> Checked<(Arc<Lookup>, Type, Type)> {
        let declared = table.body.entries.iter().find_map(|entry| match &entry.kind {
            EntryKind::Lookup { function, column, key } if function.text == name => Some((function, column, key)),
            _ => None,
        });
        let (function, column, key) = declared.ok_or(Stop::Reported)?;
        if let Some(built) = self.tables.lookups.get(&function.span) {
            return built.clone();
        }
        let built = self.build_lookup(table, function, column, key);
        if !matches!(built, Err(Stop::Needs(_))) {
            self.tables.lookups.insert(function.span, built.clone());
        }
        built
    }

    fn build_lookup(
        &mut self,
        table: &'a Table,
        function: &Name,
        column: &Name,
        key: &Name,
    ) -> Checked<(Arc<Lookup>, Type, Type)> {
        let result = self.column(table, &column.text, column.span)?.1;
        let (declaration, key_type) = self.column(table, &key.text, key.span)?;
        let least_key = self.bounds(declaration, key_type, &Scope::default())?.limits().0;
        let rows: Vec<&Row> = self.definitions.rows_of(table).collect();
        let mut rows = all(rows.into_iter().map(|row| {
            let mut read = |name: &Name| Ok(self.cell(table, row, &name.text, row.body.span)?.expr.value(&[]));
            Ok((read(key)?, read(column)?))
        }))?;
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok((
            Arc::new(Lookup { name: function.text.clone(), least_key, rows, key: key_type.measure() }),
            key_type,
            result,
        ))
    }

    pub(super) fn check_table(&mut self, table: &'a Table) {
        let mut seen = FxHashMap::default();
        for (name, _) in columns(table) {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.diagnostics.push(declared_twice(name, first));
            }
            let _ = self.column(table, &name.text, name.span);
        }
        for entry in &table.body.entries {
            match &entry.kind {
                EntryKind::Declaration(_) => {}
                EntryKind::Lookup { function, .. } => drop(self.lookup(table, &function.text)),
                EntryKind::Row(row @ Row { table: None, .. }) => self.check_row(table, row),
                _ => drop(self.misplaced(
                    entry,
                    "a table",
                    "a table holds columns such as `width: Length`, rows and lookups",
                )),
            }
        }
    }

    pub(super) fn check_row(&mut self, table: &'a Table, row: &'a Row) {
        let mut seen = FxHashMap::default();
        for entry in &row.body.entries {
            let EntryKind::Given(Given {
                path,
                at: None,
                stated: stated @ crate::syntax::Stated { tolerance: None, .. },
            }) = &entry.kind
            else {
                self.misplaced(entry, "a row", "a row holds only `COLUMN VALUE` entries");
                continue;
            };
            if let Some(first) = seen.insert(&path.text, path.span) {
                self.diagnostics.push(declared_twice(path, first));
            }
            let read = |checker: &mut Self| {
                let (declaration, ty) = checker.column(table, &path.text, path.span)?;
                let value = checker.cell(table, row, &path.text, path.span)?.expr.value(&[]);
                checker.bounds(declaration, ty, &Scope::default()).map(|bounds| bounds.holds(value))
            };
            if matches!(read(self), Ok(false)) {
                let error =
                    Diagnostic::error(code::RANGE, format!("this is outside the range of the column `{}`", path.text));
                self.diagnostics.push(
                    error.at(stated.span).help("a column is above zero unless it is declared `signed` or `from 0`"),
                );
            }
        }
    }
}
