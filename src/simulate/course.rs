//! What is kept of one run besides its rows.

use super::forces::Hold;
use super::tally::Tally;
use crate::source::Span;
use crate::system::Reason;

/// What a run does next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Next {
    Enter(usize),
    /// In a regime, by its number among those loaded. With none, the one that its holds call for.
    Settle(Option<usize>),
    Step {
        regime: usize,
        is_stiff: bool,
    },
    Done,
}

/// How a friction has fared while the present instant is being settled.
#[derive(Clone, Copy, Default)]
pub(super) struct Trial {
    pub releases: u8,
    pub has_arrived: bool,
    /// Its force has no effect on its slip, so it cannot hold.
    pub is_idle: bool,
}

#[derive(Default)]
pub(super) struct Course {
    pub stretch: usize,
    pub pass: usize,
    pub phase: usize,
    /// By stretch.
    pub counts: Vec<usize>,
    pub holds: Vec<Hold>,
    pub trials: Vec<Trial>,
    /// By jump: whether its condition held at the last look, and when it last fired.
    pub jumps: Vec<(bool, f64)>,
    pub tallies: Vec<Tally>,
    /// By comparison in the ends: its gap and the time, as the present smooth stretch began.
    pub approaches: Vec<(f64, f64)>,
    /// The end whose condition the last event only crept up to.
    pub creeping: Option<Span>,
    /// The end that has held at this instant.
    pub ending: Option<usize>,
    pub is_entering: bool,
    pub is_stiff: bool,
    /// How often the present instant has been looked at.
    pub looks: usize,
    /// In the phases before this one.
    pub steps: usize,
    pub events: usize,
    /// How often it has been carried over the edge of where its rates have values.
    pub stalls: usize,
    /// When the present count of events towards chattering began.
    pub window: f64,
    /// The last `set` or friction to change.
    pub culprit: Option<Span>,
    pub halt: Option<Reason>,
}

impl Course {
    pub(super) fn halt(&mut self, reason: Reason) -> Next {
        self.halt = Some(reason);
        Next::Done
    }

    /// Moves on to the first stretch from `first` on that runs at all, and gives whether there is one.
    pub(super) fn begin_stretch(&mut self, first: usize) -> bool {
        (self.stretch, self.pass) =
            ((first..self.counts.len()).find(|&stretch| self.counts[stretch] > 0).unwrap_or(usize::MAX), 0);
        self.stretch != usize::MAX
    }
}
