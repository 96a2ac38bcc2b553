//! Why a row of a sweep fails, when its nominal values do not show it.

use super::rows::Rows;
use super::sweep::SweepTable;
use super::worst_case::WorstCase;
use crate::solve::{Verdict, solve};
use crate::system::{Swept, System};

/// A requirement, with its verdict where the tolerances make it worst.
pub(crate) struct Failure<'a> {
    pub system: &'a System,
    pub check: usize,
    pub verdict: Verdict,
}

impl<'a> SweepTable<'a> {
    pub(crate) fn has_tolerances(&self) -> bool {
        self.batches.iter().any(|batch| !batch.system.study.tolerances.is_empty())
    }

    /// The requirements that one of these rows fails. Without tolerances there are none to tell.
    pub(crate) fn failures(&self, rows: &Rows, row: usize) -> Vec<Failure<'a>> {
        if !self.has_tolerances() || !self.fails(rows.status[row]) {
            return Vec::new();
        }
        let (variant, values) = self.point(rows, row);
        let (system, plan) = (self.batches[variant].system, &self.batches[variant].plan);
        let equations = system.study.sweeps.iter().filter_map(|sweep| match sweep.swept {
            Swept::Quantity { equation, .. } => Some(equation),
            Swept::Option(_) => None,
        });
        let settings: Vec<(usize, f64)> = equations.zip(values).collect();
        let worst = WorstCase::of_checks(system, plan, &settings, &solve(system, plan, &settings));
        let all = worst.verdicts.into_iter().enumerate().map(|(check, verdict)| Failure { system, check, verdict });
        all.filter(|own| own.verdict.fails() && system.checks[own.check].is_requirement()).collect()
    }
}
