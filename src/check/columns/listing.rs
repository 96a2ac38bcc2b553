//! A table in a file, with a name for each row: a catalogue, or a list of load cases.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::book::{Book, Origin};
use super::headings::{self, is_blank};
use crate::diagnostic::{Diagnostic, clipped, code, either};
use crate::load::beside;
use crate::source::spreadsheet::{Field, Records};
use crate::source::{Loader, Sources, Span};
use crate::syntax::{DataFile, Name};
use crate::units::Unit;

/// Prices and quantities are plain numbers.
const COUNTED: [&str; 14] = ["eur", "usd", "gbp", "chf", "jpy", "cny", "inr", "sek", "€", "$", "£", "¥", "pcs", "1"];

pub(in crate::check) struct Listing {
    pub names: Arc<[String]>,
    pub columns: Vec<ListedColumn>,
    /// The file's name, where it is written.
    pub span: Span,
    origin: Origin,
}

pub(in crate::check) struct ListedColumn {
    pub heading: String,
    pub cells: Vec<String>,
    pub is_text: bool,
    pub is_key: bool,
    /// In SI, with NaN for an empty cell. A fault matters only if the column is used.
    pub values: Result<(Arc<[f64]>, Option<Unit>), Diagnostic>,
}

/// `Max torque` as `max_torque`.
pub(in crate::check) fn as_name(heading: &str) -> String {
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase().replace(['µ', 'μ'], "mu")
}

fn plain(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn is_counted(unit: &str) -> bool {
    COUNTED.contains(&unit.to_lowercase().as_str())
}

impl Listing {
    /// `may_name` tells whether a column with this heading, of text or not, may name the rows, if no key is given.
    pub(in crate::check) fn read(
        file: &DataFile,
        sources: &Sources,
        loader: &dyn Loader,
        may_name: &dyn Fn(&str, bool) -> bool,
    ) -> Result<Self, Diagnostic> {
        let (path, span) = (beside(sources, &file.path), file.path.span);
        let is_unit = |text: &str| headings::unit(text, "").is_some() || (is_counted(text) && text != "1");
        let sheet = file.sheet.as_ref();
        let book = Book::read(loader, &path).map_err(|error| error.at(span))?;
        let (Records { fields, lines }, origin) = book
            .records(&path, sheet.map(|sheet| sheet.text.as_str()), &is_unit)
            .map_err(|error| error.at(sheet.map_or(span, |sheet| sheet.span)))?;
        let key = key(&fields, file.key.as_ref(), may_name, &origin)?;
        let names: Vec<String> = match key {
            Some(key) => fields[key].cells.iter().map(|cell| plain(cell)).collect(),
            None => lines.iter().map(|line| format!("row {line}")).collect(),
        };
        let mut seen = FxHashMap::default();
        for (name, line) in names.iter().zip(&lines) {
            let heading = || clipped(&plain(&fields[key.unwrap_or(0)].heading));
            let message = match seen.insert(name, line) {
                _ if name.is_empty() => format!("row {line} has no name in column `{}`", heading()),
                Some(first) => {
                    format!("rows {first} and {line} are both `{}` in column `{}`", clipped(name), heading())
                }
                None => continue,
            };
            let help = "give each row a name of its own, or add `key \"HEADING\"` for the column that names them";
            return Err(Diagnostic::error(code::SYNTAX, origin.says(&message)).at(span).help(help));
        }
        let column = |(index, field): (usize, Field)| ListedColumn {
            values: values(&field, &origin).map_err(|error| error.at(span)),
            heading: plain(&field.heading),
            cells: field.cells,
            is_text: field.is_text,
            is_key: Some(index) == key,
        };
        let columns = fields.into_iter().enumerate().map(column).collect();
        Ok(Self { names: names.into(), columns, span, origin })
    }

    pub(in crate::check) fn says(&self, message: &str) -> String {
        self.origin.says(message)
    }
}

/// The column that names the rows: the first of text that has no gaps, or else a first one of sizes with no unit.
fn key(
    fields: &[Field],
    asked: Option<&Name>,
    may_name: &dyn Fn(&str, bool) -> bool,
    origin: &Origin,
) -> Result<Option<usize>, Diagnostic> {
    let Some(asked) = asked else {
        let may = |field: &Field| may_name(&field.heading, field.is_text) && field.unit.as_deref().is_none_or(is_blank);
        let is_full = |field: &Field| field.cells.iter().all(|cell| !cell.is_empty());
        let is_distinct =
            |field: &Field| field.cells.iter().collect::<rustc_hash::FxHashSet<_>>().len() == field.cells.len();
        let of_text =
            fields.iter().enumerate().position(|(at, own)| may(own) && own.is_text && (at == 0 || is_full(own)));
        return Ok(of_text.or(fields.first().filter(|own| may(own) && is_full(own) && is_distinct(own)).map(|_| 0)));
    };
    fields.iter().position(|field| as_name(&field.heading) == as_name(&asked.text)).map(Some).ok_or_else(|| {
        let message = origin.says(&format!("there is no column `{}`", clipped(&asked.text)));
        let help = format!("write {}", either(fields.iter().map(|field| plain(&field.heading))));
        Diagnostic::error(code::UNKNOWN_NAME, message).at(asked.span).help(help)
    })
}

fn values(field: &Field, origin: &Origin) -> Result<(Arc<[f64]>, Option<Unit>), Diagnostic> {
    let numbers = field.numbers.as_ref().map_err(|fault| origin.error(fault))?;
    let refusal = |code, problem: &str, help: &str| {
        let message = origin.says(&format!("column `{}` {problem}", clipped(&plain(&field.heading))));
        Diagnostic::error(code, message).help(help)
    };
    let Some(stated) = field.unit.as_deref().filter(|unit| !is_blank(unit) && !is_counted(unit)) else {
        return Ok((numbers[..].into(), None));
    };
    let unit = headings::unit(stated, &field.heading).ok_or_else(|| {
        refusal(
            code::UNIT,
            &format!("is in `{}`, which is not a unit", clipped(&plain(stated))),
            "`brk doc units` lists them",
        )
    })?;
    // A cell that shows 35% holds 0.35.
    if stated == "%" && origin.is_a_workbook && !numbers.iter().any(|value| value.abs() > 2.0) {
        let help = "if its cells show a `%` sign, take the `%` out of the heading; if not, save the sheet as CSV";
        return Err(refusal(code::UNIT, "is in per cent, but its cells may hold fractions", help));
    }
    let values: Arc<[f64]> = numbers.iter().map(|&number| unit.to_si(number)).collect();
    if values.iter().any(|value| value.is_infinite()) {
        return Err(refusal(code::SYNTAX, "holds a number that is too large", "check its unit"));
    }
    Ok((values, Some(unit)))
}
