//! `csv(...)` and `column(...)`: a spreadsheet's column as a list.

mod book;
mod headings;
mod listing;

pub(super) use listing::{ListedColumn, Listing, as_name};

use std::path::Path;
use std::rc::Rc;

use self::book::{Book, Origin};
use self::headings::{Gee, is_blank};
use super::types::Type;
use super::value::Value;
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::load::beside;
use crate::source::Span;
use crate::source::spreadsheet::{CsvColumn, Remark, Selector};
use crate::syntax::{Name, Node, NodeKind};
use crate::system::{Expr, List, Rows, Series};
use crate::units::{Suggestion, Unit, suggest_unit};

/// The files that have been read, by path.
pub(super) type Spreadsheets = rustc_hash::FxHashMap<std::path::PathBuf, Rc<Book>>;

fn text(node: &Node) -> Option<&str> {
    if let NodeKind::Text(text) = &node.kind { Some(text) } else { None }
}

fn wanted(node: &Node) -> Option<Selector<'_>> {
    if let NodeKind::Number(number, None) = node.kind {
        return (number >= 1.0 && number.fract() == 0.0).then(|| Selector::Numbered(number as usize - 1));
    }
    text(node).map(Selector::Named)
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
        let sheet = self.spreadsheet(&path, file)?;
        let is_sole = wanted == Selector::Numbered(0) && !self.takes_a_second_column(file);
        let is_unit = |text: &str| headings::unit(text, "").is_some();
        let read = sheet.column(&path, if is_sole { Selector::Sole } else { wanted }, &is_unit);
        let (mut column, origin) = read.map_err(|error| self.report(error.at(place)))?;
        self.pass_on_remarks(&column, &origin, file);
        self.spend_items(column.values.len(), span)?;
        let stated = column.unit.as_deref().filter(|unit| !is_blank(unit));
        let unit = match (given_unit, stated) {
            (Some((given, span)), _) => self.overruling_unit(given, span, stated, &column.name)?,
            (None, Some(stated)) => Some(headings::unit(stated, &column.name).ok_or_else(|| {
                let message = origin.says(&format!("the header's `{}` is not a unit", clipped(stated)));
                self.report(
                    not_a_unit(message, stated, "give the unit yourself, as in `csv(FILE, COLUMN, \"N*m\")`").at(place),
                )
            })?),
            (None, None) => None,
        };
        if let Some(written) = given_unit.map(|(given, _)| given).or(stated) {
            self.doubt_unit(written, &column, origin.is_a_workbook && given_unit.is_none(), place);
        }
        if let Some(unit) = unit {
            for value in &mut column.values {
                *value = unit.to_si(*value);
            }
            self.constant(&Expr::Number(column.values.iter().fold(0.0, |most, value| value.abs().max(most))), span)?;
        }
        let series = Series::in_rows(column.values, Some(Rows { filled: column.places, count: column.rows }.into()));
        Ok(Value::List(List::Fixed(series), unit.map_or(Type::bare(1.0), Type::from)))
    }

    fn spreadsheet(&mut self, path: &Path, span: Span) -> Checked<Rc<Book>> {
        if !self.spreadsheets.contains_key(path) {
            let book = Book::read(self.loader, path).map_err(|error| self.report(error.at(span)))?;
            self.spreadsheets.insert(path.to_owned(), book.into());
        }
        Ok(self.spreadsheets[path].clone())
    }

    /// Whether the design also reads column 2 of the file that is named here, which shows that it has one.
    fn takes_a_second_column(&self, file: Span) -> bool {
        let mut calls = self.sources.file(file.file).text.split(self.sources.text(file)).skip(1);
        calls.any(|after| after.trim_start_matches([',', ' ', '\n']).starts_with('2'))
    }

    fn pass_on_remarks(&mut self, column: &CsvColumn, origin: &Origin, file: Span) {
        for (remark, fault) in &column.remarks {
            let message = origin.locate(fault);
            // What is said of a row holds for every column.
            if self.diagnostics.iter().any(|told| told.message == message) {
                continue;
            }
            let diagnostic = match remark {
                Remark::CutOff => Diagnostic::warning(code::CUT_OFF, message),
                Remark::Summary => Diagnostic::note(code::NOT_A_READING, message),
                Remark::Doubtful => Diagnostic::warning(code::NOT_A_READING, message),
                Remark::Commas => Diagnostic::warning(code::SYNTAX, message),
                Remark::Gaps => Diagnostic::note(code::GAPS, message),
            };
            self.diagnostics.push(diagnostic.at(file).help(&fault.help));
        }
    }

    /// Warns of a unit that is one, but hardly the one that is meant.
    fn doubt_unit(&mut self, written: &str, column: &CsvColumn, may_be_formatted: bool, place: Span) {
        let is_signed = || column.values.iter().any(|value| *value < 0.0);
        let (reading, choices) = match written.trim() {
            "g" if headings::gee(&column.name).is_none() && is_signed() => {
                ("grams", "`\"G\"` for an acceleration, or `\"gram\"`")
            }
            "g" if headings::gee(&column.name) == Some(Gee::Gravity) && column.name.len() == 1 && !is_signed() => {
                ("an acceleration", "`\"gram\"` for a mass, or `\"G\"`")
            }
            "deg" | "Deg" | "°" | "degrees" | "Degrees" if column.name.to_lowercase().contains("temp") => {
                ("an angle", "`\"degC\"` or `\"degF\"`")
            }
            // A cell that shows 35% holds 0.35.
            "%" if may_be_formatted && column.values.iter().all(|value| value.abs() <= 2.0) => {
                ("per cent, though its cells may hold fractions", "`\"\"` if they show a `%` sign, or `\"%\"`")
            }
            _ => return,
        };
        let message = format!("the `{}` of column `{}` is read as {reading}", written.trim(), clipped(&column.name));
        let help = format!("give the unit as a third argument: {choices}");
        self.diagnostics.push(Diagnostic::warning(code::UNIT, message).at(place).help(help));
    }

    /// The unit in the call, which replaces any that the file states.
    fn overruling_unit(&mut self, given: &str, span: Span, stated: Option<&str>, name: &str) -> Checked<Option<Unit>> {
        if is_blank(given) {
            return Ok(None);
        }
        let unit = headings::unit(given, name).ok_or_else(|| {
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
        // So is settling what a `g` or a `deg` means.
        let is_settled = |stated: &str| match stated.to_lowercase().as_str() {
            "g" => ["G", "gram"].contains(&given),
            "deg" | "°" | "degrees" => unit.zero.is_some() && name.to_lowercase().contains("temp"),
            _ => false,
        };
        let differs =
            |stated: &&str| !is_settled(stated) && headings::unit(stated, name).is_some_and(|own| !agrees(own));
        if let Some(stated) = stated.filter(differs) {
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
