//! What the checker knows about a value besides its number, and how arithmetic changes that.

use super::provenance::{Blend, Counts, Origin};
use crate::diagnostic::a;
use crate::system::{Expr, Measure};
use crate::units::{Dimension, Kind, Unit};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Type {
    pub dimension: Dimension,
    pub kind: Option<Kind>,
    /// The power of angle. Radians cancel, so this is no dimension, but it tells turns from cycles.
    pub angle: i32,
    /// The power of `lb`.
    pub pounds: i32,
    /// The power of an `lb` that was taken as a force, as in `ft-lb`.
    pub pound_forces: i32,
    /// Written in `g`, which is gravity where only an acceleration fits.
    pub is_gram: bool,
    pub scale: Scale,
    /// Speaks only where the scale is neutral.
    pub origin: Origin,
    pub blend: Option<Blend>,
    /// For a rate or a power of one.
    pub counts: Counts,
    /// A temperature reading that went through `->`, which makes it absolute in products and powers.
    pub is_converted: bool,
    /// Declared or written as a torque, rather than only having its dimension.
    pub is_moment: bool,
    /// Made of nothing but plain numbers, so that it names no angle unit.
    pub is_bare: bool,
    /// A plain 0, which needs no unit.
    pub is_zero: bool,
    /// A frequency went into it.
    pub is_cyclic: bool,
    /// A length or a mass went into it, so that radians may have cancelled, as in velocity over radius.
    pub is_geometric: bool,
    /// Which of 2, pi, a rotational speed and a power per cycle are among its factors.
    pub factors: u8,
}

pub(super) const TWO: u8 = 1;
pub(super) const PI: u8 = 2;
pub(super) const SPEED: u8 = 4;
pub(super) const PER_CYCLE: u8 = 8;

/// Which scale a temperature is on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Scale {
    /// No temperature, or one in kelvin of which only its origin tells.
    #[default]
    Neutral,
    Absolute,
    Difference,
    /// Written in degC or degF: held as absolute, and a difference once this zero is taken off.
    Reading(f64),
}

#[derive(Clone, Debug)]
pub(super) struct Scalar {
    pub expr: Expr,
    pub ty: Type,
}

/// Why two values cannot be added, compared or equated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Clash {
    Dimension,
    Angle,
    Temperature,
}

pub(super) fn described(ty: Type) -> String {
    match ty.measure().kind {
        _ if ty.dimension == Dimension::NONE && ty.angle < 0 => "a number per angle".to_owned(),
        Some(kind) => a(kind.noun()),
        None => format!("in {}", ty.dimension),
    }
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        let scale = match kind {
            Kind::Temperature => Scale::Absolute,
            Kind::TemperatureDifference => Scale::Difference,
            _ => Scale::Neutral,
        };
        let ty = Self {
            kind: Some(kind),
            scale,
            is_moment: kind == Kind::Torque,
            ..Self::plain(kind.dimension(), kind.angle())
        };
        match kind {
            Kind::Frequency => Self { counts: Counts::Cycles, ..ty },
            Kind::AngularFrequency => Self { counts: Counts::Radians, is_cyclic: false, is_geometric: true, ..ty },
            Kind::Rate => Self { is_cyclic: false, is_geometric: true, ..ty },
            _ => ty,
        }
    }
}

impl From<Unit> for Type {
    fn from(unit: Unit) -> Self {
        let neutral = if unit.kind == Some(Kind::TemperatureDifference) { Scale::Difference } else { Scale::Neutral };
        // `1/s` is written for cycles, for radians and for rates of decay.
        let is_frequency = unit.dimension == Kind::Frequency.dimension() && unit.angle == 0;
        let counts_cycles = is_frequency && (unit.kind.is_some() || unit.factor != 1.0);
        Self {
            origin: if unit.dimension == Dimension::TEMPERATURE { Origin::Unknown } else { Origin::Differences },
            counts: if counts_cycles { Counts::Cycles } else { Counts::Unknown },
            kind: unit.kind.or((unit.dimension == Dimension::NONE && unit.angle == 1).then_some(Kind::Angle)),
            pounds: unit.pounds,
            is_gram: unit.is_gram(),
            pound_forces: unit.pound_forces,
            is_moment: unit.is_moment,
            scale: unit.zero.map_or(neutral, Scale::Reading),
            is_bare: unit.kind == Some(Kind::Number),
            ..Self::plain(unit.dimension, unit.angle)
        }
    }
}

impl Type {
    pub(super) fn plain(dimension: Dimension, angle: i32) -> Self {
        let per_time = dimension == Kind::Frequency.dimension();
        Self {
            dimension,
            angle,
            is_cyclic: per_time && angle == 0,
            is_geometric: !dimension.is_time_only(),
            factors: if per_time && angle == 1 { SPEED } else { 0 },
            ..Self::default()
        }
    }

    /// The type of a `Quantity in UNIT`.
    pub(super) fn declared_in(unit: Unit) -> Self {
        let scale = if unit.zero.is_some() { Scale::Absolute } else { Self::from(unit).scale };
        Self { scale, pounds: 0, pound_forces: 0, is_bare: false, ..unit.into() }
    }

    pub(super) fn bare(value: f64) -> Self {
        Self { is_bare: true, is_zero: value == 0.0, factors: if value == 2.0 { TWO } else { 0 }, ..Self::default() }
    }

    pub(super) fn measure(self) -> Measure {
        let kind = match self.scale {
            Scale::Absolute | Scale::Reading(_) => Some(Kind::Temperature),
            // An angle times a plain quantity, such as `mu * wrap`, is shown as a number.
            _ if self.dimension == Dimension::NONE => self.kind.or(Some(Kind::Number)),
            _ if self.dimension == Kind::Frequency.dimension() && self.angle != 1 => {
                self.kind.or(Some(match self.counts {
                    Counts::Radians => Kind::AngularFrequency,
                    Counts::Unknown if self.is_geometric && !self.is_cyclic => Kind::Rate,
                    _ => Kind::Frequency,
                }))
            }
            _ => self.kind.or_else(|| Kind::usual(self.dimension, self.angle)),
        };
        Measure { kind, dimension: self.dimension }
    }

    pub(super) fn counts(self) -> Counts {
        if self.angle > 0 && self.counts == Counts::Unknown { Counts::Radians } else { self.counts }
    }

    pub(super) fn origin(self) -> Origin {
        match self.scale {
            Scale::Absolute | Scale::Reading(_) => Origin::Absolute,
            Scale::Difference => Origin::Differences,
            Scale::Neutral => self.origin,
        }
    }

    /// Declared or written as a temperature.
    pub(super) fn has_a_zero(self) -> bool {
        matches!(self.scale, Scale::Absolute | Scale::Reading(_))
    }

    /// That, or a mean of such.
    pub(super) fn is_temperature(self) -> bool {
        self.has_a_zero() || self.kind == Some(Kind::Temperature)
    }

    pub(super) fn is_difference(self) -> bool {
        self.dimension == Dimension::TEMPERATURE && self.origin() == Origin::Differences
    }

    pub(super) fn is_unknown_kelvin(self) -> bool {
        self.dimension == Dimension::TEMPERATURE && self.origin() == Origin::Unknown
    }

    /// Whether a reading beside it is a difference too. Only a declared difference overrules a conversion.
    pub(super) fn makes_a_difference_of(self, other: Type) -> bool {
        other.is_reading() && (self.scale == Scale::Difference || (self.is_difference() && !other.is_converted))
    }

    /// With a converted reading taken as the absolute temperature that it is.
    pub(super) fn settled(self) -> Type {
        if self.is_converted && self.is_reading() { Type { scale: Scale::Absolute, ..self } } else { self }
    }

    pub(super) fn is_reading(self) -> bool {
        matches!(self.scale, Scale::Reading(_))
    }

    /// The dimension with each `lb` read as a force, and with each read as a mass.
    pub(super) fn pound_readings(self) -> [Dimension; 2] {
        let with = |power: i32| self.dimension.times(Dimension::ACCELERATION.power(power.into()).unwrap_or_default());
        [with(self.pounds), with(self.pound_forces.saturating_neg())]
    }

    pub(super) fn is_angle(self) -> bool {
        self.kind == Some(Kind::Angle)
    }

    /// The type of a product, or with `sign` -1 of a quotient.
    pub(super) fn times(self, other: Type, sign: i32) -> Type {
        let dimension =
            if sign > 0 { self.dimension.times(other.dimension) } else { self.dimension.over(other.dimension) };
        let angle = self.angle.saturating_add(other.angle.saturating_mul(sign));
        let only_scales = |factor: Type, scaled: Type| {
            factor.dimension == Dimension::NONE && factor.angle == 0 && (factor.is_bare || !scaled.is_angle())
        };
        let scaled = [(other, self), (self, other)].into_iter().take(if sign > 0 { 2 } else { 1 });
        let mut scaled = scaled.filter(|&(factor, scaled)| only_scales(factor, scaled)).map(|(_, scaled)| scaled);
        let is_moment = scaled.clone().any(|t| t.is_moment);
        let scaled = scaled.find(|t| t.kind.is_some());
        let turned = dimension == Dimension::NONE && angle == 1 && self.dimension != Dimension::NONE;
        // A property that varies with temperature, such as a specific heat, is no temperature on that account.
        let forgets_origin = dimension == Dimension::NONE || dimension.exponents::<4>()[3] < 0.0;
        let spins_up = |t: Type| [Kind::AngularAcceleration, Kind::Inertia].map(Kind::dimension).contains(&t.dimension);
        let is_cyclic = self.is_cyclic || other.is_cyclic;
        Type {
            dimension,
            angle,
            origin: match () {
                _ if forgets_origin => Origin::Differences,
                _ if sign > 0 => self.origin().max(other.origin()),
                _ => self.origin(),
            },
            blend: None,
            is_gram: false,
            counts: match () {
                _ if !dimension.is_time_only() || angle == 1 => Counts::Unknown,
                _ if other.dimension == Dimension::NONE => self.counts,
                _ if self.dimension == Dimension::NONE && sign > 0 => other.counts,
                _ if (spins_up(self) || spins_up(other)) && !is_cyclic && dimension == Kind::Frequency.dimension() => {
                    Counts::Radians
                }
                _ => Counts::Unknown,
            },
            kind: if turned {
                Some(Kind::Angle)
            } else {
                scaled.and_then(|t| t.kind).filter(|&kind| kind != Kind::Temperature)
            },
            pounds: self.pounds.saturating_add(other.pounds.saturating_mul(sign)),
            pound_forces: self.pound_forces.saturating_add(other.pound_forces.saturating_mul(sign)),
            is_converted: false,
            is_moment,
            scale: scaled.map(|t| t.scale).filter(|&scale| scale == Scale::Difference).unwrap_or_default(),
            is_bare: self.is_bare && other.is_bare,
            is_zero: false,
            is_cyclic,
            is_geometric: self.is_geometric || other.is_geometric,
            factors: self.factors | if sign > 0 { other.factors } else { 0 },
        }
    }

    /// The type of an integral of this over `variable`. A torque over an angle and a force over a length are work.
    pub(super) fn integrated(self, variable: Type) -> Type {
        let ty = Type {
            factors: 0,
            is_moment: false,
            ..self.times(Type { scale: Scale::Neutral, origin: Origin::Differences, ..variable }, 1)
        };
        let is_work = (self.is_moment && variable.angle == 1) || variable.dimension != Dimension::NONE;
        let is_energy = ty.dimension == Kind::Energy.dimension() && is_work && ty.kind.is_none();
        Type { kind: if is_energy { Some(Kind::Energy) } else { ty.kind }, ..ty }
    }

    /// The type of a derivative of this by `variable`.
    pub(super) fn differentiated(self, variable: Type) -> Type {
        Type { factors: 0, origin: Origin::Differences, ..self.times(variable, -1) }
    }

    /// `None` if the dimension has no such power.
    pub(super) fn power(self, exponent: f64) -> Option<Type> {
        let whole = |power: i32| {
            Some(f64::from(power) * exponent).filter(|scaled| scaled.fract() == 0.0).map(|scaled| scaled as i32)
        };
        let dimension = self.dimension.power(exponent)?;
        // Radiation goes by the fourth power of an absolute temperature, and gives a heat like any other.
        let is_radiant = |dimension: Dimension| dimension.exponents::<4>()[3] == 4.0;
        let is_natural =
            exponent == 0.5 && dimension == Kind::Frequency.dimension() && self.is_geometric && !self.is_cyclic;
        Some(Type {
            dimension,
            origin: match () {
                _ if is_radiant(dimension) || exponent < 0.0 => Origin::Differences,
                _ if is_radiant(self.dimension) => Origin::Absolute,
                _ => self.origin(),
            },
            counts: match self.counts {
                Counts::Unknown if is_natural => Counts::Radians,
                counts => {
                    if exponent > 0.0 {
                        counts
                    } else {
                        Counts::Unknown
                    }
                }
            },
            factors: if dimension == Dimension::NONE && exponent > 0.0 { self.factors & PI } else { 0 },
            angle: whole(self.angle).unwrap_or(0),
            pounds: whole(self.pounds).unwrap_or(0),
            pound_forces: whole(self.pound_forces).unwrap_or(0),
            is_bare: self.is_bare,
            is_cyclic: self.is_cyclic,
            is_geometric: self.is_geometric,
            ..Type::default()
        })
    }

    /// The type of a sum or of a choice between two values that agree.
    pub(super) fn merged(self, other: Type) -> Type {
        let (first, second) =
            if self.is_zero || (self.kind.is_none() && other.kind.is_some()) { (other, self) } else { (self, other) };
        Type {
            pounds: if first.pounds == second.pounds || second.is_zero { first.pounds } else { 0 },
            pound_forces: if first.pound_forces == second.pound_forces { first.pound_forces } else { 0 },
            is_converted: first.is_converted || second.is_converted,
            is_bare: first.is_bare && second.is_bare,
            is_zero: false,
            is_cyclic: first.is_cyclic || second.is_cyclic,
            is_geometric: first.is_geometric || second.is_geometric,
            factors: 0,
            origin: if first.origin() == Origin::Unknown && !second.is_zero { second.origin() } else { first.origin() },
            counts: if first.counts == Counts::Unknown { second.counts } else { first.counts },
            // An angle plus a plain quantity, as in `a + sin(a)`, is a plain number.
            kind: first.kind.filter(|_| !first.is_angle() || first.angle == second.angle || second.is_zero),
            ..first
        }
    }

    pub(super) fn mixes_angles_with(self, other: Type) -> bool {
        if self.angle == other.angle {
            false
        } else if self.dimension == Dimension::NONE {
            let passes_for_radians =
                |t: Type| !t.is_bare && (t.is_geometric && !t.is_cyclic || t.angle > 0 || t.angle == 0 && !t.is_cyclic);
            (self.is_angle() && !passes_for_radians(other)) || (other.is_angle() && !passes_for_radians(self))
        } else if Kind::usual(self.dimension, 1).is_some_and(|kind| kind.angle() == 1) {
            let radians_cancelled = |t: Type| t.is_geometric && !t.is_cyclic;
            match (self.angle, other.angle) {
                (0, _) => !radians_cancelled(self),
                (_, 0) => !radians_cancelled(other),
                _ => !self.is_geometric && !other.is_geometric,
            }
        } else {
            false
        }
    }
}
