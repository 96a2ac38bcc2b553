//! Text and positions in it.

mod decode;
mod loader;
mod sources;
mod span;
pub(crate) mod spreadsheet;

pub(crate) use decode::decode;
pub(crate) use loader::{Loader, NoFiles, ReadFault};
pub(crate) use sources::{Source, Sources};
pub(crate) use span::{FileId, Span};
