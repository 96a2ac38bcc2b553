//! Closing in on a root or a minimum that is known to lie between two points.

/// The lowest point between `low` and `high`, given one that is no higher than either. Golden-section search.
pub(crate) fn minimum_between(height: &mut dyn FnMut(f64) -> f64, mut low: f64, mut best: f64, mut high: f64) -> f64 {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let (mut least, width) = (height(best), high - low);
    for _ in 0..120 {
        if high - low <= 1e-10 * best.abs().max(1e-3 * width) {
            break;
        }
        let x = if high - best > best - low { best + GOLDEN * (high - best) } else { best - GOLDEN * (best - low) };
        let at = height(x);
        match (at < least, x > best) {
            (true, true) => (low, best, least) = (best, x, at),
            (true, false) => (high, best, least) = (best, x, at),
            (false, true) => high = x,
            (false, false) => low = x,
        }
    }
    best
}

/// Where a function changes sign between two points, to the last bit. Chandrupatla's method.
pub(crate) fn root_between(function: &mut dyn FnMut(f64) -> f64, mut a: (f64, f64), mut b: (f64, f64)) -> f64 {
    let mut share = 0.5;
    for _ in 0..200 {
        let x = a.0 + share * (b.0 - a.0);
        let new = (x, function(x));
        if new.1.is_nan() || new.1 == 0.0 {
            return x;
        }
        let old = if (new.1 < 0.0) == (a.1 < 0.0) { a } else { std::mem::replace(&mut b, a) };
        a = new;
        let least = f64::EPSILON * a.0.abs().max(b.0.abs()) / (b.0 - a.0).abs();
        if least > 0.5 {
            break;
        }
        let (xi, phi) = ((a.0 - b.0) / (old.0 - b.0), (a.1 - b.1) / (old.1 - b.1));
        let quadratic = a.1 / (b.1 - a.1) * old.1 / (b.1 - old.1)
            + (old.0 - a.0) / (b.0 - a.0) * a.1 / (old.1 - a.1) * b.1 / (old.1 - b.1);
        let is_smooth = phi * phi < xi && (1.0 - phi).powi(2) < 1.0 - xi && quadratic.is_finite();
        share = if is_smooth { quadratic } else { 0.5 }.max(least).min(1.0 - least);
    }
    if a.1.abs() < b.1.abs() { a.0 } else { b.0 }
}
