//! A design, or a part of one, that is an instance of a library model.

use std::borrow::Cow;

use super::canvas::{BLUE, GREY};
use super::text::{Text, measured};
use crate::analysis::Analysis;
use crate::diagnostic::clipped;
use crate::functions::cam::{Follower, Motion, Profile};
use crate::solve::{Origin, Solution};
use crate::source::Span;
use crate::system::{Basis, Expr, Operand, Swept, Var, Variant};

#[derive(Clone)]
pub(crate) struct Element<'a> {
    pub analysis: &'a Analysis,
    solution: &'a Solution,
    design: usize,
    /// Such as `unit.clutch`.
    pub path: String,
    variant: &'a Variant,
}

impl<'a> Element<'a> {
    /// Those of a design, each before its parts. A user's own model is not one, whatever its name, but its parts may be.
    pub(crate) fn all_in(analysis: &'a Analysis, design: usize) -> Vec<Self> {
        let Some(solution) = &analysis.solution else { return Vec::new() };
        let own = &analysis.system.designs[design];
        Self { analysis, solution, design, path: own.name.clone(), variant: &own.variant }.with_parts()
    }

    fn with_parts(self) -> Vec<Self> {
        let parts = self.parts().into_iter().flat_map(Self::with_parts);
        self.variant.is_built_in.then_some(self).into_iter().chain(parts).collect()
    }

    pub(super) fn parts(&self) -> Vec<Self> {
        let parts = self.variant.parts.iter();
        parts.map(|(name, variant)| Self { path: format!("{}.{name}", self.path), variant, ..*self }).collect()
    }

    pub(crate) fn model(&self) -> &'a str {
        &self.variant.model
    }

    pub(super) fn option(&self, name: &str) -> &'a str {
        self.variant.choices.iter().find(|choice| choice.option == name).map_or("", |choice| &choice.value)
    }

    /// Its options that are swept, which stand at their first value here.
    pub(super) fn swept_options(&self) -> impl Iterator<Item = &'a str> {
        let sweeps = self.analysis.system.study.sweeps.iter().filter(|sweep| matches!(sweep.swept, Swept::Option(_)));
        sweeps.filter_map(|sweep| self.own_name(&sweep.path)).filter(|name| !name.contains('.'))
    }

    fn own_name<'p>(&self, path: &'p str) -> Option<&'p str> {
        path.strip_prefix(&self.path)?.strip_prefix('.')
    }

    fn var(&self, name: &str) -> Option<Var> {
        let system = &self.analysis.system;
        system.designs[self.design].vars().find(|&var| self.own_name(&system[var].name) == Some(name))
    }

    /// A quantity's value, if it has one that it could physically take.
    pub(crate) fn value(&self, name: &str) -> Option<f64> {
        let var = self.var(name)?;
        self.solution.value(var).filter(|&value| self.analysis.system[var].bounds.holds(value))
    }

    pub(super) fn shown(&self, name: &str) -> Option<String> {
        let (var, value, Analysis { system, notation, .. }) = (self.var(name)?, self.value(name)?, self.analysis);
        let remark = if self.solution.origin(system, var) == Origin::Assumed { " (assumed)" } else { "" };
        Some(measured(value, &system[var].unit(value, *notation), notation.digits) + remark)
    }

    /// A dimension's name with its value, or with the reason that it has none.
    pub(super) fn label(&self, name: &str) -> Text {
        let is_determined = || self.var(name).is_some_and(|var| self.solution.plan.step_of(var).is_some());
        let reason = match self.shown(name) {
            Some(value) => return Text::new(format!("{name} {value}"), BLUE),
            None if !is_determined() => "not given",
            None if self.analysis.system.study.sweeps.is_empty() => "no value",
            None => "varies",
        };
        Text { is_italic: true, ..Text::new(format!("{name}: {reason}"), GREY) }
    }

    /// A force's name, with its value if it has one.
    pub(super) fn named(&self, name: &str) -> Option<Text> {
        Some(if self.value(name).is_some() { self.label(name) } else { Text::new(name, BLUE) })
    }

    /// `winch (band_brake)`, for a caption.
    pub(super) fn title(&self) -> String {
        if self.path == self.model() {
            self.path.clone()
        } else {
            format!("{} ({})", clipped(&self.path), self.model())
        }
    }

    /// The operands of the function that the model defines a quantity by. However a list reaches the model (given,
    /// shared or from a let), it ends up there.
    fn operands(&self, name: &str) -> Option<&'a [(Operand, Span)]> {
        let var = self.var(name)?;
        self.analysis.system.equations.iter().find_map(|equation| match &equation.right {
            Expr::Native(call) if equation.basis == Basis::Model && equation.left.as_var() == Some(var) => {
                Some(&call.operands[..])
            }
            _ => None,
        })
    }

    /// A torque cycle's angles and torques.
    pub(super) fn cycle(&self) -> Option<[Cow<'a, [f64]>; 2]> {
        let [(Operand::List(angles), _), (Operand::List(torques), _)] = self.operands("work")? else { return None };
        Some([angles, torques].map(|list| list.numbers(&self.solution.values)))
    }

    /// A cam's motion, if it is determined and valid.
    pub(crate) fn motion(&self) -> Option<Cow<'a, Motion>> {
        let [(Operand::Motion(motion), _), ..] = self.operands("displacement")? else { return None };
        motion.motion(&self.solution.values).ok()
    }

    /// A cam's shape, or the name of what it lacks.
    pub(crate) fn profile<'m>(&self, motion: &'m Motion) -> Result<Profile<'m>, &'static str> {
        let needed = |name| self.value(name).ok_or(name);
        let follower = match self.option("follower") {
            _ if self.swept_options().any(|option| option == "follower") => return Err("follower"),
            "flat" => Follower::Flat,
            "knife" => Follower::Knife,
            _ => Follower::Roller(needed("roller_radius")?),
        };
        // A flat face makes the same cam wherever its stem is.
        let offset = if follower == Follower::Flat { self.value("offset").unwrap_or(0.0) } else { needed("offset")? };
        Profile::new(motion, follower, needed("base_radius")?, offset).ok_or("offset")
    }

    /// Whether the follower is too large for some curve of the cam. A knife edge follows even a corner.
    pub(crate) fn is_undercut(&self, profile: &Profile) -> bool {
        let least_radius = self.var("min_curvature").map_or(f64::NAN, |var| self.solution.values[var.index()]);
        profile.follower != Follower::Knife && (least_radius <= 0.0 || profile.motion.steps(1).next().is_some())
    }
}
