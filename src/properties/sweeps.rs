use std::collections::BTreeSet;

use rand::RngExt;

use super::designs::{analyse, for_all_problems, is_close};
use crate::diagnostic::Severity;

#[test]
fn every_row_of_a_sweep_is_what_a_single_run_yields() {
    for_all_problems(5, 4, |problem, random| {
        let hidden = &problem.hidden;
        let design = match random.random() {
            true => problem.design.with(format!("require {} <= {}", hidden.name, hidden.literal(1.1 * hidden.value))),
            false => problem.design.clone(),
        };
        let index = random.random_range(0..design.givens.len());
        let swept = &design.givens[index];
        // Wide enough that many rows fail a check, leave a bound or have no solution.
        let values = [-0.5, 0.0, 0.2, 0.7, 1.0, 1.05, 2.0, 8.0].map(|factor| factor * swept.value);
        let sweep = analyse(&format!(
            "{}sweep d.{} [{}]",
            design.text(),
            swept.name,
            values.map(|value| swept.literal(value)).join(", ")
        ));
        let table = sweep.table().ok_or("no table")?;
        let rows = table.rows(0..table.len);
        for (row, value) in values.into_iter().enumerate() {
            let mut single = design.clone();
            single.givens[index].value = value;
            let single = analyse(&single.text());
            let codes: BTreeSet<&str> = single
                .diagnostics
                .iter()
                .filter(|found| found.severity != Severity::Note)
                .map(|found| &*found.code)
                .collect();
            let status = table.status(rows.status[row]);
            let var = single.system.var_named(&table.columns[1].name).unwrap();
            let (found, wanted) = (rows.columns[1][row], single.solution.as_ref().unwrap().values[var.index()]);
            if status.split('+').filter(|code| *code != "ok").collect::<BTreeSet<_>>() != codes
                || !(is_close(found, wanted, 1e-9) || (found.is_nan() && wanted.is_nan()))
            {
                return Err(format!(
                    "at {} {value}, the row has {found} and {status}, and a single run {wanted} and {codes:?}",
                    swept.name
                ));
            }
        }
        Ok(())
    });
}
