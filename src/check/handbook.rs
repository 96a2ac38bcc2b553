//! The constants that handbooks put in formulas to convert units, which here convert them a second time.

use super::types::Type;
use crate::diagnostic::{Diagnostic, code};
use crate::units::Kind::{self, *};
use crate::units::{Dimension, rounded};

/// One factor of a product.
pub(super) struct Factor {
    pub ty: Type,
    /// 1 above the line, -1 below it.
    pub power: i32,
    /// Its size, if it is a fixed plain number.
    pub constant: Option<f64>,
    /// Its size in SI, if it is fixed.
    pub size: Option<f64>,
    pub extent: Extent,
}

/// What a length is, as far as its name tells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// A radius or a diameter.
    Radius,
    /// Nothing says. Beside a rate, most lengths are radii.
    Unsaid,
    /// The way covered in one cycle.
    Travel,
    Other,
}

impl Extent {
    pub(super) fn named(text: &str) -> Self {
        let name = text.rsplit('.').next().unwrap_or(text).to_lowercase();
        let has = |words: &[&str]| name.split('_').any(|word| words.contains(&word));
        match () {
            _ if has(&["radius", "diameter", "dia", "r", "d", "circle", "drum", "wheel", "arm"]) => Self::Radius,
            _ if has(&["stroke", "lead", "pitch", "wavelength", "circumference", "perimeter", "spacing", "feed"]) => {
                Self::Travel
            }
            _ if has(&["length", "distance", "travel", "lift", "step", "stride", "span", "gap", "lambda", "l"]) => {
                Self::Other
            }
            _ => Self::Unsaid,
        }
    }

    pub(super) fn may_be_a_radius(self) -> bool {
        matches!(self, Self::Radius | Self::Unsaid)
    }
}

impl Factor {
    /// 1 if it has this dimension, and 2 if it has its square.
    pub(super) fn power_of(&self, dimension: Dimension) -> Option<i32> {
        [1, 2].into_iter().find(|&power| dimension.power(power.into()).is_some_and(|own| measures(self.ty, own)))
    }
}

fn measures(ty: Type, dimension: Dimension) -> bool {
    ty.pound_readings().contains(&dimension)
}

/// `above = constant * below`, each side a product of quantities in the handbook's own units.
struct HandbookFormula {
    above: &'static [Kind],
    below: &'static [Kind],
    constants: &'static [f64],
    plain: &'static str,
}

const FORMULAS: [HandbookFormula; 7] = [
    HandbookFormula {
        above: &[Torque, AngularSpeed],
        below: &[Power],
        constants: &[9549.3, 9.5493, 9.5493e6, 5252.1, 63025.0, 7121.0, 7023.5, 716.2, 71620.0, 973.8, 97380.0],
        plain: "power = torque * speed",
    },
    HandbookFormula {
        above: &[Force, Velocity],
        below: &[Power],
        constants: &[33000.0, 550.0, 375.0, 75.0, 102.0, 270.0, 4500.0, 6120.0, 1000.0, 3600.0],
        plain: "power = force * velocity",
    },
    HandbookFormula {
        above: &[Inertia, AngularSpeed],
        below: &[Torque, Time],
        constants: &[308.0, 307.2, 25.6, 3690.0, 9.5493, 38.2, 375.0],
        plain: "torque = inertia * speed / time",
    },
    HandbookFormula {
        above: &[Inertia, AngularSpeed],
        below: &[Energy],
        constants: &[182.4, 5870.0, 730.0, 7150.0],
        plain: "energy = inertia * speed^2 / 2",
    },
    HandbookFormula {
        above: &[Length, AngularSpeed],
        below: &[Velocity],
        constants: &[3.82, 19.1, 19100.0, 318.3],
        plain: "velocity = speed * radius",
    },
    HandbookFormula {
        above: &[Mass, Length, AngularSpeed],
        below: &[Force],
        constants: &[91.19, 894.3, 2934.0, 35200.0],
        plain: "force = mass * radius * speed^2",
    },
    HandbookFormula {
        above: &[Pressure, VolumeFlow],
        below: &[Power],
        constants: &[600.0, 1714.0],
        plain: "power = pressure * flow",
    },
];

/// Constants that convert one quantity, when it is multiplied or divided by them.
const CONVERSIONS: [(Kind, f64); 7] = [
    (Angle, 57.296),
    (AngularSpeed, 9.5493),
    (Frequency, 9.5493),
    (Velocity, 3.6),
    (Length, 25.4),
    (Power, 745.7),
    (Power, 735.5),
];

/// Handbooks round their constants to three or four figures.
fn is_near(number: f64, constant: f64) -> bool {
    (number / constant - 1.0).abs() < 1.5e-3
}

/// What the fixed numbers come to, in every selection: 9549 is also written `60000 / (2 * pi)`, beside a service factor.
fn selections(factors: &[Factor]) -> Vec<f64> {
    let mut products = vec![1.0];
    for number in factors.iter().filter_map(|factor| Some(factor.constant?.powi(factor.power))).take(5) {
        products.extend(products.clone().iter().map(|product| product * number));
    }
    products
}

/// The 120 of `120 * frequency / poles`, the 60 that goes with pairs of poles, or either in the formula turned round.
fn synchronous_constant(result: Type, factors: &[Factor]) -> Option<f64> {
    let mut measured = factors.iter().filter(|factor| factor.ty.dimension != Dimension::NONE);
    let rate = measured.next().filter(|rate| rate.power > 0 && measures(rate.ty, Frequency.dimension()))?;
    let side = match (rate.ty.angle, result.angle) {
        (0, _) if rate.ty.is_cyclic => 1,
        (1, 0) => -1,
        _ => return None,
    };
    // Sixty teeth times a frequency is another frequency.
    let has_poles = factors.iter().any(|factor| factor.power == -side && factor.ty.dimension == Dimension::NONE);
    let constants = factors.iter().filter(|factor| factor.power == side).filter_map(|factor| factor.constant);
    let number = constants.into_iter().find(|number| [60.0, 120.0].contains(number))?;
    (measured.next().is_none() && (has_poles || result.angle != rate.ty.angle)).then_some(number)
}

/// The warning for a product of this type, if its constants and the kinds beside them match a handbook's formula.
pub(super) fn second_conversion(result: Type, factors: &[Factor]) -> Option<Diagnostic> {
    let numbers = selections(factors);
    let find = |constant: f64, power: i32| {
        numbers.iter().map(|number| number.powi(power)).find(|&number| is_near(number, constant))
    };
    let warning = |number: f64, help: String| {
        let mut typed = factors.iter().filter_map(|factor| factor.constant);
        let message = match typed.find(|&typed| is_near(typed, number) || is_near(typed, 1.0 / number)) {
            Some(typed) => format!("the constant {} converts units", rounded(typed, 5)),
            None => format!("the constant {} that these numbers make converts units", rounded(number, 5)),
        } + ", which have been converted already";
        Diagnostic::warning(code::HANDBOOK_CONSTANT, message).help(help)
    };
    let measured: Vec<&Factor> = factors.iter().filter(|factor| factor.ty.dimension != Dimension::NONE).collect();
    for HandbookFormula { above, below, constants, plain } in &FORMULAS {
        let mut kinds = above.iter().map(|&kind| (kind, 1)).chain(below.iter().map(|&kind| (kind, -1)));
        let is_present = |kind: Kind| measured.iter().any(|factor| factor.power_of(kind.dimension()).is_some());
        let others = kinds.clone().filter(|&(kind, _)| !measures(result, kind.dimension()) && is_present(kind)).count();
        if let Some((_, side)) = kinds.find(|(kind, _)| measures(result, kind.dimension()))
            && others > 0
            && measured.len() > 1
            && let Some(number) = constants.iter().find_map(|&constant| find(constant, side))
        {
            return Some(warning(number, format!("leave it out: in any units, `{plain}`")));
        }
    }
    if let Some(number) = synchronous_constant(result, factors) {
        let help = "leave it out: the synchronous speed is `frequency * 1rev / (poles / 2)`";
        return Some(warning(number, help.to_owned()));
    }
    let converts = |kind: Kind| match measured[..] {
        _ if kind == Angle => factors.iter().any(|factor| factor.ty.is_angle()),
        [only] => only.ty.dimension == kind.dimension() && only.ty.angle == kind.angle(),
        _ => false,
    };
    let mut conversions = CONVERSIONS.into_iter().filter(|&(kind, _)| converts(kind));
    let number = conversions.find_map(|(_, constant)| find(constant, 1).or_else(|| find(constant, -1)))?;
    Some(warning(number, "leave it out; to see a value in another unit, write `VALUE -> UNIT`".to_owned()))
}
