/// Why a column cannot be read, or why a row of it was not.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CsvFault {
    pub message: String,
    pub help: String,
    /// Counted from one.
    pub line: Option<usize>,
}

/// What the user should know about a column that was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Remark {
    /// The last row is incomplete, and is left out.
    CutOff,
    /// A row sums up the others, and is left out.
    Summary,
    /// A row may sum up the others, and is kept.
    Doubtful,
    /// The commas could be delimiters or decimal marks.
    Commas,
    /// Some rows have no reading in this column.
    Gaps,
}

/// A cell's text for a message: short, and with nothing that a terminal would act on.
pub(super) fn quoted(cell: &str) -> String {
    const LONGEST: usize = 40;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = cell.chars().take(LONGEST).map(printable).collect();
    let cut = if cell.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{shown}{cut}`")
}
