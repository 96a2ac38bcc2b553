//! The session: its text, what that text comes to, and which entries may change it.

use super::draft::Draft;
use super::faults::{errors, misunderstandings};
use super::reply::{Entered, Reply};
use super::{changes, messages};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Diagnostics, code};
use crate::disk::Disk;
use crate::exit::Exit;
use crate::load::Files;
use crate::options::{Depth, Options};
use crate::source::{Source, Span};
use crate::syntax::{Entry, EntryKind};
use crate::system::{Basis, Equation};
use crate::terminal::{self, Meter};
use crate::units::{Kind, UnitSystem};
use crate::{interrupt, render};

/// What the session's text is called in messages. It has no folder, so its paths start from the working directory.
const NAME: &str = "<session>";
const UNDO_STEPS: usize = 1_000;

/// All that `:undo` brings back.
#[derive(Clone, Default, PartialEq)]
pub(super) struct SessionState {
    pub text: String,
    /// The design that was last declared or given something, whose quantities can be named without it.
    pub current: Option<String>,
}

pub(super) struct Session {
    pub state: SessionState,
    pub analysis: Analysis,
    pub earlier: Vec<SessionState>,
    /// The units and the digits to show.
    pub options: Options,
}

pub(super) fn files(text: &str) -> Files {
    Files::load(Source::new(NAME, text.to_owned()), &[], &Disk::default(), &mut Diagnostics::default())
}

pub(super) fn analyse(text: &str, options: &Options) -> Analysis {
    let meter = Meter::new(false);
    Analysis::new(Source::new(NAME, text.to_owned()), &Disk::default(), options, &|done, total| {
        meter.advance(done, total)
    })
}

/// The results in full, which runs any sweep.
pub(super) fn full_text(analysis: &Analysis, summarises: bool) -> String {
    let meter = Meter::new(false);
    render::results::text::text(analysis, summarises, terminal::output_palette(), &|done, total| {
        meter.advance(done, total)
    })
}

impl Session {
    pub(super) fn new() -> Self {
        let options = Options::default();
        Self { state: SessionState::default(), analysis: analyse("", &options), earlier: Vec::new(), options }
    }

    pub(super) fn current(&self) -> Option<&str> {
        self.state.current.as_deref()
    }

    pub(super) fn units(&self) -> UnitSystem {
        self.analysis.notation.system
    }

    /// Makes a draft the session's text, unless it is not understood or a value just typed is impossible.
    ///
    /// A design that merely fails or conflicts is kept: seeing that is the point of trying a value, and giving a
    /// result before unsetting a given is how a problem is turned round.
    pub(super) fn try_draft(
        &mut self,
        draft: &Draft,
        current: Option<String>,
        input: Entered,
        entries: &[Entry],
    ) -> Reply {
        let analysis = analyse(&draft.text, &self.options);
        if interrupt::is_raised() {
            return Reply::cancelled();
        }
        let mut faults = misunderstandings(&analysis);
        if faults.is_empty() {
            faults = self.impossibilities(&analysis, draft);
        }
        if !faults.is_empty() {
            return messages::refusal(&analysis, faults, draft, input);
        }
        let asks = entries.iter().any(|entry| matches!(entry.kind, EntryKind::Find(_)));
        self.adopt(SessionState { text: draft.text.clone(), current }, analysis, Some((draft, input)), asks)
    }

    /// Moves to a new state and tells what changed. `repeats_answers` shows what is found even where it is as before.
    pub(super) fn adopt(
        &mut self,
        state: SessionState,
        analysis: Analysis,
        typed: Option<(&Draft, Entered)>,
        repeats_answers: bool,
    ) -> Reply {
        let study = &analysis.system.study;
        let results = match study.sweeps.is_empty() && analysis.optimum.is_none() && analysis.case.is_none() {
            true => changes::between(&self.analysis, &analysis, repeats_answers),
            false => full_text(&analysis, false),
        };
        if interrupt::is_raised() {
            return Reply::cancelled();
        }
        let messages = messages::news(&self.analysis, &analysis, typed);
        self.keep(state, analysis);
        Reply { results, messages, ..Reply::default() }
    }

    /// Moves to a new state, from which `:undo` leads back.
    pub(super) fn keep(&mut self, mut state: SessionState, analysis: Analysis) {
        let designs = &analysis.system.designs;
        let current = designs.iter().find(|design| Some(&design.name) == state.current.as_ref()).or(designs.last());
        state.current = current.map(|design| design.name.clone());
        if state.text != self.state.text {
            self.earlier.drain(..self.earlier.len().saturating_sub(UNDO_STEPS - 1));
            self.earlier.push(self.state.clone());
        }
        (self.state, self.analysis) = (state, analysis);
    }

    /// The errors about values just typed that could be right in no design, such as `mu -1` or `1/0`.
    fn impossibilities(&self, analysis: &Analysis, draft: &Draft) -> Vec<Diagnostic> {
        let (system, main) = (&analysis.system, analysis.files.main().0);
        let is_typed = |span: Span| span.file == main && draft.as_typed(span.range()).is_some();
        let about = |is_place: &dyn Fn(Span) -> bool| -> Vec<Diagnostic> {
            let faults =
                errors(analysis).filter(|error| error.exit() == Exit::Failure && error.code != code::CHECK_FAILED);
            faults.filter(|error| error.labels.iter().any(|label| is_place(label.span))).cloned().collect()
        };
        if about(&is_typed).is_empty() {
            return Vec::new();
        }
        // Some values are refused before anything is solved: a motion longer than a turn, a tolerance below zero.
        let checked = analyse(&draft.text, &Options::to_depth(Depth::Check));
        let unsolved =
            errors(&checked).filter(|error| error.exit() == Exit::Failure && error.span().is_some_and(is_typed));
        let mut faults: Vec<Diagnostic> = unsolved.cloned().collect();
        let unknown = vec![f64::NAN; system.quantities.len()];
        let values = analysis.solution.as_ref().map_or(&unknown, |solution| &solution.values);
        let is_impossible = |given: &&Equation| {
            let (Some(var), Basis::Given(_)) = (given.subject(), given.basis) else { return false };
            let value = given.right.value(values);
            let is_fractional = system[var].is(Kind::Count) && (value - value.round()).abs() > 1e-9 * value.abs();
            is_typed(given.span)
                && given.right.vars().iter().all(|input| values[input.index()].is_finite())
                && (!system[var].bounds.holds(value) || is_fractional)
        };
        for given in system.equations.iter().filter(is_impossible) {
            faults.extend(about(&|span| {
                span.file == main && given.span.start <= span.start && span.end <= given.span.end
            }));
        }
        faults
    }
}
