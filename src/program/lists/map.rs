//! Bilinear interpolation in a map, which is given as three columns with a row for each point of a grid.

use std::sync::Arc;

use crate::functions::Fault;
use crate::program::builder::Wire;
use crate::program::compiler::Compiler;
use crate::program::curve::Curve;
use crate::system::List;

const NOT_KNOWN: Fault = Fault {
    message: "the points of a map must be known before solving",
    help: "scale the result, rather than the map",
};
const NOT_A_GRID: Fault = Fault {
    message: "the points of the map are not a whole grid",
    help: "give one row for each pair of an `x` and a `y`, with at least two values of each",
};

fn axis(points: &[f64]) -> Vec<f64> {
    let mut axis = points.to_vec();
    axis.sort_by(f64::total_cmp);
    axis.dedup();
    axis
}

impl Compiler<'_> {
    /// The lines along `x`, each weighted by a hat in `y`. Unlike a search for the cell, that has no jumps.
    pub(super) fn map(&mut self, [x, y]: [Wire; 2], lists: [&List; 3]) -> Wire {
        let [Some(xs), Some(ys), Some(zs)] = lists.map(|list| self.known_numbers(list)) else {
            return self.builder.refuse(NOT_KNOWN);
        };
        let (across, up) = (Arc::new(axis(&xs)), axis(&ys));
        if across.len().min(up.len()) < 2 || across.len().checked_mul(up.len()).is_none_or(|points| points > zs.len()) {
            return self.builder.refuse(NOT_A_GRID);
        }
        let mut lines = vec![vec![f64::NAN; across.len()]; up.len()];
        let place = |axis: &[f64], point: f64| axis.partition_point(|&own| own < point);
        for ((&x, &y), &z) in xs.iter().zip(&*ys).zip(&*zs) {
            let earlier = std::mem::replace(&mut lines[place(&up, y)][place(&across, x)], z);
            if !earlier.is_nan() && earlier != z {
                return self.builder.refuse(NOT_A_GRID);
            }
        }
        if lines.iter().flatten().any(|z| z.is_nan()) {
            return self.builder.refuse(NOT_A_GRID);
        }
        let (mut total, last) = (Wire::ZERO, up.len() - 1);
        for (level, line) in lines.into_iter().enumerate() {
            let mut corners = vec![0, level.saturating_sub(1), level, (level + 1).min(last), last];
            corners.dedup();
            let hat = corners.iter().map(|&corner| (up[corner], f64::from(corner == level)));
            let (points, heights): (Vec<f64>, Vec<f64>) = hat.unzip();
            let weight = self.builder.curve(Curve::Lines([points.into(), heights.into()], 0), y);
            if weight != Wire::ZERO {
                let value = self.builder.curve(Curve::Lines([across.clone(), line.into()], 0), x);
                let share = self.builder.multiply(weight, value);
                total = self.builder.add(total, share);
            }
        }
        total
    }
}
