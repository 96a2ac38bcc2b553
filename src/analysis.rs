//! The whole pipeline for one file, from its text to everything there is to show.

use std::sync::Arc;

use crate::check::check;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, code, grouped};
use crate::exit::Exit;
use crate::limits;
use crate::load::Files;
use crate::options::{Depth, Options};
use crate::plan::Plan;
use crate::simulate::{Account, Linked, link};
use crate::solve::{self, Diagnoser, Solution, Verdict, solve};
use crate::source::{Loader, Source, Sources, Span};
use crate::study::{self, MonteCarlo, Optimum, Progress, Sampling, SweepTable, WorstCase};
use crate::system::{Swept, System, Var};
use crate::units::Notation;

#[derive(Debug)]
pub(crate) struct Analysis {
    pub files: Files,
    pub system: System,
    /// Absent if the input was not understood, or was only checked.
    pub solution: Option<Solution>,
    pub worst_case: Option<WorstCase>,
    pub monte_carlo: Option<MonteCarlo>,
    pub optimum: Option<Optimum>,
    /// Of each simulation that ran.
    pub accounts: Vec<Account>,
    /// As in [`Options`], unless they cannot be written.
    pub histories: Option<Option<f64>>,
    pub diagnostics: Diagnostics,
    pub notation: Notation,
    /// The systems for the other combinations of swept options.
    variants: Vec<System>,
    /// The simulations of the system, and then of each variant.
    linked: Vec<Vec<Option<Linked>>>,
    depth: Depth,
}

impl Analysis {
    pub(crate) fn new(main: Source, loader: &dyn Loader, options: &Options, progress: Progress) -> Self {
        let mut diagnostics = Diagnostics::default();
        let files = Files::load(main, &options.overrides, loader, &mut diagnostics);
        let (system, linked) = checked(&files, loader, &[], &mut diagnostics);
        let mut variants = Vec::new();
        for picks in option_combinations(&system).iter().skip(1) {
            variants.extend(
                (diagnostics.exit() < Exit::BadInput).then(|| checked(&files, loader, picks, &mut diagnostics)),
            );
        }
        let (variants, others): (Vec<System>, Vec<_>) = variants.into_iter().unzip();
        diagnostics.sort_by_place();
        let notation = Notation {
            system: options.units.unwrap_or_else(|| files.unit_system()),
            digits: options.digits.unwrap_or(Notation::DIGITS),
        };
        let (solution, worst_case, monte_carlo, optimum) = Default::default();
        let mut analysis = Self {
            files,
            system,
            solution,
            worst_case,
            monte_carlo,
            optimum,
            diagnostics,
            notation,
            variants,
            linked: std::iter::once(linked).chain(others).collect(),
            accounts: Vec::new(),
            histories: None,
            depth: options.depth,
        };
        if analysis.diagnostics.exit() < Exit::BadInput && !analysis.system.lacks_relations {
            analysis.solve(options, progress);
        }
        if let Some(interval) = options.histories.filter(|_| analysis.exit() < Exit::BadInput) {
            analysis.ask_for_histories(interval);
        }
        if options.denies_warnings {
            analysis.diagnostics.deny_warnings();
        }
        analysis
    }

    /// For a file that could not be read at all.
    pub(crate) fn unreadable(name: String, error: Diagnostic) -> Self {
        let options = Options::to_depth(Depth::Check);
        Self {
            diagnostics: error.into(),
            ..Self::new(Source::new(name, ""), &crate::source::NoFiles, &options, &|_, _| {})
        }
    }

    fn solve(&mut self, options: &Options, progress: Progress) {
        let systems = std::iter::once(&mut self.system).chain(&mut self.variants);
        let mut plans: Vec<Arc<Plan>> =
            systems.map(|system| Arc::new(Plan::deriving(system, &self.files.sources))).collect();
        for (system, plan) in std::iter::once(&self.system).chain(&self.variants).zip(&plans) {
            Diagnoser { system, sources: &self.files.sources, notation: self.notation, settings: &[] }
                .missing(plan, &mut self.diagnostics);
        }
        let studies = options.depth == Depth::Study && self.diagnostics.exit() < Exit::BadInput;
        if studies {
            self.optimise(&mut plans, progress);
        }
        let plan = plans.swap_remove(0);
        let (system, study, diagnostics) = (&self.system, &self.system.study, &mut self.diagnostics);
        let diagnoser = Diagnoser { system, sources: &self.files.sources, notation: self.notation, settings: &[] };
        if options.depth == Depth::Check {
            return diagnoser.further_givens(&plan, diagnostics);
        }
        let undecided = || {
            study::withheld(system)
                .into_iter()
                .chain(study.varied.iter().map(|varied| (varied.equation, f64::NAN)))
                .collect()
        };
        let settings: Vec<(usize, f64)> =
            self.optimum.as_ref().map_or_else(undecided, |optimum| optimum.settings.clone());
        let diagnoser = Diagnoser { settings: &settings, ..diagnoser };
        if let Some(error) = self.optimum.as_ref().and_then(|optimum| optimum.infeasibility(diagnoser)) {
            diagnostics.push(error);
        }
        let solution = solve(system, &plan, &settings);
        diagnoser.findings(&solution, diagnostics);
        self.accounts = self.linked[0]
            .iter()
            .flatten()
            .filter_map(|linked| Account::new(system, linked, &solution.values))
            .collect();
        self.accounts.iter().for_each(|account| account.warn(system, &self.files.sources, self.notation, diagnostics));
        if !Arc::ptr_eq(&plan, &solution.plan) && diagnostics.exit() == Exit::Success {
            diagnoser.missing(&solution.plan, diagnostics);
        }
        if options.is_test || (options.overrides.is_empty() && settings.iter().all(|(_, value)| !value.is_nan())) {
            diagnoser.expectations(
                &solution,
                if options.is_test { Severity::Error } else { Severity::Warning },
                diagnostics,
            );
        }
        if studies && !study.tolerances.is_empty() {
            let worst = WorstCase::new(system, &plan, &settings, &solution);
            worst.explain(diagnoser, diagnostics);
            self.worst_case = Some(worst);
        }
        if let Some(sampling) = options.sampling.filter(|_| studies) {
            match sampled_results(system, &solution, self.worst_case.as_ref(), sampling) {
                Ok(results) => {
                    self.monte_carlo = Some(MonteCarlo::new(system, &plan, &settings, &results, sampling, progress))
                }
                Err(error) => diagnostics.push(error),
            }
        }
        if !diagnostics.has_errors() {
            diagnoser.further_givens(&solution.plan, diagnostics);
        }
        self.solution = Some(solution);
    }

    /// Finds the optimum, if the file has an objective, and puts the system and the plan that it is of first.
    fn optimise(&mut self, plans: &mut [Arc<Plan>], progress: Progress) {
        let systems = std::iter::once(&self.system).chain(&self.variants).zip(&*plans);
        let optima = systems
            .filter_map(|(system, plan)| Some(Optimum::new(system, plan, system.study.objective.as_ref()?, progress)));
        let Some((place, mut optimum)) = Optimum::best_of(optima.collect()) else { return };
        for (option, (_, pick)) in
            self.system.study.varied_options.iter().zip(&option_combinations(&self.system)[place])
        {
            if let Swept::Option(words) = &option.swept {
                optimum.options.push((option.path.clone(), words[*pick].clone()));
            }
        }
        if let Some(variant) = place.checked_sub(1) {
            std::mem::swap(&mut self.system, &mut self.variants[variant]);
            plans.swap(0, place);
            self.linked.swap(0, place);
        }
        self.optimum = Some(optimum);
    }

    fn ask_for_histories(&mut self, interval: Option<f64>) {
        let longest = self.accounts.iter().map(|account| account.duration).fold(0.0, f64::max);
        if interval.is_some_and(|interval| longest / interval > limits::READINGS_OF_A_RUN as f64) {
            let message =
                format!("at this interval a history has more than {} rows", grouped(limits::READINGS_OF_A_RUN));
            self.diagnostics.push(Diagnostic::error(code::TOO_LARGE, message).help("choose a longer interval"));
        } else if self.accounts.is_empty() && !self.diagnostics.has_errors() {
            let error = Diagnostic::error(code::UNDETERMINED, "`--histories` needs a simulation that has one run");
            self.diagnostics
                .push(error.help("add a `simulate` block; if a sweep moves it, choose one point with `--set`"));
        } else {
            self.histories = Some(interval);
        }
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.files.sources
    }

    pub(crate) fn exit(&self) -> Exit {
        self.diagnostics.exit()
    }

    /// The sweep, ready to run, if the file has one that can be.
    pub(crate) fn table(&self) -> Option<SweepTable<'_>> {
        let can_run =
            self.depth == Depth::Study && self.exit() < Exit::BadInput && !self.system.study.sweeps.is_empty();
        can_run.then(|| {
            SweepTable::new(
                &std::iter::once(&self.system).chain(&self.variants).collect::<Vec<_>>(),
                self.sources(),
                self.notation,
            )
        })
    }

    /// By check: the worst over the tolerances, if there are any.
    pub(crate) fn verdicts(&self) -> &[Verdict] {
        let nominal = self.solution.as_ref().map(|solution| &solution.verdicts);
        self.worst_case.as_ref().map(|worst| &worst.verdicts).or(nominal).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn range(&self, var: Var) -> Option<(f64, f64)> {
        self.worst_case.as_ref()?.ranges.get(&var).copied()
    }
}

/// A checked system, with its simulations planned if it was understood.
fn checked(
    files: &Files,
    loader: &dyn Loader,
    picks: &[(Span, usize)],
    diagnostics: &mut Diagnostics,
) -> (System, Vec<Option<Linked>>) {
    let mut system = check(files, loader, picks, diagnostics);
    let linked = if diagnostics.exit() < Exit::BadInput { link(&mut system, diagnostics) } else { Vec::new() };
    if diagnostics.exit() < Exit::BadInput {
        crate::lower::link_revisions(&system, diagnostics);
    }
    (system, linked)
}

/// Every combination of the swept options' values, the first sweep's slowest.
fn option_combinations(system: &System) -> Vec<Vec<(Span, usize)>> {
    let options = system
        .study
        .sweeps
        .iter()
        .chain(&system.study.varied_options)
        .filter(|sweep| matches!(sweep.swept, Swept::Option(_)));
    options.fold(vec![Vec::new()], |combinations, sweep| {
        let longer = combinations
            .iter()
            .flat_map(|picks| (0..sweep.len()).map(move |pick| [&picks[..], &[(sweep.span, pick)]].concat()));
        longer.take(limits::VARIANTS).collect()
    })
}

/// The results that Monte Carlo follows: those that were asked for, or else all that the tolerances move.
fn sampled_results(
    system: &System,
    solution: &Solution,
    worst: Option<&WorstCase>,
    sampling: Sampling,
) -> Result<Vec<Var>, Diagnostic> {
    let Some(worst) = worst.filter(|_| system.study.sweeps.is_empty()) else {
        let error = Diagnostic::error(code::UNDETERMINED, "`--samples` needs a file with tolerances and no sweep");
        return Err(error.help("give a tolerance such as `mu 0.25 +- 0.05`, or leave `--samples` out"));
    };
    let is_asked = |var: &Var| system.finds.is_empty() || system.finds.iter().any(|find| find.var == *var);
    let moving = worst.ranges.keys().chain(&worst.without_range).copied();
    let results: Vec<Var> =
        moving.filter(|&var| solution.origin(system, var) == solve::Origin::Solved && is_asked(&var)).collect();
    if sampling.samples.saturating_mul(results.len() + system.study.tolerances.len()) > limits::SAMPLED_VALUES {
        let message =
            format!("the samples times the inputs and results come to more than {}", grouped(limits::SAMPLED_VALUES));
        return Err(
            Diagnostic::error(code::TOO_LARGE, message).help("take fewer samples, or name fewer results with `find`")
        );
    }
    Ok(results)
}
