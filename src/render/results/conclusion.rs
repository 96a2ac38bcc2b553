//! Whether a design holds, in words that claim no more than was checked.

use super::omissions::omissions;
use super::overview;
use crate::analysis::Analysis;
use crate::diagnostic::{Severity, grouped};
use crate::exit::Exit;
use crate::render::layout::Tone;
use crate::solve::{Finding, Verdict};
use crate::study::{Summary, SweepTable, WorstCase};
use crate::syntax::Strength;
use crate::system::{Check, Swept};

pub(crate) struct Conclusion {
    pub tone: Tone,
    /// What follows "the design".
    pub standing: &'static str,
    /// Counts of what passed and failed.
    pub tally: Vec<String>,
    /// Sentences that name the limits which the models have, and which were not applied.
    pub omissions: Vec<String>,
}

fn counted(count: u64, one: &str, several: &str) -> Option<String> {
    (count > 0).then(|| format!("{} {}", grouped(count), if count == 1 { one } else { several }))
}

/// Whether anything was judged that could tell a good design from a bad one.
pub(crate) fn judges_a_limit(analysis: &Analysis) -> bool {
    let Some(solution) = &analysis.solution else { return false };
    let is_swept = !analysis.system.study.sweeps.is_empty();
    let is_limit = |check: &Check| !check.is_geometric && !matches!(check.strength, Strength::Note(_));
    analysis.system.checks.iter().zip(analysis.verdicts()).any(|(check, &verdict)| match verdict {
        _ if !is_limit(check) => false,
        Verdict::Judged { .. } => overview::is_listed(check, verdict),
        Verdict::Skipped => is_swept && check.vars().iter().all(|&var| solution.plan.determines(var)),
    })
}

impl Conclusion {
    pub(crate) fn new(analysis: &Analysis, sweep: Option<(&SweepTable, &Summary)>) -> Self {
        let checks = analysis.system.checks.iter().zip(analysis.verdicts());
        let shown = checks.filter(|(check, verdict)| overview::is_shown(check, **verdict));
        let statuses: Vec<&str> = shown.map(|(check, &verdict)| overview::status(check, verdict)).collect();
        let checks = |status: &str| statuses.iter().filter(|found| **found == status).count() as u64;
        let messages = |severity| analysis.diagnostics.iter().filter(|found| found.severity == severity).count() as u64;
        let rows = |fails: bool| -> u64 {
            let Some((table, summary)) = sweep else { return 0 };
            let counts = summary.statuses.iter().filter(|(status, _)| **status != 0 && table.fails(**status) == fails);
            counts.map(|(_, count)| count).sum()
        };
        let skipped = if sweep.is_some() { 0 } else { checks("skipped") };
        let (is_checked, has_warnings) = (judges_a_limit(analysis), messages(Severity::Warning) > 0 || rows(false) > 0);
        // Only the first value of a swept option has its checks here.
        let sweeps_an_option = analysis.system.study.sweeps.iter().any(|sweep| matches!(sweep.swept, Swept::Option(_)));
        let mut findings = analysis.solution.iter().flat_map(|solution| &solution.findings);
        let is_at_a_limit = findings.any(|finding| matches!(finding, Finding::AtLimit(_)));
        let (tone, standing) = match analysis.exit() {
            Exit::Success if sweep.is_some_and(|(table, _)| rows(true) == table.len) => {
                (Tone::Bad, "holds at no point of the sweep")
            }
            Exit::Success if rows(true) > 0 && is_checked => (Tone::Doubtful, "holds at only some points of the sweep"),
            Exit::Success if rows(true) > 0 => (Tone::Doubtful, "fails at some points of the sweep"),
            Exit::Success if is_at_a_limit => {
                (Tone::Doubtful, "is right at the limit that was asked for, with no margin")
            }
            Exit::Success if !is_checked && sweeps_an_option => (Tone::Plain, "is solved at every point of the sweep"),
            Exit::Success if !is_checked && has_warnings => {
                (Tone::Doubtful, "is solved, with warnings, but nothing was checked")
            }
            Exit::Success if !is_checked => (Tone::Plain, "is solved, but nothing was checked"),
            Exit::Success if skipped > 0 => (Tone::Doubtful, "is solved, but not fully checked"),
            Exit::Success if has_warnings => (Tone::Doubtful, "holds, with warnings"),
            Exit::Success if sweep.is_some() => (Tone::Good, "holds at every point of the sweep"),
            Exit::Success => (Tone::Good, "holds"),
            Exit::Failure => (Tone::Bad, "does not hold"),
            _ if analysis.solution.is_some() => (Tone::Bad, "is not fully determined"),
            _ => (Tone::Bad, "was not understood, and nothing was calculated"),
        };
        let errors = messages(Severity::Error);
        let points = |table: &SweepTable| {
            let outcome = if is_checked { "hold" } else { "are solved" };
            format!("{} of {} points {outcome}", grouped(table.len - rows(true)), grouped(table.len))
        };
        let tally = [
            counted(errors, "error", "errors").filter(|_| errors != checks("fail")),
            sweep.map(|(table, _)| points(table)),
            counted(rows(false), "point has a warning or a note", "points have a warning or a note"),
            counted(checks("fail"), "check fails", "checks fail"),
            counted(skipped, "check could not be made", "checks could not be made"),
            counted(checks("pass"), "check passes", "checks pass").filter(|_| sweep.is_none()).map(|passed| {
                let extent = |worst: &WorstCase| match worst.are_checks_proved {
                    true => " over the whole of the tolerances",
                    false => " wherever the tolerances were searched",
                };
                passed + analysis.worst_case.as_ref().map_or("", extent)
            }),
            counted(messages(Severity::Warning), "warning", "warnings"),
        ];
        Self { tone, standing, tally: tally.into_iter().flatten().collect(), omissions: omissions(analysis) }
    }
}
