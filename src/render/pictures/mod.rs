use crate::analysis::Analysis;
use crate::study::Table;

pub(crate) struct Picture {
    /// A short word that is fit for a file name, such as `sketch`.
    pub name: String,
    pub caption: String,
    /// One `<svg>` element, fit for a file of its own or for inlining in HTML.
    pub svg: String,
}

pub(crate) fn of_design(_analysis: &Analysis, _design: usize) -> Vec<Picture> {
    Vec::new()
}

pub(crate) fn of_sweep(_analysis: &Analysis, _table: &Table) -> Vec<Picture> {
    Vec::new()
}
