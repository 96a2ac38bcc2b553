//! Everything that is shown. Nothing here touches a file or the terminal.

pub(crate) mod csv;
pub(crate) mod diagnostics;
pub(crate) mod diff;
pub(crate) mod export;
pub(crate) mod json;
pub(crate) mod layout;
pub(crate) mod overview;
pub(crate) mod pictures;
pub(crate) mod reference;
pub(crate) mod report;
pub(crate) mod studies;
pub(crate) mod text;
pub(crate) mod working;
