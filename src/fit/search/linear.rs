//! Linear least squares with bounds. Matrices are held column after column.

/// A column is taken to add nothing once so little of it is left.
const DEPENDENT: f64 = 1e-14;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((fours, rest), (others, last)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in fours.iter().zip(others) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    rest.iter().zip(last).fold(sums[0] + sums[1] + sums[2] + sums[3], |sum, (a, b)| sum + a * b)
}

pub(crate) fn norm(column: &[f64]) -> f64 {
    dot(column, column).sqrt()
}

/// Adds a multiple of one column to another.
pub(crate) fn add_times(to: &mut [f64], factor: f64, column: &[f64]) {
    to.iter_mut().zip(column).for_each(|(own, other)| *own += factor * other);
}

/// The `R` of a QR factorisation: a square matrix whose columns have the lengths and angles of the original's.
/// The last column is the residual, and the others its slopes.
pub(crate) struct Triangle {
    pub size: usize,
    cells: Vec<f64>,
}

impl Triangle {
    /// By modified Gram-Schmidt, which leaves the columns orthonormal, or zero where they add nothing.
    pub(crate) fn of(columns: &mut [f64], rows: usize) -> Self {
        let size = columns.len() / rows;
        let mut cells = vec![0.0; size * size];
        for (place, cells) in cells.chunks_exact_mut(size).enumerate() {
            let (earlier, later) = columns.split_at_mut(place * rows);
            let column = &mut later[..rows];
            for (cell, other) in cells.iter_mut().zip(earlier.chunks_exact(rows)) {
                *cell = dot(other, column);
                add_times(column, -*cell, other);
            }
            let left = norm(column);
            if left == 0.0 || (place + 1 < size && left <= DEPENDENT * norm(&cells[..place])) {
                column.fill(0.0);
            } else {
                cells[place] = left;
                let share = 1.0 / left;
                column.iter_mut().for_each(|value| *value *= share);
            }
        }
        Self { size, cells }
    }

    pub(crate) fn column(&self, place: usize) -> &[f64] {
        &self.cells[place * self.size..][..self.size]
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_finite())
    }

    /// The multiples of the first `count` columns that best cancel another.
    pub(crate) fn cancelling(&self, count: usize, other: usize) -> Vec<f64> {
        let (mut rest, mut multiples) = (self.column(other).to_vec(), vec![0.0; count]);
        for place in (0..count).rev().filter(|&place| self.column(place)[place] != 0.0) {
            multiples[place] = -rest[place] / self.column(place)[place];
            add_times(&mut rest, multiples[place], self.column(place));
        }
        multiples
    }

    fn residual_after(&self, step: &[f64]) -> Vec<f64> {
        let mut residual = self.column(self.size - 1).to_vec();
        step.iter().enumerate().for_each(|(place, &by)| add_times(&mut residual, by, self.column(place)));
        residual
    }

    /// The sum of squares after a step.
    pub(crate) fn cost_after(&self, step: &[f64]) -> f64 {
        let residual = self.residual_after(step);
        dot(&residual, &residual)
    }

    /// The same problem, with a further residual for each unknown: its step times its weight.
    pub(crate) fn damped(&self, weights: &[f64]) -> Self {
        let rows = self.size + weights.len();
        let mut columns = vec![0.0; rows * self.size];
        for (place, column) in columns.chunks_exact_mut(rows).enumerate() {
            column[..self.size].copy_from_slice(self.column(place));
            if let Some(&weight) = weights.get(place) {
                column[self.size + place] = weight;
            }
        }
        Self::of(&mut columns, rows)
    }

    /// The step within these bounds that leaves the least residual, by Stark and Parker's active sets.
    pub(crate) fn best_step(&self, bounds: &[[f64; 2]]) -> Vec<f64> {
        let free = self.cancelling(bounds.len(), bounds.len());
        if free.iter().zip(bounds).all(|(step, [low, high])| (low..=high).contains(&step)) {
            return free;
        }
        let mut step: Vec<f64> = bounds.iter().map(|&[low, high]| 0f64.max(low).min(high)).collect();
        let mut is_held: Vec<bool> = bounds.iter().map(|[low, high]| low == high).collect();
        for _ in 0..4 * bounds.len() + 4 {
            let moving: Vec<usize> = (0..bounds.len()).filter(|&place| !is_held[place]).collect();
            let mut columns: Vec<f64> = moving.iter().flat_map(|&place| self.column(place)).copied().collect();
            columns.extend(self.residual_after(&step));
            let moves = Self::of(&mut columns, self.size).cancelling(moving.len(), moving.len());
            let stops = moving.iter().zip(&moves).filter(|(_, by)| **by != 0.0).map(|(&place, &by)| {
                let bound = bounds[place][usize::from(by > 0.0)];
                ((bound - step[place]) / by, place, bound)
            });
            let stop = stops.filter(|stop| stop.0 < 1.0).min_by(|a, b| a.0.total_cmp(&b.0));
            for (&place, by) in moving.iter().zip(&moves) {
                let [low, high] = bounds[place];
                step[place] = (step[place] + stop.map_or(1.0, |stop| stop.0) * by).max(low).min(high);
            }
            if let Some((_, place, bound)) = stop {
                (step[place], is_held[place]) = (bound, true);
                continue;
            }
            let residual = self.residual_after(&step);
            let pull = |place: usize| {
                let inward = if step[place] == bounds[place][0] { -1.0 } else { 1.0 };
                (inward * dot(self.column(place), &residual) / norm(self.column(place)), place)
            };
            let held = (0..bounds.len()).filter(|&place| is_held[place] && bounds[place][0] < bounds[place][1]);
            let least = 1e-12 * norm(&residual);
            match held.map(pull).filter(|pull| pull.0 > least).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, place)) => is_held[place] = false,
                None => break,
            }
        }
        step
    }
}
