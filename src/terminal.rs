//! Standard output and standard error: colour, closed pipes, progress and Ctrl-C.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, code};
use crate::render::layout::Palette;
use crate::{disk, interrupt, library, render};

/// The shell's code for a command ended by Ctrl-C.
pub(crate) const INTERRUPTED: u8 = 130;

fn palette(stream: &impl IsTerminal) -> Palette {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    Palette { is_coloured: stream.is_terminal() && !is_refused }
}

pub(crate) fn output_palette() -> Palette {
    palette(&io::stdout())
}

/// Writes to standard output. Gives 2 if that fails, and 0 if not; a reader that has left is no failure.
pub(crate) fn output(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> u8 {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            fail(&Diagnostic::error(code::IO, format!("cannot write the output: {}", disk::reason(&error))))
        }
        _ => 0,
    }
}

pub(crate) fn print(text: &str) -> u8 {
    output(|out| out.write_all(text.as_bytes()))
}

/// Writes to standard error, about whose failure nothing could be said.
pub(crate) fn remark(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Reports an error that points at no source, and gives its exit code.
pub(crate) fn fail(error: &Diagnostic) -> u8 {
    remark(&render::diagnostics::one(error, &library::sources(), palette(&io::stderr())));
    error.exit_code()
}

/// Writes an analysis's diagnostics, and gives its exit code.
pub(crate) fn report(analysis: &Analysis) -> u8 {
    let text = render::diagnostics::all(&analysis.diagnostics, analysis.sources(), palette(&io::stderr()));
    if !text.is_empty() {
        remark(&format!("{}{text}", if analysis.solution.is_some() { "\n" } else { "" }));
    }
    analysis.exit_code()
}

/// From now on Ctrl-C raises the interrupt flag, and a second one ends the process.
pub(crate) fn catch_interrupts() {
    static CAUGHT: Once = Once::new();
    CAUGHT.call_once(|| {
        let _ = ctrlc::set_handler(|| {
            if interrupt::is_raised() { std::process::exit(INTERRUPTED.into()) } else { interrupt::set(true) }
        });
    });
}

/// A progress bar that appears, on a terminal, once a study has run for a moment.
pub(crate) struct Meter {
    started: Instant,
    is_wanted: bool,
    bar: OnceLock<ProgressBar>,
}

impl Meter {
    /// `streams` says that rows are written while the study runs, which on the same terminal would tangle with the bar.
    pub(crate) fn new(streams: bool) -> Self {
        Self {
            started: Instant::now(),
            is_wanted: io::stderr().is_terminal() && !(streams && io::stdout().is_terminal()),
            bar: OnceLock::new(),
        }
    }

    pub(crate) fn advance(&self, done: u64, total: u64) {
        let elapsed = self.started.elapsed();
        // The handler takes a thread, which a study that is over in an instant can do without.
        if elapsed > Duration::from_millis(20) {
            catch_interrupts();
        }
        if self.is_wanted && elapsed > Duration::from_millis(300) {
            let style = || {
                ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            self.bar.get_or_init(|| ProgressBar::new(total).with_style(style())).update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.get().into_iter().for_each(ProgressBar::finish_and_clear);
    }
}
