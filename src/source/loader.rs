use std::path::{Path, PathBuf};

/// The core's only way to other files, so that it does no I/O of its own.
pub(crate) trait Loader: Sync {
    /// The file's bytes, unless there are more than `limit`.
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, ReadFault>;

    /// One name for all the paths that lead to the same file.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

#[derive(Debug)]
pub(crate) enum ReadFault {
    TooLarge,
    Unreadable(String),
}

/// For source text that has no folder to import from.
pub(crate) struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path, _: usize) -> Result<Vec<u8>, ReadFault> {
        Err(ReadFault::Unreadable("this text is not in a file, so it cannot reach other files".into()))
    }
}
