//! Brings two values to one dimension and one scale, so that they can be added, compared or equated.

use super::provenance::Origin;
use super::types::{Clash, Scalar, Scale, Type};
use crate::syntax::Operator;
use crate::system::{Expr, Var};
use crate::units::{Dimension, GRAVITY, Kind};

impl Scalar {
    /// Stands for any value of the type while an operation on it is checked. It stays a quantity unless rescaled.
    pub(super) fn any(ty: Type) -> Self {
        Self { expr: Expr::Var(Var(0)), ty }
    }

    /// Changes the number, keeping a literal a literal.
    fn adjust(&mut self, operator: Operator, by: f64) {
        if let Expr::Literal(value, _) = &mut self.expr {
            *value = crate::functions::arithmetic(operator, *value, by);
        } else {
            self.expr = Expr::binary(operator, std::mem::replace(&mut self.expr, Expr::Number(0.0)), Expr::Number(by));
        }
    }

    /// Reads degC and degF as a difference.
    pub(super) fn as_difference(&mut self) {
        if let Scale::Reading(zero) = self.ty.scale {
            self.adjust(Operator::Subtract, zero);
            (self.ty.scale, self.ty.kind) = (Scale::Difference, Some(Kind::TemperatureDifference));
        }
    }

    /// Reads `lb` the other way, as a force or as a mass, if only that gives the dimension.
    pub(super) fn reread_pounds(&mut self, wanted: Dimension) -> bool {
        let power = match self.ty.pound_readings().map(|dimension| dimension == wanted) {
            [true, _] => self.ty.pounds,
            [_, true] => -self.ty.pound_forces,
            _ => 0,
        };
        if power != 0 {
            self.adjust(Operator::Multiply, GRAVITY.powi(power));
            self.ty = Type { dimension: wanted, pounds: 0, pound_forces: 0, kind: None, ..self.ty };
        }
        power != 0
    }

    /// Reads a `g` that is typed in this place as gravity, if an acceleration is wanted.
    fn reread_grams(&mut self, wanted: Dimension) -> bool {
        let fits = self.ty.is_gram && wanted == Dimension::ACCELERATION;
        let is_gravity = fits && matches!(self.expr, Expr::Literal(..) | Expr::Local(_));
        if is_gravity {
            self.adjust(Operator::Multiply, 1e3 * GRAVITY);
            self.ty = Kind::Acceleration.into();
        }
        is_gravity
    }

    /// Brings two values to one dimension, so that they can be added.
    pub(super) fn align(&mut self, other: &mut Scalar) -> Result<(), Clash> {
        if (self.ty.is_zero && !other.ty.has_a_zero()) || (other.ty.is_zero && !self.ty.has_a_zero()) {
            Ok(())
        } else if self.ty.dimension != other.ty.dimension
            && !self.reread_pounds(other.ty.dimension)
            && !other.reread_pounds(self.ty.dimension)
            && !self.reread_grams(other.ty.dimension)
            && !other.reread_grams(self.ty.dimension)
        {
            Err(Clash::Dimension)
        } else if self.ty.mixes_angles_with(other.ty) {
            Err(Clash::Angle)
        } else {
            Ok(())
        }
    }

    /// Brings two values to one scale, so that they can be compared or equated.
    pub(super) fn agree(&mut self, other: &mut Scalar) -> Result<(), Clash> {
        self.align(other)?;
        match (self.ty.scale, other.ty.scale) {
            (Scale::Absolute, Scale::Difference) | (Scale::Difference, Scale::Absolute) => {
                return Err(Clash::Temperature);
            }
            _ if self.ty.makes_a_difference_of(other.ty) => other.as_difference(),
            _ if other.ty.makes_a_difference_of(self.ty) => self.as_difference(),
            _ => {}
        }
        Ok(())
    }

    /// Makes this a value of the wanted type, which stays as it is.
    pub(super) fn conform(&mut self, wanted: Type) -> Result<(), Clash> {
        let mut target =
            Scalar { expr: Expr::Number(0.0), ty: Type { pounds: 0, pound_forces: 0, is_zero: false, ..wanted } };
        self.agree(&mut target)?;
        let angle_for_number = matches!(wanted.kind, Some(Kind::Number | Kind::Count)) && self.ty.is_angle();
        if angle_for_number { Err(Clash::Angle) } else { Ok(()) }
    }

    /// The sum or the difference.
    pub(super) fn add(mut self, operator: Operator, mut other: Scalar) -> Result<Scalar, Clash> {
        use Scale::{Absolute, Difference, Neutral, Reading};
        self.align(&mut other)?;
        if operator == Operator::Add && self.ty.is_converted && other.ty.is_converted {
            (self.ty, other.ty) = (self.ty.settled(), other.ty.settled());
        }
        let scale = match (operator == Operator::Add, self.ty.scale, other.ty.scale) {
            (true, Reading(_), Reading(_) | Absolute) | (true, Absolute, Reading(_)) => {
                return Err(Clash::Temperature);
            }
            (true, Absolute, Absolute) | (false, Absolute, Neutral) | (false, Difference, Absolute) => Neutral,
            (false, ..) if self.ty.makes_a_difference_of(other.ty) => {
                other.as_difference();
                Difference
            }
            (false, _, Absolute | Reading(_)) => Difference,
            (false, Reading(_), Neutral) if other.ty.is_difference() => Absolute,
            (false, Reading(_), Neutral) => Neutral,
            (_, scale @ (Absolute | Reading(_)), _) | (_, _, scale @ (Absolute | Reading(_))) => scale,
            (_, Difference, Difference) => Difference,
            _ => Neutral,
        };
        let merged = self.ty.merged(other.ty);
        let kind = merged.kind.filter(|_| merged.dimension != Dimension::TEMPERATURE);
        let origin = match operator {
            Operator::Add => self.ty.origin().plus(other.ty.origin()),
            _ if other.ty.is_temperature() || self.ty.is_difference() => Origin::Differences,
            _ => self.ty.origin().minus(other.ty.origin()),
        };
        Ok(Scalar { expr: Expr::binary(operator, self.expr, other.expr), ty: Type { scale, kind, origin, ..merged } })
    }
}
