//! Results do not depend on the order of entries, on the units they are written in, or on the size of the machine.

use rand::RngExt;

use super::designs::{Given, analyse, for_all_problems, has_code, is_close, messages};
use crate::analysis::Analysis;
use crate::system::Measure;
use crate::units::{Kind, Unit, UnitSystem};

/// Whether two runs agree, once the first's values are multiplied by `factor`.
fn agree(first: &Analysis, second: &Analysis, factor: impl Fn(Measure) -> f64) -> Result<(), String> {
    let (Some(a), Some(b)) = (&first.solution, &second.solution) else { return Err(messages(second)) };
    for var in first.system.vars() {
        let quantity = &first.system[var];
        let wanted = a.values[var.index()] * factor(quantity.measure);
        let found = b.values[second.system.var_named(&quantity.name).unwrap().index()];
        if !(is_close(found, wanted, 1e-6) || found.total_cmp(&wanted).is_eq() || (found.is_nan() && wanted.is_nan())) {
            return Err(format!("{} is {found}, not {wanted}: {}", quantity.name, messages(second)));
        }
    }
    let outline = |analysis: &Analysis| (analysis.exit(), has_code(analysis, "several_solutions"));
    if outline(first) == outline(second) {
        Ok(())
    } else {
        Err(format!("{} against {}", messages(first), messages(second)))
    }
}

#[test]
fn order_does_not_matter() {
    for_all_problems(2, 4, |problem, random| {
        // A surplus given, a little off, makes the solver choose which one yields.
        let mut design = problem.design.clone();
        if random.random() && problem.hidden.measure.kind != Some(Kind::Count) {
            design.givens.push(Given { value: 1.0001 * problem.hidden.value, ..problem.hidden.clone() });
        }
        let mut entries: Vec<String> =
            design.entries.iter().cloned().chain(design.givens.iter().map(Given::entry)).collect();
        entries.sort_by_cached_key(|_| random.random::<u32>());
        agree(&analyse(&design.text()), &analyse(&format!("{} d <\n{}\n>", design.model, entries.join("\n"))), |_| 1.0)
    });
}

#[test]
fn units_do_not_matter() {
    for_all_problems(3, 4, |problem, random| {
        let retyped = problem.design.givens.iter().map(|given| {
            let system = if random.random() { UnitSystem::Us } else { UnitSystem::Si };
            let Some(kind) = given.measure.kind else { return given.entry() };
            let typed = kind.unit_for(given.value * 10f64.powi(random.random_range(-3..3)), system);
            let unit = Unit::parse(typed).unwrap_or(Unit::ONE);
            format!("{} {:e} {typed}", given.name, (given.value - unit.zero.unwrap_or(0.0)) / unit.factor)
        });
        let entries: Vec<String> = problem.design.entries.iter().cloned().chain(retyped).collect();
        agree(
            &analyse(&problem.design.text()),
            &analyse(&format!("{} d < {} >", problem.design.model, entries.join("; "))),
            |_| 1.0,
        )
    });
}

#[test]
fn size_does_not_matter() {
    // These hold a size of their own: gravity, the magnetic constant, a table, a default or a list.
    const NOT_SIMILAR: &str = "hoist vehicle brake_balance brake_system heating surface_heating key clutch_brake cam
        torque_cycle eddy_current_brake electromagnet gear_train";
    for_all_problems(4, 4, |problem, random| {
        if NOT_SIMILAR.split_whitespace().any(|model| model == problem.design.model) {
            return Ok(());
        }
        // Lengths from a thousandth to a hundred times, at the same density and rim speed.
        let length = 10f64.powf(random.random_range(-3.0..2.0));
        let factor = |measure: Measure| {
            let [mass, distance, time, _] = measure.dimension.exponents();
            length.powf(3.0 * mass + distance + time)
        };
        let mut scaled = problem.design.clone();
        scaled.givens.iter_mut().for_each(|given| given.value *= factor(given.measure));
        agree(&analyse(&problem.design.text()), &analyse(&scaled.text()), factor)
    });
}
