//! Checks names, options and units, and yields the flat [`System`].

mod agreement;
mod bindings;
mod calls;
mod cases;
mod catalogues;
mod columns;
mod conditions;
mod declarations;
mod definitions;
mod designs;
mod expansion;
mod expressions;
mod fits;
mod functions;
mod handbook;
mod heads;
mod instances;
mod items;
mod layout;
mod likely_units;
mod lists;
mod mismatch;
mod motions;
mod names;
mod natives;
mod near_names;
mod plots;
mod products;
mod provenance;
mod ranges;
mod rates;
mod revisions;
mod scope;
mod situation;
mod statements;
mod studies;
mod tables;
mod temperatures;
mod time;
mod types;
mod unknown_names;
mod value;
mod variants;

pub(crate) use definitions::Definitions;
pub(crate) use layout::CLOCK;
pub(crate) use situation::{Case, Listings, Situation, has_cases};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::load::Files;
use crate::source::{Loader, Sources, Span};
use crate::syntax::{Design, Entry, Node};
use crate::system::{Place, Quantity, System, Var};

/// Checks a file with its imports.
pub(crate) fn check<'a>(
    files: &'a Files,
    loader: &dyn Loader,
    situation: Situation<'a>,
    diagnostics: &mut Diagnostics,
) -> System {
    let mut checker = Checker {
        sources: &files.sources,
        situation,
        has_cases: has_cases(files),
        overrides: cases::overrides(situation.case, &files.overrides, diagnostics),
        choices: FxHashMap::default(),
        definitions: Definitions::of(files, diagnostics),
        loader,
        diagnostics,
        system: System::default(),
        facts: Vec::new(),
        constants: Vec::new(),
        lets: FxHashMap::default(),
        designs: FxHashMap::default(),
        bindings: FxHashMap::default(),
        layouts: layout::Layouts::default(),
        tables: tables::Tables::default(),
        spreadsheets: columns::Spreadsheets::default(),
        set_options: FxHashMap::default(),
        misconfigured: FxHashSet::default(),
        expansion: expansion::Expansion::default(),
        computed_items: 0,
        tried_entries: 0,
        place: None,
        counts: FxHashMap::default(),
    };
    checker.run(files, situation.picks);
    checker.system
}

struct Checker<'a> {
    sources: &'a Sources,
    situation: Situation<'a>,
    has_cases: bool,
    overrides: Vec<&'a Entry>,
    choices: FxHashMap<&'a str, catalogues::Chosen>,
    definitions: Definitions<'a>,
    loader: &'a dyn Loader,
    diagnostics: &'a mut Diagnostics,
    system: System,
    /// These two run parallel to the system's quantities. A constant is a let that no study moves; the rest are NaN.
    facts: Vec<Facts>,
    constants: Vec<f64>,
    lets: FxHashMap<&'a str, Var>,
    /// A design whose model is faulty has no instance.
    designs: FxHashMap<&'a str, Option<scope::Instance<'a>>>,
    bindings: FxHashMap<Var, bindings::Binding<'a>>,
    layouts: layout::Layouts<'a>,
    tables: tables::Tables,
    spreadsheets: columns::Spreadsheets,
    /// Where the user set each option, by its instance's first quantity and its name.
    set_options: FxHashMap<(u32, &'a str), Span>,
    /// Designs with a bad option value, whose variant is therefore a guess.
    misconfigured: FxHashSet<Option<usize>>,
    expansion: expansion::Expansion,
    computed_items: usize,
    /// How many entries have been checked for the sake of declared models.
    tried_entries: usize,
    /// The simulation or the phase whose entries are being checked.
    place: Option<Place>,
    /// What is written for how often something repeats: a `repeat`'s count by its phases' durations, and any given count.
    counts: FxHashMap<Var, (&'a Node, scope::Scope<'a>)>,
}

/// What the user's entries say about one quantity.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// What it is declared to be: for a list its items, and for a motion its lifts. `None` for a let.
    declared: Option<types::Type>,
    has_asked_unit: bool,
    is_given: bool,
    /// A model that uses another has set it, which overrules its default.
    is_preset: bool,
    /// Named in `find` or `expect`, so that its default gives way to the other givens.
    is_wanted: bool,
    /// The user's own text refers to it.
    is_named: bool,
    /// Swept or varied, which replaces its given.
    is_studied: bool,
    is_toleranced: bool,
    /// Set from the command line or by the load case, which replaces its given.
    is_overridden: bool,
    /// The simulation or the phase that it belongs to.
    place: Option<Place>,
    /// It varies in time. Without a place it is a `let` that stands for its formula.
    is_history: bool,
    /// It is a simulation's quantity as one phase sees it.
    stands_for: Option<Var>,
}

/// Why checking something stopped.
#[derive(Clone, Copy, Debug)]
enum Stop {
    Reported,
    /// This let or list must be checked first.
    Needs(Var),
}

type Checked<T> = Result<T, Stop>;

impl Checker<'_> {
    fn report(&mut self, diagnostic: Diagnostic) -> Stop {
        self.diagnostics.push(self.with_call(diagnostic));
        Stop::Reported
    }

    /// Whether this text is a given of `--set` or of the load case.
    fn is_override(&self, span: Span) -> bool {
        self.overrides
            .iter()
            .any(|entry| entry.span.file == span.file && entry.span.range().contains(&span.range().start))
    }

    fn is_case(&self, design: &Design) -> bool {
        self.has_cases && design.may_be_a_case()
    }

    fn declare(&mut self, quantity: Quantity) -> Var {
        self.system.quantities.push(quantity);
        self.facts.push(Facts { place: self.place, ..Facts::default() });
        self.constants.push(f64::NAN);
        Var(self.facts.len() as u32 - 1)
    }
}

/// Like `collect`, but goes on past a failure, so that every independent error is reported.
fn all<T>(results: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let mut stop = None;
    let kept =
        results.into_iter().filter_map(|result| result.map_err(|failed| stop = stop.or(Some(failed))).ok()).collect();
    stop.map_or(Ok(kept), Err)
}
