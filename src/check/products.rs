//! A product, seen whole: its factors show what it measures, and the slips that its units cannot.

use super::handbook::{self, Extent, Factor};
use super::provenance::{Counts, Origin};
use super::rates;
use super::types::{self, Scalar, Type};
use super::value::{Context, Value};
use super::{Checked, Checker};
use crate::diagnostic::{Diagnostic, clipped, code};
use crate::source::Span;
use crate::syntax::{Node, NodeKind, Operator};
use crate::units::{Dimension, Kind};

/// A mass times a speed squared, a power times a time or for each cycle, a heat, or a coil's field. With a lever among the factors it may be a moment.
fn is_energy(factors: &[Factor]) -> bool {
    let has = |test: &dyn Fn(Type) -> bool| factors.iter().any(|factor| factor.power > 0 && test(factor.ty));
    let is = |ty: Type, kind: Kind| ty.dimension == kind.dimension();
    let speeds = |factor: &Factor| {
        let rate = if factor.ty.angle == 0 { Kind::Velocity } else { Kind::AngularSpeed };
        factor.power * factor.power_of(rate.dimension()).filter(|&power| factor.ty.angle % power == 0).unwrap_or(0)
    };
    let is_kinetic = factors.iter().map(speeds).sum::<i32>() == 2 && !has(&|ty| is(ty, Kind::Length));
    let is_per_cycle = matches!(factors, [_, rate] if rate.power < 0 && rate.ty.is_cyclic && rate.ty.angle == 0);
    is_kinetic
        || (has(&|ty| is(ty, Kind::Power)) && (has(&|ty| is(ty, Kind::Time)) || is_per_cycle))
        || has(&|ty| is(ty, Kind::Inductance))
        || has(&|ty| is(ty, Kind::Temperature))
}

/// A power over an area, or a flow of heat by a temperature. Without either it is a pressure times a velocity.
fn is_heat_flux(factors: &[Factor]) -> bool {
    let is_thermal = |factor: &Factor| {
        let is_a_temperature = [1.0, 4.0].map(|power| Kind::Temperature.dimension().power(power));
        is_a_temperature.contains(&Some(factor.ty.dimension))
            || [Kind::Power, Kind::Energy].map(Kind::dimension).contains(&factor.ty.dimension)
    };
    factors.iter().any(is_thermal)
}

/// A pressure over a density or times a volume, which a gas constant turns into an absolute temperature.
fn may_be_a_gas_law(factors: &[Factor]) -> bool {
    let has = |kind: Kind| factors.iter().any(|factor| factor.ty.dimension == kind.dimension());
    has(Kind::Pressure) && ![Kind::Expansion, Kind::Velocity, Kind::Time].into_iter().any(has)
}

impl<'a> Checker<'a> {
    pub(super) fn whole_product(&mut self, node: &Node, context: Context<'_, 'a>) -> Checked<Value> {
        let mut factors = Vec::new();
        let mut value = self.product(node, 1, &mut factors, context)?;
        if let Value::Scalar(scalar) = &mut value {
            // In `100 ft-lb / 5 lb` both are forces; in `2 lb-in * speed^2`, an unbalance, it is a mass.
            let (ty, [as_force, as_mass]) = (scalar.ty, scalar.ty.pound_readings());
            if ty.pounds == ty.pound_forces.saturating_neg() {
                scalar.reread_pounds(as_force);
            } else if ty.measure().kind.is_none() && as_mass == Kind::Force.dimension() {
                scalar.reread_pounds(as_mass);
            }
        }
        let Some(ty) = value.ty_mut() else { return Ok(value) };
        if ty.dimension == Kind::Energy.dimension() && ty.kind.is_none() && is_energy(&factors) {
            ty.kind = Some(Kind::Energy);
        }
        if ty.dimension == Kind::HeatFlux.dimension() && ty.kind.is_none() && is_heat_flux(&factors) {
            ty.kind = Some(Kind::HeatFlux);
        }
        if ty.is_difference() && may_be_a_gas_law(&factors) {
            ty.origin = Origin::Unknown;
        }
        if !self.sources.is_built_in(node.span.file)
            && let Some(warning) = slip(ty, &factors)
        {
            self.diagnostics.push(warning.at(node.span));
        }
        rates::note_what_is_counted(ty, &factors);
        Ok(value)
    }

    fn product(
        &mut self,
        node: &Node,
        power: i32,
        factors: &mut Vec<Factor>,
        context: Context<'_, 'a>,
    ) -> Checked<Value> {
        let NodeKind::Binary(operator @ (Operator::Multiply | Operator::Divide), operands) = &node.kind else {
            let mut value = self.operand(node, context)?;
            let size = match &value {
                Value::Scalar(Scalar { expr, .. }) => {
                    let number = expr.as_var().map(|var| self.constants[var.index()]).or(expr.as_number());
                    number.map(f64::abs).filter(|number| number.is_normal())
                }
                _ => None,
            };
            factors.extend(value.ty_mut().map(|&mut ty| {
                let constant = size.filter(|_| ty.dimension == Dimension::NONE && ty.angle == 0);
                let is_named_a_torque = ty.dimension == Kind::Torque.dimension()
                    && ty.kind.is_none()
                    && node.path().is_some_and(|name| name.split(['_', '.']).any(|word| word == "torque"));
                let ty = Type { is_moment: ty.is_moment || is_named_a_torque, ..ty };
                let name = node.path().filter(|_| ty.dimension == Kind::Length.dimension());
                Factor { ty, power, constant, size, extent: name.map_or(Extent::Unsaid, Extent::named) }
            }));
            return Ok(value);
        };
        let powers = [power, if *operator == Operator::Divide { -power } else { power }];
        let [left, right] = [0, 1].map(|side| {
            self.within_limits(node.span, |this| this.product(&operands[side], powers[side], factors, context))
        });
        self.binary(*operator, (left?, operands[0].span), (right?, operands[1].span))
    }

    /// For a value that is about to be taken as a difference.
    pub(super) fn warn_of_reading(&mut self, ty: Type, span: Span) {
        if ty.is_reading() && !self.sources.is_built_in(span.file) {
            let text = clipped(&self.sources.one_line(span));
            let message = format!("`{text}` is taken as a temperature difference here, not as a temperature");
            let help =
                format!("write `({text} -> K)` for the absolute temperature, or `({text} -> deltaC)` for a difference");
            self.diagnostics.push(Diagnostic::warning(code::CELSIUS_DIFFERENCE, message).at(span).help(help));
        }
    }

    /// For what is added to a reading in degC or degF: the handbooks' 273 or 460 would count its zero twice.
    pub(super) fn check_added_zero(&mut self, reading: Span, (ty, added): (Type, Span)) -> Checked<()> {
        let number = self.sources.text(added).trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
        if !["273", "273.15", "273.16", "459.67", "459.7", "460"].contains(&number) {
            return Ok(());
        }
        let message = format!("the constant {number} converts units, which have been converted already");
        let absolute = format!("{} -> K", clipped(&self.sources.one_line(reading)));
        let help = format!("leave it out: `({absolute})` is the absolute temperature");
        if ty.is_bare {
            return Err(self.report(Diagnostic::error(code::UNIT, message).at(added).help(help)));
        }
        self.diagnostics.push(Diagnostic::warning(code::HANDBOOK_CONSTANT, message).at(added).help(help));
        Ok(())
    }

    /// For a value that is about to be taken as a torque.
    pub(super) fn warn_of_cycles(&mut self, ty: Type, span: Span) {
        if ty.factors & types::PER_CYCLE != 0 && ty.factors & types::PI == 0 {
            let warning = cycles_as_turns("a power over a frequency is the work of a cycle, 2 pi times the torque");
            self.diagnostics.push(warning.at(span));
        }
    }
}

fn cycles_as_turns(message: &str) -> Diagnostic {
    Diagnostic::warning(code::CYCLES_AS_TURNS, message)
        .help("write a shaft's speed in `rpm`, or multiply the frequency by `1rev`; write work in `J`")
}

/// The warning that a product of this type earns. The type notes what later uses of it must look out for.
fn slip(ty: &mut Type, factors: &[Factor]) -> Option<Diagnostic> {
    let is = |kind: Kind| ty.dimension == kind.dimension();
    let has = |marks: u8| ty.factors & marks == marks;
    if has(types::PI | types::SPEED) && (has(types::TWO) || is(Kind::Velocity)) && ty.angle == 1 {
        ty.factors = 0;
        let help =
            "power is `torque * speed` and rim speed is `speed * radius`; for turns per second write `speed / 1rev`";
        return Some(
            Diagnostic::warning(code::DOUBLE_TWO_PI, "2 pi is counted twice: a rotational speed already holds it")
                .help(help),
        );
    }
    if let Some(warning) = handbook::second_conversion(*ty, factors) {
        return Some(warning);
    }
    let is_two_pi =
        |factor: &Factor| factor.constant.is_some_and(|number| (number - std::f64::consts::TAU).abs() < 0.02);
    let counts_turns =
        ty.angle != 0 || factors.iter().any(|factor| factor.ty.factors & types::PI != 0 || is_two_pi(factor));
    let has_frequency = |power: i32| {
        factors.iter().any(|factor| {
            let counts_cycles = factor.ty.is_cyclic || factor.ty.counts() == Counts::Cycles;
            factor.power == power && counts_cycles && factor.ty.dimension == Kind::Frequency.dimension()
        })
    };
    if !counts_turns && is(Kind::Power) && has_frequency(1) && factors.iter().any(|factor| factor.ty.is_moment) {
        return Some(cycles_as_turns("a torque times a frequency is 2 pi less than the shaft's power"));
    }
    if !counts_turns && is(Kind::Torque) && has_frequency(-1) {
        ty.factors |= types::PER_CYCLE;
    }
    rates::lost_two_pi(*ty, factors).or_else(|| rates::gained_two_pi(*ty, factors))
}
