//! How the results of two files differ. Each is reduced to facts in SI, so layout, order and units cannot show.

mod definitions;
mod facts;
mod json;
mod likeness;
mod studies;
mod text;

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Analysis;
use crate::exit::Exit;
use crate::render::results::choices::chosen;
use crate::study::Progress;
use facts::{Content, Fact, Section};

pub(crate) struct Difference<'a> {
    /// A file that was added has no old side, and one that was deleted has no new one.
    sides: [Option<&'a Analysis>; 2],
    changes: Vec<Change>,
}

/// At least one side is there.
struct Change {
    old: Option<Fact>,
    new: Option<Fact>,
}

impl<'a> Difference<'a> {
    pub(crate) fn between(old: Option<&'a Analysis>, new: Option<&'a Analysis>, progress: Progress) -> Self {
        let mut difference = Self { sides: [old, new], changes: Vec::new() };
        if difference.is_comparable() {
            let [old, new] = [old, new].map(|side| side.map_or(Vec::new(), |side| facts_of(side, progress)));
            difference.changes = changes(old, new);
        }
        difference
    }

    /// A file that was not understood has no results to compare.
    pub(crate) fn is_comparable(&self) -> bool {
        self.sides.iter().flatten().all(|side| side.solution.is_some())
    }

    pub(crate) fn is_empty(&self) -> bool {
        let [old, new] = self.outcomes();
        self.changes.is_empty() && old == new
    }

    fn outcomes(&self) -> [&'static str; 2] {
        self.sides.map(|side| match side.map(|side| (side.solution.is_some(), side.exit())) {
            None => "absent",
            Some((false, _)) => "not understood",
            Some((_, Exit::Success)) => "holds",
            Some((_, Exit::Failure)) => "does not hold",
            Some(_) => "not fully determined",
        })
    }

    /// Without the nominal values that only repeat the values in service.
    fn worth_reading(&self, section: Section) -> impl Iterator<Item = &Change> {
        let by_name: BTreeMap<&str, &Change> =
            self.changes.iter().map(|change| (&*change.fact().name, change)).collect();
        self.section(section).filter(move |change| {
            let plain = change.fact().name.rsplit_once(".nominal_").map(|(owner, name)| format!("{owner}.{name}"));
            !plain.and_then(|name| by_name.get(&*name)).is_some_and(|other| change.echoes(other))
        })
    }

    fn section(&self, section: Section) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |change| change.section() == section)
    }
}

fn facts_of(analysis: &Analysis, progress: Progress) -> Vec<Fact> {
    let mut all = Vec::new();
    for (case, solution) in analysis.cases().filter_map(|case| Some((case, case.solution.as_ref()?))) {
        let mut facts = facts::of(case, solution);
        studies::add(case, solution, progress, &mut facts);
        if let Some((name, _)) = &case.case {
            let whole = Fact::words(Section::Designs, "case", name, "load case");
            for fact in &mut facts {
                (fact.key, fact.name) = (format!("{} {}", whole.key, fact.key), format!("{name}: {}", fact.name));
                fact.within = Some(whole.key.clone());
            }
            all.push(whole);
        }
        all.extend(facts);
    }
    if analysis.solution.is_some() {
        definitions::add(analysis, &mut all);
        all.extend(chosen(analysis).map(|(name, row)| Fact::words(Section::Studies, "choice", name, row)));
    }
    all
}

/// In the order of the new file, and then what only the old one has.
fn changes(old: Vec<Fact>, new: Vec<Fact>) -> Vec<Change> {
    let (mut old, mut new): (Vec<_>, Vec<_>) =
        (old.into_iter().map(Some).collect(), new.into_iter().map(Some).collect());
    let mut places: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (place, fact) in old.iter().flatten().enumerate() {
        places.entry(fact.key.clone()).or_default().push(place);
    }
    // Facts that share a key, such as two limits on one quantity, cancel against their equals before any are paired.
    for slot in &mut new {
        let Some((fact, waiting)) = slot.as_ref().and_then(|fact| Some((fact, places.get_mut(&fact.key)?))) else {
            continue;
        };
        let is_equal = |&place: &usize| old[place].as_ref().is_some_and(|old| old.likeness.matches(&fact.likeness));
        if let Some(equal) = waiting.iter().position(is_equal) {
            (old[waiting.remove(equal)], *slot) = (None, None);
        }
    }
    let mut changes = Vec::new();
    for fact in new.into_iter().flatten() {
        let place = places.get_mut(&fact.key).filter(|waiting| !waiting.is_empty()).map(|waiting| waiting.remove(0));
        changes.push(Change { old: place.and_then(|place| old[place].take()), new: Some(fact) });
    }
    changes.extend(old.into_iter().flatten().map(|fact| Change { old: Some(fact), new: None }));
    changes.retain(|change| (change.old.is_some() && change.new.is_some()) || !change.fact().is_routine);
    // What a whole model or row brings or takes with it needs no lines of its own.
    let is_one_sided = |change: &Change| change.old.is_none() || change.new.is_none();
    let whole: BTreeSet<String> =
        changes.iter().filter(|change| is_one_sided(change)).map(|change| change.fact().key.clone()).collect();
    changes.retain(|change| {
        !(is_one_sided(change) && change.fact().within.as_ref().is_some_and(|key| whole.contains(key)))
    });
    changes
}

impl Change {
    /// The new side, if there is one.
    fn fact(&self) -> &Fact {
        self.new.as_ref().or(self.old.as_ref()).expect("a change has a side")
    }

    /// A value that either file states counts as a given.
    fn section(&self) -> Section {
        self.old.iter().map(|old| old.section).fold(self.fact().section, Section::min)
    }

    /// Whether this is a result such as `nominal_torque` that was and is equal to the other's `torque`.
    fn echoes(&self, other: &Self) -> bool {
        let value = |side: &Option<Fact>| match side.as_ref().map(|fact| &fact.content) {
            Some(Content::Amount(amount)) => amount.value,
            _ => f64::NAN,
        };
        self.section() == Section::Results
            && [(&self.old, &other.old), (&self.new, &other.new)]
                .iter()
                .all(|(a, b)| likeness::is_same(value(a), value(b)))
    }

    /// How far a value moved, and that as a share of the old value where a share means something.
    fn movement(&self) -> Option<(f64, Option<f64>)> {
        let (Content::Amount(old), Content::Amount(new)) = (&self.old.as_ref()?.content, &self.new.as_ref()?.content)
        else {
            return None;
        };
        let moved = Some(new.value - old.value).filter(|moved| moved.is_finite())?;
        let is_scaled = new.measure.kind == Some(crate::units::Kind::Temperature);
        let share = Some(moved / old.value.abs()).filter(|share| share.is_finite() && !is_scaled);
        let has_moved = old.measure.dimension == new.measure.dimension && !likeness::is_same(old.value, new.value);
        has_moved.then_some((moved, share))
    }
}
