//! Signs that the model does not describe the readings. Each is raised by chance about once in a thousand fits.

use super::search::{Triangle, add_times, dot, norm};

pub(super) enum Pattern {
    /// Neighbours lie on the same side of the curve, or a smooth bend would take up much of the residuals.
    Drift,
    /// This reading is far further out than the rest.
    Stray(usize),
}

/// `columns` has the slopes and then the residuals, and `along` says where each reading was taken.
pub(super) fn pattern(mut columns: Vec<f64>, along: &[f64]) -> Option<Pattern> {
    let count = along.len();
    let residuals = columns[columns.len() - count..].to_vec();
    let (total, triangle) = (dot(&residuals, &residuals), Triangle::of(&mut columns, count));
    let unknowns = (0..triangle.size - 1).filter(|&place| triangle.column(place)[place] != 0.0).count();
    let freedom = count.checked_sub(unknowns).filter(|&freedom| freedom > 2)? as f64;

    let (worst, size) = residuals.iter().map(|own| own.abs()).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let times = size / ((total - size * size).max(0.0) / (freedom - 1.0)).sqrt();
    // Student's t has long tails where the readings are few.
    let chance = count as f64 * libm::pow(1.0 + times * times / (freedom - 1.0), -(freedom - 1.0) / 2.0);
    if times > 6.0 && chance < 1e-3 {
        return Some(Pattern::Stray(worst));
    }

    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| along[a].total_cmp(&along[b]));
    let likeness = order.windows(2).map(|pair| residuals[pair[0]] * residuals[pair[1]]).sum::<f64>() / total;
    if likeness > 0.1 && likeness * (count as f64).sqrt() > 3.2 {
        return Some(Pattern::Drift);
    }

    // The two gentlest bends that the model cannot make. For two, Fisher's test has a closed form.
    let (low, high) = (along[order[0]], along[order[count - 1]]);
    let places: Vec<f64> = along.iter().map(|value| 2.0 * (value - low) / (high - low) - 1.0).collect();
    let (mut before, mut bend) = (places.clone(), vec![1.0; count]);
    columns.truncate(columns.len() - count);
    let (mut taken, mut bends) = (0.0, 0);
    for _ in 0..unknowns + 3 {
        let mut own = bend.clone();
        for other in columns.chunks_exact(count) {
            let share = dot(other, &own);
            add_times(&mut own, -share, other);
        }
        let left = norm(&own);
        if left > 0.1 * norm(&bend) {
            (taken, bends) = (taken + (dot(&own, &residuals) / left).powi(2), bends + 1);
            columns.extend(own.iter().map(|value| value / left));
        }
        if bends == 2 {
            let chance = libm::pow((1.0 - taken / total).max(0.0), (freedom - 2.0) / 2.0);
            return (chance < 1e-3 && taken > 0.02 * total).then_some(Pattern::Drift);
        }
        // Chebyshev's polynomials.
        before.iter_mut().zip(&bend).zip(&places).for_each(|((before, own), x)| *before = 2.0 * x * own - *before);
        std::mem::swap(&mut before, &mut bend);
    }
    None
}
