//! The few distributions that a fit's claims need.

/// How many standard errors to either side hold the truth 95 times in 100, by Student's t. `None` is a known scatter.
pub(super) fn coverage_factor(freedom: Option<usize>) -> f64 {
    const NORMAL: f64 = 1.959_964;
    match freedom {
        None => NORMAL,
        Some(few @ 1..=4) => [12.706_2, 4.302_65, 3.182_45, 2.776_45][few - 1],
        // Abramowitz and Stegun, 26.7.5, worked out for this quantile.
        Some(many) => {
            NORMAL + [1.589_5, 2.555_85, 2.822_5, 2.372_27].iter().fold(0.0, |sum, term| (sum + term) / many as f64)
        }
    }
}

/// How many standard deviations a chi-square lies above its mean, once made normal by Wilson and Hilferty's cube root.
pub(super) fn excess(chi_square: f64, freedom: usize) -> f64 {
    let variance = 2.0 / (9.0 * freedom as f64);
    (libm::cbrt(chi_square / freedom as f64) - 1.0 + variance) / variance.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_printed_tables() {
        for (freedom, printed) in [(5, 2.571), (10, 2.228), (30, 2.042), (120, 1.980)] {
            assert!((coverage_factor(Some(freedom)) - printed).abs() < 1e-3);
        }
        // One chi-square in a thousand with 10 degrees of freedom is above 29.59.
        assert!((excess(29.59, 10) - 3.09).abs() < 0.05);
    }
}
