use super::layout::Palette;
use crate::analysis::Analysis;
use crate::system::Var;

/// The working as text: all of it, or the steps that lead to `target`.
pub(crate) fn text(_analysis: &Analysis, _target: Option<Var>, _palette: Palette) -> String {
    String::new()
}
