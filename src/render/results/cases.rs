//! The load cases side by side, and which of them governs.

use rustc_hash::FxHashMap;

use super::conclusion::Conclusion;
use super::listing::Listing;
use super::overview;
use crate::analysis::Analysis;
use crate::diagnostic::{clipped, grouped, quoted};
use crate::exit::Exit;
use crate::render::layout::{Cell, Tone};
use crate::solve::{Origin, Verdict};
use crate::study::{Progress, Summary, SweepTable};
use crate::system::Var;

/// With more cases than this, those that govern, fail or hold an extreme get the columns.
const MOST_COLUMNS: usize = 8;

pub(crate) struct Comparison<'a> {
    pub cases: Vec<&'a Analysis>,
    /// The one that is shown in full.
    pub governing: &'a Analysis,
    pub checks: Vec<CheckRow>,
    /// The cases that get a column.
    pub columns: Vec<usize>,
}

pub(crate) struct CheckRow {
    pub owner: String,
    pub condition: String,
    /// Its place among each case's checks, if that case has it.
    places: Vec<Option<usize>>,
    /// The case with the least room, unless it is the same in them all.
    pub governing: Option<usize>,
}

pub(crate) fn holds(case: &Analysis) -> bool {
    case.case.as_ref().map_or(case.exit(), |(_, exit)| *exit) == Exit::Success
}

/// Greater for a check that is nearer to failing.
fn tightness(verdict: Verdict) -> Option<(bool, f64)> {
    Some((verdict.fails(), verdict.shortfall().filter(|share| !share.is_nan())?))
}

/// The first of the greatest.
fn greatest<K: PartialOrd>(keyed: impl Iterator<Item = (usize, K)>) -> Option<usize> {
    keyed.reduce(|a, b| if b.1 > a.1 { b } else { a }).map(|(place, _)| place)
}

fn check_rows(cases: &[&Analysis]) -> Vec<CheckRow> {
    let (mut rows, mut places) = (Vec::<CheckRow>::new(), FxHashMap::default());
    for (number, case) in cases.iter().enumerate() {
        let is_swept = !case.system.study.sweeps.is_empty();
        for (index, (check, &verdict)) in case.system.checks.iter().zip(case.verdicts()).enumerate() {
            if !overview::is_shown(check, verdict) || (is_swept && verdict == Verdict::Skipped) {
                continue;
            }
            let owner = case.system.owner(check);
            let row = *places.entry((check.condition, owner.clone())).or_insert_with(|| {
                let condition = case.sources().one_line(check.condition);
                rows.push(CheckRow { owner, condition, places: vec![None; cases.len()], governing: None });
                rows.len() - 1
            });
            rows[row].places[number] = Some(index);
        }
    }
    for row in &mut rows {
        let judged =
            |(number, place): (usize, &Option<usize>)| Some((number, tightness(cases[number].verdicts()[(*place)?])?));
        let judged: Vec<_> = row.places.iter().enumerate().filter_map(judged).collect();
        let is_alike = judged.len() == cases.len() && judged.iter().all(|(_, own)| *own == judged[0].1);
        row.governing = greatest(judged.into_iter()).filter(|_| !is_alike);
    }
    rows
}

/// The cases in which each answer is greatest and least.
fn extremes(cases: &[&Analysis]) -> impl Iterator<Item = usize> {
    let first = &cases[0].system;
    first.finds.iter().flat_map(|find| [(find.var, 1.0), (find.var, -1.0)]).filter_map(|(var, sign)| {
        let value = |case: &Analysis| case.solution.as_ref()?.value(case.system.var_named(&first[var].name)?);
        greatest(cases.iter().enumerate().filter_map(|(number, case)| Some((number, sign * value(case)?))))
    })
}

impl<'a> Comparison<'a> {
    /// `None` unless the file has load cases, and they were solved.
    pub(crate) fn new(analysis: &'a Analysis) -> Option<Self> {
        analysis.case.as_ref().and(analysis.solution.as_ref())?;
        let cases: Vec<&Analysis> = analysis.cases().collect();
        let checks = check_rows(&cases);
        let rank = |(number, case): (usize, &&Analysis)| {
            let own = checks.iter().filter(|row| row.governing.is_some()).filter_map(|row| row.places[number]);
            let required = own.filter(|&index| case.system.checks[index].is_requirement());
            let shortfalls = required.filter_map(|index| tightness(case.verdicts()[index])).map(|(_, share)| share);
            (number, (!holds(case), shortfalls.fold(f64::NEG_INFINITY, f64::max)))
        };
        let governing = greatest(cases.iter().enumerate().map(rank))?;
        let failing = (0..cases.len()).filter(|&number| !holds(cases[number]));
        let wanted = [governing].into_iter().chain(checks.iter().filter_map(|row| row.governing)).chain(failing);
        let mut columns = Vec::new();
        for number in wanted.chain(extremes(&cases)).chain(0..cases.len()) {
            columns.extend((columns.len() < MOST_COLUMNS && !columns.contains(&number)).then_some(number));
        }
        columns.sort_unstable();
        Some(Self { governing: cases[governing], cases, checks, columns })
    }

    fn shown(&self) -> impl Iterator<Item = (usize, &'a Analysis)> {
        self.columns.iter().map(|&number| (number, self.cases[number]))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = String> {
        self.shown().map(|(_, case)| clipped(case.case_name()))
    }

    /// The givens that differ between the cases, and the answers: those that `find` names, or else all that differ.
    /// Each row has a name, a unit and a cell for each column.
    pub(crate) fn values(&self) -> [Vec<Vec<Cell>>; 2] {
        let (mut names, mut vars) = (Vec::new(), FxHashMap::<_, Vec<Option<Var>>>::default());
        for (column, (_, case)) in self.shown().enumerate() {
            let system = &case.system;
            let others = system.vars().filter(|&var| system[var].is_shown() && !system[var].is_shared);
            for var in system.finds.iter().map(|find| find.var).chain(others) {
                // A case may give a `let` another dimension, which one unit could not show.
                let name = (system[var].name.as_str(), system[var].measure.dimension);
                vars.entry(name).or_insert_with(|| {
                    names.push(name);
                    vec![None; self.columns.len()]
                })[column] = Some(var);
            }
        }
        let (mut givens, mut answers) = (Vec::new(), Vec::new());
        let has_finds = self.shown().any(|(_, case)| !case.system.finds.is_empty());
        for name in names {
            let own: Vec<_> = self.shown().zip(&vars[&name]).map(|((_, case), var)| Some((case, (*var)?))).collect();
            let value = |(case, var): (&Analysis, Var)| Some((case.solution.as_ref()?.value(var)?, case.range(var)));
            let values: Vec<_> = own.iter().map(|own| value((*own)?)).collect();
            let Some(((case, var), (largest, _))) = own
                .iter()
                .zip(&values)
                .filter_map(|(own, value)| own.zip(*value))
                .max_by(|a, b| a.1.0.abs().total_cmp(&b.1.0.abs()))
            else {
                continue;
            };
            let (unit, digits) = (case.system[var].unit(largest, case.notation), case.notation.digits);
            let is_given = |&(case, var): &(&Analysis, Var)| {
                case.solution.as_ref().is_some_and(|solution| solution.origin(&case.system, var) != Origin::Solved)
            };
            let is_found = case.system.finds.iter().any(|find| find.var == var);
            let rows = match own.iter().flatten().all(is_given) {
                _ if is_found => &mut answers,
                _ if values.iter().all(|value| *value == values[0]) => continue,
                true => &mut givens,
                false if has_finds && !own.iter().flatten().any(is_given) => continue,
                false => &mut answers,
            };
            let cell = |value: &Option<(f64, Option<(f64, f64)>)>| match *value {
                Some((_, Some((low, high)))) => {
                    format!("{} to {}", unit.number(low, digits), unit.number(high, digits))
                }
                Some((value, None)) => unit.number(value, digits),
                None => "-".to_owned(),
            };
            let cells = values.iter().map(|value| Cell::new(cell(value)).right());
            rows.push([Cell::new(name.0), Cell::new(unit.label())].into_iter().chain(cells).collect());
        }
        [givens, answers]
    }

    /// Each row has a check, its margin in each column, and the case that governs it.
    pub(crate) fn margins(&self) -> Vec<Vec<Cell>> {
        let row = |row: &CheckRow| {
            let cell = |(number, case): (usize, &Analysis)| {
                let Some(index) = row.places[number] else { return Cell::new("-").right() };
                let (check, verdict) = (&case.system.checks[index], case.verdicts()[index]);
                let (_, margin) = overview::figures(case, check, verdict);
                let margin = margin.trim_start_matches("margin ").split(", at ").next().unwrap_or_default();
                match overview::status(check, verdict) {
                    "pass" => Cell::new(margin).tone(Tone::Good),
                    "fail" => Cell::new(format!("FAIL {margin}")).tone(Tone::Bad),
                    status => Cell::new(format!("{status} {margin}").trim_end()).tone(Tone::Doubtful),
                }
                .right()
            };
            let owner = if row.owner.is_empty() { String::new() } else { format!("{}: ", row.owner) };
            let governing = row.governing.map_or(String::new(), |number| clipped(self.cases[number].case_name()));
            let cells = [Cell::new(owner + &clipped(&row.condition))].into_iter().chain(self.shown().map(cell));
            cells.chain([Cell::new(governing).tone(Tone::Strong)]).collect()
        };
        self.checks.iter().map(row).collect()
    }

    pub(crate) fn omission(&self) -> Option<String> {
        let count = self.cases.len() - self.columns.len();
        let cases = if count == 1 { "1 more case is".to_owned() } else { format!("{} more cases are", grouped(count)) };
        (count > 0).then(|| format!("{cases} solved and checked; `--format csv` and `--format json` give them all."))
    }

    /// What the rest of the results are of.
    pub(crate) fn subject(&self) -> String {
        let name = clipped(self.governing.case_name());
        let governs = !holds(self.governing) || self.checks.iter().any(|row| row.governing.is_some());
        format!("case {name}{}", if governs { ", which governs" } else { "" })
    }

    pub(super) fn list(&self, listing: &mut Listing) {
        let count = self.cases.len();
        listing.heading(&format!("{} load case{}", grouped(count), if count == 1 { "" } else { "s" }), Tone::Strong);
        let faint = |text: &str| Cell::new(text).tone(Tone::Faint);
        let heads = |title: &str| -> Vec<Cell> {
            [faint(title), Cell::default()].into_iter().chain(self.names().map(|name| faint(&name).right())).collect()
        };
        let ([givens, answers], mut margins) = (self.values(), self.margins());
        margins.iter_mut().for_each(|row| row.insert(1, Cell::default()));
        let mut rows = Vec::new();
        for (title, own) in [("given", givens), ("answers", answers), ("margins", margins)] {
            if !own.is_empty() {
                rows.push(heads(title).into_iter().chain((title == "margins").then(|| faint("governs"))).collect());
            }
            for mut row in own {
                row[0].text.insert_str(0, "  ");
                rows.push(row);
            }
        }
        listing.section("", rows);
        if let Some(omission) = self.omission() {
            listing.line(&format!("  {omission}"), Tone::Faint);
        }
        listing.heading(&format!("{}, in full", self.subject()), Tone::Strong);
    }
}

pub(crate) type CaseSweep<'a> = (&'a Analysis, SweepTable<'a>, Summary);

/// The sweep of each case that has one, or of a file with no cases.
pub(crate) fn sweeps<'a>(analysis: &'a Analysis, progress: Progress) -> Vec<CaseSweep<'a>> {
    let tables =
        analysis.cases().filter(|_| analysis.exit() < Exit::BadInput).filter_map(|case| Some((case, case.table()?)));
    let summarised = |(case, table)| {
        let summary = Summary::of_table(&table, progress);
        (case, table, summary)
    };
    tables.map(summarised).collect()
}

/// That of the case which fares worst.
pub(crate) fn conclusion(analysis: &Analysis, sweeps: &[CaseSweep]) -> Conclusion {
    let of_case = |case: &Analysis| {
        let own = sweeps.iter().find(|(own, ..)| std::ptr::eq(*own, case));
        Conclusion::new(case, own.map(|(_, table, summary)| (table, summary)))
    };
    let first = of_case(analysis);
    if analysis.case.is_none() || analysis.solution.is_none() {
        return first;
    }
    let badness = |conclusion: &Conclusion| {
        [Tone::Plain, Tone::Good, Tone::Doubtful, Tone::Bad].iter().position(|tone| *tone == conclusion.tone)
    };
    let mut omissions = Vec::new();
    let mut worst = analysis.cases().skip(1).map(of_case).chain([first]).fold(None::<Conclusion>, |worst, own| {
        for omission in &own.omissions {
            omissions.extend((!omissions.contains(omission)).then(|| omission.clone()));
        }
        worst.filter(|worst| badness(worst) > badness(&own)).or(Some(own))
    });
    let Conclusion { tone, standing, .. } = worst.take().expect("there is a first case");
    let names = |cases: Vec<&Analysis>| {
        let plural = if cases.len() > 1 { "s" } else { "" };
        (!cases.is_empty()).then(|| format!("case{plural} {}", quoted(cases.iter().map(|case| case.case_name()))))
    };
    let failing: Vec<&Analysis> = analysis.cases().filter(|case| !holds(case)).collect();
    let tally = vec![format!("{} of {} cases fail", grouped(failing.len()), grouped(analysis.cases().count()))];
    let tally = if failing.is_empty() {
        vec![format!("{} cases are solved", grouped(analysis.cases().count()))]
    } else {
        tally
    };
    let has_bad_rows = |(_, table, summary): &&CaseSweep| summary.statuses.keys().any(|&status| table.fails(status));
    let with_bad_rows = names(sweeps.iter().filter(has_bad_rows).map(|(case, ..)| *case).collect());
    let standing = match standing {
        // No point need hold in all of them.
        _ if tone == Tone::Doubtful && with_bad_rows.is_some() => "fails at some points of the sweep",
        "holds" => "holds in every case",
        other => other,
    };
    let remarks = [
        names(failing).map(|names| format!("It fails in {names}.")),
        with_bad_rows.map(|names| format!("Points of the sweep fail in {names}.")),
    ];
    Conclusion { tone, standing, tally, omissions: remarks.into_iter().flatten().chain(omissions).collect() }
}
