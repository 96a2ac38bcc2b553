use super::{Dimension, Kind, UnitSystem};

/// A unit, simple or compound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    /// Its size in SI.
    pub factor: f64,
    pub dimension: Dimension,
    /// The power of angle: 1 in `rpm`, 0 in `Hz`.
    pub angle: i32,
    /// The power of `lb`, which is read as pound-force where only that fits.
    pub pounds: i32,
    /// The power of an `lb` that is a force, as in `ft-lb`. It is read as a mass where only that fits.
    pub pound_forces: i32,
    /// A force times a length, which is how torques are written.
    pub is_moment: bool,
    /// Where the scale starts in kelvin, for `degC` or `degF` standing alone.
    pub zero: Option<f64>,
    pub system: Option<UnitSystem>,
    /// Tells `J` from `N*m`.
    pub kind: Option<Kind>,
}

impl Unit {
    pub(crate) const ONE: Unit = Unit {
        factor: 1.0,
        dimension: Dimension::NONE,
        angle: 0,
        pounds: 0,
        pound_forces: 0,
        is_moment: false,
        zero: None,
        system: None,
        kind: None,
    };

    pub(super) fn times(self, other: Unit) -> Unit {
        Unit {
            factor: self.factor * other.factor,
            dimension: self.dimension.times(other.dimension),
            angle: self.angle.saturating_add(other.angle),
            pounds: self.pounds.saturating_add(other.pounds),
            pound_forces: self.pound_forces.saturating_add(other.pound_forces),
            is_moment: matches!(
                (self.kind, other.kind),
                (Some(Kind::Force), Some(Kind::Length)) | (Some(Kind::Length), Some(Kind::Force))
            ),
            zero: None,
            system: self.system.or(other.system),
            kind: None,
        }
    }

    pub(super) fn power(self, exponent: i32) -> Option<Unit> {
        Some(Unit {
            factor: self.factor.powi(exponent),
            dimension: self.dimension.power(exponent.into())?,
            angle: self.angle.saturating_mul(exponent),
            pounds: self.pounds.saturating_mul(exponent),
            pound_forces: self.pound_forces.saturating_mul(exponent),
            is_moment: false,
            zero: None,
            kind: None,
            ..self
        })
    }

    /// A number in this unit, in SI. A temperature comes out absolute.
    pub(crate) fn to_si(self, number: f64) -> f64 {
        // Dividing by 1000 gives the nearest double to 0.35, which multiplying by 0.001 does not.
        let divisor = (1.0 / self.factor).round();
        let whole_fraction = divisor > 1.0 && (divisor * self.factor - 1.0).abs() < 1e-15;
        let scaled = if whole_fraction { number / divisor } else { number * self.factor };
        scaled + self.zero.unwrap_or(0.0)
    }

    /// The same unit with `lb` read as pound-force.
    pub(crate) fn with_pound_force(self) -> Option<Unit> {
        Unit { pounds: 0, ..self }.times_gravity(self.pounds)
    }

    /// A lone `g`, which is read as gravity where only an acceleration fits.
    pub(crate) fn is_gram(self) -> bool {
        self.kind == Some(Kind::Mass) && self.factor == 1e-3
    }

    /// The reading of its pounds, as written, as forces or as masses, that has this dimension; or of `g`.
    pub(crate) fn fitted(self, dimension: Dimension) -> Option<Unit> {
        if self.is_gram() && dimension == Dimension::ACCELERATION {
            return Some(Unit { factor: super::GRAVITY, dimension, ..Unit::ONE });
        }
        let as_mass = Unit { pound_forces: 0, ..self }.times_gravity(-self.pound_forces);
        [Some(self), self.with_pound_force(), as_mass].into_iter().flatten().find(|unit| unit.dimension == dimension)
    }

    fn times_gravity(self, power: i32) -> Option<Unit> {
        let dimension = self.dimension.times(Dimension::ACCELERATION.power(power.into())?);
        Some(Unit { factor: self.factor * super::GRAVITY.powi(power), dimension, kind: None, ..self })
    }
}
