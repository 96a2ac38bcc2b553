//! Random valid designs, and the problems made by hiding one of their givens.

use std::sync::LazyLock;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::analysis::Analysis;
use crate::exit::Exit;
use crate::library::{self, Sort};
use crate::options::Options;
use crate::solve::Origin;
use crate::source::{NoFiles, Source};
use crate::syntax::EntryKind;
use crate::system::{Measure, Var, Variant};
use crate::units::Kind;

/// Givens for what a model's starter leaves open or at its default, and for what only some variants have, in SI.
const MORE_GIVENS: &[(&str, &str)] = &[
    ("band_brake", "other_pin 0.015"),
    ("band_block_brake", "other_pin 0.02"),
    ("pivoted_shoe", "shoes 2"),
    ("long_shoe", "cylinder_bore 0.025, pushout 3e5"),
    ("drum_brake", "cylinder_bore 0.025, pushout 3e5"),
    ("sliding_shoe", "cylinder_bore 0.02, skew 0.1"),
    ("servo_brake", "secondary.effort_angle 0.2, secondary.cylinder_bore 0.02"),
    ("disc_brake", "pistons 2, pushout 1e5"),
    ("dynamometer", "arm 0.5"),
    ("jaw_clutch", "flank 0.1"),
    ("stop", "gyration 0.3, diameter 0.5"),
    ("centrifugal_clutch", "spring_rate 2e5, clearance 0.002, wear 0.001"),
    ("linked_shoe_brake", "first.effort_angle 0.2, second.effort_angle 0.1, first.cylinder_bore 0.02"),
    ("linked_shoe_brake", "second.cylinder_bore 0.02"),
    ("torsion_pair", "diameter 0.03, torque 200"),
    ("axle_split", "downforce_ratio 0.2, aero_balance 0.45, sensitivity 0.1"),
    ("brake_system", "lift_area 1, axles.sensitivity 0.05"),
    ("hoist", "falls 2, gear_ratio 20, efficiency 0.7"),
    ("engagement", "driver_inertia 30, driver_gyration 0.3, driven_gyration 0.2"),
    ("heating", "stops 8, outer_diameter 0.3, inner_diameter 0.26"),
    ("flywheel", "bore 0.1, thickness 0.08, excess_torque 200, power 4e4, time 5, initial_speed 10"),
    ("torque_cycle", "speed 20, angle 1"),
    ("pedal_box", "boost 3, runout 300, knee 1.5e6, slope 0.5, front_takeup 5e-7, rear_takeup 4e-7"),
    ("pedal_box", "front_compliance 2e-13, rear_compliance 1e-13"),
    ("brake_system", "front.ratio 1.3, front.pad_angle 0.6, rear.ratio 1.3, rear.pad_angle 0.6"),
    ("brake_system", "rear.drum 0.16, rear.width 0.03, rear.hinge 0.06, rear.lever 0.11, rear.start 0.3, rear.end 2"),
    ("brake_system", "rear.effort_angle 0.2, front_clearance 1e-4, rear_clearance 2e-4"),
    ("brake_system", "pedal.front_compliance 2e-13, pedal.rear_compliance 1e-13"),
    ("cam", "roller_radius 0.01, mu 0.08, overhang 0.03, guide_length 0.08, width 0.015, offset 0.002"),
    ("load_cycle", "initial_speed 154"),
    ("shaft", "bore 0.01"),
];

/// A search through a simulation is too slow to sample here; `tests/golden/library/in_time.brk` solves each backwards.
const SIMULATED: [&str; 4] = ["fade_test", "descent", "launch", "elastic_follower"];

fn more_givens(model: &str) -> impl Iterator<Item = (String, f64)> {
    let givens = MORE_GIVENS.iter().filter(move |(of, _)| *of == model).flat_map(|(_, givens)| givens.split(", "));
    givens.map(|given| given.split_once(' ').unwrap()).map(|(name, value)| (name.to_owned(), value.parse().unwrap()))
}

pub(super) fn analyse(text: &str) -> Analysis {
    Analysis::new(Source::new("design.brk", text.to_owned()), &NoFiles, &Options::default(), &|_, _| {})
}

pub(super) fn value(analysis: &Analysis, name: &str) -> Option<f64> {
    analysis.solution.as_ref()?.value(analysis.system.var_named(&format!("d.{name}"))?)
}

pub(super) fn has_code(analysis: &Analysis, code: &str) -> bool {
    analysis.diagnostics.iter().any(|diagnostic| diagnostic.code == code)
}

#[derive(Clone, Debug)]
pub(super) struct Given {
    pub name: String,
    pub value: f64,
    pub measure: Measure,
}

impl Given {
    pub(super) fn literal(&self, value: f64) -> String {
        format!("{value:e}{}", self.measure.coherent_unit().trim_start_matches('1'))
    }

    pub(super) fn entry(&self) -> String {
        format!("{} {}", self.name, self.literal(self.value))
    }
}

/// A design named `d`.
#[derive(Clone, Debug)]
pub(super) struct Design {
    pub model: &'static str,
    /// Options, lists and anything else that is not a number.
    pub entries: Vec<String>,
    pub givens: Vec<Given>,
}

impl Design {
    pub(super) fn text(&self) -> String {
        let entries: Vec<String> = self.entries.iter().cloned().chain(self.givens.iter().map(Given::entry)).collect();
        format!("{} d < {} >\n", self.model, entries.join("; "))
    }

    pub(super) fn with(&self, entry: String) -> Self {
        Self { entries: [&self.entries[..], &[entry]].concat(), ..self.clone() }
    }
}

/// A design with one given hidden and a result supplied in its place, as the last given.
pub(super) struct Problem {
    pub design: Design,
    pub hidden: Given,
}

/// Each option that picks between relations, with its values; a part's too, unless its model sets it.
fn options(analysis: &Analysis, variant: &Variant, prefix: &str) -> Vec<Vec<String>> {
    let mut declared = Vec::new();
    let mut models = vec![variant.model.clone()];
    while let Some(name) = models.pop() {
        let entry = library::find(Sort::Model, &name).or_else(|| library::find(Sort::Fragment, &name)).unwrap();
        for entry in &entry.kind.body().unwrap().entries {
            match &entry.kind {
                EntryKind::Include(included) => models.push(included.text.clone()),
                EntryKind::Option(option) => declared.push(option),
                _ => {}
            }
        }
    }
    let is_free = |name: &str| {
        prefix.is_empty() || analysis.system.designs[0].variant.model == "clutch_brake" && name == "theory"
    };
    let is_tried = |name: &str| is_free(name) && !["lubrication", "peaks", "profile"].contains(&name);
    let shaping = variant.choices.iter().filter(|choice| choice.shapes_results && is_tried(&choice.option));
    let values = |name: &str| {
        declared
            .iter()
            .find(|option| option.name.text == name)
            .unwrap()
            .values
            .iter()
            .map(|value| format!("{prefix}{name} {}", value.text))
            .collect()
    };
    let parts = variant.parts.iter().flat_map(|(name, part)| options(analysis, part, &format!("{name}.")));
    shaping.map(|choice| values(&choice.option)).chain(parts).collect()
}

/// One design for every variant of every model, each determined in full and holding.
pub(super) fn designs(seed: u64) -> Vec<Design> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut all = Vec::new();
    for model in library::names(Sort::Model).filter(|model| !SIMULATED.contains(model)) {
        let starter = analyse(library::starter(model).unwrap());
        let (system, solution) = (&starter.system, starter.solution.as_ref().unwrap());
        let own_name = |var: Var| system.name_in(var, Some(0)).to_owned();
        let given = system.designs[0].vars().filter(|&var| solution.origin(system, var) == Origin::Given);
        let mut numbers: Vec<(String, f64)> = given.map(|var| (own_name(var), solution.values[var.index()])).collect();
        numbers.extend(more_givens(model));
        let mut lists: Vec<String> = system
            .lists
            .iter()
            .filter(|(var, _)| system[**var].declaration.is_some())
            .map(|(&var, (_, span))| format!("{} {}", own_name(var), starter.sources().one_line(*span)))
            .collect();
        lists.sort();
        let variants =
            options(&starter, &system.designs[0].variant, "").into_iter().fold(vec![lists], |variants, values| {
                variants
                    .iter()
                    .flat_map(|entries| values.iter().map(|value| [&entries[..], std::slice::from_ref(value)].concat()))
                    .collect()
            });
        all.extend(
            variants
                .into_iter()
                .map(|entries| valid(Design { model, entries, givens: Vec::new() }, &numbers, &mut random)),
        );
    }
    all
}

/// Gives the design each of these numbers that it has and still lacks, then moves them at random while it holds.
fn valid(mut design: Design, numbers: &[(String, f64)], random: &mut Pcg64Mcg) -> Design {
    for (name, value) in numbers {
        let so_far = analyse(&design.text());
        let (system, solution) = (&so_far.system, so_far.solution.as_ref().unwrap());
        let is_open = |var: &Var| !solution.plan.determines(*var) || solution.origin(system, *var) == Origin::Assumed;
        if let Some(var) = system.var_named(&format!("d.{name}")).filter(is_open) {
            design.givens.push(Given { name: name.clone(), value: *value, measure: system[var].measure });
        }
    }
    for _ in 0..100 {
        let mut moved = design.clone();
        let movable = moved.givens.iter_mut().filter(|given| given.measure.kind != Some(Kind::Count));
        movable.for_each(|given| given.value *= random.random_range(0.8..1.25));
        let analysis = analyse(&moved.text());
        if analysis.exit() == Exit::Success && !has_code(&analysis, "several_solutions") {
            let open: Vec<&str> = analysis
                .solution
                .as_ref()
                .unwrap()
                .plan
                .undetermined(&analysis.system)
                .map(|var| &*analysis.system[var].name)
                .collect();
            assert!(open.is_empty(), "{open:?} are open in {}", moved.text());
            return moved;
        }
    }
    panic!("no valid design near {}", design.text());
}

fn problems(design: &Design) -> Vec<Problem> {
    let forwards = analyse(&design.text());
    let (system, solution) = (&forwards.system, forwards.solution.as_ref().unwrap());
    let mut problems = Vec::new();
    for (index, hidden) in design.givens.iter().enumerate().filter(|(_, given)| given.value != 0.0) {
        // A result can stand in for a given only if it follows that given smoothly, both ways.
        let step = if hidden.measure.kind == Some(Kind::Count) { 1.0 } else { 1e-4 * hidden.value };
        let [below, above] = [-step, step].map(|step| {
            let mut moved = design.clone();
            moved.givens[index].value += step;
            analyse(&moved.text())
        });
        for var in system.designs[0]
            .vars()
            .filter(|&var| system[var].is_shown() && !system[var].is_shared && !system[var].is(Kind::Count))
        {
            let name = system.name_in(var, Some(0));
            let Some(result) = solution.value(var).filter(|_| solution.origin(system, var) == Origin::Solved) else {
                continue;
            };
            let moves =
                |other: &Analysis| value(other, name).is_some_and(|other| (other - result).abs() > 1e-7 * result.abs());
            if moves(&below) && moves(&above) {
                let mut design = design.with(format!("find {}", hidden.name));
                design.givens.remove(index);
                design.givens.push(Given { name: name.to_owned(), value: result, measure: system[var].measure });
                problems.push(Problem { design, hidden: hidden.clone() });
            }
        }
    }
    problems
}

/// The seed of a thorough run.
pub(super) fn thorough() -> Option<u64> {
    Some(std::env::var("BRK_THOROUGH").ok()?.parse().unwrap_or(1))
}

/// Every problem, made once for all the tests, in the groups from which they take their samples. A group is a variant,
/// but all the variants of a cam make one, since searches through their extremes take far longer.
static GROUPS: LazyLock<Vec<Vec<Problem>>> = LazyLock::new(|| {
    let designs = designs(1 + 100 * thorough().unwrap_or(0));
    let groups = designs.chunk_by(|a, b| a.model == b.model && a.model.ends_with("cam"));
    let mut groups: Vec<Vec<Problem>> = groups.map(|group| group.iter().flat_map(problems).collect()).collect();
    // One search through either of these integrals can take as long as all the other problems together.
    let is_slow = |Problem { design, hidden }: &Problem| match (design.model, &*design.givens.last().unwrap().name) {
        ("engine", "energy" | "energy_coefficient") => ["rod", "stroke"].contains(&&*hidden.name),
        (model, result) => model.ends_with("cam") && result == "rms_torque",
    };
    groups.iter_mut().for_each(|group| group.retain(|problem| thorough().is_some() || !is_slow(problem)));
    groups
});

/// Runs a check on so many problems of every group, or on all in a thorough run, and fails with all that it objects to.
pub(super) fn for_all_problems(seed: u64, count: usize, check: impl Fn(&Problem, &mut Pcg64Mcg) -> Result<(), String>) {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut problems: Vec<&Problem> = Vec::new();
    for group in GROUPS.iter() {
        let mut sample: Vec<&Problem> = group.iter().collect();
        while sample.len() > count && thorough().is_none() {
            sample.swap_remove(random.random_range(0..sample.len()));
        }
        problems.extend(sample);
    }
    let objections: Vec<String> = problems
        .iter()
        .filter_map(|problem| Some(format!("{}  {}", problem.design.text(), check(problem, &mut random).err()?)))
        .collect();
    println!("{} problems of {}", problems.len(), GROUPS.iter().map(Vec::len).sum::<usize>());
    assert!(problems.len() >= 50 * count.min(10), "only {} problems", problems.len());
    assert!(
        objections.is_empty(),
        "{} of {} problems fail:\n{}",
        objections.len(),
        problems.len(),
        objections.join("\n")
    );
}

pub(super) fn messages(analysis: &Analysis) -> String {
    analysis
        .diagnostics
        .iter()
        .map(|diagnostic| format!("[{}] {}", diagnostic.code, diagnostic.message))
        .collect::<Vec<_>>()
        .join("; ")
}

pub(super) fn is_close(found: f64, wanted: f64, share: f64) -> bool {
    (found - wanted).abs() <= share * wanted.abs()
}
