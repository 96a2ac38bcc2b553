//! The cubic through a number's values and rates at the two ends of a stretch, which stands in for it there.

/// The stretch runs from 0 to 1, and the rates are per that length.
#[derive(Clone, Copy)]
pub(super) struct Hermite {
    pub values: [f64; 2],
    pub rates: [f64; 2],
}

impl Hermite {
    #[inline(always)]
    pub(super) fn new([first, last]: [(f64, f64); 2], length: f64) -> Self {
        Self { values: [first.0, last.0], rates: [first.1 * length, last.1 * length] }
    }

    #[inline(always)]
    pub(super) fn mirrored(self) -> Self {
        Self { values: [-self.values[0], -self.values[1]], rates: [-self.rates[0], -self.rates[1]] }
    }

    /// Where the tangents are at the middle. A convex curve is nowhere below the lowest of these and its ends.
    #[inline(always)]
    pub(super) fn tangents(self) -> [f64; 2] {
        [self.values[0] + 0.5 * self.rates[0], self.values[1] - 0.5 * self.rates[1]]
    }

    /// Of the square and the cube.
    fn coefficients(self) -> (f64, f64) {
        let (rise, [first, last]) = (self.values[1] - self.values[0], self.rates);
        (3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise)
    }

    fn at(self, x: f64) -> (f64, f64) {
        let (square, cube) = self.coefficients();
        (
            self.values[0] + x * (self.rates[0] + x * (square + x * cube)),
            self.rates[0] + x * (2.0 * square + 3.0 * x * cube),
        )
    }

    /// Its local minimum, if that is inside.
    pub(super) fn trough(self) -> Option<f64> {
        let (square, cube) = self.coefficients();
        let root = (square * square - 3.0 * cube * self.rates[0]).sqrt();
        let place = if square > 0.0 { -self.rates[0] / (square + root) } else { (root - square) / (3.0 * cube) };
        (place > 0.0 && place < 1.0).then_some(place)
    }

    /// Where to look if it may dip below zero inside. A dip between two rates of one sign rests on the cubic alone, so
    /// it is believed only if the stretch `is_long`.
    #[inline]
    pub(super) fn dip(self, is_long: bool) -> Option<f64> {
        let ([first, last], [near, far]) = (self.rates, self.tangents());
        if near >= 0.0 && far >= 0.0 {
            None
        } else if first < 0.0 && last > 0.0 {
            Some(self.trough().unwrap_or(0.5).clamp(0.1, 0.9))
        } else {
            self.trough().filter(|&place| is_long && (0.02..0.98).contains(&place) && self.at(place).0 < 0.0)
        }
    }

    /// Where it falls through zero, given that it ends below.
    pub(super) fn root(self) -> f64 {
        let [first, last] = self.values;
        let secant = (first / (first - last)).max(0.0);
        // One that sets out upwards has its root nearer the far end than the secant says.
        let mut x = if self.rates[0] > 0.0 { 1.0 } else { secant };
        for _ in 0..3 {
            let (value, rate) = self.at(x);
            x -= value / rate;
        }
        if (0.0..=1.0).contains(&x) { x } else { secant }
    }
}
