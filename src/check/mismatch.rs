//! Says how two values' units differ, and how to mend it.

use super::likely_units::Target;
use super::types::{Clash, Scalar, Scale, Type, described};
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, a, clipped, code};
use crate::source::Span;
use crate::system::Expr;
use crate::units::{Dimension, Kind, Unit, UnitSystem};

/// The `3*pi/2` and the `rad` of `3*pi/2 rad`.
fn unit_below_the_line(text: &str) -> Option<(&str, &str)> {
    let (plain, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let is_a_divisor = plain.trim_end_matches(|c: char| c.is_ascii_digit() || ". ".contains(c)).ends_with('/');
    (is_a_divisor && Unit::parse(unit.trim()).is_some()).then_some((plain, unit.trim()))
}

/// For a value whose size is not known. A force of typical size is shown in kN, but most are typed in N.
fn plainest_unit(kind: Kind, system: UnitSystem) -> &'static str {
    kind.unit_for(kind.typical() / 2.0, system)
}

impl Checker<'_> {
    pub(super) fn quote(&self, span: Span) -> String {
        format!("`{}`", clipped(&self.sources.one_line(span)))
    }

    /// `value`, written at `span`, as a value for what `subject` names.
    pub(super) fn conform(&mut self, value: Scalar, span: Span, wanted: Type, subject: &str) -> Checked<Expr> {
        self.conform_to(value, span, Target { ty: wanted, declaration: None }, subject)
    }

    pub(super) fn conform_to(&mut self, mut value: Scalar, span: Span, target: Target, subject: &str) -> Checked<Expr> {
        let wanted = target.ty;
        if wanted.kind == Some(Kind::Torque) {
            self.warn_of_cycles(value.ty, span);
        }
        if wanted.scale == Scale::Difference && value.ty.is_converted {
            self.warn_of_reading(value.ty, span);
        }
        let Err(clash) = value.conform(wanted) else {
            if !self.sources.is_built_in(span.file) {
                self.doubt_given_scale((value.ty, span), wanted);
                self.doubt_rate((value.ty, span), wanted);
            }
            return Ok(value.expr);
        };
        let message =
            format!("{subject} is {}, but {} is {}", described(wanted), self.quote(span), described(value.ty));
        let error = Diagnostic::error(code::UNIT, message).label(span, format!("{} is wanted here", described(wanted)));
        Err(self.report(self.with_remedy(error, clash, target, (value.ty, span))))
    }

    /// Warns where two values that agree in their units may still not measure the same thing.
    pub(super) fn doubt(&mut self, a: (&Scalar, Span), b: (&Scalar, Span)) {
        if self.sources.is_built_in(a.1.file) || a.1 == b.1 {
            return;
        }
        self.doubt_scales(a, b.0.ty);
        self.doubt_scales(b, a.0.ty);
        let (blamed, kept) = if a.0.ty.is_geometric { (a, b) } else { (b, a) };
        self.doubt_rate((blamed.0.ty, blamed.1), kept.0.ty);
    }

    /// Reports that two sides cannot be added, compared or equated, which is what `verb` says.
    pub(super) fn clash(&mut self, verb: &str, clash: Clash, left: (Type, Span), right: (Type, Span)) -> Stop {
        let error =
            Diagnostic::error(code::UNIT, format!("cannot {verb} {} and {}", described(left.0), described(right.0)));
        let is_a_power = left.1.end + 1 == right.1.start && ["1", "2", "3"].contains(&self.sources.text(right.1));
        if verb == "subtract" && is_a_power && self.sources.text(left.1).ends_with(char::is_alphabetic) {
            let help = "a unit's power needs its sign: write `s^-1`, or use a slash, as in `m/s`";
            return self.report(error.at(left.1.to(right.1)).help(help));
        }
        let is_literal = |span: Span| self.sources.text(span).starts_with(|c: char| c.is_ascii_digit());
        let (kept, blamed) = if is_literal(left.1) && !is_literal(right.1) { (right, left) } else { (left, right) };
        let error = error.label(blamed.1, described(blamed.0)).label(kept.1, described(kept.0));
        self.report(self.with_remedy(error, clash, Target { ty: kept.0, declaration: None }, blamed))
    }

    fn with_remedy(&self, error: Diagnostic, clash: Clash, target: Target, (found, span): (Type, Span)) -> Diagnostic {
        if let Some(error) = self.with_likely_unit(error.clone(), span, target) {
            return error;
        }
        let wanted = target.ty;
        let text = clipped(&self.sources.one_line(span));
        let number = &text[..text.find(|c: char| !c.is_ascii_digit() && !"./-e".contains(c)).unwrap_or(text.len())];
        let number = number.trim_end_matches(['/', 'e']);
        let unit = text[number.len()..].trim_start();
        let is_number = !number.is_empty() && (unit.is_empty() || Unit::parse(unit).is_some());
        let is_plain_number = is_number && unit.is_empty();
        let per = match unit {
            "/min" | "min^-1" | "min⁻¹" => Some(("rpm", "rad/min")),
            "/s" | "Hz" => Some(("rev/s", "rad/s")),
            _ => None,
        };
        let kind = wanted.measure().kind;
        let offer = |unit: &str| match () {
            _ if is_plain_number => format!("{number}{unit}"),
            _ if text.starts_with('[') && text.ends_with(']') => format!("{text} {unit}"),
            _ if text.starts_with("from ") => format!("from 1{unit} to ..."),
            _ if text.contains(['+', '-']) => format!("({text}) * 1{unit}"),
            _ => format!("{text} * 1{unit}"),
        };
        let ratio = wanted.dimension.over(found.dimension);
        let help = match clash {
            Clash::Temperature
                if matches!(found.scale, Scale::Reading(_)) || matches!(wanted.scale, Scale::Reading(_)) =>
            {
                "degC and degF read as temperatures here; write a rise or a drop in `K`, `deltaC` or `deltaF`"
                    .to_owned()
            }
            Clash::Temperature => {
                "a temperature less another is a difference; a temperature plus a difference is a temperature"
                    .to_owned()
            }
            Clash::Angle if found.angle < 0 => match unit_below_the_line(&text) {
                Some((plain, unit)) if plain.contains(|c: char| !c.is_ascii_digit() && !" ./".contains(c)) => {
                    format!(
                        "the unit belongs to the number before it, which is below the line: write `{plain} * 1{unit}`"
                    )
                }
                Some((plain, unit)) => {
                    format!(
                        "a fraction of a unit has no spaces around its slash: write `{} {unit}`",
                        plain.replace(' ', "")
                    )
                }
                None => "an angle is below the line here; multiply by `1rad` or `1rev` to cancel it".to_owned(),
            },
            Clash::Angle if found.angle > wanted.angle => {
                "divide by `1rev` to count turns, or by `1rad` for radians".to_owned()
            }
            Clash::Angle if wanted.is_angle() && is_number && unit == "%" => {
                format!("write `atan({text})` for a gradient, or `{}` for a share of a turn", offer("rev"))
            }
            Clash::Angle if wanted.is_angle() && text.contains(':') => {
                format!("write `atan({})` for a gradient or a taper's side", text.replace(':', "/"))
            }
            Clash::Angle if wanted.is_angle() && found.is_cyclic => {
                format!("it counts cycles: write `{}`", offer("rev"))
            }
            Clash::Angle if wanted.is_angle() => {
                format!("name the angle unit: `{}`, `{}` or `{}`", offer("deg"), offer("rad"), offer("rev"))
            }
            Clash::Angle => match per.filter(|_| is_number) {
                Some((turns, radians)) => {
                    format!("say what is counted: `{number}{turns}` for turns, or `{number}{radians}` for radians")
                }
                None if found.factors & super::types::PI != 0 => {
                    "say what is counted: write `1rev` in place of the 2 pi".to_owned()
                }
                None => format!("say what is counted: `{}` for turns, or `{}` for radians", offer("rev"), offer("rad")),
            },
            Clash::Dimension if found.is_bare && kind.is_some() => {
                let units =
                    [UnitSystem::Si, UnitSystem::Us].map(|system| kind.map_or("", |kind| plainest_unit(kind, system)));
                let second = if units[0] == units[1] { String::new() } else { format!(" or `{}`", offer(units[1])) };
                format!("add a unit, such as `{}`{second}", offer(units[0]))
            }
            Clash::Dimension if ratio == Dimension::ACCELERATION && text.contains("kg") => {
                let error = error.help("`kg` is a mass: write `kgf` for kilogram-force, or multiply by `gravity`");
                let mended = text.replacen("kg", "kgf", 1);
                let fits =
                    Unit::parse(mended[number.len()..].trim()).is_some_and(|unit| unit.dimension == wanted.dimension);
                return if is_number && fits { error.fix(span, mended) } else { error };
            }
            Clash::Dimension if wanted.dimension == Dimension::ACCELERATION && found.is_gram => {
                "in a `let`, `g` is a gram: write `0.7 * gravity` for `0.7g`".to_owned()
            }
            Clash::Dimension if wanted.dimension == Dimension::NONE && !wanted.is_angle() && is_number => {
                format!("leave the unit out: `{number}`")
            }
            Clash::Dimension if (is_number || text.starts_with("from ") || text.starts_with('[')) && kind.is_some() => {
                format!("write it in a unit such as `{}`", kind.map_or("", |kind| kind.unit_for(0.0, UnitSystem::Si)))
            }
            Clash::Dimension => match (Kind::usual(ratio, 0), Kind::usual(Dimension::NONE.over(ratio), 0)) {
                (Some(factor), _) => format!("`{text}` needs multiplying by {}", a(factor.noun())),
                (_, Some(divisor)) => format!("`{text}` needs dividing by {}", a(divisor.noun())),
                _ => format!("`{text}` is missing a factor in {ratio}"),
            },
        };
        error.help(help)
    }
}
