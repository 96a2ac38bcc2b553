//! What was chosen from catalogues or found best over load cases, and why each other row was not.

use serde_json::{Map, Value, json};

use super::listing::Listing;
use super::overview;
use super::studies::limit_text;
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, grouped};
use crate::render::layout::{Cell, Tone};
use crate::solve::Verdict;
use crate::study::{Limit, Optimum, Rejection, Trial};
use crate::syntax::Sense;
use crate::system::Check;

/// Longer lists keep the rows that came nearest to being chosen.
const MOST_ROWS: usize = 30;

pub(crate) struct Selection<'a> {
    analysis: &'a Analysis,
    cases: Vec<&'a Analysis>,
    optimum: Option<&'a Optimum>,
}

/// Each choice that has been made, and its row.
pub(crate) fn chosen(analysis: &Analysis) -> impl Iterator<Item = (&str, &str)> {
    let study = &analysis.system.study;
    study.catalogues.iter().enumerate().filter_map(|(place, catalogue)| {
        let row = catalogue.fixed.or_else(|| Some(study.row(place, analysis.optimum.as_ref()?.combination)))?;
        Some((catalogue.name.as_str(), catalogue.rows[row].as_str()))
    })
}

/// The case in which the objective is worst, and its value there.
pub(crate) fn worst_objective(analysis: &Analysis) -> Option<(&Analysis, f64)> {
    let sense = analysis.system.study.objective.as_ref()?.sense;
    let values = analysis.cases().filter_map(|case| {
        Some((case, case.system.study.objective.as_ref()?.expr.value(&case.solution.as_ref()?.values)))
    });
    let is_worse = |a: f64, b: f64| a.is_nan() || if sense == Sense::Minimize { a > b } else { a < b };
    values.reduce(|a, b| if is_worse(b.1, a.1) { b } else { a })
}

fn in_case(case: &Analysis) -> String {
    case.case.as_ref().map_or(String::new(), |(name, _)| format!(", in case {}", clipped(name)))
}

/// What keeps the optimum from being better, in any case.
pub(crate) fn binding(analysis: &Analysis) -> Vec<String> {
    let of_case = |case: &Analysis| -> Vec<String> {
        let text = |&limit: &Limit| match limit {
            Limit::Check(_) => limit_text(case, limit) + &in_case(case),
            _ => limit_text(case, limit),
        };
        case.optimum.iter().flat_map(|optimum| &optimum.binding).map(text).collect()
    };
    analysis.cases().flat_map(of_case).collect()
}

impl<'a> Selection<'a> {
    /// `None` unless a solved file chooses, or optimises over load cases.
    pub(crate) fn new(analysis: &'a Analysis) -> Option<Self> {
        // With every row fixed and nothing varied, no search was made.
        let has_searched = |own: &&Optimum| {
            !(own.trials.is_empty() && own.options.is_empty() && analysis.system.study.varied.is_empty())
        };
        let optimum = analysis.optimum.as_ref().filter(has_searched);
        let is_needed = chosen(analysis).next().is_some() || (optimum.is_some() && analysis.case.is_some());
        (is_needed && analysis.solution.is_some()).then(|| Self {
            analysis,
            cases: analysis.cases().collect(),
            optimum,
        })
    }

    fn trials(&self) -> &'a [Trial] {
        self.optimum.map_or(&[], |optimum| &optimum.trials)
    }

    fn shown(&self, value: f64) -> String {
        let (system, notation) = (&self.analysis.system, self.analysis.notation);
        system.study.objective.as_ref().map_or(String::new(), |objective| match objective.expr.as_var() {
            Some(var) => system.show(var, value, notation),
            None => objective.measure.show(value, notation),
        })
    }

    fn objective_of(&self, trial: &Trial) -> Option<f64> {
        trial.objective(self.analysis.system.study.objective.as_ref()?.sense)
    }

    pub(crate) fn headline(&self) -> (String, Tone) {
        let (Some(optimum), trials) = (self.optimum, self.trials()) else { return ("chosen".to_owned(), Tone::Strong) };
        let text = match (&self.analysis.system.study.objective, worst_objective(self.analysis)) {
            _ if !optimum.is_feasible => return ("nothing feasible; the nearest miss".to_owned(), Tone::Bad),
            (Some(objective), Some((worst, value))) => {
                let sense = if objective.sense == Sense::Minimize { "least" } else { "greatest" };
                let found = if optimum.is_proven { "" } else { " found" };
                let differs = |case: &&Analysis| {
                    let own = case.system.study.objective.as_ref().zip(case.solution.as_ref());
                    own.is_some_and(|(objective, solution)| objective.expr.value(&solution.values) != value)
                };
                let place = if self.cases.iter().any(differs) {
                    format!(" at its worst{}", in_case(worst))
                } else {
                    String::new()
                };
                format!(
                    "{sense} {}{found}: {}{place}",
                    self.analysis.sources().one_line(objective.span),
                    self.shown(value)
                )
            }
            _ => {
                let passing = trials.iter().filter(|trial| trial.rejection.is_none()).count();
                let verb = if passing == 1 { "passes" } else { "pass; the first is shown" };
                format!("{} of {} choices {verb}", grouped(passing), grouped(trials.len()))
            }
        };
        (text, Tone::Strong)
    }

    /// Each thing that was chosen or varied, and its value.
    pub(crate) fn settings(&self) -> Vec<Vec<Cell>> {
        let system = &self.analysis.system;
        let varied = system.study.varied.iter().filter_map(|varied| {
            let value = self.optimum?.settings.iter().find(|(equation, _)| *equation == varied.equation)?.1;
            Some((system[varied.var].name.as_str(), system.show(varied.var, value, self.analysis.notation)))
        });
        let options =
            self.optimum.iter().flat_map(|own| &own.options).map(|(path, word)| (path.as_str(), word.clone()));
        let all = chosen(self.analysis).map(|(name, row)| (name, row.to_owned())).chain(varied).chain(options);
        all.map(|(name, value)| vec![Cell::new(name), Cell::new(value).tone(Tone::Strong)]).collect()
    }

    /// The limits that bind and how the optimum was found, if there is an objective.
    pub(crate) fn account(&self) -> Option<(Vec<String>, String)> {
        let optimum = self.optimum.filter(|_| self.analysis.system.study.objective.is_some())?;
        let mut limits = binding(self.analysis);
        limits.extend((limits.is_empty() && optimum.is_feasible).then(|| "none".to_owned()));
        Some((limits, optimum.method()))
    }

    fn rows_of(&self, combination: usize) -> impl Iterator<Item = (&'a str, &'a str)> {
        let study = &self.analysis.system.study;
        let open = study.catalogues.iter().enumerate().filter(|(_, catalogue)| catalogue.fixed.is_none());
        open.map(move |(place, own)| (own.name.as_str(), own.rows[study.row(place, combination)].as_str()))
    }

    /// The case, what is wrong in it, and for a check its figures and its margin.
    fn reason(&self, trial: &Trial) -> Option<(&'a str, String, (String, String))> {
        Some(match trial.rejection? {
            Rejection::Empty { case, var } => {
                ("", format!("no value for {}", self.cases[case].variant(trial.variant)[var].name), Default::default())
            }
            Rejection::Unsolved { case } => {
                (self.cases[case].case_name(), "no solution".to_owned(), Default::default())
            }
            Rejection::Fails { case, check, verdict } => {
                let (case, system) = (self.cases[case], self.cases[case].variant(trial.variant));
                let (check, owner) = (&system.checks[check], system.owner(&system.checks[check]));
                let condition = case.sources().one_line(check.condition);
                let text = if owner.is_empty() { condition } else { format!("{owner}: {condition}") };
                // The instant of a run's check is known only for the row that was chosen.
                (case.case_name(), text, overview::figures(case, &Check { instant: None, ..check.clone() }, verdict))
            }
        })
    }

    /// The rows that pass or those that do not, and how many more there are than are shown. Each has its name and its
    /// objective, and if it is rejected its case, its check, that check's figures and its margin.
    pub(crate) fn rows(&self, pass: bool) -> (Vec<Vec<Cell>>, usize) {
        let (trials, chosen) = (self.trials(), self.optimum.map_or(0, |optimum| optimum.combination));
        let is_listed = |&place: &usize| trials[place].rejection.is_none() == pass;
        let mut places: Vec<usize> = (0..trials.len()).filter(is_listed).collect();
        let distance = |place: usize| (trials[place].merit() - trials[chosen].merit()).abs();
        let has_an_objective = self.analysis.system.study.objective.is_some();
        places.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let more = places.len().saturating_sub(if pass && has_an_objective { MOST_ROWS / 3 } else { MOST_ROWS });
        places.truncate(places.len() - more);
        places.sort_by(|&a, &b| trials[a].merit().total_cmp(&trials[b].merit()).then(a.cmp(&b)));
        let row = |place: usize| {
            let name = self.rows_of(place).map(|(_, row)| clipped(row)).collect::<Vec<_>>().join(" + ");
            let objective = self.objective_of(&trials[place]).map_or(String::new(), |value| self.shown(value));
            let (case, wrong, (figures, margin)) = self.reason(&trials[place]).unwrap_or_default();
            let reason = [clipped(case), clipped(&wrong), figures, margin].map(Cell::new);
            [Cell::new(name), Cell::new(objective).right()].into_iter().chain(reason).collect()
        };
        (places.into_iter().map(row).collect(), more)
    }

    pub(super) fn list(&self, listing: &mut Listing) {
        let (headline, tone) = self.headline();
        listing.heading(&headline, tone);
        listing.section(if self.optimum.is_some() { "at" } else { "" }, self.settings());
        let account = self.account();
        if let Some((limits, _)) = &account {
            listing.section("limits that bind", limits.iter().map(|limit| vec![Cell::new(limit)]).collect());
        }
        for (title, pass) in [("passing", true), ("rejected", false)] {
            let (rows, more) = self.rows(pass);
            listing.section(title, rows);
            if more > 0 {
                listing.line(&format!("    and {} more; `--format json` gives them all", grouped(more)), Tone::Faint);
            }
        }
        listing.section("method", account.into_iter().map(|(_, method)| vec![Cell::new(method)]).collect());
    }

    pub(super) fn chosen_record(&self) -> Value {
        Value::Object(chosen(self.analysis).map(|(name, row)| (name.to_owned(), json!(row))).collect())
    }

    /// Every combination of rows, in the order of the tables.
    pub(super) fn records(&self) -> impl Iterator<Item = Value> {
        self.trials().iter().enumerate().map(|(place, trial)| {
            let rows: Map<_, _> = self.rows_of(place).map(|(name, row)| (name.to_owned(), json!(row))).collect();
            let mut record = json!({ "choices": rows, "passes": trial.rejection.is_none() });
            if let Some(value) = self.objective_of(trial) {
                record["objective"] = json!(value);
            }
            if let Some((case, wrong, _)) = self.reason(trial) {
                record["reason"] = json!(wrong);
                if !case.is_empty() {
                    record["case"] = json!(case);
                }
            }
            if let Some(Rejection::Fails { verdict: verdict @ Verdict::Judged { value, limit, .. }, .. }) =
                trial.rejection
            {
                (record["value"], record["limit"], record["margin"]) =
                    (json!(value), json!(limit), json!(verdict.margin()));
            }
            record
        })
    }
}
