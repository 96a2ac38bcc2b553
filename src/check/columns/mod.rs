//! `csv(...)`: a spreadsheet's column as a list.

use std::path::Path;
use std::rc::Rc;

use super::types::Type;
use super::value::Value;
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::limits;
use crate::load::{Files, beside};
use crate::source::Span;
use crate::source::spreadsheet::{self, CsvFault, Selector};
use crate::syntax::{Name, Node, NodeKind};
use crate::system::{Expr, List, Series};
use crate::units::{Suggestion, Unit, suggest_unit};

/// The files that have been read, by path.
pub(super) type Spreadsheets = rustc_hash::FxHashMap<std::path::PathBuf, Rc<String>>;

fn text(node: &Node) -> Option<&str> {
    if let NodeKind::Text(text) = &node.kind { Some(text) } else { None }
}

fn wanted(node: &Node) -> Option<Selector<'_>> {
    if let NodeKind::Number(number, None) = node.kind {
        return (number >= 1.0 && number.fract() == 0.0).then(|| Selector::Numbered(number as usize - 1));
    }
    text(node).map(Selector::Named)
}

fn is_blank(unit: &str) -> bool {
    ["", "-", "1"].contains(&unit.trim())
}

fn located(path: &Path, fault: &CsvFault) -> String {
    format!("{}{}: {}", path.display(), fault.line.map_or(String::new(), |line| format!(":{line}")), fault.message)
}

impl Checker<'_> {
    pub(super) fn csv(&mut self, arguments: &[Node], span: Span) -> Checked<Value> {
        let read = match arguments {
            [file, column] => text(file).zip(wanted(column)).map(|read| (read, None)),
            [file, column, unit] => text(file).zip(wanted(column)).zip(text(unit).map(|text| Some((text, unit.span)))),
            _ => None,
        };
        let Some(((name, wanted), given_unit)) = read else {
            let message =
                "`csv` takes a file in quotes, a column's heading or its number, and perhaps a unit in quotes";
            let help = "write `csv(\"file.csv\", \"torque\")` or `csv(\"file.csv\", 2, \"N*m\")`; columns count from 1";
            return Err(self.report(Diagnostic::error(code::SYNTAX, message).at(span).help(help)));
        };
        let (file, place) = (arguments[0].span, arguments[1].span);
        let path = beside(self.sources, &Name { text: name.to_owned(), span: file });
        let text = self.spreadsheet(&path, file)?;
        let is_unit = |text: &str| Unit::parse_heading(text).is_some();
        let mut column = spreadsheet::read_column(&text, wanted, &is_unit).map_err(|fault| {
            self.report(Diagnostic::error(code::SYNTAX, located(&path, &fault)).at(place).help(fault.help))
        })?;
        let is_new = |cut: &&CsvFault| !self.diagnostics.iter().any(|told| told.message == located(&path, cut));
        if let Some(cut) = column.left_out.as_ref().filter(is_new) {
            self.diagnostics.push(Diagnostic::warning(code::CUT_OFF, located(&path, cut)).at(file).help(&cut.help));
        }
        self.spend_items(column.values.len(), span)?;
        let stated = column.unit.as_deref().filter(|unit| !is_blank(unit));
        let unit = match (given_unit, stated) {
            (Some((given, span)), _) => self.overruling_unit(given, span, stated)?,
            (None, Some(stated)) => Some(Unit::parse_heading(stated).ok_or_else(|| {
                let message = format!("{}: the header's `{}` is not a unit", path.display(), clipped(stated));
                self.report(
                    not_a_unit(message, stated, "give the unit yourself, as in `csv(FILE, COLUMN, \"N*m\")`").at(place),
                )
            })?),
            (None, None) => None,
        };
        if let Some(unit) = unit {
            for value in &mut column.values {
                *value = unit.to_si(*value);
            }
            self.constant(&Expr::Number(column.values.iter().fold(0.0, |most, value| value.abs().max(most))), span)?;
        }
        Ok(Value::List(List::Fixed(Series::Listed(column.values.into())), unit.map_or(Type::bare(1.0), Type::from)))
    }

    fn spreadsheet(&mut self, path: &Path, span: Span) -> Checked<Rc<String>> {
        if !self.spreadsheets.contains_key(path) {
            let text =
                Files::read(self.loader, path, limits::CSV_BYTES).map_err(|error| self.report(error.at(span)))?;
            self.spreadsheets.insert(path.to_owned(), text.into());
        }
        Ok(self.spreadsheets[path].clone())
    }

    /// The unit in the call, which replaces any that the file states.
    fn overruling_unit(&mut self, given: &str, span: Span, stated: Option<&str>) -> Checked<Option<Unit>> {
        if is_blank(given) {
            return Ok(None);
        }
        let unit = Unit::parse_heading(given).ok_or_else(|| {
            let message = format!("`{}` is not a unit", clipped(given));
            self.report(not_a_unit(message, given, "`brk doc units` lists the units").at(span))
        })?;
        // Calling a column of `1/min` turns is what the third argument is for.
        let agrees = |own: Unit| {
            let turns = std::f64::consts::TAU.powi(unit.angle - own.angle);
            let has_its_size =
                |own: Unit| [1.0, turns].iter().any(|k| (k * own.factor / unit.factor - 1.0).abs() < 1e-9);
            own.fitted(unit.dimension).is_some_and(has_its_size)
        };
        if let Some(stated) = stated.filter(|stated| Unit::parse_heading(stated).is_some_and(|own| !agrees(own))) {
            let message =
                format!("the file says that this column is in `{}`, but it is read in `{given}`", clipped(stated));
            let help = "this does not convert: leave it out, unless the file is wrong";
            self.diagnostics.push(Diagnostic::warning(code::UNIT, message).at(span).help(help));
        }
        Ok(Some(unit))
    }
}

fn not_a_unit(message: String, word: &str, otherwise: &str) -> Diagnostic {
    Diagnostic::error(code::UNIT, message).help(match suggest_unit(word, None) {
        Some(Suggestion::Prefixed(unit, power)) => {
            format!("read it in `{unit}`, as `csv(FILE, COLUMN, \"{unit}\") * 1e{power}`")
        }
        Some(near) => format!("did you mean `{}`?", near.unit()),
        None => otherwise.to_owned(),
    })
}
