//! Newton's method in several unknowns, on many points at once.

use std::sync::Arc;

use super::homes::roomy;
use crate::functions::Interval;
use crate::program::{Builder, Machine, Program};
use crate::solve::Equations;
use crate::study::batch::root::newton::gather;

const MOST_STEPS: usize = 12;
/// A step this small leaves an error of about its square.
const CONVERGED: f64 = 1e-9;

pub(super) fn linearised(equations: &Equations) -> Arc<Program> {
    let (size, (mut builder, inputs, mut outputs)) = (equations.places.len(), Builder::from_program(&equations.values));
    outputs.truncate(size);
    for &unknown in &inputs[..size] {
        outputs.extend(builder.slopes(unknown, &outputs[..size]));
    }
    builder.program(&inputs, &outputs)
}

/// Each point's unknowns in turn, or NaN unless its steps from the middle of the box come to rest inside it.
pub(super) fn roots_in(machine: &mut Machine, home: &[Interval], arguments: &[&[f64]], points: &[usize]) -> Vec<f64> {
    let size = home.len();
    let mut roots: Vec<f64> = points.iter().flat_map(|_| home.iter().map(|range| range.middle())).collect();
    let (mut is_found, mut rows) = (vec![false; points.len()], vec![0.0; size * (size + 1)]);
    machine.use_lanes(points.len());
    for (input, values) in (size..).zip(arguments) {
        gather(machine, input, values, points.iter().copied());
    }
    for _ in 0..MOST_STEPS {
        for unknown in 0..size {
            machine.load(unknown).iter_mut().zip(roots.chunks_exact(size)).for_each(|(x, root)| *x = root[unknown]);
        }
        machine.run();
        let outputs: Vec<&[f64]> = (0..size * (size + 1)).map(|output| machine.output(output)).collect();
        for (lane, (root, is_found)) in
            roots.chunks_exact_mut(size).zip(&mut is_found).enumerate().filter(|(_, (_, is_found))| !**is_found)
        {
            for (residual, row) in rows.chunks_exact_mut(size + 1).enumerate() {
                row.iter_mut()
                    .zip((1..=size).chain([0]))
                    .for_each(|(cell, column)| *cell = outputs[column * size + residual][lane]);
            }
            eliminate(&mut rows, size);
            *is_found = true;
            for (x, row) in root.iter_mut().zip(rows.chunks_exact(size + 1)) {
                *x -= row[size];
                *is_found &= row[size].abs() <= CONVERGED * x.abs();
            }
        }
        if is_found.iter().all(|is_found| *is_found) {
            break;
        }
    }
    for (root, is_found) in roots.chunks_exact_mut(size).zip(is_found) {
        if !(is_found && root.iter().zip(home).all(|(&x, &range)| roomy(range).holds(x))) {
            root.fill(f64::NAN);
        }
    }
    roots
}

/// Solves in place the rows of a small system, each with its right side last. A matrix type would allocate for each.
fn eliminate(rows: &mut [f64], size: usize) {
    let width = size + 1;
    for column in 0..size {
        let height = |row: &usize| rows[row * width + column].abs();
        let pivot = (column..size).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(column);
        let inverse = 1.0 / rows[pivot * width + column];
        for place in column..width {
            rows.swap(pivot * width + place, column * width + place);
            rows[column * width + place] *= inverse;
        }
        for row in (0..size).filter(|&row| row != column) {
            let factor = rows[row * width + column];
            (column..width).for_each(|place| rows[row * width + place] -= factor * rows[column * width + place]);
        }
    }
}
