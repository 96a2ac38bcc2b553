use super::layout::Palette;
use crate::diagnostic::Diagnostic;

/// The reference for a model or another topic; with none, the list of them.
pub(crate) fn text(_topic: Option<&str>, _palette: Palette) -> Result<String, Diagnostic> {
    Ok(String::new())
}
