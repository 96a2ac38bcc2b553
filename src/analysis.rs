//! The whole pipeline for one file, from its text to everything there is to show.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::check::{Case, Listings, Situation, check};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, clipped, code, grouped};
use crate::exit::Exit;
use crate::fit::{self, Fits};
use crate::limits;
use crate::load::Files;
use crate::options::{Depth, Options};
use crate::plan::Plan;
use crate::simulate::{Account, Linked, link};
use crate::solve::{Diagnoser, Solution, Verdict, solve};
use crate::source::{Loader, Source, Sources, Span};
use crate::study::{self, Draws, MonteCarlo, Optimum, Progress, Sampling, SweepTable, WorstCase};
use crate::system::{Swept, System, Var};
use crate::units::Notation;

/// A file with load cases has one of these for each. The first holds the others, and the diagnostics of them all.
#[derive(Debug)]
pub(crate) struct Analysis {
    pub files: Arc<Files>,
    /// Its load case's name, and how that case fared by itself.
    pub case: Option<(String, Exit)>,
    later_cases: Vec<Analysis>,
    pub system: System,
    /// Absent if the input was not understood, or was only checked.
    pub solution: Option<Solution>,
    pub fits: Fits,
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
    linked: Vec<Arc<[Option<Linked>]>>,
    /// In the same order. There are none if the input was not understood.
    plans: Vec<Arc<Plan>>,
    /// For the yield of each row of a sweep.
    row_sampling: Option<Sampling>,
    depth: Depth,
}

impl Analysis {
    pub(crate) fn new(main: Source, loader: &dyn Loader, options: &Options, progress: Progress) -> Self {
        let mut diagnostics = Diagnostics::default();
        let files = Arc::new(Files::load(main, &options.overrides, loader, &mut diagnostics));
        let listings = Listings::read(&files, loader, &mut diagnostics);
        let cases = listings.cases(&files, &mut diagnostics);
        let planned = |case: Option<&Case>| {
            let situation = Situation { listings: &listings, case, picks: &[] };
            Self::planned(&files, loader, situation, options, diagnostics.clone())
        };
        let (mut all, mut first_of_shape) = (Vec::<Self>::new(), FxHashMap::default());
        for (place, case) in cases.iter().enumerate() {
            let first = case.shape().map_or(place, |shape| *first_of_shape.entry(shape).or_insert(place));
            let mut analysis = match case.row().filter(|_| first < place) {
                Some(row) => all[first].at_row(row),
                None => planned(Some(case)),
            };
            analysis.case = Some((case.name.clone(), Exit::Success));
            all.push(analysis);
        }
        if all.is_empty() {
            all.push(planned(None));
        }
        let is_fitting = options.depth != Depth::Check && all.iter().any(|case| !case.system.fits.is_empty());
        if is_fitting && all.iter().all(|case| case.exit() < Exit::BadInput && !case.plans.is_empty()) {
            // The readings were taken at the file's own givens, and not at those of a case.
            let (mut fits, mut told) = (Fits::default(), Diagnostics::default());
            match cases.is_empty() {
                true => all[0].fit(&mut fits, &mut told),
                false => planned(None).fit(&mut fits, &mut told),
            }
            for case in &mut all {
                told.iter().for_each(|diagnostic| case.diagnostics.push(diagnostic.clone()));
                case.variants.iter_mut().for_each(|variant| drop(fits.applied_to(variant)));
                case.fits = fits.applied_to(&mut case.system);
            }
        }
        if all.iter().all(|case| !case.plans.is_empty() && (!is_fitting || case.fits.are_settled(&case.system))) {
            Self::solve_all(&mut all, &cases, options, progress);
        }
        let mut analysis = Self::joined(all, options);
        if let Some(interval) = options.histories.filter(|_| analysis.exit() < Exit::BadInput) {
            analysis.ask_for_histories(interval);
        }
        analysis
    }

    /// One case, checked and planned.
    fn planned(
        files: &Arc<Files>,
        loader: &dyn Loader,
        situation: Situation,
        options: &Options,
        mut diagnostics: Diagnostics,
    ) -> Self {
        let (system, linked) = checked(files, loader, situation, &mut diagnostics);
        let mut variants = Vec::new();
        for picks in option_combinations(&system).iter().skip(1) {
            let is_understood = diagnostics.exit() < Exit::BadInput;
            variants.extend(
                is_understood.then(|| checked(files, loader, Situation { picks, ..situation }, &mut diagnostics)),
            );
        }
        let (variants, others): (Vec<System>, Vec<_>) = variants.into_iter().unzip();
        diagnostics.sort_by_place();
        let notation = Notation {
            system: options.units.unwrap_or_else(|| files.unit_system()),
            digits: options.digits.unwrap_or(Notation::DIGITS),
        };
        let mut analysis = Self {
            variants,
            linked: std::iter::once(linked).chain(others).collect(),
            ..Self::unsolved(files.clone(), system, diagnostics, notation, options.depth)
        };
        if analysis.diagnostics.exit() < Exit::BadInput && !analysis.system.lacks_relations {
            analysis.plan();
        }
        analysis
    }

    fn unsolved(files: Arc<Files>, system: System, diagnostics: Diagnostics, notation: Notation, depth: Depth) -> Self {
        Self {
            files,
            case: None,
            later_cases: Vec::new(),
            system,
            solution: None,
            worst_case: None,
            monte_carlo: None,
            optimum: None,
            fits: Fits::default(),
            accounts: Vec::new(),
            histories: None,
            diagnostics,
            notation,
            variants: Vec::new(),
            linked: Vec::new(),
            plans: Vec::new(),
            row_sampling: None,
            depth,
        }
    }

    /// The same plans, for another row of the table of cases.
    fn at_row(&self, row: usize) -> Self {
        Self {
            variants: self.variants.iter().map(|variant| variant.at_row(row)).collect(),
            linked: self.linked.clone(),
            plans: self.plans.clone(),
            ..Self::unsolved(
                self.files.clone(),
                self.system.at_row(row),
                self.diagnostics.clone(),
                self.notation,
                self.depth,
            )
        }
    }

    fn joined(mut all: Vec<Self>, options: &Options) -> Self {
        for Self { case, diagnostics, .. } in &mut all {
            if options.denies_warnings {
                diagnostics.deny_warnings();
            }
            if let Some((_, exit)) = case {
                *exit = diagnostics.exit();
            }
        }
        if all.len() > 1 {
            let each: Vec<_> = all.iter().map(|case| (case.case_name(), &case.diagnostics)).collect();
            all[0].diagnostics = Diagnostics::of_cases(&each);
        }
        let first = all.remove(0);
        Self { later_cases: all, ..first }
    }

    /// For a file that could not be read at all.
    pub(crate) fn unreadable(name: String, error: Diagnostic) -> Self {
        let options = Options::to_depth(Depth::Check);
        Self {
            diagnostics: error.into(),
            ..Self::new(Source::new(name, ""), &crate::source::NoFiles, &options, &|_, _| {})
        }
    }

    fn plan(&mut self) {
        let systems = std::iter::once(&mut self.system).chain(&mut self.variants);
        self.plans = systems.map(|system| Arc::new(Plan::deriving(system, &self.files.sources))).collect();
        for (system, plan) in std::iter::once(&self.system).chain(&self.variants).zip(&self.plans) {
            Diagnoser { system, sources: &self.files.sources, notation: self.notation, settings: &[] }
                .missing(plan, &mut self.diagnostics);
        }
    }

    fn fit(&mut self, fits: &mut Fits, told: &mut Diagnostics) {
        let Some((plan, others)) = self.plans.split_first() else { return *told = self.diagnostics.clone() };
        *fits = fit::settle(&mut self.system, plan, &self.files.sources, self.notation, told);
        for (variant, plan) in self.variants.iter_mut().zip(others) {
            fit::settle_variant(fits, variant, plan, (&self.files.sources, self.notation), told);
        }
    }

    fn solve_all(all: &mut [Self], cases: &[Case], options: &Options, progress: Progress) {
        if let Some(error) = disagreement(all, cases) {
            return all.iter_mut().for_each(|case| case.diagnostics.push(error.clone()));
        }
        let studies = options.depth == Depth::Study && all.iter().all(|case| case.exit() < Exit::BadInput);
        if studies {
            Self::optimise(all, progress);
        }
        let systems = all.iter().flat_map(|case| std::iter::once(&case.system).chain(&case.variants));
        let draws = options.sampling.filter(|_| studies).map(|sampling| Draws::new(sampling, systems));
        for (place, case) in all.iter_mut().enumerate() {
            // The file's own `expect` lines pin its top-level values, which are those of the first case.
            let is_own = |span: Span| place == 0 || cases[place].holds(span);
            case.system.expectations.retain(|expected| is_own(expected.span));
            case.solve(options, studies, draws.as_ref(), progress);
        }
        MonteCarlo::join(all.iter_mut().filter_map(|case| case.monte_carlo.as_mut()).collect());
    }

    fn solve(&mut self, options: &Options, studies: bool, draws: Option<&Draws>, progress: Progress) {
        let plan = self.plans[0].clone();
        let (system, study, diagnostics) = (&self.system, &self.system.study, &mut self.diagnostics);
        let diagnoser = Diagnoser { system, sources: &self.files.sources, notation: self.notation, settings: &[] };
        if options.depth == Depth::Check {
            return diagnoser.further_givens(&plan, diagnostics);
        }
        let undecided = || {
            study::withheld(system)
                .into_iter()
                .chain(study.varied.iter().map(|varied| (varied.equation, f64::NAN)))
                .chain(study.chosen_columns().map(|(_, column)| (column.equation, f64::NAN)))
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
        self.fits.propagate(system, &settings, &solution);
        self.accounts = self.linked[0]
            .iter()
            .flatten()
            .filter_map(|linked| Account::new(system, linked, &solution.values))
            .collect();
        self.accounts.iter().for_each(|account| account.warn(system, &self.files.sources, self.notation, diagnostics));
        if !Arc::ptr_eq(&plan, &solution.plan) && diagnostics.exit() == Exit::Success {
            diagnoser.missing(&solution.plan, diagnostics);
        }
        let is_decided = self.optimum.is_some() || settings.iter().all(|(_, value)| !value.is_nan());
        if options.is_test || (options.overrides.is_empty() && is_decided) {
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
        if let Some(draws) = draws {
            match MonteCarlo::followed(system, &solution, draws) {
                Ok(_) if !study.sweeps.is_empty() => self.row_sampling = Some(draws.sampling),
                Ok(results) => {
                    self.monte_carlo = Some(MonteCarlo::new(system, &plan, &settings, &results, draws, progress))
                }
                Err(error) => diagnostics.push(error),
            }
        }
        if !diagnostics.has_errors() {
            diagnoser.further_givens(&solution.plan, diagnostics);
        }
        self.solution = Some(solution);
    }

    /// Finds the optimum, if the file has an objective or a choice, and puts the systems and the plans that it is of first.
    fn optimise(all: &mut [Self], progress: Progress) {
        let study = &all[0].system.study;
        if study.objective.is_none() && study.open_choices().next().is_none() {
            return;
        }
        let of_variant = |variant: usize| {
            let cases: Vec<_> = all.iter().map(|case| (case.variant(variant), &case.plans[variant])).collect();
            Optimum::in_cases(&cases, progress)
        };
        let Some((place, optima)) = Optimum::best_of((0..all[0].plans.len()).map(of_variant).collect()) else { return };
        for (case, mut optimum) in all.iter_mut().zip(optima) {
            for (option, (_, pick)) in
                case.system.study.varied_options.iter().zip(&option_combinations(&case.system)[place])
            {
                if let Swept::Option(words) = &option.swept {
                    optimum.options.push((option.path.clone(), words[*pick].clone()));
                }
            }
            if let Some(variant) = place.checked_sub(1) {
                std::mem::swap(&mut case.system, &mut case.variants[variant]);
                case.plans.swap(0, place);
                case.linked.swap(0, place);
                case.fits = case.fits.applied_to(&mut case.system);
            }
            case.optimum = Some(optimum);
        }
    }

    /// The system for a combination of swept or varied options. The first is the one in use.
    pub(crate) fn variant(&self, variant: usize) -> &System {
        variant.checked_sub(1).map_or(&self.system, |other| &self.variants[other])
    }

    /// Each load case, or only this if the file has none.
    pub(crate) fn cases(&self) -> impl Iterator<Item = &Self> + Clone {
        std::iter::once(self).chain(&self.later_cases)
    }

    /// Empty if the file has no load cases.
    pub(crate) fn case_name(&self) -> &str {
        self.case.as_ref().map_or("", |(name, _)| name)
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
            if !self.later_cases.is_empty() {
                let message = format!("the histories are those of the first case, `{}`", clipped(self.case_name()));
                self.diagnostics
                    .push(Diagnostic::note(code::INCOMPLETE, message).help("put another first to see its own"));
            }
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
        (can_run && self.fits.are_settled(&self.system)).then(|| {
            SweepTable::new(
                &std::iter::once(&self.system).chain(&self.variants).collect::<Vec<_>>(),
                self.sources(),
                self.notation,
            )
            .sampled(self.row_sampling)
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
    situation: Situation,
    diagnostics: &mut Diagnostics,
) -> (System, Arc<[Option<Linked>]>) {
    let mut system = check(files, loader, situation, diagnostics);
    let linked = if diagnostics.exit() < Exit::BadInput { link(&mut system, diagnostics) } else { Vec::new() };
    if diagnostics.exit() < Exit::BadInput {
        crate::lower::link_revisions(&system, diagnostics);
    }
    (system, linked.into())
}

/// One design must serve every case, so they must all vary the same things over the same values.
fn disagreement(all: &[Analysis], cases: &[Case]) -> Option<Diagnostic> {
    let varied = |case: &Analysis| -> Vec<(Span, [f64; 2], usize)> {
        let study = &case.system.study;
        let quantities = study
            .varied
            .iter()
            .map(|own| (own.span, [own.low, own.high], own.steps.as_ref().map_or(0, |steps| steps.len())));
        quantities.chain(study.varied_options.iter().map(|own| (own.span, [0.0; 2], own.len()))).collect()
    };
    let first = varied(&all[0]);
    all.iter().zip(cases).skip(1).find_map(|(analysis, case)| {
        let own = varied(analysis);
        let (odd, ..) = first.iter().chain(&own).find(|one| first.contains(one) != own.contains(one))?;
        let error = Diagnostic::error(code::SYNTAX, "a case cannot set what is varied, or move its range").at(*odd);
        let error = error.label(cases[0].span, "this case").label(case.span, "differs from this one");
        Some(error.help("vary a `let`, and let each case give its own share of that"))
    })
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
