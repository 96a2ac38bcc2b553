//! What a value was made from, where its dimension cannot tell: a temperature from a rise, and cycles from radians.

/// Which temperatures went into a value. It says what a value in kelvin is, where no scale or declaration does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// None, or only differences. In kelvin it is a rise, as heat over heat capacity is.
    #[default]
    Differences,
    /// An absolute temperature, as in `inlet * ratio^0.286`.
    Absolute,
    /// Something that could be either, such as `300K`.
    Unknown,
}

impl Origin {
    pub(super) fn plus(self, other: Origin) -> Origin {
        if self == Origin::Absolute || other == Origin::Absolute { Origin::Absolute } else { self.max(other) }
    }

    pub(super) fn minus(self, other: Origin) -> Origin {
        if other == Origin::Differences { self } else { Origin::Unknown }
    }
}

/// What a value per unit of time counts, where it names no angle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Counts {
    #[default]
    Unknown,
    /// As `sqrt(k / m)` and `2 * pi * 50Hz` do.
    Radians,
    /// As `50Hz` and `velocity / (pi * diameter)` do.
    Cycles,
}

/// Temperatures that have been added or scaled, part of the way through one formula.
///
/// A sum of them means the same on every scale if its weights come to 1, as in `(hot + air) / 2`, or to 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Blend {
    /// NaN once something has gone in that has no fixed weight.
    pub weight: f64,
    /// What the value lacks of the same sum in absolute kelvin, because readings were taken as differences.
    pub offset: f64,
    /// The zero of a scale that some reading among them was typed on.
    pub zero: Option<f64>,
    pub temperatures: u8,
    /// Two readings were added, which is an error unless the weights come right.
    pub adds_readings: bool,
}

impl Blend {
    pub(super) fn scaled(self, by: f64) -> Blend {
        Blend { weight: self.weight * by, offset: self.offset * by, ..self }
    }

    pub(super) fn plus(self, other: Blend) -> Blend {
        Blend {
            weight: self.weight + other.weight,
            offset: self.offset + other.offset,
            zero: self.zero.or(other.zero),
            temperatures: self.temperatures.saturating_add(other.temperatures),
            adds_readings: self.adds_readings || other.adds_readings,
        }
    }

    pub(super) fn weighs(self, weight: f64) -> bool {
        self.temperatures > 1 && (self.weight - weight).abs() < 1e-9
    }
}
