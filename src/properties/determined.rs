//! Whatever the planner calls determined has the value that it has for arbitrary values of the free quantities.

use nalgebra::DMatrix;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::designs::{Design, Given, analyse, designs, has_code, is_close, messages, thorough, value};
use crate::analysis::Analysis;
use crate::plan::Hints;
use crate::solve::Origin;
use crate::system::Role;
use crate::units::Kind;

/// Odd choices of these models' givens lead to long searches. Their slopes also call much fixed that is so only
/// while one shoe has the higher pressure, or while some factor that can be zero is not.
const KNOTTY: [&str; 7] =
    ["long_shoe", "drum_brake", "linked_shoe_brake", "sliding_shoe", "servo_brake", "brake_system", "engine"];

/// A design that is determined in full, from which any of its values can be given.
struct Whole {
    /// The options, and the givens that overrule a default.
    kept: Design,
    /// Each quantity, and how its logarithm follows that of each free given.
    values: Vec<(Given, Vec<f64>)>,
}

impl Whole {
    fn new(design: &Design) -> Option<Self> {
        let solved = analyse(&design.text());
        let (system, solution) = (&solved.system, solved.solution.as_ref()?);
        let has_default =
            |given: &Given| system.var_named(&format!("d.{}", given.name)).is_some_and(|var| system[var].has_default);
        let nudged = |index: usize, share: f64| {
            let mut moved = design.clone();
            moved.givens[index].value *= 1.0 + share;
            analyse(&moved.text())
        };
        let is_held =
            |given: &Given| has_default(given) || given.measure.kind == Some(Kind::Count) || given.value == 0.0;
        let free = (0..design.givens.len()).filter(|&index| !is_held(&design.givens[index]));
        let nearby: Vec<[Analysis; 2]> = free.map(|index| [1e-5, -1e-5].map(|share| nudged(index, share))).collect();
        let mut values = Vec::new();
        for var in system.designs[0].vars().filter(|&var| system[var].role == Role::Member && !system[var].is_shared) {
            let name = system.name_in(var, Some(0));
            let Some(own) = solution.value(var).filter(|_| solution.origin(system, var) != Origin::Assumed) else {
                continue;
            };
            let slope =
                |[above, below]: &[Analysis; 2]| Some((value(above, name)? - value(below, name)?) / (2e-5 * own));
            let slopes: Vec<f64> = nearby.iter().map(slope).collect::<Option<_>>()?;
            if slopes.iter().any(|slope| slope.abs() > 1e-6) && own != 0.0 && !system[var].is(Kind::Count) {
                values.push((Given { name: name.to_owned(), value: own, measure: system[var].measure }, slopes));
            }
        }
        let kept =
            Design { givens: design.givens.iter().filter(|given| is_held(given)).cloned().collect(), ..design.clone() };
        Some(Self { kept, values }).filter(|whole| !whole.values.is_empty())
    }

    /// How many of these values can be moved independently.
    fn rank(&self, chosen: &[usize]) -> usize {
        let slopes =
            DMatrix::from_fn(chosen.len(), self.values[0].1.len(), |row, column| self.values[chosen[row]].1[column]);
        slopes.rank(1e-6)
    }

    /// Some independent values, too few to determine it in full.
    fn some(&self, random: &mut Pcg64Mcg) -> Vec<usize> {
        let mut all: Vec<usize> = (0..self.values.len()).collect();
        all.shuffle(random);
        let (most, mut chosen) = (random.random_range(1..self.values[0].1.len().max(2)), Vec::new());
        for index in all {
            chosen.push(index);
            if chosen.len() > most || self.rank(&chosen) < chosen.len() {
                chosen.pop();
            }
        }
        chosen
    }

    fn given(&self, chosen: &[usize]) -> Design {
        let mut design = self.kept.clone();
        design.givens.extend(chosen.iter().map(|&index| self.values[index].0.clone()));
        design
    }
}

/// The library's variants, and the same with their defaults, most of which are zeros. Cams hold nothing that cancels.
fn wholes(seed: u64) -> Vec<Whole> {
    let mut all = Vec::new();
    let is_tried =
        |design: &Design| !design.model.contains("cam") && (thorough().is_some() || !KNOTTY.contains(&design.model));
    for design in designs(seed).into_iter().filter(is_tried) {
        let solved = analyse(&design.text());
        let mut plain = design.clone();
        plain.givens.retain(|given| {
            solved.system.var_named(&format!("d.{}", given.name)).is_some_and(|var| !solved.system[var].has_default)
        });
        all.extend((plain.givens.len() < design.givens.len()).then(|| Whole::new(&plain)).flatten());
        all.extend(Whole::new(&design));
    }
    all
}

fn tries(usual: usize) -> usize {
    if thorough().is_some() { 30 * usual } else { usual }
}

/// The slopes say independently of the planner which values the givens fix.
#[test]
fn part_of_a_design_determines_what_its_slopes_say() {
    let mut random = Pcg64Mcg::seed_from_u64(11);
    let (mut by_counting, mut by_algebra, mut missed) = (0, 0, Vec::new());
    for whole in wholes(11) {
        for _ in 0..tries(12) {
            let chosen = whole.some(&mut random);
            let text = whole.given(&chosen).text();
            let part = analyse(&text);
            let plan = &part.solution.as_ref().unwrap().plan;
            let is_derived = plan.resting_on(&part.system, |index| part.system.derivation(index).is_some());
            for (index, (wanted, _)) in whole.values.iter().enumerate().filter(|(index, _)| !chosen.contains(index)) {
                let var = part.system.var_named(&format!("d.{}", wanted.name)).unwrap();
                let is_fixed = whole.rank(&[&chosen[..], &[index]].concat()) == chosen.len();
                match (plan.determines(var), is_derived[var.index()]) {
                    (false, _) if KNOTTY.contains(&whole.kept.model) => {}
                    (false, _) => missed.extend(is_fixed.then(|| format!("{} in {text}", wanted.name))),
                    (true, false) => by_counting += 1,
                    (true, true) => {
                        by_algebra += 1;
                        let is_right =
                            value(&part, &wanted.name).is_some_and(|found| is_close(found, wanted.value, 1e-6));
                        assert!(
                            is_fixed && (is_right || has_code(&part, "several_solutions")),
                            "{} is {:?}, not {}, in {text}{}",
                            wanted.name,
                            value(&part, &wanted.name),
                            wanted.value,
                            messages(&part)
                        );
                    }
                }
            }
        }
    }
    println!("{by_counting} by counting, {by_algebra} by algebra, {} missed:\n{}", missed.len(), missed.concat());
    assert!(by_algebra >= 50 && missed.len() * 3 <= by_algebra);
}

#[test]
fn the_givens_advised_are_enough() {
    let (mut random, mut advised, mut dependent) = (Pcg64Mcg::seed_from_u64(12), 0, 0);
    for whole in wholes(12) {
        for _ in 0..tries(3) {
            let chosen = whole.some(&mut random);
            let part = analyse(&whole.given(&chosen).text());
            let (system, plan) = (&part.system, &part.solution.as_ref().unwrap().plan);
            let target = &whole.values.choose(&mut random).unwrap().0.name;
            let Some(var) = system.var_named(&format!("d.{target}")).filter(|&var| !plan.determines(var)) else {
                continue;
            };
            let needed = Hints::of(plan, system, part.sources()).needed_for(&[var]);
            let singly = needed.alternatives.iter().map(std::slice::from_ref);
            for givens in
                [&needed.givens[..], &needed.usual].into_iter().chain(singly).filter(|givens| !givens.is_empty())
            {
                let place =
                    |&var| whole.values.iter().position(|(given, _)| given.name == system.name_in(var, Some(0)));
                let Some(more) = givens.iter().map(place).collect::<Option<Vec<_>>>() else { continue };
                let text = whole.given(&[&chosen[..], &more].concat()).with(format!("find {target}")).text();
                let followed = analyse(&text);
                // Read backwards, a table of stock sizes fixes a stretch, and the message gives it.
                let is_stretch = whole.kept.model == "key" && messages(&followed).contains("any value from");
                // Advice rests on counting, and some relations prove dependent only in the numbers.
                let is_dependent = value(&followed, target).is_none() && messages(&followed).contains("are dependent");
                assert!(
                    value(&followed, target).is_some() || is_stretch || is_dependent,
                    "{text}{}",
                    messages(&followed)
                );
                dependent += usize::from(is_dependent);
                advised += 1;
            }
        }
    }
    assert!(advised >= 100 && dependent * 100 <= advised, "{dependent} of {advised} pieces of advice fall short");
}

/// Formulas that share their parts, so that much cancels, in quantities that may be zero or negative.
fn formulas(random: &mut Pcg64Mcg) -> Vec<(String, f64)> {
    let mut signed = || *[0.0, -1.0, 1.0, 1.0].choose(random).unwrap() * random.random_range(0.5..3.0);
    let (s, k) = (signed(), signed());
    let mut pool: Vec<(String, f64)> = vec![("s".to_owned(), s), (format!("({k:e})"), k), ("2".to_owned(), 2.0)];
    pool.extend(["x", "y", "z"].map(|name| (name.to_owned(), random.random_range(0.5..3.0))));
    while pool.len() < 16 {
        let [(a, p), (b, q)] = [(); 2].map(|()| pool.choose(random).unwrap().clone());
        let made = match random.random_range(0..14) {
            0..=3 => (format!("({a} * {b})"), p * q),
            4..=6 => (format!("({a} / {b})"), p / q),
            7 => (format!("({a} + {b})"), p + q),
            8 if a == b || (p - q).abs() > 1e-3 => (format!("({a} - {b})"), p - q),
            9 => (format!("({a}^2)"), p * p),
            10 => (format!("sqrt({a})"), p.sqrt()),
            11 => (format!("min({a}, {b})"), p.min(q)),
            12 => (format!("abs({a})"), p.abs()),
            _ => (format!("exp({a})"), p.exp()),
        };
        pool.extend(Some(made).filter(|(_, value)| *value == 0.0 || (1e-3..1e3).contains(&value.abs())));
    }
    pool.split_off(6)
}

#[test]
fn what_cancels_in_a_model_of_ones_own_has_the_value_planted() {
    let (mut random, mut by_algebra) = (Pcg64Mcg::seed_from_u64(13), 0);
    for _ in 0..tries(2000) {
        let mut formulas = formulas(&mut random);
        formulas.shuffle(&mut random);
        let relations: String = formulas
            .iter()
            .enumerate()
            .map(|(index, (formula, _))| format!("q{index}: signed Number; q{index} = {formula}\n"))
            .collect();
        let given = random.random_range(0..3);
        let givens: String =
            formulas[..given].iter().enumerate().map(|(index, (_, value))| format!("q{index} {value:e}\n")).collect();
        let text = format!("model own <\nx, y, z: Number; s: signed Number\n{relations}>\nown d <\n{givens}>");
        let solved = analyse(&text);
        let Some(solution) = solved.solution.as_ref().filter(|_| !has_code(&solved, "several_solutions")) else {
            continue;
        };
        let is_derived = solution.plan.resting_on(&solved.system, |index| solved.system.derivation(index).is_some());
        for (index, (_, planted)) in formulas.iter().enumerate() {
            let var = solved.system.var_named(&format!("d.q{index}")).unwrap();
            if let Some(found) = solution.value(var).filter(|_| is_derived[var.index()]) {
                assert!(
                    (found - planted).abs() <= 1e-5 * (1.0 + planted.abs()),
                    "q{index} is {found}, not {planted}, in\n{text}"
                );
                by_algebra += 1;
            }
        }
    }
    println!("{by_algebra} values by algebra");
    assert!(by_algebra >= 1000);
}
