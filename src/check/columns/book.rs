//! A file of data, which is one table or a workbook of several, and the table in it that has a column.

use std::path::Path;

use crate::diagnostic::{Diagnostic, clipped, code, grouped, quoted};
use crate::limits;
use crate::load::Files;
use crate::source::spreadsheet::{
    self, CsvColumn, CsvFault, IsUnit, NamedSheet, Records, Selector, Sheet, WorkbookFault,
};
use crate::source::{Loader, decode};

pub(in crate::check) enum Book {
    Text(Sheet),
    Workbook(Vec<NamedSheet>),
}

/// The file and the sheet that a message is about.
pub(super) struct Origin {
    place: String,
    pub is_a_workbook: bool,
}

impl Origin {
    fn of_sheet(path: &Path, sheet: &NamedSheet) -> Self {
        let name = clipped(&sheet.name.replace(char::is_control, " "));
        Self { place: format!("{}, sheet `{name}`", path.display()), is_a_workbook: true }
    }

    pub(super) fn says(&self, message: &str) -> String {
        format!("{}: {message}", self.place)
    }

    pub(super) fn locate(&self, fault: &CsvFault) -> String {
        match fault.line {
            Some(line) if !self.is_a_workbook => format!("{}:{line}: {}", self.place, fault.message),
            Some(line) if !fault.message.starts_with("row ") => self.says(&format!("row {line}: {}", fault.message)),
            _ => self.says(&fault.message),
        }
    }

    pub(super) fn error(&self, fault: &CsvFault) -> Diagnostic {
        Diagnostic::error(code::SYNTAX, self.locate(fault)).help(&fault.help)
    }
}

impl Book {
    pub(super) fn read(loader: &dyn Loader, path: &Path) -> Result<Self, Diagnostic> {
        let as_text = |text| Self::Text(Sheet::of_text(text));
        // Reading it again as text gives the reason why it cannot be.
        let again = || Files::read(loader, path, limits::CSV_BYTES).map(as_text);
        let Ok(bytes) = loader.read(path, limits::CSV_BYTES) else { return again() };
        let name = path.display();
        match spreadsheet::sheets(&bytes) {
            None => decode(&bytes).map(as_text).or_else(|_| again()),
            Some(Ok(sheets)) => Ok(Self::Workbook(sheets)),
            Some(Err(WorkbookFault::TooLarge)) => {
                let (size, cells) = (limits::WORKBOOK_BYTES >> 20, grouped(limits::WORKBOOK_CELLS));
                let message = format!("`{name}` unpacks to more than {size} MB or {cells} cells");
                Err(Diagnostic::error(code::TOO_LARGE, message).help("save the sheet that you need as CSV"))
            }
            Some(Err(WorkbookFault::Unreadable(why))) => {
                let message =
                    format!("cannot read `{name}` as a workbook: {}", clipped(&why.replace(char::is_control, " ")));
                Err(Diagnostic::error(code::IO, message)
                    .help("save it again as `.xlsx`, `.ods` or CSV, with no password"))
            }
        }
    }

    /// The whole table. A workbook's sheet must be named, unless only one has anything in it.
    pub(super) fn records(
        &self,
        path: &Path,
        name: Option<&str>,
        is_unit: IsUnit,
    ) -> Result<(Records, Origin), Diagnostic> {
        let refusal = |problem: &str| Diagnostic::error(code::SYNTAX, format!("{}: {problem}", path.display()));
        let (sheet, origin) = match self {
            Self::Text(_) if name.is_some() => return Err(refusal("this is no workbook").help("leave `sheet` out")),
            Self::Text(sheet) => (sheet, Origin { place: path.display().to_string(), is_a_workbook: false }),
            Self::Workbook(sheets) => {
                let is_meant = |sheet: &&NamedSheet| match name {
                    Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
                    None => !sheet.is_hidden && !sheet.sheet.is_empty(),
                };
                let [sheet] = sheets.iter().filter(is_meant).collect::<Vec<_>>()[..] else {
                    let problem = name.map_or("it is not clear which sheet to read".to_owned(), |name| {
                        format!("there is no sheet `{}`", clipped(name))
                    });
                    let names = quoted(sheets.iter().map(|sheet| sheet.name.replace(char::is_control, " ")));
                    return Err(refusal(&problem).help(format!("name one with `sheet \"NAME\"`; there are {names}")));
                };
                (&sheet.sheet, Origin::of_sheet(path, sheet))
            }
        };
        sheet.records(is_unit).map_err(|fault| origin.error(&fault)).map(|records| (records, origin))
    }

    /// In a workbook, `Sheet!heading` or `Sheet!2` names the sheet. Without that only one may have the column.
    pub(super) fn column(
        &self,
        path: &Path,
        wanted: Selector,
        is_unit: IsUnit,
    ) -> Result<(CsvColumn, Origin), Diagnostic> {
        let sheets = match self {
            Self::Workbook(sheets) => sheets,
            Self::Text(sheet) => {
                let origin = Origin { place: path.display().to_string(), is_a_workbook: false };
                return sheet
                    .column(wanted, is_unit)
                    .map_err(|fault| origin.error(&fault))
                    .map(|column| (column, origin));
            }
        };
        let named = sheets.iter().find_map(|sheet| {
            let Selector::Named(text) = wanted else { return None };
            let (_, column) =
                text.split_once('!').filter(|(name, _)| name.to_lowercase() == sheet.name.to_lowercase())?;
            let number = column.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            Some((sheet, number.map_or(Selector::Named(column), Selector::Numbered)))
        });
        let shown: Vec<&NamedSheet> =
            sheets.iter().filter(|sheet| !sheet.is_hidden && !sheet.sheet.is_empty()).collect();
        let holders: Vec<&NamedSheet> =
            shown.iter().copied().filter(|sheet| sheet.sheet.has(wanted, is_unit)).collect();
        let (sheet, wanted) = match (named, &holders[..], &shown[..]) {
            (Some(named), ..) => named,
            (_, [only], _) | (_, [], [only]) => (*only, wanted),
            _ => {
                let (how, listed) =
                    if holders.is_empty() { ("no sheet has", &shown) } else { ("several sheets have", &holders) };
                let names: Vec<String> =
                    listed.iter().take(20).map(|sheet| clipped(&sheet.name.replace(char::is_control, " "))).collect();
                let column = match wanted {
                    Selector::Named(name) => clipped(name),
                    Selector::Numbered(index) => (index + 1).to_string(),
                    Selector::Sole => "1".to_owned(),
                };
                let error = Diagnostic::error(code::SYNTAX, format!("{}: {how} a column `{column}`", path.display()));
                let heading = column.rsplit('!').next().unwrap_or_default();
                return Err(match names.first() {
                    Some(first) => error.help(format!(
                        "name the sheet, as in `\"{first}!{heading}\"`; there are {}",
                        quoted(names.iter().map(String::as_str))
                    )),
                    None => error.help("the workbook is empty"),
                });
            }
        };
        let origin = Origin::of_sheet(path, sheet);
        sheet.sheet.column(wanted, is_unit).map_err(|fault| origin.error(&fault)).map(|column| (column, origin))
    }
}
