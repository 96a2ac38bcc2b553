use crate::diagnostic::Diagnostics;
use crate::source::FileId;

/// The canonical layout of a file, or why it does not parse.
pub(crate) fn format(text: &str, _file: FileId) -> Result<String, Diagnostics> {
    Ok(text.to_owned())
}
