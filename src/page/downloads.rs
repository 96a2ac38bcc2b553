//! The files that the commands would write.

use std::io::{self, Write};

use serde::Deserialize;

use crate::analysis::Analysis;
use crate::exit::Exit;
use crate::render::export::Surface;
use crate::render::results::{csv, histories, json};
use crate::render::sheet::{self, Format};
use crate::study::Progress;

/// A file is made whole in memory, and copied on its way out.
const MOST_BYTES: usize = 128 << 20;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Download {
    Sheet,
    Csv,
    Json,
    Histories,
    /// Of the cam at this path.
    Dxf(String),
}

impl Download {
    /// The file's text, or why there is none.
    pub(super) fn of(&self, analysis: &Analysis, progress: Progress) -> Result<String, String> {
        match self {
            Self::Sheet => Ok(sheet::report(analysis, Format::Html, progress)),
            Self::Csv => in_memory(|out| csv::write(out, analysis, false, csv::DIGITS, progress)),
            Self::Histories => in_memory(|out| histories::write_csv(out, analysis, None, csv::DIGITS)),
            Self::Json => in_memory(|out| json::write(out, analysis, false, progress)),
            Self::Dxf(_) if analysis.exit() != Exit::Success => {
                Err("a cam is exported only from a file without errors".into())
            }
            Self::Dxf(cam) => {
                Surface::of(analysis, cam).map(|surface| surface.dxf()).map_err(|error| error.message.clone())
            }
        }
    }
}

fn in_memory(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<String, String> {
    let mut out = Capped(Vec::new());
    write(&mut out)
        .map_err(|_| format!("the file would be over {} MB; the `brk` command can write it", MOST_BYTES >> 20))?;
    Ok(String::from_utf8_lossy(&out.0).into_owned())
}

struct Capped(Vec<u8>);

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MOST_BYTES {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
